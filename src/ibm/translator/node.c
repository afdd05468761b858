/* What is known of a single instruction before it is emitted. */
#include "ibm/kernels/kernel.h"
#include "ibm/translator/graph.h"

RegisterSet node_changed_registers(const Node *node)
{
    if (node->kind == NODE_CHOICE)
        return 0;
    return instruction_registers_changed(node->row ? node->row->flags : FLAG_ANY, node->code);
}

static bool stores_first_operand(InstructionId id)
{
    static const bool stores[INSTRUCTION_COUNT] = {
        [ID_CVD] = true, [ID_ST] = true,  [ID_STH] = true,      [ID_STM] = true, [ID_MVI] = true,
        [ID_NI] = true,  [ID_OI] = true,  [ID_XI] = true,       [ID_STC] = true, [ID_STCM] = true,
        [ID_STE] = true, [ID_STD] = true, [ID_NSSC_STD] = true,
    };

    return ibm_instructions[id].format >= FORMAT_SS ? id != ID_CLC && id != ID_TRT && id != ID_CP
                                                    : stores[id];
}

static uint32_t single_operand_length(const Instruction *row, Code code)
{
    static const uint8_t by_instruction[INSTRUCTION_COUNT] = {
        [ID_CVD] = 8, [ID_ST] = 4, [ID_STH] = 2, [ID_STC] = 1, [ID_NSSC_STD] = 8};
    static const uint8_t by_operand[OPERAND_FIELDS + 1] = {
        [OPERAND_BYTE] = 1,       [OPERAND_HALFWORD] = 2, [OPERAND_FULLWORD] = 4,
        [OPERAND_DOUBLEWORD] = 8, [OPERAND_PAIR] = 8,     [OPERAND_IMMEDIATE] = 1};
    InstructionId id = instruction_id(row);

    if (row->flags & FLAG_FPR)
        return row->flags & FLAG_SHORT ? 4 : 8;
    if (row->format == FORMAT_RS_MASK)
        return (uint32_t)__builtin_popcount(code_r2(code));
    if (id == ID_LM || id == ID_STM)
        return 4 * code_register_count(code);
    return MAX(by_instruction[id], by_operand[row->operand]);
}

Usage node_usage(const Node *node, uint32_t which)
{
    const Instruction *row = node->row;

    if (!row || which >= format_address_count(row->format))
        return (Usage){0};

    InstructionId id = instruction_id(row);
    Access access = which == 0 && stores_first_operand(id) ? ACCESS_STORE : ACCESS_FETCH;

    if (row->format < FORMAT_SS)
        return (Usage){single_operand_length(row, node->code), access};
    if (which == 1 && (id == ID_TR || id == ID_TRT || id == ID_SRP || id == ID_MVCIN))
        return (Usage){0};
    return (Usage){code_field_length(node->code, row->format, which), access};
}

bool graph_stores_into(const Graph *graph, uint32_t address, uint32_t length)
{
    for (const Node *node = graph->nodes; node < graph->nodes + graph->count; node++) {
        if (node->operands[0] >= address + length || node->operands[0] + LONGEST_FIELD <= address)
            continue;

        Usage usage = node_usage(node, 0);

        if (usage.access == ACCESS_STORE && address < node->operands[0] + usage.length)
            return true;
    }
    return false;
}

static uint8_t patched_bytes(const Exploration *exploration, uint32_t real, Code code)
{
    uint32_t bytes = 0;

    for (uint32_t i = 0; i < cpu_instruction_length(exploration->cpu, code); i++)
        if (exploration->profile->notes[real + i] & NOTE_PATCHED)
            bytes |= 1U << i;
    return (uint8_t)bytes;
}

/* Whether the second byte is an operand, rather than the numbers of registers. */
static bool second_byte_is_data(const Instruction *row)
{
    return row->format == FORMAT_SI || row->format >= FORMAT_SS;
}

static bool can_read_patches(const Node *node)
{
    const Instruction *row = node->row;

    if (!row || (row->flags & FLAG_ANY) || !node_may_bet(node, BET_RANGE))
        return false;

    uint32_t displacements = (4U << 2 * format_address_count(row->format)) - 4;
    uint32_t second = second_byte_is_data(row) || row->format == FORMAT_RX_MASK ? 2 : 0;

    return !(node->patched & ~(displacements | second));
}

static Code with_patches(Code code, Code form, uint32_t patched)
{
    Code mask = 0;

    for (uint32_t i = 0; patched >> i; i++)
        mask |= patched >> i & 1 ? UINT64_C(0xFF) << (56 - 8 * i) : 0;
    return (code & ~mask) | (form & mask);
}

/* Even stages choose, and odd ones are the variants that they choose. */
static NodeKind adopt_variant(Node *node, const Exploration *exploration)
{
    const Cpu *cpu = exploration->cpu;
    Variants *variants = profile_variants(exploration->profile, node->real);

    if (exploration->region->losses[BET_VARIANT] > MOST_LOSSES * MOST_VARIANTS)
        return NODE_UNSTABLE;
    if (variants->count == 0)
        variants_add(variants, node->code);
    if (variants->count > MOST_VARIANTS || node->stage / 2U >= variants->count)
        return NODE_UNSTABLE;

    Code form = with_patches(node->code, variants->forms[node->stage / 2], node->patched);

    if (cpu_instruction_length(cpu, form) != node->length || cpu_has(cpu, FEATURE_PREFETCH))
        return NODE_UNSTABLE;
    node->code = form;
    return node->stage & 1 ? NODE_VARIANT : NODE_CHOICE;
}

static bool subject_uses_register_zero(const Cpu *cpu, const Instruction *row, Code subject)
{
    for (uint32_t which = 0; which < format_address_count(row->format); which++)
        if (code_base(subject, which) == 0)
            return cpu_has(cpu, FEATURE_EXECUTE_BASE_ZERO);
    return false;
}

static void guess_operands(Node *node, const Cpu *cpu, const Knowledge *guess)
{
    for (uint32_t which = 0; node_has_address(node, which); which++)
        node->operands[which] =
            knowledge_address(guess, address_parts(node->code, node->row->format, which)) &
            cpu->address_mask;
}

static void adopt_subject(Node *node, const Exploration *exploration, const Knowledge *guess)
{
    Cpu *cpu = exploration->cpu;
    Code subject = 0;
    int64_t real = region_guard_instruction(exploration->region, cpu, node->operands[0], &subject);
    const Instruction *row = cpu_decode(cpu, subject);

    if (real < 0 || !row || (row->flags & (FLAG_BRANCH | FLAG_LEAVES | FLAG_ANY)) ||
        (code_r1(node->code) && !second_byte_is_data(row)) ||
        subject_uses_register_zero(cpu, row, subject) ||
        patched_bytes(exploration, (uint32_t)real, subject))
        return;
    node->execute = node->code;
    node->code = subject;
    node->row = row;
    node->target = node->operands[0];
    node->subject_real = (uint32_t)real;
    guess_operands(node, cpu, guess);
}

static uint8_t open_bets(const Region *region, uint32_t notes)
{
    uint32_t bets = ~(notes / NOTE_LOST);

    for (uint32_t bet = 0; bet <= BET_BASE; bet++)
        if (region->losses[bet] >= MOST_LOSSES && bet != BET_RANGE)
            bets &= ~(1U << bet);
    return (uint8_t)bets;
}

void node_describe(Node *node, const Exploration *exploration, const Knowledge *guess)
{
    const Cpu *cpu = exploration->cpu;
    uint32_t notes = exploration->profile->notes[node->real];

    node->length = cpu_instruction_length(cpu, node->code);
    node->end = (node->address + node->length) & cpu->address_mask;
    node->is_awkward = notes & NOTE_AWKWARD;
    node->bets = open_bets(exploration->region, notes);
    node->patched = patched_bytes(exploration, node->real, node->code);
    node->row = cpu_decode(cpu, node->code);
    if (node->patched && !can_read_patches(node)) {
        node->kind = (uint8_t)adopt_variant(node, exploration);
        node->row = node->kind == NODE_VARIANT ? cpu_decode(cpu, node->code) : NULL;
    }
    guess_operands(node, cpu, guess);
    if (node->row == &ibm_instructions[ID_EX] && !node->is_awkward && !node->patched)
        adopt_subject(node, exploration, guess);
}
