#include "sim/gnss_site.h"

#include "core/memory.h"
#include "gnss/mask.h"
#include "gnss/orbit.h"
#include "sim/folder.h"
#include "sim/rinex_writer.h"
#include "sim/truth_table.h"

#include <stdlib.h>

#define CIRCLE_RADIUS_M 400.0

/*
 * The street of Jeong (2021): it runs north and south, and the drone starts level with the roofs.
 */
#define ROOF_M 60.0
#define EAST_WALL_M 70.0
#define WEST_WALL_M (-60.0)
#define STREET_M 2000.0

struct simulation;

struct post {
    struct simulation *simulation;
    bool is_rover;
    struct cairn_sim_receiver *receiver;
    FILE *out;
};

struct simulation {
    struct cairn_gnss_scenario scenario;
    struct cairn_frame station, circle;
    struct cairn_mask walls;
    struct cairn_sky *sky;
    struct post base, ship;
    FILE *navigation, *truth;
    struct cairn_epoch epoch;
};

struct cairn_gnss_scenario cairn_gnss_scenario_default(void)
{
    return (struct cairn_gnss_scenario){
        .seed = 1,
        .systems = CAIRN_ALL_RANGING,
        .start = cairn_time_from_utc(&(struct cairn_date){2025, 1, 15, 12, 0, 0}),
        .duration_s = 300,
        .interval_s = 1,
        .station = {-62.2239700 * CAIRN_DEGREE, -58.7917081 * CAIRN_DEGREE, 26.66},
        .distance_m = 2000,
        .speed_m_s = 5,
    };
}

static struct cairn_disturbance disturb(void *context, cairn_sat sat, struct cairn_bearing bearing,
                                        cairn_time time)
{
    const struct post *post = context;
    const struct cairn_gnss_scenario *scenario = &post->simulation->scenario;
    struct cairn_disturbance sum = {
        .blocked = post->is_rover && cairn_mask_blocks(&post->simulation->walls, bearing)};
    for (const struct cairn_sim_fault *f = scenario->faults;
         f < scenario->faults + scenario->fault_count; f++) {
        double age_s = cairn_seconds(time - scenario->start) - f->start_s;
        if (f->sat != sat || !(post->is_rover ? f->at_rover : f->at_station) || age_s < 0 ||
            age_s >= f->length_s)
            continue;
        sum.code_m += f->code_step_m + f->ramp_m_s * age_s;
        sum.carrier_m += f->ramp_m_s * age_s;
    }
    return sum;
}

static cairn_sat highest_gps(const struct simulation *simulation, cairn_time time)
{
    cairn_sat highest = 0;
    double most = 0;
    for (size_t i = 0; i < cairn_sky_count(simulation->sky); i++) {
        const struct cairn_ephemeris *set = &cairn_sky_satellite(simulation->sky, i)->truth;
        if (cairn_sat_system(set->sat) != CAIRN_GPS)
            continue;
        double height =
            cairn_line_of_sight(&simulation->station, cairn_orbit_state(set, time).position_m).z;
        if (height > most) {
            most = height;
            highest = set->sat;
        }
    }
    return highest;
}

static void observe(struct post *post, cairn_time time, struct cairn_vec3 ecef_m,
                    struct cairn_vec3 velocity_m_s)
{
    struct simulation *simulation = post->simulation;
    cairn_sim_receiver_observe(post->receiver, simulation->sky, time, ecef_m, velocity_m_s,
                               &simulation->epoch);
    cairn_write_epoch(post->out, &simulation->epoch);
}

struct motion {
    struct cairn_vec3 enu_m, enu_m_s;
};

static struct motion sail(const struct cairn_gnss_scenario *scenario, double elapsed_s)
{
    double turn = scenario->speed_m_s * elapsed_s / CIRCLE_RADIUS_M;
    return (struct motion){{CIRCLE_RADIUS_M * sin(turn), CIRCLE_RADIUS_M * cos(turn), 0},
                           {scenario->speed_m_s * cos(turn), -scenario->speed_m_s * sin(turn), 0}};
}

static struct motion descend(const struct cairn_gnss_scenario *scenario, double elapsed_s,
                             struct cairn_mask *walls)
{
    double progress =
        fmin(fmax((elapsed_s - scenario->outage_start_s) / scenario->descent_s, 0), 1);
    walls->wall_count = 0;
    cairn_mask_add_wall(
        walls,
        (struct cairn_wall){{EAST_WALL_M, EAST_WALL_M}, {-STREET_M, STREET_M}, progress * ROOF_M});
    cairn_mask_add_wall(
        walls,
        (struct cairn_wall){{WEST_WALL_M, WEST_WALL_M}, {-STREET_M, STREET_M}, progress * ROOF_M});
    return (struct motion){
        {0, 0, (1 - progress) * ROOF_M},
        {0, 0, progress > 0 && progress < 1 ? -ROOF_M / scenario->descent_s : 0}};
}

static void step(struct simulation *simulation, double elapsed_s)
{
    const struct cairn_gnss_scenario *scenario = &simulation->scenario;
    cairn_time time = scenario->start + cairn_span(elapsed_s);
    cairn_sky_advance(simulation->sky, time);
    cairn_write_renewals(simulation->navigation, simulation->sky);

    if (elapsed_s < scenario->outage_start_s ||
        elapsed_s >= scenario->outage_start_s + scenario->outage_length_s)
        observe(&simulation->base, time, simulation->station.origin_m,
                (struct cairn_vec3){0, 0, 0});

    struct motion motion = scenario->descent_s > 0
                               ? descend(scenario, elapsed_s, &simulation->walls)
                               : sail(scenario, elapsed_s);
    struct cairn_vec3 ship_m = cairn_vec3_add(
        simulation->circle.origin_m, cairn_frame_to_ecef(&simulation->circle, motion.enu_m));
    observe(&simulation->ship, time, ship_m,
            cairn_frame_to_ecef(&simulation->circle, motion.enu_m_s));
    cairn_write_truth(simulation->truth, time, ship_m);
    putc('\n', simulation->truth);
}

static void write_site(FILE *out, const struct simulation *simulation)
{
    struct cairn_vec3 p = simulation->station.origin_m;
    fprintf(out,
            CAIRN_SIMULATED
            "`cairn sim gnss` with seed %llu. The ship's true track is in truth.csv.\n",
            (unsigned long long)simulation->scenario.seed);
    for (size_t i = 0; i < simulation->scenario.fault_count; i++)
        fprintf(out, "; %s has a fault from %g s.\n",
                cairn_sat_name(simulation->scenario.faults[i].sat).text,
                simulation->scenario.faults[i].start_s);
    fprintf(out,
            "\n[station base]\ninput = base.obs\ninput = broadcast.nav\necef = %.4f %.4f %.4f\n"
            "\n[rover ship]\ninput = ship.obs\nstation = base\n",
            p.x, p.y, p.z);
}

static void open_post(struct simulation *simulation, struct post *post, const char *marker,
                      struct cairn_vec3 near_m)
{
    const struct cairn_gnss_scenario *scenario = &simulation->scenario;
    post->simulation = simulation;
    post->is_rover = post == &simulation->ship;
    post->receiver = cairn_sim_receiver_create(scenario->seed, post->is_rover,
                                               (struct cairn_disturber){disturb, post});
    cairn_write_obs_header(
        post->out,
        &(struct cairn_rinex_about){marker, near_m, scenario->start, scenario->interval_s},
        simulation->sky);
}

static void run(struct simulation *simulation, FILE *site)
{
    struct cairn_gnss_scenario *scenario = &simulation->scenario;
    simulation->station = cairn_frame_at(cairn_geodetic_to_ecef(scenario->station));
    struct cairn_geodetic centre = cairn_ecef_to_geodetic(cairn_vec3_step(
        simulation->station.origin_m, simulation->station.east, scenario->distance_m));
    centre.height_m = scenario->station.height_m;
    simulation->circle = cairn_frame_at(cairn_geodetic_to_ecef(centre));
    simulation->sky = cairn_sky_create(scenario->systems, scenario->start, scenario->seed);
    for (struct cairn_sim_fault *f = scenario->faults; f < scenario->faults + scenario->fault_count;
         f++)
        f->sat =
            f->sat ? f->sat : highest_gps(simulation, scenario->start + cairn_span(f->start_s));

    write_site(site, simulation);
    open_post(simulation, &simulation->base, "BASE", simulation->station.origin_m);
    open_post(simulation, &simulation->ship, "SHIP", simulation->circle.origin_m);
    cairn_write_nav_header(simulation->navigation, scenario->start);
    fputs(CAIRN_TRUTH_TITLES "\n", simulation->truth);
    long long epochs = llround(ceil(scenario->duration_s / scenario->interval_s - 1e-9));
    for (long long i = 0; i < epochs && !ferror(simulation->ship.out); i++)
        step(simulation, (double)i * scenario->interval_s);

    cairn_sim_receiver_destroy(simulation->base.receiver);
    cairn_sim_receiver_destroy(simulation->ship.receiver);
    cairn_sky_destroy(simulation->sky);
}

bool cairn_gnss_site_write(const struct cairn_gnss_scenario *scenario, const char *folder,
                           struct cairn_error *error)
{
    struct cairn_folder files = {.path = folder};
    struct simulation *simulation = CAIRN_NEW(struct simulation);
    simulation->scenario = *scenario;
    FILE *site = cairn_folder_file(&files, "site.ini");
    simulation->base.out = cairn_folder_file(&files, "base.obs");
    simulation->ship.out = cairn_folder_file(&files, "ship.obs");
    simulation->navigation = cairn_folder_file(&files, "broadcast.nav");
    simulation->truth = cairn_folder_file(&files, "truth.csv");
    if (!files.failed)
        run(simulation, site);
    free(simulation);
    return cairn_folder_close(&files, error);
}
