#include "iono/tec.h"

#include "core/memory.h"
#include "core/statistics.h"
#include "gnss/bands.h"
#include "iono/slip.h"

#include <stdlib.h>
#include <string.h>

#define MILLISECOND_M (CAIRN_LIGHT_M_S / 1000)
#define ROTI_RATES 10
#define LONGEST_RATE_SPAN_S 90.0

/* Without a flag, a carrier is believed continuous across this many intervals or this long. */
#define LONGEST_GAP_INTERVALS 1.5
#define LONGEST_GAP_S 5.5

struct track {
    cairn_time seen;
    bool broken;
    struct cairn_band first, second;
    struct cairn_slip_detector detector;
    double divergence_m; /* code less carrier, without the receiver's clock jumps */

    struct arc {
        cairn_time start;
        double weight, weighted_m; /* of the codes' delay less the carriers' */
        cairn_time marked;         /* where the next rate starts */
        double marked_m;
        size_t rate_count;
        double rates_m_s[ROTI_RATES], rate_m_s, roti_m_s;
    } arc;
};

struct cairn_tec {
    unsigned systems;
    cairn_time last;
    double step_s; /* between the last two epochs */
    struct track *tracks[CAIRN_RANGING_SATS];
};

struct cairn_tec *cairn_tec_create(unsigned systems)
{
    struct cairn_tec *tec = CAIRN_NEW(struct cairn_tec);
    tec->systems = systems & CAIRN_ALL_RANGING;
    return tec;
}

void cairn_tec_destroy(struct cairn_tec *tec)
{
    for (size_t sat = 0; sat < CAIRN_COUNT(tec->tracks); sat++)
        free(tec->tracks[sat]);
    free(tec);
}

static bool pick_bands(const struct cairn_observation *observation,
                       const struct cairn_navigation *navigation, cairn_time time,
                       struct cairn_band bands[2])
{
    enum cairn_system system = cairn_sat_system(observation->sat);
    int channel = cairn_navigation_channel(navigation, observation, time);
    if (observation->count < 2 ||
        !cairn_band_pick(observation, cairn_primary_band(system), channel, &bands[0]) ||
        !isfinite(bands[0].carrier_m))
        return false;
    for (const char *band = cairn_second_bands(system); *band; band++)
        if (cairn_band_pick(observation, *band, channel, &bands[1]) && isfinite(bands[1].carrier_m))
            return true;
    return false;
}

static bool same_signal(const struct cairn_band *now, const struct cairn_band *then)
{
    return !now->loss_of_lock && now->half_cycle == then->half_cycle &&
           now->frequency_hz == then->frequency_hz && memcmp(now->code, then->code, 2) == 0 &&
           memcmp(now->carrier_code, then->carrier_code, 2) == 0;
}

/* `jump_m` is what the receiver's clock has added to the codes and not to the carriers. */
static struct cairn_slip_sample combine(const struct cairn_band *a, const struct cairn_band *b,
                                        double jump_m)
{
    double fa = a->frequency_hz;
    double fb = b->frequency_hz;
    double scale = cairn_square(fa * fb / CAIRN_L1_HZ) / (fa * fa - fb * fb);
    return (struct cairn_slip_sample){
        .carrier_m = scale * (a->carrier_m - b->carrier_m),
        .code_m = scale * (b->code_m - a->code_m),
        .wide_m = (fa * a->carrier_m - fb * b->carrier_m) / (fa - fb) -
                  (fa * a->code_m + fb * b->code_m) / (fa + fb) + jump_m,
    };
}

static void take_rate(struct arc *arc, cairn_time time, double carrier_m)
{
    if ((time + CAIRN_SAME_EPOCH) / CAIRN_TEC_PERIOD ==
        (arc->marked + CAIRN_SAME_EPOCH) / CAIRN_TEC_PERIOD)
        return;
    double span_s = cairn_seconds(time - arc->marked);
    bool sound = span_s > 0.5 * cairn_seconds(CAIRN_TEC_PERIOD) && span_s <= LONGEST_RATE_SPAN_S;
    arc->rate_m_s = sound ? (carrier_m - arc->marked_m) / span_s : (double)NAN;
    arc->rates_m_s[arc->rate_count % ROTI_RATES] = arc->rate_m_s;
    arc->rate_count = sound ? arc->rate_count + 1 : 0;
    arc->marked = time;
    arc->marked_m = carrier_m;

    struct cairn_moments moments = {0};
    for (size_t i = 0; arc->rate_count >= ROTI_RATES && i < ROTI_RATES; i++)
        cairn_moments_add(&moments, arc->rates_m_s[i]);
    arc->roti_m_s = cairn_moments_deviation(&moments);
}

static void extend(struct arc *arc, cairn_time time, double step_s, struct cairn_delay *delay)
{
    /* The two codes' difference, scaled to a delay at L1. */
    double sigma_m = 2.2 * cairn_raw_code_sigma_m(delay->sight.obliquity);
    double weight = cairn_code_weight(sigma_m, step_s);
    arc->weight += weight;
    arc->weighted_m += weight * (delay->code_m - delay->carrier_m);
    take_rate(arc, time, delay->carrier_m);
    delay->arc = arc->start;
    delay->levelled_m = delay->carrier_m + arc->weighted_m / arc->weight;
    delay->levelling_sigma_m = fmin(sqrt(1 / arc->weight), sigma_m);
    delay->rate_m_s = arc->rate_m_s;
    delay->roti_m_s = arc->roti_m_s;
}

/* False if the sample must be left out. A step of 0 starts a new arc. */
static bool follow(struct track *track, const struct cairn_band bands[2], cairn_time time,
                   double step_s, struct cairn_delay *delay)
{
    bool unbroken = step_s > 0 && !track->broken && same_signal(&bands[0], &track->first) &&
                    same_signal(&bands[1], &track->second);
    double divergence_m = bands[0].code_m - bands[0].carrier_m;
    double jump_m = unbroken ? divergence_m - track->divergence_m : 0;
    jump_m = fabs(jump_m) < MILLISECOND_M / 2 ? 0 : round(jump_m / MILLISECOND_M) * MILLISECOND_M;
    struct cairn_slip_sample sample = combine(&bands[0], &bands[1], jump_m);
    track->divergence_m = divergence_m - jump_m;
    track->first = bands[0];
    track->second = bands[1];
    track->seen = time;
    track->broken = false;

    enum cairn_continuity continuity = CAIRN_SLIPPED;
    if (unbroken)
        continuity = cairn_slip_test(&track->detector, sample, step_s);
    else
        cairn_slip_start(&track->detector, sample);
    if (continuity == CAIRN_UNDECIDED)
        return false;
    if (continuity == CAIRN_SLIPPED)
        track->arc = (struct arc){.start = time,
                                  .marked = time,
                                  .marked_m = sample.carrier_m,
                                  .rate_m_s = NAN,
                                  .roti_m_s = NAN};
    memcpy(delay->codes, bands[0].code, 2);
    memcpy(delay->codes + 2, bands[1].code, 3);
    delay->carrier_m = sample.carrier_m;
    delay->code_m = sample.code_m;
    delay->single_m = track->divergence_m / 2 * cairn_square(bands[0].frequency_hz / CAIRN_L1_HZ);
    extend(&track->arc, time, step_s, delay);
    return true;
}

/* The longest step that an arc survives. The shorter of two steps is not fooled by one gap. */
static double learn_gap_s(struct cairn_tec *tec, const struct cairn_epoch *epoch)
{
    double step_s = tec->last ? cairn_seconds(epoch->time - tec->last) : 0;
    double before_s = tec->step_s > 0 ? tec->step_s : step_s;
    tec->step_s = step_s;
    tec->last = epoch->time;
    return epoch->restarted ? 0
                            : fmax(LONGEST_GAP_INTERVALS * fmin(step_s, before_s), LONGEST_GAP_S);
}

void cairn_tec_update(struct cairn_tec *tec, const struct cairn_epoch *epoch,
                      const struct cairn_navigation *navigation, struct cairn_sights *sights,
                      struct cairn_delays *delays)
{
    static const struct cairn_sight UNSEEN = {{NAN, NAN}, {NAN, NAN, NAN}, NAN, NAN};
    double gap_s = learn_gap_s(tec, epoch);
    delays->time = epoch->time;
    delays->count = 0;
    delays->sats = cairn_grow(delays->sats, &delays->capacity, epoch->count, sizeof *delays->sats);
    for (const struct cairn_observation *o = epoch->sats; o < epoch->sats + epoch->count; o++) {
        struct cairn_band bands[2];
        if (!(tec->systems >> cairn_sat_system(o->sat) & 1) ||
            !pick_bands(o, navigation, epoch->time, bands))
            continue;
        if (!tec->tracks[o->sat])
            tec->tracks[o->sat] = CAIRN_NEW(struct track);
        struct track *track = tec->tracks[o->sat];
        const struct cairn_sight *sight =
            sights ? cairn_sights_find(sights, navigation, o->sat, epoch->time) : NULL;
        struct cairn_delay *delay = &delays->sats[delays->count];
        delay->sat = o->sat;
        delay->sight = sight ? *sight : UNSEEN;
        double step_s = cairn_seconds(epoch->time - track->seen);
        delays->count += follow(track, bands, epoch->time, step_s <= gap_s ? step_s : 0, delay);
    }
}

void cairn_tec_pass_over(struct cairn_tec *tec, const struct cairn_epoch *epoch)
{
    for (const struct cairn_observation *o = epoch->sats; o < epoch->sats + epoch->count; o++) {
        struct track *track = o->sat < CAIRN_COUNT(tec->tracks) ? tec->tracks[o->sat] : NULL;
        for (const struct cairn_signal *s = o->signals; track && s < o->signals + o->count; s++)
            track->broken |=
                epoch->restarted ||
                (s->loss_of_lock && (strcmp(s->code, track->first.carrier_code) == 0 ||
                                     strcmp(s->code, track->second.carrier_code) == 0));
    }
}
