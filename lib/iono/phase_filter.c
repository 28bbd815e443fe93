#include "iono/phase_filter.h"

#include "core/vector.h"

/* In periods of the cutoff: the slowest pole has then decayed to 7e-4. */
#define SETTLING_PERIODS 4.5

struct cairn_high_pass cairn_high_pass_design(double cutoff_hz, double rate_hz)
{
    struct cairn_high_pass design = {.gain = 1, .settling_s = SETTLING_PERIODS / cutoff_hz};
    double k = tan(CAIRN_PI * cutoff_hz / rate_hz); /* the bilinear transform, prewarped */
    for (int i = 0; i < 3; i++) {
        double damping = 2 * cos((2 * i + 1) * CAIRN_PI / 12);
        double scale = 1 / (1 + damping * k + k * k);
        design.gain *= scale;
        design.poles[i][0] = 2 * (k * k - 1) * scale;
        design.poles[i][1] = (1 - damping * k + k * k) * scale;
    }
    return design;
}
