#include "asm/univac/collector.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "asm/source/names.h"
#include "asm/univac/language/table.h"

enum {
    LONGEST_CHAIN = 64, /* of entries that are defined by other elements' entries */
};

typedef struct Entry {
    size_t element;
    const NamedValue *symbol;
} Entry;

typedef struct CommonBlock {
    uint32_t length;
    uint32_t address;
    bool is_placed;
} CommonBlock;

typedef struct Collector {
    const Relocatables *elements;
    UnivacLayout layout;
    UnivacProgram *program;
    Diagnostics *diagnostics;
    uint32_t (*addresses)[COUNTERS]; /* for each element */
    uint64_t next;
    Arena arena;
    Names names;
    Table table;
} Collector;

/* The indexes of a name's meanings in the table. */
enum {
    NAME_OF_ENTRY,
    NAME_OF_COMMON,
    NAME_REPORTED,
};

static TableKey key_of(Collector *collector, const char *name, int64_t meaning)
{
    return (TableKey){NULL, names_intern(&collector->names, &collector->arena, name, strlen(name)),
                      meaning};
}

static CommonBlock *common_block(Collector *collector, const char *name)
{
    return table_enter(&collector->table, key_of(collector, name, NAME_OF_COMMON),
                       sizeof(CommonBlock));
}

static void gather_names(Collector *collector, size_t index)
{
    const Relocatable *element = &collector->elements->items[index];

    for (size_t i = 0; i < COUNTERS; i++) {
        const Counter *counter = &element->counters[i];
        CommonBlock *block = counter->common ? common_block(collector, counter->common) : NULL;

        if (block)
            block->length = MAX(block->length, counter->length);
    }
    for (size_t i = 0; i < element->symbols.count; i++) {
        const NamedValue *symbol = &element->symbols.items[i];

        if (!symbol->is_entry)
            continue;

        Entry *entry = table_enter(&collector->table,
                                   key_of(collector, symbol->name, NAME_OF_ENTRY), sizeof *entry);

        if (entry->symbol)
            diagnostics_report(collector->diagnostics, SEVERITY_ERROR, element->file, symbol->line,
                               "%s is already defined, at %s:%u", symbol->name,
                               collector->elements->items[entry->element].file,
                               entry->symbol->line);
        else
            *entry = (Entry){index, symbol};
    }
}

static bool is_fixed(const Collector *collector, const Counter *counter)
{
    return collector->layout == LAYOUT_FLAT && counter->begins_at_zero;
}

static uint32_t allot(Collector *collector, uint32_t length, bool is_even)
{
    uint64_t address = collector->next + (is_even && collector->next % 2);

    collector->next = address + length;
    return (uint32_t)address;
}

static void place_counters(Collector *collector, size_t parity)
{
    for (size_t e = 0; e < collector->elements->count; e++) {
        for (size_t i = parity; i < COUNTERS; i += 2) {
            const Counter *counter = &collector->elements->items[e].counters[i];
            CommonBlock *block = counter->common ? common_block(collector, counter->common) : NULL;

            if (block && !block->is_placed) {
                block->address = allot(collector, block->length, counter->is_even);
                block->is_placed = true;
            }
            if (block)
                collector->addresses[e][i] = block->address;
            else if (!is_fixed(collector, counter))
                collector->addresses[e][i] = allot(collector, counter->length, counter->is_even);
        }
    }
}

/* Finds the extent of what has its address already: from ORG, or in a counter that begins at 0. */
static void measure_fixed(const Collector *collector, uint32_t *lowest, uint32_t *end)
{
    for (size_t e = 0; e < collector->elements->count; e++) {
        const Relocatable *element = &collector->elements->items[e];

        for (size_t i = 0; i < element->text.count; i++) {
            const TextWord *word = &element->text.items[i];

            if (word->counter == BASE_ABSOLUTE ||
                is_fixed(collector, &element->counters[word->counter])) {
                *lowest = MIN(*lowest, word->offset);
                *end = MAX(*end, word->offset + 1);
            }
        }
        for (size_t i = 0; i < COUNTERS; i++)
            if (is_fixed(collector, &element->counters[i]))
                *end = MAX(*end, element->counters[i].length);
        *end = MAX(*end, element->absolute_end);
    }
}

static uint64_t round_to_block(uint64_t address)
{
    return (address + BANK_BLOCK - 1) / BANK_BLOCK * BANK_BLOCK;
}

static bool lay_out(Collector *collector, uint32_t origin)
{
    UnivacProgram *program = collector->program;
    uint32_t fixed_end = 0;

    program->origin = UINT32_MAX;
    measure_fixed(collector, &program->origin, &fixed_end);

    uint32_t first = MAX(origin, fixed_end);
    uint64_t end = 0;

    collector->next = first;
    place_counters(collector, 1);
    program->code_end = (uint32_t)collector->next;
    if (collector->layout == LAYOUT_BANKS) {
        collector->next = MAX(round_to_block(collector->next), USUAL_DATA_ORIGIN);
        for (size_t e = 0; e < collector->elements->count; e++)
            collector->next = MAX(
                collector->next, round_to_block(collector->elements->items[e].lowest_data_address));
    }
    program->data_origin = (uint32_t)collector->next;
    place_counters(collector, 0);
    end = collector->next > first ? collector->next : fixed_end;
    program->origin = (uint32_t)MIN(MIN(program->origin, first), end);
    if (end > RELATIVE_ADDRESSES)
        return diagnostics_report(
            collector->diagnostics, SEVERITY_ERROR, collector->elements->items[0].file, 0,
            "the program would end at %#" PRIo64 ", beyond the last address, 0777777", end - 1);
    if (end)
        univac_program_store(program, (uint32_t)end - 1, (ProgramWord){0});
    return true;
}

/* The names of the banks' bounds, which any element may use without defining them. */
static bool find_bound(const UnivacProgram *program, const char *name, int64_t *address)
{
    const struct {
        const char *name;
        int64_t address;
    } bounds[] = {
        {"FRSTI$", program->origin},
        {"LASTI$", (int64_t)program->code_end - 1},
        {"FRSTD$", program->data_origin},
        {"LASTD$", (int64_t)program->words.count - 1},
    };

    for (size_t i = 0; i < COUNT_OF(bounds); i++) {
        if (strcmp(name, bounds[i].name) == 0) {
            *address += bounds[i].address;
            return true;
        }
    }
    return false;
}

/* An undefined name is reported once for each element, and counts as 0. */
static int64_t base_address(Collector *collector, size_t index, uint16_t base, uint32_t line)
{
    const Relocatable *user = &collector->elements->items[index];
    const char *name = NULL;
    int64_t sum = 0;

    for (size_t links = 0; base >= BASE_EXTERNAL; links++) {
        name = collector->elements->items[index].externals.items[base - BASE_EXTERNAL];

        const Entry *entry = table_find(&collector->table, key_of(collector, name, NAME_OF_ENTRY));

        if (!entry || links == LONGEST_CHAIN)
            break;
        sum += entry->symbol->offset;
        base = entry->symbol->base;
        index = entry->element;
    }
    if (base < BASE_EXTERNAL)
        return sum + (base == BASE_ABSOLUTE ? 0 : collector->addresses[index][base]);
    if (find_bound(collector->program, name, &sum))
        return sum;

    TableKey key = key_of(collector, name, NAME_REPORTED);

    key.owner = user;

    bool *reported = table_enter(&collector->table, key, sizeof *reported);

    if (!*reported)
        diagnostics_report(collector->diagnostics, SEVERITY_ERROR, user->file, line,
                           "%s is not defined%s", name,
                           collector->elements->count > 1
                               ? "; other elements see a label only if an asterisk follows it"
                               : "");
    *reported = true;
    return 0;
}

/* The field may hold a small negative offset, in ones' complement. */
static bool add_to_field(Word *word, Term term, int64_t amount)
{
    uint32_t high = term.shift + term.width - 1U;
    int64_t ones = (int64_t)word_ones(term.width);
    int64_t field = (int64_t)word_field(*word, high, term.shift);
    int64_t sum = field + amount;

    if (!term.is_unsigned && field > ones / 2 && sum >= ones)
        sum -= ones;
    *word = word_with_field(*word, high, term.shift, (Word)(sum < 0 ? sum - 1 : sum));
    return llabs(sum) <= ones;
}

static Word relocate(Collector *collector, size_t index, size_t word_index, size_t *next)
{
    const Relocatable *element = &collector->elements->items[index];
    const TextWord *word = &element->text.items[word_index];
    const Fixup *fixups = element->fixups.items;
    Word bits = word->bits;
    int64_t amount = 0;

    while (*next < element->fixups.count && fixups[*next].word == word_index) {
        Term term = fixups[(*next)++].term;
        int64_t address = base_address(collector, index, term.base, word->place.line);

        amount = (amount + term.times * address) % (INT64_C(1) << 60);
        if (*next < element->fixups.count && fixups[*next].word == word_index &&
            fixups[*next].term.shift == term.shift && fixups[*next].term.width == term.width)
            continue;
        if (!add_to_field(&bits, term, amount))
            diagnostics_report(
                collector->diagnostics, SEVERITY_ERROR, element->file, word->place.line,
                "an address here does not fit in its %u bits; put large RES areas under "
                "a later counter than the literals and other data, and reach them by an index "
                "register",
                term.width);
        amount = 0;
    }
    return bits;
}

static void load_text(Collector *collector, size_t index)
{
    const Relocatable *element = &collector->elements->items[index];
    size_t next_fixup = 0;
    bool has_collided = false;

    for (size_t i = 0; i < element->text.count; i++) {
        const TextWord *word = &element->text.items[i];
        uint32_t address =
            word->offset + (uint32_t)base_address(collector, index, word->counter, 0);
        const ProgramWord *old = &collector->program->words.items[address];
        bool is_shared = word->counter < COUNTERS && element->counters[word->counter].common;

        if (old->is_assembled && old->place.file != word->place.file && !is_shared && !has_collided)
            has_collided = !diagnostics_report(
                collector->diagnostics, SEVERITY_ERROR, element->file, word->place.line,
                "%s:%u has a word at %#o too", old->place.file, old->place.line, address);
        univac_program_store(
            collector->program, address,
            (ProgramWord){relocate(collector, index, i, &next_fixup), true, word->place});
    }
}

static void load_names(Collector *collector, size_t index)
{
    const Relocatable *element = &collector->elements->items[index];
    UnivacProgram *program = collector->program;

    for (size_t i = 0; i < element->symbols.count; i++) {
        const NamedValue *symbol = &element->symbols.items[i];
        int64_t address =
            symbol->offset + base_address(collector, index, symbol->base, symbol->line);

        if (address >= program->origin && address <= (int64_t)program->words.count)
            ARRAY_PUSH(&program->symbols, (ProgramSymbol){symbol->name, (uint32_t)address});
    }
    program->quarter_word |= element->quarter_word;
    if (element->has_start && !program->names_start) {
        const NamedValue *start = &element->start;

        program->names_start = true;
        program->start =
            HALF_MASK &
            (uint32_t)(start->offset + base_address(collector, index, start->base, start->line));
    }
}

/* The first word that the first element generates, leaving out its data if it has code. */
static uint32_t default_start(Collector *collector)
{
    const Relocatable *element = &collector->elements->items[0];
    const TextWord *first = NULL;

    for (size_t i = 0; i < element->text.count && !(first && first->counter % 2); i++) {
        const TextWord *word = &element->text.items[i];

        if (!first || word->counter % 2)
            first = word;
    }
    return first ? first->offset + (uint32_t)base_address(collector, 0, first->counter, 0)
                 : collector->program->origin;
}

static int compare_symbols(const void *left, const void *right)
{
    const ProgramSymbol *a = left;
    const ProgramSymbol *b = right;

    if (a->address != b->address)
        return a->address < b->address ? -1 : 1;
    return strcmp(a->name, b->name);
}

static void load(Collector *collector)
{
    UnivacProgram *program = collector->program;

    for (size_t i = 0; i < collector->elements->count; i++) {
        load_text(collector, i);
        load_names(collector, i);
    }
    if (!program->names_start)
        program->start = default_start(collector);
    if (program->symbols.count)
        qsort(program->symbols.items, program->symbols.count, sizeof(ProgramSymbol),
              compare_symbols);
}

bool univac_check_not_empty(const Relocatables *elements, Diagnostics *diagnostics)
{
    for (size_t i = 0; i < elements->count; i++)
        if (elements->items[i].text.count)
            return true;
    return diagnostics_report(diagnostics, SEVERITY_ERROR,
                              elements->count ? elements->items[0].file : NULL, 0,
                              "there is no instruction or data, so nothing to load");
}

bool univac_collect(const Relocatables *elements, UnivacLayout layout, uint32_t origin,
                    UnivacProgram *program, Diagnostics *diagnostics)
{
    Collector collector = {
        .elements = elements, .layout = layout, .program = program, .diagnostics = diagnostics};
    size_t errors = diagnostics->errors;

    *program = (UnivacProgram){0};
    if (!elements->count)
        return diagnostics_report(diagnostics, SEVERITY_ERROR, NULL, 0, "there is nothing to link");
    collector.addresses = memory_allocate(elements->count, sizeof *collector.addresses);
    for (size_t i = 0; i < elements->count; i++)
        gather_names(&collector, i);
    if (lay_out(&collector, origin))
        load(&collector);
    free(collector.addresses);
    table_free(&collector.table);
    names_free(&collector.names);
    arena_free(&collector.arena);
    return diagnostics->errors == errors;
}
