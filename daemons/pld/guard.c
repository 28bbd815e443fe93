#include "pld/guard.h"

#include "integrity/gnss_problem.h"

struct attempt {
    const struct guard *guard;
    struct cairn_height height;
    size_t count;                    /* of the first problem's satellites */
    size_t rows[CAIRN_MEASUREMENTS]; /* the row of each */
};

static bool is_suspect(const struct guard *guard, cairn_sat sat)
{
    const struct cairn_corrections *warnings = guard->warnings;
    if (guard->sbas &&
        sbas_service_forbids(guard->sbas, guard->settings->sbas_prn, sat, guard->time))
        return true;
    const struct cairn_correction *correction =
        warnings ? cairn_corrections_find(warnings, sat) : NULL;
    return correction && (correction->reason == CAIRN_WITHHELD_MONITOR ||
                          correction->reason == CAIRN_WITHHELD_IONOSPHERE);
}

/* The other modes have an allowance for the ionosphere that does not rest on its being smooth. */
static bool diverges(const struct guard *guard, const struct cairn_row *row)
{
    return (guard->mode == MODE(DGNSS) || guard->mode == MODE(RELATIVE)) && !row->dual &&
           row->elevation_rad >= guard->model.mask_rad &&
           cairn_rover_divergence_flags(guard->divergence, row->sat, row->elevation_rad);
}

static void apply_masked(const void *context, struct cairn_fix *fix)
{
    const struct guard *guard = context;
    const struct cairn_mask *sectors = guard->settings->sectors;
    for (struct cairn_row *row = fix->rows; row < fix->rows + fix->count; row++)
        row->used = row->used &&
                    !(sectors && cairn_mask_blocks(sectors, cairn_bearing_of(row->sight))) &&
                    !is_suspect(guard, row->sat) && !diverges(guard, row);
    guard->model.apply(guard->model.context, fix);
}

static enum cairn_fix_result solve(const struct guard *guard)
{
    struct cairn_range_model masked = {apply_masked, guard, guard->model.mask_rad};
    return cairn_fix_solve(&guard->workshop->fix, &masked, guard->guess_m);
}

/* A gross fault has pulled the first fix far away, so the remainder is solved afresh. */
static bool refit(void *context, const bool *excluded, struct cairn_problem *remainder)
{
    const struct attempt *attempt = context;
    struct cairn_fix *fix = &attempt->guard->workshop->fix;
    for (size_t i = 0; i < attempt->count; i++)
        fix->rows[attempt->rows[i]].excluded = excluded[i];
    if (solve(attempt->guard) != CAIRN_FIX_SOLVED)
        return false;
    cairn_problem_of_fix(remainder, fix, attempt->guard->errors);
    if (attempt->count < CAIRN_MEASUREMENTS && !excluded[attempt->count])
        cairn_problem_add_height(remainder, &fix->frame, attempt->height);
    return true;
}

static void list_members(struct answer *answer, const struct guard *guard, bool with_height,
                         bool height_excluded)
{
    const struct cairn_fix *fix = &guard->workshop->fix;
    answer->count = 0;
    for (const struct cairn_row *row = fix->rows; row < fix->rows + fix->count; row++)
        if (row->used || row->excluded || diverges(guard, row))
            answer->members[answer->count++] = (struct member){
                NULL, row->sat, row->dual, !row->used, !row->used && !row->excluded};
    if (with_height && answer->count < CAIRN_MEASUREMENTS)
        answer->members[answer->count++] =
            (struct member){.name = BAROMETER, .excluded = height_excluded};
}

const struct cairn_problem *guard_solve(const struct guard *guard, struct answer *answer)
{
    struct workshop *workshop = guard->workshop;
    struct cairn_fix *fix = &workshop->fix;
    enum cairn_fix_result result = solve(guard);
    answer_none(answer,
                result == CAIRN_FIX_TOO_FEW ? REASON(TOO_FEW_SATELLITES) : REASON(NO_SOLUTION));
    if (result != CAIRN_FIX_SOLVED)
        return NULL;

    struct attempt attempt = {
        guard, .height = altimeter_height(guard->altimeter, guard->time, fix->frame.origin_m)};
    for (size_t i = 0; i < fix->count; i++)
        if (fix->rows[i].used)
            attempt.rows[attempt.count++] = i;
    cairn_problem_of_fix(&workshop->problem, fix, guard->errors);
    cairn_problem_add_height(&workshop->problem, &fix->frame, attempt.height);
    bool with_height = workshop->problem.count > attempt.count;
    list_members(answer, guard, with_height, false);

    struct cairn_frame frame = fix->frame;
    const struct cairn_profile *profile = &guard->settings->profile;
    struct cairn_budget budget = profile->budget;
    if (guard->mode == MODE(STANDALONE))
        budget.coasting_share = 0;
    struct cairn_protection protection =
        cairn_protect(workshop->mhss, &workshop->problem, &budget, guard->allocation,
                      (struct cairn_refit){refit, &attempt}, &workshop->exclusion);
    if (workshop->exclusion.count) {
        frame = fix->frame;
        list_members(answer, guard, with_height,
                     with_height && workshop->exclusion.excluded[attempt.count]);
    }
    answer_adopt(answer, guard->mode, &frame, &protection, profile);
    if (protection.verdict == CAIRN_VERDICT_NO_SOLUTION ||
        protection.verdict == CAIRN_VERDICT_FAULT)
        return NULL;
    return workshop->exclusion.count ? &workshop->exclusion.remainder : &workshop->problem;
}
