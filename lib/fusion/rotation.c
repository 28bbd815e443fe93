#include "fusion/rotation.h"

struct cairn_mat3 cairn_mat3_step(struct cairn_mat3 a, struct cairn_mat3 b, double factor)
{
    for (int i = 0; i < 3; i++)
        a.row[i] = cairn_vec3_step(a.row[i], b.row[i], factor);
    return a;
}

struct cairn_mat3 cairn_mat3_add_outer(struct cairn_mat3 m, struct cairn_vec3 v, double weight)
{
    for (int i = 0; i < 3; i++)
        m.row[i] = cairn_vec3_step(m.row[i], v, weight * cairn_vec3_at(v, i));
    return m;
}

struct cairn_mat3 cairn_mat3_multiply(struct cairn_mat3 a, struct cairn_mat3 b)
{
    return (struct cairn_mat3){
        {cairn_mat3_undo(b, a.row[0]), cairn_mat3_undo(b, a.row[1]), cairn_mat3_undo(b, a.row[2])}};
}

struct cairn_mat3 cairn_mat3_transpose(struct cairn_mat3 m)
{
    return (struct cairn_mat3){{{m.row[0].x, m.row[1].x, m.row[2].x},
                                {m.row[0].y, m.row[1].y, m.row[2].y},
                                {m.row[0].z, m.row[1].z, m.row[2].z}}};
}

struct cairn_mat3 cairn_mat3_inverse(struct cairn_mat3 m)
{
    const struct cairn_vec3 *r = m.row;
    double scale = 1 / cairn_vec3_dot(r[0], cairn_vec3_cross(r[1], r[2]));
    struct cairn_mat3 out;
    for (int i = 0; i < 3; i++)
        out.row[i] = cairn_vec3_scale(cairn_vec3_cross(r[(i + 1) % 3], r[(i + 2) % 3]), scale);
    return out;
}

/* Rodrigues' formula, with its series for small angles. */
struct cairn_mat3 cairn_rotation(struct cairn_vec3 angle_rad)
{
    double square = cairn_vec3_dot(angle_rad, angle_rad);
    double size = sqrt(square);
    double sine = size < 1e-3 ? 1 - square / 6 : sin(size) / size;
    double versine = size < 1e-3 ? 0.5 - square / 24 : (1 - cos(size)) / square;
    double c = 1 - versine * square;
    struct cairn_vec3 s = cairn_vec3_scale(angle_rad, sine);
    struct cairn_mat3 m = {{{c, -s.z, s.y}, {s.z, c, -s.x}, {-s.y, s.x, c}}};
    return cairn_mat3_add_outer(m, angle_rad, versine);
}

struct cairn_mat3 cairn_rotation_between(struct cairn_vec3 from, struct cairn_vec3 to)
{
    struct cairn_vec3 axis = cairn_vec3_cross(from, to);
    double angle_rad = atan2(cairn_vec3_norm(axis), cairn_vec3_dot(from, to));
    /* Parallel or opposite: any axis across them will do. */
    if (cairn_vec3_norm(axis) < 1e-9 * fabs(cairn_vec3_dot(from, to)))
        axis = cairn_vec3_across(CAIRN_IDENTITY.row[fabs(from.x) > fabs(from.y)],
                                 cairn_vec3_unit(from));
    return cairn_rotation(cairn_vec3_scale(cairn_vec3_unit(axis), angle_rad));
}

struct cairn_mat3 cairn_rotation_of_euler(struct cairn_vec3 angles_rad)
{
    struct cairn_mat3 roll = cairn_rotation((struct cairn_vec3){angles_rad.x, 0, 0});
    struct cairn_mat3 pitch = cairn_rotation((struct cairn_vec3){0, angles_rad.y, 0});
    struct cairn_mat3 yaw = cairn_rotation((struct cairn_vec3){0, 0, angles_rad.z});
    return cairn_mat3_multiply(yaw, cairn_mat3_multiply(pitch, roll));
}

struct cairn_mat3 cairn_rotation_tidy(struct cairn_mat3 m)
{
    struct cairn_vec3 first = cairn_vec3_unit(m.row[0]);
    struct cairn_vec3 second = cairn_vec3_unit(cairn_vec3_across(m.row[1], first));
    return (struct cairn_mat3){{first, second, cairn_vec3_cross(first, second)}};
}

struct cairn_mat3 cairn_covariance_of_sigmas(const struct cairn_frame *frame,
                                             struct cairn_vec3 sigma)
{
    struct cairn_mat3 m = {0};
    m = cairn_mat3_add_outer(m, frame->east, sigma.x * sigma.x);
    m = cairn_mat3_add_outer(m, frame->north, sigma.y * sigma.y);
    return cairn_mat3_add_outer(m, frame->up, sigma.z * sigma.z);
}
