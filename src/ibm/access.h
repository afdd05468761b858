/*
 * The processor's accesses to storage, by logical address. An access is checked as a whole before
 * any of it is made, so an instruction that meets an exception has changed nothing.
 */
#pragma once

#include "core/bytes.h"
#include "ibm/cpu.h"
#include "ibm/kernels/kernel.h"

/* One to BLOCK_SIZE bytes. They wrap from the last address to zero. */
typedef struct Field {
    uint32_t address;
    uint32_t length;
} Field;

static inline bool access_is_granted(const Cpu *cpu, Field field, Reach reach)
{
    return field.address + field.length <= cpu->limits->of[reach][field.address >> BLOCK_SHIFT];
}

/* Where a granted address is in the host's memory. */
static inline uint8_t *access_bytes(const Cpu *cpu, uint32_t address)
{
    return cpu->storage->bytes + (address + cpu->space->offset[address >> BLOCK_SHIFT]);
}

/* The same for a field that may not be granted; NULL if it is not. */
static inline uint8_t *access_direct(const Cpu *cpu, Field field, Reach reach)
{
    return __builtin_expect(access_is_granted(cpu, field, reach), 1)
               ? access_bytes(cpu, field.address)
               : NULL;
}

/* The same for a store, which must also leave watched bytes alone. */
static inline uint8_t *access_direct_store(const Cpu *cpu, Field field)
{
    if (access_is_granted(cpu, field, REACH_STORE_UNWATCHED))
        return access_bytes(cpu, field.address);

    uint8_t *bytes = access_direct(cpu, field, REACH_STORE);

    if (bytes &&
        union_of_bytes(cpu->storage->watches + (bytes - cpu->storage->bytes), field.length))
        return NULL;
    return bytes;
}

/* Enters the page of `address` in the TLB, if an access there would change no reference bit. */
bool access_prime(Cpu *cpu, uint32_t address, Access access);

/* Finds the exception that an access would meet, without making it. */
Exception access_check(Cpu *cpu, Field field, Access access);

/* Copies as much of the field as could be fetched, leaving no trace. The rest is not touched. */
void access_peek(Cpu *cpu, Field field, uint8_t *bytes);

/* Makes good the storage of a field, within one block, that is about to be replaced. */
void access_validate(Cpu *cpu, Field field);

Exception access_read(Cpu *cpu, Field field, uint8_t *bytes);
Exception access_write(Cpu *cpu, Field field, const uint8_t *bytes);

/* Runs a kernel that changes `first` in the light of `second`; they may overlap in any way. */
Exception access_combine_slowly(Cpu *cpu, Field first, Field second, KernelCall *call);

static inline Exception access_combine(Cpu *cpu, Field first, Field second, KernelCall *call)
{
    uint8_t *target = access_direct_store(cpu, first);
    const uint8_t *source = access_direct(cpu, second, REACH_FETCH);

    if (!target || !source)
        return access_combine_slowly(cpu, first, second, call);
    call->result = call->kernel(target, source, first.length, second.length, call->options);
    return EXCEPTION_NONE;
}

/* System/360 wants each operand on a boundary of its size; System/370 only for a few. */
static inline Exception access_require_boundary(uint32_t address, uint32_t size)
{
    return address & (size - 1) ? EXCEPTION_SPECIFICATION : EXCEPTION_NONE;
}

static inline Exception access_check_alignment(const Cpu *cpu, uint32_t address, uint32_t size)
{
    if (access_require_boundary(address, size) && !cpu_has(cpu, FEATURE_UNALIGNED_OPERANDS))
        return EXCEPTION_SPECIFICATION;
    return EXCEPTION_NONE;
}

/* A big-endian number of 1, 2, 4 or 8 bytes. */
static inline Exception access_fetch_aligned(Cpu *cpu, uint32_t address, uint32_t size,
                                             uint32_t boundary, uint64_t *value)
{
    const uint8_t *direct = access_direct(cpu, (Field){address, size}, REACH_FETCH);
    uint8_t copy[8];

    TRY(access_check_alignment(cpu, address, boundary));
    if (!direct)
        TRY(access_read(cpu, (Field){address, size}, copy));
    *value = load_be(direct ? direct : copy, size);
    return EXCEPTION_NONE;
}

static inline Exception access_store_aligned(Cpu *cpu, uint32_t address, uint32_t size,
                                             uint32_t boundary, uint64_t value)
{
    uint8_t *direct = access_direct_store(cpu, (Field){address, size});
    uint8_t copy[8];

    TRY(access_check_alignment(cpu, address, boundary));
    store_be(direct ? direct : copy, size, value);
    return direct ? EXCEPTION_NONE : access_write(cpu, (Field){address, size}, copy);
}

static inline Exception access_fetch(Cpu *cpu, uint32_t address, uint32_t size, uint64_t *value)
{
    return access_fetch_aligned(cpu, address, size, size, value);
}

static inline Exception access_store(Cpu *cpu, uint32_t address, uint32_t size, uint64_t value)
{
    return access_store_aligned(cpu, address, size, size, value);
}

/* Whether this is a branch whose prefetch (FEATURE_PREFETCH) runs off the end of storage. */
bool access_prefetch_fails(const Cpu *cpu, uint32_t address, Code code);

/* `length` is that of the instruction, or 2 if even its first halfword cannot be fetched. */
Exception access_instruction(Cpu *cpu, uint32_t address, Code *code, uint32_t *length);
