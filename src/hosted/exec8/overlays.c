/* LOAD$: segments that share addresses, and are read from the absolute element when wanted. */
#include "hosted/exec8/executive.h"
#include "media/absolute_element.h"

/* An entry of the segment table, which is in the program's own storage. */
enum {
    SEGMENT_STATE,  /* negative while it is absent */
    SEGMENT_I_AREA, /* this and the next are (last, first) */
    SEGMENT_D_AREA,
    SEGMENT_SECTOR,
    SEGMENT_WORDS,
};

static uint32_t entry_of(const Executive *exec, uint32_t segment)
{
    return exec->options.program->segment_table + SEGMENT_WORDS * segment;
}

static bool is_void(Word area)
{
    return word_h1(area) == 0 || word_h1(area) < word_h2(area);
}

static bool segments_overlap(const Executive *exec, uint32_t one, uint32_t other)
{
    for (uint32_t word = SEGMENT_I_AREA; word <= SEGMENT_D_AREA; word++) {
        Word a = peek(exec, entry_of(exec, one) + word);
        Word b = peek(exec, entry_of(exec, other) + word);

        if (!is_void(a) && !is_void(b) && word_h2(a) <= word_h1(b) && word_h2(b) <= word_h1(a))
            return true;
    }
    return false;
}

static void mark_loaded(Executive *exec, uint32_t segment)
{
    for (uint32_t other = 1; other < exec->options.program->segment_count; other++)
        if (segments_overlap(exec, segment, other))
            poke_field(exec, entry_of(exec, other) + SEGMENT_STATE, 35, 35, 1);
    poke_field(exec, entry_of(exec, segment) + SEGMENT_STATE, 35, 35, 0);
}

static bool load_part(Executive *exec, LoadCursor *cursor, bool clears)
{
    LoadResult result;
    LoadRun run;

    while ((result = load_next(cursor, &run)) == LOAD_RUN) {
        if (!is_within_banks(exec, run.address, run.count))
            return false;
        for (uint32_t i = 0; i < run.count && (run.text || clears); i++)
            poke(exec, run.address + i, run.text ? run.text[i] : 0);
    }
    return result == LOAD_END_OF_BANK;
}

static bool load_segment(Executive *exec, uint32_t segment, bool clears)
{
    const WordArray *element = &exec->options.program->element;
    LoadCursor cursor =
        load_cursor_at(element->items, element->count,
                       word_h2(peek(exec, entry_of(exec, segment) + SEGMENT_SECTOR)));

    for (uint32_t part = 0; part < exec->options.program->segment_parts; part++)
        if (!load_part(exec, &cursor, clears))
            return false;
    return true;
}

void serve_load(Executive *exec)
{
    const Word *a = exec_a(exec, 0);
    uint32_t segment = word_h2(a[0]);

    if (segment >= exec->options.program->segment_count) {
        raise_error(exec, ERROR_NO_SEGMENT, "LOAD$ of segment %u, which the program does not have",
                    segment);
    } else if (!is_within_banks(exec, entry_of(exec, segment), SEGMENT_WORDS) ||
               !load_segment(exec, segment, !word_is_negative(a[0]))) {
        raise_error(exec, ERROR_SEGMENT_TABLE,
                    "LOAD$ of segment %u, whose text is damaged or outside the banks", segment);
    } else {
        mark_loaded(exec, segment);
        if (word_h2(a[1]))
            exec_jump(exec, word_h2(a[1]));
    }
}
