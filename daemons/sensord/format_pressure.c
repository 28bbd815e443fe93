/* A barometer's log: a table of times and pressures. */
#include "cairn/v1/barometer.pb-c.h"
#include "gnss/barometer.h"
#include "node/fields.h"
#include "sensord/table_format.h"

enum {
    TIME,
    PASCALS
};

static const struct cairn_column COLUMNS[] = {
    [TIME] = {CAIRN_TIME_COLUMN, false},
    [PASCALS] = {"pressure_pa pressure pressure_hpa", false},
};

static const struct cairn_unit PRESSURES[] = {{"Pa", 1}, {"hPa mbar mb", 100}, {"kPa", 1000}, {0}};

static bool take_row(void *context, struct cairn_table *table, struct cairn_error *error)
{
    struct feed *feed = ((struct table_input *)context)->feed;
    cairn_time time = 0;
    double pressure = 0;
    if (!cairn_table_time(table, TIME, &time, error) ||
        !cairn_table_quantity(table, PASCALS, PRESSURES, &pressure, error))
        return false;

    /* The ranges of the atmosphere in pascals and in hectopascals do not overlap. */
    Cairn__V1__Pressure *message = CAIRN_MESSAGE(feed->arena, Pressure, PRESSURE);
    message->pressure_pa =
        pressure < 2000 && !*cairn_table_unit(table, PASCALS) ? 100 * pressure : pressure;
    if (isnan(cairn_pressure_altitude_m(message->pressure_pa)))
        return cairn_fail(
            error, "pressure: %g is not the atmosphere's, in pascals or in hectopascals", pressure);
    feed_emit(feed, cairn_table_line(table), "pressure", time, &message->base);
    return true;
}

static const struct table_format TABLE = {.layout = {COLUMNS, CAIRN_COUNT(COLUMNS), take_row}};

const struct format pressure_format = {
    .name = "a barometer's table (t, pressure_pa)",
    .kinds = GNSS_KINDS,
    .create = table_format_create,
    TABLE_FORMAT(TABLE),
};
