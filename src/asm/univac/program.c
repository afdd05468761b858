#include "asm/univac/collector.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

void univac_program_store(UnivacProgram *program, uint32_t address, ProgramWord word)
{
    while (program->words.count <= address)
        ARRAY_PUSH(&program->words, (ProgramWord){0});
    program->words.items[address] = word;
}

void univac_program_words(const UnivacProgram *program, size_t first, size_t end, WordArray *words)
{
    for (size_t address = first; address < end; address++)
        ARRAY_PUSH(words, address < program->words.count ? program->words.items[address].bits : 0);
}

const ProgramSymbol *univac_program_symbol(const UnivacProgram *program, const char *name)
{
    for (size_t i = 0; i < program->symbols.count; i++)
        if (strcasecmp(program->symbols.items[i].name, name) == 0)
            return &program->symbols.items[i];
    return NULL;
}

static void add_bank(const UnivacProgram *program, uint32_t first, size_t end, bool is_data,
                     Absolute *absolute)
{
    AbsoluteBank bank = {
        .index = FIRST_BANK_INDEX + (uint32_t)is_data, .first = first, .is_data = is_data};

    univac_program_words(program, first, MAX(end, first + 1), &bank.words);
    absolute->based[is_data ? BASED_MAIN_D : BASED_MAIN_I] = bank.index;
    ARRAY_PUSH(&absolute->banks, bank);
}

static void add_lines(const UnivacProgram *program, Absolute *absolute)
{
    const ProgramWord *words = program->words.items;

    for (uint32_t address = 0; address < program->words.count; address++) {
        SourcePlace place = words[address].place;
        Buffer text = {0};

        if (!place.line)
            continue;
        if (address && words[address - 1].place.line == place.line &&
            words[address - 1].place.file == place.file) {
            absolute->lines.items[absolute->lines.count - 1].count++;
            continue;
        }
        buffer_printf(&text, "%s:%u", place.file, place.line);
        ARRAY_PUSH(&absolute->lines,
                   (AbsoluteLine){address, 1, memory_copy_string(buffer_text(&text)),
                                  memory_copy_string(place.text ? place.text : "")});
        buffer_free(&text);
    }
}

void univac_program_to_absolute(const UnivacProgram *program, Absolute *absolute)
{
    *absolute = (Absolute){.start = program->start, .quarter_word = program->quarter_word};
    add_bank(program, program->origin / BANK_BLOCK * BANK_BLOCK, program->code_end, false,
             absolute);
    if (program->data_origin < RELATIVE_ADDRESSES)
        add_bank(program, program->data_origin, program->words.count, true, absolute);
    add_lines(program, absolute);
    for (size_t i = 0; i < program->symbols.count; i++)
        ARRAY_PUSH(&absolute->symbols,
                   (AbsoluteSymbol){memory_copy_string(program->symbols.items[i].name),
                                    program->symbols.items[i].address});
}

void univac_program_free(UnivacProgram *program)
{
    free(program->words.items);
    free(program->symbols.items);
    *program = (UnivacProgram){0};
}
