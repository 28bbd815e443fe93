/*
 * What a vehicle's way of moving says: it stands still, rolls on wheels, or goes where it points.
 */
#include "fusion/ins_private.h"

#define SPAN_S 0.2
#define SPANS_PER_COURSE 2

/* A standstill: this many calm spans in a row, at a speed that the filter takes for zero. */
#define CALM_SPANS 3
#define CALM_M_S2 0.15
#define CALM_RAD_S 0.01
#define CREEP_M_S 0.05
#define FASTEST_STANDSTILL_M_S 0.7
#define STANDSTILL_SIGMA_M_S 0.02
#define STANDSTILL_SIGMA_RAD_S 0.003

/* Tyres slip and springs give; and the axle may be this far from where it is said to be. */
#define SLIP_M_S 0.15
#define AXLE_DOUBT_M 0.7

/* The constraint is linear only once the velocity is roughly known. */
#define VAGUEST_M_S 5.0

static double sigma_of(const struct cairn_ins *ins, size_t first)
{
    struct cairn_mat3 p = cairn_kalman_block(&ins->errors, first);
    return sqrt(p.row[0].x + p.row[1].y + p.row[2].z);
}

static bool stands_still(struct cairn_ins *ins)
{
    double length_s = ins->span.length_s;
    bool calm =
        cairn_vec3_norm(cairn_vec3_across(ins->span.gain_m_s, ins->up)) < CALM_M_S2 * length_s &&
        cairn_vec3_norm(ins->span.turn_rad) <
            (CALM_RAD_S + 2 * sigma_of(ins, CAIRN_INS_RATE_BIAS)) * length_s;
    ins->calm_spans = calm ? ins->calm_spans + 1 : 0;
    double sigma_m_s = sigma_of(ins, CAIRN_INS_VELOCITY);
    return ins->calm_spans >= CALM_SPANS && sigma_m_s < FASTEST_STANDSTILL_M_S &&
           cairn_vec3_norm(ins->velocity_m_s) <
               fmin(CREEP_M_S + 2 * sigma_m_s, FASTEST_STANDSTILL_M_S);
}

static void use_standstill(struct cairn_ins *ins)
{
    for (int i = 0; i < 3; i++) {
        struct cairn_measurement still = {.value = -cairn_vec3_at(ins->velocity_m_s, i),
                                          .variance = cairn_square(STANDSTILL_SIGMA_M_S)};
        still.h[CAIRN_INS_VELOCITY + i] = 1;
        struct cairn_measurement steady = {.value = cairn_vec3_at(ins->span.turn_rad, i) /
                                                    ins->span.length_s,
                                           .variance = cairn_square(STANDSTILL_SIGMA_RAD_S)};
        steady.h[CAIRN_INS_RATE_BIAS + i] = 1;
        cairn_kalman_update(&ins->errors, &still, CAIRN_INS_GATE);
        cairn_kalman_update(&ins->errors, &steady, CAIRN_INS_GATE);
    }
    ins->used[CAIRN_USED_STANDSTILL] = ins->time;
}

static void use_wheels(struct cairn_ins *ins)
{
    const struct cairn_ins_settings *settings = ins->settings;
    struct cairn_vec3 axle_m_s =
        cairn_vec3_add(cairn_mat3_undo(ins->attitude, ins->velocity_m_s),
                       cairn_vec3_cross(ins->rate_rad_s, settings->axle_m));
    for (int axis = 1; axis <= 2; axis++) {
        struct cairn_vec3 along = cairn_mat3_apply(ins->attitude, CAIRN_IDENTITY.row[axis]);
        struct cairn_measurement m = {.value = -cairn_vec3_at(axle_m_s, axis),
                                      .variance =
                                          cairn_square(SLIP_M_S) +
                                          cairn_square(AXLE_DOUBT_M) *
                                              cairn_vec3_dot(ins->rate_rad_s, ins->rate_rad_s)};
        cairn_vec3_store(m.h + CAIRN_INS_VELOCITY, along);
        cairn_vec3_store(m.h + CAIRN_INS_ATTITUDE, cairn_vec3_cross(along, ins->velocity_m_s));
        m.h[CAIRN_INS_TRAVEL_ERROR + axis - 1] = -settings->travel_sigma_rad * axle_m_s.x;
        if (cairn_ins_update(ins, &m) && axis == 1)
            ins->used[CAIRN_USED_WHEELS] = ins->time;
    }
}

void cairn_ins_constrain(struct cairn_ins *ins)
{
    const struct cairn_ins_settings *settings = ins->settings;
    if (ins->span.length_s < SPAN_S)
        return;
    cairn_ins_open(ins);
    if (settings->standstill && stands_still(ins))
        use_standstill(ins);
    else if (settings->wheeled && sigma_of(ins, CAIRN_INS_VELOCITY) < VAGUEST_M_S)
        use_wheels(ins);
    else if (settings->course && ++ins->spans % SPANS_PER_COURSE == 0)
        cairn_ins_use_course(ins);
    cairn_ins_close(ins);
    ins->span = (struct cairn_ins_span){0};
}
