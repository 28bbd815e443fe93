#include "monitor/service.h"

#include "core/matrix.h"
#include "integrity/gnss_problem.h"
#include "integrity/profile.h"

#define UNKNOWNS (3 + CAIRN_RANGING_SYSTEMS)
#define NO_SOLUTION_PDOP 99.0

struct cairn_reading cairn_monitor_geometry(const struct cairn_corrections *corrections,
                                            double largest_pdop)
{
    double normal[UNKNOWNS][UNKNOWNS] = {{0}};
    for (const struct cairn_correction *c = corrections->sats;
         c < corrections->sats + corrections->count; c++)
        if (c->usable)
            cairn_normal_add(&normal[0][0], UNKNOWNS, c->sight, 3 + cairn_sat_system(c->sat), 1);
    /* The clock of a constellation that is not there stands apart from the rest. */
    for (size_t clock = 3; clock < UNKNOWNS; clock++)
        normal[clock][clock] = fmax(normal[clock][clock], 1);

    struct cairn_vec3 variance;
    if (!cairn_normal_variances(&normal[0][0], UNKNOWNS, UNKNOWNS, &variance))
        return cairn_reading_of(NO_SOLUTION_PDOP, largest_pdop);
    return cairn_reading_of(fmin(sqrt(variance.x + variance.y + variance.z), NO_SOLUTION_PDOP),
                            largest_pdop);
}

void cairn_monitor_position(struct cairn_position_check *check,
                            const struct cairn_differential *second, struct cairn_vec3 truth_m,
                            struct cairn_readings *readings)
{
    struct cairn_range_model model = cairn_differential_rows(&check->fix, second);
    if (cairn_fix_solve(&check->fix, &model, &truth_m) != CAIRN_FIX_SOLVED)
        return;
    cairn_problem_of_fix(&check->problem, &check->fix, second->from->errors);
    struct cairn_protection protection =
        cairn_mhss_evaluate(check->mhss, &check->problem, &cairn_profile_find("coastal")->budget);
    if (protection.verdict != CAIRN_VERDICT_PROTECTED)
        return;
    struct cairn_vec3 error_m =
        cairn_frame_to_enu(&check->fix.frame, cairn_vec3_sub(check->fix.frame.origin_m, truth_m));
    struct cairn_doubt doubt = second->corrections->doubt;
    readings->horizontal =
        cairn_reading_of(hypot(error_m.x, error_m.y), protection.hpl_m + doubt.horizontal_m);
    readings->vertical = cairn_reading_of(error_m.z, protection.vpl_m + doubt.vertical_m);
}
