/*
 * The real-time clocks, dayclocks and quantum timers (sections 3.4.2.17, 7.3.5 and 8.2.2).
 *
 * They are counted up only when somebody looks, or when one is due to interrupt. The real-time
 * clocks stand still while no processor runs.
 */
#pragma once

#include <stdbool.h>

#include "univac/system.h"

void univac_init_clocks(UnivacSystem *system);
void univac_run_clocks(UnivacSystem *system, bool run);

/* Brings GRS 0100 up to date. After a change to that register, the second call must follow. */
void univac_count_real_time(UnivacCpu *cpu);
void univac_real_time_changed(UnivacCpu *cpu);

/* After a dayclock is selected, enabled, disabled or told to load itself. */
void univac_dayclocks_changed(UnivacSystem *system);

/* Around a processor's slice, which is cut short where its quantum ends. */
void univac_begin_quantum(UnivacCpu *cpu);
void univac_end_quantum(UnivacCpu *cpu);

/* In units of 100 ns. Reading it counts it up, as must be done before D29 changes. */
Word univac_quantum(UnivacCpu *cpu);
void univac_set_quantum(UnivacCpu *cpu, Word quantum);
