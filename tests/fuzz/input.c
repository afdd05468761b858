#include "core/bytes.h"
#include "fuzz.h"
#include "univac/word.h"

Input take_bytes(Input *input, size_t count)
{
    Input taken = {input->bytes, MIN(count, input->size)};

    input->bytes += taken.size;
    input->size -= taken.size;
    return taken;
}

uint64_t take_number(Input *input, size_t size)
{
    uint8_t bytes[sizeof(uint64_t)] = {0};
    Input taken = take_bytes(input, size);

    memcpy(bytes, taken.bytes, taken.size);
    return load_be(bytes, (unsigned)size);
}

uint64_t take_word(Input *input)
{
    return take_number(input, 5) & WORD_MASK;
}

Input take_part(Input *input)
{
    size_t size = 0;

    /* Under ASan, memmem would check all the rest of the input for each part. */
    while (size < input->size &&
           (input->bytes[size] != SEPARATOR[0] || input->size - size < strlen(SEPARATOR) ||
            memcmp(input->bytes + size, SEPARATOR, strlen(SEPARATOR)) != 0))
        size++;

    Input part = take_bytes(input, size);

    take_bytes(input, strlen(SEPARATOR));
    return part;
}

unsigned choose(unsigned *variant, size_t count)
{
    unsigned choice = *variant % (unsigned)count;

    *variant /= (unsigned)count;
    return choice;
}
