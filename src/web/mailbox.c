#include "web/mailbox.h"

#include <errno.h>
#include <string.h>
#include <sys/eventfd.h>

bool mailbox_open(Mailbox *mailbox, Error *error)
{
    *mailbox = (Mailbox){.lock = PTHREAD_MUTEX_INITIALIZER,
                         .finished = PTHREAD_COND_INITIALIZER,
                         .bell = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)};
    return mailbox->bell >= 0 || error_set(error, "%s", strerror(errno));
}

void mailbox_close(Mailbox *mailbox)
{
    pthread_mutex_lock(&mailbox->lock);
    mailbox->is_closed = true;
    for (; mailbox->first; mailbox->first = mailbox->first->next)
        mailbox->first->is_finished = true;
    pthread_cond_broadcast(&mailbox->finished);
    pthread_mutex_unlock(&mailbox->lock);
}

void mailbox_post(Mailbox *mailbox, Letter *letter)
{
    Letter **end = &mailbox->first;

    pthread_mutex_lock(&mailbox->lock);
    if (!mailbox->is_closed) {
        while (*end)
            end = &(*end)->next;
        *end = letter;
        mailbox_ring(mailbox);
        while (!letter->is_finished)
            pthread_cond_wait(&mailbox->finished, &mailbox->lock);
    }
    pthread_mutex_unlock(&mailbox->lock);
}

void mailbox_ring(Mailbox *mailbox)
{
    eventfd_write(mailbox->bell, 1);
}

void mailbox_silence(Mailbox *mailbox)
{
    eventfd_read(mailbox->bell, &(eventfd_t){0});
}

Letter *mailbox_take(Mailbox *mailbox, bool only_looks)
{
    Letter **place = &mailbox->first;

    pthread_mutex_lock(&mailbox->lock);
    while (*place && only_looks && !(*place)->only_looks)
        place = &(*place)->next;

    Letter *letter = *place;

    if (letter)
        *place = letter->next;
    pthread_mutex_unlock(&mailbox->lock);
    return letter;
}

bool mailbox_has_orders(Mailbox *mailbox)
{
    bool found = false;

    pthread_mutex_lock(&mailbox->lock);
    for (const Letter *letter = mailbox->first; letter; letter = letter->next)
        found |= !letter->only_looks;
    pthread_mutex_unlock(&mailbox->lock);
    return found;
}

void mailbox_answer(Mailbox *mailbox, Letter *letter, json_t *answer)
{
    pthread_mutex_lock(&mailbox->lock);
    letter->answer = answer;
    letter->is_finished = true;
    pthread_cond_broadcast(&mailbox->finished);
    pthread_mutex_unlock(&mailbox->lock);
}
