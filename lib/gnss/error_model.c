#include "gnss/error_model.h"

#include "gnss/atmosphere.h"

struct cairn_error_model cairn_error_model_default(void)
{
    return (struct cairn_error_model){
        .constellations =
            {
                [CAIRN_GPS] = {2.4, 1e-5, 1e-8},
                [CAIRN_GLONASS] = {9.0, 3.4e-5, 1e-5},
                [CAIRN_GALILEO] = {6.0, 3e-5, 2e-4},
                [CAIRN_BEIDOU] = {7.0, 3e-5, 2e-4},
                [CAIRN_QZSS] = {6.0, 3e-5, 2e-4},
            },
        .gradient_sigma = 4 * CAIRN_MM_KM,
    };
}

double cairn_code_sigma_m(double elevation_rad, double cn0_dbhz)
{
    /* The GBAS ground curve of class B, and a term for signals weakened by what is around. */
    double variance_m2 =
        cairn_square(0.16 + 1.07 * exp(-elevation_rad / (15.5 * CAIRN_DEGREE))) + 0.08 * 0.08;
    if (cn0_dbhz > 0)
        variance_m2 += 300 * exp(-cn0_dbhz * (M_LN10 / 10));
    return sqrt(variance_m2);
}
