#include "ionod/fetcher.h"
#include "ionod/ionod.h"
#include "node/daemon.h"

int main(int argc, char **argv)
{
    return cairn_daemon_main_with(&ionod_node, (void *)&curl_fetcher, argc, argv);
}
