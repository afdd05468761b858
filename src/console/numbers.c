#include "console/numbers.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "devices/device.h"

#include "console/words.h"
#include "core/outside.h"

enum {
    LONGEST_SECONDS = 1000000000,
    MOST_ADDRESSES_IN_LIST = 4096,
};

static unsigned digit_value(char character)
{
    if (isdigit((unsigned char)character))
        return (unsigned)(character - '0');
    if (isxdigit((unsigned char)character))
        return (unsigned)(toupper((unsigned char)character) - 'A' + 10);
    return UINT8_MAX;
}

bool scan_number(const char **cursor, unsigned radix, uint64_t *value)
{
    const char *start = *cursor;

    for (*value = 0; digit_value(**cursor) < radix; ++*cursor)
        if (__builtin_mul_overflow(*value, radix, value) ||
            __builtin_add_overflow(*value, digit_value(**cursor), value))
            return false;
    return *cursor != start;
}

bool parse_number(const char *text, unsigned radix, uint64_t most, uint64_t *value, Error *error)
{
    const char *cursor = text;

    if (radix == 16 && text[0] == '0' && tolower((unsigned char)text[1]) == 'x')
        cursor += 2;
    if (scan_number(&cursor, radix, value) && !*cursor && *value <= most)
        return true;
    if (radix == 16)
        return error_set(error, "'%s' is not a hexadecimal number from 0 to %" PRIX64, text, most);
    if (radix == 8)
        return error_set(error, "'%s' is not an octal number from 0 to %" PRIo64, text, most);
    if (most == UINT64_MAX)
        return error_set(error, "'%s' is not a whole number", text);
    return error_set(error, "'%s' is not a number from 0 to %" PRIu64, text, most);
}

bool parse_seconds(const char *text, uint64_t *nanoseconds, Error *error)
{
    const char *cursor = text;
    uint64_t seconds = 0;
    bool valid = *text == '.' ? text[1] != '\0' : scan_number(&cursor, 10, &seconds);
    uint64_t place = NANOSECONDS_PER_SECOND;

    *nanoseconds = MIN(seconds, LONGEST_SECONDS) * NANOSECONDS_PER_SECOND;
    if (*cursor == '.') {
        for (cursor++; digit_value(*cursor) < 10; cursor++) {
            place /= 10;
            *nanoseconds += digit_value(*cursor) * place;
        }
    }
    return (valid && !*cursor) || error_set(error, "'%s' is not a number of seconds", text);
}

static uint64_t size_unit(const char *suffix, uint64_t plain_unit)
{
    if (word_is_among(suffix, "K KB KiB"))
        return UINT64_C(1) << 10;
    if (word_is_among(suffix, "M MB MiB"))
        return UINT64_C(1) << 20;
    if (word_is_among(suffix, "G GB GiB"))
        return UINT64_C(1) << 30;
    return *suffix ? 0 : plain_unit;
}

bool parse_size(const char *text, uint64_t plain_unit, uint64_t *bytes, Error *error)
{
    const char *cursor = text;

    if (!scan_number(&cursor, 10, bytes) || !size_unit(cursor, plain_unit))
        return error_set(error, "'%s' is not a size, such as 64K or 16M", text);
    if (__builtin_mul_overflow(*bytes, size_unit(cursor, plain_unit), bytes))
        *bytes = UINT64_MAX;
    return true;
}

bool parse_device_address(const char *text, uint16_t *address, Error *error)
{
    uint16_t base;
    const char *digits = device_channel_set(text, &base);
    uint64_t value;

    if (!parse_number(digits, 16, base ? CHANNEL_SET_SIZE - 1 : UINT16_MAX, &value, error))
        return error_set(error, "'%s' is not a device address, such as 00C", text);
    *address = (uint16_t)(base + value);
    return true;
}

static bool scan_device_range(const char **cursor, uint64_t *first, uint64_t *last)
{
    uint64_t count;

    if (!scan_number(cursor, 16, first))
        return false;
    *last = *first;
    if (**cursor == '-') {
        ++*cursor;
        if (!scan_number(cursor, 16, last))
            return false;
    } else if (**cursor == '.') {
        ++*cursor;
        if (!scan_number(cursor, 10, &count) || count == 0)
            return false;
        *last = *first + count - 1;
    }
    return *first <= *last && *last <= UINT16_MAX;
}

bool parse_device_addresses(const char *text, DeviceAddresses *addresses, Error *error)
{
    uint16_t base;
    const char *cursor = device_channel_set(text, &base);
    uint64_t first;
    uint64_t last;

    while (scan_device_range(&cursor, &first, &last) && (!base || last < CHANNEL_SET_SIZE)) {
        if (addresses->count + (last - first) >= MOST_ADDRESSES_IN_LIST)
            return error_set(error, "'%s' is more than %d devices", text, MOST_ADDRESSES_IN_LIST);
        for (uint64_t address = first; address <= last; address++)
            ARRAY_PUSH(addresses, (uint16_t)(base + address));
        if (!*cursor)
            return true;
        if (*cursor++ != ',')
            break;
    }
    return error_set(error, "'%s' is not a device address or a range, such as 00C or 180-183",
                     text);
}

static bool scan_range(const char *text, unsigned radix, uint64_t *first, uint64_t *length)
{
    const uint64_t end = 1 << 24;

    if (!scan_number(&text, radix, first) || *first >= end)
        return false;

    char separator = *text++;

    *length = 0;
    if (!separator)
        return true;
    if (!strchr(".:-", separator) || !scan_number(&text, radix, length) || *text)
        return false;
    if (separator == '-')
        *length = *length < *first ? 0 : *length - *first + 1;
    return *length > 0 && *length <= end - *first;
}

bool parse_range(const char *text, unsigned radix, Span *span, Error *error)
{
    uint64_t first;
    uint64_t length;

    if (!scan_range(text, radix, &first, &length))
        return error_set(error, "'%s' is not a 24-bit address or range, such as 400 or 400-%s",
                         text, radix == 16 ? "40F" : "407, in octal");
    *span = (Span){(uint32_t)first, (uint32_t)length};
    return true;
}
