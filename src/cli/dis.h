/* What `ferrite dis` shares with its part for each family of machines. */
#pragma once

#include "console/machine_type.h"
#include "core/buffer.h"

typedef struct DisJob {
    MachineType machine;
    const char *path;
    const char *element;
    bool as_source;
    bool has_origin; /* then the file is a flat image, whatever it looks like */
    uint32_t origin;
} DisJob;

/* These print the file, or say why it cannot be used. */
bool dis_ibm(const DisJob *job, const Buffer *file, Error *error);
bool dis_univac(const DisJob *job, const Buffer *file, Error *error);

/* Whether the contents show that the file is the 1100's. */
bool dis_univac_recognise(const char *path, const Buffer *file);
