#include <string.h>

#include "asm/disassembler.h"
#include "console/ibm/ibm_target.h"

enum {
    LONGEST_INSTRUCTION_BYTES = 6
};

bool parse_address(const char *text, uint32_t *address, Error *error)
{
    uint64_t value;

    if (!parse_number(text, 16, ADDRESS_MASK, &value, error))
        return false;
    *address = (uint32_t)value;
    return true;
}

bool parse_bytes(const char *digits, Buffer *bytes, Error *error)
{
    size_t length = strlen(digits);

    if (length == 0 || length % 2 || digits[strspn(digits, "0123456789ABCDEFabcdef")])
        return error_set(error, "'%s' is not bytes, in pairs of hexadecimal digits", digits);
    for (size_t i = 0; i < length; i += 2) {
        const char *pair = (char[]){digits[i], digits[i + 1], '\0'};
        uint64_t byte;

        scan_number(&pair, 16, &byte);
        buffer_append_byte(bytes, (uint8_t)byte);
    }
    return true;
}

bool parse_span(const char *text, Span *span, Error *error)
{
    return parse_range(text, 16, span, error);
}

bool ibm_check_span(const IbmTarget *ibm, Span span, Error *error)
{
    const Storage *storage = &ibm->system->storage;

    return storage_contains(storage, span.address, span.length) ||
           error_set(error, "address %X is outside storage, which ends at %X",
                     MAX(span.address, storage->size), storage->size - 1);
}

bool ibm_locate(const IbmTarget *ibm, uint32_t address, bool is_virtual, uint32_t *real,
                Error *error)
{
    *real = address & ADDRESS_MASK;
    if (is_virtual && !ibm_translate(ibm->system, *real, real, error))
        return false;
    *real = cpu_absolute(&ibm->system->cpu, *real);
    return ibm_check_span(ibm, (Span){*real, 1}, error);
}

void append_hex(Buffer *text, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        buffer_append(text, &"0123456789ABCDEF"[bytes[i] >> 4], 1);
        buffer_append(text, &"0123456789ABCDEF"[bytes[i] & 15], 1);
    }
}

uint32_t ibm_list_instruction(const IbmTarget *ibm, uint32_t address, bool is_virtual, Buffer *text,
                              Error *error)
{
    uint8_t bytes[LONGEST_INSTRUCTION_BYTES] = {0};
    uint32_t available = 0;
    uint32_t real;
    Buffer source = {0};

    while (available < sizeof bytes &&
           ibm_locate(ibm, address + available, is_virtual, &real, error))
        bytes[available++] = ibm->system->storage.bytes[real];
    if (available == 0)
        return 0;

    size_t length = disassemble(ibm->model, bytes, available, &source);

    buffer_printf(text, "%06X ", address);
    append_hex(text, bytes, length);
    buffer_printf(text, "%*s %s", (int)(sizeof bytes - length) * 2, "", buffer_text(&source));
    buffer_free(&source);
    return (uint32_t)length;
}
