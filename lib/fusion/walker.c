#include "fusion/walker.h"

#include "core/memory.h"
#include "fusion/loose_filter.h"

#include <stdlib.h>

#define LONGEST_RANGE_M 2000.0
#define ROUND_SPAN (500 * CAIRN_MILLISECOND)
#define LATEST CAIRN_SECOND
#define LEAP (30 * CAIRN_SECOND)
#define LATELY (2 * CAIRN_SECOND)
#define START_SIGMA_M 1.0

/* The filter has diverged if it rejects ranges that agree on another place for this long. */
#define DISPUTE (1500 * CAIRN_MILLISECOND)
#define DISPUTE_SIGMAS 4.0

/* Ranges that fit no place, as when one is always blocked, start the filter after this long. */
#define PATIENCE (3 * CAIRN_SECOND)

/* With doubt beyond this many times a fix's, the ranges are too far from linear. */
#define VAGUE_FACTOR 10.0

/*
 * With fewer than three anchors and no strides, the walker can take a turn that the ranges do not
 * show, to the mirror image or round the circle. The filter cannot know, so the doubt is added.
 */
#define UNSEEN_M_S 1.0
#define UNSEEN_AFTER_S 0.5

/*
 * A filter that has taken a blocked range for good rejects a good one instead, and is as sure as
 * ever. So the doubt of rounds that misfit is averaged and added. It grows no faster than a filter
 * can be led astray, so that one wild range costs little.
 */
#define BLOCKAGE_MEMORY_S 2.0
#define ASTRAY_M_S 2.0

#define MISFIT_ROUNDS 100.0
#define FOOT_MEMORY (20 * CAIRN_SECOND)

struct cairn_walker {
    struct cairn_walker_settings settings;
    void (*emit)(void *context, const struct cairn_walker_track *track);
    void *context;
    struct cairn_walker_health health;

    struct cairn_pdr pdr;
    struct cairn_range_filter filter;
    struct cairn_loose_filter loose;
    bool started, anchored;

    struct cairn_time_gate gate;
    struct cairn_anchor_range round[CAIRN_ROUND_RANGES];
    size_t count, accepted, anchors;
    cairn_time strode, ranged, disputed, waiting, slipped, pinned;
    double nearest_m, misfit_share;
    struct cairn_mat3 blockage_m2;
    cairn_time judged; /* the last round that could show a blockage */
};

struct cairn_walker *cairn_walker_create(const struct cairn_walker_settings *settings,
                                         void (*emit)(void *context,
                                                      const struct cairn_walker_track *track),
                                         void *context)
{
    struct cairn_walker *walker = CAIRN_NEW(struct cairn_walker);
    walker->settings = *settings;
    walker->emit = emit;
    walker->context = context;
    walker->gate.leap = LEAP;
    return walker;
}

void cairn_walker_destroy(struct cairn_walker *walker)
{
    free(walker);
}

const struct cairn_walker_health *cairn_walker_health(const struct cairn_walker *walker)
{
    return &walker->health;
}

static bool is_recent(cairn_time then, cairn_time now, cairn_time span)
{
    return then && now - then < span;
}

static void emit(struct cairn_walker *walker, cairn_time time, struct cairn_walker_place place)
{
    bool ranges = is_recent(walker->ranged, time, LATELY);
    bool strides = is_recent(walker->strode, time, LATELY) &&
                   !(walker->anchored && walker->settings.method == CAIRN_WALKER_MULTILATERATION);
    if (strides || !walker->pinned)
        walker->pinned = time;
    double unseen_m = fmin(UNSEEN_M_S * (cairn_seconds(time - walker->pinned) - UNSEEN_AFTER_S),
                           2 * walker->nearest_m);
    if (walker->settings.method == CAIRN_WALKER_RANGES && unseen_m > 0) {
        place.covariance_m2.row[0].x += unseen_m * unseen_m / 2;
        place.covariance_m2.row[1].y += unseen_m * unseen_m / 2;
    }
    if (walker->anchored)
        place.covariance_m2 = cairn_mat3_step(place.covariance_m2, walker->blockage_m2, 1);
    walker->emit(walker->context,
                 &(struct cairn_walker_track){time, walker->anchored, strides, ranges,
                                              ranges ? walker->anchors : 0, place});
}

/* Both inputs may be rewound, one after the other; the second finds nothing left to forget. */
static void rewind_to(struct cairn_walker *walker, cairn_time time)
{
    if (walker->filter.time <= time + LATEST && walker->loose.time <= time + LATEST)
        return;
    walker->started = walker->anchored = walker->settings.has_start = false;
    walker->filter.time = 0;
    walker->loose = (struct cairn_loose_filter){0};
    walker->blockage_m2 = (struct cairn_mat3){0};
    walker->count = walker->accepted = 0;
    walker->pinned = walker->strode = walker->ranged = walker->disputed = walker->waiting =
        walker->slipped = 0;
    walker->health.restarts++;
    walker->health.restarted = time;
}

static const struct cairn_vec3 *foot_of(const struct cairn_walker *walker, cairn_time time)
{
    return is_recent(walker->strode, time, LATELY) ? &walker->pdr.position_m : NULL;
}

static void take_stride(struct cairn_walker *walker, const struct cairn_stride *stride)
{
    /* Strides that come long after the ranges of their time would drag the tag back. */
    if (walker->anchored && stride->time < walker->filter.time - LATEST) {
        walker->filter.has_foot = false;
        walker->health.untimely++;
        return;
    }
    if (!walker->started)
        cairn_range_filter_start_alone(&walker->filter, stride->time);
    walker->started = true;
    if (walker->anchored && walker->settings.method != CAIRN_WALKER_RANGES) {
        walker->strode = stride->time;
        if (walker->settings.method != CAIRN_WALKER_LOOSE)
            return;
        cairn_loose_filter_predict(&walker->loose, stride->time, &walker->pdr.position_m);
        emit(walker, walker->loose.time, cairn_loose_filter_place(&walker->loose));
        return;
    }
    bool slipped_lately = is_recent(walker->slipped, stride->time, FOOT_MEMORY);
    walker->health.foot_disagrees &= slipped_lately;
    if (cairn_range_filter_stride(&walker->filter, stride)) {
        walker->strode = stride->time;
    } else {
        walker->health.foot_disagrees = slipped_lately;
        walker->slipped = stride->time;
    }
    emit(walker, walker->filter.time,
         (walker->anchored ? cairn_range_filter_tag : cairn_range_filter_foot)(&walker->filter));
}

static void use_given_start(struct cairn_walker *walker, cairn_time time)
{
    const struct cairn_walker_settings *settings = &walker->settings;
    if (walker->anchored || !settings->has_start || settings->method != CAIRN_WALKER_RANGES)
        return;
    cairn_range_filter_start(&walker->filter, settings->tag, time, settings->start_m,
                             START_SIGMA_M);
    walker->started = walker->anchored = true;
}

void cairn_walker_imu(struct cairn_walker *walker, const struct cairn_imu *sample)
{
    if (sample->rewound)
        rewind_to(walker, sample->time);
    struct cairn_stride stride;
    size_t restarts = walker->pdr.restarts;
    bool strode = cairn_pdr_update(&walker->pdr, sample, &stride);
    walker->health.no_stance = walker->pdr.lost;
    if (walker->pdr.restarts != restarts) {
        walker->health.restarts++;
        walker->health.restarted = sample->time;
    }
    if (!strode)
        return;
    walker->health.strides++;
    use_given_start(walker, sample->time);
    take_stride(walker, &stride);
}

static double level_variance_m2(struct cairn_mat3 covariance_m2)
{
    return covariance_m2.row[0].x + covariance_m2.row[1].y;
}

static void start_at(struct cairn_walker *walker, const struct cairn_tag_fix *fix)
{
    double misfit = fmax(fix->chi_square, 4);
    cairn_range_filter_start(&walker->filter, walker->settings.tag, walker->round[0].time,
                             fix->position_m, sqrt(misfit * level_variance_m2(fix->covariance_m2)));
    walker->accepted = 0;
    for (size_t i = 0; i < walker->count; i++)
        walker->accepted += cairn_range_filter_range(&walker->filter, &walker->round[i]);
    walker->started = walker->anchored = true;
    walker->disputed = walker->waiting = 0;
}

static bool has_diverged(struct cairn_walker *walker, const struct cairn_tag_fix *fix,
                         cairn_time time)
{
    struct cairn_walker_place place = cairn_range_filter_tag(&walker->filter);
    double fix_m2 = level_variance_m2(fix->covariance_m2);
    double own_m2 = level_variance_m2(place.covariance_m2);
    struct cairn_vec3 apart_m = cairn_vec3_sub(fix->position_m, place.position_m);
    bool far = hypot(apart_m.x, apart_m.y) > DISPUTE_SIGMAS * sqrt(fix_m2 + own_m2);
    /* Three ranges, one of them blocked, can agree by chance; they only outvote a single one. */
    bool outvoted = fix->used > 3 || walker->accepted < 2;
    bool disputed = far && outvoted && walker->accepted < walker->count;
    walker->disputed = !disputed ? 0 : walker->disputed ? walker->disputed : time;
    return (disputed && time - walker->disputed >= DISPUTE) ||
           own_m2 > cairn_square(VAGUE_FACTOR) * fmax(fix_m2, 0.1);
}

/* Starts the range filter, or starts it again. */
static void supervise(struct cairn_walker *walker, const struct cairn_tag_fix *fix, cairn_time time)
{
    if (walker->anchored && !cairn_kalman_sound(&walker->filter.state))
        walker->started = walker->anchored = walker->settings.has_start = false;
    bool adrift = !walker->anchored || 2 * walker->accepted < walker->count;
    walker->waiting = !adrift ? 0 : walker->waiting ? walker->waiting : time;
    bool desperate = adrift && time - walker->waiting >= PATIENCE;
    bool restart = fix->result == CAIRN_TAG_FIXED
                       ? !walker->anchored || has_diverged(walker, fix, time)
                       : fix->result == CAIRN_TAG_INCONSISTENT && desperate;
    if (!restart)
        return;
    if (walker->filter.time && walker->ranged) {
        walker->health.restarts++;
        walker->health.restarted = time;
    }
    start_at(walker, fix);
}

static void add_blockage(struct cairn_walker *walker, struct cairn_mat3 doubt_m2, cairn_time time)
{
    double dt_s = fabs(cairn_seconds(time - walker->judged));
    struct cairn_mat3 before_m2 = walker->blockage_m2;
    struct cairn_mat3 mean_m2 = cairn_mat3_step(before_m2, cairn_mat3_step(doubt_m2, before_m2, -1),
                                                -expm1(-dt_s / BLOCKAGE_MEMORY_S));
    double most_m2 = cairn_square(sqrt(level_variance_m2(before_m2)) + ASTRAY_M_S * dt_s);
    walker->blockage_m2 = cairn_mat3_scale(mean_m2, fmin(most_m2 / level_variance_m2(mean_m2), 1));
    walker->judged = time;
}

static void emit_round(struct cairn_walker *walker, const struct cairn_tag_fix *fix,
                       cairn_time time, struct cairn_walker_place place)
{
    /* With too few ranges to misfit, what was in doubt stays so. */
    if (fix->result >= CAIRN_TAG_INCONSISTENT)
        add_blockage(
            walker,
            cairn_blockage_doubt(walker->round, fix, walker->settings.tag, place.position_m), time);
    emit(walker, time, place);
}

static void end_filtered_round(struct cairn_walker *walker, const struct cairn_tag_fix *fix,
                               cairn_time time)
{
    supervise(walker, fix, time);
    walker->ranged = walker->accepted ? time : walker->ranged;
    walker->anchors = walker->accepted;
    if (walker->accepted >= 3 && fix->result >= CAIRN_TAG_INCONSISTENT)
        walker->pinned = time;
    walker->nearest_m = INFINITY;
    for (size_t i = 0; i < walker->count; i++)
        walker->nearest_m = fmin(walker->nearest_m, walker->round[i].range_m);
    if (walker->anchored)
        emit_round(walker, fix, walker->filter.time, cairn_range_filter_tag(&walker->filter));
}

/* For the two methods that work from each round's own fix. */
static void end_fixed_round(struct cairn_walker *walker, struct cairn_tag_fix fix, cairn_time time)
{
    bool loose = walker->settings.method == CAIRN_WALKER_LOOSE;
    if (loose)
        cairn_loose_filter_predict(&walker->loose, time, foot_of(walker, time));
    if (fix.result >= CAIRN_TAG_INCONSISTENT) {
        double misfit = fmax(fix.chi_square / ((double)fix.used - 2), 1);
        fix.covariance_m2 = cairn_mat3_scale(fix.covariance_m2, misfit);
        walker->started = walker->anchored = true;
        walker->ranged = time;
        walker->anchors = fix.used;
        if (loose)
            cairn_loose_filter_update(&walker->loose, time, &fix);
        else
            emit_round(
                walker, &fix, time,
                (struct cairn_walker_place){fix.position_m, fix.covariance_m2, {NAN, NAN, NAN}});
    }
    if (loose && walker->anchored)
        emit_round(walker, &fix, walker->loose.time, cairn_loose_filter_place(&walker->loose));
}

void cairn_walker_flush(struct cairn_walker *walker)
{
    if (!walker->count)
        return;
    cairn_time time = walker->round[walker->count - 1].time;
    struct cairn_tag_fix fix =
        cairn_multilaterate(walker->round, walker->count, walker->settings.tag);
    if (walker->settings.method == CAIRN_WALKER_RANGES)
        end_filtered_round(walker, &fix, time);
    else
        end_fixed_round(walker, fix, time);
    if (fix.result >= CAIRN_TAG_INCONSISTENT)
        walker->misfit_share +=
            ((fix.result == CAIRN_TAG_INCONSISTENT) - walker->misfit_share) / MISFIT_ROUNDS;
    walker->health.misfit = walker->misfit_share > (walker->health.misfit ? 0.3 : 0.7);
    walker->health.collinear = (walker->health.collinear || fix.result == CAIRN_TAG_COLLINEAR) &&
                               !is_recent(walker->ranged, time, LATELY);
    walker->count = walker->accepted = 0;
}

static bool is_timely(struct cairn_walker *walker, const struct cairn_anchor_range *range)
{
    enum cairn_time_verdict verdict = cairn_time_gate_pass(&walker->gate, range->time);
    if (verdict == CAIRN_TIME_REWOUND)
        rewind_to(walker, range->time);
    for (size_t i = 0; i < CAIRN_ROUND_RANGES; i++)
        if (walker->round[i].anchor == range->anchor && walker->round[i].time == range->time)
            return false;
    return verdict != CAIRN_TIME_DOUBTED && range->time >= walker->gate.last - LATEST &&
           range->time >= walker->filter.time - LATEST;
}

void cairn_walker_range(struct cairn_walker *walker, const struct cairn_anchor_range *range,
                        size_t anchors)
{
    /* Radios report a failed exchange as zero. */
    if (!(range->range_m > 0 && range->range_m < LONGEST_RANGE_M)) {
        walker->health.invalid++;
        return;
    }
    if (!is_timely(walker, range)) {
        walker->health.untimely++;
        return;
    }
    for (size_t i = 0; i < walker->count; i++)
        if (walker->round[i].anchor == range->anchor ||
            range->time - walker->round[i].time > ROUND_SPAN)
            cairn_walker_flush(walker);

    use_given_start(walker, range->time);
    walker->health.ranges++;
    walker->round[walker->count++] = *range;
    if (walker->anchored && walker->settings.method == CAIRN_WALKER_RANGES) {
        bool accepted = cairn_range_filter_range(&walker->filter, range);
        walker->accepted += accepted;
        walker->health.rejected += !accepted;
    }
    if (walker->count == anchors || walker->count == CAIRN_ROUND_RANGES)
        cairn_walker_flush(walker);
}
