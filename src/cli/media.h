/* `ferrite media`: media.c takes the command line apart, and a file for each family does the work.
 */
#pragma once

#include <stdbool.h>

#include "cli/options.h"
#include "media/codepage.h"
#include "media/compression.h"
#include "media/data_set.h"
#include "media/image.h"

/* Of a file that is to be written. */
typedef enum MediaFormat {
    FORMAT_UNSAID,
    FORMAT_CKD,
    FORMAT_CCKD,
    FORMAT_FBA,
    FORMAT_CFBA,
    FORMAT_AWS,
    FORMAT_HET,
    FORMAT_SIMH,
    FORMAT_TEXT,
    FORMAT_EBCDIC,
} MediaFormat;

static inline bool media_format_is_tape(MediaFormat format)
{
    return format >= FORMAT_AWS && format <= FORMAT_SIMH;
}

typedef struct MediaRequest {
    const Subcommand *verb; /* for fail_usage */
    const char *path;       /* the first operand */
    ImageKind kind;         /* what it holds, for every verb but `new` */
    Strings operands;       /* those after it */
    const char *output;     /* -o, or NULL */
    const char *element;    /* --element, or NULL */
    const char *shadows;
    CodePage code_page;
    bool truncates; /* these two are the card reader's options */
    bool pads;

    /* For `extract`. */
    bool as_text;
    bool as_binary;
    bool with_lengths;
    uint32_t record_length;

    /* For `new` and `convert`. */
    MediaFormat format; /* from the option, or else from the new file's name */
    Compression compression;
    bool names_compression;
    bool is_big_endian;
    bool may_replace;

    /* For `new`. */
    const char *type;
    const char *serial; /* or NULL */
    char capitals[SERIAL_SIZE + 1];
    uint32_t size;
    bool has_alternates;
} MediaRequest;

typedef ExitStatus MediaAction(const MediaRequest *request);

/* An action is NULL where the verb makes no sense. */
typedef struct MediaFamily {
    bool (*holds)(ImageKind kind);
    MediaAction *list;
    MediaAction *check;
    MediaAction *convert;
    MediaAction *extract;
} MediaFamily;

extern const MediaFamily deck_media;
extern const MediaFamily tape_media;
extern const MediaFamily disk_media;
extern const MediaFamily exec8_media;
extern const MediaFamily drum_media;

MediaAction media_new_deck;
MediaAction media_new_tape;
MediaAction media_new_disk;

/* Prints the error. */
ExitStatus media_failure(const Error *error);

/* Whether -o names a folder, when `count` things are to be extracted. */
bool media_wants_folder(const MediaRequest *request, size_t count);

/* It may exist already. */
bool media_make_folder(const char *path, Error *error);

/* Fails if writing `path` would destroy the input. */
bool media_spares_input(const MediaRequest *request, const char *path, Error *error);
