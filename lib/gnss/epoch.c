#include "gnss/epoch.h"

void cairn_epoch_begin(struct cairn_epoch *epoch, cairn_time time)
{
    epoch->time = time;
    epoch->interval_s = 0;
    epoch->restarted = false;
    epoch->has_stated_position = epoch->stated_roughly = false;
    epoch->count = 0;
    memset(epoch->obtained, 0, sizeof epoch->obtained);
}

struct cairn_observation *cairn_epoch_obtain(struct cairn_epoch *epoch, cairn_sat sat)
{
    for (size_t i = 0; epoch->obtained[sat] && i < epoch->count; i++)
        if (epoch->sats[i].sat == sat)
            return &epoch->sats[i];
    if (epoch->count == CAIRN_EPOCH_SATS)
        return NULL;

    struct cairn_observation *observation = &epoch->sats[epoch->count++];
    epoch->obtained[sat] = true;
    observation->sat = sat;
    observation->glonass_channel = CAIRN_NO_CHANNEL;
    observation->count = 0;
    return observation;
}

cairn_time cairn_epoch_tolerance(double interval_s)
{
    cairn_time share = cairn_span(0.4 * interval_s);
    return share > 0 && share < CAIRN_SAME_EPOCH ? share : CAIRN_SAME_EPOCH;
}

bool cairn_epoch_is_due(cairn_time time, cairn_time last, double interval_s)
{
    cairn_time tolerance = cairn_epoch_tolerance(interval_s);
    return time - last > tolerance && time - last + 2 * tolerance >= cairn_span(interval_s);
}
