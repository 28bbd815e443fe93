/* Three-by-three matrices, passed by value: rotations and covariances. */
#ifndef CAIRN_FUSION_ROTATION_H
#define CAIRN_FUSION_ROTATION_H

#include "core/geodesy.h"

struct cairn_mat3 {
    struct cairn_vec3 row[3];
};

#define CAIRN_IDENTITY ((struct cairn_mat3){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}})

/* Component 0, 1 or 2. */
static inline double cairn_vec3_at(struct cairn_vec3 v, int axis)
{
    return axis == 0 ? v.x : axis == 1 ? v.y : v.z;
}

static inline struct cairn_vec3 cairn_vec3_load(const double *values)
{
    return (struct cairn_vec3){values[0], values[1], values[2]};
}

static inline void cairn_vec3_store(double *values, struct cairn_vec3 v)
{
    values[0] = v.x;
    values[1] = v.y;
    values[2] = v.z;
}

static inline struct cairn_vec3 cairn_vec3_unit(struct cairn_vec3 v)
{
    return cairn_vec3_scale(v, 1 / cairn_vec3_norm(v));
}

/* The part of `v` that is at right angles to a unit vector. */
static inline struct cairn_vec3 cairn_vec3_across(struct cairn_vec3 v, struct cairn_vec3 unit)
{
    return cairn_vec3_step(v, unit, -cairn_vec3_dot(v, unit));
}

/* m v */
static inline struct cairn_vec3 cairn_mat3_apply(struct cairn_mat3 m, struct cairn_vec3 v)
{
    return (struct cairn_vec3){cairn_vec3_dot(m.row[0], v), cairn_vec3_dot(m.row[1], v),
                               cairn_vec3_dot(m.row[2], v)};
}

/* mᵀ v */
static inline struct cairn_vec3 cairn_mat3_undo(struct cairn_mat3 m, struct cairn_vec3 v)
{
    return cairn_vec3_step(cairn_vec3_step(cairn_vec3_scale(m.row[0], v.x), m.row[1], v.y),
                           m.row[2], v.z);
}

/* vᵀ m v: a covariance's variance along a unit vector. */
static inline double cairn_mat3_along(struct cairn_mat3 m, struct cairn_vec3 v)
{
    return cairn_vec3_dot(v, cairn_mat3_apply(m, v));
}

/* a + factor b */
struct cairn_mat3 cairn_mat3_step(struct cairn_mat3 a, struct cairn_mat3 b, double factor);

static inline struct cairn_mat3 cairn_mat3_scale(struct cairn_mat3 m, double factor)
{
    return cairn_mat3_step((struct cairn_mat3){0}, m, factor);
}

/* m + weight v vᵀ */
struct cairn_mat3 cairn_mat3_add_outer(struct cairn_mat3 m, struct cairn_vec3 v, double weight);

struct cairn_mat3 cairn_mat3_multiply(struct cairn_mat3 a, struct cairn_mat3 b);
struct cairn_mat3 cairn_mat3_transpose(struct cairn_mat3 m);

/* Of a symmetric matrix. */
struct cairn_mat3 cairn_mat3_inverse(struct cairn_mat3 m);

/* Turns vectors about `angle_rad` by its length, anticlockwise as seen from its tip. */
struct cairn_mat3 cairn_rotation(struct cairn_vec3 angle_rad);

/* The least rotation that brings one direction to another. */
struct cairn_mat3 cairn_rotation_between(struct cairn_vec3 from, struct cairn_vec3 to);

/* Rz(yaw) Ry(pitch) Rx(roll), of roll, pitch and yaw. */
struct cairn_mat3 cairn_rotation_of_euler(struct cairn_vec3 angles_rad);

/* Removes the rounding that many products leave. */
struct cairn_mat3 cairn_rotation_tidy(struct cairn_mat3 m);

/* The ECEF covariance of independent errors east, north and up. */
struct cairn_mat3 cairn_covariance_of_sigmas(const struct cairn_frame *frame,
                                             struct cairn_vec3 sigma);

#endif
