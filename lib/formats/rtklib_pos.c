#include "formats/rtklib_pos.h"

#include "core/text.h"

#include <stdio.h>
#include <string.h>

#define MOST_NUMBERS 40

/* After the position: Q, satellites, three sigmas and three covariances, age, ratio, velocity. */
enum {
    QUALITY,
    SATELLITES,
    SIGMAS,
    AGE = SIGMAS + 6,
    VELOCITY = AGE + 2,
    END = VELOCITY + 6
};

bool cairn_pos_recognise(const char *bytes, size_t size)
{
    static const char *const TITLES[] = {"latitude(d", "x-ecef(m)", "e-baseline(m)"};
    for (size_t i = 0; i < sizeof TITLES / sizeof *TITLES; i++) {
        const char *start = memmem(bytes, size, TITLES[i], strlen(TITLES[i]));
        while (start && start > bytes && start[-1] != '\n' && start[-1] != '\r')
            start--;
        if (start && *start == '%')
            return true;
    }
    return false;
}

static bool read_header(struct cairn_pos_layout *layout, const char *text,
                        struct cairn_error *error)
{
    if (strstr(text, "e-baseline(m)"))
        return cairn_fail(error, "baselines are not positions: write the solution as llh or xyz");
    if (strstr(text, "height=") && !strstr(text, "WGS84/ellipsoidal"))
        return cairn_fail(error, "the positions must be in WGS84 with ellipsoidal heights");
    if (!strstr(text, "latitude(d") && !strstr(text, "x-ecef(m)"))
        return true;
    layout->form = strstr(text, "x-ecef(m)")       ? CAIRN_POS_ECEF
                   : strstr(text, "latitude(deg)") ? CAIRN_POS_DEGREES
                                                   : CAIRN_POS_DMS;
    layout->scale = strstr(text, "UTC")   ? CAIRN_POS_UTC
                    : strstr(text, "JST") ? CAIRN_POS_JST
                                          : CAIRN_POS_GPST;
    layout->commas = strchr(text, ',') != NULL;
    layout->has_velocity = strstr(text, "vn(m/s)") || strstr(text, "vx(m/s)");
    return true;
}

static size_t read_numbers(char *text, bool commas, double *values)
{
    for (char *comma = text; (comma = strchr(comma, ',')); comma++)
        *comma = commas ? ' ' : '.';
    size_t count = 0;
    char *rest = NULL;
    for (char *word = strtok_r(text, " \t;/:", &rest); word && count < MOST_NUMBERS;
         word = strtok_r(NULL, " \t;/:", &rest))
        if (!cairn_text_number(word, &values[count++]) || fabs(values[count - 1]) > 1e8)
            return 0;
    return count;
}

/* A calendar date and time, or a week and its seconds; 0 if it is neither. */
static cairn_time read_time(const struct cairn_pos_layout *layout, const double *v, bool calendar)
{
    struct cairn_date date = {(int)v[0], (int)v[1], (int)v[2],
                              (int)v[3], (int)v[4], cairn_span(v[5])};
    if (!calendar && v[0] >= 0 && v[0] < 7000 && v[1] >= 0 && v[1] <= 604800)
        date = cairn_time_to_date((cairn_time)v[0] * CAIRN_WEEK + cairn_span(v[1]));
    else if (!calendar || !cairn_date_valid(&date))
        return 0;
    if (layout->scale == CAIRN_POS_GPST)
        return cairn_time_from_date(&date);
    return cairn_time_from_utc(&date) - (layout->scale == CAIRN_POS_JST ? 9 * CAIRN_HOUR : 0);
}

/* Of three ECEF sigmas, then the signed roots of the covariances xy, yz and zx. */
static double sigma_along(const double *s, struct cairn_vec3 u)
{
    double across = s[3] * fabs(s[3]) * u.x * u.y + s[4] * fabs(s[4]) * u.y * u.z +
                    s[5] * fabs(s[5]) * u.z * u.x;
    return sqrt(cairn_square(s[0] * u.x) + cairn_square(s[1] * u.y) + cairn_square(s[2] * u.z) +
                2 * across);
}

static double degrees_of(const double *dms)
{
    return copysign(fabs(dms[0]) + dms[1] / 60 + dms[2] / 3600, dms[0]);
}

static void read_position(const struct cairn_pos_layout *layout, const double *p,
                          const double *rest, struct cairn_solution *solution)
{
    const double *s = rest + SIGMAS;
    const double *v = rest + VELOCITY;
    struct cairn_vec3 velocity_m_s = {v[1], v[0], v[2]};
    solution->sigma_m = (struct cairn_vec3){s[1], s[0], s[2]};
    if (layout->form == CAIRN_POS_ECEF) {
        struct cairn_frame frame = cairn_frame_at((struct cairn_vec3){p[0], p[1], p[2]});
        solution->place = frame.place;
        solution->sigma_m = (struct cairn_vec3){
            sigma_along(s, frame.east), sigma_along(s, frame.north), sigma_along(s, frame.up)};
        velocity_m_s = cairn_frame_to_enu(&frame, (struct cairn_vec3){v[0], v[1], v[2]});
    } else if (layout->form == CAIRN_POS_DMS) {
        solution->place = (struct cairn_geodetic){degrees_of(p) * CAIRN_DEGREE,
                                                  degrees_of(p + 3) * CAIRN_DEGREE, p[6]};
    } else {
        solution->place = (struct cairn_geodetic){p[0] * CAIRN_DEGREE, p[1] * CAIRN_DEGREE, p[2]};
    }
    /* With no sigma, RTKLIB has not estimated the velocity. */
    double sigma_m_s = fmax(v[3], fmax(v[4], v[5]));
    if (layout->has_velocity && sigma_m_s > 0) {
        solution->velocity_m_s = velocity_m_s;
        solution->velocity_sigma_m_s = sigma_m_s;
    }
}

static bool read_row(const struct cairn_pos_layout *layout, char *text,
                     struct cairn_solution *solution, struct cairn_error *error)
{
    static const enum cairn_quality QUALITIES[] = {
        CAIRN_QUALITY_NONE,         CAIRN_QUALITY_FIXED,        CAIRN_QUALITY_FLOAT,
        CAIRN_QUALITY_DIFFERENTIAL, CAIRN_QUALITY_DIFFERENTIAL, CAIRN_QUALITY_STANDALONE,
        CAIRN_QUALITY_FLOAT};
    double v[MOST_NUMBERS] = {0};
    bool calendar = strchr(text, '/') != NULL;
    size_t position = calendar ? 6 : 2;
    size_t rest = position + (layout->form == CAIRN_POS_DMS ? 7 : 3);
    if (read_numbers(text, layout->commas, v) < rest + (layout->has_velocity ? END : AGE))
        return cairn_fail(error, "the row is short, or has something that is not a number");
    *solution = CAIRN_NO_SOLUTION;
    solution->time = read_time(layout, v, calendar);
    if (solution->time <= 0)
        return cairn_fail(error, "the time does not exist");
    read_position(layout, v + position, v + rest, solution);
    if (!(fabs(solution->place.latitude_rad) <= CAIRN_PI / 2))
        return cairn_fail(error, "the latitude is beyond 90 degrees");
    double quality = v[rest + QUALITY];
    solution->quality = QUALITIES[quality >= 1 && quality <= 6 ? (size_t)quality : 0];
    solution->satellites = (unsigned)fmax(v[rest + SATELLITES], 0);
    return true;
}

enum cairn_pos_result cairn_pos_parse(struct cairn_pos_layout *layout,
                                      const struct cairn_line *line,
                                      struct cairn_solution *solution, struct cairn_error *error)
{
    char copy[CAIRN_LINE_LIMIT + 1];
    snprintf(copy, sizeof copy, "%.*s", (int)line->length, line->text);
    char *text = cairn_text_trim(copy);
    if (!*text || *text == '%')
        return read_header(layout, text, error) ? CAIRN_POS_HEADER : CAIRN_POS_UNUSABLE;
    if (layout->form == CAIRN_POS_UNKNOWN) {
        cairn_error_set(error, "the row comes before the titles of the columns");
        return CAIRN_POS_DAMAGED;
    }
    return read_row(layout, text, solution, error) ? CAIRN_POS_SOLUTION : CAIRN_POS_DAMAGED;
}
