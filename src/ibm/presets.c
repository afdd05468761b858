#include "ibm/presets.h"

enum {
    KILOBYTE = 1024,
    MEGABYTE = 1024 * KILOBYTE,
    VIRTUAL_STORAGE = FEATURE_TRANSLATION | FEATURE_EXTENDED_FACILITY,
};

const NamedFeature ibm_optional_features[] = {
    {"decimal", FEATURE_DECIMAL | FEATURE_DECIMAL_SHIFT},
    {"floating-point float", FEATURE_FLOAT | FEATURE_LONG_FLOAT | FEATURE_EXTENDED_FLOAT},
    {"protection", FEATURE_PROTECTION | FEATURE_FETCH_PROTECTION},
    {"timer interval-timer", FEATURE_INTERVAL_TIMER},
    {"direct-control direct", FEATURE_DIRECT_CONTROL},
    {"fetch-protection", FEATURE_FETCH_PROTECTION},
    {"extended-precision", FEATURE_EXTENDED_FLOAT},
    {"translation dat", FEATURE_TRANSLATION},
    {"extended-facility", FEATURE_EXTENDED_FACILITY},
    {"multiprocessing multisystem", FEATURE_MULTIPROCESSING | FEATURE_MULTISYSTEM},
    {"channel-logout", FEATURE_CHANNEL_LOGOUT},
    {0},
};

const Preset ibm_presets[] = {
    {"360/30", "s360", 0x30, 64 * KILOBYTE, 0, FEATURE_FETCH_PROTECTION, 30000},
    {"360/40", "s360", 0x40, 256 * KILOBYTE, 0, FEATURE_FETCH_PROTECTION, 75000},
    {"360/50", "s360", 0x50, 512 * KILOBYTE, 0, FEATURE_FETCH_PROTECTION, 150000},
    {"360/65", "s360", 0x65, MEGABYTE, 0, 0, 600000},
    {"370/145", "s370", 0x145, MEGABYTE, FEATURE_CHANNEL_LOGOUT, FEATURE_EXTENDED_FACILITY, 300000},
    {"370/155", "s370", 0x155, 2 * MEGABYTE, FEATURE_CHANNEL_LOGOUT, VIRTUAL_STORAGE, 600000},
    {"370/165", "s370", 0x165, 3 * MEGABYTE, FEATURE_CHANNEL_LOGOUT, VIRTUAL_STORAGE, 2000000},
    {0},
};

uint32_t ibm_possible_features(const Model *model)
{
    return model->features | (model->features & FEATURE_S370 ? FEATURE_CHANNEL_LOGOUT : 0);
}
