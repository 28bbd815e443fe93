#include "cairn/glance.h"

#include "cairn/site_nodes.h"
#include "cairn/v1/integrity.pb-c.h"
#include "core/text.h"
#include "node/bus.h"
#include "node/cache.h"
#include "node/fields.h"
#include "node/pulse.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#define TROUBLES                                                                      \
    "messages_lost messages_unsent malformed oversized denied keys_refused not_kept " \
    "not_forwarded clock_steps reloads_refused unrecorded"

enum subject {
    DAEMONS,
    ROVERS,
    ALARMS,
    SUBJECTS
};

struct row {
    enum health health;
    bool good; /* a daemon that is up, a rover that is OK */
    char name[256], text[512];
};

struct glance {
    struct cairn_map rows[SUBJECTS];
};

struct summary {
    const struct row *worst;
    size_t good;
};

struct table {
    FILE *out;
    const char *title;
};

struct search {
    const char *program;
    bool found;
};

struct glance *glance_create(void)
{
    return CAIRN_NEW(struct glance);
}

void glance_destroy(struct glance *glance)
{
    for (size_t i = 0; i < SUBJECTS; i++)
        cairn_map_release(&glance->rows[i]);
    free(glance);
}

/* Text from the bus must neither steer a terminal nor pass for performance data. */
static void make_safe(char *text)
{
    for (char *bar = cairn_text_tame(text); (bar = strchr(bar, '|'));)
        *bar = '?';
}

static struct row *start_row(struct cairn_map *rows, const char *key, const char *name,
                             enum health health)
{
    struct row *row = cairn_map_obtain(rows, key, sizeof *row);
    *row = (struct row){.health = health};
    snprintf(row->name, sizeof row->name, "%s", name);
    make_safe(row->name);
    return row;
}

static void add(struct row *row, const char *format, ...) CAIRN_PRINTF(2);
static void add(struct row *row, const char *format, ...)
{
    size_t used = strlen(row->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(row->text + used, sizeof row->text - used, format, arguments);
    va_end(arguments);
    make_safe(row->text + used);
}

static void add_details(struct row *row, const Cairn__V1__Heartbeat *heartbeat)
{
    for (size_t i = 0; i < heartbeat->n_counters; i++) {
        const Cairn__V1__Counter *counter = heartbeat->counters[i];
        if (counter->value && cairn_text_choice(TROUBLES, counter->name) >= 0)
            add(row, ", %s %" PRIu64, counter->name, counter->value);
    }
    /* Ephemerides and alarms come seldom, so their age says nothing. */
    const Cairn__V1__InputAge *oldest = NULL;
    for (size_t i = 0; i < heartbeat->n_inputs; i++)
        if (cairn_keeping_of(heartbeat->inputs[i]->name) <= CAIRN_KEEP_LAST &&
            (!oldest || heartbeat->inputs[i]->age_s > oldest->age_s))
            oldest = heartbeat->inputs[i];
    if (oldest)
        add(row, "; oldest input %s, %.0f s", oldest->name,
            oldest->age_s + heartbeat->header->cached_age_s);
}

static void on_heartbeat(void *context, const struct cairn_message *message)
{
    const Cairn__V1__Heartbeat *heartbeat = message->body;
    double age_s = heartbeat->header->cached_age_s;
    struct row *row = start_row(&((struct glance *)context)->rows[DAEMONS], message->name,
                                message->name, HEALTH_OK);
    if (heartbeat->stopping) {
        add(row, "stopped %.0f s ago", age_s);
    } else if (cairn_span(age_s) > CAIRN_PULSE_SILENCE) {
        row->health = HEALTH_CRITICAL;
        add(row, "silent for %.0f s", age_s);
    } else {
        row->good = true;
        add(row, "up %.0f s, %" PRIu64 " in", heartbeat->uptime_s + age_s,
            cairn_heartbeat_counter(heartbeat, "messages_in"));
        add_details(row, heartbeat);
    }
}

static void on_integrity(void *context, const struct cairn_message *message)
{
    const Cairn__V1__Integrity *fix = message->body;
    struct row *row = start_row(&((struct glance *)context)->rows[ROVERS], message->name,
                                message->name, HEALTH_WARNING);
    row->good = fix->status == CAIRN__V1__INTEGRITY__STATUS__OK;
    /* One that busd has withdrawn has a DAEMON alarm, unless the rover has left the site. */
    if (row->good || cairn_text_starts(fix->header->source, "busd"))
        row->health = HEALTH_OK;
    else if (fix->status == CAIRN__V1__INTEGRITY__STATUS__ALERT)
        row->health = HEALTH_CRITICAL;
    add(row, "%s", cairn_enum_name(&cairn__v1__integrity__status__descriptor, (int)fix->status));
    if (fix->reason)
        add(row, " (%s)",
            cairn_enum_name(&cairn__v1__integrity__reason__descriptor, (int)fix->reason));
    if (fix->mode)
        add(row, ", %s", cairn_enum_name(&cairn__v1__integrity__mode__descriptor, (int)fix->mode));
    if (fix->optional_hpl_m_case)
        add(row, ", HPL %.1f m, VPL %.1f m", fix->hpl_m, fix->vpl_m);
    add(row, ", %.1f s ago", fix->header->cached_age_s);
}

static void on_alarm(void *context, const struct cairn_message *message)
{
    struct cairn_map *rows = &((struct glance *)context)->rows[ALARMS];
    const Cairn__V1__Alarm *alarm = message->body;
    char *key = cairn_format("%s %d %s", message->name, (int)alarm->kind, alarm->subject);
    if (alarm->active)
        add(start_row(rows, key, message->name,
                      alarm->kind == CAIRN_ALARM(DAEMON) ? HEALTH_CRITICAL : HEALTH_WARNING),
            "%s for %.0f s: %s",
            cairn_enum_name(&cairn__v1__alarm__kind__descriptor, (int)alarm->kind),
            alarm->header->cached_age_s, alarm->text);
    else
        cairn_map_remove(rows, key);
    free(key);
}

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    (void)error;
    struct glance *glance = cairn_node_argument(node);
    cairn_subscribe(node, "heartbeat", NULL, &cairn__v1__heartbeat__descriptor, on_heartbeat,
                    glance);
    cairn_subscribe(node, "integrity", NULL, &cairn__v1__integrity__descriptor, on_integrity,
                    glance);
    cairn_subscribe(node, "alarm", NULL, &cairn__v1__alarm__descriptor, on_alarm, glance);
    return glance;
}

const struct cairn_node_type glance_node = {.name = "cairn", .create = create};

static void match_program(void *context, const char *name, void *row)
{
    struct search *search = context;
    size_t length = strlen(search->program);
    search->found |= ((struct row *)row)->good && strncmp(name, search->program, length) == 0 &&
                     (!name[length] || name[length] == '.');
}

static void add_missing(struct glance *glance, const struct cairn_site *site)
{
    const char *programs[SITE_PROGRAMS_LIMIT];
    struct cairn_arena arena = {0};
    for (size_t i = site_programs(site, programs); i-- > 0;) {
        const char *name = cairn_bus_name(&arena, site, programs[i], NULL);
        struct search search = {name, false};
        cairn_map_each(&glance->rows[DAEMONS], match_program, &search);
        struct row *row = cairn_map_find(&glance->rows[DAEMONS], name);
        if (!search.found && row)
            row->health = HEALTH_CRITICAL;
        /* busd has answered, whatever it is called. */
        else if (!search.found && strcmp(programs[i], "busd") != 0)
            add(start_row(&glance->rows[DAEMONS], name, name, HEALTH_CRITICAL), "not running");
    }
    cairn_arena_release(&arena);
    CAIRN_EACH_SECTION (section, site, "rover") {
        const char *name = cairn_section_name(section);
        struct row *row = cairn_map_find(&glance->rows[ROVERS], name);
        if (row && !row->good && row->health == HEALTH_OK)
            row->health = HEALTH_WARNING;
        else if (!row)
            add(start_row(&glance->rows[ROVERS], name, name, HEALTH_WARNING),
                "UNAVAILABLE (no result yet)");
    }
}

static void summarise(void *context, const char *key, void *value)
{
    (void)key;
    struct summary *summary = context;
    const struct row *row = value;
    summary->good += row->good;
    if (row->health > (summary->worst ? summary->worst->health : HEALTH_OK))
        summary->worst = row;
}

static void print_row(void *context, const char *key, void *value)
{
    (void)key;
    const struct table *table = context;
    const struct row *row = value;
    fprintf(table->out, "%s %-6s %-18s %s\n", row->health == HEALTH_OK ? " " : "!", table->title,
            row->name, row->text);
}

enum health glance_print(struct glance *glance, const struct cairn_site *site, FILE *out)
{
    static const char *const WORDS[] = {"OK", "WARNING", "CRITICAL"};
    static const char *const TITLES[] = {"daemon", "rover", "alarm"};
    add_missing(glance, site);
    struct summary summary = {0};
    size_t good[SUBJECTS];
    for (size_t i = 0; i < SUBJECTS; i++) {
        summary.good = 0;
        cairn_map_each(&glance->rows[i], summarise, &summary);
        good[i] = summary.good;
    }
    enum health health = summary.worst ? summary.worst->health : HEALTH_OK;
    fprintf(out, "CAIRN %s - ", WORDS[health]);
    if (summary.worst)
        fprintf(out, "%s: %s", summary.worst->name, summary.worst->text);
    else
        fputs("no daemon is missing, and there is no alarm", out);
    fprintf(out, " | daemons_up=%zu rovers_ok=%zu rovers=%zu alarms=%zu\n", good[DAEMONS],
            good[ROVERS], glance->rows[ROVERS].count, glance->rows[ALARMS].count);
    for (size_t i = 0; i < SUBJECTS; i++)
        cairn_map_each(&glance->rows[i], print_row, &(struct table){out, TITLES[i]});
    return health;
}
