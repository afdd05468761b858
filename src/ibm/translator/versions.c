#include "ibm/translator/versions.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_VERSIONS = 16
};

/* After the claims come the bytes of those on instructions. */
struct Version {
    Version *next;
    size_t size;
    JitCode code;
    Guards guards;
    size_t claim_count;
    Claim claims[];
};

static uint32_t length_of(const Claim *claim)
{
    return claim->end - claim->start;
}

static void discard(Regions *regions, Version **link)
{
    Version *version = *link;

    *link = version->next;
    regions->version_bytes -= version->size;
    free(version);
}

void versions_keep(Regions *regions, Region *region)
{
    const Claims *claims = &regions->newest_claims;
    size_t size = sizeof(Version) + claims->count * sizeof(Claim);

    for (size_t i = 0; i < claims->count; i++)
        size += claims->items[i].is_store ? 0 : length_of(&claims->items[i]);

    Version *version = memory_allocate(1, size);
    uint8_t *text = (uint8_t *)(version->claims + claims->count);

    *version = (Version){region->versions, size, region->code, region->guards, claims->count};
    for (size_t i = 0; i < claims->count; i++) {
        const Claim *claim = &claims->items[i];

        version->claims[i] = *claim;
        if (!claim->is_store)
            text = mempcpy(text, regions->cpu->storage->bytes + claim->start, length_of(claim));
    }
    region->versions = version;
    regions->version_bytes += size;
    for (uint32_t kept = 1; kept < MOST_VERSIONS && version->next; kept++)
        version = version->next;
    if (version->next)
        discard(regions, &version->next);
}

static bool suits(const Version *version, const Storage *storage)
{
    const Claim *end = version->claims + version->claim_count;
    const uint8_t *text = (const uint8_t *)end;

    for (const Claim *claim = version->claims; claim < end; claim++) {
        if (claim->is_store ? storage_watches(storage, claim->start, length_of(claim))
                            : memcmp(text, storage->bytes + claim->start, length_of(claim)) != 0)
            return false;
        text += claim->is_store ? 0 : length_of(claim);
    }
    return true;
}

bool versions_revive(Regions *regions, Region *region)
{
    const Version *version = region->versions;

    while (version && !suits(version, regions->cpu->storage))
        version = version->next;
    if (!version)
        return false;
    regions->newest_claims.count = 0;
    for (const Claim *claim = version->claims; claim < version->claims + version->claim_count;
         claim++)
        regions_claim(regions, region, claim->start, length_of(claim), claim->is_store);
    region->code = version->code;
    region->guards = version->guards;
    return true;
}

void versions_discard_present(Regions *regions, Region *region)
{
    Version **link = &region->versions;

    while (*link && (*link)->code != region->code)
        link = &(*link)->next;
    if (*link)
        discard(regions, link);
}

void versions_discard_all(Regions *regions, Region *region)
{
    while (region->versions)
        discard(regions, &region->versions);
}
