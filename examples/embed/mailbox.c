/*
 * Two machines in one process, joined by a device of our own: a mailbox. A System/360 writes a
 * number to it, and a System/370 reads the number and squares it.
 *
 *     cc mailbox.c $(pkg-config --cflags --libs ferrite) -o mailbox
 */
#include <ferrite.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    WRITE = 0x01,
    READ = 0x02,
    CAW = 0x48,
    PROGRAM = 0x400,
    CCW = 0x420,
    NUMBER = 0x430,
};

typedef struct Mailbox {
    uint8_t letter[4];
    bool is_full;
} Mailbox;

static FerriteEnding serve(void *context, uint8_t command, uint8_t *bytes, size_t *count)
{
    Mailbox *box = context;

    if (command == WRITE && *count == sizeof box->letter) {
        memcpy(box->letter, bytes, *count);
    } else if (command == READ && box->is_full) {
        *count = sizeof box->letter;
        memcpy(bytes, box->letter, *count);
    } else {
        return command == READ ? FERRITE_UNIT_EXCEPTION : FERRITE_UNIT_CHECK;
    }
    box->is_full = command == WRITE;
    return FERRITE_DONE;
}

/* A machine that is about to give the mailbox, at address 0E0, one command for NUMBER. */
static Ferrite *prepare(const char *machine, Mailbox *box, uint8_t command)
{
    static const char program[] = "\x9C\x00\x00\xE0"      /* SIO  X'0E0'  */
                                  "\x9D\x00\x00\xE0"      /* TIO  X'0E0'  */
                                  "\x47\x20\x04\x04"      /* BC   2,*-4   */
                                  "\x58\x30\x04\x30"      /* L    3,NUMBER */
                                  "\x5C\x20\x04\x30"      /* M    2,NUMBER */
                                  "\x82\x00\x04\x18"      /* LPSW *+4     */
                                  "\x00\x02\0\0\0\0\0\0"; /* a disabled wait */
    FerriteError error;
    Ferrite *ferrite = ferrite_create(&(FerriteOptions){.machine = machine}, &error);

    if (!ferrite || !ferrite_connect(ferrite, 0x0E0, serve, box, &error)) {
        fprintf(stderr, "%s\n", error.message);
        exit(EXIT_FAILURE);
    }
    ferrite_write(ferrite, PROGRAM, program, sizeof program - 1);
    ferrite_write(ferrite, CAW, (uint8_t[]){0, 0, CCW >> 8, CCW & 0xFF}, 4);
    ferrite_write(ferrite, CCW, (uint8_t[]){command, 0, NUMBER >> 8, NUMBER & 0xFF, 0, 0, 0, 4}, 8);
    ferrite_start(ferrite, PROGRAM);
    return ferrite;
}

int main(void)
{
    Mailbox box = {0};
    Ferrite *sender = prepare("s360", &box, WRITE);
    Ferrite *receiver = prepare("s370", &box, READ);
    FerriteState state;

    ferrite_write(sender, NUMBER, (uint8_t[]){0, 0, 0, 12}, 4);

    bool finished = ferrite_run(sender, 100000) == FERRITE_DISABLED_WAIT &&
                    ferrite_run(receiver, 100000) == FERRITE_DISABLED_WAIT;

    ferrite_inspect(receiver, &state);
    printf("The System/360 sent 12, and the System/370 made it %u.\n", (unsigned)state.general[3]);
    ferrite_destroy(sender, NULL);
    ferrite_destroy(receiver, NULL);
    return finished ? EXIT_SUCCESS : EXIT_FAILURE;
}
