/* A front panel's lamps and switches. Reading them changes nothing, even in the middle of a run. */
#pragma once

#include <jansson.h>

#include "console/target.h"

/* A row of lamps. Bit 0 of a value is the rightmost. */
typedef enum Row {
    ROW_LIGHTS,
    ROW_STATUS, /* the PSW, or the designators */
    ROW_ADDRESS,
    ROW_INSTRUCTION,
    ROW_REGISTERS, /* the first of them */
    ROW_COUNT = ROW_REGISTERS + 32,
} Row;

/* The bits of ROW_LIGHTS. */
typedef enum Light {
    LIGHT_SYSTEM = 1 << 0,
    LIGHT_MANUAL = 1 << 1,
    LIGHT_WAIT = 1 << 2,
    LIGHT_TEST = 1 << 3,
    LIGHT_LOAD = 1 << 4,
    LIGHT_CHECK = 1 << 5,
    LIGHT_ALTERNATE_PREFIX = 1 << 6,
} Light;

typedef struct Sample {
    uint64_t rows[ROW_COUNT];
} Sample;

typedef struct PanelOps {
    const char *(*machine_name)(const Target *target);
    void (*sample)(const Target *target, Sample *sample);
    /* The positions of the switches that the machine knows of. */
    json_t *(*switches)(const Target *target);
} PanelOps;

extern const PanelOps ibm_panel;
extern const PanelOps univac_panel;

const PanelOps *panel_of(const Target *target);

enum {
    SAMPLE_COUNT = 32
};

/* A lamp's glow is the share of the latest samples in which its bit was on. */
typedef struct Lamps {
    int timer; /* it runs only while the machine does, and somebody is looking */
    bool is_sampling;
    unsigned unseen; /* samples since they last looked */
    size_t next;
    const Target *target;
    Sample samples[SAMPLE_COUNT];
} Lamps;

bool lamps_open(Lamps *lamps, Error *error);
void lamps_close(Lamps *lamps);
void lamps_connect(Lamps *lamps, const Target *target);

/* The switches, and each row but the registers, of which it has the one with that number. */
json_t *lamps_describe(Lamps *lamps, uint64_t number);
