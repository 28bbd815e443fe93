#include "sim/mast_site.h"

#include "core/geodesy.h"
#include "core/memory.h"
#include "sim/folder.h"
#include "sim/random.h"

#define START_UNIX_S 1736942400.0
#define WEATHER_M 85.0 /* what the day's pressure adds to pressure altitude */
#define PASS_SPEED_M_S 5.0

static const struct cairn_geodetic GROUND = {37.4979 * CAIRN_DEGREE, 127.0276 * CAIRN_DEGREE, 40};

/* East, north and up from the ground station. */
static const struct cairn_vec3 MASTS[] = {
    {210, 40, 62},    {150, 230, 35},   {-20, 170, 118}, {-190, 260, 48}, {-240, 30, 85},
    {-130, -140, 24}, {-40, -300, 140}, {110, -160, 55}, {330, -210, 30}, {40, 60, 18},
};

struct drone {
    const char *name;
    FILE *ranges, *pressure, *truth;
    gsl_rng *random;
    double clock_m;
};

/* The standard atmosphere, solved for pressure. */
static double pressure_pa(double height_m)
{
    return 101325 * pow(1 - 2.25577e-5 * (height_m + WEATHER_M), 5.25588);
}

static struct cairn_vec3 to_ecef(struct cairn_vec3 enu_m)
{
    struct cairn_frame ground = cairn_frame_at(cairn_geodetic_to_ecef(GROUND));
    return cairn_vec3_add(ground.origin_m, cairn_frame_to_ecef(&ground, enu_m));
}

static void fly(struct drone *drone, const struct cairn_mast_scenario *scenario, double elapsed_s,
                struct cairn_vec3 enu_m, double fault_m)
{
    double time_s = START_UNIX_S + elapsed_s;
    struct cairn_vec3 ecef_m = to_ecef(enu_m);
    drone->clock_m += gsl_ran_gaussian(drone->random, 3);
    for (size_t i = 0; i < CAIRN_COUNT(MASTS); i++)
        fprintf(drone->ranges, "%.1f,mast-%zu,%.3f\n", time_s, i + 1,
                cairn_vec3_distance(enu_m, MASTS[i]) + drone->clock_m + (i ? 0 : fault_m) +
                    gsl_ran_gaussian(drone->random, scenario->range_sigma_m));
    double height_m = cairn_ecef_to_geodetic(ecef_m).height_m +
                      gsl_ran_gaussian(drone->random, scenario->height_sigma_m);
    fprintf(drone->pressure, "%.1f,%.2f\n", time_s, pressure_pa(height_m));
    fprintf(drone->truth, "%.1f,%.4f,%.4f,%.4f\n", time_s, ecef_m.x, ecef_m.y, ecef_m.z);
}

static FILE *drone_file(struct cairn_folder *folder, const char *name, const char *what,
                        const char *header)
{
    char file_name[64];
    snprintf(file_name, sizeof file_name, "%s%s.csv", name, what);
    FILE *file = cairn_folder_file(folder, file_name);
    if (file)
        fprintf(file, "%s\n", header);
    return file;
}

static void write_settings(FILE *site, FILE *masts, const struct cairn_mast_scenario *scenario,
                           const struct drone *drones)
{
    fprintf(site,
            CAIRN_SIMULATED "`cairn sim masts` with seed %llu.\n\n[station ground]\ninput = "
                            "ground.csv\nposition = %.4f %.4f %g\n",
            (unsigned long long)scenario->seed, GROUND.latitude_rad / CAIRN_DEGREE,
            GROUND.longitude_rad / CAIRN_DEGREE, GROUND.height_m);
    for (size_t i = 0; i < 2; i++)
        fprintf(
            site,
            "\n[rover %s]\ninput = %s-pressure.csv\ninput = %s-ranges.csv\nstation = ground\n"
            "transmitters = masts.csv\nrange_sigma_m = %g\nbarometer_sigma_m = %g\nhal_m = 60\n",
            drones[i].name, drones[i].name, drones[i].name, scenario->range_sigma_m,
            scenario->height_sigma_m);
    for (size_t i = 0; i < CAIRN_COUNT(MASTS); i++) {
        struct cairn_geodetic place = cairn_ecef_to_geodetic(to_ecef(MASTS[i]));
        fprintf(masts, "mast-%zu,%.9f,%.9f,%.3f\n", i + 1, place.latitude_rad / CAIRN_DEGREE,
                place.longitude_rad / CAIRN_DEGREE, place.height_m);
    }
}

bool cairn_mast_site_write(const struct cairn_mast_scenario *scenario, const char *folder,
                           struct cairn_error *error)
{
    struct cairn_folder files = {.path = folder};
    struct drone drones[] = {{.name = "hover"}, {.name = "pass"}};
    FILE *site = cairn_folder_file(&files, "site.ini");
    FILE *masts = drone_file(&files, "masts", "", "name,lat,lon,height_m");
    FILE *ground = drone_file(&files, "ground", "", "t,pressure_pa");
    for (size_t i = 0; i < CAIRN_COUNT(drones); i++) {
        drones[i].ranges = drone_file(&files, drones[i].name, "-ranges", "t,transmitter,range_m");
        drones[i].pressure = drone_file(&files, drones[i].name, "-pressure", "t,pressure_pa");
        drones[i].truth =
            drone_file(&files, drones[i].name, "-truth", "t,ecef_x_m,ecef_y_m,ecef_z_m");
        drones[i].random = cairn_random_create(scenario->seed, i);
    }
    if (!files.failed)
        write_settings(site, masts, scenario, drones);
    /* The ground station starts first, so that the first round has a correction. */
    for (int second = -2; !files.failed && second < scenario->duration_s; second++) {
        fprintf(ground, "%.1f,%.2f\n", START_UNIX_S + second, pressure_pa(GROUND.height_m));
        if (second < 0)
            continue;
        double along_m = 150 * cos(PASS_SPEED_M_S * second / 150);
        fly(&drones[0], scenario, second, (struct cairn_vec3){-30, -20, 150},
            second >= scenario->fault_start_s ? scenario->fault_m : 0);
        fly(&drones[1], scenario, second, (struct cairn_vec3){along_m, -10, 155}, 0);
    }
    for (size_t i = 0; i < CAIRN_COUNT(drones); i++)
        gsl_rng_free(drones[i].random);
    return cairn_folder_close(&files, error);
}
