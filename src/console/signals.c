#include "console/signals.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

int signals_open(Error *error)
{
    struct sigaction hangup;
    sigset_t answered;

    sigemptyset(&answered);
    sigaddset(&answered, SIGINT);
    sigaddset(&answered, SIGTERM);
    sigaddset(&answered, SIGCONT);
    sigaddset(&answered, SIGWINCH);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* as by nohup */
        sigaddset(&answered, SIGHUP);

    int descriptor = signalfd(-1, &answered, SFD_NONBLOCK | SFD_CLOEXEC);

    if (descriptor < 0) {
        error_set(error, "cannot receive signals: %s", strerror(errno));
        return -1;
    }
    sigprocmask(SIG_BLOCK, &answered, NULL);
    /* A closed pipe is an error for the writer to report. */
    signal(SIGPIPE, SIG_IGN);
    return descriptor;
}

int signals_take(int descriptor)
{
    struct signalfd_siginfo received;

    if (read(descriptor, &received, sizeof received) != (ssize_t)sizeof received)
        return 0;
    return (int)received.ssi_signo;
}
