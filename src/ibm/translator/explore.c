/*
 * Branches go through base registers, so finding a region means guessing their values. We run
 * ahead from the present registers, following only the instructions that move addresses about. A
 * wrong guess costs speed alone: translated code checks whatever it has not proved.
 */
#include "ibm/access.h"
#include "ibm/translator/graph.h"

enum {
    MOST_COLD_NODES = 48,
    OVERLAY_REPLACEMENTS = 2,
    MOST_CALLS = 32,
    DEEPEST_CALL = 4,
    MOST_STORES = 128,
    LONGEST_RETURN_SKIP = 64, /* a subroutine may return past its parameters */
};

typedef struct Call {
    uint32_t caller;
    uint32_t return_address;
    uint32_t depth;
} Call;

typedef struct Path {
    uint32_t address;
    uint32_t call;
    uint8_t stage;
    uint16_t *link; /* where the node that it leads to is to be noted */
    Knowledge guess;
} Path;

typedef struct Word {
    uint32_t address;
    uint32_t value;
} Word;

typedef struct Explorer {
    Exploration given;
    Graph *graph;
    uint16_t found[8 * MOST_NODES]; /* the nodes, hashed by address */
    Path waiting[MOST_NODES];
    uint32_t waiting_count;
    Call calls[MOST_CALLS];
    uint32_t call_count;
    Word stores[MOST_STORES];
    uint32_t store_count;
} Explorer;

static uint32_t guess_word(const Explorer *explorer, uint32_t address)
{
    uint8_t bytes[4] = {0};

    for (uint32_t i = explorer->store_count; i-- > 0;)
        if (explorer->stores[i].address == address)
            return explorer->stores[i].value;
    access_peek(explorer->given.cpu, (Field){address, 4}, bytes);
    return load_be32(bytes) & ADDRESS_MASK;
}

/* Beyond what can be proved, a load is guessed to find what is there now. */
static void advance_guess(Explorer *explorer, Knowledge *guess, const Node *node)
{
    InstructionId id = node->row ? instruction_id(node->row) : INSTRUCTION_COUNT;
    bool loads = id == ID_L || id == ID_LM;

    if (loads || id == ID_ST || id == ID_STM) {
        uint32_t first = node->operands[0];
        uint32_t count = id == ID_L || id == ID_ST ? 1 : code_register_count(node->code);

        for (uint32_t i = 0; i < count; i++) {
            uint32_t *value = &guess->address[(code_r1(node->code) + i) & 15];
            uint32_t address = (first + 4 * i) & ADDRESS_MASK;

            if (loads)
                *value = guess_word(explorer, address);
            else if (explorer->store_count < MOST_STORES)
                explorer->stores[explorer->store_count++] = (Word){address, *value};
        }
    }
    knowledge_advance(guess, node);
    guess->known = UINT16_MAX;
}

static bool is_warm(const Explorer *explorer, uint32_t address)
{
    Cpu *cpu = explorer->given.cpu;

    if (!access_prime(cpu, address, ACCESS_FETCH))
        return false;

    const Profile *profile = explorer->given.profile;
    uint32_t real = (uint32_t)(access_bytes(cpu, address) - cpu->storage->bytes);

    /* What calls an overlay should not be lost along with it. */
    if (profile->replacements[real >> BLOCK_SHIFT] >= OVERLAY_REPLACEMENTS &&
        !profile->replacements[explorer->given.region->real >> BLOCK_SHIFT])
        return false;
    return (explorer->given.wants_cold_code && explorer->graph->count < MOST_COLD_NODES) ||
           profile->heat[real / 2] >= explorer->given.least_heat;
}

/* Both addresses are warm. */
static bool are_equally_warm(const Explorer *explorer, uint32_t first, uint32_t second)
{
    const Cpu *cpu = explorer->given.cpu;
    const uint8_t *heat = explorer->given.profile->heat;
    uint32_t a = heat[(access_bytes(cpu, first) - cpu->storage->bytes) / 2];
    uint32_t b = heat[(access_bytes(cpu, second) - cpu->storage->bytes) / 2];

    return 3 * MIN(a, b) >= MAX(a, b);
}

/* Which call the target of a branch is inside. False if it is one call too many. */
static bool follow_call(Explorer *explorer, const Node *node, uint32_t *call)
{
    const Call *current = &explorer->calls[node->call];

    *call = node->call;
    if (!(node->row->flags & FLAG_LINKS)) {
        if (node->call && node->target - current->return_address < LONGEST_RETURN_SKIP &&
            (node->row->format == FORMAT_RR_MASK || node->row->format == FORMAT_RR_JUMP ||
             code_displacement(node->code, 0) < LONGEST_RETURN_SKIP))
            *call = current->caller;
        return true;
    }
    if (current->depth == DEEPEST_CALL || explorer->call_count == MOST_CALLS)
        return false;
    *call = explorer->call_count++;
    explorer->calls[*call] = (Call){node->call, node->end, current->depth + 1};
    return true;
}

typedef struct Ways {
    bool next;
    bool taken;
} Ways;

static Ways ways_from(const Node *node)
{
    uint32_t flags = node->row ? node->row->flags : 0;

    if (!(flags & FLAG_BRANCH) || node->is_awkward ||
        (format_is_rr(node->row->format) && code_r2(node->code) == 0))
        return (Ways){.next = !(flags & FLAG_LEAVES)};
    if ((flags & FLAG_LINKS) || format_is_jump(node->row->format))
        return (Ways){.taken = true};
    if (node_tests_cc(node) && !node_reads_second_byte(node))
        return (Ways){code_r1(node->code) != 15, code_r1(node->code) != 0};
    return (Ways){true, true};
}

/* A register is likely to be a base if it points near the code, or is back to what it was. */
static void note_results(const Explorer *explorer, Node *node, const Knowledge *guess,
                         uint32_t next)
{
    const Exploration *given = &explorer->given;

    for (uint32_t r = 1; r < 16; r++) {
        uint32_t value = guess->address[r];
        bool is_restored =
            value == (given->cpu->gr[r] & ADDRESS_MASK) && !(given->region->unstable >> r & 1);

        node->results[r] = value;
        if (value - next + NEAR < 2 * NEAR || is_restored)
            node->plausible |= (RegisterSet)(1U << r);
    }
    node->plausible |=
        node->row == &ibm_instructions[ID_L] ? (RegisterSet)(1U << code_r1(node->code)) : 0;
    node->plausible &=
        node_may_bet(node, BET_BASE) ? ~*profile_lost_bases(given->profile, next) : 0;
}

static void step_to_variants(Explorer *explorer, Path *path, Node *node)
{
    path->stage++;
    path->link = &node->next;
    if (path->stage / 2U + 1 >= profile_variants(explorer->given.profile, node->real)->count)
        return;

    Path *other = &explorer->waiting[explorer->waiting_count++];

    *other = *path;
    other->stage++;
    other->link = &node->taken;
}

/* Moves the path past its node, and leaves any second way waiting. False where it ends. */
static bool step(Explorer *explorer, Path *path, Node *node)
{
    Ways ways = ways_from(node);
    bool ends_block = !node->row || (node->row->flags & FLAG_BRANCH);
    Path taken = {.link = &node->taken};

    if (node->kind == NODE_CHOICE) {
        step_to_variants(explorer, path, node);
        return true;
    }
    if (ways.taken)
        node->target = node->operands[0];
    advance_guess(explorer, &path->guess, node);
    if (ways.taken || (node->row && (node->row->flags & (FLAG_R1 | FLAG_RANGE))))
        note_results(explorer, node, &path->guess, ways.taken ? node->target : node->end);
    path->stage = 0;
    taken.address = node->target;
    taken.guess = path->guess;
    path->address = node->end;
    path->link = &node->next;

    ways.taken =
        ways.taken && is_warm(explorer, taken.address) && follow_call(explorer, node, &taken.call);
    ways.next = ways.next && (!ends_block || is_warm(explorer, path->address));
    node->is_erratic =
        ways.taken && ways.next && are_equally_warm(explorer, node->target, node->end);
    if (ways.taken && ways.next)
        explorer->waiting[explorer->waiting_count++] = taken;
    else if (ways.taken)
        *path = taken;
    return ways.taken || ways.next;
}

/* The entry of the table that holds the node for a path, or that is free for it. */
static uint16_t *find_node(Explorer *explorer, const Path *path)
{
    for (uint32_t slot = path->address / 2;; slot++) {
        uint16_t *entry = &explorer->found[slot % COUNT_OF(explorer->found)];

        if (*entry == NO_NODE)
            return entry;

        const Node *node = &explorer->graph->nodes[*entry];

        if (node->address == path->address && node->call == path->call &&
            node->stage == path->stage)
            return entry;
    }
}

static void follow(Explorer *explorer, Path path)
{
    Graph *graph = explorer->graph;
    Node *node;

    do {
        uint16_t *found = find_node(explorer, &path);
        Code code = 0;

        *path.link = *found;
        if (*path.link != NO_NODE || graph->count == MOST_NODES ||
            cpu_has_breakpoint(explorer->given.cpu, path.address))
            return;

        int64_t real = region_guard_instruction(explorer->given.region, explorer->given.cpu,
                                                path.address, &code);

        if (real < 0)
            return;
        *path.link = *found = (uint16_t)graph->count;
        node = &graph->nodes[graph->count++];
        *node = (Node){.address = path.address,
                       .real = (uint32_t)real,
                       .call = path.call,
                       .stage = path.stage,
                       .code = code,
                       .next = NO_NODE,
                       .taken = NO_NODE};
        node_describe(node, &explorer->given, &path.guess);
    } while (step(explorer, &path, node));
}

void graph_explore(Graph *graph, Exploration exploration)
{
    Explorer explorer;
    uint16_t entry;
    Path first = {.address = exploration.cpu->psw.address, .link = &entry};

    explorer.given = exploration;
    explorer.graph = graph;
    explorer.waiting_count = 0;
    explorer.store_count = 0;
    explorer.call_count = 1;
    explorer.calls[0] = (Call){0};
    memset(explorer.found, 0xFF, sizeof explorer.found);
    graph->count = 0;
    first.guess = knowledge_now(exploration.cpu, UINT16_MAX);
    follow(&explorer, first);
    for (uint32_t i = 0; i < explorer.waiting_count; i++)
        follow(&explorer, explorer.waiting[i]);
}
