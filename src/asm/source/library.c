#include "asm/source/library.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

enum {
    MAX_SOURCE_LINES = 4 * 1000 * 1000
};

/* In order of preference. */
static const char *const extensions[] = {".MAC", ".MACRO", ".CPY", ".COPY", ".INC",
                                         "",     ".ASM",   ".MLC", ".TXT"};

static void refuse(Assembly *as, const Error *error)
{
    diagnostics_refuse(as->diagnostics, error);
    as->abandoned = true;
}

SourceFile *library_add_file(Assembly *as, const char *name, Text *text)
{
    SourceFile *file = ARENA_NEW(&as->arena, SourceFile);
    Error error;

    if (text->lines.count > MAX_SOURCE_LINES) {
        error_set(&error, "%s: a source has at most %d lines", name, MAX_SOURCE_LINES);
        refuse(as, &error);
        text->lines.count = 0;
    }
    file->name = arena_copy_string(&as->module->strings, name);
    file->text = *text;
    source_read(file, &as->arena);
    ARRAY_PUSH(&as->files, file);
    return file;
}

static size_t extension_rank(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *base = slash ? slash + 1 : path;
    size_t rank = 0;

    while (rank < COUNT_OF(extensions) && !span_is(span_of(strchrnul(base, '.')), extensions[rank]))
        rank++;
    return rank;
}

static bool is_regular_file(const char *path)
{
    struct stat status;

    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* Members are kept under their name after a mark, which tells the folder. */
static Name *member_key(Assembly *as, size_t folder, Span member)
{
    Buffer key = {0};

    buffer_printf(&key, "%zu/%.*s", folder, SPAN_ARGUMENTS(member));

    Name *name = name_of(as, span_of(buffer_text(&key)));

    buffer_free(&key);
    return name;
}

static bool may_be_anything(size_t rank)
{
    return !*extensions[rank] || strcmp(extensions[rank], ".TXT") == 0;
}

/* `prefix` is empty or ends with a slash. */
static bool index_folder(Assembly *as, size_t number, const char *prefix)
{
    DIR *folder = opendir(*prefix ? prefix : ".");
    bool is_confined = as->options->is_confined && number >= as->options->maclib_count;
    Buffer path = {0};

    if (!folder)
        return false;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        size_t rank = extension_rank(entry->d_name);

        if (rank == COUNT_OF(extensions) || (is_confined && may_be_anything(rank)))
            continue;

        Name *key =
            member_key(as, number, span_between(entry->d_name, strchrnul(entry->d_name, '.')));

        buffer_truncate(&path, 0);
        buffer_printf(&path, "%s%s", prefix, entry->d_name);
        if ((!key->path || rank < extension_rank(key->path)) &&
            strcmp(buffer_text(&path), as->files.items[0]->name) != 0 &&
            is_regular_file(buffer_text(&path)))
            key->path = arena_copy_string(&as->arena, buffer_text(&path));
    }
    closedir(folder);
    buffer_free(&path);
    return true;
}

/* The folders are those of --maclib, and then the source's own. */
static void index_once(Assembly *as, size_t number)
{
    Name *marker = member_key(as, number, span_of("/"));
    const char *source = as->files.items[0]->name;
    const char *slash = strrchr(source, '/');
    bool is_maclib = number < as->options->maclib_count;
    Buffer prefix = {0};
    Error error;

    if (marker->searched)
        return;
    marker->searched = true;
    if (is_maclib)
        buffer_printf(&prefix, "%s", as->options->maclibs[number]);
    else if (slash)
        buffer_append(&prefix, source, (size_t)(slash - source) + 1);
    if (prefix.length && prefix.bytes[prefix.length - 1] != '/')
        buffer_append_byte(&prefix, '/');
    if (!index_folder(as, number, buffer_text(&prefix)) && is_maclib) {
        error_set(&error, "%s: %s; --maclib takes a folder with a file for each macro",
                  as->options->maclibs[number], strerror(errno));
        refuse(as, &error);
    }
    buffer_free(&prefix);
}

static SourceFile *read_member(Assembly *as, Name *key, const char *built_in)
{
    Text text = {0};
    Error error;

    if (key->file)
        return key->file;
    if (built_in
            ? !text_decode(&text, key->path, (const uint8_t *)built_in, strlen(built_in), &error)
            : !text_read(&text, key->path, &error)) {
        refuse(as, &error);
        return NULL;
    }
    key->file = library_add_file(as, key->path, &text);
    key->file->built_in = built_in;
    return key->file;
}

static SourceFile *find_member(Assembly *as, const Name *name, size_t folders)
{
    for (size_t i = 0; i < folders && !as->abandoned; i++) {
        Name *key = member_key(as, i, span_of(name->text));

        index_once(as, i);
        if (key->path)
            return read_member(as, key, NULL);
    }

    const char *text = as->options->built_in ? as->options->built_in(name->text) : NULL;
    Name *key = member_key(as, SIZE_MAX, span_of(name->text));

    key->path = name->text;
    return text ? read_member(as, key, text) : NULL;
}

SourceFile *library_find_macro(Assembly *as, const Name *name)
{
    SourceFile *file = find_member(as, name, as->options->maclib_count);

    if (file)
        file->in_library = true;
    return file;
}

static void splice(Assembly *as, SourceFile *file, SourceStatements *statements, size_t depth)
{
    file->being_copied = true;
    for (size_t i = 0; i < file->count && !as->abandoned; i++) {
        SourceStatement *statement = &file->statements[i];
        Span operand = scan_symbol(statement->fields.operands);

        ARRAY_PUSH(statements, statement);
        if (!span_is(span_of(statement->fields.operation), "COPY"))
            continue;

        SourceFile *member =
            operand.length && !operand.start[operand.length]
                ? find_member(as, name_of(as, operand), as->options->maclib_count + 1)
                : NULL;

        if (!member) {
            statement->flaw = FLAW_MISSING_MEMBER;
        } else if (member->being_copied || depth == MAX_NESTING) {
            statement->flaw = FLAW_COPIES_ITSELF;
        } else if (statements->count > MAX_SOURCE_LINES) {
            diagnostics_report(as->diagnostics, SEVERITY_ERROR, file->name, statement->line,
                               "COPY makes the source longer than the limit of %d statements",
                               MAX_SOURCE_LINES);
            as->abandoned = true;
        } else {
            member->in_library |= file->in_library || member->built_in;
            splice(as, member, statements, depth + 1);
        }
    }
    file->being_copied = false;
}

void library_splice(Assembly *as, SourceFile *file, SourceStatements *statements)
{
    splice(as, file, statements, 0);
}
