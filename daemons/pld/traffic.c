#include "pld/traffic.h"

#include "cairn/v1/separation.pb-c.h"
#include "node/fields.h"

#include <stdlib.h>

#define NEIGHBOURS 4

struct volume {
    const char *name;
    cairn_time time, valid_until; /* 0 with no levels */
    struct cairn_vec3 ecef_m;
    double height_m, hpl_m, vpl_m, speed_m_s;
    const char *alarmed_with;
};

struct traffic {
    struct cairn_node *node;
    struct volume *volumes;
    size_t count, capacity;
};

struct gap {
    const struct volume *other;
    double horizontal_m, vertical_m;
};

struct traffic *traffic_create(struct cairn_node *node)
{
    struct traffic *traffic = CAIRN_NEW(struct traffic);
    traffic->node = node;
    return traffic;
}

void traffic_destroy(struct traffic *traffic)
{
    free(traffic->volumes);
    free(traffic);
}

size_t traffic_join(struct traffic *traffic, const char *name)
{
    traffic->volumes = cairn_grow(traffic->volumes, &traffic->capacity, traffic->count + 1,
                                  sizeof *traffic->volumes);
    traffic->volumes[traffic->count] = (struct volume){.name = name};
    return traffic->count++;
}

static void move(struct volume *volume, const struct answer *answer, cairn_time time,
                 cairn_time valid_until)
{
    bool protected = answer_has_levels(answer);
    double step_s = cairn_seconds(time - volume->time);
    volume->valid_until = protected ? valid_until : 0;
    if (!protected)
        return;
    if (volume->time && step_s > 0)
        volume->speed_m_s = cairn_vec3_distance(answer->frame.origin_m, volume->ecef_m) / step_s;
    volume->time = time;
    volume->ecef_m = answer->frame.origin_m;
    volume->height_m = answer->frame.place.height_m;
    volume->hpl_m = answer->protection.hpl_m;
    volume->vpl_m = answer->protection.vpl_m;
}

/*
 * The other's last answer may be for another instant, so its volume grows by what it could travel.
 */
static struct gap gap_between(const struct volume *own, const struct volume *other)
{
    struct cairn_vec3 apart = cairn_vec3_sub(other->ecef_m, own->ecef_m);
    double rise_m = other->height_m - own->height_m;
    double across_m2 = cairn_vec3_dot(apart, apart) - rise_m * rise_m;
    double travel_m = other->speed_m_s * fabs(cairn_seconds(own->time - other->time));
    return (struct gap){other,
                        sqrt(across_m2 > 0 ? across_m2 : 0) - own->hpl_m - other->hpl_m - travel_m,
                        fabs(rise_m) - own->vpl_m - other->vpl_m - travel_m};
}

static double clearance_m(struct gap gap)
{
    return gap.horizontal_m > gap.vertical_m ? gap.horizontal_m : gap.vertical_m;
}

static void keep_closest(struct gap *closest, struct gap gap)
{
    if (closest[NEIGHBOURS - 1].other && clearance_m(gap) >= clearance_m(closest[NEIGHBOURS - 1]))
        return;
    for (size_t i = 0; i < NEIGHBOURS && gap.other; i++)
        if (!closest[i].other || clearance_m(gap) < clearance_m(closest[i])) {
            struct gap displaced = closest[i];
            closest[i] = gap;
            gap = displaced;
        }
}

/* A rover has one alarm at a time, which stays until that neighbour is known to be clear. */
static void update_alarm(struct traffic *traffic, struct volume *own, bool parted,
                         const struct gap *closest, cairn_time time)
{
    if (own->alarmed_with && parted) {
        cairn_alarm_clear(
            traffic->node,
            (struct cairn_alarm){own->name, CAIRN_ALARM(SEPARATION), own->alarmed_with}, time);
        own->alarmed_with = NULL;
    }
    if (own->alarmed_with || !closest->other || clearance_m(*closest) >= 0)
        return;
    own->alarmed_with = closest->other->name;
    cairn_alarm_raise(
        traffic->node, (struct cairn_alarm){own->name, CAIRN_ALARM(SEPARATION), own->alarmed_with},
        time, "its protected volume overlaps that of %s: they cannot be shown to be apart",
        own->alarmed_with);
}

void traffic_update(struct traffic *traffic, size_t place, const struct answer *answer,
                    cairn_time time, cairn_time valid_until, struct cairn_arena *arena)
{
    struct volume *own = &traffic->volumes[place];
    if (traffic->count < 2)
        return;
    move(own, answer, time, valid_until);

    Cairn__V1__Separation *out = CAIRN_MESSAGE(arena, Separation, SEPARATION);
    out->valid_until_gps_ns = valid_until;
    struct gap closest[NEIGHBOURS] = {0};
    bool parted = false;
    for (const struct volume *other = traffic->volumes; other < traffic->volumes + traffic->count;
         other++) {
        bool current = other->valid_until >= time && other->time <= valid_until;
        out->unprotected += other != own && !current;
        if (other == own || !current || !own->valid_until)
            continue;
        struct gap gap = gap_between(own, other);
        parted |= other->name == own->alarmed_with && clearance_m(gap) >= 0;
        keep_closest(closest, gap);
    }
    out->neighbours = CAIRN_LIST(arena, NEIGHBOURS);
    for (size_t i = 0; i < NEIGHBOURS && closest[i].other; i++) {
        Cairn__V1__Neighbour *neighbour = out->neighbours[out->n_neighbours++] =
            CAIRN_MESSAGE(arena, Neighbour, NEIGHBOUR);
        neighbour->rover = (char *)closest[i].other->name;
        neighbour->horizontal_gap_m = closest[i].horizontal_m;
        neighbour->vertical_gap_m = closest[i].vertical_m;
        neighbour->overlap = clearance_m(closest[i]) < 0;
    }
    if (out->n_neighbours && out->neighbours[0]->overlap)
        out->state = CAIRN__V1__SEPARATION__STATE__OVERLAP;
    else if (own->valid_until && !out->unprotected)
        out->state = CAIRN__V1__SEPARATION__STATE__CLEAR;
    cairn_publish(traffic->node, "separation", own->name, time, &out->base);
    update_alarm(traffic, own, parted, closest, time);
}
