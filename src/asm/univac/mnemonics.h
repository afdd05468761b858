/* The names of registers and j designators, which AXR$ stands for. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/buffer.h"
#include "univac/instruction.h"

/* Addresses in the general register stack. */
enum {
    FIRST_A_REGISTER = 014,
    FIRST_R_REGISTER = 0100,
    REGISTERS_OF_A_KIND = 16,
};

/* The partial-word mode that a designator's name takes for granted. */
typedef enum PartialWords {
    PARTS_EITHER,
    PARTS_THIRDS,
    PARTS_QUARTERS,
} PartialWords;

/* `name` is in upper case. Both return -1 for any other name. */
int register_address(const char *name);
int designator_value(const char *name, PartialWords *mode);

/* Appends the name of the register at an address, or else the address in octal. */
void register_append_name(uint32_t address, Buffer *text);
const char *designator_name(uint32_t j, bool quarter_word);

/* NOP makes no use of its a field, but is written with one. */
static inline bool is_no_operation(const UnivacInstruction *instruction)
{
    return instruction == &univac_instructions[UNIVAC_NOP];
}
