/*
 * The cables of the direct-control and multisystem features. The manual leaves them to the
 * installation. Here a processor's direct-out lines go to the next processor's direct-in lines, and
 * its signal-out lines to all the others. Files can stand for other equipment.
 */
#pragma once

#include "core/buffer.h"
#include "core/state.h"
#include "media/output_file.h"

/* The signal-out lines, as bits of the I2 field. The last six are external signals 2 to 7. */
enum {
    SIGNAL_MAIN_LOAD = 0x80,
    SIGNAL_ALTERNATE_LOAD = 0x40,
    SIGNAL_MALFUNCTION = 0x20, /* the machine-check out-line is tied to this one */
    SIGNALS_EXTERNAL = 0x3F,
};

enum {
    LONGEST_DIRECT_INPUT = 16 << 20
};

typedef struct DirectControl {
    Buffer input; /* if there is any, the direct-in lines show it a byte at a time */
    uint32_t input_taken;
    OutputFile output;
} DirectControl;

struct Cpu;

void direct_write(struct Cpu *cpu, uint8_t byte);
uint8_t direct_read(struct Cpu *cpu);
void direct_send_signals(struct Cpu *cpu, uint8_t signals);

void direct_walk_state(DirectControl *direct, StateWalk *walk);
void direct_free(DirectControl *direct);
