/*
 * busd against a bare zmq_proxy, with 200-byte messages: throughput and latency. The two take
 * turns, so that other work on the machine falls on both alike, and the medians are compared.
 *
 *   bench_bus [ROUNDS]
 */
#include "node/bus.h"

#include "cairn/v1/header.pb-c.h"
#include "node/pulse.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#include <zmq.h>

#define BODY_BYTES 200
#define TOPICS 100
#define MESSAGES 200000
#define WINDOW 5000 /* in flight: well under the queues' limit, so none is lost */
#define PINGS 3000
#define MOST_ROUNDS 101

enum figure {
    RATE,
    CPU_RATE,
    LATENCY,
    FIGURES
};

struct contender {
    struct cairn_bus bus;
    pid_t pid;
    void *publisher, *subscriber;
    double figures[FIGURES][MOST_ROUNDS];
};

struct load {
    char topics[TOPICS][32];
    uint8_t body[BODY_BYTES];
};

static void need(bool good, const char *what)
{
    if (good)
        return;
    fprintf(stderr, "bench_bus: cannot %s\n", what);
    exit(EXIT_FAILURE);
}

static void be_proxy(const struct cairn_bus *bus)
{
    struct cairn_error error;
    void *zmq = zmq_ctx_new();
    zmq_proxy(cairn_bus_listen(zmq, ZMQ_XSUB, bus->publish, NULL, NULL, &error),
              cairn_bus_listen(zmq, ZMQ_XPUB, bus->subscribe, NULL, NULL, &error), NULL);
}

static void be_busd(const struct cairn_bus *bus, const char *site_path)
{
    FILE *site = fopen(site_path, "we");
    need(site, "write a site file");
    fprintf(site, "[bus]\nsubscribe = %s\npublish = %s\n", bus->subscribe, bus->publish);
    fclose(site);
    char self[PATH_MAX] = "";
    need(readlink("/proc/self/exe", self, sizeof self - 1) > 0, "find this program");
    execl(cairn_format("%s/busd", dirname(self)), "busd", site_path, (char *)NULL);
}

static void start(struct contender *contender, const char *folder, const char *site_path)
{
    struct cairn_bus *bus = &contender->bus;
    snprintf(bus->publish, sizeof bus->publish, "ipc://%s/in%d", folder, site_path != NULL);
    snprintf(bus->subscribe, sizeof bus->subscribe, "ipc://%s/out%d", folder, site_path != NULL);
    contender->pid = fork();
    need(contender->pid >= 0, "fork");
    if (contender->pid)
        return;
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (site_path)
        be_busd(bus, site_path);
    else
        be_proxy(bus);
    _exit(EXIT_FAILURE);
}

static void send_one(const struct contender *contender, const struct load *load, size_t number)
{
    cairn_bus_send(contender->publisher, load->topics[number % TOPICS], load->body, BODY_BYTES,
                   false);
}

static bool receive_one(const struct contender *contender)
{
    char bytes[BODY_BYTES];
    return zmq_recv(contender->subscriber, bytes, sizeof bytes, 0) > 0 &&
           zmq_recv(contender->subscriber, bytes, sizeof bytes, 0) == BODY_BYTES;
}

static void set_patience(const struct contender *contender, int ms)
{
    zmq_setsockopt(contender->subscriber, ZMQ_RCVTIMEO, &ms, sizeof ms);
}

static void join(struct contender *contender, void *zmq, const struct load *load)
{
    struct cairn_error error;
    contender->publisher = cairn_bus_dial(zmq, ZMQ_PUB, contender->bus.publish, NULL, &error);
    contender->subscriber = cairn_bus_dial(zmq, ZMQ_SUB, contender->bus.subscribe, NULL, &error);
    need(contender->publisher && contender->subscriber, "connect");
    zmq_setsockopt(contender->subscriber, ZMQ_SUBSCRIBE, "integrity/", strlen("integrity/"));
    set_patience(contender, 200);
    for (int tries = 0; !receive_one(contender); tries++) {
        need(tries < 100, "reach the broker");
        send_one(contender, load, 0);
    }
    while (receive_one(contender))
        continue;
    set_patience(contender, 10000);
}

static double cpu_s(pid_t pid)
{
    clockid_t clock = 0;
    struct timespec time = {0};
    need(clock_getcpuclockid(pid, &clock) == 0 && clock_gettime(clock, &time) == 0, "read a clock");
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static void measure(struct contender *contender, const struct load *load, size_t round)
{
    double start_cpu_s = cpu_s(contender->pid);
    cairn_time start = cairn_steady_now();
    for (size_t i = 0; i < MESSAGES + WINDOW; i++) {
        if (i < MESSAGES)
            send_one(contender, load, i);
        need(i < WINDOW || receive_one(contender), "receive every message");
    }
    contender->figures[RATE][round] = MESSAGES / cairn_seconds(cairn_steady_now() - start);
    contender->figures[CPU_RATE][round] = MESSAGES / (cpu_s(contender->pid) - start_cpu_s);

    double delays_us[PINGS];
    for (size_t i = 0; i < PINGS; i++) {
        start = cairn_steady_now();
        send_one(contender, load, i);
        need(receive_one(contender), "receive every message");
        delays_us[i] = 1e6 * cairn_seconds(cairn_steady_now() - start);
    }
    gsl_sort(delays_us, 1, PINGS);
    contender->figures[LATENCY][round] =
        gsl_stats_quantile_from_sorted_data(delays_us, 1, PINGS, 0.99);
}

/* Results, which busd must keep: a header, and one long field to make up the size. */
static void make_load(struct load *load)
{
    for (int i = 0; i < TOPICS; i++)
        snprintf(load->topics[i], sizeof load->topics[i], "integrity/rover%d", i);
    Cairn__V1__Header header = CAIRN__V1__HEADER__INIT;
    header.gps_ns = cairn_system_now();
    header.source = "bench";
    Cairn__V1__Envelope envelope = CAIRN__V1__ENVELOPE__INIT;
    envelope.header = &header;
    memset(load->body, 'x', BODY_BYTES);
    size_t size = cairn__v1__envelope__pack(&envelope, load->body);
    size_t rest = BODY_BYTES - size - 3;
    const uint8_t profile[] = {12 << 3 | 2, (uint8_t)(rest | 0x80), (uint8_t)(rest >> 7)};
    memcpy(load->body + size, profile, sizeof profile);
}

static void report(struct contender *pair, size_t rounds)
{
    static const char *const NAMES[FIGURES] = {"messages a second",
                                               "messages a second of the broker's CPU",
                                               "99th-percentile latency, us"};
    for (int figure = 0; figure < FIGURES; figure++) {
        double busd = gsl_stats_median(pair[0].figures[figure], 1, rounds);
        double proxy = gsl_stats_median(pair[1].figures[figure], 1, rounds);
        printf("bus, %s: busd %.0f, zmq_proxy %.0f, ratio %.2f\n", NAMES[figure], busd, proxy,
               busd / proxy);
    }
}

int main(int argc, char **argv)
{
    size_t rounds = argc > 1 ? strtoul(argv[1], NULL, 10) : 9;
    need(rounds >= 1 && rounds <= MOST_ROUNDS, "run that many rounds");
    char folder[] = "/tmp/cairn-bench-XXXXXX";
    need(mkdtemp(folder), "make a folder");
    char *site_path = cairn_format("%s/site.ini", folder);
    struct contender pair[2] = {0};
    start(&pair[0], folder, site_path);
    start(&pair[1], folder, NULL);

    struct load load;
    make_load(&load);
    void *zmq = zmq_ctx_new();
    for (int i = 0; i < 2; i++)
        join(&pair[i], zmq, &load);
    for (size_t turn = 0; turn < 2 * rounds; turn++)
        measure(&pair[turn % 2], &load, turn / 2);
    report(pair, rounds);

    for (int i = 0; i < 2; i++) {
        zmq_close(pair[i].publisher);
        zmq_close(pair[i].subscriber);
        kill(pair[i].pid, SIGTERM);
        waitpid(pair[i].pid, NULL, 0);
        unlink(pair[i].bus.publish + strlen("ipc://"));
        unlink(pair[i].bus.subscribe + strlen("ipc://"));
    }
    zmq_ctx_term(zmq);
    unlink(site_path);
    free(site_path);
    rmdir(folder);
    return EXIT_SUCCESS;
}
