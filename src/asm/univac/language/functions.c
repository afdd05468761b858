#include "asm/univac/language/functions.h"

#include <inttypes.h>
#include <stdio.h>

#include "asm/univac/language/messages.h"
#include "asm/univac/language/output.h"
#include "media/fieldata.h"

enum {
    LONGEST_STRING = 1 << 16
};

typedef struct Call {
    Assembler *as;
    const char *at;
    const Quantities *arguments;
    Quantity *value;
} Call;

static int64_t number_or(const Call *call, size_t index, int64_t otherwise)
{
    return index < call->arguments->count ? quantity_number(&call->arguments->items[index])
                                          : otherwise;
}

static bool give_number(const Call *call, int64_t number)
{
    *call->value = quantity_of(number);
    return true;
}

/* Frees the text. */
static bool give_string(const Call *call, Buffer *text, const CharacterSet *characters)
{
    Span copy = {arena_copy(&call->as->arena, buffer_text(text), text->length), text->length};

    *call->value = quantity_of_string(copy, characters);
    buffer_free(text);
    return ua_spend(call->as, copy.length);
}

static bool location(const Call *call)
{
    int64_t counter = number_or(call, 0, call->as->counter);

    if (call->arguments->count && (counter < 0 || counter >= COUNTERS))
        return ua_error(call->as, call->at, "there is no location counter %" PRId64, counter);
    *call->value = ua_location(call->as, (uint16_t)counter);
    return true;
}

static bool counter_number(const Call *call)
{
    return give_number(call, call->as->counter);
}

static bool is_string(const Call *call)
{
    return give_number(call, call->arguments->items[0].kind == QUANTITY_STRING);
}

static bool string_length(const Call *call)
{
    const Quantity *string = call->arguments->items;

    return give_number(call, string->kind == QUANTITY_STRING ? (int64_t)string->text.length : 0);
}

static bool has_string(const Call *call, int64_t result_length)
{
    if (call->arguments->items[0].kind != QUANTITY_STRING)
        return ua_error(call->as, call->at, "the first argument must be a string");
    return result_length <= LONGEST_STRING ||
           ua_error(call->as, call->at, "a string has at most %d characters", LONGEST_STRING);
}

static bool substring(const Call *call)
{
    const Quantity *string = call->arguments->items;
    uint64_t first = (uint64_t)number_or(call, 1, 1) - 1;
    int64_t length = number_or(call, 2, 1);
    Buffer text = {0};

    if (!has_string(call, length))
        return false;
    for (uint64_t i = first; (int64_t)text.length < length; i++)
        buffer_append_byte(&text, i < string->text.length ? (uint8_t)string->text.start[i] : ' ');
    return give_string(call, &text, string->characters);
}

static bool repeat_string(const Call *call)
{
    const Quantity *string = call->arguments->items;
    int64_t count = MAX(MIN(number_or(call, 1, 1), LONGEST_STRING + 1), 0);
    Buffer text = {0};

    if (!has_string(call, count * (int64_t)string->text.length))
        return false;
    for (int64_t i = 0; string->text.length && i < count; i++)
        buffer_append(&text, string->text.start, string->text.length);
    return give_string(call, &text, string->characters);
}

static bool to_decimal(const Call *call)
{
    Buffer text = {0};

    buffer_printf(&text, "%" PRId64, number_or(call, 0, 0));
    return give_string(call, &text, call->as->characters);
}

/* A number stands for the character with that code. */
static bool convert(const Call *call, const CharacterSet *characters)
{
    Buffer text = {0};

    for (size_t i = 0; i < call->arguments->count; i++) {
        const Quantity *item = &call->arguments->items[i];
        uint8_t code = (uint8_t)item->bits;

        if (item->kind == QUANTITY_STRING)
            buffer_append(&text, item->text.start, item->text.length);
        else
            buffer_append_byte(&text,
                               characters->is_ascii ? code : (uint8_t)fieldata_to_ascii(code));
    }
    return give_string(call, &text, characters);
}

static bool to_ascii(const Call *call)
{
    return convert(call, &call->as->ascii);
}

static bool to_fieldata(const Call *call)
{
    return convert(call, &call->as->fieldata);
}

static const struct Function {
    const char *name;
    bool (*evaluate)(const Call *call);
    bool needs_argument;
} functions[] = {
    {"$", location, false},       {"$LCV", location, false},    {"$LCN", counter_number, false},
    {"$TSTR", is_string, true},   {"$SL", string_length, true}, {"$SS", substring, true},
    {"$SR", repeat_string, true}, {"$CD", to_decimal, true},    {"$CAS", to_ascii, true},
    {"$CFS", to_fieldata, true},
};

bool ua_built_in_function(Assembler *as, const char *at, const Name *name,
                          const Quantities *arguments, Quantity *value)
{
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        if (strcmp(name->text, functions[i].name) != 0)
            continue;
        if (functions[i].needs_argument && !arguments->count)
            return ua_error(as, at, "%s needs an argument", name->text);
        return functions[i].evaluate(&(Call){as, at, arguments, value});
    }
    return ua_error(as, at, "%s is not defined, and is not a function that Ferrite has",
                    name->text);
}
