#include "univac/characters.h"

/* Ob counts a word in six steps or in eight, whatever the length of the bytes. */
static uint32_t steps_in_word(Word j)
{
    return j & J_SIXTHS ? 6 : 8;
}

static uint32_t byte_width(Word j)
{
    return (j & J_SIXTHS ? 6U : 9U) << ((j & J_WIDE) != 0);
}

static uint32_t steps_in_byte(Word j)
{
    return steps_in_word(j) * byte_width(j) / WORD_BITS;
}

static Word moved(Word j, int32_t steps)
{
    int32_t per_word = (int32_t)steps_in_word(j);
    int32_t per_field = per_word << 15;
    int32_t offset = (int32_t)word_field(j, 17, 3) * per_word + (int32_t)word_field(j, 2, 0);

    offset = ((offset + steps) % per_field + per_field) % per_field;
    return word_with_field(j, 17, 0, (Word)(offset / per_word << 3 | offset % per_word));
}

Word univac_j_advanced(Word j, uint32_t bytes)
{
    return moved(j, (int32_t)(bytes * steps_in_byte(j)));
}

Word univac_j_stepped(Word j)
{
    bool is_backward = word_field(j, 31, 31);
    Word increment = word_negated_if(j, is_backward);
    Word steps = word_field(increment, 31, 21) * steps_in_word(j) + word_field(increment, 20, 18);

    return moved(j, is_backward ? -(int32_t)steps : (int32_t)steps);
}

Place univac_character(Word code, const Word *index, Word j)
{
    Address address = address_indexed(index ? *index : 0, code);
    uint32_t width = byte_width(j);
    uint32_t position = (uint32_t)word_field(j, 2, 0) % steps_in_word(j) / steps_in_byte(j);
    Part part =
        PART((uint8_t)(WORD_BITS - width * (position + 1)), (uint8_t)width, (j & J_EXTENDS) != 0);

    address.u = (uint32_t)ones_sum(address.u, word_field(j, 17, 3), address_width(address));
    return (Place){PLACE_STORAGE, address, part};
}

Place univac_next_character(Word code, Word *index, Word *j)
{
    Place place = univac_character(code, index, *j);

    if (field_h(code) && (*j & J_STEPS))
        *j = univac_j_stepped(*j);
    else if (index)
        step_by(code, index);
    return place;
}
