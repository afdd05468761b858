#include "cli/equipment.h"

#include <stdlib.h>
#include <string.h>

#include "console/numbers.h"

#define HIGHEST_SPEED 1e12

/* "S/360-30", "360/30" and "30" are the same. */
static const char *model_number_in(const char *text, const Preset *preset)
{
    const char *rest = text + strspn(text, "Ss/");

    if (strncmp(rest, preset->name, 3) != 0 || !rest[3] || !strchr("/-", rest[3]))
        return text;
    return rest + 4;
}

bool option_preset(void *target, const char *value, Error *error)
{
    Buffer names = {0};

    for (const Preset *preset = ibm_presets; preset->name; preset++) {
        if (strcmp(model_number_in(value, preset), strchr(preset->name, '/') + 1) == 0) {
            *(const Preset **)target = preset;
            buffer_free(&names);
            return true;
        }
        buffer_printf(&names, " %s", preset->name);
    }
    error_set(error, "'%s' is not one of%s", value, buffer_text(&names));
    buffer_free(&names);
    return false;
}

static bool add_feature(uint32_t *features, const char *name, Error *error)
{
    Buffer names = {0};

    for (const NamedFeature *row = ibm_optional_features; row->names; row++) {
        if (word_is_among(name, row->names)) {
            *features |= row->features;
            buffer_free(&names);
            return true;
        }
        buffer_printf(&names, " %.*s", (int)strcspn(row->names, " "), row->names);
    }
    error_set(error, "'%s' is not one of%s", name, buffer_text(&names));
    buffer_free(&names);
    return false;
}

bool option_features(void *target, const char *value, Error *error)
{
    char *list = memory_copy_string(value);
    bool valid = true;

    for (char *rest = list, *name; valid && (name = strsep(&rest, ","));)
        valid = add_feature(target, name + strspn(name, " "), error);
    free(list);
    return valid;
}

bool option_cpu_count(void *target, const char *value, Error *error)
{
    uint64_t count;

    if (!parse_number(value, 10, MOST_CPUS, &count, error) || count == 0)
        return error_set(error, "'%s' is not a number from 1 to %d", value, MOST_CPUS);
    *(uint32_t *)target = (uint32_t)count;
    return true;
}

bool option_seed(void *target, const char *value, Error *error)
{
    Equipment *equipment = target;

    equipment->is_seeded = true;
    return parse_number(value, 10, UINT64_MAX, &equipment->seed, error);
}

/* No machine was as slow as a small plain number, so that is in millions. Zero for no such unit. */
static double speed_unit(const char *unit, double number)
{
    if (!*unit)
        return number < 1000 ? 1e6 : 1;
    if (word_is_among(unit, "M MIPS"))
        return 1e6;
    return word_is_among(unit, "K KIPS") ? 1e3 : word_is_among(unit, "IPS");
}

bool option_speed(void *target, const char *value, Error *error)
{
    Equipment *equipment = target;
    char *unit;
    double rate = strtod(value, &unit);

    equipment->speed = 0;
    equipment->has_model_speed = word_is_among(value, "model");
    if (word_is_among(value, "model max"))
        return true;
    rate *= speed_unit(unit + strspn(unit, " "), rate);
    if (!(rate >= 1 && rate <= HIGHEST_SPEED))
        return error_set(error, "'%s' is not a rate, such as 30K, 1.5M, 20ips, model or max",
                         value);
    equipment->speed = (uint64_t)(rate + 0.5);
    return true;
}

static bool is_of_same_system(const Model *model, const Model *other)
{
    return model && !((model->features ^ other->features) & (FEATURE_S370 | FEATURE_NSSC));
}

bool equipment_choose_machine(Equipment *equipment, Config *config, Error *error)
{
    const Preset *preset = equipment->preset;

    if (!preset)
        return !equipment->has_model_speed || error_set(error, "--speed model needs --model");
    if (!config->machine.family)
        config->machine = (MachineType){FAMILY_IBM, ibm_model_named(preset->machine)};
    if (!is_of_same_system(config->machine.model, ibm_model_named(preset->machine)))
        return error_set(error, "--model %s is for --machine %s", preset->name, preset->machine);
    if (!config->storage_size)
        config->storage_size = preset->storage_size;
    if (equipment->has_model_speed)
        equipment->speed = preset->speed;
    return true;
}

static bool check_additions(uint32_t with, const Model *model, Error *error)
{
    for (const NamedFeature *row = ibm_optional_features; row->names; row++) {
        if ((with & row->features) != row->features)
            continue;
        if (!(row->features & ibm_possible_features(model)))
            return error_set(error, "--with: the %s cannot have %.*s", model->name,
                             (int)strcspn(row->names, " "), row->names);
        with &= ~row->features;
    }
    return true;
}

bool equipment_make_setup(const Equipment *equipment, const Config *config, IbmSetup *setup,
                          Error *error)
{
    const Model *model = machine_type_or_default(config->machine).model;
    Preset preset = equipment->preset ? *equipment->preset : (Preset){0};

    if (!model || (model->features & FEATURE_NSSC)) {
        *setup = (IbmSetup){.cpu_count = config->cpu_count};
        return !(equipment->with || equipment->without || equipment->is_seeded) ||
               error_set(error, "--with, --without and --seed are for System/360 and System/370");
    }
    *setup = (IbmSetup){
        .cpu_count = config->cpu_count,
        .added_features = (preset.added_features | equipment->with) & ibm_possible_features(model),
        .removed_features = (preset.removed_features & ~equipment->with) | equipment->without,
        .model_number = preset.number,
        .is_seeded = equipment->is_seeded,
        .seed = equipment->seed,
    };
    return check_additions(equipment->with, model, error);
}
