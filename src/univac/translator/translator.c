/*
 * The dispatcher: it decides what to translate, and takes over whenever translated code returns.
 *
 * A place that is reached often gets a small region. If much time is then spent in that, the
 * interpreter studies the program afresh for a while, and the region is made again, larger.
 */
#include "univac/translator/translator.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "jit/jit.h"
#include "univac/interpreter.h"
#include "univac/ops/fixed.h"
#include "univac/translator/unit.h"

enum {
    CODE_CACHE_SIZE = 24 << 20,
    MOST_REGIONS = 1 << 14,
    HOT = 100,
    SMALL_REGION = 64,
    STUDIED_INSTRUCTIONS = 20000,
    FIRST_PATIENCE = 1 << 20, /* ticks; eight times as many before each later promotion */
    MOST_PROMOTIONS = 8,

    /* An instruction is awkward if it meets its rare cases so often, each soon after the last. */
    AWKWARD_EXITS = 16,
    AWKWARD_TICKS = 2000,

    D_TRANSLATED_FOR = D_GUARD_MODE | D_CHARACTER_MODE | D_EXECUTIVE_REGISTERS | D_ABSOLUTE |
                       D_KEEP_ZERO | D_QUARTER_WORDS | D_SECOND_PAIR | D_PROTECT_BDR0 |
                       D_PROTECT_BDR1 | D_PROTECT_BDR2 | D_PROTECT_BDR3 | D_RESIDUE,
};

/* All that translated code takes for granted of a processor. It has no padding. */
typedef struct Environment {
    uint32_t cpu;
    uint32_t designators;
    uint32_t is_absolute;
    Bdr bdrs[BDR_COUNT];
} Environment;

typedef struct SiteRegion {
    uint32_t key;
    JitCode code;   /* 0 once it is dropped */
    uint32_t entry; /* this and the next two are absolute addresses */
    uint32_t lowest;
    uint32_t highest;
    uint64_t ticks; /* of the slices that have ended in it */
    uint32_t next_in_bucket;
} SiteRegion;

struct UnivacTranslator {
    UnivacSystem *system;
    UnivacCpu *cpu;
    bool is_eager;
    Jit jit;
    Ir ir;

    uint64_t count;          /* of the instructions in this slice */
    uint32_t environment;    /* the number of the present one */
    bool has_dropped;        /* a region, since translated code was entered */
    uint32_t to_be_studied;  /* instructions */
    uint64_t last_rare_case; /* a tick */

    uint32_t environment_count;
    Environment environments[MOST_ENVIRONMENTS];
    ARRAY(SiteRegion) regions;
    uint32_t buckets[MOST_REGIONS]; /* a region's number plus one */
    SiteGraph graph;
    SiteProfile profile;
};

UnivacTranslator *univac_translator_create(UnivacSystem *system, Error *error)
{
    UnivacTranslator *translator = memory_map(sizeof *translator);

    if (!translator) {
        error_set(error, "the host has no memory for the translator");
        return NULL;
    }
    translator->system = system;
    translator->is_eager = system->options.engine == ENGINE_TRANSLATE;
    if (jit_open(&translator->jit, CODE_CACHE_SIZE, offsetof(UnivacSystem, tally.counter), error))
        return translator;
    memory_unmap(translator, sizeof *translator);
    return NULL;
}

void univac_translator_destroy(UnivacTranslator *translator)
{
    if (!translator)
        return;
    jit_close(&translator->jit);
    ir_free(&translator->ir);
    free(translator->regions.items);
    memory_unmap(translator, sizeof *translator);
}

/* Words stay watched, until the next store into each. */
void univac_forget_code(UnivacTranslator *translator)
{
    jit_flush(&translator->jit);
    translator->regions.count = 0;
    translator->environment_count = 0;
    memset(translator->buckets, 0, sizeof translator->buckets);
}

static Site *site_at(UnivacTranslator *translator, uint32_t absolute)
{
    return univac_site(&translator->profile, &translator->system->storage, absolute);
}

static void drop(UnivacTranslator *translator, SiteRegion *region)
{
    jit_withdraw(&translator->jit, region->key, region->code);
    region->code = 0;
    translator->has_dropped = true;
}

void univac_code_changed(UnivacTranslator *translator, uint32_t address)
{
    UnivacStorage *storage = &translator->system->storage;
    Site *site = &translator->profile.sites[address - storage->first];

    /* It may have run only as translated code. */
    site->runs = MAX(site->runs, 1);
    site_at(translator, address);
    storage->watches[address] &= (uint8_t)~WORD_WATCH_CODE;
    for (size_t i = 0; i < translator->regions.count; i++) {
        SiteRegion *region = &translator->regions.items[i];

        if (region->code && address >= region->lowest && address <= region->highest) {
            drop(translator, region);
            site_at(translator, region->entry)->heat = 0;
        }
    }
}

static bool is_in(const UnivacCpu *cpu, const Environment *environment)
{
    return environment->cpu == cpu->number && environment->is_absolute == cpu->is_absolute &&
           environment->designators == (cpu->d & D_TRANSLATED_FOR) &&
           memcmp(environment->bdrs, cpu->bdrs, sizeof cpu->bdrs) == 0;
}

static bool find_environment(UnivacTranslator *translator)
{
    if (translator->environment < translator->environment_count &&
        is_in(translator->cpu, &translator->environments[translator->environment]))
        return true;
    for (uint32_t i = 0; i < translator->environment_count; i++) {
        if (is_in(translator->cpu, &translator->environments[i])) {
            translator->environment = i;
            return true;
        }
    }
    return false;
}

static void add_environment(UnivacTranslator *translator)
{
    const UnivacCpu *cpu = translator->cpu;

    translator->environment = translator->environment_count++;

    Environment *environment = &translator->environments[translator->environment];

    environment->cpu = cpu->number;
    environment->designators = cpu->d & D_TRANSLATED_FOR;
    environment->is_absolute = cpu->is_absolute;
    memcpy(environment->bdrs, cpu->bdrs, sizeof cpu->bdrs);
}

static uint32_t key_now(const UnivacTranslator *translator)
{
    return translator->environment << ENVIRONMENT_SHIFT | translator->cpu->p;
}

/* Finds a subtraction that gives the present carry and overflow. */
static void open_tally(UnivacTranslator *translator)
{
    static const Word operands[4][2] = {{0, 1}, {0, 0}, {WORD_SIGN - 1, WORD_SIGN}, {WORD_SIGN, 1}};
    const Word *pair = operands[translator->cpu->d & (D_CARRY | D_OVERFLOW)];

    translator->system->tally = (Tally){translator->cpu->clock->budget * (1 << COUNTED_BITS),
                                        pair[0], (int64_t)(pair[0] - pair[1])};
}

static void close_tally(UnivacTranslator *translator)
{
    Tally tally = translator->system->tally;
    uint64_t count = (uint64_t)tally.counter & word_ones(COUNTED_BITS);
    Word result = 0;

    subtract_into(translator->cpu, &result, tally.minuend, tally.minuend - (Word)tally.difference);
    translator->cpu->clock->budget = tally.counter >> COUNTED_BITS;
    translator->count += count;
    translator->system->machine.translated += count;
}

static uint32_t call_interpreter(void *context, uint32_t address)
{
    UnivacTranslator *translator = context;
    UnivacCpu *cpu = translator->cpu;

    close_tally(translator);
    cpu->p = address;

    bool has_ended = univac_step(cpu);
    bool may_go_on = has_ended && !translator->has_dropped && !cpu->is_watchful &&
                     is_in(cpu, &translator->environments[translator->environment]);

    open_tally(translator);
    translator->system->tally.counter += has_ended;
    return may_go_on ? cpu->p : MUST_LEAVE;
}

static uint32_t *bucket_of(UnivacTranslator *translator, uint32_t key)
{
    return &translator->buckets[jit_slot(key) % MOST_REGIONS];
}

/* Makes a record if there is none. */
static SiteRegion *region_for(UnivacTranslator *translator, uint32_t key)
{
    uint32_t *bucket = bucket_of(translator, key);

    for (uint32_t at = *bucket; at; at = translator->regions.items[at - 1].next_in_bucket)
        if (translator->regions.items[at - 1].key == key)
            return &translator->regions.items[at - 1];
    ARRAY_PUSH(&translator->regions, (SiteRegion){.key = key, .next_in_bucket = *bucket});
    *bucket = (uint32_t)translator->regions.count;
    return &translator->regions.items[*bucket - 1];
}

static void translate(UnivacTranslator *translator, SiteRegion *region)
{
    bool is_promoted = site_at(translator, region->entry)->promotions;

    univac_explore(&translator->graph, &(Survey){translator->cpu, &translator->profile,
                                                 is_promoted ? MOST_SITE_NODES : SMALL_REGION,
                                                 translator->is_eager && !is_promoted});
    univac_translate_region(&(SiteUnit){.cpu = translator->cpu,
                                        .ir = &translator->ir,
                                        .graph = &translator->graph,
                                        .environment = translator->environment << ENVIRONMENT_SHIFT,
                                        .region = (uint32_t)(region - translator->regions.items),
                                        .call = call_interpreter,
                                        .call_context = translator});
    region->lowest = translator->graph.lowest;
    region->highest = translator->graph.highest;
    region->ticks = 0;
    region->code = jit_compile(&translator->jit, &translator->ir, region->key);
    if (region->code)
        jit_name(&translator->jit, region->code, "univac", region->key);
}

/* Returns whether translated code is ready for P. */
static bool provide_code(UnivacTranslator *translator)
{
    UnivacCpu *cpu = translator->cpu;
    uint32_t absolute = 0;

    if (cpu->repeat.code || cpu->is_watchful || translator->to_be_studied ||
        !univac_may_translate(cpu, cpu->p, &absolute))
        return false;

    Site *site = site_at(translator, absolute);

    if (site->heat < HOT && !translator->is_eager) {
        site->heat++;
        return false;
    }
    if (translator->regions.count == MOST_REGIONS)
        univac_forget_code(translator);
    if (!find_environment(translator)) {
        if (translator->environment_count == MOST_ENVIRONMENTS)
            univac_forget_code(translator);
        add_environment(translator);
    }

    SiteRegion *region = region_for(translator, key_now(translator));

    region->entry = absolute;
    if (!region->code)
        translate(translator, region);
    if (!region->code) {
        univac_forget_code(translator);
        return false;
    }
    jit_publish(&translator->jit, region->key, region->code);
    return true;
}

static void interpret_one(UnivacTranslator *translator)
{
    translator->count += univac_step_profiled(&translator->profile, translator->cpu);
    translator->to_be_studied -= translator->to_be_studied > 0;
}

/* Up to the next jump. */
static void interpret_run(UnivacTranslator *translator)
{
    UnivacCpu *cpu = translator->cpu;
    uint32_t before = 0;

    do {
        before = cpu->p;
        interpret_one(translator);
    } while (cpu->p - before - 1 < 2 && cpu->clock->budget > 0 && !translator->is_eager);
}

/* A bank or a carry that was not foreseen is provided for by the next translation. */
static void take_rare_case(UnivacTranslator *translator, SiteRegion *region)
{
    uint64_t now = clock_ticks(translator->cpu->clock);
    uint32_t absolute = 0;

    univac_find_code(translator->cpu, translator->cpu->p, &absolute);

    Site *site = site_at(translator, absolute);
    uint8_t seen = site->seen;

    site->slow_exits = now - translator->last_rare_case < AWKWARD_TICKS ? site->slow_exits + 1 : 0;
    translator->last_rare_case = now;
    interpret_one(translator);
    site->is_awkward |= site->slow_exits >= AWKWARD_EXITS;
    if (region->code && (site->seen != seen || site->is_awkward))
        drop(translator, region);
}

static void consider_promotion(UnivacTranslator *translator, SiteRegion *region, uint64_t ticks)
{
    Site *site = site_at(translator, region->entry);

    region->ticks += ticks;
    if (region->code && site->promotions < MOST_PROMOTIONS &&
        region->ticks >= (uint64_t)FIRST_PATIENCE << 3 * site->promotions) {
        site->promotions++;
        drop(translator, region);
        translator->to_be_studied = STUDIED_INSTRUCTIONS;
    }
}

static void run_code(UnivacTranslator *translator, uint64_t slice)
{
    UnivacCpu *cpu = translator->cpu;

    translator->has_dropped = false;
    open_tally(translator);

    uint64_t exit = jit_run(&translator->jit, translator->system, key_now(translator));
    Leaving why = exit >> LEAVING_SHIFT & 017;
    SiteRegion *region = &translator->regions.items[exit >> REGION_NUMBER_SHIFT];

    close_tally(translator);
    if (why == LEFT_BY_JUMP)
        jump(cpu, (Address){exit & ABSOLUTE_MASK, cpu->is_absolute});
    else if (why != LEFT_AFTER_CALL)
        cpu->p = exit & ABSOLUTE_MASK;

    if (why == LEFT_FOR_RARE_CASE) {
        take_rare_case(translator, region);
    } else if (why == LEFT_FOR_BUDGET) {
        consider_promotion(translator, region, slice);
        translator->count += univac_interpret(cpu);
    }
}

uint64_t univac_run_translated(UnivacTranslator *translator, UnivacCpu *cpu)
{
    clock_limit_slice(cpu->clock, MOST_TRANSLATED_TICKS);

    uint64_t slice = (uint64_t)MAX(cpu->clock->budget, 0);

    translator->cpu = cpu;
    translator->count = 0;
    while (cpu->clock->budget > 0) {
        if (provide_code(translator))
            run_code(translator, slice);
        else
            interpret_run(translator);
    }
    return translator->count;
}
