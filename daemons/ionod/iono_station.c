#include "ionod/iono_station.h"

#include "ionod/station_pair.h"
#include "node/gnss_messages.h"
#include "node/index_messages.h"

#include <stdlib.h>

#define STEP_REPORT_PERIOD (10 * CAIRN_SECOND)
#define MISSED_AFTER (2 * CAIRN_MINUTE)

/*
 * Whether a multiple of the period has been reached since the last epoch, by a clock a little off.
 */
static bool reaches(const struct iono_station *station, cairn_time time, cairn_time period)
{
    cairn_time slack = llabs(time - station->last) / 2;
    slack = slack < CAIRN_SAME_EPOCH ? slack : CAIRN_SAME_EPOCH;
    return (time + slack) / period != (station->last + slack) / period;
}

static bool is_missed(cairn_time then, cairn_time now)
{
    return llabs(now - then) > MISSED_AFTER;
}

static void locate(struct iono_station *station, struct cairn_vec3 ecef_m)
{
    station->ecef_m = ecef_m;
    station->sights = cairn_sights_create(ecef_m);
    station_pairs_form(station);
}

static void take_indices(struct iono_station *station, Cairn__V1__Scintillation__Source source,
                         double rate_hz)
{
    struct iono_commons *commons = station->commons;
    struct cairn_indices *indices = &commons->indices;
    for (size_t i = 0; station->sights && i < indices->count; i++) {
        const struct cairn_sight *sight = cairn_sights_find(station->sights, commons->navigation,
                                                            indices->sats[i].sat, indices->time);
        if (sight && isnan(indices->sats[i].bearing.elevation_rad))
            indices->sats[i].bearing = sight->bearing;
    }
    report_scintillation(&station->reporter, indices, source, rate_hz);
    cairn_advisor_note_indices(station->advisor, indices);
}

static void watch_phase(struct iono_station *station, const struct cairn_epoch *epoch)
{
    struct cairn_indices *indices = &station->commons->indices;
    bool closed = cairn_scintillation_update(station->scintillation, epoch, indices);
    double rate_hz = cairn_scintillation_rate_hz(station->scintillation);
    if (closed) {
        take_indices(station, SCINTILLATION_SOURCE(CARRIER_PHASE), rate_hz);
    } else if (rate_hz > 0 && rate_hz < CAIRN_LEAST_PHASE_RATE_HZ &&
               reaches(station, epoch->time, CAIRN_MINUTE) &&
               is_missed(station->had_indices, epoch->time)) {
        cairn_indices_begin(indices, epoch->time);
        report_scintillation(&station->reporter, indices, SCINTILLATION_SOURCE(RATE_TOO_LOW),
                             rate_hz);
    }
}

/* It runs beside any pairs, since a pair cannot see a front that lies along its baseline. */
static void step_in_time(struct iono_station *station, const struct cairn_delays *delays)
{
    struct cairn_slopes *slopes = &station->commons->slopes;
    slopes->time = delays->time;
    slopes->count = 0;
    for (const struct cairn_delay *d = delays->sats; d < delays->sats + delays->count; d++) {
        struct cairn_step_track **track = &station->step_tracks[d->sat];
        if (!*track)
            *track = CAIRN_NEW(struct cairn_step_track);
        if (cairn_step_track_update(*track, delays->time, d, &slopes->sats[slopes->count]) &&
            d->sight.bearing.elevation_rad >= station->settings.mask_rad)
            slopes->count++;
    }
    cairn_jury_judge(station->commons->step_jury, station, station->settings.extreme, slopes);
    if (slopes->count && reaches(station, delays->time, STEP_REPORT_PERIOD) &&
        is_missed(station->paired, delays->time))
        report_gradient(&station->reporter, slopes, NAN);
    cairn_advisor_note_slopes(station->advisor, slopes);
}

static void watch_delays(struct iono_station *station, const struct cairn_epoch *epoch)
{
    if (!reaches(station, epoch->time, CAIRN_SECOND)) {
        cairn_tec_pass_over(station->tec, epoch);
        return;
    }
    struct cairn_delays *delays = &station->recent[++station->taken % RECENT_DELAYS];
    cairn_tec_update(station->tec, epoch, station->commons->navigation, station->sights, delays);
    if (delays->count && reaches(station, epoch->time, CAIRN_TEC_PERIOD)) {
        report_tec(&station->reporter, delays);
        cairn_advisor_note_roti(station->advisor, delays);
    }
    station_pairs_compare(station, delays);
    step_in_time(station, delays);
}

static void advise(struct iono_station *station, cairn_time time)
{
    struct iono_commons *commons = station->commons;
    cairn_advisor_advise(station->advisor, time, space_weather_outlook(commons->weather, time),
                         &commons->advice);
}

static void on_observations(void *context, const struct cairn_message *message)
{
    struct iono_station *station = context;
    struct cairn_epoch *epoch = &station->commons->epoch;
    if (message->time == station->last)
        return;
    cairn_epoch_decode(message->body, epoch);
    if (!station->sights && epoch->has_stated_position)
        locate(station, epoch->stated_ecef_m);
    watch_phase(station, epoch);
    watch_delays(station, epoch);
    station->last = epoch->time;
    advise(station, epoch->time);
    report_advice(&station->reporter, epoch->time, &station->commons->advice);
}

static void on_indices(void *context, const struct cairn_message *message)
{
    struct iono_station *station = context;
    cairn_indices_decode(message->body, &station->commons->indices);
    cairn_indices_separate(&station->commons->indices);
    station->had_indices = message->time;
    take_indices(station, SCINTILLATION_SOURCE(RECEIVER), 0);
    /* With no observations there is no advisory to send, but alarms must still end. */
    if (is_missed(station->last, message->time))
        advise(station, message->time);
}

static struct cairn_advisor_settings read_settings(const struct cairn_site *site,
                                                   const struct cairn_section *section)
{
    static const char *const SIGMA_KEYS[CAIRN_IONO_LEVELS] = {
        "cautious_sigma_mm_km", "quiet_sigma_mm_km", "active_sigma_mm_km", "storm_sigma_mm_km"};
    struct cairn_advisor_settings settings = {
        .mask_rad = cairn_section_number(section, "mask_deg") * CAIRN_DEGREE,
        .strong_rad = cairn_section_number(section, "sigma_phi_alarm_rad"),
        .strong_s4 = cairn_section_number(section, "s4_alarm"),
        .extreme = cairn_section_number(section, "gradient_alarm_mm_km") * CAIRN_MM_KM,
    };
    const struct cairn_section *weather = cairn_site_find(site, "space-weather", NULL);
    for (size_t level = 0; level < CAIRN_IONO_LEVELS; level++) {
        /* A worse level never has a smaller sigma. */
        double least = level > CAIRN_IONO_QUIET ? settings.sigmas[level - 1] : 0;
        settings.sigmas[level] =
            fmax(cairn_section_number(weather, SIGMA_KEYS[level]) * CAIRN_MM_KM, least);
    }
    return settings;
}

void iono_station_open(struct iono_station *station, struct iono_commons *commons,
                       const struct cairn_section *section)
{
    const char *name = cairn_section_name(section);
    station->commons = commons;
    station->reporter = (struct reporter){commons->node, &commons->arena, name};
    station->settings = read_settings(cairn_node_site(commons->node), section);
    station->reach_m = 1000 * cairn_section_number(section, "pair_within_km");
    station->scintillation =
        cairn_scintillation_create(cairn_section_number(section, "phase_cutoff_hz"));
    station->tec =
        cairn_tec_create(cairn_systems_named(cairn_section_text(section, "constellations")));
    station->advisor = cairn_advisor_create(&station->settings, report_alarms(&station->reporter));
    struct cairn_vec3 ecef_m;
    if (cairn_section_place(section, &ecef_m))
        locate(station, ecef_m);
    cairn_subscribe(commons->node, "observations", name, &cairn__v1__observations__descriptor,
                    on_observations, station);
    cairn_subscribe(commons->node, "receiver-indices", name,
                    &cairn__v1__receiver_indices__descriptor, on_indices, station);
}

void iono_station_close(struct iono_station *station)
{
    station_pairs_release(station);
    for (size_t i = 0; i < RECENT_DELAYS; i++)
        free(station->recent[i].sats);
    for (size_t sat = 0; sat < CAIRN_COUNT(station->step_tracks); sat++)
        free(station->step_tracks[sat]);
    cairn_advisor_destroy(station->advisor);
    cairn_tec_destroy(station->tec);
    cairn_scintillation_destroy(station->scintillation);
    cairn_sights_destroy(station->sights);
}
