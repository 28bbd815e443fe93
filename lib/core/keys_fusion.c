/* The keys of walkers and vehicles. See docs/walkers.md and docs/vehicles.md. */
#include "core/site_keys.h"
#include "core/url.h"

#define SYSTEMS "GPS GLONASS Galileo BeiDou QZSS"
#define BOTH "walker vehicle"

const struct cairn_key cairn_fusion_keys[] = {
    {BOTH, "imu_time_offset_s", CAIRN_NUMBER("0", -86400, 86400)},
    {BOTH, "accelerometer_range_g", CAIRN_NUMBER(NULL, 1.5, 200)},
    {BOTH, "gyro_range_deg_s", CAIRN_NUMBER(NULL, 10, 10000)},

    {"walker", "anchors", .type = CAIRN_KEY_FILE},
    {"walker", "height_m", CAIRN_NUMBER(NULL, -10000, 10000)},
    {"walker", "start_m", .type = CAIRN_KEY_VECTOR},
    {"walker", "filter", CAIRN_KEY_CHOICE, .fallback = "ranges",
     .choices = "ranges loose multilateration"},
    {"walker", "range_sigma_m", CAIRN_NUMBER("0.1", 0.005, 10)},
    {"walker", "tag", .type = CAIRN_KEY_TEXT},
    {"walker", "ranges_from", CAIRN_KEY_SECTION, .choices = "walker"},
    {"walker", "round_rate_hz", CAIRN_NUMBER("10", 0.01, 1000)},

    {"vehicle", "imu_mount_deg", CAIRN_KEY_VECTOR, .fallback = "0 0 0"},
    {"vehicle", "antenna_m", CAIRN_KEY_VECTOR, .fallback = "0 0 0"},
    {"vehicle", "axle_m", CAIRN_KEY_VECTOR, .fallback = "0 0 0"},
    {"vehicle", "motion", CAIRN_KEY_CHOICE, .fallback = "free", .choices = "free wheeled"},
    {"vehicle", "zero_velocity", .type = CAIRN_KEY_FLAG},
    {"vehicle", "travel_sigma_deg", CAIRN_NUMBER("2", 0, 30)},
    {"vehicle", "imu_time_sigma_s", CAIRN_NUMBER("0.05", 0, 0.3)},
    {"vehicle", "latency_s", CAIRN_NUMBER("2", 0, 10)},
    {"vehicle", "accelerometer_noise_m_s", CAIRN_NUMBER("0.02", 1e-5, 10)},
    {"vehicle", "gyro_noise_deg", CAIRN_NUMBER("0.05", 1e-5, 10)},
    {"vehicle", "accelerometer_bias_m_s2", CAIRN_NUMBER("0.2", 1e-5, 3)},
    {"vehicle", "gyro_bias_deg_s", CAIRN_NUMBER("0.3", 1e-6, 5)},
    {"vehicle", "imu_scale_error", CAIRN_NUMBER("0.005", 0, 0.2)},

    {"vehicle", "station", CAIRN_KEY_SECTION, .choices = "station"},
    {"vehicle", "constellations", CAIRN_KEY_CHOICES, .fallback = SYSTEMS, .choices = SYSTEMS},
    {"vehicle", "mask_deg", CAIRN_NUMBER("10", 0, 60)},
    {"vehicle", "smoothing_s", CAIRN_NUMBER("100", 0, 1000)},
    {"vehicle", "correction_wait_s", CAIRN_NUMBER("0.8", 0, 5)},
    {"vehicle", "correction_age_s", CAIRN_NUMBER("30", 0, 120)},
    {"vehicle", "barometer_up_m", CAIRN_NUMBER("0", -500, 500)},

    {"vehicle", "course_heading", CAIRN_KEY_FLAG, .fallback = "no"},
    {"vehicle", "course_sigma_deg", CAIRN_NUMBER("10", 0.1, 45)},
    {"vehicle", "heading_sigma_deg", CAIRN_NUMBER("0.5", 0.01, 20)},
    {"vehicle", "heading_offset_deg", CAIRN_NUMBER("0", -360, 360)},
    {"vehicle", "heading_bias_deg", CAIRN_NUMBER("0.2", 0, 10)},
    {"vehicle", "second_antenna", CAIRN_KEY_SECTION, .choices = "rover"},
    {"vehicle", "baseline_m", .type = CAIRN_KEY_VECTOR},
    {"vehicle", "carrier_sigma_m", CAIRN_NUMBER("0.003", 0.0005, 0.02)},
    {"vehicle", "heading_window", CAIRN_WHOLE("10", 1, 32)},
    {"vehicle", "heading_limit_deg", CAIRN_NUMBER("5", 0.1, 45)},
    {"vehicle", "heading_risk", CAIRN_NUMBER("2e-7", 1e-12, 0.1)},
    {"vehicle", "wrong_fix_probability", CAIRN_NUMBER("0.003", 0, 1)},
    {"vehicle", "wrong_fix_s", CAIRN_NUMBER("1.6", 0, 600)},

    {"vehicle", "track_rate_hz", CAIRN_NUMBER("20", 10, 200)},
    {"vehicle", "nmea_output", CAIRN_KEY_PATH, .repeatable = true, .check = cairn_url_check},
    {"vehicle", "nmea_rate_hz", CAIRN_NUMBER("1", 0.1, 10)},
    {"vehicle", "nmea_limit_m", CAIRN_NUMBER("25", 0.01, 2000)},
    {"vehicle", "geoid_m", CAIRN_NUMBER("0", -120, 120)},
    {0},
};
