#!/usr/bin/python3
"""How time and memory grow when a job is ten times its usual size.

Each bench/growth_SUBJECT.py has a list CASES of `common.Growth`. Words on the command line choose
the cases whose names contain one of them.
"""

import importlib
import sys
import tempfile
from pathlib import Path

from common import Growth, command_cpu_s, command_peak_mib, print_table


def measure(case: Growth, size: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as scratch:
        command = case.prepare(Path(scratch), size)
        return command_cpu_s(*command, runs=3), command_peak_mib(*command)


def row(case: Growth) -> list[str]:
    (usual_s, usual_mib), (large_s, large_mib) = (measure(case, n * case.usual) for n in (1, 10))
    return [
        case.name,
        f"{case.usual:,}",
        f"{1000 * usual_s:,.0f} ms, {usual_mib:.0f} MiB",
        f"{large_s / usual_s:.1f}",
        f"{large_mib / usual_mib:.1f}",
    ]


if __name__ == "__main__":
    cases: list[Growth] = []
    for path in sorted(Path(__file__).parent.glob("growth_*.py")):
        cases += importlib.import_module(path.stem).CASES
    chosen = [case for case in cases if any(word in case.name for word in sys.argv[1:] or [""])]
    print_table(
        ["what grows", "usual size", "cost", "time at ten times", "memory at ten times"],
        [row(case) for case in chosen],
    )
