/*
 * Card readers. The hopper holds decks from files, read and checked when they are mounted, or the
 * cards that a socket's client has sent so far. Each connection is one deck.
 */
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "devices/alarm.h"
#include "devices/driver.h"
#include "devices/listener.h"
#include "devices/options.h"
#include "media/deck.h"

enum {
    STACKER_AND_MODE_BITS = 0xE8,
    LONGEST_SENT_LINE = 1 << 16,
    MOST_SENT_AHEAD = 16 << 20, /* bytes of cards; after that, the client has to wait */
};

typedef struct Hopper {
    Buffer cards;
    size_t next;             /* the offset of the next card */
    ARRAY(size_t) deck_ends; /* offsets at which the guest is told that a deck has ended */
    size_t next_end;
} Hopper;

typedef struct Sender {
    bool is_connected;
    int descriptor;
    Buffer partial; /* less than a card */
    size_t cards_sent;
} Sender;

typedef struct Reader {
    Device device;
    DeckFormat format;
    bool signals_end_of_file;
    Hopper hopper;
    size_t cards_read;
    Listener listener;
    Sender sender;
    Alarm alarm;
    bool is_receiving; /* what the guest knows of the sender */
    bool has_had_sender;
    bool deck_is_cut_short;
    bool has_last_card; /* these two are only for looking at, once the hopper is empty */
    uint8_t last_card[CARD_COLUMNS];
} Reader;

static void free_hopper(Hopper *hopper)
{
    buffer_free(&hopper->cards);
    free(hopper->deck_ends.items);
    *hopper = (Hopper){0};
}

static bool has_deck_end(const Hopper *hopper)
{
    return hopper->next_end < hopper->deck_ends.count;
}

static bool is_exhausted(const Reader *reader)
{
    bool more_may_come =
        reader->is_receiving || (reader->listener.endpoint && !reader->has_had_sender);

    return !has_deck_end(&reader->hopper) && !more_may_come;
}

/* ---- The socket ---- */

static void accept_sender(void *owner, int events);
static void receive_cards(void *owner, int events);

static void watch_if(Reader *reader, bool wanted, int descriptor, WatchHandler *handler)
{
    Outside *outside = reader->device.room->outside;

    if (wanted)
        outside_watch(outside, (Watch){descriptor, POLLIN, handler, reader});
    else
        outside_unwatch(outside, descriptor);
}

/* The next client stays in the host's queue until the guest has seen the end of this deck. */
static void watch_socket(Reader *reader)
{
    const Hopper *hopper = &reader->hopper;

    if (reader->listener.endpoint)
        watch_if(reader, !reader->sender.is_connected && !has_deck_end(hopper),
                 reader->listener.descriptor, accept_sender);
    if (reader->sender.is_connected)
        watch_if(reader, hopper->cards.length < MOST_SENT_AHEAD, reader->sender.descriptor,
                 receive_cards);
}

static void dismiss_sender(Reader *reader)
{
    if (reader->sender.is_connected) {
        outside_unwatch(reader->device.room->outside, reader->sender.descriptor);
        close(reader->sender.descriptor);
    }
    buffer_free(&reader->sender.partial);
    reader->sender = (Sender){0};
}

static void accept_sender(void *owner, int events)
{
    Reader *reader = owner;
    int descriptor = listener_accept(&reader->listener);

    (void)events;
    if (descriptor < 0)
        return;
    reader->sender = (Sender){.is_connected = true, .descriptor = descriptor};
    reader->is_receiving = reader->has_had_sender = true;
    watch_socket(reader);
    if (reader->device.phase != PHASE_WAITING)
        device_signal(&reader->device, UNIT_DEVICE_END);
}

static size_t whole_cards_length(const Reader *reader)
{
    const Buffer *partial = &reader->sender.partial;

    if (reader->format.binary)
        return partial->length - partial->length % CARD_COLUMNS;

    const uint8_t *last_end = memrchr(partial->bytes, '\n', partial->length);

    return last_end ? (size_t)(last_end - partial->bytes) + 1 : 0;
}

static bool stack_sent_cards(Reader *reader, size_t size, Error *error)
{
    Sender *sender = &reader->sender;
    Buffer *cards = &reader->hopper.cards;
    size_t before = cards->length;
    const char *name = reader->listener.endpoint;
    bool ok = deck_decode(cards, name, sender->cards_sent + 1, sender->partial.bytes, size,
                          reader->format, error);

    buffer_consume(&sender->partial, size);
    sender->cards_sent += (cards->length - before) / CARD_COLUMNS;
    if (ok && sender->partial.length > LONGEST_SENT_LINE)
        return error_set(error, "%s:%zu: the line has no end", name, sender->cards_sent + 1);
    return ok;
}

static void end_sent_deck(Reader *reader)
{
    ARRAY_PUSH(&reader->hopper.deck_ends, reader->hopper.cards.length);
    reader->is_receiving = false;
    dismiss_sender(reader);
}

/* A state has been loaded, and the sender that it had may be gone. */
static void review_sender(void *owner)
{
    Reader *reader = owner;

    if (reader->is_receiving && !reader->sender.is_connected) {
        reader->deck_is_cut_short = true;
        end_sent_deck(reader);
        device_wake(&reader->device);
    }
    reader->is_receiving = reader->sender.is_connected;
    watch_socket(reader);
}

static void receive_cards(void *owner, int events)
{
    Reader *reader = owner;
    uint8_t bytes[1 << 16];
    ssize_t count = read(reader->sender.descriptor, bytes, sizeof bytes);
    bool is_last = count <= 0;
    Error error;

    (void)events;
    if (count < 0 && connection_is_only_slow())
        return;
    buffer_append(&reader->sender.partial, bytes, is_last ? 0 : (size_t)count);
    if (!stack_sent_cards(
            reader, is_last ? reader->sender.partial.length : whole_cards_length(reader), &error)) {
        outside_notice(reader->device.room->outside, "device %03X: %s", reader->device.address,
                       error.message);
        reader->deck_is_cut_short = is_last = true;
    }
    if (is_last)
        end_sent_deck(reader);
    watch_socket(reader);
    device_wake(&reader->device);
}

/* ---- Commands ---- */

static Plan plan(Device *device)
{
    const Reader *reader = (Reader *)device;
    const Hopper *hopper = &reader->hopper;
    uint8_t operation = device->command & (uint8_t)~STACKER_AND_MODE_BITS;

    if (operation == COMMAND_NO_OPERATION) /* a read has fed its card already */
        return PLAN_AT_ONCE;
    if (operation != COMMAND_READ)
        return PLAN_REJECT;
    if (hopper->next < hopper->cards.length || reader->signals_end_of_file)
        return PLAN_TRANSFER;
    return is_exhausted(reader) ? PLAN_NOT_READY : PLAN_TRANSFER;
}

static uint8_t end_deck(Reader *reader)
{
    Device *device = &reader->device;

    if (reader->deck_is_cut_short) {
        reader->deck_is_cut_short = false;
        return device_check(device, SENSE_DATA_CHECK, "it was sent a bad card");
    }
    reader->hopper.next_end += has_deck_end(&reader->hopper);
    if (reader->signals_end_of_file)
        return device_exception(device, "it has no more cards");
    return device_check(device, SENSE_INTERVENTION_REQUIRED, "it has no more cards");
}

static uint8_t read_card(Reader *reader)
{
    Hopper *hopper = &reader->hopper;

    if (is_exhausted(reader) ||
        (has_deck_end(hopper) && hopper->deck_ends.items[hopper->next_end] == hopper->next))
        return end_deck(reader);
    if (hopper->next == hopper->cards.length)
        return reader->device.is_halted ? 0 : PERFORM_LATER;
    device_send(&reader->device, hopper->cards.bytes + hopper->next, CARD_COLUMNS);
    memcpy(reader->last_card, hopper->cards.bytes + hopper->next, CARD_COLUMNS);
    reader->has_last_card = true;
    hopper->next += CARD_COLUMNS;
    reader->cards_read++;
    return 0;
}

static uint8_t perform(Device *device)
{
    Reader *reader = (Reader *)device;
    uint8_t status = device->plan == PLAN_TRANSFER ? read_card(reader) : 0;

    if (reader->hopper.next == reader->hopper.cards.length && !has_deck_end(&reader->hopper)) {
        free_hopper(&reader->hopper);
        watch_socket(reader);
    }
    return status;
}

static void complete_sense(const Device *device, uint8_t *sense)
{
    if (sense[0] == 0 && is_exhausted((const Reader *)device))
        sense[0] = SENSE_INTERVENTION_REQUIRED;
}

/* ---- Mounting ---- */

static bool fill_hopper(Hopper *hopper, DeviceArguments files, DeckFormat format, bool as_one_deck,
                        Error *error)
{
    for (size_t i = 0; i < files.count; i++) {
        if (strcmp(files.words[i], "*") == 0)
            continue;
        if (!deck_read(&hopper->cards, files.words[i], format, error)) {
            free_hopper(hopper);
            return false;
        }
        if (as_one_deck)
            hopper->deck_ends.count = 0;
        ARRAY_PUSH(&hopper->deck_ends, hopper->cards.length);
    }
    return true;
}

/* A reader that is given the same endpoint again goes on listening there. */
static bool take_listener(Reader *reader, DeviceArguments names, Listener *listener, Error *error)
{
    if (names.count != 1)
        return error_set(error, "'sockdev' needs one PORT, HOST:PORT or path of a socket");
    if (!reader->listener.endpoint || strcmp(reader->listener.endpoint, names.words[0]) != 0)
        return listener_open(listener, names.words[0], error);
    *listener = reader->listener;
    reader->listener = (Listener){0};
    return true;
}

static bool unmount(Device *device, Error *error)
{
    Reader *reader = (Reader *)device;

    (void)error;
    dismiss_sender(reader);
    alarm_cancel(&reader->alarm);
    listener_close(&reader->listener, device->room->outside);
    free_hopper(&reader->hopper);
    return true;
}

/* Options may come between the names of files, but the first word is always a name. */
static bool sort_arguments(DeviceArguments arguments, const DeviceOption *options,
                           const char **names, size_t *name_count, Error *error)
{
    for (size_t i = 0; i < arguments.count; i++) {
        if (i == 0 || !device_option_named(options, arguments.words[i]))
            names[(*name_count)++] = arguments.words[i];
        else if (!device_options_apply(options, (DeviceArguments){&arguments.words[i], 1}, 0,
                                       error))
            return false;
    }
    return true;
}

static bool mount(Device *device, DeviceArguments arguments, Error *error)
{
    Reader *reader = (Reader *)device;
    /* `eof` and `intrq` last from one deck to the next, as they do in Hercules. */
    Reader new = {.format.page = &device->room->code_page,
                  .signals_end_of_file = reader->signals_end_of_file};
    bool as_one_deck = false;
    bool is_socket = false;
    const DeviceOption options[] = {
        {"ascii", .set = &new.format.text, .clear = &new.format.binary},
        {"ebcdic", .set = &new.format.binary, .clear = &new.format.text},
        {"trunc", .set = &new.format.truncate},
        {"autopad", .set = &new.format.pad},
        {"eof", .set = &new.signals_end_of_file},
        {"intrq", .clear = &new.signals_end_of_file},
        {"multifile", .set = &as_one_deck},
        {"sockdev", .set = &is_socket},
        {0},
    };
    const char **words = (const char **)memory_allocate(arguments.count, sizeof *words);
    DeviceArguments names = {words, 0};
    bool ok = sort_arguments(arguments, options, words, &names.count, error) &&
              (is_socket ? take_listener(reader, names, &new.listener, error)
                         : device->room->is_loading_state ||
                               fill_hopper(&new.hopper, names, new.format, as_one_deck, error));

    free((void *)words);
    if (!ok)
        return false;
    unmount(device, error);
    new.format.text |= is_socket && !new.format.binary;
    new.alarm = (Alarm){.outside = device->room->outside, .ring = review_sender, .owner = reader};
    new.device = *device;
    new.device.may_wait = is_socket;
    *reader = new;
    watch_socket(reader);
    return true;
}

static void describe(const Device *device, Buffer *text)
{
    const Reader *reader = (const Reader *)device;

    for (size_t i = 0; i < device->arguments.count; i++)
        buffer_printf(text, "%s ", device->arguments.items[i]);
    buffer_printf(text, "(%zu cards read, %zu in the hopper)", reader->cards_read,
                  (reader->hopper.cards.length - reader->hopper.next) / CARD_COLUMNS);
}

/* Every offset is that of a card or of the end, and a deck that is still to end lies ahead. */
static bool is_sound(const Hopper *hopper)
{
    size_t previous = hopper->next;

    for (size_t i = hopper->next_end; i < hopper->deck_ends.count; i++) {
        if (hopper->deck_ends.items[i] < previous || hopper->deck_ends.items[i] % CARD_COLUMNS)
            return false;
        previous = hopper->deck_ends.items[i];
    }
    return previous <= hopper->cards.length && hopper->next % CARD_COLUMNS == 0 &&
           hopper->cards.length % CARD_COLUMNS == 0;
}

static void glance(const Device *device, Glance *glance)
{
    const Reader *reader = (const Reader *)device;
    const Hopper *hopper = &reader->hopper;

    glance->position = MAX(reader->cards_read, hopper->next / CARD_COLUMNS);
    glance->first_card = glance->position - hopper->next / CARD_COLUMNS;
    glance->extent = glance->first_card + hopper->cards.length / CARD_COLUMNS;
    glance->cards = hopper->cards.length ? hopper->cards.bytes : NULL;
    if (!glance->cards && reader->has_last_card && glance->position) {
        glance->cards = reader->last_card;
        glance->first_card--;
    }
}

static void walk_state(Device *device, StateWalk *walk)
{
    Reader *reader = (Reader *)device;

    STATE_FIELD(walk, reader, signals_end_of_file);
    STATE_FIELD(walk, reader, cards_read);
    STATE_BUFFER(walk, reader, hopper.cards, INT32_MAX);
    STATE_ARRAY(walk, reader, hopper.deck_ends, INT32_MAX);
    STATE_FIELD(walk, reader, hopper.next);
    STATE_AT_MOST(walk, reader, hopper.next_end, reader->hopper.deck_ends.count);
    state_require(walk, is_sound(&reader->hopper), "hopper.next");
    STATE_FIELD(walk, reader, is_receiving);
    STATE_FIELD(walk, reader, has_had_sender);
    STATE_FIELD(walk, reader, deck_is_cut_short);
    if (state_is_loading(walk) && reader->listener.endpoint)
        alarm_set(&reader->alarm, 0);
}

const DeviceDriver reader_driver = {
    .class = DEVICE_READER,
    .size = sizeof(Reader),
    .mount = mount,
    .unmount = unmount,
    .plan = plan,
    .perform = perform,
    .describe = describe,
    .walk_state = walk_state,
    .glance = glance,
    .complete_sense = complete_sense,
};
