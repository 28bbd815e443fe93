#include "core/geodesy.h"

#define E2 (CAIRN_WGS84_FLATTENING * (2 - CAIRN_WGS84_FLATTENING))

struct cairn_vec3 cairn_geodetic_to_ecef(struct cairn_geodetic place)
{
    double sine = sin(place.latitude_rad);
    double normal_m = CAIRN_WGS84_A_M / sqrt(1 - E2 * sine * sine);
    double across_m = (normal_m + place.height_m) * cos(place.latitude_rad);
    return (struct cairn_vec3){across_m * cos(place.longitude_rad),
                               across_m * sin(place.longitude_rad),
                               (normal_m * (1 - E2) + place.height_m) * sine};
}

/*
 * Bowring's iteration: the normal passes through the centre of curvature of the meridian, which the
 * reduced latitude locates. Two steps are exact from 1,000 km below the ground to beyond the
 * orbits.
 */
struct cairn_geodetic cairn_ecef_to_geodetic(struct cairn_vec3 ecef_m)
{
    const double a_m = CAIRN_WGS84_A_M;
    const double ratio = 1 - CAIRN_WGS84_FLATTENING;
    double across_m = sqrt(ecef_m.x * ecef_m.x + ecef_m.y * ecef_m.y);
    if (across_m == 0 && ecef_m.z == 0)
        return (struct cairn_geodetic){.height_m = -a_m};

    /* The normal's direction; at first, what it would be on the ellipsoid. */
    double run = across_m * ratio * ratio;
    double rise = ecef_m.z;
    for (int step = 0; step < 2; step++) {
        double scale = 1 / sqrt(run * run + cairn_square(ratio * rise));
        double cosine = run * scale;
        double sine = ratio * rise * scale;
        run = fabs(across_m - E2 * a_m * cosine * cosine * cosine);
        rise = ecef_m.z + E2 * a_m / ratio * sine * sine * sine;
    }
    return (struct cairn_geodetic){
        .latitude_rad = atan2(rise, run),
        .longitude_rad = across_m > 0 ? atan2(ecef_m.y, ecef_m.x) : 0,
        .height_m = (across_m * run + ecef_m.z * rise -
                     a_m * sqrt(run * run + cairn_square(ratio * rise))) /
                    sqrt(run * run + rise * rise),
    };
}

struct cairn_frame cairn_frame_at(struct cairn_vec3 ecef_m)
{
    struct cairn_frame frame = {.origin_m = ecef_m, .place = cairn_ecef_to_geodetic(ecef_m)};
    double sin_lat = sin(frame.place.latitude_rad);
    double cos_lat = cos(frame.place.latitude_rad);
    double sin_lon = sin(frame.place.longitude_rad);
    double cos_lon = cos(frame.place.longitude_rad);
    frame.east = (struct cairn_vec3){-sin_lon, cos_lon, 0};
    frame.north = (struct cairn_vec3){-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat};
    frame.up = (struct cairn_vec3){cos_lat * cos_lon, cos_lat * sin_lon, sin_lat};
    return frame;
}

struct cairn_vec3 cairn_frame_to_enu(const struct cairn_frame *frame, struct cairn_vec3 ecef)
{
    return (struct cairn_vec3){cairn_vec3_dot(frame->east, ecef),
                               cairn_vec3_dot(frame->north, ecef), cairn_vec3_dot(frame->up, ecef)};
}

struct cairn_vec3 cairn_frame_to_ecef(const struct cairn_frame *frame, struct cairn_vec3 enu)
{
    struct cairn_vec3 ecef = cairn_vec3_scale(frame->east, enu.x);
    return cairn_vec3_step(cairn_vec3_step(ecef, frame->north, enu.y), frame->up, enu.z);
}

struct cairn_bearing cairn_bearing_of(struct cairn_vec3 enu)
{
    double azimuth_rad = atan2(enu.x, enu.y);
    if (azimuth_rad < 0)
        azimuth_rad += 2 * CAIRN_PI;
    return (struct cairn_bearing){
        .azimuth_rad = azimuth_rad < 2 * CAIRN_PI ? azimuth_rad : 0,
        .elevation_rad = atan2(enu.z, sqrt(enu.x * enu.x + enu.y * enu.y)),
    };
}

double cairn_wrap_angle(double angle_rad)
{
    return remainder(angle_rad, 2 * CAIRN_PI);
}
