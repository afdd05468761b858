/* The requests that read and write lines, each in Fieldata and in ASCII. */
#include <stdlib.h>
#include <string.h>

#include "hosted/exec8/executive.h"
#include "media/text.h"

#define IS_CALL_TABLE WORD_BIT(31)
#define MORE_OF_CALL_TABLE WORD_BIT(30)

enum {
    CALL_TABLE_PIECE = 27, /* words */
    LONGEST_LINE = 132,
    COM_IN_ASCII = 20,          /* a bit of the first word of COM$'s packet */
    ALTERNATE_PACKET_WORDS = 3, /* a word as for the plain request, and a file's name */
};

/* The packet of SYMB$, which counts characters. */
enum {
    SYMB_NAME = 0,     /* or the number of the plain request */
    SYMB_FUNCTION = 2, /* (function, mode) */
    SYMB_STATUS,
    SYMB_IMAGE, /* (characters, address), and in H2 of the next word those that were moved */
    SYMB_SPACING = 6,
    SYMB_WORDS = 8,
    SYMB_REPLY = 8, /* as SYMB_IMAGE, for the reading half of SYMB_WRITE_THEN_READ */
};

enum {
    SYMB_WRITE = 010,
    SYMB_READ = 020,
    SYMB_WRITE_THEN_READ = 045,
    SYMB_ASCII = 1,  /* a mode */
    SYMB_AT_END = 1, /* a status */
};

/* `word` is T1 spacing, S3 words and H2 address. */
static bool take_image(Executive *exec, Word word, Buffer *text)
{
    CharacterCode code = request_code(exec);
    uint32_t count = sixth_of(word, 3);

    if (!can_read(exec, word_h2(word), count, ERROR_SYMBIONT_BUFFER))
        return false;
    peek_printable(exec, code, word_h2(word), count * characters_per_word(code), text);
    return true;
}

void serve_print(Executive *exec)
{
    Word a0 = *exec_a(exec, 0);
    Buffer text = {0};

    if (take_image(exec, a0, &text))
        print_line(exec, third_of(a0, 1), buffer_text(&text));
    buffer_free(&text);
}

static void print_to(Executive *exec, const char *name, Word word)
{
    Buffer text = {0};

    if (take_image(exec, word, &text))
        print_to_alternate(exec, name, request_code(exec), third_of(word, 1), buffer_text(&text));
    buffer_free(&text);
}

void serve_punch(Executive *exec)
{
    print_to(exec, "PUNCH$", *exec_a(exec, 0));
}

void serve_print_alternate(Executive *exec)
{
    uint32_t packet = word_h2(*exec_a(exec, 0));
    char name[NAME_SIZE];

    peek_name(exec, packet + 1, name);
    if (can_read(exec, packet, ALTERNATE_PACKET_WORDS, ERROR_ALTERNATE_PACKET))
        print_to(exec, name, peek(exec, packet));
}

/* Shortens the line to `most` characters, and returns how many it has. */
static uint32_t fit_line(Executive *exec, Buffer *line, uint32_t most)
{
    const char *at = buffer_text(line);
    uint32_t length = 0;

    for (; *at && length < most; length++)
        utf8_next(&at);
    if (*at)
        exec_warn_once(exec, "standard input:%u: only the first %u characters of a line are read",
                       exec->input.line_number, most);
    buffer_truncate(line, (size_t)(at - buffer_text(line)));
    return length;
}

/* Returns the number of words, which is never zero unless an error has been raised. */
static uint32_t store_line(Executive *exec, CharacterCode code, uint32_t address,
                           const Buffer *line)
{
    WordArray words = {0};
    size_t column = text_column_without_code(code, buffer_text(line));

    if (column)
        exec_warn_once(
            exec, "standard input:%u: column %zu%s: %s has no such character; it is read as '?'",
            exec->input.line_number, column, exec->input.depth ? " of an added line" : "",
            code == CODE_ASCII ? "ASCII" : "Fieldata");
    text_to_words(code, *buffer_text(line) ? buffer_text(line) : " ", &words);
    if (!can_write(exec, address, (uint32_t)words.count, ERROR_SYMBIONT_BUFFER))
        words.count = 0;
    poke_words(exec, address, words.items, words.count);
    free(words.items);
    return (uint32_t)words.count;
}

/* `word` is (address for the end, buffer). */
static void deliver(Executive *exec, Word word, Input input, Buffer *line)
{
    PROBE(&exec->system->machine.outside.probe, HAPPENING_START_IO, .code = NO_DEVICE);
    if (input.kind == INPUT_LINE) {
        fit_line(exec, line, LONGEST_LINE);

        uint32_t count = store_line(exec, request_code(exec), word_h2(word), line);

        if (count)
            *exec_a(exec, 0) = input.status | count;
    } else if (input.kind != INPUT_ABANDONED) {
        *exec_a(exec, 0) = input.status;
        exec_jump(exec, word_h1(word));
    }
}

static bool has_call_table(const Executive *exec)
{
    return exec->input.call_table_read < exec->call_table.count;
}

/* Returns the status with the count, or 0 after raising an error. */
static Word store_call_table(Executive *exec, uint32_t address)
{
    uint32_t *read = &exec->input.call_table_read;
    uint32_t count = (uint32_t)MIN(exec->call_table.count - *read, CALL_TABLE_PIECE);

    if (!can_write(exec, address, count, ERROR_SYMBIONT_BUFFER))
        return 0;
    poke_words(exec, address, exec->call_table.items + *read, count);
    *read += count;
    return IS_CALL_TABLE | (has_call_table(exec) ? MORE_OF_CALL_TABLE : 0) | count;
}

static void read_into(Executive *exec, Word word)
{
    Buffer line = {0};

    if (has_call_table(exec)) {
        Word status = store_call_table(exec, word_h2(word));

        if (status)
            *exec_a(exec, 0) = status;
        return;
    }
    deliver(exec, word, run_stream_next(exec, &line), &line);
    buffer_free(&line);
}

void serve_read(Executive *exec)
{
    read_into(exec, *exec_a(exec, 0));
}

/* A read that was put off has prompted already. */
static void prompt(Executive *exec, uint32_t spacing, const Buffer *text)
{
    if (!exec_activity(exec)->has_yielded)
        print_prompt(exec, spacing, buffer_text(text));
}

void serve_tread(Executive *exec)
{
    uint32_t packet = word_h2(*exec_a(exec, 0));
    Buffer text = {0};

    if (can_read(exec, packet, 2, ERROR_SYMBIONT_BUFFER) &&
        take_image(exec, peek(exec, packet), &text)) {
        prompt(exec, third_of(peek(exec, packet), 1), &text);
        read_into(exec, peek(exec, packet + 1));
    }
    buffer_free(&text);
}

/* After its end, a file is read from its beginning again. */
static Input next_of_alternate(Executive *exec, uint32_t name_address, Buffer *line)
{
    char name[NAME_SIZE];

    peek_name(exec, name_address, name);

    File *file = file_assigned_as(exec, name);

    if (!file) {
        raise_error(exec, ERROR_ALTERNATE_INPUT, "the file '%s' is not assigned (see --file)",
                    name);
        return (Input){INPUT_ABANDONED, 0};
    }
    file->reading.end = sdf_recognise(file->words.items, file->words.count) ? file->words.count : 0;
    if (file_next_line(file, &file->reading, line))
        return (Input){INPUT_LINE, 0};
    file->reading = (SdfCursor){0};
    return (Input){INPUT_END, WORD_SIGN};
}

void serve_read_alternate(Executive *exec)
{
    uint32_t packet = word_h2(*exec_a(exec, 0));
    Buffer line = {0};

    if (can_read(exec, packet, ALTERNATE_PACKET_WORDS, ERROR_ALTERNATE_PACKET))
        deliver(exec, peek(exec, packet), next_of_alternate(exec, packet + 1, &line), &line);
    buffer_free(&line);
}

static bool names_file(const Executive *exec, uint32_t packet)
{
    return word_h1(peek(exec, packet + SYMB_NAME)) != 0;
}

static bool symb_write(Executive *exec, uint32_t packet, CharacterCode code, bool is_prompt)
{
    Word image = peek(exec, packet + SYMB_IMAGE);
    Word request = peek(exec, packet + SYMB_NAME);
    uint32_t spacing = word_h1(peek(exec, packet + SYMB_SPACING));
    uint32_t per_word = characters_per_word(code);
    char name[NAME_SIZE] = "PUNCH$";
    Buffer text = {0};

    if (!can_read(exec, word_h2(image), (word_h1(image) + per_word - 1) / per_word,
                  ERROR_SYMBIONT_BUFFER))
        return false;
    peek_printable(exec, code, word_h2(image), word_h1(image), &text);
    poke_field(exec, packet + SYMB_IMAGE + 1, 17, 0, word_h1(image));
    if (names_file(exec, packet))
        peek_name(exec, packet + SYMB_NAME, name);
    if (is_prompt)
        prompt(exec, spacing, &text);
    else if (names_file(exec, packet) || request == ER_PUNCH || request == ER_APUNCH)
        print_to_alternate(exec, name, code, spacing, buffer_text(&text));
    else
        print_line(exec, spacing, buffer_text(&text));
    buffer_free(&text);
    return true;
}

static void symb_read(Executive *exec, uint32_t packet, CharacterCode code, uint32_t image_word)
{
    Word image = peek(exec, packet + image_word);
    Buffer line = {0};

    if (!names_file(exec, packet) && has_call_table(exec)) {
        Word status = store_call_table(exec, word_h2(image));

        poke(exec, packet + SYMB_STATUS, word_h1(status));
        poke_field(exec, packet + image_word + 1, 17, 0,
                   (Word)word_h2(status) * characters_per_word(CODE_FIELDATA));
        return;
    }

    Input input = names_file(exec, packet) ? next_of_alternate(exec, packet + SYMB_NAME, &line)
                                           : run_stream_next(exec, &line);

    if (input.kind == INPUT_LINE) {
        poke(exec, packet + SYMB_STATUS, word_h1(input.status));
        poke_field(exec, packet + image_word + 1, 17, 0, fit_line(exec, &line, word_h1(image)));
        store_line(exec, code, word_h2(image), &line);
    } else if (input.kind != INPUT_ABANDONED) {
        poke(exec, packet + SYMB_STATUS, with_sixth(word_h1(input.status), 1, SYMB_AT_END));
        poke_field(exec, packet + image_word + 1, 17, 0, 0);
    }
    buffer_free(&line);
}

/* Its other functions control the paper. */
void serve_symb(Executive *exec)
{
    uint32_t packet = word_h2(*exec_a(exec, 0));
    Word word = peek(exec, packet + SYMB_FUNCTION);
    uint32_t function = word_h1(word);
    CharacterCode code = word & SYMB_ASCII ? CODE_ASCII : CODE_FIELDATA;

    if (!can_write(exec, packet, SYMB_WORDS, ERROR_PACKET))
        return;
    poke(exec, packet + SYMB_STATUS, 0);
    if (function == SYMB_WRITE)
        symb_write(exec, packet, code, false);
    else if (function == SYMB_READ)
        symb_read(exec, packet, code, SYMB_IMAGE);
    else if (function == SYMB_WRITE_THEN_READ && symb_write(exec, packet, code, true))
        symb_read(exec, packet, code, SYMB_REPLY);
}

/*
 * The operator's console is standard error, and a reply is the next line of input. The packet has
 * the length of the reply, and then (characters, address) for the message and for the reply.
 */
void serve_com(Executive *exec)
{
    uint32_t packet = word_h2(*exec_a(exec, 0));
    CharacterCode code = bit_of(peek(exec, packet), COM_IN_ASCII) ? CODE_ASCII : CODE_FIELDATA;
    Word message = peek(exec, packet + 1);
    Word reply = peek(exec, packet + 2);
    Buffer text = {0};

    if (!can_read(exec, packet, 2, ERROR_PACKET))
        return;
    peek_printable(exec, code, word_h2(message), MIN(word_h1(message) & 07777, LONGEST_LINE),
                   &text);
    if (!exec_activity(exec)->has_yielded)
        outside_notice(&exec->system->machine.outside, "to the operator: %s", buffer_text(&text));

    InputKind kind = word_h1(reply) ? run_stream_next(exec, &text).kind : INPUT_ABANDONED;

    if (kind == INPUT_LINE) {
        poke_field(exec, packet, 17, 0, fit_line(exec, &text, word_h1(reply)));
        store_line(exec, code, word_h2(reply), &text);
    } else if (kind != INPUT_ABANDONED) {
        exec_end_in_error(exec, "it waits for the operator's reply, and the input has ended");
    }
    buffer_free(&text);
}
