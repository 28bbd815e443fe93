/*
 * Tracks one person: gathers ranges into rounds, starts a filter, and restarts it if it diverges.
 */
#ifndef CAIRN_FUSION_WALKER_H
#define CAIRN_FUSION_WALKER_H

#include "fusion/range_filter.h"

/* In the order of the site file's choices. */
enum cairn_walker_method {
    CAIRN_WALKER_RANGES,
    CAIRN_WALKER_LOOSE,
    CAIRN_WALKER_MULTILATERATION,
};

struct cairn_walker_settings {
    enum cairn_walker_method method;
    struct cairn_tag_model tag;
    bool has_start; /* where the walker is at first, to a metre: for too few anchors to tell */
    struct cairn_vec3 start_m;
};

struct cairn_walker_track {
    cairn_time time;
    bool anchored;        /* in the anchors' frame, rather than from the start */
    bool strides, ranges; /* which have been accepted lately */
    size_t anchors;
    struct cairn_walker_place place;
};

struct cairn_walker_health {
    size_t ranges, rejected, untimely, invalid, strides, restarts;
    cairn_time restarted; /* when the filter last diverged; 0 if never */
    bool collinear;       /* the anchors in view are in line, and there is no position */
    bool misfit;          /* round after round fits no place */
    bool no_stance;
    bool foot_disagrees; /* the strides keep contradicting the ranges */
};

struct cairn_walker;

/* `emit` gets a track at each stance and after each round of ranges. */
struct cairn_walker *cairn_walker_create(const struct cairn_walker_settings *settings,
                                         void (*emit)(void *context,
                                                      const struct cairn_walker_track *track),
                                         void *context);
void cairn_walker_destroy(struct cairn_walker *walker);

/* Takes a screened sample. */
void cairn_walker_imu(struct cairn_walker *walker, const struct cairn_imu *sample);

/* A round ends when it has `anchors` ranges, an anchor comes again, or the ranges pause. */
void cairn_walker_range(struct cairn_walker *walker, const struct cairn_anchor_range *range,
                        size_t anchors);

/* Ends the round, if one is open. */
void cairn_walker_flush(struct cairn_walker *walker);

const struct cairn_walker_health *cairn_walker_health(const struct cairn_walker *walker);

#endif
