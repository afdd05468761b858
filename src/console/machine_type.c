#include "console/machine_type.h"

#include <strings.h>

bool machine_type_named(const char *name, MachineType *type, Error *error)
{
    const Model *model = ibm_model_named(name);

    if (!model && strcasecmp(name, "u1100") != 0)
        return error_set(error, "'%s' is not " MACHINE_NAMES, name);
    *type = (MachineType){model ? FAMILY_IBM : FAMILY_UNIVAC, model};
    return true;
}

MachineType machine_type_or_default(MachineType type)
{
    return type.family ? type : (MachineType){FAMILY_IBM, ibm_model_named("s370")};
}
