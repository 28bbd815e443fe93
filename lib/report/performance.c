#include "report/performance.h"

#include "core/memory.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

bool cairn_is_silence(cairn_time step, cairn_time interval)
{
    return step > interval + interval / 2;
}

/* A time comes twice if the files were played twice, or if busd took an answer back. */
static cairn_time median_step(const struct cairn_outcome *outcomes, size_t count)
{
    double *steps_s = cairn_alloc(count, sizeof *steps_s);
    size_t steps = 0;
    for (size_t i = 1; i < count; i++)
        if (outcomes[i].time > outcomes[i - 1].time)
            steps_s[steps++] = cairn_seconds(outcomes[i].time - outcomes[i - 1].time);
    cairn_time median =
        steps ? cairn_span(gsl_stats_select(steps_s, 1, steps, (steps - 1) / 2)) : CAIRN_SECOND;
    free(steps_s);
    return median;
}

/* It walks backwards, so that each epoch knows when its stretch of OK ends. */
struct cairn_service_figures cairn_service_figures(const struct cairn_outcome *outcomes,
                                                   size_t count, cairn_time window)
{
    struct cairn_service_figures figures = {.interval = median_step(outcomes, count)};
    const cairn_time end = outcomes[count - 1].time + figures.interval;
    figures.period = end - outcomes[0].time;
    cairn_time next = end;
    cairn_time next_ok = end;
    cairn_time ok_until = end;
    double windows = 0;
    double unbroken = 0;
    for (size_t i = count; i-- > 0; next = outcomes[i].time) {
        cairn_time time = outcomes[i].time;
        cairn_time until =
            cairn_is_silence(next - time, figures.interval) ? time + figures.interval : next;
        figures.silent += next - until;
        cairn_time outage = next_ok - (outcomes[i].ok ? until : time);
        figures.longest_outage = outage > figures.longest_outage ? outage : figures.longest_outage;
        if (!outcomes[i].ok)
            continue;
        if (outage) {
            figures.losses++;
            ok_until = until;
        }
        figures.available += until - time;
        next_ok = time;
        windows += time + window <= end;
        unbroken += time + window <= ok_until;
    }
    figures.continuity = windows > 0 ? unbroken / windows : (double)NAN;
    return figures;
}

struct cairn_accuracy cairn_accuracy_of(const struct cairn_outcome *outcomes, size_t count,
                                        enum cairn_axis axis)
{
    struct cairn_accuracy accuracy = {0, NAN, NAN, NAN};
    double *errors_m = cairn_alloc(count + 1, sizeof *errors_m);
    double squares_m2 = 0;
    for (size_t i = 0; i < count; i++) {
        double error_m = outcomes[i].error_m[axis];
        if (isnan(error_m))
            continue;
        errors_m[accuracy.count++] = error_m;
        squares_m2 += error_m * error_m;
        accuracy.largest_m = fmax(accuracy.largest_m, error_m);
    }
    if (accuracy.count) {
        accuracy.rms_m = sqrt(squares_m2 / (double)accuracy.count);
        accuracy.p95_m =
            gsl_stats_select(errors_m, 1, accuracy.count, (95 * accuracy.count + 99) / 100 - 1);
    }
    free(errors_m);
    return accuracy;
}

enum cairn_region cairn_region_of(const struct cairn_outcome *outcome, enum cairn_axis axis)
{
    double error_m = outcome->error_m[axis];
    double level_m = outcome->level_m[axis];
    double limit_m = outcome->limit_m[axis];
    if (isnan(error_m) || isnan(level_m))
        return CAIRN_REGIONS;
    if (level_m > limit_m)
        return error_m > level_m ? CAIRN_BEYOND_LIMIT_MISLEADING : CAIRN_BEYOND_LIMIT;
    if (error_m > limit_m)
        return CAIRN_HAZARDOUS;
    return error_m > level_m ? CAIRN_MISLEADING : CAIRN_NOMINAL;
}
