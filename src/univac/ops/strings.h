/*
 * The strings of the byte instructions (section 5.14). String n is at u plus index register x+n,
 * and Jn steps through it. Their lengths, and other things, are the quarters of SR3.
 */
#pragma once

#include "univac/characters.h"
#include "univac/ops/handlers.h"

/* Table 5-3. */
enum {
    BYTE_FORMAT_ERROR = 1 << 0,
    BYTE_UNDERFLOW = 1 << 1,
    BYTE_OVERFLOW = 1 << 2,
    BYTE_POINT_ERROR = 1 << 3,
    BYTE_NOTHING_SIGNIFICANT = 1 << 4,
    BYTE_EXPONENT_OR_ROUNDUP = 1 << 5,
    BYTE_MODE_ERROR = 1 << 6,
    BYTE_UNEQUAL = 1 << 7,
};

enum {
    DIGIT_ZONE = 060, /* in Fieldata and in ASCII */
    DIGIT_MASK = 017,
    STATUS_QUARTER = 2,
    TABLE_STRING = 2, /* the one that translates */
};

/* Quarters count from 0 at the left. */
static inline uint32_t quarter_of(Word word, uint32_t n)
{
    return (uint32_t)word_field(word, 35 - 9 * n, 27 - 9 * n);
}

static inline void set_quarter(Word *word, uint32_t n, Word value)
{
    *word = word_with_field(*word, 35 - 9 * n, 27 - 9 * n, value);
}

static inline uint32_t string_length(const UnivacCpu *cpu, uint32_t n)
{
    return quarter_of(cpu->r[R_SR3], n);
}

static inline void shorten_string(UnivacCpu *cpu, uint32_t n)
{
    set_quarter(&cpu->r[R_SR3], n, MAX(string_length(cpu, n), 1) - 1);
}

static inline UnivacInterrupt end_with_status(UnivacCpu *cpu, uint32_t status)
{
    set_quarter(&cpu->r[R_SR3], STATUS_QUARTER, status);
    return INTERRUPT_NONE;
}

static inline Word *string_pointer(const UnivacCpu *cpu, uint32_t n)
{
    return &cpu->r[R_J0 + n];
}

static inline Word *string_index(const UnivacCpu *cpu, const Operands *o, uint32_t n)
{
    return field_x(o->code) + n ? &cpu->x[field_x(o->code) + n] : NULL;
}

static inline bool is_fieldata(const UnivacCpu *cpu, uint32_t n)
{
    return *string_pointer(cpu, n) & J_SIXTHS;
}

/* The byte of string n that `pointer` selects. A byte is never extended with its sign. */
static inline Place byte_at(const UnivacCpu *cpu, const Operands *o, uint32_t n, Word pointer)
{
    return univac_character(o->code, string_index(cpu, o, n), pointer & ~J_EXTENDS);
}

static inline Place next_byte(UnivacCpu *cpu, const Operands *o, uint32_t n)
{
    Place place = univac_next_character(o->code, string_index(cpu, o, n), string_pointer(cpu, n));

    place.part.sign = 0;
    return place;
}

static inline UnivacInterrupt take_byte(UnivacCpu *cpu, const Operands *o, uint32_t n, Word *byte)
{
    return univac_read_place(cpu, next_byte(cpu, o, n), byte);
}

static inline UnivacInterrupt give_byte(UnivacCpu *cpu, const Operands *o, uint32_t n, Word byte)
{
    return univac_write_place(cpu, next_byte(cpu, o, n), byte);
}

static inline UnivacInterrupt translate_byte(UnivacCpu *cpu, const Operands *o, Word *byte)
{
    Word entry = univac_j_advanced(*string_pointer(cpu, TABLE_STRING), (uint32_t)*byte);

    return univac_read_place(cpu, byte_at(cpu, o, TABLE_STRING, entry), byte);
}

static inline bool is_digit_byte(Word byte)
{
    return (byte & 0377) - DIGIT_ZONE < 10;
}

/* The zone of a number's last digit (Table 5-4). */
static inline Word sign_zone(const UnivacCpu *cpu, uint32_t n, bool is_negative)
{
    if (is_fieldata(cpu, n))
        return is_negative ? 040 : 060;
    return is_negative ? 0260 : 0240;
}

static inline bool has_minus_zone(const UnivacCpu *cpu, uint32_t n, Word byte)
{
    return (byte & 0360) == sign_zone(cpu, n, true);
}
