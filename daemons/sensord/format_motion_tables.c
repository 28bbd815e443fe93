/* Tables of IMU samples and of UWB ranges. */
#include "cairn/v1/motion_sensors.pb-c.h"
#include "fusion/imu.h"
#include "node/fields.h"
#include "sensord/table_format.h"

static const struct cairn_unit FORCES[] = {
    {"m/s2 m/s/s ms-2", 1}, {"g", CAIRN_GRAVITY_M_S2}, {"mg", CAIRN_GRAVITY_M_S2 / 1000}, {0}};
static const struct cairn_unit RATES[] = {{"rad/s rad/sec", 1},
                                          {"deg/s deg/sec degrees/s dps", CAIRN_DEGREE},
                                          {"mdps", CAIRN_DEGREE / 1000},
                                          {0}};

static bool read_imu(void *context, struct cairn_table *table, struct cairn_error *error)
{
    struct feed *feed = ((struct table_input *)context)->feed;
    struct cairn_arena *arena = feed->arena;
    cairn_time time = 0;
    double *values = cairn_arena_alloc(arena, 6, sizeof *values);
    if (!cairn_table_time(table, 0, &time, error))
        return false;
    for (size_t i = 0; i < 6; i++)
        if (!cairn_table_quantity(table, 1 + i, i < 3 ? FORCES : RATES, &values[i], error))
            return false;
    Cairn__V1__ImuSample *message = CAIRN_MESSAGE(arena, ImuSample, IMU_SAMPLE);
    message->n_force_m_s2 = message->n_rate_rad_s = 3;
    message->force_m_s2 = values;
    message->rate_rad_s = values + 3;
    feed_emit(feed, cairn_table_line(table), "imu", time, &message->base);
    return true;
}

#define FORCE(axis) "a" axis " acc_" axis " accel_" axis " accelerometer_" axis " a" axis "_m_s2"
#define RATE(axis) "g" axis " gyr_" axis " gyro_" axis " gyroscope_" axis " g" axis "_rad_s"

static const struct cairn_column IMU_COLUMNS[] = {
    {.names = CAIRN_TIME_COLUMN}, {.names = FORCE("x")}, {.names = FORCE("y")},
    {.names = FORCE("z")},        {.names = RATE("x")},  {.names = RATE("y")},
    {.names = RATE("z")},
};
static const struct table_format IMU = {
    .layout = {IMU_COLUMNS, CAIRN_COUNT(IMU_COLUMNS), read_imu}};

const struct format imu_format = {
    .name = "IMU samples (t,ax,ay,az,gx,gy,gz)",
    .kinds = "walker vehicle",
    .leap = CAIRN_SECOND,
    .create = table_format_create,
    TABLE_FORMAT(IMU),
};

enum {
    TIME,
    ANCHOR,
    RANGE,
    TAG
};

static bool read_range(void *context, struct cairn_table *table, struct cairn_error *error)
{
    struct feed *feed = ((struct table_input *)context)->feed;
    struct cairn_arena *arena = feed->arena;
    Cairn__V1__UwbRange *message = CAIRN_MESSAGE(arena, UwbRange, UWB_RANGE);
    cairn_time time = 0;
    if (!cairn_table_time(table, TIME, &time, error) ||
        !cairn_table_quantity(table, RANGE, cairn_length_units, &message->range_m, error))
        return false;
    message->anchor = cairn_arena_string(arena, cairn_table_text(table, ANCHOR));
    message->tag = cairn_arena_string(arena, cairn_table_text(table, TAG));
    if (!*message->anchor)
        return cairn_fail(error, "anchor is empty");
    feed_emit(feed, cairn_table_line(table), "uwb", time, &message->base);
    return true;
}

static const struct cairn_column RANGE_COLUMNS[] = {
    [TIME] = {.names = CAIRN_TIME_COLUMN},
    [ANCHOR] = {.names = "anchor anchor_id"},
    [RANGE] = {.names = "range range_m distance distance_m"},
    [TAG] = {"tag tag_id", .optional = true},
};
static const struct table_format RANGES = {
    .layout = {RANGE_COLUMNS, CAIRN_COUNT(RANGE_COLUMNS), read_range}};

const struct format ranges_format = {
    .name = "UWB ranges (t,anchor,range)",
    .kinds = "walker",
    .leap = CAIRN_SECOND,
    .create = table_format_create,
    TABLE_FORMAT(RANGES),
};
