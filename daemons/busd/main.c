/* busd: passes each publisher's messages to the subscribers that want them. */
#include "busd/broker.h"

#include <stdlib.h>
#include <string.h>

struct version {
    struct cairn_site *site;
    struct busd_settings *settings;
};

struct busd {
    struct cairn_live_options options;
    struct broker *broker;
    struct version running, next;
};

static void discard(struct version *version)
{
    busd_settings_destroy(version->settings);
    cairn_site_destroy(version->site);
    *version = (struct version){0};
}

static void refuse(const struct busd *busd, const struct cairn_error *error)
{
    cairn_log(&busd->options.log, CAIRN_WARNING, "not reloaded; the old settings stay: %s",
              error->text);
    broker_reloaded(busd->broker, false);
}

/* New settings take new sockets, which also ends the connections of keys no longer allowed. */
static bool on_reload(void *context)
{
    struct busd *busd = context;
    struct cairn_error error;
    struct version next = {.site = cairn_live_load_site(&busd->options, &error)};
    next.settings = next.site ? busd_settings_read(next.site, &error) : NULL;
    if (next.settings)
        broker_reloaded(busd->broker, true);
    else
        refuse(busd, &error);
    if (!next.settings || strcmp(next.settings->summary, busd->running.settings->summary) == 0) {
        discard(&next);
        return false;
    }
    cairn_log(&busd->options.log, CAIRN_INFO, "reloading %s", busd->options.site_path);
    busd->next = next;
    return true;
}

/* False if it could not start. */
static bool run(struct busd *busd, struct cairn_error *error)
{
    struct cairn_loop *loop = cairn_loop_create(busd->options.supervisor);
    bool started =
        broker_open(busd->broker, loop, busd->running.site, busd->running.settings, error);
    if (started) {
        cairn_loop_on_reload(loop, on_reload, busd);
        cairn_loop_report(loop, CAIRN_REPORT_READY);
        cairn_loop_run(loop);
    }
    if (started && !cairn_loop_reloading(loop)) {
        discard(&busd->next);
        broker_finish(busd->broker);
    }
    cairn_loop_destroy(loop);
    broker_close(busd->broker);
    return started;
}

static bool serve(struct busd *busd, struct cairn_error *error)
{
    busd->broker = broker_create(&busd->options);
    bool good = run(busd, error);
    while (busd->next.site) {
        struct version old = busd->running;
        busd->running = busd->next;
        busd->next = (struct version){0};
        good = run(busd, error);
        discard(good ? &old : &busd->running);
        if (!good) {
            refuse(busd, error);
            busd->running = old;
            good = run(busd, error);
        }
    }
    broker_destroy(busd->broker);
    return good;
}

int main(int argc, char **argv)
{
    struct busd busd = {0};
    busd.running.site =
        cairn_daemon_setup("busd", "Carries a site's messages from publishers to subscribers.",
                           argc, argv, &busd.options);
    if (!busd.running.site)
        return EXIT_FAILURE;

    struct cairn_error error;
    busd.running.settings = busd_settings_read(busd.running.site, &error);
    bool good = busd.running.settings && serve(&busd, &error);
    if (!good)
        cairn_log(&busd.options.log, CAIRN_ERROR, "%s", error.text);
    discard(&busd.running);
    return good ? EXIT_SUCCESS : EXIT_FAILURE;
}
