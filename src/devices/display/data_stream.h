/*
 * The 3270 data stream. Each function here depends only on a screen and some bytes, and any bytes
 * at all are safe. "Outbound" is from the computer to the terminal, and "inbound" the reverse.
 */
#pragma once

#include "devices/display/orders.h"

/* Commands, as a data stream codes them. A channel has other codes. */
typedef enum StreamCommand {
    STREAM_READ_MODIFIED_ALL = 0x6E,
    STREAM_ERASE_UNPROTECTED = 0x6F,
    STREAM_ERASE_WRITE_ALTERNATE = 0x7E,
    STREAM_WRITE = 0xF1,
    STREAM_READ_BUFFER = 0xF2,
    STREAM_WRITE_STRUCTURED = 0xF3,
    STREAM_ERASE_WRITE = 0xF5,
    STREAM_READ_MODIFIED = 0xF6,
} StreamCommand;

/* The write control character. */
enum {
    WCC_RESET = 0x40,
    WCC_RESTORE_KEYBOARD = 0x02,
    WCC_RESET_MODIFIED = 0x01,
};

enum {
    STRUCTURED_SET_REPLY_MODE = 0x09
};

/* What a write did, apart from changing the screen. It starts as zeros. */
typedef struct WriteResult {
    const char *fault;   /* why it stopped short, or NULL */
    bool has_unknown;    /* it passed over a structured field that only some terminals have */
    bool outdates_input; /* it erased the screen, or reset the keyboard or the modified tags */
    bool wrote_in_row[UINT8_MAX + 1];
    Buffer reply; /* the inbound record that it asked for; the caller frees it */
} WriteResult;

/* outbound.c. A plain write starts at Screen.address. */
void stream_write(Screen *screen, StreamCommand command, Stream data, WriteResult *result);

/* inbound.c. These append an inbound record. */
void stream_read_buffer(const Screen *screen, uint8_t aid, unsigned from, Buffer *record);
void stream_read_modified(const Screen *screen, uint8_t aid, bool all, Buffer *record);

/* Appends an outbound record, with its command, that makes another terminal look like this one. */
void stream_repaint(const Screen *screen, bool extended, Buffer *record);

/* Appends one that gives it the same reply mode. */
void stream_copy_reply_mode(const Screen *screen, Buffer *record);

/* Whether a record is what a terminal of this size gives to Read Buffer. */
bool stream_is_buffer(const Screen *screen, Stream record);

/* Takes over the cells and the cursor of such a record, and ignores any other. */
void stream_copy_buffer(Screen *screen, Stream record);

/* Takes over the typing that another terminal's Read Modified tells of. */
void stream_copy_modified(Screen *screen, Stream record);

/* query.c. Appends the replies whose codes are wanted, or all of them for NULL. */
void stream_answer_query(const Screen *screen, const Stream *wanted, Buffer *record);

/* Finds the alternate size in another terminal's query replies. */
bool stream_find_size(Stream record, ScreenSize *size);
