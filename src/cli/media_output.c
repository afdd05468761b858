#include "cli/media_output.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "media/file.h"
#include "media/new_file.h"

enum {
    OUTPUT_PIECE = 64 << 10
};

typedef struct Output {
    BlockSink sink;
    Deblocker deblocker;
    const char *path;
    int descriptor;
    Buffer pending;
} Output;

/* No name in an image can lead out of the folder. */
static void append_path(const char *folder, const char *name, Buffer *path)
{
    buffer_printf(path, "%s/%s", folder, *name && *name != '.' ? "" : "_");
    for (; *name; name++)
        buffer_append_byte(path, (uint8_t)(*name == '/' ? '_' : *name));
}

bool media_make_subfolder(const char *folder, const char *name, Buffer *path, Error *error)
{
    append_path(folder, name, path);
    return media_make_folder(buffer_text(path), error);
}

static bool flush(Output *output, Error *error)
{
    bool ok = file_write_all(output->descriptor, output->pending.bytes, output->pending.length) ||
              file_error(output->path, error);

    buffer_truncate(&output->pending, 0);
    return ok;
}

static bool take(BlockSink *sink, const uint8_t *block, size_t size, Error *error)
{
    Output *output = (Output *)sink;

    return deblock(&output->deblocker, block, size, &output->pending, error) &&
           (output->pending.length < OUTPUT_PIECE || flush(output, error));
}

static bool copy(Output *output, Extraction extraction, Error *error)
{
    return extraction.source(extraction.context, &output->sink, error) && flush(output, error);
}

static bool copy_to_path(Output *output, Extraction extraction, Error *error)
{
    struct stat status;
    NewFile file;

    if (strncmp(output->path, "/dev/", 5) == 0 ||
        (stat(output->path, &status) == 0 && S_ISFIFO(status.st_mode))) {
        output->descriptor = open(output->path, O_WRONLY | O_APPEND | O_CLOEXEC);
        if (output->descriptor >= 0) {
            bool ok = copy(output, extraction, error);

            close(output->descriptor);
            return ok;
        }
    }
    if (!new_file_begin(&file, output->path, true, error))
        return false;
    output->descriptor = file.descriptor;
    return new_file_end(&file, copy(output, extraction, error), error);
}

static RecordForm form_for(const MediaRequest *request, RecordLayout layout)
{
    uint8_t kind = layout.format & RECFM_KIND;

    if (request->with_lengths)
        return RECORDS_WITH_LENGTHS;
    if (request->as_text || request->as_binary)
        return request->as_text ? RECORDS_AS_TEXT : RECORDS_AS_BYTES;
    return kind == RECFM_FIXED || kind == RECFM_VARIABLE ? RECORDS_AS_TEXT : RECORDS_AS_BYTES;
}

ExitStatus media_extract_records(const MediaRequest *request, Extraction extraction)
{
    RecordLayout layout = request->record_length
                              ? (RecordLayout){RECFM_FIXED, request->record_length, 0}
                              : extraction.layout;
    Output output = {{take},
                     {layout, form_for(request, layout), .page = &request->code_page},
                     "standard output",
                     .descriptor = STDOUT_FILENO};
    Buffer path = {0};
    Error error;
    bool ok;

    if (extraction.folder)
        append_path(extraction.folder, extraction.name, &path);
    if (extraction.folder || (request->output && strcmp(request->output, "-") != 0)) {
        output.path = extraction.folder ? buffer_text(&path) : request->output;
        ok = media_spares_input(request, output.path, &error) &&
             copy_to_path(&output, extraction, &error);
    } else {
        ok = copy(&output, extraction, &error);
    }
    if (!ok)
        fail(STATUS_UNUSABLE, "%s: %s: %s", request->path, extraction.name, error.message);
    else if (output.deblocker.has_lost_bytes && !request->as_text)
        fail(STATUS_DONE, "warning: %s is not all text; --binary keeps every byte",
             extraction.name);
    buffer_free(&path);
    buffer_free(&output.pending);
    buffer_free(&output.deblocker.record);
    return ok ? STATUS_DONE : STATUS_UNUSABLE;
}
