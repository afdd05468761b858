/* The supervisor's part of the machine's state. */
#include <stdlib.h>

#include "hosted/supervisor.h"

enum {
    LONGEST_REPORT = 1 << 24
};

static void walk_writer(Supervisor *supervisor, Writer *writer, StateWalk *walk)
{
    /* What is buffered is no state, so it must be gone before the machine is put back. */
    if (!state_is_hashing(walk) && writer->pending.length)
        writer_flush(supervisor, writer);
    STATE_FIELD(walk, writer, line_is_open);
    STATE_FIELD(walk, writer, has_lost_data);
    output_file_walk_state(&writer->file, walk);
}

static bool is_sound(const Supervisor *supervisor, const OpenFile *file)
{
    const Storage *storage = &supervisor->system->storage;
    uint32_t least = records_are(file->format, RECFM_VARIABLE) ? DESCRIPTOR_LENGTH + 1 : 1;

    return file->format.lrecl >= least && storage_contains(storage, file->dcb, DCB_LENGTH) &&
           storage_contains(storage, file->buffer, file->buffer ? file->format.lrecl : 0) &&
           (file->writer || !file->buffer_is_lent);
}

/* A new file gets its definition, and its writer if it is output. */
static bool walk_identity(Supervisor *supervisor, OpenFile *file, StateWalk *walk)
{
    bool is_output = file->writer;
    Buffer name = {0};
    Error error;

    buffer_printf(&name, "%s", file->definition ? file->definition->name : "");
    state_buffer(walk, "name", &name, DDNAME_LENGTH);
    state_flags(walk, "is_output", &is_output, sizeof is_output);
    if (state_is_loading(walk)) {
        file->definition =
            data_definition_named(supervisor->options.definitions, buffer_text(&name));
        file->reader.definition = file->definition;
        if (!file->definition)
            error_set(&error, "the program has a file open; give --dd %s=FILE", buffer_text(&name));
        else if (is_output)
            file->writer = writer_find(supervisor, file->definition, false, &error);
        if (!file->definition || (is_output && !file->writer))
            state_refuse(walk, &error);
    }
    buffer_free(&name);
    return file->definition && is_output == (file->writer != NULL);
}

static void walk_file(Supervisor *supervisor, OpenFile *file, StateWalk *walk)
{
    if (!walk_identity(supervisor, file, walk))
        return;
    STATE_FIELD(walk, file, dcb);
    STATE_FIELD(walk, file, format.recfm);
    STATE_AT_MOST(walk, file, format.lrecl, LONGEST_RECORD);
    STATE_FIELD(walk, file, macrf);
    STATE_FIELD(walk, file, buffer);
    STATE_FIELD(walk, file, buffer_is_lent);
    STATE_FIELD(walk, file, link_at_open);
    STATE_FIELD(walk, file, last_link);
    state_require(walk, is_sound(supervisor, file), "format");
    if (file->writer)
        walk_writer(supervisor, file->writer, walk);
    else
        reader_walk_state(&file->reader, walk);
}

/* Unlike closing them, this does nothing that the program or the user could see. */
static void discard_files(Supervisor *supervisor, OpenFile *files)
{
    for (OpenFile *file; (file = files);) {
        files = file->next;
        if (file->writer) {
            file->writer->line_is_open &= file->writer->users > 1;
            writer_close(supervisor, file->writer);
        }
        reader_close(&file->reader);
        free(file);
    }
}

/* The old files go last, so that an output file that both states have is never closed. */
static void walk_files(Supervisor *supervisor, StateWalk *walk)
{
    OpenFile *old = state_is_loading(walk) ? supervisor->files : NULL;
    OpenFile **link = &supervisor->files;
    uint32_t count = 0;

    for (const OpenFile *file = supervisor->files; file; file = file->next)
        count++;
    state_number(walk, "file_count", &count, sizeof count, MOST_OPEN_FILES);
    if (old)
        supervisor->files = NULL;
    for (uint32_t i = 0; i < count; i++, link = &(*link)->next) {
        if (!*link)
            *link = memory_allocate(1, sizeof **link);
        state_enter(walk, "file %u", i);
        walk_file(supervisor, *link, walk);
        state_leave(walk);
    }
    discard_files(supervisor, old);
}

void supervisor_walk_state(Supervisor *supervisor, StateWalk *walk)
{
    state_enter(walk, "supervisor");
    heap_walk_state(&supervisor->heap, walk);
    STATE_AT_MOST(walk, supervisor, interrupted, ADDRESS_MASK);
    STATE_AT_MOST(walk, supervisor, caller, ADDRESS_MASK);
    STATE_EVENT(walk, supervisor, alarm);
    STATE_AT_MOST(walk, supervisor, pica, ADDRESS_MASK);
    STATE_FIELD(walk, supervisor, in_spie_exit);
    STATE_FIELD(walk, supervisor, dump_count);
    STATE_ARRAY(walk, supervisor, tolerated, ADDRESS_SPACE);
    STATE_FIELD(walk, supervisor, lines_read);
    STATE_FIELD(walk, supervisor, has_ended);
    STATE_AT_MOST(walk, supervisor, outcome, OUTCOME_BAD_FILE);
    if (!state_is_hashing(walk))
        STATE_BUFFER(walk, supervisor, report, LONGEST_REPORT);
    walk_writer(supervisor, supervisor->printer, walk);
    walk_files(supervisor, walk);
    supervisor->options.host.walk_state(supervisor->options.host.context, walk);
    state_leave(walk);
    if (state_is_loading(walk))
        history_resume(&supervisor->history, supervisor->system, heap_top(&supervisor->heap));
}
