"""Growth of sensord's work: the length of each kind of input, and the number of inputs."""

import functools
import operator
import random
import struct
from collections.abc import Callable, Iterable
from pathlib import Path

from common import CAIRN, Growth, cairn

WEEK = 2349
RADAR = "[radar a]\nposition = 35.078883333 129.094644444 90\ndate = 2025-01-15\n"
PLACE = "35.1 129.1 50.0 1 9 0.3 0.3 0.6 0 0 0 0 0"


def processing(folder: Path, site: str) -> list[object]:
    (folder / "site.ini").write_text(site)
    return [CAIRN, "process", folder / "site.ini", "--topic", "alarm/"]


def log(
    section: str, record: Callable[[int], str | bytes], start: str | bytes = b""
) -> Callable[[Path, int], list[object]]:
    """A section whose one input is so many records."""

    def prepare(folder: Path, count: int) -> list[object]:
        write(folder / "log", [start, *map(record, range(count))])
        (folder / "masts.csv").write_text(
            "name,lat,lon,height_m\n"
            + "".join(f"M{i},{35 + i // 3 / 200},{129 + i % 3 / 200},{9 * i}\n" for i in range(6))
        )
        return processing(folder, f"{section}\ninput = log\n")

    return prepare


def write(path: Path, parts: Iterable[str | bytes]) -> None:
    path.write_bytes(b"".join(part.encode() if isinstance(part, str) else part for part in parts))


def sentence(mark: str, body: str) -> str:
    return f"{mark}{body}*{functools.reduce(operator.xor, body.encode()):02X}"


def gga(second: int) -> str:
    clock = f"{second // 3600 % 24:02}{second // 60 % 60:02}{second % 60:02}"
    return sentence("$", f"GPGGA,{clock},3506.0,N,12906.0,E,1,08,0.9,50.0,M,0.0,M,,") + "\r\n"


def ais(number: int) -> str:
    """An aid's report, with a tag block."""
    report = sentence("!", "AIVDM,1,1,,A,E>l<@0000000000000000000000T7K5P0000000000000000,0")
    return sentence("\\", f"c:{1736942400 + number}") + "\\" + report + "\r\n"


def ubx(second: int) -> bytes:
    signals = [struct.pack("<ddfBB8xBx", 2.2e7, 1e8, 9, 0, sat, 3) for sat in range(1, 31)]
    frame = struct.pack("<BBHdHbB4x", 2, 0x15, 976, second, WEEK, 18, 30) + b"".join(signals)
    weighted = sum(map(operator.mul, frame, range(len(frame), 0, -1)))
    return b"\xb5\x62" + frame + bytes([sum(frame) % 256, weighted % 256])


def asterix(number: int) -> bytes:
    """A plot of category 048; there are 128 a second."""
    place = struct.pack(">HH", 20 + number * 7919 % 500, number * 171 % 65536)
    return b"\x30\x00\x0e\xf0\x19\x07" + number.to_bytes(3, "big") + b"\x20" + place


def packet(number: int) -> bytes:
    ip = struct.pack(">BxH5xB10x4H", 0x45, 42, 17, 1024, 8600, 22, 0) + asterix(number)
    return struct.pack("<4I", 1736899200 + number // 128, 0, len(ip), len(ip)) + ip


def noise(kibibyte: int) -> bytes:
    return random.Random(kibibyte).randbytes(1024)


def rtcm3(folder: Path, minutes: int) -> list[object]:
    cairn("sim", folder, "--duration", 60 * minutes)
    station = (folder / "site.ini").read_text().split("[rover")[0]
    cairn(*processing(folder, station + "rtcm3 = log\n")[1:])
    return processing(folder, "[rover a]\ninput = log\ndate = 2025-01-15\n")


def beside_a_rover(folder: Path, parts: Iterable[str]) -> list[object]:
    """The rover's one epoch is later than the file's records, so all are played."""
    write(folder / "log", parts)
    (folder / "rover.csv").write_text("t,pressure_pa\n2030-01-01,101325\n")
    return processing(folder, "[rover a]\ninput = rover.csv\ninput = log\n")


def navigation(folder: Path, count: int) -> list[object]:
    """The same sets over and over, so that no part of the file is in order."""
    cairn("sim", folder, "--duration", 1)
    header, end, body = (folder / "broadcast.nav").read_text().partition("END OF HEADER")
    sets = sum(line[:1].isalpha() for line in body.splitlines())
    return beside_a_rover(folder, [header, end, body * (count // sets)])


def sbas(folder: Path, count: int) -> list[object]:
    null = "C6FC" + "0" * 54
    lines = (f"{WEEK} {i // 3} {129 + i % 3} 63 : {null}\n" for i in range(count))
    return beside_a_rover(folder, lines)


def sources(folder: Path, count: int) -> list[object]:
    """All play at once, and none has a date of its own."""
    write(folder / "log", ["t,pressure_pa\n", *(f"{i},101325\n" for i in range(600))])
    return processing(folder, "".join(f"[rover r{i}]\ninput = log\n" for i in range(count)))


def daily_files(folder: Path, count: int) -> list[object]:
    for day in range(count):
        rows = (f"{1700000000 + 86400 * day + 144 * i},101325\n" for i in range(600))
        write(folder / f"{day}.csv", ["t,pressure_pa\n", *rows])
    return processing(folder, "[rover a]\n" + "".join(f"input = {i}.csv\n" for i in range(count)))


PCAP = struct.pack("<IHH8xII", 0xA1B2C3D4, 2, 4, 65535, 101)
DWM1001 = "0CA8[0.00,0.00,1.00]=5.00 111C[6.00,0.00,1.00]=5.00 22D0[0.00,8.00,1.00]=5.00\n"
CASES = [
    Growth("minutes of RTCM 3", 10, rtcm3),
    Growth("epochs of UBX", 3600, log("[rover a]", ubx)),
    Growth("KiB of noise after UBX", 4096, log("[rover a]", noise, ubx(0))),
    Growth("NMEA fixes", 36000, log("[vehicle a]\ndate = 2025-01-15", gga)),
    Growth("rows of a .pos file", 36000, log(
        "[vehicle a]", lambda i: f"{WEEK} {i / 10} {PLACE}\n", "%  GPST latitude(deg)\n")),
    Growth("ASTERIX plots", 100000, log(RADAR, asterix)),
    Growth("KiB of noise after ASTERIX", 4096, log(RADAR, noise, asterix(0) * 400)),
    Growth("packets in a capture", 100000, log(RADAR, packet, PCAP)),
    Growth("AIS reports", 20000, log(RADAR, ais)),
    Growth("rows of plots", 100000, log(
        RADAR, lambda i: f"{i / 128},{100 + i * 7919 % 4000},{i % 384 * 0.9375}\n",
        "t,range_m,azimuth_deg\n")),
    Growth("rows of pressures", 86400, log("[rover a]", lambda i: f"{i},101325\n", "t,pressure\n")),
    Growth("rows of ranges to transmitters", 21600, log(
        "[rover a]\ntransmitters = masts.csv\nrange_sigma_m = 30",
        lambda i: f"{i // 6},M{i % 6},{280 if i % 3 == 1 else 530}\n", "t,transmitter,range_m\n")),
    Growth("rows of scintillation indices", 43200, log(
        "[station a]", lambda i: f"{WEEK + i // 302400},{i // 30 * 60 % 604800},{1 + i % 30},0.1\n",
        "GPSWeek,TOW,SVID,Phi60s1\n")),
    Growth("Decawave lines", 36000, log("[walker a]\nheight_m = 1", lambda i: DWM1001)),
    Growth("sets in one navigation file", 20000, navigation),
    Growth("messages in an SBAS log", 86400, sbas),
    Growth("sources that play at once", 300, sources),
    Growth("daily files of one source", 365, daily_files),
]
