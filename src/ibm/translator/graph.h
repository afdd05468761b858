/* The instructions of a region, and the ways between them. */
#pragma once

#include "ibm/translator/region.h"

enum {
    MOST_NODES = 256,
    NO_NODE = UINT16_MAX,
    NEAR = 8192, /* how far from the code its bases and save areas usually are */
};

/* Bits 0 to 15 are the registers' values on entry. The others are given out to bets on bases. */
typedef uint64_t Assumptions;

/* The general registers that hold a known address. Only the bits of an address are spoken for. */
typedef struct Knowledge {
    RegisterSet known;
    Assumptions basis[16]; /* what each rests on */
    uint32_t address[16];
} Knowledge;

typedef enum NodeKind {
    NODE_PLAIN,  /* any patched bytes are lengths, masks or displacements, and are read each time */
    NODE_CHOICE, /* no instruction: it goes to `next` if the bytes are `code`, else to `taken` */
    NODE_VARIANT,  /* the instruction after a choice */
    NODE_UNSTABLE, /* the interpreter must fetch it each time */
} NodeKind;

/* A subroutine that is called from two places in the region has two sets of nodes. */
typedef struct Node {
    uint32_t address;
    uint32_t real;
    uint32_t length;
    uint32_t end;
    uint32_t call; /* which call it is inside; 0 for none */

    /* For an EXECUTE whose subject is known, these two describe the subject. */
    Code code;
    const Instruction *row; /* NULL where it could be any instruction, or is none */
    Code execute;           /* that EXECUTE itself, or 0 */
    uint32_t subject_real;
    uint8_t patched; /* a bit for each byte that keeps changing, with the first at the right */
    uint8_t kind;    /* a NodeKind */
    uint8_t stage;   /* its place among the choices and variants of one instruction */
    bool is_awkward; /* it is left to the interpreter */
    uint8_t bets;    /* a bit for each that it may make */

    uint32_t operands[2];  /* the likely addresses */
    uint32_t results[16];  /* and those in the registers afterwards */
    RegisterSet plausible; /* the results that are worth a bet, where they cannot be proved */

    uint32_t target; /* the likely branch address, or the address of the subject */
    uint16_t next;   /* NO_NODE where the way leads out of the region, or there is none */
    uint16_t taken;
    bool is_erratic; /* it has gone both ways about as often */

    /* Filled in by graph_analyze. */
    uint16_t predecessors;
    bool checks_budget;
    uint16_t longest_run; /* the most instructions from here to the next check */
    uint8_t loop_depth;
    bool is_reached;
    Knowledge knowledge;  /* before it */
    RegisterSet expected; /* the results that are checked, after a load or when a branch is taken */
    uint8_t assumption_of[16];
} Node;

typedef struct Graph {
    uint32_t count;
    uint32_t assumption_count;
    Node nodes[MOST_NODES];
} Graph;

typedef struct Exploration {
    Cpu *cpu;
    Profile *profile;
    Region *region;
    bool wants_cold_code; /* follow branches that have never been taken, too */
    uint8_t least_heat;   /* of the other ways that are followed */
} Exploration;

/* Finds the instructions from the present PSW on, and adds their pages to the region's guards. */
void graph_explore(Graph *graph, Exploration exploration);

/* Puts the nodes in an order where only loops go backwards, and works out what each can know. */
void graph_analyze(Graph *graph, const Knowledge *entry);

/* Decides how a node's instruction is translated if it is patched, or is an EXECUTE. */
void node_describe(Node *node, const Exploration *exploration, const Knowledge *guess);

/* The real address of an instruction that can be part of the region, or -1. */
int64_t region_guard_instruction(Region *region, Cpu *cpu, uint32_t address, Code *code);

/* Makes the region check on entry that a field can be accessed. NULL if that is not to be had. */
uint8_t *region_guard_field(Region *region, Cpu *cpu, uint32_t address, uint32_t length,
                            Access access);

static inline bool node_tests_cc(const Node *node)
{
    return node->row &&
           (node->row->format == FORMAT_RR_MASK || node->row->format == FORMAT_RX_MASK);
}

static inline bool node_may_bet(const Node *node, Bet bet)
{
    return node->bets >> bet & 1;
}

static inline bool node_reads_second_byte(const Node *node)
{
    return node->kind == NODE_PLAIN && (node->patched & 2);
}

/* `which` is as in code_base, here and below. */
static inline bool node_reads_displacement(const Node *node, uint32_t which)
{
    return node->kind == NODE_PLAIN && (node->patched >> 2 * which & 12);
}

static inline bool node_has_address(const Node *node, uint32_t which)
{
    return node->row && (which < format_address_count(node->row->format) ||
                         (which == 0 && (node->row->flags & FLAG_BRANCH)));
}

RegisterSet node_changed_registers(const Node *node);

/* What an instruction does at an operand address. The length is zero if that is not known. */
typedef struct Usage {
    uint32_t length;
    Access access;
} Usage;

Usage node_usage(const Node *node, uint32_t which);

/* Whether an instruction of the region looks likely to store into any of these bytes. */
bool graph_stores_into(const Graph *graph, uint32_t address, uint32_t length);

/* The parts of an operand address. Register 0 stands for none. */
typedef struct AddressParts {
    uint32_t base;
    uint32_t index;
    uint32_t displacement;
} AddressParts;

/* `which` is as in code_base. In an RR format, the address is the contents of R2. */
AddressParts address_parts(Code code, Format format, uint32_t which);

static inline RegisterSet address_registers(AddressParts parts)
{
    return (RegisterSet)((1U << parts.base | 1U << parts.index) & ~1U);
}

/* Takes the present contents of these registers for granted. */
Knowledge knowledge_now(const Cpu *cpu, RegisterSet registers);

/* Every register of the parts must be known. */
uint32_t knowledge_address(const Knowledge *knowledge, AddressParts parts);

/* Changes what was known before an instruction into what is known after it. */
void knowledge_advance(Knowledge *knowledge, const Node *node);
