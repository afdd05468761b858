#include "media/absolute.h"

#include <stdlib.h>

void absolute_free(Absolute *absolute)
{
    for (size_t i = 0; i < absolute->banks.count; i++)
        free(absolute->banks.items[i].words.items);
    for (size_t i = 0; i < absolute->lines.count; i++) {
        free(absolute->lines.items[i].place);
        free(absolute->lines.items[i].text);
    }
    for (size_t i = 0; i < absolute->symbols.count; i++)
        free(absolute->symbols.items[i].name);
    free(absolute->symbols.items);
    free(absolute->banks.items);
    free(absolute->lines.items);
    free(absolute->common_banks.items);
    free(absolute->element.items);
    *absolute = (Absolute){0};
}
