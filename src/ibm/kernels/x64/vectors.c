/*
 * Kernels in AVX-512. Masks take the place of loops, so that a length or a stopping place that
 * varies costs no mispredicted branch. Whatever is unusual goes to the plain kernel.
 */
#include "ibm/kernels/choice.h"

#ifdef __x86_64__

#include <immintrin.h>

#include "core/memory.h"
#include "ibm/kernels/bcd.h"
#include "ibm/kernels/edit.h"
#include "ibm/kernels/fields.h"
#include "ibm/psw.h"

#define VECTORS \
    static __attribute__((target("avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi,bmi2,popcnt")))

enum {
    WIDTH = 64,
    LONGEST_PATTERN = 32,
};

VECTORS uint64_t first_bytes(uint32_t count)
{
    return _bzhi_u64(UINT64_MAX, MIN(count, WIDTH));
}

VECTORS KERNEL(move)
{
    if (first_length > WIDTH || overlaps_destructively(first, second, first_length))
        return field_move(first, second, first_length, second_length, options);

    uint64_t mask = first_bytes(first_length);

    if (first_length <= 16)
        _mm_mask_storeu_epi8(first, (__mmask16)mask, _mm_loadu_si128((const __m128i *)second));
    else
        _mm512_mask_storeu_epi8(first, mask, _mm512_maskz_loadu_epi8(mask, second));
    return 0;
}

VECTORS KERNEL(match)
{
    for (uint32_t at = 0; at < first_length; at += WIDTH) {
        uint64_t mask = first_bytes(first_length - at);
        uint64_t differing = _mm512_cmpneq_epu8_mask(_mm512_maskz_loadu_epi8(mask, first + at),
                                                     _mm512_maskz_loadu_epi8(mask, second + at));

        if (differing)
            return at + (uint32_t)_tzcnt_u64(differing);
    }
    return first_length;
}

VECTORS KERNEL(compare)
{
    uint32_t equal = match(first, second, first_length, second_length, options);
    uint32_t place = MIN(equal, first_length - 1);

    return CC_OF_ORDER(first[place], second[place]);
}

VECTORS __m512i look_up_half(__m512i arguments, const uint8_t *half)
{
    return _mm512_permutex2var_epi8(_mm512_loadu_si512(half), arguments,
                                    _mm512_loadu_si512(half + WIDTH));
}

VECTORS __m512i look_up(__m512i arguments, const uint8_t *table)
{
    return _mm512_mask_blend_epi8(_mm512_movepi8_mask(arguments), look_up_half(arguments, table),
                                  look_up_half(arguments, table + 2 * WIDTH));
}

VECTORS KERNEL(translate)
{
    if (first < second + LONGEST_FIELD && second < first + first_length)
        return field_translate(first, second, first_length, second_length, options);
    for (uint32_t at = 0; at < first_length; at += WIDTH) {
        uint64_t mask = first_bytes(first_length - at);

        _mm512_mask_storeu_epi8(first + at, mask,
                                look_up(_mm512_maskz_loadu_epi8(mask, first + at), second));
    }
    return 0;
}

/* A scan for the next word usually ends at once, and a vector would take far longer to say so. */
VECTORS KERNEL(scan)
{
    if (second[first[0]])
        return 0;
    if (second[first[1]])
        return 1;
    for (uint32_t at = 0; at < first_length; at += WIDTH) {
        __m512i functions = look_up(_mm512_loadu_si512(first + at), second);
        uint64_t found = _mm512_test_epi8_mask(functions, functions);

        if (found)
            return MIN(at + (uint32_t)_tzcnt_u64(found), first_length);
    }
    return first_length;
}

VECTORS uint32_t places_of(__m256i characters, char character)
{
    return _mm256_cmpeq_epi8_mask(characters, _mm256_set1_epi8(character));
}

/* Sixteen bytes, as 32 digits of a byte each. */
VECTORS __m256i spread_digits(const uint8_t *packed)
{
    __m256i pairs = _mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i *)packed));

    return _mm256_and_si256(
        _mm256_or_si256(_mm256_srli_epi16(pairs, 4), _mm256_slli_epi16(pairs, 8)),
        _mm256_set1_epi8(15));
}

/* For one field, in which no sign comes before the last digit. Each place is a bit. */
VECTORS KERNEL(edit)
{
    uint32_t all = (uint32_t)first_bytes(first_length);
    __m256i pattern = _mm256_maskz_loadu_epi8(all, first);
    __m256i source = spread_digits(second);
    uint32_t starters = places_of(pattern, SIGNIFICANCE_START);
    uint32_t selectors = places_of(pattern, DIGIT_SELECT) | starters;
    uint32_t count = (uint32_t)__builtin_popcount(selectors);
    uint32_t signs = _mm256_cmpgt_epu8_mask(source, _mm256_set1_epi8(9));

    if (first_length > LONGEST_PATTERN || places_of(pattern, FIELD_SEPARATOR) ||
        _bzhi_u32(signs, count))
        return edit_field(first, second, first_length, second_length, options);

    __m256i digits = _mm256_maskz_expand_epi8(selectors, source);
    uint64_t nonzero = _mm256_test_epi8_mask(digits, digits);
    uint64_t forced = (uint64_t)starters << 1;
    uint64_t start = _blsi_u64(nonzero | forced);
    uint32_t sign = second[count / 2] & 15;
    bool is_plus = (count & 1) && bcd_is_sign(sign) && !bcd_is_minus(sign);
    uint32_t to_last_digit = UINT32_MAX >> __builtin_clz(selectors | 1);
    uint32_t significant = (uint32_t)-start & (is_plus ? to_last_digit : UINT32_MAX);
    __m256i zones = _mm256_set1_epi8(options & KERNEL_ASCII ? 0x50 : (char)0xF0);
    __m256i shown = _mm256_mask_add_epi8(pattern, selectors, digits, zones);
    __m256i fill = _mm256_broadcastb_epi8(_mm256_castsi256_si128(pattern));
    uint32_t mark = start & ~forced ? (uint32_t)_tzcnt_u64(start) : EDIT_NO_MARK;

    _mm256_mask_storeu_epi8(first, all, _mm256_mask_blend_epi8(significant, fill, shown));
    return (nonzero ? 1U + is_plus : 0) | mark << EDIT_MARK_AT;
}

const KernelChoice vector_kernels = {move, compare, match, translate, scan, edit};

#endif
