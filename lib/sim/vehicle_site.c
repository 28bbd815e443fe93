#include "sim/vehicle_site.h"

#include "formats/nmea_writer.h"
#include "sim/folder.h"
#include "sim/imu_errors.h"
#include "sim/rinex_writer.h"
#include "sim/truth_table.h"

#define IMU_INTERVAL (10 * CAIRN_MILLISECOND)
#define SAMPLES_PER_EPOCH 50
#define SAMPLES_PER_TRUTH 5
#define BASELINE_M 0.7
#define HEADING_SIGMA_DEG 0.5
#define NMEA_SIGMA_M 0.7
#define WEATHER_M 80.0

static const struct cairn_vec3 ANTENNA_M = {0.5, 0.2, -1};

enum {
    BASE,
    FIRST,
    SECOND,
    RECEIVERS
};

struct simulation {
    const struct cairn_vehicle_scenario *scenario;
    cairn_time start;
    struct cairn_journey journey;
    struct cairn_sim_imu imu;
    gsl_rng *random;
    struct cairn_sky *sky;
    size_t count;
    struct cairn_sim_receiver *receivers[RECEIVERS];
    double wander[3];
    FILE *samples, *truth, *navigation, *nmea, *observations[RECEIVERS], *pressures[2];
    struct cairn_epoch epoch;
};

/* Noise, quantisation and the coarse couplings are those of the study's Table 4. */
static void make_imu(struct cairn_sim_imu *imu, const struct cairn_vehicle_scenario *scenario)
{
    imu->random = cairn_random_create(scenario->seed, 100);
    imu->interval_s = cairn_seconds(IMU_INTERVAL);
    imu->force = cairn_sim_triad_draw(imu->random, 0.1, 0.003, 0.0098);
    imu->rate = cairn_sim_triad_draw(imu->random, 0.001, 0.003, 0.00029);
    imu->force.quantum = 0.1;
    imu->rate.quantum = 0.002;
    if (!scenario->coarse_imu)
        return;
    imu->force.coupling = (struct cairn_mat3){
        {{0.05, -0.015, 0.01}, {-0.0075, -0.06, 0.0125}, {-0.0125, 0.005, 0.02}}};
    imu->rate.coupling =
        (struct cairn_mat3){{{0.04, -0.014, 0.0125}, {0, -0.03, -0.0075}, {0, 0, -0.0175}}};
}

static void write_site(FILE *out, const struct simulation *s)
{
    const struct cairn_vehicle_scenario *scenario = s->scenario;
    struct cairn_vec3 p = s->journey.origin.origin_m;
    fprintf(out, CAIRN_SIMULATED "`cairn sim vehicle` with seed %llu. The truth is in truth.csv.\n",
            (unsigned long long)scenario->seed);
    if (s->count)
        fprintf(out,
                "\n[station base]\ninput = base.obs\ninput = broadcast.nav\n"
                "input = base-pressure.csv\necef = %.4f %.4f %.4f\n",
                p.x, p.y, p.z);
    if (s->count > SECOND)
        fputs("\n[rover second]\ninput = second.obs\n", out);
    fprintf(out, "\n[vehicle craft]\ninput = imu.csv\n%s\nantenna_m = %g %g %g\n",
            s->count ? "input = craft.obs\ninput = pressure.csv\nstation = base"
                     : "input = craft.nmea",
            ANTENNA_M.x, ANTENNA_M.y, ANTENNA_M.z);
    if (s->count > SECOND)
        fprintf(out, "second_antenna = second\nbaseline_m = %g 0 0\n", BASELINE_M);
    if (scenario->route == CAIRN_ROUTE_DRIVE)
        fputs("motion = wheeled\n", out);
    else if (scenario->heading != CAIRN_SIM_NO_HEADING)
        fputs("course_heading = yes\n", out);
    if (scenario->coarse_imu)
        fputs("imu_scale_error = 0.05\n", out);
}

static bool is_within(const double *span_s, double time_s)
{
    return time_s > span_s[0] - 1e-6 && time_s < span_s[0] + span_s[1] - 1e-6;
}

static struct cairn_vec3 point_on(const struct cairn_journey *journey, struct cairn_vec3 body_m)
{
    return cairn_vec3_add(journey->position_m, cairn_mat3_apply(journey->attitude, body_m));
}

static struct cairn_vec3 antenna_velocity(const struct cairn_journey *journey)
{
    return cairn_vec3_add(
        journey->velocity_m_s,
        cairn_mat3_apply(journey->attitude, cairn_vec3_cross(journey->rate_rad_s, ANTENNA_M)));
}

static void write_nmea(struct simulation *s, cairn_time time, double fault_rad)
{
    struct cairn_frame frame = cairn_frame_at(point_on(&s->journey, ANTENNA_M));
    double noise[3];
    for (int i = 0; i < 3; i++) {
        s->wander[i] =
            cairn_random_markov(s->random, s->wander[i], time > s->start ? 0.5 : HUGE_VAL, 60);
        noise[i] = gsl_ran_gaussian(s->random, 0.05);
    }
    struct cairn_vec3 nose = cairn_mat3_apply(s->journey.attitude, CAIRN_IDENTITY.row[0]);
    struct cairn_nmea_report report = {
        .solution = {time, CAIRN_QUALITY_DIFFERENTIAL, .satellites = 12},
        .heading_rad = cairn_bearing_of(cairn_frame_to_enu(&frame, nose)).azimuth_rad + fault_rad +
                       gsl_ran_gaussian(s->random, HEADING_SIGMA_DEG * CAIRN_DEGREE)};
    frame =
        cairn_frame_at(cairn_vec3_step(frame.origin_m, cairn_vec3_load(s->wander), NMEA_SIGMA_M));
    report.solution.place = frame.place;
    report.solution.velocity_m_s = cairn_vec3_add(
        cairn_frame_to_enu(&frame, antenna_velocity(&s->journey)), cairn_vec3_load(noise));
    fputs(cairn_nmea_write(&report).text, s->nmea);
}

static void observe(struct simulation *s, size_t who, cairn_time time, struct cairn_vec3 place_m,
                    struct cairn_vec3 velocity_m_s)
{
    cairn_sim_receiver_observe(s->receivers[who], s->sky, time, place_m, velocity_m_s, &s->epoch);
    cairn_write_epoch(s->observations[who], &s->epoch);
}

static void write_pressure(struct simulation *s, size_t who, cairn_time time,
                           struct cairn_vec3 place_m)
{
    double altitude_m =
        cairn_ecef_to_geodetic(place_m).height_m + WEATHER_M + gsl_ran_gaussian(s->random, 0.2);
    fprintf(s->pressures[who], "%s,%.2f\n", cairn_time_text(time).text,
            101325 * pow(1 - 2.25577e-5 * altitude_m, 5.25588));
}

static void write_epoch(struct simulation *s, cairn_time time)
{
    const struct cairn_journey *journey = &s->journey;
    bool hidden = is_within(s->scenario->outage, journey->time_s);
    double fault_rad =
        is_within(s->scenario->fault, journey->time_s) ? s->scenario->fault[2] * CAIRN_DEGREE : 0;
    if (!s->count) {
        if (!hidden)
            write_nmea(s, time, fault_rad);
        return;
    }
    cairn_sky_advance(s->sky, time);
    cairn_write_renewals(s->navigation, s->sky);
    observe(s, BASE, time, journey->origin.origin_m, (struct cairn_vec3){0, 0, 0});
    write_pressure(s, BASE, time, journey->origin.origin_m);
    write_pressure(s, FIRST, time, point_on(journey, ANTENNA_M));
    if (hidden)
        return;
    observe(s, FIRST, time, point_on(journey, ANTENNA_M), antenna_velocity(journey));

    /* The worst wrong fix is one that validates: the second antenna seems to have swung round. */
    struct cairn_vec3 seeming = {cos(fault_rad), sin(fault_rad), 0};
    if (s->count > SECOND)
        observe(s, SECOND, time, point_on(journey, cairn_vec3_step(ANTENNA_M, seeming, BASELINE_M)),
                antenna_velocity(journey));
}

static void open_files(struct simulation *s, struct cairn_folder *files)
{
    static const char *const NAMES[] = {"base.obs", "craft.obs", "second.obs"};
    s->samples = cairn_folder_file(files, "imu.csv");
    s->truth = cairn_folder_file(files, "truth.csv");
    for (size_t i = 0; i < s->count; i++)
        s->observations[i] = cairn_folder_file(files, NAMES[i]);
    if (!s->count) {
        s->nmea = cairn_folder_file(files, "craft.nmea");
        return;
    }
    s->navigation = cairn_folder_file(files, "broadcast.nav");
    s->pressures[BASE] = cairn_folder_file(files, "base-pressure.csv");
    s->pressures[FIRST] = cairn_folder_file(files, "pressure.csv");
}

static void write_headers(const struct simulation *s)
{
    static const char *const MARKERS[] = {"BASE", "CRAFT", "SECOND"};
    fputs("t,ax,ay,az,gx,gy,gz\n", s->samples);
    fputs(CAIRN_TRUTH_TITLES ",forward_x,forward_y,forward_z\n", s->truth);
    for (size_t i = 0; i < s->count; i++)
        cairn_write_obs_header(
            s->observations[i],
            &(struct cairn_rinex_about){MARKERS[i], s->journey.origin.origin_m, s->start,
                                        cairn_seconds(SAMPLES_PER_EPOCH * IMU_INTERVAL)},
            s->sky);
    if (!s->count)
        return;
    cairn_write_nav_header(s->navigation, s->start);
    fputs("t,pressure_pa\n", s->pressures[BASE]);
    fputs("t,pressure_pa\n", s->pressures[FIRST]);
}

static void run(struct simulation *s)
{
    for (long i = 0; i <= lround(s->scenario->duration_s / s->imu.interval_s); i++) {
        cairn_time time = s->start + i * IMU_INTERVAL;
        if (i) {
            cairn_journey_step(&s->journey, s->imu.interval_s);
            fprintf(s->samples, "%.2f", cairn_seconds(cairn_time_to_unix(time)));
            cairn_sim_imu_write(&s->imu, s->samples, s->journey.force_m_s2, s->journey.rate_rad_s);
        }
        if (i % SAMPLES_PER_EPOCH == 0)
            write_epoch(s, time);
        if (i % SAMPLES_PER_TRUTH)
            continue;
        cairn_write_truth(s->truth, time, point_on(&s->journey, ANTENNA_M));
        struct cairn_vec3 f = cairn_mat3_apply(s->journey.attitude, CAIRN_IDENTITY.row[0]);
        fprintf(s->truth, ",%.7f,%.7f,%.7f\n", f.x, f.y, f.z);
    }
}

bool cairn_vehicle_site_write(const struct cairn_vehicle_scenario *scenario, const char *folder,
                              struct cairn_error *error)
{
    struct cairn_folder files = {.path = folder};
    struct simulation s = {
        .scenario = scenario,
        .start = cairn_time_from_utc(&(struct cairn_date){2025, 1, 15, 12, 0, 0}),
        .journey = cairn_journey_begin(scenario->route),
        .count = scenario->heading == CAIRN_SIM_HEADING_SENSOR ? 0
                 : scenario->heading == CAIRN_SIM_ANTENNAS     ? RECEIVERS
                                                               : SECOND,
    };
    FILE *site = cairn_folder_file(&files, "site.ini");
    open_files(&s, &files);
    if (files.failed)
        return cairn_folder_close(&files, error);

    make_imu(&s.imu, scenario);
    s.random = cairn_random_create(scenario->seed, 101);
    s.sky = cairn_sky_create(scenario->systems, s.start, scenario->seed);
    for (size_t i = 0; i < s.count; i++)
        s.receivers[i] = cairn_sim_receiver_create(scenario->seed, i, (struct cairn_disturber){0});
    write_site(site, &s);
    write_headers(&s);
    run(&s);
    for (size_t i = 0; i < s.count; i++)
        cairn_sim_receiver_destroy(s.receivers[i]);
    cairn_sky_destroy(s.sky);
    gsl_rng_free(s.random);
    gsl_rng_free(s.imu.random);
    return cairn_folder_close(&files, error);
}
