#include "console/folder.h"

#include <glob.h>
#include <stdlib.h>
#include <unistd.h>

#include "console/words.h"
#include "media/text.h"

/* The file that a variable names, or else the usual one if it is there. */
static const char *named_or_usual(const char *variable, const char *usual)
{
    const char *named = getenv(variable);

    if (named && *named)
        return named;
    return access(usual, F_OK) == 0 ? usual : NULL;
}

/* This tells a whole configuration from the pieces that it includes. */
static bool sets_storage(const char *path)
{
    Text text = {0};
    Error ignored;
    bool found = false;

    if (!text_read(&text, path, &ignored))
        return false;
    for (size_t i = 0; !found && i < text.lines.count; i++) {
        Words words = {0};

        found = words_split(&words, text.lines.items[i], 1, &ignored) && words.count &&
                word_is_among(words.items[0], "MAINSIZE");
        words_free(&words);
    }
    text_free(&text);
    return found;
}

bool folder_find_configuration(Buffer *path, Error *error)
{
    const char *usual = named_or_usual("HERCULES_CNF", "hercules.cnf");
    glob_t files = {0};
    size_t count = 0;

    if (usual) {
        buffer_printf(path, "%s", usual);
        return true;
    }
    glob("{,conf/}*.{cnf,conf,cfg}", GLOB_BRACE, NULL, &files);
    for (size_t i = 0; i < files.gl_pathc; i++)
        if (files.gl_pathc == 1 || sets_storage(files.gl_pathv[i]))
            buffer_printf(path, "%s%s", count++ ? ", " : "", files.gl_pathv[i]);
    globfree(&files);
    if (count == 0)
        return error_set(error, "no configuration file was found there; name one");
    return count == 1 ||
           error_set(error, "it has several configurations; name one: %s", buffer_text(path));
}

const char *folder_find_startup(bool searches)
{
    const char *path = named_or_usual("HERCULES_RC", "hercules.rc");

    return path || !searches ? path : named_or_usual("HERCULES_RC", "scripts/ipl.rc");
}
