/* `ferrite ipl`: a machine with the customary addresses, made around the images. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/launch.h"
#include "media/file.h"
#include "media/image.h"
#include "nssc/support.h"

enum {
    READER = 0x00C,
    PUNCH = 0x00D,
    FIRST_TAPE = 0x180,
    TAPE_DRIVES = 8, /* those without an image get a work tape */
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
    bool loads_from_tape;
    bool loads_from_paper;
    const char *punch;
    Words work_tapes;
} Layout;

static bool sort_image(Layout *layout, const char *path, bool is_first, Error *error)
{
    ImageKind kind;

    if (!image_recognise(path, &kind, error))
        return false;
    if (kind == IMAGE_DISK)
        return error_set(error, "%s: this is a disk, and Ferrite has no disk drives", path);
    if (is_first && kind == IMAGE_PAPER_TAPE)
        return error_set(error, "%s: this is a paper tape, for --machine nssc2", path);
    if (is_first && kind == IMAGE_EMPTY)
        return error_set(error, "%s: the file is empty, so there is nothing to load", path);
    if (is_first && kind == IMAGE_TEXT_DECK)
        return error_set(error,
                         "%s: this is text, which cannot be loaded ('ferrite asm --format "
                         "ipl' takes source, and 'ferrite boot' a configuration)",
                         path);
    if (is_first)
        layout->loads_from_tape = image_is_tape(kind);
    if (image_is_tape(kind) || kind == IMAGE_EMPTY)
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

static void add_unit_record_devices(Layout *layout)
{
    for (size_t i = 0; layout->loads_from_tape && i < COUNT_OF(readers); i++)
        add_medium(layout, readers[i], "3505", layout->decks, READER_OPTIONS);
    add_medium(layout, PUNCH, "3525", only(&layout->punch), "ebcdic");
    for (size_t i = 0; i < COUNT_OF(printers); i++)
        add_device(layout, printers[i], (const char *[]){"1403", "/dev/null", NULL});
    for (size_t i = 0; i < COUNT_OF(typewriters); i++)
        add_device(layout, typewriters[i], (const char *[]){"3215", "noprompt", NULL});
}

/* A paper tape brings the one machine that reads it. */
static bool is_for_nssc(Launch *launch)
{
    MachineType *machine = &launch->config.machine;
    ImageKind kind;

    if (!machine->family && image_recognise(launch->operands.items[0], &kind, &(Error){0}) &&
        kind == IMAGE_PAPER_TAPE)
        *machine = (MachineType){FAMILY_IBM, ibm_model_named("nssc2")};
    return machine->model && (machine->model->features & FEATURE_NSSC);
}

static bool lay_out(Layout *layout, Error *error)
{
    Launch *launch = layout->launch;
    LoadUnit *unit = &launch->load_unit;

    layout->loads_from_paper = is_for_nssc(launch);
    if (layout->loads_from_paper) {
        if (!unit->is_given)
            *unit = (LoadUnit){true, SUPPORT_READER};
        add_medium(layout, SUPPORT_READER, "PTR", launch->operands, "");
        return true;
    }
    for (size_t i = 0; i < launch->operands.count; i++)
        if (!sort_image(layout, launch->operands.items[i], i == 0, error))
            return false;
    /* Early operating systems find the end of storage by running into it, so it must have one. */
    if (layout->loads_from_tape && !launch->config.storage_size)
        launch->config.storage_size = DEFAULT_MAINSIZE;
    if (!unit->is_given)
        *unit = (LoadUnit){true, layout->loads_from_tape ? FIRST_TAPE : READER};
    if (!layout->loads_from_tape)
        add_medium(layout, unit->address, "3505", layout->decks, READER_OPTIONS);
    if (!add_tapes(layout, layout->loads_from_tape ? unit->address : FIRST_TAPE, error))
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
    for (size_t i = 0; i < layout->work_tapes.count; i++)
        unlink(layout->work_tapes.items[i]);
    for (size_t i = 0; session && !layout->loads_from_paper && i < COUNT_OF(printers); i++)
        ARRAY_PUSH(&session->shown_printers, printers[i]);
    return launch_run(layout->launch, session);
}

ExitStatus ipl_main(const Subcommand *subcommand, char *const *arguments)
{
    Launch launch = {0};
    Layout layout = {.launch = &launch, .punch = "/dev/null"};
    const Option own[] = {
        {"ipl", 0, "DEV", "put the first image here, not at 00C or 180", option_load_unit,
         &launch.load_unit},
        {"punch", 0, "FILE", "keep the cards that are punched at 00D", option_string,
         &layout.punch},
    };
    Syntax syntax = {own, COUNT_OF(own), 1, SIZE_MAX};
    ExitStatus status;

    if (launch_parse(&launch, subcommand, syntax, arguments, &status))
        status = load(&layout);
    free(layout.decks.items);
    free(layout.tapes.items);
    words_free(&layout.work_tapes);
    launch_free(&launch);
    return status;
}
