/*
 * Ferrite as a library. A machine is a value: any number may exist at once, and different threads
 * may use different ones. Nothing here prints or exits.
 */
#ifndef FERRITE_H
#define FERRITE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Ferrite Ferrite;

/* Filled in by a function that returns false or NULL. */
typedef struct FerriteError {
    char message[1024];
} FerriteError;

typedef enum FerriteEngine {
    FERRITE_ENGINE_AUTO,
    FERRITE_ENGINE_INTERPRET,
    FERRITE_ENGINE_TRANSLATE,
} FerriteEngine;

/* Zero gives each member its default. */
typedef struct FerriteOptions {
    const char *machine;   /* "s370", "s360", "s360-1964", "nssc2" or "u1100" */
    uint32_t storage_size; /* in bytes, by default all that it can address; or in words */
    FerriteEngine engine;
    bool virtual_clock;
    /* Gets, as UTF-8 and in pieces, what typewriters and printers show. */
    void (*output)(void *context, uint16_t device, const char *text, size_t size);
    void *context;
} FerriteOptions;

typedef enum FerriteStop {
    FERRITE_STOPPED,
    FERRITE_DISABLED_WAIT,
    FERRITE_IDLE, /* waiting, with no input or output under way */
    FERRITE_LIMIT,
} FerriteStop;

typedef struct FerriteState {
    uint64_t psw;
    uint32_t general[16];
    uint32_t control[16];
    uint64_t floating[4]; /* registers 0, 2, 4 and 6 */
    uint64_t instructions;
} FerriteState;

/* A stopped machine with no devices. */
Ferrite *ferrite_create(const FerriteOptions *options, FerriteError *error);

/* Returns false if a device's file could not be completed. The machine is gone in any case. */
bool ferrite_destroy(Ferrite *ferrite, FerriteError *error);

/* `arguments` are the words after the type in a device statement, ending with NULL; or NULL. */
bool ferrite_attach(Ferrite *ferrite, uint16_t device, const char *type,
                    const char *const *arguments, FerriteError *error);

typedef enum FerriteEnding {
    FERRITE_DONE,
    FERRITE_UNIT_EXCEPTION, /* such as the end of a file */
    FERRITE_UNIT_CHECK,     /* and the sense byte says command reject */
} FerriteEnding;

/*
 * Carries out a channel command other than sense and no-operation. An odd command (write, control)
 * comes with *count bytes. For an even one, store at most *count bytes and set *count to their
 * number. It must not call the library about its own machine.
 */
typedef FerriteEnding FerriteCommand(void *context, uint8_t command, uint8_t *bytes, size_t *count);

/* Puts a device of one's own on a byte channel. A snapshot fits only a machine that has it too. */
bool ferrite_connect(Ferrite *ferrite, uint16_t device, FerriteCommand *handler, void *context,
                     FerriteError *error);

/* Loads a program, which then begins in ferrite_run. Gives up after `seconds` of host time. */
bool ferrite_ipl(Ferrite *ferrite, uint16_t device, uint32_t seconds, FerriteError *error);

/* Makes `psw` current and starts the processor. */
void ferrite_start(Ferrite *ferrite, uint64_t psw);

/* Executes at most this many instructions. It never sleeps: an idle machine returns. */
FerriteStop ferrite_run(Ferrite *ferrite, uint64_t instructions);

/* Runs, or waits for timers, until this much guest time has passed: FERRITE_LIMIT. */
FerriteStop ferrite_run_for(Ferrite *ferrite, uint64_t nanoseconds);

/* Queues a line for a typewriter's next read. */
bool ferrite_type(Ferrite *ferrite, uint16_t device, const char *line, FerriteError *error);

/* Real storage. They return false, and do nothing, unless all the bytes exist. */
bool ferrite_read(const Ferrite *ferrite, uint32_t address, void *bytes, uint32_t count);
bool ferrite_write(Ferrite *ferrite, uint32_t address, const void *bytes, uint32_t count);

void ferrite_inspect(const Ferrite *ferrite, FerriteState *state);

/* Equal for equal machines, whatever their engines. */
uint64_t ferrite_state_hash(Ferrite *ferrite);

/* Saves the whole machine in a file, with the tapes and disks that it may write. */
bool ferrite_snapshot(Ferrite *ferrite, const char *path, FerriteError *error);

/*
 * The machine must be of the same kind and size. It gets the snapshot's devices and clock, and its
 * tapes and disks are put back as they were. A failure changes nothing.
 */
bool ferrite_restore(Ferrite *ferrite, const char *path, FerriteError *error);

/*
 * A device of one's own on an NSSC-II, with a number from 0 to 15. These return false or zero for
 * any other. They may be called between runs, or by a FerriteDirect.
 */

/* Is given the command and the output word of each SIO to the device. Returns the input word. */
typedef uint16_t FerriteDirect(void *context, uint16_t command, uint16_t word);

typedef enum FerriteDirection {
    FERRITE_INPUT, /* to storage */
    FERRITE_OUTPUT,
} FerriteDirection;

/* NULL disconnects it. Only devices 8 to 15 can be named in a command. */
bool ferrite_nssc_connect(Ferrite *ferrite, uint16_t device, FerriteDirect *direct, void *context);

/* Asks for an I/O interruption, with a function code from 1 to 15. */
bool ferrite_nssc_interrupt(Ferrite *ferrite, uint16_t device, unsigned function);

/* One burst. They return how many words were moved; the program hears of any error. */
size_t ferrite_nssc_buffered(Ferrite *ferrite, uint16_t device, FerriteDirection direction,
                             uint16_t *words, size_t count);
size_t ferrite_nssc_dma(Ferrite *ferrite, uint32_t address, FerriteDirection direction,
                        uint16_t *words, size_t count);

/*
 * A UNIVAC 1100/80, with one processor and by default 524,288 words. A word is in the low 36 bits.
 * Its `psw` is P, with bit 35 set if that is absolute. It has no bytes, and none of FerriteState's
 * registers, but these functions instead. They return false on any other machine.
 */

typedef struct FerriteU1100Registers {
    uint64_t stack[128]; /* by address: the user's X0 is at 0, A0 at 12 and R0 at 64 */
    uint64_t designators;
} FerriteU1100Registers;

/* By absolute address. They return false, and do nothing, unless all the words exist. */
bool ferrite_u1100_read(const Ferrite *ferrite, uint32_t address, uint64_t *words, uint32_t count);
bool ferrite_u1100_write(Ferrite *ferrite, uint32_t address, const uint64_t *words, uint32_t count);

bool ferrite_u1100_get_registers(Ferrite *ferrite, FerriteU1100Registers *registers);
bool ferrite_u1100_set_registers(Ferrite *ferrite, const FerriteU1100Registers *registers);

#ifdef __cplusplus
}
#endif

#endif
