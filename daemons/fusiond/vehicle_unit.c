#include "fusiond/vehicle_unit.h"

#include "core/text.h"
#include "fusiond/imu_input.h"
#include "fusiond/vehicle_report.h"
#include "node/solution_messages.h"

#include <stdlib.h>

#define FASTEST_VEHICLE_RAD_S 8.0
#define SILENCE CAIRN_SECOND
#define HEADING_FALSE_ALARM 1e-3
#define SHORTEST_BASELINE_M 0.2
#define LONGEST_BASELINE_M 20.0
#define LONGEST_ARM_M 500.0

/* For a solution that states no sigmas. */
#define VERTICAL_OVER_HORIZONTAL 2.0
#define VELOCITY_SIGMA_M_S 0.15
#define LEAST_VELOCITY_SIGMA_M_S 0.03

struct vehicle_unit {
    const struct vehicle_commons *commons;
    const char *name;
    struct cairn_ins_settings settings;
    struct cairn_mat3 mount; /* body to sensor */
    double heading_sigma_rad, heading_offset_rad;

    struct imu_input imu;
    struct cairn_timeline *timeline;
    struct vehicle_gnss *gnss;
    struct vehicle_report *report;
    struct cairn_timer *silence;
    cairn_time heard; /* the last sample, or the last report of there being none */
    size_t arrivals[CAIRN_ARRIVALS], no_fix;
};

static struct cairn_alarm quiet_alarm(const struct vehicle_unit *unit)
{
    return (struct cairn_alarm){unit->name, CAIRN_ALARM(INPUT_QUIET), unit->name};
}

static void on_silence(void *context)
{
    struct vehicle_unit *unit = context;
    unit->heard += SILENCE;
    vehicle_report_nothing(unit->report, unit->heard, "there are no usable IMU samples");
    cairn_alarm_raise(unit->commons->node, quiet_alarm(unit), unit->heard,
                      "the vehicle's IMU has stopped, or its samples are unusable");
}

static void on_imu(void *context, const struct cairn_message *message)
{
    struct vehicle_unit *unit = context;
    struct cairn_imu sample;
    if (!imu_input_take(&unit->imu, message, &sample))
        return;
    sample.force_m_s2 = cairn_mat3_undo(unit->mount, sample.force_m_s2);
    sample.rate_rad_s = cairn_mat3_undo(unit->mount, sample.rate_rad_s);
    cairn_timeline_imu(unit->timeline, &sample);
    cairn_alarm_clear(unit->commons->node, quiet_alarm(unit), sample.time);
    unit->heard = sample.time;
    cairn_timer_start(unit->silence, SILENCE);
    vehicle_report_update(unit->report, cairn_timeline_present(unit->timeline));
}

static void take_aid(void *context, const struct cairn_aid *aid)
{
    struct vehicle_unit *unit = context;
    enum cairn_arrival arrival = cairn_timeline_aid(unit->timeline, aid);
    unit->arrivals[arrival]++;
    struct cairn_alarm alarm = {unit->name, CAIRN_ALARM(SENSOR_DATA), "timing"};
    cairn_time imu_time = cairn_timeline_present(unit->timeline)->time;
    if (arrival == CAIRN_ARRIVED_TOO_LATE || (arrival == CAIRN_ARRIVED_TOO_EARLY && imu_time))
        cairn_alarm_raise(unit->commons->node, alarm, aid->time,
                          "a measurement is %+.1f s from the IMU's time, and is not used: see "
                          "imu_time_offset_s and latency_s",
                          cairn_seconds(aid->time - imu_time));
    else if (aid->kind <= CAIRN_AID_RANGES)
        cairn_alarm_clear(unit->commons->node, alarm, aid->time);
}

/* Receivers understate their errors, so each quality has a least sigma as well as a usual one. */
static struct cairn_vec3 sigmas_of(const struct cairn_solution *solution)
{
    static const double LEAST_M[] = {0, 1, 0.3, 0.1, 0.01};
    static const double USUAL_M[] = {0, 3, 1, 0.5, 0.03};
    double usual_m = USUAL_M[solution->quality] * fmax(solution->hdop, 1);
    double least_m = LEAST_M[solution->quality];
    struct cairn_vec3 s = solution->sigma_m;
    if (!(s.x > 0 && s.y > 0 && s.z > 0))
        return (struct cairn_vec3){usual_m, usual_m, VERTICAL_OVER_HORIZONTAL * usual_m};
    return (struct cairn_vec3){fmax(s.x, least_m), fmax(s.y, least_m), fmax(s.z, least_m)};
}

static void on_solution(void *context, const struct cairn_message *message)
{
    struct vehicle_unit *unit = context;
    struct cairn_solution solution = cairn_solution_decode(message->body);
    if (solution.quality == CAIRN_QUALITY_NONE) {
        unit->no_fix++;
        return;
    }
    /* With raw ranges from the same receiver it would be the same information twice. */
    const struct cairn_alignment *present = cairn_timeline_present(unit->timeline);
    if (present->count && message->time - present->filters[0].used[CAIRN_USED_RANGES] < 2 * SILENCE)
        return;
    double velocity_sigma_m_s = solution.velocity_sigma_m_s > 0
                                    ? fmax(solution.velocity_sigma_m_s, LEAST_VELOCITY_SIGMA_M_S)
                                    : VELOCITY_SIGMA_M_S;
    take_aid(unit, &(struct cairn_aid){message->time, CAIRN_AID_POSITION,
                                       .position = {solution.place, sigmas_of(&solution),
                                                    solution.velocity_m_s, velocity_sigma_m_s,
                                                    solution.quality > CAIRN_QUALITY_STANDALONE,
                                                    solution.satellites}});
}

static void on_heading(void *context, const struct cairn_message *message)
{
    struct vehicle_unit *unit = context;
    double heading_deg = ((const Cairn__V1__TrueHeading *)message->body)->heading_deg;
    struct cairn_heading_aid heading = {
        .body = {cos(unit->heading_offset_rad), sin(unit->heading_offset_rad), 0},
        .azimuth_rad = heading_deg * CAIRN_DEGREE,
        .sigma_rad = unit->heading_sigma_rad};
    if (fabs(heading_deg) <= 360)
        take_aid(unit,
                 &(struct cairn_aid){message->time, CAIRN_AID_HEADING_SENSOR, .heading = heading});
}

static double radians(const struct cairn_section *section, const char *key)
{
    return cairn_section_number(section, key) * CAIRN_DEGREE;
}

static struct cairn_ins_settings settings_of(const struct cairn_section *section)
{
    bool wheeled = cairn_text_choice("wheeled", cairn_section_text(section, "motion")) == 0;
    struct cairn_ins_settings settings = {
        .force_noise_m_s = cairn_section_number(section, "accelerometer_noise_m_s"),
        .rate_noise_rad = radians(section, "gyro_noise_deg"),
        .force_bias_m_s2 = cairn_section_number(section, "accelerometer_bias_m_s2"),
        .rate_bias_rad_s = radians(section, "gyro_bias_deg_s"),
        .scale_error = cairn_section_number(section, "imu_scale_error"),
        .time_sigma_s = cairn_section_number(section, "imu_time_sigma_s"),
        .wheeled = wheeled,
        .standstill = cairn_section_has(section, "zero_velocity")
                          ? cairn_section_flag(section, "zero_velocity")
                          : wheeled,
        .course = cairn_section_flag(section, "course_heading"),
        .course_sigma_rad = radians(section, "course_sigma_deg"),
        .travel_sigma_rad = radians(section, "travel_sigma_deg"),
        .heading_bias_rad = radians(section, "heading_bias_deg"),
        .test = cairn_heading_test_make((size_t)cairn_section_number(section, "heading_window"),
                                        HEADING_FALSE_ALARM),
    };
    cairn_section_vector(section, "antenna_m", &settings.antenna_m);
    cairn_section_vector(section, "axle_m", &settings.axle_m);
    return settings;
}

static bool check_geometry(const struct cairn_section *section, struct cairn_error *error)
{
    static const char *const ARMS[] = {"antenna_m", "axle_m"};
    struct cairn_vec3 v = {0, 0, 0};
    for (size_t i = 0; i < CAIRN_COUNT(ARMS); i++)
        if (cairn_section_vector(section, ARMS[i], &v) && cairn_vec3_norm(v) > LONGEST_ARM_M) {
            cairn_error_set(error, "%s is in metres from the IMU: at most %g", ARMS[i],
                            LONGEST_ARM_M);
            return cairn_section_blame(section, ARMS[i], 0, error);
        }
    bool has_baseline = cairn_section_vector(section, "baseline_m", &v);
    if (has_baseline != cairn_section_has(section, "second_antenna"))
        cairn_error_set(error, "second_antenna and baseline_m go together");
    else if (has_baseline &&
             (hypot(v.x, v.y) < SHORTEST_BASELINE_M || cairn_vec3_norm(v) > LONGEST_BASELINE_M))
        cairn_error_set(error, "the antennas must be from %g to %g m apart, side by side",
                        SHORTEST_BASELINE_M, LONGEST_BASELINE_M);
    else
        return true;
    return cairn_section_blame(section, has_baseline ? "baseline_m" : "second_antenna", 0, error);
}

/* Otherwise, once the station fell silent, every epoch would come too late to be used. */
static bool check_wait(const struct cairn_section *section, struct cairn_error *error)
{
    double wait_s = cairn_section_number(section, "correction_wait_s");
    if (wait_s < cairn_section_number(section, "latency_s") ||
        !(cairn_section_has(section, "station") || cairn_section_has(section, "second_antenna")))
        return true;
    cairn_error_set(error, "latency_s must be more than correction_wait_s, which is %g", wait_s);
    return cairn_section_blame(section, "latency_s", 0, error);
}

struct vehicle_unit *vehicle_unit_create(const struct vehicle_commons *commons,
                                         const struct cairn_section *section,
                                         struct cairn_error *error)
{
    struct cairn_node *node = commons->node;
    struct vehicle_unit *unit = CAIRN_NEW(struct vehicle_unit);
    unit->settings = settings_of(section);
    if (!check_geometry(section, error) || !check_wait(section, error) ||
        !(unit->report = vehicle_report_create(commons, section, &unit->settings, error))) {
        free(unit);
        return NULL;
    }
    unit->commons = commons;
    unit->name = cairn_section_name(section);
    struct cairn_vec3 mount_deg = {0, 0, 0};
    cairn_section_vector(section, "imu_mount_deg", &mount_deg);
    unit->mount = cairn_rotation_of_euler(cairn_vec3_scale(mount_deg, CAIRN_DEGREE));
    unit->heading_sigma_rad = radians(section, "heading_sigma_deg");
    unit->heading_offset_rad = radians(section, "heading_offset_deg");
    unit->imu = imu_input_make(node, section, FASTEST_VEHICLE_RAD_S);
    unit->timeline = cairn_timeline_create(&unit->settings,
                                           cairn_span(cairn_section_number(section, "latency_s")));
    unit->gnss =
        vehicle_gnss_create(commons, section, (struct aid_sink){take_aid, unit, unit->timeline});
    unit->silence = cairn_timer_create(node, on_silence, unit);
    cairn_subscribe(node, "imu", unit->name, &cairn__v1__imu_sample__descriptor, on_imu, unit);
    cairn_subscribe(node, "solution", unit->name, &cairn__v1__receiver_solution__descriptor,
                    on_solution, unit);
    cairn_subscribe(node, "true-heading", unit->name, &cairn__v1__true_heading__descriptor,
                    on_heading, unit);
    return unit;
}

void vehicle_unit_destroy(struct vehicle_unit *unit)
{
    vehicle_report_destroy(unit->report);
    vehicle_gnss_destroy(unit->gnss);
    cairn_timeline_destroy(unit->timeline);
    free(unit);
}

void vehicle_unit_finish(struct vehicle_unit *unit)
{
    vehicle_gnss_finish(unit->gnss);
    imu_input_summarise(&unit->imu);
    const struct cairn_log *log = cairn_node_log(unit->commons->node);
    const struct cairn_alignment *present = cairn_timeline_present(unit->timeline);
    const size_t *n = unit->arrivals;
    size_t taken = n[CAIRN_ARRIVED_IN_TIME] + n[CAIRN_ARRIVED_LATE];
    if (!present->time && taken)
        cairn_log(log, CAIRN_WARNING, "vehicle %s has no track: it had no usable IMU samples",
                  unit->name);
    if (present->time)
        cairn_log(log, CAIRN_INFO,
                  "vehicle %s: %zu measurements, %zu of them late, %zu restarts; left out: %zu "
                  "outliers since the last start, %zu too far from the IMU's time, %zu repeated, "
                  "%zu with no fix",
                  unit->name, taken, n[CAIRN_ARRIVED_LATE], present->restarts,
                  present->count ? present->filters[0].rejected : 0,
                  n[CAIRN_ARRIVED_TOO_LATE] + n[CAIRN_ARRIVED_TOO_EARLY], n[CAIRN_ARRIVED_AGAIN],
                  unit->no_fix);
}
