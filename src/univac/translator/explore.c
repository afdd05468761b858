#include <stdlib.h>
#include <string.h>

#include "univac/ops/operands.h"
#include "univac/system.h"
#include "univac/translator/unit.h"

enum {
    LONGEST_EXTRA_TICKS = SKIP_NANOSECONDS / NANOSECONDS_PER_UNIVAC_TICK
};

/* A jump into the secondary pair of banks changes D12, so that is left to the dispatcher. */
bool univac_may_translate(const UnivacCpu *cpu, uint32_t address, uint32_t *absolute)
{
    uint32_t last = cpu->is_absolute ? ABSOLUTE_MASK : HALF_MASK;

    return address + 2 < last && univac_find_code(cpu, address, absolute) &&
           (cpu->is_absolute || univac_window(cpu, address) < &cpu->windows[2]) &&
           !univac_has_breakpoint(cpu->system, address);
}

static uint16_t *bucket_for(SiteGraph *graph, uint32_t address)
{
    uint32_t at = address * 3 % NODE_BUCKETS;

    while (graph->buckets[at] && graph->nodes[graph->buckets[at] - 1].address != address)
        at = (at + 1) % NODE_BUCKETS;
    return &graph->buckets[at];
}

SiteNode *univac_node_at(SiteGraph *graph, uint32_t address)
{
    uint16_t entry = *bucket_for(graph, address);

    return entry ? &graph->nodes[entry - 1] : NULL;
}

static void rely_on(SiteGraph *graph, UnivacStorage *storage, uint32_t absolute)
{
    storage->watches[absolute] |= WORD_WATCH_CODE;
    graph->lowest = MIN(graph->lowest, absolute);
    graph->highest = MAX(graph->highest, absolute);
}

static uint32_t ticks_of(const UnivacCpu *cpu, Word code)
{
    return univac_instructions[univac_operation(cpu->system, code)].nanoseconds /
           NANOSECONDS_PER_UNIVAC_TICK;
}

static bool has_fixed_u(const SiteNode *node)
{
    return !node->site.is_patched && !node->is_remote;
}

static void choose_shape(const UnivacCpu *cpu, SiteNode *node)
{
    const Site *site = &node->site;

    node->is_remote = univac_operation(cpu->system, site->code) == UNIVAC_EX &&
                      !field_h(site->code) && (!field_i(site->code) || (cpu->d & D_ABSOLUTE));
    node->code = node->is_remote ? site->remote : site->code;
    node->shape = site->is_awkward ? SHAPE_CALL : univac_shape_of(cpu, node->code);
    if (node->shape != SHAPE_CALL)
        node->ticks = ticks_of(cpu, node->code) + (node->is_remote ? ticks_of(cpu, site->code) : 0);
}

static void add_way(SiteNode *node, uint32_t address)
{
    for (uint32_t i = 0; i < node->way_count; i++)
        if (node->ways[i] == address)
            return;
    node->ways[node->way_count++] = address;
}

static void find_ways(const Survey *survey, SiteNode *node, const TargetSet *seen)
{
    UnivacOperation operation = univac_operation(survey->cpu->system, node->code);
    bool jumps = operation != UNIVAC_INVALID && univac_instructions[operation].use == USE_JUMP;

    if (node->shape != SHAPE_JUMP)
        add_way(node, node->address + 1);
    if (node->shape == SHAPE_SKIP || (node->shape == SHAPE_CALL && !jumps))
        add_way(node, node->address + 2);
    if (jumps && !field_x(node->code) && has_fixed_u(node) &&
        field_i(node->code) == survey->cpu->is_absolute)
        add_way(node, field_u(node->code) + (operation == UNIVAC_SLJ));
    else if (seen && (jumps || node->shape == SHAPE_CALL))
        for (uint32_t i = 0; i < MOST_TARGETS && seen->targets[i].count; i++)
            add_way(node, seen->targets[i].address);
}

static void add_node(SiteGraph *graph, const Survey *survey, uint32_t address, uint32_t absolute)
{
    UnivacCpu *cpu = survey->cpu;
    SiteNode *node = &graph->nodes[graph->count++];

    *bucket_for(graph, address) = (uint16_t)graph->count;
    *node = (SiteNode){.address = address,
                       .absolute = absolute,
                       .site = *univac_site(survey->profile, cpu->storage, absolute)};
    choose_shape(cpu, node);
    if (node->shape != SHAPE_CALL && !node->site.is_patched)
        rely_on(graph, cpu->storage, absolute);
    find_ways(survey, node, univac_targets(survey->profile, absolute));
}

typedef struct Candidate {
    uint32_t address;
    uint32_t absolute;
    uint32_t runs;
} Candidate;

typedef ARRAY(Candidate) Frontier;

static void extend(Frontier *frontier, const Survey *survey, const SiteNode *node)
{
    for (uint32_t i = 0; i < node->way_count; i++) {
        Candidate next = {.address = node->ways[i]};

        if (!univac_may_translate(survey->cpu, next.address, &next.absolute))
            continue;
        next.runs = univac_site(survey->profile, survey->cpu->storage, next.absolute)->runs;
        if (next.runs || survey->is_eager)
            ARRAY_PUSH(frontier, next);
    }
}

static Candidate take_busiest(Frontier *frontier)
{
    Candidate *best = frontier->items;

    for (Candidate *each = best; each < frontier->items + frontier->count; each++)
        if (each->runs >= best->runs)
            best = each;

    Candidate taken = *best;

    *best = frontier->items[--frontier->count];
    return taken;
}

static SiteNode *busier(SiteNode *best, SiteNode *other)
{
    return other && !other->is_placed && (!best || other->site.runs > best->site.runs) ? other
                                                                                       : best;
}

/* Each instruction is followed by its busiest successor that has no place yet. */
static void lay_out(SiteGraph *graph)
{
    SiteNode *node = graph->nodes;
    uint32_t first_unplaced = 0;

    for (uint32_t position = 0; position < graph->count; position++) {
        SiteNode *next = NULL;

        while (graph->nodes[first_unplaced].is_placed)
            first_unplaced++;
        node = node ? node : &graph->nodes[first_unplaced];
        node->is_placed = true;
        node->position = position;
        graph->order[position] = node;
        for (uint32_t i = 0; i < node->way_count; i++)
            next = busier(next, univac_node_at(graph, node->ways[i]));
        node = next;
    }
}

static void place_checks(SiteGraph *graph)
{
    graph->nodes[0].checks_budget = true;
    for (SiteNode *node = graph->nodes; node < graph->nodes + graph->count; node++) {
        for (uint32_t i = 0; i < node->way_count; i++) {
            SiteNode *next = univac_node_at(graph, node->ways[i]);

            /* The interpreter may have spent any amount. */
            if (next && (next->position <= node->position || node->shape == SHAPE_CALL))
                next->checks_budget = true;
        }
    }
}

static void measure_ahead(SiteGraph *graph)
{
    for (uint32_t position = graph->count; position-- > 0;) {
        SiteNode *node = graph->order[position];
        uint32_t after = 0;

        for (uint32_t i = 0; i < node->way_count; i++) {
            const SiteNode *next = univac_node_at(graph, node->ways[i]);

            if (next && !next->checks_budget)
                after = MAX(after, next->ticks_ahead);
        }
        /* One extra for a skip or a jump, and one for an indirect word. */
        node->ticks_ahead = node->ticks + 2 * LONGEST_EXTRA_TICKS + after;
    }
}

void univac_explore(SiteGraph *graph, const Survey *survey)
{
    Frontier frontier = {0};
    Candidate entry = {.address = survey->cpu->p};

    graph->count = 0;
    graph->lowest = UINT32_MAX;
    graph->highest = 0;
    memset(graph->buckets, 0, sizeof graph->buckets);
    univac_find_code(survey->cpu, entry.address, &entry.absolute);
    ARRAY_PUSH(&frontier, entry);
    while (frontier.count && graph->count < survey->most_nodes) {
        Candidate next = take_busiest(&frontier);

        if (!univac_node_at(graph, next.address)) {
            add_node(graph, survey, next.address, next.absolute);
            extend(&frontier, survey, &graph->nodes[graph->count - 1]);
        }
    }
    free(frontier.items);
    lay_out(graph);
    place_checks(graph);
    measure_ahead(graph);
}
