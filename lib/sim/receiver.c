#include "sim/receiver.h"

#include "core/memory.h"
#include "gnss/orbit.h"
#include "sim/random.h"

#include <stdlib.h>

#define HORIZON_RAD (5 * CAIRN_DEGREE)
#define MULTIPATH_TIME_S 15.0
#define STEERING_TIME_S 600.0
#define CARRIER_SIGMA_M 0.002
#define DOPPLER_SIGMA_M_S 0.02
#define DOPPLER_SPAN (100 * CAIRN_MILLISECOND)

/* The true atmosphere is not the models' one. */
#define IONOSPHERE_OVER_MODEL 1.3
#define TROPOSPHERE_OVER_MODEL 1.02

struct track {
    cairn_time seen;
    double multipath[2], ambiguity_cycles[2];
};

struct cairn_sim_receiver {
    gsl_rng *random;
    struct cairn_disturber disturber;
    cairn_time last;
    double clock_m, drift_m_s;
    double delays_m[CAIRN_RANGING_SYSTEMS][2];
    struct track tracks[CAIRN_RANGING_SATS];
};

/* A satellite as the receiver meets it. */
struct sighting {
    const struct cairn_ephemeris *truth;
    struct cairn_bearing bearing;
    double range_m, rate_m_s; /* with both clocks and the troposphere */
    double ionosphere_m, step_s;
    struct cairn_disturbance disturbance;
};

const char *cairn_sim_signals(enum cairn_system system)
{
    static const char *const SIGNALS[] = {"1C2W", "1C2C", "1C7Q", "2I6I", "1C2L"};
    return SIGNALS[system];
}

struct cairn_sim_receiver *cairn_sim_receiver_create(uint64_t seed, uint64_t stream,
                                                     struct cairn_disturber disturber)
{
    struct cairn_sim_receiver *receiver = CAIRN_NEW(struct cairn_sim_receiver);
    receiver->random = cairn_random_create(seed, 1 + stream);
    receiver->disturber = disturber;
    receiver->clock_m = gsl_ran_flat(receiver->random, -3e3, 3e3);
    for (size_t system = 0; system < CAIRN_RANGING_SYSTEMS; system++)
        for (size_t band = 0; band < 2; band++)
            receiver->delays_m[system][band] = gsl_ran_flat(receiver->random, -5, 5);
    return receiver;
}

void cairn_sim_receiver_destroy(struct cairn_sim_receiver *receiver)
{
    gsl_rng_free(receiver->random);
    free(receiver);
}

/* By light time, turning the Earth under the signal: not the positioning code's shortcut. */
static double flight_m(const struct cairn_ephemeris *truth, cairn_time arrival,
                       struct cairn_vec3 ecef_m, struct cairn_vec3 *satellite_m)
{
    double flight_s = 0.075;
    double clock_s = 0;
    for (int i = 0; i < 3; i++) {
        struct cairn_sat_state state = cairn_orbit_state(truth, arrival - cairn_span(flight_s));
        struct cairn_vec3 p = state.position_m;
        double turn = CAIRN_EARTH_RATE_RAD_S * flight_s;
        *satellite_m = (struct cairn_vec3){p.x * cos(turn) + p.y * sin(turn),
                                           p.y * cos(turn) - p.x * sin(turn), p.z};
        flight_s = cairn_vec3_distance(*satellite_m, ecef_m) / CAIRN_LIGHT_M_S;
        clock_s = state.clock_s;
    }
    return CAIRN_LIGHT_M_S * (flight_s - clock_s);
}

static void measure(struct cairn_sim_receiver *receiver, const struct sighting *sighting,
                    size_t band, struct cairn_observation *observation)
{
    gsl_rng *random = receiver->random;
    enum cairn_system system = cairn_sat_system(observation->sat);
    struct track *track = &receiver->tracks[observation->sat];
    struct cairn_signal *signal =
        cairn_observation_obtain(observation, cairn_sim_signals(system) + 2 * band);
    bool acquired = !receiver->last || track->seen != receiver->last;
    if (acquired)
        track->ambiguity_cycles[band] = (double)gsl_rng_uniform_int(random, 2000) - 1000;
    track->multipath[band] =
        cairn_random_markov(random, track->multipath[band],
                            acquired ? (double)INFINITY : sighting->step_s, MULTIPATH_TIME_S);

    double hz = cairn_frequency_hz(system, signal->code[0], observation->glonass_channel);
    double ionosphere_m = sighting->ionosphere_m * cairn_square(CAIRN_L1_HZ / hz);
    double low = exp(-sighting->bearing.elevation_rad / (17 * CAIRN_DEGREE));
    double error_m = (0.15 + 0.9 * low) * track->multipath[band] +
                     gsl_ran_gaussian_ziggurat(random, 0.1 + 0.3 * low);
    signal->pseudorange_m =
        sighting->range_m + ionosphere_m + error_m + sighting->disturbance.code_m +
        receiver->delays_m[system][band] +
        CAIRN_LIGHT_M_S * cairn_ephemeris_group_delay_s(sighting->truth, signal->code[0]);
    double carrier_m = sighting->range_m - ionosphere_m + sighting->disturbance.carrier_m +
                       gsl_ran_gaussian_ziggurat(random, CARRIER_SIGMA_M * (0.5 + low));
    signal->carrier_cycles = carrier_m * hz / CAIRN_LIGHT_M_S + track->ambiguity_cycles[band];
    signal->doppler_hz =
        -(sighting->rate_m_s + gsl_ran_gaussian_ziggurat(random, DOPPLER_SIGMA_M_S)) * hz /
        CAIRN_LIGHT_M_S;
    signal->cn0_dbhz =
        round(4 * (50 - 18 * low - 2 * (double)band + gsl_ran_gaussian_ziggurat(random, 0.3))) / 4;
    signal->loss_of_lock = acquired;
}

static void run_clock(struct cairn_sim_receiver *receiver, double step_s)
{
    /* A steered crystal: it wanders by metres, and is slowly pulled back. */
    receiver->clock_m += receiver->drift_m_s * step_s;
    receiver->clock_m *= exp(-step_s / STEERING_TIME_S);
    receiver->drift_m_s =
        0.2 * cairn_random_markov(receiver->random, receiver->drift_m_s / 0.2, step_s, 300);
}

void cairn_sim_receiver_observe(struct cairn_sim_receiver *receiver, const struct cairn_sky *sky,
                                cairn_time time, struct cairn_vec3 ecef_m,
                                struct cairn_vec3 velocity_m_s, struct cairn_epoch *epoch)
{
    struct sighting s = {.step_s = receiver->last ? cairn_seconds(time - receiver->last) : 0};
    run_clock(receiver, s.step_s);
    struct cairn_frame frame = cairn_frame_at(ecef_m);
    double zenith_m = TROPOSPHERE_OVER_MODEL * cairn_troposphere_zenith_m(frame.place, time);
    cairn_time arrival = time - cairn_span(receiver->clock_m / CAIRN_LIGHT_M_S);
    struct cairn_vec3 later_m = cairn_vec3_step(ecef_m, velocity_m_s, cairn_seconds(DOPPLER_SPAN));

    cairn_epoch_begin(epoch, time);
    for (size_t i = 0; i < cairn_sky_count(sky); i++) {
        s.truth = &cairn_sky_satellite(sky, i)->truth;
        if (cairn_line_of_sight(&frame, cairn_orbit_state(s.truth, time).position_m).z <
            sin(HORIZON_RAD))
            continue;
        struct cairn_vec3 satellite_m;
        double then_m = flight_m(s.truth, arrival + DOPPLER_SPAN, later_m, &satellite_m);
        double now_m = flight_m(s.truth, arrival, ecef_m, &satellite_m);
        s.bearing = cairn_bearing_of(cairn_line_of_sight(&frame, satellite_m));
        if (receiver->disturber.disturb)
            s.disturbance = receiver->disturber.disturb(receiver->disturber.context, s.truth->sat,
                                                        s.bearing, time);
        if (s.disturbance.blocked)
            continue;
        s.range_m = now_m + receiver->clock_m +
                    zenith_m * cairn_troposphere_mapping(sin(s.bearing.elevation_rad));
        s.rate_m_s = (then_m - now_m) / cairn_seconds(DOPPLER_SPAN) + receiver->drift_m_s -
                     receiver->clock_m / STEERING_TIME_S;
        s.ionosphere_m =
            s.disturbance.ionosphere_m +
            IONOSPHERE_OVER_MODEL *
                cairn_klobuchar_delay(&cairn_sky_klobuchar, frame.place, s.bearing, time).delay_m;

        struct cairn_observation *observation = cairn_epoch_obtain(epoch, s.truth->sat);
        if (s.truth->id.message == CAIRN_FDMA)
            observation->glonass_channel = s.truth->glonass.channel;
        measure(receiver, &s, 0, observation);
        measure(receiver, &s, 1, observation);
        receiver->tracks[s.truth->sat].seen = time;
    }
    receiver->last = time;
}
