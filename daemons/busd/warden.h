/* Watches the daemons' heartbeats, and takes back what a dead one can no longer stand behind. */
#ifndef CAIRN_BUSD_WARDEN_H
#define CAIRN_BUSD_WARDEN_H

#include "node/cache.h"
#include "node/node.h"

/* Times are by the steady clock. Fill in the first three fields and zero the rest. */
struct warden {
    struct cairn_node *node;
    const struct cairn_cache *cache;
    cairn_time started;
    struct cairn_map daemons;
    struct cairn_map fallen; /* silent since the last look; of bool: whether on purpose */
    cairn_time looked;
    cairn_time own_alarm_until; /* busd's own restart is alarmed until then */
    bool own_alarm_given;
};

/* Takes a message on heartbeat/. */
void warden_hear(struct warden *warden, const struct cairn_kept *message);

/* Call it every WARDEN_ROUND_MS, after the messages that were waiting. */
#define WARDEN_ROUND_MS 250
void warden_look(struct warden *warden, cairn_time now);

/* Forgets the daemons that were stopped on purpose, and clears their alarms. */
void warden_forget_stopped(struct warden *warden);

void warden_release(struct warden *warden);

#endif
