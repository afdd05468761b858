#include "asm/univac/language/quantity.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "media/fieldata.h"
#include "univac/instruction.h"

__extension__ typedef __int128 Integer;

enum {
    ALL_BITS = 128,
    INDEXED_BITS = 22, /* the x, h, i and u fields */
    LARGEST_POWER = 4000,
};

static const char too_large[] = "the result needs more than 72 bits";

static DoubleWord ones(uint32_t width)
{
    return ((DoubleWord)1 << width) - 1;
}

static bool is_negative(DoubleWord bits)
{
    return bits >> (ALL_BITS - 1);
}

static DoubleWord magnitude(DoubleWord bits)
{
    return is_negative(bits) ? ~bits : bits;
}

static Integer to_integer(DoubleWord bits)
{
    return is_negative(bits) ? -(Integer)~bits : (Integer)bits;
}

static DoubleWord from_integer(Integer number)
{
    return number < 0 ? ~(DoubleWord)-number : (DoubleWord)number;
}

Quantity quantity_of(int64_t number)
{
    return (Quantity){.bits = from_integer(number)};
}

Quantity quantity_of_address(uint16_t base, int64_t offset)
{
    return (Quantity){.bits = from_integer(offset),
                      .term_count = base != BASE_ABSOLUTE,
                      .terms = {{.base = base, .times = 1}}};
}

static uint32_t characters_in_word(const Quantity *string)
{
    return WORD_BITS / string->characters->width;
}

uint32_t string_word_count(const Quantity *string)
{
    uint32_t each = characters_in_word(string);

    return MAX(((uint32_t)string->text.length + each - 1) / each, string->is_double ? 2U : 1U);
}

static Word character_code(const CharacterSet *set, char c)
{
    return set->is_ascii ? (uint8_t)c : set->codes[fieldata_from_ascii((uint8_t)c)];
}

Word string_word(const Quantity *string, uint32_t index, bool left)
{
    size_t each = characters_in_word(string);
    size_t zeros = left ? 0 : string_word_count(string) * each - string->text.length;
    uint32_t width = string->characters->width;
    Word word = 0;

    for (size_t i = index * each; i < (index + 1) * each; i++) {
        word <<= width;
        if (i >= zeros + string->text.length)
            word |= character_code(string->characters, ' ') & word_ones(width);
        else if (i >= zeros)
            word |= character_code(string->characters, string->text.start[i - zeros]) &
                    word_ones(width);
    }
    return left ? word << (WORD_BITS - each * width) : word;
}

void string_justify(Quantity *string)
{
    bool left = string->justification == JUSTIFY_LEFT;
    uint32_t count = string_word_count(string);
    uint32_t first = left || count < 2 ? 0 : count - 2;

    string->is_double = count > 1;
    string->bits = string_word(string, first, left);
    if (count > 1)
        string->bits = string->bits << WORD_BITS | string_word(string, first + 1, left);
}

Quantity quantity_of_string(Span text, const CharacterSet *characters)
{
    Quantity string = {.kind = QUANTITY_STRING, .text = text, .characters = characters};

    string_justify(&string);
    return string;
}

static bool same_field(Term a, Term b)
{
    return a.base == b.base && a.shift == b.shift && a.width == b.width;
}

static bool add_term(Quantity *sum, Term term)
{
    for (size_t i = 0; i < sum->term_count; i++) {
        if (same_field(sum->terms[i], term)) {
            if (__builtin_add_overflow(sum->terms[i].times, term.times, &sum->terms[i].times))
                return false;
            if (!sum->terms[i].times)
                sum->terms[i] = sum->terms[--sum->term_count];
            return true;
        }
    }
    if (sum->term_count == MOST_TERMS)
        return false;
    sum->terms[sum->term_count++] = term;
    return true;
}

/* The fraction is cut short, not rounded. False if the characteristic cannot hold the number. */
static bool real_to_bits(Quantity *number)
{
    int fraction_bits = number->is_double ? 60 : 27;
    int bias = number->is_double ? 02000 : 0200;
    int exponent = 0;
    long double size = number->real < 0 ? -number->real : number->real;
    long double scaled = isfinite(size) ? ldexpl(frexpl(size, &exponent), fraction_bits) : 0;
    uint64_t fraction = (uint64_t)scaled;
    bool fits = isfinite(size) && exponent >= -bias && exponent < bias;

    number->kind = QUANTITY_INTEGER;
    number->bits = fits && fraction ? (DoubleWord)(exponent + bias) << fraction_bits | fraction : 0;
    if (signbit(number->real))
        number->bits = ~number->bits;
    return fits;
}

/* Turns what EQUF keeps apart into the bits of an instruction. */
static void merge_modifiers(Quantity *value)
{
    Word modifiers = value->modifiers;
    bool is_immediate = field_j(modifiers) >= J_IMMEDIATE && !word_field(modifiers, 21, U_BITS);
    uint32_t width = is_immediate ? HALF_BITS : U_BITS;

    if (!modifiers)
        return;
    value->bits = (value->bits & ones(width)) | modifiers;
    value->modifiers = 0;
    for (size_t i = 0; i < value->term_count; i++)
        if (!value->terms[i].width)
            value->terms[i].width = (uint8_t)width;
}

static bool to_bits(Quantity *value)
{
    bool fits = value->kind != QUANTITY_REAL || real_to_bits(value);

    value->kind = QUANTITY_INTEGER;
    return fits;
}

int64_t quantity_number(const Quantity *quantity)
{
    Quantity value = *quantity;

    to_bits(&value);
    return (int64_t)MAX(MIN(to_integer(value.bits), INT64_MAX), -INT64_MAX);
}

bool quantity_equal(const Quantity *a, const Quantity *b)
{
    bool a_is_real = a->kind == QUANTITY_REAL;

    if (a_is_real || b->kind == QUANTITY_REAL)
        return a->kind == b->kind && (a->real == b->real || isnan(a->real));
    return a->bits == b->bits && a->modifiers == b->modifiers && a->term_count == b->term_count &&
           memcmp(a->terms, b->terms, a->term_count * sizeof(Term)) == 0;
}

void quantity_take_sign(Quantity *quantity, bool negative)
{
    if (quantity->kind == QUANTITY_STRING && (negative || string_word_count(quantity) <= 2))
        quantity->kind = QUANTITY_INTEGER;
    if (quantity->justification == JUSTIFY_BY_USE)
        quantity->justification = JUSTIFY_RIGHT;
    if (!negative)
        return;
    merge_modifiers(quantity);
    quantity->bits = ~quantity->bits;
    quantity->real = -quantity->real;
    for (size_t i = 0; i < quantity->term_count; i++)
        quantity->terms[i].times = (int16_t)-quantity->terms[i].times;
}

bool quantity_place(Quantity *word, Quantity value, uint32_t shift, uint32_t width)
{
    bool fits = value.kind != QUANTITY_STRING || string_word_count(&value) <= 2;

    fits &= to_bits(&value);
    fits &= magnitude(value.bits) <= ones(width);
    if (width >= INDEXED_BITS)
        merge_modifiers(&value);
    word->bits |= (value.bits & ones(width)) << shift;
    word->lost_relocation |= value.lost_relocation;
    for (size_t i = 0; i < value.term_count; i++) {
        Term term = value.terms[i];

        if (term.shift >= width) {
            fits = false;
            continue;
        }
        if (!term.width)
            term.is_unsigned = !is_negative(value.bits);
        term.width = (uint8_t)MIN(term.width ? term.width : WORD_BITS, width - term.shift);
        term.shift = (uint8_t)(term.shift + shift);
        fits &= add_term(word, term);
    }
    return fits;
}

static long double to_real(const Quantity *value)
{
    return value->kind == QUANTITY_REAL ? value->real : (long double)to_integer(value->bits);
}

static long double scale_by_ten(long double number, int64_t power)
{
    char text[16];

    snprintf(text, sizeof text, "1e%d", (int)MIN(llabs(power), LARGEST_POWER));
    return power < 0 ? number / strtold(text, NULL) : number * strtold(text, NULL);
}

static const char *apply_to_reals(Quantity *left, Operator op, const Quantity *right)
{
    long double a = to_real(left);
    long double b = to_real(right);
    int64_t power = MAX(MIN(quantity_number(right), INT16_MAX), INT16_MIN);

    if (left->term_count || right->term_count)
        return "an address cannot be part of a floating-point number";
    left->kind = QUANTITY_REAL;
    if (op == OPERATOR_TIMES_TEN_TO || op == OPERATOR_OVER_TEN_TO)
        left->real = scale_by_ten(a, op == OPERATOR_TIMES_TEN_TO ? power : -power);
    else if (op == OPERATOR_SHIFT)
        left->real = ldexpl(a, (int)power);
    else if (op == OPERATOR_ADD || op == OPERATOR_SUBTRACT)
        left->real = op == OPERATOR_ADD ? a + b : a - b;
    else if (op == OPERATOR_MULTIPLY)
        left->real = a * b;
    else if (b == 0)
        return "this divides by zero";
    else
        left->real = a / b;
    return NULL;
}

static bool relation_holds(const Quantity *left, Operator op, const Quantity *right)
{
    Integer a = to_integer(left->bits);
    Integer b = to_integer(right->bits);
    int order = (a > b) - (a < b);

    if (left->kind == QUANTITY_REAL || right->kind == QUANTITY_REAL)
        order = (to_real(left) > to_real(right)) - (to_real(left) < to_real(right));
    if (order < 0)
        return op == OPERATOR_LESS || op == OPERATOR_AT_MOST || op == OPERATOR_UNEQUAL;
    if (order > 0)
        return op == OPERATOR_GREATER || op == OPERATOR_AT_LEAST || op == OPERATOR_UNEQUAL;
    return op == OPERATOR_EQUAL || op == OPERATOR_AT_MOST || op == OPERATOR_AT_LEAST;
}

static const char *add_terms(Quantity *sum, const Quantity *addend, Integer times)
{
    for (size_t i = 0; times && i < addend->term_count; i++) {
        Term term = addend->terms[i];

        if (__builtin_mul_overflow(term.times, (int)MAX(MIN(times, INT32_MAX), -INT32_MAX),
                                   &term.times) ||
            !add_term(sum, term))
            return "this combines too many addresses";
    }
    return NULL;
}

static void lose_terms(Quantity *left, const Quantity *right)
{
    left->lost_relocation |= left->term_count || right->term_count;
    left->term_count = 0;
}

static const char *add(Quantity *left, const Quantity *right, bool subtract)
{
    DoubleWord subtrahend = subtract ? right->bits : ~right->bits;

    if (magnitude(right->bits) > ones(U_BITS)) /* it is meant for the other fields */
        merge_modifiers(left);

    left->bits = left->bits - subtrahend - (left->bits < subtrahend);
    left->modifiers =
        subtract ? left->modifiers & ~right->modifiers : left->modifiers | right->modifiers;
    return add_terms(left, right, subtract ? -1 : 1);
}

static const char *multiply(Quantity *left, const Quantity *right)
{
    Quantity factor = *left;
    DoubleWord a = magnitude(left->bits);
    DoubleWord b = magnitude(right->bits);

    if (a && b > DOUBLE_MASK / a)
        return too_large;
    left->bits = from_integer(to_integer(left->bits) * to_integer(right->bits));
    if (factor.term_count && right->term_count) {
        lose_terms(left, right);
        return NULL;
    }
    left->term_count = 0;
    return factor.term_count ? add_terms(left, &factor, to_integer(right->bits))
                             : add_terms(left, right, to_integer(factor.bits));
}

static const char *divide(Quantity *left, Operator op, const Quantity *right)
{
    Integer a = to_integer(left->bits);
    Integer b = to_integer(right->bits);

    if (b == 0)
        return "this divides by zero";
    if (b != 1 || right->term_count || op == OPERATOR_REMAINDER)
        lose_terms(left, right);
    if (op == OPERATOR_REMAINDER)
        left->bits = from_integer(a % b);
    else
        left->bits = from_integer(a / b + (op == OPERATOR_COVERED_DIVIDE && a % b));
    return NULL;
}

/* An address moves with its bits. One that is in no field is taken to fill a half word. */
static void shift_terms(Quantity *value, int count)
{
    size_t kept = 0;

    for (size_t i = 0; i < value->term_count; i++) {
        Term term = value->terms[i];
        int shift = term.shift + count;

        term.width = term.width || !count ? term.width : HALF_BITS;
        if (shift >= 0 && shift < DOUBLE_BITS) {
            term.shift = (uint8_t)shift;
            value->terms[kept++] = term;
        } else if (shift < 0 && shift + term.width > 0) {
            value->lost_relocation = true;
        }
    }
    value->term_count = (uint8_t)kept;
}

static void shift(Quantity *left, const Quantity *right)
{
    int count = (int)MAX(MIN(quantity_number(right), DOUBLE_BITS), -DOUBLE_BITS);
    DoubleWord size = magnitude(left->bits);

    size = (count < 0 ? size >> -count : size << count) & DOUBLE_MASK;
    left->bits = is_negative(left->bits) ? ~size : size;
    shift_terms(left, count);
}

/* An address survives a mask that spares its field. */
static void mask_terms(Quantity *result, const Quantity *value, DoubleWord mask)
{
    for (size_t i = 0; i < value->term_count; i++) {
        Term term = value->terms[i];
        DoubleWord field = ones(term.width ? term.width : U_BITS) << term.shift;

        if ((mask & field) == field)
            add_term(result, term);
        else if (mask & field)
            result->lost_relocation = true;
    }
}

static const char *apply_logic(Quantity *left, Operator op, const Quantity *right)
{
    Quantity operand = *left;

    if (op != OPERATOR_AND) {
        left->bits = op == OPERATOR_OR ? left->bits | right->bits : left->bits ^ right->bits;
        return add_terms(left, right, 1);
    }
    left->bits &= right->bits;
    left->term_count = 0;
    mask_terms(left, &operand, right->bits);
    mask_terms(left, right, operand.bits);
    return NULL;
}

static const char *apply_to_integers(Quantity *left, Operator op, Quantity *right)
{
    to_bits(left);
    to_bits(right);
    if (op == OPERATOR_ADD || op == OPERATOR_SUBTRACT)
        return add(left, right, op == OPERATOR_SUBTRACT);
    merge_modifiers(left);
    merge_modifiers(right);
    if (op == OPERATOR_MULTIPLY)
        return multiply(left, right);
    if (op >= OPERATOR_AND)
        return apply_logic(left, op, right);
    if (op != OPERATOR_SHIFT)
        return divide(left, op, right);
    shift(left, right);
    return NULL;
}

const char *quantity_apply(Quantity *left, Operator op, Quantity right)
{
    bool has_real = left->kind == QUANTITY_REAL || right.kind == QUANTITY_REAL;

    if (op >= OPERATOR_EQUAL) {
        merge_modifiers(left);
        merge_modifiers(&right);
        *left = quantity_of(relation_holds(left, op, &right));
        return NULL;
    }
    left->is_double |= right.is_double;
    left->lost_relocation |= right.lost_relocation;
    if (op <= OPERATOR_OVER_TEN_TO || (has_real && op < OPERATOR_AND))
        return apply_to_reals(left, op, &right);

    const char *problem = apply_to_integers(left, op, &right);

    if (!problem && magnitude(left->bits) > DOUBLE_MASK)
        problem = too_large;
    return problem;
}
