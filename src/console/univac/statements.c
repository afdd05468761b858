/* The statements that set up an 1100/80. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "console/univac/univac_target.h"

enum {
    LARGEST_IN_MEGAWORDS = 16, /* a plain number up to this counts in units of 1M */
    LONGEST_RECOVERY_SECONDS = 15,
};

static UnivacPlan *plan_of(const Statement *statement)
{
    return &statement->config->univac;
}

static bool take_number(const Statement *statement, uint32_t least, uint32_t most, uint32_t *number)
{
    uint64_t value;

    if (!parse_number(statement->words[1], 10, most, &value, statement->error) || value < least)
        return error_set(statement->error, "'%s' is not a number from %u to %u",
                         statement->words[1], least, most);
    *number = (uint32_t)value;
    return true;
}

/* The place of `word` among `names`, or -1. */
static int choose(const char *word, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (names[i] && strcasecmp(word, names[i]) == 0)
            return (int)i;
    return -1;
}

static bool take_storage(const Statement *statement)
{
    uint64_t words;

    if (!parse_size(statement->words[1], 1, &words, statement->error))
        return false;
    if (statement->overrides->storage_size)
        return true;
    if (words <= LARGEST_IN_MEGAWORDS) {
        if (words << 20 > MOST_WORDS)
            config_warn(statement->config, statement->place, "storage above 4M words is left out");
        words = MIN(words << 20, MOST_WORDS);
    }
    statement->config->storage_size = (uint32_t)words;
    return univac_check_storage(words, statement->error);
}

static bool take_cpu_count(const Statement *statement)
{
    return take_number(statement, 1, MOST_UNIVAC_CPUS, &plan_of(statement)->cpu_count);
}

static bool take_iou_count(const Statement *statement)
{
    return take_number(statement, 1, MOST_IOUS, &plan_of(statement)->iou_count);
}

static bool take_serial(const Statement *statement)
{
    return take_number(statement, 0, 07777, &plan_of(statement)->options.serial_number);
}

static bool take_recovery(const Statement *statement)
{
    return take_number(statement, 0, LONGEST_RECOVERY_SECONDS,
                       &plan_of(statement)->options.recovery_seconds);
}

static bool take_own_application(const Statement *statement)
{
    return take_number(statement, 0, APPLICATION_COUNT - 1, &plan_of(statement)->application);
}

/* Such as "0,2" or "0-3". */
static bool parse_units(const char *list, uint32_t *units, Error *error)
{
    DeviceAddresses numbers = {0};
    bool valid = parse_device_addresses(list, &numbers, error);

    for (size_t i = 0; valid && i < numbers.count; i++) {
        valid = numbers.items[i] < MOST_IOUS;
        *units |= 1U << numbers.items[i] % MOST_IOUS;
    }
    free(numbers.items);
    return valid || error_set(error, "'%s' is not a list of units from 0 to 3", list);
}

static bool take_application(const Statement *statement)
{
    Application application = {0};
    uint32_t number = 0;

    if (!take_number(statement, 0, APPLICATION_COUNT - 1, &number))
        return false;
    for (size_t i = 2; i < statement->count; i++) {
        const char *word = statement->words[i];
        bool is_cpu = strncasecmp(word, "cpu=", 4) == 0;

        if (!is_cpu && strncasecmp(word, "iou=", 4) != 0)
            return error_set(statement->error, "'%s' is not cpu=LIST or iou=LIST", word);
        if (!parse_units(word + 4, is_cpu ? &application.cpus : &application.ious,
                         statement->error))
            return false;
    }
    plan_of(statement)->applications[number] = application;
    return true;
}

static bool take_placement(const Statement *statement)
{
    static const char *const names[] = {[PLACEMENT_ZERO] = "zero",
                                        [PLACEMENT_LOWER] = "lower",
                                        [PLACEMENT_UPPER] = "upper",
                                        [PLACEMENT_BOTH] = "both"};
    int placement = choose(statement->words[1], names, COUNT_OF(names));

    if (placement < 0)
        return error_set(statement->error, "'%s' is not zero, lower, upper or both",
                         statement->words[1]);
    plan_of(statement)->placement = (Placement)placement;
    return true;
}

static bool take_module_select(const Statement *statement)
{
    Word address;

    if (!parse_word(statement->words[1], ABSOLUTE_MASK, &address, statement->error))
        return false;
    plan_of(statement)->has_module_select = true;
    plan_of(statement)->options.module_select = (uint32_t)address;
    return address % MODULE_SELECT_STEP == 0 ||
           error_set(statement->error, "%s is not a multiple of 200000", statement->words[1]);
}

static bool take_module_features(const Statement *statement, ModuleOptions *module)
{
    static const char *const modes[] = {
        [INTERFACE_ISI] = "isi", [INTERFACE_QUARTER] = "quarter", [INTERFACE_HALF] = "half"};
    size_t interfaces = 0;

    for (size_t i = 3; i < statement->count; i++) {
        const char *word = statement->words[i];
        int mode = choose(word, modes, COUNT_OF(modes));

        if (module->kind == MODULE_BYTE && word_is_among(word, "expanded"))
            module->is_expanded = true;
        else if (module->kind == MODULE_WORD && word_is_among(word, "back-to-back"))
            module->is_back_to_back = true;
        else if (module->kind == MODULE_WORD && mode >= 0 && interfaces < ESI_INTERFACES)
            module->interfaces[interfaces++] = (InterfaceMode)mode;
        else
            return error_set(statement->error,
                             "unexpected '%s': a byte channel takes expanded, and a word channel "
                             "back-to-back and two of isi, quarter and half",
                             word);
    }
    return true;
}

/* A channel is named as its devices' addresses begin: by the IOU and the module. */
static bool take_channel(const Statement *statement)
{
    static const char *const kinds[] = {[MODULE_OFFLINE] = "offline",
                                        [MODULE_BYTE] = "byte",
                                        [MODULE_BLOCK] = "block",
                                        [MODULE_WORD] = "word"};
    int kind = statement->count > 2 ? choose(statement->words[2], kinds, COUNT_OF(kinds)) : -1;
    uint64_t number;

    if (!parse_number(statement->words[1], 8, MOST_IOUS * CHANNELS_PER_IOU - 1, &number,
                      statement->error))
        return error_set(statement->error,
                         "'%s' is not an IOU (0-3) and a channel (0-7), such as 01",
                         statement->words[1]);
    if (kind < 0)
        return error_set(statement->error, "after %s comes byte, block, word or offline",
                         statement->words[1]);

    ModuleOptions *module =
        &plan_of(statement)
             ->options.io.modules[number / CHANNELS_PER_IOU][number % CHANNELS_PER_IOU];

    *module = (ModuleOptions){.kind = (ModuleKind)kind};
    return take_module_features(statement, module);
}

static bool take_code(const Statement *statement)
{
    CodePage *page = &statement->config->code_page;
    const char *name = statement->words[1];

    statement->config->has_code_page = true;
    if (word_is_among(name, "ascii"))
        codepage_ascii(page);
    else if (word_is_among(name, "fieldata"))
        codepage_fieldata(page);
    else if (!codepage_by_name(page, word_is_among(name, "ebcdic") ? "default" : name,
                               statement->error))
        return error_set(statement->error,
                         "'%s' is not ascii, fieldata, ebcdic or a page such as 819/037", name);
    return true;
}

const StatementRule univac_statements[] = {
    {"MAINSIZE", 1, take_storage},        {"NUMCPU", 1, take_cpu_count},
    {"NUMIOU", 1, take_iou_count},        {"CPUSERIAL", 1, take_serial},
    {"CODEPAGE", 1, take_code},           {"CHANNEL", 5, take_channel},
    {"APPLICATION", 3, take_application}, {"RUNAPPLICATION", 1, take_own_application},
    {"PLACEMENT", 1, take_placement},     {"MSR", 1, take_module_select},
    {"AUTORECOVERY", 1, take_recovery},   {0},
};

/* One file may describe both applications, with the devices of each. */
static void leave_out_devices(Config *config, uint32_t ious)
{
    size_t kept = 0;

    for (size_t i = 0; i < config->devices.count; i++) {
        DeviceStatement *device = &config->devices.items[i];

        if (ious >> io_address_unit(device->address) & 1) {
            free(device->place);
            words_free(&device->words);
        } else {
            config->devices.items[kept++] = *device;
        }
    }
    config->devices.count = kept;
}

bool univac_configure(Config *config, UnivacOptions *options, Error *error)
{
    UnivacPlan *plan = &config->univac;

    plan->options.storage_size = config->storage_size;
    if (!univac_partition(plan, options, error))
        return config->path && error_prefix(error, "%s: ", config->path);
    leave_out_devices(config, plan->applications[!plan->application].ious);
    return true;
}
