#include "univac/cpu.h"

#include <string.h>

#include "univac/access.h"
#include "univac/clocks.h"

enum {
    /* Setting either of these may let an interrupt in. */
    D_INVITING = D_ALLOW_INTERRUPTS | D_QUANTUM_TIMER,
    D_ON_BANKS = D_SECOND_PAIR | D_PROTECT_BDR0 | D_PROTECT_BDR1 | D_PROTECT_BDR2 | D_PROTECT_BDR3,
    LAST_HISTORY_COUNT = 15,
};

/* Keeps the larger part that lies outside a bank of higher rank. */
static void exclude(int64_t *first, int64_t *end, const BankWindow *window)
{
    int64_t window_end = window->first + window->count;

    if (!window->count || window_end <= *first || window->first >= *end)
        return;
    if (window->first - *first > *end - window_end)
        *end = window->first;
    else
        *first = window_end;
}

static Stretch stretch_within(const UnivacCpu *cpu, BankWindow window, uint32_t rank, uint32_t last)
{
    int64_t installed = (int64_t)cpu->storage->first - window.offset;
    int64_t first = MAX(MAX(window.first, GRS_SIZE), installed);
    int64_t end = MIN(MIN(window.first + window.count, last), installed + cpu->storage->size);

    for (uint32_t higher = 0; higher < rank; higher++)
        exclude(&first, &end, &cpu->windows[higher]);

    uint32_t count = cpu->is_watchful ? 0 : (uint32_t)MAX(end - first, 0);

    return (Stretch){(uint32_t)first, count, window.is_protected ? 0 : count, window.offset};
}

static void derive_banks(UnivacCpu *cpu)
{
    for (uint32_t rank = 0; rank < BDR_COUNT; rank++) {
        uint32_t bdr = univac_preferred_bdr(cpu->d, rank);
        BankWindow *window = &cpu->windows[rank];

        *window = univac_window_of(cpu->bdrs[bdr]);
        window->bdr = (uint8_t)bdr;
        window->is_protected = cpu->d & univac_protection_bit(bdr);
        cpu->stretches[rank] = stretch_within(cpu, *window, rank, HALF_MASK);
    }
    cpu->absolute_stretch =
        stretch_within(cpu, (BankWindow){.count = ABSOLUTE_SPACE}, 0, ABSOLUTE_MASK);
}

static void derive_modes(UnivacCpu *cpu)
{
    bool is_executive = cpu->d & D_EXECUTIVE_REGISTERS;

    cpu->x = &cpu->grs[is_executive ? GRS_EXECUTIVE_X0 : GRS_X0];
    cpu->r = &cpu->grs[is_executive ? GRS_EXECUTIVE_R0 : GRS_R0];
    cpu->parts = univac_parts[(cpu->d & D_QUARTER_WORDS) != 0];
    cpu->unusual_bits =
        (cpu->d & D_ABSOLUTE ? 0 : I_BIT) | (cpu->d & D_CHARACTER_MODE ? (Word)4 << 26 : 0);
    cpu->is_watchful =
        cpu->keeps_history || (cpu->breakpoint & BREAKPOINT_ON_ANY) || univac_is_locked_out(cpu->d);
}

void univac_derive(UnivacCpu *cpu)
{
    derive_modes(cpu);
    derive_banks(cpu);
}

void univac_clear_cpu(UnivacCpu *cpu)
{
    cpu->state = UNIVAC_HALTED;
    cpu->breakpoint = 0;
    cpu->keeps_history = false;
    cpu->dayclock_is_enabled = false;
    cpu->loads_dayclock = false;
    cpu->requests = 0;
    cpu->calling_cpus = 0;
    memset(cpu->statuses, 0, sizeof cpu->statuses);
    univac_set_designators(cpu, D_ABSOLUTE);
    univac_set_p(cpu, 0, false);
}

void univac_halt(UnivacCpu *cpu)
{
    cpu->state = UNIVAC_HALTED;
    clock_end_slice(cpu->clock);
}

void univac_set_designators(UnivacCpu *cpu, Word designators)
{
    Word changes = cpu->d ^ designators;
    bool was_watchful = cpu->is_watchful;

    if (changes & D_QUANTUM_TIMER)
        univac_quantum(cpu);
    if (changes & designators & D_INVITING)
        clock_end_slice(cpu->clock);
    if (!univac_is_locked_out(designators))
        cpu->locked_references = 0;
    cpu->d = designators;
    derive_modes(cpu);
    if ((changes & D_ON_BANKS) || cpu->is_watchful != was_watchful)
        derive_banks(cpu);
}

void univac_set_p(UnivacCpu *cpu, uint32_t p, bool is_absolute)
{
    cpu->p = p & (is_absolute ? ABSOLUTE_MASK : HALF_MASK);
    cpu->is_absolute = is_absolute;
    cpu->repeat.code = 0;
}

void univac_set_bdr(UnivacCpu *cpu, uint32_t number, Bdr bdr)
{
    cpu->bdrs[number] = bdr;
    derive_banks(cpu);
}

Word univac_register(UnivacCpu *cpu, uint32_t address)
{
    if (address == GRS_R0)
        univac_count_real_time(cpu);
    return cpu->grs[address];
}

void univac_set_register(UnivacCpu *cpu, uint32_t address, Word value)
{
    univac_register(cpu, address);
    cpu->grs[address] = value;
    if (address == GRS_R0)
        univac_real_time_changed(cpu);
}

bool univac_translate(const UnivacCpu *cpu, uint32_t relative, uint32_t *absolute)
{
    const BankWindow *window = univac_window(cpu, relative);

    if (window)
        *absolute = (relative + window->offset) & ABSOLUTE_MASK;
    return window && univac_has_word(cpu->storage, *absolute);
}

static bool are_words(const Word *words, size_t count)
{
    Word all = 0;

    for (size_t i = 0; i < count; i++)
        all |= words[i];
    return all <= WORD_MASK;
}

#define STATE_WORDS(walk, owner, field) \
    (STATE_FIELD(walk, owner, field),   \
     state_require(walk, are_words((owner)->field, COUNT_OF((owner)->field)), #field))

static void walk_repeat(UnivacCpu *cpu, StateWalk *walk)
{
    STATE_AT_MOST(walk, cpu, repeat.code, WORD_MASK);
    STATE_WORDS(walk, cpu, repeat.kept);

    const UnivacInstruction *paused = univac_decode(cpu->repeat.code);
    bool can_pause = paused && (paused->use == USE_REPEAT || paused->use == USE_STRINGS);

    state_require(walk, !cpu->repeat.code || can_pause, "repeat.code");
}

static void walk_clocks(UnivacCpu *cpu, StateWalk *walk)
{
    STATE_AT_MOST(walk, cpu, quantum, 2 * WORD_MASK);
    STATE_FIELD(walk, cpu, real_time_cycle);
    STATE_EVENT(walk, cpu, real_time_event);
    STATE_AT_MOST(walk, cpu, dayclock_offset, WORD_MASK);
    STATE_FIELD(walk, cpu, dayclock_is_enabled);
    STATE_FIELD(walk, cpu, loads_dayclock);
}

void univac_walk_cpu(UnivacCpu *cpu, StateWalk *walk)
{
    STATE_WORDS(walk, cpu, grs);
    STATE_AT_MOST(walk, cpu, d, WORD_MASK);
    STATE_FIELD(walk, cpu, is_absolute);
    STATE_AT_MOST(walk, cpu, p, cpu->is_absolute ? ABSOLUTE_MASK : HALF_MASK);
    STATE_AT_MOST(walk, cpu, state, UNIVAC_RUNNING);
    for (uint32_t i = 0; i < BDR_COUNT; i++) {
        state_enter(walk, "bdr %u", i);
        STATE_AT_MOST(walk, &cpu->bdrs[i], base, HALF_MASK);
        STATE_AT_MOST(walk, &cpu->bdrs[i], lower, 0777);
        STATE_AT_MOST(walk, &cpu->bdrs[i], upper, 07777);
        state_leave(walk);
    }
    walk_repeat(cpu, walk);
    STATE_FIELD(walk, cpu, locked_references);
    STATE_AT_MOST(walk, cpu, breakpoint, WORD_MASK);
    STATE_FIELD(walk, cpu, keeps_history);
    STATE_AT_MOST(walk, cpu, history_count, LAST_HISTORY_COUNT);
    walk_clocks(cpu, walk);
    STATE_FIELD(walk, cpu, requests);
    STATE_AT_MOST(walk, cpu, calling_cpus, (1U << MOST_UNIVAC_CPUS) - 1);
    STATE_WORDS(walk, cpu, statuses);
    if (state_is_loading(walk))
        univac_derive(cpu);
}
