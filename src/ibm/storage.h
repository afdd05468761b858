/*
 * Main storage and its keys. An address here is absolute: any prefix has been applied.
 *
 * Some bytes are watched, because something has been derived from them: translated code, a cached
 * address translation, or a user's watchpoint. Whoever changes storage goes through storage_write,
 * or has made sure that no byte is watched.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/state.h"

enum {
    ADDRESS_SPACE = 1 << 24,
    ADDRESS_MASK = ADDRESS_SPACE - 1,
    BLOCK_SHIFT = 11, /* a block is what one key protects, and the smaller size of page */
    BLOCK_SIZE = 1 << BLOCK_SHIFT,
    BLOCK_MASK = BLOCK_SIZE - 1,
    BLOCK_COUNT = ADDRESS_SPACE / BLOCK_SIZE,
    PREFIX_AREA_SIZE = 4096,
    ECC_BLOCK_SIZE = 8,
    STORAGE_SLACK = 64, /* so that a wide load of the last bytes stays inside the array */
};

/* The rest of a key's byte, after its four access-control bits. */
enum {
    KEY_FETCH_PROTECTED = 0x08,
    KEY_REFERENCED = 0x04,
    KEY_CHANGED = 0x02,
};

typedef enum Access {
    ACCESS_FETCH,
    ACCESS_STORE,
} Access;

typedef enum WatchKind {
    WATCH_CODE = 1,
    WATCH_TABLE = 2,
    WATCH_USER = 4,
    /* Marks, which only storage_mark sets. */
    WATCH_LOCK = 8,     /* the processor may not store here */
    WATCH_FLAW = 16,    /* its parity is bad, until something is stored in it */
    WATCH_WEAK = 32,    /* it has an error that will be corrected when it is fetched */
    WATCH_BAD_KEY = 64, /* on the first byte of a block whose key has bad parity */
    WATCH_ERRORS = WATCH_FLAW | WATCH_WEAK | WATCH_BAD_KEY,
} WatchKind;

typedef struct StorageObserver {
    void *context;
    /* Watched bytes from `address` on have new values. `kinds` is the union of their watches. */
    void (*changed)(void *context, uint32_t address, uint32_t length, uint32_t kinds);
    /* These bytes, or some of them, had no watch until now. */
    void (*watched)(void *context, uint32_t address, uint32_t length);
} StorageObserver;

typedef struct Storage {
    uint32_t size;         /* a multiple of BLOCK_SIZE */
    bool zero_key_is_open; /* FEATURE_OPEN_ZERO_KEY */
    bool has_ecc;          /* errors are in ECC blocks, and not in single bytes */
    bool has_had_marks;
    bool has_had_errors; /* among them */
    StorageObserver observer;
    uint8_t keys[BLOCK_COUNT];
    bool was_changed[BLOCK_COUNT]; /* a change bit has been turned off there */
    uint16_t watched_in_block[BLOCK_COUNT];
    _Alignas(4096) uint8_t bytes[ADDRESS_SPACE + STORAGE_SLACK];
    _Alignas(64) uint8_t watches[ADDRESS_SPACE + STORAGE_SLACK]; /* WatchKind bits, by byte */
} Storage;

static inline bool storage_contains(const Storage *storage, uint32_t address, uint32_t length)
{
    return address <= storage->size && length <= storage->size - address;
}

/* System/370's prefixing: the first 4K and those at the prefix change places. */
static inline uint32_t storage_swap_prefix(uint32_t real, uint32_t prefix)
{
    return real < PREFIX_AREA_SIZE || (real ^ prefix) < PREFIX_AREA_SIZE ? real ^ prefix : real;
}

/* Whether a program or channel with `key` (0 to 15) may access the block that holds `address`. */
static inline bool storage_permits(const Storage *storage, uint32_t address, uint32_t key,
                                   Access access)
{
    uint32_t lock = storage->keys[address >> BLOCK_SHIFT];

    return key == 0 || key == lock >> 4 || (storage->zero_key_is_open && lock >> 4 == 0) ||
           (access == ACCESS_FETCH && !(lock & KEY_FETCH_PROTECTED));
}

/* These check neither keys nor bounds. The first two record the reference and the change. */
void storage_read(Storage *storage, uint32_t address, void *bytes, uint32_t length);
void storage_write(Storage *storage, uint32_t address, const void *bytes, uint32_t length);
uint64_t storage_read_number(Storage *storage, uint32_t address, uint32_t length);
void storage_write_number(Storage *storage, uint32_t address, uint32_t length, uint64_t value);

void storage_set_key(Storage *storage, uint32_t address, uint8_t key);

/* The union of the watches on these bytes. */
uint32_t storage_watches(const Storage *storage, uint32_t address, uint32_t length);
void storage_watch(Storage *storage, uint32_t address, uint32_t length, WatchKind kind);
void storage_unwatch(Storage *storage, uint32_t address, uint32_t length, WatchKind kind);

void storage_mark(Storage *storage, uint32_t address, uint32_t length, WatchKind kind);

/* As storage_watches, for a caller that wants only marks. It is quick where there are none. */
static inline uint32_t storage_marks(const Storage *storage, uint32_t address, uint32_t length)
{
    return storage->has_had_marks ? storage_watches(storage, address, length) : 0;
}

/* How many bytes go bad together, and can be made good only together. */
static inline uint32_t storage_check_unit(const Storage *storage)
{
    return storage->has_ecc ? ECC_BLOCK_SIZE : 1;
}

static inline bool storage_key_is_bad(const Storage *storage, uint32_t address)
{
    return storage_marks(storage, address & ~(uint32_t)BLOCK_MASK, 1) & WATCH_BAD_KEY;
}

/* Gives the first of these bytes that has the mark. */
bool storage_find_mark(const Storage *storage, uint32_t address, uint32_t length, WatchKind mark,
                       uint32_t *found);

/* The same for bad bytes that an access would meet. A store meets a unit that it does not fill. */
bool storage_find_flaw(const Storage *storage, uint32_t address, uint32_t length, Access access,
                       uint32_t *found);

/* Makes good the units that lie wholly in these bytes. */
void storage_validate(Storage *storage, uint32_t address, uint32_t length);

/* As storage_write, but it validates every unit that it touches, as the operator's store does. */
void storage_write_by_hand(Storage *storage, uint32_t address, const void *bytes, uint32_t length);

/* Zeroes the bytes and the keys, and removes the marks. */
void storage_clear(Storage *storage);
void storage_walk_state(Storage *storage, StateWalk *walk);
