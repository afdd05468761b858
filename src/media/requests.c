#include "media/requests.h"

#include "core/memory.h"

const RequestName request_names[] = {
#define REQUEST(name, number) {#name "$", (number)},
#include "media/requests.def"
#undef REQUEST
};

const size_t request_name_count = COUNT_OF(request_names);

const char *request_name(uint32_t number)
{
    for (size_t i = 0; i < request_name_count; i++)
        if (request_names[i].number == number)
            return request_names[i].name;
    return NULL;
}
