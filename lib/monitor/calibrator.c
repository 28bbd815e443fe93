#include "monitor/calibrator.h"

#include "core/memory.h"
#include "monitor/overbound.h"

#include <stdlib.h>

/* A degree borrows from its neighbours, this far at most, until it has this many samples. */
#define FEWEST_SAMPLES 300
#define WIDEST_POOL 7

/*
 * A short, quiet recording must not make hair triggers, nor promise a better code than is likely.
 */
#define LEAST_SHARE_OF_DEFAULT 0.25
#define LEAST_CODE_SHARE_OF_DEFAULT 0.5

/* Taking the mean out of a shorter arc would take its slow multipath with it. */
#define SHORTEST_ARC (10 * CAIRN_MINUTE)
#define ARC_SAMPLES 4096
#define ARC_SAMPLE_EVERY (5 * CAIRN_SECOND)

struct arc {
    cairn_time identity, first, last;
    size_t count;
    double values_m[ARC_SAMPLES];
    unsigned char bins[ARC_SAMPLES];
};

/* Signal strength is judged about its mean, so it is kept as a distribution of quarter decibels. */
#define CN0_STEPS 280
#define CN0_STEP_DB 0.25

struct cairn_calibrator {
    double interval_s;
    cairn_time first, last;
    struct cairn_histogram histograms[CAIRN_RANGING_SYSTEMS][CAIRN_CALIBRATED]
                                     [CAIRN_ELEVATION_BINS];
    uint32_t cn0[CAIRN_RANGING_SYSTEMS][CAIRN_ELEVATION_BINS][CN0_STEPS];
    struct arc *arcs[CAIRN_RANGING_SATS];
};

struct cairn_calibrator *cairn_calibrator_create(void)
{
    return CAIRN_NEW(struct cairn_calibrator);
}

void cairn_calibrator_destroy(struct cairn_calibrator *calibrator)
{
    for (size_t sat = 0; sat < CAIRN_COUNT(calibrator->arcs); sat++)
        free(calibrator->arcs[sat]);
    free(calibrator);
}

static void close_arc(struct cairn_calibrator *calibrator, cairn_sat sat)
{
    struct arc *arc = calibrator->arcs[sat];
    double mean_m = 0;
    for (size_t i = 0; i < arc->count; i++)
        mean_m += (arc->values_m[i] - mean_m) / (double)(i + 1);
    for (size_t i = 0; i < arc->count && arc->last - arc->first >= SHORTEST_ARC; i++)
        cairn_histogram_add(
            &calibrator->histograms[cairn_sat_system(sat)][CAIRN_CODE_SIGMA][arc->bins[i]],
            arc->values_m[i] - mean_m);
    arc->count = 0;
}

static void extend_arc(struct cairn_calibrator *calibrator,
                       const struct cairn_calibration_sample *sample)
{
    if (!calibrator->arcs[sample->sat])
        calibrator->arcs[sample->sat] = CAIRN_NEW(struct arc);
    struct arc *arc = calibrator->arcs[sample->sat];
    if (arc->identity != sample->arc || arc->count == ARC_SAMPLES)
        close_arc(calibrator, sample->sat);
    if (arc->count && sample->time - arc->last < ARC_SAMPLE_EVERY)
        return;
    arc->identity = sample->arc;
    arc->first = arc->count ? arc->first : sample->time;
    arc->last = sample->time;
    arc->values_m[arc->count] = sample->multipath_m;
    arc->bins[arc->count++] = (unsigned char)cairn_elevation_bin(sample->elevation_rad);
}

void cairn_calibrator_add(struct cairn_calibrator *calibrator,
                          const struct cairn_calibration_sample *sample)
{
    struct cairn_aspect aspect = {cairn_sat_system(sample->sat), sample->elevation_rad,
                                  sample->interval_s};
    size_t bin = cairn_elevation_bin(sample->elevation_rad);
    calibrator->interval_s = sample->interval_s;
    calibrator->first = calibrator->first ? calibrator->first : sample->time;
    calibrator->last = sample->time;
    for (size_t monitor = 0; monitor < CAIRN_MONITOR_SIGNAL; monitor++)
        cairn_histogram_add(&calibrator->histograms[aspect.system][monitor][bin],
                            sample->statistics[monitor]);

    double step =
        (cairn_expected_cn0_dbhz(NULL, aspect) - sample->statistics[CAIRN_MONITOR_SIGNAL]) /
        CN0_STEP_DB;
    if (step >= 0 && step < CN0_STEPS - 1)
        calibrator->cn0[aspect.system][bin][lround(step)]++;
    if (isfinite(sample->multipath_m))
        extend_arc(calibrator, sample);
}

/* Sets a degree's mean signal strength, and puts the deviations from it into its histogram. */
static double centre_cn0(const uint32_t *steps, struct cairn_histogram *deviations)
{
    double count = 0;
    double sum_dbhz = 0;
    for (size_t step = 0; step < CN0_STEPS; step++) {
        count += steps[step];
        sum_dbhz += steps[step] * (double)step * CN0_STEP_DB;
    }
    for (size_t step = 0; step < CN0_STEPS; step++)
        for (uint32_t i = 0; i < steps[step]; i++)
            cairn_histogram_add(deviations, (double)step * CN0_STEP_DB - sum_dbhz / count);
    return count > 0 ? sum_dbhz / count : 0;
}

static double pooled_sigma(const struct cairn_histogram *by_degree, int bin)
{
    struct cairn_histogram pool = by_degree[bin];
    for (int reach = 1; reach <= WIDEST_POOL && (reach == 1 || pool.count < FEWEST_SAMPLES);
         reach++) {
        if (bin - reach >= 0)
            cairn_histogram_merge(&pool, &by_degree[bin - reach]);
        if (bin + reach < CAIRN_ELEVATION_BINS)
            cairn_histogram_merge(&pool, &by_degree[bin + reach]);
    }
    return by_degree[bin].count > 0 && pool.count >= FEWEST_SAMPLES ? cairn_overbound_sigma(&pool)
                                                                    : 0;
}

static size_t finish_system(struct cairn_calibrator *calibrator, enum cairn_system system,
                            struct cairn_calibration *out)
{
    size_t known = 0;
    for (int bin = 0; bin < CAIRN_ELEVATION_BINS; bin++)
        out->cn0_dbhz[system][bin] =
            centre_cn0(calibrator->cn0[system][bin],
                       &calibrator->histograms[system][CAIRN_MONITOR_SIGNAL][bin]);
    for (unsigned quantity = 0; quantity < CAIRN_CALIBRATED; quantity++)
        for (int bin = 0; bin < CAIRN_ELEVATION_BINS; bin++) {
            struct cairn_aspect aspect = {system, (bin + 0.5) * CAIRN_DEGREE, out->interval_s};
            double least = cairn_monitor_sigma(NULL, quantity, aspect) *
                           (quantity == CAIRN_CODE_SIGMA ? LEAST_CODE_SHARE_OF_DEFAULT
                                                         : LEAST_SHARE_OF_DEFAULT);
            double sigma = pooled_sigma(calibrator->histograms[system][quantity], bin);
            out->sigmas[system][quantity][bin] = sigma > 0 ? fmax(sigma, least) : 0;
            known += sigma > 0;
            if (quantity == CAIRN_MONITOR_SIGNAL && sigma <= 0)
                out->cn0_dbhz[system][bin] = 0;
        }
    return known;
}

size_t cairn_calibrator_finish(struct cairn_calibrator *calibrator,
                               struct cairn_calibration *calibration)
{
    for (size_t sat = 0; sat < CAIRN_COUNT(calibrator->arcs); sat++)
        if (calibrator->arcs[sat])
            close_arc(calibrator, (cairn_sat)sat);
    calibration->interval_s = calibrator->interval_s;
    size_t known = 0;
    for (unsigned system = 0; system < CAIRN_RANGING_SYSTEMS; system++)
        known += finish_system(calibrator, system, calibration);
    return calibrator->last - calibrator->first >= SHORTEST_ARC ? known : 0;
}
