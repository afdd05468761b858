/*
 * A component declares its state by walking its fields, and one walk serves for hashing, saving and
 * loading. It must be whole: loading it resumes the component in mid-operation, on any engine.
 * Caches, host handles and whatever follows from the fields stay out. The walk ends by rebuilding
 * them, `if (state_is_loading(walk))`.
 *
 * Files keep fields by name, and later versions must read them. So a name, unique in its scope,
 * keeps its meaning. A field that a file lacks is loaded as zero or empty, and a number may be
 * widened. Give a new field the old behaviour at zero.
 *
 * What is loaded is untrusted. Each index, length and enumeration needs STATE_AT_MOST or
 * state_require. A refused load is followed by a good one, so it may leave anything behind, as long
 * as the rest of the walk is safe.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/buffer.h"
#include "core/memory.h"

typedef struct StateWalk StateWalk;

bool state_is_loading(const StateWalk *walk);

/* Fields that equal runs need not share, such as a file's name, are walked only if it is not. */
bool state_is_hashing(const StateWalk *walk);

/* A scope for names, such as ("cpu %u", number). Scopes nest. */
void state_enter(StateWalk *walk, const char *format, ...) PRINTF_LIKE(2, 3);
void state_leave(StateWalk *walk);

/* A number, a bool, or an array of either. A structure has padding, so walk its members. */
#define STATE_FIELD(walk, owner, field) \
    _Generic((owner)->field, bool: state_flags, bool *: state_flags, default: state_bytes)( \
        walk, #field, &(owner)->field, sizeof((owner)->field))

/* A number or an enumeration from zero to `most`. Any other refuses the load, and becomes zero. */
#define STATE_AT_MOST(walk, owner, field, most) \
    state_number(walk, #field, &(owner)->field, sizeof((owner)->field), most)

/* A Buffer, and an ARRAY of numbers, with at most so many bytes or items. */
#define STATE_BUFFER(walk, owner, field, most) state_buffer(walk, #field, &(owner)->field, most)
#define STATE_ARRAY(walk, owner, field, most)                                          \
    ((owner)->field.items =                                                            \
         state_array(walk, #field, (owner)->field.items, sizeof *(owner)->field.items, \
                     &(owner)->field.count, &(owner)->field.capacity, most))

/* Of a size that is the same in every state. It may be megabytes: only changed pages are kept. */
void state_bytes(StateWalk *walk, const char *name, void *data, size_t size);
void state_flags(StateWalk *walk, const char *name, void *data, size_t size);
void state_number(StateWalk *walk, const char *name, void *data, size_t size, uint64_t most);
void state_buffer(StateWalk *walk, const char *name, Buffer *buffer, size_t most);
void *state_array(StateWalk *walk, const char *name, void *items, size_t item_size, size_t *count,
                  size_t *capacity, size_t most);

/* Refuses a load unless what `name` holds is sound. Returns whether the load is still good. */
bool state_require(StateWalk *walk, bool is_sound, const char *name);

/* Refuses a load for a reason that is not damage, such as a file that is missing. */
void state_refuse(StateWalk *walk, const Error *error);

enum {
    STATE_PAGE = 2048
};

/* As state_bytes, for storage that is mostly unused, or that something is derived from. */
typedef struct StateStorage {
    void *bytes;
    size_t size;
    void *context;
    /* Optional. False promises that the page at `offset` holds only zeros. */
    bool (*is_used)(const void *context, size_t offset);
    /* Optional. Stores a loaded page that differs. */
    void (*store)(void *context, size_t offset, const uint8_t *bytes, size_t size);
} StateStorage;

void state_storage(StateWalk *walk, const char *name, const StateStorage *storage);
