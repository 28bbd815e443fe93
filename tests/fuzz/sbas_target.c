#include "core/memory.h"
#include "sbas/grid.h"
#include "sbas/satellite.h"
#include "sbas/signal.h"
#include "targets.h"

#include <string.h>

static bool correct_any(const struct cairn_sbas_state *state, cairn_time time)
{
    const struct cairn_geodetic user = {35 * CAIRN_DEGREE, 129 * CAIRN_DEGREE, 0};
    bool corrected = false;
    for (int number = 1; number <= 32; number++) {
        cairn_sat sat = cairn_sat_make(CAIRN_GPS, number);
        unsigned iodes[2];
        struct cairn_sbas_correction correction;
        cairn_sbas_forbids(state, sat, time);
        if (cairn_sbas_ephemerides(state, sat, time, iodes) &&
            cairn_sbas_correct(state, sat, iodes[0], time, &correction)) {
            corrected = true;
            cairn_sbas_satellite_m2(state, &correction, user, (struct cairn_vec3){0, 0, 1}, time);
        }
        struct cairn_geodetic anywhere = {(number * 5.5 - 90) * CAIRN_DEGREE, user.longitude_rad,
                                          0};
        cairn_sbas_ionosphere(state, anywhere, (struct cairn_bearing){number, 0.5}, time);
    }
    return corrected;
}

bool fuzz_sbas(const uint8_t *bytes, size_t size)
{
    static const uint8_t PREAMBLES[] = {0x53, 0x9A, 0xC6};
    struct cairn_sbas_signal *signal = cairn_sbas_signal_create();
    struct cairn_sbas_message message = {.received = 2349 * CAIRN_WEEK};
    for (size_t i = 0; i < size / CAIRN_SBAS_BYTES; i++) {
        memcpy(message.bits, bytes + i * CAIRN_SBAS_BYTES, CAIRN_SBAS_BYTES);
        message.bits[0] = PREAMBLES[i % CAIRN_COUNT(PREAMBLES)];
        message.received += CAIRN_SECOND;
        cairn_sbas_signal_add(signal, &message);
    }
    const struct cairn_sbas_state *state = cairn_sbas_signal_at(signal, message.received);
    bool corrected = state && correct_any(state, message.received) &&
                     cairn_sbas_in_service(state, message.received);
    cairn_sbas_signal_destroy(signal);
    return corrected;
}
