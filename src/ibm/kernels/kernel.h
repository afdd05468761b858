/*
 * A kernel is the work of a storage-to-storage instruction on host memory, once its operands have
 * been found and checked. The interpreter and translated code call the same ones. A kernel may
 * read KERNEL_SLACK bytes past an operand.
 */
#pragma once

#include <stdint.h>

enum {
    LONGEST_FIELD = 256,
    KERNEL_SLACK = 16,
};

#define KERNEL(name)                                                            \
    uint32_t name(uint8_t *first, const uint8_t *second, uint32_t first_length, \
                  uint32_t second_length __attribute__((unused)),               \
                  uint32_t options __attribute__((unused)))

typedef KERNEL(Kernel);

typedef struct KernelCall {
    Kernel *kernel;
    uint32_t options;
    uint32_t result;
} KernelCall;

/* Options. */
enum {
    KERNEL_ASCII = 1,         /* give the zones and signs of ASCII mode */
    KERNEL_STORE_OVERFLOW = 2 /* without this, a decimal overflow is reported and not stored */
};

/*
 * A result is the condition code, for an instruction that sets it. With the bit KERNEL_REFUSED, it
 * says why nothing was stored.
 */
enum {
    KERNEL_REFUSED = 4,
    KERNEL_BAD_DATA = KERNEL_REFUSED,
    KERNEL_BAD_DIVISOR,
    KERNEL_OVERFLOW,
};
