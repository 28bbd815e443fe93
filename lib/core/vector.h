/* Three-vectors, passed by value. */
#ifndef CAIRN_CORE_VECTOR_H
#define CAIRN_CORE_VECTOR_H

#include <math.h>
#include <stdbool.h>

#define CAIRN_PI 3.14159265358979323846
#define CAIRN_DEGREE (CAIRN_PI / 180)

/* In a local frame, x is east, y north and z up. */
struct cairn_vec3 {
    double x, y, z;
};

static inline double cairn_square(double value)
{
    return value * value;
}

static inline bool cairn_is_whole(double value, double least, double most)
{
    return value >= least && value <= most && value == floor(value);
}

static inline struct cairn_vec3 cairn_vec3_add(struct cairn_vec3 a, struct cairn_vec3 b)
{
    return (struct cairn_vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline struct cairn_vec3 cairn_vec3_sub(struct cairn_vec3 a, struct cairn_vec3 b)
{
    return (struct cairn_vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline struct cairn_vec3 cairn_vec3_scale(struct cairn_vec3 a, double factor)
{
    return (struct cairn_vec3){a.x * factor, a.y * factor, a.z * factor};
}

/* a + factor b */
static inline struct cairn_vec3 cairn_vec3_step(struct cairn_vec3 a, struct cairn_vec3 b,
                                                double factor)
{
    return cairn_vec3_add(a, cairn_vec3_scale(b, factor));
}

static inline double cairn_vec3_dot(struct cairn_vec3 a, struct cairn_vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline struct cairn_vec3 cairn_vec3_cross(struct cairn_vec3 a, struct cairn_vec3 b)
{
    return (struct cairn_vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double cairn_vec3_norm(struct cairn_vec3 a)
{
    return sqrt(cairn_vec3_dot(a, a));
}

static inline double cairn_vec3_distance(struct cairn_vec3 a, struct cairn_vec3 b)
{
    return cairn_vec3_norm(cairn_vec3_sub(a, b));
}

#endif
