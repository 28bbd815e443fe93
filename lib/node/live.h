/* The runtime that runs one node on the bus, in real time. */
#ifndef CAIRN_NODE_LIVE_H
#define CAIRN_NODE_LIVE_H

#include "node/loop.h"
#include "node/node.h"

#define CAIRN_SLOWEST_SPEED 0.01
#define CAIRN_FASTEST_SPEED 100000

struct cairn_transport;
extern const struct cairn_transport cairn_ntrip_transport;

struct cairn_live_options {
    const struct cairn_site *site;
    struct cairn_log log;
    void *argument;   /* for cairn_node_argument() */
    double speed;     /* at which recordings play, in times real time */
    bool listen_only; /* the node publishes nothing, and needs no access to the publish address */
    bool once;        /* stop after the kept messages; fail if busd does not answer */
    /* cairn_ntrip_transport, for a program that reads ntrip:// streams; only it links libcurl. */
    const struct cairn_transport *ntrip;

    /* With a path the node is a daemon: it sends heartbeats, and SIGHUP reloads the file. */
    const char *site_path;
    struct cairn_supervisor supervisor;
    const char *instance; /* tells it from others of its program; may be NULL */
    const char *only;     /* the sections that it serves, with commas between; NULL for all */
    /* Takes the place of cairn_site_restrict(), where serving only some has consequences. */
    bool (*take_share)(struct cairn_site *site, const struct cairn_live_options *options,
                       struct cairn_error *error);
};

/* Loads `site_path`, restricted to `only`. */
struct cairn_site *cairn_live_load_site(const struct cairn_live_options *options,
                                        struct cairn_error *error);

/* Runs until SIGINT or SIGTERM. False if the node could not start or has logged an error. */
bool cairn_live_run(const struct cairn_node_type *type, const struct cairn_live_options *options);

/*
 * Fills in `options` from a daemon's command line and surroundings. Returns the site, which is also
 * in `options`, for the caller to destroy; or NULL, having logged why.
 */
struct cairn_site *cairn_daemon_setup(const char *name, const char *summary, int argc, char **argv,
                                      struct cairn_live_options *options);

/* cairn_daemon_main(), starting from these options. */
int cairn_daemon_run(const struct cairn_node_type *type, struct cairn_live_options options,
                     int argc, char **argv);

#endif
