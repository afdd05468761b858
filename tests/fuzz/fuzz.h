/*
 * Fuzz targets. An input is a byte that chooses among a target's variants, and then parts, such as
 * files or records, with SEPARATOR between them. So a mutation may change the length of one and
 * leave the rest sound. Most targets run the real subcommands, inside the sandbox.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "cli/subcommand.h"
#include "core/buffer.h"
#include "core/memory.h"

#define SEPARATOR "<~~>"

/* What is still to be read. */
typedef struct Input {
    const uint8_t *bytes;
    size_t size;
} Input;

typedef void FuzzTarget(unsigned variant, Input input);

/* media.c */
FuzzTarget fuzz_tape, fuzz_disk, fuzz_deck;
/* programs.c */
FuzzTarget fuzz_object, fuzz_ibm_source, fuzz_univac_source;
/* sessions.c */
FuzzTarget fuzz_console, fuzz_history;
/* display.c */
FuzzTarget fuzz_display;
/* guests.c */
FuzzTarget fuzz_code, fuzz_channel;

/* ---- entry.c: libFuzzer's interface, which mutator.c uses too ---- */

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Reports a finding that no sanitizer would see. */
_Noreturn void fuzz_fail(const char *format, ...) PRINTF_LIKE(1, 2);

/* ---- input.c ---- */

/* These give less, or zeros, at the end of the input. Numbers are big-endian. */
Input take_bytes(Input *input, size_t count);
uint64_t take_number(Input *input, size_t size);
uint64_t take_word(Input *input); /* 36 bits, from five bytes */
Input take_part(Input *input);

/* Takes a choice among `count` out of a variant. */
unsigned choose(unsigned *variant, size_t count);

/* ---- sandbox.c ---- */

/* Makes FOLDER/scratch the current folder. FOLDER/files has what seeds.py made for every input. */
void sandbox_create(const char *folder);

/* Between these, no file outside FOLDER and no socket can be opened, and host time is simulated. */
void sandbox_enter(void);
void sandbox_leave(void);

void put_file(const char *name, Input contents);

/* Frees the buffer. */
void put_buffer(const char *name, Buffer *contents);

/* Read, or copy into the current folder, one of FOLDER/files. */
void read_stock(const char *name, Buffer *contents);
void put_stock(const char *name);

/* Runs a subcommand, and tells whether it succeeded. */
#define COMMAND(run, ...) \
    (run(&(Subcommand){"fuzz", "", "", run}, (char *[]){__VA_ARGS__, NULL}) == STATUS_DONE)

/* Options that make any run of a machine short. */
#define BRIEFLY "--batch", "--limit-instructions", "3000", "--timeout", "0.02"
