#include "ibm/kernels/choice.h"

#include "ibm/kernels/edit.h"
#include "ibm/kernels/fields.h"

const KernelChoice *kernels_for(HostLevel level __attribute__((unused)))
{
    static const KernelChoice plain = {field_move,      field_compare, field_match,
                                       field_translate, field_scan,    edit_field};

#ifdef __x86_64__
    if (level == HOST_VECTORS)
        return &vector_kernels;
#endif
    return &plain;
}
