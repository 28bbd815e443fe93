"""What sensord does alike for every format: recognising it, dating it, and its end."""

import gzip
import socket
import struct
import time

import pytest
from harness import PATIENCE_S, Site, messages, process, refusal, run, write_site
from radar_support import checked
from receiver_kit import Decoded, ubx

GGA = f"${checked('GPGGA,120000,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,')}\r\n".encode()
UNIX_LESS_GPS_S = 315964800 - 18


def rawx(second):
    return ubx(0x0215, struct.pack("<dHbB4xddfBB8xBx", second, 2349, 18, 1, 2.2e7, 1e8, 9, 0, 5, 3))


def site_of(folder, kind, content, **keys):
    (folder / "log.txt").write_bytes(content.encode() if isinstance(content, str) else content)
    return write_site(folder, {f"{kind} a": {"input": "log.txt", **keys}})


@pytest.fixture
def server():
    with socket.create_server(("127.0.0.1", 0)) as listening:
        listening.settimeout(PATIENCE_S)
        yield listening


def live(folder, server, kind, **keys):
    url = f"tcp://127.0.0.1:{server.getsockname()[1]}"
    return Site(folder, {f"{kind} a": {"input": url, "quiet_s": 10 * PATIENCE_S, **keys}})


@pytest.mark.parametrize("opening", [GGA * 3000, ubx(0x0135, bytes(300)) * 30], ids=["NMEA", "UBX"])
def test_a_logs_observations_are_read_though_they_begin_late(tmp_path, opening):
    epochs = Decoded(tmp_path, opening + rawx(1) + GGA + rawx(2)).epochs
    assert [epoch["gps_s"] % 604800 for epoch in epochs] == [1, 2]


def test_a_streams_observations_are_read_though_each_burst_has_much_before_them(tmp_path, server):
    site = live(tmp_path, server, "rover")
    heard = site.listen("observations/a", "Observations")
    with site.run(), server.accept()[0] as client:
        for second in (1, 2):
            client.sendall(ubx(0x0135, bytes(300)) + GGA * 150 + rawx(second))
            assert heard.next().header.gps_ns // 10**9 % 604800 == second


def test_a_row_that_a_closing_stream_cuts_short_is_not_read(tmp_path, server):
    site = live(tmp_path, server, "walker")
    heard = site.listen("imu/a", "ImuSample")
    with site.run():
        for rows in ("0,0,0,9.8,0,0,0.125\n0.01,0,0,9.8,0,0,0.1", "0,0,0,9.8,0,0,0.5\n"):
            with server.accept()[0] as client:
                client.sendall(f"t,ax,ay,az,gx,gy,gz\n{rows}".encode())
        assert [heard.next().rate_rad_s[2] for _ in range(2)] == [0.125, 0.5]


def test_a_row_that_a_truncated_archive_or_a_power_cut_shortens_is_not_read(tmp_path):
    text = b"t,ax,ay,az,gx,gy,gz\n0,0,0,9.8,0,0,0.125\n0.01,0,0,9.8,0,0,0.125\n"
    for content, status in (gzip.compress(text, 0)[:-11], 1), (text[:-3] + bytes(99), 0):
        done = run("process", site_of(tmp_path, "walker", content), "--topic=imu", status=status)
        assert [one["rate_rad_s"][2] for one in messages(done.stdout)] == [0.125]


def test_zeros_may_pad_a_field_but_not_interrupt_one(tmp_path):
    site = site_of(tmp_path, "station", "t,pressure\n0\0\0,1013.5\0\n1,1013\0\0.5\n")
    assert [one["pressure_pa"] for one in process(site, "pressure")] == [101350]


def test_a_live_loggers_uptime_does_not_date_its_rows_in_the_future(tmp_path, server):
    site = live(tmp_path, server, "station")
    heard = site.listen("pressure/a", "Pressure")
    with site.run(), server.accept()[0] as client:
        sent = time.time()
        client.sendall(b"t,pressure_pa\n86400,101325\n86401,101325\n")
        first, second = (heard.next().header.gps_ns for _ in range(2))
        assert sent - 1 < first / 1e9 + UNIX_LESS_GPS_S < time.time() + 1
        assert second - first == 10**9


def test_a_live_round_of_ranges_does_not_wait_for_the_next(tmp_path, server):
    (tmp_path / "masts.csv").write_text("name,lat,lon,height_m\nA,35,129,9\nB,35.01,129,9\n")
    site = live(tmp_path, server, "rover", transmitters="masts.csv", range_sigma_m=3)
    heard = site.listen("transmitter-ranges/a", "TransmitterRanges")
    with site.run(), server.accept()[0] as client:
        client.sendall(b"t,transmitter,range_m\n0,A,1\n0,B,2\n1,A,3\n1,B,4\n")
        assert [[one.range_m for one in heard.next().ranges] for _ in range(2)] == [[1, 2], [3, 4]]


@pytest.mark.parametrize("title, value", [
    ("pressure", 99850), ("pressure", 998.5), ("Pressure (kPa)", 99.85), ("pressure [mbar]", 998.5)
])
def test_a_pressure_is_in_the_unit_that_its_title_or_size_shows(tmp_path, title, value):
    [one] = process(site_of(tmp_path, "station", f"t,{title}\n0,{value}\n"), "pressure")
    assert one["pressure_pa"] == pytest.approx(99850)


@pytest.mark.parametrize("kind, text, said", [
    ("station", "t,pressure (mmHg)\n0,760\n", "log.txt:2: pressure: the header's unit 'mmhg'"),
    ("walker", "t,ax,ay,az,gx,gy\n0,0,0,0,0,0\n", "like IMU samples"),
    ("walker", "t,ax,ay,az,gx,gy\n0,0,0,0,0,0\n", "no header has the column 'gz'"),
])
def test_an_unusable_header_gets_one_line_with_its_cause(tmp_path, kind, text, said):
    assert said in refusal("process", site_of(tmp_path, kind, text))


POS = (
    "%  GPST  latitude(deg) longitude(deg)  height(m)   Q  ns   sdn(m)   sde(m)   sdu(m)\n"
    "2025/01/15 12:00:00.500 35.1 129.1 50.5 4 9 0.3 0.3 0.6 0.1 0.1 0.1 0.0 0.0\n"
)


@pytest.mark.parametrize("text", [
    POS.replace(" ", ","), POS.replace(" ", "\t").replace(".", ","), POS.replace("\n", "\r")
], ids=["commas", "decimal commas", "CR"])
def test_solutions_read_the_same_however_they_were_saved(tmp_path, text):
    [clean] = process(site_of(tmp_path, "vehicle", POS), "solution")
    assert clean["height_m"] == 50.5
    assert process(site_of(tmp_path, "vehicle", text), "solution") == [clean]


def test_a_line_over_the_limit_is_skipped_with_a_warning(tmp_path):
    site = site_of(tmp_path, "vehicle", GGA + b"x" * 5000 + GGA, date="2025-01-15")
    assert "log.txt:2: skipped a damaged record: the line is longer than 4096" in run(
        "process", site
    ).stderr
