#include "asm/univac/language/standard.h"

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
    "         LA        014,P(1,1)\n"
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
    "         LA,016    014,P(1,1)\n"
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
