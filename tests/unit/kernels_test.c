/* The kernels that use the host's vectors must do exactly what the plain ones do. */
#include <stdbool.h>
#include <string.h>

#include "core/memory.h"
#include "ibm/kernels/choice.h"
#include "unit.h"

enum {
    AREA = 1024,
    TRIALS = 20000,
};

/* Gives the byte for a place in the first operand or the second. */
typedef uint8_t Filler(uint64_t bits, bool is_first);

static uint8_t any_byte(uint64_t bits, bool is_first)
{
    (void)is_first;
    return (uint8_t)bits;
}

static uint8_t mostly_zero(uint64_t bits, bool is_first)
{
    (void)is_first;
    return bits >> 8 & 127 ? 0 : (uint8_t)bits;
}

static uint8_t arguments_and_sparse_table(uint64_t bits, bool is_first)
{
    return (is_first ? any_byte : mostly_zero)(bits, is_first);
}

static uint8_t pattern_and_digits(uint64_t bits, bool is_first)
{
    static const uint8_t pattern[] = {0x20, 0x20, 0x20, 0x20, 0x21, 0x4B, 0x6B, 0x5C};
    uint64_t left = bits >> 8 & 3 ? 0 : (bits >> 16) % 10;
    uint64_t right = bits >> 10 & 3 ? 0 : (bits >> 32) % 16;

    if (is_first)
        return bits >> 8 & 63 ? pattern[bits % COUNT_OF(pattern)] : 0x22;
    return (uint8_t)(bits >> 48 & 127 ? left << 4 | right : bits);
}

static void compare_kernels(Kernel *plain, Kernel *vector, Filler *fill, bool has_options)
{
    uint64_t seed = 1;

    for (uint32_t trial = 0; trial < TRIALS; trial++) {
        uint8_t expected[AREA];
        uint8_t found[AREA];
        uint32_t length = 1 + (uint32_t)(unit_random(&seed) % (trial % 4 ? 34 : LONGEST_FIELD));
        size_t first = 200 + unit_random(&seed) % 64;
        size_t second = trial % 8 == 1 ? first + unit_random(&seed) % 32 - 16 : 600;
        uint32_t options = has_options && trial % 3 == 0 ? KERNEL_ASCII : 0;

        for (size_t at = 0; at < AREA; at++)
            expected[at] = fill(unit_random(&seed), at < 600);
        memcpy(found, expected, AREA);
        assert_int_equal(vector(found + first, found + second, length, length, options),
                         plain(expected + first, expected + second, length, length, options));
        assert_memory_equal(found, expected, AREA);
    }
}

TEST(vector_kernels_agree_with_the_plain_ones)
{
    const KernelChoice *plain = kernels_for(HOST_PLAIN);
    const KernelChoice *best = kernels_for(host_level());

    if (best == plain)
        skip();
    compare_kernels(plain->move, best->move, any_byte, false);
    compare_kernels(plain->compare, best->compare, mostly_zero, false);
    compare_kernels(plain->match, best->match, mostly_zero, false);
    compare_kernels(plain->translate, best->translate, any_byte, false);
    compare_kernels(plain->scan, best->scan, arguments_and_sparse_table, false);
    compare_kernels(plain->edit, best->edit, pattern_and_digits, true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vector_kernels_agree_with_the_plain_ones),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
