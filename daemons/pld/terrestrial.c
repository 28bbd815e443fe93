#include "pld/terrestrial.h"

#include "formats/beacons.h"
#include "integrity/transmitters.h"

#include <stdlib.h>

/* A faulty barometer's mirror image is covered unless its prior is under this share of the risk. */
#define NEGLIGIBLE_SHARE 0.1

struct terrestrial {
    struct cairn_node *node;
    const char *name;
    struct cairn_map transmitters;
    struct cairn_ranging ranging;
    struct cairn_ranging_fix fix;
};

struct terrestrial *terrestrial_create(struct cairn_node *node, const struct cairn_section *section,
                                       struct cairn_error *error)
{
    struct terrestrial *terrestrial = CAIRN_NEW(struct terrestrial);
    terrestrial->node = node;
    terrestrial->name = cairn_section_name(section);
    terrestrial->ranging.clock = cairn_section_flag(section, "transmitter_clock");
    terrestrial->ranging.trust =
        (struct cairn_trust){cairn_section_number(section, "range_sigma_m"),
                             cairn_section_number(section, "range_bias_m"),
                             cairn_section_number(section, "transmitter_prior")};
    if (cairn_transmitters_load(section, &terrestrial->transmitters, error))
        return terrestrial;
    terrestrial_destroy(terrestrial);
    return NULL;
}

void terrestrial_destroy(struct terrestrial *terrestrial)
{
    if (!terrestrial)
        return;
    cairn_map_release(&terrestrial->transmitters);
    free(terrestrial);
}

static void gather(struct terrestrial *terrestrial, const Cairn__V1__TransmitterRanges *round,
                   struct answer *answer)
{
    struct cairn_ranging *ranging = &terrestrial->ranging;
    ranging->count = 0;
    for (size_t i = 0; i < round->n_ranges && ranging->count < CAIRN_TRANSMITTER_RANGES; i++) {
        const struct cairn_beacon *transmitter =
            cairn_beacon_find(&terrestrial->transmitters, round->ranges[i]->transmitter);
        if (!transmitter)
            cairn_alarm_raise(
                terrestrial->node,
                (struct cairn_alarm){terrestrial->name, CAIRN_ALARM(SENSOR_DATA), "transmitters"},
                round->header->gps_ns,
                "ranges to transmitters that are not in the list, such as '%.63s', are not used",
                round->ranges[i]->transmitter);
        /* A repeat would pass for an independent witness. */
        for (size_t k = 0; transmitter && k < ranging->count; k++)
            transmitter = answer->members[k].name == transmitter->name ? NULL : transmitter;
        if (!transmitter || !isfinite(round->ranges[i]->range_m))
            continue;
        answer->members[ranging->count] = (struct member){.name = transmitter->name};
        ranging->transmitters_m[ranging->count] = transmitter->position_m;
        ranging->ranges_m[ranging->count++] = round->ranges[i]->range_m;
    }
    answer->count = ranging->count;
}

static bool refit(void *context, const bool *excluded, struct cairn_problem *remainder)
{
    struct terrestrial *terrestrial = context;
    return cairn_ranging_solve(&terrestrial->ranging, excluded, &terrestrial->fix, remainder);
}

/* The levels come from a linear model, which knows nothing of a second solution or of curvature. */
static void allow_for_curvature(const struct terrestrial *terrestrial,
                                const struct cairn_profile *profile, struct answer *answer)
{
    const struct cairn_ranging_fix *fix = &terrestrial->fix;
    struct cairn_protection *protection = &answer->protection;
    if (cairn_vec3_norm(fix->mirror_m) > 0 || protection->hpl_m > fix->nearest_m) {
        protection->hpl_m = protection->vpl_m = protection->emt_m = NAN;
        protection->verdict = CAIRN_VERDICT_NO_SOLUTION;
        answer->status = STATUS(UNAVAILABLE);
        answer->reason = REASON(AMBIGUOUS);
    } else if (terrestrial->ranging.height.trust.prior >
               NEGLIGIBLE_SHARE * profile->budget.vertical_risk) {
        protection->hpl_m +=
            hypot(fix->mirror_if_height_fails_m.x, fix->mirror_if_height_fails_m.y);
        protection->vpl_m += fabs(fix->mirror_if_height_fails_m.z);
        answer_judge(answer, profile);
    }
}

void terrestrial_solve(struct terrestrial *terrestrial, const Cairn__V1__TransmitterRanges *round,
                       const struct altimeter *altimeter, const struct cairn_profile *profile,
                       struct workshop *workshop, struct answer *answer)
{
    struct cairn_ranging *ranging = &terrestrial->ranging;
    answer_none(answer, REASON(TOO_FEW_SATELLITES));
    gather(terrestrial, round, answer);
    ranging->height =
        altimeter_height(altimeter, round->header->gps_ns, ranging->transmitters_m[0]);
    if (!isnan(ranging->height.height_m))
        answer->members[answer->count++] = (struct member){.name = BAROMETER};
    if (answer->count < 3U + ranging->clock)
        return;
    answer->reason = REASON(NO_SOLUTION);
    if (!cairn_ranging_solve(ranging, NULL, &terrestrial->fix, &workshop->problem))
        return;

    struct cairn_frame first = terrestrial->fix.frame;
    struct cairn_protection protection =
        cairn_protect(workshop->mhss, &workshop->problem, &profile->budget, NULL,
                      (struct cairn_refit){refit, terrestrial}, &workshop->exclusion);
    for (size_t i = 0; i < answer->count; i++)
        answer->members[i].excluded = workshop->exclusion.excluded[i];
    /*
     * The fit has converged already; in a weak geometry one more linear step would only magnify
     * rounding.
     */
    protection.shift_m = (struct cairn_vec3){0, 0, 0};
    answer_adopt(answer, MODE(TERRESTRIAL),
                 workshop->exclusion.count ? &terrestrial->fix.frame : &first, &protection,
                 profile);
    if (answer_has_levels(answer))
        allow_for_curvature(terrestrial, profile, answer);
}
