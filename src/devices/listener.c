#include "devices/listener.h"

#include <errno.h>
#include <netdb.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "devices/options.h"

enum {
    SOCKET_FLAGS = SOCK_NONBLOCK | SOCK_CLOEXEC,
    BACKLOG = 16,
};

static int listen_at(const struct sockaddr *address, socklen_t size, Error *error)
{
    int descriptor = socket(address->sa_family, SOCK_STREAM | SOCKET_FLAGS, 0);
    int on = 1;

    if (descriptor >= 0 && setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
        bind(descriptor, address, size) == 0 && listen(descriptor, BACKLOG) == 0)
        return descriptor;
    error_set(error, "%s", strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    return -1;
}

/* A program that was killed leaves its socket's name behind. */
static bool is_abandoned(const struct sockaddr_un *address)
{
    struct stat status;

    if (lstat(address->sun_path, &status) != 0 || !S_ISSOCK(status.st_mode))
        return false;

    int probe = socket(AF_UNIX, SOCK_STREAM | SOCKET_FLAGS, 0);

    if (probe < 0)
        return false;

    bool refused = connect(probe, (const struct sockaddr *)address, sizeof *address) != 0 &&
                   errno == ECONNREFUSED;

    close(probe);
    return refused;
}

static int listen_at_path(const char *path, Error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    size_t size = strlen(path) + 1;

    if (size > sizeof address.sun_path) {
        error_set(error, "the path is too long for a socket");
        return -1;
    }
    memcpy(address.sun_path, path, size);
    if (is_abandoned(&address))
        unlink(path);
    return listen_at((const struct sockaddr *)&address, sizeof address, error);
}

static int listen_at_host(const char *host, const char *port, Error *error)
{
    struct addrinfo wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found;

    /* "localhost" may resolve to ::1 first, where most clients would not look. */
    wanted.ai_family = strchr(host, ':') ? AF_INET6 : AF_INET;

    int failure = getaddrinfo(*host ? host : "127.0.0.1", port, &wanted, &found);

    if (failure) {
        error_set(error, "%s", gai_strerror(failure));
        return -1;
    }

    int descriptor = listen_at(found->ai_addr, found->ai_addrlen, error);

    freeaddrinfo(found);
    return descriptor;
}

static int listen_at_port(const char *endpoint, Error *error)
{
    const char *colon = strrchr(endpoint, ':');
    const char *port = colon ? colon + 1 : endpoint;
    const char *end = port;
    uint64_t number;

    if (!device_option_number(&end, UINT16_MAX, &number) || *end || number == 0) {
        error_set(error, "a port is a number from 1 to 65535");
        return -1;
    }

    const char *start = endpoint + (endpoint[0] == '['); /* as in [::1]:3270 */
    char *host = memory_copy_string(start);

    host[colon ? MIN((size_t)(colon - start), strcspn(start, "]")) : 0] = '\0';

    int descriptor = listen_at_host(host, port, error);

    free(host);
    return descriptor;
}

bool listener_open(Listener *listener, const char *endpoint, Error *error)
{
    int descriptor =
        strchr(endpoint, '/') ? listen_at_path(endpoint, error) : listen_at_port(endpoint, error);

    if (descriptor < 0)
        return error_prefix(error, "cannot listen on %s: ", endpoint);
    *listener = (Listener){memory_copy_string(endpoint), descriptor};
    return true;
}

bool listener_move(Listener *listener, Outside *outside, const char *endpoint, Error *error)
{
    Listener opened = {0};

    if (listener->endpoint && strcmp(listener->endpoint, endpoint) == 0)
        return true;
    if (!listener_open(&opened, endpoint, error))
        return false;
    listener_close(listener, outside);
    *listener = opened;
    return true;
}

void listener_close(Listener *listener, Outside *outside)
{
    if (!listener->endpoint)
        return;
    outside_unwatch(outside, listener->descriptor);
    close(listener->descriptor);
    if (strchr(listener->endpoint, '/'))
        unlink(listener->endpoint);
    free(listener->endpoint);
    *listener = (Listener){0};
}

int listener_accept(const Listener *listener)
{
    return accept4(listener->descriptor, NULL, NULL, SOCKET_FLAGS);
}

bool connection_is_only_slow(void)
{
    return errno == EAGAIN || errno == EINTR;
}

size_t connection_receive(Connection *connection, void *bytes, size_t size)
{
    ssize_t count = read(connection->descriptor, bytes, size);

    if (count == 0 || (count < 0 && !connection_is_only_slow()))
        connection->is_finished = true;
    return (size_t)MAX(count, 0);
}

void connection_flush(Connection *connection, Outside *outside, WatchHandler *handler, void *owner)
{
    Buffer *unsent = &connection->unsent;
    ssize_t count = unsent->length
                        ? send(connection->descriptor, unsent->bytes, unsent->length, MSG_NOSIGNAL)
                        : 0;

    if (count > 0)
        buffer_consume(unsent, (size_t)count);
    if (count < 0 && !connection_is_only_slow())
        connection->is_finished = true;
    if (connection->is_finished) /* which makes it readable */
        shutdown(connection->descriptor, SHUT_RDWR);
    outside_watch(outside, (Watch){connection->descriptor,
                                   unsent->length ? POLLIN | POLLOUT : POLLIN, handler, owner});
}

void connection_close(Connection *connection, Outside *outside)
{
    if (connection->is_open) {
        outside_unwatch(outside, connection->descriptor);
        close(connection->descriptor);
    }
    buffer_free(&connection->unsent);
    *connection = (Connection){0};
}
