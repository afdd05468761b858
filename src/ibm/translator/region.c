#include "ibm/translator/region.h"

#include <stdlib.h>
#include <string.h>

#include "core/bytes.h"
#include "ibm/translator/versions.h"

enum {
    MOST_CLAIMS = 1 << 18,
    MOST_VERSION_BYTES = 4 << 20,
    FIRST_WAIT = 32,
    MOST_REWRITES = 16,
};

void regions_flush(Regions *regions)
{
    for (size_t block = 0; regions->records.count && block < BLOCK_COUNT; block++) {
        if (regions->claims[block].items) {
            free(regions->claims[block].items);
            memset(&regions->claims[block], 0, sizeof regions->claims[block]);
            storage_unwatch(regions->cpu->storage, (uint32_t)block << BLOCK_SHIFT, BLOCK_SIZE,
                            WATCH_CODE);
        }
    }
    if (regions->records.count)
        memset(regions->buckets, 0, sizeof regions->buckets);
    for (size_t i = 0; i < regions->records.count; i++)
        versions_discard_all(regions, &regions->records.items[i]);
    free(regions->newest_claims.items);
    memset(&regions->newest_claims, 0, sizeof regions->newest_claims);
    free(regions->records.items);
    memset(&regions->records, 0, sizeof regions->records);
    regions->claim_count = 0;
    jit_flush(&regions->jit);
}

bool regions_are_full(const Regions *regions)
{
    return regions->records.count >= MOST_REGIONS || regions->claim_count >= MOST_CLAIMS ||
           regions->version_bytes >= MOST_VERSION_BYTES;
}

Region *regions_find(Regions *regions, uint32_t key, uint32_t real)
{
    uint32_t *bucket =
        &regions->buckets[jit_slot(key + real) >> (JIT_SLOT_BITS - REGION_BUCKET_BITS)];
    uint32_t count = (uint32_t)regions->records.count;

    for (uint32_t link = *bucket; link; link = regions->records.items[link - 1].next_in_bucket) {
        Region *region = &regions->records.items[link - 1];

        if (region->key == key && region->real == real)
            return region;
    }
    ARRAY_PUSH(&regions->records,
               (Region){.key = key, .real = real, .index = count, .next_in_bucket = *bucket});
    *bucket = count + 1;
    return &regions->records.items[count];
}

/* Returns how many claims there are more. */
static size_t add_claim(Claims *claims, Claim claim)
{
    Claim *last = claims->count ? &claims->items[claims->count - 1] : NULL;

    if (last && last->region == claim.region && last->generation == claim.generation &&
        last->is_store == claim.is_store && claim.start >= last->start &&
        claim.start <= last->end) {
        last->end = MAX(last->end, claim.end);
        return 0;
    }
    ARRAY_PUSH(claims, claim);
    return 1;
}

void regions_claim(Regions *regions, const Region *region, uint32_t real, uint32_t length,
                   bool is_store)
{
    for (uint32_t at = real; at < real + length; at = (at | BLOCK_MASK) + 1) {
        Claim claim = {at, MIN(real + length, (at | BLOCK_MASK) + 1), region->index,
                       region->generation, is_store};

        regions->claim_count += add_claim(&regions->claims[at >> BLOCK_SHIFT], claim);
        add_claim(&regions->newest_claims, claim);
    }
    if (!is_store)
        storage_watch(regions->cpu->storage, real, length, WATCH_CODE);
}

static void withdraw(Regions *regions, Region *region)
{
    if (region->code)
        jit_withdraw(&regions->jit, region->key, region->code);
    region->code = 0;
    region->generation++;
    region->page_failures = 0;
    regions->cpu->assumptions_changed = true;
}

void regions_drop(Regions *regions, Region *region)
{
    versions_discard_present(regions, region);
    withdraw(regions, region);
}

/* Code that keeps being rewritten is left to the interpreter for longer each time. */
static void drop_rewritten(Regions *regions, Region *region, bool may_come_back)
{
    if (!region->is_revived || !may_come_back) {
        region->visits_to_wait = (uint32_t)FIRST_WAIT << region->rewrites;
        region->rewrites += region->rewrites < MOST_REWRITES;
    }
    region->was_replaced |= may_come_back;
    (may_come_back ? withdraw : regions_drop)(regions, region);
}

static bool overlaps(const Claim *claim, uint32_t real, uint32_t length)
{
    return claim->start < real + length && real < claim->end;
}

/* Claims of code that has been dropped count too: they show that the bytes are a variable. */
bool regions_have_store_claim(const Regions *regions, uint32_t real, uint32_t length)
{
    const Claims *claims = &regions->claims[real >> BLOCK_SHIFT];

    for (size_t i = 0; i < claims->count; i++)
        if (claims->items[i].is_store && overlaps(&claims->items[i], real, length))
            return true;
    return false;
}

bool regions_drop_claimants(Regions *regions, uint32_t real, uint32_t length, bool is_store)
{
    bool found = false;

    for (uint32_t at = real; at < real + length; at = (at | BLOCK_MASK) + 1) {
        Claims *claims = &regions->claims[at >> BLOCK_SHIFT];

        for (size_t i = claims->count; i-- > 0;) {
            Claim *claim = &claims->items[i];
            Region *region = &regions->records.items[claim->region];

            if (claim->generation != region->generation) {
                *claim = claims->items[--claims->count];
                regions->claim_count--;
            } else if (claim->is_store == is_store && overlaps(claim, real, length)) {
                if (is_store) {
                    region->lost_claims++;
                    regions_drop(regions, region);
                } else {
                    drop_rewritten(regions, region, length > LONGEST_PATCH);
                }
                found = true;
            }
        }
    }
    return found;
}

/* By doublewords. Those where an overlay may begin again stay hot. */
static void forget_profile(Profile *profile, uint32_t address, uint32_t length)
{
    for (uint32_t at = address & ~7U; at < address + length; at += 8) {
        uint64_t notes = load_le64(profile->notes + at);
        uint64_t entries = notes & NOTE_ENTRY * (UINT64_MAX / 0xFF);

        /* Most of the notes are never written, and so take no memory. */
        if (notes != entries)
            store_le64(profile->notes + at, entries);
        if (!entries)
            store_le32(profile->heat + at / 2, 0);
    }
}

void regions_note_change(Regions *regions, Profile *profile, uint32_t address, uint32_t length)
{
    bool was_in_use = regions_drop_claimants(regions, address, length, false);

    storage_unwatch(regions->cpu->storage, address, length, WATCH_CODE);
    if (length > LONGEST_PATCH) {
        forget_profile(profile, address, length);
        if (was_in_use && profile->replacements[address >> BLOCK_SHIFT] < UINT8_MAX)
            profile->replacements[address >> BLOCK_SHIFT]++;
    } else if (was_in_use) {
        for (uint32_t at = address; at < address + length; at++)
            profile->notes[at] |= NOTE_PATCHED;
    }
}
