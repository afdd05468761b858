/* `ferrite media` for disk images. media_vtoc.c deals with what is on them. */
#include "cli/media_disk.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/meter.h"

enum {
    MOST_REPORTS = 20
};

static Disk *open_disk(const MediaRequest *request, Error *error)
{
    return disk_open(
        request->path,
        (DiskOptions){.shadows = request->shadows, .is_inspecting = true, .may_be_plain_fba = true},
        error);
}

static ExitStatus act(const MediaRequest *request, DiskAction *action)
{
    Error error;
    Disk *disk = open_disk(request, &error);
    ExitStatus status = disk ? action(request, disk) : media_failure(&error);

    disk_close(disk, &error);
    return status;
}

void media_describe_disk(const Disk *disk)
{
    const DiskGeometry *geometry = disk_geometry_of(disk);

    printf("%s: a %s disk (%s), %u %s", disk_path(disk), geometry->model->name,
           disk_format_name(disk), geometry->size,
           geometry_is_fba(geometry) ? "blocks" : "cylinders");
}

/* ---- Checking ---- */

static size_t count_damaged_units(const MediaRequest *request, Disk *disk)
{
    uint32_t units = disk_geometry_of(disk)->units;
    Meter meter;
    Progress *progress = meter_start(&meter, request->path);
    size_t damaged = 0;
    size_t length;
    Error error;

    for (uint32_t unit = 0; unit < units && progress_report(progress, unit, units, &error); unit++)
        if (!disk_read(disk, unit, &length, &error) && damaged++ < MOST_REPORTS)
            media_failure(&error);
    meter_stop(&meter);
    return damaged;
}

static ExitStatus check_disk(const MediaRequest *request, Disk *disk)
{
    Buffer files = {0};
    Error error;
    ExitStatus status =
        disk_describe_files(disk, &files, &error) ? STATUS_DONE : media_failure(&error);
    size_t damaged = count_damaged_units(request, disk);

    if (damaged)
        status = STATUS_UNUSABLE;
    else if (status == STATUS_DONE)
        status = media_check_volume(request, disk);
    media_describe_disk(disk);
    if (damaged)
        printf(", %zu unreadable %s\n", damaged,
               geometry_is_fba(disk_geometry_of(disk)) ? "block groups" : "tracks");
    else
        puts(status == STATUS_DONE ? ", sound" : ", damaged");
    fputs(disk_is_compressed(disk) ? buffer_text(&files) : "", stdout);
    buffer_free(&files);
    return status;
}

/* ---- Writing ---- */

static ExitStatus write_disk(const MediaRequest *request, const char *path, bool is_compressed,
                             const DiskGeometry *geometry, UnitSource source, void *context)
{
    DiskFormat format = {is_compressed, request->compression, request->is_big_endian,
                         request->may_replace};
    bool names_fba = request->format == FORMAT_FBA || request->format == FORMAT_CFBA;
    Meter meter;
    Error error;

    /* Hercules' users call every compressed image cckd. */
    if (request->format > FORMAT_CFBA || (request->format && request->format != FORMAT_CCKD &&
                                          names_fba != geometry_is_fba(geometry)))
        return fail(STATUS_UNUSABLE, "%s: the format of a %04X is %s", path, geometry->model->type,
                    geometry_is_fba(geometry) ? "fba or cfba" : "ckd or cckd");

    bool ok =
        disk_create(path, geometry, format, source, context, meter_start(&meter, path), &error);

    meter_stop(&meter);
    return ok ? STATUS_DONE : media_failure(&error);
}

static bool is_compressed(const MediaRequest *request, bool otherwise)
{
    if (request->format)
        return request->format == FORMAT_CCKD || request->format == FORMAT_CFBA;
    return request->names_compression || request->is_big_endian || otherwise;
}

static ExitStatus convert_disk(const MediaRequest *request, Disk *disk)
{
    return write_disk(request, request->output, is_compressed(request, !disk_is_compressed(disk)),
                      disk_geometry_of(disk), disk_copy_unit, disk);
}

typedef struct Blank {
    DiskGeometry geometry;
    const char *serial;
} Blank;

static size_t blank_unit(void *context, uint32_t unit, uint8_t *image, Error *error)
{
    const Blank *blank = context;
    size_t length = geometry_make_empty_unit(&blank->geometry, unit, image);

    (void)error;
    return unit == 0 && blank->serial
               ? volume_write_label(&blank->geometry, blank->serial, image, length)
               : length;
}

ExitStatus media_new_disk(const MediaRequest *request)
{
    const DiskModel *model = disk_model_named(request->type);
    char names[512];

    if (!model) {
        disk_model_names(names, sizeof names);
        return fail_usage(request->verb, "unknown type '%s'; there are tape, deck and%s",
                          request->type, names);
    }

    uint32_t size = request->size;
    const DiskModel *largest = disk_model_of((uint8_t)model->type, UINT32_MAX);
    uint32_t most = model->track ? largest->size + largest->alternate_cylinders : MOST_BLOCKS;

    if (size > most)
        return fail_usage(request->verb, "a %04X has at most %u %s", model->type, most,
                          model->track ? "cylinders" : "blocks");
    if (!size)
        size = model->size + (request->has_alternates ? model->alternate_cylinders : 0U);
    if (model->track) /* a reader of the image will go by its size too */
        model = disk_model_of((uint8_t)model->type, size);

    Blank blank = {disk_geometry(model, size), request->serial};

    return write_disk(request, request->path, is_compressed(request, false), &blank.geometry,
                      blank_unit, &blank);
}

static bool holds(ImageKind kind)
{
    return kind == IMAGE_DISK;
}

static ExitStatus list(const MediaRequest *request)
{
    return act(request, media_list_volume);
}

static ExitStatus check(const MediaRequest *request)
{
    return act(request, check_disk);
}

static ExitStatus convert(const MediaRequest *request)
{
    return act(request, convert_disk);
}

static ExitStatus extract(const MediaRequest *request)
{
    return act(request, media_extract_from_volume);
}

const MediaFamily disk_media = {holds, list, check, convert, extract};
