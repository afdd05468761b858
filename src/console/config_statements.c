/* The statements that set up the system. */
#include <stdlib.h>
#include <string.h>

#include "console/config.h"
#include "console/numbers.h"
#include "console/univac/univac_target.h"
#include "ibm/system.h"

enum {
    MEGABYTE = 1 << 20,
    LARGEST_S370_STORAGE = 64 * MEGABYTE, /* with extended real addressing, which we lack */
    CLOCK_RANGE_YEARS = 142,
};

/* What Hercules gives for the parts that a file leaves out. */
#define DEFAULT_CPU_ID UINT64_C(0xFD00000105860000)

static bool take_architecture(const Statement *statement)
{
    const char *name = statement->words[1];

    if (word_is_among(name, "enable disable query")) {
        config_warn(statement->config, statement->place, "%s %s has no meaning here",
                    statement->words[0], name);
        return true;
    }
    if (statement->overrides->machine.family)
        return true;
    if (word_is_among(name, "S/370 370"))
        name = "s370";
    else if (word_is_among(name, "S/360 360"))
        name = "s360";
    else if (word_is_among(name, "1100 1100/80"))
        name = "u1100";
    return machine_type_named(name, &statement->config->machine, statement->error) ||
           error_set(statement->error, "'%s' is not S/370, S/360, S360-1964, NSSC2 or U1100", name);
}

static bool take_storage(const Statement *statement)
{
    uint64_t size;

    if (!parse_size(statement->words[1], MEGABYTE, &size, statement->error))
        return false;
    if (statement->overrides->storage_size)
        return true;
    if (size > ADDRESS_SPACE && size <= LARGEST_S370_STORAGE) {
        config_warn(statement->config, statement->place, "storage above 16M is left out");
        size = ADDRESS_SPACE;
    }
    return config_check_storage(size, &statement->config->storage_size, statement->error);
}

bool config_check_storage(uint64_t bytes, uint32_t *size, Error *error)
{
    if (bytes < SMALLEST_STORAGE || bytes > ADDRESS_SPACE || bytes % BLOCK_SIZE)
        return error_set(error, "storage must be from 8K to 16M, in steps of 2K");
    *size = (uint32_t)bytes;
    return true;
}

static bool take_cpu_count(const Statement *statement)
{
    uint64_t count;

    if (!parse_number(statement->words[1], 10, UINT8_MAX, &count, statement->error))
        return false;
    if (statement->overrides->cpu_count || word_is_among(statement->words[0], "MAXCPU"))
        return true;
    statement->config->cpu_count = (uint32_t)MAX(1, MIN(count, MOST_CPUS));
    if (count != statement->config->cpu_count)
        config_warn(statement->config, statement->place, "%s %s: a machine has 1 to %d processors",
                    statement->words[0], statement->words[1], MOST_CPUS);
    return true;
}

static bool take_id_field(const Statement *statement, uint64_t mask, unsigned shift)
{
    uint64_t *id = &statement->config->cpu_id;
    uint64_t value;

    if (!parse_number(statement->words[1], 16, mask, &value, statement->error))
        return false;
    *id = ((*id ? *id : DEFAULT_CPU_ID) & ~(mask << shift)) | value << shift;
    return true;
}

static bool take_version(const Statement *statement)
{
    return take_id_field(statement, 0xFF, 56);
}

static bool take_serial(const Statement *statement)
{
    return take_id_field(statement, 0xFFFFFF, 32);
}

static bool take_model_number(const Statement *statement)
{
    return take_id_field(statement, 0xFFFF, 16);
}

static bool parse_signed(const char *text, uint64_t most, int64_t *value, Error *error)
{
    uint64_t magnitude;

    if (!parse_number(text + (*text == '+' || *text == '-'), 10, most, &magnitude, error))
        return false;
    *value = *text == '-' ? -(int64_t)magnitude : (int64_t)magnitude;
    return true;
}

static bool take_year_offset(const Statement *statement)
{
    return parse_signed(statement->words[statement->count - 1], CLOCK_RANGE_YEARS,
                        &statement->config->offset_years, statement->error);
}

static bool take_epoch(const Statement *statement)
{
    uint64_t year;

    if (!parse_number(statement->words[1], 10, 2100, &year, statement->error) || year < 1800)
        return error_set(statement->error, "'%s' is not a year, such as 1900 or 1960",
                         statement->words[1]);
    statement->config->epoch_years = (int64_t)year - 1900;
    return statement->count == 2 || take_year_offset(statement);
}

static bool take_time_zone(const Statement *statement)
{
    int64_t zone;

    if (!parse_signed(statement->words[1], 2359, &zone, statement->error) || llabs(zone) % 100 > 59)
        return error_set(statement->error, "'%s' is not hours and minutes, such as -0500",
                         statement->words[1]);
    statement->config->zone_seconds = zone / 100 * 3600 + zone % 100 * 60;
    return true;
}

static bool take_code_page(const Statement *statement)
{
    statement->config->has_code_page = true;
    return codepage_by_name(&statement->config->code_page, statement->words[1], statement->error);
}

static bool take_console_port(const Statement *statement)
{
    Config *config = statement->config;
    const char *colon = strrchr(statement->words[1], ':');
    uint64_t port;

    if (!parse_number(colon ? colon + 1 : statement->words[1], 10, UINT16_MAX, &port,
                      statement->error))
        return false;
    free(config->console_port);
    free(config->console_port_place);
    config->console_port = memory_copy_string(statement->words[1]);
    config->console_port_place = memory_copy_string(statement->place);
    return true;
}

static bool take_guest_commands(const Statement *statement)
{
    return guest_commands_parse(&statement->config->guest_commands, statement->words + 1,
                                statement->count - 1, statement->error);
}

static bool take_symbol(const Statement *statement)
{
    symbols_define(&statement->config->symbols, statement->words[1],
                   statement->count > 2 ? statement->words[2] : "");
    return true;
}

static const StatementRule statements[] = {
    {"ARCHMODE ARCHLVL", 3, take_architecture},
    {"MAINSIZE", 2, take_storage},
    {"NUMCPU MAXCPU", 1, take_cpu_count},
    {"CPUVERID", 2, take_version},
    {"CPUSERIAL", 1, take_serial},
    {"CPUMODEL", 1, take_model_number},
    {"SYSEPOCH", 2, take_epoch},
    {"YROFFSET", 1, take_year_offset},
    {"TZOFFSET", 1, take_time_zone},
    {"CODEPAGE", 1, take_code_page},
    {"CNSLPORT", 1, take_console_port},
    {"DIAG8CMD", 2, take_guest_commands},
    {"DEFSYM", 2, take_symbol},
    {0},
};

static const StatementRule *rule_in(const StatementRule *rules, const char *keyword)
{
    while (rules->keywords && !word_is_among(keyword, rules->keywords))
        rules++;
    return rules->keywords ? rules : NULL;
}

bool config_needs_machine(const char *keyword)
{
    return rule_in(univac_statements, keyword) != NULL;
}

bool config_take_statement(const Statement *statement, bool *known)
{
    const char *keyword = statement->words[0];
    bool is_univac = statement->config->machine.family == FAMILY_UNIVAC;
    const StatementRule *rule = is_univac ? rule_in(univac_statements, keyword) : NULL;

    if (!rule && (!is_univac || word_is_among(keyword, "ARCHMODE ARCHLVL CNSLPORT DEFSYM")))
        rule = rule_in(statements, keyword);
    *known = rule != NULL;
    if (!rule)
        return true;
    if (statement->count == 1)
        return error_set(statement->error, "%s needs a value", keyword);
    if (statement->count - 1 > rule->most_operands)
        return error_set(statement->error, "%s: unexpected '%s'", keyword,
                         statement->words[rule->most_operands + 1]);
    return rule->take(statement) || error_prefix(statement->error, "%s: ", keyword);
}
