"""fusiond's vehicles: simulated journeys, real recordings, and bad input."""

import functools
import operator
import shutil
import socket

import numpy as np
import pytest
from harness import (
    PATIENCE_S, Site, enu_errors, messages, process, read_text, refusal, run, write_site,
)
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation
from tracks import Journey, column, journey, table

WEEK_S = 604800
CAR = {"input": ["imu.csv", "craft.nmea"], "antenna_m": "0.5 0.2 -1", "motion": "wheeled"}


def sentence(body):
    return f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n"


def events(trip, kind):
    return [(alarm["gps_s"] - trip.start, alarm["active"]) for alarm in trip.alarms
            if alarm["kind"] == kind]


@pytest.fixture(scope="module")
def minute(tmp_path_factory):
    folder = tmp_path_factory.mktemp("drive")
    run("sim", "vehicle", folder, "--route=drive", "--heading=sensor", "--duration=45")
    return folder


@pytest.fixture
def drive(minute, tmp_path):
    return shutil.copytree(minute, tmp_path / "drive")


def rewrite(path, change):
    path.write_text("".join(change(path.read_text().splitlines(keepends=True))))


def test_each_heading_source_improves_on_the_last(tmp_path):
    trips = [
        journey(tmp_path, "--heading", source, "--duration", 80)
        for source in ("none", "course", "antennas")
    ]
    sigmas = [trip.heading_sigmas[-1] for trip in trips]
    assert sigmas == sorted(sigmas, reverse=True)
    for trip in trips:
        assert np.all(abs(trip.heading_errors[trip.during(60)]) < 3 * trip.heading_sigmas[-1])
    # In straight flight nothing tells the heading, and none is claimed.
    assert np.isnan(trips[0].heading_errors[trips[0].during(0, 20)]).all()
    assert np.std(trips[2].heading_errors[trips[2].during(20)]) < 0.2
    assert trips[2].track[-1]["aiding"] == [
        "PSEUDORANGES", "RANGE_RATES", "CORRECTIONS", "BAROMETER", "COURSE", "ANTENNAS",
    ]


def test_a_wrong_fix_is_dropped_at_once_and_readmitted(tmp_path):
    trip = journey(tmp_path, "--duration", 90, "--fault", "60,15,20")
    (raised, _), (cleared, _) = events(trip, "HEADING")
    assert 60 <= raised < 60.2 and 75 < cleared < 85
    assert abs(trip.heading_errors[trip.during(55)]).max() < 1
    verdicts = {round(one["gps_s"] - trip.start): one for one in trip.integrity}
    assert [verdicts[second]["status"] for second in (1, 59, 61, 89)] == [
        "UNAVAILABLE", "OK", "ALERT", "OK",
    ]
    assert verdicts[59]["risk"] < verdicts[59]["required_risk"] == 2e-7


def test_it_flies_over_the_pole(tmp_path):
    trip = journey(tmp_path, "--route=pole", "--heading=sensor", "--duration=250")
    assert column(trip.track, "latitude_deg").min() < -89.9999
    assert trip.misses.max() < 3 and abs(trip.heading_errors[trip.during(200)]).max() < 0.6
    before, after = (trip.track[np.searchsorted(trip.times, t)]["heading_deg"] for t in (238, 242))
    assert abs(before - 180) < 2 and abs((after + 180) % 360 - 180) < 2
    assert not trip.alarms


def test_the_covariance_is_consistent_over_many_drives(tmp_path):
    """The mean square of error over sigma is 1 for a perfect filter, and less for a wary one."""
    options = "--route=drive", "--heading=none", "--duration=45", "--outage=33,15"
    trips = [journey(tmp_path, *options, "--seed", seed) for seed in range(10)]
    for span in (20, 33), (40, 45):
        assert 0.1 < np.mean([trip.squares[trip.during(*span)].mean() for trip in trips]) < 1.5
    assert 0.05 < np.mean([(t.heading_errors[-1] / t.heading_sigmas[-1]) ** 2 for t in trips]) < 2
    assert {trip.track[-1]["status"] for trip in trips} == {"DEAD_RECKONING"}
    assert any("ZERO_VELOCITY" in point["aiding"] for point in trips[0].track)


def test_nmea_output_says_what_the_track_says_and_marks_an_outage(drive):
    rewrite(drive / "craft.nmea", lambda lines: lines[: 3 * 70])
    write_site(drive, {"vehicle craft": {**CAR, "nmea_output": "out.nmea", "geoid_m": 20}})
    trip = Journey(drive)
    lines = (drive / "out.nmea").read_bytes().decode().splitlines(keepends=True)
    assert all(line == sentence(line[1:-5]) and len(line) <= 82 for line in lines)
    gga, rmc, hdt = ([line.split(",") for line in lines[i::3]] for i in range(3))
    assert [gga[i][6] for i in (0, 30, -1)] == ["0", "2", "6"]
    assert [rmc[i][2] for i in (0, 30, -1)] == ["V", "A", "V"]
    point = trip.track[np.searchsorted(trip.times, 29.99)]
    assert gga[30][1] == "120030.00" and gga[30][3] == "S" and rmc[30][9] == "150125"
    assert int(gga[30][2][:2]) + float(gga[30][2][2:]) / 60 == pytest.approx(
        -point["latitude_deg"], abs=1e-6
    )
    assert float(gga[30][9]) + 20 == pytest.approx(point["height_m"], abs=0.01)
    assert float(rmc[30][7]) == pytest.approx(12 * 3600 / 1852, abs=0.5)
    assert float(hdt[30][1]) == pytest.approx(point["heading_deg"], abs=0.01)


def test_a_stopped_imu_ends_the_track_and_the_filter_restarts(drive):
    rewrite(drive / "imu.csv", lambda lines: lines[:2000] + lines[2400:])
    write_site(drive, {"vehicle craft": CAR})
    trip = Journey(drive)
    assert [active for _, active in events(trip, "INPUT_QUIET")] == [True, False]
    assert [active for _, active in events(trip, "DIVERGENCE")] == [True, False]
    assert trip.misses.max() < 4 and not trip.during(20.1, 24).any()
    assert any(
        point["status"] == "UNAVAILABLE" and "IMU" in point["reason"]
        for point in process(drive / "site.ini", "track")
    )


def test_outliers_are_refused_and_a_lasting_disagreement_restarts(drive):
    def move(lines):
        for i in [3 * 30, *range(3 * 50, len(lines), 3)]:
            for k, place in (0, 2), (1, 3):
                fields = lines[i + k].split("*")[0][1:].split(",")
                fields[place] = f"{float(fields[place]) + 0.1:.5f}"
                lines[i + k] = sentence(",".join(fields))
        return lines

    rewrite(drive / "craft.nmea", move)
    trip = Journey(drive)
    assert trip.misses[trip.during(0, 29.9)].max() < 3
    assert events(trip, "DIVERGENCE")[0] == (pytest.approx(30, abs=0.2), True)
    assert trip.misses[-1] == pytest.approx(186, abs=4)


def test_the_delay_of_the_imu_is_learnt(drive):
    write_site(drive, {"vehicle craft": {**CAR, "imu_time_offset_s": 0.08}})
    trip = Journey(drive)
    assert trip.misses.max() < 3 and trip.squares.mean() < 1.5
    assert not events(trip, "DIVERGENCE")


def test_a_second_antenna_needs_its_baseline(drive):
    site = write_site(drive, {"vehicle craft": {**CAR, "baseline_m": "1 0 0"}})
    assert "second_antenna and baseline_m go together" in refusal("process", site)


def test_an_epoch_may_not_wait_until_it_is_too_late(drive):
    vehicle = {**CAR, "station": "base", "correction_wait_s": 3}
    site = write_site(drive, {"station base": {"position": "35 129 9"}, "vehicle craft": vehicle})
    assert "latency_s must be more than correction_wait_s" in refusal("check", site)


def test_the_bus_gives_what_offline_gives(drive):
    rewrite(drive / "imu.csv", lambda lines: lines[:1001])
    site = Site(drive, {"vehicle craft": CAR})
    offline = process(site.path, "track")[199]
    listener = site.listen("track/craft", "Track")
    with site.run("--speed", 20):
        live = listener.until(lambda track: track.header.sequence == 200)[-1]
    assert list(live.ecef_m) == pytest.approx(offline["ecef_m"], abs=1e-6)


def solutions(folder, text, kind="rover", **keys):
    (folder / "log").write_text(text)
    site = write_site(folder, {f"{kind} r": {"input": "log", **keys}})
    done = run("process", site, "--topic=solution", "--topic=true-heading")
    return messages(done.stdout, "solution"), messages(done.stdout, "true-heading"), done.stderr


@pytest.mark.parametrize("kind", ["rover", "station", "vehicle"])
def test_nmea_sentences_become_one_solution_across_midnight(tmp_path, kind):
    text = "".join(map(sentence, [
        "GNGGA,235959.50,4807.038,N,01131.000,W,4,08,0.9,545.4,M,46.9,M,,",
        "GNRMC,235959.50,A,4807.038,N,01131.000,W,10.0,90.0,311224,,,R",
        "GNGST,235959.50,1.0,0.3,0.2,10,0.25,0.35,0.45",
        "HEHDT,274.07,T",
        "GNGGA,000000.50,4807.038,N,01131.000,W,6,08,0.9,545.4,M,46.9,M,,",
        "GNTHS,12.0,E",
        "GNGGA,000001.50,4807.038,S,01131.000,E,1,08,0.9,545.4,M,46.9,M,,",
        "GNVTG,180.0,T,,M,10.0,N,18.5,K,A",
        "GNTHS,13.0,A",
    ])) + "$GNGGA,000002.50,,,,,0,,,,,,,,*00\r\n"
    keys = {"position": "48 11 500"} if kind == "station" else {}
    (first, estimated, last), headings, log = solutions(tmp_path, text, kind, **keys)
    assert (first["latitude_deg"], first["longitude_deg"], first["height_m"]) == pytest.approx(
        (48.1173, -11.516667, 592.3)
    )
    assert first["quality"] == "FIXED" and first["sigma_m"] == [0.35, 0.25, 0.45]
    assert first["velocity_m_s"] == pytest.approx([5.14444, 0], abs=1e-4)
    assert first["gps_s"] == 2347 * WEEK_S + 3 * 86400 + 17.5 == last["gps_s"] - 2
    assert estimated["quality"] == "NO_FIX" and last["latitude_deg"] < 0
    assert last["velocity_m_s"] == pytest.approx([0, -5.14444], abs=1e-4)
    assert column(headings, "heading_deg") == pytest.approx([274.07, 13])
    assert "log:10: skipped a damaged record" in log


def test_gga_alone_needs_a_date(tmp_path):
    text = sentence("GPGGA,180000,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,")
    [solution], _, _ = solutions(tmp_path, text, date="2025-01-01")
    assert solution["gps_s"] == 2347 * WEEK_S + 3 * 86400 + 18 * 3600 + 18
    site = write_site(tmp_path, {"rover r": {"input": "log"}})
    assert "no full date" in refusal("process", site)


@pytest.mark.parametrize("options", [[], ["-e"], ["-t", "-u"], ["-g", "-t"], ["-s", ","]])
def test_it_reads_what_rtklib_writes(simulated, tmp_path, options):
    rnx2rtkp = shutil.which("rnx2rtkp") or pytest.skip("RTKLIB is not installed")
    files = simulated / "ship.obs", simulated / "broadcast.nav"
    text = run("-p", 0, "-ti", 20, *options, *files, program=rnx2rtkp).stdout
    found = solutions(tmp_path, text, "vehicle")[0]
    gps_s, *truth = map(float, (simulated / "truth.csv").read_text().split()[3].split(",")[1:])
    assert found[0]["gps_s"] == pytest.approx(gps_s, abs=0.01)
    assert found[0]["latitude_deg"] == pytest.approx(
        np.degrees(np.arctan2(truth[2], np.hypot(*truth[:2]) * (1 - 6.69438e-3))), abs=1e-4
    )
    east, north, up = found[0]["sigma_m"]
    assert found[0]["quality"] == "STANDALONE" and 0 < max(east, north) < up


def test_two_real_antennas_give_the_surveyed_heading(data, tmp_path):
    source = data / "gnss/pair-nagoya-1m"
    inputs = [source / "base.obs.gz", source / "base.nav"]
    baselines = process(write_site(tmp_path, {
        "vehicle v": {"input": inputs, "second_antenna": "bow", "baseline_m": "0.990 0 0"},
        "rover bow": {"input": source / "rover.obs.gz"},
    }), "baseline")
    [truth] = enu_errors(
        [-3817681.3807, 3562839.9785, 3650158.3760], [-3817681.1213, 3562839.4311, 3650159.1593]
    )
    fixed = [one for one in baselines if one["status"] == "FIXED"]
    errors = column(fixed, "azimuth_deg") - np.degrees(np.arctan2(*truth[:2])) % 360
    assert np.sum(abs(errors) < 0.5) >= 0.95 * 301
    assert np.linalg.norm(column(fixed, "enu_m") - truth, axis=1).max() < 0.04


def write_imu_along(path, truth):
    """A noisy IMU on a level platform that turns slowly, by differentiating a spline."""
    times = np.arange(truth[0, 1], truth[-1, 1], 0.02)
    spline, spin = CubicSpline(truth[:, 1], truth[:, 2:5]), np.array([0, 0, 7.292115e-5])
    east, north, up = enu_errors(truth[0, 2:5] + np.eye(3), truth[0, 2:5]).T
    level = Rotation.from_matrix(np.column_stack([north, east, -up]))
    body = level * Rotation.from_rotvec(np.outer(1 + 0.02 * (times - times[0]), [0, 0, 1]))
    middle = times - 0.01
    force = spline(middle, 2) + 2 * np.cross(spin, spline(middle, 1)) + 9.7975 * up
    random = np.random.default_rng(1)
    samples = np.column_stack([body.inv().apply(force), body.inv().apply(spin) + [0, 0, 0.02]])
    samples += [0.05, -0.08, 0.1, 1e-3, -2e-3, 1e-3]
    samples += random.normal(size=samples.shape) * np.repeat([0.05, 0.002], 3)
    rows = np.column_stack([times, samples])
    np.savetxt(path, rows, "%.6f", ",", header="tow,ax,ay,az,gx,gy,gz", comments="")
    return spline


def thin_sky(text, keep, start_s, end_s):
    """The RINEX file with only those satellites for a while, counted from 06:30."""
    header, *epochs = text.split("\n>")
    for i, epoch in enumerate(epochs):
        first, *rows = epoch.splitlines()
        if start_s <= 60 * (int(first[15:17]) - 30) + float(first[17:28]) < end_s:
            rows = [row for row in rows if row[:3] in keep]
            epochs[i] = "\n".join([f"{first[:31]}{len(rows):3}", *rows])
    return "\n>".join([header, *epochs])


def test_tight_coupling_on_a_real_drive_holds_with_three_satellites(data, tmp_path):
    source = data / "gnss/pair-fujisawa-drive"
    spline = write_imu_along(tmp_path / "imu.csv", table(source / "truth.csv"))
    site = write_site(tmp_path, {
        "station base": {
            "input": [source / "3034265G.21O.gz", source / "SEPT2650.21P"],
            "ecef": "-3959400.6310 3385704.5330 3667523.1110",
        },
        "vehicle car": {"input": ["imu.csv", "car.obs"], "station": "base"},
    })
    worst = {}
    for keep in ("G05", "G13", "G24"), ():
        text = thin_sky(read_text(source / "SEPT265G.21O.gz"), keep, 200, 240)
        (tmp_path / "car.obs").write_text(text, encoding="latin-1")
        track = [point for point in process(site, "track") if point["ecef_m"]]
        tows = column(track, "gps_s") % WEEK_S
        misses = np.hypot(*enu_errors(column(track, "ecef_m"), spline(tows))[:, :2].T)
        thin = (tows > 282803) & (tows < 282840)
        worst[keep] = misses[thin].max()
        print(keep, "95% outside", np.percentile(misses[~thin], 95), "worst inside", worst[keep])
        assert np.percentile(misses[~thin], 95) < 1 and track[-1]["restarts"] == 0
        assert np.all(misses < 3 * column(track, "horizontal_sigma_m"))
        assert set(column(track, "sources")[thin]) == {len(keep)}
    assert worst["G05", "G13", "G24"] < min(5, worst[()] / 2)


def test_a_real_drive_coasts_through_outages(data, tmp_path):
    source = data / "ins/gnssimu-drive"
    header, *lines = read_text(source / "gnss.pos.gz").splitlines(keepends=True)
    hidden = [i for i in range(160, 160 + 6 * 180) if (i - 160) % 180 < 60]
    (tmp_path / "gnss.pos").write_text(header + "".join(np.delete(lines, hidden)))
    track = process(write_site(tmp_path, {"vehicle car": {
        "input": [source / "imu.csv.gz", "gnss.pos"], "imu_mount_deg": "180 -6.79 185.35",
        "imu_time_offset_s": -0.125, "motion": "wheeled",
    }}), "track")
    track = [point for point in track if point["ecef_m"]]
    tows, ends = column(track, "gps_s") % WEEK_S, hidden[59::60]
    north, east, sigmas = (
        np.interp(243458.499 + np.array(ends) / 4, tows, column(track, field))
        for field in ("latitude_deg", "longitude_deg", "horizontal_sigma_m")
    )
    truth = np.array([lines[end].split()[2:4] for end in ends], float)
    misses = np.hypot((north - truth[:, 0]) * 111040, (east - truth[:, 1]) * 85280)
    assert np.median(misses) < 3 and np.all(misses < 3 * sigmas)


def test_a_live_receiver_is_heard_without_waiting_for_its_next_epoch(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE_S)
        port = server.getsockname()[1]
        site = Site(tmp_path, {"vehicle v": {"input": f"tcp://127.0.0.1:{port}"}})
        fixes = site.listen("solution/v", "ReceiverSolution")
        headings = site.listen("true-heading/v", "TrueHeading")
        with site.run(), server.accept()[0] as link:
            for second in range(3):
                link.sendall("".join(map(sentence, [
                    f"GPRMC,12000{second},A,4807.038,N,01131.000,E,0.0,,010125,,,A",
                    f"GPGGA,12000{second},4807.038,N,01131.000,E,1,08,0.9,{second},M,0,M,,",
                    f"HEHDT,{second}.0,T",
                ])).encode())
            fix = fixes.until(lambda fix: fix.height_m == 2)[-1]
            heading = headings.until(lambda heading: heading.heading_deg == 2)[-1]
    assert fix.header.gps_ns == (2347 * WEEK_S + 3 * 86400 + 12 * 3600 + 20) * 10**9
    assert 0 <= heading.header.gps_ns - fix.header.gps_ns < 5 * 10**9
