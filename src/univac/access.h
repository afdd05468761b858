/* From an instruction's fields to the words that it reads and writes (sections 4.3.2 and 8.3). */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "univac/cpu.h"

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define SELDOM(condition) __builtin_expect((condition) != 0, 0)

enum {
    /* In guard mode, the storage references that may be made without a chance to interrupt. */
    LONGEST_LOCKOUT = 256,
    I_BIT = 1 << 16,
};

/* Bits of the breakpoint register (section 5.15.6). */
#define BREAKPOINT_HALTS WORD_BIT(35)
#define BREAKPOINT_WHEN_HISTORY_FULL WORD_BIT(34)
#define BREAKPOINT_FREEZES_HISTORY WORD_BIT(33)
#define BREAKPOINT_ON_ANY (WORD_BIT(32) | WORD_BIT(31) | WORD_BIT(30))
#define BREAKPOINT_CLEARS_HISTORY WORD_BIT(29)

/* Each is the number of its bit in the breakpoint register. */
typedef enum Reference {
    REFERENCE_WRITE = 30,
    REFERENCE_READ = 31,
    REFERENCE_FETCH = 32,
} Reference;

typedef struct Address {
    uint32_t u;
    uint32_t is_absolute; /* a bool would leave padding, which compilers take pains to keep */
} Address;

/* Some bits of a word. */
typedef struct Part {
    uint8_t shift;
    uint8_t width;
    bool is_signed;
    uint32_t sign; /* the bit to extend, if any */
    Word mask;     /* this and the sign are of the field at the right */
} Part;

#define PART(shift, width, is_signed)                                             \
    {                                                                             \
        shift, width, is_signed, (is_signed) ? (uint32_t)WORD_BIT((width)-1) : 0, \
            WORD_BIT(width) - 1                                                   \
    }
#define WHOLE_WORD ((Part)PART(0, WORD_BITS, true))
#define LOWER_HALF ((Part)PART(0, HALF_BITS, false))

/* By j, without and with quarter words. */
extern const Part univac_parts[2][16];

ALWAYS_INLINE Word part_extract(Part part, Word word)
{
    return (((word >> part.shift & part.mask) ^ part.sign) - part.sign) & WORD_MASK;
}

ALWAYS_INLINE Word part_insert(Part part, Word word, Word value)
{
    return word ^ ((word >> part.shift ^ value) & part.mask) << part.shift;
}

ALWAYS_INLINE uint32_t address_width(Address address)
{
    return address.is_absolute ? ABSOLUTE_BITS : HALF_BITS;
}

ALWAYS_INLINE Address address_after(Address address, uint32_t words)
{
    address.u = (uint32_t)((address.u + words) & word_ones(address_width(address)));
    return address;
}

ALWAYS_INLINE bool is_register(Address address)
{
    return address.u < GRS_SIZE;
}

static inline bool is_executive_register(uint32_t address)
{
    return address >= GRS_EXECUTIVE_TABLE && (address <= GRS_R0 || address >= GRS_EXECUTIVE_R0);
}

/* Adds the increment to the modifier, which has `width` bits. */
ALWAYS_INLINE Word index_stepped(Word index, uint32_t width)
{
    Word mask = word_ones(width);
    Word increment = word_extended(index >> width, WORD_BITS - width) & mask;

    return (index & ~mask) | ones_sum(index & mask, increment, width);
}

/* u plus the modifier of `index`. Any indirection has been followed. */
ALWAYS_INLINE Address address_indexed(Word index, Word code)
{
    if (SELDOM(field_i(code)))
        return (Address){(uint32_t)ones_sum(field_u(code), index & ABSOLUTE_MASK, ABSOLUTE_BITS),
                         true};
    return (Address){(uint32_t)ones_sum(field_u(code), word_h2(index), HALF_BITS), false};
}

/* What the h bit does. */
ALWAYS_INLINE void step_by(Word code, Word *index)
{
    if (field_h(code))
        *index =
            field_i(code) ? index_stepped(*index, ABSOLUTE_BITS) : index_stepped(*index, HALF_BITS);
}

ALWAYS_INLINE Address address_unstepped(const UnivacCpu *cpu, Word code)
{
    return field_x(code) ? address_indexed(cpu->x[field_x(code)], code)
                         : (Address){field_u(code), field_i(code)};
}

ALWAYS_INLINE void step_index(UnivacCpu *cpu, Word code)
{
    if (field_h(code) && field_x(code))
        step_by(code, &cpu->x[field_x(code)]);
}

ALWAYS_INLINE Address address_of(UnivacCpu *cpu, Word code)
{
    Address address = address_unstepped(cpu, code);

    step_index(cpu, code);
    return address;
}

/* With j of 016 or 017 and no index, h and i extend u. */
ALWAYS_INLINE bool has_long_immediate(Word code)
{
    return field_j(code) >= J_IMMEDIATE && !field_x(code);
}

ALWAYS_INLINE uint32_t long_immediate(Word code)
{
    return (uint32_t)ones_sum(word_h2(code), 0, HALF_BITS);
}

/* Notes why there is a guard mode fault, and returns that interrupt. */
UnivacInterrupt univac_guard_fault(UnivacCpu *cpu, Word status, uint32_t address);

/* The same for an absolute address that has no storage. */
UnivacInterrupt univac_absent_fault(UnivacCpu *cpu, uint32_t absolute, Reference reference);

/* Every case of `locate`. */
UnivacInterrupt univac_locate(UnivacCpu *cpu, Address address, Reference reference,
                              uint32_t *absolute);

ALWAYS_INLINE uint32_t stretch_count(const Stretch *stretch, Reference reference)
{
    return reference == REFERENCE_WRITE ? stretch->writable_count : stretch->count;
}

ALWAYS_INLINE bool is_in_stretch(const Stretch *stretch, uint32_t u, Reference reference,
                                 uint32_t *absolute)
{
    *absolute = u + stretch->offset;
    return u - stretch->first < stretch_count(stretch, reference);
}

/* The usual reference, which can meet no fault. Instructions are mostly in the first bank. */
ALWAYS_INLINE bool locate_quickly(const UnivacCpu *cpu, Address address, Reference reference,
                                  uint32_t *absolute)
{
    const Stretch *stretches = cpu->stretches;
    bool is_fetch = reference == REFERENCE_FETCH;

    if (SELDOM(address.is_absolute))
        return is_in_stretch(&cpu->absolute_stretch, address.u, reference, absolute);
    return is_in_stretch(&stretches[!is_fetch], address.u, reference, absolute) ||
           is_in_stretch(&stretches[is_fetch], address.u, reference, absolute) ||
           is_in_stretch(&stretches[2], address.u, reference, absolute) ||
           is_in_stretch(&stretches[3], address.u, reference, absolute);
}

/* Makes a storage reference, short of moving the word. */
ALWAYS_INLINE UnivacInterrupt locate(UnivacCpu *cpu, Address address, Reference reference,
                                     uint32_t *absolute)
{
    if (SELDOM(!locate_quickly(cpu, address, reference, absolute))) {
        uint32_t found = 0; /* apart, so that *absolute can stay in a register */

        ATTEMPT(univac_locate(cpu, address, reference, &found));
        *absolute = found;
    }
    return INTERRUPT_NONE;
}

ALWAYS_INLINE UnivacInterrupt read_storage(UnivacCpu *cpu, Address address, Reference reference,
                                           Word *word)
{
    uint32_t absolute = 0;

    ATTEMPT(locate(cpu, address, reference, &absolute));
    *word = cpu->storage->words[absolute];
    return INTERRUPT_NONE;
}

ALWAYS_INLINE UnivacInterrupt write_storage(UnivacCpu *cpu, Address address, Part part, Word value)
{
    uint32_t absolute = 0;

    ATTEMPT(locate(cpu, address, REFERENCE_WRITE, &absolute));
    univac_write(cpu->storage, absolute, part_insert(part, cpu->storage->words[absolute], value));
    return INTERRUPT_NONE;
}

ALWAYS_INLINE Word read_register(UnivacCpu *cpu, uint32_t address)
{
    return SELDOM(address == GRS_R0) ? univac_register(cpu, address) : cpu->grs[address];
}

ALWAYS_INLINE UnivacInterrupt write_register(UnivacCpu *cpu, uint32_t address, Word value)
{
    if (!is_executive_register(address))
        cpu->grs[address] = value;
    else if (cpu->d & D_GUARD_MODE)
        return univac_guard_fault(cpu, GUARD_REGISTER, address);
    else
        univac_set_register(cpu, address, value);
    return INTERRUPT_NONE;
}

/* An operand in a register is always the whole word. */
ALWAYS_INLINE UnivacInterrupt read_operand(UnivacCpu *cpu, Address address, Part part, Word *value)
{
    if (is_register(address)) {
        *value = read_register(cpu, address.u);
    } else {
        ATTEMPT(read_storage(cpu, address, REFERENCE_READ, value));
        *value = part_extract(part, *value);
    }
    return INTERRUPT_NONE;
}

ALWAYS_INLINE UnivacInterrupt write_operand(UnivacCpu *cpu, Address address, Part part, Word value)
{
    return is_register(address) ? write_register(cpu, address.u, value)
                                : write_storage(cpu, address, part, value);
}

/* Whole words, for the instructions that are not worth a copy of the above. */
UnivacInterrupt univac_read(UnivacCpu *cpu, Address address, Word *value);
UnivacInterrupt univac_store(UnivacCpu *cpu, Address address, Word value);

/* Stores neither word unless both can be stored. */
UnivacInterrupt univac_store_pair(UnivacCpu *cpu, Address address, Word first, Word second);

/* Changes the lower half, even of a register. */
UnivacInterrupt univac_store_half(UnivacCpu *cpu, Address address, Word value);

/* An operand that a j designator selects, in any mode. */
typedef enum PlaceKind {
    PLACE_REGISTER,
    PLACE_STORAGE,
    PLACE_IMMEDIATE,
} PlaceKind;

typedef struct Place {
    PlaceKind kind;
    Address address;
    Part part;
} Place;

ALWAYS_INLINE bool is_character_operand(Word designators, Word code)
{
    return (designators & D_CHARACTER_MODE) && field_j(code) >= 4 && field_j(code) <= 7;
}

/* Forms the address with `index`, which may be NULL, and steps that or the J register. */
Place univac_place(UnivacCpu *cpu, Word code, Word *index);
UnivacInterrupt univac_read_place(UnivacCpu *cpu, Place place, Word *value);
UnivacInterrupt univac_write_place(UnivacCpu *cpu, Place place, Word value);

ALWAYS_INLINE Word *univac_named_register(const UnivacCpu *cpu, Word code, UnivacRole role)
{
    switch (role) {
    case ROLE_X:
        return &cpu->x[field_a(code)];
    case ROLE_R:
        return &cpu->r[field_a(code)];
    case ROLE_GRS:
        return (Word *)&cpu->grs[field_fja(code) % GRS_SIZE];
    default:
        return &univac_a(cpu)[field_a(code)];
    }
}

ALWAYS_INLINE Word *index_of(UnivacCpu *cpu, Word code)
{
    return field_x(code) ? &cpu->x[field_x(code)] : NULL;
}

/* Every case of `jump`. */
void univac_jump(UnivacCpu *cpu, Address target);

ALWAYS_INLINE void jump(UnivacCpu *cpu, Address target)
{
    const Stretch *usual = target.is_absolute ? &cpu->absolute_stretch : cpu->stretches;

    if (SELDOM(target.u - usual->first >= usual->count)) {
        univac_jump(cpu, target);
    } else {
        cpu->p = target.u;
        cpu->is_absolute = target.is_absolute;
    }
}

ALWAYS_INLINE Address program_address(const UnivacCpu *cpu)
{
    return (Address){cpu->p, cpu->is_absolute};
}
