/* `ferrite media` for the drums of the 1100/80. */
#include <stdio.h>

#include "cli/media.h"
#include "media/drum.h"

static bool holds(ImageKind kind)
{
    return kind == IMAGE_DRUM;
}

/* A drum has no structure beyond its size, so opening one checks all that can be checked. */
static ExitStatus describe(const MediaRequest *request)
{
    Drum drum;
    Error error;

    if (!drum_open(&drum, NULL, request->path, MEDIUM_READ, &error))
        return media_failure(&error);
    printf("%s: a drum of %u words\n", request->path, drum.size);
    return medium_close(drum.medium, &error) ? STATUS_DONE : media_failure(&error);
}

const MediaFamily drum_media = {.holds = holds, .list = describe, .check = describe};
