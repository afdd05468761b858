#include "cli/media.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const MediaFamily *const families[] = {&exec8_media};

static bool parse(const Subcommand *verb, Syntax syntax, char *const *arguments,
                  MediaRequest *request, ExitStatus *status)
{
    Strings *operands = &request->operands;

    request->verb = verb;
    if (!options_parse(verb, syntax, arguments, operands, status))
        return false;
    request->path = operands->items[0];
    memmove((void *)operands->items, (const void *)(operands->items + 1),
            --operands->count * sizeof *operands->items);
    return true;
}

/* A family with no actions, if the kind has none. */
static const MediaFamily *family_of(ImageKind kind)
{
    static const MediaFamily none;

    for (size_t i = 0; i < COUNT_OF(families); i++)
        if (families[i]->holds(kind))
            return families[i];
    return &none;
}

typedef MediaAction *ActionChoice(const MediaFamily *family);

static ExitStatus act_on_file(ActionChoice *choose, MediaRequest *request)
{
    Error error;

    if (!image_recognise(request->path, &request->kind, &error))
        return fail(STATUS_UNUSABLE, "%s", error.message);

    MediaAction *action = choose(family_of(request->kind));

    if (!action)
        return fail(STATUS_UNUSABLE, "%s: '%s' does not apply to %s", request->path,
                    request->verb->name, image_kind_name(request->kind));
    return action(request);
}

static ExitStatus run_verb(const Subcommand *verb, Syntax syntax, char *const *arguments,
                           ActionChoice *choose, MediaRequest *request)
{
    ExitStatus status;

    if (parse(verb, syntax, arguments, request, &status))
        status = act_on_file(choose, request);
    free((void *)request->operands.items);
    return status;
}

static MediaAction *choose_list(const MediaFamily *family)
{
    return family->list;
}

static MediaAction *choose_check(const MediaFamily *family)
{
    return family->check;
}

static MediaAction *choose_convert(const MediaFamily *family)
{
    return family->convert;
}

static MediaAction *choose_extract(const MediaFamily *family)
{
    return family->extract;
}

static ExitStatus list_main(const Subcommand *verb, char *const *arguments)
{
    MediaRequest request = {0};

    return run_verb(verb, (Syntax){NULL, 0, 1, SIZE_MAX}, arguments, choose_list, &request);
}

static ExitStatus check_main(const Subcommand *verb, char *const *arguments)
{
    MediaRequest request = {0};

    return run_verb(verb, (Syntax){NULL, 0, 1, 1}, arguments, choose_check, &request);
}

static ExitStatus convert_main(const Subcommand *verb, char *const *arguments)
{
    MediaRequest request = {0};
    const Option options[] = {
        {"output", 'o', "OUT", "the file to write", option_string, &request.output},
    };

    return run_verb(verb, (Syntax){options, COUNT_OF(options), 1, 2}, arguments, choose_convert,
                    &request);
}

static ExitStatus extract_main(const Subcommand *verb, char *const *arguments)
{
    MediaRequest request = {0};
    const Option options[] = {
        {"output", 'o', "OUT", "a file or folder, in place of standard output", option_string,
         &request.output},
        {"element", 0, "NAME", "the same as a NAME", option_string, &request.element},
    };

    return run_verb(verb, (Syntax){options, COUNT_OF(options), 1, SIZE_MAX}, arguments,
                    choose_extract, &request);
}

static const Subcommand verbs[] = {
    {"media list", "FILE", "Show what a file holds.", list_main},
    {"media check", "FILE", "Read all of a file, and report any damage.", check_main},
    {"media convert", "FILE OUT", "Copy a file into another format.", convert_main},
    {"media extract", "FILE [NAME...]", "Copy out what a file holds.", extract_main},
};

static const char *verb_name(const Subcommand *verb)
{
    return strchr(verb->name, ' ') + 1;
}

static void print_help(const Subcommand *subcommand)
{
    printf("Usage: ferrite %s %s\n\n%s\n\n", subcommand->name, subcommand->operands,
           subcommand->summary);
    for (size_t i = 0; i < COUNT_OF(verbs); i++)
        printf("  %-8s %-16s %s\n", verb_name(&verbs[i]), verbs[i].operands, verbs[i].summary);
    fputs("\n'ferrite media VERB --help' lists a verb's options.\n", stdout);
}

ExitStatus media_main(const Subcommand *subcommand, char *const *arguments)
{
    const char *word = arguments[0];

    if (!word)
        return fail_usage(subcommand, "media needs %s", subcommand->operands);
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
        print_help(subcommand);
        return STATUS_DONE;
    }
    for (size_t i = 0; i < COUNT_OF(verbs); i++)
        if (strcmp(verb_name(&verbs[i]), word) == 0)
            return verbs[i].run(&verbs[i], arguments + 1);
    return fail_usage(subcommand, "unknown verb '%s'", word);
}
