#include "asm/univac/language/instructions.h"

#include <inttypes.h>

#include "asm/univac/language/expressions.h"
#include "asm/univac/language/lines.h"
#include "asm/univac/language/messages.h"
#include "asm/univac/mnemonics.h"

enum {
    OPERAND_A,
    OPERAND_U,
    OPERAND_X,
    OPERAND_J,
    OPERAND_COUNT,
};

enum {
    SMALL_FIELD_VALUES = 16, /* of j, a and x */
    GRS_ADDRESSES = 0200,
    BIT_H = 17,
    BIT_I = 16,
};

/* A mnemonic that stands for one of three instructions, according to its register. */
typedef struct Generic {
    const char *mnemonic;
    UnivacOperation for_x;
    UnivacOperation for_a;
    UnivacOperation for_r;
} Generic;

static const Generic generics[] = {
    {"L", UNIVAC_LX, UNIVAC_LA, UNIVAC_LR},
    {"S", UNIVAC_SX, UNIVAC_SA, UNIVAC_SR},
    {"A", UNIVAC_AX, UNIVAC_AA, UNIVAC_INVALID},
    {"AN", UNIVAC_ANX, UNIVAC_ANA, UNIVAC_INVALID},
};

const uint8_t instruction_form[] = {6, 4, 4, 4, 2, U_BITS, 0};

static void add_operation(Assembler *as, const char *name, Action action)
{
    if (*name)
        *TABLE_ENTER(&as->table, Action, NULL, ua_name(as, span_of(name)), SPACE_BUILT_IN) = action;
}

void ua_add_instructions(Assembler *as)
{
    for (size_t i = 0; i < UNIVAC_INVALID; i++) {
        Action action = {.kind = ACTION_INSTRUCTION, .instruction = &univac_instructions[i]};

        add_operation(as, action.instruction->mnemonic, action);
        action.is_alias = true;
        add_operation(as, action.instruction->alias, action);
    }
    for (size_t i = 0; i < COUNT_OF(generics); i++)
        add_operation(as, generics[i].mnemonic,
                      (Action){.kind = ACTION_GENERIC, .generic = &generics[i]});
    add_operation(as, "I$", (Action){.kind = ACTION_FORM, .widths = instruction_form});
}

/* Takes a number from `first` to just below `first + count`, and gives its distance from `first`.
 */
static bool small_field(Assembler *as, const Subfield *operand, int64_t first, int64_t count,
                        const char *what, Word *field)
{
    const Quantity *value = &operand->value;
    int64_t number = quantity_number(value);

    if (value->term_count && value->terms[0].base >= BASE_EXTERNAL)
        return ua_error(as, operand->at, "expected %s, but %s is not defined", what,
                        as->externals.items[value->terms[0].base - BASE_EXTERNAL]->text);
    if (value->term_count)
        return ua_error(as, operand->at, "expected %s, but this is an address in storage", what);
    if (number < first || number >= first + count)
        return ua_error(as, operand->at, "expected %s, from %#" PRIo64 " to %#" PRIo64, what, first,
                        first + count - 1);
    *field = (Word)(number - first);
    return true;
}

static bool replace_field(Assembler *as, const Subfield *operand, const char *what, uint32_t low,
                          Word *word)
{
    Word field = 0;

    if (operand->is_given && !small_field(as, operand, 0, SMALL_FIELD_VALUES, what, &field))
        return false;
    if (field)
        *word = word_with_field(*word, low + 3, low, field);
    return true;
}

/* What is written takes the place of what EQUF has put in the address. */
static bool read_modifiers(Assembler *as, const Subfield *operands, Word *modifiers)
{
    Word from_equf = operands[OPERAND_U].value.modifiers;

    *modifiers = word_with_field(word_field(from_equf, 29, 0), 25, 22, 0) |
                 (Word)operands[OPERAND_X].value.is_flagged << BIT_H |
                 (Word)operands[OPERAND_U].value.is_flagged << BIT_I;
    return replace_field(as, &operands[OPERAND_X], "an index register", 18, modifiers) &&
           replace_field(as, &operands[OPERAND_J], "a j designator", 26, modifiers);
}

bool ua_read_field_reference(Assembler *as, const char **cursor, Quantity *value)
{
    Subfield operands[OPERAND_COUNT];

    if (!ua_operands(as, cursor, operands + OPERAND_U, OPERAND_COUNT - OPERAND_U))
        return false;
    *value = operands[OPERAND_U].value;
    value->is_flagged = false;
    if (value->kind == QUANTITY_STRING)
        quantity_take_sign(value, false);
    return read_modifiers(as, operands, &value->modifiers);
}

/* A0 to A3 are index registers too, and count as such, as they did on the 1100. */
static const UnivacInstruction *choose_generic(const Generic *generic, const Subfield *a)
{
    int64_t address = quantity_number(&a->value);
    UnivacOperation operation = address < REGISTERS_OF_A_KIND ? generic->for_x : generic->for_a;

    if (address >= FIRST_R_REGISTER && generic->for_r != UNIVAC_INVALID)
        operation = generic->for_r;
    return &univac_instructions[operation];
}

static bool read_register(Assembler *as, const UnivacInstruction *instruction, const Subfield *a,
                          Word *field)
{
    switch (instruction->role) {
    case ROLE_A:
        return small_field(as, a, FIRST_A_REGISTER, REGISTERS_OF_A_KIND, "an A register", field);
    case ROLE_X:
        return small_field(as, a, 0, REGISTERS_OF_A_KIND, "an index register", field);
    case ROLE_R:
        return small_field(as, a, FIRST_R_REGISTER, REGISTERS_OF_A_KIND, "an R register", field);
    case ROLE_GRS:
        return small_field(as, a, 0, GRS_ADDRESSES, "a register", field);
    default:
        return small_field(as, a, 0, SMALL_FIELD_VALUES, "an a field", field);
    }
}

static bool has_a_operand(const Action *action)
{
    if (action->kind == ACTION_GENERIC || is_no_operation(action->instruction))
        return true;
    return action->instruction->role == ROLE_KEY ? action->is_alias
                                                 : action->instruction->role != ROLE_NONE;
}

static bool read_operands(Assembler *as, const Action *action, Statement *statement,
                          Subfield *operands)
{
    const char **cursor = &statement->cursor;
    size_t first = has_a_operand(action) ? OPERAND_A : OPERAND_U;
    Subfield j = {0};

    if (scan_accept(cursor, ',')) {
        *cursor = skip_blanks(*cursor);
        if (!ua_operands(as, cursor, &j, 1))
            return false;
    }
    *cursor = skip_blanks(*cursor);
    operands[OPERAND_A] = (Subfield){.at = *cursor};
    if (!ua_operands(as, cursor, operands + first, OPERAND_COUNT - first))
        return false;
    if (j.is_given)
        operands[OPERAND_J] = j;
    return true;
}

static bool place_address(Assembler *as, const UnivacInstruction *instruction, const Subfield *u,
                          Quantity *word)
{
    Word code = (Word)word->bits;
    bool is_immediate = univac_has_designator(instruction) && field_j(code) >= J_IMMEDIATE &&
                        !word_field(code, 21, BIT_I);
    uint32_t width = is_immediate ? HALF_BITS : U_BITS;

    return quantity_place(word, u->value, 0, width) ||
           ua_error(as, u->at, "the value does not fit in the %u bits of %s", width,
                    is_immediate ? "an immediate operand; use a literal" : "the u field");
}

bool ua_read_instruction(Assembler *as, const Action *action, Statement *statement, Quantity *word)
{
    Subfield operands[OPERAND_COUNT];
    const Subfield *j = &operands[OPERAND_J];
    Word code;
    Word a = 0;

    if (!read_operands(as, action, statement, operands) || !read_modifiers(as, operands, &code))
        return false;

    const UnivacInstruction *instruction = action->kind == ACTION_GENERIC
                                               ? choose_generic(action->generic, operands)
                                               : action->instruction;

    if (has_a_operand(action) && !read_register(as, instruction, operands, &a))
        return false;
    if (!univac_has_designator(instruction)) {
        if (quantity_number(&j->value))
            return ua_error(as, j->at, "%s takes no j designator", instruction->mnemonic);
        code = word_with_field(code, 29, 26, instruction->j == FIELD_ANY ? 0 : instruction->j);
    }
    code |= (Word)instruction->f << 30 | (instruction->a == FIELD_ANY ? a : instruction->a) << 22;
    *word = (Quantity){.bits = code};
    return place_address(as, instruction, &operands[OPERAND_U], word);
}
