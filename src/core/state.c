#include "core/state.h"

#include <stdio.h>

#include "core/bytes.h"
#include "core/huge_page.h"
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

StateValue state_page(const StateStorage *field, size_t offset)
{
    if (offset >= field->size || (field->is_used && !field->is_used(field->context, offset)))
        return (StateValue){0};
    return (StateValue){(const uint8_t *)field->bytes + offset,
                        MIN(STATE_PAGE, field->size - offset)};
}

bool state_values_are_equal(StateValue a, StateValue b)
{
    size_t shared = MIN(a.size, b.size);
    StateValue longer = a.size > shared ? a : b;

    return (!shared || memcmp(a.bytes, b.bytes, shared) == 0) &&
           (longer.size == shared || bytes_are_zero(longer.bytes + shared, longer.size - shared));
}

/* A huge page at this offset is worth having if samples from all over it hold something. */
static bool is_dense(StateWalk *walk, size_t offset)
{
    enum {
        SAMPLES = 8
    };

    for (size_t i = 0; i < SAMPLES; i++)
        if (!walk->take(walk, offset + i * (HUGE_PAGE / SAMPLES)).size)
            return false;
    return true;
}

static void prepare_pages(StateWalk *walk, const StateStorage *storage)
{
    for (size_t offset = -(uintptr_t)storage->bytes % HUGE_PAGE;
         offset + HUGE_PAGE <= storage->size; offset += HUGE_PAGE)
        if (is_dense(walk, offset))
            huge_page_advise((uint8_t *)storage->bytes + offset, HUGE_PAGE);
}

static void load_pages(StateWalk *walk, const StateStorage *storage)
{
    for (size_t offset = 0; offset < storage->size; offset += STATE_PAGE) {
        StateValue value = walk->take(walk, offset);
        size_t size = MIN(STATE_PAGE, storage->size - offset);
        uint8_t page[STATE_PAGE];

        value.size = MIN(value.size, size);
        if (state_values_are_equal(value, state_page(storage, offset)))
            continue;
        if (value.size)
            memcpy(page, value.bytes, value.size);
        memset(page + value.size, 0, size - value.size);
        if (storage->store)
            storage->store(storage->context, offset, page, size);
        else
            memcpy((uint8_t *)storage->bytes + offset, page, size);
    }
}

void state_storage(StateWalk *walk, const char *name, const StateStorage *storage)
{
    name_field(walk, name);
    if (state_is_loading(walk)) {
        state_require(walk, walk->find(walk) <= storage->size, name);
        prepare_pages(walk, storage);
        load_pages(walk, storage);
    } else {
        walk->give(walk, storage);
    }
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

/* None if it is not a whole number of items, or too many. */
static size_t count_items(StateWalk *walk, const char *name, size_t item_size, size_t most)
{
    name_field(walk, name);

    size_t size = walk->find(walk);
    bool is_sound = size % item_size == 0 && size / item_size <= most;

    state_require(walk, is_sound, name);
    return is_sound ? size / item_size : 0;
}

void state_buffer(StateWalk *walk, const char *name, Buffer *buffer, size_t most)
{
    if (!state_is_loading(walk)) {
        state_bytes(walk, name, buffer->bytes, buffer->length);
        return;
    }

    size_t length = count_items(walk, name, 1, most);

    buffer_truncate(buffer, length);
    if (length > buffer->length)
        buffer_extend(buffer, length - buffer->length);
    load_pages(walk, &(StateStorage){.bytes = buffer->bytes, .size = length});
}

void *state_array(StateWalk *walk, const char *name, void *items, size_t item_size, size_t *count,
                  size_t *capacity, size_t most)
{
    if (!state_is_loading(walk)) {
        state_bytes(walk, name, items, *count * item_size);
        return items;
    }
    *count = count_items(walk, name, item_size, most);
    if (!*count)
        return items;
    items = memset(memory_reserve(items, capacity, *count, item_size), 0, *count * item_size);
    load_pages(walk, &(StateStorage){.bytes = items, .size = *count * item_size});
    return items;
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
    for (size_t offset = 0; offset < field->size; offset += STATE_PAGE) {
        StateValue page = state_page(field, offset);

        if (!bytes_are_zero(page.bytes, page.size))
            hash = state_hash_bytes(mix(hash, offset), page.bytes,
                                    bytes_before_zeros(page.bytes, page.size));
    }
    return hash;
}
