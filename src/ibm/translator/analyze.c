/* The order of a region's nodes, its loops, and which registers hold known addresses where. */
#include "ibm/translator/graph.h"

enum {
    RETURN_LOOKAHEAD = 4,
    SHORT_LOOP = 24,
};

static RegisterSet only(uint32_t number)
{
    return (RegisterSet)(1U << number);
}

AddressParts address_parts(Code code, Format format, uint32_t which)
{
    if (format_is_rr(format))
        return (AddressParts){.base = code_r2(code)};
    return (AddressParts){code_base(code, which), format_is_indexed(format) ? code_r2(code) : 0,
                          code_displacement(code, which)};
}

Knowledge knowledge_now(const Cpu *cpu, RegisterSet registers)
{
    Knowledge knowledge = {.known = registers};

    for (uint32_t r = 0; r < 16; r++) {
        knowledge.basis[r] = only(r);
        knowledge.address[r] = cpu->gr[r] & ADDRESS_MASK;
    }
    return knowledge;
}

uint32_t knowledge_address(const Knowledge *knowledge, AddressParts parts)
{
    return (parts.displacement + (parts.base ? knowledge->address[parts.base] : 0) +
            (parts.index ? knowledge->address[parts.index] : 0)) &
           ADDRESS_MASK;
}

static void learn(Knowledge *knowledge, uint32_t r, uint32_t address, Assumptions basis)
{
    knowledge->known |= only(r);
    knowledge->address[r] = address & ADDRESS_MASK;
    knowledge->basis[r] = basis;
}

/* For an instruction that gives R1 an address made from these registers. */
static void derive(Knowledge *knowledge, uint32_t r1, RegisterSet sources, uint32_t address)
{
    Assumptions basis = 0;

    if (sources & ~knowledge->known) {
        knowledge->known &= (RegisterSet)~only(r1);
        return;
    }
    for (uint32_t rest = sources; rest; rest &= rest - 1)
        basis |= knowledge->basis[__builtin_ctz(rest)];
    learn(knowledge, r1, address, basis);
}

void knowledge_advance(Knowledge *knowledge, const Node *node)
{
    uint32_t r1 = code_r1(node->code);
    uint32_t r2 = code_r2(node->code);

    if (node->row == &ibm_instructions[ID_LA] && !node_reads_displacement(node, 0)) {
        AddressParts parts = address_parts(node->code, FORMAT_RX, 0);

        derive(knowledge, r1, address_registers(parts), knowledge_address(knowledge, parts));
    } else if (node->row == &ibm_instructions[ID_LR]) {
        derive(knowledge, r1, only(r2), knowledge->address[r2]);
    } else if (node->row && (node->row->flags & FLAG_LINKS)) {
        learn(knowledge, r1, node->end, 0);
    } else {
        knowledge->known &= (RegisterSet)~node_changed_registers(node);
    }
}

/* A branch that went where it was expected to has shown what its base register holds. */
static void learn_from_branch(Knowledge *knowledge, const Node *node)
{
    AddressParts parts = address_parts(node->code, node->row->format, 0);
    uint32_t r = parts.base ? parts.base : parts.index;

    if (r && !(parts.base && parts.index) && !node_reads_displacement(node, 0) &&
        !((knowledge->known | node_changed_registers(node)) & only(r)))
        learn(knowledge, r, node->target - parts.displacement, 0);
}

static bool has_known_address(const Node *node)
{
    return !(address_registers(address_parts(node->code, node->row->format, 0)) &
             ~node->knowledge.known);
}

/* A return loads its caller's bases, which are better checked once it is known who that is. */
static bool is_about_to_return(const Graph *graph, const Node *node)
{
    for (uint32_t left = RETURN_LOOKAHEAD; left && node->next != NO_NODE; left--) {
        node = &graph->nodes[node->next];
        if (node->row == &ibm_instructions[ID_BCR] && code_r1(node->code) == 15)
            return true;
    }
    return false;
}

static RegisterSet loads_worth_a_bet(const Graph *graph, const Node *node)
{
    bool loads_constant = node->row == &ibm_instructions[ID_L] && has_known_address(node) &&
                          !graph_stores_into(graph, node->operands[0], 4);
    bool loads_near = node->row == &ibm_instructions[ID_L] && !code_r2(node->code) &&
                      node->results[code_r1(node->code)] - node->address + NEAR < 2 * NEAR;

    if (!(loads_constant || loads_near || node->row == &ibm_instructions[ID_LM]) ||
        is_about_to_return(graph, node))
        return 0;
    return node_changed_registers(node);
}

/* Takes registers that cannot be proved for what they are likely to be. */
static void expect(Graph *graph, Node *node, Knowledge *knowledge, RegisterSet registers)
{
    node->expected = 0;
    for (uint32_t rest = registers & node->plausible & ~knowledge->known & ~1U; rest;
         rest &= rest - 1) {
        uint32_t r = (uint32_t)__builtin_ctz(rest);

        if (!node->assumption_of[r] && graph->assumption_count < 8 * sizeof(Assumptions))
            node->assumption_of[r] = (uint8_t)graph->assumption_count++;
        if (!node->assumption_of[r])
            return;
        node->expected |= only(r);
        learn(knowledge, r, node->results[r], (Assumptions)1 << node->assumption_of[r]);
    }
}

/* Keeps what is true on both ways into a node, and says whether that is less than before. */
static bool merge(Node *node, const Knowledge *arriving)
{
    Knowledge *kept = &node->knowledge;
    RegisterSet known = kept->known & arriving->known;
    bool changed = false;

    if (!node->is_reached) {
        node->is_reached = true;
        *kept = *arriving;
        return true;
    }
    for (uint32_t rest = known; rest; rest &= rest - 1) {
        uint32_t r = (uint32_t)__builtin_ctz(rest);

        if (kept->address[r] != arriving->address[r])
            known &= (RegisterSet)~only(r);
        changed |= (arriving->basis[r] & ~kept->basis[r]) != 0;
        kept->basis[r] |= arriving->basis[r];
    }
    changed |= known != kept->known;
    kept->known = known;
    return changed;
}

static void spread_knowledge(Graph *graph, const Knowledge *entry)
{
    bool must_repeat = merge(&graph->nodes[0], entry);

    while (must_repeat) {
        must_repeat = false;
        for (uint32_t i = 0; i < graph->count; i++) {
            Node *node = &graph->nodes[i];
            Knowledge after = node->knowledge;

            knowledge_advance(&after, node);
            expect(graph, node, &after, loads_worth_a_bet(graph, node));
            if (node->next != NO_NODE)
                must_repeat |= merge(&graph->nodes[node->next], &after) && node->next <= i;
            if (node->taken == NO_NODE)
                continue;
            if (node->kind != NODE_CHOICE && !has_known_address(node)) {
                learn_from_branch(&after, node);
                expect(graph, node, &after, node->row->flags & FLAG_LINKS ? 0 : UINT16_MAX);
            }
            must_repeat |= merge(&graph->nodes[node->taken], &after) && node->taken <= i;
        }
    }
}

static Assumptions basis_of_address(const Node *node, AddressParts parts)
{
    const Knowledge *knowledge = &node->knowledge;
    Assumptions basis = 0;

    for (uint32_t rest = address_registers(parts) & knowledge->known; rest; rest &= rest - 1)
        basis |= knowledge->basis[__builtin_ctz(rest)];
    return basis;
}

static void drop_idle_bets(Graph *graph)
{
    Node *end = graph->nodes + graph->count;
    Assumptions used = 0;

    for (const Node *node = graph->nodes; node < end; node++) {
        for (uint32_t which = 0; which < 2; which++)
            if (node_has_address(node, which))
                used |= basis_of_address(node, address_parts(node->code, node->row->format, which));
        if (node->execute)
            used |= basis_of_address(node, address_parts(node->execute, FORMAT_RX, 0));
    }
    for (Node *node = graph->nodes; node < end; node++)
        for (uint32_t rest = node->expected; rest; rest &= rest - 1)
            if (!(used >> node->assumption_of[__builtin_ctz(rest)] & 1))
                node->expected &= (RegisterSet) ~(rest & -rest);
}

typedef struct Numbering {
    const Graph *graph;
    uint16_t place[MOST_NODES];
    bool is_seen[MOST_NODES];
    uint16_t unplaced;
} Numbering;

/* Reverse postorder. The likelier way is visited last, so that it is placed next. */
static void number_from(Numbering *numbering, uint16_t index)
{
    if (index == NO_NODE || numbering->is_seen[index])
        return;
    numbering->is_seen[index] = true;

    const Node *node = &numbering->graph->nodes[index];
    bool goes_back = node->kind != NODE_CHOICE && node->target < node->address;

    number_from(numbering, goes_back ? node->next : node->taken);
    number_from(numbering, goes_back ? node->taken : node->next);
    numbering->place[index] = --numbering->unplaced;
}

static void put_in_order(Graph *graph)
{
    Numbering numbering = {.graph = graph, .unplaced = (uint16_t)graph->count};
    uint16_t *place = numbering.place;

    number_from(&numbering, 0);
    for (Node *node = graph->nodes; node < graph->nodes + graph->count; node++) {
        node->next = node->next == NO_NODE ? NO_NODE : place[node->next];
        node->taken = node->taken == NO_NODE ? NO_NODE : place[node->taken];
    }
    for (uint32_t i = 0; i < graph->count; i++) {
        while (place[i] != i) {
            uint16_t home = place[i];
            Node displaced = graph->nodes[home];

            graph->nodes[home] = graph->nodes[i];
            graph->nodes[i] = displaced;
            place[i] = place[home];
            place[home] = home;
        }
    }
}

static bool leads_into(const Node *node, const bool *is_in_loop)
{
    return (node->next != NO_NODE && is_in_loop[node->next]) ||
           (node->taken != NO_NODE && is_in_loop[node->taken]);
}

/* A loop is the nodes from its head to its last way back that can get to the head again. */
static void deepen_loop(Graph *graph, uint32_t head, uint32_t last)
{
    bool is_in_loop[MOST_NODES] = {false};

    is_in_loop[head] = true;
    graph->nodes[head].loop_depth++;
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (uint32_t i = last; i > head; i--) {
            if (!is_in_loop[i] && leads_into(&graph->nodes[i], is_in_loop)) {
                is_in_loop[i] = has_grown = true;
                graph->nodes[i].loop_depth++;
            }
        }
    }
}

/* Edges are noted from the end, so the first way back to a node is its last. */
static void note_edge(Graph *graph, uint32_t from, uint16_t to)
{
    if (to == NO_NODE)
        return;
    graph->nodes[to].predecessors++;
    if (to > from || graph->nodes[to].checks_budget)
        return;
    graph->nodes[to].checks_budget = true;
    deepen_loop(graph, to, from);
}

static uint16_t unchecked_run(const Graph *graph, uint16_t index)
{
    return index == NO_NODE || graph->nodes[index].checks_budget ? 0
                                                                 : graph->nodes[index].longest_run;
}

/* The fewest steps from a node back to itself, or more than `most` if it takes more. */
static uint32_t shortest_circuit(const Graph *graph, uint16_t start, uint32_t most)
{
    uint16_t queue[MOST_NODES] = {start};
    uint8_t steps[MOST_NODES] = {0};

    for (uint32_t done = 0, count = 1; done < count && steps[queue[done]] < most; done++) {
        const Node *node = &graph->nodes[queue[done]];
        const uint16_t ways[] = {node->next, node->taken};

        for (size_t i = 0; i < COUNT_OF(ways); i++) {
            if (ways[i] == start)
                return steps[queue[done]] + 1U;
            if (ways[i] != NO_NODE && !steps[ways[i]]) {
                steps[ways[i]] = (uint8_t)(steps[queue[done]] + 1);
                queue[count++] = ways[i];
            }
        }
    }
    return most + 1;
}

/* A region that begins inside a loop has its nesting inside out, but short loops are still inner.
 */
static void favour_short_loops(Graph *graph)
{
    for (uint32_t i = 0; i < graph->count; i++) {
        Node *node = &graph->nodes[i];
        uint32_t circuit =
            node->loop_depth ? shortest_circuit(graph, (uint16_t)i, SHORT_LOOP) : UINT32_MAX;

        if (circuit <= SHORT_LOOP)
            node->loop_depth =
                (uint8_t)MAX(node->loop_depth + 1, circuit <= SHORT_LOOP / 2 ? 5 : 4);
    }
}

static void find_loops(Graph *graph)
{
    for (uint32_t i = graph->count; i-- > 0;) {
        note_edge(graph, i, graph->nodes[i].next);
        note_edge(graph, i, graph->nodes[i].taken);
    }
    favour_short_loops(graph);
    graph->nodes[0].checks_budget = true;
    for (Node *node = graph->nodes + graph->count; node-- > graph->nodes;)
        node->longest_run = (uint16_t)(1 + MAX(unchecked_run(graph, node->next),
                                               unchecked_run(graph, node->taken)));
}

void graph_analyze(Graph *graph, const Knowledge *entry)
{
    put_in_order(graph);
    find_loops(graph);
    graph->assumption_count = 16;
    spread_knowledge(graph, entry);
    drop_idle_bets(graph);
}
