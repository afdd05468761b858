/* `ferrite media` for program files, and for data files in the same wrapping. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli/media.h"
#include "media/fields.h"
#include "media/file.h"
#include "media/program_file.h"

typedef ExitStatus ProgramFileAction(const MediaRequest *request, const ProgramFile *file);
typedef ExitStatus DataFileAction(const MediaRequest *request, const WordFile *file);

static ExitStatus report_damage(const WordFile *file)
{
    return *file->damage.message ? media_failure(&file->damage) : STATUS_DONE;
}

static ExitStatus act(const MediaRequest *request, ProgramFileAction *on_programs,
                      DataFileAction *on_data)
{
    WordFile contents;
    ProgramFile file;
    Error error;
    ExitStatus status;

    if (!word_file_read(&contents, request->path, &error))
        return media_failure(&error);
    if (*contents.warning.message)
        fail(STATUS_DONE, "warning: %s", contents.warning.message);
    if (!program_file_recognise(contents.words.items, contents.words.count)) {
        status = on_data(request, &contents);
        word_file_free(&contents);
        return status;
    }
    if (!program_file_open(&file, request->path, &contents, &error))
        return media_failure(&error);
    status = on_programs(request, &file);
    program_file_free(&file);
    return status;
}

static void list_element(const ProgramFile *file, const Element *element)
{
    uint32_t seconds = half_of(element->date, 1);
    Error error;

    printf("%-25s %-11s %7u  %04u-%02u-%02u %02u:%02u:%02u%s\n", element->label,
           element_type_name(element->type), (unsigned)(element->length / SECTOR_WORDS),
           FIRST_YEAR + sixth_of(element->date, 6), sixth_of(element->date, 4),
           sixth_of(element->date, 5), seconds / 3600, seconds / 60 % 60, seconds % 60,
           element_words(file, element, &error) ? "" : "  damaged");
}

static bool is_wanted(const MediaRequest *request, const Element *element)
{
    for (size_t i = 0; i < request->operands.count; i++)
        if (strcasecmp(request->operands.items[i], element->label) == 0)
            return true;
    return request->operands.count == 0;
}

static ExitStatus list_elements(const MediaRequest *request, const ProgramFile *file)
{
    ExitStatus status = report_damage(&file->contents);
    size_t listed = 0;
    Error error;

    for (size_t i = 0; i < file->elements.count; i++) {
        const Element *element = &file->elements.items[i];

        if (!is_wanted(request, element))
            continue;
        if (listed++ == 0)
            printf("%-25s %-11s %7s  %s\n", "element", "type", "sectors", "made");
        list_element(file, element);
        if (status == STATUS_DONE && !element_words(file, element, &error))
            status = media_failure(&error);
    }
    if (listed == 0 && request->operands.count)
        return fail(STATUS_UNUSABLE, "%s has no element %s", file->path,
                    request->operands.items[0]);
    return status;
}

static ExitStatus describe_data(const MediaRequest *request, const WordFile *file)
{
    printf("%s: an EXEC 8 file of %s, %zu words\n", request->path,
           sdf_recognise(file->words.items, file->words.count) ? "text" : "data",
           file->words.count);
    return report_damage(file);
}

static bool check_element(const ProgramFile *file, const Element *element, Error *error)
{
    Buffer text = {0};
    bool sound = element_is_text(element) ? element_text(file, element, &text, error)
                                          : element_words(file, element, error) != NULL;

    buffer_free(&text);
    return sound;
}

static ExitStatus check_elements(const MediaRequest *request, const ProgramFile *file)
{
    size_t damaged = 0;
    Error error;

    for (size_t i = 0; i < file->elements.count; i++)
        if (!check_element(file, &file->elements.items[i], &error)) {
            media_failure(&error);
            damaged++;
        }
    printf("%s: a program file of %zu elements, %zu damaged\n", request->path, file->elements.count,
           damaged);
    return damaged ? STATUS_UNUSABLE : report_damage(&file->contents);
}

/* A NULL path is standard output. */
static bool deliver(const MediaRequest *request, const char *path, const Buffer *text, Error *error)
{
    if (!path || strcmp(path, "-") == 0) {
        fwrite(buffer_text(text), 1, text->length, stdout);
        return true;
    }
    return media_spares_input(request, path, error) &&
           file_write(path, buffer_text(text), text->length, error);
}

/* NAME/VERSION becomes NAME.VERSION. No name in a file can lead out of the folder. */
static void append_host_name(const char *label, Buffer *path)
{
    for (const char *at = label; *at; at++)
        buffer_append_byte(path, (uint8_t)(*at == '.' || (*at == '/' && at == label) ? '_'
                                           : *at == '/'                              ? '.'
                                                                                     : *at));
}

static bool extract_element(const MediaRequest *request, const ProgramFile *file,
                            const Element *element, bool into_folder, Error *error)
{
    Buffer text = {0};
    Buffer path = {0};

    if (into_folder) {
        buffer_printf(&path, "%s/", request->output);
        append_host_name(element->label, &path);
    }

    bool ok = element_text(file, element, &text, error) &&
              deliver(request, into_folder ? buffer_text(&path) : request->output, &text, error);

    buffer_free(&text);
    buffer_free(&path);
    return ok;
}

typedef ARRAY(const Element *) Choice;

static bool choose_named(const ProgramFile *file, const char *label, Choice *chosen, Error *error)
{
    const Element *element = program_file_find(file, label, ELEMENT_SYMBOLIC);

    if (!element)
        return error_set(error, "%s has no source element %s (see 'ferrite media list')",
                         file->path, label);
    ARRAY_PUSH(chosen, element);
    return true;
}

static bool choose(const MediaRequest *request, const ProgramFile *file, Choice *chosen,
                   Error *error)
{
    if (request->element && !choose_named(file, request->element, chosen, error))
        return false;
    for (size_t i = 0; i < request->operands.count; i++)
        if (!choose_named(file, request->operands.items[i], chosen, error))
            return false;
    if (chosen->count)
        return true;
    if (!request->output)
        return error_set(error, "%s: name an element, or a folder for them all with -o",
                         file->path);
    for (size_t i = 0; i < file->elements.count; i++)
        if (element_is_text(&file->elements.items[i]))
            ARRAY_PUSH(chosen, &file->elements.items[i]);
    return chosen->count || error_set(error, "%s has no source elements", file->path);
}

static ExitStatus extract_elements(const MediaRequest *request, const ProgramFile *file)
{
    bool into_folder =
        media_wants_folder(request, request->operands.count + (request->element != NULL));
    Choice chosen = {0};
    Error error;
    bool ready = choose(request, file, &chosen, &error) &&
                 (!into_folder || media_make_folder(request->output, &error));
    ExitStatus status = ready ? STATUS_DONE : media_failure(&error);

    for (size_t i = 0; ready && i < chosen.count; i++)
        if (!extract_element(request, file, chosen.items[i], into_folder, &error))
            status = media_failure(&error);
    free((void *)chosen.items);
    return status;
}

static ExitStatus extract_data(const MediaRequest *request, const WordFile *file)
{
    Buffer text = {0};
    Error error;

    if (*file->damage.message)
        return report_damage(file);
    if (request->operands.count || request->element)
        return fail(STATUS_UNUSABLE, "%s is not a program file, so it has no elements",
                    request->path);
    if (!sdf_recognise(file->words.items, file->words.count))
        return fail(STATUS_UNUSABLE, "%s holds neither elements nor text", request->path);

    bool ok = (sdf_text((SdfCursor){.end = file->words.count}, file->words.items, &text) ||
               error_set(&error, "%s: a line runs past the end of the file", request->path)) &&
              deliver(request, request->output, &text, &error);

    buffer_free(&text);
    return ok ? STATUS_DONE : media_failure(&error);
}

static bool holds(ImageKind kind)
{
    return kind == IMAGE_EXEC8_FILE;
}

static ExitStatus list(const MediaRequest *request)
{
    return act(request, list_elements, describe_data);
}

static ExitStatus check(const MediaRequest *request)
{
    return act(request, check_elements, describe_data);
}

static ExitStatus extract(const MediaRequest *request)
{
    return act(request, extract_elements, extract_data);
}

const MediaFamily exec8_media = {.holds = holds, .list = list, .check = check, .extract = extract};
