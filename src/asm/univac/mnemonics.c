#include "asm/univac/mnemonics.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"

enum {
    FIRST_MODAL = 4, /* designators 4 to 7 depend on the mode */
    MODAL_COUNT = 4,
};

static const char *const designators[] = {"W",  "H2", "H1", "XH2", "XH1", "T3", "T2", "T1",
                                          "S6", "S5", "S4", "S3",  "S2",  "S1", "U",  "XU"};
static const char *const quarters[MODAL_COUNT] = {"Q2", "Q4", "Q3", "Q1"};

static const struct RegisterSet {
    const char *prefix;
    int first; /* the number after the prefix */
    int last;
    int address; /* of the first */
} register_sets[] = {
    {"A", 0, 15, FIRST_A_REGISTER},    {"X", 0, 15, 0},
    {"R", 0, 15, FIRST_R_REGISTER},    {"SR", 1, 3, FIRST_R_REGISTER + 3},
    {"J", 0, 3, FIRST_R_REGISTER + 6},
};

/* Of one or two digits with no leading zero; otherwise -1. */
static int small_number(const char *text)
{
    size_t length = strspn(text, "0123456789");

    if (text[length] || length == 0 || length > 2 || (length == 2 && text[0] == '0'))
        return -1;
    return (int)strtol(text, NULL, 10);
}

int register_address(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(register_sets); i++) {
        const struct RegisterSet *set = &register_sets[i];
        size_t length = strlen(set->prefix);
        int number = strncmp(name, set->prefix, length) == 0 ? small_number(name + length) : -1;

        if (number >= set->first && number <= set->last)
            return set->address + number - set->first;
    }
    return -1;
}

int designator_value(const char *name, PartialWords *mode)
{
    *mode = PARTS_EITHER;
    for (int j = 0; j < (int)COUNT_OF(designators); j++) {
        bool is_modal = j >= FIRST_MODAL && j < FIRST_MODAL + MODAL_COUNT;
        bool is_quarter = is_modal && strcmp(name, quarters[j - FIRST_MODAL]) == 0;

        if (is_quarter || strcmp(name, designators[j]) == 0) {
            if (is_modal)
                *mode = is_quarter ? PARTS_QUARTERS : PARTS_THIRDS;
            return j;
        }
    }
    return -1;
}

void register_append_name(uint32_t address, Buffer *text)
{
    for (size_t i = 0; i < COUNT_OF(register_sets); i++) {
        const struct RegisterSet *set = &register_sets[i];
        int number = (int)address - set->address + set->first;

        if (number >= set->first && number <= set->last) {
            buffer_printf(text, "%s%d", set->prefix, number);
            return;
        }
    }
    buffer_printf(text, "%#o", address);
}

const char *designator_name(uint32_t j, bool quarter_word)
{
    return quarter_word && j - FIRST_MODAL < MODAL_COUNT ? quarters[j - FIRST_MODAL]
                                                         : designators[j];
}
