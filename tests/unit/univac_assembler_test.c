/* The disassembler's text assembles to the word that it came from, for every f, j and a. */
#include "asm/univac/assembler.h"
#include "asm/univac/disassembler.h"
#include "unit.h"
#include "univac/instruction.h"

static void check_round_trip(Word low_bits, bool quarter_word)
{
    static Word words[FJA_COUNT];
    uint64_t seed = low_bits;
    Buffer source = {0};
    Relocatables elements = {0};
    Diagnostics diagnostics = {0};

    for (Word fja = 0; fja < FJA_COUNT; fja++) {
        words[fja] = fja << 22 | (unit_random(&seed) & low_bits);
        buffer_append_byte(&source, ' ');
        univac_disassemble(words[fja], quarter_word, &source);
        buffer_append_byte(&source, '\n');
    }
    univac_assemble_text("words", buffer_text(&source), &(UnivacAssemblerOptions){0}, &elements,
                         &diagnostics);
    assert_string_equal(diagnostics.list.count ? diagnostics.list.items[0].excerpt : "", "");
    assert_int_equal(elements.items[0].text.count, FJA_COUNT);
    for (size_t i = 0; i < FJA_COUNT; i++)
        assert_int_equal(elements.items[0].text.items[i].bits, words[i]);
    buffer_free(&source);
    relocatables_free(&elements);
    diagnostics_free(&diagnostics);
}

TEST(any_address)
{
    check_round_trip(word_ones(22), false);
}

TEST(no_index)
{
    check_round_trip(word_ones(18), true);
}

TEST(registers_and_requests)
{
    check_round_trip(0177, false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_address),
        cmocka_unit_test(no_index),
        cmocka_unit_test(registers_and_requests),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
