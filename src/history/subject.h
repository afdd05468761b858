/* A whole machine as snapshots and timelines see it: how it was built, its devices, its state. */
#pragma once

#include "core/machine.h"
#include "devices/device.h"
#include "history/image.h"

/* The scope of the fields of `walk_setup`, and the first of them, which names the machine. */
#define SETUP_SCOPE "setup"
#define SETUP_MACHINE "machine"
#define SETUP_PROGRAM "program"

enum {
    LONGEST_MACHINE_NAME = 32
};

typedef struct SubjectOps {
    /* Shows the options that the machine was made with. It is never asked to load them. */
    void (*walk_setup)(Machine *machine, StateWalk *walk);
    /* The devices in order of address; NULL after the last. */
    Device *(*device_at)(Machine *machine, size_t index);
    bool (*attach)(Machine *machine, Device *device, Error *error);
    void (*detach)(Machine *machine, uint16_t address);
    /* The operator's stop key. */
    void (*stop)(Machine *machine);
} SubjectOps;

typedef struct Subject {
    const SubjectOps *ops;
    Machine *machine;
    DeviceRoom *room;
} Subject;

/* As image_capture and image_load. Loading adds, removes and mounts devices as needed. */
void subject_capture(const Subject *subject, Image *image, Buffer *redo, Buffer *undo);
bool subject_load(const Subject *subject, Image *image, Error *error);

/* The option in which the image's machine differs, or NULL. The text lasts until `name` changes. */
const char *subject_misfit(const Subject *subject, Image *image, Buffer *name);

/* A hash for each field that equal runs share. */
void subject_fingerprint(const Subject *subject, Buffer *fingerprint);

/* The first field, beginning with `prefix`, that both have and do not agree on; or NULL. */
const char *fingerprint_difference(Wire fingerprint, Wire other, const char *prefix);
