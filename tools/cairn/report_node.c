/* Gathers what a report needs from the results. */
#include "cairn/report.h"
#include "cairn/v1/radar.pb-c.h"
#include "cairn/v1/track.pb-c.h"
#include "node/fields.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void cover(struct report *report, cairn_time time)
{
    report->first = report->first && report->first < time ? report->first : time;
    report->last = report->last > time ? report->last : time;
}

static void append(struct report_mover *mover, struct cairn_outcome outcome)
{
    mover->outcomes =
        cairn_grow(mover->outcomes, &mover->capacity, mover->count + 1, sizeof outcome);
    mover->outcomes[mover->count++] = outcome;
}

static struct cairn_miss miss_of(const struct report *report, const struct cairn_message *message,
                                 const double *values, size_t count)
{
    const struct cairn_truth *truth = cairn_map_find(&report->truths, message->name);
    struct cairn_vec3 ecef_m;
    return truth && cairn_vec3_from_array(values, count, &ecef_m)
               ? cairn_truth_miss(truth, message->time, ecef_m)
               : (struct cairn_miss){NAN, NAN};
}

static void on_integrity(void *context, const struct cairn_message *message)
{
    struct report *report = context;
    const Cairn__V1__Integrity *fix = message->body;
    struct report_mover *rover = cairn_map_obtain(&report->rovers, message->name, sizeof *rover);
    struct cairn_miss miss = miss_of(report, message, fix->ecef_m, fix->n_ecef_m);
    append(rover, (struct cairn_outcome){message->time,
                                         fix->status == CAIRN__V1__INTEGRITY__STATUS__OK,
                                         {CAIRN_GET(fix, hpl_m), CAIRN_GET(fix, vpl_m)},
                                         {CAIRN_GET(fix, hal_m), CAIRN_GET(fix, val_m)},
                                         {miss.horizontal_m, miss.vertical_m}});
    rover->by_mode[(unsigned)fix->mode < REPORT_MODES ? fix->mode : REPORT_MODES - 1]++;
    rover->alerts += fix->status == CAIRN__V1__INTEGRITY__STATUS__ALERT;
    rover->with_exclusion += fix->n_excluded > 0;
    if (*fix->profile)
        snprintf(rover->profile, sizeof rover->profile, "%s", fix->profile);
    cover(report, message->time);
}

static void on_track(void *context, const struct cairn_message *message)
{
    struct report *report = context;
    const Cairn__V1__Track *track = message->body;
    struct cairn_miss miss = miss_of(report, message, track->ecef_m, track->n_ecef_m);
    if (!isnan(miss.horizontal_m))
        append(cairn_map_obtain(&report->vehicles, message->name, sizeof(struct report_mover)),
               (struct cairn_outcome){message->time,
                                      false,
                                      {NAN, NAN},
                                      {NAN, NAN},
                                      {miss.horizontal_m, miss.vertical_m}});
    cover(report, message->time);
}

static void on_bias(void *context, const struct cairn_message *message)
{
    struct report *report = context;
    const Cairn__V1__RadarBias *bias = message->body;
    struct report_radar *radar = cairn_map_obtain(&report->radars, message->name, sizeof *radar);
    radar->scans++;
    if (bias->status == CAIRN__V1__RADAR_BIAS__STATUS__CALIBRATED)
        *radar = (struct report_radar){radar->scans,
                                       radar->calibrated + 1,
                                       message->time,
                                       CAIRN_GET(bias, range_bias_m),
                                       CAIRN_GET(bias, range_bias_sigma_m),
                                       CAIRN_GET(bias, azimuth_bias_deg),
                                       CAIRN_GET(bias, azimuth_bias_sigma_deg)};
    cover(report, message->time);
}

static void on_other(void *report, const struct cairn_message *message)
{
    cover(report, message->time);
}

static void on_alarm(void *context, const struct cairn_message *message)
{
    struct report *report = context;
    const Cairn__V1__Alarm *alarm = message->body;
    const char *kind = cairn_enum_name(&cairn__v1__alarm__kind__descriptor, (int)alarm->kind);
    char key[512];
    snprintf(key, sizeof key, "%s\n%s\n%s", message->name, kind, alarm->subject);
    const size_t *number = cairn_map_find(&report->open_alarms, key);
    struct report_alarm *listed =
        number && *number <= REPORT_ALARMS_LISTED ? &report->alarms[*number - 1] : NULL;
    if (!alarm->active) {
        if (listed)
            listed->cleared = message->time;
        cairn_map_remove(&report->open_alarms, key);
    } else if (listed && strcmp(listed->text, alarm->text) != 0) {
        listed->text = cairn_arena_string(&report->texts, alarm->text);
    } else if (!number) {
        if (report->alarm_count < REPORT_ALARMS_LISTED)
            report->alarms[report->alarm_count] = (struct report_alarm){
                cairn_arena_string(&report->texts, message->name), kind,
                cairn_arena_string(&report->texts, alarm->text), message->time, 0};
        *(size_t *)cairn_map_obtain(&report->open_alarms, key, sizeof(size_t)) =
            ++report->alarm_count;
        snprintf(key, sizeof key, "%s\n%s", message->name, kind);
        ++*(size_t *)cairn_map_obtain(&report->alarm_counts, key, sizeof(size_t));
    }
}

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    (void)error;
    struct report *report = cairn_node_argument(node);
    cairn_subscribe(node, "integrity", NULL, &cairn__v1__integrity__descriptor, on_integrity,
                    report);
    cairn_subscribe(node, "track", NULL, &cairn__v1__track__descriptor, on_track, report);
    cairn_subscribe(node, "radar-bias", NULL, &cairn__v1__radar_bias__descriptor, on_bias, report);
    cairn_subscribe(node, "alarm", NULL, &cairn__v1__alarm__descriptor, on_alarm, report);
    cairn_subscribe_prefix(node, "corrections/", on_other, report);
    return report;
}

static int by_time(const void *a, const void *b)
{
    const struct cairn_outcome *first = a;
    const struct cairn_outcome *second = b;
    return first->time != second->time ? (first->time > second->time ? 1 : -1)
                                       : (int)second->ok - (int)first->ok;
}

/* A recording holds the same times twice if the site's files were played twice. */
static void sort(void *context, const char *name, void *value)
{
    (void)context;
    (void)name;
    struct report_mover *mover = value;
    qsort(mover->outcomes, mover->count, sizeof *mover->outcomes, by_time);
}

static void finish(void *state)
{
    struct report *report = state;
    cairn_map_each(&report->rovers, sort, NULL);
    cairn_map_each(&report->vehicles, sort, NULL);
}

const struct cairn_node_type report_node = {.name = "cairn", .create = create, .finish = finish};

static void release_truth(void *context, const char *name, void *truth)
{
    (void)context;
    (void)name;
    cairn_truth_release(truth);
}

static void release_mover(void *context, const char *name, void *mover)
{
    (void)context;
    (void)name;
    free(((struct report_mover *)mover)->outcomes);
}

void report_release(struct report *report)
{
    cairn_map_each(&report->truths, release_truth, NULL);
    cairn_map_each(&report->rovers, release_mover, NULL);
    cairn_map_each(&report->vehicles, release_mover, NULL);
    struct cairn_map *maps[] = {&report->truths, &report->rovers,      &report->vehicles,
                                &report->radars, &report->open_alarms, &report->alarm_counts};
    for (size_t i = 0; i < CAIRN_COUNT(maps); i++)
        cairn_map_release(maps[i]);
    cairn_arena_release(&report->texts);
}
