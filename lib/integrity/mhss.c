#include "integrity/mhss.h"

#include "core/memory.h"
#include "integrity/fault_modes.h"
#include "integrity/methods_private.h"

#include <stdlib.h>

#define EMT_PRIOR 1e-5

/*
 * When untestable modes hold the unmonitored risk up, the rest are chased only down to this share.
 */
#define LEAST_SHARE 0.05

/* Of an allocation, this much may go on faults that the first solution monitored. */
#define ALLOCATION_UNMONITORED_SHARE 0.5

struct cairn_mhss {
    struct cairn_subsets subsets;
    struct cairn_fault_modes modes;
    struct cairn_hypothesis hypotheses[1 + CAIRN_MODE_LIMIT];
    struct cairn_tail tails[1 + CAIRN_MODE_LIMIT];
    gsl_root_fsolver *solver;
};

struct cairn_mhss *cairn_mhss_create(void)
{
    struct cairn_mhss *mhss = CAIRN_NEW(struct cairn_mhss);
    mhss->solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    cairn_heap_reserve(&mhss->modes.queue, CAIRN_COUNT(mhss->modes.modes));
    return mhss;
}

void cairn_mhss_destroy(struct cairn_mhss *mhss)
{
    if (!mhss)
        return;
    gsl_root_fsolver_free(mhss->solver);
    cairn_fault_modes_release(&mhss->modes);
    free(mhss);
}

struct cairn_subsets *cairn_mhss_subsets(struct cairn_mhss *mhss)
{
    return &mhss->subsets;
}

/* When to stop taking modes: both must be met. */
struct goal {
    double unmonitored, odds;
};

/* Returns the odds of the last mode that was taken. */
static double choose_modes(struct cairn_mhss *mhss, const struct cairn_problem *problem,
                           size_t most_faults, struct goal goal, struct cairn_protection *out)
{
    cairn_fault_modes_start(&mhss->modes, problem, most_faults);
    out->unmonitored = 1 - mhss->modes.fault_free;
    double untestable = 0;
    double last_odds = 1;
    for (const struct cairn_fault_mode *mode = NULL;
         (mode = cairn_fault_modes_next(&mhss->modes));) {
        if (mode->odds < goal.odds &&
            (out->unmonitored <= goal.unmonitored ||
             out->unmonitored - untestable <= LEAST_SHARE * goal.unmonitored))
            break;
        size_t room[CAIRN_MEASUREMENTS];
        struct cairn_omission omission = cairn_fault_mode_omission(&mhss->modes, mode, room);
        struct cairn_hypothesis *hypothesis = &mhss->hypotheses[1 + out->modes];
        double probability = mode->odds * mhss->modes.fault_free;
        hypothesis->prior = last_odds = mode->odds;
        if (cairn_subsets_solve(&mhss->subsets, omission, &hypothesis->subset)) {
            out->unmonitored = fmax(out->unmonitored - probability, 0);
            out->modes++;
        } else {
            untestable += probability;
        }
    }
    return last_odds;
}

/* Chooses the modes, and returns the share of the budget that is left for the levels. */
static double allot(struct cairn_mhss *mhss, const struct cairn_problem *problem,
                    const struct cairn_budget *budget, const struct cairn_allocation *allocation,
                    struct cairn_protection *out)
{
    double whole = budget->horizontal_risk + budget->vertical_risk;
    struct cairn_allocation own =
        allocation ? *allocation : (struct cairn_allocation){1, 0, INFINITY};
    struct goal goal = {
        allocation ? own.paid + ALLOCATION_UNMONITORED_SHARE * own.share * whole
                   : budget->unmonitored_risk,
        /* Just above, or modes as likely as the first's last would all be taken for its sake. */
        budget->method == CAIRN_METHOD_ENVELOPE ? 0 : own.least_odds * (1 + 1e-9),
    };
    double last_odds = choose_modes(
        mhss, problem, budget->most_faults ? budget->most_faults : CAIRN_MODE_FAULTS, goal, out);

    own.share -= fmax(out->unmonitored - own.paid, 0) / whole;
    own.paid = fmax(own.paid, out->unmonitored);
    own.least_odds = last_odds;
    double coasting = allocation ? 0 : budget->coasting_share;
    out->for_exclusion = out->for_coasting = own;
    out->for_exclusion.share *= budget->exclusion_share;
    out->for_coasting.share *= coasting;
    return own.share * (1 - budget->exclusion_share - coasting);
}

static bool is_probability(double value)
{
    return value > 0 && value < 0.5;
}

static bool is_sound(const struct cairn_problem *problem, const struct cairn_budget *budget)
{
    for (size_t group = 0; group < CAIRN_GROUPS; group++)
        if (problem->group_priors[group] != 0 && !is_probability(problem->group_priors[group]))
            return false;
    return problem->count <= CAIRN_MEASUREMENTS && is_probability(budget->horizontal_risk) &&
           is_probability(budget->vertical_risk) &&
           is_probability(budget->horizontal_false_alarm) &&
           is_probability(budget->vertical_false_alarm) && budget->unmonitored_risk >= 0 &&
           budget->samples >= 1 && budget->exclusion_share >= 0 && budget->coasting_share >= 0 &&
           budget->method <= CAIRN_METHOD_ENVELOPE;
}

static void set_levels(const struct cairn_trial *trial, double share, struct cairn_protection *out)
{
    const struct cairn_budget *budget = trial->budget;
    const struct cairn_method_ops *method = cairn_method_ops(budget->method);
    double level_m[CAIRN_AXES];
    for (unsigned axis = 0; axis < CAIRN_AXES; axis++) {
        double risk = axis == CAIRN_UP ? budget->vertical_risk : budget->horizontal_risk / 2;
        level_m[axis] = method->level_m(trial, axis, risk * share / budget->samples);
        if (!(level_m[axis] > 0 && isfinite(level_m[axis])))
            return;
    }
    out->verdict = CAIRN_VERDICT_PROTECTED;
    out->hpl_m = hypot(level_m[CAIRN_EAST], level_m[CAIRN_NORTH]);
    out->vpl_m = level_m[CAIRN_UP];
    out->emt_m = 0;
    for (size_t k = 1; k <= trial->modes && trial->hypotheses[k].prior >= EMT_PRIOR; k++)
        out->emt_m = fmax(out->emt_m, method->threshold_m(trial, k, CAIRN_UP));
}

struct cairn_protection cairn_mhss_evaluate_within(struct cairn_mhss *mhss,
                                                   const struct cairn_problem *problem,
                                                   const struct cairn_budget *budget,
                                                   const struct cairn_allocation *allocation)
{
    struct cairn_protection out = {
        .hpl_m = NAN, .vpl_m = NAN, .emt_m = NAN, .accuracy_m = {NAN, NAN, NAN}};
    mhss->hypotheses[0].prior = 1;
    if (!is_sound(problem, budget) || !cairn_subsets_prepare(&mhss->subsets, problem) ||
        !cairn_subsets_solve(&mhss->subsets, (struct cairn_omission){.group = CAIRN_NONE},
                             &mhss->hypotheses[0].subset))
        return out;
    for (unsigned axis = 0; axis < CAIRN_AXES; axis++)
        out.accuracy_m[axis] = cairn_subsets_accuracy_m(&mhss->subsets, axis);
    out.shift_m = cairn_subsets_solution_m(&mhss->subsets);

    double share = allot(mhss, problem, budget, allocation, &out);
    struct cairn_trial trial = {budget,    &mhss->subsets, mhss->hypotheses,
                                out.modes, mhss->tails,    .solver = mhss->solver};
    out.test_ratio = cairn_method_ops(budget->method)->test(&trial);
    if (out.test_ratio > 1)
        out.verdict = CAIRN_VERDICT_FAULT;
    else if (!(share > 0))
        out.verdict = CAIRN_VERDICT_UNMONITORED;
    else if (out.test_ratio <= 1)
        set_levels(&trial, share, &out);
    return out;
}

struct cairn_protection cairn_mhss_evaluate(struct cairn_mhss *mhss,
                                            const struct cairn_problem *problem,
                                            const struct cairn_budget *budget)
{
    return cairn_mhss_evaluate_within(mhss, problem, budget, NULL);
}
