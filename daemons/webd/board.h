/*
 * All that webd knows: each topic's last message and history, and the alarms.
 *
 * The bus's thread writes it and the server's reads it, each under `lock`. Nothing is sent or
 * received under the lock, so no browser can hold the bus up. Times that end in _s are on the
 * steady clock, since a played recording's own times say nothing of its age.
 */
#ifndef CAIRN_WEBD_BOARD_H
#define CAIRN_WEBD_BOARD_H

#include "cairn/v1/heartbeat.pb-c.h"
#include "core/map.h"
#include "core/memory.h"
#include "webd/alarm_book.h"
#include "webd/digest.h"

#include <pthread.h>

#define BOARD_TOPICS_LIMIT 20000

/* A daemon is lost when it has missed three heartbeats. */
#define BOARD_HEARTBEAT_S 3.0

struct posting {
    const struct digest *digest;
    char *json; /* NULL for a topic that is expected but has not been heard */
    char source[64];
    cairn_time time, step; /* the message's, and since the one before */
    double sent_s, expires_s;
    double least_lag_s; /* of the steady clock on the messages' times */
    double latest[DIGEST_COLUMNS];

    /* A ring of rows, each of Unix seconds and then the digest's columns. */
    double *rows;
    size_t rows_added;
    cairn_time last_row;

    Cairn__V1__Heartbeat *heartbeat; /* of a heartbeat topic; it lies in `arena` */
    struct cairn_arena arena;
    double restarted_s; /* what its daemon said before this is void */
};

struct board {
    pthread_mutex_t lock;
    double speed;              /* at which the site's files play */
    struct cairn_map postings; /* by topic */
    struct alarm_book alarms;
    size_t refused; /* messages, because a limit was reached */
};

void board_init(struct board *board, double speed);
void board_release(struct board *board);

double board_now_s(void);

/* Makes a topic count as stale, rather than unknown, until it is heard. */
void board_expect(struct board *board, const char *kind, const char *name);

/* Takes the lock itself. `truth` may be NULL. */
void board_post(struct board *board, const struct cairn_message *message,
                const struct cairn_truth *truth);

/* For how much longer it may be believed; 0 once it has expired or its daemon is lost. */
double board_life_s(const struct board *board, const struct posting *posting, double now_s);

#endif
