#include "integrity/exclusion.h"

#include <string.h>

/* The best few of each kind are tried: the right one need not fit best. */
#define TRIED 3

enum kind {
    SINGLE,
    PAIR,
    GROUP,
    KINDS
};

struct candidate {
    double relief; /* how much of the chi-square statistic goes with it; 0 for no candidate */
    size_t first, second; /* measurements, or in `first` a group */
};

static void consider(struct candidate *best, struct candidate candidate)
{
    for (size_t i = 0; i < TRIED; i++)
        if (candidate.relief > best[i].relief) {
            struct candidate displaced = best[i];
            best[i] = candidate;
            candidate = displaced;
        }
}

static size_t members_of(const struct cairn_problem *problem, enum kind kind,
                         struct candidate candidate, size_t *members)
{
    size_t count = 0;
    for (size_t i = 0; i < problem->count; i++)
        if (kind == GROUP ? problem->measurements[i].group == (int)candidate.first
                          : i == candidate.first || i == candidate.second)
            members[count++] = i;
    return count;
}

static struct candidate judge(struct cairn_subsets *subsets, enum kind kind, size_t first,
                              size_t second)
{
    struct cairn_omission omission = {CAIRN_NONE, kind == PAIR ? 2 : 1, (size_t[]){first, second}};
    if (kind == GROUP)
        omission = (struct cairn_omission){.group = (int)first};
    return (struct candidate){cairn_subsets_relief(subsets, omission), first, second};
}

static void rank(struct cairn_subsets *subsets, struct candidate best[KINDS][TRIED])
{
    for (size_t i = 0; i < subsets->count; i++) {
        consider(best[SINGLE], judge(subsets, SINGLE, i, i));
        for (size_t j = 0; j < i; j++)
            consider(best[PAIR], judge(subsets, PAIR, j, i));
    }
    for (size_t group = 0; group < CAIRN_GROUPS; group++)
        consider(best[GROUP], judge(subsets, GROUP, group, 0));
}

/* Most of the share is for single measurements; the parts of all possible choices add up to 1. */
static double part_of(enum kind kind, size_t count)
{
    double n = (double)count;
    return kind == SINGLE ? 0.6 / n : kind == PAIR ? 0.2 / (n * (n - 1) / 2) : 0.2 / CAIRN_GROUPS;
}

static bool leave_out(const struct cairn_problem *problem, const size_t *members, size_t count,
                      struct cairn_refit refit, struct cairn_exclusion *exclusion)
{
    memset(exclusion->excluded, 0, sizeof exclusion->excluded);
    exclusion->count = count;
    for (size_t i = 0; i < count; i++)
        exclusion->excluded[members[i]] = true;
    struct cairn_problem *remainder = &exclusion->remainder;
    if (refit.refit)
        return refit.refit(refit.context, exclusion->excluded, remainder);

    memcpy(remainder->group_priors, problem->group_priors, sizeof remainder->group_priors);
    remainder->count = 0;
    for (size_t i = 0; i < problem->count; i++)
        if (!exclusion->excluded[i])
            remainder->measurements[remainder->count++] = problem->measurements[i];
    return true;
}

struct cairn_protection cairn_protect(struct cairn_mhss *mhss, const struct cairn_problem *problem,
                                      const struct cairn_budget *budget,
                                      const struct cairn_allocation *allocation,
                                      struct cairn_refit refit, struct cairn_exclusion *exclusion)
{
    struct cairn_protection first = cairn_mhss_evaluate_within(mhss, problem, budget, allocation);
    struct candidate best[KINDS][TRIED] = {0};
    if (first.verdict == CAIRN_VERDICT_FAULT && first.for_exclusion.share > 0)
        rank(cairn_mhss_subsets(mhss), best);

    struct cairn_budget final = *budget;
    final.exclusion_share = 0;
    for (unsigned kind = 0; kind < KINDS; kind++)
        for (size_t i = 0; i < TRIED && best[kind][i].relief > 0; i++) {
            size_t members[CAIRN_MEASUREMENTS];
            if (!leave_out(problem, members, members_of(problem, kind, best[kind][i], members),
                           refit, exclusion))
                continue;
            struct cairn_allocation part = first.for_exclusion;
            part.share *= part_of(kind, problem->count);
            struct cairn_protection after =
                cairn_mhss_evaluate_within(mhss, &exclusion->remainder, &final, &part);
            after.for_coasting = first.for_coasting;
            if (after.verdict == CAIRN_VERDICT_PROTECTED)
                return after;
        }
    memset(exclusion->excluded, 0, sizeof exclusion->excluded);
    exclusion->count = 0;
    return first;
}
