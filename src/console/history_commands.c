/* The commands that save and restore the machine. */
#include "console/command.h"
#include "console/history.h"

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
    {"snapshot", "FILE", 1, 1, run_snapshot, READ_WITH_SYMBOLS, "save the whole machine",
     "The file holds the tapes and disks that the machine may write, too.\n"},
    {"restore", "FILE", 1, 1, run_restore, READ_WITH_SYMBOLS, "go on from a snapshot",
     "Tapes and disks are put back as they were. One that cannot be is refused by name.\n"},
    {0},
};
