#include "case_text.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "media/text.h"

static void append_statement(Buffer *source, const char *text, int length)
{
    const char *colon = memchr(text, ':', (size_t)length);
    int blanks = (int)strspn(text, " ");

    if (colon)
        buffer_printf(source, "%.*s", (int)(colon - text) - blanks, text + blanks);

    const char *operation = colon ? colon + 1 : text;

    buffer_printf(source, " %.*s\n", length - (int)(operation - text), operation);
}

static void append_statements(Buffer *source, const char *statements)
{
    while (*statements != '|') {
        size_t length = strcspn(statements, ";|");

        append_statement(source, statements, (int)length);
        statements += length + (statements[length] == ';');
    }
}

/* A `#` that begins a word begins a comment. */
static void append_line(Buffer *entry, const char *line)
{
    const char *comment = line[0] == '#' ? line : strstr(line, " #");

    buffer_append(entry, line, comment ? (size_t)(comment - line) : strlen(line));
}

/* False unless it has three parts, and follows a section's heading. */
static bool add_case(CaseTexts *cases, const char *entry, const char *section, size_t line)
{
    CaseText item = {.line = line};
    const char *given = strchr(entry, '|');
    const char *results = given ? strchr(given + 1, '|') : NULL;
    const char *shared = strchr(section, ']');

    if (!results || !shared)
        return false;
    buffer_printf(&item.heading, " %.*s ", (int)(shared - section) - 1, section + 1);
    if (given == entry && cases->count)
        buffer_printf(&item.statements, "%s",
                      buffer_text(&cases->items[cases->count - 1].statements));
    append_statements(&item.statements, entry);
    buffer_printf(&item.given, "%s %.*s", shared + 1, (int)(results - given) - 1, given + 1);
    buffer_printf(&item.results, "%s", results + 1);
    ARRAY_PUSH(cases, item);
    return true;
}

CaseTexts case_texts_read(const char *path)
{
    CaseTexts cases = {0};
    Buffer section = {0};
    Text text = {0};
    Error error;

    if (!text_read(&text, path, &error))
        fail_msg("%s cannot be read", path);
    for (size_t next = 0; next < text.lines.count;) {
        size_t line = next + 1;
        Buffer entry = {0};

        do
            append_line(&entry, text.lines.items[next++]);
        while (next < text.lines.count && text.lines.items[next][0] == ' ');

        if (buffer_text(&entry)[0] == '[') {
            buffer_truncate(&section, 0);
            buffer_append(&section, entry.bytes, entry.length);
        } else if (entry.length &&
                   !add_case(&cases, buffer_text(&entry), buffer_text(&section), line)) {
            fail_msg("%s:%zu: a case has three parts, and follows a section's heading", path, line);
        }
        buffer_free(&entry);
    }
    buffer_free(&section);
    text_free(&text);
    return cases;
}

void case_text_free(CaseText *text)
{
    buffer_free(&text->heading);
    buffer_free(&text->statements);
    buffer_free(&text->given);
    buffer_free(&text->results);
}

int case_files_run(const char *pattern, const char *folder, CMUnitTestFunction run_file,
                   struct CMUnitTest last)
{
    Buffer usual = {0};
    glob_t files;

    buffer_printf(&usual, "%s/tests/unit/%s/*.txt", FERRITE_SOURCE, folder);

    int failure = glob(pattern ? pattern : buffer_text(&usual), 0, NULL, &files);

    buffer_free(&usual);
    if (failure) {
        print_error("there are no files of cases\n");
        return EXIT_FAILURE;
    }

    struct CMUnitTest *tests = memory_allocate(files.gl_pathc + 1, sizeof *tests);

    for (size_t i = 0; i < files.gl_pathc; i++)
        tests[i] = (struct CMUnitTest){basename(files.gl_pathv[i]), run_file,
                                       .initial_state = files.gl_pathv[i]};
    last.initial_state = &files;
    tests[files.gl_pathc] = last;

    int failures = _cmocka_run_group_tests(folder, tests, files.gl_pathc + !pattern, NULL, NULL);

    free(tests);
    globfree(&files);
    return failures;
}
