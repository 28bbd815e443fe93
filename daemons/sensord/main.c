#include "node/live.h"
#include "sensord/sensord.h"

int main(int argc, char **argv)
{
    return cairn_daemon_run(
        &sensord_node, (struct cairn_live_options){.ntrip = &cairn_ntrip_transport}, argc, argv);
}
