/*
 * The paper's experiment, and harder ones: the calibrator's errors against the simulator's truth.
 */
#include "sim/radar_trial.h"

#include <stdio.h>

#define RUNS 100

static void report(const char *name, struct cairn_radar_scenario scenario, struct cairn_radar radar)
{
    struct cairn_radar_trial trial = cairn_radar_trial_run(&scenario, &radar, RUNS);
    const double scale[3] = {1, 1e4, 1 / CAIRN_DEGREE};
    const int decimals[3] = {2, 1, 4};
    printf("| %s | %zu | %.0f |", name, trial.calibrated, trial.first_scans);
    for (int k = 0; k < 3; k++) {
        printf(" %.*f / %.*f / ", decimals[k], scale[k] * trial.rms_error[k], decimals[k],
               scale[k] * trial.rms_sigma[k]);
        if (isnan(trial.bound[k]))
            printf("none |");
        else
            printf("%.*f |", decimals[k], scale[k] * trial.bound[k]);
    }
    printf(" %zu, %zu, %zu |\n", trial.false_matches, trial.steps, trial.drops);
}

#define CASE(name, ...)                               \
    do {                                              \
        struct cairn_radar_scenario scenario = busan; \
        struct cairn_radar radar = stated;            \
        __VA_ARGS__;                                  \
        report(name, scenario, radar);                \
    } while (0)

int main(void)
{
    struct cairn_radar_scenario busan = cairn_radar_scenario_default();
    struct cairn_radar stated = cairn_radar_scenario_settings(&busan);
    printf(
        "%d runs of %zu scans. Each figure: RMS error / stated sigma / Cramér-Rao bound.\n\n"
        "| scenario | runs calibrated | scans to the first estimate | range bias, m | gain, 1e-4 "
        "| azimuth bias, ° | runs with a false match, a step, a dropped aid |\n"
        "|---|---|---|---|---|---|---|\n",
        RUNS, busan.scans);
    CASE("paper, 1 aid", cairn_radar_scenario_paper(&scenario), scenario.aids = 1);
    CASE("paper, 2 aids", cairn_radar_scenario_paper(&scenario), scenario.aids = 2);
    CASE("paper, 4 aids", cairn_radar_scenario_paper(&scenario));
    CASE("harbour: 4 aids, 90% detected, 5 ships, 20 false plots a scan", (void)0);
    CASE("harbour, biases 600 m and 180°", scenario.range_bias_m = 600,
         scenario.azimuth_bias_rad = CAIRN_PI);
    CASE("harbour, 50% detected", scenario.detection = 0.5);
    CASE("harbour, 2,000 false plots a scan", scenario.clutter = 2000);
    CASE("harbour, 200 steady echoes of land", scenario.land = 200);
    CASE("harbour, noise twice that stated", scenario.range_sigma_m *= 2,
         scenario.azimuth_sigma_rad *= 2);
    CASE("harbour, antenna period 2 s but `scan_s = 3`", scenario.scan_s = 2);
    CASE("harbour, antenna period 6 s but `scan_s = 3`", scenario.scan_s = 6);
    CASE("harbour, 0.2° step at scan 50", scenario.step_s = 150,
         scenario.step_rad = 0.2 * CAIRN_DEGREE);
    CASE("harbour, 5° step at scan 50", scenario.step_s = 150,
         scenario.step_rad = 5 * CAIRN_DEGREE);
    CASE("harbour, an aid moves 5 m across the beam at scan 50", scenario.moved_aid = 3,
         scenario.moved_s = 150, scenario.moved_north_m = 5);
    CASE("20 aids, positions wrong by 3 m, not stated", scenario.aids = 20,
         scenario.survey_sigma_m = 3);
    return 0;
}
