/*
 * FERRITE_FUZZ_TARGET names the target, and FERRITE_FUZZ_FOLDER a folder that seeds.py has filled.
 * FERRITE_FUZZ_SHOW lets through what the subcommands print.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "fuzz.h"

static const struct {
    const char *name;
    FuzzTarget *run;
} targets[] = {
    {"tape", fuzz_tape},
    {"disk", fuzz_disk},
    {"deck", fuzz_deck},
    {"object", fuzz_object},
    {"ibm-source", fuzz_ibm_source},
    {"univac-source", fuzz_univac_source},
    {"console", fuzz_console},
    {"history", fuzz_history},
    {"display", fuzz_display},
    {"code", fuzz_code},
    {"channel", fuzz_channel},
};

static FuzzTarget *chosen;

void fuzz_fail(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    dprintf(STDERR_FILENO, "ERROR: fuzz: ");
    vdprintf(STDERR_FILENO, format, arguments);
    dprintf(STDERR_FILENO, "\n");
    va_end(arguments);
    abort();
}

/* The descriptor of standard error stays, for the sanitizers' reports. */
static void silence_streams(bool shows_output)
{
    int nothing = open("/dev/null", O_RDWR);

    dup2(nothing, STDIN_FILENO);
    if (!shows_output) {
        dup2(nothing, STDOUT_FILENO);
        stderr = stdout;
    }
    close(nothing);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    const char *name = getenv("FERRITE_FUZZ_TARGET");
    const char *folder = getenv("FERRITE_FUZZ_FOLDER");

    (void)argc;
    (void)argv;
    for (size_t i = 0; name && i < COUNT_OF(targets); i++)
        if (strcmp(targets[i].name, name) == 0)
            chosen = targets[i].run;
    if (!chosen || !folder)
        fuzz_fail("no such target; start this by tests/fuzz/run.py");
    silence_streams(getenv("FERRITE_FUZZ_SHOW") != NULL);
    sandbox_create(folder);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    Input input = {bytes, size};

    if (size) {
        unsigned variant = (unsigned)take_number(&input, 1);

        sandbox_enter();
        chosen(variant, input);
        sandbox_leave();
    }
    return 0;
}
