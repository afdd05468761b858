/*
 * A 3270 display on a local control unit. Its Screen is the truth, and every read is answered from
 * this structure. A client is a copy that gets each write and sends back what its user does.
 */
#pragma once

#include "devices/alarm.h"
#include "devices/display/data_stream.h"
#include "devices/display/display.h"
#include "devices/driver.h"
#include "devices/telnet/telnet.h"

enum {
    LONGEST_INPUT = 1 << 18,
    /* Time for a program to draw a screen of several writes. A waiting machine skips it. */
    REACTION_TICKS = 500000,
};

/* A client keeps its user's typing to itself until a key is pressed, or it is asked. */
typedef enum Inquiry {
    INQUIRY_NONE,
    INQUIRY_WAITING,
    INQUIRY_ENDED, /* for this command */
} Inquiry;

typedef struct Display {
    Device device;
    Screen screen;
    Buffer input; /* the record that goes with the last attention, if it was made then */
    bool shows_welcome;

    Buffer keys; /* that are queued; see typist.c */
    Event typing;

    bool has_client;
    bool client_is_extended;
    bool client_sets_size; /* in its answer to a query */
    bool client_owes_buffer;
    Inquiry inquiry;
    Event greeting; /* shows a new client the screen, unless the guest has drawn it afresh */

    /* The host's side, which is not state. */
    TelnetLine telnet;
    Alarm alarm;
    bool client_is_stale;
    bool client_lacks_screen;
} Display;

/* mirror.c: keeping a client in step. */
void mirror_open(Display *display);
void mirror_close(Display *display);
void mirror_write(Display *display, StreamCommand command, unsigned start, Stream data);
void mirror_repaint(Display *display);

/* Brings the screen up to date before a read. False if that has to be waited for. */
bool mirror_inquire(Display *display);
void mirror_walk_state(Display *display, StateWalk *walk);

/* typist.c: the built-in keyboard. */
void typist_init(Display *display);

/* To be called when the keyboard may have been unlocked. */
void typist_resume(Display *display);
bool typist_type_line(Device *device, const char *line, Error *error);
void typist_walk_state(Display *display, StateWalk *walk);
