/* Which of the host's optional instructions may be used. */
#pragma once

typedef enum HostLevel {
    HOST_PLAIN,   /* those that every processor of its kind has */
    HOST_SCALAR,  /* also byte-swapping moves, counts of zeros, and shifts by any register */
    HOST_VECTORS, /* also vectors of 64 bytes, with masks and permutation of bytes */
} HostLevel;

/* The best that the processor has, unless FERRITE_HOST is `plain` or `scalar`. */
HostLevel host_level(void);
