#include "web/guard.h"

#include <arpa/inet.h>
#include <errno.h>
#include <ifaddrs.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/random.h>
#include <unistd.h>

#include "console/numbers.h"

#define SCHEME "http://"

enum {
    DEFAULT_PORT = 80, /* which a browser leaves out */
    LONGEST_HOST = 256,
};

static bool make_token(Guard *guard, Error *error)
{
    uint8_t bytes[TOKEN_LENGTH / 2];

    if (getentropy(bytes, sizeof bytes) != 0)
        return error_set(error, "cannot make a token: %s", strerror(errno));
    for (size_t i = 0; i < sizeof bytes; i++)
        snprintf(guard->token + 2 * i, 3, "%02x", bytes[i]);
    return true;
}

static void add_address(Guard *guard, struct in_addr address)
{
    char text[INET_ADDRSTRLEN];

    words_add(&guard->hosts, inet_ntop(AF_INET, &address, text, sizeof text));
    if (address.s_addr == htonl(INADDR_LOOPBACK))
        words_add(&guard->hosts, "localhost");
}

static void add_every_address(Guard *guard)
{
    char name[LONGEST_HOST] = "";
    struct ifaddrs *interfaces;

    if (gethostname(name, sizeof name - 1) == 0)
        words_add(&guard->hosts, name);
    if (getifaddrs(&interfaces) != 0)
        return;
    for (const struct ifaddrs *each = interfaces; each; each = each->ifa_next)
        if (each->ifa_addr && each->ifa_addr->sa_family == AF_INET)
            add_address(guard, ((const struct sockaddr_in *)each->ifa_addr)->sin_addr);
    freeifaddrs(interfaces);
}

static bool resolve(Guard *guard, const char *host, Error *error)
{
    struct addrinfo *found;
    int failure = getaddrinfo(host, NULL, &(struct addrinfo){.ai_family = AF_INET}, &found);

    if (failure)
        return error_set(error, "%s: %s", host, gai_strerror(failure));
    guard->address = ((const struct sockaddr_in *)found->ai_addr)->sin_addr;
    freeaddrinfo(found);
    if (guard->address.s_addr == htonl(INADDR_ANY))
        add_every_address(guard);
    words_add(&guard->hosts, host);
    add_address(guard, guard->address);
    return true;
}

bool guard_init(Guard *guard, const char *endpoint, Error *error)
{
    const char *colon = strrchr(endpoint, ':');
    char host[LONGEST_HOST] = "127.0.0.1";
    uint64_t port;

    if (!parse_number(colon ? colon + 1 : endpoint, 10, UINT16_MAX, &port, error))
        return error_set(error, "'%s' is not PORT or HOST:PORT, with a port up to 65535", endpoint);
    if (colon && colon > endpoint)
        snprintf(host, sizeof host, "%.*s", (int)(colon - endpoint), endpoint);
    guard->port = (uint16_t)port;
    return make_token(guard, error) && resolve(guard, host, error);
}

static bool is_own_host(const Guard *guard, const char *host)
{
    size_t length = strcspn(host, ":");
    char port[8];

    snprintf(port, sizeof port, ":%u", guard->port);
    if (host[length] ? strcmp(host + length, port) != 0 : guard->port != DEFAULT_PORT)
        return false;
    for (size_t i = 0; i < guard->hosts.count; i++)
        if (strlen(guard->hosts.items[i]) == length &&
            strncasecmp(guard->hosts.items[i], host, length) == 0)
            return true;
    return false;
}

const char *guard_check_headers(const Guard *guard, const char *host, const char *origin)
{
    if (!host || !is_own_host(guard, host))
        return "the request is for another host";
    if (origin && (strncmp(origin, SCHEME, strlen(SCHEME)) != 0 ||
                   strcasecmp(origin + strlen(SCHEME), host) != 0))
        return "the request comes from another site";
    return NULL;
}

/* The time that it takes does not tell how much was right. */
const char *guard_strip_token(const Guard *guard, const char *path)
{
    unsigned difference = 0;

    if (!path || *path != '/' || strcspn(path + 1, "/") != TOKEN_LENGTH)
        return NULL;
    for (size_t i = 0; i < TOKEN_LENGTH; i++)
        difference |= (uint8_t)(path[i + 1] ^ guard->token[i]);
    return difference ? NULL : path + 1 + TOKEN_LENGTH;
}
