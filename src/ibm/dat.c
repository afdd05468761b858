#include "ibm/dat.h"

#include "core/bytes.h"

/* Bits 8 to 12 of control register 0. */
enum {
    PAGES_4K = 0x00800000,
    PAGES_2K = 0x00400000,
    SEGMENTS_1M = 0x00100000,
};

enum {
    SEGMENT_TABLE_ORIGIN = 0x00FFFFC0,
    SEGMENT_MUST_BE_ZERO = 0x0F000000,
    PAGE_TABLE_ORIGIN = 0x00FFFFF8,
    SEGMENT_PROTECTED = 4,
    SEGMENT_INVALID = 1,
};

static uint32_t page_shift(const Cpu *cpu)
{
    return cpu->cr[0] & PAGES_4K ? 12 : 11;
}

static uint32_t segment_shift(const Cpu *cpu)
{
    return cpu->cr[0] & SEGMENTS_1M ? 20 : 16;
}

uint32_t dat_page_origin(const Cpu *cpu, uint32_t address)
{
    return address >> page_shift(cpu) << page_shift(cpu);
}

static Exception find_segment(const Cpu *cpu, uint32_t address, Translation *walk, uint32_t *entry)
{
    uint32_t segment = address >> segment_shift(cpu);

    walk->segment_entry =
        ((cpu->cr[1] & SEGMENT_TABLE_ORIGIN) + segment * SEGMENT_ENTRY_SIZE) & ADDRESS_MASK;
    walk->beyond_table = segment / 16 > cpu->cr[1] >> 24;
    if (walk->beyond_table)
        return EXCEPTION_SEGMENT_TRANSLATION;
    if (!storage_contains(cpu->storage, walk->segment_entry, SEGMENT_ENTRY_SIZE))
        return EXCEPTION_ADDRESSING;
    *entry = load_be32(cpu->storage->bytes + cpu_absolute(cpu, walk->segment_entry));
    walk->is_protected = (*entry & SEGMENT_PROTECTED) && cpu_has(cpu, FEATURE_EXTENDED_FACILITY);
    if (*entry & SEGMENT_INVALID)
        return EXCEPTION_SEGMENT_TRANSLATION;
    return *entry & SEGMENT_MUST_BE_ZERO ? EXCEPTION_TRANSLATION_SPECIFICATION : EXCEPTION_NONE;
}

static uint32_t page_entry_address(const Cpu *cpu, uint32_t segment, uint32_t address)
{
    uint32_t page = (address & ((1U << segment_shift(cpu)) - 1)) >> page_shift(cpu);

    return ((segment & PAGE_TABLE_ORIGIN) + page * PAGE_ENTRY_SIZE) & ADDRESS_MASK;
}

static uint32_t page_invalid_bit(const Cpu *cpu)
{
    return 1U << (page_shift(cpu) - 9);
}

static Exception find_page(const Cpu *cpu, uint32_t address, uint32_t segment, Translation *walk)
{
    uint32_t within_segment = address & ((1U << segment_shift(cpu)) - 1);

    walk->page_entry = page_entry_address(cpu, segment, address);
    /* The length of a page table is counted in sixteenths of a segment. */
    walk->beyond_table = within_segment >> (segment_shift(cpu) - 4) > segment >> 28;
    if (walk->beyond_table)
        return EXCEPTION_PAGE_TRANSLATION;
    if (!storage_contains(cpu->storage, walk->page_entry, PAGE_ENTRY_SIZE))
        return EXCEPTION_ADDRESSING;

    /* After the frame comes the invalid bit, then zeros, then a last bit that is the program's. */
    uint32_t entry = load_be16(cpu->storage->bytes + cpu_absolute(cpu, walk->page_entry));
    uint32_t invalid = page_invalid_bit(cpu);

    if (entry & invalid)
        return EXCEPTION_PAGE_TRANSLATION;
    if (entry & (invalid - 2))
        return EXCEPTION_TRANSLATION_SPECIFICATION;
    walk->real = dat_page_origin(cpu, entry << 8) + address - dat_page_origin(cpu, address);
    return EXCEPTION_NONE;
}

static bool format_is_valid(const Cpu *cpu)
{
    uint32_t pages = cpu->cr[0] & CR0_TRANSLATION_FORMAT & ~(uint32_t)SEGMENTS_1M;

    return pages == PAGES_2K || pages == PAGES_4K;
}

Translation dat_translate(const Cpu *cpu, uint32_t address)
{
    Translation walk = {.exception = EXCEPTION_TRANSLATION_SPECIFICATION};
    uint32_t segment = 0;

    if (format_is_valid(cpu))
        walk.exception = find_segment(cpu, address, &walk, &segment);
    if (!walk.exception)
        walk.exception = find_page(cpu, address, segment, &walk);
    return walk;
}

Translation dat_locate(const Cpu *cpu, uint32_t address)
{
    Translation place =
        cpu_is_translating(cpu) ? dat_translate(cpu, address) : (Translation){.real = address};

    if (cpu->prefix) {
        place.real = cpu_absolute(cpu, place.real);
        place.segment_entry = cpu_absolute(cpu, place.segment_entry);
        place.page_entry = cpu_absolute(cpu, place.page_entry);
    }
    if (!place.exception && place.real >= cpu->storage->size)
        place.exception = EXCEPTION_ADDRESSING;
    return place;
}

Exception dat_invalidate(Cpu *cpu, uint32_t segment, uint32_t address)
{
    uint32_t entry = cpu_absolute(cpu, page_entry_address(cpu, segment, address));

    if (!format_is_valid(cpu))
        return EXCEPTION_TRANSLATION_SPECIFICATION;
    if (!storage_contains(cpu->storage, entry, PAGE_ENTRY_SIZE))
        return EXCEPTION_ADDRESSING;
    storage_write_number(cpu->storage, entry, PAGE_ENTRY_SIZE,
                         load_be16(cpu->storage->bytes + entry) | page_invalid_bit(cpu));
    return EXCEPTION_NONE;
}
