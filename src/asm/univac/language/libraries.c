#include "asm/univac/language/libraries.h"

#include <dirent.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "asm/univac/language/lines.h"
#include "asm/univac/language/messages.h"
#include "asm/univac/language/standard.h"
#include "asm/univac/language/statements.h"
#include "media/file.h"
#include "media/program_file.h"

static void add_text(Assembler *as, const char *name, const char *member, const Buffer *contents)
{
    Text text;
    Error not_text;

    if (!text_decode(&text, name, (const uint8_t *)buffer_text(contents), contents->length,
                     &not_text))
        return;

    const Source *source = ua_read_source(as, name, &text);
    const Name *key = ua_name(as, (Span){member, strcspn(member, "./")});
    const Source **first = TABLE_ENTER(&as->table, const Source *, &as->sources, key, 0);

    if (!*first)
        *first = source;
}

static bool add_program_file(Assembler *as, const char *path, Error *error)
{
    ProgramFile file;
    bool good = true;

    if (!program_file_read(&file, path, error))
        return false;
    for (size_t i = 0; good && i < file.elements.count; i++) {
        const Element *element = &file.elements.items[i];
        Buffer name = {0};
        Buffer text = {0};

        if (element->type != ELEMENT_ASSEMBLER_PROCEDURE)
            continue;
        buffer_printf(&name, "%s(%s)", path, element->label);
        good = element_text(&file, element, &text, error);
        add_text(as, buffer_text(&name), element->label, &text);
        buffer_free(&name);
        buffer_free(&text);
    }
    program_file_free(&file);
    return good;
}

/* In a folder, only text counts. */
static bool add_file(Assembler *as, const char *path, bool in_folder, Error *error)
{
    const char *slash = strrchr(path, '/');
    Buffer contents = {0};
    bool good = file_read(path, LARGEST_TEXT, &contents, error);
    const uint8_t *bytes = (const uint8_t *)buffer_text(&contents);

    if (good && word_file_recognise(bytes, contents.length))
        good = in_folder || add_program_file(as, path, error);
    else if (good && text_encoding(bytes, contents.length) == TEXT_NONE)
        good = in_folder ||
               error_set(error, "%s: a library is a folder, a text file or a program file", path);
    else if (good)
        add_text(as, path, slash ? slash + 1 : path, &contents);
    buffer_free(&contents);
    return good;
}

static bool add_folder(Assembler *as, const char *folder, Error *error)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, NULL, alphasort);
    bool good = true;

    if (count < 0)
        return file_error(folder, error);
    for (int i = 0; i < count; i++) {
        Buffer path = {0};
        struct stat status;

        buffer_printf(&path, "%s/%s", folder, entries[i]->d_name);
        if (good && entries[i]->d_name[0] != '.' && stat(buffer_text(&path), &status) == 0 &&
            S_ISREG(status.st_mode))
            good = add_file(as, buffer_text(&path), true, error);
        buffer_free(&path);
        free(entries[i]);
    }
    free((void *)entries);
    return good;
}

static void index_entries(Assembler *as, const Source *source)
{
    for (size_t i = 0; i < source->lines.count; i++) {
        const Line *line = &source->lines.items[i];
        const Line *header = line->shape == SHAPE_NAME ? line->header : line;
        size_t stars;

        if (!header || header->shape != SHAPE_PROC || header->header || !header->end)
            continue;

        const Name *name = ua_line_label(as, line, &stars);
        const Line **first =
            stars ? TABLE_ENTER(&as->table, const Line *, NULL, name, SPACE_LIBRARY) : NULL;

        if (first && !*first)
            *first = header;
    }
}

/* A folder may hold whole programs too, whose procedures come after all others. */
void ua_read_libraries(Assembler *as)
{
    Buffer standard = {0};

    for (size_t i = 0; i < as->options->maclib_count && !as->abandoned; i++) {
        const char *path = as->options->maclibs[i];
        struct stat status;
        Error error;
        bool is_folder = stat(path, &status) == 0 && S_ISDIR(status.st_mode);

        if (!(is_folder ? add_folder(as, path, &error) : add_file(as, path, false, &error)))
            as->abandoned = !diagnostics_refuse(as->diagnostics, &error);
    }
    standard_procedures(&standard);
    add_text(as, "(standard procedures)", "", &standard);
    buffer_free(&standard);
    for (int programs = 0; programs < 2; programs++)
        for (size_t i = 1; i < as->sources.count; i++)
            if (as->sources.items[i]->is_program == programs)
                index_entries(as, as->sources.items[i]);
}

static void run_on_main_level(Assembler *as, const Line *first, const Line *limit)
{
    Frame frame = {.level = &as->main_level, .caller = as->frame, .next = first, .limit = limit};

    if (ua_descend(as, NULL)) {
        ua_run_frame(as, &frame);
        as->depth--;
    }
}

/* The lines from a DEF to the next procedure come with that procedure. */
bool ua_load_procedure(Assembler *as, const Name *name)
{
    const Line *const *found = table_find(&as->table, (TableKey){NULL, name, SPACE_LIBRARY});

    if (!found)
        return false;

    const Line *header = *found;
    const Line *first = header;

    for (const Line *line = header; line > header->source->lines.items; as->work++) {
        line--;
        if (line->header && line->header->shape == SHAPE_PROC && !line->header->header)
            break;
        if (line->shape == SHAPE_DEF)
            first = line;
    }
    run_on_main_level(as, first, header->end + 1);
    return true;
}

bool ua_include(Assembler *as, const Name *name)
{
    const Source *const *found = table_find(&as->table, (TableKey){&as->sources, name, 0});

    if (ua_load_procedure(as, name))
        return true;
    if (found && (*found)->lines.count)
        run_on_main_level(as, (*found)->lines.items, (*found)->lines.items + (*found)->lines.count);
    return found;
}
