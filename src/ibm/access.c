#include "ibm/access.h"

#include <string.h>

#include "ibm/dat.h"
#include "ibm/kernels/fields.h"
#include "ibm/kernels/packed.h"
#include "ibm/observation.h"

/* The part of a field that lies in one block. */
typedef struct Piece {
    uint32_t address;
    uint32_t length;
    Translation place;
} Piece;

/* The second piece is empty unless the field crosses into another block. */
typedef struct Span {
    Piece pieces[2];
} Span;

/* Whether the piece meets an uncorrectable error, which is then in cpu->malfunction. */
static bool meets_error(Cpu *cpu, const Piece *piece, Access access)
{
    const uint32_t damage = CHECK_PROCESSING_DAMAGE | CHECK_HAS_ADDRESS;
    Malfunction *malfunction = &cpu->malfunction;

    *malfunction = (Malfunction){damage | CHECK_KEY_ERROR, piece->place.real};
    if (cpu->psw.key && storage_key_is_bad(cpu->storage, piece->place.real))
        return true;
    malfunction->conditions = damage | CHECK_STORAGE_ERROR;
    return storage_find_flaw(cpu->storage, piece->place.real, piece->length, access,
                             &malfunction->address);
}

static bool is_stopped_by_error(Cpu *cpu, const Piece *piece, Access access)
{
    return cpu->storage->has_had_marks && piece->length && meets_error(cpu, piece, access) &&
           machine_check_would_intervene(cpu);
}

static bool may_store(const Cpu *cpu, const Piece *piece)
{
    return storage_permits(cpu->storage, piece->place.real, cpu->psw.key, ACCESS_STORE) &&
           !piece->place.is_protected && !cpu_protects_low(cpu, piece->address);
}

static Exception locate_piece(Cpu *cpu, Piece *piece, Access access)
{
    piece->place = dat_locate(cpu, piece->address);
    if (piece->place.exception) {
        cpu->translation_address = dat_page_origin(cpu, piece->address);
        return piece->place.exception;
    }
    if (access == ACCESS_STORE
            ? may_store(cpu, piece)
            : storage_permits(cpu->storage, piece->place.real, cpu->psw.key, access))
        return EXCEPTION_NONE;
    /* A bad key cannot say whether protection applies. */
    return storage_key_is_bad(cpu->storage, piece->place.real) &&
                   is_stopped_by_error(cpu, piece, access)
               ? EXCEPTION_PARITY
               : EXCEPTION_PROTECTION;
}

static Span split(const Cpu *cpu, Field field)
{
    uint32_t first = MIN(field.length, BLOCK_SIZE - (field.address & BLOCK_MASK));

    return (Span){{
        {.address = field.address, .length = first},
        {.address = (field.address + first) & cpu->address_mask, .length = field.length - first},
    }};
}

/* Locks and flaws are watches, so the TLB lets no access that would meet one go straight by. */
static Exception check_marks(Cpu *cpu, const Span *span, Access access)
{
    for (const Piece *piece = span->pieces; piece < span->pieces + 2; piece++) {
        if (access == ACCESS_STORE &&
            (storage_marks(cpu->storage, piece->place.real, piece->length) & WATCH_LOCK))
            return EXCEPTION_PROTECTION;
        if (is_stopped_by_error(cpu, piece, access))
            return EXCEPTION_PARITY;
    }
    return EXCEPTION_NONE;
}

/* For an access that is made in spite of them: errors that are masked, or can be corrected. */
static void report_errors(Cpu *cpu, const Piece *piece, Access access)
{
    Malfunction corrected = {CHECK_RECOVERY | CHECK_STORAGE_CORRECTED | CHECK_HAS_ADDRESS, 0};

    if (meets_error(cpu, piece, access))
        machine_check_raise(cpu, cpu->malfunction);
    while (access == ACCESS_FETCH &&
           storage_find_mark(cpu->storage, piece->place.real, piece->length, WATCH_WEAK,
                             &corrected.address)) {
        uint32_t unit = storage_check_unit(cpu->storage);

        storage_unwatch(cpu->storage, corrected.address & ~(unit - 1), unit, WATCH_WEAK);
        machine_check_raise(cpu, corrected);
    }
}

static bool is_in_flawed_block(const Cpu *cpu, const Piece *piece)
{
    return storage_marks(cpu->storage, piece->place.real & ~(uint32_t)BLOCK_MASK, BLOCK_SIZE) &
           WATCH_ERRORS;
}

static Exception locate(Cpu *cpu, Field field, Access access, Span *span)
{
    *span = split(cpu, field);
    TRY(locate_piece(cpu, &span->pieces[0], access));
    if (span->pieces[1].length)
        TRY(locate_piece(cpu, &span->pieces[1], access));
    return cpu->storage->has_had_marks ? check_marks(cpu, span, access) : EXCEPTION_NONE;
}

/* Enters in the TLB all that the block's key, as it now stands, allows without more ado. */
static void remember(Cpu *cpu, const Piece *piece)
{
    Storage *storage = cpu->storage;
    uint32_t real = piece->place.real;
    Reach reach = REACH_FETCH;

    if (cpu_is_translating(cpu)) {
        storage_watch(storage, piece->place.segment_entry, SEGMENT_ENTRY_SIZE, WATCH_TABLE);
        storage_watch(storage, piece->place.page_entry, PAGE_ENTRY_SIZE, WATCH_TABLE);
    }
    if ((storage->keys[real >> BLOCK_SHIFT] & KEY_CHANGED) && may_store(cpu, piece) &&
        !cpu_protects_low(cpu, piece->address & ~(uint32_t)BLOCK_MASK))
        reach =
            storage->watched_in_block[real >> BLOCK_SHIFT] ? REACH_STORE : REACH_STORE_UNWATCHED;
    cpu->tlb_fills += !cpu->limits->of[reach][piece->address >> BLOCK_SHIFT];
    tlb_grant(cpu->space, cpu->psw.key, piece->address,
              (Mapping){real, piece->place.segment_entry, piece->place.page_entry}, reach);
}

static uint8_t bits_recorded_by(Access access)
{
    return access == ACCESS_STORE ? KEY_REFERENCED | KEY_CHANGED : KEY_REFERENCED;
}

/* Comes before a store is made, because the store may change the tables that it went through. */
static void record(Cpu *cpu, const Span *span, Access access)
{
    for (const Piece *piece = span->pieces; piece < span->pieces + 2 && piece->length; piece++) {
        cpu->storage->keys[piece->place.real >> BLOCK_SHIFT] |= bits_recorded_by(access);
        if (cpu->is_observed)
            observation_note(cpu, piece->address, piece->length, access);
        if (is_in_flawed_block(cpu, piece))
            report_errors(cpu, piece, access);
        else if (!cpu->is_observed)
            remember(cpu, piece);
    }
}

static void copy_out(const Cpu *cpu, const Span *span, uint8_t *bytes)
{
    for (const Piece *piece = span->pieces; piece < span->pieces + 2 && piece->length; piece++) {
        memcpy(bytes, cpu->storage->bytes + piece->place.real, piece->length);
        bytes += piece->length;
    }
}

static void copy_in(Cpu *cpu, const Span *span, const uint8_t *bytes)
{
    for (const Piece *piece = span->pieces; piece < span->pieces + 2 && piece->length; piece++) {
        storage_write(cpu->storage, piece->place.real, bytes, piece->length);
        bytes += piece->length;
    }
}

bool access_prime(Cpu *cpu, uint32_t address, Access access)
{
    Piece piece = {.address = address, .length = 1};
    uint8_t needed = bits_recorded_by(access);

    if (access_is_granted(cpu, (Field){address, 1}, reach_for(access)))
        return true;
    if (locate_piece(cpu, &piece, access) || is_in_flawed_block(cpu, &piece) ||
        (cpu->storage->keys[piece.place.real >> BLOCK_SHIFT] & needed) != needed)
        return false;
    remember(cpu, &piece);
    return access_is_granted(cpu, (Field){address, 1}, reach_for(access));
}

Exception access_check(Cpu *cpu, Field field, Access access)
{
    Span span;

    if (access_is_granted(cpu, field, reach_for(access)) && !cpu->storage->has_had_marks)
        return EXCEPTION_NONE;
    return locate(cpu, field, access, &span);
}

void access_peek(Cpu *cpu, Field field, uint8_t *bytes)
{
    Span span = split(cpu, field);

    for (Piece *piece = span.pieces; piece < span.pieces + 2 && piece->length; piece++) {
        if (locate_piece(cpu, piece, ACCESS_FETCH))
            return;
        memcpy(bytes, cpu->storage->bytes + piece->place.real, piece->length);
        bytes += piece->length;
    }
}

void access_validate(Cpu *cpu, Field field)
{
    Piece piece = {.address = field.address, .length = field.length};

    if (!locate_piece(cpu, &piece, ACCESS_STORE))
        storage_validate(cpu->storage, piece.place.real, piece.length);
}

Exception access_read(Cpu *cpu, Field field, uint8_t *bytes)
{
    Span span;

    if (access_is_granted(cpu, field, REACH_FETCH)) {
        memcpy(bytes, access_bytes(cpu, field.address), field.length);
        return EXCEPTION_NONE;
    }
    TRY(locate(cpu, field, ACCESS_FETCH, &span));
    record(cpu, &span, ACCESS_FETCH);
    copy_out(cpu, &span, bytes);
    return EXCEPTION_NONE;
}

Exception access_write(Cpu *cpu, Field field, const uint8_t *bytes)
{
    Storage *storage = cpu->storage;
    bool may_meet_marks = storage->has_had_marks;
    uint8_t *direct = access_direct(cpu, field, REACH_STORE);
    Span span;

    if (direct && access_direct_store(cpu, field)) {
        memmove(direct, bytes, field.length);
        return EXCEPTION_NONE;
    }
    if (direct && !may_meet_marks) {
        storage_write(storage, (uint32_t)(direct - storage->bytes), bytes, field.length);
        return EXCEPTION_NONE;
    }
    TRY(locate(cpu, field, ACCESS_STORE, &span));
    record(cpu, &span, ACCESS_STORE);
    copy_in(cpu, &span, bytes);
    return EXCEPTION_NONE;
}

static bool is_contiguous(const Span *span)
{
    const Piece *pieces = span->pieces;

    return !pieces[1].length || pieces[1].place.real == pieces[0].place.real + pieces[0].length;
}

/* How far `second` begins after `first`, as a direct access sees it. */
static uint32_t distance_between(const Span *first, const Span *second)
{
    if (is_contiguous(first) && is_contiguous(second))
        return second->pieces[0].place.real - first->pieces[0].place.real;
    return second->pieces[0].address - first->pieces[0].address;
}

static bool only_stores(Kernel *kernel)
{
    return kernel == field_move || kernel == field_move_inverse || kernel == field_pack ||
           kernel == field_unpack || kernel == packed_zero_and_add;
}

/* The kernel works on copies, which are laid out to overlap exactly as the operands do. */
Exception access_combine_slowly(Cpu *cpu, Field first, Field second, KernelCall *call)
{
    uint8_t copies[3 * LONGEST_FIELD + KERNEL_SLACK] = {0};
    Span target;
    Span source;

    TRY(locate(cpu, first, ACCESS_STORE, &target));
    TRY(locate(cpu, second, ACCESS_FETCH, &source));
    if (cpu->storage->has_had_marks && !only_stores(call->kernel)) {
        TRY(check_marks(cpu, &target, ACCESS_FETCH));
        record(cpu, &target, ACCESS_FETCH);
    }
    record(cpu, &target, ACCESS_STORE);
    record(cpu, &source, ACCESS_FETCH);

    uint32_t place = (LONGEST_FIELD + distance_between(&target, &source)) & cpu->address_mask;
    uint8_t *first_copy = copies + LONGEST_FIELD;
    uint8_t *second_copy = copies + MIN(place, 2 * LONGEST_FIELD);

    copy_out(cpu, &target, first_copy);
    copy_out(cpu, &source, second_copy);
    call->result =
        call->kernel(first_copy, second_copy, first.length, second.length, call->options);
    copy_in(cpu, &target, first_copy);
    return EXCEPTION_NONE;
}

bool access_prefetch_fails(const Cpu *cpu, uint32_t address, Code code)
{
    if (!cpu_has(cpu, FEATURE_PREFETCH))
        return false;

    const Instruction *row = cpu_decode(cpu, code);
    uint32_t next = (address + cpu_instruction_length(cpu, code)) & cpu->address_mask;

    return row && (row->flags & FLAG_BRANCH) && next >= cpu->storage->size;
}

Exception access_instruction(Cpu *cpu, uint32_t address, Code *code, uint32_t *length)
{
    uint8_t bytes[sizeof *code] = {0};

    *length = 2;
    TRY(access_require_boundary(address, 2));
    TRY(access_read(cpu, (Field){address, 2}, bytes));
    *length = cpu->lengths[bytes[0]];
    TRY(access_read(cpu, (Field){address, *length}, bytes));
    *code = load_be64(bytes);
    return access_prefetch_fails(cpu, address, *code) ? EXCEPTION_ADDRESSING : EXCEPTION_NONE;
}
