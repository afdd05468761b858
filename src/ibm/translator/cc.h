/*
 * The lazy condition code. While translating, we remember how the code would be worked out, and a
 * branch tests the operands directly. Where ways join, the code is stored: as a number if that
 * looks to be wanted soon, and otherwise as its rule and two operands, which takes no arithmetic.
 * So psw.cc may hold a CcRule whenever translated code is running.
 */
#pragma once

#include "ibm/cpu.h"
#include "jit/ir.h"

typedef enum CcRule {
    CC_STORED, /* in psw.cc, in either form */
    CC_STORED_NUMBER,
    CC_NUMBER, /* a */

    CC_SIGNED = 4, /* a compared with b, as words */
    CC_SIGNED_WIDE,
    CC_UNSIGNED,
    CC_SUM, /* a is the result and b the second operand, here and in the next three */
    CC_DIFFERENCE,
    CC_LOGICAL_SUM,
    CC_LOGICAL_DIFFERENCE,
    CC_MASKED, /* a is the bits that the mask b selected */
    CC_PACKED, /* a is a packed number with a preferred sign, and is not minus zero */
} CcRule;

typedef struct Cc {
    CcRule rule;
    IrValue a;
    IrValue b;
} Cc;

uint32_t cc_evaluate(uint32_t rule, uint64_t a, uint64_t b);

static inline void cc_settle(Cpu *cpu)
{
    if (cpu->psw.cc >= CC_SIGNED)
        cpu->psw.cc = cc_evaluate(cpu->psw.cc, cpu->cc_operands[0], cpu->cc_operands[1]);
}

typedef struct Unit Unit;

/* The present code as a number. */
IrValue cc_number(Unit *unit);

/* Stores `cc` for code that knows nothing of this translation. It remains usable here. */
void cc_store(Unit *unit, Cc cc, bool as_number);

/* The test of BRANCH ON CONDITION. `if_taken` is what is known of the code where it holds. */
IrTest cc_test(Unit *unit, uint32_t mask, Cc *if_taken);
