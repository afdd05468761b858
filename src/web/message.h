/* Reading the page's JSON, in which anything may be missing or of another type, and writing ours.
 */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "console/target.h"

/* These give "", 0 and false for what is not there. */
const char *message_text(const json_t *object, const char *key);
uint64_t message_number(const json_t *object, const char *key);
bool message_flag(const json_t *object, const char *key);

/* The device whose address is at "device". NULL, with the error set, if there is none. */
Device *message_device(const json_t *object, const Target *target, Error *error);

/* Bytes that are not UTF-8, as a file's name may have, become U+FFFD. */
json_t *message_string(const char *text);

enum {
    DEVICE_NAME_SIZE = 16
};

/* As commands take it. */
void message_name_device(uint16_t device, char name[DEVICE_NAME_SIZE]);
json_t *message_address(uint16_t device);

static inline json_t *message_count(uint64_t count)
{
    return json_integer((json_int_t)count);
}
