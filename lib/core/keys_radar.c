/* The keys of radars. See docs/radar.md. */
#include "core/site_keys.h"
#include "core/url.h"

#include <stdlib.h>
#include <string.h>

static bool is_byte(const char *text, char end)
{
    size_t digits = strspn(text, "0123456789");
    return digits >= 1 && digits <= 3 && text[digits] == end && strtol(text, NULL, 10) <= 255;
}

static bool is_source(const char *value, struct cairn_error *error)
{
    const char *slash = strchr(value, '/');
    return (slash && is_byte(value, '/') && is_byte(slash + 1, '\0')) ||
           cairn_fail(error, "'%s' is not SAC/SIC in decimal, such as 25/201", value);
}

const struct cairn_key cairn_radar_keys[] = {
    {"radar", "position", .type = CAIRN_KEY_POSITION},
    {"radar", "ecef", .type = CAIRN_KEY_ECEF},
    {"radar", "source", CAIRN_KEY_TEXT, .check = is_source},
    {"radar", "range_sigma_m", CAIRN_NUMBER("20", 0.5, 500)},
    {"radar", "azimuth_sigma_deg", CAIRN_NUMBER("0.1", 0.005, 5)},
    {"radar", "scan_s", CAIRN_NUMBER("3", 0.2, 60)},
    {"radar", "max_range_bias_m", CAIRN_NUMBER("1000", 10, 5000)},
    {"radar", "max_range_gain", CAIRN_NUMBER("0.01", 1e-6, 0.1)},
    {"radar", "max_azimuth_bias_deg", CAIRN_NUMBER("180", 0.1, 180)},
    {"radar", "range_drift_m", CAIRN_NUMBER("0", 0, 1000)},
    {"radar", "azimuth_drift_deg", CAIRN_NUMBER("0", 0, 10)},

    {"radar", "atons", .type = CAIRN_KEY_FILE},
    {"radar", "max_range_m", CAIRN_NUMBER("30000", 100, 500000)},
    {"radar", "aid_sigma_m", CAIRN_NUMBER("0", 0, 1000)},
    {"radar", "ais_sigma_m", CAIRN_NUMBER("10", 0, 1000)},
    {"radar", "floating_sigma_m", CAIRN_NUMBER("30", 0, 1000)},
    {"radar", "allow_aids", CAIRN_KEY_CHOICES, .choices = "virtual floating off-position"},
    {"radar", "use_aid", CAIRN_KEY_TEXT, .repeatable = true},
    {"radar", "ignore_aid", CAIRN_KEY_TEXT, .repeatable = true},

    {"radar", "state_file", .type = CAIRN_KEY_FILE},
    {"radar", "hold_s", CAIRN_NUMBER("0", 0, 86400)},
    {"radar", "asterix_output", CAIRN_KEY_PATH, .repeatable = true, .check = cairn_url_check},
    {"radar", "asterix_category", CAIRN_KEY_CHOICE, .fallback = "48", .choices = "48 048 10 010"},
    {"radar", "asterix_source", CAIRN_KEY_TEXT, .check = is_source},
    {0},
};
