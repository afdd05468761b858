/* Hosts that have no back end use the interpreter. */
#include "jit/backend.h"

#ifndef __x86_64__

HostLevel backend_level(void)
{
    return HOST_PLAIN;
}

bool backend_start(CodeSpace *space, int32_t counter_home)
{
    (void)space;
    (void)counter_home;
    return false;
}

size_t backend_compile(CodeSpace *space, const Ir *ir, uint32_t key)
{
    (void)space;
    (void)ir;
    (void)key;
    return 0;
}

#endif
