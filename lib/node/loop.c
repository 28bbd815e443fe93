#include "node/loop.h"

#include "core/memory.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>
#include <zmq.h>

/* Messages from one socket in one turn, so that a flood cannot starve signals and timers. */
#define TURN_MESSAGES 1000

/* Turns at the end, for what is still on its way, and the wait before each. */
#define LAST_TURNS 10
#define LAST_WAIT_MS 30

struct watch {
    struct watch *next;
    uv_poll_t poll;
    void *socket;
    void (*receive)(void *context);
    void *context;
};

struct cairn_loop {
    uv_loop_t uv; /* first, so that a handle leads to the loop */
    void *zmq;
    uv_signal_t signals[2];
    uv_prepare_t before_wait;
    uv_idle_t hurry;
    struct cairn_supervisor supervisor;
    uv_poll_t parent;
    struct watch *watches;
    bool (*settle)(void *context);
    void *settle_context;
    uv_signal_t hangup;
    bool (*reload)(void *context);
    void *reload_context;
    uv_timer_t watchdog;
    bool notified, reloading, ending;
};

static bool readable(void *socket)
{
    int events = 0;
    size_t size = sizeof events;
    return zmq_getsockopt(socket, ZMQ_EVENTS, &events, &size) == 0 && (events & ZMQ_POLLIN);
}

static bool take_messages(struct cairn_loop *loop)
{
    bool any = false;
    for (struct watch *watch = loop->watches; watch; watch = watch->next)
        for (int i = 0; i < TURN_MESSAGES && readable(watch->socket); i++) {
            watch->receive(watch->context);
            any = true;
        }
    return any;
}

static void keep_turning(uv_idle_t *idle)
{
    (void)idle;
}

/*
 * ZMQ_FD is edge-triggered, and any send or receive can swallow the edge. So the descriptors only
 * wake the loop, and it waits only after finding every socket empty with nothing done since.
 */
static void before_wait(uv_prepare_t *prepare)
{
    struct cairn_loop *loop = prepare->data;
    take_messages(loop);
    bool more = loop->settle && loop->settle(loop->settle_context);
    for (struct watch *watch = loop->watches; watch; watch = watch->next)
        more |= readable(watch->socket);
    if (more)
        uv_idle_start(&loop->hurry, keep_turning);
    else
        uv_idle_stop(&loop->hurry);
}

static void on_wake(uv_poll_t *poll, int status, int events)
{
    (void)poll;
    (void)status;
    (void)events;
}

static void mask_signals(int how, bool stops, bool hangup)
{
    sigset_t set;
    sigemptyset(&set);
    if (stops) {
        sigaddset(&set, SIGINT);
        sigaddset(&set, SIGTERM);
    }
    if (hangup)
        sigaddset(&set, SIGHUP);
    pthread_sigmask(how, &set, NULL);
}

static void notify(const struct cairn_loop *loop, const char *state)
{
    if (loop->supervisor.notify)
        loop->supervisor.notify(state);
}

static void end(struct cairn_loop *loop)
{
    if (!loop->ending)
        notify(loop, "STOPPING=1");
    loop->ending = true;
    uv_stop(&loop->uv);
}

static void on_signal(uv_signal_t *handle, int number)
{
    (void)number;
    end((struct cairn_loop *)handle->loop);
}

static void on_supervisor_gone(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    end((struct cairn_loop *)poll->loop);
}

static void on_hangup(uv_signal_t *handle, int number)
{
    (void)number;
    struct cairn_loop *loop = (struct cairn_loop *)handle->loop;
    if (loop->reloading || loop->ending)
        return;
    char state[64];
    snprintf(state, sizeof state, "RELOADING=1\nMONOTONIC_USEC=%llu",
             (unsigned long long)uv_hrtime() / 1000);
    notify(loop, state);
    mask_signals(SIG_BLOCK, true, true);
    loop->reloading = loop->reload(loop->reload_context);
    if (loop->reloading) {
        uv_stop(&loop->uv);
        return;
    }
    mask_signals(SIG_UNBLOCK, true, true);
    notify(loop, "READY=1");
}

static void feed_watchdog(uv_timer_t *timer)
{
    notify((struct cairn_loop *)timer->loop, "WATCHDOG=1");
}

struct cairn_loop *cairn_loop_create(struct cairn_supervisor supervisor)
{
    struct cairn_loop *loop = CAIRN_NEW(struct cairn_loop);
    loop->zmq = zmq_ctx_new();
    if (!loop->zmq || uv_loop_init(&loop->uv) != 0)
        abort();
    signal(SIGPIPE, SIG_IGN);

    const int stops[] = {SIGINT, SIGTERM};
    for (size_t i = 0; i < CAIRN_COUNT(stops); i++) {
        uv_signal_init(&loop->uv, &loop->signals[i]);
        uv_signal_start(&loop->signals[i], on_signal, stops[i]);
    }
    mask_signals(SIG_UNBLOCK, true, false);
    uv_idle_init(&loop->uv, &loop->hurry);
    uv_prepare_init(&loop->uv, &loop->before_wait);
    loop->before_wait.data = loop;
    uv_prepare_start(&loop->before_wait, before_wait);

    loop->supervisor = supervisor;
    if (supervisor.fd && uv_poll_init(&loop->uv, &loop->parent, supervisor.fd) == 0)
        uv_poll_start(&loop->parent, UV_DISCONNECT, on_supervisor_gone);
    uv_timer_init(&loop->uv, &loop->watchdog);
    if (supervisor.watchdog_us)
        uv_timer_start(&loop->watchdog, feed_watchdog, 0, supervisor.watchdog_us / 3000 + 1);
    return loop;
}

static void close_handle(uv_handle_t *handle, void *unused)
{
    (void)unused;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

void cairn_uv_close(uv_loop_t *uv)
{
    uv_walk(uv, close_handle, NULL);
    while (uv_run(uv, UV_RUN_DEFAULT) != 0)
        continue;
    uv_loop_close(uv);
}

void cairn_loop_destroy(struct cairn_loop *loop)
{
    cairn_uv_close(&loop->uv);
    while (loop->watches) {
        struct watch *watch = loop->watches;
        loop->watches = watch->next;
        zmq_close(watch->socket);
        free(watch);
    }
    zmq_ctx_term(loop->zmq);
    free(loop);
}

uv_loop_t *cairn_loop_uv(struct cairn_loop *loop)
{
    return &loop->uv;
}

void *cairn_loop_zmq(struct cairn_loop *loop)
{
    return loop->zmq;
}

void cairn_loop_watch(struct cairn_loop *loop, void *socket, void (*receive)(void *context),
                      void *context)
{
    struct watch *watch = CAIRN_NEW(struct watch);
    *watch =
        (struct watch){loop->watches, .socket = socket, .receive = receive, .context = context};
    loop->watches = watch;

    int fd = -1;
    size_t size = sizeof fd;
    if (zmq_getsockopt(socket, ZMQ_FD, &fd, &size) != 0 ||
        uv_poll_init(&loop->uv, &watch->poll, fd) != 0)
        abort();
    uv_poll_start(&watch->poll, UV_READABLE, on_wake);
}

void cairn_loop_on_settle(struct cairn_loop *loop, bool (*settle)(void *context), void *context)
{
    loop->settle = settle;
    loop->settle_context = context;
}

void cairn_loop_on_reload(struct cairn_loop *loop, bool (*reload)(void *context), void *context)
{
    loop->reload = reload;
    loop->reload_context = context;
    uv_signal_init(&loop->uv, &loop->hangup);
    uv_signal_start(&loop->hangup, on_hangup, SIGHUP);
    mask_signals(SIG_UNBLOCK, false, true);
}

bool cairn_loop_reloading(const struct cairn_loop *loop)
{
    return loop->reloading && !loop->ending;
}

void cairn_loop_hold_reload(void)
{
    mask_signals(SIG_BLOCK, false, true);
}

void cairn_loop_notify_ready(struct cairn_loop *loop)
{
    if (!loop->notified)
        notify(loop, "READY=1");
    loop->notified = true;
}

void cairn_loop_report(struct cairn_loop *loop, char report)
{
    if (report == CAIRN_REPORT_READY)
        cairn_loop_notify_ready(loop);
    if (loop->supervisor.fd && write(loop->supervisor.fd, &report, 1) != 1)
        cairn_loop_stop(loop);
}

void cairn_loop_run(struct cairn_loop *loop)
{
    uv_run(&loop->uv, UV_RUN_DEFAULT);
    /* `cairn run` has just stopped its sources, whose last messages may still be inside busd. */
    unsigned wait_ms = loop->ending && loop->supervisor.fd ? LAST_WAIT_MS : 0;
    for (int turn = 0; turn < LAST_TURNS; turn++) {
        uv_sleep(wait_ms);
        if (!take_messages(loop))
            break;
    }
}

void cairn_loop_stop(struct cairn_loop *loop)
{
    uv_stop(&loop->uv);
}
