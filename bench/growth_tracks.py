"""Growth of the work of radar-biasd and fusiond."""

import math
from pathlib import Path

from common import CAIRN, Growth, cairn

RADAR = "position = 35.078883333 129.094644444 90\natons = atons.csv\n"
WALKER = "input = ranges.csv\nanchors = anchors.csv\nheight_m = 1\n"


def processing(folder: Path, topic: str) -> list[object]:
    return [CAIRN, "process", folder / "site.ini", "--topic", topic]


def radar(folder: Path, *options: object) -> list[object]:
    cairn("sim", "radar", folder, "--reach", 20000, *options)
    return processing(folder, "radar-bias/")


def listed_aids(folder: Path, count: int) -> list[object]:
    """One in a hundred is within range, and all have the same name."""
    rows = [f"Beacon,{35.1 + bool(i % 100)},{129 + 0.2 * i / count:.6f}\n" for i in range(count)]
    (folder / "atons.csv").write_text("name,lat,lon\n" + "".join(rows))
    (folder / "site.ini").write_text(f"[radar a]\n{RADAR}")
    return [CAIRN, "check", folder / "site.ini"]


def unmatched_echoes(folder: Path, count: int) -> list[object]:
    """The list is another harbour's, so the search never ends."""
    command = radar(folder, "--aids", 100, "--land", count)
    cairn("sim", "radar", folder / "other", "--reach", 20000, "--aids", 100, "--seed", 2)
    (folder / "other/atons.csv").replace(folder / "atons.csv")
    return command


def radars(folder: Path, count: int) -> list[object]:
    command = radar(folder, "--clutter", 200)
    sections = [f"[radar r{i}]\ninput = plots.csv\n{RADAR}" for i in range(count)]
    (folder / "site.ini").write_text("".join(sections))
    return command


def ranging(folder: Path, anchors: int, rounds: int) -> list[object]:
    """A tag stands among the first eight anchors."""
    places = [(10 * math.cos(i) + 30 * (i // 8), 10 * math.sin(i)) for i in range(anchors)]
    rows = [f"A{i},{x:.3f},{y:.3f},1\n" for i, (x, y) in enumerate(places)]
    (folder / "anchors.csv").write_text("anchor,x,y,z\n" + "".join(rows))
    rows = [f"{k / 10},A{i},10\n" for k in range(rounds) for i in range(8)]
    (folder / "ranges.csv").write_text("t,anchor,range\n" + "".join(rows))
    (folder / "site.ini").write_text(f"[walker a]\n{WALKER}")
    return processing(folder, "track/")


def walkers(folder: Path, count: int) -> list[object]:
    cairn("sim", "walker", folder, "--laps", 1)
    sections = [f"[walker w{i}]\ninput = foot.csv\n{WALKER}" for i in range(count)]
    (folder / "site.ini").write_text("".join(sections))
    return processing(folder, "track/")


def walk(folder: Path, laps: int) -> list[object]:
    cairn("sim", "walker", folder, "--laps", laps)
    return processing(folder, "track/fused")


def drive(folder: Path, seconds: int) -> list[object]:
    cairn("sim", "vehicle", folder, "--route", "drive", "--duration", seconds)
    return processing(folder, "track/")


CASES = [
    Growth("aids in a radar's list", 10000, listed_aids),
    Growth("aids in a radar's sight", 100, lambda folder, n: radar(folder, "--aids", n)),
    Growth("radar plots in a scan", 2000, lambda folder, n: radar(folder, "--clutter", n)),
    Growth("radar scans", 1000, lambda folder, n: radar(folder, "--scans", n)),
    Growth("steady radar echoes that fit no aid", 300, unmatched_echoes),
    Growth("radars", 5, radars),
    Growth("anchors in a walker's list", 400, lambda folder, n: ranging(folder, n, 600)),
    Growth("rounds of a walker's ranges", 6000, lambda folder, n: ranging(folder, 8, n)),
    Growth("a walker's laps, of 4,400 IMU samples", 10, walk),
    Growth("walkers", 10, walkers),
    Growth("seconds of a vehicle's IMU and two antennas", 120, drive),
]
