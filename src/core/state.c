#include "core/state.h"

#include <stdio.h>

#include "core/bytes.h"
#include "core/state_walk.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "files hold numbers as memory does");

bool state_is_loading(const StateWalk *walk)
{
    return walk->take != NULL;
}

bool state_is_hashing(const StateWalk *walk)
{
    return walk->is_hashing;
}

/* ---- Names ---- */

static void name_field(StateWalk *walk, const char *name)
{
    size_t length = strnlen(name, LONGEST_STATE_PATH - walk->scope_length);

    memcpy(walk->path + walk->scope_length, name, length);
    walk->path[walk->scope_length + length] = '\0';
}

void state_enter(StateWalk *walk, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(walk->path + walk->scope_length, LONGEST_STATE_PATH - walk->scope_length, format,
              arguments);
    va_end(arguments);
    walk->scope_length = MIN(strlen(walk->path) + 1, LONGEST_STATE_PATH - 1);
    walk->path[walk->scope_length - 1] = '/';
}

void state_leave(StateWalk *walk)
{
    const char *outer = memrchr(walk->path, '/', MAX(walk->scope_length, 1) - 1);

    walk->scope_length = outer ? (size_t)(outer - walk->path) + 1 : 0;
}

/* ---- Refusals ---- */

void state_refuse(StateWalk *walk, const Error *error)
{
    if (!walk->is_refused)
        walk->refusal = *error;
    walk->is_refused = true;
}

bool state_require(StateWalk *walk, bool is_sound, const char *name)
{
    if (!is_sound && state_is_loading(walk)) {
        Error error;

        name_field(walk, name);
        error_set(&error, "damaged: '%s' has an impossible value", walk->path);
        state_refuse(walk, &error);
    }
    return !walk->is_refused;
}

/* ---- Fields ---- */

static void load_page(const StateStorage *storage, size_t offset, size_t size, StateValue value)
{
    uint8_t padded[STATE_PAGE];
    uint8_t *present = (uint8_t *)storage->bytes + offset;
    size_t given = MIN(size, value.size - MIN(offset, value.size));
    const uint8_t *wanted = given == size ? value.bytes + offset : memset(padded, 0, size);

    if (given && given < size)
        memcpy(padded, value.bytes + offset, given);
    if (memcmp(present, wanted, size) == 0)
        return;
    if (storage->store)
        storage->store(storage->context, offset, wanted, size);
    else
        memcpy(present, wanted, size);
}

void state_storage(StateWalk *walk, const char *name, const StateStorage *storage)
{
    name_field(walk, name);
    if (!state_is_loading(walk)) {
        walk->give(walk, storage);
        return;
    }

    StateValue value = walk->take(walk);

    state_require(walk, value.size <= storage->size, name);
    for (size_t offset = 0; offset < storage->size; offset += STATE_PAGE)
        load_page(storage, offset, MIN(STATE_PAGE, storage->size - offset), value);
}

void state_bytes(StateWalk *walk, const char *name, void *data, size_t size)
{
    state_storage(walk, name, &(StateStorage){.bytes = data, .size = size});
}

void state_flags(StateWalk *walk, const char *name, void *data, size_t size)
{
    state_bytes(walk, name, data, size);
    for (uint8_t *flag = data; state_is_loading(walk) && flag < (uint8_t *)data + size; flag++)
        *flag = *flag != 0;
}

void state_number(StateWalk *walk, const char *name, void *data, size_t size, uint64_t most)
{
    uint64_t value = 0;

    state_bytes(walk, name, data, size);
    memcpy(&value, data, MIN(size, sizeof value));
    if (value > most && !state_require(walk, false, name))
        memset(data, 0, size);
}

/* Empty if it is not a whole number of items, or too many. */
static StateValue take_items(StateWalk *walk, const char *name, size_t item_size, size_t most)
{
    name_field(walk, name);

    StateValue value = walk->take(walk);
    bool is_sound = value.size % item_size == 0 && value.size / item_size <= most;

    state_require(walk, is_sound, name);
    return is_sound ? value : (StateValue){0};
}

void state_buffer(StateWalk *walk, const char *name, Buffer *buffer, size_t most)
{
    if (!state_is_loading(walk)) {
        state_bytes(walk, name, buffer->bytes, buffer->length);
        return;
    }

    StateValue value = take_items(walk, name, 1, most);

    buffer_truncate(buffer, 0);
    buffer_append(buffer, value.bytes, value.size);
}

void *state_array(StateWalk *walk, const char *name, void *items, size_t item_size, size_t *count,
                  size_t *capacity, size_t most)
{
    if (!state_is_loading(walk)) {
        state_bytes(walk, name, items, *count * item_size);
        return items;
    }

    StateValue value = take_items(walk, name, item_size, most);

    *count = value.size / item_size;
    if (!*count)
        return items;
    return memcpy(memory_reserve(items, capacity, *count, item_size), value.bytes, value.size);
}

/* ---- Hashing ---- */

static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9E3779B97F4A7C15;
    return hash ^ hash >> 29;
}

uint64_t state_hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
    const uint8_t *next = bytes;

    for (hash = mix(hash, size); size >= 8; size -= 8, next += 8)
        hash = mix(hash, load_le64(next));
    return size ? mix(hash, load_be(next, (uint32_t)size)) : hash;
}

uint64_t state_hash_field(uint64_t hash, const StateStorage *field)
{
    hash = mix(hash, field->size);
    for (size_t offset = 0; offset < field->size; offset += STATE_PAGE)
        if (!field->is_used || field->is_used(field->context, offset))
            hash = state_hash_bytes(mix(hash, offset), (const uint8_t *)field->bytes + offset,
                                    MIN(STATE_PAGE, field->size - offset));
    return hash;
}
