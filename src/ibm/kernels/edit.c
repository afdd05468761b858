#include "ibm/kernels/edit.h"

#include <stdbool.h>
#include <string.h>

#include "ibm/kernels/bcd.h"

enum {
    NO_DIGIT = 16
};

Edited edit_line(uint8_t *line, const uint8_t *pattern, const uint8_t *source, uint32_t length,
                 uint32_t options)
{
    const uint8_t fill = pattern[0];
    const uint8_t zone = options & KERNEL_ASCII ? 0x50 : 0xF0;
    Edited edited = {.mark = EDIT_NO_MARK};
    uint32_t waiting_digit = NO_DIGIT; /* the right half of the last source byte */
    uint32_t field_digits = 0;
    bool significant = false;

    for (uint32_t i = 0; i < length; i++) {
        uint8_t character = pattern[i];

        if (character != DIGIT_SELECT && character != SIGNIFICANCE_START) {
            if (character == FIELD_SEPARATOR) {
                significant = false;
                field_digits = 0;
            }
            line[i] = significant ? character : fill;
            continue;
        }

        uint32_t digit = waiting_digit;
        bool plus_follows = false;

        waiting_digit = NO_DIGIT;
        if (digit == NO_DIGIT) {
            uint32_t pair = source[edited.source_used++];

            digit = pair >> 4;
            if (bcd_is_sign(digit)) {
                memcpy(line + i, pattern + i, length - i);
                edited.result = KERNEL_BAD_DATA;
                return edited;
            }
            if (bcd_is_sign(pair & 15))
                plus_follows = !bcd_is_minus(pair & 15);
            else
                waiting_digit = pair & 15;
        }
        edited.mark = digit && !significant ? (uint16_t)i : edited.mark;
        significant |= digit != 0;
        field_digits |= digit;
        line[i] = significant ? (uint8_t)(zone | digit) : fill;
        significant = (significant | (character == SIGNIFICANCE_START)) & !plus_follows;
    }
    edited.result = field_digits ? 2U - significant : 0;
    return edited;
}

KERNEL(edit_field)
{
    uint8_t line[LONGEST_FIELD];
    Edited edited = edit_line(line, first, second, first_length, options);

    if (edited.result < KERNEL_REFUSED)
        memmove(first, line, first_length);
    return edited.result | (uint32_t)edited.mark << EDIT_MARK_AT;
}
