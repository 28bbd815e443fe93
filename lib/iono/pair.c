#include "iono/pair.h"

#include "core/memory.h"
#include "core/statistics.h"

#include <stdlib.h>
#include <string.h>

/* At the zenith: multipath and antenna patterns in the difference of four carriers. */
#define CARRIER_SIGMA_M 0.02

/* The part of the levelling error that no averaging removes; more where the bias is not shared. */
#define LEVELLING_FLOOR_M 0.5
#define OTHER_CODE_FLOOR_M 1.0
#define UNSHARED_FLOOR_M 4.0 /* on GLONASS's channels, and between different bands */

#define BIAS_SATS 3
#define FRONT_SIGMAS 5.0

/* Across a break this short, the difference is expected to be what it was. */
#define LONGEST_BRIDGE (3 * CAIRN_MINUTE)

struct track {
    cairn_time arcs[2], seen;
    char signals[10];           /* the system and both stations' codes: those alike share a bias */
    double origin_m;            /* the carriers' difference when the arc began */
    double expected_m, doubt_m; /* of the true difference then, before the codes are heard */
    double weight, weighted_m;  /* of the codes' difference less the carriers' change */
    double code_sigma_m, change_m; /* at the last epoch */
    double difference_m;
    bool in_front;
    struct cairn_single_check single;
};

struct match {
    struct track *track;
    const struct cairn_delay *a, *b;
    double bias_m;
    bool biased; /* the bias has been sought */
};

struct cairn_pair {
    double baseline_m, mask_rad;
    struct track *tracks[CAIRN_RANGING_SATS];
};

struct cairn_pair *cairn_pair_create(double baseline_m, double mask_rad)
{
    struct cairn_pair *pair = CAIRN_NEW(struct cairn_pair);
    pair->baseline_m = baseline_m;
    pair->mask_rad = mask_rad;
    return pair;
}

void cairn_pair_destroy(struct cairn_pair *pair)
{
    for (size_t sat = 0; pair && sat < CAIRN_COUNT(pair->tracks); sat++)
        free(pair->tracks[sat]);
    free(pair);
}

static double obliquity(const struct match *match)
{
    return isnan(match->a->sight.obliquity) ? 2 : match->a->sight.obliquity;
}

static void begin_arc(const struct cairn_pair *pair, const struct match *match, cairn_time time)
{
    struct track *track = match->track;
    bool bridged = time > track->seen && time - track->seen <= LONGEST_BRIDGE;
    double expected_m = bridged ? track->difference_m : 0;
    double quiet_m = CAIRN_QUIET_GRADIENT * obliquity(match) * pair->baseline_m;
    *track = (struct track){
        .arcs = {match->a->arc, match->b->arc},
        .seen = time,
        .signals = {cairn_system_letter(cairn_sat_system(match->a->sat))},
        .origin_m = match->b->carrier_m - match->a->carrier_m,
        .expected_m = expected_m,
        /* A front may have moved on during the break. */
        .doubt_m = hypot(quiet_m, 0.2 * expected_m),
    };
    memcpy(track->signals + 1, match->a->codes, 4);
    memcpy(track->signals + 5, match->b->codes, 4);
}

static void level(const struct cairn_pair *pair, const struct match *match, cairn_time time)
{
    struct track *track = match->track;
    if (track->arcs[0] != match->a->arc || track->arcs[1] != match->b->arc)
        begin_arc(pair, match, time);
    /* Four codes, scaled to a delay at L1. */
    track->code_sigma_m = 3.1 * cairn_raw_code_sigma_m(match->a->sight.obliquity);
    double weight = cairn_code_weight(track->code_sigma_m, cairn_seconds(time - track->seen));
    track->change_m = match->b->carrier_m - match->a->carrier_m - track->origin_m;
    track->weight += weight;
    track->weighted_m += weight * (match->b->code_m - match->a->code_m - track->change_m);
    track->seen = time;
}

/*
 * The median over the satellites, at their arcs' starts: a front that comes later cannot move it.
 */
static void find_bias(struct match *first, const struct match *end)
{
    double levels_m[CAIRN_EPOCH_SATS];
    struct match *alike[CAIRN_EPOCH_SATS];
    size_t count = 0;
    for (struct match *m = first; m < end; m++)
        if (strcmp(m->track->signals, first->track->signals) == 0) {
            alike[count] = m;
            levels_m[count++] = m->track->weighted_m / m->track->weight - m->track->expected_m;
        }
    double bias_m = count >= BIAS_SATS ? cairn_median(levels_m, count) : (double)NAN;
    for (size_t i = 0; i < count; i++) {
        alike[i]->bias_m = bias_m;
        alike[i]->biased = true;
    }
}

static double levelling_sigma_m(const struct match *match)
{
    const char *a = match->a->codes;
    const char *b = match->b->codes;
    double floor_m = cairn_sat_system(match->a->sat) == CAIRN_GLONASS || a[2] != b[2]
                         ? UNSHARED_FLOOR_M
                     : strcmp(a, b) != 0 ? OTHER_CODE_FLOOR_M
                                         : LEVELLING_FLOOR_M;
    return sqrt(floor_m * floor_m + 1 / match->track->weight);
}

/* Sets the difference, and returns the sigma of what it was when the arc began. */
static double estimate(const struct match *match)
{
    struct track *track = match->track;
    double sigma_m = levelling_sigma_m(match);
    double news_m = track->weighted_m / track->weight - match->bias_m - track->expected_m;
    double total_m2 = sigma_m * sigma_m + track->doubt_m * track->doubt_m;
    double limit_m = (track->in_front ? FRONT_SIGMAS / 2 : FRONT_SIGMAS) * sqrt(total_m2);
    track->in_front = fabs(news_m) > limit_m;
    double gain = track->in_front ? 1 : track->doubt_m * track->doubt_m / total_m2;
    bool heard = !isnan(news_m);
    track->difference_m = track->expected_m + (heard ? gain * news_m : 0) + track->change_m;
    return heard ? sigma_m * sqrt(gain) : track->doubt_m;
}

static struct cairn_slope measure(const struct cairn_pair *pair, const struct match *match)
{
    struct track *track = match->track;
    double sigma_m = hypot(estimate(match), CARRIER_SIGMA_M * obliquity(match));
    double single_sigma_m = cairn_raw_code_sigma_m(match->a->sight.obliquity) / sqrt(2);
    bool agrees = cairn_single_check_update(
        &track->single,
        (struct cairn_single_sample){
            track->change_m, match->b->single_m - match->a->single_m, single_sigma_m,
            fabs(track->difference_m) < CAIRN_CALM_SLOPE * pair->baseline_m});
    double single_m = track->difference_m + track->single.misfit_m;
    return (struct cairn_slope){
        .sat = match->a->sat,
        .sight = match->a->sight,
        .slope = track->difference_m / pair->baseline_m,
        .sigma = sigma_m / pair->baseline_m,
        .single_slope =
            fabs(single_m) > 4 * single_sigma_m ? single_m / pair->baseline_m : (double)NAN,
        .single_agrees = agrees,
    };
}

void cairn_pair_update(struct cairn_pair *pair, const struct cairn_delays *a,
                       const struct cairn_delays *b, struct cairn_slopes *slopes)
{
    const struct cairn_delay *of_b[CAIRN_COUNT(pair->tracks)] = {0};
    for (size_t i = 0; i < b->count; i++)
        of_b[b->sats[i].sat] = &b->sats[i];

    struct match matches[CAIRN_EPOCH_SATS];
    size_t count = 0;
    for (const struct cairn_delay *d = a->sats; d < a->sats + a->count; d++) {
        if (!of_b[d->sat] || d->sight.bearing.elevation_rad < pair->mask_rad)
            continue;
        if (!pair->tracks[d->sat])
            pair->tracks[d->sat] = CAIRN_NEW(struct track);
        matches[count] = (struct match){.track = pair->tracks[d->sat], .a = d, .b = of_b[d->sat]};
        level(pair, &matches[count++], a->time);
    }
    slopes->time = a->time;
    slopes->count = count;
    for (size_t i = 0; i < count; i++) {
        if (!matches[i].biased)
            find_bias(&matches[i], matches + count);
        slopes->sats[i] = measure(pair, &matches[i]);
    }
}
