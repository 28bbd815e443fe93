/* A GPS satellite's fast and long-term corrections at a time, and the bound on what they leave. */
#ifndef CAIRN_SBAS_SATELLITE_H
#define CAIRN_SBAS_SATELLITE_H

#include "core/geodesy.h"
#include "gnss/sat.h"
#include "sbas/state.h"

struct cairn_sbas_correction {
    double range_m;               /* add to the pseudorange: the fast correction and the clock's */
    struct cairn_vec3 position_m; /* add to the satellite's ECEF position */
    double udre_sigma_m;
    double fast_m, rate_m, long_term_m;             /* the degradations: ε_fc, ε_rrc and ε_ltc */
    const struct cairn_sbas_covariance *covariance; /* NULL if the system sends none */
};

/*
 * The IODEs of the ephemerides that there are corrections for, the newest first; returns how many.
 */
size_t cairn_sbas_ephemerides(const struct cairn_sbas_state *state, cairn_sat sat, cairn_time time,
                              unsigned iodes[2]);

/*
 * The correction to the ephemeris with that IODE. False unless every part is there and within the
 * time-outs for precision approach, and the satellite's UDREI allows that.
 */
bool cairn_sbas_correct(const struct cairn_sbas_state *state, cairn_sat sat, unsigned iode,
                        cairn_time time, struct cairn_sbas_correction *out);

/* σ²_flt, for a user who sees the satellite along an ECEF unit vector. */
double cairn_sbas_satellite_m2(const struct cairn_sbas_state *state,
                               const struct cairn_sbas_correction *correction,
                               struct cairn_geodetic user, struct cairn_vec3 sight,
                               cairn_time time);

/* Whether the last word on the satellite, within a minute, was "do not use". */
bool cairn_sbas_forbids(const struct cairn_sbas_state *state, cairn_sat sat, cairn_time time);

#endif
