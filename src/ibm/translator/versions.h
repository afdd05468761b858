/*
 * Overlays take turns in one place. So a region whose instructions have been replaced keeps its
 * later translations, each with the bytes that it was made from, for when those come back.
 */
#pragma once

#include "ibm/translator/region.h"

/* Keeps the region's code, which was the last to be translated. */
void versions_keep(Regions *regions, Region *region);

/* Gives the region the code that suits what is in storage now, if it has any. */
bool versions_revive(Regions *regions, Region *region);

/* Forgets the version that is the region's present code, or all of them. */
void versions_discard_present(Regions *regions, Region *region);
void versions_discard_all(Regions *regions, Region *region);
