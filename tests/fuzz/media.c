/* Tapes, disks and the smaller media: as files, or as records that are then made into sound ones.
 */
#include <zlib.h>

#include "core/bytes.h"
#include "fuzz.h"
#include "media/disk/disk.h"
#include "media/disk/track.h"
#include "media/tape.h"
#include "media/tape_format.h"

enum {
    MOST_UNITS_READ = 400, /* of a disk; to read millions of empty tracks is slow, and no fault */
};

static void inspect(char *name, unsigned variant, char *shadows)
{
    static char *const forms[] = {"--text", "--binary", "--rdw", "--lrecl=80"};

    (void)COMMAND(media_main, "list", name, shadows);
    (void)COMMAND(media_main, "check", name, shadows);
    (void)COMMAND(media_main, "extract", name, "-o", "out/", forms[variant % COUNT_OF(forms)],
                  shadows);
}

/* ---- Tapes ---- */

/* A part is a block, and an empty one is a tape mark. */
static void put_blocks(const char *name, Input input, Compression method)
{
    uint8_t packed[UINT16_MAX];
    uint16_t previous = 0;
    Buffer file = {0};

    while (input.size) {
        Input part = take_part(&input);
        Input block = take_bytes(&part, sizeof packed);
        size_t room = sizeof packed;
        uint8_t *header = buffer_extend(&file, AWS_HEADER_SIZE);

        header[4] = block.size ? AWS_FIRST_CHUNK | AWS_LAST_CHUNK : AWS_TAPE_MARK;
        if (block.size && method &&
            compression_pack(method, 1, block.bytes, block.size, packed, &room)) {
            block = (Input){packed, room};
            header[4] |= (uint8_t)method;
        }
        store_le16(header + 2, previous);
        store_le16(header, previous = (uint16_t)block.size);
        buffer_append(&file, block.bytes, block.size);
    }
    put_buffer(name, &file);
}

/* Only a drive reads backward. */
static void read_both_ways(const char *name)
{
    Buffer block = {0};
    Error error;
    Tape tape;

    if (!tape_open(&tape, name, TAPE_DEFAULT_OPTIONS, &error))
        return;
    for (TapeDirection way = TAPE_FORWARD; way <= TAPE_BACKWARD; way++)
        for (TapeItem item = TAPE_MARK; item != TAPE_END && item != TAPE_FAILED;)
            item = tape_read(&tape, way, &block, &error);
    tape_close(&tape, &error);
    buffer_free(&block);
}

void fuzz_tape(unsigned variant, Input input)
{
    unsigned form = choose(&variant, 3);

    if (form)
        put_blocks("tape", input, form == 1 ? COMPRESSION_NONE : COMPRESSION_ZLIB);
    else
        put_file("tape", input);
    read_both_ways("tape");
    inspect("tape", variant, NULL);
    (void)COMMAND(media_main, "convert", "tape", choose(&variant, 2) ? "copy.tap" : "copy.aws");
}

/* ---- Disks ---- */

/* A part is a record's number, the length of its key, its key and its data; or ends the track. */
static size_t make_track(void *context, uint32_t unit, uint8_t *image, Error *error)
{
    DiskGeometry geometry = disk_geometry(disk_model_named("2311"), 1);
    size_t length = geometry_make_empty_unit(&geometry, unit, image);

    (void)error;
    for (Input record; (record = take_part(context)).size;) {
        uint8_t number = (uint8_t)take_number(&record, 1);
        size_t key_length = take_number(&record, 1);

        key_length = MIN(key_length, record.size);
        if (length + COUNT_SIZE + record.size <= geometry.unit_size)
            length = track_append(image, length, number, (uint8_t)key_length,
                                  (uint16_t)(record.size - key_length), record.bytes);
    }
    return length;
}

static void put_tracks(const char *name, Input input, bool is_compressed)
{
    DiskGeometry geometry = disk_geometry(disk_model_named("2311"), 1);
    DiskFormat format = {.is_compressed = is_compressed, .compression = COMPRESSION_ZLIB};
    Error error;

    if (!disk_create(name, &geometry, format, make_track, &input, NULL, &error))
        fuzz_fail("%s", error.message);
}

/* Copies units onto themselves, and does what the shadow commands do. */
static void change_disk(Disk *disk)
{
    Buffer copy = {0};
    Error error;

    for (uint32_t unit = 0; unit < MIN(disk_geometry_of(disk)->units, 3); unit++) {
        size_t length;
        const uint8_t *bytes = disk_read(disk, unit, &length, &error);

        buffer_truncate(&copy, 0);
        if (bytes && disk_is_writable(disk)) {
            buffer_append(&copy, bytes, length);
            disk_write(disk, unit, 0, copy.bytes, length, &error);
        }
    }
    disk_describe_files(disk, &copy, &error);
    if (disk_is_compressed(disk) && disk_is_writable(disk))
        disk_compact(disk, NULL, &error);
    if (disk_shadow_count(disk))
        disk_remove_shadow(disk, SHADOW_MERGE, NULL, &error);
    buffer_free(&copy);
}

static bool is_large(const char *name)
{
    Error error;
    Disk *disk =
        disk_open(name, (DiskOptions){.is_inspecting = true, .may_be_plain_fba = true}, &error);
    bool large = disk && disk_geometry_of(disk)->units > MOST_UNITS_READ;

    disk_close(disk, &error);
    return large;
}

/* The log's entry is a length, an offset, and the old and the new bytes. */
static void put_undo_log(const char *name, Input entry)
{
    Buffer log = {0};

    buffer_printf(&log, "FERUNDO1");
    store_le32(buffer_extend(&log, 4), (uint32_t)crc32_z(0, entry.bytes, entry.size));
    buffer_append(&log, entry.bytes, entry.size);
    put_buffer(name, &log);
}

/* The parts are an image, its shadow file, its log of undoing, and its second file. */
static void put_disk_files(Input input)
{
    put_file("disk_1.img", take_part(&input));

    Input shadow = take_part(&input);
    Input undo = take_part(&input);

    if (shadow.size)
        put_file("shadow_1.img", shadow);
    if (undo.size)
        put_undo_log("disk_1.img.undo", undo);
    if (input.size)
        put_file("disk_2.img", input);
}

void fuzz_disk(unsigned variant, Input input)
{
    unsigned form = choose(&variant, 4);
    DiskOptions options = {.shadows = "shadow_*.img", .may_be_plain_fba = true};
    Error error;

    if (form < 2)
        put_disk_files(input);
    else
        put_tracks("disk_1.img", input, form == 3);
    if (!is_large("disk_1.img"))
        inspect("disk_1.img", variant, form == 1 ? "--sf=shadow_*.img" : NULL);

    Disk *disk = form < 2 ? disk_open("disk_1.img", options, &error) : NULL;

    if (disk)
        change_disk(disk);
    disk_close(disk, &error);
}

/* ---- Decks, paper tapes, timetables and drums ---- */

void fuzz_deck(unsigned variant, Input input)
{
    put_file("deck", input);
    switch (choose(&variant, 6)) {
    case 0:
        inspect("deck", variant, NULL);
        (void)COMMAND(media_main, "extract", "deck");
        (void)COMMAND(media_main, "convert", "deck", "copy");
        break;
    case 1:
        (void)COMMAND(dis_main, "deck");
        (void)COMMAND(ipl_main, "deck", "--storage=16K", "--engine=interpret", BRIEFLY);
        break;
    case 2:
        (void)COMMAND(dis_main, "deck", "--machine=nssc2");
        (void)COMMAND(ipl_main, "deck", "--machine=nssc2", "--storage=16K", "--engine=interpret",
                      BRIEFLY);
        break;
    case 3:
        put_stock("control.ipl");
        (void)COMMAND(ipl_main, "control.ipl", "--machine=nssc2", "--storage=16K",
                      "--engine=interpret", "--clock=virtual", "-e", "attach 8 timed deck",
                      BRIEFLY);
        break;
    case 4:
        (void)COMMAND(dis_main, "deck", "--machine=u1100");
        (void)COMMAND(ipl_main, "deck", "--machine=u1100", "--storage=8K", "--engine=interpret",
                      BRIEFLY);
        break;
    default:
        (void)COMMAND(console_main, "--storage=8K", "--engine=interpret", "-e",
                      choose(&variant, 2) ? "attach c 3505 deck ascii trunc"
                                          : "attach c 3505 deck autopad",
                      "-e", "devlist", BRIEFLY);
    }
}
