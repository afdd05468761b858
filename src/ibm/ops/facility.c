/* The System/370 extended facility: two general instructions, and the assists for MVS. */
#include "ibm/dat.h"
#include "ibm/ops/operations.h"

/* Where MVS keeps things: around the word of locks held, in an ASCB, and after a lock. */
enum {
    LOGICAL_CPU_ADDRESS = -4,
    LOCK_INTERFACE_TABLE = 4,
    LOCAL_LOCK = 0x80,
    SUSPEND_QUEUE = 4,
};

enum {
    HOLDS_LOCAL = 1,
    HOLDS_CMS = 2,
};

/* In the order of their addresses in the four words before the lock interface table. */
typedef enum LockRequest {
    OBTAIN_LOCAL,
    RELEASE_LOCAL,
    OBTAIN_CMS,
    RELEASE_CMS,
    LOCK_REQUESTS,
} LockRequest;

/* The TLB follows the tables by itself, so marking the entry is all there is to do. */
Exception op_invalidate_page(Cpu *cpu, Code code)
{
    return dat_invalidate(cpu, cpu->gr[code >> 36 & 15], cpu->gr[code >> 32 & 15] & ADDRESS_MASK);
}

Exception op_test_protection(Cpu *cpu, Code code)
{
    uint32_t address = cpu_operand_address(cpu, code, 0);
    uint32_t key = cpu_operand_address(cpu, code, 1) >> 4 & 15;
    Translation place = dat_locate(cpu, address);

    if (place.exception == EXCEPTION_SEGMENT_TRANSLATION ||
        place.exception == EXCEPTION_PAGE_TRANSLATION) {
        cpu->psw.cc = 3;
        return EXCEPTION_NONE;
    }
    TRY(place.exception);
    if (!storage_permits(cpu->storage, place.real, key, ACCESS_FETCH))
        cpu->psw.cc = 2;
    else
        cpu->psw.cc = !storage_permits(cpu->storage, place.real, key, ACCESS_STORE) ||
                      place.is_protected || cpu_protects_low(cpu, address);
    return EXCEPTION_NONE;
}

/* An assist may leave the work to the program that follows it, and these always do. */
Exception op_decline_assist(Cpu *cpu, Code code)
{
    (void)cpu;
    (void)code;
    return EXCEPTION_NONE;
}

static Exception require_word_operands(const Cpu *cpu, Code code)
{
    return access_require_boundary(
        cpu_operand_address(cpu, code, 0) | cpu_operand_address(cpu, code, 1), 4);
}

/* No entry is made in MVS's trace table, as on Hercules. */
Exception op_trace_assist(Cpu *cpu, Code code)
{
    return require_word_operands(cpu, code);
}

static Exception fetch_word(Cpu *cpu, uint32_t address, uint32_t *word)
{
    uint64_t value;

    TRY(access_fetch(cpu, address & ADDRESS_MASK, 4, &value));
    *word = (uint32_t)value;
    return EXCEPTION_NONE;
}

typedef struct Lock {
    uint32_t held_address;
    uint32_t held; /* the locks that this processor holds */
    uint32_t address;
    uint32_t contents;
    uint32_t owner; /* what it contains while it is ours */
    uint32_t waiters;
} Lock;

static bool is_release(LockRequest request)
{
    return request == RELEASE_LOCAL || request == RELEASE_CMS;
}

static Exception read_lock(Cpu *cpu, Code code, LockRequest request, Lock *lock)
{
    TRY(require_word_operands(cpu, code));
    *lock = (Lock){.held_address = cpu_operand_address(cpu, code, 1), .address = cpu->gr[11]};
    TRY(fetch_word(cpu, cpu_operand_address(cpu, code, 0), &lock->owner));
    TRY(fetch_word(cpu, lock->held_address, &lock->held));
    if (request < OBTAIN_CMS) {
        lock->address = lock->owner + LOCAL_LOCK;
        TRY(fetch_word(cpu, lock->held_address + (uint32_t)LOGICAL_CPU_ADDRESS, &lock->owner));
    }
    TRY(fetch_word(cpu, lock->address, &lock->contents));
    return is_release(request) ? fetch_word(cpu, lock->address + SUSPEND_QUEUE, &lock->waiters)
                               : EXCEPTION_NONE;
}

static bool is_straightforward(const Lock *lock, LockRequest request)
{
    uint32_t held = lock->held & (HOLDS_LOCAL | HOLDS_CMS);

    if (is_release(request) ? lock->contents != lock->owner || lock->waiters : lock->contents != 0)
        return false;
    if (request == OBTAIN_LOCAL)
        return !(held & HOLDS_LOCAL);
    return request == RELEASE_CMS ? held & HOLDS_CMS : held == HOLDS_LOCAL;
}

static Exception call_lock_manager(Cpu *cpu, const Lock *lock, LockRequest request)
{
    uint32_t table;
    uint32_t routine;

    TRY(fetch_word(cpu, lock->held_address + LOCK_INTERFACE_TABLE, &table));
    TRY(fetch_word(cpu, table - 4 * (LOCK_REQUESTS - request), &routine));
    cpu->gr[12] = cpu->psw.address;
    cpu->gr[13] = routine;
    cpu->psw.address = routine & ADDRESS_MASK;
    return EXCEPTION_NONE;
}

static Exception work_lock(Cpu *cpu, Code code, LockRequest request)
{
    Lock lock;

    TRY(read_lock(cpu, code, request, &lock));
    if (!is_straightforward(&lock, request))
        return call_lock_manager(cpu, &lock, request);
    TRY(access_check(cpu, (Field){lock.held_address, 4}, ACCESS_STORE));
    TRY(access_store(cpu, lock.address & ADDRESS_MASK, 4, is_release(request) ? 0 : lock.owner));
    TRY(access_store(cpu, lock.held_address, 4,
                     lock.held ^ (request < OBTAIN_CMS ? HOLDS_LOCAL : HOLDS_CMS)));
    cpu->gr[13] = 0;
    return EXCEPTION_NONE;
}

Exception op_obtain_local_lock(Cpu *cpu, Code code)
{
    return work_lock(cpu, code, OBTAIN_LOCAL);
}

Exception op_release_local_lock(Cpu *cpu, Code code)
{
    return work_lock(cpu, code, RELEASE_LOCAL);
}

Exception op_obtain_cms_lock(Cpu *cpu, Code code)
{
    return work_lock(cpu, code, OBTAIN_CMS);
}

Exception op_release_cms_lock(Cpu *cpu, Code code)
{
    return work_lock(cpu, code, RELEASE_CMS);
}
