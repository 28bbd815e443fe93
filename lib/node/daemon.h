/* A daemon's main(): `return cairn_daemon_main(&my_node, argc, argv);` */
#ifndef CAIRN_NODE_DAEMON_H
#define CAIRN_NODE_DAEMON_H

#include "node/node.h"

/* Reads the command line and the site file, runs the node on the bus, and returns the status. */
int cairn_daemon_main(const struct cairn_node_type *type, int argc, char **argv);

/* The same, with something for the node to get from cairn_node_argument(). */
int cairn_daemon_main_with(const struct cairn_node_type *type, void *argument, int argc,
                           char **argv);

#endif
