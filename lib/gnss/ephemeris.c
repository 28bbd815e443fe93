#include "gnss/ephemeris.h"

#include <stddef.h>

/* The L1C/B bit of QZSS's health, which says nothing of the signals used here. */
#define QZSS_L1CB_BIT 1U

/* Broadcast accuracies above this, up to the code for "no prediction", make a range useless. */
#define WORST_ACCURACY_M 100.0

bool cairn_ephemeris_id_equal(struct cairn_ephemeris_id a, struct cairn_ephemeris_id b)
{
    return a.message == b.message && a.toe == b.toe && a.issue == b.issue;
}

static cairn_time half_fit(const struct cairn_ephemeris *ephemeris)
{
    switch (cairn_sat_system(ephemeris->sat)) {
    case CAIRN_GPS:
        return cairn_span(fmax(ephemeris->fit_h, 4) * 1800);
    case CAIRN_GLONASS:
        /*
         * Sets come every 30 minutes; the orbit holds for twice that, which bridges a missed one.
         */
        return 30 * CAIRN_MINUTE;
    default:
        return CAIRN_HOUR;
    }
}

/* Galileo and BeiDou send a set from its toe on, and fit it forward. */
cairn_time cairn_ephemeris_start(const struct cairn_ephemeris *ephemeris)
{
    enum cairn_system system = cairn_sat_system(ephemeris->sat);
    bool forward = system == CAIRN_GALILEO || system == CAIRN_BEIDOU;
    return ephemeris->id.toe - (forward ? 10 * CAIRN_MINUTE : half_fit(ephemeris)) - CAIRN_SECOND;
}

cairn_time cairn_ephemeris_end(const struct cairn_ephemeris *ephemeris)
{
    enum cairn_system system = cairn_sat_system(ephemeris->sat);
    cairn_time span = system == CAIRN_GALILEO  ? 3 * CAIRN_HOUR
                      : system == CAIRN_BEIDOU ? 90 * CAIRN_MINUTE
                                               : half_fit(ephemeris);
    return ephemeris->id.toe + span + CAIRN_SECOND;
}

bool cairn_ephemeris_healthy(const struct cairn_ephemeris *ephemeris)
{
    enum cairn_system system = cairn_sat_system(ephemeris->sat);
    if (ephemeris->health & ~(system == CAIRN_QZSS ? QZSS_L1CB_BIT : 0))
        return false;
    /*
     * Most GLONASS sources give no accuracy, and old GPS files give the URA index, which can be 0.
     */
    if (system == CAIRN_GALILEO && ephemeris->accuracy_m <= 0)
        return false;
    return ephemeris->accuracy_m <= WORST_ACCURACY_M;
}

static bool within(double value, double limit)
{
    return fabs(value) <= limit;
}

static const char *kepler_flaw(const struct cairn_kepler *k)
{
    if (!(k->sqrt_a >= 4400 && k->sqrt_a <= 6800))
        return "the semi-major axis is not a navigation satellite's";
    if (!(k->eccentricity >= 0 && k->eccentricity <= 0.5))
        return "the eccentricity is out of range";
    if (!within(k->inclination_rad, CAIRN_PI) || !within(k->node_rad, 7) ||
        !within(k->perigee_rad, 7) || !within(k->mean_anomaly_rad, 7))
        return "an angle of the orbit is out of range";
    if (!within(k->delta_n_rad_s, 1e-7) || !within(k->node_rate_rad_s, 1e-5) ||
        !within(k->inclination_rate_rad_s, 1e-8))
        return "a rate of the orbit is out of range";
    if (!within(fabs(k->cuc_rad) + fabs(k->cus_rad) + fabs(k->cic_rad) + fabs(k->cis_rad), 3e-4) ||
        !within(k->crc_m, 2048) || !within(k->crs_m, 2048))
        return "a harmonic correction is out of range";
    return NULL;
}

static const char *glonass_flaw(const struct cairn_glonass_orbit *orbit)
{
    if (!within(cairn_vec3_norm(orbit->position_m) - 25.5e6, 1e6) ||
        !within(cairn_vec3_norm(orbit->velocity_m_s) - 3500, 1000) ||
        !within(cairn_vec3_norm(orbit->acceleration_m_s2), 1e-4))
        return "the state is not a GLONASS satellite's";
    return cairn_channel_valid(orbit->channel) ? NULL : "the channel number is out of range";
}

static bool suits(enum cairn_system system, enum cairn_nav_message message)
{
    static const enum cairn_nav_message USUAL[] = {CAIRN_LNAV, CAIRN_FDMA, CAIRN_INAV, CAIRN_D1D2,
                                                   CAIRN_LNAV};
    return system < CAIRN_RANGING_SYSTEMS &&
           (message == USUAL[system] || (system == CAIRN_GALILEO && message == CAIRN_FNAV));
}

static bool is_time(cairn_time time)
{
    return time >= 0 && time <= CAIRN_TIME_LIMIT;
}

const char *cairn_ephemeris_flaw(const struct cairn_ephemeris *ephemeris)
{
    if (!ephemeris->sat || !suits(cairn_sat_system(ephemeris->sat), ephemeris->id.message))
        return "the navigation message is not one of that constellation's";
    if (!is_time(ephemeris->id.toe) || !is_time(ephemeris->toc) || !is_time(ephemeris->sent) ||
        !within(cairn_seconds(ephemeris->id.toe - ephemeris->toc), 4 * 3600))
        return "the orbit's and the clock's reference times disagree";
    if (!within(ephemeris->clock_bias_s, 0.0625) || !within(ephemeris->clock_drift, 1e-7) ||
        !within(ephemeris->clock_drift_rate, 1e-13))
        return "the clock is out of range";
    if (!within(ephemeris->group_delay_s[0], 1e-6) || !within(ephemeris->group_delay_s[1], 1e-6))
        return "a group delay is out of range";
    if (!within(ephemeris->fit_h, 146) || !isfinite(ephemeris->accuracy_m))
        return "the fit interval or the accuracy is out of range";
    return ephemeris->id.message == CAIRN_FDMA ? glonass_flaw(&ephemeris->glonass)
                                               : kepler_flaw(&ephemeris->kepler);
}

double cairn_ephemeris_group_delay_s(const struct cairn_ephemeris *ephemeris, char band)
{
    /*
     * Where the clock is that of an ionosphere-free pair, the second band's delay is γ times L1's.
     */
    enum cairn_system system = cairn_sat_system(ephemeris->sat);
    const double *delay_s = ephemeris->group_delay_s;
    double gamma = 1;
    if (system != CAIRN_GLONASS && band != '1')
        gamma = cairn_square(CAIRN_L1_HZ / cairn_frequency_hz(system, band, 0));

    switch (ephemeris->id.message) {
    case CAIRN_LNAV:
        return gamma * delay_s[0];
    case CAIRN_INAV:
        return band == '1' || band == '7' ? gamma * delay_s[1] : (double)NAN;
    case CAIRN_FNAV:
        return band == '1' || band == '5' ? gamma * delay_s[0] : (double)NAN;
    case CAIRN_D1D2:
        /* BeiDou's clock is B3I's. */
        return band == '2' ? delay_s[0] : band == '7' ? delay_s[1] : band == '6' ? 0 : (double)NAN;
    default:
        return 0;
    }
}
