#include "console/news.h"

#include <stdio.h>

enum {
    SPELLINGS = 3, /* ours, that of Hercules 3, and that of Hercules 4 */
    LONGEST_SPELLING = 96,
};

void news_of_device(void *context, uint16_t address, DeviceNews news)
{
    Session *session = context;
    char text[SPELLINGS][LONGEST_SPELLING] = {{0}};

    if (news == NEWS_AWAITS_TYPING) {
        if (session->keyboard.held.count)
            return;
        snprintf(text[0], sizeof text[0], "device %03X: waiting for a line", address);
        snprintf(text[1], sizeof text[1], "HHC1C001A Enter input for console device %04X", address);
        snprintf(text[2], sizeof text[2], "HHC00010A Enter input for console 0:%04X", address);
    } else if (news == NEWS_CLIENT_CAME) {
        snprintf(text[0], sizeof text[0], "device %03X: a client has connected", address);
        snprintf(text[1], sizeof text[1], "HHCTE009I Client connected to 3270 device 0:%04X",
                 address);
        snprintf(text[2], sizeof text[2], "HHC01018I 0:%04X COMM: client connected", address);
    } else {
        snprintf(text[0], sizeof text[0], "device %03X: the client has gone", address);
        snprintf(text[1], sizeof text[1], "HHCTE007I 3270 device %04X connection closed", address);
        snprintf(text[2], sizeof text[2], "HHC01022I 0:%04X COMM: connection closed", address);
    }
    if (news != NEWS_AWAITS_TYPING)
        terminal_message(&session->terminal, "%s", text[0]);
    if (auto_operator_read_message(&session->automatic, (const char *[]){text[0], text[1], text[2]},
                                   SPELLINGS))
        machine_request_stop(session->machine, STOP_REQUESTED);
}

void news_of_processor(Session *session, const char *message, bool is_disabled_wait)
{
    const char *spellings[SPELLINGS] = {message, "HHCCP011I CPU0000: Disabled wait state",
                                        "HHC00809I Processor CP00: disabled wait state"};

    auto_operator_read_message(&session->automatic, spellings, is_disabled_wait ? SPELLINGS : 1);
}
