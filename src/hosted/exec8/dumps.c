/* What a program prints about itself when it is in trouble. */
#include <inttypes.h>

#include "hosted/exec8/executive.h"

enum {
    WORDS_PER_LINE = 8,
    FACILITY_ERROR = 040, /* the error type with which ERRPR$ is given a status from CSF$ */
};

/* The packet of SNAP$. */
enum {
    SNAP_NAME,
    SNAP_AREA, /* bits 35-33 ask for the X, A and R registers; then a length and an address */
    SNAP_SAVED_A0,
    SNAP_WORDS,
};

/* `letter` names registers, from `grs`. With none, the words are in storage. */
static void dump(Executive *exec, char letter, const Word *grs, uint32_t first, uint32_t count)
{
    Buffer line = {0};

    for (uint32_t i = 0; i < count; i++) {
        if (i % WORDS_PER_LINE == 0 && grs)
            buffer_printf(&line, "%c%-5u", letter, i);
        else if (i % WORDS_PER_LINE == 0)
            buffer_printf(&line, "%06o", first + i);
        buffer_printf(&line, " %012" PRIo64, grs ? grs[first + i] : peek(exec, first + i));
        if ((i + 1) % WORDS_PER_LINE == 0 || i + 1 == count) {
            print_line(exec, 1, buffer_text(&line));
            buffer_truncate(&line, 0);
        }
    }
    buffer_free(&line);
}

void serve_snap(Executive *exec)
{
    uint32_t packet = word_h2(*exec_a(exec, 0));
    Word area = peek(exec, packet + SNAP_AREA);
    const Word *grs = exec->cpu->grs;
    Buffer title = {0};

    if (!can_read(exec, packet, SNAP_WORDS, ERROR_PACKET))
        return;
    *exec_a(exec, 0) = peek(exec, packet + SNAP_SAVED_A0);
    buffer_printf(&title, "SNAP AT %06o ", exec->fault.address);
    peek_text(exec, CODE_FIELDATA, packet + SNAP_NAME, 1, &title);
    print_line(exec, 2, buffer_text(&title));
    buffer_free(&title);
    dump(exec, 'X', grs, GRS_X0, bit_of(area, 35) ? GRS_A0 : 0);
    dump(exec, 'A', grs, GRS_A0, bit_of(area, 34) ? 16 : 0);
    dump(exec, 'R', grs, GRS_R0, bit_of(area, 33) ? 16 : 0);
    dump(exec, 0, NULL, word_h2(area), (uint32_t)word_field(area, 32, 18));
}

/* The packet begins as a contingency's does. */
void serve_errpr(Executive *exec)
{
    uint32_t packet = word_h2(*exec_a(exec, 0));
    Word word = peek(exec, packet);
    Buffer line = {0};

    if (!can_read(exec, packet, 1, ERROR_PACKET))
        return;
    if (sixth_of(word, 1) == FACILITY_ERROR)
        buffer_printf(&line, "FACILITY STATUS %012" PRIo64, peek(exec, packet + 2));
    else
        buffer_printf(&line, "ERROR TYPE %02o CODE %02o CONTINGENCY %02o", sixth_of(word, 1),
                      sixth_of(word, 2), sixth_of(word, 3));
    print_line(exec, 1, buffer_text(&line));
    buffer_free(&line);
    *exec_a(exec, 0) = 0;
}
