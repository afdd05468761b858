#include "media/timetable.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "media/text.h"

enum {
    MOST_WORDS = 0x8000, /* in one transfer */
    HIGHEST_ADDRESS = 0xFFFFF,
    HIGHEST_FUNCTION = 15,
    NANOSECONDS_PER_MICROSECOND = 1000,
};

#define LATEST_TIME UINT64_C(1000000000000000000) /* some thirty years */
#define SEPARATORS " \t,"

static const char *const action_names[] = {
    [TIMED_IN] = "in",
    [TIMED_OUT] = "out",
    [TIMED_DMA_IN] = "dma-in",
    [TIMED_DMA_OUT] = "dma-out",
    [TIMED_INTERRUPT] = "interrupt",
    [TIMED_DATA] = "data",
    [TIMED_AWAIT] = "await",
};

typedef struct Parser {
    Timetable *table;
    uint64_t time; /* of the last line */
    char *rest;
    Error *error;
} Parser;

const char *timed_action_name(TimedAction action)
{
    return action_names[action];
}

static const char *next_word(Parser *parser)
{
    return strtok_r(NULL, SEPARATORS, &parser->rest);
}

/* Microseconds, to three places. */
static bool parse_time(Parser *parser, const char *word)
{
    const char *at = word + (*word == '+');
    uint64_t time = 0;

    if (!isdigit((unsigned char)*at))
        at = "?";
    for (; isdigit((unsigned char)*at) && time <= LATEST_TIME; at++)
        time = time * 10 + (uint64_t)(*at - '0') * NANOSECONDS_PER_MICROSECOND;
    if (*at == '.')
        for (uint64_t unit = NANOSECONDS_PER_MICROSECOND / 10; isdigit((unsigned char)*++at);
             unit /= 10)
            time += (uint64_t)(*at - '0') * unit;
    time += *word == '+' ? parser->time : 0;
    if (*at || time > LATEST_TIME)
        return error_set(parser->error, "'%s' is not a time in microseconds, such as 1500 or +250",
                         word);
    if (time < parser->time)
        return error_set(parser->error, "the time %s is earlier than that of the line before",
                         word);
    parser->time = time;
    return true;
}

typedef struct Number {
    const char *description;
    int radix;
    uint32_t least;
    uint32_t most;
} Number;

static const Number data_word = {"a hexadecimal word, from 0 to FFFF", 16, 0, UINT16_MAX};
static const Number dma_address = {"a hexadecimal address, from 0 to FFFFF", 16, 0,
                                   HIGHEST_ADDRESS};
static const Number word_count = {"a decimal count, from 1 to 32768", 10, 1, MOST_WORDS};
static const Number function_code = {"a function code, from 1 to F", 16, 1, HIGHEST_FUNCTION};

static bool parse_number(Parser *parser, const char *word, const Number *kind, uint32_t *value)
{
    char *end;

    if (!word)
        return error_set(parser->error, "the line lacks %s", kind->description);

    unsigned long number = strtoul(word, &end, kind->radix);

    if (!isxdigit((unsigned char)*word) || *end || number < kind->least || number > kind->most)
        return error_set(parser->error, "'%s' is not %s", word, kind->description);
    *value = (uint32_t)number;
    return true;
}

static bool parse_words(Parser *parser, TimedStep *step)
{
    const char *word = next_word(parser);

    do {
        uint32_t value = 0;

        if (!parse_number(parser, word, &data_word, &value))
            return false;
        if (++step->count > MOST_WORDS)
            return error_set(parser->error, "a line has at most %d words", MOST_WORDS);
        ARRAY_PUSH(&parser->table->words, (uint16_t)value);
    } while ((word = next_word(parser)));
    return true;
}

static bool parse_operands(Parser *parser, TimedStep *step)
{
    bool is_dma = step->action == TIMED_DMA_IN || step->action == TIMED_DMA_OUT;

    if (is_dma && !parse_number(parser, next_word(parser), &dma_address, &step->address))
        return false;
    if (step->action == TIMED_OUT || step->action == TIMED_DMA_OUT)
        return parse_number(parser, next_word(parser), &word_count, &step->count);
    if (step->action == TIMED_INTERRUPT)
        return parse_number(parser, next_word(parser), &function_code, &step->count);
    return parse_words(parser, step);
}

static bool parse_action(Parser *parser, TimedStep *step)
{
    const char *word = next_word(parser);

    for (step->action = TIMED_IN; word && step->action < TIMED_AWAIT; step->action++)
        if (strcasecmp(word, action_names[step->action]) == 0)
            return parse_operands(parser, step);
    return error_set(parser->error,
                     "the time must be followed by in, out, dma-in, dma-out, interrupt or data");
}

static bool parse_line(Parser *parser, char *line)
{
    TimedStep step = {.action = TIMED_AWAIT, .first = parser->table->words.count};

    line[strcspn(line, "#")] = '\0';

    const char *word = strtok_r(line, SEPARATORS, &parser->rest);

    if (!word)
        return true;
    if (strcasecmp(word, action_names[TIMED_AWAIT]) == 0)
        parser->time = 0;
    else if (!parse_time(parser, word) || !parse_action(parser, &step))
        return false;
    if ((word = next_word(parser)))
        return error_set(parser->error, "unexpected '%s' at the end of the line", word);
    step.time = parser->time;
    ARRAY_PUSH(&parser->table->steps, step);
    return true;
}

bool timetable_read(Timetable *table, const char *path, Error *error)
{
    Parser parser = {.table = table, .error = error};
    Text text = {0};
    bool good = true;

    *table = (Timetable){0};
    if (!text_read(&text, path, error))
        return false;
    for (size_t i = 0; good && i < text.lines.count; i++)
        good = parse_line(&parser, text.lines.items[i]) ||
               error_prefix(error, "%s:%zu: ", path, i + 1);
    text_free(&text);
    if (!good)
        timetable_free(table);
    return good;
}

void timetable_free(Timetable *table)
{
    free(table->steps.items);
    free(table->words.items);
    *table = (Timetable){0};
}

/* ---- As state ---- */

enum {
    NUMBERS_PER_STEP = 5,
    MOST_IN_STATE = 1 << 26,
};

typedef struct StepNumbers {
    ARRAY(uint64_t) steps;
} StepNumbers;

static bool is_sound(const Timetable *table, const TimedStep *step)
{
    bool has_words =
        step->action == TIMED_IN || step->action == TIMED_DMA_IN || step->action == TIMED_DATA;

    if (step->action == TIMED_INTERRUPT)
        return step->count <= 15;
    if (!has_words)
        return step->action <= TIMED_AWAIT && step->count <= MOST_WORDS;
    return step->first <= table->words.count && step->count <= table->words.count - step->first;
}

void timetable_walk_state(Timetable *table, StateWalk *walk)
{
    StepNumbers numbers = {0};

    for (size_t i = 0; i < table->steps.count; i++) {
        const TimedStep *step = &table->steps.items[i];
        const uint64_t own[NUMBERS_PER_STEP] = {step->time, step->action, step->address,
                                                step->count, step->first};

        for (size_t n = 0; n < NUMBERS_PER_STEP; n++)
            ARRAY_PUSH(&numbers.steps, own[n]);
    }
    STATE_ARRAY(walk, table, words, MOST_IN_STATE);
    STATE_ARRAY(walk, &numbers, steps, MOST_IN_STATE);
    if (state_is_loading(walk))
        table->steps.count = 0;
    while (table->steps.count < numbers.steps.count / NUMBERS_PER_STEP) {
        const uint64_t *own = numbers.steps.items + table->steps.count * NUMBERS_PER_STEP;
        TimedStep step = {own[0], (TimedAction)(uint8_t)own[1], (uint32_t)own[2], (uint32_t)own[3],
                          own[4]};

        if (!state_require(walk, is_sound(table, &step), "steps"))
            break;
        ARRAY_PUSH(&table->steps, step);
    }
    free(numbers.steps.items);
}
