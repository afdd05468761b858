#include "hosted/exec8/host_file.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "media/file.h"
#include "media/image.h"
#include "media/sdf.h"
#include "media/word_file.h"

static bool take_name(char name[NAME_SIZE], const char *text, size_t length)
{
    if (length == 0 || length >= NAME_SIZE)
        return false;
    for (size_t i = 0; i < length; i++) {
        if (!isalnum((unsigned char)text[i]) && text[i] != '-' && text[i] != '$')
            return false;
        name[i] = (char)toupper((unsigned char)text[i]);
    }
    return true;
}

static bool take_names(HostFile *file, const char *text, size_t length)
{
    const char *star = memchr(text, '*', length);
    const char *name = star ? star + 1 : text;

    length -= length && text[length - 1] == '.';
    return (!star || take_name(file->qualifier, text, (size_t)(star - text))) &&
           take_name(file->name, name, (size_t)(text + length - name));
}

static bool is_taken(const HostFiles *files, const HostFile *file)
{
    for (size_t i = 0; i < files->count; i++)
        if (strcmp(files->items[i].name, file->name) == 0 &&
            strcmp(files->items[i].qualifier, file->qualifier) == 0)
            return true;
    return false;
}

bool host_files_add(HostFiles *files, const char *text, Error *error)
{
    const char *equals = strchr(text, '=');
    HostFile file = {0};

    if (!equals)
        return error_set(error, "'%s' is not of the form NAME=FILE", text);
    if (!take_names(&file, text, (size_t)(equals - text)))
        return error_set(
            error, "'%.*s' is not a file's name, which has 1 to %d letters, digits, '-' and '$'",
            (int)(equals - text), text, NAME_SIZE - 1);
    if (is_taken(files, &file))
        return error_set(error, "%s is given twice", file.name);

    const char *path = equals + 1;
    const char *comma = strrchr(path, ',');

    file.is_writable = comma && strcasecmp(comma, ",write") == 0;
    if (!*path || (file.is_writable && comma == path))
        return error_set(error, "no file follows '%s='", file.name);
    file.path = memory_copy_string(path);
    if (file.is_writable)
        file.path[comma - path] = '\0';
    ARRAY_PUSH(files, file);
    return true;
}

void host_files_offer(HostFiles *files, const char *name, const char *path)
{
    HostFile file = {.tolerates_damage = true};

    if (!take_names(&file, name, strlen(name)) || is_taken(files, &file))
        return;
    file.path = memory_copy_string(path);
    ARRAY_PUSH(files, file);
}

void host_files_free(HostFiles *files)
{
    for (size_t i = 0; i < files->count; i++)
        free(files->items[i].path);
    free(files->items);
    *files = (HostFiles){0};
}

/* Fieldata, which every program reads, unless it would lose something. */
static CharacterCode code_for(const Text *text)
{
    for (size_t i = 0; i < text->lines.count; i++)
        for (const char *at = text->lines.items[i]; *at; at++)
            if (*at != '\t' && fieldata_code((uint8_t)*at) < 0)
                return CODE_ASCII;
    return CODE_FIELDATA;
}

static bool encode_text(const char *path, const Text *text, WordArray *words, Error *error)
{
    CharacterCode code = code_for(text);
    Buffer line = {0};
    size_t column = 0;

    sdf_begin(words, code);
    for (size_t i = 0; i < text->lines.count && !column; i++) {
        buffer_truncate(&line, 0);
        text_as_typed(text->lines.items[i], &line);
        sdf_add_line(words, code, buffer_text(&line));
        column = text_column_without_code(code, buffer_text(&line));
        if (column)
            error_set(error, "%s:%zu: column %zu: ASCII has no such character", path, i + 1,
                      column);
    }
    sdf_end(words);
    buffer_free(&line);
    return !column;
}

static bool has_contents(const char *path)
{
    struct stat status;

    return stat(path, &status) == 0 && strncmp(path, "/dev/", strlen("/dev/")) != 0 &&
           !S_ISFIFO(status.st_mode);
}

bool host_file_read(const HostFile *file, WordArray *words, Error *error)
{
    WordFile wrapped;
    Text text;
    bool is_encoded = true;

    /* So that a long run does not find out at its end. */
    if (file->is_writable && !file_check_writable(file->path, error))
        return false;
    if (file->is_writable && !has_contents(file->path))
        return true;
    if (!text_read(&text, file->path, error))
        return false;
    if (word_file_decode(&wrapped, file->path, &text))
        *words = wrapped.words;
    else if (text.lines.count || !file->is_writable)
        is_encoded = encode_text(file->path, &text, words, error);
    text_free(&text);
    if (!is_encoded)
        return false;
    return !*wrapped.damage.message || file->tolerates_damage ||
           error_set(error, "%s", wrapped.damage.message);
}

static bool is_wrapped(const char *path)
{
    ImageKind kind;
    Error error;

    return has_contents(path) && image_recognise(path, &kind, &error) && kind == IMAGE_EXEC8_FILE;
}

bool host_file_write(const HostFile *file, const WordArray *words, Error *error)
{
    Buffer text = {0};

    if (is_wrapped(file->path) || !sdf_recognise(words->items, words->count) ||
        !sdf_text((SdfCursor){.end = words->count}, words->items, &text)) {
        buffer_truncate(&text, 0);
        word_file_encode(file->name, words->items, words->count, &text);
    }

    bool ok = file_write(file->path, buffer_text(&text), text.length, error);

    buffer_free(&text);
    return ok;
}
