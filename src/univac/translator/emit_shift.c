/* Shifts. Compare univac/ops/shift.h. A computed count above 36 is a rare case. */
#include "univac/ops/shift.h"
#include "univac/translator/emitters.h"

typedef struct Pair {
    IrValue high;
    IrValue low;
} Pair;

typedef enum Direction {
    LEFTWARD,
    RIGHTWARD,
} Direction;

/* What comes in at the end. */
typedef enum Filling {
    FILL_ZEROS,
    FILL_SIGNS,
    FILL_AROUND,
} Filling;

/* A word of `word` moved by up to 36 places, with bits of `neighbour` following it in. */
static IrValue funnel(Ir *ir, Direction direction, IrValue word, IrValue neighbour, IrValue count)
{
    IrValue rest = ir_binary(ir, IR_SUBTRACT, ir_u32(WORD_BITS), count);
    bool is_left = direction == LEFTWARD;
    IrValue kept = ir_binary(ir, is_left ? IR_SHIFT_LEFT : IR_SHIFT_RIGHT, word, count);

    if (ir_is_same(neighbour, ir_u64(0)))
        return is_left ? ir_masked(ir, kept, WORD_BITS) : kept;

    IrValue entering = ir_binary(ir, is_left ? IR_SHIFT_RIGHT : IR_SHIFT_LEFT, neighbour, rest);

    return ir_masked(ir, ir_binary(ir, IR_OR, kept, entering), WORD_BITS);
}

static IrValue filler(Ir *ir, Filling filling, IrValue high, IrValue leaving)
{
    if (filling == FILL_AROUND)
        return leaving;
    return filling == FILL_SIGNS ? ir_signs(ir, high) : ir_u64(0);
}

/* Takes up to 36 places from the count, which becomes nothing once it is used up. */
static IrValue take_places(SiteUnit *unit, IrValue *count)
{
    IrValue places = *count;

    if (!ir_is_constant(places))
        univac_rare_if(unit, (IrTest){IR_ABOVE, places, ir_u32(WORD_BITS)});
    else
        places = ir_u32((uint32_t)MIN(places.number, WORD_BITS));
    *count = ir_u32(ir_is_constant(places) ? (uint32_t)(count->number - places.number) : 0);
    return places;
}

static IrValue count_of(SiteUnit *unit)
{
    return ir_with(unit->ir, IR_AND, unit->value, SHIFT_COUNT_MASK);
}

static bool is_left_over(IrValue count)
{
    return !ir_is_same(count, ir_u32(0));
}

static void shift(SiteUnit *unit, Direction direction, Filling filling)
{
    Ir *ir = unit->ir;
    IrValue word = unit->old;

    for (IrValue count = count_of(unit); is_left_over(count);)
        word =
            funnel(ir, direction, word, filler(ir, filling, word, word), take_places(unit, &count));
    univac_put(unit, unit->a, word);
}

static void shift_pair(SiteUnit *unit, Direction direction, Filling filling)
{
    Ir *ir = unit->ir;
    Pair pair = {unit->old, univac_get(unit, unit->a + 1)};

    for (IrValue count = count_of(unit); is_left_over(count);) {
        IrValue places = take_places(unit, &count);
        IrValue outer =
            filler(ir, filling, pair.high, direction == LEFTWARD ? pair.high : pair.low);
        IrValue high =
            funnel(ir, direction, pair.high, direction == LEFTWARD ? pair.low : outer, places);

        pair.low =
            funnel(ir, direction, pair.low, direction == LEFTWARD ? outer : pair.high, places);
        pair.high = high;
    }
    univac_put_pair(unit, pair.high, pair.low);
}

ACTION(rotate_right)
{
    shift(unit, RIGHTWARD, FILL_AROUND);
}

ACTION(rotate_left)
{
    shift(unit, LEFTWARD, FILL_AROUND);
}

ACTION(shift_right)
{
    shift(unit, RIGHTWARD, FILL_ZEROS);
}

ACTION(shift_left)
{
    shift(unit, LEFTWARD, FILL_ZEROS);
}

ACTION(shift_signed)
{
    shift(unit, RIGHTWARD, FILL_SIGNS);
}

ACTION(double_rotate_right)
{
    shift_pair(unit, RIGHTWARD, FILL_AROUND);
}

ACTION(double_rotate_left)
{
    shift_pair(unit, LEFTWARD, FILL_AROUND);
}

ACTION(double_shift_right)
{
    shift_pair(unit, RIGHTWARD, FILL_ZEROS);
}

ACTION(double_shift_left)
{
    shift_pair(unit, LEFTWARD, FILL_ZEROS);
}

ACTION(double_shift_signed)
{
    shift_pair(unit, RIGHTWARD, FILL_SIGNS);
}

static IrTest rotate_and_test_sign(SiteUnit *unit)
{
    Ir *ir = unit->ir;
    IrTest was_negative = ir_is_negative(ir, unit->old);

    univac_put(unit, unit->a, funnel(ir, LEFTWARD, unit->old, unit->old, ir_u32(1)));
    return was_negative;
}

CONDITION(jump_negative_shift)
{
    return rotate_and_test_sign(unit);
}

CONDITION(jump_positive_shift)
{
    return ir_not(rotate_and_test_sign(unit));
}
