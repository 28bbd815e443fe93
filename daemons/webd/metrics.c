#include "webd/metrics.h"

#include "core/text.h"
#include "report/markup.h"

#include <string.h>

#define HEARTBEAT "heartbeat/"

struct family {
    FILE *out;
    const struct board *board;
    double now_s;
    const char *metric;
    const struct digest *digest;
    size_t column;
};

static void begin(struct family *family, const char *metric, const char *type, const char *help)
{
    family->metric = metric;
    fprintf(family->out, "# HELP cairn_%s %s\n# TYPE cairn_%s %s\n", metric, help, metric, type);
}

/* `labels` alternates names and values, and ends in NULL. */
static void sample(const struct family *family, const char *const *labels, double value)
{
    if (!isfinite(value))
        return;
    fprintf(family->out, "cairn_%s", family->metric);
    for (const char *const *label = labels; *label; label += 2) {
        fprintf(family->out, "%c%s=\"", label == labels ? '{' : ',', label[0]);
        cairn_markup_write(family->out, CAIRN_IN_METRIC, label[1]);
        putc('"', family->out);
    }
    fprintf(family->out, "%s %.15g\n", *labels ? "}" : "", value);
}

#define LABELS(...) ((const char *const[]){__VA_ARGS__, NULL})

static bool is_fresh(const struct family *family, const struct posting *posting)
{
    return board_life_s(family->board, posting, family->now_s) > 0;
}

static void write_column(void *context, const char *topic, void *value)
{
    const struct family *family = context;
    const struct posting *posting = value;
    if (posting->digest != family->digest || !strchr(topic, '/'))
        return;
    double if_stale = family->digest->columns[family->column].verdict ? 0 : (double)NAN;
    sample(family, LABELS(family->digest->label, strchr(topic, '/') + 1),
           is_fresh(family, posting) ? posting->latest[family->column] : if_stale);
}

static void write_age(void *context, const char *topic, void *value)
{
    const struct family *family = context;
    const struct posting *posting = value;
    if (posting->json)
        sample(family, LABELS("topic", topic), family->now_s - posting->sent_s);
}

static void write_up(void *context, const char *topic, void *posting)
{
    if (cairn_text_starts(topic, HEARTBEAT))
        sample(context, LABELS("daemon", topic + strlen(HEARTBEAT)), is_fresh(context, posting));
}

static void write_counters(void *context, const char *topic, void *value)
{
    const Cairn__V1__Heartbeat *beat = ((const struct posting *)value)->heartbeat;
    for (size_t i = 0; beat && i < beat->n_counters; i++)
        sample(context,
               LABELS("daemon", topic + strlen(HEARTBEAT), "event", beat->counters[i]->name),
               (double)beat->counters[i]->value);
}

static void write_alarm(void *context, const char *key, void *value)
{
    (void)key;
    const struct booked_alarm *alarm = value;
    sample(context,
           LABELS("section", alarm->section, "kind", alarm->kind, "subject", alarm->subject,
                  "daemon", alarm->source),
           1);
}

void metrics_write(FILE *out, const struct board *board)
{
    struct family family = {out, board, .now_s = board_now_s()};
    for (family.digest = digests; family.digest->kind; family.digest++)
        for (family.column = 0; family.column < digest_width(family.digest); family.column++) {
            const struct digest_column *column = &family.digest->columns[family.column];
            if (!column->metric)
                continue;
            begin(&family, column->metric, "gauge", column->help);
            cairn_map_each(&board->postings, write_column, &family);
        }
    begin(&family, "topic_age_seconds", "gauge", "Since the topic's last message.");
    cairn_map_each(&board->postings, write_age, &family);
    begin(&family, "daemon_up", "gauge", "1 while the daemon's heartbeats arrive.");
    cairn_map_each(&board->postings, write_up, &family);
    begin(&family, "daemon_events_total", "counter", "The counters in the daemon's heartbeat.");
    cairn_map_each(&board->postings, write_counters, &family);
    begin(&family, "alarm_active", "gauge", "1 for each active alarm.");
    cairn_map_each(&board->alarms.active, write_alarm, &family);
    begin(&family, "web_refused_total", "counter",
          "Messages past webd's limits on topics and alarms.");
    sample(&family, LABELS(NULL), (double)board->refused);
}
