/* Touching megabytes for the first time costs far more in small pages than the copying does. */
#pragma once

#include <stddef.h>

enum {
    HUGE_PAGE = 2 << 20
};

/* Not initialised. free releases it. */
void *huge_page_allocate(void) __attribute__((returns_nonnull));

/* Says that all of these bytes are about to be used. It is only a hint. */
void huge_page_advise(void *bytes, size_t size);
