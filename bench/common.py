"""What the benchmark scripts share: running the built `cairn`, and the real recordings."""

import json
import os
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[1]
CAIRN = ROOT / os.environ.get("CAIRN_BUILD", "build") / "cairn"
DATA = Path(os.environ.get("CAIRN_DATA", ROOT.parent / "shared" / "data"))

Message = dict[str, Any]


class Growth(NamedTuple):
    """A job whose size can be chosen. `prepare` writes its files and returns its command."""

    name: str
    usual: int
    prepare: Callable[[Path, int], list[object]]


def cairn(*words: object) -> str:
    done = subprocess.run([str(CAIRN), *map(str, words)], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return done.stdout


def process(site: Path, *prefixes: str) -> list[Message]:
    """Each message's fields, with its `topic` and `gps_s`."""
    lines = cairn("process", site, *(f"--topic={prefix}" for prefix in prefixes)).splitlines()
    return [
        {**line["data"], "topic": line["topic"], "gps_s": line["gps_s"]}
        for line in map(json.loads, lines)
    ]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


class LiveSite:
    """`cairn run`, with its log beside the site file."""

    def __init__(self, site: Path, *options: str) -> None:
        self.log = site.with_name("log")
        with self.log.open("w") as out:
            self.runner = subprocess.Popen([str(CAIRN), "run", str(site), *options], stderr=out)

    def wait_for(self, words: str) -> None:
        while words not in self.log.read_text():
            assert self.runner.poll() is None, self.log.read_text()
            time.sleep(0.05)

    def daemons(self) -> list[tuple[str, int]]:
        assert self.runner.poll() is None, self.log.read_text()
        return children(self.runner.pid)


@contextmanager
def running(site: Path, *options: str) -> Iterator[LiveSite]:
    live = LiveSite(site, *options)
    try:
        live.wait_for("is running")
        yield live
    finally:
        live.runner.terminate()
        live.runner.wait()


def children(parent: int) -> list[tuple[str, int]]:
    """The name and id of each."""
    listing = subprocess.run(["pgrep", "-l", "-P", str(parent)], capture_output=True, text=True)
    return [(name, int(pid)) for pid, name in map(str.split, listing.stdout.splitlines())]


def cpu_s(pid: int) -> float:
    """What a running process has used so far, in all its threads."""
    threads = Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9


def peak_mib(pid: int) -> float:
    return int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def command_cpu_s(*command: object, runs: int = 5) -> float:
    """The least of several runs."""
    times = []
    for _ in range(runs):
        child = subprocess.Popen(
            list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(child.pid, 0)
        assert status == 0, command
        times.append(usage.ru_utime + usage.ru_stime)
    return float(min(times))


def command_peak_mib(*command: object) -> float:
    """By GNU time: a child of this process would be charged with Python's own memory."""
    done = subprocess.run(
        ["time", "-f", "%M", *map(str, command)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        check=True,
    )
    return int(done.stderr.splitlines()[-1]) / 1024


def print_table(titles: list[str], rows: list[list[str]]) -> None:
    """In Markdown, as the manual has it."""
    for row in [titles, ["---"] * len(titles), *rows]:
        print("| " + " | ".join(row) + " |")
    print()
