/* The options that say how a machine is equipped: its model, features, processors and speed. */
#pragma once

#include "cli/options.h"
#include "console/config.h"
#include "ibm/presets.h"
#include "ibm/system.h"

typedef struct Equipment {
    const Preset *preset;
    uint32_t with;
    uint32_t without;
    bool is_seeded;
    uint64_t seed;
    uint64_t speed; /* instructions a second, or zero */
    bool has_model_speed;
} Equipment;

OptionTaker option_preset;    /* const Preset * */
OptionTaker option_features;  /* uint32_t */
OptionTaker option_cpu_count; /* uint32_t */
OptionTaker option_seed;      /* Equipment */
OptionTaker option_speed;     /* Equipment */

#define EQUIPMENT_OPTIONS(equipment, config)                                                      \
    {"model",       0,                                                                            \
     "MODEL",       "360/30, 40, 50 or 65; 370/145, 155 or 165",                                  \
     option_preset, &(equipment)->preset},                                                        \
        {"without",       0,                                                                      \
         "FEATURES",      "leave out decimal,floating-point,protection,timer,...",                \
         option_features, &(equipment)->without},                                                 \
        {"with",          0,                                                                      \
         "FEATURES",      "add features that the model lacks",                                    \
         option_features, &(equipment)->with},                                                    \
        {"cpus",                                                                                  \
         0,                                                                                       \
         "N",                                                                                     \
         "the number of processors, as NUMCPU gives it",                                          \
         option_cpu_count,                                                                        \
         &(config)->cpu_count},                                                                   \
        {"seed", 0, "N", "vary the turns of the processors, repeatably", option_seed, equipment}, \
    {                                                                                             \
        "speed", 0, "RATE", "for example 30K or 1.5M instructions a second, or model",            \
            option_speed, equipment                                                               \
    }

/* Follows the options: a model chooses the machine and its storage, unless they were given. */
bool equipment_choose_machine(Equipment *equipment, Config *config, Error *error);

/* Once the machine is known. Refuses what it cannot have. */
bool equipment_make_setup(const Equipment *equipment, const Config *config, IbmSetup *setup,
                          Error *error);
