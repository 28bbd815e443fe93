/* RTCM 3: the observations of the satellites whose corrections are usable, and no others. */
#include "core/memory.h"
#include "formats/rtcm3_writer.h"
#include "gnss-refd/broadcast_private.h"
#include "gnss/bands.h"

#include <stdio.h>
#include <stdlib.h>

#define POSITION_EVERY (10 * CAIRN_SECOND)
#define EPHEMERIS_EVERY (30 * CAIRN_SECOND)

/* RTCM 3 cannot tell a rover of a doubt, so beyond the accuracy asked for in harbours it stops. */
#define LARGEST_DOUBT_M 10.0

struct sent_set {
    cairn_time time;
    struct cairn_ephemeris_id id;
    unsigned health;
};

struct rtcm3_service {
    struct cairn_node *node;
    const char *name;
    struct cairn_rtcm3_writer *writer;
    bool stopped;
    double height_m;
    unsigned systems;
    cairn_time position_sent;
    struct cairn_vec3 sent_ecef_m;
    struct sent_set sets[CAIRN_RANGING_SATS][2]; /* F/NAV apart from the rest */
    struct cairn_epoch kept;
};

static void send_position(struct rtcm3_service *service,
                          const struct cairn_corrections *corrections)
{
    if (cairn_vec3_distance(corrections->ecef_m, service->sent_ecef_m) > 0)
        service->position_sent = 0;
    if (!broadcast_due(&service->position_sent, corrections->time, POSITION_EVERY))
        return;
    service->sent_ecef_m = corrections->ecef_m;
    if (!service->stopped)
        cairn_rtcm3_write_position(service->writer, corrections->ecef_m, service->height_m,
                                   service->systems);
    if (corrections->doubt.horizontal_m > 0) {
        char text[128];
        snprintf(text, sizeof text,
                 "Station position in doubt by %.0f m horizontally and %.0f m vertically%s",
                 ceil(corrections->doubt.horizontal_m), ceil(corrections->doubt.vertical_m),
                 service->stopped ? "; no observations are sent" : "");
        cairn_rtcm3_write_text(service->writer, corrections->time, text);
    }
}

static void send_set(struct rtcm3_service *service, const struct cairn_ephemeris *set,
                     cairn_time time)
{
    struct sent_set *sent = &service->sets[set->sat][set->id.message == CAIRN_FNAV];
    if (!cairn_ephemeris_id_equal(sent->id, set->id) || sent->health != set->health)
        *sent = (struct sent_set){0, set->id, set->health};
    if (broadcast_due(&sent->time, time, EPHEMERIS_EVERY))
        cairn_rtcm3_write_ephemeris(service->writer, set);
}

/* A withheld satellite's set may be the very fault; it is passed on only if it is a warning. */
static void send_sets(struct rtcm3_service *service, const struct cairn_correction *correction,
                      const struct cairn_navigation *navigation, cairn_time time)
{
    enum cairn_system system = cairn_sat_system(correction->sat);
    const char bands[] = {cairn_primary_band(system), '5'};
    for (size_t i = 0; i < (system == CAIRN_GALILEO ? 2 : 1); i++) {
        const struct cairn_ephemeris *set =
            cairn_navigation_choose(navigation, correction->sat, bands[i], time);
        if (set && (correction->usable || !cairn_ephemeris_healthy(set)))
            send_set(service, set, time);
    }
}

static void keep_usable(struct cairn_epoch *kept, const struct cairn_epoch *epoch,
                        const struct cairn_corrections *corrections,
                        const struct cairn_navigation *navigation)
{
    for (size_t i = 0; i < epoch->count; i++) {
        const struct cairn_correction *c = cairn_corrections_find(corrections, epoch->sats[i].sat);
        if (!c || !c->usable)
            continue;
        struct cairn_observation *observation = &kept->sats[kept->count++];
        *observation = epoch->sats[i];
        const struct cairn_ephemeris *set =
            cairn_navigation_find(navigation, c->sat, c->ephemeris, corrections->time);
        if (set && set->id.message == CAIRN_FDMA &&
            observation->glonass_channel == CAIRN_NO_CHANNEL)
            observation->glonass_channel = set->glonass.channel;
    }
}

static void judge_doubt(struct rtcm3_service *service, struct cairn_doubt doubt)
{
    bool stop = doubt.horizontal_m > LARGEST_DOUBT_M || doubt.vertical_m > 2 * LARGEST_DOUBT_M;
    if (stop == service->stopped)
        return;
    cairn_log(cairn_node_log(service->node), stop ? CAIRN_WARNING : CAIRN_INFO,
              stop ? "%s: RTCM 3 carries no observations while the station's position is in doubt"
                   : "%s: RTCM 3 carries observations again",
              service->name);
    service->stopped = stop;
    service->position_sent = 0;
}

void rtcm3_service_epoch(struct rtcm3_service *service, const struct cairn_epoch *epoch,
                         const struct cairn_corrections *corrections,
                         const struct cairn_navigation *navigation)
{
    judge_doubt(service, corrections->doubt);
    if (corrections->has_position)
        send_position(service, corrections);
    for (size_t i = 0; i < corrections->count; i++)
        send_sets(service, &corrections->sats[i], navigation, corrections->time);

    cairn_epoch_begin(&service->kept, epoch->time);
    service->kept.restarted = epoch->restarted;
    if (!service->stopped)
        keep_usable(&service->kept, epoch, corrections, navigation);
    cairn_rtcm3_write_epoch(service->writer, &service->kept);
}

struct rtcm3_service *rtcm3_service_create(struct cairn_node *node,
                                           const struct cairn_section *section,
                                           broadcast_send *send, void *context)
{
    struct rtcm3_service *service = CAIRN_NEW(struct rtcm3_service);
    service->node = node;
    service->name = cairn_section_name(section);
    service->writer = cairn_rtcm3_writer_create(
        (unsigned)cairn_section_number(section, "rtcm_station_id"),
        (unsigned)(*cairn_section_text(section, "rtcm3_msm") - '0'), send, context);
    service->height_m = cairn_section_number(section, "rtcm3_antenna_height_m");
    service->systems = cairn_systems_named(cairn_section_text(section, "constellations"));
    return service;
}

void rtcm3_service_destroy(struct rtcm3_service *service)
{
    cairn_rtcm3_writer_destroy(service->writer);
    free(service);
}
