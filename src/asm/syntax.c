#include "asm/syntax.h"

#include "core/memory.h"

/* clang-format off */
#define R1     {"R1",        FIELD_REGISTER, 8,  4, 0}
#define R2     {"R2",        FIELD_REGISTER, 12, 4, 0}
#define R1_RRE {"R1",        FIELD_REGISTER, 24, 4, 0}
#define R2_RRE {"R2",        FIELD_REGISTER, 28, 4, 0}
#define R3     {"R3",        FIELD_REGISTER, 12, 4, 0}
#define M1     {"M1",        FIELD_NUMBER,   8,  4, 0}
#define M3     {"M3",        FIELD_NUMBER,   12, 4, 0}
#define I1     {"I",         FIELD_NUMBER,   8,  8, 0}
#define I2     {"I2",        FIELD_BYTE,     8,  8, 0}
#define I2_RI  {"I2",        FIELD_HALFWORD, 16, 16, 0}
#define I3     {"I3",        FIELD_NUMBER,   12, 4, 0}
#define DXB2   {"D2(X2,B2)", FIELD_INDEXED,  12, 4, 16}
#define DB1    {"D1(B1)",    FIELD_BASED,    8,  0, 16}
#define DB2    {"D2(B2)",    FIELD_BASED,    8,  0, 16}
#define DLB    {"D1(L,B1)",  FIELD_SIZED,    8,  8, 16}
#define DLB1   {"D1(L1,B1)", FIELD_SIZED,    8,  4, 16}
#define DLB2   {"D2(L2,B2)", FIELD_SIZED,    12, 4, 32}
#define DB2_SS {"D2(B2)",    FIELD_BASED,    8,  0, 32}

static const InstructionSyntax syntaxes[] = {
    [FORMAT_RR]         = {"RR", 2, {R1, R2}},
    [FORMAT_RR_MASK]    = {"RR", 2, {M1, R2}},
    [FORMAT_RR_ONE]     = {"RR", 1, {R1}},
    [FORMAT_RR_JUMP]    = {"RR", 1, {R2}},
    [FORMAT_RR_CODE]    = {"RR", 1, {I1}},
    [FORMAT_RX]         = {"RX", 2, {R1, DXB2}},
    [FORMAT_RX_MASK]    = {"RX", 2, {M1, DXB2}},
    [FORMAT_RX_JUMP]    = {"RX", 1, {DXB2}},
    [FORMAT_RI]         = {"RI", 2, {R1, I2_RI}},
    [FORMAT_RS]         = {"RS", 3, {R1, R3, DB2}},
    [FORMAT_RS_SHIFT]   = {"RS", 2, {R1, DB2}},
    [FORMAT_RS_MASK]    = {"RS", 3, {R1, M3, DB2}},
    [FORMAT_SI]         = {"SI", 2, {DB1, I2}},
    [FORMAT_S]          = {"S",  1, {DB2}},
    [FORMAT_S_BARE]     = {"S",  0, {{0}}},
    [FORMAT_RRE]        = {"RRE", 2, {R1_RRE, R2_RRE}},
    [FORMAT_SS]         = {"SS", 2, {DLB, DB2_SS}},
    [FORMAT_SS_DECIMAL] = {"SS", 2, {DLB1, DLB2}},
    [FORMAT_SS_ROUND]   = {"SS", 3, {DLB1, DB2_SS, I3}},
    [FORMAT_SSE]        = {"SSE", 2, {DB1, DB2_SS}},
};

#define BRANCH(name, mask) {name, ID_BC, mask}, {name "R", ID_BCR, mask}

const ExtendedMnemonic extended_mnemonics[] = {
    BRANCH("B", 15),   BRANCH("NOP", 0),
    BRANCH("BH", 2),   BRANCH("BL", 4),   BRANCH("BE", 8),
    BRANCH("BNH", 13), BRANCH("BNL", 11), BRANCH("BNE", 7),
    BRANCH("BP", 2),   BRANCH("BM", 4),   BRANCH("BZ", 8),  BRANCH("BO", 1),
    BRANCH("BNP", 13), BRANCH("BNM", 11), BRANCH("BNZ", 7), BRANCH("BNO", 14),
};
/* clang-format on */

const size_t extended_mnemonic_count = COUNT_OF(extended_mnemonics);

const InstructionSyntax *syntax_of(const Instruction *instruction)
{
    return &syntaxes[instruction->format];
}
