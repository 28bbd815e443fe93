#include "pld/altimeter.h"

#include "cairn/v1/barometer.pb-c.h"
#include "gnss/barometer.h"
#include "node/fields.h"

#include <stdlib.h>

/*
 * The readings of the last seconds are kept, since an epoch may be answered after later ones come.
 */
#define KEPT 32
#define KEEP_EVERY (200 * CAIRN_MILLISECOND)

/*
 * A correction comes by way of gnss-refd. One this old has surely arrived, live as well as offline.
 */
#define CORRECTION_LAG CAIRN_SECOND
#define CORRECTION_LIFE (10 * CAIRN_MINUTE)

#define PRESSURE_LIFE (2 * CAIRN_SECOND)
#define CLIMB_SIGMA_M_S 2.0

struct sample {
    cairn_time time;
    double value;
};

struct series {
    size_t count;
    struct sample samples[KEPT];
};

struct altimeter {
    struct cairn_trust trust;
    double up_m;
    void (*arrived)(void *context);
    void *context;
    cairn_time last_reading, reading_interval;
    struct series pressures, corrections;
    struct cairn_baro_correction station; /* its place and sigma */
};

static void keep(struct series *series, cairn_time time, double value)
{
    cairn_time step =
        series->count ? time - series->samples[(series->count - 1) % KEPT].time : CAIRN_NEVER;
    if (step < 0)
        series->count = 0;
    if (step < 0 || step >= KEEP_EVERY)
        series->samples[series->count++ % KEPT] = (struct sample){time, value};
}

static const struct sample *last_by(const struct series *series, cairn_time time, cairn_time life)
{
    for (size_t back = 1; back <= series->count && back <= KEPT; back++) {
        const struct sample *sample = &series->samples[(series->count - back) % KEPT];
        if (sample->time <= time)
            return time - sample->time <= life ? sample : NULL;
    }
    return NULL;
}

static void on_pressure(void *context, const struct cairn_message *message)
{
    struct altimeter *altimeter = context;
    altimeter->reading_interval =
        altimeter->last_reading ? message->time - altimeter->last_reading : 0;
    altimeter->last_reading = message->time;
    keep(&altimeter->pressures, message->time,
         ((const Cairn__V1__Pressure *)message->body)->pressure_pa);
    altimeter->arrived(altimeter->context);
}

static void on_correction(void *context, const struct cairn_message *message)
{
    struct altimeter *altimeter = context;
    const Cairn__V1__BaroCorrection *body = message->body;
    if (!CAIRN_GET_VEC3(body, ecef_m, &altimeter->station.station_m))
        return;
    altimeter->station.sigma_m = body->sigma_m;
    keep(&altimeter->corrections, message->time, body->correction_m);
}

struct altimeter *altimeter_create(struct cairn_node *node, const struct cairn_section *section)
{
    const char *station = cairn_section_text(section, "station");
    if (!station)
        return NULL;
    struct altimeter *altimeter = CAIRN_NEW(struct altimeter);
    altimeter->trust = (struct cairn_trust){cairn_section_number(section, "barometer_sigma_m"),
                                            cairn_section_number(section, "barometer_bias_m"),
                                            cairn_section_number(section, "barometer_prior")};
    altimeter->up_m = cairn_section_number(section, "barometer_up_m");
    cairn_subscribe(node, "pressure", cairn_section_name(section), &cairn__v1__pressure__descriptor,
                    on_pressure, altimeter);
    cairn_subscribe(node, "baro-correction", station, &cairn__v1__baro_correction__descriptor,
                    on_correction, altimeter);
    return altimeter;
}

void altimeter_destroy(struct altimeter *altimeter)
{
    free(altimeter);
}

void altimeter_watch(struct altimeter *altimeter, void (*arrived)(void *context), void *context)
{
    if (!altimeter)
        return;
    altimeter->arrived = arrived;
    altimeter->context = context;
}

bool altimeter_awaited(const struct altimeter *altimeter, cairn_time time)
{
    cairn_time age = altimeter ? time - altimeter->last_reading : 0;
    return age > 0 && age >= altimeter->reading_interval && age <= PRESSURE_LIFE;
}

struct cairn_height altimeter_height(const struct altimeter *altimeter, cairn_time time,
                                     struct cairn_vec3 near_m)
{
    struct cairn_height none = {.height_m = NAN};
    if (!altimeter)
        return none;
    const struct sample *pressure = last_by(&altimeter->pressures, time, PRESSURE_LIFE);
    const struct sample *sample =
        last_by(&altimeter->corrections, time - CORRECTION_LAG, CORRECTION_LIFE);
    if (!pressure || !sample)
        return none;

    struct cairn_baro_correction correction = altimeter->station;
    correction.time = sample->time;
    correction.correction_m = sample->value;
    struct cairn_baro_height measured =
        cairn_baro_height(&correction, pressure->value, near_m, time);
    struct cairn_height height = {measured.height_m - altimeter->up_m, altimeter->trust};
    height.trust.sigma_m = hypot(hypot(measured.sigma_m, height.trust.sigma_m),
                                 CLIMB_SIGMA_M_S * cairn_seconds(time - pressure->time));
    return isfinite(height.height_m + height.trust.sigma_m) ? height : none;
}
