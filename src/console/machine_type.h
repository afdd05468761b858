/* The machines that --machine and ARCHMODE choose among. */
#pragma once

#include <stdbool.h>

#include "core/error.h"
#include "ibm/model.h"

typedef enum Family {
    FAMILY_NONE, /* nothing has been chosen */
    FAMILY_IBM,  /* with the NSSC-II */
    FAMILY_UNIVAC,
} Family;

typedef struct MachineType {
    Family family;
    const Model *model; /* NULL outside FAMILY_IBM */
} MachineType;

#define MACHINE_NAMES "s370, s360, s360-1964, nssc2 or u1100"

/* The letter case does not matter. A failure leaves *type alone. */
bool machine_type_named(const char *name, MachineType *type, Error *error);

/* The System/370, unless something has been chosen. */
MachineType machine_type_or_default(MachineType type);
