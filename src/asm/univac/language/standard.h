/* The procedures that a source may take for granted, as it would with the system's library. */
#pragma once

#include "core/buffer.h"

/* Appends their source. */
void standard_procedures(Buffer *text);
