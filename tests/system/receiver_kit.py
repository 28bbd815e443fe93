"""What the tests of receivers share: RTKLIB's reading of a recording, and frames made by hand."""

import datetime
import struct
import subprocess
import zlib

from harness import messages, run, write_site

GPS_EPOCH = datetime.datetime(1980, 1, 6)
WEEK_S = 604800
WEEK, NOON_S = 2349, 3 * 86400 + 43218  # when the simulations start: 2025-01-15T12:00:00Z
LIGHT_M_S = 299792458.0


def gps_seconds(*date):
    *whole, second = date
    return (datetime.datetime(*map(int, whole)) - GPS_EPOCH).total_seconds() + float(second)


class Decoded:
    """What sensord makes of a file, or of bytes."""

    def __init__(self, folder, source, **keys):
        if isinstance(source, bytes):
            (folder / "input.bin").write_bytes(source)
            source = folder / "input.bin"
        site = write_site(folder, {"rover r": {"input": source, **keys}}, "decode.ini")
        kinds = ["observations", "ephemeris", "klobuchar", "sbas"]
        done = run("process", site, *(f"--topic={kind}" for kind in kinds))
        found = messages(done.stdout)
        self.epochs, self.sets, self.models, self.sbas = (
            [one for one in found if one["topic"].startswith(kind)] for kind in kinds
        )
        self.log = done.stderr
        self.signals = {
            (round(epoch["gps_s"], 3), sat["sat"], signal["code"]): signal
            for epoch in self.epochs for sat in epoch["satellites"] for signal in sat["signals"]
        }


def convbin(folder, path, kind, date=None, *options):
    """The RINEX files that RTKLIB makes of a recording."""
    obs, nav = folder / f"{path.stem}.obs", folder / f"{path.stem}.nav"
    start = ["-tr", date.replace("-", "/"), "12:00:00"] if date else []
    subprocess.run(
        ["convbin", "-r", kind, *start, "-v", "3.04", "-od", "-os", "-oi", "-f", "6", *options,
         "-o", obs, "-n", nav, "-s", folder / "convbin.sbs", path],
        check=True, capture_output=True,
    )
    return obs, nav


def read_rinex(path):
    """{(time, satellite, code): {"C": metres, "L": cycles, "D", "S", "lli"}}."""
    head, body = path.read_text().split("END OF HEADER")
    types, signals = {}, {}
    for line in head.splitlines():
        if "SYS / # / OBS TYPES" in line:
            system = line[0].strip() or system  # noqa: F821
            types.setdefault(system, []).extend(line[7:60].split())
    for line in body.splitlines()[1:]:
        if line[0] in "> ":
            time = round(gps_seconds(*line[1:29].split()), 3) if line[::31][:2] == ">0" else None
            continue
        for i, name in enumerate(types[line[0]] if time else []):
            field = line[3 + 16 * i:19 + 16 * i].ljust(16)
            if field[:14].strip():
                signal = signals.setdefault((time, line[:3].replace(" ", "0"), name[1:]), {})
                signal[name[0]] = float(field[:14])
                if name[0] == "L":
                    signal["lli"] = int(field[14].strip() or 0)
    return signals


# RTCM 3


def pack(*fields):
    """Bytes from (bits, value) pairs."""
    text = "".join(format(value % (1 << bits), f"0{bits}b") for bits, value in fields if bits)
    text += "0" * (-len(text) % 8)
    return int(text, 2).to_bytes(len(text) // 8, "big")


def bits_of(data, at, count):
    return int.from_bytes(data, "big") >> (8 * len(data) - at - count) & ((1 << count) - 1)


def with_bits(data, at, count, value):
    shift = 8 * len(data) - at - count
    number = int.from_bytes(data, "big") ^ (bits_of(data, at, count) ^ value) << shift
    return number.to_bytes(len(data), "big")


def crc24q(data):
    crc = 0
    for byte in data:
        crc ^= byte << 16
        for _ in range(8):
            crc = crc << 1 ^ (0x1864CFB if crc & 0x800000 else 0)
    return crc


def rtcm3(body):
    frame = b"\xd3" + len(body).to_bytes(2, "big") + body
    return frame + crc24q(frame).to_bytes(3, "big")


def rtcm3_frames(data):
    """(type, frame) for a stream that is sound from its first whole frame on."""
    at, frames = 0, []
    while at + 6 <= len(data):
        frame = data[at:at + 6 + (data[at + 1] << 8 | data[at + 2]) % 1024]
        if data[at] == 0xD3 and (frames or crc24q(frame) == 0):
            frames.append((bits_of(frame[3:5], 0, 12), frame))
            at += len(frame)
        else:
            at += 1
    return frames if crc24q(frames[-1][1]) == 0 else frames[:-1]


def msm4(kind, time_ms, cells, more=False, lock=15, station=0):
    """Cells are (satellite, signal ID). Satellite n is at 70 + n ms, and signal s 2^-20 s ms on."""
    sats, ids = (sorted({cell[i] for cell in cells}) for i in (0, 1))
    cells = sorted(cells)
    return rtcm3(pack(
        (12, kind), (12, station), (30, time_ms), (1, more), (18, 0),
        (64, sum(1 << 64 - sat for sat in sats)), (32, sum(1 << 32 - one for one in ids)),
        *((1, (sat, one) in cells) for sat in sats for one in ids),
        *((8, 70 + sat) for sat in sats), *((10, 0) for _ in sats),
        *((15, 16 * one) for _, one in cells), *((22, 512 * one) for _, one in cells),
        *((4, lock) for _ in cells), *((1, 0) for _ in cells), *((6, 45) for _ in cells),
    ))


# Receivers' own protocols


def ubx(kind, body):
    frame = kind.to_bytes(2, "big") + struct.pack("<H", len(body)) + body
    weighted = sum(byte * (len(frame) - i) for i, byte in enumerate(frame))
    return b"\xb5\x62" + frame + bytes([sum(frame) % 256, weighted % 256])


def ubx_messages(data):
    """(type, body) of a sound log's frames."""
    found, at = [], 0
    while 0 <= (at := data.find(b"\xb5\x62", at)) < len(data) - 8:
        size = int.from_bytes(data[at + 4:at + 6], "little")
        found.append((int.from_bytes(data[at + 2:at + 4], "big"), data[at + 6:at + 6 + size]))
        at += size + 8
    return found


def fields_of(body, layout):
    found, at = {}, 12
    for name, bits in (word.split(":") for word in layout.split()):
        found[name] = (int(bits), bits_of(body, at, int(bits)))
        at += int(bits)
    return found


def orbit_layout(bits, toe):
    return (f"crs:{bits} dn:16 m0:32 cuc:{bits} e:32 cus:{bits} root:32 toe:{toe} cic:{bits} "
            f"node:32 cis:{bits} i0:32 crc:{bits} perigee:32 rate:24")


def rawx(second, leap_s=18, leap_known=True, week=WEEK):
    measurement = struct.pack("<ddfBBBBHBBBBBB", 2.2e7, 1.1e8, 10, 0, 1, 0, 0, 64500, 45, 1, 1, 1,
                              7, 0)
    head = struct.pack("<dHbBBBH", NOON_S + second, week, leap_s, 1, leap_known, 1, 0)
    return ubx(0x0215, head + measurement)


def sfrbx(system, sat, words):
    return ubx(0x0213, bytes([system, sat, 0, 0, 10, 0, 2, 0]) + struct.pack("<10I", *words))


def lnav(sat, number, *fields):
    data = pack((8, 0x8B), (16, 0), (17, NOON_S // 6), (2, 0), (3, number), (2, 0), *fields)
    return sfrbx(0, sat, [bits_of(data.ljust(30, b"\0"), 24 * i, 24) << 6 for i in range(10)])


def subframes(body):
    """A message 1019 as the three subframes that it came from."""
    f = fields_of(body, "sat:6 week:10 ura:4 l2:2 idot:14 iode:8 toc:16 a2:8 a1:16 a0:22 iodc:10 "
                  + orbit_layout(16, 16) + " tgd:8 health:6")
    f |= {"spare": (90, 0), "fit": (8, 0)}
    return [lnav(f["sat"][1], number, *(f[name] for name in names.split())) for number, names in [
        (1, "week l2 ura health spare tgd iode toc a2 a1 a0"),
        (2, "iode crs dn m0 cuc e cus root toe fit"),
        (3, "cic node cis i0 crc perigee rate iode idot"),
    ]]


def ionosphere_page(sat, alpha_0=12, leap_s=18):
    return lnav(sat, 4, (2, 1), (6, 56), *((8, n) for n in (alpha_0, 1, -1, -2, 44, 1, -3, -1)),
                (72, 0), (8, leap_s))


def novatel(log_id, week, second, body):
    header = struct.pack("<HBBHHBBHI8x", log_id, 0, 0, len(body), 0, 0, 180, week, second * 1000)
    frame = b"\xaa\x44\x12\x1c" + header + body
    return frame + struct.pack("<I", zlib.crc32(frame, 0xFFFFFFFF) ^ 0xFFFFFFFF)


def simulated_station(folder, **keys):
    """The sections of a site with only the simulation's station."""
    [ecef] = [line for line in (folder / "site.ini").open() if line.startswith("ecef")]
    inputs = [folder / "base.obs", folder / "broadcast.nav"]
    return {"station base": {"input": inputs, "ecef": ecef.split("=")[1].strip(), **keys}}
