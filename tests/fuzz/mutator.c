/*
 * Usage: fuzz SEED COUNT FILE...
 * Stands in for libFuzzer in other builds. It runs each file, and then COUNT seeded mutations.
 * Each input is first written to FERRITE_FUZZ_FOLDER/input, where the one that fails is left.
 */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "fuzz.h"
#include "media/file.h"

enum {
    MOST_CHANGES = 4,
    LONGEST_PIECE = 100,
    SECONDS_TO_HANG = 60,
};

static size_t below(unsigned short *seed, size_t limit)
{
    return (size_t)nrand48(seed) % limit;
}

/* Replaces some bytes at `at` by as many or others, from any place in `other`. */
static void splice(Buffer *input, size_t at, const Buffer *other, unsigned short *seed)
{
    size_t from = below(seed, other->length);
    size_t added = below(seed, MIN(LONGEST_PIECE, other->length - from) + 1);
    size_t end = at + (below(seed, 2) ? added : below(seed, LONGEST_PIECE));
    Buffer result = {0};

    buffer_append(&result, input->bytes, at);
    buffer_append(&result, other->bytes + from, added);
    if (end < input->length)
        buffer_append(&result, input->bytes + end, input->length - end);
    buffer_free(input);
    *input = result;
}

static void mutate(Buffer *input, const Buffer *other, unsigned short *seed)
{
    static const uint8_t edges[] = {0, 1, 0x7F, 0x80, 0xFF, '9', ' ', ',', '(', '\'', '\n'};
    size_t at = 1 + below(seed, input->length - 1); /* the variant stays */

    switch (below(seed, 8)) {
    case 0:
    case 1:
        splice(input, at, other, seed);
        break;
    case 2:
    case 3:
    case 4:
        input->bytes[at] ^= (uint8_t)(1 << below(seed, 8));
        break;
    default:
        input->bytes[at] = edges[below(seed, COUNT_OF(edges))];
    }
}

static void run(const Buffer *input)
{
    Input copy = {input->bytes, input->length};

    put_file("../input", copy);
    alarm(SECONDS_TO_HANG);
    LLVMFuzzerTestOneInput(copy.bytes, copy.size);
}

int main(int argc, char **argv)
{
    if (argc < 4)
        fuzz_fail("usage: fuzz SEED COUNT FILE...");

    unsigned short seed[3] = {0, (unsigned short)strtoul(argv[1], NULL, 10), 0};
    size_t count = (size_t)argc - 3;
    Buffer *files = memory_allocate(count, sizeof *files);
    Error error;

    for (size_t i = 0; i < count; i++)
        if (!file_read(argv[3 + i], SIZE_MAX, &files[i], &error))
            fuzz_fail("%s", error.message);
    LLVMFuzzerInitialize(&argc, &argv);
    for (size_t i = 0; i < count; i++)
        run(&files[i]);
    for (size_t left = strtoul(argv[2], NULL, 10); left; left--) {
        const Buffer *file = &files[below(seed, count)];
        Buffer input = {0};

        buffer_append(&input, file->bytes, file->length);
        for (size_t changes = 1 + below(seed, MOST_CHANGES); changes && input.length > 1; changes--)
            mutate(&input, &files[below(seed, count)], seed);
        run(&input);
        buffer_free(&input);
    }
    for (size_t i = 0; i < count; i++)
        buffer_free(&files[i]);
    free(files);
    return 0;
}
