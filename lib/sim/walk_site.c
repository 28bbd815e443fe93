#include "sim/walk_site.h"

#include "sim/folder.h"
#include "sim/imu_errors.h"

#define IMU_INTERVAL_S 0.005
#define SAMPLES_PER_ROUND 20
#define STANDING_S 3.0
#define SWING_SHARE 0.62
#define STRIDES_PER_SIDE 5
#define TAG_HEIGHT_M 1.0
#define LOCAL_GRAVITY_M_S2 9.799

#define RANGE_NOISE_M 0.08
#define RANGE_WANDER_M 0.06
#define RANGE_WANDER_S 10.0

static const struct cairn_vec3 ANCHORS[CAIRN_HALL_ANCHORS] = {
    {0, 0, 2.2}, {10, 0, 2.2}, {10, 11, 2.2}, {0, 11, 2.2}};

struct pose {
    struct cairn_vec3 position_m;
    struct cairn_mat3 attitude;
};

/* Where the foot comes down after that many strides. */
static struct cairn_vec3 footprint(const struct cairn_walk_scenario *scenario, int stride)
{
    static const struct cairn_vec3 CORNERS[] = {{2, 2, 0}, {8, 2, 0}, {8, 9, 0}, {2, 9, 0}};
    int side = stride / STRIDES_PER_SIDE;
    int along = stride % STRIDES_PER_SIDE;
    struct cairn_vec3 from = CORNERS[side % 4];
    struct cairn_vec3 place = cairn_vec3_step(from, cairn_vec3_sub(CORNERS[(side + 1) % 4], from),
                                              (double)along / STRIDES_PER_SIDE);
    int climbed = (side + 3) / 4 * STRIDES_PER_SIDE + (side % 4 ? 0 : along);
    place.z = scenario->rise_m * climbed;
    return place;
}

static double strides_at(const struct cairn_walk_scenario *scenario, double time_s)
{
    return fmin(fmax((time_s - STANDING_S) / scenario->stride_s, 0),
                4.0 * STRIDES_PER_SIDE * scenario->laps);
}

static struct cairn_vec3 between(const struct cairn_walk_scenario *scenario, int stride,
                                 double share)
{
    struct cairn_vec3 from = footprint(scenario, stride);
    return cairn_vec3_step(from, cairn_vec3_sub(footprint(scenario, stride + 1), from), share);
}

/* Each stride is a swing of least jerk, with a lift and a rock of the foot, and then a stance. */
static struct pose foot_at(const struct cairn_walk_scenario *scenario, double time_s)
{
    double strides = strides_at(scenario, time_s);
    int stride = (int)strides;
    double s = fmin((strides - stride) / SWING_SHARE, 1);
    double eased = s * s * s * (10 + s * (6 * s - 15));
    double arch = cairn_square(sin(CAIRN_PI * s));
    int corners = stride / STRIDES_PER_SIDE;
    double turns = corners + (stride % STRIDES_PER_SIDE == STRIDES_PER_SIDE - 1 ? eased : 0);

    struct pose pose = {between(scenario, stride, eased),
                        cairn_rotation_of_euler((struct cairn_vec3){
                            0, 0.8 * arch * sin(2 * CAIRN_PI * s), turns * CAIRN_PI / 2})};
    pose.position_m.z += 0.12 * arch * arch;
    return pose;
}

/* The body passes over the foot in the middle of each stance. */
static struct cairn_vec3 tag_at(const struct cairn_walk_scenario *scenario, double time_s)
{
    double strides = strides_at(scenario, time_s + (1 - SWING_SHARE) / 2 * scenario->stride_s);
    struct cairn_vec3 tag_m = between(scenario, (int)strides, strides - floor(strides));
    tag_m.z += TAG_HEIGHT_M;
    return tag_m;
}

static void write_sample(const struct cairn_walk_scenario *scenario,
                         const struct cairn_sim_imu *imu, FILE *out, double time_s)
{
    const double h_s = 1e-3;
    struct pose before = foot_at(scenario, time_s - h_s);
    struct pose now = foot_at(scenario, time_s);
    struct pose after = foot_at(scenario, time_s + h_s);
    struct cairn_vec3 force_m_s2 = cairn_vec3_scale(
        cairn_vec3_step(cairn_vec3_add(before.position_m, after.position_m), now.position_m, -2),
        1 / (h_s * h_s));
    force_m_s2.z += LOCAL_GRAVITY_M_S2;
    fprintf(out, "%.3f", time_s);
    cairn_sim_imu_write(
        imu, out, cairn_mat3_undo(now.attitude, force_m_s2),
        cairn_vec3_scale(cairn_sim_turn(before.attitude, after.attitude), 0.5 / h_s));
}

static bool suffers(struct cairn_walk_trouble trouble, int anchor, double time_s)
{
    return anchor < trouble.anchors && time_s >= trouble.start_s &&
           time_s < trouble.start_s + trouble.length_s;
}

static void write_round(const struct cairn_walk_scenario *scenario, gsl_rng *random, double *wander,
                        FILE *out, double time_s)
{
    for (int i = 0; i < scenario->anchors; i++) {
        double step_s = time_s > 0 ? SAMPLES_PER_ROUND * IMU_INTERVAL_S : HUGE_VAL;
        wander[i] = cairn_random_markov(random, wander[i], step_s, RANGE_WANDER_S);
        double range_m = cairn_vec3_distance(tag_at(scenario, time_s), ANCHORS[i]) +
                         RANGE_WANDER_M * wander[i] + gsl_ran_gaussian(random, RANGE_NOISE_M);
        double detour_m = 0.5 + gsl_ran_exponential(random, 0.7);
        if (!suffers(scenario->hidden, i, time_s))
            fprintf(out, "%.3f,A%d,%.3f\n", time_s, i,
                    range_m + (suffers(scenario->blocked, i, time_s) ? detour_m : 0));
    }
}

static void write_site(const struct cairn_walk_scenario *scenario, FILE *site, FILE *anchors)
{
    static const char *const WALKERS[] = {"fused]\ninput = foot.csv",
                                          "loose]\ninput = foot.csv\nfilter = loose", "ranges]",
                                          "uwb]\nfilter = multilateration"};
    fprintf(site,
            CAIRN_SIMULATED "`cairn sim walker` with seed %llu: one walk, tracked in five ways.\n"
                            "; The truth is in truth.csv.\n\n[walker pdr]\ninput = foot.csv\n",
            (unsigned long long)scenario->seed);
    for (size_t i = 0; i < sizeof WALKERS / sizeof *WALKERS; i++)
        fprintf(site, "\n[walker %s\ninput = ranges.csv\nanchors = anchors.csv\n%s", WALKERS[i],
                scenario->rise_m == 0 ? "height_m = 1.0\n" : "");
    fputs("anchor,x,y,z\n", anchors);
    for (int i = 0; i < scenario->anchors; i++)
        fprintf(anchors, "A%d,%g,%g,%g\n", i, ANCHORS[i].x, ANCHORS[i].y, ANCHORS[i].z);
}

static void walk(const struct cairn_walk_scenario *scenario, FILE *foot, FILE *ranges, FILE *truth)
{
    gsl_rng *radio = cairn_random_create(scenario->seed, 0);
    struct cairn_sim_imu imu = {.random = cairn_random_create(scenario->seed, 1),
                                .interval_s = IMU_INTERVAL_S};
    imu.force = cairn_sim_triad_draw(imu.random, 0.05, 0.003, 0.003);
    imu.rate = cairn_sim_triad_draw(imu.random, 0.002, 0.003, 0.0003);
    double wander[CAIRN_HALL_ANCHORS] = {0};
    fputs("t,ax,ay,az,gx,gy,gz\n", foot);
    fputs("t,anchor,range\n", ranges);
    fputs("t,tag_x,tag_y,tag_z,foot_x,foot_y,foot_z\n", truth);
    double end_s = 2 * STANDING_S + 4 * STRIDES_PER_SIDE * scenario->laps * scenario->stride_s;
    for (long i = 0; i <= lround(end_s / IMU_INTERVAL_S); i++) {
        double time_s = (double)i * IMU_INTERVAL_S;
        write_sample(scenario, &imu, foot, time_s);
        if (i % SAMPLES_PER_ROUND)
            continue;
        write_round(scenario, radio, wander, ranges, time_s);
        struct cairn_vec3 t = tag_at(scenario, time_s);
        struct cairn_vec3 f = foot_at(scenario, time_s).position_m;
        fprintf(truth, "%.3f,%.3f,%.3f,%.3f,%.3f,%.3f,%.3f\n", time_s, t.x, t.y, t.z, f.x, f.y,
                f.z);
    }
    gsl_rng_free(radio);
    gsl_rng_free(imu.random);
}

bool cairn_walk_site_write(const struct cairn_walk_scenario *scenario, const char *folder,
                           struct cairn_error *error)
{
    struct cairn_folder files = {.path = folder};
    FILE *site = cairn_folder_file(&files, "site.ini");
    FILE *anchors = cairn_folder_file(&files, "anchors.csv");
    FILE *foot = cairn_folder_file(&files, "foot.csv");
    FILE *ranges = cairn_folder_file(&files, "ranges.csv");
    FILE *truth = cairn_folder_file(&files, "truth.csv");
    if (!files.failed) {
        write_site(scenario, site, anchors);
        walk(scenario, foot, ranges, truth);
    }
    return cairn_folder_close(&files, error);
}
