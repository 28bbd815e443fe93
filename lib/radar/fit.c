#include "radar/fit.h"

#include "core/memory.h"

#include <gsl/gsl_cdf.h>

#define LEAST_WEIGHT 1e-9
#define DISAGREEMENT_CHANCE 0.01

/* The tests run at every scan for years, so chance must pass them less than once in 1e8. */
#define ALARM_SIGMAS 6.0
#define AGREEMENT_SIGMAS 3.0

static const size_t SPANS[] = {3, 6, 12, CAIRN_RECENT_SCANS};

/* The aid in use after `previous`, or the first. */
static struct cairn_watch *next_used(struct cairn_watches watches,
                                     const struct cairn_watch *previous)
{
    for (size_t i = previous ? (size_t)(previous - watches.items) + 1 : 0; i < watches.count; i++)
        if (watches.items[i].state == CAIRN_WATCH_USED)
            return &watches.items[i];
    return NULL;
}

static struct cairn_offset offset_of(const struct cairn_watch *watch, int axis, size_t scans,
                                     const struct cairn_radar *radar, double survey_m)
{
    const struct cairn_landmark *aid = &watch->reference;
    struct cairn_offset_tally tally = cairn_watch_tally(watch, axis, 0, scans);
    return (struct cairn_offset){
        tally.mean,
        cairn_square(radar->sigma[axis]) / fmax(tally.weight, LEAST_WEIGHT) +
            cairn_axis_variance(axis, hypot(aid->sigma_m, survey_m), aid->place.range_m)};
}

/* Returns the sum of the squared innovations, each over its variance. */
static double fit(struct cairn_watches watches, const struct cairn_radar *radar,
                  struct cairn_bias_fit *solution)
{
    double chi2 = 0;
    solution->bias = cairn_bias_prior(radar);
    solution->used = 0;
    for (struct cairn_watch *watch = NULL; (watch = next_used(watches, watch));) {
        double range_m = watch->reference.place.range_m;
        for (int axis = 0; axis < CAIRN_POLAR_AXES; axis++) {
            struct cairn_offset own =
                offset_of(watch, axis, CAIRN_ALL_SCANS, radar, solution->survey_m);
            struct cairn_offset predicted = cairn_bias_predict(&solution->bias, axis, range_m);
            if (solution->used)
                chi2 += cairn_square(cairn_axis_difference(axis, own.value, predicted.value)) /
                        (own.variance + predicted.variance);
            cairn_bias_update(&solution->bias, axis, range_m, own);
        }
        solution->used++;
    }
    return chi2;
}

struct cairn_bias_fit cairn_bias_fit_find(struct cairn_watches watches,
                                          const struct cairn_radar *radar)
{
    struct cairn_bias_fit solution = {0};
    double chi2 = fit(watches, radar, &solution);
    double freedom = 2 * (double)solution.used - 2;
    if (freedom <= 0 || chi2 <= freedom ||
        (chi2 < 10 * freedom && gsl_cdf_chisq_Q(chi2, freedom) > DISAGREEMENT_CHANCE))
        return solution;

    /* Paule and Mandel's estimate: the error at which the scatter is as expected. */
    double least_m = 1e-3;
    double most_m = 1e3;
    for (int i = 0; i < 10; i++) {
        solution.survey_m = sqrt(least_m * most_m);
        *(fit(watches, radar, &solution) > freedom ? &least_m : &most_m) = solution.survey_m;
    }
    return solution;
}

void cairn_bias_fit_age(struct cairn_watches watches, const struct cairn_radar *radar,
                        double span_s)
{
    for (int axis = 0; axis < CAIRN_POLAR_AXES; axis++) {
        double added = cairn_square(radar->drift_per_root_s[axis]) * span_s;
        if (!(added > 0))
            continue;
        double weight = 0;
        for (struct cairn_watch *watch = NULL; (watch = next_used(watches, watch));)
            weight += cairn_watch_tally(watch, axis, 0, CAIRN_ALL_SCANS).weight;
        /* P / (P + Q), where P = sigma² / weight is the variance at the aids' mean range. */
        double factor = 1 / (1 + added * weight / cairn_square(radar->sigma[axis]));
        for (struct cairn_watch *watch = NULL; (watch = next_used(watches, watch));)
            cairn_watch_fade(watch, axis, factor);
    }
}

/* How far an aid's last scans lie from its earlier ones, in which its survey error cancels. */
struct shift {
    double weight, weighted; /* the inverse of its variance, and its value times that */
};

static struct shift shift_of(const struct cairn_watch *watch, int axis, size_t span,
                             const struct cairn_radar *radar)
{
    const struct cairn_landmark *aid = &watch->reference;
    struct cairn_offset_tally late = cairn_watch_tally(watch, axis, 0, span);
    struct cairn_offset_tally early = cairn_watch_tally(watch, axis, span, CAIRN_ALL_SCANS);
    if (late.weight < LEAST_WEIGHT || early.weight < LEAST_WEIGHT)
        return (struct shift){0};
    double variance = cairn_square(radar->sigma[axis]) * (1 / late.weight + 1 / early.weight);
    if (aid->wanders)
        variance += 2 * cairn_axis_variance(axis, aid->sigma_m, aid->place.range_m);
    return (struct shift){1 / variance,
                          cairn_axis_difference(axis, late.mean, early.mean) / variance};
}

static struct shift common_shift(struct cairn_watches watches, int axis, size_t span,
                                 const struct cairn_radar *radar)
{
    struct shift all = {0};
    for (struct cairn_watch *watch = NULL; (watch = next_used(watches, watch));) {
        struct shift own = shift_of(watch, axis, span, radar);
        all = (struct shift){all.weight + own.weight, all.weighted + own.weighted};
    }
    return all;
}

static struct shift without(struct shift all, struct shift own)
{
    return (struct shift){all.weight - own.weight, all.weighted - own.weighted};
}

static double sigmas(struct shift shift)
{
    return shift.weight > 0 ? fabs(shift.weighted) / sqrt(shift.weight) : 0;
}

static size_t count_used(struct cairn_watches watches)
{
    size_t used = 0;
    for (struct cairn_watch *watch = NULL; (watch = next_used(watches, watch));)
        used++;
    return used;
}

static bool stepped_within(struct cairn_watches watches, int axis, size_t span,
                           const struct cairn_radar *radar)
{
    struct shift all = common_shift(watches, axis, span, radar);
    if (sigmas(all) < ALARM_SIGMAS)
        return false;
    if (count_used(watches) == 1)
        return true;
    /* It must not rest on any one aid. */
    for (struct cairn_watch *watch = NULL; (watch = next_used(watches, watch));) {
        if (sigmas(without(all, shift_of(watch, axis, span, radar))) < AGREEMENT_SIGMAS)
            return false;
    }
    return true;
}

bool cairn_bias_fit_stepped(struct cairn_watches watches, const struct cairn_radar *radar)
{
    for (int axis = 0; axis < CAIRN_POLAR_AXES; axis++)
        for (size_t i = 0; i < CAIRN_COUNT(SPANS); i++)
            if (stepped_within(watches, axis, SPANS[i], radar))
                return true;
    return false;
}

struct suspect {
    struct cairn_watch *watch;
    double sigmas;
    int axis;
    double residual;
};

/* An aid that is out by less than one plot's noise stays in, and widens the sigmas instead. */
static void accuse(struct suspect *worst, struct suspect suspect, const struct cairn_radar *radar)
{
    if (suspect.sigmas > worst->sigmas && fabs(suspect.residual) > radar->sigma[suspect.axis])
        *worst = suspect;
}

static void find_moved(struct cairn_watches watches, int axis, size_t span,
                       const struct cairn_radar *radar, struct suspect *worst)
{
    struct shift all = common_shift(watches, axis, span, radar);
    for (struct cairn_watch *watch = NULL; (watch = next_used(watches, watch));) {
        struct shift own = shift_of(watch, axis, span, radar);
        struct shift others = without(all, own);
        if (sigmas(own) < ALARM_SIGMAS || others.weight < 1e-6 * own.weight)
            continue;
        double moved = own.weighted / own.weight;
        double apart = fabs(moved - others.weighted / others.weight) /
                       sqrt(1 / own.weight + 1 / others.weight);
        accuse(worst, (struct suspect){watch, fmin(sigmas(own), apart), axis, moved}, radar);
    }
}

/* Each aid against what the others alone would give, which follows from the fit to all of them. */
static void find_contrary(struct cairn_watches watches, int axis, const struct cairn_radar *radar,
                          const struct cairn_bias *bias, struct suspect *worst)
{
    for (struct cairn_watch *watch = NULL; (watch = next_used(watches, watch));) {
        struct cairn_offset own = offset_of(watch, axis, CAIRN_ALL_SCANS, radar, 0);
        struct cairn_offset fitted = cairn_bias_predict(bias, axis, watch->reference.place.range_m);
        double residual = cairn_axis_difference(axis, own.value, fitted.value);
        double variance = own.variance - fitted.variance;
        if (variance > 1e-6 * own.variance)
            accuse(worst,
                   (struct suspect){watch, fabs(residual) / sqrt(variance), axis,
                                    residual * own.variance / variance},
                   radar);
    }
}

/*
 * If the others disagree as much among themselves, the whole list is rough and this aid no worse.
 */
static bool stands_out(struct cairn_watches watches, const struct suspect *suspect,
                       const struct cairn_radar *radar)
{
    struct cairn_watch *watch = suspect->watch;
    watch->state = CAIRN_WATCH_SOUGHT;
    struct cairn_bias_fit others = cairn_bias_fit_find(watches, radar);
    watch->state = CAIRN_WATCH_USED;
    struct cairn_offset own =
        offset_of(watch, suspect->axis, CAIRN_ALL_SCANS, radar, others.survey_m);
    struct cairn_offset fitted =
        cairn_bias_predict(&others.bias, suspect->axis, watch->reference.place.range_m);
    return fabs(cairn_axis_difference(suspect->axis, own.value, fitted.value)) >
           ALARM_SIGMAS * sqrt(own.variance + fitted.variance);
}

struct cairn_watch *cairn_bias_fit_outlier(struct cairn_watches watches,
                                           const struct cairn_radar *radar)
{
    struct suspect worst = {.sigmas = ALARM_SIGMAS};
    struct cairn_bias_fit plain = {0};
    fit(watches, radar, &plain);
    for (int axis = 0; axis < CAIRN_POLAR_AXES && plain.used >= 3; axis++)
        find_contrary(watches, axis, radar, &plain.bias, &worst);
    if (worst.watch && !stands_out(watches, &worst, radar))
        worst = (struct suspect){.sigmas = ALARM_SIGMAS};

    for (int axis = 0; axis < CAIRN_POLAR_AXES; axis++)
        for (size_t i = 0; i < CAIRN_COUNT(SPANS); i++)
            find_moved(watches, axis, SPANS[i], radar, &worst);
    if (worst.watch) {
        worst.watch->residual[worst.axis] = worst.residual;
        worst.watch->residual[CAIRN_POLAR_AXES - 1 - worst.axis] = 0;
    }
    return worst.watch;
}

bool cairn_bias_fit_agrees(const struct cairn_bias_fit *solution, const struct cairn_watch *watch,
                           const struct cairn_radar *radar)
{
    for (int axis = 0; axis < CAIRN_POLAR_AXES; axis++) {
        double variance =
            offset_of(watch, axis, CAIRN_RECENT_SCANS, radar, solution->survey_m).variance +
            cairn_bias_predict(&solution->bias, axis, watch->reference.place.range_m).variance;
        if (!(fabs(cairn_bias_fit_residual(solution, watch, axis, CAIRN_RECENT_SCANS)) <
              AGREEMENT_SIGMAS * sqrt(variance)))
            return false;
    }
    return true;
}

double cairn_bias_fit_residual(const struct cairn_bias_fit *solution,
                               const struct cairn_watch *watch, int axis, size_t scans)
{
    struct cairn_offset_tally tally = cairn_watch_tally(watch, axis, 0, scans);
    if (tally.weight < LEAST_WEIGHT)
        return NAN;
    return cairn_axis_difference(
        axis, tally.mean,
        cairn_bias_predict(&solution->bias, axis, watch->reference.place.range_m).value);
}
