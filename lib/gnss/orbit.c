#include "gnss/orbit.h"

/* Each constellation fits its orbits with its own constants. */
#define GPS_GM_M3_S2 3.986005e14
#define GM_M3_S2 3.986004418e14
#define BEIDOU_GLONASS_EARTH_RATE_RAD_S 7.292115e-5
#define GLONASS_RADIUS_M 6378136.0
#define GLONASS_J2 1.08262575e-3

/* Fourth-order Runge-Kutta steps of this length err by under a centimetre in half an hour. */
#define GLONASS_STEP_S 120.0

/* Below this, four terms of a sine's series are exact to a micrometre at a satellite's distance. */
#define SMALL_ANGLE_RAD 0.1

/* An angle by its cosine and sine. Sums of these spare most of an orbit's calls to the library. */
struct turn {
    double cosine, sine;
};

static struct turn turn_of(double angle_rad)
{
    if (!(fabs(angle_rad) < SMALL_ANGLE_RAD))
        return (struct turn){cos(angle_rad), sin(angle_rad)};
    double x = angle_rad * angle_rad;
    return (struct turn){
        1 - x * (1.0 / 2 - x * (1.0 / 24 - x * (1.0 / 720 - x * (1.0 / 40320)))),
        angle_rad * (1 - x * (1.0 / 6 - x * (1.0 / 120 - x * (1.0 / 5040)))),
    };
}

static struct turn turn_sum(struct turn a, struct turn b)
{
    return (struct turn){a.cosine * b.cosine - a.sine * b.sine,
                         a.sine * b.cosine + a.cosine * b.sine};
}

static struct cairn_vec3 turn_about_z(struct cairn_vec3 v, double angle_rad)
{
    struct turn turned = turn_sum((struct turn){v.x, v.y}, turn_of(angle_rad));
    return (struct cairn_vec3){turned.cosine, turned.sine, v.z};
}

static bool is_beidou_geostationary(cairn_sat sat)
{
    int number = cairn_sat_number(sat);
    return cairn_sat_system(sat) == CAIRN_BEIDOU && (number <= 5 || number >= 59);
}

/* Solves Kepler's equation for the eccentric anomaly's lead on the mean. */
static struct turn eccentric_anomaly(double mean_rad, double eccentricity)
{
    struct turn anomaly = turn_of(mean_rad);
    double lead_rad = 0;
    for (int i = 0; i < 20; i++) {
        double step =
            (eccentricity * anomaly.sine - lead_rad) / (1 - eccentricity * anomaly.cosine);
        lead_rad += step;
        anomaly = turn_sum(anomaly, turn_of(step));
        /* What Newton's method leaves is of the order of e step². */
        if (eccentricity * step * step < 1e-14)
            break;
    }
    return anomaly;
}

/* The constants that a Keplerian set was fitted with, and what follows from them. */
struct basis {
    double root_gm, earth_rad_s, motion_rad_s;
    double toe_s; /* in the constellation's own week */
};

static struct basis basis_of(const struct cairn_ephemeris *ephemeris)
{
    const struct cairn_kepler *k = &ephemeris->kepler;
    bool beidou = ephemeris->id.message == CAIRN_D1D2;
    double root_gm = ephemeris->id.message == CAIRN_LNAV ? sqrt(GPS_GM_M3_S2) : sqrt(GM_M3_S2);
    return (struct basis){
        .root_gm = root_gm,
        .earth_rad_s = beidou ? BEIDOU_GLONASS_EARTH_RATE_RAD_S : CAIRN_EARTH_RATE_RAD_S,
        .motion_rad_s = root_gm / (k->sqrt_a * k->sqrt_a * k->sqrt_a) + k->delta_n_rad_s,
        .toe_s =
            cairn_seconds((ephemeris->id.toe - (beidou ? CAIRN_GPS_MINUS_BDT : 0)) % CAIRN_WEEK),
    };
}

/* The user algorithm of IS-GPS-200, which the others share. The clock is the relativistic term. */
static struct cairn_sat_state kepler_state(const struct cairn_ephemeris *ephemeris, double age_s)
{
    const struct cairn_kepler *k = &ephemeris->kepler;
    struct basis basis = basis_of(ephemeris);
    double a_m = k->sqrt_a * k->sqrt_a;
    double e = k->eccentricity;
    struct turn anomaly = eccentric_anomaly(k->mean_anomaly_rad + basis.motion_rad_s * age_s, e);
    double reach = 1 - e * anomaly.cosine;
    struct turn true_anomaly = {(anomaly.cosine - e) / reach,
                                sqrt(1 - e * e) * anomaly.sine / reach};
    struct turn latitude = turn_sum(true_anomaly, turn_of(k->perigee_rad));
    struct turn twice = turn_sum(latitude, latitude);

    latitude = turn_sum(latitude, turn_of(k->cus_rad * twice.sine + k->cuc_rad * twice.cosine));
    double radius_m = a_m * reach + k->crs_m * twice.sine + k->crc_m * twice.cosine;
    struct turn inclination = turn_sum(
        turn_of(k->inclination_rad), turn_of(k->inclination_rate_rad_s * age_s +
                                             k->cis_rad * twice.sine + k->cic_rad * twice.cosine));
    double node = k->node_rad + k->node_rate_rad_s * age_s - basis.earth_rad_s * basis.toe_s;
    double across_m = radius_m * latitude.sine;
    struct cairn_vec3 position = {radius_m * latitude.cosine, across_m * inclination.cosine,
                                  across_m * inclination.sine};

    if (is_beidou_geostationary(ephemeris->sat)) {
        /* These are fitted in a frame tilted by 5°, in which their inclination is not near zero. */
        const double tilt = 5 * CAIRN_DEGREE;
        struct cairn_vec3 p = turn_about_z(position, node);
        position = (struct cairn_vec3){p.x, p.y * cos(tilt) - p.z * sin(tilt),
                                       p.y * sin(tilt) + p.z * cos(tilt)};
        node = 0;
    }
    return (struct cairn_sat_state){
        .position_m = turn_about_z(position, node - basis.earth_rad_s * age_s),
        .clock_s =
            -2 * basis.root_gm * e * k->sqrt_a * anomaly.sine / cairn_square(CAIRN_LIGHT_M_S),
    };
}

/* Central gravity, the Earth's oblateness, the turning frame, and the Sun and Moon. */
static struct cairn_vec3 glonass_acceleration(struct cairn_vec3 p, struct cairn_vec3 v,
                                              struct cairn_vec3 lunisolar)
{
    const double w = BEIDOU_GLONASS_EARTH_RATE_RAD_S;
    double inverse_r2 = 1 / cairn_vec3_dot(p, p);
    double central = -GM_M3_S2 * inverse_r2 * sqrt(inverse_r2);
    double oblate = 1.5 * GLONASS_J2 * cairn_square(GLONASS_RADIUS_M) * inverse_r2 * central;
    double gravity = central + oblate * (1 - 5 * p.z * p.z * inverse_r2);
    return (struct cairn_vec3){
        (gravity + w * w) * p.x + 2 * w * v.y + lunisolar.x,
        (gravity + w * w) * p.y - 2 * w * v.x + lunisolar.y,
        (gravity + 2 * oblate) * p.z + lunisolar.z,
    };
}

/* The state `span_s` later, by the equations of motion in the GLONASS ICD. */
static struct cairn_glonass_orbit glonass_propagate(struct cairn_glonass_orbit orbit, double span_s)
{
    static const double WEIGHTS[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
    static const double REACH[] = {0.5, 0.5, 1, 0};

    /* Whole steps first, so that the result is continuous in the span. */
    while (span_s != 0) {
        double step_s = copysign(fmin(fabs(span_s), GLONASS_STEP_S), span_s);
        const struct cairn_glonass_orbit from = orbit;
        struct cairn_vec3 p = from.position_m;
        struct cairn_vec3 v = from.velocity_m_s;
        for (int stage = 0; stage < 4; stage++) {
            struct cairn_vec3 a = glonass_acceleration(p, v, from.acceleration_m_s2);
            orbit.position_m = cairn_vec3_step(orbit.position_m, v, WEIGHTS[stage] * step_s);
            orbit.velocity_m_s = cairn_vec3_step(orbit.velocity_m_s, a, WEIGHTS[stage] * step_s);
            p = cairn_vec3_step(from.position_m, v, REACH[stage] * step_s);
            v = cairn_vec3_step(from.velocity_m_s, a, REACH[stage] * step_s);
        }
        span_s -= step_s;
    }
    return orbit;
}

static double clock_polynomial_s(const struct cairn_ephemeris *ephemeris, cairn_time time)
{
    double age_s = cairn_seconds(time - ephemeris->toc);
    return ephemeris->clock_bias_s +
           age_s * (ephemeris->clock_drift + age_s * ephemeris->clock_drift_rate);
}

struct cairn_sat_state cairn_orbit_state(const struct cairn_ephemeris *ephemeris, cairn_time time)
{
    double age_s = cairn_seconds(time - ephemeris->id.toe);
    struct cairn_sat_state state = {0};
    if (ephemeris->id.message == CAIRN_FDMA)
        state.position_m = glonass_propagate(ephemeris->glonass, age_s).position_m;
    else
        state = kepler_state(ephemeris, age_s);
    state.clock_s += clock_polynomial_s(ephemeris, time);
    return state;
}

struct cairn_ephemeris cairn_orbit_rebase(const struct cairn_ephemeris *ephemeris, cairn_time toe)
{
    struct cairn_ephemeris out = *ephemeris;
    double span_s = cairn_seconds(toe - ephemeris->id.toe);
    out.id.toe = out.toc = toe;
    out.clock_bias_s = clock_polynomial_s(ephemeris, toe);
    out.clock_drift += 2 * ephemeris->clock_drift_rate * cairn_seconds(toe - ephemeris->toc);
    if (ephemeris->id.message == CAIRN_FDMA) {
        out.glonass = glonass_propagate(ephemeris->glonass, span_s);
        return out;
    }
    struct basis basis = basis_of(ephemeris);
    struct cairn_kepler *k = &out.kepler;
    double weeks_s = span_s - (basis_of(&out).toe_s - basis.toe_s);
    k->mean_anomaly_rad = cairn_wrap_angle(k->mean_anomaly_rad + basis.motion_rad_s * span_s);
    k->node_rad =
        cairn_wrap_angle(k->node_rad + k->node_rate_rad_s * span_s - basis.earth_rad_s * weeks_s);
    k->inclination_rad += k->inclination_rate_rad_s * span_s;
    return out;
}

struct cairn_sat_state cairn_orbit_at_transmission(const struct cairn_ephemeris *ephemeris,
                                                   cairn_time received, double pseudorange_m)
{
    /* The receiver's clock error is in both the stamp and the pseudorange, and so cancels. */
    cairn_time sent = received - cairn_span(pseudorange_m / CAIRN_LIGHT_M_S);
    return cairn_orbit_state(ephemeris, sent - cairn_span(clock_polynomial_s(ephemeris, sent)));
}

double cairn_signal_path_m(struct cairn_vec3 satellite_m, struct cairn_vec3 receiver_m)
{
    return cairn_vec3_distance(satellite_m, receiver_m) +
           CAIRN_EARTH_RATE_RAD_S / CAIRN_LIGHT_M_S * cairn_vec3_cross(satellite_m, receiver_m).z;
}

struct cairn_vec3 cairn_line_of_sight(const struct cairn_frame *frame,
                                      struct cairn_vec3 satellite_m)
{
    struct cairn_vec3 enu = cairn_frame_to_enu(frame, cairn_vec3_sub(satellite_m, frame->origin_m));
    return cairn_vec3_scale(enu, 1 / cairn_vec3_norm(enu));
}
