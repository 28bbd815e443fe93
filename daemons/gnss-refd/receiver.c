#include "gnss-refd/receiver.h"

#include "gnss/reference.h"
#include "monitor/calibration_file.h"
#include "monitor/channels.h"
#include "node/gnss_messages.h"
#include "node/gnss_settings.h"

#include <stdlib.h>
#include <string.h>

#define HISTORY 32

struct receiver {
    struct commons *commons;
    struct location location;
    double mask_rad;
    struct cairn_mask sectors;
    struct cairn_error_model errors;
    struct cairn_calibration *calibration;
    bool warned_of_rate;

    struct cairn_tracker *tracker;
    struct cairn_reference *reference;
    struct cairn_channels *channels;

    size_t kept, measured;
    struct measurement *history[HISTORY];
};

static bool load_calibration(struct receiver *receiver, const struct cairn_section *section,
                             struct cairn_error *error)
{
    const char *path = cairn_section_text(section, "calibration");
    if (!path || receiver->commons->uncalibrated)
        return true;
    receiver->calibration = CAIRN_NEW(struct cairn_calibration);
    return cairn_calibration_load(path, receiver->calibration, error) ||
           cairn_section_blame(section, "calibration", 0, error);
}

struct receiver *receiver_create(struct commons *commons, const struct cairn_section *section,
                                 struct cairn_error *error)
{
    struct receiver *receiver = CAIRN_NEW(struct receiver);
    receiver->commons = commons;
    if (!load_calibration(receiver, section, error) ||
        !cairn_section_sectors(section, &receiver->sectors, error)) {
        free(receiver->calibration);
        free(receiver);
        return NULL;
    }
    receiver->location = location_of(commons->node, section);
    receiver->mask_rad = cairn_section_number(section, "mask_deg") * CAIRN_DEGREE;
    receiver->errors = cairn_error_model_default();
    receiver->tracker = cairn_section_tracker(section);
    receiver->reference = cairn_reference_create();
    receiver->channels = cairn_channels_create(receiver->calibration);
    receiver->kept = 1;
    return receiver;
}

void receiver_destroy(struct receiver *receiver)
{
    for (size_t i = 0; i < HISTORY && receiver->history[i]; i++) {
        free(receiver->history[i]->ranges.ranges);
        free(receiver->history[i]);
    }
    cairn_tracker_destroy(receiver->tracker);
    cairn_reference_destroy(receiver->reference);
    cairn_channels_destroy(receiver->channels);
    free(receiver->calibration);
    free(receiver);
}

const struct location *receiver_location(const struct receiver *receiver)
{
    return &receiver->location;
}

const struct cairn_calibration *receiver_calibration(const struct receiver *receiver)
{
    return receiver->calibration;
}

void receiver_keep_history(struct receiver *receiver)
{
    receiver->kept = HISTORY;
}

struct cairn_positioning receiver_positioning(const struct receiver *receiver,
                                              const struct measurement *measurement)
{
    return (struct cairn_positioning){&measurement->ranges, receiver->commons->navigation,
                                      &receiver->errors, receiver->mask_rad};
}

static struct measurement *keep(struct receiver *receiver, const struct cairn_ranges *ranges)
{
    struct measurement **slot = &receiver->history[receiver->measured++ % receiver->kept];
    if (!*slot)
        *slot = CAIRN_NEW(struct measurement);
    struct measurement *measurement = *slot;
    struct cairn_range *room =
        cairn_grow(measurement->ranges.ranges, &measurement->capacity, ranges->count, sizeof *room);
    measurement->ranges = *ranges;
    measurement->ranges.ranges = memcpy(room, ranges->ranges, ranges->count * sizeof *room);
    return measurement;
}

static void apply_site(struct receiver *receiver, struct measurement *measurement)
{
    struct cairn_corrections *corrections = &measurement->corrections;
    bool calibrated = cairn_calibration_suits(receiver->calibration, corrections->interval_s);
    if (receiver->calibration && !calibrated && corrections->interval_s > 0 &&
        !receiver->warned_of_rate) {
        receiver->warned_of_rate = true;
        cairn_log(cairn_node_log(receiver->commons->node), CAIRN_WARNING,
                  "%s: the calibration is for epochs %g s apart, but these are %g s apart: it is "
                  "not used",
                  receiver->location.name, receiver->calibration->interval_s,
                  corrections->interval_s);
    }
    for (size_t i = 0; i < corrections->count; i++) {
        struct cairn_correction *c = &corrections->sats[i];
        if (c->ephemeris.message && cairn_mask_blocks(&receiver->sectors, c->bearing))
            cairn_correction_withhold(c, CAIRN_WITHHELD_MASKED);
        if (!calibrated || !c->usable)
            continue;
        /* In proportion, so that the terms for a weak signal and a young filter stay. */
        struct cairn_aspect aspect = {cairn_sat_system(c->sat), c->bearing.elevation_rad,
                                      corrections->interval_s};
        c->sigma_m *= cairn_monitor_sigma(receiver->calibration, CAIRN_CODE_SIGMA, aspect) /
                      cairn_monitor_sigma(NULL, CAIRN_CODE_SIGMA, aspect);
    }
}

const struct measurement *receiver_measure(struct receiver *receiver,
                                           const struct cairn_epoch *epoch)
{
    struct commons *commons = receiver->commons;
    struct location *location = &receiver->location;
    const struct cairn_ranges *ranges =
        cairn_tracker_update(receiver->tracker, epoch, commons->navigation);
    if (!ranges)
        return NULL;
    cairn_navigation_check(commons->node, location->name, commons->navigation, ranges);

    struct measurement *measurement = keep(receiver, ranges);
    struct cairn_positioning from = receiver_positioning(receiver, measurement);
    location_update(location, epoch, &from, &commons->check.fix);
    cairn_reference_update(receiver->reference, &from, location->known ? &location->antenna : NULL,
                           &measurement->corrections);
    apply_site(receiver, measurement);
    location_judge(location, &measurement->corrections);
    cairn_channels_update(receiver->channels, &from, &location->antenna, &measurement->corrections,
                          &measurement->readings);
    return measurement;
}

static const struct measurement *back(const struct receiver *receiver, size_t steps)
{
    return steps < receiver->measured && steps < receiver->kept
               ? receiver->history[(receiver->measured - 1 - steps) % receiver->kept]
               : NULL;
}

const struct measurement *receiver_recall(const struct receiver *receiver, cairn_time time)
{
    const struct measurement *measurement = NULL;
    for (size_t steps = 0; (measurement = back(receiver, steps)); steps++)
        if (llabs(measurement->ranges.time - time) <=
            cairn_epoch_tolerance(measurement->ranges.interval_s))
            break;
    return measurement;
}

bool receiver_awaited(const struct receiver *receiver, cairn_time time)
{
    const struct measurement *last = back(receiver, 0);
    return !last || cairn_epoch_is_due(time, last->ranges.time, last->ranges.interval_s);
}

bool receiver_forgetting(const struct receiver *receiver, cairn_time time)
{
    const struct measurement *oldest = back(receiver, receiver->kept - 1);
    return oldest && oldest->ranges.time >= time;
}
