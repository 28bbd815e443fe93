"""Small seeds of the formats, and of the parts of them, that no simulator writes."""

import functools
import gzip
import json
import operator
import struct

from radar_support import block, capture, cat048, checked, message21, udp_frames
from receiver_kit import (
    NOON_S, WEEK, crc24q, ionosphere_page, novatel, pack, rawx, rtcm3, rtcm3_frames, subframes, ubx,
)

SBAS_NULL = pack((8, 0xC6), (6, 63), (218, 0))


def header(*pairs):
    return "".join(f"{text:60}{label}\n" for text, label in pairs)


def rinex():
    end = ("", "END OF HEADER")
    old = header(
        ("     2.11           OBSERVATION DATA    M", "RINEX VERSION / TYPE"),
        ("     6    C1    L1    P2    L2    D1    S1", "# / TYPES OF OBSERV"),
        ("    18", "LEAP SECONDS"), end,
    )
    new = header(
        ("     3.04           OBSERVATION DATA    M", "RINEX VERSION / TYPE"),
        ("G    2 C1C L1C", "SYS / # / OBS TYPES"), ("G   10   1 L1C", "SYS / SCALE FACTOR"), end,
    )
    opening = " 25  1 15 12  0  0.0000000  0  2G01R02\n"
    values = f"{2e7:14.3f}15" * 5 + f"\n{45:14.3f}\n"
    arcs = "3&20000000000 3&100000000 \n" * 2 + " " * 20 + "1\n\n" + "5 -7\n" * 2
    yield old + opening + values * 2 + " " * 28 + "4  1\n" + header(("moved", "COMMENT"))
    yield header(("1.0", "CRINEX VERS   / TYPE")) + old + f"&{opening[1:]}\n" + arcs
    opening = "> 2025 01 15 12 00  0.0000000  0  2      G01G02\n"
    yield header(("3.0", "CRINEX VERS   / TYPE")) + new + opening + "2&0\n" + arcs

    def rows(first, indent, *numbers):
        fields = [first] + [f"{number:19.12E}" for number in numbers]
        return f"\n{indent}".join("".join(fields[i:i + 4]) for i in range(0, len(fields), 4)) + "\n"

    orbit = [0, 0, 0, 25500, 0, 0, 0, 0, -0.18, 0, 1, 0, 3.57, 0, 0]
    yield header(
        ("     2.11           G", "RINEX VERSION / TYPE"),
        ("    0.1000D-07" + "  0.0000D+00" * 3, "ION ALPHA"), end,
    ) + rows(" 1 25  1 15 12 15  0.0", "   ", *orbit)
    yield (
        header(("     4.00           N", "RINEX VERSION / TYPE"), end)
        + "> ION G01 LNAV\n" + rows("    2025 01 15 12 00 00", "    ", 1e-8, 0, 0, 0, 9e4, 0, 0, 0)
        + "> EPH R01 FDMA\n" + rows("R01 2025 01 15 12 15 00", "    ", *orbit)
    )


def ublox(ephemeris):
    def page(system, sat, data, words):
        numbers = struct.unpack(f">{words}I", data.ljust(4 * words, b"\0"))
        return ubx(0x0213, struct.pack(f"<4BB3x{words}I", system, sat, 0, 7, words, *numbers))

    def glonass(number):
        """The number's four bits are at places 80 to 83 of the Hamming code."""
        bits = [place for place in range(4) if number >> place & 1]
        check = functools.reduce(operator.xor, (80 + place for place in bits))
        return pack((5, number), (72, 0), (1, len(bits) + check.bit_count()), (7, check))

    def galileo(number):
        even, odd = [(2, 0), (6, number), (106, 0)], [(2, 2), (80, 0)]
        return pack(*even, (14, 0), *odd, (24, crc24q(pack((4, 0), *even, *odd))))

    sbas = pack((226, int.from_bytes(SBAS_NULL, "big") >> 6),
                (24, crc24q(pack((6, 0), (8, 0xC6), (6, 63), (212, 0)))))
    beidou = [pack((2, 0), (11, 0x712), (4, 0), (3, number)) for number in (1, 2, 3)]
    yield b"".join([*subframes(ephemeris) * 2, rawx(0), ionosphere_page(1), ionosphere_page(2)])
    yield rawx(0) + b"".join(page(2, 1, galileo(number), 8) for number in range(1, 6))
    yield rawx(0) + b"".join(page(6, 1, glonass(number), 4) for number in range(1, 5))
    yield rawx(0) + b"".join(page(3, 9, one, 10) for one in beidou) + page(1, 129, sbas, 8)
    old = struct.pack("<IHBxddfBxBx", NOON_S * 1000, WEEK, 1, 1e8, 2.2e7, 9, 5, 45)
    yield ubx(0x0210, old) + ubx(0x0211, b"\0\5\0\0\x8b".ljust(42, b"\0"))


def oem():
    tracking = 7 << 10
    logs = {
        43: struct.pack("<IHHdfdffffI", 1, 1, 0, 2.2e7, 0, 1e8, 0, 0, 44, 90, tracking),
        8: struct.pack("<8d32xi8x", 1e-8, 0, 0, 0, 9e4, 0, 0, 0, 18),
        41: b"\1".ljust(12, b"\0") + b"\x8b".ljust(30, b"\0") * 3,
        287: struct.pack("<4xH6x", 129) + SBAS_NULL,
        723: b"\x26".ljust(144, b"\0"),
        **{log: b"\1".ljust(196, b"\0") for log in (1309, 1310, 1696)},
    }
    compressed = struct.pack("<II4xI5xB6x", 1, tracking, 176_000_000, 1)
    yield novatel(140, WEEK, NOON_S - 1, compressed) + b"".join(
        novatel(log, WEEK, NOON_S, body) for log, body in logs.items()
    )


def rtcm(frames):
    first_band = [(20, 0), (7, 99)]
    second_band = [(8, 180), (2, 0), (14, 0), *first_band, (8, 160)]
    yield b"".join([
        rtcm3(pack((12, 1004), (12, 0), (30, NOON_S * 1000), (1, 1), (5, 1), (4, 0),
                   (6, 5), (1, 0), (24, 9999), *first_band, (8, 70), *second_band)),
        rtcm3(pack((12, 1012), (12, 0), (27, 54_000_000), (1, 0), (5, 1), (4, 0),
                   (6, 5), (1, 0), (5, 7), (25, 9999), *first_band, (7, 35), *second_band)),
        rtcm3(pack((12, 1013), (12, 0), (16, 60690), (17, 43200), (5, 0), (8, 18))),
    ])
    yield b"".join(dict(frames).values()) * 2


def sbas():
    """A mask of four satellites, the grid's bands 7 and 9, and a message of each other type."""
    long_term = [(1, 0), (6, 1), (99, 0)]
    messages = [
        (1, (4, 15)), (10, (10, 9), (40, 2**40 - 1)), (7, (8, 0), (16, 0x1111)),
        *((18, (4, 2), (4, band), (2, 0), (201, -1)) for band in (7, 9)),
        *((26, (4, 7), (4, part), *15 * [(9, 20), (4, 5)]) for part in range(14)),
        (27, (3, 0), (3, 0), (3, 0), (3, 1)), (28, (2, 0), (6, 1), (3, 0), (36, -1)),
        (25, *long_term), (24, (106, 0), (1, 1), (6, 2)), (2, (2, 0)), (2, (2, 1)), (6, (2, 1)),
    ]
    yield b"".join(pack((8, 0), (6, kind), *rest).ljust(29, b"\0") for kind, *rest in messages)


def radar():
    plot = cat048(5, 900, 30)
    blocks = [
        block(1, b"\xe2\x19\x07\x20\x01\x23\x45\x67\x10\x00"),
        block(2, b"\xd8\x19\x07\x01\x10\0\0\x01\x80"),
        block(10, b"\xf2\x19\x07\x01\x60\x10\0\0\x01\x23\x45\x67"),
        block(34, b"\xec\x19\x07\x01\x10\0\0\x01\x80\x80\0"),
        block(62, b"\x80\x19\x07"),
        struct.pack(">HI", len(plot) + 6, 0) + plot,
    ]
    yield b"".join(blocks)
    yield capture([*udp_frames(plot), *udp_frames(plot * 5, piece=24)])

    def section(kind, body):
        size = struct.pack("<I", 12 + len(body) + -len(body) % 4)
        return struct.pack("<I", kind) + size + body + bytes(-len(body) % 4) + size

    [frame] = udp_frames(plot)
    yield (
        section(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1))
        + section(1, struct.pack("<HHIHHI", 1, 0, 65535, 9, 1, 6))
        + section(6, struct.pack("<5I", 0, 400000, 0, len(frame), len(frame)) + frame)
    )
    yield message21(994401234, "JODO", (35.08, 129.09), tags="g:1-2-7,c:1736942400")
    yield "name,lat,lon,height (ft),kind\n조도,35°04'43.5\"N,E 129 05.86,3,buoy\n"
    point = {"type": "Point", "coordinates": [129.1, 35.08]}
    ring = {"type": "Polygon", "coordinates": [[[129, 35], [129.1, 35], [129, 35.1]]]}
    for shape in (point, ring):
        feature = {"type": "Feature", "properties": {"name": "a", "height": "9"}, "geometry": shape}
        yield json.dumps({"type": "FeatureCollection", "features": [feature]})


def logs():
    yield ",".join(["2313", "60", "5", "0", "120", "45", *["0.2"] * 18, *["500"] * 38]) + "\n"
    yield "GPSWeek,TOW,SVID,Elevation,S4s1,Phi60s1\n2313,60,G05,45,0.2,0.3\n2313,120,7,45,0.2,0.3\n"
    yield "mc 0f 000005a4 000004c8 00000436 000003f9 0958 c0 40424042 a0:0\n" * 3
    yield "DIST,2,AN0,0CA8,0.00,0.00,1.00,5.00,AN1,111C,6.00,0.00,1.00,5.00\n" * 3
    yield "0CA8[0.00,0.00,1.00]=5.00 111C[6.00,0.00,1.00]=5.00 le_us=2576\n" * 3
    yield f"# log\n{WEEK} {NOON_S} 129 63 : {SBAS_NULL.hex()}\n{WEEK} 0 122 0 : A0{'0' * 56}\n"
    rest = " 4 9 0.3 0.3 0.6 0.1 0.1 0.1 0.0 0.0"
    yield f"%  GPST latitude(deg)\n2025/01/15 12:00:00.000 35.1 129.1 50.0{rest}\n"
    yield f"%  JST latitude(d'\")\n2025/01/15 21:00:00 35 6 0.0 129 6 0.0 50.0{rest}\n"
    yield f"%  UTC x-ecef(m) vx(m/s)\n{WEEK} {NOON_S} -3.3e6 4.05e6 3.65e6{rest} 1 1 1 .1 .1 .1\n"
    yield "".join(f"${checked(body)}\r\n" for body in (
        "GPRMC,120000,A,3506.0,N,12906.0,E,1,90,150125,,,D", "GPGST,120000,1,1,1,0,1,1,2",
        "GPVTG,90,T,,M,1,N,,K,A", "GPTHS,90,A",
    ))
    table = "A\r\nTime;Pressure (hPa)\r\n13.01.2025 3:00 PM;1 013,2\r\n14.01.2025 3:00;1.013,5\r\n"
    yield from (table, "tow\tpressure\n5\t１０１３\n")
    for blanks in range(4):  # the length chooses the kind of section
        yield gzip.compress(table.encode("utf-16"), mtime=0) + bytes(blanks)
    yield "anchor;x;y;z\n조도;0;0;1,5\nB;1;0;1\n".encode("cp949")


def almanacs():
    labels = ("ID|Health|Eccentricity|Time of Applicability|Orbital Inclination|Rate of Right Ascen"
              "|SQRT(A)|Right Ascen|Argument of Perigee|Mean Anom|Af0|Af1|week")
    values = (1, 0, 0.01, 319488, 0.96, -8e-9, 5153.6, 1, 1, 1, 0, 0, 862)
    yield "".join(f"{label}: {value}\n" for label, value in zip(labels.split("|"), values)) * 2
    yield "2 A\n862 319488\n" + "\n1\n50\n0\n0.01 0.01 -2e-9\n5153.6 0.5 0.5\n0.5 0 0\n0\n9\n" * 2


def weather():
    yield '[{"time_tag": "2025-01-15T11:00:00", "Kp": 2.33, "dst": -18, "active": true}]'
    yield '[["time_tag", "bz_gsm", "bt"], ["2025-01-15 11:00:00.000", "-1.5", "4"]]'
    yield "DST2501*15RRX020   0" + " -18" * 25 + "\n"
    yield "25 115261019" + "23" * 8 + "\n"
    yield "2025 15 11" + " 1" * 52 + "\n"
    yield "2025 15 11 30" + " 1" * 42 + "\n"
    yield "2025 01 15 1130 60690 41400 0 1 1 -1.5 4 0 0\n"
    yield "2025 01 15" + " 2" * 27 + "\n"


def addresses():
    yield from ("ntrips://u:p%40@[::1]:443/M?ca_file=a", "serial:///dev/ttyS0:9600")
    yield from ("udp://:1?interface=lo", "localhost:8080", "[::1]:80", "ICY 200 OK\r\n\r\ndata")
    yield ("GET /BASE HTTP/1.1\r\nNtrip-Version: Ntrip/2.0\r\n"
           "Authorization: Basic dXNlcjp3b3Jk\r\n\r\n")


def make(simulated_rtcm3):
    frames = rtcm3_frames(simulated_rtcm3)
    made = [*rinex(), *ublox(dict(frames)[1019][3:-3]), *oem(), *rtcm(frames), *sbas(), *radar(),
            *logs(), *almanacs(), *weather(), *addresses()]
    return [one.encode() if isinstance(one, str) else one for one in made]
