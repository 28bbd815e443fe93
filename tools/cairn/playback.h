/* A node that publishes recordings, in the order in which their messages were recorded. */
#ifndef CAIRN_TOOL_PLAYBACK_H
#define CAIRN_TOOL_PLAYBACK_H

#include "node/node.h"

/* The node's argument. */
struct playback_options {
    const char *const *paths; /* MCAP files, or folders of them */
    size_t count;
    bool raw_only; /* what came from sensors, without what Cairn made of it */
    /* For the bus: keep the pace of arrival, not the data's, and leave out the heartbeats. */
    bool live;
};

/* Each message keeps its topic, time and fields; its source becomes "replay". */
extern const struct cairn_node_type playback_node;

#endif
