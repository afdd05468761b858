/* `ferrite media` for tapes. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli/media_output.h"
#include "cli/meter.h"
#include "media/new_file.h"
#include "media/tape_map.h"

enum {
    TRAILER_MODULUS = 1000000
};

typedef struct Reel {
    Tape tape;
    TapeMap map;
    const TapeFile *chosen;
} Reel;

typedef ExitStatus TapeAction(const MediaRequest *request, Reel *reel);

static bool open_tape(Tape *tape, const char *path, Error *error)
{
    TapeOptions options = TAPE_DEFAULT_OPTIONS;

    options.read_only = true;
    return tape_open(tape, path, options, error);
}

/* What comes before any damage is still of use. */
static ExitStatus act(const MediaRequest *request, TapeAction *action)
{
    Reel reel = {0};
    Meter meter;
    Error error;

    if (!open_tape(&reel.tape, request->path, &error))
        return media_failure(&error);

    bool is_whole = tape_map(&reel.tape, &reel.map, meter_start(&meter, request->path), &error);

    meter_stop(&meter);

    ExitStatus status = action(request, &reel);

    if (!is_whole)
        status = media_failure(&error);
    free(reel.map.files.items);
    tape_close(&reel.tape, &error);
    return status;
}

static void describe(const MediaRequest *request, const TapeMap *map)
{
    printf("%s: %s, ", request->path, image_kind_name(request->kind));
    if (map->has_labels)
        printf("volume %s, %s%s%s", map->serial, *map->owner ? "owner " : "", map->owner,
               *map->owner ? ", " : "");
    printf("%s, %zu %s%s\n", map->has_labels ? "standard labels" : "no labels", map->files.count,
           map->has_labels ? "data set" : "file", map->files.count == 1 ? "" : "s");
}

static ExitStatus list_files(const MediaRequest *request, Reel *reel)
{
    const TapeMap *map = &reel->map;

    describe(request, map);
    if (map->files.count)
        printf("file %s  blocks      bytes smallest largest\n",
               map->has_labels ? "data set          recfm lrecl blksize created " : "");
    for (size_t i = 0; i < map->files.count; i++) {
        const TapeFile *file = &map->files.items[i];

        printf("%4zu ", i + 1);
        if (map->has_labels)
            printf("%-17s %-5s %5u %7u %-8s", file->name,
                   record_format_name(file->layout.format).text, file->layout.record_length,
                   file->layout.block_size, file->created);
        printf("%8" PRIu64 " %10" PRIu64 " %8zu %7zu%s\n", file->blocks, file->bytes,
               file->smallest, file->largest, file->continues ? "  continued on another reel" : "");
    }
    return STATUS_DONE;
}

static bool check_file(const TapeFile *file, Error *error)
{
    if (file->bad_blocks)
        return error_set(error, "%" PRIu64 " of its blocks are marked as unreadable",
                         file->bad_blocks);
    if (*file->name && !file->has_trailer)
        return error_set(error, "%s has no trailer label", file->name);
    if (file->counted_blocks && file->counted_blocks != file->blocks % TRAILER_MODULUS)
        return error_set(error, "%s has %" PRIu64 " blocks, and its trailer label says %" PRIu64,
                         file->name, file->blocks, file->counted_blocks);
    return true;
}

static ExitStatus check_files(const MediaRequest *request, Reel *reel)
{
    ExitStatus status = STATUS_DONE;
    Error error;

    describe(request, &reel->map);
    for (size_t i = 0; i < reel->map.files.count; i++)
        if (!check_file(&reel->map.files.items[i], &error))
            status = fail(STATUS_UNUSABLE, "%s: file %zu: %s", request->path, i + 1, error.message);
    return status;
}

/* ---- Extracting ---- */

/* A label keeps only the last 17 characters of a name. */
static bool is_named(const TapeFile *file, const char *name)
{
    const size_t kept = 17;

    return *name && strcasecmp(file->name, name + strlen(name) - MIN(strlen(name), kept)) == 0;
}

static const TapeFile *file_named(const TapeMap *map, const char *name)
{
    char *end;
    unsigned long number = strtoul(name, &end, 10);

    for (size_t i = 0; i < map->files.count; i++)
        if (is_named(&map->files.items[i], name))
            return &map->files.items[i];
    return !*end && number >= 1 && number <= map->files.count ? &map->files.items[number - 1]
                                                              : NULL;
}

static bool give_blocks(const void *context, BlockSink *sink, Error *error)
{
    Reel *reel = (Reel *)context;

    return tape_file_read(&reel->tape, reel->chosen, sink, error);
}

/* A file with no name, or with one that came before, goes by its number. */
static ExitStatus extract_file(const MediaRequest *request, Reel *reel, const TapeFile *file,
                               const char *folder)
{
    Buffer name = {0};

    buffer_printf(&name, "%s", *file->name ? file->name : "file");
    if (file_named(&reel->map, file->name) != file)
        buffer_printf(&name, "-%td", file - reel->map.files.items + 1);
    reel->chosen = file;

    ExitStatus status = media_extract_records(
        request, (Extraction){folder, buffer_text(&name), file->layout, give_blocks, reel});

    buffer_free(&name);
    return status;
}

static ExitStatus extract_files(const MediaRequest *request, Reel *reel)
{
    const Strings *names = &request->operands;
    size_t count = names->count ? names->count : reel->map.files.count;
    const char *folder = media_wants_folder(request, count) ? request->output : NULL;
    ExitStatus status = STATUS_DONE;
    Error error;

    for (size_t i = 0; i < names->count; i++)
        if (!file_named(&reel->map, names->items[i]))
            return fail(STATUS_UNUSABLE, "%s has no data set or file %s (see 'ferrite media list')",
                        request->path, names->items[i]);
    if (count == 0)
        return fail(STATUS_UNUSABLE, "%s has no files", request->path);
    if (!names->count && count > 1 && !folder)
        return fail(STATUS_UNUSABLE, "%s: name a file, or a folder for them all with -o",
                    request->path);
    if (folder && !media_make_folder(folder, &error))
        return media_failure(&error);
    for (size_t i = 0; i < count; i++)
        if (extract_file(request, reel,
                         names->count ? file_named(&reel->map, names->items[i])
                                      : &reel->map.files.items[i],
                         folder) != STATUS_DONE)
            status = STATUS_UNUSABLE;
    return status;
}

/* ---- Writing ---- */

static bool copy_tape(Tape *from, Tape *to, Progress *progress, Error *error)
{
    Buffer block = {0};
    TapeItem item;
    bool ok = true;

    while (ok && (item = tape_read(from, TAPE_FORWARD, &block, error)) != TAPE_END) {
        if (item == TAPE_BAD_BLOCK)
            fail(STATUS_DONE, "warning: %s: block %" PRIu64 " loses its mark as unreadable",
                 from->path, from->items_passed - from->marks_passed);
        ok = item != TAPE_FAILED && tape_write_block(to, block.bytes, block.length, error) &&
             progress_report(progress, from->offset, from->size, error);
    }
    buffer_free(&block);
    return ok;
}

static bool initialise(Tape *tape, const char *serial, Error *error)
{
    return (serial ? tape_write_labels(tape, serial, error) : tape_write_mark(tape, error)) &&
           (serial || tape_write_mark(tape, error));
}

static bool fill(const MediaRequest *request, const char *path, Tape *from, Progress *progress,
                 Error *error)
{
    TapeOptions options = TAPE_DEFAULT_OPTIONS;
    Tape tape;

    options.compress = request->compression != COMPRESSION_NONE;
    options.method = MAX(request->compression, COMPRESSION_ZLIB);
    if (!tape_open(&tape, path, options, error))
        return false;
    tape.kind = request->format == FORMAT_SIMH  ? IMAGE_SIMH_TAPE
                : request->format == FORMAT_HET ? IMAGE_HET_TAPE
                                                : IMAGE_AWS_TAPE;

    bool ok =
        from ? copy_tape(from, &tape, progress, error) : initialise(&tape, request->serial, error);

    return tape_close(&tape, ok ? error : &(Error){0}) && ok;
}

/* A copy of `from`, or with NULL, a blank one. */
static ExitStatus write_tape(const MediaRequest *request, const char *path, Tape *from)
{
    Meter meter;
    Progress *progress = meter_start(&meter, path);
    NewFile file;
    Error error;
    bool ok = new_file_begin(&file, path, request->may_replace, &error) &&
              new_file_end(&file, fill(request, file.temporary, from, progress, &error), &error);

    meter_stop(&meter);
    return ok ? STATUS_DONE : media_failure(&error);
}

ExitStatus media_new_tape(const MediaRequest *request)
{
    return write_tape(request, request->path, NULL);
}

static ExitStatus convert(const MediaRequest *request)
{
    Tape tape;
    Error error;

    if (!media_format_is_tape(request->format))
        return fail(STATUS_UNUSABLE,
                    "%s: a tape can become aws, het or tap; end the new name so, "
                    "or give --format",
                    request->path);
    if (!open_tape(&tape, request->path, &error))
        return media_failure(&error);

    ExitStatus status = write_tape(request, request->output, &tape);

    tape_close(&tape, &error);
    return status;
}

static ExitStatus list(const MediaRequest *request)
{
    return act(request, list_files);
}

static ExitStatus check(const MediaRequest *request)
{
    return act(request, check_files);
}

static ExitStatus extract(const MediaRequest *request)
{
    return act(request, extract_files);
}

const MediaFamily tape_media = {image_is_tape, list, check, convert, extract};
