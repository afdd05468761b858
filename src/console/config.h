/* A Hercules configuration file, read and checked whole before any device touches a file. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "console/guest_commands.h"
#include "console/machine_type.h"
#include "console/symbols.h"
#include "console/target.h"
#include "console/words.h"
#include "media/codepage.h"
#include "univac/partition.h"

enum {
    DEFAULT_MAINSIZE = 2 << 20 /* as in Hercules */
};

typedef struct DeviceStatement {
    char *place; /* "file:line" */
    uint16_t address;
    Words words; /* the type, then its arguments */
} DeviceStatement;

typedef struct Config {
    /* Set before config_read, each of these overrides the file. */
    MachineType machine;
    uint32_t storage_size;
    uint32_t cpu_count;

    const char *path; /* of the file, if there is one */
    UnivacPlan univac;
    uint64_t cpu_id; /* 0 if no statement sets a part of it */
    int64_t epoch_years;
    int64_t offset_years;
    int64_t zone_seconds;
    bool has_code_page;
    CodePage code_page;
    GuestCommands guest_commands;
    char *console_port;
    char *console_port_place;
    ARRAY(DeviceStatement) devices;
    Symbols symbols;
    Words warnings;
} Config;

bool config_read(Config *config, const char *path, Error *error);

/* Adds a device as a statement would. `words` is the type and the arguments, ending with NULL. */
void config_add_device(Config *config, const char *place, uint16_t address,
                       const char *const *words);

/* The same, unless the address has a device already. */
void config_offer_device(Config *config, uint16_t address, const char *const *words);
int64_t config_clock_offset_seconds(const Config *config);

/* Stores the size if a machine can have it. */
bool config_check_storage(uint64_t bytes, uint32_t *size, Error *error);

/* Gives the machine its code page, its listener and its devices. It may add warnings. */
bool config_equip(Config *config, Target *target, Error *error);
void config_free(Config *config);

/* config_statements.c: what reads a file calls the statements that set up the system. */
typedef struct Statement {
    Config *config;
    const Config *overrides;
    const char *place;
    const char *const *words; /* the keyword first */
    size_t count;
    Error *error;
} Statement;

/* A table of these ends with one that has no keywords. */
typedef struct StatementRule {
    const char *keywords;
    size_t most_operands;
    bool (*take)(const Statement *statement);
} StatementRule;

/* Whether the meaning of a keyword depends on the machine, which a later line may choose. */
bool config_needs_machine(const char *keyword);

/* Sets *known to whether the keyword has a meaning here. */
bool config_take_statement(const Statement *statement, bool *known);
void config_warn(Config *config, const char *place, const char *format, ...) PRINTF_LIKE(3, 4);
