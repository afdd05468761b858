#include "univac_case.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "asm/univac/assembler.h"
#include "media/fieldata.h"
#include "unit.h"

enum {
    USUAL_CASE_WORDS = 020000,
    LONGEST_NAME = 15,
};

#define REGISTER_FILL UINT64_C(0525252525000)
#define END_WORD (UINT64_C(0724400000000) | END_REQUEST)

typedef struct Name {
    const char *text;
    size_t slot;
    int radix; /* of the number that follows and is added, or 0 */
} Name;

static const Name names[] = {
    {"g", 0, 8},
    {"x", GRS_X0, 10},
    {"a", GRS_A0, 10},
    {"r", GRS_R0, 10},
    {"sr", GRS_R0 + R_SR1 - 1, 10},
    {"j", GRS_R0 + R_J0, 10},
    {"ex", GRS_EXECUTIVE_X0, 10},
    {"ea", GRS_EXECUTIVE_X0 + GRS_A0, 10},
    {"er", GRS_EXECUTIVE_R0, 10},
    {"d", SLOT_DESIGNATORS, 0},
    {"bank0", SLOT_BANKS, 0},
    {"bank1", SLOT_BANKS + 3, 0},
    {"bank2", SLOT_BANKS + 6, 0},
    {"bank3", SLOT_BANKS + 9, 0},
    {"int", SLOT_INTERRUPT, 0},
    {"ret", SLOT_RETURN, 0},
    {"status", SLOT_STATUS, 0},
    {"ns", SLOT_NANOSECONDS, 0},
    {"path", SLOT_LOAD_PATH, 0},
    {"reloaded", SLOT_RELOADED, 0},
    {"p", SLOT_START, 0},
    {"other", SLOT_OTHER_START, 0},
    {"cpus", SLOT_CPUS, 0},
    {"words", SLOT_WORDS, 0},
    {"keys", SLOT_JUMP_KEYS, 0},
    {"stops", SLOT_STOP_KEYS, 0},
    {"recovery", SLOT_RECOVERY, 0},
    {"preempt", SLOT_PREEMPT, 0},
    {"ask", SLOT_ASKED, 0},
    {"m", SLOT_STORAGE, 8},
};

typedef struct Reader {
    const char *at;
    const UnivacProgram *program;
    const char *path;
    size_t line;
} Reader;

void univac_slot_name(size_t slot, Buffer *name)
{
    const Name *last = &names[COUNT_OF(names) - 1];

    while (last->slot > slot || last->radix == 10)
        last--;
    buffer_printf(name, last->radix ? "%s%zo" : "%s[%zu]", last->text, slot - last->slot);
}

static void require(const Reader *reader, bool is_right)
{
    if (!is_right)
        fail_msg("%s:%zu: cannot read `%.20s`", reader->path, reader->line, reader->at);
}

static bool accept(Reader *reader, const char *text)
{
    bool is_there = strncmp(reader->at, text, strlen(text)) == 0;

    reader->at += is_there ? strlen(text) : 0;
    return is_there;
}

static Word read_digits(Reader *reader, int radix)
{
    Word value = 0;

    require(reader, isdigit(*reader->at));
    for (; (isdigit(*reader->at) && *reader->at - '0' < radix) || *reader->at == '_'; reader->at++)
        if (*reader->at != '_')
            value = value * (Word)radix + (Word)(*reader->at - '0');
    return value;
}

static Word read_symbol(Reader *reader)
{
    static const ProgramSymbol areas[] = {{"E", 02000}, {"F", 03000}, {"G", 04000}};
    char name[LONGEST_NAME + 1] = {0};

    for (size_t i = 0; i < LONGEST_NAME && isalnum(*reader->at); i++)
        name[i] = *reader->at++;

    const ProgramSymbol *symbol = univac_program_symbol(reader->program, name);

    for (size_t i = 0; i < COUNT_OF(areas); i++)
        symbol = strcmp(name, areas[i].name) == 0 ? &areas[i] : symbol;
    require(reader, symbol);
    return symbol ? symbol->address : 0;
}

static Word read_term(Reader *reader)
{
    if (accept(reader, "#"))
        return read_digits(reader, 10);
    if (accept(reader, "GO"))
        return ABSOLUTE_JUMP;
    if (accept(reader, "STOP"))
        return END_WORD;
    if ((*reader->at == 'B' || *reader->at == 'D') && isdigit(reader->at[1])) {
        reader->at++;
        return WORD_BIT(read_digits(reader, 10));
    }
    return isupper(*reader->at) ? read_symbol(reader) : read_digits(reader, 8);
}

static Word read_sum(Reader *reader)
{
    bool is_negated = accept(reader, "-");
    Word sum = read_term(reader);

    while (accept(reader, "+"))
        sum += read_term(reader);
    require(reader, sum <= WORD_MASK);
    return word_negated_if(sum, is_negated);
}

static Word read_word(Reader *reader)
{
    if (accept(reader, "?"))
        return ANY_WORD;

    Word first = read_sum(reader);

    return accept(reader, ",") ? word_of_halves(first, read_sum(reader)) : first;
}

static void put(const Reader *reader, WordArray *state, size_t slot, Word value)
{
    require(reader, slot < SLOT_STORAGE + state->items[SLOT_WORDS]);
    while (state->count <= slot)
        ARRAY_PUSH(state, 0);
    state->items[slot] = value;
}

/* Returns the next slot. */
static size_t read_string(Reader *reader, WordArray *state, size_t slot)
{
    char quote = *reader->at++;
    uint32_t width = quote == '"' ? 9 : 6;

    while (*reader->at && *reader->at != quote) {
        Word word = 0;

        for (uint32_t left = WORD_BITS; left && *reader->at && *reader->at != quote;) {
            uint32_t character = (uint8_t)*reader->at++;

            left -= width;
            word |= (Word)(width == 9 ? character : fieldata_from_ascii(character)) << left;
        }
        put(reader, state, slot++, word);
    }
    require(reader, *reader->at == quote);
    reader->at++;
    return slot;
}

static size_t read_slot(Reader *reader)
{
    for (const Name *name = names; name < names + COUNT_OF(names); name++) {
        Reader trial = *reader;

        if (accept(&trial, name->text) && (name->radix ? isdigit(*trial.at) : *trial.at == '=')) {
            *reader = trial;
            return name->slot + (name->radix ? read_digits(reader, name->radix) : 0);
        }
    }
    return SLOT_STORAGE + read_sum(reader);
}

static void read_assignment(Reader *reader, WordArray *state)
{
    size_t slot = read_slot(reader);

    require(reader, accept(reader, "="));
    if (slot == SLOT_INTERRUPT) {
        state->items[SLOT_RETURN] = univac_program_symbol(reader->program, "NEXT")->address;
        state->items[SLOT_STATUS] = 0;
    }
    do {
        if (*reader->at == '"' || *reader->at == '\'')
            slot = read_string(reader, state, slot);
        else
            put(reader, state, slot++, read_word(reader));
    } while (accept(reader, ":"));
}

static void read_item(Reader *reader, WordArray *state)
{
    Word *slots = state->items;

    if (accept(reader, "skip")) {
        slots[SLOT_RETURN] += 1;
    } else if (accept(reader, "jump")) {
        slots[SLOT_RETURN] += 2;
    } else if (accept(reader, "at=")) {
        slots[SLOT_RETURN] = read_sum(reader) + 1;
    } else if (accept(reader, "+")) {
        slots[SLOT_DESIGNATORS] |= read_sum(reader);
    } else if (accept(reader, "-")) {
        slots[SLOT_DESIGNATORS] &= ~read_sum(reader);
    } else {
        read_assignment(reader, state);
    }
}

static void read_items(Reader *reader, const Buffer *text, WordArray *state)
{
    for (reader->at = buffer_text(text); *reader->at;) {
        if (!accept(reader, " ")) {
            read_item(reader, state);
            require(reader, *reader->at == ' ' || !*reader->at);
        }
    }
    while (state->count < SLOT_STORAGE + state->items[SLOT_WORDS])
        ARRAY_PUSH(state, 0);
}

static void assemble(const CaseText *text, const char *path, Relocatables *elements,
                     UnivacProgram *program)
{
    Buffer source = {0};
    Diagnostics diagnostics = {0};

    buffer_printf(&source,
                  "E EQU 02000\nF EQU 03000\nG EQU 04000\n$(1)\n%s"
                  "NEXT ER %d\n ER %d\nTO ER %d\nAGAIN LQT $+2\n UR 043\n + 1\n END\n",
                  buffer_text(&text->statements), END_REQUEST, END_REQUEST, END_REQUEST);
    if (!univac_assemble_text("case", buffer_text(&source), &(UnivacAssemblerOptions){0}, elements,
                              &diagnostics) ||
        !univac_collect(elements, LAYOUT_FLAT, UNIVAC_CASE_ORIGIN, program, &diagnostics)) {
        diagnostics_format(&diagnostics, &source);
        fail_msg("%s:%zu: does not assemble:\n%s", path, text->line, buffer_text(&source));
    }
    diagnostics_free(&diagnostics);
    buffer_free(&source);
}

static WordArray usual_state(const UnivacProgram *program, uint32_t end)
{
    WordArray state = {0};

    for (Word slot = 0; slot < SLOT_STORAGE; slot++)
        ARRAY_PUSH(&state, slot < GRS_SIZE && slot != GRS_QUANTUM ? REGISTER_FILL + slot : 0);
    univac_program_words(program, 0, program->words.count, &state);
    for (uint32_t at = FIRST_INTERRUPT; at < FIRST_INTERRUPT + INTERRUPT_COUNT; at++)
        state.items[SLOT_STORAGE + at] = HALT_JUMP | at;
    state.items[SLOT_BANKS + 2] = 07777;
    for (size_t bdr = 1; bdr < BDR_COUNT; bdr++)
        state.items[SLOT_BANKS + 3 * bdr + 1] = 1;
    state.items[SLOT_INTERRUPT] = INTERRUPT_REQUEST;
    state.items[SLOT_RETURN] = end + 1;
    state.items[SLOT_STATUS] = END_REQUEST;
    state.items[SLOT_NANOSECONDS] = ANY_WORD;
    state.items[SLOT_START] = UNIVAC_CASE_ORIGIN;
    state.items[SLOT_CPUS] = 1;
    state.items[SLOT_WORDS] = USUAL_CASE_WORDS;
    return state;
}

UnivacCase univac_case_make(const CaseText *text, const char *path)
{
    Relocatables elements = {0};
    UnivacProgram program = {0};
    Reader reader = {.program = &program, .path = path, .line = text->line};

    assemble(text, path, &elements, &program);

    UnivacCase item = {.end = univac_program_symbol(&program, "NEXT")->address,
                       .preemptor = univac_program_symbol(&program, "AGAIN")->address};

    item.before = usual_state(&program, item.end);
    read_items(&reader, &text->given, &item.before);
    item.after = usual_state(&program, item.end);
    read_items(&reader, &text->given, &item.after);
    read_items(&reader, &text->results, &item.after);
    univac_program_free(&program);
    relocatables_free(&elements);
    return item;
}

void univac_case_free(UnivacCase *item)
{
    free(item->before.items);
    free(item->after.items);
}
