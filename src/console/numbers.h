/* Numbers as users write them. Each error quotes the text and says what was wanted. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/error.h"
#include "core/memory.h"

typedef ARRAY(uint16_t) DeviceAddresses;

/* Reads digits at *cursor and steps over them. False if there are none, or they overflow. */
bool scan_number(const char **cursor, unsigned radix, uint64_t *value);

bool parse_number(const char *text, unsigned radix, uint64_t most, uint64_t *value, Error *error);

/* Seconds, with a fraction if wanted. */
bool parse_seconds(const char *text, uint64_t *nanoseconds, Error *error);

/* A number and K, M or G. With no letter it counts in units of `plain_unit` bytes. */
bool parse_size(const char *text, uint64_t plain_unit, uint64_t *bytes, Error *error);

/* Hexadecimal, with or without a channel set and a colon before it. */
bool parse_device_address(const char *text, uint16_t *address, Error *error);

/* Appends a list such as "180-183,190.4,1A0", where the count after a dot is decimal. */
bool parse_device_addresses(const char *text, DeviceAddresses *addresses, Error *error);

typedef struct Span {
    uint32_t address;
    uint32_t length;
} Span;

/* ADDR, ADDR.LENGTH, ADDR:LENGTH or FIRST-LAST, within 24 bits. ADDR alone has no length. */
bool parse_range(const char *text, unsigned radix, Span *span, Error *error);
