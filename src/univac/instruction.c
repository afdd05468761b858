#include "univac/instruction.h"

#include <stddef.h>
#include <string.h>

#include "core/memory.h"

enum {
    ANY = FIELD_ANY,
    PRIVILEGED = UNIVAC_PRIVILEGED,
    SOFTWARE = UNIVAC_SOFTWARE,
};

const UnivacInstruction univac_instructions[UNIVAC_INVALID] = {
#define X(name, alias, f, j, a, role, use, flags, nanoseconds, ...) \
    {#name, #alias, f, j, a, ROLE_##role, USE_##use, flags, nanoseconds},
#include "univac/instructions.def"
#undef X
};

typedef struct Synonym {
    uint8_t f;
    uint8_t j;
    uint8_t a;
    UnivacOperation operation;
} Synonym;

/* Sections 5.13.14, 5.15.20 and 6.4. An I/O unit answers 75,00 and 75,02 with code 3. */
static const Synonym synonyms[] = {
    {005, ANY, 015, UNIVAC_ENZ},  {005, ANY, 016, UNIVAC_ENZ}, {005, ANY, 017, UNIVAC_ENZ},
    {073, 014, 016, UNIVAC_IMI},  {073, 014, 017, UNIVAC_IMI}, {075, 000, ANY, UNIVAC_SIOF},
    {075, 002, ANY, UNIVAC_SIOF},
};

static bool selects(uint32_t wanted, uint32_t field)
{
    return wanted == ANY || wanted == field;
}

const UnivacInstruction *univac_decode(Word code)
{
    for (size_t i = 0; i < UNIVAC_INVALID; i++) {
        const UnivacInstruction *row = &univac_instructions[i];

        if (row->f == field_f(code) && selects(row->j, field_j(code)) &&
            selects(row->a, field_a(code)))
            return row;
    }
    return NULL;
}

static void enter(uint8_t *operations, Synonym code)
{
    for (uint32_t ja = 0; ja < 0400; ja++)
        if (selects(code.j, ja >> 4) && selects(code.a, ja & 017))
            operations[(uint32_t)code.f << 8 | ja] = (uint8_t)code.operation;
}

void univac_fill_decoder(uint8_t operations[FJA_COUNT])
{
    memset(operations, UNIVAC_INVALID, FJA_COUNT);
    for (UnivacOperation i = 0; i < UNIVAC_INVALID; i++) {
        const UnivacInstruction *row = &univac_instructions[i];

        enter(operations, (Synonym){row->f, row->j, row->a, i});
    }
    for (size_t i = 0; i < COUNT_OF(synonyms); i++)
        enter(operations, synonyms[i]);
}
