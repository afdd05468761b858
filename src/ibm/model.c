#include "ibm/model.h"

#include <strings.h>

#include "core/memory.h"
#include "ibm/wiring.h"

enum {
    UNIVERSAL = FEATURE_STANDARD | FEATURE_CHANNELS | FEATURE_DECIMAL | FEATURE_FLOAT |
                FEATURE_LONG_FLOAT | FEATURE_PROTECTION | FEATURE_INTERVAL_TIMER |
                FEATURE_DIRECT_CONTROL,
    S360 = FEATURE_ASCII_MODE | FEATURE_MULTISYSTEM,
    AS_SHIPPED =
        UNIVERSAL | FEATURE_TEST_AND_SET | FEATURE_FETCH_PROTECTION | FEATURE_REVISED_FLOAT,
    S370 = AS_SHIPPED | FEATURE_S370 | FEATURE_EXTENDED_FLOAT | FEATURE_TRANSLATION |
           FEATURE_UNALIGNED_OPERANDS | FEATURE_MULTIPROCESSING | FEATURE_EXTENDED_FACILITY |
           FEATURE_DECIMAL_SHIFT,
    NSSC2 = FEATURE_STANDARD | FEATURE_TEST_AND_SET | FEATURE_FLOAT | FEATURE_REVISED_FLOAT |
            FEATURE_NSSC | FEATURE_ASCII_MODE | FEATURE_PREFETCH | FEATURE_EXECUTE_BASE_ZERO,
};

#define MAINFRAME ADDRESS_MASK, ADDRESS_MASK, &mainframe_wiring

const Model ibm_models[] = {
    {"s370", S370, MAINFRAME},
    {"s360", AS_SHIPPED | S360, MAINFRAME},
    {"s360-1964", UNIVERSAL | S360 | FEATURE_OPEN_ZERO_KEY | FEATURE_SIGNALS_FROM_ONE, MAINFRAME},
    {"nssc2", NSSC2, 0xFFFFF, 0xFFFF, &nssc_wiring},
};

const size_t ibm_model_count = COUNT_OF(ibm_models);

const Model *ibm_model_named(const char *name)
{
    for (size_t i = 0; i < ibm_model_count; i++)
        if (strcasecmp(ibm_models[i].name, name) == 0)
            return &ibm_models[i];
    return NULL;
}
