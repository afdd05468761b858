/* What each host provides. Everything that knows a host's instructions is behind this. */
#pragma once

#include <stddef.h>

#include "jit/host.h"
#include "jit/ir.h"

/*
 * Code is found through a table of addresses, by a hash of its key. Keys may collide, so each
 * unit of code begins by checking that the key is its own.
 */
enum {
    JIT_SLOT_BITS = 15
};

#define JIT_HASH_MULTIPLIER 0x9E3779B1U

static inline uint32_t jit_slot(uint32_t key)
{
    return key * JIT_HASH_MULTIPLIER >> (32 - JIT_SLOT_BITS);
}

/* Offsets into the code space are the same in its writable view and in its executable one. */
typedef struct CodeSpace {
    uint8_t *writable; /* the table of slots comes first */
    size_t size;
    size_t used;
    size_t enter; /* a function: uint64_t enter(void *context, uint32_t key, const void *code) */
    size_t leave; /* returns from it. With the key as its result, this is also the empty slot */
    HostLevel level;
} CodeSpace;

HostLevel backend_level(void);

/* False on a host that has no back end. */
bool backend_start(CodeSpace *space, int32_t counter_home);

/* Appends a unit of code and returns its offset, or 0 if it does not fit. */
size_t backend_compile(CodeSpace *space, const Ir *ir, uint32_t key);
