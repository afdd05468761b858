/* Registers, addresses and the checks on accesses to storage, in translated code. */
#include "ibm/translator/unit.h"

/* Up to this length, looking for watches takes fewer instructions than a call. */
enum {
    LONGEST_INLINE_WATCH_CHECK = 64
};

static int32_t home_of(const Cpu *cpu, const void *field)
{
    return (int32_t)((const uint8_t *)field - (const uint8_t *)cpu);
}

Globals globals_declare(Ir *ir, Cpu *cpu)
{
    Globals globals;

    for (size_t r = 0; r < COUNT_OF(globals.gr); r++)
        globals.gr[r] = ir_global(ir, home_of(cpu, &cpu->gr[r]), 4, IR_ANYWHERE);
    for (size_t r = 0; r < COUNT_OF(globals.fpr); r++)
        globals.fpr[r] = ir_global(ir, home_of(cpu, &cpu->fpr[r]), 8, IR_ANYWHERE);
    for (size_t i = 0; i < COUNT_OF(globals.cc_operands); i++)
        globals.cc_operands[i] = ir_global(ir, home_of(cpu, &cpu->cc_operands[i]), 8, IR_AT_HOME);
    globals.cc = ir_global(ir, home_of(cpu, &cpu->psw.cc), 4, IR_AT_HOME);
    globals.budget = ir_global(ir, home_of(cpu, &cpu->machine->clock.budget), 8, IR_COUNTER);
    return globals;
}

static void detach(Unit *unit, IrValue *operand, IrValue global)
{
    if (ir_is_same(*operand, global))
        *operand = ir_copy_of(unit->ir, *operand);
}

void unit_set(Unit *unit, IrValue global, IrValue value)
{
    if (ir_is_same(global, value))
        return;
    detach(unit, &unit->cc.a, global);
    detach(unit, &unit->cc.b, global);
    ir_set(unit->ir, global, value);
}

/* The code then refers to the register, so that the result needs no second place. */
void unit_set_with_cc(Unit *unit, IrValue global, IrValue value, Cc cc)
{
    bool can_share = !ir_is_constant(value) && global.size == value.size;

    unit->cc = cc;
    unit_set(unit, global, value);
    if (can_share && ir_is_same(cc.a, value))
        unit->cc.a = global;
    if (can_share && ir_is_same(cc.b, value))
        unit->cc.b = global;
}

void unit_insert(Unit *unit, uint32_t r, IrValue bits, uint32_t replaced)
{
    IrValue kept = ir_binary(unit->ir, IR_AND, unit_gr(unit, r), ir_u32(~replaced));

    unit_set(unit, unit_gr(unit, r), ir_binary(unit->ir, IR_OR, kept, bits));
}

IrValue unit_pair(Unit *unit, uint32_t even)
{
    IrValue high = ir_binary(unit->ir, IR_SHIFT_LEFT, ir_wide(unit_gr(unit, even)), ir_u32(32));

    return ir_binary(unit->ir, IR_OR, high, unit_gr(unit, even + 1));
}

void unit_set_pair(Unit *unit, uint32_t even, IrValue value)
{
    unit_set(unit, unit_gr(unit, even + 1), ir_narrow(unit->ir, value));
    unit_set(unit, unit_gr(unit, even), ir_binary(unit->ir, IR_SHIFT_RIGHT, value, ir_u32(32)));
}

static IrValue address_part(Unit *unit, uint32_t r)
{
    const Knowledge *knowledge = &unit->node->knowledge;

    if (r == 0)
        return ir_u32(0);
    if (!(knowledge->known >> r & 1))
        return unit_gr(unit, r);
    unit->region->assumed |= knowledge->basis[r];
    return ir_u32(knowledge->address[r]);
}

IrValue unit_address_of(Unit *unit, AddressParts parts)
{
    IrValue sum = ir_sum(unit->ir, address_part(unit, parts.base), address_part(unit, parts.index),
                         parts.displacement);

    return ir_binary(unit->ir, IR_AND, sum, ir_u32(unit->cpu->address_mask));
}

/* What is known of a register goes no further than the model's addresses do. */
IrValue unit_address_sum(Unit *unit)
{
    AddressParts parts = address_parts(unit->node->code, FORMAT_RX, 0);

    if (unit->cpu->address_mask == ADDRESS_MASK)
        return unit_address_of(unit, parts);

    IrValue sum = ir_sum(unit->ir, parts.base ? unit_gr(unit, parts.base) : ir_u32(0),
                         parts.index ? unit_gr(unit, parts.index) : ir_u32(0), parts.displacement);

    return ir_binary(unit->ir, IR_AND, sum, ir_u32(ADDRESS_MASK));
}

IrValue unit_address(Unit *unit, uint32_t which)
{
    return unit_address_of(unit, address_parts(unit->node->code, unit->node->row->format, which));
}

static IrValue storage_at(const Unit *unit, IrValue real)
{
    return unit_memory(unit, unit->cpu->storage->bytes, real, 1);
}

/* A constant address can be checked once, on entry to the region. */
static bool reach_in_advance(Unit *unit, UnitField field, Access access, IrValue *memory)
{
    Storage *storage = unit->cpu->storage;
    uint32_t length = ir_is_constant(field.length) ? (uint32_t)field.length.number : LONGEST_FIELD;
    const uint8_t *bytes =
        region_guard_field(unit->region, unit->cpu, (uint32_t)field.address.number, length, access);

    if (!bytes)
        return false;

    uint32_t real = (uint32_t)(bytes - storage->bytes);

    *memory = storage_at(unit, ir_u32(real));
    if (access == ACCESS_FETCH)
        return true;

    /* A length that varies seldom reaches as far as the next instruction. */
    uint32_t clear = 0;

    while (clear < length && !storage->watches[real + clear])
        clear++;
    if (clear < length && ir_is_constant(field.length))
        unit_decline(unit);
    else if (clear < length)
        unit_slow_if(unit, (IrTest){IR_ABOVE, field.length, ir_u32(clear)});
    regions_claim(unit->regions, unit->region, real, clear, true);
    return true;
}

static void check_watches(Unit *unit, IrValue real, IrValue length)
{
    Storage *storage = unit->cpu->storage;
    IrValue first = unit_memory(unit, storage->watches, real, 1);

    if (!ir_is_constant(length) || length.number > LONGEST_INLINE_WATCH_CHECK) {
        IrValue owner = ir_pointer(unit_memory(unit, storage, ir_u32(0), 1));
        IrValue kinds =
            ir_call(unit->ir, IR_CALL, 4, IR_CALL_OF(storage_watches, owner, real, length));

        unit_slow_if(unit, (IrTest){IR_NOT_EQUAL, kinds, ir_u32(0)});
        return;
    }

    uint32_t count = (uint32_t)length.number;
    uint32_t size = largest_piece(count, 8);

    for (uint32_t at = 0; at < count; at += size)
        unit_slow_if(
            unit, (IrTest){IR_NOT_EQUAL, ir_beside(first, MIN(at, count - size), size), ir_u32(0)});
}

static IrTest exceeds(const Unit *unit, IrValue end, IrValue page, Reach reach)
{
    return (IrTest){IR_ABOVE, end, unit_memory(unit, unit->cpu->limits->of[reach], page, 4)};
}

IrValue unit_reach(Unit *unit, UnitField field, Access access)
{
    Ir *ir = unit->ir;
    IrValue real = field.address;
    IrValue memory;

    if (ir_is_constant(field.address) && reach_in_advance(unit, field, access, &memory))
        return memory;

    IrValue page = ir_binary(ir, IR_SHIFT_RIGHT, field.address, ir_u32(BLOCK_SHIFT));
    IrValue end = ir_binary(ir, IR_ADD, field.address, field.length);

    if (unit_has_mode(unit, MODE_RELOCATED))
        real = ir_binary(ir, IR_ADD, real, unit_memory(unit, unit->cpu->space->offset, page, 4));
    if (access == ACCESS_FETCH) {
        unit_slow_if(unit, exceeds(unit, end, page, REACH_FETCH));
    } else {
        Detour beside_code =
            unit_begin_detour(unit, exceeds(unit, end, page, REACH_STORE_UNWATCHED));

        unit_slow_if(unit, exceeds(unit, end, page, REACH_STORE));
        check_watches(unit, real, field.length);
        unit_end_detour(unit, beside_code);
    }
    return storage_at(unit, real);
}

void unit_check_alignment(Unit *unit, IrValue address, uint32_t size)
{
    if (size > 1 && !cpu_has(unit->cpu, FEATURE_UNALIGNED_OPERANDS))
        unit_slow_if(unit, (IrTest){IR_SHARE_A_BIT, address, ir_u32(size - 1)});
}

IrValue unit_reach_aligned(Unit *unit, IrValue address, uint32_t size, Access access)
{
    unit_check_alignment(unit, address, size);
    return ir_beside(unit_reach(unit, (UnitField){address, ir_u32(size)}, access), 0, size);
}

/* Odd sizes go in the same pieces both ways, so that the host can forward a store to a load. */
IrValue unit_load(Unit *unit, IrValue memory, uint32_t size)
{
    uint32_t piece = largest_piece(size, 8);
    IrValue left = ir_unary(unit->ir, IR_LOAD_BIG_ENDIAN, ir_beside(memory, 0, piece));

    if (piece == size)
        return left;
    left = ir_binary(unit->ir, IR_SHIFT_LEFT, size > 4 ? ir_wide(left) : left,
                     ir_u32(8 * (size - piece)));
    return ir_binary(unit->ir, IR_OR, left,
                     unit_load(unit, ir_beside(memory, piece, 1), size - piece));
}

void unit_store(Unit *unit, IrValue memory, uint32_t size, IrValue value)
{
    for (uint32_t at = 0, piece; at < size; at += piece) {
        piece = largest_piece(size - at, 8);
        ir_store(unit->ir, IR_STORE_BIG_ENDIAN, ir_beside(memory, at, piece),
                 ir_binary(unit->ir, IR_SHIFT_RIGHT, size > 4 ? ir_wide(value) : value,
                           ir_u32(8 * (size - at - piece))));
    }
}

IrValue unit_call_kernel(Unit *unit, Kernel *kernel, IrValue first, IrValue second,
                         const UnitField fields[2])
{
    return ir_call(unit->ir, IR_CALL, 4,
                   IR_CALL_OF(kernel, ir_pointer(first), ir_pointer(second), fields[0].length,
                              fields[1].length, ir_u32(unit_kernel_options(unit))));
}
