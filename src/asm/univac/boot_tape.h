/*
 * Tapes that put a program in an 1100/80's storage and start it, at the initial load.
 *
 * The first block is a loader, in format C. The others are the program from address 0, in format B,
 * which a byte multiplexer can read too. The program starts with all designators clear and with
 * BDR0 over the 262,144 words from the module select address.
 */
#pragma once

#include "asm/univac/collector.h"
#include "media/image.h"

/* Appends the image of an AWS or SIMH tape. */
bool boot_tape_write(const UnivacProgram *program, ImageKind kind, Buffer *tape,
                     Diagnostics *diagnostics);

/* Whether the file is a tape that boot_tape_write made. */
bool boot_tape_recognise(const char *path);

/*
 * Appends what a tape loads from address 0. Of a tape with another loader, that is the first block.
 * Free the words even if this fails.
 */
bool boot_tape_read(const char *path, WordArray *words, uint32_t *start, Error *error);
