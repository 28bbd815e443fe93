/* Solves and protects a GNSS fix in any mode: masks, the barometer, detection and exclusion. */
#ifndef CAIRN_PLD_GUARD_H
#define CAIRN_PLD_GUARD_H

#include "gnss/corrections.h"
#include "monitor/rover_divergence.h"
#include "pld/altimeter.h"
#include "pld/answer.h"
#include "pld/sbas_service.h"
#include "pld/settings.h"
#include "pld/workshop.h"

struct guard {
    struct workshop *workshop; /* its fix holds the rows */
    const struct settings *settings;
    const struct cairn_error_model *errors;
    Cairn__V1__Integrity__Mode mode;
    struct cairn_range_model model;
    cairn_time time;
    const struct cairn_rover_divergence *divergence;

    /* Each of these may be NULL: */
    const struct cairn_vec3 *guess_m;
    const struct cairn_corrections *warnings; /* what it withholds as faulty is not used, */
    struct sbas_service *sbas;                /* nor what this says not to use */
    const struct altimeter *altimeter;
    const struct cairn_allocation *allocation;
};

/*
 * Unless there is no solution or an alert, the workshop's fix and its MHSS's subsets are then those
 * of the answer, and the answer's problem is returned; otherwise NULL.
 */
const struct cairn_problem *guard_solve(const struct guard *guard, struct answer *answer);

#endif
