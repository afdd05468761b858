/* The other side of core/state.h: what a walk does with the fields that it is shown. */
#pragma once

#include "core/state.h"

enum {
    LONGEST_STATE_PATH = 127
};

/* A page, or its beginning: the rest is zeros. */
typedef struct StateValue {
    const uint8_t *bytes;
    size_t size;
} StateValue;

/* Embedded first in its owner, which sets `give`, or else `find` and `take`. */
struct StateWalk {
    void (*give)(StateWalk *walk, const StateStorage *field);
    size_t (*find)(StateWalk *walk);                    /* gives the size of the field */
    StateValue (*take)(StateWalk *walk, size_t offset); /* and then, any page of it */
    bool is_hashing;
    struct Clock *clock;               /* whose events are walked */
    char path[LONGEST_STATE_PATH + 1]; /* of the field, such as "cpu 0/gr" */
    size_t scope_length;
    bool is_refused;
    Error refusal;
};

StateValue state_page(const StateStorage *field, size_t offset);
bool state_values_are_equal(StateValue a, StateValue b);

/* These find differences; they are no signature. Zeros at the end of a field do not count. */
uint64_t state_hash_bytes(uint64_t hash, const void *bytes, size_t size);
uint64_t state_hash_field(uint64_t hash, const StateStorage *field);
