#include "asm/univac/boot_tape.h"

#include <stdlib.h>
#include <string.h>

#include "asm/univac/assembler.h"
#include "media/packed_words.h"
#include "media/tape_codec.h"

enum {
    BLOCK_WORDS = 1024,
    FRAME_BITS = 6,
    FRAMES_PER_WORD = WORD_BITS / FRAME_BITS,
    LOAD_INTERRUPT = 0204,
    CHANNEL_WORDS = 0240, /* the CAWs, IAWs and CSWs, which loading changes */
    CHANNEL_WORD_COUNT = 040,

    /* The loader's table. */
    LOADER_SIGNATURE = 0300,
    LOADER_LENGTH,
    LOADER_START,
    LOADER_SAVED = 0304,
};

#define SIGNATURE "FERRI1"

/*
 * It begins in absolute mode, with the executive registers and the module select address in X3. It
 * moves itself above the program, where X1 addresses it, and so can load over its first place.
 */
static const char loader[] =
    "EXEC     EQU       0140            . the executive registers' place in the GRS\n"
    "         ORG       0204\n"
    "         J         *BEGIN,X3\n"
    "         ORG       0300\n"
    "TABLE    RES       1               . the signature\n"
    "LENGTH   RES       1\n"
    "START    RES       2               . and the designators\n"
    "SAVED    RES       040\n"
    "CCW      +         2*/24\n"
    "         +         2*/20+6*1024    . format B\n"
    "LIMITS   +         07777*/24\n"
    "CPU      +         0\n"
    "BEGIN    LA        A4,*LENGTH,X3\n"
    "         AA,U      A4,1023\n"
    "         SSL       A4,10           . the number of blocks\n"
    "         LA        A3,EXEC+A4\n"
    "         LSSL      A3,10\n"
    "         AA        A3,EXEC+X3\n"
    "         LX        X1,EXEC+A3\n"
    "         LA        A2,EXEC+X3\n"
    "         LA,U      A5,LAST-TABLE\n"
    "MOVE     LA        A0,*TABLE,A2\n"
    "         SA        A0,*TABLE,A3\n"
    "         AA,U      A2,1\n"
    "         AA,U      A3,1\n"
    "         JGD       EXEC+A5,*MOVE,X3\n"
    "         J         *MOVED,X1\n"
    "MOVED    SPID      *CPU,X1\n"
    "         LA,S6     A3,*CPU,X1\n"
    "         LSSL      A3,2\n"
    "         AA        A3,EXEC+X3      . 0260,A3 is this processor's IAW\n"
    "         LA        A0,*0260,A3\n"
    "         AND,U     A0,037777       . A1 is the tape's address\n"
    "         LA        A5,*CCW,X1\n"
    "         AA        A5,EXEC+X3\n"
    "         ANA,U     A4,1\n"
    "BLOCK    SA        A5,*CCW,X1\n"
    "READ     LA,U      A0,CCW\n"
    "         AA        A0,EXEC+X1\n"
    "         SIOF      A0,0,A1\n"
    "         J         *READ,X1\n"
    "WAIT     TSC       A0,0,A1\n"
    "         NOP\n"
    "         SSL       A0,34\n"
    "         TE,U      A0,1\n"
    "         J         *WAIT,X1\n"
    "         LA        A6,*0262,A3\n"
    "         SSL       A6,16\n"
    "         AND,U     A6,01777        . unit check, unit exception or any subchannel status\n"
    "         JZ        A7,*NEXT,X1\n"
    "FAILED   HJ        *FAILED,X1\n"
    "NEXT     AA,U      A5,1024\n"
    "         JGD       EXEC+A4,*BLOCK,X1\n"
    "         LA        A2,EXEC+X1\n"
    "         LA        A3,EXEC+X3\n"
    "         LA,U      A5,037\n"
    "RESTORE  LA        A0,*SAVED,A2\n"
    "         SA        A0,*0240,A3\n"
    "         AA,U      A2,1\n"
    "         AA,U      A3,1\n"
    "         JGD       EXEC+A5,*RESTORE,X1\n"
    "         LA        A0,EXEC+X3\n"
    "         SSL       A0,6\n"
    "         LB        EXEC+A0\n"
    "         LL        *LIMITS,X1\n"
    "LAST     UR        *START,X1\n"
    "         END\n";

static bool assemble_loader(WordArray *words, Diagnostics *diagnostics)
{
    Relocatables elements = {0};
    UnivacProgram program = {0};
    bool good = univac_assemble_text("(tape loader)", loader, &(UnivacAssemblerOptions){0},
                                     &elements, diagnostics) &&
                univac_collect(&elements, LAYOUT_FLAT, 0, &program, diagnostics);

    univac_program_words(&program, 0, program.words.count + program.words.count % 2, words);
    univac_program_free(&program);
    relocatables_free(&elements);
    return good;
}

/* An empty block is a tape mark. */
static void append_block(Tape *format, Buffer *block, Buffer *tape)
{
    if (format->kind == IMAGE_SIMH_TAPE)
        simh_encode(format, block->bytes, block->length, tape);
    else
        format->previous_chunk = aws_encode(format, block->bytes, block->length, tape);
    buffer_free(block);
}

bool boot_tape_write(const UnivacProgram *program, ImageKind kind, Buffer *tape,
                     Diagnostics *diagnostics)
{
    Tape format = {.kind = kind, .options = TAPE_DEFAULT_OPTIONS};
    size_t blocks = MAX((program->words.count + BLOCK_WORDS - 1) / BLOCK_WORDS, 1);
    WordArray first = {0};
    WordArray words = {0};
    Buffer block = {0};
    bool good = assemble_loader(&first, diagnostics);

    univac_program_words(program, 0, blocks * BLOCK_WORDS, &words);
    if (good) {
        first.items[LOADER_SIGNATURE] = fieldata_word(SIGNATURE);
        first.items[LOADER_LENGTH] = MAX(program->words.count, 1);
        first.items[LOADER_START] = program->start;
        memcpy(first.items + LOADER_SAVED, words.items + CHANNEL_WORDS,
               CHANNEL_WORD_COUNT * sizeof(Word));
        words_to_bytes(first.items, first.count, &block);
        append_block(&format, &block, tape);
    }
    for (size_t i = 0; good && i < words.count; i++) {
        for (uint32_t low = WORD_BITS; low; low -= FRAME_BITS)
            buffer_append_byte(&block,
                               (uint8_t)word_field(words.items[i], low - 1, low - FRAME_BITS));
        if ((i + 1) % BLOCK_WORDS == 0)
            append_block(&format, &block, tape);
    }
    append_block(&format, &block, tape);
    append_block(&format, &block, tape);
    free(first.items);
    free(words.items);
    return good;
}

static bool read_block(Tape *tape, Buffer *block, Error *error)
{
    buffer_truncate(block, 0);

    TapeItem item = tape_read(tape, TAPE_FORWARD, block, error);

    if (item != TAPE_BLOCK && item != TAPE_FAILED)
        error_set(error, "%s: a block of the program is missing or bad", tape->path);
    return item == TAPE_BLOCK;
}

static bool read_program(Tape *tape, Buffer *block, WordArray *words, Error *error)
{
    size_t length = MIN(words->items[LOADER_LENGTH], RELATIVE_ADDRESSES);

    for (words->count = 0; words->count < length;) {
        if (!read_block(tape, block, error))
            return false;
        for (size_t at = 0; at + FRAMES_PER_WORD <= block->length && words->count < length;) {
            Word word = 0;

            for (size_t i = 0; i < FRAMES_PER_WORD; i++)
                word = word << FRAME_BITS | (block->bytes[at++] & word_ones(FRAME_BITS));
            ARRAY_PUSH(words, word);
        }
    }
    return true;
}

/* Close the tape even if this fails. */
static bool read_loader(const char *path, Tape *tape, WordArray *words, Error *error)
{
    TapeOptions options = TAPE_DEFAULT_OPTIONS;
    Buffer block = {0};

    options.read_only = true;

    bool good = tape_open(tape, path, options, error) && read_block(tape, &block, error);

    if (good)
        words_from_bytes(block.bytes, block.length, words);
    words->count = MIN(words->count, BLOCK_WORDS);
    buffer_free(&block);
    return good;
}

static bool is_our_loader(const WordArray *words)
{
    return words->count > LOADER_START &&
           words->items[LOADER_SIGNATURE] == fieldata_word(SIGNATURE);
}

bool boot_tape_recognise(const char *path)
{
    Tape tape = {0};
    WordArray words = {0};
    Error ignored;
    bool is_ours = read_loader(path, &tape, &words, &ignored) && is_our_loader(&words);

    free(words.items);
    tape_close(&tape, &ignored);
    return is_ours;
}

bool boot_tape_read(const char *path, WordArray *words, uint32_t *start, Error *error)
{
    Tape tape = {0};
    Buffer block = {0};
    Error unwritten;
    bool good = read_loader(path, &tape, words, error);

    *start = LOAD_INTERRUPT;
    if (good && is_our_loader(words)) {
        *start = word_h2(words->items[LOADER_START]);
        good = read_program(&tape, &block, words, error);
    }
    buffer_free(&block);
    tape_close(&tape, &unwritten);
    return good;
}
