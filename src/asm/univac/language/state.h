/*
 * The state of one assembly.
 *
 * The language is interpreted: lines are carried out in order, a procedure's lines on a level of
 * their own. That is done twice, and a label that is not yet defined has its value from the pass
 * before. If such a value turns out to have changed, there is another pass.
 */
#pragma once

#include "asm/source/names.h"
#include "asm/univac/assembler.h"
#include "asm/univac/language/quantity.h"
#include "asm/univac/language/table.h"
#include "media/text.h"
#include "univac/instruction.h"

enum {
    MOST_SUBSCRIPTS = 8,
    MOST_SUBFIELDS = DOUBLE_BITS,
};

typedef struct Assembler Assembler;
typedef struct Line Line;

/* Where a physical line's part of a statement begins. */
typedef struct Piece {
    uint32_t offset; /* in Line.text */
    uint32_t column; /* from 0 */
    uint32_t number;
} Piece;

typedef struct Source {
    const char *name;
    Text text;
    ARRAY(Line) lines;
    bool in_library;
    bool is_program; /* it has an END that closes no procedure */
} Source;

/* How a directive shapes the text around it, which is known before any line is carried out. */
typedef enum Shape {
    SHAPE_NONE,
    SHAPE_PROC,
    SHAPE_FUNC,
    SHAPE_END,
    SHAPE_NAME,
    SHAPE_DEF,
    SHAPE_IF,
    SHAPE_ELSE,
    SHAPE_END_IF,
    SHAPE_REPEAT,
    SHAPE_END_REPEAT,
} Shape;

/* A statement, with its continuations joined and without its comment. */
struct Line {
    const Source *source;
    const char *text;
    const Piece *pieces;
    uint32_t piece_count;
    Shape shape;
    const Line *header; /* the PROC or FUNC that it lies in, or NULL */
    const Line *end;    /* of a header: its END, or NULL */
    bool places_label;  /* of a header: a line in it has the label "*" */
};

/* A label as it is written. */
typedef struct LabelField {
    const char *at;
    const Name *name;    /* NULL if there is none */
    struct Frame *frame; /* the one that its asterisks lift it to */
    bool is_entry;       /* they lift it out of the assembly */
    size_t subscript_count;
    int64_t subscripts[MOST_SUBSCRIPTS];
} LabelField;

typedef struct Statement {
    LabelField label;
    uint16_t counter_before; /* that the label field may have changed */
    const char *operation;
    const char *cursor; /* after the operation's name at first */
} Statement;

typedef struct Directive {
    const char *name;
    bool (*obey)(Assembler *as, Statement *statement);
    Shape shape;
    bool owns_label; /* otherwise a label is the current location */
    bool has_many_fields;
    bool needs_dollar; /* the others have two spellings, such as EQU and $EQU */
} Directive;

typedef enum ActionKind {
    ACTION_NONE,
    ACTION_DIRECTIVE,
    ACTION_INSTRUCTION,
    ACTION_GENERIC,
    ACTION_FORM,
    ACTION_PROCEDURE,
    ACTION_FUNCTION,
    ACTION_POOL,
} ActionKind;

/* What a name does as an operation, or before a parenthesis. */
typedef struct Action {
    ActionKind kind;
    bool is_alias;
    union {
        const Directive *directive;
        const UnivacInstruction *instruction;
        const struct Generic *generic;
        const uint8_t *widths; /* of a form's fields, ended by 0 */
        const Line *entry;     /* a header or a NAME */
        uint16_t counter;
    };
} Action;

/* The indexes of a name's meanings in the table. */
typedef enum Space {
    SPACE_VALUE,     /* Label: a value or a function */
    SPACE_OPERATION, /* Label: a procedure or a form */
    SPACE_POOL,      /* Label */
    SPACE_UNSTARRED, /* Label: the header's own label, as a last resort */
    SPACE_BUILT_IN,  /* Action */
    SPACE_TARGET,    /* const Line *: a NAME, owned by its header or else its source */
    SPACE_LIBRARY,   /* const Line * */
    SPACE_OUTSIDE,
} Space;

/* Each entry to a level has a stamp of its own, which what is defined then carries. */
typedef struct Level {
    uint32_t stamp;
    uint32_t previous_stamp; /* of the same call in the pass before, or 0 */
    bool is_one_pass;        /* only its addresses are known before they are defined */
    bool is_function;
} Level;

typedef struct Label {
    Quantity value;
    Action action;
    const Name *name;
    const Line *line;
    uint32_t stamp;
    uint32_t member_count; /* of the subscripts that it has */
    uint32_t members_stamp;
    uint32_t assumed_in; /* the pass */
    bool is_location;
    bool is_entry;
} Label;

typedef struct Parameter {
    uint32_t field;
    uint32_t subfield;
    Quantity value;
} Parameter;

typedef enum Flow {
    FLOW_ON,
    FLOW_JUMP,
    FLOW_NEXT_ITERATION,
    FLOW_LEAVE_LOOP,
    FLOW_END,
} Flow;

/* The main text, or a call that is under way. */
typedef struct Frame {
    Level *level;
    struct Frame *outer;  /* whose labels it sees */
    struct Frame *caller; /* differs from `outer` while a library's definitions are read */
    const Line *line;
    const Line *next;
    const Line *limit;
    Flow flow;
    const Name *paraform; /* the header's label, by which the parameters are known */
    ARRAY(Parameter) parameters;
    uint32_t field_count;
    LabelField waiting; /* the call's label, until a line with "*" takes it */
    Quantity result;
} Frame;

/* A forward reference, to be checked at the end of the pass. */
typedef struct Assumption {
    const Label *label;
    const Level *level;
    Quantity value;
} Assumption;

typedef ARRAY(Quantity) Quantities;

typedef struct LiteralWord {
    Quantity value;
    uint32_t offset; /* in its pool */
    uint16_t counter;
    SourcePlace place;
} LiteralWord;

typedef struct Location {
    uint32_t offset;
    uint32_t highest;
    uint32_t pool_offset; /* `highest` of the pass before */
    uint32_t pool_length;
} Location;

/* What the listing shows beside a line of the main text. */
typedef struct ListedLine {
    const Line *line;
    size_t first_word; /* in the element's text */
    Quantity value;
    bool has_value;
} ListedLine;

struct Assembler {
    const UnivacAssemblerOptions *options;
    Diagnostics *diagnostics;
    Relocatable *element;
    Arena arena;
    Names names;
    Table table;
    ARRAY(Source *) sources; /* the first is the main text */
    ARRAY(const Name *) externals;
    CharacterSet fieldata;
    CharacterSet ascii;
    Level main_level;
    uint32_t pass; /* from 1 */
    uint32_t last_stamp;
    bool abandoned;

    /* The rest begins afresh in each pass. */
    Frame *main;
    Frame *frame;
    uint32_t depth;
    uint64_t work;
    Diagnostics messages;
    const Line *unsettled; /* something here has changed since it was used */
    ARRAY(Assumption) assumptions;
    ARRAY(const Label *) main_labels;
    Location locations[COUNTERS + 1];
    uint16_t counter;
    uint16_t literal_counter;
    ARRAY(LiteralWord) literals;
    Quantities *capture; /* takes the words of a line item in parentheses */
    const CharacterSet *characters;
    bool is_passing_over;   /* the branch of a conditional expression that was not chosen */
    bool in_masm_directive; /* one that is spelt with a dollar sign */
    uint32_t parts_named;   /* a bit for each PartialWords */
    bool names_mode;
    ARRAY(ListedLine) listed;
    size_t first_literal; /* in the element's text */
};

static inline const Name *ua_name(Assembler *as, Span text)
{
    return names_intern(&as->names, &as->arena, text.start, text.length);
}
