/* The optional features by name, and the machines that IBM sold with a choice of them. */
#pragma once

#include "ibm/model.h"

typedef struct NamedFeature {
    const char *names;
    uint32_t features;
} NamedFeature;

typedef struct Preset {
    const char *name;    /* as --model takes it */
    const char *machine; /* the Model that it is one of */
    uint16_t number;     /* with its digits in hexadecimal */
    uint32_t storage_size;
    uint32_t added_features;
    uint32_t removed_features;
    uint32_t speed; /* instructions a second, as a round figure */
} Preset;

/* Each ends with a row that has no name. */
extern const NamedFeature ibm_optional_features[];
extern const Preset ibm_presets[];

/* The features that a machine of this model can have. */
uint32_t ibm_possible_features(const Model *model);
