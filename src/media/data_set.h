/* The data sets of OS/360 and its successors, on tape or disk: from their blocks to records. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/buffer.h"
#include "core/error.h"
#include "media/codepage.h"

/* The record format, as a data control block has it. */
enum {
    RECFM_KIND = 0xC0,
    RECFM_FIXED = 0x80,
    RECFM_VARIABLE = 0x40,
    RECFM_UNDEFINED = 0xC0,
    RECFM_OVERFLOW = 0x20,
    RECFM_BLOCKED = 0x10,
    RECFM_SPANNED = 0x08, /* or for fixed records, standard */
    RECFM_ASA = 0x04,
    RECFM_MACHINE = 0x02,
};

enum {
    NAME_ROOM = 44 * 3 + 1, /* the longest name, in UTF-8 */
    LABEL_SIZE = 80,
    SERIAL_SIZE = 6,
};

typedef struct RecordLayout {
    uint8_t format; /* zero if it is not known */
    uint32_t record_length;
    uint32_t block_size;
} RecordLayout;

/* Such as "VBS", or "?". */
typedef struct RecordFormatName {
    char text[8];
} RecordFormatName;

RecordFormatName record_format_name(uint8_t format);

/* An EBCDIC name of at most 44 bytes, without the blanks after it. */
void label_text(const uint8_t *ebcdic, size_t count, char *text);

/* The reverse, for text that has codes: `count` bytes, padded with blanks. */
void label_encode(const char *text, uint8_t *ebcdic, size_t count);

/* What is given the blocks of a data set, in order. */
typedef struct BlockSink {
    bool (*take)(struct BlockSink *sink, const uint8_t *block, size_t size, Error *error);
} BlockSink;

typedef enum RecordForm {
    RECORDS_AS_TEXT,      /* a line each, without the blanks at its end */
    RECORDS_AS_BYTES,     /* one after another */
    RECORDS_WITH_LENGTHS, /* each behind a record descriptor word */
} RecordForm;

/* Zero but for the first three. buffer_free releases `record`. */
typedef struct Deblocker {
    RecordLayout layout;
    RecordForm form;
    const CodePage *page;
    Buffer record; /* the segments so far of a spanned one */
    uint64_t blocks;
    bool has_lost_bytes; /* that have no character */
} Deblocker;

/* Appends the records that end in this block. */
bool deblock(Deblocker *deblocker, const uint8_t *block, size_t size, Buffer *output, Error *error);
