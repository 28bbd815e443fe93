#include "pld/coaster.h"

/*
 * A satellite that rises after the anchor can be used only from a new anchor, whose levels are
 * those reached so far. The first leg has most of the budget's share for coasting.
 */
#define MOST_LEGS 4
#define FIRST_LEG_SHARE 0.7

/* A new leg is begun when it would bring this share more satellites, or any more to so few. */
#define WORTHWHILE_GAIN 1.5
#define FEW_SATELLITES 7

static void set_anchor(struct coaster *coaster, const struct answer *answer,
                       const struct cairn_ranges *ranges, const bool *wanted)
{
    cairn_anchor_take_carriers(&coaster->anchor, ranges, wanted);
    coaster->anchor.ecef_m = answer->frame.origin_m;
    coaster->anchor.levels =
        (struct cairn_doubt){answer->protection.hpl_m, answer->protection.vpl_m};
    for (size_t axis = 0; axis < CAIRN_AXES; axis++)
        coaster->accuracy_m[axis] = answer->protection.accuracy_m[axis];
    coaster->legs++;
}

void coaster_anchor(struct coaster *coaster, const struct answer *answer,
                    const struct cairn_ranges *ranges, double ionosphere_factor)
{
    bool used[CAIRN_SATS] = {false};
    for (size_t i = 0; i < answer->count; i++)
        used[answer->members[i].sat] = !answer->members[i].excluded;
    coaster->legs = 0;
    set_anchor(coaster, answer, ranges, used);
    coaster->anchor.ionosphere_factor = fmax(ionosphere_factor, 1);
    coaster->origin = answer->mode;
    coaster->since = ranges->time;
    coaster->allocation = answer->protection.for_coasting;
}

/* How many satellites a leg that began now would have. */
static size_t count_fresh(struct guard guard, const struct cairn_positioning *from,
                          const struct coaster *next)
{
    struct cairn_coast coast = {.from = from, .anchor = &next->anchor};
    struct cairn_fix *fix = &guard.workshop->fix;
    size_t count = 0;
    cairn_coast_rows(fix, &coast);
    for (size_t i = 0; i < fix->count; i++)
        count +=
            coast.sights_then[i].z >= sin(from->mask_rad) &&
            !(guard.settings->sectors &&
              cairn_mask_blocks(guard.settings->sectors, cairn_bearing_of(coast.sights_then[i])));
    return count;
}

static void consider_new_leg(struct coaster *coaster, struct guard guard,
                             const struct cairn_positioning *from, const struct answer *answer)
{
    size_t used = guard.workshop->fix.used;
    size_t worthwhile = used < FEW_SATELLITES ? used + 1 : (size_t)(WORTHWHILE_GAIN * (double)used);
    if (coaster->legs == MOST_LEGS || from->ranges->count < worthwhile)
        return;
    struct coaster next = *coaster;
    set_anchor(&next, answer, from->ranges, NULL);
    if (count_fresh(guard, from, &next) >= worthwhile)
        *coaster = next;
}

void coaster_solve(struct coaster *coaster, struct guard guard,
                   const struct cairn_positioning *from, struct answer *answer)
{
    struct cairn_anchor *anchor = &coaster->anchor;
    cairn_time time = from->ranges->time;
    answer_none(answer, REASON(TOO_FEW_SATELLITES));
    /* Once time has run backwards, "locked since before the anchor" no longer means unbroken. */
    if (time <= anchor->time || time - coaster->since > guard.settings->coast)
        anchor->time = 0;
    if (!anchor->time)
        return;

    struct cairn_error_model errors = *guard.errors;
    for (size_t system = 0; system < CAIRN_RANGING_SYSTEMS; system++)
        errors.constellations[system].satellite_prior += CAIRN_SLIP_PRIOR;
    struct cairn_coast coast = {.from = from, .anchor = anchor};
    guard.mode = MODE(RELATIVE);
    guard.model = cairn_coast_rows(&guard.workshop->fix, &coast);
    guard.errors = &errors;
    guard.altimeter = NULL;
    struct cairn_allocation leg = coaster->allocation;
    leg.share *= coaster->legs == 1 ? FIRST_LEG_SHARE : (1 - FIRST_LEG_SHARE) / (MOST_LEGS - 1);
    guard.allocation = &leg;
    guard_solve(&guard, answer);
    if (!answer_has_levels(answer)) {
        answer_none(answer, REASON(TOO_FEW_SATELLITES));
        anchor->time = 0;
        return;
    }
    answer->protection.hpl_m += anchor->levels.horizontal_m;
    answer->protection.vpl_m += anchor->levels.vertical_m;
    for (size_t axis = 0; axis < CAIRN_AXES; axis++)
        answer->protection.accuracy_m[axis] =
            hypot(answer->protection.accuracy_m[axis], coaster->accuracy_m[axis]);
    answer->coasted_s = cairn_seconds(time - coaster->since);
    answer_judge(answer, &guard.settings->profile);
    consider_new_leg(coaster, guard, from, answer);

    /* A slip does not heal, and left in it would use up the exclusion that the next one needs. */
    for (size_t i = 0; i < answer->count; i++)
        if (answer->members[i].excluded)
            cairn_anchor_drop(anchor, answer->members[i].sat);
}
