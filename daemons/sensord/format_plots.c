/* A table of plots: t, range_m, azimuth_deg. */
#include "core/vector.h"
#include "sensord/plot_batch.h"
#include "sensord/table_format.h"

#define FARTHEST_M 1e6

enum {
    TIME,
    RANGE,
    AZIMUTH
};

static bool read_row(void *context, struct cairn_table *table, struct cairn_error *error)
{
    struct table_input *input = context;
    struct plot plot = {.source = -1, .track = -1, .line = cairn_table_line(table)};
    if (!cairn_table_time(table, TIME, &plot.time, error) ||
        !cairn_table_quantity(table, RANGE, cairn_length_units, &plot.range_m, error) ||
        !cairn_table_quantity(table, AZIMUTH, cairn_angle_units, &plot.azimuth_rad, error))
        return false;
    if (plot.range_m < 0 || plot.range_m > FARTHEST_M)
        return cairn_fail(error, "%g m is not a radar's range", plot.range_m);
    if (fabs(plot.azimuth_rad) > 360 * CAIRN_DEGREE)
        return cairn_fail(error, "%g° is not an azimuth", plot.azimuth_rad / CAIRN_DEGREE);
    plot_batch_add(input->state, input->feed, plot);
    return true;
}

static void flush(struct table_input *input, bool ended)
{
    (void)ended;
    plot_batch_send(input->state, input->feed);
}

static const struct cairn_column COLUMNS[] = {
    {.names = CAIRN_TIME_COLUMN},
    {.names = "range_m range distance_m distance"},
    {.names = "azimuth_deg azimuth bearing_deg bearing"},
};
static const struct table_format TABLE = {
    {COLUMNS, CAIRN_COUNT(COLUMNS), read_row}, sizeof(struct plot_batch), flush};

const struct format plots_format = {
    .name = "a table of plots (t, range_m, azimuth_deg)",
    .kinds = "radar",
    .create = table_format_create,
    TABLE_FORMAT(TABLE),
};
