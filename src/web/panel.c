#include "web/panel.h"

#include <errno.h>
#include <poll.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "console/univac/univac_target.h"

enum {
    SAMPLE_NANOSECONDS = 4000000,
    MOST_UNSEEN = 75,
    LAMPS_IN_ROW = 64,
};

const PanelOps *panel_of(const Target *target)
{
    return target->ops->commands == univac_commands ? &univac_panel : &ibm_panel;
}

bool lamps_open(Lamps *lamps, Error *error)
{
    lamps->timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
    return lamps->timer >= 0 || error_set(error, "%s", strerror(errno));
}

void lamps_close(Lamps *lamps)
{
    close(lamps->timer);
}

static void set_sampling(Lamps *lamps, bool is_wanted)
{
    struct timespec period = {.tv_nsec = is_wanted ? SAMPLE_NANOSECONDS : 0};

    if (lamps->is_sampling != is_wanted)
        timerfd_settime(lamps->timer, 0, &(struct itimerspec){period, period}, NULL);
    lamps->is_sampling = is_wanted;
}

static void take_sample(void *owner, int events)
{
    Lamps *lamps = owner;
    uint64_t periods;

    (void)events;
    if (read(lamps->timer, &periods, sizeof periods) != sizeof periods)
        return;
    panel_of(lamps->target)->sample(lamps->target, &lamps->samples[lamps->next]);
    lamps->next = (lamps->next + 1) % SAMPLE_COUNT;
    if (++lamps->unseen >= MOST_UNSEEN)
        set_sampling(lamps, false);
}

void lamps_connect(Lamps *lamps, const Target *target)
{
    lamps->target = target;
    set_sampling(lamps, false);
    outside_watch_for_operator(&target->machine->outside,
                               (Watch){lamps->timer, POLLIN, take_sample, lamps});
}

/* Rightmost first, each from 0 to SAMPLE_COUNT. */
static json_t *describe_row(const Lamps *lamps, size_t row)
{
    uint8_t counts[LAMPS_IN_ROW] = {0};
    char text[LAMPS_IN_ROW];

    for (size_t i = 0; i < SAMPLE_COUNT; i++)
        for (uint64_t bits = lamps->samples[i].rows[row]; bits; bits &= bits - 1)
            counts[__builtin_ctzll(bits)]++;
    for (size_t i = 0; i < LAMPS_IN_ROW; i++)
        text[i] = "0123456789abcdefghijklmnopqrstuvw"[counts[i]];
    return json_stringn(text, sizeof text);
}

json_t *lamps_describe(Lamps *lamps, uint64_t number)
{
    const Target *target = lamps->target;
    Activity activity = target->ops->activity(target);
    bool is_live = activity != ACTIVITY_STOPPED && activity != ACTIVITY_DISABLED_WAIT;

    if (!is_live || !lamps->is_sampling) {
        panel_of(target)->sample(target, &lamps->samples[0]);
        for (size_t i = 1; i < SAMPLE_COUNT; i++)
            lamps->samples[i] = lamps->samples[0];
    }
    set_sampling(lamps, is_live);
    lamps->unseen = 0;
    return json_pack("{so so so so so so}", "switches", panel_of(target)->switches(target),
                     "lights", describe_row(lamps, ROW_LIGHTS), "status",
                     describe_row(lamps, ROW_STATUS), "address", describe_row(lamps, ROW_ADDRESS),
                     "instruction", describe_row(lamps, ROW_INSTRUCTION), "register",
                     describe_row(lamps, ROW_REGISTERS + number % (ROW_COUNT - ROW_REGISTERS)));
}
