/* Where a satellite is, and what its clock reads, by its broadcast ephemeris. */
#ifndef CAIRN_GNSS_ORBIT_H
#define CAIRN_GNSS_ORBIT_H

#include "core/geodesy.h"
#include "gnss/ephemeris.h"

struct cairn_sat_state {
    struct cairn_vec3 position_m; /* in the ECEF frame of that instant */
    double clock_s; /* ahead of system time; with the relativistic term, without group delay */
};

/* At a GPS time. Validity and health are the caller's concern. */
struct cairn_sat_state cairn_orbit_state(const struct cairn_ephemeris *ephemeris, cairn_time time);

/* At the sending of a signal that a receiver's clock stamped `received`. */
struct cairn_sat_state cairn_orbit_at_transmission(const struct cairn_ephemeris *ephemeris,
                                                   cairn_time received, double pseudorange_m);

/* The same orbit and clock, stated for another reference time. Not for BeiDou's geostationaries. */
struct cairn_ephemeris cairn_orbit_rebase(const struct cairn_ephemeris *ephemeris, cairn_time toe);

/* The distance that the signal flew, allowing for the Earth's turning meanwhile. */
double cairn_signal_path_m(struct cairn_vec3 satellite_m, struct cairn_vec3 receiver_m);

/* The unit vector to the satellite, in the frame's east, north and up. */
struct cairn_vec3 cairn_line_of_sight(const struct cairn_frame *frame,
                                      struct cairn_vec3 satellite_m);

#endif
