/* The work of EDIT and EDIT AND MARK. */
#pragma once

#include "ibm/kernels/kernel.h"

enum {
    DIGIT_SELECT = 0x20,
    SIGNIFICANCE_START = 0x21,
    FIELD_SEPARATOR = 0x22,
    EDIT_NO_MARK = LONGEST_FIELD,
    EDIT_MARK_AT = 8,
};

typedef struct Edited {
    uint32_t result; /* the condition code, or KERNEL_BAD_DATA */
    uint16_t source_used;
    uint16_t mark; /* the place of the last digit that started significance, or EDIT_NO_MARK */
} Edited;

/* On bad data, the line from there on is the pattern as it was. */
Edited edit_line(uint8_t *line, const uint8_t *pattern, const uint8_t *source, uint32_t length,
                 uint32_t options);

/*
 * EDIT in place. `second` must have as many bytes as `first`, whether or not they are used. The
 * result also holds the mark, at EDIT_MARK_AT.
 */
Kernel edit_field;
