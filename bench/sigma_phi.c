/* Times σφ on 60 signals at 100 Hz, and prints JSON. bench/sigma_phi.py sets it beside SciPy. */
#include "core/memory.h"
#include "core/statistics.h"
#include "iono/phase_filter.h"
#include "iono/scintillation.h"
#include "sim/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

#define SATS 20
#define SIGNALS 60
#define RATE_HZ 100
#define WINDOW 6000
#define MINUTES 10

/* A minute of noise, in cycles, that is played over and over. */
struct minute {
    double cycles[WINDOW][SIGNALS];
};

static double cpu_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static long peak_kib(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

/* SciPy's work: filter, and take each minute's deviation. It goes epoch by epoch, as ionod does. */
static double time_filter(const struct minute *minute, double *sigma)
{
    struct cairn_high_pass design = cairn_high_pass_design(0.1, RATE_HZ);
    struct cairn_phase_filter filters[SIGNALS] = {0};
    double last[SIGNALS] = {0};
    double advance[SIGNALS] = {0};
    double start_s = cpu_s();
    for (int m = 0; m < MINUTES; m++) {
        struct cairn_moments moments[SIGNALS] = {0};
        for (int i = 0; i < WINDOW; i++)
            for (int s = 0; s < SIGNALS; s++) {
                double change = minute->cycles[i][s] - last[s];
                cairn_moments_add(&moments[s], cairn_phase_filter_step(&filters[s], &design,
                                                                       change - advance[s]));
                last[s] = minute->cycles[i][s];
                advance[s] = change;
            }
        for (int s = 0; s < SIGNALS; s++)
            *sigma += cairn_moments_deviation(&moments[s]) / (SIGNALS * MINUTES);
    }
    return (cpu_s() - start_s) / (MINUTES * WINDOW * SIGNALS);
}

struct receiver {
    struct cairn_scintillation *monitor;
    struct cairn_epoch epoch;
    struct cairn_indices indices;
};

/* All that ionod does with the phase: slips, five spans and the common mode as well. */
static double time_monitor(struct receiver *receiver, const struct minute *minute, int minutes)
{
    double start_s = cpu_s();
    for (int i = 0; i < minutes * WINDOW; i++) {
        receiver->epoch.time += CAIRN_SECOND / RATE_HZ;
        for (int s = 0; s < SIGNALS; s++)
            receiver->epoch.sats[s / 3].signals[s % 3].carrier_cycles =
                minute->cycles[i % WINDOW][s];
        cairn_scintillation_update(receiver->monitor, &receiver->epoch, &receiver->indices);
    }
    return (cpu_s() - start_s) / (minutes * WINDOW * SIGNALS);
}

int main(void)
{
    struct minute *minute = CAIRN_NEW(struct minute);
    gsl_rng *random = cairn_random_create(1, 0);
    for (int i = 0; i < WINDOW * SIGNALS; i++)
        minute->cycles[i / SIGNALS][i % SIGNALS] = gsl_ran_gaussian_ziggurat(random, 0.01);
    gsl_rng_free(random);

    struct receiver *receiver = CAIRN_NEW(struct receiver);
    receiver->monitor = cairn_scintillation_create(0.1);
    cairn_epoch_begin(&receiver->epoch, 2313 * CAIRN_WEEK);
    for (int s = 0; s < SIGNALS; s++)
        cairn_observation_obtain(cairn_epoch_obtain(&receiver->epoch, (cairn_sat)(1 + s % SATS)),
                                 (const char *[]){"1C", "2L", "5Q"}[s / SATS]);

    double sigma = 0;
    double filter_s = time_filter(minute, &sigma);
    time_monitor(receiver, minute, MINUTES);
    long first_kib = peak_kib();
    double monitor_s = time_monitor(receiver, minute, 9 * MINUTES);
    printf("{\"filter_ns\": %.2f, \"monitor_ns\": %.2f, \"sigma\": %.5f, \"satellites\": %zu, "
           "\"growth_kib\": %ld}\n",
           filter_s * 1e9, monitor_s * 1e9, sigma, receiver->indices.count, peak_kib() - first_kib);
    cairn_scintillation_destroy(receiver->monitor);
    free(receiver);
    free(minute);
    return EXIT_SUCCESS;
}
