/*
 * Mass storage. Every file is held in the Executive's own memory, and is gone when the run ends.
 * Those that the user has named begin as copies of host files, and the writable ones are copied
 * back.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hosted/exec8/executive.h"

uint32_t file_number(const Executive *exec, const File *file)
{
    return (uint32_t)(file - exec->files);
}

static const HostFile *host_file_of(const Executive *exec, const File *file)
{
    const HostFiles *hosts = exec->options.files;
    uint32_t number = file_number(exec, file);

    return number <= hosts->count ? &hosts->items[number - 1] : NULL;
}

const char *file_qualifier(const File *file)
{
    return *file->qualifier ? file->qualifier : RUN_NAME;
}

static bool is_implied(const char *qualifier)
{
    return !*qualifier || *qualifier == ' ' || strcmp(qualifier, RUN_NAME) == 0;
}

File *file_named(Executive *exec, const char *qualifier, const char *name)
{
    File *any = NULL;

    for (File *file = exec->files + 1; *name && file <= exec->files + MOST_FILES; file++) {
        if (strcmp(file->name, name) != 0)
            continue;
        if (strcmp(file->qualifier, is_implied(qualifier) ? "" : qualifier) == 0)
            return file;
        if (!*file->qualifier && host_file_of(exec, file))
            any = file;
    }
    return any;
}

UseName *use_name_find(Executive *exec, const char *name)
{
    for (UseName *use = exec->use_names; use < exec->use_names + MOST_USE_NAMES; use++)
        if (strcmp(use->name, name) == 0)
            return use;
    return NULL;
}

void resolve_use_name(Executive *exec, FullName *name)
{
    const char *file = name->parts[PART_FILE];
    const UseName *use = *name->parts[PART_QUALIFIER] || !*file ? NULL : use_name_find(exec, file);

    if (use) {
        memcpy(name->parts[PART_QUALIFIER], use->qualifier, NAME_SIZE);
        memcpy(name->parts[PART_FILE], use->file, NAME_SIZE);
    }
}

static File *assigned_file_named(Executive *exec, const char *name)
{
    for (File *file = exec->files + 1; *name && file <= exec->files + MOST_FILES; file++)
        if (file->is_assigned && strcmp(file->name, name) == 0)
            return file;
    return NULL;
}

File *file_meant(Executive *exec, const FullName *name)
{
    FullName own = *name;

    resolve_use_name(exec, &own);

    File *file = file_named(exec, own.parts[PART_QUALIFIER], own.parts[PART_FILE]);

    return file || *own.parts[PART_QUALIFIER] ? file
                                              : assigned_file_named(exec, own.parts[PART_FILE]);
}

FullName internal_name(const char *name)
{
    FullName full = {0};

    snprintf(full.parts[PART_FILE], NAME_SIZE, "%s", name);
    return full;
}

File *file_assigned_as(Executive *exec, const char *name)
{
    FullName full = internal_name(name);
    File *file = file_meant(exec, &full);

    return file && file->is_assigned ? file : NULL;
}

File *file_create(Executive *exec, const char *qualifier, const char *name)
{
    for (File *file = exec->files + 1; *name && file <= exec->files + MOST_FILES; file++) {
        if (*file->name)
            continue;
        strncpy(file->qualifier, is_implied(qualifier) ? "" : qualifier, NAME_SIZE - 1);
        strncpy(file->name, name, NAME_SIZE - 1);
        return file;
    }
    return NULL;
}

/* The user's files stay. */
void file_delete(Executive *exec, File *file)
{
    if (exec->print_file == file_number(exec, file))
        exec->print_file = 0;
    if (host_file_of(exec, file))
        return;
    free(file->words.items);
    *file = (File){0};
}

bool file_may_change(Executive *exec, File *file)
{
    const HostFile *host = host_file_of(exec, file);

    if (host && !host->is_writable) {
        exec_warn_once(
            exec,
            "the program tried to change %s, which is read-only; '--file %s=%s,write' allows it",
            host->name, host->name, host->path);
        return false;
    }
    file->is_changed = true;
    return true;
}

bool file_extend(Executive *exec, File *file, uint64_t length)
{
    WordArray *words = &file->words;

    if (length <= words->count)
        return true;

    uint64_t total = length - words->count;

    for (uint32_t number = 1; number <= MOST_FILES; number++)
        total += exec->files[number].words.count;
    if (total > MOST_SCRATCH_WORDS) {
        exec_warn_once(exec, "%s cannot grow: the files of a run hold %d words in all", file->name,
                       MOST_SCRATCH_WORDS);
        return false;
    }
    words->items = memory_reserve(words->items, &words->capacity, length, sizeof *words->items);
    memset(words->items + words->count, 0, (length - words->count) * sizeof *words->items);
    words->count = length;
    return true;
}

bool files_open(Executive *exec, Error *error)
{
    const HostFiles *hosts = exec->options.files;

    if (hosts->count >= MOST_FILES)
        return error_set(error, "a run can be given at most %d files", MOST_FILES - 1);
    for (size_t i = 0; i < hosts->count; i++) {
        File *file = file_create(exec, hosts->items[i].qualifier, hosts->items[i].name);

        file->is_catalogued = file->is_assigned = true;
        if (!host_file_read(&hosts->items[i], &file->words, error))
            return false;
        if (file->words.count > MOST_SCRATCH_WORDS)
            return error_set(error, "%s: larger than the limit of %d words", hosts->items[i].path,
                             MOST_SCRATCH_WORDS);
    }
    if (!file_named(exec, "", TEMPORARY_PROGRAM_FILE))
        file_create(exec, "", TEMPORARY_PROGRAM_FILE)->is_assigned = true;
    return true;
}

void files_close(Executive *exec)
{
    const HostFiles *hosts = exec->options.files;
    Error error;

    for (size_t i = 0; i < hosts->count; i++) {
        const File *file = &exec->files[i + 1];

        if (hosts->items[i].is_writable && file->is_changed &&
            !outside_is_repeating(&exec->system->machine.outside) &&
            !host_file_write(&hosts->items[i], &file->words, &error))
            exec_end(exec, OUTCOME_BAD_FILE, "%s\n", error.message);
    }
}

void files_free(Executive *exec)
{
    for (uint32_t number = 1; number <= MOST_FILES; number++)
        free(exec->files[number].words.items);
}

static void walk_file(File *file, StateWalk *walk)
{
    walk_name(walk, "qualifier", file->qualifier);
    walk_name(walk, "name", file->name);
    STATE_ARRAY(walk, file, words, MOST_SCRATCH_WORDS);
    STATE_FIELD(walk, file, is_catalogued);
    STATE_FIELD(walk, file, is_assigned);
    STATE_FIELD(walk, file, is_word_addressed);
    STATE_FIELD(walk, file, is_changed);
    STATE_FIELD(walk, file, options);
    STATE_FIELD(walk, file, most_granules);
    STATE_FIELD(walk, file, is_printing);
    STATE_AT_MOST(walk, file, print_code, CODE_ASCII);
    walk_sdf_cursor(&file->reading, walk);
    if (state_is_loading(walk))
        state_require(walk, are_words(file->words.items, file->words.count), "words");
}

void files_walk_state(Executive *exec, StateWalk *walk)
{
    for (uint32_t number = 1; number <= MOST_FILES; number++) {
        if (!state_is_loading(walk) && !*exec->files[number].name)
            continue;
        state_enter(walk, "file %u", number);
        walk_file(&exec->files[number], walk);
        state_leave(walk);
    }
    for (uint32_t i = 0; i < MOST_USE_NAMES; i++) {
        UseName *use = &exec->use_names[i];

        if (!state_is_loading(walk) && !*use->name)
            continue;
        state_enter(walk, "use name %u", i);
        walk_name(walk, "name", use->name);
        walk_name(walk, "qualifier", use->qualifier);
        walk_name(walk, "file", use->file);
        state_leave(walk);
    }
}
