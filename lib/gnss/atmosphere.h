/* Models of the delays in the troposphere and the ionosphere. */
#ifndef CAIRN_GNSS_ATMOSPHERE_H
#define CAIRN_GNSS_ATMOSPHERE_H

#include "core/geodesy.h"
#include "core/timescale.h"

/* Gradients of a delay are in metres per metre. */
#define CAIRN_MM_KM 1e-6

/* The error of the model's zenith delay, one sigma. */
#define CAIRN_TROPOSPHERE_SIGMA_M 0.12

/* And of the difference between its delays at two heights, as a share of that difference. */
#define CAIRN_TROPOSPHERE_HEIGHT_SHARE 0.15

/* The zenith delay by latitude, season and height: the model of SBAS receivers (UNB3). */
double cairn_troposphere_zenith_m(struct cairn_geodetic place, cairn_time time);

/* Slant delay over zenith delay. */
double cairn_troposphere_mapping(double sin_elevation);

/* The same for a thin ionosphere at a height of 350 km. */
double cairn_ionosphere_obliquity(double sin_elevation);

/* GPS's broadcast model. With all zeros it gives the model's night-time delay. */
struct cairn_klobuchar {
    double alpha[4], beta[4];
};

struct cairn_ionosphere {
    double delay_m, sigma_m; /* slant, at L1 */
};

struct cairn_ionosphere cairn_klobuchar_delay(const struct cairn_klobuchar *model,
                                              struct cairn_geodetic place,
                                              struct cairn_bearing bearing, cairn_time time);

/* Whether the coefficients are within what the navigation message can hold. */
bool cairn_klobuchar_plausible(const struct cairn_klobuchar *model);

#endif
