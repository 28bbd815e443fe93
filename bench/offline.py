#!/usr/bin/python3
"""`cairn process` beside RTKLIB and gunzip."""

import statistics
import tempfile
from pathlib import Path

from common import CAIRN, DATA, command_cpu_s, command_peak_mib, print_table
from recordings import CASES, pair_commands


def against_rtklib(folder: Path) -> None:
    rows, ratios = [], []
    for case in CASES["pairs"]:
        ours, theirs = (command_cpu_s(*command) for command in pair_commands(folder, case))
        ratios.append(theirs / ours)
        rows.append(
            [case["name"], f"{1000 * ours:.0f} ms", f"{1000 * theirs:.0f} ms", f"{ratios[-1]:.1f}"]
        )
    rows.append(["geometric mean", "", "", f"{statistics.geometric_mean(ratios):.1f}"])
    print_table(["recording", "Cairn", "RTKLIB DGPS", "times as fast"], rows)


def against_gunzip() -> None:
    rows = []
    for case in CASES["standalone"]:
        files = [DATA / name for name in case["files"]]
        command = [CAIRN, "process", "--rover", *files]
        ours, theirs = command_cpu_s(*command), command_cpu_s("gunzip", "-c", files[0])
        rows.append(
            [
                case["name"],
                f"{1000 * ours:.0f} ms",
                f"{ours / theirs:.1f}",
                f"{command_peak_mib(*command):.0f} MiB",
            ]
        )
    print_table(["day", "Cairn", "times gunzip's time", "peak memory"], rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        against_rtklib(Path(scratch))
    against_gunzip()
