/*
 * The processors of one machine, which share its storage and take turns.
 *
 * Only one Cpu ever executes, the *seat*, so there is one TLB and one cache of translated code. A
 * processor that has the turn exchanges its state with the one that is in the seat. The others are
 * whole Cpu structures too, and anything but executing can be done to them where they are.
 */
#pragma once

#include "ibm/cpu.h"

enum {
    MOST_CPUS = 8
};

typedef struct Processors {
    uint32_t turn;      /* the address of the processor that runs next */
    uint32_t turn_left; /* in ticks; they count only while another processor could run */
    bool is_seeded;
    uint64_t dice;
    uint8_t held; /* a bit for each one that was stopped along with the whole machine */

    /* Not state. */
    uint32_t count;
    bool is_contested;
    uint32_t selected;         /* the operator's choice, which is in the seat between runs */
    uint32_t selected_at_stop; /* and what it was when the machine was last held */
    Cpu *at[MOST_CPUS + 1];    /* by address, and then NULL */
    Cpu *seat;
    Cpu *spares;
    Event timer_events[MOST_CPUS];
} Processors;

/* Finds room for `count` processors, the first of them in `seat`. False if the host has none. */
bool processors_create(Processors *processors, Cpu *seat, uint32_t count);
void processors_destroy(Processors *processors);
void processors_walk_state(Processors *processors, StateWalk *walk);

void processors_seat(Processors *processors, uint32_t address);
void processors_give_turn(Processors *processors, uint32_t address);

/* Every processor in order of address. The seat must not change meanwhile. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `cpu` is being declared. */
#define FOR_EACH_CPU(cpu, processors) \
    for (Cpu *const *cpu##_place = (processors)->at, *cpu; (cpu = *cpu##_place); cpu##_place++)
/* NOLINTEND(bugprone-macro-parentheses) */
