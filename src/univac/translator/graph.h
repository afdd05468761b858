/* The instructions of one region, in the order of their code, and the ways between them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "univac/translator/profile.h"

enum {
    MOST_SITE_NODES = 1024,
    MOST_WAYS = MOST_TARGETS + 3,
    NODE_BUCKETS = 4 * MOST_SITE_NODES,
};

/* How an instruction is translated. */
typedef enum Shape {
    SHAPE_CALL, /* of the interpreter, which may go anywhere */
    SHAPE_PLAIN,
    SHAPE_SKIP,
    SHAPE_BRANCH,
    SHAPE_JUMP,
} Shape;

typedef struct SiteNode {
    uint32_t address;  /* as in P */
    uint32_t absolute; /* of its word */
    Site site;
    bool is_remote; /* an EX, made for the kind of instruction that it last led to */
    Word code;      /* its own, or that one */
    Shape shape;
    uint32_t ticks; /* with no skip or jump */
    uint32_t way_count;
    uint32_t ways[MOST_WAYS]; /* addresses; translated code leaves the region for any other */

    bool is_placed;
    uint32_t position;
    bool checks_budget;   /* it may be reached from further on */
    uint32_t ticks_ahead; /* the most that can be spent from its start to the next check */
} SiteNode;

typedef struct SiteGraph {
    uint32_t count;
    uint32_t lowest; /* the absolute addresses of the words that are watched lie within these */
    uint32_t highest;
    SiteNode nodes[MOST_SITE_NODES];
    SiteNode *order[MOST_SITE_NODES];
    uint16_t buckets[NODE_BUCKETS]; /* an index plus one */
} SiteGraph;

typedef struct Survey {
    UnivacCpu *cpu;
    SiteProfile *profile;
    uint32_t most_nodes;
    bool is_eager; /* it follows ways that have never been taken */
} Survey;

/* Whether translated code may run at this value of P, under the processor's present banks. */
bool univac_may_translate(const UnivacCpu *cpu, uint32_t address, uint32_t *absolute);

/* From P on, the busiest instructions first. It watches the words that it relies on. */
void univac_explore(SiteGraph *graph, const Survey *survey);

/* NULL if the region has no instruction there. */
SiteNode *univac_node_at(SiteGraph *graph, uint32_t address);
