"""Growth of the GNSS daemons' work."""

from pathlib import Path

from common import CAIRN, Growth, cairn


def pair(folder: Path, hours: int) -> list[object]:
    cairn("sim", folder, "--duration", hours * 3600, "--interval", 30)
    return [CAIRN, "process", folder / "site.ini", "--topic", "integrity/"]


CASES = [Growth("hours of a RINEX pair at 30 s", 24, pair)]
