/*
 * Broadcast orbits and clocks against the IGS's precise ones. It is skipped without the recordings.
 */
#include "core/memory.h"
#include "core/text.h"
#include "formats/rinex.h"
#include "formats/rinex_nav.h"
#include "gnss/navigation.h"
#include "gnss/orbit.h"
#include "unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define SETS 20000

static struct cairn_ephemeris sets[SETS];
static size_t set_count;

static void on_ephemeris(void *context, const struct cairn_ephemeris *ephemeris)
{
    (void)context;
    ck_assert_uint_lt(set_count, SETS);
    sets[set_count++] = *ephemeris;
}

static void on_klobuchar(void *context, const struct cairn_klobuchar *model, cairn_time from)
{
    (void)context;
    (void)model;
    (void)from;
}

static void on_damage(void *context, size_t line, const char *cause)
{
    (void)context;
    ck_abort_msg("line %zu: %s", line, cause);
}

static char *load(const char *name)
{
    struct cairn_error error;
    char *path = cairn_format("%s/gnss/%s", getenv("CAIRN_DATA"), name);
    char *text = cairn_text_load(path, 16 << 20, &error);
    ck_assert_msg(text != NULL, "%s", error.text);
    free(path);
    return text;
}

static void read_navigation(const char *name)
{
    struct cairn_error error;
    char *text = load(name);
    struct cairn_rinex_nav *reader =
        cairn_rinex_nav_create((struct cairn_rinex_nav_handlers){on_ephemeris, on_klobuchar},
                               (struct cairn_damage){on_damage, NULL});
    ck_assert(cairn_rinex_nav_feed(reader, text, strlen(text), &error) &&
              cairn_rinex_nav_finish(reader, &error));
    cairn_rinex_nav_destroy(reader);
    free(text);
}

/* What a site would hold at that time. */
static struct cairn_navigation *navigation_at(cairn_time time)
{
    struct cairn_navigation *navigation = cairn_navigation_create();
    for (const struct cairn_ephemeris *set = sets; set < sets + set_count; set++)
        if (cairn_ephemeris_start(set) <= time && time <= cairn_ephemeris_end(set))
            cairn_navigation_add(navigation, set, cairn_ephemeris_start(set));
    return navigation;
}

struct agreement {
    double count, orbit_m, worst_m, clock_m;
    double clock_sum_m; /* the two time scales differ by a constant */
};

static void compare(struct agreement *sum, const struct cairn_navigation *navigation,
                    const char *line, cairn_time time)
{
    double v[4];
    char *end = (char *)line + 4;
    for (size_t i = 0; i < 4; i++)
        v[i] = strtod(end, &end);
    const struct cairn_ephemeris *set =
        cairn_navigation_choose(navigation, cairn_sat_parse(line + 1), '1', time);
    if (!set || !cairn_navigation_healthy(navigation, set, time) || v[0] == 0 || v[3] > 9e5)
        return;
    struct cairn_sat_state state = cairn_orbit_state(set, time);
    double miss_m = cairn_vec3_distance(state.position_m,
                                        (struct cairn_vec3){1e3 * v[0], 1e3 * v[1], 1e3 * v[2]});
    /* A precise clock lacks the relativistic term, -2 r.v / c². */
    double rise_m_s = cairn_vec3_norm(cairn_orbit_state(set, time + CAIRN_SECOND).position_m) -
                      cairn_vec3_norm(state.position_m);
    double precise_m = 1e-6 * v[3] * CAIRN_LIGHT_M_S -
                       2 * cairn_vec3_norm(state.position_m) * rise_m_s / CAIRN_LIGHT_M_S;
    sum->clock_sum_m += state.clock_s * CAIRN_LIGHT_M_S - precise_m;
    sum->count++;
    sum->orbit_m += miss_m * miss_m;
    sum->worst_m = fmax(sum->worst_m, miss_m);
    sum->clock_m += cairn_square(state.clock_s * CAIRN_LIGHT_M_S - precise_m);
}

static struct agreement against_sp3(const char *navigation_name, const char *sp3_name)
{
    read_navigation(navigation_name);
    char *text = load(sp3_name);
    struct agreement sum = {0};
    struct cairn_navigation *navigation = NULL;
    struct cairn_date date;
    for (char *rest = text, *line = NULL; (line = strsep(&rest, "\n"));) {
        if (line[0] == '*' &&
            cairn_rinex_date(&(struct cairn_line){line, .length = strlen(line)}, 2, 5, 12, &date)) {
            cairn_navigation_destroy(navigation);
            navigation = navigation_at(cairn_time_from_date(&date));
        } else if (line[0] == 'P' && navigation) {
            compare(&sum, navigation, line, cairn_time_from_date(&date));
        }
    }
    cairn_navigation_destroy(navigation);
    free(text);
    sum.orbit_m = sqrt(sum.orbit_m / sum.count);
    sum.clock_m = sqrt(sum.clock_m / sum.count - cairn_square(sum.clock_sum_m / sum.count));
    printf("%s: %.0f positions, RMS %.2f m, worst %.2f m, clock RMS %.2f m\n", sp3_name, sum.count,
           sum.orbit_m, sum.worst_m, sum.clock_m);
    fflush(stdout);
    return sum;
}

/* Broadcast orbits are of the antenna and precise ones of the centre of mass, up to 2.5 m apart. */
START_TEST(gps_in_2010)
{
    struct agreement found = against_sp3("formats/brdc1820.10n", "formats/igs15904.sp3");
    ck_assert(found.count > 2500 && found.orbit_m < 2.5 && found.worst_m < 10 && found.clock_m < 2);
}
END_TEST

START_TEST(gps_in_2026)
{
    struct agreement found =
        against_sp3("pair-biscay-22km/BRDC00WRD_R_20261200800_06H_MN.rnx.gz",
                    "pair-biscay-22km/IGS0OPSFIN_20261200945_02H30M_15M_ORB.SP3");
    ck_assert(found.count > 150 && found.orbit_m < 2.5 && found.worst_m < 10 && found.clock_m < 2);
}
END_TEST

START_TEST(glonass_in_2009)
{
    struct agreement found = against_sp3("formats/brdc0910.09g", "formats/igl15253.sp3");
    ck_assert(found.count > 1500 && found.orbit_m < 10 && found.worst_m < 40);
}
END_TEST

/* No precise orbits of these are at hand, but two sets fitted apart must meet where both hold. */
START_TEST(successive_sets_of_every_constellation_meet)
{
    read_navigation("station-tlse-1hz/BRDC00IGS_R_20240010000_01D_MN.rnx.gz");
    size_t pairs[CAIRN_RANGING_SYSTEMS] = {0};
    size_t near[CAIRN_RANGING_SYSTEMS] = {0};
    for (const struct cairn_ephemeris *b = sets + 1; b < sets + set_count; b++) {
        const struct cairn_ephemeris *a = b - 1;
        cairn_time time = cairn_ephemeris_start(b);
        if (a->sat != b->sat || a->id.toe >= b->id.toe || time > cairn_ephemeris_end(a) ||
            !cairn_ephemeris_healthy(a))
            continue;
        /* This merged file has some GLONASS sets filed under the satellite on the far side. */
        double apart_m = cairn_vec3_distance(cairn_orbit_state(a, time).position_m,
                                             cairn_orbit_state(b, time).position_m);
        pairs[cairn_sat_system(a->sat)] += apart_m < 50e6 || a->id.message != CAIRN_FDMA;
        near[cairn_sat_system(a->sat)] += apart_m < 10;

        /*
         * BeiDou's geostationary satellites have a formula of their own, and stay over the equator.
         */
        int number = cairn_sat_number(a->sat);
        if (cairn_sat_system(a->sat) == CAIRN_BEIDOU && (number <= 5 || number >= 59)) {
            struct cairn_geodetic under =
                cairn_ecef_to_geodetic(cairn_orbit_state(a, time).position_m);
            ck_assert_double_lt(fabs(under.latitude_rad), 3.5 * CAIRN_DEGREE);
            if (number == 3 || number == 59)
                ck_assert_double_eq_tol(under.longitude_rad / CAIRN_DEGREE,
                                        number == 3 ? 110.5 : 140, 1);
        }
    }
    for (size_t system = 0; system < CAIRN_RANGING_SYSTEMS; system++)
        ck_assert_msg(pairs[system] > 50 && near[system] >= pairs[system] * 98 / 100,
                      "%zu: %zu of %zu", system, near[system], pairs[system]);
}
END_TEST

int main(void)
{
    const char *data = getenv("CAIRN_DATA");
    if (!data || access(data, R_OK) != 0)
        return UNIT_SKIP;
    return unit_run(__FILE__, (const TTest *[]){gps_in_2010, gps_in_2026, glonass_in_2009,
                                                successive_sets_of_every_constellation_meet, NULL});
}
