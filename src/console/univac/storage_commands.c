/* The commands that display, alter, load and save storage. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "asm/univac/disassembler.h"
#include "console/debug/debugger.h"
#include "console/univac/univac_target.h"
#include "media/fieldata.h"
#include "media/file.h"
#include "media/packed_words.h"

enum {
    WORDS_PER_LINE = 4,
    DEFAULT_DISPLAY_WORDS = 16,
    LARGEST_IMAGE = MOST_WORDS / 2 * 9,
};

static UnivacStorage *storage_of(const Target *target)
{
    return &as_univac(target)->system->storage;
}

bool univac_check_span(const UnivacStorage *storage, Span span, Error *error)
{
    uint32_t end = storage->first + storage->size;
    bool begins_inside = univac_has_word(storage, span.address);

    return (begins_inside && span.length <= end - span.address) ||
           error_set(error, "address %o is outside storage, which is from %o to %o",
                     begins_inside ? end : span.address, storage->first, end - 1);
}

/* The absolute address of a word that exists. */
static bool locate(const UnivacCpu *cpu, uint32_t address, bool is_absolute, uint32_t *absolute,
                   Error *error)
{
    *absolute = address;
    if (is_absolute)
        return univac_check_span(cpu->storage, (Span){address, 1}, error);
    return (address <= HALF_MASK && univac_translate(cpu, address, absolute)) ||
           error_set(error, "no bank has a word at the relative address %o", address);
}

bool univac_list_instruction(const UnivacCpu *cpu, uint32_t address, bool is_absolute, Buffer *text,
                             Error *error)
{
    uint32_t absolute;

    if (!locate(cpu, address, is_absolute, &absolute, error))
        return false;

    Word word = cpu->storage->words[absolute];

    buffer_printf(text, "%06o " WORD_FORMAT "  ", address, word);
    univac_disassemble(word, cpu->d & D_QUARTER_WORDS, text);
    return true;
}

static void append_characters(Buffer *text, CharacterCode code, const Word *words, size_t count)
{
    size_t start = text->length;

    text_from_words(code, words, count, text);
    for (size_t i = start; i < text->length; i++)
        if (text->bytes[i] < ' ' || text->bytes[i] > '~')
            text->bytes[i] = '.';
}

/* Shows the words as numbers, as Fieldata and as ASCII. Returns how many there were. */
static uint32_t display_line(Call *call, uint32_t address, uint32_t most, bool is_absolute)
{
    Buffer *text = &call->display;
    Word words[WORDS_PER_LINE];
    uint32_t count = 0;
    uint32_t absolute;

    while (count < MIN(most, WORDS_PER_LINE) &&
           locate(univac_chosen_cpu(call->target), address + count, is_absolute, &absolute,
                  call->error))
        words[count++] = storage_of(call->target)->words[absolute];
    if (count == 0)
        return 0;
    buffer_printf(text, "%c:%08o=", is_absolute ? 'R' : 'V', address);
    for (uint32_t i = 0; i < count; i++)
        buffer_printf(text, WORD_FORMAT " ", words[i]);
    append_characters(text, CODE_FIELDATA, words, count);
    buffer_append_byte(text, ' ');
    append_characters(text, CODE_ASCII, words, count);
    buffer_append_byte(text, '\n');
    return count;
}

/* A display that begins in storage goes as far as it can. */
static bool display(Call *call, Span span, bool is_absolute)
{
    uint32_t done = 0;

    for (uint32_t count = 1; count && done < span.length; done += count)
        count = display_line(call, span.address + done, span.length - done, is_absolute);
    return done > 0;
}

static bool parse_displayed_span(Call *call, const char *operand, Span *span)
{
    if (!parse_range(operand, 8, span, call->error))
        return false;
    span->length = span->length ? span->length : DEFAULT_DISPLAY_WORDS;
    return true;
}

static bool alter(Call *call, bool is_absolute)
{
    const char *cursor = call->words[0];
    uint64_t address;
    uint32_t absolute;
    Word word;

    if (!scan_number(&cursor, 8, &address) || address > ABSOLUTE_MASK || *cursor != '=')
        return error_set(call->error, "'%s' is not ADDR=WORD, in octal", call->words[0]);
    if (!parse_word(cursor + 1, WORD_MASK, &word, call->error) ||
        !locate(univac_chosen_cpu(call->target), (uint32_t)address, is_absolute, &absolute,
                call->error))
        return false;
    univac_write(storage_of(call->target), absolute, word);
    return display(call, (Span){(uint32_t)address, 1}, is_absolute);
}

static bool display_or_alter(Call *call, bool is_absolute)
{
    Span span;

    if (strchr(call->words[0], '='))
        return alter(call, is_absolute);
    return parse_displayed_span(call, call->words[0], &span) && display(call, span, is_absolute);
}

bool univac_run_absolute(Call *call)
{
    return display_or_alter(call, true);
}

bool univac_run_relative(Call *call)
{
    return display_or_alter(call, false);
}

bool univac_run_disassemble(Call *call)
{
    const UnivacCpu *cpu = univac_chosen_cpu(call->target);
    Span span = {cpu->p, DEFAULT_DISPLAY_WORDS};
    bool is_absolute = call->count == 2 ? word_is_among(call->words[0], "R") : cpu->is_absolute;
    uint32_t done = 0;

    if (call->count == 2 && !word_is_among(call->words[0], "R V"))
        return error_set(call->error, "'%s' is not R or V", call->words[0]);
    if (call->count && !parse_displayed_span(call, call->words[call->count - 1], &span))
        return false;
    for (; done < span.length && univac_list_instruction(cpu, span.address + done, is_absolute,
                                                         &call->display, call->error);
         done++) {
        debugger_annotate(call->session->debugger, span.address + done, &call->display);
        buffer_append_byte(&call->display, '\n');
    }
    return done > 0;
}

static bool parse_bound(Call *call, size_t index, uint32_t *address)
{
    Word value = *address;
    bool valid = index >= call->count || strcmp(call->words[index], "*") == 0 ||
                 parse_word(call->words[index], ABSOLUTE_MASK, &value, call->error);

    *address = (uint32_t)value;
    return valid;
}

static bool load_words(Call *call, uint32_t address, const WordArray *words)
{
    if (!univac_check_span(storage_of(call->target), (Span){address, (uint32_t)words->count},
                           call->error))
        return error_prefix(call->error, "%s does not fit: ", call->words[0]);
    for (uint32_t i = 0; i < words->count; i++)
        univac_write(storage_of(call->target), address + i, words->items[i]);
    return true;
}

bool univac_run_loadcore(Call *call)
{
    uint32_t address = as_univac(call->target)->system->module_select;
    Buffer image = {0};
    WordArray words = {0};

    if (!parse_bound(call, 1, &address))
        return false;

    bool loaded = file_read(call->words[0], LARGEST_IMAGE, &image, call->error);

    if (loaded)
        words_from_bytes(image.bytes, image.length, &words);
    loaded = loaded && load_words(call, address, &words);
    buffer_free(&image);
    free(words.items);
    return loaded || call_failed_on_file(call);
}

/* So that loadcore with no address puts it back, it begins at the module select register. */
bool univac_run_savecore(Call *call)
{
    const UnivacStorage *storage = storage_of(call->target);
    uint32_t first = as_univac(call->target)->system->module_select;
    uint32_t last = storage->first + storage->size - 1;
    Buffer image = {0};

    while (last > first && storage->words[last] == 0)
        last--;
    if (!parse_bound(call, 1, &first) || !parse_bound(call, 2, &last))
        return false;
    if (first > last)
        return error_set(call->error, "there is nothing to save between those addresses");
    if (!univac_check_span(storage_of(call->target), (Span){first, last - first + 1}, call->error))
        return false;
    words_to_bytes(storage->words + first, last - first + 1, &image);

    bool saved = file_write(call->words[0], image.bytes, image.length, call->error);

    buffer_free(&image);
    return saved || call_failed_on_file(call);
}
