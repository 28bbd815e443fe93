#include "fusiond/walker_unit.h"

#include "cairn/v1/motion_sensors.pb-c.h"
#include "core/text.h"
#include "formats/beacons.h"
#include "fusion/walker.h"
#include "fusiond/imu_input.h"
#include "fusiond/track_message.h"
#include "node/fields.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FASTEST_FOOT_RAD_S 40.0
#define VALIDITY (2 * CAIRN_SECOND)
#define SILENCE (5 * CAIRN_SECOND)
#define ROUND_WAIT (600 * CAIRN_MILLISECOND)
#define ALARM_MEMORY (10 * CAIRN_SECOND)

struct walker_unit {
    struct cairn_node *node;
    struct cairn_arena *arena;
    const char *name;
    struct cairn_walker *walker;
    struct imu_input imu;
    struct cairn_map anchors;
    bool listed;     /* the anchors are a file's */
    bool tag_chosen; /* by the site file, rather than by being heard first */
    char tag[CAIRN_NAME_LIMIT + 1];
    struct cairn_timer *round, *silence;
    cairn_time last_track, last_unknown, last_stranger;
    size_t tracks, unknown, strangers;
};

static struct cairn_alarm alarm_of(const struct walker_unit *unit, Cairn__V1__Alarm__Kind kind,
                                   const char *subject)
{
    return (struct cairn_alarm){unit->name, kind, subject};
}

static void set_alarm(const struct walker_unit *unit, struct cairn_alarm alarm, bool active,
                      cairn_time time, const char *text)
{
    if (active)
        cairn_alarm_raise(unit->node, alarm, time, "%s", text);
    else
        cairn_alarm_clear(unit->node, alarm, time);
}

static bool is_fresh(cairn_time then, cairn_time now)
{
    return then && llabs(now - then) < ALARM_MEMORY;
}

static void update_alarms(const struct walker_unit *unit, cairn_time time)
{
    const struct cairn_walker_health *health = cairn_walker_health(unit->walker);
    set_alarm(unit, alarm_of(unit, CAIRN_ALARM(DIVERGENCE), unit->name),
              is_fresh(health->restarted, time), time,
              "the filter lost the walker and has restarted");
    set_alarm(unit, alarm_of(unit, CAIRN_ALARM(SENSOR_DATA), "anchor geometry"), health->collinear,
              time,
              "the anchors in view are collinear, so the walker could be on either side: move "
              "one, or set start_m");
    set_alarm(unit, alarm_of(unit, CAIRN_ALARM(SENSOR_DATA), "strides"),
              health->no_stance || health->foot_disagrees, time,
              "the IMU shows no stance, or its strides contradict the ranges: is it on a foot?");
    set_alarm(unit, alarm_of(unit, CAIRN_ALARM(SENSOR_DATA), "ranges"), health->misfit, time,
              "the ranges keep fitting no place: a path is blocked, or the anchors or height_m are "
              "wrong");
    if (!is_fresh(unit->last_unknown, time))
        cairn_alarm_clear(unit->node, alarm_of(unit, CAIRN_ALARM(SENSOR_DATA), "anchors"), time);
    set_alarm(unit, alarm_of(unit, CAIRN_ALARM(SENSOR_DATA), "tags"),
              is_fresh(unit->last_stranger, time), time,
              "the ranges are of several tags, and the first is followed: choose one with tag");
}

static void on_track(void *context, const struct cairn_walker_track *track)
{
    struct walker_unit *unit = context;
    cairn_arena_reset(unit->arena);
    Cairn__V1__Track *message = CAIRN_MESSAGE(unit->arena, Track, TRACK);
    message->status = track->ranges ? TRACK_STATUS(AIDED) : TRACK_STATUS(DEAD_RECKONING);
    message->frame = track->anchored ? TRACK_FRAME(ANCHORS) : TRACK_FRAME(START);
    message->valid_until_gps_ns = track->time + VALIDITY;
    message->sources = (uint32_t)track->anchors;
    message->restarts = (uint32_t)cairn_walker_health(unit->walker)->restarts;
    CAIRN_SET_VEC3(message, local_m, track->place.position_m, unit->arena);
    if (isfinite(track->place.velocity_m_s.x))
        CAIRN_SET_VEC3(message, velocity_m_s, track->place.velocity_m_s, unit->arena);
    track_set_covariance(message, track->place.covariance_m2, (struct cairn_vec3){0, 0, 1},
                         unit->arena);
    if (track->strides)
        track_add_aid(message, TRACK_AID(STRIDES), unit->arena);
    if (track->ranges)
        track_add_aid(message, TRACK_AID(UWB), unit->arena);
    cairn_publish(unit->node, "track", unit->name, track->time, &message->base);

    unit->tracks++;
    unit->last_track = track->time;
    cairn_timer_start(unit->silence, SILENCE);
    cairn_alarm_clear(unit->node, alarm_of(unit, CAIRN_ALARM(INPUT_QUIET), unit->name),
                      track->time);
    update_alarms(unit, track->time);
}

static void on_silence(void *context)
{
    const struct walker_unit *unit = context;
    cairn_alarm_raise(unit->node, alarm_of(unit, CAIRN_ALARM(INPUT_QUIET), unit->name),
                      unit->last_track + SILENCE, "the walker's track has stopped");
}

static void on_imu(void *context, const struct cairn_message *message)
{
    struct walker_unit *unit = context;
    struct cairn_imu sample;
    bool no_stance = cairn_walker_health(unit->walker)->no_stance;
    if (imu_input_take(&unit->imu, message, &sample))
        cairn_walker_imu(unit->walker, &sample);
    if (no_stance != cairn_walker_health(unit->walker)->no_stance)
        update_alarms(unit, sample.time);
}

static bool is_own_tag(struct walker_unit *unit, const char *tag, cairn_time time)
{
    if (!unit->tag[0])
        snprintf(unit->tag, sizeof unit->tag, "%s", tag);
    if (!tag[0] || strncasecmp(tag, unit->tag, sizeof unit->tag - 1) == 0)
        return true;
    unit->strangers++;
    unit->last_stranger = unit->tag_chosen ? 0 : time;
    return false;
}

static void on_range(void *context, const struct cairn_message *message)
{
    struct walker_unit *unit = context;
    const Cairn__V1__UwbRange *body = message->body;
    if (!is_own_tag(unit, body->tag, message->time))
        return;
    struct cairn_vec3 stated_m;
    if (!unit->listed && CAIRN_GET_VEC3(body, anchor_m, &stated_m))
        cairn_anchor_put(&unit->anchors, body->anchor, stated_m);
    const struct cairn_beacon *anchor = cairn_beacon_find(&unit->anchors, body->anchor);
    if (!anchor) {
        unit->unknown++;
        unit->last_unknown = message->time;
        cairn_alarm_raise(unit->node, alarm_of(unit, CAIRN_ALARM(SENSOR_DATA), "anchors"),
                          message->time, "anchor '%.63s' is unknown: %s", body->anchor,
                          unit->listed ? "add it to the anchors file"
                                       : "set anchors to a file of anchor,x,y,z");
        return;
    }
    bool collinear = cairn_walker_health(unit->walker)->collinear;
    struct cairn_anchor_range range = {message->time, anchor->number, anchor->position_m,
                                       body->range_m};
    cairn_walker_range(unit->walker, &range, unit->listed ? unit->anchors.count : 0);
    cairn_timer_start(unit->round, ROUND_WAIT);
    if (collinear != cairn_walker_health(unit->walker)->collinear)
        update_alarms(unit, message->time);
}

static void on_pause(void *context)
{
    cairn_walker_flush(((struct walker_unit *)context)->walker);
}

struct walker_unit *walker_unit_create(struct cairn_node *node, const struct cairn_section *section,
                                       struct cairn_arena *arena, struct cairn_error *error)
{
    struct walker_unit *unit = CAIRN_NEW(struct walker_unit);
    unit->listed = cairn_section_has(section, "anchors");
    if (!cairn_anchors_load(section, &unit->anchors, error)) {
        walker_unit_destroy(unit);
        return NULL;
    }
    unit->node = node;
    unit->arena = arena;
    unit->name = cairn_section_name(section);
    unit->imu = imu_input_make(node, section, FASTEST_FOOT_RAD_S);
    unit->tag_chosen = cairn_section_has(section, "tag");
    if (unit->tag_chosen)
        snprintf(unit->tag, sizeof unit->tag, "%s", cairn_section_text(section, "tag"));

    struct cairn_walker_settings settings = {
        .method = (enum cairn_walker_method)cairn_text_choice(
            "ranges loose multilateration", cairn_section_text(section, "filter")),
        .tag = {cairn_section_number(section, "height_m"),
                cairn_section_number(section, "range_sigma_m")},
    };
    settings.has_start = cairn_section_vector(section, "start_m", &settings.start_m);
    unit->walker = cairn_walker_create(&settings, on_track, unit);
    unit->round = cairn_timer_create(node, on_pause, unit);
    unit->silence = cairn_timer_create(node, on_silence, unit);

    const char *radio = cairn_section_text(section, "ranges_from");
    cairn_subscribe(node, "imu", unit->name, &cairn__v1__imu_sample__descriptor, on_imu, unit);
    cairn_subscribe(node, "uwb", radio ? radio : unit->name, &cairn__v1__uwb_range__descriptor,
                    on_range, unit);
    return unit;
}

void walker_unit_destroy(struct walker_unit *unit)
{
    cairn_walker_destroy(unit->walker);
    cairn_map_release(&unit->anchors);
    free(unit);
}

void walker_unit_finish(struct walker_unit *unit)
{
    cairn_walker_flush(unit->walker);
    imu_input_summarise(&unit->imu);
    const struct cairn_walker_health *n = cairn_walker_health(unit->walker);
    if (n->strides + n->ranges + n->invalid + unit->unknown + unit->strangers)
        cairn_log(cairn_node_log(unit->node), CAIRN_INFO,
                  "walker %s: %zu positions from %zu stances and %zu ranges, %zu restarts; ranges "
                  "left out: %zu blocked or wild, %zu repeated or late, %zu invalid, %zu to "
                  "unknown anchors, %zu of other tags",
                  unit->name, unit->tracks, n->strides, n->ranges, n->restarts, n->rejected,
                  n->untimely, n->invalid, unit->unknown, unit->strangers);
}
