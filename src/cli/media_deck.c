/* `ferrite media` for decks of cards. */
#include <stdio.h>

#include "cli/media_output.h"
#include "media/deck.h"
#include "media/file.h"
#include "media/new_file.h"

typedef ExitStatus DeckAction(const MediaRequest *request, const Buffer *cards);

static ExitStatus act(const MediaRequest *request, DeckAction *action)
{
    DeckFormat format = {&request->code_page, .truncate = request->truncates, .pad = request->pads};
    Buffer cards = {0};
    Error error;
    ExitStatus status = deck_read(&cards, request->path, format, &error) ? action(request, &cards)
                                                                         : media_failure(&error);

    buffer_free(&cards);
    return status;
}

static ExitStatus describe(const MediaRequest *request, const Buffer *cards)
{
    size_t count = cards->length / CARD_COLUMNS;

    printf("%s: %s, %zu card%s\n", request->path, image_kind_name(request->kind), count,
           count == 1 ? "" : "s");
    return STATUS_DONE;
}

static ExitStatus list_cards(const MediaRequest *request, const Buffer *cards)
{
    Buffer line = {0};

    describe(request, cards);
    for (size_t at = 0; at < cards->length; at += CARD_COLUMNS) {
        const uint8_t *card = cards->bytes + at;

        buffer_truncate(&line, 0);
        codepage_print(&request->code_page, card,
                       codepage_trimmed_length(&request->code_page, card, CARD_COLUMNS), &line);
        printf("%6zu%s%s\n", at / CARD_COLUMNS + 1, line.length ? "  " : "", buffer_text(&line));
    }
    buffer_free(&line);
    return STATUS_DONE;
}

static bool give_cards(const void *cards, BlockSink *sink, Error *error)
{
    return sink->take(sink, ((const Buffer *)cards)->bytes, ((const Buffer *)cards)->length, error);
}

static ExitStatus extract_cards(const MediaRequest *request, const Buffer *cards)
{
    RecordLayout layout = {RECFM_FIXED, CARD_COLUMNS, CARD_COLUMNS};

    if (request->operands.count)
        return fail(STATUS_UNUSABLE, "%s is a deck, which has no named parts", request->path);
    return media_extract_records(request,
                                 (Extraction){NULL, "the deck", layout, give_cards, cards});
}

static bool write_deck(const MediaRequest *request, const char *path, const Buffer *contents,
                       Error *error)
{
    NewFile file;

    return new_file_begin(&file, path, request->may_replace, error) &&
           new_file_end(&file,
                        file_write_all(file.descriptor, contents->bytes, contents->length) ||
                            file_error(path, error),
                        error);
}

static ExitStatus convert_cards(const MediaRequest *request, const Buffer *cards)
{
    MediaFormat format = request->format;
    Deblocker deblocker = {{0}, RECORDS_AS_TEXT, .page = &request->code_page};
    Buffer text = {0};
    Error error;

    if (!format)
        format = request->kind == IMAGE_TEXT_DECK ? FORMAT_EBCDIC : FORMAT_TEXT;
    if (format != FORMAT_TEXT && format != FORMAT_EBCDIC)
        return fail(STATUS_UNUSABLE, "%s: a deck can become text or ebcdic", request->path);

    bool ok =
        format != FORMAT_TEXT || deblock(&deblocker, cards->bytes, cards->length, &text, &error);

    if (deblocker.has_lost_bytes)
        ok = error_set(&error, "%s: the deck has bytes that text cannot hold", request->path);
    ok = ok && write_deck(request, request->output, format == FORMAT_TEXT ? &text : cards, &error);
    buffer_free(&text);
    return ok ? STATUS_DONE : media_failure(&error);
}

static bool holds(ImageKind kind)
{
    return kind == IMAGE_BINARY_DECK || kind == IMAGE_TEXT_DECK || kind == IMAGE_EMPTY;
}

static ExitStatus list(const MediaRequest *request)
{
    return act(request, list_cards);
}

static ExitStatus check(const MediaRequest *request)
{
    return act(request, describe);
}

static ExitStatus convert(const MediaRequest *request)
{
    return act(request, convert_cards);
}

static ExitStatus extract(const MediaRequest *request)
{
    return act(request, extract_cards);
}

ExitStatus media_new_deck(const MediaRequest *request)
{
    Error error;

    return write_deck(request, request->path, &(Buffer){0}, &error) ? STATUS_DONE
                                                                    : media_failure(&error);
}

const MediaFamily deck_media = {holds, list, check, convert, extract};
