#include "console/report.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdio.h>

#include "media/file.h"

static int append_json(const char *text, size_t size, void *buffer)
{
    buffer_append(buffer, text, size);
    return 0;
}

bool report_write(const char *path, const Target *target, const char *stop, uint64_t nanoseconds,
                  Error *error)
{
    Machine *machine = target->machine;
    double share = (double)machine->translated / (double)MAX(machine->executed, 1);
    double guest_seconds = (double)clock_time(&machine->clock) / NANOSECONDS_PER_SECOND;
    Buffer psw = {0};
    Buffer text = {0};
    char hash[17]; /* text, because JSON readers round numbers of this size */

    target->ops->format_status_word(target, &psw);
    snprintf(hash, sizeof hash, "%016" PRIX64, machine_state_hash(machine));

    json_t *report = json_pack("{s:s, s:I, s:f, s:f, s:s, s:f, s:s}",                   //
                               "stop", stop,                                            //
                               "instructions", (json_int_t)machine->instructions,       //
                               "seconds", (double)nanoseconds / NANOSECONDS_PER_SECOND, //
                               "guest_seconds", guest_seconds,                          //
                               "psw", buffer_text(&psw),                                //
                               "translated_share", share,                               //
                               "state_hash", hash);

    json_dump_callback(report, append_json, &text, JSON_INDENT(2) | JSON_REAL_PRECISION(9));
    buffer_append_byte(&text, '\n');

    bool written = file_write(path, text.bytes, text.length, error);

    json_decref(report);
    buffer_free(&psw);
    buffer_free(&text);
    return written;
}
