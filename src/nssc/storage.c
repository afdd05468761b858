/* Store protection (2.4) and parity. The processor meets both as marks on the bytes. */
#include "nssc/nssc.h"

void nssc_protect(Nssc *nssc, uint32_t address, uint8_t key)
{
    uint32_t block = address / PROTECTED_BLOCK_SIZE;
    bool changes_lock = (nssc->protection[block] ^ key) & PROTECT_FROM_CPU;

    nssc->protection[block] = key;
    if (changes_lock && (key & PROTECT_FROM_CPU))
        storage_mark(nssc->storage, block * PROTECTED_BLOCK_SIZE, PROTECTED_BLOCK_SIZE, WATCH_LOCK);
    else if (changes_lock)
        storage_unwatch(nssc->storage, block * PROTECTED_BLOCK_SIZE, PROTECTED_BLOCK_SIZE,
                        WATCH_LOCK);
}

static Exception check_halfword(const Nssc *nssc, uint32_t address)
{
    if (address >= nssc->storage->size)
        return EXCEPTION_ADDRESSING;
    return address % 2 ? EXCEPTION_SPECIFICATION : EXCEPTION_NONE;
}

Exception nssc_fetch(Nssc *nssc, uint32_t address, uint16_t *word)
{
    TRY(check_halfword(nssc, address));
    if (storage_marks(nssc->storage, address, 2) & WATCH_FLAW)
        return EXCEPTION_PARITY;
    *word = (uint16_t)storage_read_number(nssc->storage, address, 2);
    return EXCEPTION_NONE;
}

Exception nssc_store(Nssc *nssc, uint32_t address, uint16_t word, uint8_t respected)
{
    TRY(check_halfword(nssc, address));
    if (nssc->protection[address / PROTECTED_BLOCK_SIZE] & respected)
        return EXCEPTION_PROTECTION;
    storage_write_number(nssc->storage, address, 2, word);
    return EXCEPTION_NONE;
}
