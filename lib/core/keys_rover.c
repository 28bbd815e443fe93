/* The keys of rovers. See docs/configuration.md. */
#include "core/site_keys.h"

#include <stdlib.h>

static bool is_sbas_prn(const char *value, struct cairn_error *error)
{
    double prn = strtod(value, NULL);
    return prn == 0 || prn >= 120 ||
           cairn_fail(error, "an SBAS satellite's PRN is from 120 to 158: S29 is 129");
}

/* The defaults of these are in gnss/error_model.c. */
#define ASSUMED(name, from, to)                     \
    {                                               \
        "rover", name, CAIRN_NUMBER(NULL, from, to) \
    }
#define CONSTELLATION(name)                                                     \
    ASSUMED(name "_ura_m", 0.1, 100), ASSUMED(name "_satellite_prior", 0, 0.1), \
        ASSUMED(name "_constellation_prior", 0, 0.1)

const struct cairn_key cairn_rover_keys[] = {
    {"rover", "station", CAIRN_KEY_SECTION, .choices = "station"},
    {"rover", "correction_wait_s", CAIRN_NUMBER("0.8", 0, 5)},
    {"rover", "correction_age_s", CAIRN_NUMBER("30", 0, 120)},
    {"rover", "coast_s", CAIRN_NUMBER("600", 0, 3600)},
    {"rover", "dual_frequency", CAIRN_KEY_FLAG, .fallback = "yes"},
    {"rover", "sbas", CAIRN_KEY_FLAG, .fallback = "yes"},
    {"rover", "sbas_prn", CAIRN_WHOLE("0", 0, 158), .check = is_sbas_prn},
    {"rover", "separation", CAIRN_KEY_FLAG, .fallback = "yes"},

    /* Those without a default here take the profile's. */
    {"rover", "profile", CAIRN_KEY_CHOICE, .fallback = "coastal",
     .choices = "coastal port APV-I APV-II LPV-200 CAT-I custom"},
    {"rover", "hal_m", CAIRN_NUMBER(NULL, 0.01, 1e5)},
    {"rover", "val_m", CAIRN_NUMBER(NULL, 0.01, 1e5)},
    {"rover", "time_to_alert_s", CAIRN_NUMBER(NULL, 0.1, 600)},
    {"rover", "horizontal_risk", CAIRN_NUMBER(NULL, 1e-12, 0.1)},
    {"rover", "vertical_risk", CAIRN_NUMBER(NULL, 1e-12, 0.1)},
    {"rover", "risk_samples", CAIRN_NUMBER(NULL, 1, 1e5)},
    {"rover", "false_alarm", CAIRN_NUMBER(NULL, 1e-12, 0.1)},
    {"rover", "method", CAIRN_KEY_CHOICE, .fallback = "mhss", .choices = "mhss raim envelope gbas"},
    {"rover", "most_faults", CAIRN_KEY_CHOICE, .choices = "1 2 3 4"},
    {"rover", "exclusion", CAIRN_KEY_FLAG, .fallback = "yes"},
    CONSTELLATION("gps"),
    CONSTELLATION("glonass"),
    CONSTELLATION("galileo"),
    CONSTELLATION("beidou"),
    CONSTELLATION("qzss"),

    {"rover", "barometer_sigma_m", CAIRN_NUMBER("1", 0, 1000)},
    {"rover", "barometer_bias_m", CAIRN_NUMBER("0.5", 0, 1000)},
    {"rover", "barometer_prior", CAIRN_NUMBER("1e-4", 0, 0.1)},

    {"rover", "transmitters", .type = CAIRN_KEY_FILE},
    {"rover", "origin", .type = CAIRN_KEY_POSITION},
    {"rover", "transmitter_clock", CAIRN_KEY_FLAG, .fallback = "yes"},
    {"rover", "range_sigma_m", CAIRN_NUMBER("2.9", 0.001, 1000)},
    {"rover", "range_bias_m", CAIRN_NUMBER("0.5", 0, 1000)},
    {"rover", "transmitter_prior", CAIRN_NUMBER("1e-4", 0, 0.1)},
    {0},
};
