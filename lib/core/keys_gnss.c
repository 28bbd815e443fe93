/* The keys of stations, and those that they share with rovers. See docs/configuration.md. */
#include "core/site_keys.h"
#include "core/text.h"

#define SYSTEMS "GPS GLONASS Galileo BeiDou QZSS"

#define MONITORS                                                                                  \
    "divergence innovation acceleration ramp step signal b_value lock correction rate ephemeris " \
    "geometry horizontal vertical"

static bool is_sector(const char *value, struct cairn_error *error)
{
    double deg[4];
    if (!cairn_text_numbers(value, deg, 4))
        return cairn_fail(
            error, "'%s' is not four numbers: azimuth from and to, elevation from and to", value);
    if (deg[0] < 0 || deg[0] > 360 || deg[1] < 0 || deg[1] > 360 || deg[2] < 0 ||
        deg[2] >= deg[3] || deg[3] > 90)
        return cairn_fail(error, "azimuths are from 0 to 360, and elevations rise from 0 to 90");
    return true;
}

const struct cairn_key cairn_gnss_keys[] = {
    {"station", "ecef", .type = CAIRN_KEY_ECEF},
    {"station", "position", .type = CAIRN_KEY_POSITION},
    {"station rover", "smoothing_s", CAIRN_NUMBER("100", 0, 1000)},
    {"station rover", "constellations", CAIRN_KEY_CHOICES, .fallback = SYSTEMS, .choices = SYSTEMS},
    {"station rover", "mask_deg", CAIRN_NUMBER("10", 0, 60)},
    {"station rover", "sector", CAIRN_KEY_TEXT, .repeatable = true, .check = is_sector},
    {"station", "calibration", .type = CAIRN_KEY_FILE},
    {"station", "ignore_monitors", CAIRN_KEY_CHOICES, .choices = MONITORS},
    {"station", "readmit_s", CAIRN_NUMBER("120", 1, 86400)},
    {"station", "largest_pdop", CAIRN_NUMBER("6", 1, 50)},
    {"station", "peer_distance_m", CAIRN_NUMBER("1000", 0, 5000)},
    {"station", "wait_s", CAIRN_NUMBER("0.3", 0, 5)},
    {"station rover", "barometer_up_m", CAIRN_NUMBER("0", -500, 500)},
    {0},
};
