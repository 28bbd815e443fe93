#include "monitor/carrier.h"
#include "core/vector.h"

#include <string.h>

/*
 * The sums that a least-squares quadratic needs: of t to the powers 0 to 4, and of value times t.
 */
struct sums {
    double t[5], value[3];
};

struct quadratic {
    double value_m, slope_m_s, curve_m_s2; /* the factors of 1, t and t² */
};

static inline struct sums with_point(struct sums s, double t, double value_m)
{
    double t2 = t * t;
    return (struct sums){
        {s.t[0] + 1, s.t[1] + t, s.t[2] + t2, s.t[3] + t2 * t, s.t[4] + t2 * t2},
        {s.value[0] + value_m, s.value[1] + value_m * t, s.value[2] + value_m * t2}};
}

/* By Cramer's rule. The times must be distinct. */
static struct quadratic fit(struct sums s)
{
    struct cairn_vec3 rows[3] = {
        {s.t[0], s.t[1], s.t[2]}, {s.t[1], s.t[2], s.t[3]}, {s.t[2], s.t[3], s.t[4]}};
    struct cairn_vec3 right = {s.value[0], s.value[1], s.value[2]};
    struct cairn_vec3 first = cairn_vec3_cross(rows[1], rows[2]);
    right = cairn_vec3_scale(right, 1 / cairn_vec3_dot(rows[0], first));
    return (struct quadratic){cairn_vec3_dot(right, first),
                              cairn_vec3_dot(right, cairn_vec3_cross(rows[2], rows[0])),
                              cairn_vec3_dot(right, cairn_vec3_cross(rows[0], rows[1]))};
}

/*
 * Times and values count from the new point's. The fits before and after it share all the middle.
 */
static struct cairn_carrier_trend trend_of(const struct cairn_carrier_window *window,
                                           cairn_time time, double value_m)
{
    struct sums middle = {0};
    for (size_t i = 1; i < CAIRN_CARRIER_WINDOW; i++)
        middle = with_point(middle, cairn_seconds(window->times[i] - time),
                            window->values_m[i] - value_m);
    struct quadratic before = fit(
        with_point(middle, cairn_seconds(window->times[0] - time), window->values_m[0] - value_m));
    struct quadratic after = fit(with_point(middle, 0, 0));
    return (struct cairn_carrier_trend){2 * after.curve_m_s2, after.slope_m_s, -before.value_m};
}

bool cairn_carrier_update(struct cairn_carrier_window *window, cairn_time time, double value_m,
                          struct cairn_carrier_trend *trend)
{
    bool full = window->count == CAIRN_CARRIER_WINDOW;
    if (full) {
        *trend = trend_of(window, time, value_m);
        window->count--;
        memmove(window->times, window->times + 1, window->count * sizeof *window->times);
        memmove(window->values_m, window->values_m + 1, window->count * sizeof *window->values_m);
    }
    window->times[window->count] = time;
    window->values_m[window->count++] = value_m;
    return full;
}
