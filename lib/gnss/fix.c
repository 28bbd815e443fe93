#include "gnss/fix.h"

#include "core/matrix.h"
#include "gnss/orbit.h"

#define UNKNOWNS (3 + CAIRN_FIX_CLOCKS)
#define MOST_STEPS 12
#define MOST_MODELLINGS 6

/* A step of 10 m leaves an error of step² / range: 5 µm. */
#define CONVERGED_M 10.0

/* The atmosphere, the mask and the weights are modelled again after a move of this much. */
#define REMODEL_M 10.0
#define HIGHEST_M 2e6

static void assign_clocks(struct cairn_fix *fix)
{
    fix->used = 0;
    fix->clocks = 0;
    for (size_t i = 0; i < fix->count; i++) {
        struct cairn_row *row = &fix->rows[i];
        const struct cairn_row *mate = NULL;
        for (size_t j = 0; row->used && !mate && j < fix->count; j++)
            if (j != i && fix->rows[j].used && fix->rows[j].clock_key == row->clock_key)
                mate = &fix->rows[j];
        row->used = mate && (mate < row || fix->clocks < CAIRN_FIX_CLOCKS);
        if (row->used)
            row->clock = mate < row ? mate->clock : fix->clocks++;
        fix->used += row->used;
    }
}

/* One Gauss-Newton step. The clocks are linear, so each step solves for them afresh. */
static bool step_from(struct cairn_fix *fix, struct cairn_vec3 position_m,
                      struct cairn_vec3 *step_m)
{
    double normal[UNKNOWNS][UNKNOWNS] = {{0}};
    double x[UNKNOWNS] = {0};
    struct cairn_vec3 away[CAIRN_FIX_ROWS];
    for (size_t i = 0; i < fix->count; i++) {
        struct cairn_row *row = &fix->rows[i];
        if (!row->used)
            continue;
        away[i] = cairn_vec3_sub(position_m, row->satellite_m);
        away[i] = cairn_vec3_scale(away[i], 1 / cairn_vec3_norm(away[i]));
        row->residual_m =
            row->pseudorange_m - row->delay_m - cairn_signal_path_m(row->satellite_m, position_m);

        double weighted = row->residual_m / row->integrity_m2;
        cairn_normal_add(&normal[0][0], UNKNOWNS, away[i], 3 + row->clock, 1 / row->integrity_m2);
        x[0] += weighted * away[i].x;
        x[1] += weighted * away[i].y;
        x[2] += weighted * away[i].z;
        x[3 + row->clock] += weighted;
    }
    if (!cairn_cholesky(&normal[0][0], 3 + fix->clocks, UNKNOWNS))
        return false;
    cairn_cholesky_solve(&normal[0][0], 3 + fix->clocks, UNKNOWNS, x);

    *step_m = (struct cairn_vec3){x[0], x[1], x[2]};
    for (size_t i = 0; i < fix->count; i++)
        if (fix->rows[i].used)
            fix->rows[i].residual_m -= cairn_vec3_dot(away[i], *step_m) + x[3 + fix->rows[i].clock];
    return true;
}

static enum cairn_fix_result iterate(struct cairn_fix *fix, struct cairn_vec3 *position_m)
{
    assign_clocks(fix);
    if (fix->used < 3 + fix->clocks)
        return CAIRN_FIX_TOO_FEW;
    struct cairn_vec3 step_m;
    for (int i = 0; i < MOST_STEPS && step_from(fix, *position_m, &step_m); i++) {
        *position_m = cairn_vec3_add(*position_m, step_m);
        if (cairn_vec3_norm(step_m) < CONVERGED_M)
            return CAIRN_FIX_SOLVED;
    }
    return CAIRN_FIX_NO_SOLUTION;
}

static void apply_model(struct cairn_fix *fix, const struct cairn_range_model *model)
{
    for (struct cairn_row *row = fix->rows; row < fix->rows + fix->count; row++) {
        row->sight = cairn_line_of_sight(&fix->frame, row->satellite_m);
        row->elevation_rad = asin(fmin(row->sight.z, 1));
        row->used = !row->excluded && row->elevation_rad >= model->mask_rad;
    }
    model->apply(model->context, fix);
    for (struct cairn_row *row = fix->rows; row < fix->rows + fix->count; row++)
        row->used &= row->integrity_m2 > 0 && isfinite(row->integrity_m2 + row->delay_m);
}

static enum cairn_fix_result refine(struct cairn_fix *fix, const struct cairn_range_model *model,
                                    struct cairn_vec3 position_m)
{
    fix->frame = cairn_frame_at(position_m);
    for (int i = 0; i < MOST_MODELLINGS && fabs(fix->frame.place.height_m) < HIGHEST_M; i++) {
        apply_model(fix, model);
        enum cairn_fix_result result = iterate(fix, &position_m);
        if (result != CAIRN_FIX_SOLVED)
            return result;
        double moved_m = cairn_vec3_distance(position_m, fix->frame.origin_m);
        fix->frame = cairn_frame_at(position_m);
        if (moved_m < REMODEL_M)
            return CAIRN_FIX_SOLVED;
    }
    return CAIRN_FIX_NO_SOLUTION;
}

/* From the Earth's centre there is no up, so no mask, atmosphere or weights. */
static enum cairn_fix_result start_cold(struct cairn_fix *fix,
                                        const struct cairn_range_model *model, unsigned systems)
{
    for (struct cairn_row *row = fix->rows; row < fix->rows + fix->count; row++) {
        row->used = !row->excluded && (systems >> cairn_sat_system(row->sat) & 1);
        row->delay_m = 0;
        row->integrity_m2 = 1;
    }
    struct cairn_vec3 position_m = {0, 0, 0};
    enum cairn_fix_result result = iterate(fix, &position_m);
    return result == CAIRN_FIX_SOLVED ? refine(fix, model, position_m) : result;
}

enum cairn_fix_result cairn_fix_solve(struct cairn_fix *fix, const struct cairn_range_model *model,
                                      const struct cairn_vec3 *guess_m)
{
    if (guess_m && refine(fix, model, *guess_m) == CAIRN_FIX_SOLVED)
        return CAIRN_FIX_SOLVED;
    enum cairn_fix_result result = start_cold(fix, model, ~0U);

    /*
     * One ephemeris that belongs to another satellite can spoil a start that the mask would mend.
     */
    for (unsigned system = 0; result == CAIRN_FIX_NO_SOLUTION && system < CAIRN_RANGING_SYSTEMS;
         system++)
        if (start_cold(fix, model, 1U << system) == CAIRN_FIX_SOLVED)
            return CAIRN_FIX_SOLVED;
    return result;
}

double cairn_fix_chi_square(const struct cairn_fix *fix)
{
    double sum = 0;
    for (const struct cairn_row *row = fix->rows; row < fix->rows + fix->count; row++)
        if (row->used)
            sum += cairn_square(row->residual_m) / row->accuracy_m2;
    return sum;
}
