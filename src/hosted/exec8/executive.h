/* The Executive's state, and what its parts offer each other. */
#pragma once

#include "hosted/exec8/exec8.h"
#include "media/fields.h"
#include "media/requests.h"
#include "media/sdf.h"

enum {
    MOST_ACTIVITIES = 64,
    MOST_FILES = 256,
    MOST_USE_NAMES = 256,
    MOST_ADD_LEVELS = 16,
    MOST_LISTED_COMMANDS = 64,
    TRACK_WORDS = 64 * 28,
    MOST_SCRATCH_WORDS = 1 << 24, /* in all files together */
    EXECUTIVE_BANK = 0400000,     /* in a bank's half word: it is in the Executive's table */
    BANK_INDEX_MASK = 07777,
};

/* The name of the run, and its project, which is the qualifier of a file that is given none. */
#define RUN_NAME "USER"
#define TEMPORARY_PROGRAM_FILE "TPF$"

typedef enum RunType {
    RUN_DEMAND = 4,
    RUN_BATCH = 6,
} RunType;

/* Where a bank of the program is now. */
typedef struct Placement {
    uint32_t absolute;
    uint32_t size;
} Placement;

typedef enum ContingencyType {
    CONTINGENCY_INVALID = 1,
    CONTINGENCY_GUARD_MODE,
    CONTINGENCY_OVERFLOW,
    CONTINGENCY_UNDERFLOW,
    CONTINGENCY_DIVIDE,
    CONTINGENCY_RESTART,
    CONTINGENCY_ABORT,
    CONTINGENCY_BREAK,
    CONTINGENCY_TEST_AND_SET,
    CONTINGENCY_ERROR,
    CONTINGENCY_INTER_ACTIVITY,
} ContingencyType;

/* Two octal digits of error type (1 I/O, 2 symbiont, 3 ERR$, 4 request), and two of code. */
typedef enum ErrorCode {
    ERROR_IO = 0100, /* with the packet's status */
    ERROR_IO_PACKET = 0123,
    ERROR_READ_PAST_END = 0202,
    ERROR_ADD_LEVELS = 0211,
    ERROR_ADD_FILE = 0212,
    ERROR_ADD_ELEMENT = 0213,
    ERROR_ALTERNATE_OUTPUT = 0221,
    ERROR_ALTERNATE_PACKET = 0223,
    ERROR_ALTERNATE_INPUT = 0224,
    ERROR_SYMBIONT_BUFFER = 0240,
    ERROR_SYMBIONT_SYNTAX = 0243,
    ERROR_ASKED_FOR = 0300,
    ERROR_PACKET = 0402,
    ERROR_UNKNOWN_REQUEST = 0403,
    ERROR_AWAIT = 0404,
    ERROR_FORK = 0405,
    ERROR_ACTIVITY_NAME = 0432,
    ERROR_NO_TAPE = 0437,
    ERROR_CSF_SYNTAX = 0440,
    ERROR_CSF_COMMAND = 0442,
    ERROR_CSF_IMAGE = 0443,
    ERROR_NO_SEGMENT = 0451,
    ERROR_SEGMENT_TABLE = 0452,
    ERROR_MCORE_ADDRESS = 0453,
    ERROR_LCORE_ADDRESS = 0454,
    ERROR_NO_STORAGE = 0455,
} ErrorCode;

typedef struct Handler {
    uint32_t mask; /* bit n-1 for contingency type n */
    uint32_t address;
} Handler;

typedef enum Wait {
    WAIT_UNUSED, /* there is no activity in this place */
    WAIT_NONE,
    WAIT_TIME,       /* `awaited` is the time */
    WAIT_ACTIVITIES, /* it has a bit for each number that must end */
    WAIT_ACTIVATION,
    WAIT_QUEUE, /* it is the address of a test-and-set cell */
    WAIT_OPERATOR,
} Wait;

/* One thread of the program. While it has the processor, its registers there are the true ones. */
typedef struct UserActivity {
    Wait wait;
    uint64_t awaited;
    uint32_t number; /* given by FORK$, or 0 */
    Word name;       /* given by NAME$, or 0 */
    bool is_activated;
    bool has_yielded; /* before the read that it is about to repeat */
    Handler handler;
    uint32_t contingency; /* the address of the handler that it is in, or 0 */

    Word grs[GRS_SIZE];
    Word d;
    uint32_t p;
    Repeat repeat;
} UserActivity;

/* A file on mass storage. They are numbered from 1, so that 0 can mean none. */
typedef struct File {
    char qualifier[NAME_SIZE];
    char name[NAME_SIZE]; /* empty if there is no file in this place */
    WordArray words;
    bool is_catalogued;
    bool is_assigned;
    bool is_word_addressed;
    bool is_changed;
    uint32_t options;       /* these two are from its @ASG */
    uint32_t most_granules; /* which is told, and not enforced */

    bool is_printing; /* lines are added to it, and do not replace it */
    uint32_t print_code;
    SdfCursor reading; /* for READA$ */
} File;

typedef struct UseName {
    char name[NAME_SIZE]; /* empty if the place is free */
    char qualifier[NAME_SIZE];
    char file[NAME_SIZE];
} UseName;

/* An @ADD that is being read. */
typedef struct Addition {
    uint32_t file;
    SdfCursor cursor;
    uint32_t options;
} Addition;

typedef struct RunStream {
    uint32_t call_table_read; /* words of it */
    Addition additions[MOST_ADD_LEVELS];
    uint32_t depth;
    uint32_t line_number;  /* in standard input */
    uint32_t reads_at_end; /* not zero once a control statement or the end has been met */
    char listed[MOST_LISTED_COMMANDS][NAME_SIZE]; /* by CLIST$ */
} RunStream;

struct Executive {
    MachineOps ops; /* first, so that the machine leads here */
    const MachineOps *processor;
    UnivacSystem *system;
    UnivacCpu *cpu;
    Exec8Options options;
    WordArray call_table;
    uint32_t bank_table; /* its absolute address */
    uint32_t highest_bank;

    Placement *placements; /* one for each of the program's banks */
    UserActivity activities[MOST_ACTIVITIES];
    uint32_t current;
    Event turn_end;
    Event alarm;
    bool is_idle;
    bool some_have_exited;
    uint64_t idle_since; /* these two are ticks */
    uint64_t idle_total;
    Handler handler; /* for activities that have none of their own */
    Buffer handled;  /* what the last contingency was */

    File files[MOST_FILES + 1]; /* the host's come first, in the order of the options */
    UseName use_names[MOST_USE_NAMES];
    uint32_t print_file; /* to which @BRKPT has turned the printer */
    RunStream input;
    Word condition;
    bool has_ended;

    /* Not state. */
    UnivacFault fault; /* that is being served */
    Outcome outcome;
    Buffer report;
    Buffer warnings; /* that have been given, one to a line */
};

typedef void Service(Executive *exec);

/* A register of the current activity. */
static inline Word *exec_a(const Executive *exec, uint32_t number)
{
    return &exec->cpu->grs[GRS_A0 + number];
}

static inline UserActivity *exec_activity(Executive *exec)
{
    return &exec->activities[exec->current];
}

static inline Clock *exec_clock(const Executive *exec)
{
    return &exec->system->machine.clock;
}

static inline void exec_jump(Executive *exec, uint32_t address)
{
    univac_set_p(exec->cpu, address, false);
}

static inline RunType exec_run_type(const Executive *exec)
{
    return exec->options.is_batch ? RUN_BATCH : RUN_DEMAND;
}

static inline uint32_t exec_option_letters(const Executive *exec)
{
    return exec->options.call ? exec->options.call->options : 0;
}

/* requests.c */
void serve_request(Executive *exec);

/* report.c. The first outcome stands, unless a file fails afterwards. */
void exec_end(Executive *exec, Outcome outcome, const char *format, ...) PRINTF_LIKE(3, 4);
void exec_end_in_error(Executive *exec, const char *format, ...) PRINTF_LIKE(2, 3);
void exec_warn_once(Executive *exec, const char *format, ...) PRINTF_LIKE(2, 3);
void describe_instruction(const Executive *exec, uint32_t address, Buffer *text);

/* storage.c: the program's storage, by its own addresses. */

/* Whether the words may be read or written. If not, `error` has been raised. */
bool can_read(Executive *exec, uint32_t address, uint32_t count, ErrorCode error);
bool can_write(Executive *exec, uint32_t address, uint32_t count, ErrorCode error);
bool is_within_banks(const Executive *exec, uint32_t address, uint32_t count);

/* Outside the banks these give zero and do nothing. They ignore write protection. */
Word peek(const Executive *exec, uint32_t address);
void poke(Executive *exec, uint32_t address, Word value);
void poke_field(Executive *exec, uint32_t address, uint32_t high, uint32_t low, Word value);
void poke_words(Executive *exec, uint32_t address, const Word *words, size_t count);
void peek_name(const Executive *exec, uint32_t address, char name[NAME_SIZE]);
void poke_name(Executive *exec, uint32_t address, const char *name);
void peek_text(const Executive *exec, CharacterCode code, uint32_t address, uint32_t count,
               Buffer *text);

/* banks.c */
bool banks_load(Executive *exec, Error *error);

/* Loads the bank descriptor registers from the indexes in the register stack. */
void banks_base(Executive *exec);

/* The index in such a register, with EXECUTIVE_BANK. */
uint32_t based_index(const Executive *exec, uint32_t bdr);
const AbsoluteBank *bank_with_index(const Executive *exec, uint32_t index);
void banks_walk_state(Executive *exec, StateWalk *walk);
Service serve_mcore, serve_lcore, serve_bank;

/* overlays.c */
Service serve_load;

/* activities.c */
void activities_start(Executive *exec);

/* Returns whether some activity has the processor. */
bool activities_dispatch(Executive *exec);

/* Another activity begins at `address` with this one's registers. NULL after raising an error. */
UserActivity *activity_fork(Executive *exec, uint32_t address);

/* The request is made again at the activity's next turn. */
void activity_repeat_request(Executive *exec);

/* True if the others should run first, and then the request has been put off. */
bool activity_yields_to_others(Executive *exec);
void activities_end_others(Executive *exec);
void activities_walk_state(Executive *exec, StateWalk *walk);

/* The processor time used, in units of 200 microseconds. */
Word processor_time(const Executive *exec);
Service serve_exit, serve_fork, serve_tfork, serve_twait, serve_await, serve_name, serve_ident,
    serve_act, serve_dact, serve_int, serve_ii, serve_switch, serve_ctsq, serve_ctsa,
    serve_test_and_set;

/* contingencies.c */
bool has_handler(Executive *exec, ContingencyType type);

/* Enters the handler, or ends the program. Both return false. */
bool raise_contingency(Executive *exec, ContingencyType type, const char *format, ...)
    PRINTF_LIKE(3, 4);
bool raise_error(Executive *exec, ErrorCode code, const char *format, ...) PRINTF_LIKE(3, 4);

/* Sends the current activity to its handler for INT$. False if it has none. */
bool interrupt_activity(Executive *exec, Word parameter);

/* Any interrupt but a request. */
Service serve_fault;
Service serve_iall, serve_crtn, serve_err, serve_abort;

/* software.c. False if the instruction is not one of the nine. */
bool serve_software_instruction(Executive *exec);

/* files.c. A qualifier may be empty. */
bool files_open(Executive *exec, Error *error);
void files_close(Executive *exec);
void files_free(Executive *exec);
void files_walk_state(Executive *exec, StateWalk *walk);
File *file_named(Executive *exec, const char *qualifier, const char *name);

/* By an internal name, which is a @USE name or that of an assigned file. */
File *file_assigned_as(Executive *exec, const char *name);
FullName internal_name(const char *name);

/* As a control statement names it, whether or not it is assigned. */
File *file_meant(Executive *exec, const FullName *name);

/* Puts the file's own name in place of a @USE name. */
void resolve_use_name(Executive *exec, FullName *name);
UseName *use_name_find(Executive *exec, const char *name);

/* A new file, neither assigned nor catalogued. NULL if there are too many. */
File *file_create(Executive *exec, const char *qualifier, const char *name);
void file_delete(Executive *exec, File *file);
uint32_t file_number(const Executive *exec, const File *file);
const char *file_qualifier(const File *file);

/* False, after a warning, for a host file that the user has not made writable. */
bool file_may_change(Executive *exec, File *file);

/* Makes it at least so many words long. False, after a warning, if there is no room. */
bool file_extend(Executive *exec, File *file, uint64_t length);

/* facilities.c */
Service serve_csf, serve_facil, serve_fitem, serve_mscon, serve_tape_request;

/* io.c */
Service serve_io, serve_io_and_fork, serve_io_and_jump;

/* elements.c */

/* Finds the live entry in a file's table of contents, as a word's number. 0 if there is none. */
size_t element_entry(const File *file, const char *name, const char *version, uint32_t type);
Service serve_pfs, serve_pfi, serve_pfd, serve_pfwl, serve_pfuwl;

/* run_stream.c */
typedef enum InputKind {
    INPUT_LINE,
    INPUT_EOF,       /* an @EOF statement */
    INPUT_END,       /* any other statement, or the end */
    INPUT_ABANDONED, /* the request has been put off, or has failed */
} InputKind;

typedef struct Input {
    InputKind kind;
    Word status; /* for A0, without the count */
} Input;

Input run_stream_next(Executive *exec, Buffer *line);
bool run_stream_add(Executive *exec, const ControlStatement *statement, ErrorCode *code,
                    Error *error);
void run_stream_walk_state(RunStream *input, StateWalk *walk);
void walk_sdf_cursor(SdfCursor *cursor, StateWalk *walk);

/* The next line of a file that may have changed since the cursor was made. */
bool file_next_line(const File *file, SdfCursor *cursor, Buffer *line);
Service serve_clist;

/* printer.c */
void print_line(Executive *exec, uint32_t spacing, const char *text);
void print_prompt(Executive *exec, uint32_t spacing, const char *text);
void print_to_alternate(Executive *exec, const char *name, CharacterCode code, uint32_t spacing,
                        const char *text);
void print_whole_file(Executive *exec, const File *file);

/* Appends what a printer would show of `length` characters. */
void peek_printable(const Executive *exec, CharacterCode code, uint32_t address, uint32_t length,
                    Buffer *text);

/* symbionts.c */
Service serve_print, serve_print_alternate, serve_punch, serve_read, serve_tread,
    serve_read_alternate, serve_symb, serve_com;

/* dumps.c */
Service serve_snap, serve_errpr;

/* Whether the request that is being served is the ASCII one of its pair. */
CharacterCode request_code(const Executive *exec);

/* information.c */
Word packed_date(const Executive *exec);
void information_start(Executive *exec);
Service serve_date, serve_tdate, serve_milliseconds, serve_cpu, serve_opt, serve_pct, serve_mct,
    serve_info, serve_setc, serve_cond, serve_psr;

/* For walks: a name, which a load leaves terminated. */
void walk_name(StateWalk *walk, const char *label, char name[NAME_SIZE]);

/* Whether none has more than 36 bits. */
bool are_words(const Word *words, size_t count);
