"""Growth of the site file, of recordings, and of the bus."""

import functools
import tempfile
from collections.abc import Callable
from pathlib import Path

from common import CAIRN, Growth, cairn

BUS = "[bus]\nsubscribe = ipc://subscribe\npublish = ipc://publish\n"
KEPT = tempfile.TemporaryDirectory()

# $0 is the build folder, $1 the site file and $2 the recording. A status of 1 or 2 is an answer.
REPLAY = """"$0"/busd "$1" &
"$0"/cairn replay "$1" "$2" --speed 100000 && { "$0"/cairn status "$1"; [ $? -le 2 ]; }
status=$?; kill $!; wait; exit $status"""


def sections(folder: Path, count: int) -> list[object]:
    rovers = (f"[rover r{i}]\nstation = base\nmask_deg = 12\n" for i in range(count - 1))
    (folder / "site.ini").write_text("[station base]\nposition = 35 129 0\n" + "".join(rovers))
    return [CAIRN, "check", folder / "site.ini"]


def values(folder: Path, count: int) -> list[object]:
    topics = "".join(f"forward = integrity/r{i}\n" for i in range(count))
    (folder / "site.ini").write_text(f"{BUS}name = a\nforward_to = ipc://other\n{topics}")
    return [CAIRN, "check", folder / "site.ini"]


def fleet(folder: Path, rovers: int, seconds: int) -> list[object]:
    cairn("sim", folder, "--duration", seconds, "--constellations", "GPS")
    with (folder / "site.ini").open("a") as site:
        for i in range(1, rovers):
            site.write(f"[rover r{i}]\ninput = ship.obs\nstation = base\nseparation = no\n")
        site.write(f"{BUS}[record]\nfolder = record\n")
    return ["run", folder / "site.ini", "--speed", min(seconds, 300), "--exit-at-end"]


def live(folder: Path, rovers: int) -> list[object]:
    return [CAIRN, *fleet(folder, rovers, seconds=2)]


@functools.cache
def recording(rovers: int, seconds: int) -> Path:
    folder = Path(KEPT.name, f"{rovers}-{seconds}")
    cairn(*fleet(folder, rovers, seconds))
    return folder / "record"


def replay(folder: Path, record: Path) -> list[object]:
    (folder / "site.ini").write_text(BUS)
    return ["sh", "-c", REPLAY, CAIRN.parent, folder / "site.ini", record]


def of_length(name: str, command: Callable[[Path, Path], list[object]]) -> Growth:
    return Growth(
        f"seconds of a recording, for {name}",
        600,
        lambda folder, seconds: command(folder, recording(1, seconds)),
    )


CASES = [
    Growth("sections in a site file", 900, sections),
    Growth("values of one key in a site file", 10_000, values),
    of_length("export", lambda _, record: [CAIRN, "export", record]),
    of_length("report", lambda folder, record: [CAIRN, "report", record, "-o", folder / "r.html"]),
    of_length("replay", replay),
    Growth("rovers' topics in busd", 300, lambda folder, n: replay(folder, recording(n, 2))),
    Growth("rovers of a whole live site", 300, live),
]
