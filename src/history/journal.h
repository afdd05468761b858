/* What came into a machine from outside, and when: in memory, and in a file. */
#pragma once

#include "core/medium_file.h"
#include "history/archive.h"

/* Files hold these values. */
typedef enum EntryKind {
    /* These come before a turn of the run loop. */
    ENTRY_MARK = 0,   /* the run got this far */
    ENTRY_CHECK = 1,  /* the same, with a fingerprint */
    ENTRY_TIME = 2,   /* the host clock went on by `value` */
    ENTRY_CHANGE = 3, /* a delta and writes to media; `value` is 1 if the operator made it */
    /* The machine asks for these, in the middle of a turn or a slice. */
    ENTRY_READING = 4, /* as ENTRY_TIME */
    ENTRY_ANSWER = 5,  /* of outside_ask, which returned `value` */
    /* Only in a file: the last `value` entries did not happen after all. */
    ENTRY_RETRACTION = 6,
} EntryKind;

typedef struct Entry {
    EntryKind kind;
    bool follows_turn; /* at its tick, and since the entry before */
    uint64_t tick;
    uint64_t instructions;
    uint64_t value;
    Buffer data;
} Entry;

static inline bool entry_is_asked_for(const Entry *entry)
{
    return entry->kind == ENTRY_READING || entry->kind == ENTRY_ANSWER;
}

/* Empty when zeroed. Entries are numbered from the first that it ever had. */
typedef struct Journal {
    ARRAY(Entry) entries;
    uint64_t first;
    size_t bytes_held;

    char *path; /* NULL unless it is being written */
    int descriptor;
    uint64_t written;   /* entries */
    uint64_t retracted; /* of those that were written, and the file has yet to say so */
    Error failure;      /* the first to write it */
} Journal;

void journal_free(Journal *journal);

static inline uint64_t journal_end(const Journal *journal)
{
    return journal->first + journal->entries.count;
}

/* NULL at the end. */
static inline const Entry *journal_entry(const Journal *journal, uint64_t number)
{
    return number < journal_end(journal) ? &journal->entries.items[number - journal->first] : NULL;
}

/* Takes over the entry's data. */
void journal_add(Journal *journal, Entry entry);
void journal_drop_from(Journal *journal, uint64_t number);

/* It keeps those that are still to be written. */
void journal_drop_before(Journal *journal, uint64_t number);

/* `start` is the snapshot that the file begins with. */
bool journal_create(Journal *journal, const char *path, const Buffer *start, Error *error);

/* These two leave a failure for journal_close to report. */
void journal_flush(Journal *journal);
void journal_save_media(Journal *journal, Media *media);

/* `ending` is a word for how the run ended. */
bool journal_close(Journal *journal, const char *ending, Error *error);

/* `ending` is left empty if the file is cut short. */
bool journal_read(Journal *journal, const Archive *archive, Buffer *ending, Error *error);
