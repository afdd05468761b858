/* From a row of the instruction table to its emitter, with the operand that the row asks for. */
#include "ibm/interpreter.h"
#include "ibm/kernels/hfp.h"
#include "ibm/translator/emitters.h"
#include "nssc/emitters.h"

/* Each is called through the type that the operand column gives it. */
typedef void (*AnyEmitter)(void);

#define emit_call NULL

static const AnyEmitter emitters[INSTRUCTION_COUNT] = {
#define X(name, opcode, format, feature, flags, operand, handler, translation) \
    (AnyEmitter) emit_##translation,
#include "ibm/instructions.def"
#undef X
};

static IrValue fetch(Unit *unit, uint32_t size)
{
    IrValue memory = unit_reach_aligned(unit, unit_address(unit, 0), size, ACCESS_FETCH);
    const Fact *fact = unit_recall(unit, memory, size);

    if (unit->node->row == &ibm_instructions[ID_D])
        return unit_load_literal(unit, memory, size);
    if (size != 2)
        return unit_load(unit, memory, size);
    if (!fact || !fact->value.kind)
        return ir_unary(unit->ir, IR_LOAD_BIG_ENDIAN_SIGNED, memory);
    return ir_with(unit->ir, IR_SHIFT_RIGHT_SIGNED,
                   ir_with(unit->ir, IR_SHIFT_LEFT, fact->value, 16), 16);
}

static IrValue fetch_two_words(Unit *unit)
{
    IrValue address = unit_address(unit, 0);

    unit_check_alignment(unit, address, 4);
    return unit_load(unit, unit_reach(unit, (UnitField){address, ir_u32(8)}, ACCESS_FETCH), 8);
}

static IrValue word_operand(Unit *unit, const Instruction *row, Code code)
{
    switch (row->operand) {
    case OPERAND_REGISTER:
        return unit_gr(unit, code_r2(code));
    case OPERAND_BYTE:
        return fetch(unit, 1);
    case OPERAND_HALFWORD:
        return fetch(unit, 2);
    case OPERAND_FULLWORD:
        return fetch(unit, 4);
    case OPERAND_DOUBLEWORD: /* a decimal number, which its emitter may already have */
        return unit_address(unit, 0);
    case OPERAND_PAIR:
        return format_is_rr(row->format) ? unit_pair(unit, code_r2(code)) : fetch_two_words(unit);
    case OPERAND_CONSTANT:
        return ir_u32(code_constant(code));
    case OPERAND_SUM:
        return unit_address_sum(unit);
    default:
        return format_is_rr(row->format) && !code_r2(code) ? (IrValue){0} : unit_address(unit, 0);
    }
}

static IrValue float_operand(Unit *unit, const Instruction *row, Code code, uint64_t precision)
{
    if (format_is_rr(row->format))
        return unit_float(unit, code_r2(code), precision);
    return fetch(unit, precision == HFP_LONG ? 8 : 4);
}

static UnitField field_operand(Unit *unit, Format format, uint32_t which)
{
    IrValue length = unit->byte;

    if (format != FORMAT_SS)
        length = which ? ir_binary(unit->ir, IR_AND, length, ir_u32(15))
                       : ir_binary(unit->ir, IR_SHIFT_RIGHT, length, ir_u32(4));
    length = ir_binary(unit->ir, IR_ADD, length, ir_u32(1));
    return (UnitField){unit_address(unit, which), length};
}

void unit_emit(Unit *unit)
{
    const Instruction *row = unit->node->row;
    Code code = unit->node->code;
    AnyEmitter emitter = emitters[instruction_id(row)];
    uint64_t precision = row->flags & FLAG_SHORT ? HFP_SHORT : HFP_LONG;

    if (!emitter || !registers_are_valid(row->flags, row->format, code)) {
        unit_decline(unit);
    } else if (row->operand == OPERAND_FIELDS) {
        ((CodeEmitter *)emitter)(unit, code);
    } else if (row->operand == OPERAND_IMMEDIATE) {
        ((ImmediateEmitter *)emitter)(unit, unit_address(unit, 0), unit->byte);
    } else if (row->operand == OPERAND_FLOAT) {
        ((FloatEmitter *)emitter)(unit, code_r1(code), float_operand(unit, row, code, precision),
                                  precision);
    } else if (row->operand == OPERAND_TWO_FIELDS) {
        UnitField first = field_operand(unit, row->format, 0);

        ((FieldEmitter *)emitter)(unit, (UnitField[]){first, field_operand(unit, row->format, 1)});
    } else {
        ((WordEmitter *)emitter)(unit, code_r1(code), word_operand(unit, row, code));
    }
}
