/*
 * The program's banks in main storage, and their descriptors, through which the processor itself
 * carries out LIJ, LDJ and LBJ. A bank lies at its own addresses if they are free, so that in most
 * programs an address means the same at the console as in a listing.
 */
#include <stdlib.h>

#include "hosted/exec8/executive.h"

enum {
    DESCRIPTOR_WORDS = 2,
    BASE_UNIT = 0100,
    /* Far from both ends, so that no sequence of jumps makes a use count wrap round. */
    USE_COUNT = 0400,
};

/* H1 of A0 for BANK$. Any other value is the length of an area whose bank is wanted. */
enum {
    BANK_BASED_INDEXES = 0400000,
    BANK_LIMITS,
    BANK_MAKE_STATIC,
    BANK_MAKE_DYNAMIC,
};

static uint32_t in_blocks(size_t words)
{
    return (uint32_t)((words + BANK_BLOCK - 1) / BANK_BLOCK * BANK_BLOCK);
}

uint32_t exec8_storage_for(const Absolute *program)
{
    size_t words = USUAL_WORDS;

    for (size_t i = 0; i < program->banks.count; i++)
        words += 2 * (size_t)in_blocks(program->banks.items[i].words.count);
    return (uint32_t)MIN((words + USUAL_WORDS - 1) / USUAL_WORDS * USUAL_WORDS, MOST_WORDS);
}

const AbsoluteBank *bank_with_index(const Executive *exec, uint32_t index)
{
    const Absolute *program = exec->options.program;

    for (size_t i = 0; i < program->banks.count; i++)
        if (program->banks.items[i].index == index)
            return &program->banks.items[i];
    return NULL;
}

static Placement *placement_of(const Executive *exec, const AbsoluteBank *bank)
{
    return &exec->placements[bank - exec->options.program->banks.items];
}

/* Index 0 is the void bank, which stands in a register that has none. */
static void write_descriptor(Executive *exec, uint32_t index)
{
    const AbsoluteBank *bank = bank_with_index(exec, index);
    const Placement *place = bank ? placement_of(exec, bank) : NULL;
    uint32_t address = exec->bank_table + DESCRIPTOR_WORDS * index;
    Word limits = word_with_field(DESCRIPTOR_GUARD_MODE | USE_COUNT, 23, 15, EMPTY_BDR.lower);
    Word base = 0;

    if (place && place->size) {
        base = ((place->absolute - bank->first) & ABSOLUTE_MASK) / BASE_UNIT;
        limits = word_with_field(limits, 23, 15, bank->first / BANK_BLOCK);
        limits = word_with_field(limits, 35, 24, (bank->first + place->size - 1) / BASE_UNIT);
    }
    if (bank && bank->is_write_protected)
        limits |= DESCRIPTOR_WRITE_PROTECTED;
    if (!bank && index)
        limits |= DESCRIPTOR_NOT_RESIDENT;
    univac_write(&exec->system->storage, address, base);
    univac_write(&exec->system->storage, address + 1, limits);
}

uint32_t based_index(const Executive *exec, uint32_t bdr)
{
    return half_of(exec->cpu->grs[GRS_BANK_INDEXES + bdr % 2], 1 + bdr / 2) &
           (EXECUTIVE_BANK | BANK_INDEX_MASK);
}

void banks_base(Executive *exec)
{
    Word designators = exec->cpu->d;

    for (uint32_t bdr = 0; bdr < BDR_COUNT; bdr++) {
        const AbsoluteBank *bank = bank_with_index(exec, based_index(exec, bdr));
        uint32_t index = bank ? bank->index : 0;
        const Word *words =
            &exec->system->storage.words[exec->bank_table + DESCRIPTOR_WORDS * index];

        write_descriptor(exec, index);
        univac_set_bdr(exec->cpu, bdr, univac_bdr_of(words[0], words[1]));
        designators &= ~(Word)univac_protection_bit(bdr);
        if (bank && bank->is_write_protected)
            designators |= univac_protection_bit(bdr);
    }
    univac_set_designators(exec->cpu, designators);
}

static bool is_free(const Executive *exec, const Placement *except, Placement wanted)
{
    if (wanted.absolute < BANK_BLOCK || wanted.absolute + wanted.size > exec->bank_table)
        return false;
    for (size_t i = 0; i < exec->options.program->banks.count; i++) {
        const Placement *other = &exec->placements[i];

        if (other != except && other->absolute < wanted.absolute + wanted.size &&
            wanted.absolute < other->absolute + other->size)
            return false;
    }
    return true;
}

/* Where it is, at its own addresses, above all such addresses, or after any other bank. */
static bool find_room(const Executive *exec, const AbsoluteBank *bank, Placement *wanted)
{
    const Placement *own = placement_of(exec, bank);
    const uint32_t choices[] = {own->absolute, bank->first, BANK_ADDRESSES};

    for (size_t i = 0; i < COUNT_OF(choices); i++) {
        wanted->absolute = choices[i];
        if (is_free(exec, own, *wanted))
            return true;
    }
    for (size_t i = exec->options.program->banks.count; i-- > 0;) {
        wanted->absolute = exec->placements[i].absolute + exec->placements[i].size;
        if (is_free(exec, own, *wanted))
            return true;
    }
    wanted->absolute = BANK_BLOCK;
    return is_free(exec, own, *wanted);
}

/* `words` are its first `count`, and the rest are zero. They may be where it was. */
static bool place_bank(Executive *exec, const AbsoluteBank *bank, uint32_t size, const Word *words,
                       size_t count)
{
    UnivacStorage *storage = &exec->system->storage;
    Placement *place = placement_of(exec, bank);
    Placement wanted = {0, size};

    if (size && !find_room(exec, bank, &wanted))
        return false;

    bool moves_up = wanted.absolute > place->absolute;
    bool stays = words == storage->words + wanted.absolute;
    uint32_t first = stays ? (uint32_t)MIN(count, size) : 0;

    for (uint32_t i = first; i < size; i++) {
        uint32_t at = moves_up ? size - 1 - i : i;

        univac_write(storage, wanted.absolute + at, at < count ? words[at] : 0);
    }
    *place = wanted;
    write_descriptor(exec, bank->index);
    return true;
}

static void name_based_banks(Executive *exec)
{
    const uint32_t *based = exec->options.program->based;
    uint32_t halves[BDR_COUNT];

    for (uint32_t bdr = 0; bdr < BDR_COUNT; bdr++)
        halves[bdr] = bdr << 15 | (based[bdr] & (EXECUTIVE_BANK | BANK_INDEX_MASK));
    exec->cpu->grs[GRS_BANK_INDEXES] = word_of_halves(halves[0], halves[2]);
    exec->cpu->grs[GRS_BANK_INDEXES + 1] = word_of_halves(halves[1], halves[3]);
    exec->cpu->grs[GRS_USER_TABLE] = (Word)exec->highest_bank << ABSOLUTE_BITS | exec->bank_table;
}

bool banks_load(Executive *exec, Error *error)
{
    const Absolute *program = exec->options.program;
    uint32_t storage_size = exec->system->storage.size;

    exec->placements = memory_allocate(program->banks.count + 1, sizeof *exec->placements);
    for (size_t i = 0; i < program->banks.count; i++)
        exec->highest_bank = MAX(exec->highest_bank, program->banks.items[i].index);

    uint32_t table_size = in_blocks(DESCRIPTOR_WORDS * ((size_t)exec->highest_bank + 1));
    bool fits = storage_size >= BANK_BLOCK + table_size;

    exec->bank_table = storage_size - table_size;
    for (uint32_t index = 0; fits && index <= exec->highest_bank; index++)
        write_descriptor(exec, index);
    for (size_t i = 0; fits && i < program->banks.count; i++) {
        const AbsoluteBank *bank = &program->banks.items[i];

        fits = place_bank(exec, bank, in_blocks(bank->words.count), bank->words.items,
                          bank->words.count);
    }
    name_based_banks(exec);
    return fits || error_set(error, "%s does not fit in %u words of storage (see --storage)",
                             exec->options.name, storage_size);
}

void banks_walk_state(Executive *exec, StateWalk *walk)
{
    for (size_t i = 0; i < exec->options.program->banks.count; i++) {
        const AbsoluteBank *bank = &exec->options.program->banks.items[i];
        Placement *place = &exec->placements[i];

        state_enter(walk, "bank %u", bank->index);
        STATE_AT_MOST(walk, place, absolute, exec->bank_table);
        STATE_AT_MOST(walk, place, size,
                      MIN(exec->bank_table - place->absolute, BANK_ADDRESSES - bank->first));
        state_leave(walk);
    }
}

/* With no index in A0, it is the based bank that begins nearest below the address. */
static const AbsoluteBank *bank_to_resize(const Executive *exec, Word a0)
{
    const AbsoluteBank *nearest = bank_with_index(exec, word_h1(a0) & BANK_INDEX_MASK);

    if (word_h1(a0) & BANK_INDEX_MASK)
        return nearest;
    for (uint32_t bdr = 0; bdr < BDR_COUNT; bdr++) {
        const AbsoluteBank *bank = bank_with_index(exec, based_index(exec, bdr));

        if (bank && bank->first <= word_h2(a0) + 1 && (!nearest || bank->first > nearest->first) &&
            (bank->first <= word_h2(a0) || !nearest))
            nearest = bank;
    }
    return nearest;
}

static void resize(Executive *exec, bool grows)
{
    Word a0 = *exec_a(exec, 0);
    uint32_t end = word_h2(a0) + 1;
    const AbsoluteBank *bank = bank_to_resize(exec, a0);
    const char *request = grows ? "MCORE$" : "LCORE$";

    if (!bank || (grows && end < bank->first)) {
        raise_error(exec, grows ? ERROR_MCORE_ADDRESS : ERROR_LCORE_ADDRESS,
                    "%s found no bank for index %#o and address %#o", request,
                    word_h1(a0) & BANK_INDEX_MASK, word_h2(a0));
        return;
    }

    Placement old = *placement_of(exec, bank);
    uint32_t size = in_blocks(end - MIN(end, bank->first));

    if (grows ? size <= old.size : size >= old.size)
        return;
    if (place_bank(exec, bank, size, exec->system->storage.words + old.absolute, old.size))
        banks_base(exec);
    else
        raise_error(exec, ERROR_NO_STORAGE,
                    "%s found no room for %u words in bank %#o (see --storage)", request, size,
                    bank->index);
}

void serve_mcore(Executive *exec)
{
    resize(exec, true);
}

void serve_lcore(Executive *exec)
{
    resize(exec, false);
}

static void tell_limits(Executive *exec, uint32_t index)
{
    const AbsoluteBank *bank = bank_with_index(exec, index);
    uint32_t size = bank ? placement_of(exec, bank)->size : 0;

    *exec_a(exec, 0) = size ? word_of_halves(bank->first + size - 1, bank->first) : 0;
    *exec_a(exec, 1) = bank && bank->is_write_protected ? DESCRIPTOR_WRITE_PROTECTED : 0;
}

void serve_bank(Executive *exec)
{
    Word *a = exec_a(exec, 0);
    uint32_t function = word_h1(a[0]);
    const BankWindow *window = univac_window(exec->cpu, word_h2(a[0]));

    if (function == BANK_BASED_INDEXES) {
        a[0] = word_of_halves(based_index(exec, BASED_MAIN_I), based_index(exec, BASED_MAIN_D));
        a[1] =
            word_of_halves(based_index(exec, BASED_UTILITY_I), based_index(exec, BASED_UTILITY_D));
    } else if (function == BANK_LIMITS) {
        tell_limits(exec, word_h2(a[0]) & (EXECUTIVE_BANK | BANK_INDEX_MASK));
    } else if (function < BANK_BASED_INDEXES) {
        a[0] = window ? based_index(exec, window->bdr) : 0;
    } else if (function > BANK_MAKE_DYNAMIC) {
        raise_error(exec, ERROR_PACKET, "BANK$ function %#o is for common banks", function);
    }
}
