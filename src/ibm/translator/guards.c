/* What a region takes for granted: the checks on entry, and the watches on its instructions. */
#include "ibm/translator/unit.h"

enum {
    RETREATS_BEFORE_CAUTION = 2
};

static bool guard_page(Region *region, const Cpu *cpu, uint32_t page, Access access)
{
    PageGuard *guard = region->guards.pages;

    while (guard < region->guards.pages + region->guards.page_count && guard->page != page)
        guard++;
    if (guard == region->guards.pages + region->guards.page_count) {
        /* Where pages keep coming and going, a region relies on no page but its first. */
        bool is_cautious = region->page_retreats >= RETREATS_BEFORE_CAUTION;

        if (region->guards.page_count == (is_cautious ? 1 : MOST_GUARDED_PAGES))
            return false;
        region->guards.page_count++;
        *guard = (PageGuard){cpu->space->offset[page], (uint16_t)page, ACCESS_FETCH};
    }
    guard->access = (uint8_t)MAX(guard->access, access);
    return true;
}

uint8_t *region_guard_field(Region *region, Cpu *cpu, uint32_t address, uint32_t length,
                            Access access)
{
    uint32_t last = address + length - 1;

    if (last > ADDRESS_MASK || !access_prime(cpu, address, access) ||
        !access_prime(cpu, last, access))
        return NULL;

    uint8_t *bytes = access_direct(cpu, (Field){address, length}, REACH_FETCH);

    if (!bytes || !guard_page(region, cpu, address >> BLOCK_SHIFT, access) ||
        !guard_page(region, cpu, last >> BLOCK_SHIFT, access))
        return NULL;
    return bytes;
}

int64_t region_guard_instruction(Region *region, Cpu *cpu, uint32_t address, Code *code)
{
    const uint8_t *bytes =
        address & 1 ? NULL : region_guard_field(region, cpu, address, 2, ACCESS_FETCH);

    if (!bytes || !region_guard_field(region, cpu, address, cpu->lengths[*bytes], ACCESS_FETCH) ||
        access_prefetch_fails(cpu, address, load_be64(bytes)))
        return -1;
    *code = load_be64(bytes);
    return bytes - cpu->storage->bytes;
}

/* Bytes that keep being patched are read when they are needed, and so are not claimed. */
void unit_claim_instruction(Unit *unit, const Node *node)
{
    if (node->kind == NODE_UNSTABLE)
        return;
    if (!node->patched)
        regions_claim(unit->regions, unit->region, node->real, node->length, false);
    for (uint32_t i = 0; node->patched && i < node->length; i++)
        if (!(node->patched >> i & 1))
            regions_claim(unit->regions, unit->region, node->real + i, 1, false);
    if (node->execute)
        regions_claim(unit->regions, unit->region, node->subject_real,
                      format_length(node->row->format), false);
}

IrTest unit_base_differs(Unit *unit, uint32_t r, uint32_t address)
{
    return (IrTest){IR_SHARE_A_BIT, ir_sum(unit->ir, unit_gr(unit, r), ir_u32(0), 0 - address),
                    ir_u32(ADDRESS_MASK)};
}

/* The pages need a look only when the TLB has lost something since the last one. */
static void check_pages(Unit *unit, IrLabel failed)
{
    Ir *ir = unit->ir;
    Region *region = unit->region;
    IrValue stamp = ir_copy_of(ir, unit_memory(unit, &unit->cpu->space_stamp, ir_u32(0), 8));
    IrValue checked = unit_memory(unit, unit->cpu->region_stamps, ir_u32(region->index), 8);
    Detour is_stale = unit_begin_detour(unit, (IrTest){IR_NOT_EQUAL, stamp, checked});
    IrValue first_page = unit_tlb_index(unit, ir_u32(0));
    IrValue distance = unit_memory(unit, &unit->cpu->space_distance, ir_u32(0), 4);

    region->guards.space_distance = unit->cpu->space_distance;
    if (!region->serves_many_spaces)
        ir_branch(ir, (IrTest){IR_NOT_EQUAL, distance, ir_u32(unit->cpu->space_distance)}, failed);
    for (const PageGuard *guard = region->guards.pages;
         guard < region->guards.pages + region->guards.page_count; guard++) {
        IrValue limit =
            ir_beside(unit_limit(unit, first_page, reach_for(guard->access)), 4 * guard->page, 4);
        IrValue offset = ir_beside(unit_offset(unit, first_page), 4 * guard->page, 4);

        ir_branch(ir, (IrTest){IR_EQUAL, limit, ir_u32(0)}, failed);
        if (unit_has_offsets(unit))
            ir_branch(ir, (IrTest){IR_NOT_EQUAL, offset, ir_u32(guard->offset)}, failed);
    }
    ir_store(ir, IR_STORE, checked, stamp);
    unit_end_detour(unit, is_stale);
}

void unit_check_guards(Unit *unit, IrLabel failed)
{
    Region *region = unit->region;

    check_pages(unit, failed);
    for (uint32_t r = 0; r < 16; r++) {
        if (!(region->guards.assumed >> r & 1))
            continue;
        region->guards.addresses[r] = unit->cpu->gr[r] & ADDRESS_MASK;
        ir_branch(unit->ir, unit_base_differs(unit, r, region->guards.addresses[r]), failed);
    }
}
