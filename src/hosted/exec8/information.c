/* What a program can ask about the time, its run and the system. */
#include <time.h>

#include "hosted/exec8/executive.h"
#include "media/program_file.h"

enum {
    TIME_LIMIT = 24 * 3600 * 5000, /* a day, in units of 200 microseconds; it is not enforced */
    PSR_SETS_QUARTER_WORDS = 0,    /* bits of A0 */
    PSR_QUARTER_WORDS = 17,
    MCT_PART = 3, /* the type of request that gives a length */
};

/* Words of the program control table. */
enum {
    PCT_ORIGINAL_RUN = 0,
    PCT_RUN = 1,
    PCT_TIME_LIMIT = 3,
    PCT_QUALIFIER = 017,
    PCT_PROJECT = 021,
    PCT_ACCOUNT = 023,
    PCT_TIME_USED = 026,
    PCT_RUN_TYPE = 030,
    PCT_WORDS,
};

/* Functions of INFO$. The others are answered with zeros. */
enum {
    INFO_USER = 1,
    INFO_SITE = 2,
    INFO_CHOOSE_FILE = 3,
    INFO_TIMES = 7,
};

typedef struct Moment {
    struct tm date;
    uint32_t seconds; /* since midnight */
    uint32_t milliseconds;
} Moment;

static Moment now(const Executive *exec)
{
    const Clock *clock = exec_clock(exec);
    uint64_t time = clock->start_date + clock_time(clock);
    time_t seconds = (time_t)(time / NANOSECONDS_PER_SECOND);
    Moment moment = {.milliseconds = (uint32_t)(time % NANOSECONDS_PER_SECOND / 1000000)};

    if (clock->kind == CLOCK_KIND_VIRTUAL)
        gmtime_r(&seconds, &moment.date);
    else
        localtime_r(&seconds, &moment.date);
    moment.seconds =
        (uint32_t)(moment.date.tm_hour * 3600 + moment.date.tm_min * 60 + moment.date.tm_sec);
    return moment;
}

Word packed_date(const Executive *exec)
{
    Moment moment = now(exec);
    Word word = with_sixth(moment.seconds, 1, (Word)moment.date.tm_mon + 1);

    word = with_sixth(word, 2, (Word)moment.date.tm_mday);
    return with_sixth(word, 3, (Word)(moment.date.tm_year + 1900 - FIRST_YEAR));
}

static Word six_digits(int first, int second, int third)
{
    const int pairs[] = {first, second, third};
    Word word = 0;

    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        word = word << 12 | fieldata_from_ascii((uint32_t)('0' + pairs[i] / 10 % 10)) << 6 |
               fieldata_from_ascii((uint32_t)('0' + pairs[i] % 10));
    return word;
}

static Word date_in_fieldata(const struct tm *date)
{
    return six_digits(date->tm_mon + 1, date->tm_mday, date->tm_year);
}

void information_start(Executive *exec)
{
    Moment moment = now(exec);

    *exec_a(exec, 4) = exec_run_type(exec);
    *exec_a(exec, 5) = exec_option_letters(exec);
    exec->cpu->grs[GRS_R0 + 1] = date_in_fieldata(&moment.date);
    exec->cpu->grs[GRS_R0 + 2] = packed_date(exec);
}

void serve_date(Executive *exec)
{
    Moment moment = now(exec);

    *exec_a(exec, 0) = date_in_fieldata(&moment.date);
    *exec_a(exec, 1) = six_digits(moment.date.tm_hour, moment.date.tm_min, moment.date.tm_sec);
}

void serve_tdate(Executive *exec)
{
    *exec_a(exec, 0) = packed_date(exec);
}

void serve_milliseconds(Executive *exec)
{
    Moment moment = now(exec);

    *exec_a(exec, 0) = (Word)moment.seconds * 1000 + moment.milliseconds;
}

void serve_cpu(Executive *exec)
{
    *exec_a(exec, 0) = processor_time(exec);
}

void serve_opt(Executive *exec)
{
    *exec_a(exec, 0) = exec_option_letters(exec);
}

/* `area` is (count, address), and it is filled with zeros after the words that there are. */
static bool answer(Executive *exec, Word area, const Word *words, size_t count)
{
    if (!can_write(exec, word_h2(area), word_h1(area), ERROR_PACKET))
        return false;
    for (uint32_t i = 0; i < word_h1(area); i++)
        poke(exec, word_h2(area) + i, i < count ? words[i] : 0);
    return true;
}

void serve_pct(Executive *exec)
{
    const Word *a = exec_a(exec, 0);
    bool is_from_start = word_h1(a[0]) != 0;
    uint32_t first = is_from_start ? 0 : MIN(word_h2(a[1]), PCT_WORDS);
    Word table[PCT_WORDS] = {
        [PCT_ORIGINAL_RUN] = fieldata_word(RUN_NAME),
        [PCT_RUN] = fieldata_word(RUN_NAME),
        [PCT_TIME_LIMIT] = TIME_LIMIT,
        [PCT_TIME_USED] = processor_time(exec),
        [PCT_RUN_TYPE] = with_sixth(0, 2, exec_run_type(exec)),
    };

    for (size_t word = PCT_QUALIFIER; word <= PCT_ACCOUNT; word += 2)
        name_to_words(RUN_NAME, table + word);
    answer(exec, word_of_halves(word_h1(a[is_from_start ? 0 : 1]), a[0]), table + first,
           PCT_WORDS - first);
}

/* The master configuration table describes a site, and here it is all zeros. */
void serve_mct(Executive *exec)
{
    uint32_t packet = word_h2(*exec_a(exec, 0));
    Word word = peek(exec, packet);

    if (can_read(exec, packet, 1, ERROR_PACKET) && sixth_of(word, 3) == MCT_PART)
        answer(exec, word_of_halves(word_h1(peek(exec, packet + 1)), word), NULL, 0);
}

/* A0 is (length, address) of pairs of words: a function in T1, and the area for its answer. */
void serve_info(Executive *exec)
{
    Word a0 = *exec_a(exec, 0);

    if (!can_read(exec, word_h2(a0), word_h1(a0), ERROR_PACKET))
        return;
    for (uint32_t i = 0; i + 1 < word_h1(a0); i += 2) {
        uint32_t function = third_of(peek(exec, word_h2(a0) + i), 1);
        Word area = peek(exec, word_h2(a0) + i + 1) & word_ones(34);
        Word words[2] = {0};

        if (function == INFO_USER || function == INFO_SITE)
            name_to_words(RUN_NAME, words);
        if (function == INFO_TIMES)
            words[0] = words[1] = processor_time(exec);
        if (function && function != INFO_CHOOSE_FILE && !answer(exec, area, words, COUNT_OF(words)))
            return;
    }
    *exec_a(exec, 0) = 0;
}

void serve_setc(Executive *exec)
{
    exec->condition = third_of(*exec_a(exec, 0), 3);
}

void serve_cond(Executive *exec)
{
    *exec_a(exec, 0) = exec->condition;
}

/* A1 gets the state before, in the same form. */
void serve_psr(Executive *exec)
{
    Word a0 = *exec_a(exec, 0);
    Word d = exec->cpu->d;

    *exec_a(exec, 1) = d & D_QUARTER_WORDS ? WORD_BIT(PSR_QUARTER_WORDS) : 0;
    if (bit_of(a0, PSR_SETS_QUARTER_WORDS))
        univac_set_designators(exec->cpu,
                               (d & ~(Word)D_QUARTER_WORDS) |
                                   (bit_of(a0, PSR_QUARTER_WORDS) ? D_QUARTER_WORDS : 0));
}
