/* A bounded cache of host code, in which units are found by a 32-bit key of the guest's choosing.
 */
#pragma once

#include <stdio.h>

#include "core/error.h"
#include "jit/backend.h"

typedef struct Jit {
    CodeSpace space;
    uint8_t *executable; /* a second view, so that no page is both writable and executable */
    size_t first_unit;
    FILE *perf_map; /* NULL unless FERRITE_PERF_MAP is set */
} Jit;

/* The offset of a unit; never zero. */
typedef size_t JitCode;

/* `counter_home` is the home of the IR_COUNTER global, which has 64 bits. */
bool jit_open(Jit *jit, size_t size, int32_t counter_home, Error *error);

/* Fails where there is no back end, so that nothing need be mapped to find that out. */
bool jit_check_host(Error *error);
void jit_close(Jit *jit);

/* Forgets every unit. Not while one of them is running. */
void jit_flush(Jit *jit);

/* Returns 0 when the cache is full, or too many temporaries are alive at once. */
JitCode jit_compile(Jit *jit, Ir *ir, uint32_t key);

static inline bool jit_is_nearly_full(const Jit *jit)
{
    return jit->space.used > jit->space.size - jit->space.size / 16;
}

/* Tells `perf` what to call the unit that was compiled last. */
void jit_name(const Jit *jit, JitCode code, const char *family, uint32_t key);

/* Makes a unit the one that its key leads to, for as long as no other key takes the slot. */
void jit_publish(Jit *jit, uint32_t key, JitCode code);

/* From now on nothing enters the unit, though it may still be running. */
void jit_withdraw(Jit *jit, uint32_t key, JitCode code);

static inline const uint8_t **jit_slot_of(const Jit *jit, uint32_t key)
{
    return (const uint8_t **)jit->space.writable + jit_slot(key);
}

/* Runs from `key` until an IR_EXIT or a key without code, and returns its value or that key. */
static inline uint64_t jit_run(const Jit *jit, void *context, uint32_t key)
{
    typedef uint64_t Enter(void *context, uint32_t key, const void *code);
    const uint8_t *code = *jit_slot_of(jit, key);

    if (code == jit->executable + jit->space.leave)
        return key;
    return ((Enter *)(void *)(jit->executable + jit->space.enter))(context, key, code);
}
