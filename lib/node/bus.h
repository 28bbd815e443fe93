/* The bus's two addresses, its limits, and sockets that keep to them. */
#ifndef CAIRN_NODE_BUS_H
#define CAIRN_NODE_BUS_H

#include "core/memory.h"
#include "core/site.h"
#include "node/bus_keys.h"

/* busd drops and counts a longer message. */
#define CAIRN_BUS_FRAME_LIMIT (1 << 20)

/* A peer that begins a longer frame is disconnected, before any memory is given to it. */
#define CAIRN_BUS_HARD_LIMIT (4 << 20)

/* Messages queued for one peer; beyond this that peer loses messages, and no other does. */
#define CAIRN_BUS_QUEUE_LIMIT 50000

/* Subscriptions that are requests to busd. An id, which has no '/', follows each. */
#define CAIRN_BUS_LAST "~last/"       /* id/prefix: the kept messages, on ~last/id/topic */
#define CAIRN_BUS_READY "~ready/"     /* pass this subscription on to the publishers */
#define CAIRN_BUS_WELCOME "~welcome/" /* answer on this topic, after the earlier requests */

/* The third frame of a message that one busd forwards to another. */
#define CAIRN_BUS_FORWARDED "forwarded"

/* ZeroMQ gives up on a peer that has refused its key, so a dead link is tried afresh this often. */
#define CAIRN_BUS_REDIAL (5 * CAIRN_SECOND)

struct cairn_bus {
    char subscribe[256]; /* subscribers connect here */
    char publish[256];   /* publishers connect here */
    struct cairn_curve curve;
};

/* Another site's publish address. It is empty if the site forwards nothing. */
struct cairn_uplink {
    char address[256];
    struct cairn_curve curve;
};

/* Fails if an address reaches beyond this machine unencrypted, without the site saying so. */
bool cairn_bus_of_site(const struct cairn_site *site, struct cairn_bus *bus,
                       struct cairn_error *error);

bool cairn_uplink_of_site(const struct cairn_site *site, struct cairn_uplink *uplink,
                          struct cairn_error *error);

/* What a program is called on the bus: program[.name of the bus][.instance]. */
const char *cairn_bus_name(struct cairn_arena *arena, const struct cairn_site *site,
                           const char *program, const char *instance);

/*
 * A ZeroMQ socket of `type` in `context`, connected or bound to `address`; or NULL. `curve` may be
 * NULL.
 */
void *cairn_bus_dial(void *context, int type, const char *address, const struct cairn_curve *curve,
                     struct cairn_error *error);
/* With a key, each peer is put to the context's ZAP handler under `domain`. */
void *cairn_bus_listen(void *context, int type, const char *address,
                       const struct cairn_curve *curve, const char *domain,
                       struct cairn_error *error);

/* Drops the socket's connection and begins another. */
void cairn_bus_redial(void *socket, const char *address);

/* Never waits. */
void cairn_bus_send(void *socket, const char *topic, const void *bytes, size_t size,
                    bool forwarded);

/* Whether the last frame received has another after it. */
bool cairn_bus_has_more(void *socket);

#endif
