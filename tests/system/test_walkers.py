"""fusiond's walkers: simulated halls, real recordings, and bad input."""

import shutil

import numpy as np
import pytest
from harness import Site, messages, process, refusal, run, write_site
from tracks import START_GPS_S, Walk, at, column, hall, table

UNIX_MINUS_GPS_S = 315964800 - 18
FUSED = {"input": ["foot.csv", "ranges.csv"], "anchors": "anchors.csv", "height_m": 1}


@pytest.fixture(scope="module")
def lap(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lap")
    run("sim", "walker", folder, "--laps", 1, "--anchors", 4)
    return folder


@pytest.fixture
def folder(lap, tmp_path):
    return shutil.copytree(lap, tmp_path / "lap")


def follow(folder, keys):
    """The track, the alarms that were raised, and the log."""
    done = run("process", write_site(folder, {"walker w": keys}), "--topic=track", "--topic=alarm")
    raised = [alarm for alarm in messages(done.stdout, "alarm") if alarm["active"]]
    return messages(done.stdout, "track"), raised, done.stderr


def rewrite(path, change):
    header, *rows = path.read_text().splitlines()
    path.write_text("\n".join([header, *change(rows)]) + "\n")


def save(path, header, rows):
    np.savetxt(path, rows, "%.6f", ",", header=header, comments="")


def test_every_method_follows_the_hall_walk(tmp_path):
    walks = hall(tmp_path, "--laps", 2)
    assert all(walk.misses.mean() < 0.25 for walk in walks.values())
    assert walks["fused"].track[-1]["aiding"] == ["STRIDES", "UWB"]
    assert walks["pdr"].track[-1]["status"] == "DEAD_RECKONING"
    assert len(walks["ranges"].track) == len(table(tmp_path / "truth.csv"))


def test_the_covariance_is_consistent_over_many_walks(tmp_path):
    runs = [
        hall(tmp_path, "--laps", 1, "--seed", seed, names=("pdr", "fused")) for seed in range(8)
    ]
    assert 0.5 < np.mean([walks["fused"].squares.mean() for walks in runs]) < 1.5
    assert 0.05 < np.mean([walks["pdr"].squares.mean() for walks in runs]) < 1.5


def test_a_blocked_path_is_rejected(tmp_path):
    walks = hall(tmp_path, "--laps", 1, "--anchors", 4, "--blocked", "8,12,1")
    assert walks["fused"].misses.mean() < 0.15 < 0.2 < walks["uwb"].misses.mean()
    assert walks["fused"].track[-1]["restarts"] == 0


@pytest.mark.parametrize("excess_m", [0.6, 1.5])
def test_the_covariance_admits_that_any_of_three_anchors_may_be_blocked(tmp_path, excess_m):
    """With a steady excess, this walk's filter comes to trust the blocked anchor."""
    run("sim", "walker", tmp_path, "--seed", 3)
    rewrite(tmp_path / "ranges.csv", lambda rows: [
        f"{t},{anchor},{float(m) + excess_m * (anchor == 'A0' and 20 <= float(t) < 50)}"
        for t, anchor, m in (row.split(",") for row in rows)
    ])
    for track in process(tmp_path / "site.ini", "track/fused", "track/loose", "track/uwb"):
        walk = Walk(tmp_path, track)
        assert walk.misses.max() > excess_m and 0.3 < walk.squares.mean() < 1.5
        assert track[-1]["horizontal_sigma_m"] < 0.2


@pytest.mark.parametrize("hidden", [1, 2])
def test_strides_carry_the_track_while_one_or_two_anchors_are_in_view(tmp_path, hidden):
    walk = hall(tmp_path, "--laps", 2, "--hidden", f"12,40,{hidden}", names=["fused"])["fused"]
    assert walk.misses.max() < 1
    assert walk.track[-1]["sources"] == 3 - hidden


def test_two_anchors_alone_admit_that_the_side_may_be_wrong(tmp_path):
    for seed in range(4):
        options = "--laps", 1, "--hidden", "5,30,1", "--seed", seed
        assert hall(tmp_path, *options, names=["ranges"])["ranges"].squares.mean() < 2


@pytest.mark.parametrize("stride_s", [0.7, 1.8])
def test_height_follows_stairs_and_holds_on_the_floor_at_any_pace(tmp_path, stride_s):
    walk = hall(tmp_path, "--laps", 1, "--rise", 0.17, "--stride", stride_s, names=["pdr"])["pdr"]
    heights = column(walk.track, "local_m")[:, 2]
    assert heights[-1] == pytest.approx(5 * 0.17, abs=0.1)
    assert np.ptp(heights[-12:]) == 0 and walk.misses[-1] < 0.5


def test_the_heading_of_the_strides_is_found(folder):
    rewrite(folder / "ranges.csv", lambda rows: rows[: 4 * 150])
    straight = follow(folder, FUSED)[0][-1]["local_m"]
    imu = table(folder / "foot.csv")
    turn = np.array([[-0.6, -0.8], [0.8, -0.6]])
    imu[:, 1:3], imu[:, 4:6] = imu[:, 1:3] @ turn, imu[:, 4:6] @ turn
    save(folder / "foot.csv", "t,ax,ay,az,gx,gy,gz", imu)
    last = follow(folder, FUSED)[0][-1]
    assert last["status"] == "DEAD_RECKONING"
    assert last["local_m"] == pytest.approx(straight, abs=0.02)
    assert straight == pytest.approx([2, 2, 1], abs=0.6)


def test_bad_rows_are_counted_and_do_no_harm(folder):
    def spoil(rows):
        rows[900:900] = [rows[899], rows[850], "4.5,nan,0,9.8,0,0,0", "9000,0,0,9.8,0,0,0"]
        rows[2000] = rows[2000].split(",")[0] + ",1e9,0,0,0,0,0"
        return rows

    rewrite(folder / "foot.csv", spoil)
    rewrite(
        folder / "ranges.csv",
        lambda rows: [*rows[:200], rows[199], "4.95,ghost,3", "4.95,A0,0", *rows[200:]],
    )
    track, alarms, log = follow(folder, FUSED)
    assert Walk(folder, track).misses.mean() < 0.15 and track[-1]["restarts"] == 0
    assert "1 repeated, 1 out of order, 1 invalid" in log and "2 damaged" in log
    assert "1 repeated or late, 1 invalid, 1 to unknown anchors" in log
    assert ["ghost" in alarm["text"] for alarm in alarms] == [True]


def test_a_gap_restarts_the_strides_and_widens_the_covariance(folder):
    rewrite(folder / "foot.csv", lambda rows: rows[:2000] + rows[2300:])
    track, alarms, log = follow(folder, {"input": "foot.csv"})
    assert "with 1 gaps" in log and [alarm["kind"] for alarm in alarms] == ["DIVERGENCE"]
    assert Walk(folder, track).misses[-1] < 3 * track[-1]["horizontal_sigma_m"]


def test_saturation_is_reported(folder):
    imu = table(folder / "foot.csv")
    imu[:, 4:] = imu[:, 4:].clip(-4.363, 4.363)
    save(folder / "foot.csv", "t,ax,ay,az,gx,gy,gz", imu)
    track, alarms, _ = follow(folder, FUSED)
    assert alarms[0]["subject"] == "IMU saturation" and Walk(folder, track).misses.mean() < 0.2


@pytest.mark.parametrize(
    "columns, factor, unit", [(slice(1, 4), 1 / 9.80665, "g"), (slice(4, 7), 180 / np.pi, "deg/s")]
)
def test_units_come_from_the_header_and_wrong_ones_are_named(folder, columns, factor, unit):
    right = follow(folder, {"input": "foot.csv"})[0][-1]["local_m"]
    imu, titles = table(folder / "foot.csv"), "t ax ay az gx gy gz".split()
    imu[:, columns] *= factor
    save(folder / "foot.csv", ",".join(titles), imu)
    assert f"look like {unit}," in follow(folder, {"input": "foot.csv"})[2]
    titles[columns] = [f"{title} ({unit})" for title in titles[columns]]
    save(folder / "foot.csv", ",".join(titles), imu)
    assert follow(folder, {"input": "foot.csv"})[0][-1]["local_m"] == pytest.approx(right, abs=0.01)


def test_a_simulation_does_not_overwrite_a_real_site(folder):
    write_site(folder, {"walker w": FUSED})
    (folder / "anchors.csv").write_text("a survey")
    assert "site.ini: it is not a simulated site's" in refusal("sim", "walker", folder)
    assert (folder / "anchors.csv").read_text() == "a survey"


def test_bad_settings_name_their_line(folder):
    site = write_site(folder, {"walker w": FUSED})
    rewrite(folder / "anchors.csv", lambda rows: [*rows, "a1,1,2,3"])
    assert "anchors.csv:6: anchor 'a1' is listed twice" in refusal("process", site)
    (folder / "ranges.csv").write_text("t,anchor,range (yd)\n0,A0,3\n")
    (folder / "anchors.csv").write_text("anchor,x,y,z\nA0,0,0,0\n")
    assert "unit 'yd' is unknown" in refusal("process", site)


def standing(folder, anchors, places):
    """Exact ranges at 10 Hz to a tag at those places."""
    (folder / "anchors.csv").write_text(
        "anchor,x,y,z\n" + "".join(f"{i},{x},{y},1\n" for i, (x, y) in enumerate(anchors))
    )
    (folder / "ranges.csv").write_text("t,anchor,range\n" + "".join(
        f"{k / 10},{i},{np.hypot(x - u, y - v):.3f}\n"
        for k, (u, v) in enumerate(places) for i, (x, y) in enumerate(anchors)
    ))
    return {**FUSED, "input": "ranges.csv"}


def test_collinear_anchors_give_no_guess_until_the_side_is_told(tmp_path):
    keys = standing(tmp_path, [(0, 0), (5, 0), (10, 0)], [(3, -4)] * 30)
    track, [alarm], _ = follow(tmp_path, keys)
    assert not track and "collinear" in alarm["text"]
    track, alarms, _ = follow(tmp_path, {**keys, "start_m": "2.5 -3.5 1"})
    assert track[-1]["local_m"] == pytest.approx([3, -4, 1], abs=0.1) and not alarms


def test_ranges_that_never_fit_are_reported(tmp_path):
    keys = standing(tmp_path, [(0, 0), (6, 0), (6, 6), (0, 6)], [(2, 3)] * 150)
    assert "ranges" in [alarm["subject"] for alarm in follow(tmp_path, {**keys, "height_m": 4})[1]]


def test_one_wild_range_to_a_distant_cluster_of_anchors_costs_little(tmp_path):
    keys = standing(tmp_path, [(0, 0), (2, 0), (2, 2), (0, 2)], [(30, 10)] * 60)
    rewrite(tmp_path / "ranges.csv", lambda rows: [*rows[:160], "4.0,0,20", *rows[161:]])
    fix = follow(tmp_path, {**keys, "filter": "multilateration"})[0][40]
    assert np.hypot(*fix["local_m"][:2]) < 35
    sigmas = column(follow(tmp_path, keys)[0], "horizontal_sigma_m")
    assert sigmas[40:].max() < sigmas[39] + 0.3


def test_a_diverged_filter_says_so_and_restarts(tmp_path):
    keys = standing(tmp_path, [(0, 0), (30, 0), (30, 30), (0, 30)], [(3, 4)] * 30 + [(25, 20)] * 60)
    track, alarms, _ = follow(tmp_path, keys)
    assert [alarm["kind"] for alarm in alarms] == ["DIVERGENCE"]
    assert track[-1]["local_m"] == pytest.approx([25, 20, 1], abs=0.1)


def test_one_trek1000_log_serves_two_walkers(tmp_path):
    corners = [(0, 0), (6, 0), (6, 6), (0, 6)]
    keys = standing(tmp_path, corners, [])
    lines = ["mr 0f 000005a4 000004c8 00000436 000003f9 0958 c0 40424042 a0:0", "mc 0f 0000"]
    for step in range(40):
        x, y = [(1, 2), (5, 3)][step % 2]
        ranges = " ".join(f"{round(1000 * np.hypot(x - u, y - v)):08x}" for u, v in corners)
        clock_ms = (0xFFFFFF01 + 70 * step) % 2**32
        lines.append(f"mc 0f {ranges} 095f c1 {clock_ms:08x} a{step % 2}:0")
    (tmp_path / "ranges.csv").write_text("\r\n".join(lines) + "\r\n")
    (tmp_path / "foot.csv").write_text("t,ax,ay,az,gx,gy,gz\n0,0,0,9.8,0,0,0\n")
    other = {**keys, "input": "foot.csv", "ranges_from": "a", "tag": 1}
    site = write_site(tmp_path, {"walker a": {**keys, "tag": 0}, "walker b": other})
    a, b = process(site, "track/a", "track/b")
    assert a[-1]["local_m"] == pytest.approx([1, 2, 1], abs=0.01)
    assert b[-1]["local_m"] == pytest.approx([5, 3, 1], abs=0.01)
    assert b[-1]["gps_s"] - START_GPS_S == pytest.approx(39 * 0.07, abs=1e-3)


@pytest.mark.parametrize("line", [
    "DIST,3,AN0,0CA8,0.00,0.00,1.00,5.00,AN1,111C,6.00,0.00,1.00,5.00,AN2,1150,0.00,4.00,1.00,3.00"
    ",POS,3.01,4.02,1.00,90",
    "0CA8[0.00,0.00,1.00]=5.00 111C[6.00,0.00,1.00]=5.00 1150[0.00,4.00,1.00]=3.00 le_us=2576 "
    "est[3.01,4.02,1.00,90]",
])
def test_a_dwm1001_states_its_own_anchors(tmp_path, line):
    (tmp_path / "log").write_text("dwm> lec\r\n" + f"{line}\r\n" * 10 + line[:47] + "\r\n")
    track, _, log = follow(tmp_path, {"input": "log", "height_m": 1})
    assert len(track) == 10 and track[-1]["local_m"] == pytest.approx([3, 4, 1], abs=0.01)
    assert "log:12: skipped a damaged record" in log


def test_the_bus_gives_what_offline_gives(folder):
    rewrite(folder / "ranges.csv", lambda rows: rows[:400])
    site = Site(folder, {"walker w": {**FUSED, "input": "ranges.csv"}})
    offline = process(site.path, "track/w")
    listener = site.listen("track/w", "Track")
    with site.run("--speed", 20):
        live = listener.until(lambda track: track.header.sequence == len(offline))
    assert list(live[-1].local_m) == pytest.approx(offline[-1]["local_m"], abs=1e-9)


@pytest.mark.parametrize("name", ["openshoe-loops/walk_44", "xio-gait/short_walk"])
def test_real_loops_close(data, tmp_path, name):
    track, alarms, _ = follow(tmp_path, {"input": data / f"pdr/{name}.csv.gz"})
    x, y, z = track[-1]["local_m"]
    assert np.hypot(x, y) < 0.4 and abs(z) < 0.25 and not alarms


def test_a_real_walk_agrees_with_motion_capture(data, tmp_path):
    track, _, _ = follow(tmp_path, {"input": data / "pdr/gaitmap-mocap/imu_left.csv.gz"})
    truth = table(data / "pdr/gaitmap-mocap/truth_left.csv.gz")
    heel = at(column(track, "gps_s") - START_GPS_S, truth, (1, 2)) @ [1, 1j]
    ours = column(track, "local_m")[:, :2] @ [1, 1j]
    heel, ours = heel - heel.mean(), ours - ours.mean()
    turn = np.exp(1j * np.angle(np.vdot(ours, heel)))
    assert np.sqrt(np.mean(abs(ours * turn - heel) ** 2)) < 0.3


def test_real_ranges_beat_the_published_result(data, tmp_path):
    source = data / "uwb/hanyang-outdoor/nlos_B3"
    keys = {"input": source / "ranges.csv.gz", "anchors": source / "anchors.csv", "height_m": 1}
    track = follow(tmp_path, keys)[0]
    times = column(track, "gps_s") + UNIX_MINUS_GPS_S
    errors = column(track, "local_m")[:, :2] - at(times, table(source / "truth.csv"), (1, 2))
    window = (times > 1733053312.13) & (times < 1733053395.25)
    assert np.sqrt(np.mean(np.sum(errors[window] ** 2, axis=1))) < 0.85 * 0.64
