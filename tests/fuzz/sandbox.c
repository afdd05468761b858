/*
 * Inputs name files and ports, and ask for waits. The linker sends the calls that would act on
 * those here first: CMakeLists.txt gives --wrap for each WRAP in this file.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glob.h>
#include <limits.h>
#include <netdb.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "console/signals.h"
#include "core/clock.h"
#include "fuzz.h"
#include "media/file.h"

#define WRAP(Type, name, ...)        \
    Type __real_##name(__VA_ARGS__); \
    Type __wrap_##name(__VA_ARGS__); \
    Type __wrap_##name(__VA_ARGS__)

enum {
    LARGEST_FILE = 64 << 20,
    NANOSECONDS_PER_LOOK = 20000, /* at the clock */
    DESCRIPTORS_WATCHED = 64,
    DATE_IN_SECONDS = 1000000000,
};

static struct {
    char folder[PATH_MAX];
    bool is_entered;
    uint64_t now;
    int descriptors;
} sandbox;

/* ---- Files ---- */

/* Ferrite makes no symbolic links, so the spelling of a path decides. */
static bool allows(const char *path)
{
    size_t length = strlen(sandbox.folder);

    if (!sandbox.is_entered ||
        (!strstr(path, "..") &&
         (*path != '/' || (strncmp(path, sandbox.folder, length) == 0 && path[length] == '/'))))
        return true;
    errno = EACCES;
    return false;
}

WRAP(int, open, const char *path, int flags, ...)
{
    va_list arguments;

    va_start(arguments, flags);

    bool has_mode = flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE;
    mode_t mode = has_mode ? va_arg(arguments, mode_t) : 0;

    va_end(arguments);
    return strcmp(path, "/dev/null") == 0 || allows(path) ? __real_open(path, flags, mode) : -1;
}

/* What _FORTIFY_SOURCE makes of some calls of open. */
WRAP(int, __open_2, const char *path, int flags)
{
    return __wrap_open(path, flags, 0);
}

WRAP(FILE *, fopen, const char *path, const char *mode)
{
    return allows(path) ? __real_fopen(path, mode) : NULL;
}

WRAP(DIR *, opendir, const char *path)
{
    return allows(path) ? __real_opendir(path) : NULL;
}

WRAP(int, mkdir, const char *path, mode_t mode)
{
    return allows(path) ? __real_mkdir(path, mode) : -1;
}

WRAP(int, mkstemp, char *path)
{
    return allows(path) ? __real_mkstemp(path) : -1;
}

WRAP(char *, mkdtemp, char *path)
{
    return allows(path) ? __real_mkdtemp(path) : NULL;
}

WRAP(int, rmdir, const char *path)
{
    return allows(path) ? __real_rmdir(path) : -1;
}

WRAP(int, unlink, const char *path)
{
    return allows(path) ? __real_unlink(path) : -1;
}

WRAP(int, rename, const char *from, const char *to)
{
    return allows(from) && allows(to) ? __real_rename(from, to) : -1;
}

WRAP(int, renameat2, int from_folder, const char *from, int to_folder, const char *to, unsigned how)
{
    return allows(from) && allows(to) ? __real_renameat2(from_folder, from, to_folder, to, how)
                                      : -1;
}

WRAP(int, chdir, const char *path)
{
    errno = EACCES;
    return sandbox.is_entered ? -1 : __real_chdir(path);
}

WRAP(int, glob, const char *pattern, int flags, int (*on_error)(const char *, int), glob_t *found)
{
    *found = (glob_t){0};
    return allows(pattern) ? __real_glob(pattern, flags, on_error, found) : GLOB_NOMATCH;
}

WRAP(int, fdatasync, int descriptor)
{
    (void)descriptor;
    return 0;
}

/* ---- The network and signals ---- */

WRAP(int, socket, int domain, int type, int protocol)
{
    (void)domain;
    (void)type;
    (void)protocol;
    errno = EACCES;
    return -1;
}

WRAP(int, getaddrinfo, const char *host, const char *port, const void *hints, void *found)
{
    (void)host;
    (void)port;
    (void)hints;
    (void)found;
    return EAI_FAIL;
}

/* CivetWeb would make its socket inside its own library. */
WRAP(void *, mg_start, const void *callbacks, void *context, const char **options)
{
    (void)callbacks;
    (void)context;
    (void)options;
    return NULL;
}

/* Ctrl-C is for the fuzzer, and not for the session that it happens to be in. */
WRAP(int, signals_open, Error *error)
{
    (void)error;
    return eventfd(0, EFD_NONBLOCK);
}

/* ---- Time, which makes a run repeat exactly and never sleep ---- */

WRAP(uint64_t, outside_monotonic_time, void)
{
    return sandbox.now += NANOSECONDS_PER_LOOK;
}

WRAP(uint64_t, outside_date, void)
{
    return DATE_IN_SECONDS * NANOSECONDS_PER_SECOND + sandbox.now;
}

WRAP(int, ppoll, struct pollfd *polled, nfds_t count, const struct timespec *limit,
     const sigset_t *mask)
{
    int ready = __real_ppoll(polled, count, &(struct timespec){0}, mask);

    if (!ready && !limit)
        fuzz_fail("a wait that nothing can end");
    if (!ready)
        sandbox.now += (uint64_t)limit->tv_sec * NANOSECONDS_PER_SECOND + (uint64_t)limit->tv_nsec;
    return ready;
}

/* ---- Entering and leaving ---- */

static int remove_below(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    return place->level ? remove(path) : 0;
}

static void empty_scratch(void)
{
    if (nftw(".", remove_below, 8, FTW_DEPTH | FTW_PHYS) != 0)
        fuzz_fail("cannot empty the scratch folder: %s", strerror(errno));
}

static int count_descriptors(void)
{
    struct pollfd polled[DESCRIPTORS_WATCHED];

    for (int i = 0; i < DESCRIPTORS_WATCHED; i++)
        polled[i] = (struct pollfd){.fd = i};
    poll(polled, DESCRIPTORS_WATCHED, 0);

    int count = 0;

    for (int i = 0; i < DESCRIPTORS_WATCHED; i++)
        count += !(polled[i].revents & POLLNVAL);
    return count;
}

void sandbox_create(const char *folder)
{
    if (!realpath(folder, sandbox.folder) || chdir(folder) != 0 ||
        (mkdir("scratch", 0700) != 0 && errno != EEXIST) || chdir("scratch") != 0)
        fuzz_fail("%s: %s", folder, strerror(errno));
    empty_scratch();
    /* A configuration can name any variable. */
    clearenv();
    setenv("TMPDIR", ".", true);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){LARGEST_FILE, LARGEST_FILE});
}

void sandbox_enter(void)
{
    sandbox.descriptors = count_descriptors();
    sandbox.now = 0;
    sandbox.is_entered = true;
}

void sandbox_leave(void)
{
    sandbox.is_entered = false;
    if (count_descriptors() > sandbox.descriptors)
        fuzz_fail("a file was left open");
    empty_scratch();
}

void put_file(const char *name, Input contents)
{
    int descriptor = open(name, O_WRONLY | O_CREAT | O_TRUNC, 0600);

    if (descriptor < 0 || !file_write_all(descriptor, contents.bytes, contents.size))
        fuzz_fail("%s: %s", name, strerror(errno));
    close(descriptor);
}

void put_buffer(const char *name, Buffer *contents)
{
    put_file(name, (Input){contents->bytes, contents->length});
    buffer_free(contents);
}

void read_stock(const char *name, Buffer *contents)
{
    Buffer path = {0};
    Error error;

    buffer_printf(&path, "%s/files/%s", sandbox.folder, name);
    if (!file_read(buffer_text(&path), LARGEST_FILE, contents, &error))
        fuzz_fail("%s", error.message);
    buffer_free(&path);
}

void put_stock(const char *name)
{
    Buffer contents = {0};

    read_stock(name, &contents);
    put_buffer(name, &contents);
}
