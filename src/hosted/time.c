/* TIME and STIMER, by the machine's clock. */
#include <time.h>

#include "hosted/supervisor.h"

#define NANOSECONDS_PER_HUNDREDTH (NANOSECONDS_PER_SECOND / 100)
#define SECONDS_FROM_1900_TO_1970 UINT64_C(2208988800)

enum {
    TIMER_UNITS_PER_SECOND = 38400,
    MICROSECOND_SHIFT = 12, /* in the format of the time-of-day clock */
};

/* The last byte of register 1 for TIME. The byte before it has a DateType. */
enum {
    TIME_UNITS,
    TIME_BINARY,
    TIME_DECIMAL,
    TIME_MICROSECONDS,
    TIME_CLOCK,
    TIME_KIND = 0x0F,
    TIME_GMT = 0x80,
};

/* With any but the first, the time and the date are stored in four words. */
typedef enum DateType {
    DATE_IN_REGISTER,
    DATE_YYYYDDD,
    DATE_MMDDYYYY,
    DATE_DDMMYYYY,
    DATE_YYYYMMDD,
} DateType;

/* The first byte of register 0 for STIMER. */
enum {
    INTERVAL_KIND = 0x70,
    INTERVAL_UNITS = 0x00,
    INTERVAL_BINARY = 0x10,
    INTERVAL_MICROSECONDS = 0x20,
    INTERVAL_DECIMAL = 0x30,
    STIMER_TYPE = 0x03,
    STIMER_WAIT = 0x01,
};

static uint32_t decimal_digits(int number)
{
    uint32_t digits = 0;

    for (uint32_t shift = 0; number; shift += 4, number /= 10)
        digits |= (uint32_t)(number % 10) << shift;
    return digits;
}

static uint32_t format_date(const struct tm *date, DateType type)
{
    int year = date->tm_year + 1900;
    int month = date->tm_mon + 1;

    switch (type) {
    case DATE_YYYYDDD:
        return decimal_digits(year * 1000 + date->tm_yday + 1);
    case DATE_MMDDYYYY:
        return decimal_digits((month * 100 + date->tm_mday) * 10000 + year);
    case DATE_DDMMYYYY:
        return decimal_digits((date->tm_mday * 100 + month) * 10000 + year);
    case DATE_YYYYMMDD:
        return decimal_digits((year * 100 + month) * 100 + date->tm_mday);
    default:
        return decimal_digits(date->tm_year * 1000 + date->tm_yday + 1) << 4 | 0xF;
    }
}

/* A time that fits in a register is the left half. */
static uint64_t format_time(const struct tm *date, uint64_t now, uint32_t kind)
{
    uint64_t fraction = now % NANOSECONDS_PER_SECOND;
    int seconds = (date->tm_hour * 60 + date->tm_min) * 60 + date->tm_sec;
    uint64_t today = (uint64_t)seconds * NANOSECONDS_PER_SECOND + fraction;

    switch (kind) {
    case TIME_UNITS:
        return today * TIMER_UNITS_PER_SECOND / NANOSECONDS_PER_SECOND << 32;
    case TIME_BINARY:
        return today / NANOSECONDS_PER_HUNDREDTH << 32;
    case TIME_MICROSECONDS:
        return today / 1000 << MICROSECOND_SHIFT;
    case TIME_CLOCK:
        return (SECONDS_FROM_1900_TO_1970 * 1000000 + now / 1000) << MICROSECOND_SHIFT;
    default:
        return (uint64_t)decimal_digits((date->tm_hour * 100 + date->tm_min) * 100 + date->tm_sec)
                   << 40 |
               (uint64_t)decimal_digits((int)(fraction / 1000)) << 16;
    }
}

/* The virtual clock knows no time zone, so that a run repeats on any host. */
bool serve_time(Supervisor *supervisor)
{
    const Clock *clock = &supervisor->system->machine.clock;
    uint32_t *registers = supervisor->cpu->gr;
    uint32_t kind = registers[1] & TIME_KIND;
    DateType type = (DateType)(registers[1] >> 8 & 0xFF);
    uint64_t now = clock->start_date + clock_time(clock);
    time_t seconds = (time_t)(now / NANOSECONDS_PER_SECOND);
    struct tm date;
    uint8_t area[16] = {0};

    if (clock->kind == CLOCK_KIND_VIRTUAL || (registers[1] & TIME_GMT))
        gmtime_r(&seconds, &date);
    else
        localtime_r(&seconds, &date);
    store_be64(area, format_time(&date, now, kind));
    store_be32(area + 8, format_date(&date, type));
    registers[15] = 0;
    if (type != DATE_IN_REGISTER)
        return task_store(supervisor, registers[0], area, sizeof area);
    registers[1] = load_be32(area + 8);
    if (kind >= TIME_MICROSECONDS)
        return task_store(supervisor, registers[0], area, 8);
    registers[0] = load_be32(area);
    return true;
}

/* From the characters HHMMSSth. */
static uint64_t hundredths_of(const uint8_t *digits)
{
    static const uint8_t bases[] = {10, 10, 6, 10, 6, 10, 10, 10};
    uint64_t hundredths = 0;

    for (size_t i = 0; i < COUNT_OF(bases); i++)
        hundredths = hundredths * bases[i] + (digits[i] & 15);
    return hundredths;
}

static uint64_t nanoseconds_of(const uint8_t *interval, uint32_t kind)
{
    switch (kind) {
    case INTERVAL_UNITS:
        return load_be32(interval) * NANOSECONDS_PER_SECOND / TIMER_UNITS_PER_SECOND;
    case INTERVAL_BINARY:
        return load_be32(interval) * NANOSECONDS_PER_HUNDREDTH;
    case INTERVAL_MICROSECONDS:
        return (load_be64(interval) >> MICROSECOND_SHIFT) * 1000;
    default:
        return hundredths_of(interval) * NANOSECONDS_PER_HUNDREDTH;
    }
}

bool serve_stimer(Supervisor *supervisor)
{
    Clock *clock = &supervisor->system->machine.clock;
    uint32_t options = supervisor->cpu->gr[0] >> 24;
    uint32_t kind = options & INTERVAL_KIND;

    if ((options & STIMER_TYPE) != STIMER_WAIT || kind > INTERVAL_DECIMAL)
        return abend(supervisor, SYSTEM_CODE(0xF2F),
                     "Of STIMER, only WAIT for an interval is offered here.");

    const uint8_t *interval =
        task_fetch(supervisor, address_in(supervisor, 1), kind > INTERVAL_BINARY ? 8 : 4);

    if (!interval)
        return false;
    clock_schedule_timer(clock, &supervisor->alarm,
                         clock_time(clock) + nanoseconds_of(interval, kind));
    return writers_settle(supervisor);
}
