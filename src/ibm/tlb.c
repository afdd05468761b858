#include "ibm/tlb.h"

#include "core/memory.h"
#include "ibm/dat.h"

static uint32_t end_of_page(uint32_t page)
{
    return (page + 1) << BLOCK_SHIFT;
}

/* Sets the limit of a page that has one, according to the page after it. */
static void reckon_limit(const TlbSpace *space, uint32_t *limits, uint32_t page)
{
    bool continues = page + 1 < BLOCK_COUNT && limits[page + 1] &&
                     space->offset[page + 1] == space->offset[page];

    limits[page] = end_of_page(page + continues);
}

static void set_limit(const TlbSpace *space, uint32_t *limits, uint32_t page, bool granted)
{
    if (granted)
        reckon_limit(space, limits, page);
    else if (limits[page])
        limits[page] = 0;
    else
        return;
    if (page > 0 && limits[page - 1])
        reckon_limit(space, limits, page - 1);
}

static void chain_add(PageChains *chains, uint32_t number, uint32_t page)
{
    chains->next[page] = chains->first[number];
    chains->first[number] = (uint16_t)(page + 1);
}

static void chain_remove(PageChains *chains, uint32_t number, uint32_t page)
{
    uint16_t *link = &chains->first[number];

    while (*link != page + 1)
        link = &chains->next[*link - 1];
    *link = chains->next[page];
}

static uint32_t block_of(const TlbSpace *space, uint32_t page)
{
    return ((page << BLOCK_SHIFT) + space->offset[page]) >> BLOCK_SHIFT;
}

static uint32_t hash_of_entry(uint32_t address)
{
    return address / 2 % BLOCK_COUNT;
}

static void map_page(TlbSpace *space, uint32_t page, Mapping mapping)
{
    if (!space->page_count)
        space->first_segment_entry = space->last_segment_entry = mapping.segment_entry;
    space->first_segment_entry = MIN(space->first_segment_entry, mapping.segment_entry);
    space->last_segment_entry = MAX(space->last_segment_entry, mapping.segment_entry);
    space->offset[page] = ((mapping.real >> BLOCK_SHIFT) - page) << BLOCK_SHIFT;
    space->page_entries[page] = mapping.page_entry;
    space->pages[space->page_count++] = (uint16_t)page;
    space->place_of[page] = (uint16_t)space->page_count;
    chain_add(&space->by_block, block_of(space, page), page);
    chain_add(&space->by_page_entry, hash_of_entry(mapping.page_entry), page);
}

void tlb_grant(TlbSpace *space, uint32_t key, uint32_t address, Mapping mapping, Reach reach)
{
    uint32_t page = address >> BLOCK_SHIFT;

    if (!space->place_of[page])
        map_page(space, page, mapping);
    space->keys[page] |= (uint16_t)(1U << key);
    for (uint32_t each = REACH_FETCH; each <= reach; each++)
        set_limit(space, space->limits[key].of[each], page, true);
}

static void revoke_page(Tlb *tlb, TlbSpace *space, uint32_t page, Reach reach)
{
    for (uint32_t keys = space->keys[page]; keys; keys &= keys - 1)
        for (uint32_t each = reach; each < REACH_COUNT; each++)
            set_limit(space, space->limits[__builtin_ctz(keys)].of[each], page, false);
    if (space->keys[page] && reach != REACH_STORE_UNWATCHED)
        space->stamp = ++tlb->moments;
    if (reach == REACH_FETCH)
        space->keys[page] = 0;
}

static void unmap_page(Tlb *tlb, TlbSpace *space, uint32_t page)
{
    uint16_t last = space->pages[--space->page_count];

    revoke_page(tlb, space, page, REACH_FETCH);
    chain_remove(&space->by_block, block_of(space, page), page);
    chain_remove(&space->by_page_entry, hash_of_entry(space->page_entries[page]), page);
    space->pages[space->place_of[page] - 1] = last;
    space->place_of[last] = space->place_of[page];
    space->place_of[page] = 0;
}

/* The newest pages are first in their chains. */
static void empty_space(Tlb *tlb, TlbSpace *space)
{
    while (space->page_count)
        unmap_page(tlb, space, space->pages[space->page_count - 1]);
}

/*
 * Where more spaces take turns than there is room for, the one that has been idle longest is the
 * next to be wanted. So unless it seems to be out of use, the one that has just had its turn goes.
 */
static uint32_t make_room(Tlb *tlb)
{
    const uint64_t long_idleness = 1 << 14;
    TlbSpace *idlest = &tlb->spaces[tlb->spaces[1].last_chosen == tlb->moments ? 2 : 1];
    TlbSpace *latest = idlest;

    if (tlb->space_count < SPACE_COUNT)
        return tlb->space_count++;
    for (TlbSpace *space = tlb->spaces + 1; space < tlb->spaces + SPACE_COUNT; space++) {
        if (space->last_chosen == tlb->moments)
            continue;
        idlest = space->last_chosen < idlest->last_chosen ? space : idlest;
        latest = space->last_chosen > latest->last_chosen ? space : latest;
    }

    TlbSpace *victim = tlb->moments - idlest->last_chosen > long_idleness ? idlest : latest;

    empty_space(tlb, victim);
    return (uint32_t)(victim - tlb->spaces);
}

static bool are_same(SpaceName a, SpaceName b)
{
    return a.table == b.table && a.format == b.format && a.prefix == b.prefix;
}

TlbSpace *tlb_choose(Tlb *tlb, SpaceName name)
{
    uint32_t i = 0;

    tlb->space_count = MAX(tlb->space_count, 1);
    while (i < tlb->space_count && !are_same(tlb->names[i], name))
        i++;
    if (i == tlb->space_count) {
        i = make_room(tlb);
        tlb->names[i] = name;
    }

    TlbSpace *space = &tlb->spaces[i];

    space->last_chosen = ++tlb->moments;
    space->stamp = space->stamp ? space->stamp : space->last_chosen;
    return space;
}

void tlb_revoke(Tlb *tlb, uint32_t real, Reach reach)
{
    for (TlbSpace *space = tlb->spaces; space < tlb->spaces + tlb->space_count; space++)
        for (uint32_t link = space->by_block.first[real >> BLOCK_SHIFT]; link;
             link = space->by_block.next[link - 1])
            revoke_page(tlb, space, link - 1, reach);
}

static void forget_page_entry(Tlb *tlb, TlbSpace *space, uint32_t entry)
{
    for (uint32_t link = space->by_page_entry.first[hash_of_entry(entry)]; link;) {
        uint32_t page = link - 1;

        link = space->by_page_entry.next[page];
        if (space->page_entries[page] == entry)
            unmap_page(tlb, space, page);
    }
}

void tlb_forget_entries(Tlb *tlb, uint32_t real, uint32_t length)
{
    for (uint32_t i = 0; i < tlb->space_count; i++) {
        TlbSpace *space = &tlb->spaces[i];

        if (!tlb->names[i].format)
            continue;
        if (real < space->last_segment_entry + SEGMENT_ENTRY_SIZE &&
            space->first_segment_entry < real + length)
            empty_space(tlb, space);
        for (uint32_t entry = real & ~1U; entry < real + length && space->page_count; entry += 2)
            forget_page_entry(tlb, space, entry);
    }
}

void tlb_flush(Tlb *tlb)
{
    for (TlbSpace *space = tlb->spaces; space < tlb->spaces + tlb->space_count; space++)
        empty_space(tlb, space);
}
