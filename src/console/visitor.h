/* One who works a session from elsewhere, as the web page does, while the console goes on. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* All zero if there is none. */
typedef struct Visitor {
    void *context;
    bool stays; /* so a halt does not end the session */
    /* The session has another machine. */
    void (*meet)(void *context);
    /* Called whenever the machine has stopped running. True if that may have changed it. */
    bool (*visit)(void *context);
    /* As Observer.paper. What a hosted program prints comes from PROGRAM_PAPER. */
    void (*paper)(void *context, uint16_t device, const char *text, size_t size);
} Visitor;

enum {
    PROGRAM_PAPER = UINT16_MAX
};

static inline bool visitor_visit(const Visitor *visitor)
{
    return visitor->visit && visitor->visit(visitor->context);
}
