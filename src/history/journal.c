#include "history/journal.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "history/saved_media.h"
#include "media/file.h"

void journal_free(Journal *journal)
{
    journal_drop_from(journal, journal->first);
    free(journal->entries.items);
    if (journal->path)
        close(journal->descriptor);
    free(journal->path);
    *journal = (Journal){0};
}

void journal_add(Journal *journal, Entry entry)
{
    journal->bytes_held += sizeof entry + entry.data.capacity;
    ARRAY_PUSH(&journal->entries, entry);
}

static void free_entry(Journal *journal, Entry *entry)
{
    journal->bytes_held -= sizeof *entry + entry->data.capacity;
    buffer_free(&entry->data);
}

void journal_drop_from(Journal *journal, uint64_t number)
{
    while (journal_end(journal) > number)
        free_entry(journal, &journal->entries.items[--journal->entries.count]);
    if (journal->written > number) {
        journal->retracted += journal->written - number;
        journal->written = number;
    }
}

void journal_drop_before(Journal *journal, uint64_t number)
{
    size_t count = (journal->path ? MIN(number, journal->written) : number) - journal->first;

    for (size_t i = 0; i < count; i++)
        free_entry(journal, &journal->entries.items[i]);
    ARRAY_REMOVE(&journal->entries, 0, count);
    journal->first += count;
}

/* ---- Writing ---- */

static bool has_failed(const Journal *journal)
{
    return *journal->failure.message;
}

static void write_out(Journal *journal, const Buffer *records)
{
    if (!has_failed(journal) &&
        !file_write_all(journal->descriptor, records->bytes, records->length))
        file_error(journal->path, &journal->failure);
}

static void write_record(Journal *journal, RecordType type, const Buffer *contents)
{
    Buffer record = {0};

    archive_append(&record, ARCHIVE_JOURNAL, type, contents->bytes, contents->length);
    write_out(journal, &record);
    buffer_free(&record);
}

bool journal_create(Journal *journal, const char *path, const Buffer *start, Error *error)
{
    journal->descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (journal->descriptor < 0)
        return file_error(path, error);
    journal->path = memory_copy_string(path);
    journal->written = journal_end(journal);
    write_out(journal, start);
    *error = journal->failure;
    return !has_failed(journal);
}

/* The counts are differences from the entry before in the same record, modulo 2^64. */
static void put_entry(Buffer *wire, const Entry *entry, const Entry *last)
{
    wire_put_number(wire, (uint64_t)entry->kind << 1 | entry->follows_turn);
    wire_put_number(wire, entry->tick - last->tick);
    wire_put_number(wire, entry->instructions - last->instructions);
    wire_put_number(wire, entry->value);
    wire_put_bytes(wire, entry->data.bytes, entry->data.length);
}

void journal_flush(Journal *journal)
{
    const Entry origin = {0};
    const Entry *last = &origin;
    Buffer wire = {0};

    if (!journal->path)
        return;
    if (journal->retracted)
        put_entry(&wire, &(Entry){.kind = ENTRY_RETRACTION, .value = journal->retracted}, last);
    journal->retracted = 0;
    for (const Entry *entry; (entry = journal_entry(journal, journal->written)); last = entry) {
        put_entry(&wire, entry, last);
        journal->written++;
    }
    if (wire.length)
        write_record(journal, RECORD_ENTRIES, &wire);
    buffer_free(&wire);
}

void journal_save_media(Journal *journal, Media *media)
{
    for (size_t i = 0; journal->path && !has_failed(journal) && i < media->files.count; i++) {
        MediumFile *file = media->files.items[i];
        Buffer records = {0};

        if (file->is_journalled)
            continue;
        file->is_journalled = true;
        if (saved_media_append(&records, ARCHIVE_JOURNAL, file, &journal->failure))
            write_out(journal, &records);
        buffer_free(&records);
    }
}

bool journal_close(Journal *journal, const char *ending, Error *error)
{
    Buffer wire = {0};

    journal_flush(journal);
    wire_put_text(&wire, ending);
    write_record(journal, RECORD_END, &wire);
    buffer_free(&wire);
    if (close(journal->descriptor) != 0 && !has_failed(journal))
        file_error(journal->path, &journal->failure);
    free(journal->path);
    journal->path = NULL;
    *error = journal->failure;
    return !has_failed(journal);
}

/* ---- Reading ---- */

static void take_entries(Journal *journal, Wire *wire)
{
    for (Entry entry = {0}; wire->size;) {
        uint64_t head = wire_number(wire, ENTRY_RETRACTION << 1 | 1);

        entry.kind = (EntryKind)(head >> 1);
        entry.follows_turn = head & 1;
        entry.tick += wire_number(wire, UINT64_MAX);
        entry.instructions += wire_number(wire, UINT64_MAX);
        entry.value = wire_number(wire, INT64_MAX);

        Wire data = wire_bytes(wire);

        if (entry.kind == ENTRY_RETRACTION && entry.value <= journal->entries.count) {
            journal_drop_from(journal, journal_end(journal) - entry.value);
        } else if (entry.kind == ENTRY_RETRACTION || entry.tick > INT64_MAX) {
            wire_fail(wire);
        } else {
            entry.data = (Buffer){0};
            buffer_append(&entry.data, data.bytes, data.size);
            journal_add(journal, entry);
        }
    }
}

static bool take_record(Journal *journal, const Archive *archive, size_t index, Buffer *ending,
                        Error *error)
{
    Buffer bytes = {0};
    bool good = archive_unpack(archive, index, &bytes, error);
    Wire wire = wire_of(&bytes);

    if (good && archive->records.items[index].type == RECORD_END)
        buffer_printf(ending, "%s", wire_text(&wire));
    else if (good)
        take_entries(journal, &wire);
    buffer_free(&bytes);
    return good && (!wire.has_failed || archive_damaged(archive, index, error));
}

bool journal_read(Journal *journal, const Archive *archive, Buffer *ending, Error *error)
{
    for (size_t i = 0; i < archive->records.count; i++) {
        uint8_t type = archive->records.items[i].type;

        if ((type == RECORD_ENTRIES || type == RECORD_END) &&
            !take_record(journal, archive, i, ending, error))
            return false;
    }
    /* A replay can end only between turns. */
    while (journal->entries.count &&
           entry_is_asked_for(journal_entry(journal, journal_end(journal) - 1)))
        journal_drop_from(journal, journal_end(journal) - 1);
    return true;
}
