/* A live node's life: starting, waiting, reloading and stopping. */
#include "node/batch.h"
#include "node/link_private.h"
#include "node/live_private.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Notes when a stream's bytes arrive, on their way to its reader. */
struct tap {
    struct cairn_live *live;
    const struct cairn_stream *stream;
    struct cairn_stream_reader reader;
};

static bool is_daemon(const struct cairn_live *live)
{
    return live->options->site_path != NULL;
}

static void beat(struct cairn_live *live, bool stopping)
{
    struct cairn_bookmark mark = cairn_player_bookmark(live);
    Cairn__V1__Heartbeat heartbeat = CAIRN__V1__HEARTBEAT__INIT;
    heartbeat.stopping = stopping;
    heartbeat.files_start_gps_ns = mark.files_start;
    heartbeat.files_reached_gps_ns = mark.reached;
    if (is_daemon(live) && live->ready)
        cairn_pulse_beat(&live->pulse, live->host.nodes, &heartbeat);
}

void cairn_live_beat_if_due(struct cairn_live *live, cairn_time now)
{
    if (now < live->pulse.due)
        return;
    live->pulse.due = now + CAIRN_SECOND;
    beat(live, false);
}

void cairn_live_joined(struct cairn_live *live)
{
    bool first = !live->ready;
    live->ready = true;
    live->inbox.rejoined |= !first;
    *cairn_host_counter(&live->host, "reconnections") += !first;
    beat(live, false);
    cairn_outbox_repeat(live);
    if (!first)
        return;
    cairn_player_start(live);
    cairn_streams_start(&live->host);
    cairn_loop_report(live->loop, CAIRN_REPORT_READY);
    if (live->options->once)
        cairn_loop_stop(live->loop);
}

/* busd has kept the last heartbeat of the run before this one. */
static void on_own_heartbeat(void *context, const struct cairn_message *message)
{
    struct cairn_live *live = context;
    const Cairn__V1__Heartbeat *last = message->body;
    cairn_time now = cairn_steady_now();
    if (last->run == live->pulse.run || live->bookmark.files_start ||
        (live->ready && now >= live->player.clock_start) || last->files_reached_gps_ns < 0 ||
        last->files_reached_gps_ns > CAIRN_TIME_LIMIT)
        return;
    live->bookmark =
        (struct cairn_bookmark){last->files_start_gps_ns, last->files_reached_gps_ns,
                                now - cairn_span(last->header->cached_age_s), last->stopping};
}

static void on_wake(uv_timer_t *timer)
{
    (void)timer;
}

static cairn_time earlier(cairn_time a, cairn_time b)
{
    return a < b ? a : b;
}

/* Runs after the messages that were waiting, so a timer never overtakes what it waits for. */
static bool settle(void *context)
{
    struct cairn_live *live = context;
    cairn_time now = cairn_steady_now();
    /* Whoever waits for this daemon must not wait on a busd that may be far away. */
    cairn_time next = cairn_inbox_tend(live, now);
    if (live->inbox.silent && !live->ready)
        cairn_loop_notify_ready(live->loop);
    while (cairn_host_next_timer(&live->host) <= now)
        cairn_host_expire(&live->host);
    bool playing = live->player.started && now >= live->player.clock_start;
    if (playing && live->player.clock_start > live->pulse.due - CAIRN_SECOND)
        live->pulse.due = now; /* a bookmark, before anything is played */
    cairn_live_beat_if_due(live, now);
    next = earlier(next, cairn_player_play(live, now));
    cairn_outbox_tend(live, now);
    if ((live->options->listen_only && live->host.failed) ||
        (live->options->once && live->inbox.silent))
        cairn_loop_stop(live->loop);

    next = earlier(earlier(next, live->pulse.due), cairn_host_next_timer(&live->host));
    now = cairn_steady_now();
    uv_update_time(live->wake.loop);
    if (next > now)
        uv_timer_start(&live->wake, on_wake, (uint64_t)((next - now) / CAIRN_MILLISECOND + 1), 0);
    return next <= now;
}

static cairn_time deadline(struct cairn_host *host, cairn_time delay)
{
    double speed = host->speed;
    return cairn_steady_now() + (speed < 1 ? cairn_span(cairn_seconds(delay) / speed) : delay);
}

static cairn_time system_now(struct cairn_host *host)
{
    (void)host;
    return cairn_system_now();
}

static void on_tapped_bytes(void *context, const char *bytes, size_t size)
{
    const struct tap *tap = context;
    cairn_pulse_heard(&tap->live->pulse, cairn_stream_name(tap->stream), cairn_steady_now());
    tap->reader.bytes(tap->reader.context, bytes, size);
}

static void on_tapped_close(void *context, const char *why)
{
    const struct tap *tap = context;
    tap->reader.closed(tap->reader.context, why);
}

static bool open_stream(struct cairn_host *host, struct cairn_stream *stream,
                        struct cairn_error *error)
{
    struct cairn_live *live = (struct cairn_live *)host;
    struct tap *tap = CAIRN_ARENA_NEW(&host->lasting, struct tap);
    *tap = (struct tap){live, stream, stream->reader};
    stream->reader = (struct cairn_stream_reader){on_tapped_bytes, on_tapped_close, tap};
    return cairn_stream_attach(stream, cairn_loop_uv(live->loop), live->options->ntrip, error);
}

static bool open_outlet(struct cairn_host *host, struct cairn_outlet *outlet,
                        struct cairn_error *error)
{
    return cairn_outlet_attach(outlet, cairn_loop_uv(((struct cairn_live *)host)->loop), error);
}

static const struct cairn_host_ops OPS = {cairn_outbox_send, cairn_inbox_listen, deadline,
                                          system_now,        open_stream,        open_outlet};

struct cairn_site *cairn_live_load_site(const struct cairn_live_options *options,
                                        struct cairn_error *error)
{
    struct cairn_site *site = cairn_site_load(options->site_path, error);
    if (!site || !options->only ||
        (options->take_share ? options->take_share(site, options, error)
                             : cairn_site_restrict(site, options->only, error)))
        return site;
    cairn_site_destroy(site);
    return NULL;
}

/* Creates the node offline, so that a mistake in any file that it reads disturbs nothing. */
static bool would_start(const struct cairn_live *live, const struct cairn_site *site,
                        struct cairn_error *error)
{
    struct cairn_bus bus;
    if (!cairn_bus_of_site(site, &bus, error))
        return false;
    /* One that cannot say when it is wanted never runs offline, and may hold a port of its own. */
    if (!live->type->wanted)
        return true;
    struct cairn_batch *batch = cairn_batch_create(site, cairn_log_to_nowhere());
    bool good = cairn_batch_add(batch, live->type, live->options->argument, error);
    cairn_batch_destroy(batch);
    return good;
}

static bool on_reload(void *context)
{
    struct cairn_live *live = context;
    struct cairn_error error;
    struct cairn_site *site = cairn_live_load_site(live->options, &error);
    if (site && would_start(live, site, &error)) {
        live->next_site = site;
        return true;
    }
    cairn_site_destroy(site);
    ++*cairn_host_counter(&live->host, "reloads_refused");
    cairn_log(&live->host.log, CAIRN_WARNING, "not reloaded; the old settings stay: %s",
              error.text);
    return false;
}

static bool start(struct cairn_live *live, struct cairn_error *error)
{
    struct cairn_host *host = &live->host;
    cairn_pulse_start(&live->pulse);
    snprintf(live->id, sizeof live->id, "%.24s.%08" PRIx32, live->type->name, live->pulse.run);
    if (!cairn_bus_of_site(host->site, &live->bus, error))
        return false;
    host->name =
        cairn_bus_name(&host->lasting, host->site, live->type->name, live->options->instance);
    if (!cairn_inbox_open(live, error) ||
        ((is_daemon(live) || !live->options->listen_only) && !cairn_outbox_open(live, error)) ||
        !cairn_host_add(host, live->type, live->options->argument, error))
        return false;

    if (is_daemon(live) && live->type->due)
        cairn_subscribe(host->nodes, "heartbeat", host->name, &cairn__v1__heartbeat__descriptor,
                        on_own_heartbeat, live);
    cairn_inbox_greet(live);
    uv_timer_init(cairn_loop_uv(live->loop), &live->wake);
    cairn_loop_on_settle(live->loop, settle, live);
    if (is_daemon(live))
        cairn_loop_on_reload(live->loop, on_reload, live);
    return true;
}

/* What one run of the node leaves to the next. */
struct outcome {
    bool started, good;
    struct cairn_site *next_site;
    struct cairn_bookmark bookmark;
    struct cairn_error error;
};

static void run(const struct cairn_node_type *type, const struct cairn_live_options *options,
                const struct cairn_site *site, struct outcome *outcome)
{
    struct cairn_live live = {
        .host = {.ops = &OPS, .site = site, .log = options->log, .speed = options->speed},
        .type = type,
        .options = options,
        .loop = cairn_loop_create(options->supervisor),
        .bookmark = outcome->bookmark,
    };
    outcome->started = start(&live, &outcome->error);
    if (outcome->started) {
        cairn_loop_run(live.loop);
        cairn_node_call(live.host.nodes, type->finish, live.host.nodes->state);
        beat(&live, true);
        outcome->bookmark = cairn_player_bookmark(&live);
        if (*live.inbox.lost || *live.inbox.malformed)
            cairn_log(&options->log, CAIRN_INFO,
                      "messages lost on the bus: %" PRIu64 "; malformed: %" PRIu64,
                      *live.inbox.lost, *live.inbox.malformed);
    }
    if (!cairn_loop_reloading(live.loop)) {
        cairn_site_destroy(live.next_site);
        live.next_site = NULL;
    }
    outcome->next_site = live.next_site;

    cairn_host_release(&live.host);
    cairn_loop_destroy(live.loop);
    cairn_inbox_release(&live.inbox);
    cairn_outbox_release(&live.outbox);
    cairn_pulse_release(&live.pulse);
    outcome->good = outcome->started && !live.host.failed && (live.ready || !options->once);
}

bool cairn_live_run(const struct cairn_node_type *type, const struct cairn_live_options *options)
{
    struct cairn_site *reloaded = NULL;
    struct outcome outcome = {0};
    run(type, options, options->site, &outcome);
    while (outcome.next_site) {
        struct cairn_site *site = outcome.next_site;
        cairn_log(&options->log, CAIRN_INFO, "reloading %s", options->site_path);
        run(type, options, site, &outcome);
        if (outcome.started) {
            cairn_site_destroy(reloaded);
            reloaded = site;
            continue;
        }
        /* Some faults, such as a port that is taken, show only on trying. */
        cairn_site_destroy(site);
        cairn_log(&options->log, CAIRN_WARNING, "not reloaded; the old settings stay: %s",
                  outcome.error.text);
        run(type, options, reloaded ? reloaded : options->site, &outcome);
    }
    if (!outcome.started)
        cairn_log(&options->log, CAIRN_ERROR, "%s", outcome.error.text);
    cairn_site_destroy(reloaded);
    return outcome.good;
}
