#include "cli/assembler_options.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "asm/module.h"
#include "media/codepage.h"
#include "media/file.h"
#include "univac/word.h"

bool option_address(void *target, const char *value, Error *error)
{
    bool quoted = strncasecmp(value, "X'", 2) == 0;
    const char *digits = value + (quoted ? 2 : 0);
    char *end;
    unsigned long address = strtoul(digits, &end, 16);

    if (!isxdigit((unsigned char)*digits) || strcmp(end, quoted ? "'" : "") != 0 ||
        address >= ADDRESS_SPACE)
        return error_set(error, "'%s' is not a hexadecimal address from 0 to FFFFFF", value);
    *(uint32_t *)target = (uint32_t)address;
    return true;
}

bool option_octal_address(void *target, const char *value, Error *error)
{
    char *end;
    unsigned long address = strtoul(value, &end, 8);

    if (!isdigit((unsigned char)*value) || *end || address > HALF_MASK)
        return error_set(error, "'%s' is not an octal address from 0 to 777777", value);
    *(uint32_t *)target = (uint32_t)address;
    return true;
}

bool option_codepage(void *target, const char *value, Error *error)
{
    return codepage_by_name(target, value, error);
}

time_t assembly_time(void)
{
    const char *fixed = getenv("SOURCE_DATE_EPOCH");

    return fixed && *fixed ? (time_t)strtoll(fixed, NULL, 10) : time(NULL);
}

void save_output(const char *path, const Buffer *contents, Diagnostics *diagnostics)
{
    Error error;

    if (strcmp(path, "-") == 0)
        fwrite(buffer_text(contents), 1, contents->length, stdout);
    else if (!file_write(path, buffer_text(contents), contents->length, &error))
        diagnostics_refuse(diagnostics, &error);
}

ExitStatus show_diagnostics(const Diagnostics *diagnostics)
{
    Buffer text = {0};

    diagnostics_format(diagnostics, &text);
    fputs(buffer_text(&text), stderr);
    buffer_free(&text);
    if (diagnostics->unusable_file)
        return STATUS_UNUSABLE;
    return diagnostics->errors ? STATUS_FAILED : STATUS_DONE;
}
