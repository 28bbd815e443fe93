#include "radar/match.h"

#include "core/memory.h"

#include <gsl/gsl_sf_gamma.h>
#include <stdlib.h>

#define DECISIVE 6.9 /* ln 1000 */
#define GATE_SIGMAS 4.0
#define WIDEST_RAD (2 * CAIRN_DEGREE) /* between the azimuth biases of pairs that may agree */
#define LEAST_SURVEY_M 2.0            /* a list that claims better must still be matched */
#define NEARBY_M 250.0
#define NEARBY_RAD (5 * CAIRN_DEGREE)
#define PAIR_LIMIT 50000

struct pair {
    size_t aid, echo;
    struct cairn_offset offset[CAIRN_POLAR_AXES];
    bool explained; /* by the best guess so far, which starting from it would only repeat */
};

struct guess {
    struct cairn_bias bias;
    double log_odds;
    size_t seed;
};

struct matcher {
    const struct cairn_radar *radar;
    const struct cairn_landmark *aids;
    const struct cairn_echo *echoes;
    size_t aid_count, echo_count;
    double *log_density; /* of steady echoes around each, in one metre by one radian */
    struct pair *pairs;  /* in order of azimuth offset */
    size_t pair_count, pair_capacity;
    size_t tried_count; /* of the aids */
    double loosest_rad2;

    /* The guess being grown. An aid or echo is in it if its mark is the guess's number. */
    size_t number, *aid_marks, *echo_marks;
    struct pair **near, **members;
    size_t near_count, member_count;
};

/* Land is patchy, so the density close by counts where it exceeds that of the whole ring. */
static double density_around(const struct matcher *matcher, size_t index)
{
    const struct cairn_echo *echoes = matcher->echoes;
    struct cairn_polar place = echoes[index].place;
    double ring_m = fmax(matcher->radar->max_range_bias_m, NEARBY_M);
    size_t first = index;
    while (first && echoes[first - 1].place.range_m > place.range_m - ring_m)
        first--;
    double in_ring = 0;
    double nearby = -1; /* itself */
    for (size_t i = first; i < matcher->echo_count; i++) {
        struct cairn_polar other = echoes[i].place;
        if (other.range_m > place.range_m + ring_m)
            break;
        in_ring++;
        nearby += fabs(other.range_m - place.range_m) < NEARBY_M &&
                  fabs(cairn_axis_difference(CAIRN_AZIMUTH, other.azimuth_rad, place.azimuth_rad)) <
                      NEARBY_RAD;
    }
    return fmax(in_ring / (4 * ring_m * CAIRN_PI), nearby / (4 * NEARBY_M * NEARBY_RAD));
}

static void offer_pair(struct matcher *matcher, size_t aid, size_t echo)
{
    const struct cairn_radar *radar = matcher->radar;
    struct cairn_polar listed = matcher->aids[aid].place;
    struct cairn_polar seen = matcher->echoes[echo].place;
    struct pair pair = {aid, echo, .offset = {{.value = seen.range_m - listed.range_m}}};
    double limit[CAIRN_POLAR_AXES] = {radar->max_range_bias_m +
                                          radar->max_range_gain * listed.range_m,
                                      radar->max_azimuth_bias_rad};
    pair.offset[CAIRN_AZIMUTH].value =
        cairn_axis_difference(CAIRN_AZIMUTH, seen.azimuth_rad, listed.azimuth_rad);
    for (int axis = 0; axis < CAIRN_POLAR_AXES; axis++) {
        struct cairn_offset *offset = &pair.offset[axis];
        offset->variance =
            cairn_square(radar->sigma[axis]) / matcher->echoes[echo].weight +
            cairn_axis_variance(axis, fmax(matcher->aids[aid].sigma_m, LEAST_SURVEY_M),
                                listed.range_m);
        if (fabs(offset->value) > limit[axis] + GATE_SIGMAS * sqrt(offset->variance))
            return;
    }
    matcher->loosest_rad2 = fmax(matcher->loosest_rad2, pair.offset[CAIRN_AZIMUTH].variance);
    matcher->pairs =
        cairn_grow(matcher->pairs, &matcher->pair_capacity, matcher->pair_count + 1, sizeof pair);
    matcher->pairs[matcher->pair_count++] = pair;
}

/*
 * Pairs every `stride`th aid. False if that makes too many: a sample will fix the biases as well.
 */
static bool list_pairs(struct matcher *matcher, size_t stride)
{
    matcher->pair_count = matcher->tried_count = 0;
    for (size_t aid = 0; aid < matcher->aid_count && matcher->pair_count <= PAIR_LIMIT;
         aid += stride) {
        matcher->tried_count++;
        for (size_t echo = 0; echo < matcher->echo_count; echo++)
            offer_pair(matcher, aid, echo);
    }
    return matcher->pair_count <= PAIR_LIMIT;
}

static int by_azimuth(const void *a, const void *b)
{
    double one = ((const struct pair *)a)->offset[CAIRN_AZIMUTH].value;
    double other = ((const struct pair *)b)->offset[CAIRN_AZIMUTH].value;
    return (one > other) - (one < other);
}

/* Lists the pairs whose azimuth bias is near the seed's, going each way round the circle. */
static void list_near(struct matcher *matcher, size_t seed)
{
    struct cairn_offset own = matcher->pairs[seed].offset[CAIRN_AZIMUTH];
    double reach_rad = fmin(GATE_SIGMAS * sqrt(own.variance + matcher->loosest_rad2), WIDEST_RAD);
    size_t count = matcher->pair_count;
    matcher->near_count = 0;
    for (int way = 0; way < 2; way++)
        for (size_t step = 1; matcher->near_count + 1 < count; step++) {
            struct pair *pair = &matcher->pairs[(way ? seed + step : seed + count - step) % count];
            if (fabs(cairn_axis_difference(CAIRN_AZIMUTH, pair->offset[CAIRN_AZIMUTH].value,
                                           own.value)) > reach_rad)
                break;
            matcher->near[matcher->near_count++] = pair;
        }
}

static void admit(struct matcher *matcher, struct guess *guess, struct pair *pair, double log_odds)
{
    for (int axis = 0; axis < CAIRN_POLAR_AXES; axis++)
        cairn_bias_update(&guess->bias, axis, matcher->aids[pair->aid].place.range_m,
                          pair->offset[axis]);
    guess->log_odds += log_odds;
    matcher->aid_marks[pair->aid] = matcher->echo_marks[pair->echo] = matcher->number;
    matcher->members[matcher->member_count++] = pair;
}

/* That the echo is the aid's and not something else, given the guess; -infinity if it cannot be. */
static double pair_log_odds(const struct matcher *matcher, const struct guess *guess,
                            const struct pair *pair)
{
    if (matcher->aid_marks[pair->aid] == matcher->number ||
        matcher->echo_marks[pair->echo] == matcher->number)
        return -HUGE_VAL;
    double distance2 = 0;
    double volume2 = 1;
    for (int axis = 0; axis < CAIRN_POLAR_AXES; axis++) {
        struct cairn_offset predicted =
            cairn_bias_predict(&guess->bias, axis, matcher->aids[pair->aid].place.range_m);
        double variance = predicted.variance + pair->offset[axis].variance;
        distance2 +=
            cairn_square(cairn_axis_difference(axis, pair->offset[axis].value, predicted.value)) /
            variance;
        if (distance2 > cairn_square(GATE_SIGMAS))
            return -HUGE_VAL;
        volume2 *= variance;
    }
    return -distance2 / 2 - log(2 * CAIRN_PI * sqrt(volume2)) - matcher->log_density[pair->echo];
}

static struct guess grow(struct matcher *matcher, size_t seed)
{
    const struct cairn_radar *radar = matcher->radar;
    struct guess guess = {cairn_bias_prior(radar), 0, seed};
    struct pair *next = &matcher->pairs[seed];
    double reach_m = radar->max_range_bias_m + radar->sigma[CAIRN_RANGE] +
                     radar->max_range_gain * matcher->aids[next->aid].place.range_m;
    double reach_rad = radar->max_azimuth_bias_rad + radar->sigma[CAIRN_AZIMUTH];
    double log_odds = -log(4 * reach_m * reach_rad) - matcher->log_density[next->echo];
    matcher->number++;
    matcher->member_count = 0;
    list_near(matcher, seed);
    while (next) {
        admit(matcher, &guess, next, log_odds);
        next = NULL;
        log_odds = 0;
        size_t kept = 0;
        for (size_t i = 0; i < matcher->near_count; i++) {
            struct pair *pair = matcher->near[i];
            double candidate = pair_log_odds(matcher, &guess, pair);
            if (isfinite(candidate))
                matcher->near[kept++] = pair;
            if (candidate > log_odds) {
                log_odds = candidate;
                next = pair;
            }
        }
        matcher->near_count = kept;
    }
    /* Any number of the aids is as likely as any other to be in sight. */
    guess.log_odds -=
        gsl_sf_lnchoose((unsigned)matcher->tried_count, (unsigned)matcher->member_count);
    return guess;
}

static bool conflict(const struct matcher *matcher, const struct guess *a, const struct guess *b)
{
    for (size_t i = 0; i < matcher->aid_count; i++)
        if (cairn_bias_differs(&a->bias, &b->bias, matcher->radar, matcher->aids[i].place.range_m))
            return true;
    return false;
}

static struct cairn_match judge(struct matcher *matcher)
{
    struct guess *guesses = cairn_alloc(matcher->pair_count, sizeof *guesses);
    struct guess *best = guesses;
    size_t count = 0;
    for (size_t seed = 0; seed < matcher->pair_count; seed++) {
        if (matcher->pairs[seed].explained)
            continue;
        struct guess *guess = &guesses[count++];
        *guess = grow(matcher, seed);
        if (guess->log_odds < best->log_odds)
            continue;
        best = guess;
        /* In a small guess, another seed may yet lead to a better choice of the others. */
        for (size_t i = 0; matcher->member_count > 8 && i < matcher->member_count; i++)
            matcher->members[i]->explained = true;
    }

    const struct guess *rival = NULL;
    for (const struct guess *guess = guesses; guess < guesses + count; guess++)
        if (guess->log_odds > (rival ? rival->log_odds : best->log_odds - DECISIVE) &&
            conflict(matcher, best, guess))
            rival = guess;

    /* Nothing can bear out a lone aid, so it is believed only if it has one possible echo. */
    bool lone = matcher->aid_count == 1 && matcher->aids[0].vouched;
    struct cairn_match match = {CAIRN_MATCHED, best->bias, rival ? rival->bias : best->bias};
    if (!lone && best->log_odds < DECISIVE)
        match.verdict = CAIRN_NO_MATCH;
    else if (rival)
        match.verdict = CAIRN_AMBIGUOUS;
    grow(matcher, best->seed);
    free(guesses);
    return match;
}

struct cairn_match cairn_match_find(const struct cairn_radar *radar,
                                    const struct cairn_landmark *aids, size_t aid_count,
                                    const struct cairn_echo *echoes, size_t echo_count,
                                    const struct cairn_echo **found)
{
    struct matcher matcher = {radar, aids, echoes, aid_count, .echo_count = echo_count};
    for (size_t aid = 0; aid < aid_count; aid++)
        found[aid] = NULL;
    for (size_t stride = 1; !list_pairs(&matcher, stride);)
        stride *= 2;
    if (!matcher.pair_count) {
        free(matcher.pairs);
        return (struct cairn_match){.verdict = CAIRN_NO_MATCH};
    }
    qsort(matcher.pairs, matcher.pair_count, sizeof *matcher.pairs, by_azimuth);

    matcher.log_density = cairn_alloc(echo_count, sizeof(double));
    matcher.aid_marks = cairn_alloc(aid_count, sizeof(size_t));
    matcher.echo_marks = cairn_alloc(echo_count, sizeof(size_t));
    matcher.near = cairn_alloc(matcher.pair_count, sizeof(void *));
    matcher.members = cairn_alloc(aid_count, sizeof(void *));
    for (size_t echo = 0; echo < echo_count; echo++)
        matcher.log_density[echo] = log(density_around(&matcher, echo));

    struct cairn_match match = judge(&matcher);
    for (size_t i = 0; match.verdict == CAIRN_MATCHED && i < matcher.member_count; i++)
        found[matcher.members[i]->aid] = &echoes[matcher.members[i]->echo];

    free(matcher.log_density);
    free(matcher.aid_marks);
    free(matcher.echo_marks);
    free(matcher.near);
    free(matcher.members);
    free(matcher.pairs);
    return match;
}
