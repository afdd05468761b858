#include "web/paper.h"

#include <stdio.h>
#include <stdlib.h>

#include "web/message.h"

enum {
    LONGEST_PIECE = 128 << 10,
    SLACK = 1 << 20, /* so that a full roll is seldom moved */
};

static Roll *roll_named(Papers *papers, const char *name)
{
    Roll fresh = {0};

    for (size_t i = 0; i < papers->count; i++)
        if (strcmp(papers->items[i].name, name) == 0)
            return &papers->items[i];
    snprintf(fresh.name, sizeof fresh.name, "%s", name);
    ARRAY_PUSH(papers, fresh);
    return &papers->items[papers->count - 1];
}

/* The first place from `offset` on that is not within a character. */
static size_t boundary(const Buffer *text, size_t offset)
{
    while (offset < text->length && (text->bytes[offset] & 0xC0) == 0x80)
        offset++;
    return MIN(offset, text->length);
}

void papers_append(Papers *papers, const char *name, const char *text, size_t size)
{
    Roll *roll = roll_named(papers, name);

    buffer_append(&roll->text, text, size);
    if (roll->text.length > LONGEST_ROLL + SLACK) {
        size_t surplus = boundary(&roll->text, roll->text.length - LONGEST_ROLL);

        buffer_consume(&roll->text, surplus);
        roll->dropped += surplus;
    }
}

static json_t *describe_piece(const Roll *roll, uint64_t seen)
{
    size_t start = boundary(&roll->text, seen - MIN(seen, roll->dropped));
    size_t end = boundary(&roll->text, start + LONGEST_PIECE);
    Buffer piece = {0};

    for (size_t i = start; i < end; i++)
        buffer_append_byte(&piece, roll->text.bytes[i] ? roll->text.bytes[i] : ' ');

    json_t *description =
        json_pack("{so so so}", "start", message_count(roll->dropped + start), "end",
                  message_count(roll->dropped + end), "text", message_string(buffer_text(&piece)));

    buffer_free(&piece);
    return description;
}

json_t *papers_describe(const Papers *papers, const json_t *seen)
{
    json_t *pieces = json_object();

    for (size_t i = 0; i < papers->count; i++) {
        const Roll *roll = &papers->items[i];
        uint64_t offset = message_number(seen, roll->name);

        if (offset < roll->dropped + roll->text.length)
            json_object_set_new(pieces, roll->name, describe_piece(roll, offset));
    }
    return pieces;
}

void papers_free(Papers *papers)
{
    for (size_t i = 0; i < papers->count; i++)
        buffer_free(&papers->items[i].text);
    free(papers->items);
    *papers = (Papers){0};
}
