#include "asm/univac/language/standard.h"

#include <string.h>

#include "core/memory.h"
#include "media/requests.h"

static const RequestName io_functions[] = {
    {"W$", 010},   {"WEF$", 011}, {"CW$", 012},   {"SW$", 013},  {"GW$", 015},  {"ACQ$", 016},
    {"R$", 020},   {"RB$", 021},  {"RR$", 022},   {"REL$", 023}, {"BRD$", 024}, {"RDL$", 025},
    {"UNL$", 026}, {"REW$", 040}, {"REWI$", 041}, {"SM$", 042},  {"SCR$", 043}, {"SCRB$", 044},
    {"MF$", 050},  {"MB$", 051},  {"FSF$", 052},  {"BSF$", 053},
};

static int64_t find_number(const RequestName *names, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(name, names[i].name) == 0)
            return names[i].number;
    return -1;
}

int64_t standard_value(const char *name, PartialWords *mode)
{
    int64_t value = designator_value(name, mode);

    if (value < 0)
        value = register_address(name);
    if (value < 0)
        value = find_number(request_names, request_name_count, name);
    return value < 0 ? find_number(io_functions, COUNT_OF(io_functions), name) : value;
}

/* In each group, the NAME lines give the request and the lines after them are shared. */
static const char procedures[] =
    /* Registers and designators are always known, so these have nothing to do. */
    "P        PROC      *0\n"
    "AXR$*    NAME\n"
    "MAXR$*   NAME\n"
    "BRIEF*   NAME\n"
    "RESUME*  NAME\n"
    "         END\n"
    /* Requests that take a word in A0. */
    "P        PROC      *1\n"
    "R$EAD*   NAME      READ$\n"
    "A$READ*  NAME      AREAD$\n"
    "P$RINT*  NAME      PRINT$\n"
    "A$PRINT* NAME      APRINT$\n"
    "P$UNCH*  NAME      PUNCH$\n"
    "A$PUNCH* NAME      APUNCH$\n"
    "P$RTCN*  NAME      PRTCN$\n"
    "A$PRTCN* NAME      APRTCN$\n"
    "P$CHCN*  NAME      PCHCN$\n"
    "P$RTCA*  NAME      PRTCA$\n"
    "         LX        014,P(1,1)\n"
    "         ER        P(0,0)\n"
    "         END\n"
    /* Requests that take the address of a packet. */
    "P        PROC      *1\n"
    "C$OM*    NAME      COM$\n"
    "I$O*     NAME      IO$\n"
    "I$OI*    NAME      IOI$\n"
    "I$OW*    NAME      IOW$\n"
    "I$OWI*   NAME      IOWI$\n"
    "P$NCHA*  NAME      PNCHA$\n"
    "P$RNTA*  NAME      PRNTA$\n"
    "A$PRNTA* NAME      APRNTA$\n"
    "R$EADA*  NAME      READA$\n"
    "T$READ*  NAME      TREAD$\n"
    "A$TREAD* NAME      ATREAD$\n"
    "         LX,016    014,P(1,1)\n"
    "         ER        P(0,0)\n"
    "         END\n"
    /* I$OD 'file',function count,buffer sector: a packet for mass storage. I$OT: one for tape. */
    "P        PROC      *3\n"
    "I$OD*    NAME      1\n"
    "I$OT*    NAME      0\n"
    "ACCESS   FORM      2,16,18\n"
    "         DO        $TSTR(P(1,1)) , $CFS(P(1,1))LD\n"
    "         DO        1-$TSTR(P(1,1)) , +P(1,1)D\n"
    "         +         P(1,4),P(1,3)\n"
    "         +         P(1,2),0,0\n"
    "         ACCESS    2*(P(2,3)='D')+(P(2,3)='N'),P(2,1),P(2,2)\n"
    "         +         P(3,1)*P(0,0)\n"
    "         DO        2*P(0,0) , +0\n"
    "         END\n";

void standard_procedures(Buffer *text)
{
    buffer_append(text, procedures, sizeof procedures - 1);
}
