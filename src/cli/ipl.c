/* `ferrite ipl`: a machine with the customary addresses, made around the images. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "asm/univac/boot_tape.h"
#include "cli/launch.h"
#include "media/disk/disk.h"
#include "media/file.h"
#include "media/image.h"
#include "nssc/support.h"

enum {
    READER = 0x00C,
    PUNCH = 0x00D,
    FIRST_DISK = 0x150,
    DISK_TYPEWRITER = 0x00F, /* where programs for fixed-block disks look for one */
    FIRST_TAPE = 0x180,
    TAPE_DRIVES = 8, /* those without an image get a work tape */
};

/* The 1100/80 has a byte multiplexer, a block multiplexer for the tapes, and a word channel. */
enum {
    UNIVAC_TYPEWRITER = 0x080,
    UNIVAC_READER = 0x090,
    UNIVAC_PRINTER = 0x0A0,
    UNIVAC_PUNCH = 0x0B0,
    UNIVAC_LINE = 0x200,
    UNIVAC_FIRST_DRUM = 0x2C0,
    UNIVAC_DRUM_STEP = 0x20,
    UNIVAC_DRUMS = 2,
};

#define READER_OPTIONS "multifile eof" /* the decks are stacked as one */

/* The small models had their 1442 reader and 1443 printer at 00A and 00B. */
static const uint16_t readers[] = {READER, 0x00A};
static const uint16_t printers[] = {0x00E, 0x00B};
static const uint16_t typewriters[] = {0x009, 0x01F};

typedef struct Layout {
    Launch *launch;
    Strings decks;
    Strings tapes;
    Strings disks;
    Strings drums;
    DeviceAddresses shown_printers;
    bool loads_from_tape;
    bool loads_from_disk;
    const char *punch;
    Words work_tapes;
} Layout;

static bool sort_image(Layout *layout, const char *path, bool is_first, Error *error)
{
    ImageKind kind;

    if (!disk_or_image_recognise(path, &kind, error))
        return false;
    if (kind == IMAGE_DRUM)
        return error_set(error, "%s: this is a drum, for --machine u1100", path);
    if (kind == IMAGE_EXEC8_FILE)
        return error_set(error, "%s: this is an EXEC 8 file, for 'ferrite run'", path);
    if (is_first && image_is_tape(kind) && boot_tape_recognise(path))
        return error_set(error, "%s: this is a boot tape for --machine u1100", path);
    if (is_first && kind == IMAGE_PAPER_TAPE)
        return error_set(error, "%s: this is a paper tape, for --machine nssc2", path);
    if (is_first && kind == IMAGE_EMPTY)
        return error_set(error, "%s: the file is empty, so there is nothing to load", path);
    if (is_first && kind == IMAGE_TEXT_DECK)
        return error_set(error,
                         "%s: this is text, which cannot be loaded ('ferrite asm --format "
                         "ipl' takes source, and 'ferrite boot' a configuration)",
                         path);
    layout->loads_from_tape |= is_first && image_is_tape(kind);
    layout->loads_from_disk |= is_first && kind == IMAGE_DISK;
    if (kind == IMAGE_DISK)
        ARRAY_PUSH(&layout->disks, path);
    else if (image_is_tape(kind) || kind == IMAGE_EMPTY)
        ARRAY_PUSH(&layout->tapes, path);
    else
        ARRAY_PUSH(&layout->decks, path);
    return true;
}

/* The first to ask for an address has it, so a load unit displaces whatever is customary there. */
static void add_device(Layout *layout, uint16_t address, const char *const *words)
{
    config_offer_device(&layout->launch->config, address, words);
}

/* A name that a device would take for one of its options gets "./" before it. */
static void add_path(Words *words, const char *path)
{
    Buffer name = {0};
    bool is_plain = *path == '/' || (strpbrk(path, "./") && !strpbrk(path, "=*@"));

    buffer_printf(&name, "%s%s", is_plain ? "" : "./", path);
    words_add(words, buffer_text(&name));
    buffer_free(&name);
}

static void add_medium(Layout *layout, uint16_t address, const char *type, Strings paths,
                       const char *options)
{
    Words words = {0};

    words_add(&words, type);
    if (paths.count == 0)
        words_add(&words, "*");
    for (size_t i = 0; i < paths.count; i++)
        add_path(&words, paths.items[i]);
    words_split(&words, options, SIZE_MAX, &(Error){0});
    ARRAY_PUSH(&words, NULL);
    add_device(layout, address, (const char *const *)words.items);
    words_free(&words);
}

static Strings only(const char **path)
{
    return (Strings){.items = path, .count = 1};
}

/* A work tape has been initialised, since systems read one for a label before they write on it. */
static bool make_work_tape(Layout *layout, const char **path, Error *error)
{
    static const uint8_t two_tape_marks[] = {0, 0, 0, 0, 0x40, 0, 0, 0, 0, 0, 0x40, 0}; /* AWS */
    const char *folder = getenv("TMPDIR");
    Buffer name = {0};

    buffer_printf(&name, "%s/ferrite-tape-XXXXXX", folder && *folder ? folder : "/tmp");

    int descriptor = mkstemp((char *)name.bytes);

    ARRAY_PUSH(&layout->work_tapes, (char *)name.bytes);
    *path = buffer_text(&name);
    if (descriptor < 0)
        return file_error(*path, error);

    bool written = file_write_all(descriptor, two_tape_marks, sizeof two_tape_marks) ||
                   file_error(*path, error);

    close(descriptor);
    return written;
}

/* A tape that holds anything is protected: trying an unknown system must not cost an image. */
static bool add_tapes(Layout *layout, uint16_t first, Error *error)
{
    for (size_t i = 0; layout->tapes.count && i < MAX(layout->tapes.count, TAPE_DRIVES); i++) {
        const char *path = i < layout->tapes.count ? layout->tapes.items[i] : NULL;
        ImageKind kind = IMAGE_EMPTY;

        if (!(path ? image_recognise(path, &kind, error) : make_work_tape(layout, &path, error)))
            return false;
        add_medium(layout, (uint16_t)(first + i), "3420", only(&path),
                   kind == IMAGE_EMPTY ? "" : "ro");
    }
    return true;
}

static bool add_disks(Layout *layout, uint16_t first, Error *error)
{
    for (size_t i = 0; i < layout->disks.count; i++) {
        const char **path = &layout->disks.items[i];
        Disk *disk =
            disk_open(*path, (DiskOptions){.is_inspecting = true, .may_be_plain_fba = true}, error);
        char type[sizeof "3330"];

        if (!disk)
            return false;
        snprintf(type, sizeof type, "%04X", disk_geometry_of(disk)->model->type);
        disk_close(disk, error);
        add_medium(layout, (uint16_t)(first + i), type, only(path), "");
    }
    return true;
}

static void add_shown_printer(Layout *layout, uint16_t address)
{
    add_device(layout, address, (const char *[]){"1403", "/dev/null", NULL});
    ARRAY_PUSH(&layout->shown_printers, address);
}

static bool loads_from_cards(const Layout *layout)
{
    return !layout->loads_from_tape && !layout->loads_from_disk;
}

static void add_unit_record_devices(Layout *layout)
{
    if (layout->loads_from_disk)
        add_device(layout, DISK_TYPEWRITER, (const char *[]){"3215", "noprompt", NULL});
    for (size_t i = 0; !loads_from_cards(layout) && i < COUNT_OF(readers); i++)
        add_medium(layout, readers[i], "3505", layout->decks, READER_OPTIONS);
    add_medium(layout, PUNCH, "3525", only(&layout->punch), "ebcdic");
    for (size_t i = 0; i < COUNT_OF(printers); i++)
        add_shown_printer(layout, printers[i]);
    for (size_t i = 0; i < COUNT_OF(typewriters); i++)
        add_device(layout, typewriters[i], (const char *[]){"3215", "noprompt", NULL});
}

/* A load reads one block, and a card is too short to reach the entry point. */
static bool sort_univac_image(Layout *layout, const char *path, bool is_first, Error *error)
{
    ImageKind kind;

    if (!image_recognise(path, &kind, error))
        return false;
    if (kind == IMAGE_EXEC8_FILE)
        return error_set(error, "%s: this is an EXEC 8 file, for 'ferrite run'", path);
    if (is_first)
        layout->loads_from_tape = image_is_tape(kind);
    if (kind == IMAGE_DRUM && layout->drums.count == UNIVAC_DRUMS)
        return error_set(error, "%s: more than %d drums need a configuration", path, UNIVAC_DRUMS);
    if (kind == IMAGE_DRUM)
        ARRAY_PUSH(&layout->drums, path);
    else if (is_first && !layout->loads_from_tape)
        return error_set(error,
                         "%s: this is %s, and the u1100 loads from a tape or a drum ('ferrite "
                         "asm --machine u1100 --format ipl' makes a tape)",
                         path, image_kind_name(kind));
    else if (image_is_tape(kind) || kind == IMAGE_EMPTY)
        ARRAY_PUSH(&layout->tapes, path);
    else if (kind == IMAGE_TEXT_DECK || kind == IMAGE_BINARY_DECK)
        ARRAY_PUSH(&layout->decks, path);
    else
        return error_set(error, "%s: this is %s, which the u1100 has no drive for", path,
                         image_kind_name(kind));
    return true;
}

static bool lay_out_univac(Layout *layout, Error *error)
{
    Launch *launch = layout->launch;
    LoadUnit *unit = &launch->load_unit;

    for (size_t i = 0; i < launch->operands.count; i++)
        if (!sort_univac_image(layout, launch->operands.items[i], i == 0, error))
            return false;
    if (!unit->is_given)
        *unit = (LoadUnit){true, layout->loads_from_tape ? FIRST_TAPE : UNIVAC_FIRST_DRUM};

    uint32_t first_drum = layout->loads_from_tape ? UNIVAC_FIRST_DRUM : unit->address;

    launch->config.univac.options.io.modules[0][0] = (ModuleOptions){.kind = MODULE_BYTE};
    for (size_t i = 0; i < layout->drums.count; i++)
        add_medium(layout, (uint16_t)(first_drum ^ i * UNIVAC_DRUM_STEP), "DRUM",
                   only(&layout->drums.items[i]), "");
    if (!add_tapes(layout, layout->loads_from_tape ? unit->address : FIRST_TAPE, error))
        return false;
    add_device(layout, UNIVAC_TYPEWRITER, (const char *[]){"3215", "noprompt", NULL});
    add_medium(layout, UNIVAC_READER, "3505", layout->decks, READER_OPTIONS);
    add_shown_printer(layout, UNIVAC_PRINTER);
    add_medium(layout, UNIVAC_PUNCH, "3525", only(&layout->punch), "ascii");
    add_device(layout, UNIVAC_LINE, (const char *[]){"LINE", "noprompt", NULL});
    return true;
}

/* A paper tape, a drum or the 1100 assembler's tape brings the one machine that loads it. */
static void choose_machine(MachineType *machine, const char *path)
{
    ImageKind kind;

    if (!machine->family && image_recognise(path, &kind, &(Error){0})) {
        if (kind == IMAGE_PAPER_TAPE)
            machine_type_named("nssc2", machine, &(Error){0});
        else if (kind == IMAGE_DRUM || (image_is_tape(kind) && boot_tape_recognise(path)))
            machine_type_named("u1100", machine, &(Error){0});
    }
    *machine = machine_type_or_default(*machine);
}

static bool lay_out(Layout *layout, Error *error)
{
    Launch *launch = layout->launch;
    MachineType *machine = &launch->config.machine;
    LoadUnit *unit = &launch->load_unit;

    choose_machine(machine, launch->operands.items[0]);
    if (machine->family == FAMILY_UNIVAC)
        return lay_out_univac(layout, error);
    if (machine->model->features & FEATURE_NSSC) {
        if (!unit->is_given)
            *unit = (LoadUnit){true, SUPPORT_READER};
        add_medium(layout, SUPPORT_READER, "PTR", launch->operands, "");
        return true;
    }
    for (size_t i = 0; i < launch->operands.count; i++)
        if (!sort_image(layout, launch->operands.items[i], i == 0, error))
            return false;
    /* Early operating systems find the end of storage by running into it, so it must have one. */
    if (!loads_from_cards(layout) && !launch->config.storage_size)
        launch->config.storage_size = DEFAULT_MAINSIZE;
    if (!unit->is_given)
        *unit = (LoadUnit){true, layout->loads_from_tape   ? FIRST_TAPE
                                 : layout->loads_from_disk ? FIRST_DISK
                                                           : READER};
    if (loads_from_cards(layout))
        add_medium(layout, unit->address, "3505", layout->decks, READER_OPTIONS);
    if ((layout->loads_from_disk && !add_disks(layout, unit->address, error)) ||
        !add_tapes(layout, layout->loads_from_tape ? unit->address : FIRST_TAPE, error) ||
        (!layout->loads_from_disk && !add_disks(layout, FIRST_DISK, error)))
        return false;
    add_unit_record_devices(layout);
    return true;
}

static ExitStatus load(Layout *layout)
{
    Error error;
    Session *session = NULL;

    if (lay_out(layout, &error))
        session = launch_open(layout->launch);
    else
        fail(STATUS_UNUSABLE, "%s", error.message);
    /* The drives have them open, so they now last exactly as long as the process. */
    for (size_t i = 0; i < layout->work_tapes.count; i++) {
        if (session)
            media_keep_nameless(&session->machine->outside.media, layout->work_tapes.items[i]);
        unlink(layout->work_tapes.items[i]);
    }
    for (size_t i = 0; session && i < layout->shown_printers.count; i++)
        ARRAY_PUSH(&session->shown_printers, layout->shown_printers.items[i]);
    return launch_run(layout->launch, session);
}

ExitStatus ipl_main(const Subcommand *subcommand, char *const *arguments)
{
    Launch launch = {0};
    Layout layout = {.launch = &launch, .punch = "/dev/null"};
    const Option own[] = {
        {"ipl", 0, "DEV", "put the first image here, not at 00C, 150 or 180", option_load_unit,
         &launch.load_unit},
        {"punch", 0, "FILE", "keep the cards that are punched", option_string, &layout.punch},
    };
    Syntax syntax = {own, COUNT_OF(own), 1, SIZE_MAX};
    ExitStatus status;

    if (launch_parse(&launch, subcommand, syntax, arguments, &status))
        status = load(&layout);
    free(layout.decks.items);
    free(layout.tapes.items);
    free(layout.disks.items);
    free(layout.drums.items);
    free(layout.shown_printers.items);
    words_free(&layout.work_tapes);
    launch_free(&launch);
    return status;
}
