#include <stdlib.h>

#include "devices/direct.h"
#include "nssc/nssc.h"

static uint64_t own_time(const Port *port)
{
    return port->is_running ? clock_time(port->nssc->clock) - port->origin : port->origin;
}

/* NULL at the end. */
static const TimedStep *next_step(const Port *port)
{
    const Timetable *table = port->device ? timed_device_table(port->device) : NULL;

    return table && port->next < table->steps.count ? &table->steps.items[port->next] : NULL;
}

static void schedule(Port *port)
{
    const TimedStep *step = next_step(port);

    for (; step && step->action == TIMED_AWAIT && port->commands; step = next_step(port)) {
        port->commands--;
        port->epoch = own_time(port);
        port->next++;
    }
    if (step && step->action != TIMED_AWAIT && port->is_running)
        clock_schedule_timer(port->nssc->clock, &port->event,
                             port->origin + port->epoch + step->time);
    else
        event_cancel(&port->event);
}

static size_t transfer(Port *port, const TimedStep *step, Burst burst)
{
    if (step->action == TIMED_DMA_IN || step->action == TIMED_DMA_OUT)
        return channel_dma(port->nssc, step->address, burst);
    return channel_buffered(port->nssc, device_address(port->device), burst);
}

static void take_output(Port *port, const TimedStep *step)
{
    uint16_t *words = memory_allocate(step->count, sizeof *words);
    size_t moved = transfer(port, step, (Burst){false, words, step->count});

    timed_device_log(port->device, own_time(port), timed_action_name(step->action), words, moved);
    free(words);
}

static void perform_step(void *owner)
{
    Port *port = owner;
    const TimedStep *step = next_step(port);
    uint16_t *words = timed_device_table(port->device)->words.items;

    if (step->action == TIMED_IN || step->action == TIMED_DMA_IN) {
        transfer(port, step, (Burst){true, words + step->first, step->count});
    } else if (step->action == TIMED_INTERRUPT) {
        channel_interrupt(port->nssc, device_address(port->device), step->count);
    } else if (step->action == TIMED_DATA) {
        port->data = step->first;
        port->data_count = step->count;
    } else {
        take_output(port, step);
    }
    port->next++;
    schedule(port);
}

/* The last word stays, to be read again. */
static uint16_t give_data(Port *port)
{
    if (port->data_count == 0)
        return 0;

    uint16_t word = timed_device_table(port->device)->words.items[port->data];

    if (port->data_count > 1) {
        port->data++;
        port->data_count--;
    }
    return word;
}

uint16_t port_direct(Port *port, const Direct *direct)
{
    bool is_output = direct->command >> 8 == DIRECT_OUTPUT;

    if (port->handler)
        return port->handler(port->context, direct->command, direct->output);
    if (!port->device)
        return 0;

    uint16_t exchanged[] = {direct->command, is_output ? direct->output : give_data(port)};

    timed_device_log(port->device, own_time(port), "command", exchanged, COUNT_OF(exchanged));
    if (!is_output)
        return exchanged[1];
    port->commands++;
    schedule(port);
    return 0;
}

void port_reset(Port *port)
{
    port->origin = port->is_running ? clock_time(port->nssc->clock) : 0;
    port->epoch = port->commands = 0;
    port->next = port->data_count = 0;
    schedule(port);
}

void port_set_running(Port *port, bool running)
{
    port->origin = clock_time(port->nssc->clock) - port->origin;
    port->is_running = running;
    schedule(port);
}

/* Device end says that there is a new timetable. */
static void take_status(ChannelLink *link)
{
    Port *port = (Port *)link;

    if (device_take_status(port->device) & UNIT_DEVICE_END)
        port_reset(port);
}

void port_init(Port *port, Nssc *nssc)
{
    *port = (Port){
        .link.request = take_status, .nssc = nssc, .event = {.fire = perform_step, .owner = port}};
}

void port_connect(Port *port, Device *device)
{
    if (port->device)
        device_connect(port->device, NULL);
    if (device)
        device_connect(device, &port->link);
    port->device = device;
    port_reset(port);
}

static bool is_sound(const Port *port)
{
    const TimedStep *step = next_step(port);
    size_t words = port->device ? timed_device_table(port->device)->words.count : 0;

    return (!event_is_pending(&port->event) || (step && step->action != TIMED_AWAIT)) &&
           (!port->data_count || (port->data <= words && port->data_count <= words - port->data));
}

void port_walk_state(Port *port, StateWalk *walk)
{
    STATE_FIELD(walk, port, is_running);
    STATE_FIELD(walk, port, origin);
    STATE_FIELD(walk, port, epoch);
    STATE_FIELD(walk, port, next);
    STATE_FIELD(walk, port, commands);
    STATE_FIELD(walk, port, data);
    STATE_FIELD(walk, port, data_count);
    STATE_EVENT(walk, port, event);
    state_require(walk, is_sound(port), "next");
}
