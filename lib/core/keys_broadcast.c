/* The keys of receivers and of RTCM output. See docs/receivers.md and docs/rtcm-output.md. */
#include "core/site_keys.h"
#include "core/text.h"
#include "core/url.h"

#include <math.h>

#define GLONASS_SLOTS 24

static bool is_channel_table(const char *value, struct cairn_error *error)
{
    double channels[GLONASS_SLOTS];
    bool good = cairn_text_numbers(value, channels, GLONASS_SLOTS);
    for (size_t i = 0; good && i < GLONASS_SLOTS; i++)
        good = channels[i] >= -7 && channels[i] <= 13 && channels[i] == floor(channels[i]);
    return good || cairn_fail(error, "it takes 24 whole numbers from -7 to 13, for R01 to R24");
}

const struct cairn_key cairn_broadcast_keys[] = {
    {"station rover vehicle", "glonass_channels", CAIRN_KEY_TEXT, .check = is_channel_table},
    {"station", "rtcm2", CAIRN_KEY_PATH, .repeatable = true, .check = cairn_url_check},
    {"station", "rtcm3", CAIRN_KEY_PATH, .repeatable = true, .check = cairn_url_check},
    {"station", "rtcm_station_id", CAIRN_WHOLE("1", 0, 1023)},
    {"station", "rtcm2_type", CAIRN_KEY_CHOICE, .fallback = "1", .choices = "1 9"},
    {"station", "rtcm3_msm", CAIRN_KEY_CHOICE, .fallback = "7", .choices = "4 5 6 7"},
    {"station", "rtcm3_antenna_height_m", CAIRN_NUMBER(NULL, 0, 6.5535)},
    {0},
};
