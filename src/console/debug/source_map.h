/* A program's labels and source lines, whichever assembler made it. */
#pragma once

#include "asm/program.h"
#include "media/absolute.h"

/* The storage that one statement takes. Addresses are as the program writes them. */
typedef struct MapLine {
    uint32_t address;
    uint32_t length;
    uint32_t number;
    const char *file;
    const char *text;
    bool is_code;
    bool is_first; /* of the instructions that the line makes */
} MapLine;

typedef struct MapLabel {
    const char *name;
    uint32_t address;
    uint32_t length; /* of all that its statement defines */
    uint32_t item;   /* the length of one item of that */
    char type;       /* IBM's type attribute, or 'W' for words of the 1100/80 */
    bool is_data;
} MapLabel;

/* Empty when zeroed. Both lists are in order of address. */
typedef struct SourceMap {
    ARRAY(MapLine) lines;
    ARRAY(MapLabel) labels;
    Arena strings;
} SourceMap;

void source_map_add_program(SourceMap *map, const Program *program);
void source_map_add_absolute(SourceMap *map, const Absolute *absolute);
void source_map_free(SourceMap *map);

/* Each gives NULL if there is none. */
const MapLine *source_map_line_at(const SourceMap *map, uint32_t address);
const MapLabel *source_map_label_before(const SourceMap *map, uint32_t address);
const MapLabel *source_map_label_named(const SourceMap *map, const char *name);

/* The first instruction on or after a line. `file` is a path, or the last part of one. */
const MapLine *source_map_find_line(const SourceMap *map, const char *file, uint32_t number);
