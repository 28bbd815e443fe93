"""Growth of the work of gnss-refd, ionod and pld, and of predictions."""

import json
from datetime import datetime, timedelta
from pathlib import Path

from common import CAIRN, Growth, cairn


def process(folder: Path) -> list[object]:
    return [CAIRN, "process", folder / "site.ini", "--topic", "integrity/"]


def pair(folder: Path, hours: int) -> list[object]:
    cairn("sim", folder, "--duration", hours * 3600, "--interval", 30)
    return process(folder)


def rovers(folder: Path, count: int) -> list[object]:
    cairn("sim", folder, "--duration", 60)
    with (folder / "site.ini").open("a") as site:
        site.writelines(
            f"[rover r{i}]\ninput = ship.obs\nstation = base\n" for i in range(1, count)
        )
    return process(folder)


def stations(folder: Path, count: int) -> list[object]:
    """Along a coast, 110 km apart, so that each is paired with its neighbours."""
    with (folder / "site.ini").open("w") as site:
        for i in range(count):
            cairn("sim", folder / f"s{i}", "--duration", 120, "--position", f"0,{i},0")
            site.write(f"[station s{i}]\nposition = 0 {i} 0\ninput = s{i}/base.obs\n")
        site.write("input = s0/broadcast.nav\n")
    return process(folder)


def hours_before_start(count: int) -> list[str]:
    return [(datetime(2025, 1, 15, 12) - timedelta(hours=i)).isoformat() for i in range(count)][
        ::-1
    ]


def write_feed(folder: Path, hours: int) -> None:
    rows = [{"time_tag": t, "dst": -(i * 7 % 40)} for i, t in enumerate(hours_before_start(hours))]
    (folder / "dst.json").write_text(json.dumps(rows))


def feed(folder: Path, hours: int) -> list[object]:
    cairn("sim", folder, "--duration", 60)
    write_feed(folder, hours)
    with (folder / "site.ini").open("a") as site:
        site.write("[space-weather]\nfeed = dst.json\n")
    return process(folder)


def correlate(folder: Path, hours: int) -> list[object]:
    write_feed(folder, hours)
    rows = (f"{t}Z,{i * 11 % 17}\n" for i, t in enumerate(hours_before_start(hours)))
    (folder / "slopes.csv").write_text("t,slope_mm_km\n" + "".join(rows))
    return [CAIRN, "correlate", "--gradients", folder / "slopes.csv", "--feed", folder / "dst.json"]


def predict(folder: Path, places: int) -> list[object]:
    cairn("sim", folder, "--duration", 1)
    grid = f"-60,0,-60,{(places - 1) / 10},0.1"
    return [CAIRN, "predict", folder / "broadcast.nav", "--grid", grid]


CASES = [
    Growth("hours of a RINEX pair at 30 s", 24, pair),
    Growth("rovers, with their separation", 30, rovers),
    Growth("stations", 5, stations),
    Growth("hours in a space-weather feed", 8760, feed),
    Growth("hours of gradients, for correlate", 8760, correlate),
    Growth("places, for predict", 10, predict),
]
