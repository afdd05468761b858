/* The dispatcher: it decides what to translate, and takes over whenever translated code returns. */
#include "ibm/translator/translator.h"

#include <string.h>

#include "ibm/interpreter.h"
#include "ibm/translator/unit.h"
#include "ibm/translator/versions.h"

enum {
    CODE_CACHE_SIZE = 20 << 20,
    HOT = 100,          /* visits to a block before it is translated */
    EAGER_REWRITES = 3, /* after so many, even first sight has to wait */

    /*
     * An operating system has much code that is merely warm. So each node that is translated is a
     * debt, which running pays off, and the greater the debt, the hotter code has to be.
     */
    INTERPRETED_PER_NODE = 2048,
    TRANSLATED_PER_NODE = 4 * INTERPRETED_PER_NODE,
    GREATEST_DEBT = 1 << 16,
    DEBT_PER_DEGREE = 256, /* of the heat that a way needs, to be part of a region */

    /* Above this debt, visits are counted in only one of so many slices that begin in cold code. */
    SAMPLING_DEBT = 256,
    SAMPLED_SLICES = 16,
    UNCOUNTED_TICKS = 2000, /* the others are cut to this, so that a new loop is soon noticed */

    /* Slices end anywhere, so every block of a region gets a few visits. They need no region. */
    COVERED_VISITS = 1000,

    PAGE_FAILURES_TOLERATED = 16,
    SHORTEST_REVIVAL = 128, /* in ticks; code that is replaced sooner is better interpreted */

    /* An instruction is awkward if it takes its slow way this often within so many ticks. */
    AWKWARD_EXITS = 64,
    AWKWARD_TICKS = 64 * AWKWARD_EXITS,
    NARROW_TICKS = 1024 * AWKWARD_EXITS, /* and within these, it checks only its own operands */
    SLOW_SITES = 256,
    NO_PAGE = 1, /* no translation fails at this address */
};

typedef struct SlowSite {
    uint32_t real;
    uint32_t exits;
    uint64_t since;
} SlowSite;

struct Translator {
    Cpu *cpu;
    bool is_eager;
    uint64_t solvent_at; /* the progress, in nodes, at which there will be no debt */
    uint32_t cold_slices;
    Ir ir;
    Globals globals;
    SlowSite slow_sites[SLOW_SITES];
    Graph graph;
    Regions regions;
    Profile profile;
};

Translator *translator_create(Cpu *cpu, Engine engine, Error *error)
{
    Translator *translator = memory_map(sizeof *translator);

    if (!translator) {
        error_set(error, "the host has no memory for the translator");
        return NULL;
    }
    translator->cpu = cpu;
    translator->regions.cpu = cpu;
    translator->is_eager = engine == ENGINE_TRANSLATE;
    translator->globals = globals_declare(&translator->ir, cpu);

    int32_t budget = translator->ir.variables.items[translator->globals.budget.variable].home;

    if (jit_open(&translator->regions.jit, CODE_CACHE_SIZE, budget, error)) {
        translator->ir.can_gather = translator->regions.jit.space.level == HOST_VECTORS;
        return translator;
    }
    ir_free(&translator->ir);
    memory_unmap(translator, sizeof *translator);
    return NULL;
}

void translator_destroy(Translator *translator)
{
    if (!translator)
        return;
    regions_flush(&translator->regions);
    jit_close(&translator->regions.jit);
    ir_free(&translator->ir);
    memory_unmap(translator, sizeof *translator);
}

void translator_flush(Translator *translator)
{
    regions_flush(&translator->regions);
}

void translator_code_changed(Translator *translator, uint32_t address, uint32_t length)
{
    regions_note_change(&translator->regions, &translator->profile, address, length);
}

void translator_bytes_watched(Translator *translator, uint32_t address, uint32_t length)
{
    regions_drop_claimants(&translator->regions, address, length, true);
}

static uint64_t progress(const Translator *translator)
{
    const Machine *machine = translator->cpu->machine;
    uint64_t interpreted = machine->executed - MIN(machine->executed, machine->translated);

    return interpreted / INTERPRETED_PER_NODE + machine->translated / TRANSLATED_PER_NODE;
}

static uint32_t debt(const Translator *translator)
{
    return (uint32_t)MIN(translator->solvent_at - MIN(translator->solvent_at, progress(translator)),
                         GREATEST_DEBT);
}

static uint8_t least_heat(const Translator *translator)
{
    return (uint8_t)(1 + MIN(debt(translator) / DEBT_PER_DEGREE, HOT / 3));
}

static void note_coverage(Profile *profile, const Graph *graph)
{
    for (const Node *node = graph->nodes + 1; node < graph->nodes + graph->count; node++)
        profile->covered[node->real / 16] |= (uint8_t)(1U << node->real / 2 % 8);
}

static uint32_t visits_wanted(const Translator *translator, const Region *region)
{
    bool is_covered = translator->profile.covered[region->real / 16] >> region->real / 2 % 8 & 1;

    return debt(translator) + (is_covered && !region->generation ? COVERED_VISITS : 0);
}

static void give_up_recall(Regions *regions, Region *region)
{
    region->is_forgetful = true;
    regions_drop(regions, region);
}

/* For the present PSW. On failure the region has no code, and its record may be gone. */
static bool translate(Translator *translator, Region *region)
{
    Cpu *cpu = translator->cpu;
    Regions *regions = &translator->regions;
    Knowledge entry = knowledge_now(cpu, (RegisterSet)~region->unstable);
    uint32_t generation = region->generation;

    region->visits_to_wait = 0;
    region->visits = 0;
    region->guards = (Guards){0};
    region->is_revived = false;
    regions->newest_claims.count = 0;
    graph_explore(&translator->graph,
                  (Exploration){cpu, &translator->profile, region, translator->is_eager,
                                translator->is_eager ? 1 : least_heat(translator)});
    if (translator->graph.count == 0)
        return false;
    translator->solvent_at = progress(translator) + debt(translator) + translator->graph.count;
    graph_analyze(&translator->graph, &entry);
    unit_translate(&(Unit){.cpu = cpu,
                           .ir = &translator->ir,
                           .globals = &translator->globals,
                           .profile = &translator->profile,
                           .regions = regions,
                           .region = region,
                           .graph = &translator->graph});
    /* It may patch itself, or store into a page table that a later operand made us watch. */
    if (region->generation != generation)
        return false;
    region->code = jit_compile(&regions->jit, &translator->ir, region->key);
    if (!region->code) {
        /* It needs too many variables, or else the cache is full. */
        if (region->is_forgetful || jit_is_nearly_full(&regions->jit))
            regions_flush(regions);
        else
            give_up_recall(regions, region);
        return false;
    }
    note_coverage(&translator->profile, &translator->graph);
    jit_name(&regions->jit, region->code, "ibm", region->key);
    if (region->was_replaced) {
        versions_keep(regions, region);
        translator->profile.notes[region->real] |= NOTE_ENTRY;
    }
    return true;
}

static bool revive(Translator *translator, Region *region)
{
    uint64_t now = clock_ticks(&translator->cpu->machine->clock);

    if (now - region->revived_at < SHORTEST_REVIVAL ||
        !versions_revive(&translator->regions, region))
        return false;
    region->is_revived = true;
    region->revived_at = now;
    return true;
}

/* Has the interpreter count the next visits, unless a version may come back meanwhile. */
static uint32_t leave_visits(Translator *translator, const Region *region, uint32_t wanted)
{
    uint32_t counted = region->versions || translator->is_eager ? 0 : MIN(wanted - 1, HOT / 2);

    translator->profile.heat[region->real / 2] = (uint8_t)(HOT - counted);
    return counted + 1;
}

static bool obtain_code(Translator *translator, Region *region)
{
    uint32_t wanted = translator->is_eager ? 0 : visits_wanted(translator, region);

    translator->cpu->region_stamps[region->index] = 0;
    if (revive(translator, region))
        return true;
    if (region->visits_to_wait && (!translator->is_eager || region->rewrites > EAGER_REWRITES))
        region->visits_to_wait -= leave_visits(translator, region, region->visits_to_wait);
    else if (region->visits < wanted)
        region->visits += leave_visits(translator, region, wanted - region->visits);
    else
        return translate(translator, region);
    return false;
}

/* False if fetching the instruction would do more than fetch it. */
static bool find_real(Cpu *cpu, uint32_t *real)
{
    uint32_t address = cpu->psw.address;

    if ((address & 1) || !access_prime(cpu, address, ACCESS_FETCH))
        return false;
    *real = address + cpu->space->offset[address >> BLOCK_SHIFT];
    return true;
}

/* Each of the next three returns true if translated code is now ready for the present PSW. */
static bool provide_code(Translator *translator)
{
    Regions *regions = &translator->regions;
    uint32_t real;

    if (!find_real(translator->cpu, &real))
        return false;

    uint8_t *heat = &translator->profile.heat[real / 2];

    if (*heat < HOT && !translator->is_eager) {
        ++*heat;
        return false;
    }
    if (regions_are_full(regions))
        regions_flush(regions);

    Region *region = regions_find(regions, region_key_now(translator->cpu), real);

    if (!region->code && !obtain_code(translator, region))
        return false;
    jit_publish(&regions->jit, region->key, region->code);
    return true;
}

static bool restore_pages(Translator *translator, Region *region)
{
    Cpu *cpu = translator->cpu;

    for (const PageGuard *guard = region->guards.pages;
         guard < region->guards.pages + region->guards.page_count; guard++) {
        if (access_prime(cpu, (uint32_t)guard->page << BLOCK_SHIFT, guard->access) &&
            cpu->space->offset[guard->page] == guard->offset)
            continue;
        if (++region->page_failures == PAGE_FAILURES_TOLERATED) {
            region->page_retreats++;
            regions_drop(&translator->regions, region);
        }
        return false;
    }
    return true;
}

static bool mend_guards(Translator *translator, Region *region)
{
    Cpu *cpu = translator->cpu;
    RegisterSet differing = 0;
    uint32_t real;

    if (!find_real(cpu, &real))
        return false;
    /* Another address space has other instructions at this address. */
    if (real != region->real) {
        jit_withdraw(&translator->regions.jit, region->key, region->code);
        return provide_code(translator);
    }
    for (uint32_t r = 0; r < 16; r++)
        if ((cpu->gr[r] & ADDRESS_MASK) != region->guards.addresses[r])
            differing |= (RegisterSet)(1U << r);

    bool is_in_other_space = cpu->space_distance != region->guards.space_distance;

    if (!(differing & region->guards.assumed) && (region->serves_many_spaces || !is_in_other_space))
        return restore_pages(translator, region);
    if (is_in_other_space && !region->serves_many_spaces)
        versions_discard_all(&translator->regions, region);
    region->serves_many_spaces |= is_in_other_space;
    region->unstable |= differing & region->guards.assumed;
    regions_drop(&translator->regions, region);
    return provide_code(translator);
}

static uint32_t real_address_now(const Cpu *cpu)
{
    return cpu->psw.address + cpu->space->offset[cpu->psw.address >> BLOCK_SHIFT];
}

/* A slow way that filled the TLB, or met a missing page, is not the instruction's fault. */
static void take_slow_way(Translator *translator, Region *region)
{
    Cpu *cpu = translator->cpu;
    Clock *clock = &cpu->machine->clock;
    uint32_t real = real_address_now(cpu);
    uint8_t *notes = &translator->profile.notes[real];
    SlowSite *site = &translator->slow_sites[real / 2 % SLOW_SITES];
    bool is_narrow = *notes & NOTE_LOST << BET_SPAN;
    uint32_t fills = cpu->tlb_fills;

    cpu->translation_address = NO_PAGE;
    interpret_block(cpu);
    if (cpu->tlb_fills != fills || cpu->translation_address != NO_PAGE)
        return;
    if (site->real != real ||
        clock_ticks(clock) - site->since > (is_narrow ? AWKWARD_TICKS : NARROW_TICKS))
        *site = (SlowSite){real, 0, clock_ticks(clock)};
    if (++site->exits >= AWKWARD_EXITS) {
        *notes |= is_narrow ? NOTE_AWKWARD : NOTE_LOST << BET_SPAN;
        site->exits = 0;
        regions_drop(&translator->regions, region);
    }
}

static void learn_from_loss(Translator *translator, Region *region, Bet bet)
{
    Cpu *cpu = translator->cpu;
    Profile *profile = &translator->profile;
    uint8_t *losses = &region->losses[MIN(bet, BET_BASE)];

    if (bet >= BET_BASE) {
        *profile_lost_bases(profile, cpu->psw.address) |= (RegisterSet)(1U << (bet - BET_BASE));
    } else if (bet == BET_VARIANT) {
        uint32_t real = real_address_now(cpu);

        variants_add(profile_variants(profile, real), load_be64(cpu->storage->bytes + real));
    } else {
        profile->notes[real_address_now(cpu)] |= (uint8_t)(NOTE_LOST << bet);
    }
    if (*losses < UINT8_MAX)
        ++*losses;
    regions_drop(&translator->regions, region);
}

static uint32_t exit_field(uint64_t exit, uint32_t shift, uint32_t next_shift)
{
    return (uint32_t)(exit >> shift) & ((1U << (next_shift - shift)) - 1);
}

static Region *exit_region(Translator *translator, uint64_t exit)
{
    return &translator->regions.records.items[exit >> EXIT_REGION_SHIFT];
}

static void handle_exit(Translator *translator, uint64_t exit)
{
    bool has_code = false;

    switch ((ExitReason)exit_field(exit, EXIT_REASON_SHIFT, EXIT_BET_SHIFT)) {
    case EXIT_NO_CODE:
        has_code = provide_code(translator);
        break;
    case EXIT_GUARD:
        has_code = mend_guards(translator, exit_region(translator, exit));
        break;
    case EXIT_BUDGET:
        interpret_slice(translator->cpu);
        return;
    case EXIT_SLOW:
        take_slow_way(translator, exit_region(translator, exit));
        return;
    case EXIT_LOST:
        learn_from_loss(translator, exit_region(translator, exit),
                        exit_field(exit, EXIT_BET_SHIFT, EXIT_UNCOUNTED_SHIFT));
        break;
    }
    if (!has_code)
        interpret_until_hot(translator->cpu, translator->profile.heat,
                            translator->is_eager ? 0 : HOT);
}

static bool is_cold(Translator *translator)
{
    uint32_t real;

    return !translator->is_eager && find_real(translator->cpu, &real) &&
           translator->profile.heat[real / 2] < HOT;
}

/* A busy system's slices are short and mostly cold, and each look for code misses the cache. */
static void begin_cold(Translator *translator)
{
    if (debt(translator) > SAMPLING_DEBT && ++translator->cold_slices % SAMPLED_SLICES) {
        clock_limit_slice(&translator->cpu->machine->clock, UNCOUNTED_TICKS);
        interpret_slice(translator->cpu);
    } else {
        handle_exit(translator, (uint64_t)EXIT_NO_CODE << EXIT_REASON_SHIFT);
    }
}

void translator_run(Translator *translator)
{
    Cpu *cpu = translator->cpu;
    Machine *machine = cpu->machine;
    Clock *clock = &machine->clock;

    if (clock->budget > 0 && is_cold(translator))
        begin_cold(translator);
    while (clock->budget > 0) {
        uint64_t start = clock_ticks(clock);
        uint64_t exit = jit_run(&translator->regions.jit, cpu, region_key_now(cpu));

        clock->budget -= exit_field(exit, EXIT_UNCOUNTED_SHIFT, EXIT_REGION_SHIFT);
        machine->translated += clock_ticks(clock) - start;
        cpu->psw.address = exit & ADDRESS_MASK;
        cc_settle(cpu);
        if (clock->budget > 0)
            handle_exit(translator, exit);
    }
}
