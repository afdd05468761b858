/* `ferrite media`: media.c takes the command line apart, and a file for each family does the work.
 */
#pragma once

#include <stdbool.h>

#include "cli/options.h"
#include "media/image.h"

typedef struct MediaRequest {
    const Subcommand *verb; /* for fail_usage */
    const char *path;       /* the first operand */
    ImageKind kind;         /* what it holds, for every verb but `new` */
    Strings operands;       /* those after it */
    const char *output;     /* -o, or NULL */
    const char *element;    /* --element, or NULL */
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

extern const MediaFamily exec8_media;
