#include "history/subject.h"

#include <stdlib.h>
#include <string.h>

#include "core/state_walk.h"

enum {
    MOST_DEVICES = 1 << 16,
    LONGEST_STATEMENT = 1 << 16,
    LAST_CHARACTER = 0x10FFFF,
};

/* ---- Devices ---- */

typedef struct Roster {
    ARRAY(uint16_t) addresses;
} Roster;

static bool is_listed(const Roster *roster, uint16_t address)
{
    for (size_t i = 0; i < roster->addresses.count; i++)
        if (roster->addresses.items[i] == address)
            return true;
    return false;
}

static Device *device_with_address(const Subject *subject, uint16_t address)
{
    Device *device;

    for (size_t i = 0; (device = subject->ops->device_at(subject->machine, i)); i++)
        if (device_address(device) == address)
            break;
    return device;
}

static void remove_device(const Subject *subject, Device *device)
{
    device_forget_operation(device); /* a reset would complete it */
    subject->ops->detach(subject->machine, device_address(device));
    device_destroy(device, &(Error){0});
}

static bool add_device(const Subject *subject, uint16_t address, const char *type,
                       DeviceArguments arguments, Error *error)
{
    Device *device = device_create(subject->room, address, type, arguments, error);

    if (device && subject->ops->attach(subject->machine, device, error))
        return true;
    if (device)
        device_destroy(device, &(Error){0});
    return false;
}

/* The type and then the arguments, each ending in a NUL. */
static void write_statement(const Device *device, Buffer *statement)
{
    DeviceArguments arguments = device_arguments(device);

    buffer_truncate(statement, 0);
    buffer_append(statement, device_type_name(device), strlen(device_type_name(device)) + 1);
    for (size_t i = 0; i < arguments.count; i++)
        buffer_append(statement, arguments.words[i], strlen(arguments.words[i]) + 1);
}

static bool has_statement(const Device *device, const Buffer *statement)
{
    Buffer own = {0};

    write_statement(device, &own);

    bool same = own.length == statement->length && !memcmp(own.bytes, statement->bytes, own.length);

    buffer_free(&own);
    return same;
}

static bool obey_statement(const Subject *subject, uint16_t address, const Buffer *statement,
                           Error *error)
{
    Device *device = device_with_address(subject, address);
    const char *type = buffer_text(statement);
    ARRAY(const char *) words = {0};

    if (device && has_statement(device, statement))
        return true;
    for (size_t at = strlen(type) + 1; at < statement->length; at += strlen(type + at) + 1)
        ARRAY_PUSH(&words, type + at);
    if (device)
        remove_device(subject, device);

    bool added =
        add_device(subject, address, type, (DeviceArguments){words.items, words.count}, error);

    free((void *)words.items);
    return added || error_prefix(error, "device %03X: ", address);
}

static void remove_unlisted(const Subject *subject, const Roster *roster)
{
    Device *device;

    for (size_t i = 0; (device = subject->ops->device_at(subject->machine, i));) {
        if (is_listed(roster, device_address(device)))
            i++;
        else
            remove_device(subject, device);
    }
}

static void walk_devices(const Subject *subject, StateWalk *walk)
{
    Roster roster = {0};
    Buffer statement = {0};
    const Device *device;
    Error error;

    for (size_t i = 0; (device = subject->ops->device_at(subject->machine, i)); i++)
        ARRAY_PUSH(&roster.addresses, device_address(device));
    state_enter(walk, "devices");
    STATE_ARRAY(walk, &roster, addresses, MOST_DEVICES);
    if (state_is_loading(walk))
        remove_unlisted(subject, &roster);
    for (size_t i = 0; i < roster.addresses.count && !walk->is_refused; i++) {
        uint16_t address = roster.addresses.items[i];

        if (!state_is_loading(walk))
            write_statement(subject->ops->device_at(subject->machine, i), &statement);
        state_enter(walk, "%03X", address);
        state_buffer(walk, "statement", &statement, LONGEST_STATEMENT);
        state_leave(walk);
        if (state_is_loading(walk) && !obey_statement(subject, address, &statement, &error))
            state_refuse(walk, &error);
    }
    state_leave(walk);
    buffer_free(&statement);
    free(roster.addresses.items);
}

/* ---- The whole ---- */

static void walk_setup(void *context, StateWalk *walk)
{
    const Subject *subject = context;

    state_enter(walk, SETUP_SCOPE);
    subject->ops->walk_setup(subject->machine, walk);
    state_bytes(walk, SETUP_PROGRAM, &subject->machine->program_digest, sizeof(uint64_t));
    state_leave(walk);
}

static void walk_code_page(CodePage *page, StateWalk *walk)
{
    state_enter(walk, "code page");
    STATE_FIELD(walk, page, unicode);
    STATE_FIELD(walk, page, latin1);
    for (size_t i = 0; state_is_loading(walk) && i < COUNT_OF(page->unicode); i++)
        state_require(walk, page->unicode[i] <= LAST_CHARACTER && page->latin1[i] <= UINT8_MAX,
                      "unicode");
    state_leave(walk);
}

static void walk_subject(void *context, StateWalk *walk)
{
    const Subject *subject = context;
    Clock *clock = &subject->machine->clock;

    if (!state_is_loading(walk))
        walk_setup(context, walk);
    state_enter(walk, "clock");
    STATE_AT_MOST(walk, clock, kind, CLOCK_KIND_VIRTUAL);
    state_leave(walk);
    walk_code_page(&subject->room->code_page, walk);
    walk_devices(subject, walk);
    if (!walk->is_refused)
        machine_walk_state(subject->machine, walk);
}

void subject_capture(const Subject *subject, Image *image, Buffer *redo, Buffer *undo)
{
    Subject walked = *subject;

    image_capture(image, walk_subject, &walked, redo, undo);
}

bool subject_load(const Subject *subject, Image *image, Error *error)
{
    Subject walked = *subject;
    Machine *machine = subject->machine;
    bool was_running = machine->is_running;

    machine->is_running = false; /* so that no watchpoint sees it */
    subject->room->is_loading_state = true;

    bool loaded = image_load(image, walk_subject, &walked, error);

    subject->room->is_loading_state = false;
    machine->is_running = was_running;
    return loaded;
}

const char *subject_misfit(const Subject *subject, Image *image, Buffer *name)
{
    Subject walked = *subject;
    Image own = {0};

    image_capture(&own, walk_setup, &walked, NULL, NULL);

    const char *field = image_difference(&own, image, SETUP_SCOPE);

    buffer_truncate(name, 0);
    if (field)
        buffer_printf(name, "%s", field + sizeof SETUP_SCOPE);
    image_free(&own);
    return name->length ? buffer_text(name) : NULL;
}

/* ---- Fingerprints ---- */

typedef struct Fingerprinter {
    StateWalk walk;
    Buffer *fingerprint;
} Fingerprinter;

static void add_field(StateWalk *walk, const StateStorage *field)
{
    Buffer *fingerprint = ((Fingerprinter *)walk)->fingerprint;

    wire_put_text(fingerprint, walk->path);
    wire_put_number(fingerprint, (uint32_t)state_hash_field(0, field));
}

void subject_fingerprint(const Subject *subject, Buffer *fingerprint)
{
    Fingerprinter printer = {{.give = add_field, .is_hashing = true}, fingerprint};

    machine_walk_state(subject->machine, &printer.walk);
}

/* Leaves the wire behind the field, if it has it. */
static bool find_hash(Wire *wire, const char *name, uint64_t *hash)
{
    for (Wire rest = *wire; rest.size;) {
        bool is_found = strcmp(wire_text(&rest), name) == 0;

        *hash = wire_number(&rest, UINT32_MAX);
        if (is_found) {
            *wire = rest;
            return true;
        }
    }
    return false;
}

const char *fingerprint_difference(Wire fingerprint, Wire other, const char *prefix)
{
    while (fingerprint.size) {
        const char *name = wire_text(&fingerprint);
        uint64_t own = wire_number(&fingerprint, UINT32_MAX);
        uint64_t theirs;

        if (strncmp(name, prefix, strlen(prefix)) == 0 && find_hash(&other, name, &theirs) &&
            theirs != own)
            return name;
    }
    return NULL;
}
