/* Input and output on mass storage. It is complete when the request returns. */
#include "hosted/exec8/executive.h"
#include "media/word_file.h"

enum {
    PACKET_INTERRUPT = 2, /* H2: where the activity of IOI$ starts */
    PACKET_STATUS,        /* S1 status, S2 function, H2 words moved */
    PACKET_ACCESS,
    PACKET_ADDRESS,
};

typedef enum Function {
    FUNCTION_WRITE = 010,
    FUNCTION_GATHER_WRITE = 015,
    FUNCTION_ACQUIRE = 016,
    FUNCTION_READ = 020,
    FUNCTION_READ_AND_RELEASE = 022,
    FUNCTION_RELEASE = 023,
    FUNCTION_BLOCK_READ = 024,
    FUNCTION_READ_AND_LOCK = 025,
    FUNCTION_UNLOCK = 026,
    FUNCTION_SCATTER_READ = 043,
} Function;

typedef enum IoStatus {
    IO_DONE = 0,
    IO_UNALLOCATED = 05,
    IO_READ_ONLY = 020, /* this and the rest are errors, for a program that handles them */
    IO_NOT_ASSIGNED = 021,
    IO_FULL = 022,
    IO_BAD_FUNCTION = 024,
    IO_BAD_BUFFER = 025,
} IoStatus;

/* Bits 35-34 of an access word. */
typedef enum Stepping {
    STEP_UP,
    STEP_NOT,
    STEP_DOWN,
    STEP_SKIP, /* no storage is touched */
} Stepping;

typedef struct Transfer {
    File *file;
    uint64_t position;
    uint32_t moved;
} Transfer;

static uint32_t count_of(Word access)
{
    return (uint32_t)word_field(access, 33, 18);
}

static Stepping stepping_of(Word access)
{
    return (Stepping)(access >> 34);
}

static uint32_t address_of(Word access, uint32_t word)
{
    Stepping stepping = stepping_of(access);

    return word_h2(access) + (stepping == STEP_UP ? word : stepping == STEP_DOWN ? -word : 0);
}

static bool buffer_is_sound(const Executive *exec, Word access)
{
    uint32_t count = count_of(access);

    if (count == 0 || stepping_of(access) == STEP_SKIP)
        return true;

    uint32_t last = address_of(access, count - 1);
    uint32_t lowest = MIN(word_h2(access), last);

    return is_within_banks(exec, lowest, MAX(word_h2(access), last) - lowest + 1);
}

/* Space is allocated by whole tracks, so a read may go a little beyond what has been written. */
static IoStatus read_words(Executive *exec, Transfer *transfer, Word access)
{
    const WordArray *words = &transfer->file->words;
    uint64_t allocated = (words->count + TRACK_WORDS - 1) / TRACK_WORDS * TRACK_WORDS;

    for (uint32_t i = 0; i < count_of(access); i++, transfer->moved++) {
        uint64_t at = transfer->position++;

        if (at >= allocated)
            return IO_UNALLOCATED;
        if (stepping_of(access) != STEP_SKIP)
            poke(exec, address_of(access, i), at < words->count ? words->items[at] : 0);
    }
    return IO_DONE;
}

static IoStatus acquire(Executive *exec, const Transfer *transfer, Word access)
{
    uint64_t end = transfer->position + count_of(access);

    if (!file_may_change(exec, transfer->file))
        return IO_READ_ONLY;
    transfer->file->is_printing = false;
    return file_extend(exec, transfer->file, (end + SECTOR_WORDS - 1) / SECTOR_WORDS * SECTOR_WORDS)
               ? IO_DONE
               : IO_FULL;
}

static IoStatus write_words(Executive *exec, Transfer *transfer, Word access)
{
    IoStatus status = acquire(exec, transfer, access);

    for (uint32_t i = 0; status == IO_DONE && i < count_of(access); i++, transfer->moved++)
        transfer->file->words.items[transfer->position++] =
            stepping_of(access) == STEP_SKIP ? 0 : peek(exec, address_of(access, i));
    return status;
}

/* Only the end of a file can be given back, and a count of zero means all of it. */
static IoStatus release(Executive *exec, const Transfer *transfer, Word access)
{
    WordArray *words = &transfer->file->words;

    if (!file_may_change(exec, transfer->file))
        return IO_READ_ONLY;
    if (!count_of(access) || transfer->position + count_of(access) >= words->count)
        words->count = MIN(words->count, transfer->position);
    return IO_DONE;
}

typedef IoStatus Mover(Executive *exec, Transfer *transfer, Word access);

static IoStatus move(Executive *exec, Transfer *transfer, Word access, Mover *mover)
{
    return buffer_is_sound(exec, access) ? mover(exec, transfer, access) : IO_BAD_BUFFER;
}

static IoStatus move_list(Executive *exec, Transfer *transfer, Word list, Mover *mover)
{
    IoStatus status =
        is_within_banks(exec, word_h2(list), count_of(list)) ? IO_DONE : IO_BAD_BUFFER;

    for (uint32_t i = 0; status == IO_DONE && i < count_of(list); i++)
        status = transfer->moved > HALF_MASK
                     ? IO_BAD_BUFFER
                     : move(exec, transfer, peek(exec, word_h2(list) + i), mover);
    return status;
}

static IoStatus perform(Executive *exec, Transfer *transfer, Function function, Word access)
{
    switch (function) {
    case FUNCTION_READ:
    case FUNCTION_READ_AND_RELEASE:
    case FUNCTION_BLOCK_READ:
    case FUNCTION_READ_AND_LOCK:
        return move(exec, transfer, access, read_words);
    case FUNCTION_WRITE:
        return move(exec, transfer, access, write_words);
    case FUNCTION_SCATTER_READ:
        return move_list(exec, transfer, access, read_words);
    case FUNCTION_GATHER_WRITE:
        return move_list(exec, transfer, access, write_words);
    case FUNCTION_ACQUIRE:
        return acquire(exec, transfer, access);
    case FUNCTION_RELEASE:
        return release(exec, transfer, access);
    case FUNCTION_UNLOCK:
        return IO_DONE;
    }
    return IO_BAD_FUNCTION;
}

static const char *meaning_of(IoStatus status)
{
    switch (status) {
    case IO_READ_ONLY:
        return "it is read-only";
    case IO_NOT_ASSIGNED:
        return "it is not assigned (see --file)";
    case IO_FULL:
        return "it is full";
    case IO_BAD_FUNCTION:
        return "the function is not one for mass storage";
    default:
        return "the buffer is outside the program's banks";
    }
}

/* Without a handler, a program can act on a status that tells of the file, and so it goes on. */
static bool pass_on_error(Executive *exec, const char *name, Function function, IoStatus status)
{
    if (status <= IO_FULL && !has_handler(exec, CONTINGENCY_ERROR)) {
        if (status == IO_NOT_ASSIGNED)
            exec_warn_once(exec, "I/O on the file '%s': %s", name, meaning_of(status));
        return true;
    }
    return raise_error(exec, (ErrorCode)(ERROR_IO + (unsigned)status),
                       "I/O function %#o on the file '%s': %s", function, name, meaning_of(status));
}

/* False if an error has been raised. */
static bool serve_packet(Executive *exec, uint32_t packet)
{
    Function function = (Function)sixth_of(peek(exec, packet + PACKET_STATUS), 2);
    IoStatus status = IO_NOT_ASSIGNED;
    char name[NAME_SIZE];

    PROBE(&exec->system->machine.outside.probe, HAPPENING_START_IO, .code = NO_DEVICE);
    if (!can_write(exec, packet, PACKET_ADDRESS, ERROR_IO_PACKET))
        return false;
    peek_name(exec, packet, name);

    Transfer transfer = {.file = file_assigned_as(exec, name)};

    if (transfer.file) {
        transfer.position = peek(exec, packet + PACKET_ADDRESS) *
                            (transfer.file->is_word_addressed ? 1 : SECTOR_WORDS);
        status = perform(exec, &transfer, function, peek(exec, packet + PACKET_ACCESS));
    }
    poke(exec, packet + PACKET_STATUS,
         with_sixth(with_sixth(transfer.moved & HALF_MASK, 1, status), 2, function));
    return status < IO_READ_ONLY || pass_on_error(exec, name, function, status);
}

void serve_io(Executive *exec)
{
    serve_packet(exec, word_h2(*exec_a(exec, 0)));
}

void serve_io_and_fork(Executive *exec)
{
    uint32_t packet = word_h2(*exec_a(exec, 0));

    if (serve_packet(exec, packet))
        activity_fork(exec, word_h2(peek(exec, packet + PACKET_INTERRUPT)));
}

/* The activity ends and another starts, which comes to a jump. */
void serve_io_and_jump(Executive *exec)
{
    uint32_t packet = word_h2(*exec_a(exec, 0));

    if (serve_packet(exec, packet))
        exec_jump(exec, word_h2(peek(exec, packet + PACKET_INTERRUPT)));
}
