#include "ibm/processors.h"

enum {
    USUAL_TURN = 1000,
    LONGEST_SEEDED_TURN_BITS = 10,
};

bool processors_create(Processors *processors, Cpu *seat, uint32_t count)
{
    processors->count = count;
    processors->at[0] = processors->seat = seat;
    if (count > 1 && !(processors->spares = memory_map((count - 1) * sizeof *seat)))
        return false;
    for (uint32_t address = 1; address < count; address++)
        processors->at[address] = &processors->spares[address - 1];
    for (uint32_t address = 0; address < count; address++) {
        processors->at[address]->address = (uint8_t)address;
        processors->at[address]->timers.event = &processors->timer_events[address];
    }
    return true;
}

void processors_destroy(Processors *processors)
{
    if (processors->spares)
        memory_unmap(processors->spares, (processors->count - 1) * sizeof(Cpu));
}

void processors_walk_state(Processors *processors, StateWalk *walk)
{
    STATE_AT_MOST(walk, processors, turn, processors->count - 1);
    STATE_FIELD(walk, processors, turn_left);
    STATE_FIELD(walk, processors, is_seeded);
    STATE_FIELD(walk, processors, dice);
    STATE_FIELD(walk, processors, held);
    FOR_EACH_CPU (cpu, processors) {
        state_enter(walk, "cpu %u", cpu->address);
        cpu_walk_state(cpu, walk);
        state_leave(walk);
    }
}

void processors_seat(Processors *processors, uint32_t address)
{
    Cpu *seat = processors->seat;
    Cpu *spare = processors->at[address];

    if (spare == seat)
        return;
    cpu_exchange(seat, spare);
    processors->at[seat->address] = seat;
    processors->at[spare->address] = spare;
}

/* Steele, Lea and Flood's SplitMix64, for which seeds that are close together are as good as any.
 */
static uint64_t roll(uint64_t *dice)
{
    uint64_t bits = *dice += UINT64_C(0x9E3779B97F4A7C15);

    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return bits ^ bits >> 31;
}

/* Some races need turns of one instruction and some need long ones, so every scale is as likely. */
static uint32_t seeded_turn(uint64_t *dice)
{
    uint64_t bits = roll(dice);
    uint32_t scale = (uint32_t)(bits >> 32) % (LONGEST_SEEDED_TURN_BITS + 1);

    return 1 + ((uint32_t)bits & ((1U << scale) - 1));
}

void processors_give_turn(Processors *processors, uint32_t address)
{
    processors->turn = address;
    processors->turn_left = processors->is_seeded ? seeded_turn(&processors->dice) : USUAL_TURN;
}
