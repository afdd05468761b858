#include "asm/univac/disassembler.h"

#include <inttypes.h>

#include "asm/univac/mnemonics.h"
#include "media/requests.h"
#include "univac/instruction.h"

enum {
    OPERATION_WIDTH = 10
};

/* Whether the mnemonic and its operands can say every bit of the word. */
static bool is_expressible(const UnivacInstruction *instruction, Word word)
{
    if (!instruction)
        return false;
    if (instruction->role == ROLE_GRS)
        return !word_field(word, 29, 29);
    if (instruction->role == ROLE_NONE && !is_no_operation(instruction))
        return field_a(word) == (instruction->a == FIELD_ANY ? 0 : instruction->a);
    return true;
}

static void append_register(const UnivacInstruction *instruction, Word word, Buffer *text)
{
    uint32_t a = field_a(word);
    bool is_number = is_no_operation(instruction) || (instruction->role == ROLE_KEY && a);

    if (!is_number && (instruction->role == ROLE_NONE || instruction->role == ROLE_KEY))
        return;
    if (is_number)
        buffer_printf(text, "%u", a);
    else if (instruction->role == ROLE_GRS)
        register_append_name((uint32_t)word_field(word, 28, 22), text);
    else if (instruction->role == ROLE_X)
        register_append_name(a, text);
    else
        register_append_name(
            a + (instruction->role == ROLE_A ? FIRST_A_REGISTER : FIRST_R_REGISTER), text);
    buffer_append_byte(text, ',');
}

static void append_address(const UnivacInstruction *instruction, Word word, Buffer *text)
{
    bool is_immediate = univac_has_designator(instruction) && field_j(word) >= J_IMMEDIATE;
    bool is_plain = word_field(word, 21, 16) == 0;
    bool is_request = instruction == &univac_instructions[UNIVAC_ER];
    bool reads_operand = instruction->use <= USE_DOUBLE && !is_immediate;

    if (is_immediate && !field_x(word)) {
        buffer_printf(text, "%#o", word_h2(word));
    } else if (is_request && is_plain && request_name(field_u(word))) {
        buffer_printf(text, "%s", request_name(field_u(word)));
    } else if (reads_operand && is_plain && field_u(word)) {
        register_append_name(field_u(word), text);
    } else {
        buffer_printf(text, "%s%#o", field_i(word) ? "*" : "", field_u(word));
        if (field_x(word) || field_h(word)) {
            buffer_printf(text, ",%s", field_h(word) ? "*" : "");
            register_append_name(field_x(word), text);
        }
    }
}

void univac_disassemble(Word word, bool quarter_word, Buffer *text)
{
    const UnivacInstruction *instruction = univac_decode(word);
    size_t start = text->length;

    if (!is_expressible(instruction, word)) {
        buffer_printf(text, "%-*s%#" PRIo64, OPERATION_WIDTH, "+", word);
        return;
    }

    bool has_key = instruction->role == ROLE_KEY && field_a(word);

    buffer_printf(text, "%s", has_key ? instruction->alias : instruction->mnemonic);
    if (univac_has_designator(instruction) && field_j(word))
        buffer_printf(text, ",%s", designator_name(field_j(word), quarter_word));
    buffer_printf(text, "%*s", (int)(OPERATION_WIDTH - (text->length - start)), "");
    append_register(instruction, word, text);
    append_address(instruction, word, text);
}
