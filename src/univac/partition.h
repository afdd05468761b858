/*
 * What the system transition unit decides (section 1.2.5): which units make up each application,
 * and where storage lies. A machine is one application. It sees the other in the system status.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/error.h"
#include "univac/system.h"

enum {
    APPLICATION_COUNT = 2,
    MODULE_SELECT_STEP = 0200000,
};

typedef enum Placement {
    PLACEMENT_ZERO,  /* from address 0 */
    PLACEMENT_LOWER, /* up to the middle of the address space */
    PLACEMENT_UPPER, /* from there */
    PLACEMENT_BOTH,  /* half on each side */
} Placement;

/* A bit for each unit. */
typedef struct Application {
    uint32_t cpus;
    uint32_t ious;
} Application;

/* Zero gives each member its default. */
typedef struct UnivacPlan {
    uint32_t cpu_count;
    uint32_t iou_count;
    Application applications[APPLICATION_COUNT]; /* if any has units, the counts are not used */
    uint32_t application;                        /* the one to build */
    Placement placement;
    bool has_module_select;
    UnivacOptions options; /* whatever is not decided here */
} UnivacPlan;

/* Completes the options, or says why the machine cannot be built. */
bool univac_partition(const UnivacPlan *plan, UnivacOptions *options, Error *error);

bool univac_check_storage(uint64_t words, Error *error);
