/* Registers, addresses and partial words, in IR. Compare univac/access.h. */
#include "univac/ops/operands.h"

#include "univac/system.h"
#include "univac/translator/unit.h"

enum {
    WORD_SCALE = 3,
    LINK_INDEXING = 077 << 16, /* the x, h and i of an indirect word */
};

static int64_t offset_of(const SiteUnit *unit, const void *field)
{
    return (const char *)field - (const char *)unit->cpu->system;
}

static IrValue register_home(const SiteUnit *unit, uint32_t number)
{
    return ir_memory(offset_of(unit, &unit->cpu->grs[number]), ir_u32(0), 0, sizeof(Word));
}

static const IrValue *held_register(const SiteUnit *unit, uint32_t number)
{
    uint32_t in_set = number - (uint32_t)(unit->cpu->x - unit->cpu->grs);

    return in_set > 0 && in_set < HELD_REGISTERS ? &unit->registers[in_set] : NULL;
}

IrValue univac_get(const SiteUnit *unit, uint32_t number)
{
    const IrValue *held = held_register(unit, number);

    return held ? *held : ir_copy_of(unit->ir, register_home(unit, number));
}

void univac_put(SiteUnit *unit, uint32_t number, IrValue value)
{
    const IrValue *held = held_register(unit, number);

    if (held)
        ir_set(unit->ir, *held, ir_wide(value));
    else
        ir_store(unit->ir, IR_STORE, register_home(unit, number), ir_wide(value));
}

static IrValue ones_reduced(Ir *ir, IrValue sum, uint32_t width)
{
    IrValue ones = sum.size == 8 ? ir_u64(word_ones(width)) : ir_u32((uint32_t)word_ones(width));
    IrValue carried = ir_binary(ir, IR_SUBTRACT, sum, ones);

    return ir_choose(ir, (IrTest){IR_LESS, carried, ir_u32(0)}, sum, carried);
}

IrValue univac_ones_sum(Ir *ir, IrValue a, IrValue b, uint32_t width)
{
    return ones_reduced(ir, ir_binary(ir, IR_ADD, a, b), width);
}

IrValue univac_stepped(Ir *ir, IrValue index, uint32_t width)
{
    IrValue increment = ir_with(ir, IR_SHIFT_RIGHT, index, width);

    if (width == ABSOLUTE_BITS)
        increment = ir_masked(
            ir, ir_with(ir, IR_SHIFT_RIGHT_SIGNED, ir_at_top(ir, index), 64 - WORD_BITS + width),
            width);

    IrValue sum = ir_binary(ir, IR_ADD, ir_masked(ir, index, width), increment);
    IrValue plain = ir_binary(ir, IR_ADD, index, increment);

    return ir_choose(ir, (IrTest){IR_BELOW, sum, ir_u64(word_ones(width))}, plain,
                     ir_with(ir, IR_SUBTRACT, plain, word_ones(width)));
}

static uint32_t width_of(const SiteUnit *unit)
{
    return unit->is_absolute ? ABSOLUTE_BITS : HALF_BITS;
}

static uint32_t index_number(const SiteUnit *unit)
{
    return (uint32_t)(unit->cpu->x - unit->cpu->grs) + field_x(unit->code);
}

/* An instruction that has never run may do anything. */
static uint32_t seen_by(const SiteUnit *unit)
{
    uint32_t seen = unit->node->site.seen;

    return seen ? seen : SEEN_BANKS | SEEN_WRAP;
}

static Sum indexed(SiteUnit *unit)
{
    Ir *ir = unit->ir;

    if (!field_x(unit->code))
        return (Sum){unit->u_field, 0, false};

    IrValue modifier =
        ir_masked(ir, ir_narrow(ir, univac_get(unit, index_number(unit))), width_of(unit));

    if (seen_by(unit) & SEEN_WRAP)
        return (Sum){univac_ones_sum(ir, modifier, unit->u_field, width_of(unit)), 0, false};
    if (ir_is_constant(unit->u_field))
        return (Sum){modifier, (uint32_t)unit->u_field.number, true};
    return (Sum){ir_binary(ir, IR_ADD, modifier, unit->u_field), 0, true};
}

static IrValue exactly(SiteUnit *unit, Sum sum)
{
    IrValue u = ir_with(unit->ir, IR_ADD, sum.value, sum.constant);

    if (sum.may_wrap)
        univac_rare_if(unit,
                       (IrTest){IR_ABOVE_OR_EQUAL, u, ir_u32((uint32_t)word_ones(width_of(unit)))});
    return u;
}

/* The stretches that `count` words at U may begin in, and how many there are. */
static uint32_t choose_stretches(const SiteUnit *unit, Sum sum, Reference reference, uint32_t count,
                                 Stretch chosen[BDR_COUNT])
{
    const Stretch *all = unit->is_absolute ? &unit->cpu->absolute_stretch : unit->cpu->stretches;
    uint32_t found = 0;

    for (uint32_t rank = 0; rank < (unit->is_absolute ? 1 : BDR_COUNT); rank++) {
        Stretch stretch = all[rank];
        bool is_likely = ir_is_constant(sum.value)
                             ? sum.value.number - stretch.first < stretch.count
                             : seen_by(unit) >> rank & 1;

        if (is_likely && stretch_count(&stretch, reference) >= count) {
            stretch.count -= count - 1;
            chosen[found++] = stretch;
        }
    }
    return found;
}

static IrValue distance_into(Ir *ir, Sum sum, Stretch stretch)
{
    return ir_with(ir, IR_ADD, sum.value, sum.constant - stretch.first);
}

static IrTest is_beyond(IrValue distance, Stretch stretch)
{
    return (IrTest){IR_ABOVE_OR_EQUAL, distance, ir_u32(stretch.count)};
}

/* The absolute address of the first of `count` words. */
static Sum relocate(SiteUnit *unit, Sum sum, Reference reference, uint32_t count)
{
    Ir *ir = unit->ir;
    Stretch stretches[BDR_COUNT] = {0};
    uint32_t chosen = choose_stretches(unit, sum, reference, count, stretches);

    if (chosen <= 1) {
        IrValue distance = chosen ? distance_into(ir, sum, stretches[0]) : ir_u32(0);

        univac_rare_if(unit, is_beyond(distance, stretches[0]));
        return (Sum){distance, stretches[0].first + stretches[0].offset, false};
    }

    IrValue absolute = ir_temporary(ir, 4);
    IrLabel found = ir_new_label(ir);

    for (uint32_t i = 0; i < chosen; i++) {
        IrTest misses = is_beyond(distance_into(ir, sum, stretches[i]), stretches[i]);

        ir_set(ir, absolute, ir_with(ir, IR_ADD, sum.value, sum.constant + stretches[i].offset));
        if (i + 1 < chosen)
            ir_branch(ir, ir_not(misses), found);
        else
            univac_rare_if(unit, misses);
    }
    ir_place(ir, found);
    return (Sum){absolute, 0, false};
}

IrValue univac_word_at(const SiteUnit *unit, Sum absolute)
{
    int64_t offset = offset_of(unit, unit->cpu->storage->words) + 8 * (int64_t)absolute.constant;

    return ir_memory(offset, absolute.value, WORD_SCALE, sizeof(Word));
}

/* Only one indirect word is followed here, and only if it is a plain address. */
static Sum follow_link(SiteUnit *unit, Sum sum)
{
    Ir *ir = unit->ir;
    IrValue link = ir_copy_of(ir, univac_word_at(unit, relocate(unit, sum, REFERENCE_READ, 1)));

    link = ir_narrow(ir, link);
    univac_rare_if(unit, (IrTest){IR_SHARE_A_BIT, link, ir_u32(LINK_INDEXING)});
    unit->ticks += INDIRECT_NANOSECONDS / NANOSECONDS_PER_UNIVAC_TICK;
    return (Sum){ir_masked(ir, link, 16), 0, false};
}

static Sum form_address(SiteUnit *unit)
{
    unit->is_absolute = field_i(unit->code) && (unit->cpu->d & D_ABSOLUTE);
    return field_i(unit->code) && !unit->is_absolute ? follow_link(unit, indexed(unit))
                                                     : indexed(unit);
}

IrValue univac_remote_word(SiteUnit *unit)
{
    return univac_word_at(unit, relocate(unit, form_address(unit), REFERENCE_FETCH, 1));
}

/* Aa is read before a direct step, and after the step that belongs to an indirect address. */
static void emit_step(SiteUnit *unit)
{
    bool steps = field_h(unit->code) && field_x(unit->code);
    bool is_indirect = field_i(unit->code) && !unit->is_absolute;

    unit->old = univac_get(unit, unit->a);
    if (!steps)
        return;
    unit->unstepped = ir_copy_of(unit->ir, univac_get(unit, index_number(unit)));
    unit->has_stepped = true;
    if (unit->a == index_number(unit) && !is_indirect)
        unit->old = unit->unstepped;
    univac_put(unit, index_number(unit),
               univac_stepped(unit->ir, univac_get(unit, index_number(unit)), width_of(unit)));
}

void univac_take_u(SiteUnit *unit)
{
    unit->value = exactly(unit, form_address(unit));
    emit_step(unit);
}

static Spot register_spot(SiteUnit *unit, uint32_t number, Reference reference)
{
    bool is_barred = reference == REFERENCE_WRITE && is_executive_register(number) &&
                     (unit->cpu->d & D_GUARD_MODE);

    if (is_barred || number == GRS_R0 || number == GRS_SIZE)
        univac_rare_if(unit, (IrTest){.condition = IR_ALWAYS});
    return (Spot){.is_register = true, .number = number % GRS_SIZE};
}

void univac_take_spots(SiteUnit *unit, Reference reference, uint32_t count)
{
    Sum sum = form_address(unit);

    unit->value = ir_with(unit->ir, IR_ADD, sum.value, sum.constant);
    if (ir_is_constant(sum.value) && sum.value.number < GRS_SIZE) {
        for (uint32_t i = 0; i < count; i++)
            unit->spots[i] = register_spot(unit, (uint32_t)sum.value.number + i, reference);
    } else {
        Sum absolute = relocate(unit, sum, reference, count);
        int64_t watches = offset_of(unit, unit->cpu->storage->watches) + absolute.constant;

        if (reference == REFERENCE_WRITE)
            univac_rare_if(unit, (IrTest){IR_NOT_EQUAL,
                                          ir_memory(watches, absolute.value, 0, (uint8_t)count),
                                          ir_u32(0)});
        for (uint32_t i = 0; i < count; i++)
            unit->spots[i].memory = ir_beside(univac_word_at(unit, absolute), 8 * (int64_t)i, 8);
        unit->spots[0].is_register = unit->spots[1].is_register = false;
    }
    emit_step(unit);
}

static IrValue extract(Ir *ir, IrValue word, Part part)
{
    if (part.width == WORD_BITS)
        return word;
    if (part.is_signed) {
        word = ir_with(ir, IR_SHIFT_LEFT, word, 64U - part.shift - part.width);
        word = ir_with(ir, IR_SHIFT_RIGHT_SIGNED, word, (uint32_t)WORD_BITS - part.width);
        return ir_with(ir, IR_SHIFT_RIGHT, word, 64 - WORD_BITS);
    }
    word = ir_with(ir, IR_SHIFT_RIGHT, word, part.shift);
    return part.shift + part.width == WORD_BITS ? word : ir_masked(ir, word, part.width);
}

IrValue univac_read_spot(SiteUnit *unit, Spot spot, Part part)
{
    if (spot.is_register)
        return univac_get(unit, spot.number);
    return extract(unit->ir, ir_copy_of(unit->ir, spot.memory), part);
}

void univac_write_spot(SiteUnit *unit, Spot spot, Part part, IrValue value)
{
    Ir *ir = unit->ir;

    if (spot.is_register) {
        univac_put(unit, spot.number, value);
        return;
    }
    if (part.width < WORD_BITS) {
        IrValue field = ir_with(ir, IR_SHIFT_LEFT, ir_masked(ir, value, part.width), part.shift);
        Word others = ~(word_ones(part.width) << part.shift);

        if (part.shift + part.width == WORD_BITS)
            others &= WORD_MASK;
        value = ir_binary(ir, IR_OR, ir_with(ir, IR_AND, spot.memory, others), field);
    }
    ir_store(ir, IR_STORE, spot.memory, ir_wide(value));
}

/* An instruction that stores is not done in line with an immediate j. */
void univac_take_operand(SiteUnit *unit, Reference reference)
{
    Ir *ir = unit->ir;

    unit->part = unit->cpu->parts[field_j(unit->code)];
    if (has_long_immediate(unit->code)) {
        IrValue extension = ir_u32(word_h2(unit->code) - field_u(unit->code));

        unit->old = univac_get(unit, unit->a);
        unit->value = univac_ones_sum(ir, unit->u_field, extension, HALF_BITS);
    } else if (field_j(unit->code) >= J_IMMEDIATE) {
        univac_take_u(unit);
    } else {
        univac_take_spots(unit, reference, 1);
        if (unit->spots[0].is_register)
            unit->part = WHOLE_WORD;
        unit->value = univac_read_spot(unit, unit->spots[0], unit->part);
        return;
    }
    unit->value = ir_wide(unit->value);
    if (unit->part.is_signed || unit->is_absolute)
        unit->value = extract(ir, unit->value, unit->part);
}
