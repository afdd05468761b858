#include "asm/univac/language/output.h"

#include <inttypes.h>
#include <stdlib.h>

#include "asm/univac/language/messages.h"

Quantity ua_location(const Assembler *as, uint16_t counter)
{
    return quantity_of_address(counter, as->locations[counter].offset);
}

bool ua_advance(Assembler *as, const char *at, int64_t count)
{
    Location *location = &as->locations[as->counter];

    if (count < -(int64_t)location->offset)
        return ua_error(as, at, "this would take the location counter below 0");
    if (count > RELATIVE_ADDRESSES - (int64_t)location->offset)
        return ua_error(as, at, "this would take the location counter past 0777777");
    location->offset = (uint32_t)(location->offset + count);
    location->highest = MAX(location->highest, location->offset);
    return true;
}

static void store(Assembler *as, const Quantity *value, TextWord word)
{
    Relocatable *element = as->element;

    for (size_t i = 0; i < value->term_count; i++)
        ARRAY_PUSH(&element->fixups, (Fixup){(uint32_t)element->text.count, value->terms[i]});
    word.bits = (Word)value->bits;
    ARRAY_PUSH(&element->text, word);
}

static void generate_word(Assembler *as, const Quantity *word)
{
    uint32_t offset = as->locations[as->counter].offset;

    if (as->capture && as->capture->count < RELATIVE_ADDRESSES)
        ARRAY_PUSH(as->capture, *word);
    else if (as->capture || offset == RELATIVE_ADDRESSES ||
             as->element->text.count == MOST_ELEMENT_WORDS)
        ua_report_fatal(as, NULL, "this generates more words than the %d that can be addressed",
                        RELATIVE_ADDRESSES);
    else if (ua_advance(as, NULL, 1))
        store(as, word,
              (TextWord){.offset = offset, .counter = as->counter, .place = ua_place(as)});
}

/* The word whose lowest bit is `shift`. */
static Quantity part_of(const Quantity *whole, uint32_t shift)
{
    Quantity word = {.bits = whole->bits >> shift & WORD_MASK};

    for (size_t i = 0; i < whole->term_count; i++) {
        Term term = whole->terms[i];

        if (term.shift >= shift && term.shift < shift + WORD_BITS) {
            term.shift = (uint8_t)(term.shift - shift);
            term.width = (uint8_t)MIN(term.width, WORD_BITS - term.shift);
            word.terms[word.term_count++] = term;
        }
    }
    return word;
}

void ua_generate(Assembler *as, const char *at, Quantity value)
{
    uint32_t width = value.is_double ? DOUBLE_BITS : WORD_BITS;
    Quantity whole = {0};

    if (value.kind == QUANTITY_STRING) {
        for (uint32_t i = 0; i < string_word_count(&value) && ua_spend(as, 1); i++)
            generate_word(as, &(Quantity){.bits = string_word(
                                              &value, i, value.justification != JUSTIFY_RIGHT)});
        return;
    }
    if (!quantity_place(&whole, value, 0, width))
        ua_report(as, value.kind == QUANTITY_REAL ? SEVERITY_ERROR : SEVERITY_WARNING, at,
                  "the value does not fit in %s",
                  value.is_double ? "two words" : "a word; a D after it makes it two");
    if (value.lost_relocation)
        ua_warning(as, at,
                   "an address is divided, shifted or masked here, so only its offset counts");
    while (width) {
        Quantity word = part_of(&whole, width -= WORD_BITS);

        word.modifiers = value.modifiers; /* in case the word becomes a value again */
        generate_word(as, &word);
    }
}

static const Name *literal_name(Assembler *as, const Quantities *words)
{
    Buffer text = {0};

    for (size_t i = 0; i < words->count; i++) {
        const Quantity *word = &words->items[i];

        buffer_printf(&text, "=%" PRIo64, (Word)word->bits);
        for (const Term *term = word->terms; term < word->terms + word->term_count; term++)
            buffer_printf(&text, " %u*%d:%u:%u", term->base, term->times, term->shift, term->width);
    }

    const Name *name = ua_name(as, span_of(buffer_text(&text)));

    buffer_free(&text);
    return name;
}

Quantity ua_pool_literal(Assembler *as, uint16_t counter, const Quantities *words)
{
    typedef struct Pooled {
        uint32_t pass;
        uint32_t offset;
    } Pooled;
    Location *location = &as->locations[counter];
    Pooled *pooled = TABLE_ENTER(&as->table, Pooled, location, literal_name(as, words), 0);

    if (as->literals.count + words->count > RELATIVE_ADDRESSES) {
        ua_report_fatal(as, NULL, "there are more literals than can be addressed");
    } else if (pooled->pass != as->pass) {
        *pooled = (Pooled){as->pass, location->pool_length};
        for (size_t i = 0; i < words->count; i++)
            ARRAY_PUSH(&as->literals, (LiteralWord){words->items[i], location->pool_length++,
                                                    counter, ua_place(as)});
    }
    return quantity_of_address(counter, location->pool_offset + pooled->offset);
}

bool ua_to_named_value(const Quantity *value, NamedValue *named)
{
    const Term *term = value->terms;
    Quantity word = {0};

    named->base = value->term_count ? term->base : BASE_ABSOLUTE;
    named->offset = quantity_number(value);
    if (value->modifiers || value->kind == QUANTITY_REAL) {
        quantity_place(&word, *value, 0, WORD_BITS);
        named->offset = (int64_t)word.bits;
    }
    if (llabs(named->offset) > (int64_t)WORD_MASK)
        return false;
    return !value->term_count || (value->term_count == 1 && term->times == 1 && !term->shift);
}

static void place_pools(Assembler *as)
{
    as->first_literal = as->element->text.count;
    for (size_t i = 0; i < as->literals.count; i++) {
        const LiteralWord *literal = &as->literals.items[i];
        const Location *location = &as->locations[literal->counter];

        if (location->pool_offset != location->highest && !as->unsettled)
            as->unsettled = as->main->line;
        store(as, &literal->value,
              (TextWord){.offset = location->pool_offset + literal->offset,
                         .counter = literal->counter,
                         .place = literal->place});
    }
    for (size_t i = 0; i < COUNTERS; i++)
        as->element->counters[i].length = as->locations[i].highest + as->locations[i].pool_length;
    as->element->absolute_end = as->locations[BASE_ABSOLUTE].highest;
}

static void export_labels(Assembler *as)
{
    Relocatable *element = as->element;

    for (size_t i = 0; i < as->main_labels.count; i++) {
        const Label *label = as->main_labels.items[i];
        NamedValue named = {.name = label->name->text,
                            .is_entry = label->is_entry,
                            .line = label->line->pieces[0].number};

        if (!label->is_location && !label->is_entry)
            continue;
        as->main->line = label->line;
        if (ua_to_named_value(&label->value, &named))
            ARRAY_PUSH(&element->symbols, named);
        else
            ua_report(as, SEVERITY_ERROR, label->line->text,
                      "other elements can use %s only if it is one word or one address",
                      named.name);
    }
}

void ua_finish_element(Assembler *as)
{
    place_pools(as);
    export_labels(as);
}
