/* Sources and object files, which are also run under the hosted supervisors. */
#include <stdlib.h>

#include "fuzz.h"
#include "media/word_file.h"

#define RUN_OPTIONS "--engine=interpret", "--clock=virtual", BRIEFLY

static void put_program_file(const char *name, Input input)
{
    WordArray words = {0};
    Buffer text = {0};

    while (input.size)
        ARRAY_PUSH(&words, take_word(&input));
    word_file_encode("FILE", words.items, words.count, &text);
    put_buffer(name, &text);
    free(words.items);
}

static void use_program_file(char *name, unsigned variant)
{
    if (choose(&variant, 2)) {
        (void)COMMAND(run_main, name, "--machine=u1100", RUN_OPTIONS);
        return;
    }
    (void)COMMAND(media_main, "list", name);
    (void)COMMAND(media_main, "check", name);
    (void)COMMAND(media_main, "extract", name, "-o", "out/");
    (void)COMMAND(media_main, "extract", name);
    (void)COMMAND(dis_main, name);
}

static void use_objects(char *machine, char *storage, unsigned variant, Input input)
{
    put_file("first.obj", take_part(&input));
    put_file("second.obj", input);

    char *second = input.size ? "second.obj" : NULL;

    if (choose(&variant, 2)) {
        (void)COMMAND(run_main, machine, storage, RUN_OPTIONS, "first.obj", second);
        return;
    }
    (void)COMMAND(asm_main, machine, "-o", "linked.ipl", "first.obj", second);
    (void)COMMAND(dis_main, machine, "first.obj", choose(&variant, 2) ? "--source" : NULL);
}

void fuzz_object(unsigned variant, Input input)
{
    switch (choose(&variant, 4)) {
    case 0:
        use_objects("--machine=s370", "--storage=256K", variant, input);
        break;
    case 1:
        use_objects("--machine=u1100", "--storage=128K", variant, input);
        break;
    case 2:
        put_file("file.txt", input);
        use_program_file("file.txt", variant);
        break;
    default:
        put_program_file("file.txt", input);
        use_program_file("file.txt", variant);
    }
}

/* The parts are a source, a member of its library, and a file for the program to read. */
static void put_sources(Input input)
{
    put_file("source.asm", take_part(&input));
    put_file("member.asm", take_part(&input));
    put_file("data.txt", input);
}

void fuzz_ibm_source(unsigned variant, Input input)
{
    static char *const outputs[] = {"out.obj", "out.ipl", "out.bin"};
    static char *const machines[] = {"--machine=s370", "--machine=nssc2", "--machine=s360"};

    put_sources(input);
    if (choose(&variant, 2))
        (void)COMMAND(run_main, "source.asm", "--storage=256K", "--maclib=.", "--dd=IN=data.txt",
                      "--dd=OUT=out.txt", RUN_OPTIONS, choose(&variant, 2) ? "--lenient" : NULL);
    else
        (void)COMMAND(asm_main, "source.asm", "--listing=-", "--maclib=.", "-o",
                      outputs[variant % 3], machines[variant / 3 % 3]);
}

void fuzz_univac_source(unsigned variant, Input input)
{
    put_sources(input);
    if (choose(&variant, 2))
        (void)COMMAND(run_main, "source.asm", "--machine=u1100", "--storage=128K", "--maclib=.",
                      "--file=DATA=data.txt,write", RUN_OPTIONS);
    else
        (void)COMMAND(asm_main, "source.asm", "--machine=u1100", "--listing=-", "--maclib=.", "-o",
                      choose(&variant, 2) ? "out.ipl" : "out.obj");
}
