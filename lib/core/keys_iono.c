/* The keys of ionod. See docs/ionosphere.md and docs/space-weather.md. */
#include "core/site_keys.h"
#include "core/url.h"

#include <strings.h>

static bool is_feed(const char *value, struct cairn_error *error)
{
    return !cairn_is_url(value) || strncasecmp(value, "http://", 7) == 0 ||
           strncasecmp(value, "https://", 8) == 0 ||
           cairn_fail(error,
                      "a feed is a file, or an address that starts with http:// or https://");
}

const struct cairn_key cairn_iono_keys[] = {
    {"station", "phase_cutoff_hz", CAIRN_NUMBER("0.1", 0.1, 0.3)},
    {"station", "sigma_phi_alarm_rad", CAIRN_NUMBER("0.6", 0.05, 10)},
    {"station", "s4_alarm", CAIRN_NUMBER("0.6", 0.1, 2)},
    {"station", "gradient_alarm_mm_km", CAIRN_NUMBER("300", 50, 5000)},
    {"station", "pair_within_km", CAIRN_NUMBER("150", 0, 1000)},
    {"space-weather", "feed", CAIRN_KEY_PATH, .repeatable = true, .check = is_feed},
    {"space-weather", "refresh_s", CAIRN_NUMBER("300", 0.1, 86400)},
    {"space-weather", "quiet_sigma_mm_km", CAIRN_NUMBER("4", 4, 1000)},
    {"space-weather", "active_sigma_mm_km", CAIRN_NUMBER("8", 4, 1000)},
    {"space-weather", "storm_sigma_mm_km", CAIRN_NUMBER("16", 4, 1000)},
    {"space-weather", "cautious_sigma_mm_km", CAIRN_NUMBER("16", 4, 1000)},
    {0},
};
