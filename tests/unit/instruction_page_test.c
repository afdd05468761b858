/* Checks that docs/instructions.md is what the instruction table gives. --write renews it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "asm/syntax.h"
#include "core/memory.h"
#include "media/file.h"
#include "media/text.h"
#include "unit.h"

static const char *const handlers[INSTRUCTION_COUNT] = {
#define X(name, opcode, format, feature, flags, operand, handler, ...) #handler,
#include "ibm/instructions.def"
#undef X
};

static int compare_mnemonics(const void *a, const void *b)
{
    size_t left = *(const size_t *)a;
    size_t right = *(const size_t *)b;
    int order = strcmp(ibm_instructions[left].mnemonic, ibm_instructions[right].mnemonic);

    return order ? order : left < right ? -1 : 1;
}

static void append_operands(Buffer *page, const Instruction *instruction, size_t first)
{
    const InstructionSyntax *syntax = syntax_of(instruction);

    for (size_t i = first; i < syntax->count; i++)
        buffer_printf(page, "%s%s", i == first ? " " : ",", syntax->fields[i].name);
}

static void append_machines(Buffer *page, const Instruction *instruction)
{
    size_t start = page->length;
    size_t count = 0;

    for (size_t i = 0; i < ibm_model_count; i++)
        if (ibm_models[i].features & instruction->feature)
            buffer_printf(page, "%s%s", count++ ? ", " : "", ibm_models[i].name);
    if (count == ibm_model_count) {
        buffer_truncate(page, start);
        buffer_printf(page, "all");
    }
}

static void append_instruction(Buffer *page, const Instruction *instruction)
{
    buffer_printf(page, "| `%s", instruction->mnemonic);
    append_operands(page, instruction, 0);
    buffer_printf(page, "` | ");
    for (const char *at = handlers[instruction_id(instruction)]; *at; at++)
        buffer_append_byte(page, *at == '_' ? ' ' : (uint8_t)*at);
    buffer_printf(page, " | %02X | %s | %s%s | ", instruction->opcode,
                  syntax_of(instruction)->format_name, instruction->flags & FLAG_CC ? "C" : "",
                  instruction->flags & FLAG_PRIV ? "P" : "");
    append_machines(page, instruction);
    buffer_printf(page, " |\n");
}

static void append_extended(Buffer *page, const ExtendedMnemonic *extended)
{
    const Instruction *instruction = &ibm_instructions[extended->instruction];

    buffer_printf(page, "| `%s", extended->mnemonic);
    append_operands(page, instruction, 1);
    buffer_printf(page, "` | `%s %u` |\n", instruction->mnemonic, extended->mask);
}

static Buffer make_page(void)
{
    size_t order[INSTRUCTION_COUNT];
    Buffer page = {0};

    for (size_t i = 0; i < INSTRUCTION_COUNT; i++)
        order[i] = i;
    qsort(order, INSTRUCTION_COUNT, sizeof *order, compare_mnemonics);
    buffer_printf(&page,
                  "# Instructions\n\n"
                  "This page is made from `src/ibm/instructions.def` by "
                  "`build/tests/instruction_page_test --write`.\n\n"
                  "R is a register, M a mask, I an immediate value, D a displacement, X an index "
                  "register, B a base register and L a length. In the notes, C means that it sets "
                  "the condition code, and P that it is privileged.\n\n"
                  "| instruction | operation | code | format | notes | machines |\n"
                  "| --- | --- | --- | --- | --- | --- |\n");
    for (size_t i = 0; i < INSTRUCTION_COUNT; i++)
        append_instruction(&page, &ibm_instructions[order[i]]);
    buffer_printf(&page,
                  "\n## Extended mnemonics\n\n| instruction | stands for |\n| --- | --- |\n");
    for (size_t i = 0; i < extended_mnemonic_count; i++)
        append_extended(&page, &extended_mnemonics[i]);
    return page;
}

#define PAGE_PATH FERRITE_SOURCE "/docs/instructions.md"

TEST(the_page_is_current)
{
    Buffer expected = make_page();
    Buffer found = {0};
    Error error;

    assert_true(file_read(PAGE_PATH, LARGEST_TEXT, &found, &error));
    if (strcmp(buffer_text(&found), buffer_text(&expected)) != 0)
        fail_msg("docs/instructions.md is out of date; run this test with --write");
    buffer_free(&expected);
    buffer_free(&found);
}

static bool write_page(void)
{
    Buffer page = make_page();
    Error error;
    bool written = file_write(PAGE_PATH, page.bytes, page.length, &error);

    if (!written)
        fprintf(stderr, "%s\n", error.message);
    buffer_free(&page);
    return written;
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_page_is_current)};

    if (argc == 2 && strcmp(argv[1], "--write") == 0)
        return write_page() ? EXIT_SUCCESS : EXIT_FAILURE;
    return cmocka_run_group_tests(tests, NULL, NULL);
}
