#include "sim/iono_site.h"

#include "core/memory.h"
#include "gnss/orbit.h"
#include "iono/sight.h"
#include "sim/folder.h"
#include "sim/random.h"
#include "sim/rinex_writer.h"
#include "sim/truth_table.h"

#include <stdlib.h>

/* Scintillation is a sum of tones, all above the detrending filter's cutoff. */
#define TONES 24
#define LOWEST_TONE_HZ 0.2
#define TONE_RATIO 1.12
#define L1_RADIAN_M (CAIRN_LIGHT_M_S / CAIRN_L1_HZ / (2 * CAIRN_PI))

enum {
    BASE,
    SHIP,
    FAR,
    POSTS
};
static const char *const NAMES[POSTS] = {"base", "ship", "far"};

struct post {
    const struct weathered_site *site;
    struct cairn_frame frame;
    struct cairn_sim_receiver *receiver;
    FILE *out;
    double phases_rad[2][TONES]; /* of the carrier's tones, and of the intensity's */
};

struct weathered_site {
    const struct cairn_iono_scenario *scenario;
    struct cairn_sky *sky;
    cairn_sat target;
    struct cairn_vec3 edge_m, heading; /* of the front, when it arrives */
    struct post posts[POSTS];
    struct cairn_epoch epoch;
};

static size_t count_posts(const struct weathered_site *site)
{
    return site->scenario->neighbour_m != 0 ? POSTS : FAR;
}

/* Of unit variance, with power that falls with frequency. */
static double flicker(const double *phases_rad, double elapsed_s)
{
    double sum = 0;
    double power = 0;
    for (int i = 0; i < TONES; i++) {
        double hz = LOWEST_TONE_HZ * pow(TONE_RATIO, i);
        sum += sin(2 * CAIRN_PI * hz * elapsed_s + phases_rad[i]) / sqrt(hz);
        power += 0.5 / hz;
    }
    return sum / sqrt(power);
}

/* It rises and falls over two seconds, so that its start is no step. */
static double envelope(const struct cairn_iono_scenario *scenario, double elapsed_s)
{
    double age_s = elapsed_s - scenario->scintillation_start_s;
    return fmax(fmin(fmin(age_s, scenario->scintillation_length_s - age_s) / 2, 1), 0);
}

static struct cairn_disturbance disturb(void *context, cairn_sat sat, struct cairn_bearing bearing,
                                        cairn_time time)
{
    const struct post *post = context;
    const struct weathered_site *site = post->site;
    const struct cairn_iono_scenario *scenario = site->scenario;
    double elapsed_s = cairn_seconds(time - scenario->site.start);
    double level = cos(bearing.elevation_rad);
    struct cairn_vec3 sight = {level * sin(bearing.azimuth_rad), level * cos(bearing.azimuth_rad),
                               sin(bearing.elevation_rad)};
    struct cairn_vec3 pierce_m =
        cairn_pierce_point(post->frame.origin_m, cairn_frame_to_ecef(&post->frame, sight));
    double depth_m = scenario->front.speed_m_s * (elapsed_s - scenario->arrival_s) -
                     cairn_vec3_dot(cairn_vec3_sub(pierce_m, site->edge_m), site->heading);
    double delay_m = cairn_front_delay_m(&scenario->front, depth_m);
    if (sat == site->target && envelope(scenario, elapsed_s) > 0)
        delay_m += envelope(scenario, elapsed_s) * scenario->sigma_phi_rad * L1_RADIAN_M *
                   flicker(post->phases_rad[0], elapsed_s);
    return (struct cairn_disturbance){.ionosphere_m = delay_m};
}

/* The intensity is log-normal, which has S4² = exp(σ²) - 1. */
static void fade(struct weathered_site *site, const struct post *post, double elapsed_s)
{
    double sigma = envelope(site->scenario, elapsed_s) * sqrt(log1p(pow(site->scenario->s4, 2)));
    for (size_t i = 0; sigma > 0 && i < site->epoch.count; i++) {
        struct cairn_observation *seen = &site->epoch.sats[i];
        for (size_t k = 0; seen->sat == site->target && k < seen->count; k++)
            seen->signals[k].cn0_dbhz +=
                10 / M_LN10 * sigma * (flicker(post->phases_rad[1], elapsed_s) - sigma / 2);
    }
}

static struct cairn_frame frame_near(struct cairn_geodetic station, double east_m, double north_m)
{
    struct cairn_frame from = cairn_frame_at(cairn_geodetic_to_ecef(station));
    struct cairn_geodetic place = cairn_ecef_to_geodetic(cairn_vec3_add(
        from.origin_m, cairn_frame_to_ecef(&from, (struct cairn_vec3){east_m, north_m, 0})));
    place.height_m = station.height_m;
    return cairn_frame_at(cairn_geodetic_to_ecef(place));
}

static void aim(struct weathered_site *site)
{
    const struct cairn_iono_scenario *scenario = site->scenario;
    const struct cairn_frame *base = &site->posts[BASE].frame;
    cairn_time midway = scenario->site.start + cairn_span(scenario->site.duration_s / 2);
    cairn_time arrival = scenario->site.start + cairn_span(scenario->arrival_s);
    double highest = -1;
    for (size_t i = 0; i < cairn_sky_count(site->sky); i++) {
        const struct cairn_ephemeris *set = &cairn_sky_satellite(site->sky, i)->truth;
        double height = cairn_line_of_sight(base, cairn_orbit_state(set, midway).position_m).z;
        if (height < highest || cairn_sat_system(set->sat) != CAIRN_GPS)
            continue;
        highest = height;
        site->target = set->sat;
        struct cairn_vec3 sight =
            cairn_line_of_sight(base, cairn_orbit_state(set, arrival).position_m);
        site->edge_m = cairn_pierce_point(base->origin_m, cairn_frame_to_ecef(base, sight));
    }
    double azimuth_rad = scenario->front.azimuth_rad;
    site->heading =
        cairn_frame_to_ecef(base, (struct cairn_vec3){sin(azimuth_rad), cos(azimuth_rad), 0});
}

static void set_up(struct weathered_site *site, struct cairn_folder *files)
{
    const struct cairn_iono_scenario *scenario = site->scenario;
    const double east_m[POSTS] = {0, scenario->site.distance_m, scenario->neighbour_m};
    gsl_rng *random = cairn_random_create(scenario->site.seed, 1 + POSTS);
    for (size_t i = 0; i < count_posts(site); i++) {
        struct post *post = &site->posts[i];
        char name[16];
        snprintf(name, sizeof name, "%s.obs", NAMES[i]);
        *post = (struct post){site, frame_near(scenario->site.station, east_m[i], 0),
                              cairn_sim_receiver_create(scenario->site.seed, i,
                                                        (struct cairn_disturber){disturb, post}),
                              .out = cairn_folder_file(files, name)};
        for (size_t k = 0; k < TONES; k++) {
            post->phases_rad[0][k] = gsl_ran_flat(random, 0, 2 * CAIRN_PI);
            post->phases_rad[1][k] = gsl_ran_flat(random, 0, 2 * CAIRN_PI);
        }
        struct cairn_rinex_about about = {NAMES[i], post->frame.origin_m, scenario->site.start,
                                          i == BASE ? 1 / scenario->rate_hz
                                                    : scenario->site.interval_s};
        if (post->out)
            cairn_write_obs_header(post->out, &about, site->sky);
    }
    gsl_rng_free(random);
    aim(site);
}

static void describe(FILE *out, const struct weathered_site *site)
{
    fprintf(out, CAIRN_SIMULATED "`cairn sim iono` with seed %llu. The target is %s.\n",
            (unsigned long long)site->scenario->site.seed, cairn_sat_name(site->target).text);
    for (size_t i = 0; i < count_posts(site); i++) {
        struct cairn_vec3 at = site->posts[i].frame.origin_m;
        fprintf(out, "\n[%s %s]\ninput = %s.obs\n%s", i == SHIP ? "rover" : "station", NAMES[i],
                NAMES[i], i == BASE ? "input = broadcast.nav\n" : "");
        if (i == SHIP)
            fputs("station = base\n", out);
        else
            fprintf(out, "ecef = %.4f %.4f %.4f\n", at.x, at.y, at.z);
    }
}

static void record(struct weathered_site *site, struct post *post, cairn_time time,
                   double speed_m_s)
{
    cairn_sim_receiver_observe(post->receiver, site->sky, time, post->frame.origin_m,
                               cairn_vec3_scale(post->frame.north, speed_m_s), &site->epoch);
    fade(site, post, cairn_seconds(time - site->scenario->site.start));
    cairn_write_epoch(post->out, &site->epoch);
}

static void play(struct weathered_site *site, FILE *navigation, FILE *truth)
{
    const struct cairn_gnss_scenario *plan = &site->scenario->site;
    struct post *ship = &site->posts[SHIP];
    cairn_write_nav_header(navigation, plan->start);
    fputs(CAIRN_TRUTH_TITLES "\n", truth);
    long long every = llround(plan->interval_s * site->scenario->rate_hz);
    for (long long tick = 0; !ferror(site->posts[BASE].out); tick++) {
        double elapsed_s = (double)tick / site->scenario->rate_hz;
        cairn_time time = plan->start + cairn_span(elapsed_s);
        if (elapsed_s >= plan->duration_s)
            return;
        cairn_sky_advance(site->sky, time);
        cairn_write_renewals(navigation, site->sky);
        record(site, &site->posts[BASE], time, 0);
        if (tick % every)
            continue;
        if (count_posts(site) > FAR)
            record(site, &site->posts[FAR], time, 0);
        ship->frame = frame_near(plan->station, plan->distance_m,
                                 plan->speed_m_s * (elapsed_s - plan->duration_s / 2));
        record(site, ship, time, plan->speed_m_s);
        cairn_write_truth(truth, time, ship->frame.origin_m);
        putc('\n', truth);
    }
}

bool cairn_iono_site_write(const struct cairn_iono_scenario *scenario, const char *folder,
                           struct cairn_error *error)
{
    struct cairn_folder files = {.path = folder};
    struct weathered_site *site = CAIRN_NEW(struct weathered_site);
    site->scenario = scenario;
    site->sky = cairn_sky_create(scenario->site.systems | 1U << CAIRN_GPS, scenario->site.start,
                                 scenario->site.seed);
    set_up(site, &files);
    FILE *ini = cairn_folder_file(&files, "site.ini");
    FILE *navigation = cairn_folder_file(&files, "broadcast.nav");
    FILE *truth = cairn_folder_file(&files, "truth.csv");
    if (!files.failed) {
        describe(ini, site);
        play(site, navigation, truth);
    }
    for (size_t i = 0; i < count_posts(site); i++)
        cairn_sim_receiver_destroy(site->posts[i].receiver);
    cairn_sky_destroy(site->sky);
    free(site);
    return cairn_folder_close(&files, error);
}
