#include "integrity/height.h"

void cairn_problem_add_height(struct cairn_problem *problem, const struct cairn_frame *frame,
                              struct cairn_height height)
{
    if (isnan(height.height_m) || problem->count == CAIRN_MEASUREMENTS)
        return;
    problem->measurements[problem->count++] = (struct cairn_measurement){
        .gradient = {0, 0, 1},
        .clock = CAIRN_NONE,
        .group = CAIRN_NONE,
        .integrity_m2 = cairn_square(height.trust.sigma_m),
        .accuracy_m2 = cairn_square(height.trust.sigma_m),
        .bias_m = height.trust.bias_m,
        .prior = height.trust.prior,
        .residual_m = height.height_m - frame->place.height_m,
    };
}
