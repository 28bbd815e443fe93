#include "gnss/sat.h"

#include <string.h>

int cairn_system_of_letter(char letter)
{
    for (int system = 0; system < CAIRN_SYSTEMS; system++)
        if (cairn_system_letter((enum cairn_system)system) == letter)
            return system;
    return -1;
}

const char *cairn_system_name(enum cairn_system system)
{
    static const char *const NAMES[] = {"GPS",  "GLONASS", "Galileo", "BeiDou",
                                        "QZSS", "SBAS",    "NavIC"};
    return NAMES[system];
}

unsigned cairn_systems_named(const char *words)
{
    unsigned systems = 0;
    for (unsigned system = 0; system < CAIRN_SYSTEMS; system++)
        if (strcasestr(words, cairn_system_name(system)))
            systems |= 1U << system;
    return systems;
}

cairn_sat cairn_sat_parse(const char *text)
{
    int system = cairn_system_of_letter(text[0]);
    if (system < 0)
        return 0;
    int tens = text[1] == ' ' ? 0 : text[1] - '0';
    if (tens < 0 || tens > 9 || text[2] < '0' || text[2] > '9')
        return 0;
    return cairn_sat_make((enum cairn_system)system, 10 * tens + text[2] - '0');
}

static double glonass_hz(char band, int channel)
{
    bool known = cairn_channel_valid(channel);
    switch (band) {
    case '1':
        return known ? 1602e6 + channel * 562500.0 : 0;
    case '2':
        return known ? 1246e6 + channel * 437500.0 : 0;
    case '3':
        return 1202.025e6;
    case '4':
        return 1600.995e6;
    case '6':
        return 1248.06e6;
    default:
        return 0;
    }
}

double cairn_frequency_hz(enum cairn_system system, char band, int glonass_channel)
{
    if (system == CAIRN_GLONASS)
        return glonass_hz(band, glonass_channel);
    switch (band) {
    case '1':
        return CAIRN_L1_HZ;
    case '2':
        return system == CAIRN_BEIDOU ? 1561.098e6 : 1227.60e6;
    case '5':
        return 1176.45e6;
    case '6':
        return system == CAIRN_BEIDOU ? 1268.52e6 : 1278.75e6;
    case '7':
        return 1207.14e6;
    case '8':
        return 1191.795e6;
    case '9':
        return 2492.028e6;
    default:
        return 0;
    }
}
