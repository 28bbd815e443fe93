#include "iono/sight.h"

#include "core/memory.h"
#include "gnss/bands.h"
#include "gnss/orbit.h"

#include <stdlib.h>

#define SHELL_HEIGHT_M 350e3
#define ORBIT_SPAN (5 * CAIRN_MINUTE)
#define SIGHT_SPAN (30 * CAIRN_SECOND)

struct pass {
    cairn_time start; /* of the span of orbit; 0 if there is none */
    struct cairn_vec3 start_m, end_m;
    int64_t slot;
    struct cairn_sight sight;
};

struct cairn_sights {
    struct cairn_frame station;
    struct pass *passes[CAIRN_RANGING_SATS];
};

struct cairn_vec3 cairn_pierce_point(struct cairn_vec3 place_m, struct cairn_vec3 direction)
{
    double radius_m = cairn_vec3_norm(place_m);
    double along_m = cairn_vec3_dot(place_m, direction);
    double rise_m2 = SHELL_HEIGHT_M * (2 * radius_m + SHELL_HEIGHT_M);
    return cairn_vec3_step(place_m, direction, sqrt(along_m * along_m + rise_m2) - along_m);
}

struct cairn_sights *cairn_sights_create(struct cairn_vec3 station_m)
{
    struct cairn_sights *sights = CAIRN_NEW(struct cairn_sights);
    sights->station = cairn_frame_at(station_m);
    return sights;
}

void cairn_sights_destroy(struct cairn_sights *sights)
{
    for (size_t sat = 0; sights && sat < CAIRN_COUNT(sights->passes); sat++)
        free(sights->passes[sat]);
    free(sights);
}

static bool cover(struct pass *pass, const struct cairn_navigation *navigation, cairn_sat sat,
                  cairn_time time)
{
    if (pass->start && time >= pass->start && time < pass->start + ORBIT_SPAN)
        return true;
    enum cairn_system system = cairn_sat_system(sat);
    const struct cairn_ephemeris *set =
        cairn_navigation_choose(navigation, sat, cairn_primary_band(system), time);
    if (!set)
        set = cairn_navigation_choose(navigation, sat, cairn_second_bands(system)[0], time);
    if (!set)
        return false;
    pass->start_m = pass->start && time == pass->start + ORBIT_SPAN
                        ? pass->end_m
                        : cairn_orbit_state(set, time).position_m;
    pass->end_m = cairn_orbit_state(set, time + ORBIT_SPAN).position_m;
    pass->start = time;
    return true;
}

static struct cairn_vec3 direction_at(const struct pass *pass, struct cairn_vec3 station_m,
                                      cairn_time time)
{
    double share = (double)(time - pass->start) / (double)ORBIT_SPAN;
    struct cairn_vec3 way_m = cairn_vec3_step(cairn_vec3_sub(pass->start_m, station_m),
                                              cairn_vec3_sub(pass->end_m, pass->start_m), share);
    return cairn_vec3_scale(way_m, 1 / cairn_vec3_norm(way_m));
}

const struct cairn_sight *cairn_sights_find(struct cairn_sights *sights,
                                            const struct cairn_navigation *navigation,
                                            cairn_sat sat, cairn_time time)
{
    if (sat >= CAIRN_COUNT(sights->passes))
        return NULL;
    if (!sights->passes[sat])
        sights->passes[sat] = CAIRN_NEW(struct pass);
    struct pass *pass = sights->passes[sat];
    int64_t slot = (time + CAIRN_SAME_EPOCH) / SIGHT_SPAN;
    if (pass->start && slot == pass->slot)
        return &pass->sight;
    if (!cover(pass, navigation, sat, time))
        return NULL;

    struct cairn_vec3 station_m = sights->station.origin_m;
    struct cairn_vec3 direction = direction_at(pass, station_m, time);
    struct cairn_vec3 enu = cairn_frame_to_enu(&sights->station, direction);
    struct cairn_vec3 pierce_m = cairn_pierce_point(station_m, direction);
    struct cairn_vec3 next_m =
        cairn_pierce_point(station_m, direction_at(pass, station_m, time + CAIRN_SECOND));
    pass->slot = slot;
    pass->sight =
        (struct cairn_sight){cairn_bearing_of(enu), pierce_m, cairn_vec3_distance(pierce_m, next_m),
                             cairn_ionosphere_obliquity(enu.z)};
    return &pass->sight;
}
