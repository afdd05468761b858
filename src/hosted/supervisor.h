/* The supervisor's state, and what its own files share. */
#pragma once

#include "core/bytes.h"
#include "hosted/heap.h"
#include "hosted/history.h"
#include "hosted/hosted.h"
#include "hosted/records.h"

enum {
    PROGRAM_KEY = 8,
    LAST_IN_LIST = 0x80, /* in the first byte of a word of a parameter list */
    MOST_OPEN_FILES = 100,
    DCB_LENGTH = 88,     /* that of the shortest kind */
    LONGEST_LIST = 1024, /* the entries that are followed, if none is marked */
};

/* The supervisor's routines, each one SVC. They lie beyond the reach of a base register of 0. */
enum {
    ROUTINE_EXIT = 0x1700,
    ROUTINE_SPIE_RETURN = ROUTINE_EXIT + 8,
    ROUTINE_GET = ROUTINE_EXIT + 16,
    ROUTINE_PUT = ROUTINE_EXIT + 24,
    ROUTINES_END = ROUTINE_EXIT + 32,
};

/* Offsets in the block just below the program, which it may change. */
enum {
    TASK_SAVE_AREA = 0,
    TASK_PIE = 80,
    TASK_PARM_LIST = 112,
    TASK_PARM = 118,
};

/* A completion code has the system's code above the user's, as ABEND takes it. */
#define SYSTEM_CODE(code) ((uint32_t)(code) << 12)

typedef enum Direction {
    DIRECTION_INPUT,
    DIRECTION_OUTPUT,
    DIRECTION_EXTEND,
} Direction;

/* A file that the program has open, through a data control block or else for ASSIST. */
typedef struct OpenFile {
    uint32_t dcb; /* or 0 */
    const DataDefinition *definition;
    RecordFormat format;
    uint16_t macrf;
    Reader reader;
    Writer *writer;  /* NULL for input */
    uint32_t buffer; /* 0 except in locate mode */
    bool buffer_is_lent;
    uint32_t link_at_open; /* register 14 then */
    uint32_t last_link;    /* and at the last GET or PUT */
    struct OpenFile *next;
} OpenFile;

struct Supervisor {
    MachineOps ops; /* first, so that the machine leads here */
    const MachineOps *processor;
    SupervisorOptions options;
    IbmSystem *system;
    Cpu *cpu;
    uint32_t task_block;
    Heap heap;
    History history;

    uint32_t interrupted; /* the address of the instruction being served */
    uint32_t caller;      /* the same, or of the branch to the routine that holds it */
    Event alarm;          /* pending while STIMER waits */
    uint32_t pica;
    bool in_spie_exit;
    uint32_t dump_count;
    ARRAY(uint32_t) marks;     /* the addresses of tolerance_watch_marks */
    ARRAY(uint32_t) tolerated; /* the places that have had their warning */
    uint32_t traced;           /* the address of the last instruction */

    OpenFile *files;
    Writer *writers;
    Writer *printer; /* standard output */
    size_t lines_read;
    Buffer record;

    bool has_ended;
    Outcome outcome;
    Buffer report;
    uint32_t blamed; /* the address that an abend's report names */
};

/* A service that returns false has ended the program, or put off its call. */
typedef bool Service(Supervisor *supervisor);

/* task.c: the program's storage, reached under its own key. A failure is an abend. */
bool task_may_access(const Supervisor *supervisor, uint32_t address, uint32_t length,
                     Access access);
bool task_check(Supervisor *supervisor, uint32_t address, uint32_t length, Access access);
const uint8_t *task_fetch(Supervisor *supervisor, uint32_t address, uint32_t length);
bool task_fetch_number(Supervisor *supervisor, uint32_t address, uint32_t length, uint32_t *value);
bool task_store(Supervisor *supervisor, uint32_t address, const void *bytes, uint32_t length);
bool task_store_number(Supervisor *supervisor, uint32_t address, uint32_t length, uint64_t value);

/* The eight characters at an address that the program may fetch from, without their blanks. */
void task_name(const Supervisor *supervisor, uint32_t address, Buffer *name);

/* The instruction at an address, or if that is an EXECUTE, the one that it executes. */
Code task_instruction(const Supervisor *supervisor, uint32_t address);

/* Takes storage from the heap and gives it the program's key. Returns 0 if there is no room. */
uint32_t task_obtain(Supervisor *supervisor, uint32_t length, uint32_t boundary, uint32_t subpool);

/* A machine without keys enforces those of this storage by its own means. */
void task_enforce_keys(Supervisor *supervisor, uint32_t start, uint32_t end);
bool task_is_in_program(const Supervisor *supervisor, uint32_t address);

/* A message about the call that is being served. */
void task_warn(Supervisor *supervisor, const char *format, ...) PRINTF_LIKE(2, 3);

/* The first ending stands, but for a file that then fails. These return false. */
bool task_end(Supervisor *supervisor, Outcome outcome, const char *format, ...) PRINTF_LIKE(3, 4);
bool task_fail(Supervisor *supervisor, const Error *error);

/* abend.c. The cause is one or more sentences. */
bool abend(Supervisor *supervisor, uint32_t code, const char *format, ...) PRINTF_LIKE(3, 4);

/* causes.c: sentences on the instruction at supervisor->interrupted, and on a refused access. */
void explain_exception(const Supervisor *supervisor, Exception exception, Buffer *text);
void explain_refusal(const Supervisor *supervisor, uint32_t address, uint32_t length, Access access,
                     Buffer *text);

/* display.c. Each but the first two appends whole lines. */
void display_address(const Supervisor *supervisor, uint32_t address, Buffer *text);
void display_place(const Supervisor *supervisor, uint32_t address, Buffer *text);
void display_source_line(const SourceLine *line, Buffer *text);
void display_step(const Supervisor *supervisor, const Step *step, Buffer *text);
void display_psw(const Supervisor *supervisor, Buffer *text);
void display_registers(const Supervisor *supervisor, Buffer *text);
void display_storage(const Supervisor *supervisor, uint32_t address, uint32_t length, Buffer *text);

/* tolerance.c. These return whether the mistake is let pass. */
bool tolerate(Supervisor *supervisor, const char *mistake, const char *consequence);
bool tolerate_multiply(Supervisor *supervisor, Code code);
bool tolerate_leading_zeros(Supervisor *supervisor);

/* Sets a breakpoint at each EDMK that may lack its register 1. The second is true at one. */
void tolerance_watch_marks(Supervisor *supervisor);
bool tolerance_pass_mark(Supervisor *supervisor);

/* state.c */
void supervisor_walk_state(Supervisor *supervisor, StateWalk *walk);

/* calls.c */
bool serve_call(Supervisor *supervisor, uint32_t number);

/* assist.c */
bool is_assist_instruction(Code code);
bool serve_assist(Supervisor *supervisor, Code code);

/* spie.c: gives a program interruption to the program's exit, or else abends. */
bool serve_exception(Supervisor *supervisor, Exception exception, uint64_t old_psw);
Service serve_spie, serve_spie_return;

/* getmain.c */
Service serve_getmain_list, serve_freemain_list, serve_register_form, serve_extended_form;

/* messages.c */
Service serve_wto, serve_wait, serve_post;

/* time.c */
Service serve_time, serve_stimer;

/* qsam.c */
Service serve_open, serve_close, serve_get, serve_put;

/* The file that is open through that DCB, or NULL. */
OpenFile *qsam_file(const Supervisor *supervisor, uint32_t dcb);

/* These serve ASSIST's files too. The first takes the definition, format and DCB from `wanted`. */
OpenFile *qsam_open(Supervisor *supervisor, OpenFile wanted, Direction direction);
bool qsam_close(Supervisor *supervisor, OpenFile *file);

/* If the program has just branched through a DCB that is not open, says so and returns true. */
bool explain_closed_dcb(const Supervisor *supervisor, Buffer *text);

static inline uint32_t address_in(const Supervisor *supervisor, uint32_t number)
{
    return supervisor->cpu->gr[number] & ADDRESS_MASK;
}

static inline const uint8_t *storage_at(const Supervisor *supervisor, uint32_t address)
{
    return supervisor->system->storage.bytes + address;
}
