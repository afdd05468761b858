#include "asm/source/advice.h"

#include <stdlib.h>

#include "asm/source/report.h"

/* A search looks at every name, so only the first messages get one. */
enum {
    MAX_SEARCHES = 100
};

typedef struct Vocabulary {
    const char *description;
    const char *words; /* each with a blank on both sides */
} Vocabulary;

static const Vocabulary foreign_operations[] = {
    {"a System/370 instruction that this machine does not have",
     " CLRCH CONCS DISCS EPAR ESAR IAC IPTE ISKE IVSK LASP MVCK MVCP MVCS PC PT RDD RRBE SAC SIGP"
     " SPX SSAR SSKE STAP STPX TB TPROT WRD "},
    {"an instruction of 370-XA, which is later than System/370",
     " BASSM BSM CFC CSCH DXR HSCH IPM MSCH RCHP RSCH SAL SCHM SIE SSCH STCPS STCRW STSCH TPI TRACE"
     " TSCH UPT "},
    {"an instruction of ESA, which is later than System/370",
     " AHI ALC ALCR BAKR BRAS BRASL BRC BRCL BRCT BRU BRXH BRXLE BSG CDFR CEFR CFDR CFER CHI CKSM"
     " CLCLE CLST CPYA CUSE DL DLR EAR EPSW EREG ESTA J JAS JCT JE JH JL JM JNE JNH JNL JNM JNO "
     "JNOP"
     " JNP JNZ JO JP JXH JXLE JZ LAE LAM LARL LHI LRV LRVH LRVR LURA MHI ML MLR MS MSR MSTA MVCDK"
     " MVCLE MVCSK MVPG MVST PALB PKA PKU PLO PR RLL SAM24 SAM31 SAR SLB SLBR SQD SQDR SQE SQER "
     "SRST"
     " STAM STCKE STRV STRVH STURA TAM TAR TMH TML TMLH TMLL TP TRE UNPKA UNPKU ADB ADBR AEB AEBR"
     " CDB CDBR DDB DDBR MDB MDBR SDB SDBR LZDR LZER "},
    {"an instruction of z/Architecture, which is later than System/370",
     " AFI AG AGF AGFI AGFR AGHI AGR AGSI AHIK ALFI ALG ALGR ARK ASI AY BCTG BCTGR BRCTG CFI CG CGF"
     " CGFI CGHI CGIJ CGR CGRJ CHSI CIJ CIJE CIJNE CLFI CLG CLGR CLIJ CLRJ CRJ CRJE CRJNE CVBG CVDG"
     " CY DLG DLGR DSG DSGF DSGR EXRL FLOGR ICMH ICY IIHF IILF IILH IILL LAY LB LBR LCGR LG LGF "
     "LGFI"
     " LGFR LGH LGHI LGR LHR LHY LLC LLCR LLGC LLGF LLGFR LLGH LLGT LLGTR LLH LLHR LLILF LMG LMH "
     "LMY"
     " LOC LOCR LPGR LRL LT LTG LTGR LY MGHI MLG MLGR MSFI MSG MSGR MVGHI MVHHI MVHI NG NGR NILF "
     "NILH"
     " NILL OG OGR OILF OILH OILL POPCNT RISBG SAM64 SG SGF SGR SLAG SLLG SLLK SRAG SRK SRLG STG "
     "STMG"
     " STMH STMY STY SY XG XGR XILF "},
    {"a directive of the 1100 assembler; it needs --machine u1100", " AXR$ EQUF "},
    {"a macro of DOS, and the built-in macros are those of OS/360 and MVS",
     " CANCEL CDMOD COMRG DTFCD DTFCN DTFDI DTFMT DTFPR DTFSD EOJ GETIME PDUMP PRMOD STXIT "},
    {"a macro of MVS that is not built in; name a folder that has it with --maclib",
     " ATTACH BLDL CHECK DEQ DETACH ENQ ESPIE ESTAE EXCP EXTRACT FREEPOOL PUTX RDJFCB READ STAE "
     "TGET"
     " TPUT TTIMER WRITE XCTL "},
    {"a statement of the High Level Assembler, which Assembler XF does not have",
     " ACONTROL ADATA AINSERT ALIAS AREAD CATTR CCW1 CEJECT EXITCTL LOCTR SETAF SETCF SYSSTATE"
     " XATTR "},
};

/* The fewest insertions, deletions, changes and swaps that make one word the other. */
static size_t edit_distance(Span a, Span b)
{
    uint8_t cost[MAX_SYMBOL_LENGTH + 1][MAX_SYMBOL_LENGTH + 1];

    for (size_t i = 0; i <= a.length; i++) {
        for (size_t j = 0; j <= b.length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = (uint8_t)(i + j);
                continue;
            }

            int best = MIN(MIN(cost[i - 1][j], cost[i][j - 1]) + 1,
                           cost[i - 1][j - 1] + (to_upper(a.start[i - 1]) != b.start[j - 1]));

            if (i > 1 && j > 1 && to_upper(a.start[i - 1]) == b.start[j - 2] &&
                to_upper(a.start[i - 2]) == b.start[j - 1])
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = (uint8_t)best;
        }
    }
    return cost[a.length][b.length];
}

const Name *advice_similar_name(const Assembly *as, Span word, NameFilter *wanted)
{
    size_t limit = word.length > 5 ? 2 : word.length > 2;
    const Name *best = NULL;

    if (as->quiet || word.length > MAX_SYMBOL_LENGTH ||
        as->diagnostics->list.count - as->first_diagnostic > MAX_SEARCHES)
        return NULL;
    for (size_t i = 0; i < as->names.capacity; i++) {
        const Name *name = as->names.slots[i];

        if (!name || !wanted(as, name))
            continue;

        Span text = span_of(name->text);

        if (text.length > MIN(word.length + limit, MAX_SYMBOL_LENGTH) ||
            text.length + limit < word.length)
            continue;

        size_t distance = edit_distance(word, text);

        if (distance < limit ||
            (distance == limit && (!best || strcmp(name->text, best->text) < 0))) {
            best = name;
            limit = distance;
        }
    }
    return best;
}

static bool is_operation(const Assembly *as, const Name *name)
{
    (void)as;
    return name->operation;
}

static bool is_symbol(const Assembly *as, const Name *name)
{
    (void)as;
    return name->symbol && name->symbol->has_value;
}

static const char *describe_foreign(const Name *name)
{
    size_t length = strlen(name->text);

    for (size_t i = 0; length && i < COUNT_OF(foreign_operations); i++)
        for (const char *at = foreign_operations[i].words; (at = strstr(at, name->text)); at++)
            if (at[-1] == ' ' && at[length] == ' ')
                return foreign_operations[i].description;
    return NULL;
}

/* A model that has the instruction, when the chosen one does not. */
static const Model *model_with(const Assembly *as, const Name *name)
{
    for (size_t i = 0; i < INSTRUCTION_COUNT; i++) {
        const Instruction *row = &ibm_instructions[i];

        if (strcmp(row->mnemonic, name->text) != 0 || row->feature & as->options->model->features)
            continue;
        for (size_t m = 0; m < ibm_model_count; m++)
            if (row->feature & ibm_models[m].features)
                return &ibm_models[m];
    }
    return NULL;
}

/* The fields may have slipped by one, because a line begins in the wrong column. */
static bool report_misplaced_fields(Assembly *as)
{
    const Fields *fields = &as->current->fields;

    if (fields->name[0] == '/')
        asm_report(as, SEVERITY_ERROR, fields->name,
                   "this looks like job control; give the assembler only the source");
    else if (fields->name[0] == ';' || strcmp(fields->name, "#") == 0)
        asm_report(as, SEVERITY_ERROR, fields->name, "a comment begins with * in column 1");
    else if (!*fields->name && fields->operation[0] == ';')
        asm_report(as, SEVERITY_ERROR, fields->operation, "a comment begins with * in column 1");
    else if (*fields->name && name_of(as, span_of(fields->name))->operation)
        asm_report(as, SEVERITY_ERROR, fields->name,
                   "%s begins in column 1, so it is a label, and '%s' is no known operation; if %s "
                   "is the operation, put a blank before it",
                   fields->name, fields->operation, fields->name);
    else if (!*fields->operation)
        asm_report(as, SEVERITY_ERROR, fields->operation,
                   "the label has no operation; to name this place, write %s DS 0H", fields->name);
    else if (!*fields->name && fields->operation[0] == '*')
        asm_report(as, SEVERITY_ERROR, fields->operation, "a comment's * must be in column 1");
    else if (!*fields->name && *fields->operands && as->current->source->remarks_column &&
             name_of(as, span_of(fields->operands))->operation)
        asm_report(as, SEVERITY_ERROR, fields->operation,
                   "unknown operation %s; if it is a label, begin it in column 1",
                   fields->operation);
    else
        return false;
    return true;
}

void advice_unknown_operation(Assembly *as)
{
    const char *operation = as->current->fields.operation;
    const Name *name = name_of(as, span_of(operation));
    const Model *model = model_with(as, name);
    const char *foreign = describe_foreign(name);

    if (model) {
        asm_report(as, SEVERITY_ERROR, operation,
                   "%s is not an instruction of %s; it needs --machine %s", name->text,
                   as->options->model->name, model->name);
    } else if (foreign) {
        asm_report(as, SEVERITY_ERROR, operation, "%s is %s", name->text, foreign);
    } else if (!report_misplaced_fields(as)) {
        const Name *similar = advice_similar_name(as, span_of(operation), is_operation);

        asm_report(as, SEVERITY_ERROR, operation,
                   "unknown operation %s; %s%s%sf it is a macro, define it first or name its "
                   "folder with --maclib",
                   operation, similar ? "did you mean " : "", similar ? similar->text : "",
                   similar ? "? I" : "i");
    }
}

static long register_number(Span symbol)
{
    char *end;

    if ((to_upper(symbol.start[0]) != 'R' && to_upper(symbol.start[0]) != 'F') ||
        !is_digit(symbol.start[1]))
        return -1;

    long number = strtol(symbol.start + 1, &end, 10);

    return end == symbol.start + symbol.length && number < REGISTER_COUNT ? number : -1;
}

void advice_undefined_symbol(Assembly *as, Span symbol)
{
    const Statement *statement = as->current;
    const Name *similar = advice_similar_name(as, symbol, is_symbol);
    const char *operation = statement->operation ? statement->operation->name : "";
    bool may_be_remarks = symbol.start == statement->fields.operands &&
                          statement->source->remarks_column &&
                          (strcmp(operation, "END") == 0 || strcmp(operation, "ORG") == 0 ||
                           strcmp(operation, "DROP") == 0);

    if (register_number(symbol) >= 0)
        asm_report(
            as, SEVERITY_ERROR, symbol.start,
            "undefined symbol %.*s; registers are numbers, so write %ld, or add %.*s EQU %ld",
            SPAN_ARGUMENTS(symbol), register_number(symbol), SPAN_ARGUMENTS(symbol),
            register_number(symbol));
    else if (similar)
        asm_report(as, SEVERITY_ERROR, symbol.start, "undefined symbol %.*s; did you mean %s?",
                   SPAN_ARGUMENTS(symbol), similar->text);
    else
        asm_report(as, SEVERITY_ERROR, symbol.start, "undefined symbol %.*s; %s",
                   SPAN_ARGUMENTS(symbol),
                   may_be_remarks ? "if these are remarks, put a lone comma before them"
                                  : "make it the label of a statement, or declare it with EXTRN");
}
