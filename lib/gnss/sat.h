/* Constellations, satellites and their frequencies. */
#ifndef CAIRN_GNSS_SAT_H
#define CAIRN_GNSS_SAT_H

#include <stdbool.h>
#include <stdint.h>

enum cairn_system {
    CAIRN_GPS,
    CAIRN_GLONASS,
    CAIRN_GALILEO,
    CAIRN_BEIDOU,
    CAIRN_QZSS,
    CAIRN_SBAS,
    CAIRN_NAVIC,
};
#define CAIRN_SYSTEMS 7

/* The first five give ranges. The observations of the others are only read and passed on. */
#define CAIRN_RANGING_SYSTEMS 5
#define CAIRN_ALL_RANGING ((1U << CAIRN_RANGING_SYSTEMS) - 1)

/* 100 * system + the number in the RINEX name; so it can index an array. 0 is no satellite. */
typedef uint16_t cairn_sat;
#define CAIRN_SATS (100 * CAIRN_SYSTEMS)
#define CAIRN_RANGING_SATS (100 * CAIRN_RANGING_SYSTEMS)

#define CAIRN_L1_HZ 1575.42e6
#define CAIRN_NO_CHANNEL 99

static inline enum cairn_system cairn_sat_system(cairn_sat sat)
{
    return (enum cairn_system)(sat / 100);
}

static inline int cairn_sat_number(cairn_sat sat)
{
    return sat % 100;
}

/* 0 unless the number is from 1 to 99. */
static inline cairn_sat cairn_sat_make(enum cairn_system system, int number)
{
    return number >= 1 && number <= 99 ? (cairn_sat)(100 * (int)system + number) : 0;
}

static inline bool cairn_channel_valid(int channel)
{
    return channel >= -7 && channel <= 13;
}

/* Reads the first three characters, such as "G05" or "G 5"; 0 if they are no satellite. */
cairn_sat cairn_sat_parse(const char *text);

struct cairn_sat_name {
    char text[4];
};

static inline char cairn_system_letter(enum cairn_system system)
{
    return "GRECJSI"[system];
}

static inline struct cairn_sat_name cairn_sat_name(cairn_sat sat)
{
    return (struct cairn_sat_name){{cairn_system_letter(cairn_sat_system(sat)),
                                    (char)('0' + sat / 10 % 10), (char)('0' + sat % 10), '\0'}};
}

/* The system with that RINEX letter, or -1. */
int cairn_system_of_letter(char letter);
const char *cairn_system_name(enum cairn_system system);

/* A bit for each system whose name is among the words. */
unsigned cairn_systems_named(const char *words);

/* The carrier of a RINEX 3.04 band, such as '1'; 0 if unknown, as GLONASS's are with no channel. */
double cairn_frequency_hz(enum cairn_system system, char band, int glonass_channel);

#endif
