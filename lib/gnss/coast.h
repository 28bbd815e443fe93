/*
 * Coasting (relative RAIM): the displacement from an assured fix, by the change in carrier phase.
 *
 * Each row is a carrier made into a range at the anchor. The anchor's error stays in the result, so
 * the levels are the anchor's plus the displacement's. See docs/protection.md.
 */
#ifndef CAIRN_GNSS_COAST_H
#define CAIRN_GNSS_COAST_H

#include "gnss/corrections.h"
#include "gnss/standalone.h"

/* Added to a satellite's own prior: that its carrier slips with no flag and is not noticed. */
#define CAIRN_SLIP_PRIOR 2e-5

struct cairn_anchor {
    cairn_time time; /* 0 if there is none */
    struct cairn_vec3 ecef_m;
    struct cairn_doubt levels;
    double ionosphere_factor; /* how many times more disturbed than usual it was then; at least 1 */
    size_t count;
    struct cairn_anchor_carrier {
        cairn_sat sat;
        double code_m, single_m, dual_m;
    } carriers[CAIRN_FIX_ROWS];
};

/* Sets the time and the carriers. `wanted` is by satellite, or NULL for all. */
void cairn_anchor_take_carriers(struct cairn_anchor *anchor, const struct cairn_ranges *ranges,
                                const bool *wanted);

/* Leaves a satellite out from now on, as after a slip. */
void cairn_anchor_drop(struct cairn_anchor *anchor, cairn_sat sat);

struct cairn_coast {
    const struct cairn_positioning *from;
    const struct cairn_anchor *anchor;
    struct cairn_vec3 sights_then[CAIRN_FIX_ROWS]; /* set by the function below */
};

/*
 * Fills in a row for each carrier that has been locked since the anchor, and returns their model.
 */
struct cairn_range_model cairn_coast_rows(struct cairn_fix *fix, struct cairn_coast *coast);

#endif
