/* A process's event loop: libuv, ZeroMQ sockets, the signals that stop it, and its supervisor. */
#ifndef CAIRN_NODE_LOOP_H
#define CAIRN_NODE_LOOP_H

#include <stdbool.h>
#include <uv.h>

/* What a daemon writes to its supervisor, a byte each. */
#define CAIRN_REPORT_READY 'R' /* its sockets are up and its subscriptions have reached busd */
#define CAIRN_REPORT_ENDED 'E' /* its recordings have all been played */

/* Whoever watches over the process: `cairn run` or systemd. Zeroed, nobody does. */
struct cairn_supervisor {
    int fd; /* a socket to `cairn run`, or 0; the loop stops when that closes it */
    void (*notify)(const char *state); /* tells systemd, as sd_notify() does */
    uint64_t watchdog_us;
};

struct cairn_loop;

struct cairn_loop *cairn_loop_create(struct cairn_supervisor supervisor);

/* Closes every handle and watched socket. Call it before freeing memory that holds a handle. */
void cairn_loop_destroy(struct cairn_loop *loop);

uv_loop_t *cairn_loop_uv(struct cairn_loop *loop);
void *cairn_loop_zmq(struct cairn_loop *loop);

/* Takes the socket over, and calls `receive` whenever it holds a message; which must take one. */
void cairn_loop_watch(struct cairn_loop *loop, void *socket, void (*receive)(void *context),
                      void *context);

/* Calls `settle` each time before the loop waits, after messages; true means "do not wait". */
void cairn_loop_on_settle(struct cairn_loop *loop, bool (*settle)(void *context), void *context);

/*
 * Calls `reload` on SIGHUP. If that returns true the loop stops, and signals are held until the
 * next loop is created.
 */
void cairn_loop_on_reload(struct cairn_loop *loop, bool (*reload)(void *context), void *context);

/* Whether the loop stopped in order to reload, with no request to end. */
bool cairn_loop_reloading(const struct cairn_loop *loop);

/* Holds SIGHUP until cairn_loop_on_reload(), so that an early one does not kill the process. */
void cairn_loop_hold_reload(void);

/* Tells the supervisor; or, of readiness, systemd. */
void cairn_loop_report(struct cairn_loop *loop, char report);

/* Tells systemd alone, once. The loop feeds systemd's watchdog for as long as it turns. */
void cairn_loop_notify_ready(struct cairn_loop *loop);

/* Runs until SIGINT, SIGTERM or cairn_loop_stop(), then handles the messages that have arrived. */
void cairn_loop_run(struct cairn_loop *loop);
void cairn_loop_stop(struct cairn_loop *loop);

/* Closes all of a libuv loop's handles, and the loop. */
void cairn_uv_close(uv_loop_t *uv);

#endif
