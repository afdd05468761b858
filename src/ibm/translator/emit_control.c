/* Control instructions. Most of them call their handlers. */
#include "ibm/translator/emitters.h"

/* The TLB follows the tables by itself, so only the privilege needs a check. */
void emit_purge_tlb(Unit *unit, Code code)
{
    IrValue states = unit_memory(unit, &unit->cpu->psw.states, ir_u32(0), 1);

    (void)code;
    unit_slow_if(unit, (IrTest){IR_SHARE_A_BIT, states, ir_u32(PSW_PROBLEM)});
}
