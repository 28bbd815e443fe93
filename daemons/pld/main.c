#include "pld/pld.h"
#include "pld/share.h"

int main(int argc, char **argv)
{
    return cairn_daemon_run(&pld_node, (struct cairn_live_options){.take_share = share_take}, argc,
                            argv);
}
