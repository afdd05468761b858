#include "cli/media.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "cli/assembler_options.h"
#include "console/numbers.h"
#include "console/words.h"
#include "media/disk/disk.h"
#include "media/disk/image_file.h"
#include "media/file.h"

#define TAPE_TYPES "tape 2400 2401 3410 3411 3420"

static const MediaFamily *const families[] = {&deck_media, &tape_media, &disk_media, &exec8_media,
                                              &drum_media};

/* ---- For the families ---- */

ExitStatus media_failure(const Error *error)
{
    return fail(STATUS_UNUSABLE, "%s", error->message);
}

bool media_wants_folder(const MediaRequest *request, size_t count)
{
    const char *output = request->output;
    struct stat status;

    if (!output || !*output || strcmp(output, "-") == 0)
        return false;
    return count != 1 || output[strlen(output) - 1] == '/' ||
           (stat(output, &status) == 0 && S_ISDIR(status.st_mode));
}

bool media_make_folder(const char *path, Error *error)
{
    return mkdir(path, 0777) == 0 || errno == EEXIST || file_error(path, error);
}

bool media_spares_input(const MediaRequest *request, const char *path, Error *error)
{
    return !is_same_file(path, request->path) ||
           error_set(error, "%s is the input, and would be overwritten", path);
}

/* ---- Options ---- */

/* In the order of MediaFormat, after the first. */
static const char *const format_names[] = {"ckd", "cckd", "fba",  "cfba",   "aws",
                                           "het", "tap",  "text", "ebcdic", NULL};

static bool option_format(void *format, const char *value, Error *error)
{
    int index = 0;
    bool ok = option_choose(format_names, value, &index, error);

    *(MediaFormat *)format = (MediaFormat)(index + 1);
    return ok;
}

static MediaFormat format_suggested_by(const char *path)
{
    const char *dot = strrchr(path, '.');

    if (dot && word_is_among(dot + 1, "txt jcl"))
        return FORMAT_TEXT;
    if (dot && word_is_among(dot + 1, "deck ebc"))
        return FORMAT_EBCDIC;
    for (size_t i = 0; dot && format_names[i]; i++)
        if (strcasecmp(dot + 1, format_names[i]) == 0)
            return (MediaFormat)(i + 1);
    return FORMAT_UNSAID;
}

static bool option_compression(void *target, const char *value, Error *error)
{
    static const char *const names[] = {"none", "zlib", "bzip2", NULL};
    MediaRequest *request = target;
    int index = 0;

    request->names_compression = option_choose(names, value, &index, error);
    request->compression = (Compression)index;
    return request->names_compression;
}

static bool option_code_page(void *page, const char *value, Error *error)
{
    return codepage_by_name(page, value, error);
}

static bool option_count(void *count, const char *value, Error *error)
{
    uint64_t number = 0;

    if (!parse_number(value, 10, INT32_MAX, &number, error))
        return false;
    *(uint32_t *)count = (uint32_t)number;
    return number || error_set(error, "it cannot be zero");
}

/* clang-format off */
#define READING_OPTIONS(request)                                                                  \
    {"sf", 0, "NAME", "read a disk through its shadow files, named as for sf=", option_string,    \
     &(request).shadows},                                                                         \
    {"codepage", 0, "PAGE", "for text, named as in a configuration", option_code_page,            \
     &(request).code_page},                                                                       \
    {"trunc", 0, NULL, "cut a text deck's lines at column 80", option_flag, &(request).truncates},\
    {"autopad", 0, NULL, "fill a binary deck's short last card", option_flag, &(request).pads}

#define WRITING_OPTIONS(request)                                                                  \
    {"format", 0, "F", "ckd, cckd, fba, cfba; aws, het, tap; text, ebcdic (default: by its name)",\
     option_format, &(request).format},                                                           \
    {"compress", 0, "METHOD", "zlib (default), bzip2 or none", option_compression, &(request)},   \
    {"big-endian", 0, NULL, "the byte order of a compressed disk", option_flag,                   \
     &(request).is_big_endian},                                                                   \
    {"force", 0, NULL, "replace a file that exists", option_flag, &(request).may_replace}
/* clang-format on */

/* ---- Verbs ---- */

static MediaRequest new_request(const Subcommand *verb)
{
    MediaRequest request = {.verb = verb, .compression = COMPRESSION_ZLIB};

    codepage_default(&request.code_page);
    return request;
}

/* NULL if there is none. */
static const char *take_operand(MediaRequest *request)
{
    Strings *operands = &request->operands;
    const char *first = operands->count ? operands->items[0] : NULL;

    if (first)
        memmove((void *)operands->items, (const void *)(operands->items + 1),
                --operands->count * sizeof *operands->items);
    return first;
}

typedef ExitStatus Preparation(MediaRequest *request);

static ExitStatus run_verb(MediaRequest *request, Syntax syntax, char *const *arguments,
                           Preparation *proceed)
{
    ExitStatus status;

    if (options_parse(request->verb, syntax, arguments, &request->operands, &status)) {
        request->path = take_operand(request);
        status = proceed(request);
    }
    free((void *)request->operands.items);
    return status;
}

/* The file's family, which has no actions if the kind has none; or NULL. */
static const MediaFamily *recognise(MediaRequest *request, Error *error)
{
    static const MediaFamily none;

    if (!disk_or_image_recognise(request->path, &request->kind, error))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(families); i++)
        if (families[i]->holds(request->kind))
            return families[i];
    return &none;
}

typedef MediaAction *ActionChoice(const MediaFamily *family);

static ExitStatus act_on_file(MediaRequest *request, ActionChoice *choose)
{
    Error error;
    const MediaFamily *family = recognise(request, &error);

    if (!family)
        return media_failure(&error);
    if (!choose(family) || (request->shadows && family != &disk_media))
        return fail(STATUS_UNUSABLE, "%s: '%s' does not apply to %s", request->path,
                    choose(family) ? "--sf" : request->verb->name, image_kind_name(request->kind));
    return choose(family)(request);
}

static MediaAction *choose_list(const MediaFamily *family)
{
    return family->list;
}

static MediaAction *choose_check(const MediaFamily *family)
{
    return family->check;
}

static MediaAction *choose_convert(const MediaFamily *family)
{
    return family->convert;
}

static MediaAction *choose_extract(const MediaFamily *family)
{
    return family->extract;
}

static ExitStatus list(MediaRequest *request)
{
    return act_on_file(request, choose_list);
}

static ExitStatus check(MediaRequest *request)
{
    Strings others = request->operands;
    ExitStatus worst;

    request->operands.count = 0;
    worst = act_on_file(request, choose_check);
    for (size_t i = 0; i < others.count; i++) {
        request->path = others.items[i];

        ExitStatus status = act_on_file(request, choose_check);

        worst = MAX(worst, status);
    }
    return worst;
}

static ExitStatus extract(MediaRequest *request)
{
    if (request->as_text && (request->as_binary || request->with_lengths))
        return fail_usage(request->verb, "--text goes with neither --binary nor --rdw");
    return act_on_file(request, choose_extract);
}

/* A machine would go on writing to the file that was replaced, and all that would be lost. */
static bool prepare_to_write(MediaRequest *request, const char *path, Error *error)
{
    ImageFile old = {0};
    struct stat status;
    bool is_free = !request->may_replace || stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
                   image_file_open(&old, path, true, error);

    image_file_close(&old);
    if (!request->format)
        request->format = format_suggested_by(path);
    return is_free;
}

static ExitStatus convert(MediaRequest *request)
{
    Error error;

    if (request->operands.count + (request->output != NULL) != 1)
        return fail_usage(request->verb, "convert needs FILE and one OUT");
    if (!request->output)
        request->output = take_operand(request);
    if (!media_spares_input(request, request->output, &error) ||
        !prepare_to_write(request, request->output, &error))
        return media_failure(&error);
    return act_on_file(request, choose_convert);
}

static bool take_serial(const char *text, char *serial, Error *error)
{
    size_t length = strlen(text);

    for (size_t i = 0; i < length && length <= SERIAL_SIZE; i++)
        serial[i] = (char)toupper((unsigned char)text[i]);
    return (length && strspn(serial, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$-") == length) ||
           error_set(error, "'%s' is no volume serial: that has 1 to 6 letters and digits", text);
}

static bool is_type(const char *word)
{
    return word_is_among(word, TAPE_TYPES " deck") || disk_model_named(word);
}

/* The type may also come before the file, or be the ending of its name, as in mvsres.3350. */
static void take_type(MediaRequest *request)
{
    const char *path = request->path;
    const char *dot = strrchr(path, '.');
    const char *next = request->operands.count ? request->operands.items[0] : NULL;

    if (next && !is_type(next) && is_type(path)) {
        request->type = path;
        request->path = take_operand(request);
    } else if (!next && dot && is_type(dot + 1)) {
        request->type = dot + 1;
    } else {
        request->type = take_operand(request);
    }
}

static MediaAction *maker_for(MediaRequest *request)
{
    const char *type = request->type;
    bool is_deck = request->format >= FORMAT_TEXT;

    if (type ? word_is_among(type, TAPE_TYPES) : media_format_is_tape(request->format))
        return !request->format || media_format_is_tape(request->format) ? media_new_tape : NULL;
    if (type ? word_is_among(type, "deck") : is_deck)
        return media_new_deck;
    return type ? media_new_disk : NULL;
}

static ExitStatus make(MediaRequest *request)
{
    char *serial = request->capitals;
    Error error;

    if (!request->type)
        take_type(request);
    request->serial = request->serial ? request->serial : take_operand(request);

    const char *size = request->size ? NULL : take_operand(request);

    if (request->operands.count)
        return fail_usage(request->verb, "'%s' is one operand too many", take_operand(request));
    if ((size && !option_count(&request->size, size, &error)) ||
        (request->serial && !take_serial(request->serial, serial, &error)))
        return fail_usage(request->verb, "%s", error.message);
    request->serial = *serial ? serial : NULL;
    if (!prepare_to_write(request, request->path, &error))
        return media_failure(&error);

    MediaAction *maker = maker_for(request);

    return maker ? maker(request)
                 : fail_usage(request->verb, "%s needs a TYPE that suits it, such as 3330 or tape",
                              request->path);
}

static ExitStatus new_main(const Subcommand *verb, char *const *arguments)
{
    MediaRequest request = new_request(verb);
    const Option options[] = {
        {"type", 0, "TYPE", "a disk such as 3330 or 3390-3, tape, or deck", option_string,
         &request.type},
        {"volser", 0, "SERIAL", "give it a volume label", option_string, &request.serial},
        {"size", 0, "N", "cylinders or blocks (default: the model's)", option_count, &request.size},
        {"cylinders", 0, "N", "the same as --size", option_count, &request.size},
        {"alternates", 0, NULL, "add the model's alternate cylinders", option_flag,
         &request.has_alternates},
        WRITING_OPTIONS(request),
    };

    return run_verb(&request, (Syntax){options, COUNT_OF(options), 1, 4}, arguments, make);
}

static ExitStatus list_main(const Subcommand *verb, char *const *arguments)
{
    MediaRequest request = new_request(verb);
    const Option options[] = {READING_OPTIONS(request)};

    return run_verb(&request, (Syntax){options, COUNT_OF(options), 1, SIZE_MAX}, arguments, list);
}

static ExitStatus check_main(const Subcommand *verb, char *const *arguments)
{
    MediaRequest request = new_request(verb);
    const Option options[] = {READING_OPTIONS(request)};

    return run_verb(&request, (Syntax){options, COUNT_OF(options), 1, SIZE_MAX}, arguments, check);
}

static ExitStatus convert_main(const Subcommand *verb, char *const *arguments)
{
    MediaRequest request = new_request(verb);
    const Option options[] = {
        {"output", 'o', "OUT", "the file to write", option_string, &request.output},
        WRITING_OPTIONS(request),
        READING_OPTIONS(request),
    };

    return run_verb(&request, (Syntax){options, COUNT_OF(options), 1, 2}, arguments, convert);
}

static ExitStatus extract_main(const Subcommand *verb, char *const *arguments)
{
    MediaRequest request = new_request(verb);
    const Option options[] = {
        {"output", 'o', "OUT", "a file or folder, in place of standard output", option_string,
         &request.output},
        {"element", 0, "NAME", "of a program file; the same as a NAME", option_string,
         &request.element},
        {"text", 0, NULL, "a line for each record (default for formats F and V)", option_flag,
         &request.as_text},
        {"binary", 0, NULL, "the records' bytes, one after another", option_flag,
         &request.as_binary},
        {"rdw", 0, NULL, "the same, each behind its record descriptor word", option_flag,
         &request.with_lengths},
        {"lrecl", 0, "N", "take the blocks for fixed records of this length", option_count,
         &request.record_length},
        READING_OPTIONS(request),
    };

    return run_verb(&request, (Syntax){options, COUNT_OF(options), 1, SIZE_MAX}, arguments,
                    extract);
}

static const Subcommand verbs[] = {
    {"media new", "FILE TYPE [SERIAL [SIZE]]", "Make a blank disk, tape or deck.", new_main},
    {"media list", "FILE [NAME...]", "Show what a file holds.", list_main},
    {"media check", "FILE...", "Read all of each file, and report any damage.", check_main},
    {"media convert", "FILE OUT", "Copy a file into another format.", convert_main},
    {"media extract", "FILE [NAME...]", "Copy out what a file holds.", extract_main},
};

static const char *verb_name(const Subcommand *verb)
{
    return strchr(verb->name, ' ') + 1;
}

static void print_help(const Subcommand *subcommand)
{
    printf("Usage: ferrite %s %s\n\n%s\n\n", subcommand->name, subcommand->operands,
           subcommand->summary);
    for (size_t i = 0; i < COUNT_OF(verbs); i++)
        printf("  %-8s %-26s %s\n", verb_name(&verbs[i]), verbs[i].operands, verbs[i].summary);
    fputs("\n'ferrite media VERB --help' lists a verb's options.\n", stdout);
}

ExitStatus media_main(const Subcommand *subcommand, char *const *arguments)
{
    const char *word = arguments[0];

    if (!word)
        return fail_usage(subcommand, "media needs %s", subcommand->operands);
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
        print_help(subcommand);
        return STATUS_DONE;
    }
    for (size_t i = 0; i < COUNT_OF(verbs); i++)
        if (strcmp(verb_name(&verbs[i]), word) == 0)
            return verbs[i].run(&verbs[i], arguments + 1);
    return fail_usage(subcommand, "unknown verb '%s'", word);
}
