#include "node/fields.h"
#include "node/gnss_messages.h"

char *cairn_sat_encode(cairn_sat sat, struct cairn_arena *arena)
{
    struct cairn_sat_name name = cairn_sat_name(sat);
    return cairn_arena_copy(arena, name.text, sizeof name.text);
}

cairn_sat cairn_sat_decode(const char *name)
{
    cairn_sat sat = cairn_sat_parse(name);
    return sat && !name[3] ? sat : 0;
}

/* CAIRN_SET() looks the field up, which is too slow for the commonest message. */
#define SET_SIGNAL(out, field, FIELD, value)                                              \
    ((out)->optional_##field##_case =                                                     \
         isfinite(value) ? CAIRN__V1__SIGNAL_OBSERVATION__OPTIONAL_##FIELD##_##FIELD : 0, \
     (out)->field = isfinite(value) ? (value) : 0)

static Cairn__V1__SignalObservation *encode_signal(const struct cairn_signal *signal,
                                                   struct cairn_arena *arena)
{
    Cairn__V1__SignalObservation *out = CAIRN_MESSAGE(arena, SignalObservation, SIGNAL_OBSERVATION);
    out->code = cairn_arena_copy(arena, signal->code, sizeof signal->code);
    SET_SIGNAL(out, pseudorange_m, PSEUDORANGE_M, signal->pseudorange_m);
    SET_SIGNAL(out, carrier_cycles, CARRIER_CYCLES, signal->carrier_cycles);
    SET_SIGNAL(out, doppler_hz, DOPPLER_HZ, signal->doppler_hz);
    SET_SIGNAL(out, cn0_dbhz, CN0_DBHZ, signal->cn0_dbhz);
    out->loss_of_lock = signal->loss_of_lock;
    out->half_cycle = signal->half_cycle;
    return out;
}

static Cairn__V1__SatelliteObservation *
encode_satellite(const struct cairn_observation *observation, struct cairn_arena *arena)
{
    Cairn__V1__SatelliteObservation *out =
        CAIRN_MESSAGE(arena, SatelliteObservation, SATELLITE_OBSERVATION);
    out->sat = cairn_sat_encode(observation->sat, arena);
    if (observation->glonass_channel != CAIRN_NO_CHANNEL) {
        out->optional_glonass_channel_case =
            CAIRN__V1__SATELLITE_OBSERVATION__OPTIONAL_GLONASS_CHANNEL_GLONASS_CHANNEL;
        out->glonass_channel = observation->glonass_channel;
    }
    out->signals = CAIRN_LIST(arena, observation->count);
    for (size_t i = 0; i < observation->count; i++)
        out->signals[out->n_signals++] = encode_signal(&observation->signals[i], arena);
    return out;
}

Cairn__V1__Observations *cairn_epoch_encode(const struct cairn_epoch *epoch,
                                            struct cairn_arena *arena)
{
    Cairn__V1__Observations *out = CAIRN_MESSAGE(arena, Observations, OBSERVATIONS);
    out->interval_s = epoch->interval_s;
    out->restarted = epoch->restarted;
    out->stated_roughly = epoch->stated_roughly;
    if (epoch->has_stated_position)
        CAIRN_SET_VEC3(out, stated_ecef_m, epoch->stated_ecef_m, arena);
    out->satellites = CAIRN_LIST(arena, epoch->count);
    for (size_t i = 0; i < epoch->count; i++)
        out->satellites[out->n_satellites++] = encode_satellite(&epoch->sats[i], arena);
    return out;
}

static void decode_satellite(const Cairn__V1__SatelliteObservation *message,
                             struct cairn_observation *observation)
{
    if (message->optional_glonass_channel_case && cairn_channel_valid(message->glonass_channel))
        observation->glonass_channel = message->glonass_channel;
    for (size_t i = 0; i < message->n_signals; i++) {
        const Cairn__V1__SignalObservation *from = message->signals[i];
        bool named = from->code[0] && from->code[1] && !from->code[2];
        struct cairn_signal *signal =
            named ? cairn_observation_obtain(observation, from->code) : NULL;
        if (!signal)
            continue;
        signal->pseudorange_m = CAIRN_GET(from, pseudorange_m);
        signal->carrier_cycles = CAIRN_GET(from, carrier_cycles);
        signal->doppler_hz = CAIRN_GET(from, doppler_hz);
        signal->cn0_dbhz = CAIRN_GET(from, cn0_dbhz);
        signal->loss_of_lock = from->loss_of_lock;
        signal->half_cycle = from->half_cycle;
    }
}

void cairn_epoch_decode(const Cairn__V1__Observations *message, struct cairn_epoch *epoch)
{
    cairn_epoch_begin(epoch, message->header->gps_ns);
    epoch->interval_s =
        message->interval_s > 0 && message->interval_s <= 3600 ? message->interval_s : 0;
    epoch->restarted = message->restarted;
    epoch->stated_roughly = message->stated_roughly;
    epoch->has_stated_position = CAIRN_GET_VEC3(message, stated_ecef_m, &epoch->stated_ecef_m);
    for (size_t i = 0; i < message->n_satellites; i++) {
        cairn_sat sat = cairn_sat_decode(message->satellites[i]->sat);
        struct cairn_observation *observation = sat ? cairn_epoch_obtain(epoch, sat) : NULL;
        if (observation)
            decode_satellite(message->satellites[i], observation);
    }
}
