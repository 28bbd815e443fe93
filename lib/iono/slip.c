#include "iono/slip.h"

#include "core/vector.h"

/* One cycle on both GPS carriers is 0.08 m of delay; one on either is 0.29 m or more. */
#define UNREMARKABLE_M 0.06
#define UNREMARKABLE_M_S 0.003

/* The wide lane is 0.75 to 0.86 m. */
#define LEAST_WIDE_STEP_M 0.55
#define FIRST_WIDE_SIGMA_M 0.3
#define WIDE_SIGMAS 3.5

/*
 * The delay by the codes is about three times as noisy as the wide lane, and a step has two ends.
 */
#define CODE_STEP_OVER_WIDE 4.5

#define SHAPE_WITHIN_S 5.5
#define SHAPE_SIGMAS 5.0
#define MEMORY_EPOCHS 20.0

void cairn_slip_start(struct cairn_slip_detector *detector, struct cairn_slip_sample sample)
{
    *detector = (struct cairn_slip_detector){
        .last = sample,
        .wide_mean_m = sample.wide_m,
        .wide_m2 = cairn_square(FIRST_WIDE_SIGMA_M),
        .count = 1,
    };
}

static enum cairn_continuity slipped(struct cairn_slip_detector *detector,
                                     struct cairn_slip_sample sample)
{
    detector->last = sample;
    detector->wide_mean_m = sample.wide_m;
    detector->count = 1;
    detector->doubt_m = 0;
    return CAIRN_SLIPPED;
}

static enum cairn_continuity continuous(struct cairn_slip_detector *detector,
                                        struct cairn_slip_sample sample, double step_s)
{
    double rate_m_s = (sample.carrier_m - detector->last.carrier_m) / step_s;
    double surprise_m = (rate_m_s - detector->rate_m_s) * step_s;
    double wide_m = sample.wide_m - detector->wide_mean_m;
    if (detector->count < MEMORY_EPOCHS)
        detector->count++;
    detector->surprise_m2 += (surprise_m * surprise_m - detector->surprise_m2) / MEMORY_EPOCHS;
    detector->wide_mean_m += wide_m / detector->count;
    detector->wide_m2 += (wide_m * wide_m - detector->wide_m2) / (detector->count + 2);
    detector->rate_m_s = rate_m_s;
    detector->last = sample;
    detector->doubt_m = 0;
    return CAIRN_CONTINUOUS;
}

static bool contradicted(const struct cairn_slip_detector *detector,
                         struct cairn_slip_sample sample, double surprise_m)
{
    double sigma_m = sqrt(detector->wide_m2);
    double wide_m = fabs(sample.wide_m - detector->wide_mean_m);
    double code_m = fabs((sample.code_m - detector->last.code_m) -
                         (sample.carrier_m - detector->last.carrier_m));
    /* A slip on one band moves the wide lane by over twice its step: noise cannot veto a front. */
    return wide_m > fmax(fmax(LEAST_WIDE_STEP_M, WIDE_SIGMAS * sigma_m), 0.5 * fabs(surprise_m)) ||
           code_m > fmax(WIDE_SIGMAS * CODE_STEP_OVER_WIDE * sigma_m, 0.7 * fabs(surprise_m));
}

enum cairn_continuity cairn_slip_test(struct cairn_slip_detector *detector,
                                      struct cairn_slip_sample sample, double step_s)
{
    double doubt_m = detector->doubt_m;
    double span_s = step_s + (doubt_m != 0 ? detector->doubt_step_s : 0);
    double surprise_m = sample.carrier_m - detector->last.carrier_m - detector->rate_m_s * span_s;
    if (fabs(surprise_m) <= UNREMARKABLE_M + UNREMARKABLE_M_S * span_s)
        return continuous(detector, sample, span_s);
    if (contradicted(detector, sample, surprise_m))
        return slipped(detector, sample);

    if (doubt_m != 0) {
        /* After a front's first step comes another as large; after a slip, none. */
        bool went_on = surprise_m / doubt_m > 1.5;
        return went_on ? continuous(detector, sample, span_s) : slipped(detector, sample);
    }
    if (step_s > SHAPE_WITHIN_S || fabs(surprise_m) < SHAPE_SIGMAS * sqrt(detector->surprise_m2))
        return continuous(detector, sample, span_s);
    detector->doubt_m = surprise_m;
    detector->doubt_step_s = step_s;
    return CAIRN_UNDECIDED;
}
