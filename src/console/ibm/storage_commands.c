/* The commands that display, alter, load and save storage. Displays follow Hercules'. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "console/debug/debugger.h"
#include "console/ibm/ibm_target.h"
#include "media/file.h"
#include "nssc/nssc.h"

enum {
    BYTES_PER_LINE = 16,
    DEFAULT_DISPLAY_BYTES = 64,
    WORD_BYTES = 4,
    DIGITS_WIDTH = 37,
};

/* A line ends early where its block does, because the next may be elsewhere or absent. */
static uint32_t display_line(Call *call, uint32_t address, uint32_t real, bool is_virtual)
{
    const IbmSystem *system = as_ibm(call->target)->system;
    const uint8_t *bytes = system->storage.bytes + real;
    uint32_t count = MIN(BYTES_PER_LINE, BLOCK_SIZE - (real & BLOCK_MASK));
    Buffer *text = &call->display;

    buffer_printf(text, "%c:%08X:K:%02X=", is_virtual ? 'V' : 'R', address,
                  system->nssc ? system->nssc->protection[real / PROTECTED_BLOCK_SIZE]
                               : system->storage.keys[real >> BLOCK_SHIFT]);

    size_t start = text->length;

    for (uint32_t i = 0; i < count; i++) {
        append_hex(text, bytes + i, 1);
        if ((address + i + 1) % WORD_BYTES == 0)
            buffer_append_byte(text, ' ');
    }
    buffer_printf(text, "%*s", (int)(DIGITS_WIDTH - (text->length - start)), "");
    for (uint32_t i = 0; i < count; i++) {
        uint32_t character = system->room.code_page.unicode[bytes[i]];

        buffer_append_byte(text, character >= ' ' && character <= '~' ? (uint8_t)character : '.');
    }
    buffer_append_byte(text, '\n');
    return count;
}

/* A display that begins in storage goes as far as it can. */
static bool display(Call *call, Span span, bool is_virtual)
{
    uint32_t end = MIN(span.address + span.length, (uint32_t)ADDRESS_SPACE);
    uint32_t real;

    for (uint32_t address = span.address; address < end;) {
        if (!ibm_locate(as_ibm(call->target), address, is_virtual, &real, call->error))
            return address > span.address;
        address += display_line(call, address, real, is_virtual);
    }
    return true;
}

static bool alter_bytes(Call *call, uint32_t address, const Buffer *bytes, bool is_virtual)
{
    IbmTarget *ibm = as_ibm(call->target);
    uint32_t *places = memory_allocate(bytes->length, sizeof *places);
    bool reachable = true;

    for (uint32_t i = 0; reachable && i < bytes->length; i++)
        reachable = ibm_locate(ibm, address + i, is_virtual, &places[i], call->error);
    for (uint32_t i = 0; reachable && i < bytes->length; i++)
        storage_write_by_hand(&ibm->system->storage, places[i], &bytes->bytes[i], 1);
    free(places);
    return reachable;
}

static bool alter(Call *call, const char *operand, bool is_virtual)
{
    const char *equals = strchr(operand, '=');
    Buffer place = {0};
    Buffer bytes = {0};
    uint32_t address;

    buffer_append(&place, operand, (size_t)(equals - operand));

    bool altered = parse_address(buffer_text(&place), &address, call->error) &&
                   parse_bytes(equals + 1, &bytes, call->error) &&
                   alter_bytes(call, address, &bytes, is_virtual) &&
                   display(call, (Span){address, (uint32_t)bytes.length}, is_virtual);

    buffer_free(&place);
    buffer_free(&bytes);
    return altered;
}

static bool parse_displayed_span(Call *call, const char *operand, Span *span)
{
    if (!parse_span(operand, span, call->error))
        return false;
    if (span->length == 0)
        span->length = DEFAULT_DISPLAY_BYTES;
    return true;
}

static bool display_or_alter(Call *call, const char *operand, bool is_virtual)
{
    Span span;

    if (strchr(operand, '='))
        return alter(call, operand, is_virtual);
    return parse_displayed_span(call, operand, &span) && display(call, span, is_virtual);
}

/* R means real and P the primary tables whatever the PSW says; otherwise the PSW decides. */
static bool choose_space(Call *call, const char **operand, bool *is_virtual)
{
    const char *letter = call->words[0];

    *operand = call->words[call->count - 1];
    *is_virtual = ibm_is_translating(as_ibm(call->target)->system);
    if (call->count == 2 && !word_is_among(letter, "R V P"))
        return error_set(call->error, "'%s' is not R, V or P", letter);
    if (call->count == 1 && *letter && strchr("RrVvPp", *letter))
        ++*operand;
    if (strchr("RrPp", *letter))
        *is_virtual = toupper((unsigned char)*letter) == 'P';
    return true;
}

bool ibm_run_real(Call *call)
{
    return display_or_alter(call, call->words[0], false);
}

bool ibm_run_virtual(Call *call)
{
    const char *operand;
    bool is_virtual;

    return choose_space(call, &operand, &is_virtual) && display_or_alter(call, operand, is_virtual);
}

bool ibm_run_disassemble(Call *call)
{
    IbmTarget *ibm = as_ibm(call->target);
    Span span = {ibm->system->cpu.psw.address, DEFAULT_DISPLAY_BYTES};
    bool is_virtual = ibm_is_translating(ibm->system);
    const char *operand;

    if (call->count &&
        !(choose_space(call, &operand, &is_virtual) && parse_displayed_span(call, operand, &span)))
        return false;
    for (uint32_t address = span.address;
         address < MIN(span.address + span.length, (uint32_t)ADDRESS_SPACE);) {
        uint32_t length =
            ibm_list_instruction(ibm, address, is_virtual, &call->display, call->error);

        if (length == 0)
            return address > span.address;
        debugger_annotate(call->session->debugger, address, &call->display);
        buffer_append_byte(&call->display, '\n');
        address += length;
    }
    return true;
}

bool ibm_run_loadcore(Call *call)
{
    IbmTarget *ibm = as_ibm(call->target);
    uint32_t address = 0;
    Buffer image = {0};

    if (call->count > 1 && !parse_address(call->words[1], &address, call->error))
        return false;

    bool loaded = file_read(call->words[0], ADDRESS_SPACE, &image, call->error) &&
                  (ibm_check_span(ibm, (Span){address, (uint32_t)image.length}, call->error) ||
                   error_prefix(call->error, "%s does not fit: ", call->words[0]));

    if (loaded && image.length)
        storage_write_by_hand(&ibm->system->storage, address, image.bytes, (uint32_t)image.length);
    buffer_free(&image);
    return loaded || call_failed_on_file(call);
}

/* A model that records no changes still shows which of its blocks are in use. */
static bool block_is_used(const Storage *storage, uint32_t address)
{
    const uint8_t *bytes = storage->bytes + address;

    return (storage->keys[address >> BLOCK_SHIFT] & KEY_CHANGED) || bytes[0] ||
           memcmp(bytes, bytes + 1, BLOCK_SIZE - 1) != 0;
}

static void find_used_storage(const Storage *storage, uint32_t *first, uint32_t *last)
{
    *first = storage->size;
    *last = 0;
    for (uint32_t address = 0; address < storage->size; address += BLOCK_SIZE) {
        if (block_is_used(storage, address)) {
            *first = MIN(*first, address);
            *last = address + BLOCK_SIZE - 1;
        }
    }
}

static bool parse_bound(Call *call, size_t index, uint32_t *address)
{
    return index >= call->count || strcmp(call->words[index], "*") == 0 ||
           parse_address(call->words[index], address, call->error);
}

bool ibm_run_savecore(Call *call)
{
    const IbmTarget *ibm = as_ibm(call->target);
    const Storage *storage = &ibm->system->storage;
    uint32_t first;
    uint32_t last;

    find_used_storage(storage, &first, &last);
    if (!parse_bound(call, 1, &first) || !parse_bound(call, 2, &last))
        return false;
    if (first > last)
        return error_set(call->error, "there is nothing to save between those addresses");
    if (!ibm_check_span(ibm, (Span){first, last - first + 1}, call->error))
        return false;
    return file_write(call->words[0], storage->bytes + first, last - first + 1, call->error) ||
           call_failed_on_file(call);
}
