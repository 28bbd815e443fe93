"""Daemons started one by one, and clients that know only ZeroMQ and the .proto files."""

import collections
import contextlib
import subprocess
import time

import zmq
from harness import BUILD, PATIENCE_S, Listener, message_types, running, wait_until

SECOND = 10**9
START_NS = 10**18


def pair(simulated):
    [ecef] = [line for line in (simulated / "site.ini").open() if line.startswith("ecef")]
    station = {"input": [simulated / "base.obs", simulated / "broadcast.nav"]}
    return {
        "station base": {**station, "ecef": ecef.split("=")[1].strip()},
        "rover ship": {"input": simulated / "ship.obs", "station": "base"},
    }


def children(site):
    listing = subprocess.getoutput(f"ps -o comm=,pid= --ppid {site.runner.pid}")
    return {name: int(pid) for name, pid, *_ in map(str.split, listing.splitlines())
            if pid.isdigit()}


def counters(heartbeat):
    return collections.Counter({counter.name: counter.value for counter in heartbeat.counters})


def is_fresh(message):
    return message.header.cached_age_s == 0


@contextlib.contextmanager
def daemon(program, site_path, *options, before=(), **keywords):
    """A daemon whose `log()` is what it has said. It must end well, unless the test kills it."""
    path = site_path.with_name(f"{site_path.stem}-{program}-{time.monotonic_ns()}.log")
    command = [*before, BUILD / program, site_path, *options]
    with path.open("w") as log, running(*command, stderr=log, **keywords) as child:
        child.log = lambda: path.read_text(errors="replace")
        child.says = lambda words: wait_until(lambda: words in child.log(), f"'{words}' in {path}")
        yield child
    assert child.returncode in (0, -9), child.log()


def client(kind, address, **options):
    socket = zmq.Context.instance().socket(kind)
    socket.rcvtimeo, socket.linger, socket.reconnect_ivl = 1000 * PATIENCE_S, 0, 20
    for name, value in options.items():
        setattr(socket, name, value)
    socket.connect(address)
    return socket


class Subscriber(Listener):
    """With socket options, such as keys."""

    def __init__(self, address, topic, type_name, **options):
        self.type = message_types()[type_name]
        self.socket = client(zmq.SUB, address, **options)
        self.socket.subscribe(topic.encode())


class Publisher:
    def __init__(self, address, **options):
        self.socket = client(zmq.XPUB, address, sndhwm=0, **options)
        self.sequences = collections.Counter()
        self.socket.recv()

    def send(self, topic, type_name, source="probe", **fields):
        self.sequences[topic] += 1
        header = {"gps_ns": START_NS, "source": source, "sequence": self.sequences[topic]}
        body = message_types()[type_name](header=header, **fields).SerializeToString()
        self.socket.send_multipart([topic.encode(), body])

    def fix(self, rover, valid_s, status="OK", **fields):
        self.send(f"integrity/{rover}", "Integrity", status=status, hpl_m=5, vpl_m=9,
                  valid_until_gps_ns=START_NS + int(valid_s * SECOND), **fields)


def heartbeat(address, name, holds=is_fresh, **options):
    """The first of a daemon's heartbeats to satisfy `holds`."""
    subscriber = Subscriber(address, f"heartbeat/{name}", "Heartbeat", **options)
    with subscriber.socket:
        return subscriber.until(lambda beat: beat.header.source == name and holds(beat))[-1]


def counted(address, name, counter, least, **options):
    """A daemon's counter, once it has reached `least`."""
    beat = heartbeat(address, name, lambda beat: counters(beat)[counter] >= least, **options)
    return counters(beat)[counter]


STEPPED_CLOCK = r"""
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

int clock_gettime(clockid_t clock, struct timespec *time)
{
    char seconds[32] = "";
    int result = syscall(SYS_clock_gettime, clock, time);
    if (clock == CLOCK_REALTIME && readlink(getenv("CLOCK_STEP"), seconds, sizeof seconds - 1) > 0)
        time->tv_sec += atol(seconds);
    return result;
}
"""


class FalseClock:
    """A system clock that can be stepped, for the processes that have `environment`."""

    def __init__(self, folder):
        self.folder = folder
        subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", folder / "clock.so"],
                       input=STEPPED_CLOCK, text=True, check=True)
        self.environment = {"CLOCK_STEP": f"{folder}/step", "LD_PRELOAD": f"{folder}/clock.so",
                            "ASAN_OPTIONS": "verify_asan_link_order=0"}

    def step_to(self, seconds_ahead):
        (self.folder / "next").symlink_to(str(seconds_ahead))
        (self.folder / "next").rename(self.folder / "step")
