/* The lines of a configuration file: includes, device statements and the rest. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "console/config.h"
#include "console/numbers.h"
#include "media/file.h"
#include "media/text.h"

enum {
    DEEPEST_INCLUDE = 16,
    MOST_INCLUDES = 1000,
    MOST_DEVICES = 8192,
};

typedef struct Line {
    const char *path;
    const char *place;
    const char *text;
    Words words;
} Line;

/* A statement that is kept until the machine is known. */
typedef struct Postponed {
    char *place;
    Words words;
    size_t warnings_before;
} Postponed;

typedef struct Reader {
    Config *config;
    Config overrides;
    struct stat open_files[DEEPEST_INCLUDE];
    size_t depth;
    size_t includes;
    bool ignores_missing_includes;
    bool has_understood; /* any line at all */
    ARRAY(Postponed) postponed;
    Error *error;
} Reader;

static bool read_file(Reader *reader, const char *path, const char *from);

static bool fail_at(Reader *reader, const char *place)
{
    return place && error_prefix(reader->error, "%s: ", place);
}

/* Hercules looks in the current folder. Failing that, we look beside the including file. */
static void locate_include(const Line *line, Buffer *path)
{
    const char *name = line->words.items[1];
    const char *slash = strrchr(line->path, '/');

    if (slash && *name != '/' && access(name, F_OK) != 0)
        buffer_printf(path, "%.*s/%s", (int)(slash - line->path), line->path, name);
    if (access(buffer_text(path), F_OK) != 0) {
        buffer_truncate(path, 0);
        buffer_printf(path, "%s", name);
    }
}

static bool take_include(Reader *reader, const Line *line)
{
    Buffer path = {0};
    bool valid = true;

    if (line->words.count != 2)
        return error_set(reader->error, "%s: INCLUDE takes one file", line->place);
    file_mend_path(line->words.items[1]);
    locate_include(line, &path);
    if (reader->ignores_missing_includes && access(buffer_text(&path), F_OK) != 0)
        config_warn(reader->config, line->place, "%s: %s", buffer_text(&path), strerror(errno));
    else
        valid = read_file(reader, buffer_text(&path), line->place);
    buffer_free(&path);
    return valid;
}

static void define_address_symbols(Symbols *symbols, uint16_t address)
{
    char digits[5];

    snprintf(digits, sizeof digits, "%04X", address);
    symbols_define(symbols, "CCUU", digits);
    symbols_define(symbols, "CUU", digits + (address < 0x1000));
    snprintf(digits, sizeof digits, "%04x", address);
    symbols_define(symbols, "ccuu", digits);
    symbols_define(symbols, "cuu", digits + (address < 0x1000));
}

static bool add_device(Reader *reader, const Line *line, uint16_t address)
{
    Config *config = reader->config;
    Words words = {0};

    if (config->devices.count == MOST_DEVICES)
        return error_set(reader->error, "there are more than %d devices", MOST_DEVICES);
    for (size_t i = 0; i < config->devices.count; i++)
        if (config->devices.items[i].address == address)
            return error_set(reader->error, "device %03X is already defined, at %s", address,
                             config->devices.items[i].place);
    define_address_symbols(&config->symbols, address);

    bool valid = symbols_split(&config->symbols, line->text, &words, reader->error) &&
                 (words.count > 1 || error_set(reader->error, "the device type is missing"));

    ARRAY_PUSH(&words, NULL);
    if (valid)
        config_add_device(config, line->place, address, (const char *const *)words.items + 1);
    words_free(&words);
    return valid;
}

static bool take_devices(Reader *reader, const Line *line)
{
    const char *type = line->words.count > 1 ? line->words.items[1] : NULL;
    DeviceAddresses addresses = {0};
    bool valid = parse_device_addresses(line->words.items[0], &addresses, reader->error);

    if (valid && !type)
        valid = error_set(reader->error, "device %s has no type", line->words.items[0]);
    else if (valid && device_type_exists(type))
        for (size_t i = 0; valid && i < addresses.count; i++)
            valid = add_device(reader, line, addresses.items[i]);
    else if (valid && device_type_is_lacking(type))
        config_warn(reader->config, line->place, LACKING_DEVICE_WARNING, line->words.items[0],
                    type);
    else if (valid)
        valid = error_set(reader->error, "'%s' is not a device type", type);
    free(addresses.items);
    return valid;
}

static bool begins_device_statement(const char *word)
{
    return isdigit((unsigned char)*word) || !word[strspn(word, "0123456789ABCDEFabcdef-.,:")];
}

static bool is_keyword(const char *word)
{
    for (const char *next = word; *next; next++)
        if (!isalnum((unsigned char)*next) && !strchr("_+-", *next))
            return false;
    return isalpha((unsigned char)*word);
}

static bool take_keyword(Reader *reader, const Line *line)
{
    const char *keyword = line->words.items[0];
    Statement statement = {reader->config,    &reader->overrides,
                           line->place,       (const char *const *)line->words.items,
                           line->words.count, reader->error};
    bool known;

    if (!is_keyword(keyword))
        return error_set(reader->error, "'%s' is neither a keyword nor a device address", keyword);
    if (!config_take_statement(&statement, &known))
        return false;
    if (known)
        reader->has_understood = true;
    else
        config_warn(reader->config, line->place, "%s has no meaning here", keyword);
    return true;
}

static bool postpone(Reader *reader, const Line *line)
{
    Postponed statement = {.place = memory_copy_string(line->place),
                           .warnings_before = reader->config->warnings.count};

    for (size_t i = 0; i < line->words.count; i++)
        words_add(&statement.words, line->words.items[i]);
    ARRAY_PUSH(&reader->postponed, statement);
    return true;
}

static void move_last_warning(Words *warnings, size_t index)
{
    char *last = warnings->items[warnings->count - 1];

    for (size_t i = warnings->count - 1; i > index; i--)
        warnings->items[i] = warnings->items[i - 1];
    warnings->items[index] = last;
}

/* Warnings keep the order of their lines. Unless all is `valid` so far, it only frees. */
static bool take_postponed(Reader *reader, bool valid)
{
    Words *warnings = &reader->config->warnings;
    size_t count_at_start = warnings->count;

    for (size_t i = 0; i < reader->postponed.count; i++) {
        Postponed *statement = &reader->postponed.items[i];
        Line line = {.place = statement->place, .words = statement->words};
        size_t count = warnings->count;

        valid = valid && (take_keyword(reader, &line) || fail_at(reader, line.place));
        if (warnings->count > count)
            move_last_warning(warnings, statement->warnings_before + count - count_at_start);
        free(statement->place);
        words_free(&statement->words);
    }
    reader->postponed.count = 0;
    return valid;
}

static bool take_statement(Reader *reader, const Line *line)
{
    if (!reader->config->machine.family && config_needs_machine(line->words.items[0]))
        return postpone(reader, line);
    return (take_keyword(reader, line) || fail_at(reader, line->place)) &&
           (!reader->config->machine.family || take_postponed(reader, true));
}

static bool take_words(Reader *reader, const Line *line)
{
    const Words *words = &line->words;

    if (words->count == 0 || *words->items[0] == '*')
        return true;
    if (word_is_among(words->items[0], "INCLUDE"))
        return take_include(reader, line);
    if (word_is_among(words->items[0], "IGNORE") && words->count == 2 &&
        word_is_among(words->items[1], "INCLUDE_ERRORS")) {
        reader->ignores_missing_includes = true;
        return true;
    }
    if (!begins_device_statement(words->items[0]))
        return take_statement(reader, line);
    reader->has_understood = true;
    return take_devices(reader, line) || fail_at(reader, line->place);
}

static bool take_lines(Reader *reader, const char *path, const Text *text)
{
    Buffer place = {0};
    bool valid = true;

    for (size_t i = 0; valid && i < text->lines.count; i++) {
        buffer_truncate(&place, 0);
        buffer_printf(&place, "%s:%zu", path, i + 1);

        Line line = {.path = path, .place = buffer_text(&place), .text = text->lines.items[i]};

        if (line_is_comment(line.text))
            continue;
        if (symbols_split(&reader->config->symbols, line.text, &line.words, reader->error))
            valid = take_words(reader, &line);
        else
            valid = fail_at(reader, line.place);
        words_free(&line.words);
    }
    buffer_free(&place);
    return valid;
}

static bool enter_file(Reader *reader, const char *path)
{
    struct stat identity;

    if (stat(path, &identity) != 0)
        return error_set(reader->error, "%s: %s", path, strerror(errno));
    for (size_t i = 0; i < reader->depth; i++)
        if (reader->open_files[i].st_dev == identity.st_dev &&
            reader->open_files[i].st_ino == identity.st_ino)
            return error_set(reader->error, "%s includes itself", path);
    if (reader->depth == DEEPEST_INCLUDE || reader->includes++ > MOST_INCLUDES)
        return error_set(reader->error, "%s: at most %d files may be included, %d deep", path,
                         MOST_INCLUDES, DEEPEST_INCLUDE);
    reader->open_files[reader->depth++] = identity;
    return true;
}

/* `from` is the place of the INCLUDE, or NULL. */
static bool read_file(Reader *reader, const char *path, const char *from)
{
    Text text = {0};

    if (!enter_file(reader, path) || !text_read(&text, path, reader->error))
        return fail_at(reader, from);
    text_drop_sequence_numbers(&text);

    bool valid = take_lines(reader, path, &text);

    reader->depth--;
    text_free(&text);
    return valid;
}

bool config_read(Config *config, const char *path, Error *error)
{
    Reader reader = {.config = config, .overrides = *config, .error = error};
    bool valid = take_postponed(&reader, read_file(&reader, path, NULL));

    config->path = path;
    free(reader.postponed.items);
    if (!valid)
        return false;
    if (!reader.has_understood && config->warnings.count)
        return error_set(error, "%s, nor has any other line: is this a configuration file?",
                         config->warnings.items[0]);
    if (!reader.has_understood)
        config_warn(config, path, "the file has no statements");
    return true;
}
