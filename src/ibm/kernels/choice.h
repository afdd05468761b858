/* The kernels that a host with wide vectors has its own forms of. */
#pragma once

#include "ibm/kernels/kernel.h"
#include "jit/host.h"

/*
 * Each does what the plain kernel of that name does. The table of `translate` is a whole one, and
 * `scan` may read STORAGE_SLACK bytes past its arguments.
 */
typedef struct KernelChoice {
    Kernel *move;
    Kernel *compare;
    Kernel *match;
    Kernel *translate;
    Kernel *scan;
    Kernel *edit;
} KernelChoice;

const KernelChoice *kernels_for(HostLevel level);

extern const KernelChoice vector_kernels;
