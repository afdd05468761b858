/* How the server's threads hand requests to the machine's thread, and wait for the answers. */
#pragma once

#include <jansson.h>
#include <pthread.h>
#include <stdbool.h>

#include "core/error.h"

typedef struct Letter {
    struct Letter *next;
    const struct Route *route;
    bool only_looks;
    json_t *request;
    json_t *answer; /* NULL if the mailbox closed first */
    bool is_finished;
} Letter;

typedef struct Mailbox {
    pthread_mutex_t lock;
    pthread_cond_t finished;
    Letter *first;
    bool is_closed;
    int bell; /* readable once a letter has been posted */
} Mailbox;

bool mailbox_open(Mailbox *mailbox, Error *error);

/* Sends back the letters that are waiting, and all later ones. */
void mailbox_close(Mailbox *mailbox);

/* For a server's thread. Returns when the letter is finished. */
void mailbox_post(Mailbox *mailbox, Letter *letter);
void mailbox_ring(Mailbox *mailbox);

/* The rest are for the machine's thread. */
void mailbox_silence(Mailbox *mailbox);

/* The oldest letter, or the oldest of those that only look. NULL if there is none. */
Letter *mailbox_take(Mailbox *mailbox, bool only_looks);
bool mailbox_has_orders(Mailbox *mailbox);

/* Gives up the letter and the answer. */
void mailbox_answer(Mailbox *mailbox, Letter *letter, json_t *answer);
