/* `ferrite media` for the data sets and members on a disk. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli/media_disk.h"
#include "cli/media_output.h"

enum {
    MEMBERS_IN_A_ROW = 8,
    MEMBERS_IN_SUMMARY = 2 * MEMBERS_IN_A_ROW,
};

typedef struct Job {
    const MediaRequest *request;
    Disk *disk;
    Volume volume;
    ExitStatus status;
} Job;

static void complain(Job *job, const char *name, const char *cause)
{
    job->status = fail(STATUS_UNUSABLE, "%s: %s: %s", job->request->path, name, cause);
}

static ExitStatus act(const MediaRequest *request, Disk *disk, void (*action)(Job *job))
{
    Job job = {request, disk, .status = STATUS_DONE};
    Error error;

    if (volume_read(disk, &job.volume, &error))
        action(&job);
    else
        job.status = media_failure(&error);
    volume_free(&job.volume);
    return job.status;
}

static bool is_partitioned(const DataSet *data_set)
{
    return (data_set->organisation & DSORG_PARTITIONED) != 0;
}

/* The caller frees the items. */
static Members members_of(Job *job, const DataSet *data_set)
{
    Members members = {0};
    Error error;

    if (data_set->damage)
        complain(job, data_set->name, data_set->damage);
    else if (is_partitioned(data_set) && !data_set_members(job->disk, data_set, &members, &error))
        complain(job, data_set->name, error.message);
    return members;
}

/* `name` may go on with a member in parentheses. */
static const DataSet *find_data_set(Job *job, const char *name)
{
    size_t length = strcspn(name, "(");

    for (size_t i = 0; i < job->volume.data_sets.count; i++) {
        const DataSet *data_set = &job->volume.data_sets.items[i];

        if (strncasecmp(data_set->name, name, length) == 0 && !data_set->name[length])
            return data_set;
    }
    complain(job, name,
             job->volume.has_vtoc ? "there is no such data set (see 'ferrite media list')"
                                  : "the disk has no VTOC");
    return NULL;
}

/* ---- Listing ---- */

static const char *organisation_name(uint16_t organisation)
{
    return organisation & DSORG_PARTITIONED  ? "PO"
           : organisation & DSORG_SEQUENTIAL ? "PS"
           : organisation & DSORG_DIRECT     ? "DA"
           : organisation & DSORG_INDEXED    ? "IS"
           : organisation & DSORG_VSAM       ? "VS"
                                             : "?";
}

static void print_heading(void)
{
    printf("%-44s org recfm lrecl blksize tracks   used extents created\n", "data set");
}

static void print_data_set(const DataSet *data_set)
{
    printf("%-44s %-3s %-5s %5u %7u %6u %6u %7zu %u.%03u\n", data_set->name,
           organisation_name(data_set->organisation),
           record_format_name(data_set->layout.format).text, data_set->layout.record_length,
           data_set->layout.block_size, data_set->tracks, data_set->used_tracks,
           data_set->extents.count, data_set->year, data_set->day);
}

static void summarise(Job *job, const DataSet *data_set)
{
    Members members = members_of(job, data_set);
    size_t shown = MIN(members.count, MEMBERS_IN_SUMMARY);

    print_data_set(data_set);
    for (size_t i = 0; i < shown; i++) {
        bool ends_row = i + 1 == shown || (i + 1) % MEMBERS_IN_A_ROW == 0;

        printf("%s%-*s", i % MEMBERS_IN_A_ROW ? " " : "    ", ends_row ? 0 : MEMBER_NAME_SIZE,
               members.items[i].name);
        if (i + 1 == shown && members.count > shown)
            printf(" and %zu more", members.count - shown);
        if (ends_row)
            putchar('\n');
    }
    free(members.items);
}

static void list_members(Job *job, const DataSet *data_set)
{
    Members members = members_of(job, data_set);

    print_heading();
    print_data_set(data_set);
    if (members.count)
        puts("member   TTR");
    for (size_t i = 0; i < members.count; i++)
        printf("%-8s %06X%s\n", members.items[i].name, members.items[i].ttr,
               members.items[i].is_alias ? " alias" : "");
    free(members.items);
}

static void list(Job *job)
{
    const Volume *volume = &job->volume;
    const Strings *names = &job->request->operands;

    for (size_t i = 0; i < names->count; i++) {
        const DataSet *data_set = find_data_set(job, names->items[i]);

        if (data_set)
            list_members(job, data_set);
    }
    if (names->count)
        return;
    media_describe_disk(job->disk);
    printf(", %s%s", volume->has_label ? "volume " : "no label", volume->serial);
    if (volume->has_vtoc)
        printf(", %zu data set%s", volume->data_sets.count,
               volume->data_sets.count == 1 ? "" : "s");
    puts(volume->has_vtoc || geometry_is_fba(disk_geometry_of(job->disk)) ? "" : ", no VTOC");
    if (volume->data_sets.count)
        print_heading();
    for (size_t i = 0; i < volume->data_sets.count; i++)
        summarise(job, &volume->data_sets.items[i]);
}

ExitStatus media_list_volume(const MediaRequest *request, Disk *disk)
{
    return act(request, disk, list);
}

static void check(Job *job)
{
    for (size_t i = 0; i < job->volume.data_sets.count; i++)
        free(members_of(job, &job->volume.data_sets.items[i]).items);
}

ExitStatus media_check_volume(const MediaRequest *request, Disk *disk)
{
    return act(request, disk, check);
}

/* ---- Extracting ---- */

typedef struct Start {
    Disk *disk;
    const DataSet *data_set;
    uint32_t ttr;
} Start;

static bool give_blocks(const void *context, BlockSink *sink, Error *error)
{
    const Start *start = context;

    return data_set_read(start->disk, start->data_set, start->ttr, sink, error);
}

/* The member, or with NULL, the whole data set. */
static void extract_one(Job *job, const DataSet *data_set, const Member *member, const char *folder)
{
    Start start = {job->disk, data_set, member ? member->ttr : START_OF_DATA_SET};
    Extraction extraction = {folder, member ? member->name : data_set->name, data_set->layout,
                             give_blocks, &start};

    if (media_extract_records(job->request, extraction) != STATUS_DONE)
        job->status = STATUS_UNUSABLE;
}

static bool make_folder(Job *job, const char *folder)
{
    Error error;

    if (!folder || media_make_folder(folder, &error))
        return true;
    job->status = media_failure(&error);
    return false;
}

static void extract_member(Job *job, const DataSet *data_set, const char *name, const char *folder)
{
    const char *wanted = strchr(name, '(') + 1;
    size_t length = strcspn(wanted, ")");
    Members members = members_of(job, data_set);
    size_t i = 0;

    while (i < members.count && (strncasecmp(members.items[i].name, wanted, length) != 0 ||
                                 members.items[i].name[length]))
        i++;
    if (i == members.count)
        complain(job, name, "there is no such member (see 'ferrite media list')");
    else if (make_folder(job, folder))
        extract_one(job, data_set, &members.items[i], folder);
    free(members.items);
}

/* Among other data sets, its members get a folder of their own. */
static void extract_library(Job *job, const DataSet *data_set, bool is_alone)
{
    const char *folder = job->request->output;
    Members members = members_of(job, data_set);
    Buffer path = {0};
    Error error;

    if (!media_wants_folder(job->request, SIZE_MAX)) {
        complain(job, data_set->name, "name a member, as NAME(MEMBER), or a folder with -o");
    } else if (make_folder(job, folder)) {
        bool is_ready = is_alone || media_make_subfolder(folder, data_set->name, &path, &error);

        if (!is_ready)
            job->status = media_failure(&error);
        for (size_t i = 0; is_ready && i < members.count; i++)
            extract_one(job, data_set, &members.items[i], is_alone ? folder : buffer_text(&path));
    }
    buffer_free(&path);
    free(members.items);
}

static void extract_named(Job *job, const char *name)
{
    size_t count = job->request->operands.count;
    const char *folder = media_wants_folder(job->request, count) ? job->request->output : NULL;
    const DataSet *data_set = find_data_set(job, name);

    if (data_set && strchr(name, '('))
        extract_member(job, data_set, name, folder);
    else if (data_set && is_partitioned(data_set))
        extract_library(job, data_set, count == 1);
    else if (data_set && make_folder(job, folder))
        extract_one(job, data_set, NULL, folder);
}

static void extract(Job *job)
{
    const MediaRequest *request = job->request;

    for (size_t i = 0; i < request->operands.count; i++)
        extract_named(job, request->operands.items[i]);
    if (request->operands.count)
        return;
    if (!job->volume.has_vtoc || !media_wants_folder(request, 0)) {
        job->status =
            fail(STATUS_UNUSABLE, "%s: %s", request->path,
                 job->volume.has_vtoc ? "name a data set, or a folder for them all with -o"
                                      : "the disk has no VTOC");
        return;
    }
    for (size_t i = 0; i < job->volume.data_sets.count; i++) {
        const DataSet *data_set = &job->volume.data_sets.items[i];

        if (is_partitioned(data_set) || data_set->organisation & DSORG_SEQUENTIAL)
            extract_named(job, data_set->name);
    }
}

ExitStatus media_extract_from_volume(const MediaRequest *request, Disk *disk)
{
    return act(request, disk, extract);
}
