#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/subcommand.h"

static const Subcommand subcommands[] = {
    {"run", "PROGRAM...", "Assemble, link and run a program with no operating system.", run_main},
    {"ipl", "IMAGE...", "Boot a deck, a tape or a disk, with a machine made around it.", ipl_main},
    {"boot", "FILE.cnf", "Build the machine of a Hercules configuration file or folder.",
     boot_main},
    {"console", "", "Give commands to a bare, stopped machine.", console_main},
    {"asm", "SOURCE...", "Assemble, and link with other sources and object decks.", asm_main},
    {"dis", "FILE", "Disassemble an image, an object file, a self-loading deck or an absolute.",
     dis_main},
    {"media", "VERB FILE...", "Make, list, check, convert and extract from media.", media_main},
    {NULL, NULL, NULL, NULL},
};

static void print_help(FILE *stream)
{
    fputs("Ferrite emulates the IBM System/360 and System/370, the NSSC-II and the UNIVAC "
          "1100/80.\n\n"
          "Usage: ferrite COMMAND [OPTION...] [FILE...]\n\n",
          stream);
    for (const Subcommand *row = subcommands; row->name; row++)
        fprintf(stream, "  %-8s %-14s %s\n", row->name, row->operands, row->summary);
    fputs("\n'ferrite COMMAND --help' lists a command's options.\n", stream);
}

static ExitStatus run_subcommand(const char *name, char *const *arguments)
{
    for (const Subcommand *row = subcommands; row->name; row++)
        if (strcmp(row->name, name) == 0)
            return row->run(row, arguments);
    return fail(STATUS_UNUSABLE, "unknown command '%s' (see 'ferrite --help')", name);
}

static ExitStatus dispatch(char *const *words)
{
    if (!words[0]) {
        print_help(stderr);
        return STATUS_UNUSABLE;
    }
    if (strcmp(words[0], "--version") == 0) {
        puts("ferrite " FERRITE_VERSION);
        return STATUS_DONE;
    }
    if (strcmp(words[0], "help") != 0 && strcmp(words[0], "--help") != 0 &&
        strcmp(words[0], "-h") != 0)
        return run_subcommand(words[0], words + 1);
    if (words[1])
        return run_subcommand(words[1], (char *[]){"--help", NULL});
    print_help(stdout);
    return STATUS_DONE;
}

/* Otherwise the first file to be opened would become the missing standard stream. */
static void fill_closed_streams(void)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", O_RDWR);
}

int main(int argc, char **argv)
{
    fill_closed_streams();
    signal(SIGXFSZ, SIG_IGN); /* so that the write fails, and is reported like a full disk */

    ExitStatus status = dispatch(argv + (argc > 0));

    if (fflush(stdout) != 0 && status != STATUS_UNUSABLE)
        status = fail(STATUS_UNUSABLE, "standard output: %s", strerror(errno));
    return (int)status;
}
