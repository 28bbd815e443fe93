#include "node/daemon.h"
#include "webd/webd.h"

int main(int argc, char **argv)
{
    return cairn_daemon_main(&webd_node, argc, argv);
}
