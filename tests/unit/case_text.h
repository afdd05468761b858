/* The text of a file of conformance cases, whatever machine they are for. */
#pragma once

#include "core/buffer.h"
#include "core/memory.h"
#include "unit.h"

typedef struct CaseText {
    size_t line;
    Buffer heading;    /* of its section, between blanks */
    Buffer statements; /* as lines for an assembler */
    Buffer given;      /* the section's, then the case's own */
    Buffer results;
} CaseText;

typedef ARRAY(CaseText) CaseTexts;

/* Fails the current test if the file is malformed. */
CaseTexts case_texts_read(const char *path);
void case_text_free(CaseText *text);

/*
 * A program's `main`. Gives `run_file` the path of each file in a folder beside this one, and then
 * `last` their glob_t. With a pattern, it runs only the files that match that.
 */
int case_files_run(const char *pattern, const char *folder, CMUnitTestFunction run_file,
                   struct CMUnitTest last);
