/* The other side of core/state.h: what a walk does with the fields that it is shown. */
#pragma once

#include "core/state.h"

enum {
    LONGEST_STATE_PATH = 127
};

typedef struct StateValue {
    const uint8_t *bytes;
    size_t size;
} StateValue;

/* Embedded first in its owner, which sets `give` or `take`. */
struct StateWalk {
    void (*give)(StateWalk *walk, const StateStorage *field);
    StateValue (*take)(StateWalk *walk);
    bool is_hashing;
    struct Clock *clock;               /* whose events are walked */
    char path[LONGEST_STATE_PATH + 1]; /* of the field, such as "cpu 0/gr" */
    size_t scope_length;
    bool is_refused;
    Error refusal;
};

/* These find differences; they are no signature. */
uint64_t state_hash_bytes(uint64_t hash, const void *bytes, size_t size);
uint64_t state_hash_field(uint64_t hash, const StateStorage *field);
