#include "ibm/storage.h"

#include <stdlib.h>
#include <string.h>

#include "core/bytes.h"
#include "core/memory.h"

static uint32_t part_in_block(uint32_t address, uint32_t length)
{
    return MIN(length, BLOCK_SIZE - (address & BLOCK_MASK));
}

static void record(Storage *storage, uint32_t address, uint32_t length, uint8_t bits)
{
    for (uint32_t at = address; at < address + length; at = (at | BLOCK_MASK) + 1)
        storage->keys[at >> BLOCK_SHIFT] |= bits;
}

void storage_read(Storage *storage, uint32_t address, void *bytes, uint32_t length)
{
    record(storage, address, length, KEY_REFERENCED);
    memcpy(bytes, storage->bytes + address, length);
}

/* The watches on those of up to eight bytes that would change. */
static uint64_t watches_disturbed(const Storage *storage, uint32_t address, const uint8_t *bytes,
                                  uint32_t length)
{
    const uint64_t low_bits = UINT64_MAX / 0xFF * 0x7F;
    uint64_t fresh = 0;

    if (length >= 8)
        fresh = load_le64(bytes);
    for (uint32_t i = 0; length < 8 && i < 8; i++)
        fresh |= (uint64_t)(i < length ? bytes[i] : storage->bytes[address + i]) << 8 * i;

    uint64_t changes = fresh ^ load_le64(storage->bytes + address);
    uint64_t marks = (((changes & low_bits) + low_bits) | changes) & ~low_bits;

    return load_le64(storage->watches + address) & (marks >> 7) * 0xFF;
}

/* Storing the value that a byte already has is no change. */
static void write_watched(Storage *storage, uint32_t address, const uint8_t *bytes, uint32_t length)
{
    uint64_t all = 0;
    uint32_t first = 0;
    uint32_t last = 0;

    for (uint32_t i = 0; i < length; i += 8) {
        uint64_t watches = load_le64(storage->watches + address + i)
                               ? watches_disturbed(storage, address + i, bytes + i, length - i)
                               : 0;

        if (watches) {
            first = all ? first : i + (uint32_t)__builtin_ctzll(watches) / 8;
            last = i + 7 - (uint32_t)__builtin_clzll(watches) / 8;
            all |= watches;
        }
    }

    uint32_t kinds = union_of_word(all);

    memmove(storage->bytes + address, bytes, length);
    storage_validate(storage, address, length);
    if (kinds)
        storage->observer.changed(storage->observer.context, address + first, last - first + 1,
                                  kinds);
}

void storage_write(Storage *storage, uint32_t address, const void *bytes, uint32_t length)
{
    record(storage, address, length, KEY_REFERENCED | KEY_CHANGED);
    if (storage_watches(storage, address, length))
        write_watched(storage, address, bytes, length);
    else
        memmove(storage->bytes + address, bytes, length);
}

uint64_t storage_read_number(Storage *storage, uint32_t address, uint32_t length)
{
    record(storage, address, length, KEY_REFERENCED);
    return load_be64(storage->bytes + address) >> (64 - 8 * length);
}

void storage_write_number(Storage *storage, uint32_t address, uint32_t length, uint64_t value)
{
    uint8_t bytes[8];

    /* Each interruption comes this way, and what it stores is soon fetched. */
    if ((length == 4 || length == 8) && !union_of_bytes(storage->watches + address, length)) {
        record(storage, address, length, KEY_REFERENCED | KEY_CHANGED);
        if (length == 8)
            store_be64(storage->bytes + address, value);
        else
            store_be32(storage->bytes + address, (uint32_t)value);
        return;
    }
    store_be64(bytes, value);
    storage_write(storage, address, bytes + 8 - length, length);
}

uint32_t storage_watches(const Storage *storage, uint32_t address, uint32_t length)
{
    uint32_t kinds = 0;

    while (length) {
        uint32_t part = part_in_block(address, length);

        if (storage->watched_in_block[address >> BLOCK_SHIFT])
            kinds |= union_of_bytes(storage->watches + address, part);
        address += part;
        length -= part;
    }
    return kinds;
}

void storage_watch(Storage *storage, uint32_t address, uint32_t length, WatchKind kind)
{
    bool is_new = false;

    for (uint32_t at = address; at < address + length; at++) {
        if (!storage->watches[at]) {
            storage->watched_in_block[at >> BLOCK_SHIFT]++;
            is_new = true;
        }
        storage->watches[at] |= (uint8_t)kind;
    }
    if (is_new)
        storage->observer.watched(storage->observer.context, address, length);
}

void storage_unwatch(Storage *storage, uint32_t address, uint32_t length, WatchKind kind)
{
    for (uint32_t at = address; at < address + length; at++) {
        if (!(storage->watches[at] & kind))
            continue;
        storage->watches[at] &= (uint8_t)~kind;
        if (!storage->watches[at])
            storage->watched_in_block[at >> BLOCK_SHIFT]--;
    }
}

void storage_set_key(Storage *storage, uint32_t address, uint8_t key)
{
    uint32_t block = address >> BLOCK_SHIFT;

    storage->was_changed[block] |= (storage->keys[block] & KEY_CHANGED) != 0;
    storage->keys[block] = key;
}

/* Other blocks hold zeros, and cost the host nothing as long as nobody looks at them. */
static bool is_used(const Storage *storage, uint32_t address)
{
    return storage->was_changed[address >> BLOCK_SHIFT] ||
           (storage->keys[address >> BLOCK_SHIFT] & KEY_CHANGED);
}

void storage_mark(Storage *storage, uint32_t address, uint32_t length, WatchKind kind)
{
    storage->has_had_marks = true;
    storage->has_had_errors |= (kind & WATCH_ERRORS) != 0;
    storage_watch(storage, address, length, kind);
}

bool storage_find_mark(const Storage *storage, uint32_t address, uint32_t length, WatchKind mark,
                       uint32_t *found)
{
    if (!(storage_marks(storage, address, length) & mark))
        return false;
    for (*found = address; !(storage->watches[*found] & mark);)
        ++*found;
    return true;
}

bool storage_find_flaw(const Storage *storage, uint32_t address, uint32_t length, Access access,
                       uint32_t *found)
{
    uint32_t unit = storage_check_unit(storage);
    uint32_t end = address + length;

    if (access == ACCESS_FETCH || length == 0)
        return storage_find_mark(storage, address, length, WATCH_FLAW, found);
    return (address % unit && storage_find_mark(storage, address, 1, WATCH_FLAW, found)) ||
           (end % unit && storage_find_mark(storage, end - 1, 1, WATCH_FLAW, found));
}

void storage_validate(Storage *storage, uint32_t address, uint32_t length)
{
    uint32_t unit = storage_check_unit(storage);
    uint32_t first = (address + unit - 1) & ~(unit - 1);
    uint32_t end = (address + length) & ~(unit - 1);

    if (storage->has_had_marks && first < end)
        storage_unwatch(storage, first, end - first, WATCH_FLAW | WATCH_WEAK);
}

void storage_write_by_hand(Storage *storage, uint32_t address, const void *bytes, uint32_t length)
{
    uint32_t slack = length ? storage_check_unit(storage) - 1 : 0;

    storage_write(storage, address, bytes, length);
    storage_validate(storage, address & ~slack, (address & slack) + length + slack);
}

void storage_clear(Storage *storage)
{
    static const uint8_t zeros[BLOCK_SIZE];

    for (uint32_t block = 0; block < storage->size; block += BLOCK_SIZE)
        if (is_used(storage, block))
            storage_write(storage, block, zeros, BLOCK_SIZE);
    memset(storage->keys, 0, sizeof storage->keys);
    memset(storage->was_changed, 0, sizeof storage->was_changed);
    if (storage->has_had_marks)
        storage_unwatch(storage, 0, storage->size, WATCH_LOCK | WATCH_ERRORS);
}

/* ---- As state ---- */

typedef struct Loader {
    Storage *storage;
    bool was_stored[BLOCK_COUNT];
} Loader;

static bool is_page_used(const void *context, size_t offset)
{
    return is_used(((const Loader *)context)->storage, (uint32_t)offset);
}

static void store_page(void *context, size_t offset, const uint8_t *bytes, size_t size)
{
    Loader *loader = context;

    storage_write(loader->storage, (uint32_t)offset, bytes, (uint32_t)size);
    loader->was_stored[offset >> BLOCK_SHIFT] = !bytes_are_zero(bytes, size);
}

/* Each is an address, above the marks of that byte. The other watches are no part of the state. */
typedef struct Marks {
    ARRAY(uint32_t) errors;
} Marks;

static void list_errors(const Storage *storage, Marks *marks)
{
    for (uint32_t block = 0; storage->has_had_errors && block < storage->size;
         block += BLOCK_SIZE) {
        if (!(storage_watches(storage, block, BLOCK_SIZE) & WATCH_ERRORS))
            continue;
        for (uint32_t at = block; at < block + BLOCK_SIZE; at++)
            if (storage->watches[at] & WATCH_ERRORS)
                ARRAY_PUSH(&marks->errors, at << 8 | (storage->watches[at] & WATCH_ERRORS));
    }
}

static void walk_errors(Storage *storage, StateWalk *walk)
{
    Marks marks = {0};

    list_errors(storage, &marks);
    for (size_t i = 0; state_is_loading(walk) && i < marks.errors.count; i++)
        storage_unwatch(storage, marks.errors.items[i] >> 8, 1, WATCH_ERRORS);
    STATE_ARRAY(walk, &marks, errors, ADDRESS_SPACE);
    for (size_t i = 0; state_is_loading(walk) && i < marks.errors.count; i++) {
        uint32_t address = marks.errors.items[i] >> 8;
        WatchKind kind = marks.errors.items[i] & WATCH_ERRORS;

        if (state_require(walk, kind && address < storage->size, "errors"))
            storage_mark(storage, address, 1, kind);
    }
    free(marks.errors.items);
}

/* The bytes come first, while the keys still tell which blocks hold anything. */
void storage_walk_state(Storage *storage, StateWalk *walk)
{
    _Static_assert((int)STATE_PAGE == (int)BLOCK_SIZE, "a page is used if its block is");
    uint32_t blocks = storage->size >> BLOCK_SHIFT;
    Loader loader = {.storage = storage};

    state_enter(walk, "storage");
    state_storage(
        walk, "bytes",
        &(StateStorage){storage->bytes, storage->size, &loader, is_page_used, store_page});
    state_bytes(walk, "keys", storage->keys, blocks);
    state_flags(walk, "was_changed", storage->was_changed, blocks);
    for (uint32_t block = 0; state_is_loading(walk) && block < blocks; block++)
        if (loader.was_stored[block] && !is_used(storage, block << BLOCK_SHIFT))
            storage->was_changed[block] = true;
    walk_errors(storage, walk);
    state_leave(walk);
}
