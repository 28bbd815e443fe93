/* The parts of the live runtime. */
#ifndef CAIRN_NODE_LIVE_PRIVATE_H
#define CAIRN_NODE_LIVE_PRIVATE_H

#include "node/bus.h"
#include "node/cache.h"
#include "node/host.h"
#include "node/live.h"
#include "node/loop.h"
#include "node/pulse.h"

/* Plays a node's recordings against the steady clock. */
struct cairn_player {
    bool started, ended, skipping;
    cairn_time files_start;
    cairn_time clock_start, data_start; /* recorded time data_start plays at clock_start */
};

/* How far an earlier run had played files that start at `files_start`, at a steady time. */
struct cairn_bookmark {
    cairn_time files_start, reached, at;
    bool stopped; /* that run was ended on purpose */
};

struct cairn_inbox {
    void *socket;
    char own_prefix[64];    /* of the kept messages that busd sends to this node alone */
    struct cairn_map flows; /* what has been heard, by topic and source */
    struct cairn_arena arena;
    cairn_time heard, redialled;
    bool silent, ever_heard;
    bool rejoined; /* it may have missed the ends of alarms */
    uint64_t local_alarms;
    uint64_t *taken, *lost, *malformed;
};

struct cairn_outbox {
    void *socket;
    struct cairn_arena arena;
    struct cairn_cache lasting; /* its own alarms and ephemerides, for a busd that has lost them */
    bool linked;
    cairn_time unlinked; /* when the link went, or was last tried afresh */
    uint64_t *sent, *unsent, *oversized;
};

struct cairn_live {
    struct cairn_host host;
    const struct cairn_node_type *type;
    const struct cairn_live_options *options;
    struct cairn_bus bus;
    struct cairn_loop *loop;
    uv_timer_t wake;

    char id[48]; /* of this run, in the topics by which it talks to busd */
    bool ready;  /* it has been on the bus */
    struct cairn_inbox inbox;
    struct cairn_outbox outbox;
    struct cairn_pulse pulse;
    struct cairn_player player;
    struct cairn_bookmark bookmark;
    struct cairn_site *next_site; /* after SIGHUP */
};

/* Called each time that both links to busd have come up. */
void cairn_live_joined(struct cairn_live *live);
void cairn_live_beat_if_due(struct cairn_live *live, cairn_time now);

bool cairn_inbox_open(struct cairn_live *live, struct cairn_error *error);
void cairn_inbox_listen(struct cairn_host *host, const char *prefix);
/* Makes the last subscription, by whose answer the node knows that the others have arrived. */
void cairn_inbox_greet(struct cairn_live *live);
/* Deals with a silent bus, and returns when to look again. */
cairn_time cairn_inbox_tend(struct cairn_live *live, cairn_time now);
void cairn_inbox_release(struct cairn_inbox *inbox);

bool cairn_outbox_open(struct cairn_live *live, struct cairn_error *error);
void cairn_outbox_send(struct cairn_host *host, const struct cairn_message *message);
void cairn_outbox_repeat(struct cairn_live *live);
void cairn_outbox_tend(struct cairn_live *live, cairn_time now);
void cairn_outbox_release(struct cairn_outbox *outbox);

void cairn_player_start(struct cairn_live *live);
/* Plays what is due, and returns when, by the steady clock, more will be. */
cairn_time cairn_player_play(struct cairn_live *live, cairn_time now);
struct cairn_bookmark cairn_player_bookmark(const struct cairn_live *live);

#endif
