/* What has been printed, kept so that a page can ask for it from any place, and at its own pace. */
#pragma once

#include <jansson.h>

#include "core/buffer.h"
#include "core/memory.h"

enum {
    LONGEST_ROLL = 8 << 20 /* bytes; the oldest are dropped */
};

typedef struct Roll {
    char name[16];
    uint64_t dropped;
    Buffer text;
} Roll;

/* Empty when zeroed. */
typedef ARRAY(Roll) Papers;

void papers_append(Papers *papers, const char *name, const char *text, size_t size);

/* By name, the next piece of each roll that goes beyond the count of bytes that `seen` has. */
json_t *papers_describe(const Papers *papers, const json_t *seen);
void papers_free(Papers *papers);
