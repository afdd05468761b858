/*
 * The checks on accesses to storage. In order of preference, an operand is
 *   at a constant address, whose page is checked on entry to the region;
 *   in a window that an earlier instruction has checked;
 *   in a table on pages that are checked on entry, so that only its index needs a check;
 *   or looked up in the TLB, along with the next instructions' operands off the same registers.
 */
#include "ibm/dat.h"
#include "ibm/translator/unit.h"

enum {
    /* Up to this length, looking for watches takes fewer instructions than a call. */
    LONGEST_INLINE_WATCH_CHECK = 80,
    USUAL_VARIABLE_LENGTH = 24,
    WINDOW_LOOKAHEAD = 16,
    LINEAR_DISTANCE = 4 * BLOCK_SIZE,
    PAGES_AFTER_TABLE = 2,
    PAGES_KEPT_FOR_CONSTANTS = 8,
};

/* An operand, with what is known of where it will be. */
typedef struct Request {
    UnitField field;
    Access access;
    bool is_plain; /* its address is the sum of `parts`, and likely to be `guess` */
    AddressParts parts;
    uint32_t guess;
} Request;

static IrValue storage_at(const Unit *unit, IrValue real)
{
    return unit_memory(unit, unit->cpu->storage->bytes, real, 1);
}

static uint32_t greatest_length(UnitField field)
{
    return ir_is_constant(field.length) ? (uint32_t)field.length.number : LONGEST_FIELD;
}

IrValue unit_tlb_index(Unit *unit, IrValue page)
{
    IrValue distance = unit_memory(unit, &unit->cpu->space_distance, ir_u32(0), 4);

    return unit->region->serves_many_spaces ? ir_binary(unit->ir, IR_ADD, page, distance) : page;
}

static const TlbSpace *indexed_space(const Unit *unit)
{
    return unit->region->serves_many_spaces ? unit->cpu->tlb.spaces : unit->cpu->space;
}

IrValue unit_limit(const Unit *unit, IrValue index, Reach reach)
{
    return unit_memory(unit, indexed_space(unit)->limits[unit->cpu->psw.key].of[reach], index, 4);
}

IrValue unit_offset(const Unit *unit, IrValue index)
{
    return unit_memory(unit, indexed_space(unit)->offset, index, 4);
}

static uint32_t count_unwatched(const Storage *storage, uint32_t real, uint32_t most)
{
    uint32_t clear = 0;

    while (clear < most && !storage->watches[real + clear])
        clear++;
    return clear;
}

static IrValue watches_of(const Unit *unit, IrValue memory)
{
    const Storage *storage = unit->cpu->storage;

    return ir_beside(memory, storage->watches - storage->bytes, 1);
}

static IrTest has_watches(Unit *unit, IrValue memory, uint32_t length)
{
    uint32_t size = largest_piece(length, 8);
    IrValue all = ir_beside(watches_of(unit, memory), length - size, size);

    for (uint32_t at = 0; at + size < length; at += size)
        all = ir_binary(unit->ir, IR_OR, all, ir_beside(watches_of(unit, memory), at, size));
    return (IrTest){IR_NOT_EQUAL, all, ir_u32(0)};
}

static void check_watches(Unit *unit, IrValue memory, IrValue length)
{
    Ir *ir = unit->ir;

    if (ir_is_constant(length) && length.number <= LONGEST_INLINE_WATCH_CHECK) {
        unit_slow_if(unit, has_watches(unit, memory, (uint32_t)length.number));
        return;
    }

    IrLabel unsure = ir_new_label(ir);
    IrLabel clear = ir_new_label(ir);

    if (!ir_is_constant(length)) {
        ir_branch(ir, (IrTest){IR_ABOVE, length, ir_u32(USUAL_VARIABLE_LENGTH)}, unsure);
        ir_branch(ir, ir_not(has_watches(unit, memory, USUAL_VARIABLE_LENGTH)), clear);
    }
    ir_place(ir, unsure);

    IrCall call = IR_CALL_OF(union_of_bytes, ir_pointer(watches_of(unit, memory)), length);

    unit_slow_if(unit, (IrTest){IR_NOT_EQUAL, ir_call(ir, IR_CALL, 4, call), ir_u32(0)});
    ir_place(ir, clear);
}

/* A store that patches some of its bytes will come to patch the rest, or at least store there. */
static void take_for_patch(Unit *unit, uint32_t real, uint32_t length)
{
    if ((union_of_bytes(unit->profile->notes + real, length) & NOTE_PATCHED) &&
        storage_watches(unit->cpu->storage, real, length) == WATCH_CODE)
        regions_note_change(unit->regions, unit->profile, real, length);
}

static IrValue reach_constant(Unit *unit, UnitField field, Access access)
{
    Storage *storage = unit->cpu->storage;
    uint32_t length = greatest_length(field);
    const uint8_t *bytes =
        region_guard_field(unit->region, unit->cpu, (uint32_t)field.address.number, length, access);

    if (!bytes)
        return (IrValue){0};

    uint32_t real = (uint32_t)(bytes - storage->bytes);

    if (access == ACCESS_STORE && !region_may_claim_stores(unit->region)) {
        check_watches(unit, storage_at(unit, ir_u32(real)), field.length);
    } else if (access == ACCESS_STORE) {
        if (length <= LONGEST_PATCH)
            take_for_patch(unit, real, length);

        /* A length that varies seldom reaches as far as the next instruction. */
        uint32_t clear = count_unwatched(storage, real, length);

        if (clear < length && ir_is_constant(field.length))
            unit_decline(unit);
        else if (clear < length)
            unit_slow_if(unit, (IrTest){IR_ABOVE, field.length, ir_u32(clear)});
        regions_claim(unit->regions, unit->region, real, clear, true);
    }
    return storage_at(unit, ir_u32(real));
}

static bool is_beside_watches(const Unit *unit, uint32_t address)
{
    const uint8_t *bytes = access_direct(unit->cpu, (Field){address, 1}, REACH_FETCH);
    const Storage *storage = unit->cpu->storage;

    return bytes && storage->watched_in_block[(bytes - storage->bytes) >> BLOCK_SHIFT];
}

static bool extend_table(Unit *unit, uint32_t address, uint32_t offset, Access access)
{
    Cpu *cpu = unit->cpu;

    return address <= cpu->address_mask && access_prime(cpu, address, access) &&
           cpu->space->offset[address >> BLOCK_SHIFT] == offset &&
           unit->region->guards.page_count < MOST_GUARDED_PAGES - PAGES_KEPT_FOR_CONSTANTS &&
           region_guard_field(unit->region, cpu, address, 1, access);
}

/* The guarded storage around an address. For a store it ends at the nearest watches. */
static Field find_table(Unit *unit, uint32_t guess, Access access)
{
    const Storage *storage = unit->cpu->storage;
    uint32_t offset = unit->cpu->space->offset[guess >> BLOCK_SHIFT];
    uint32_t start = guess & ~(uint32_t)BLOCK_MASK;
    uint32_t end = start;

    while (end <= start + PAGES_AFTER_TABLE * BLOCK_SIZE && extend_table(unit, end, offset, access))
        end += BLOCK_SIZE;
    if (end == start)
        return (Field){0};
    if (extend_table(unit, start - BLOCK_SIZE, offset, access))
        start -= BLOCK_SIZE;
    if (access == ACCESS_STORE) {
        uint32_t first = guess;

        while (first > start && !storage->watches[first - 1 + offset])
            first--;
        start = first;
        end = guess + count_unwatched(storage, guess + offset, end - guess);
    }
    return (Field){start, end - start};
}

/* Large arrays lie apart from code. A pointer that is stored through seldom keeps to one gap. */
static bool looks_like_table(const Unit *unit, const Request *request)
{
    bool has_known_base = address_registers(request->parts) & unit->node->knowledge.known;

    return node_may_bet(unit->node, BET_TABLE) && is_beside_watches(unit, request->guess) &&
           (request->access == ACCESS_FETCH ||
            (has_known_base && region_may_claim_stores(unit->region)));
}

static IrValue reach_table(Unit *unit, const Request *request)
{
    uint32_t length = greatest_length(request->field);
    Field table = find_table(unit, request->guess, request->access);
    AddressParts parts = request->parts;

    if (table.address + table.length < request->guess + length)
        return (IrValue){0};

    uint32_t real = table.address + unit->cpu->space->offset[table.address >> BLOCK_SHIFT];

    if (request->access == ACCESS_STORE)
        regions_claim(unit->regions, unit->region, real, table.length, true);
    parts.displacement -= table.address;

    IrValue index = ir_copy_of(unit->ir, unit_sum_of(unit, parts));

    unit_lose_if(unit, BET_TABLE, (IrTest){IR_ABOVE, index, ir_u32(table.length - length)});
    return ir_beside(storage_at(unit, index), real, 1);
}

static IrValue translated(Unit *unit, IrValue address, IrValue page)
{
    return storage_at(unit, unit_has_offsets(unit)
                                ? ir_binary(unit->ir, IR_ADD, address, unit_offset(unit, page))
                                : address);
}

/* Whether the pages around this address lie in storage as they do in their space. */
static bool is_in_linear_part(const Unit *unit, uint32_t address, uint32_t *offset)
{
    uint32_t first = address - MIN(address, LINEAR_DISTANCE);

    *offset = dat_locate(unit->cpu, address).real - address;
    for (uint32_t at = first; at <= address + LINEAR_DISTANCE; at += BLOCK_SIZE) {
        Translation place = dat_locate(unit->cpu, at & ADDRESS_MASK);

        if (place.exception || place.real - at != *offset)
            return false;
    }
    return true;
}

/* An offset that is only compared is not waited for. */
static IrValue place_of(Unit *unit, const Request *request, IrValue address, IrValue page)
{
    uint32_t offset;

    if (!unit_has_offsets(unit) || !request->is_plain || !node_may_bet(unit->node, BET_LITERAL) ||
        !is_in_linear_part(unit, request->guess, &offset))
        return translated(unit, address, page);
    unit_lose_if(unit, BET_LITERAL,
                 (IrTest){IR_NOT_EQUAL, unit_offset(unit, page), ir_u32(offset)});
    return ir_beside(storage_at(unit, address), (int32_t)offset, 1);
}

static IrValue look_up(Unit *unit, const Request *request, UnitField field, Reach reach)
{
    Ir *ir = unit->ir;
    IrValue page = unit_tlb_index(unit, ir_with(ir, IR_SHIFT_RIGHT, field.address, BLOCK_SHIFT));
    bool is_byte = ir_is_same(field.length, ir_u32(1));
    IrTest exceeds = {is_byte ? IR_ABOVE_OR_EQUAL : IR_ABOVE,
                      is_byte ? field.address : ir_binary(ir, IR_ADD, field.address, field.length),
                      unit_limit(unit, page, reach)};

    if (reach == REACH_STORE_UNWATCHED) {
        Detour beside_watches = unit_begin_detour(unit, exceeds);

        exceeds.b = unit_limit(unit, page, REACH_STORE);
        unit_slow_if(unit, exceeds);
        check_watches(unit, translated(unit, field.address, page), field.length);
        unit_end_detour(unit, beside_watches);
    } else {
        unit_slow_if(unit, exceeds);
    }
    return place_of(unit, request, field.address, page);
}

static bool share_registers(AddressParts a, AddressParts b)
{
    return (a.base == b.base && a.index == b.index) || (a.base == b.index && a.index == b.base);
}

static void widen(Window *window, const Node *node, uint32_t which)
{
    Usage usage = node_usage(node, which);

    if (!usage.length || node->patched || node->execute)
        return;

    AddressParts parts = address_parts(node->code, node->row->format, which);
    uint32_t start = MIN(window->first.displacement, parts.displacement);
    uint32_t end =
        MAX(window->first.displacement + window->length, parts.displacement + usage.length);
    bool stores = usage.access == ACCESS_STORE || window->reach != REACH_FETCH;

    if (!share_registers(window->first, parts) ||
        end - start > (stores ? LONGEST_INLINE_WATCH_CHECK : LONGEST_FIELD))
        return;
    window->first.displacement = start;
    window->length = end - start;
    window->reach = stores ? REACH_STORE : REACH_FETCH;
}

/* The node that is all but certain to come next, and has no other way into it. */
static const Node *sole_successor(const Graph *graph, const Node *node)
{
    if (!node->row || (node->row->flags & FLAG_PRIV) ||
        (node->next != NO_NODE) == (node->taken != NO_NODE))
        return NULL;
    node = &graph->nodes[MIN(node->next, node->taken)];
    return node->predecessors == 1 && !node->is_awkward ? node : NULL;
}

/* Takes in what the straight code from here on will want. */
static void plan_window(const Unit *unit, Window *window)
{
    const Node *node = unit->node;

    for (uint32_t left = WINDOW_LOOKAHEAD; left && node; left--) {
        widen(window, node, 0);
        widen(window, node, 1);
        if (node_changed_registers(node) & address_registers(window->first))
            return;
        node = sole_successor(unit->graph, node);
    }
}

/* Where watches are expected, they are looked at in line, and only under what is stored. */
static Reach reach_wanted(const Unit *unit, const Request *request, bool stores)
{
    if (!stores)
        return REACH_FETCH;
    return request->is_plain && is_beside_watches(unit, request->guess) ? REACH_STORE
                                                                        : REACH_STORE_UNWATCHED;
}

static const Window *open_window(Unit *unit, const Request *request)
{
    Recall *recall = &unit->recall;
    Window window = {
        request->parts, greatest_length(request->field), reach_for(request->access), {0}};

    if (node_may_bet(unit->node, BET_SPAN))
        plan_window(unit, &window);
    window.reach = reach_wanted(unit, request, window.reach != REACH_FETCH);
    window.memory = look_up(unit, request,
                            (UnitField){unit_address_of(unit, window.first), ir_u32(window.length)},
                            window.reach);
    recall->window_count = MIN(recall->window_count + 1, MOST_WINDOWS);
    recall->windows[recall->window_count - 1] = window;
    return &recall->windows[recall->window_count - 1];
}

static const Window *find_window(const Unit *unit, const Request *request)
{
    const Recall *recall = &unit->recall;
    uint32_t start = request->parts.displacement;

    for (const Window *window = recall->windows; window < recall->windows + recall->window_count;
         window++)
        if (share_registers(window->first, request->parts) &&
            window->reach >= reach_for(request->access) && start >= window->first.displacement &&
            start + greatest_length(request->field) <= window->first.displacement + window->length)
            return window;
    return NULL;
}

static IrValue finish(Unit *unit, const Request *request, IrValue memory, Reach reach)
{
    if (request->access == ACCESS_STORE && reach == REACH_STORE)
        check_watches(unit, memory, request->field.length);
    return memory;
}

static IrValue reach_variable(Unit *unit, const Request *request)
{
    const Window *window = request->is_plain ? find_window(unit, request) : NULL;

    if (!window && request->is_plain && looks_like_table(unit, request)) {
        IrValue memory = reach_table(unit, request);

        if (memory.kind)
            return memory;
    }
    if (!window && request->is_plain && ir_is_constant(request->field.length))
        window = open_window(unit, request);
    if (window)
        return finish(
            unit, request,
            ir_beside(window->memory, request->parts.displacement - window->first.displacement, 1),
            window->reach);

    Reach reach = reach_wanted(unit, request, request->access == ACCESS_STORE);

    return finish(unit, request, look_up(unit, request, request->field, reach), reach);
}

static Request make_request(const Unit *unit, UnitField field, Access access)
{
    const Node *node = unit->node;

    for (uint32_t which = 0; which < 2; which++)
        if (!ir_is_constant(field.address) && ir_is_same(field.address, unit->addresses[which]))
            return (Request){field, access, true,
                             address_parts(node->code, node->row->format, which),
                             node->operands[which]};
    return (Request){.field = field, .access = access};
}

IrValue unit_reach(Unit *unit, UnitField field, Access access)
{
    IrValue memory =
        ir_is_constant(field.address) ? reach_constant(unit, field, access) : (IrValue){0};

    if (!memory.kind) {
        Request request = make_request(unit, field, access);

        memory = reach_variable(unit, &request);
    }
    if (access == ACCESS_STORE)
        unit->written = (Fact){.memory = memory, .length = greatest_length(field)};
    return memory;
}

void unit_check_alignment(Unit *unit, IrValue address, uint32_t size)
{
    if (size > 1 && !cpu_has(unit->cpu, FEATURE_UNALIGNED_OPERANDS))
        unit_slow_if(unit, (IrTest){IR_SHARE_A_BIT, address, ir_u32(size - 1)});
}

IrValue unit_reach_aligned(Unit *unit, IrValue address, uint32_t size, Access access)
{
    unit_check_alignment(unit, address, size);
    return ir_beside(unit_reach(unit, (UnitField){address, ir_u32(size)}, access), 0, size);
}
