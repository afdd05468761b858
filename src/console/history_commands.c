/* The commands that go back, and that save and restore the machine. */
#include "console/command.h"
#include "console/history.h"

static bool tell_arrival(Session *session, Arrival arrival)
{
    static const char *const places[] = {
        [ARRIVED] = "stopped",
        [ARRIVED_AT_BREAKPOINT] = "breakpoint",
        [ARRIVED_AT_CHANGE] = "watched storage changes next",
        [ARRIVED_AT_START] = "the history begins here",
        [ARRIVAL_INTERRUPTED] = "stopped on the way",
    };

    if (arrival != ARRIVAL_FAILED && !session->ending)
        session_tell_place(session, places[arrival]);
    return arrival != ARRIVAL_FAILED;
}

static bool run_back(Call *call)
{
    uint64_t count = 1;

    if (call->count && !parse_number(call->words[0], 10, UINT64_MAX, &count, call->error))
        return false;
    return tell_arrival(call->session, session_back(call->session, count, call->error));
}

static bool run_reverse(Call *call)
{
    return tell_arrival(call->session, session_reverse(call->session, NULL, NULL, call->error));
}

static bool run_snapshot(Call *call)
{
    return session_snapshot(call->session, call->words[0], call->error) ||
           call_failed_on_file(call);
}

static bool run_restore(Call *call)
{
    return session_restore(call->session, call->words[0], call->error) || call_failed_on_file(call);
}

const Command history_commands[] = {
    {"back", "[N]", 0, 1, run_back, READ_WITH_SYMBOLS, "go back N instructions",
     "N is decimal. History begins at the first step, breakpoint or watch. Going forward\n"
     "again repeats what happened, unless you change something first.\n"},
    {"reverse", "", 0, 0, run_reverse, READ_WITH_SYMBOLS,
     "go back to the last breakpoint or watched change",
     "It stops before the instruction that changed the storage.\n"},
    {"snapshot", "FILE", 1, 1, run_snapshot, READ_WITH_SYMBOLS, "save the whole machine",
     "The file holds the tapes and disks that the machine may write, too.\n"},
    {"restore", "FILE", 1, 1, run_restore, READ_WITH_SYMBOLS, "go on from a snapshot",
     "Tapes and disks are put back as they were. One that cannot be is refused by name.\n"},
    {0},
};
