/* cairn mhss: protection levels for one geometry, given as JSON. See docs/commands.md. */
#include "integrity/mhss.h"

#include "cairn/commands.h"
#include "core/memory.h"
#include "core/text.h"
#include "node/command.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#define FILE_LIMIT_BYTES (1 << 20)
#define KEYS                                                                                    \
    "geometry c_int_m2 c_acc_m2 residuals_m b_nom_m p_sat p_const phmi_vert phmi_hor pfa_vert " \
    "pfa_hor p_thres"

/* As in the reference algorithm, where 8e-8 of 1e-7 may go unmonitored. */
#define UNMONITORED_SHARE 0.8

struct range {
    double least, most;
};

static const struct range VARIANCE = {1e-12, 1e12};
static const struct range PRIOR = {0, 0.49};
static const struct range RISK = {1e-30, 0.2};

static bool read_number(const json_t *value, struct range range, double *number,
                        struct cairn_error *error)
{
    if (!json_is_number(value))
        return cairn_fail(error, value ? "expected a number" : "missing");
    *number = json_number_value(value);
    return (*number >= range.least && *number <= range.most) ||
           cairn_fail(error, "%g is outside the range %g to %g", *number, range.least, range.most);
}

static bool read_one(const json_t *root, const char *key, struct range range, double *number,
                     struct cairn_error *error)
{
    return read_number(json_object_get(root, key), range, number, error) ||
           cairn_fail_at(error, "%s", key);
}

/* A list of `count` numbers, or one number for all. */
static bool read_each(const json_t *root, const char *key, struct range range, double *numbers,
                      size_t count, struct cairn_error *error)
{
    const json_t *value = json_object_get(root, key);
    bool list = json_is_array(value);
    if (list && json_array_size(value) != count)
        return cairn_fail(error, "%s: has %zu values, but the geometry needs %zu", key,
                          json_array_size(value), count);
    for (size_t i = 0; i < count; i++)
        if (!read_number(list ? json_array_get(value, i) : value, range, &numbers[i], error))
            return list ? cairn_fail_at(error, "%s[%zu]", key, i) : cairn_fail_at(error, "%s", key);
    return true;
}

static bool read_row(const json_t *row, size_t columns, struct cairn_measurement *m,
                     struct cairn_error *error)
{
    if (json_array_size(row) != columns)
        return cairn_fail(error, "expected a list of %zu numbers, as in the first row", columns);
    double *gradient[] = {&m->gradient.x, &m->gradient.y, &m->gradient.z};
    m->clock = CAIRN_NONE;
    for (size_t i = 0; i < columns; i++) {
        double value = 0;
        if (!read_number(json_array_get(row, i), (struct range){-1.001, 1.001}, &value, error))
            return false;
        if (i < CAIRN_AXES)
            *gradient[i] = value;
        else if (value == 1 && m->clock == CAIRN_NONE)
            m->clock = (int)(i - CAIRN_AXES);
        else if (value != 0)
            return cairn_fail(error, "the clock columns must be 0, but for at most one 1");
    }
    m->group = m->clock;
    return true;
}

static bool read_problem(const json_t *root, struct cairn_problem *problem,
                         struct cairn_error *error)
{
    const json_t *geometry = json_object_get(root, "geometry");
    size_t n = problem->count = json_array_size(geometry);
    size_t columns = json_array_size(json_array_get(geometry, 0));
    if (n == 0 || n > CAIRN_MEASUREMENTS || columns < CAIRN_AXES ||
        columns > CAIRN_AXES + CAIRN_CLOCKS)
        return cairn_fail(error,
                          "geometry: expected 1 to %d rows of east, north, up and up to %d clocks",
                          CAIRN_MEASUREMENTS, CAIRN_CLOCKS);

    double integrity[CAIRN_MEASUREMENTS];
    double accuracy[CAIRN_MEASUREMENTS];
    double bias[CAIRN_MEASUREMENTS];
    double prior[CAIRN_MEASUREMENTS];
    double residual[CAIRN_MEASUREMENTS] = {0};
    if (!read_each(root, "c_int_m2", VARIANCE, integrity, n, error) ||
        !read_each(root, "c_acc_m2", VARIANCE, accuracy, n, error) ||
        !read_each(root, "b_nom_m", (struct range){0, 1e6}, bias, n, error) ||
        !read_each(root, "p_sat", PRIOR, prior, n, error) ||
        !read_each(root, "p_const", PRIOR, problem->group_priors, columns - CAIRN_AXES, error) ||
        (json_object_get(root, "residuals_m") &&
         !read_each(root, "residuals_m", (struct range){-1e9, 1e9}, residual, n, error)))
        return false;
    for (size_t i = 0; i < n; i++) {
        problem->measurements[i] = (struct cairn_measurement){.integrity_m2 = integrity[i],
                                                              .accuracy_m2 = accuracy[i],
                                                              .bias_m = bias[i],
                                                              .prior = prior[i],
                                                              .residual_m = residual[i]};
        if (!read_row(json_array_get(geometry, i), columns, &problem->measurements[i], error))
            return cairn_fail_at(error, "geometry[%zu]", i);
    }
    return true;
}

static bool read_budget(const json_t *root, struct cairn_budget *budget, struct cairn_error *error)
{
    if (!read_one(root, "phmi_hor", RISK, &budget->horizontal_risk, error) ||
        !read_one(root, "phmi_vert", RISK, &budget->vertical_risk, error) ||
        !read_one(root, "pfa_hor", RISK, &budget->horizontal_false_alarm, error) ||
        !read_one(root, "pfa_vert", RISK, &budget->vertical_false_alarm, error))
        return false;
    budget->samples = 1;
    budget->unmonitored_risk =
        UNMONITORED_SHARE * (budget->horizontal_risk + budget->vertical_risk);
    return !json_object_get(root, "p_thres") ||
           read_one(root, "p_thres", PRIOR, &budget->unmonitored_risk, error);
}

static bool check_keys(json_t *root, struct cairn_error *error)
{
    if (!json_is_object(root))
        return cairn_fail(error, "expected a JSON object");
    for (void *at = json_object_iter(root); at; at = json_object_iter_next(root, at)) {
        /* Keys are looked up by their exact case, so "Residuals_m" would never be read. */
        const char *key = json_object_iter_key(at);
        if (cairn_text_choice(KEYS, key) < 0 || !strstr(KEYS, key))
            return cairn_fail(error, "unknown key '%s'; the keys are: %s", key, KEYS);
    }
    return true;
}

static bool load(const char *path, struct cairn_problem *problem, struct cairn_budget *budget,
                 struct cairn_error *error)
{
    char *text = cairn_text_load(path, FILE_LIMIT_BYTES, error);
    if (!text)
        return false;
    json_error_t syntax;
    json_t *root = json_loads(text, JSON_REJECT_DUPLICATES, &syntax);
    free(text);
    if (!root)
        return cairn_fail(error, "%s:%d: not JSON: %s", path, syntax.line, syntax.text);
    bool good = check_keys(root, error) && read_problem(root, problem, error) &&
                read_budget(root, budget, error);
    json_decref(root);
    return good || cairn_fail_at(error, "%s", path);
}

static void print_protection(const struct cairn_protection *protection)
{
    static const char *const REASONS[] = {
        [CAIRN_VERDICT_NO_SOLUTION] = "NO_SOLUTION",
        [CAIRN_VERDICT_UNMONITORED] = "UNMONITORED_RISK",
        [CAIRN_VERDICT_FAULT] = "FAULT_DETECTED",
        [CAIRN_VERDICT_PROTECTED] = "NONE",
    };
    bool protected = protection->verdict == CAIRN_VERDICT_PROTECTED;
    printf("{\"status\": \"%s\", \"reason\": \"%s\"",
           protected                                    ? "OK"
           : protection->verdict == CAIRN_VERDICT_FAULT ? "ALERT"
                                                        : "UNAVAILABLE",
           REASONS[protection->verdict]);
    if (protected)
        printf(", \"hpl_m\": %.4f, \"vpl_m\": %.4f, \"emt_m\": %.4f, \"accuracy_vertical_m\": %.4f",
               protection->hpl_m, protection->vpl_m, protection->emt_m,
               protection->accuracy_m[CAIRN_UP]);
    printf(", \"fault_modes\": %zu, \"unmonitored\": %.4g}\n", protection->modes,
           protection->unmonitored);
}

static error_t parse(int key, char *value, struct argp_state *state)
{
    return cairn_command_one_file(key, value, state, state->input, "problem file");
}

int command_mhss(int argc, char **argv)
{
    static const struct argp PARSER = {
        .parser = parse,
        .args_doc = "PROBLEM.json",
        .doc = "Computes ARAIM protection levels for one geometry, and prints them as JSON. The "
               "status is 1 if there are none.\vThe problem's keys are: " KEYS};
    const char *path = NULL;
    cairn_command_parse("cairn mhss", &PARSER, argc, argv, &path);

    struct cairn_problem problem = {0};
    struct cairn_budget budget = {0};
    struct cairn_error error;
    if (!load(path, &problem, &budget, &error))
        return command_fail(&error);
    struct cairn_mhss *mhss = cairn_mhss_create();
    struct cairn_protection protection = cairn_mhss_evaluate(mhss, &problem, &budget);
    cairn_mhss_destroy(mhss);
    print_protection(&protection);
    if (protection.verdict == CAIRN_VERDICT_PROTECTED)
        return EXIT_SUCCESS;
    cairn_error_set(&error, "%s: no protection levels: %s", path,
                    protection.verdict == CAIRN_VERDICT_FAULT ? "the residuals show a fault"
                    : protection.verdict == CAIRN_VERDICT_UNMONITORED
                        ? "faults that this geometry cannot test for exhaust the budget"
                        : "the geometry is singular");
    return command_fail(&error);
}
