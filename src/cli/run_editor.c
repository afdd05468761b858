#include "cli/run_editor.h"

#include <string.h>

bool asks_for_dap(char *const *arguments)
{
    while (*arguments && strcmp(*arguments, "--dap") != 0)
        arguments++;
    return *arguments != NULL;
}

ExitStatus run_for_editor(const Subcommand *subcommand, char *const *arguments, bool has_program)
{
    Error error;
    Dap *editor = dap_open(&error);
    ExitStatus status = STATUS_DONE;
    Words words = {0};

    if (!editor)
        return fail(STATUS_UNUSABLE, "%s", error.message);
    while (*arguments)
        words_add(&words, *arguments++);
    if (dap_await_launch(editor, has_program, &words)) {
        ARRAY_PUSH(&words, NULL);
        words.count--;
        status = run_with_editor(subcommand, words.items, editor);
    }
    words_free(&words);
    return dap_close(editor, (int)status, &error) ? status
                                                  : fail(STATUS_UNUSABLE, "%s", error.message);
}
