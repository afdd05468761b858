#include "media/data_set.h"

#include <inttypes.h>
#include <stdio.h>

#include "core/bytes.h"
#include "core/memory.h"
#include "media/text.h"

enum {
    DESCRIPTOR_SIZE = 4,
    SEGMENT_CONTINUES = 0x01,
    LONGEST_RECORD = 16 << 20,
};

RecordFormatName record_format_name(uint8_t format)
{
    RecordFormatName name;

    snprintf(name.text, sizeof name.text, "%c%s%s%s%s", "?VFU"[format >> 6],
             format & RECFM_BLOCKED ? "B" : "", format & RECFM_SPANNED ? "S" : "",
             format & RECFM_OVERFLOW ? "T" : "",
             format & RECFM_ASA       ? "A"
             : format & RECFM_MACHINE ? "M"
                                      : "");
    return name;
}

void label_text(const uint8_t *ebcdic, size_t count, char *text)
{
    CodePage page;
    Buffer printed = {0};

    codepage_default(&page);
    codepage_print(&page, ebcdic, codepage_trimmed_length(&page, ebcdic, count), &printed);
    snprintf(text, 3 * count + 1, "%s", buffer_text(&printed));
    buffer_free(&printed);
}

void label_encode(const char *text, uint8_t *ebcdic, size_t count)
{
    CodePage page;

    codepage_default(&page);
    memset(ebcdic, EBCDIC_BLANK, count);
    for (size_t i = 0; i < count && text[i]; i++)
        codepage_encode(&page, (uint8_t)text[i], &ebcdic[i]);
}

static bool append_record(Deblocker *deblocker, const uint8_t *record, size_t size, Buffer *output,
                          Error *error)
{
    if (deblocker->form == RECORDS_AS_TEXT) {
        for (size_t i = 0; i < size; i++)
            deblocker->has_lost_bytes |= record[i] < EBCDIC_BLANK;
        codepage_print(deblocker->page, record,
                       codepage_trimmed_length(deblocker->page, record, size), output);
        buffer_append_byte(output, '\n');
        return true;
    }
    if (deblocker->form == RECORDS_WITH_LENGTHS) {
        if (size + DESCRIPTOR_SIZE > UINT16_MAX)
            return error_set(error, "a record of %zu bytes is too long for a descriptor", size);
        store_be16(buffer_extend(output, DESCRIPTOR_SIZE), (uint16_t)(size + DESCRIPTOR_SIZE));
    }
    buffer_append(output, record, size);
    return true;
}

static bool deblock_variable(Deblocker *deblocker, const uint8_t *block, size_t size,
                             Buffer *output, Error *error)
{
    Buffer *record = &deblocker->record;
    size_t end = size >= DESCRIPTOR_SIZE ? load_be16(block) : 0;

    if (end < DESCRIPTOR_SIZE || end > size)
        return error_set(error, "it has %zu bytes, and its descriptor says %zu", size, end);
    for (size_t at = DESCRIPTOR_SIZE, length; at + DESCRIPTOR_SIZE <= end; at += length) {
        length = load_be16(block + at);
        if (length < DESCRIPTOR_SIZE || length > end - at || record->length > LONGEST_RECORD)
            return error_set(error, "the record at byte %zu has an impossible length", at);
        buffer_append(record, block + at + DESCRIPTOR_SIZE, length - DESCRIPTOR_SIZE);
        if (block[at + 2] & SEGMENT_CONTINUES)
            continue;
        if (!append_record(deblocker, record->bytes, record->length, output, error))
            return false;
        buffer_truncate(record, 0);
    }
    return true;
}

/* A block of no known format is taken for cards if it could be. */
static size_t record_length(RecordLayout layout, size_t block_size)
{
    if ((layout.format & RECFM_KIND) == RECFM_FIXED && layout.record_length)
        return layout.record_length;
    return !(layout.format & RECFM_KIND) && block_size % CARD_COLUMNS == 0 ? CARD_COLUMNS
                                                                           : block_size;
}

bool deblock(Deblocker *deblocker, const uint8_t *block, size_t size, Buffer *output, Error *error)
{
    size_t length = record_length(deblocker->layout, size);
    bool ok = true;

    deblocker->blocks++;
    if ((deblocker->layout.format & RECFM_KIND) == RECFM_VARIABLE)
        ok = deblock_variable(deblocker, block, size, output, error);
    else
        for (size_t at = 0; ok && at < size; at += length)
            ok = append_record(deblocker, block + at, MIN(length, size - at), output, error);
    return ok || error_prefix(error, "block %" PRIu64 ": ", deblocker->blocks);
}
