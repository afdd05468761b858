/* The names and numbers of Executive Requests, for the assembler and the supervisor. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef enum RequestNumber {
#define REQUEST(name, number) ER_##name = (number),
#include "media/requests.def"
#undef REQUEST
} RequestNumber;

typedef struct RequestName {
    const char *name; /* such as "PRINT$" */
    uint32_t number;
} RequestName;

extern const RequestName request_names[];
extern const size_t request_name_count;

/* NULL if the number has none. */
const char *request_name(uint32_t number);
