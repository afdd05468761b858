/* The program's storage, by its own addresses, as the current activity's banks show it. */
#include "hosted/exec8/executive.h"

static bool is_usable(const Executive *exec, uint32_t address, uint32_t count, bool for_writing)
{
    for (uint32_t at = address; at - address < count; at = (at | (BANK_BLOCK - 1)) + 1) {
        const BankWindow *window = univac_window(exec->cpu, at);

        if (!window || (for_writing && window->is_protected))
            return false;
    }
    return true;
}

bool is_within_banks(const Executive *exec, uint32_t address, uint32_t count)
{
    return is_usable(exec, address, count, false);
}

bool can_read(Executive *exec, uint32_t address, uint32_t count, ErrorCode error)
{
    return is_within_banks(exec, address, count) ||
           raise_error(exec, error, "%s was given %u words at %#o, outside the program's banks",
                       request_name((uint32_t)exec->fault.status), count, address);
}

bool can_write(Executive *exec, uint32_t address, uint32_t count, ErrorCode error)
{
    return can_read(exec, address, count, error) &&
           (is_usable(exec, address, count, true) ||
            raise_error(exec, error, "%s was given %u words at %#o, in a write-protected bank",
                        request_name((uint32_t)exec->fault.status), count, address));
}

Word peek(const Executive *exec, uint32_t address)
{
    uint32_t absolute;

    return univac_translate(exec->cpu, address, &absolute) ? exec->system->storage.words[absolute]
                                                           : 0;
}

void poke(Executive *exec, uint32_t address, Word value)
{
    uint32_t absolute;

    if (univac_translate(exec->cpu, address, &absolute))
        univac_write(&exec->system->storage, absolute, value & WORD_MASK);
}

void poke_field(Executive *exec, uint32_t address, uint32_t high, uint32_t low, Word value)
{
    poke(exec, address, word_with_field(peek(exec, address), high, low, value));
}

void poke_words(Executive *exec, uint32_t address, const Word *words, size_t count)
{
    for (uint32_t i = 0; i < count; i++)
        poke(exec, address + i, words[i]);
}

void peek_name(const Executive *exec, uint32_t address, char name[NAME_SIZE])
{
    name_from_words((Word[]){peek(exec, address), peek(exec, address + 1)}, name);
}

void poke_name(Executive *exec, uint32_t address, const char *name)
{
    Word words[2];

    name_to_words(name, words);
    poke_words(exec, address, words, COUNT_OF(words));
}

void peek_text(const Executive *exec, CharacterCode code, uint32_t address, uint32_t count,
               Buffer *text)
{
    for (uint32_t i = 0; i < count; i++)
        text_from_words(code, (Word[]){peek(exec, address + i)}, 1, text);
}
