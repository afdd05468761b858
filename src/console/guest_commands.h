/* Console commands that a guest gives, by DIAGNOSE 8. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "core/error.h"

typedef struct GuestCommands {
    bool are_allowed;
    bool are_echoed;
} GuestCommands;

struct Session;

/* Reads the operands of DIAG8CMD. */
bool guest_commands_parse(GuestCommands *setting, const char *const *words, size_t count,
                          Error *error);
void guest_commands_set(struct Session *session, GuestCommands setting);
