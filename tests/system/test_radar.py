"""radar-biasd, on plots that the tests simulate."""

import json
import socket

import numpy as np
import pytest
from harness import ROOT, Site, free_port, messages, process, refusal, run, wait_until, write_site
from radar_support import (
    AIDS, GPS_START, RADAR, START, Outcome, aid_table, assert_right, cat048, ecef, message21, plots,
    polar, section, site, table, ttm,
)

PLACES = [polar(place) for place in AIDS.values()]


def scan_of(message):
    return int((message["gps_s"] - GPS_START) // 3)


def test_it_calibrates_with_no_alarm_and_no_early_estimate(tmp_path):
    outcome = Outcome(site(tmp_path, plots(range(100))))
    assert_right(outcome.last)
    assert outcome.last["range_bias_sigma_m"] == pytest.approx(1.72, rel=0.15)
    assert outcome.last["gain_separable"] and not outcome.last["gain_significant"]
    assert set(outcome.states.values()) == {"USED"} and outcome.alarms() == []
    assert all(("range_bias_m" in one) == (one["status"] == "CALIBRATED") for one in outcome.biases)
    assert [one["status"] for one in outcome.biases[:10]] == ["SEARCHING"] * 9 + ["CALIBRATED"]


def test_a_real_gain_is_called_significant(tmp_path):
    outcome = Outcome(site(tmp_path, plots(range(100), bias=(-150, 8e-3, -170))))
    assert_right(outcome.last, (-150, 8e-3, -170))
    assert outcome.last["gain_significant"]


def test_each_radar_has_its_own_estimate(tmp_path):
    sections = {}
    for number in range(3):
        (folder := tmp_path / str(number)).mkdir()
        rows = plots(range(20), bias=(50 * number, 0, 100 * number))
        sections[f"radar r{number}"] = section(folder, rows)
    biases = process(write_site(tmp_path, sections), "radar-bias")
    for number in range(3):
        own = [one for one in biases if one["topic"] == f"radar-bias/r{number}"]
        assert_right(own[-1], (50 * number, 0, 100 * number))


@pytest.mark.parametrize("names", [["far"], list(AIDS)])
def test_a_pattern_that_is_there_twice_gives_no_estimate_until_a_limit_decides(tmp_path, names):
    aids = {name: AIDS[name] for name in names}
    targets = [(r, a + turn) for r, a in map(polar, aids.values()) for turn in (0, 120)]
    rows = plots(range(50), targets)
    outcome = Outcome(site(tmp_path, rows, aids), "corrected-plots")
    assert outcome.last["status"] == "AMBIGUOUS" and "ambiguous" in outcome.log
    assert not any("azimuth_bias_deg" in one for one in outcome.biases)
    assert outcome.alarms("RADAR_MATCH") == [("jodo", True)]
    assert outcome.listed("corrected-plots", "plots") == []

    last = Outcome(site(tmp_path, rows, aids, max_azimuth_bias_deg=45)).last
    assert_right(last)
    assert last["gain_separable"] == (len(names) > 1)


@pytest.mark.parametrize("since, moved", [(0, (150, 0)), (0, (0, 0.3)), (50, (0, 0.3)),
                                          (50, (60, 0)), (50, (0, 4))])
def test_an_aid_out_of_place_is_dropped_and_leaves_no_trace(tmp_path, since, moved):
    def targets(scan):
        return [np.add(PLACES[1], np.multiply(moved, scan >= since)), PLACES[0], *PLACES[2:]]

    outcome = Outcome(site(tmp_path, plots(range(150), targets)))
    assert outcome.alarms() == [("east", True)]
    assert outcome.states["east"] in ("UNSEEN", "RESIDUAL") and outcome.last["aids_used"] == 3
    assert_right(outcome.last)


def test_a_dropped_aid_that_returns_is_used_again(tmp_path):
    rows = plots(range(130), lambda scan: PLACES[30 <= scan < 80:])
    outcome = Outcome(site(tmp_path, rows))
    assert outcome.alarms() == [("near", True), ("near", False)]
    assert outcome.last["aids_used"] == 4


@pytest.mark.parametrize("step", [0.35, 5])
def test_a_slipped_encoder_is_alarmed_and_the_old_estimate_withdrawn(tmp_path, step):
    rows = plots(range(120), bias=lambda scan: (100, 5e-4, 30 + step * (scan >= 60)))
    outcome = Outcome(site(tmp_path, rows))
    assert outcome.alarms("RADAR_STEP") == [("jodo", True), ("jodo", False)]
    assert outcome.alarms("AID") == []
    after = [one for one in outcome.biases if scan_of(one) >= 64 and "range_bias_m" in one]
    assert scan_of(after[0]) < 80
    for one in after:
        assert_right(one, (100, 5e-4, 30 + step))


def test_process_noise_follows_a_drift_that_is_otherwise_a_step(tmp_path):
    rows = plots(range(600), bias=lambda scan: (100 + scan / 30, 0, 30 + scan / 3000), clutter=2)
    assert Outcome(site(tmp_path, rows)).alarms("RADAR_STEP")
    outcome = Outcome(site(tmp_path, rows, azimuth_drift_deg=0.1, range_drift_m=10))
    assert outcome.alarms() == []
    assert_right(outcome.last, (120, 0, 30.2))
    assert outcome.last["azimuth_bias_sigma_deg"] < 0.02


def test_errors_in_the_list_keep_the_sigmas_from_shrinking(tmp_path):
    errors = [(6, 0.07), (-6, -0.06), (5, 0.05), (0, -0.03)]
    rows = plots(range(1000), list(np.add(PLACES, errors)), clutter=1)
    for keys in ({}, {"aid_sigma_m": 4}):
        outcome = Outcome(site(tmp_path, rows, **keys))
        assert_right(outcome.last)
        assert outcome.last["azimuth_bias_sigma_deg"] > 0.02 and outcome.alarms() == []
        assert (outcome.last["survey_error_m"] > 1) == (not keys)


def test_a_feed_that_comes_twice_counts_once(tmp_path):
    rows = plots(range(100))
    once = Outcome(site(tmp_path, rows)).last
    twice = Outcome(site(tmp_path, sorted(rows + rows))).last
    assert twice["range_bias_sigma_m"] == pytest.approx(once["range_bias_sigma_m"], rel=0.03)


def test_silence_withdraws_the_estimate_until_it_is_confirmed(tmp_path):
    path = site(tmp_path, plots([*range(30), *range(60, 70)]))
    outcome = Outcome(path)
    statuses = [one["status"] for one in outcome.biases]
    at = statuses.index("UNAVAILABLE")
    assert statuses[at - 1:at + 2] == ["CALIBRATED", "UNAVAILABLE", "UNCONFIRMED"]
    last, silent = outcome.biases[at - 1:at + 1]
    assert last["valid_until_gps_ns"] == silent["header"]["gps_ns"] and "range_gain" not in silent
    assert outcome.alarms() == [("plots", True), ("plots", False)]
    assert outcome.last["range_bias_sigma_m"] < last["range_bias_sigma_m"]


def test_one_wild_time_costs_only_its_plot(tmp_path):
    rows = plots(range(40))
    rows.insert(300, (START - 5000, 500, 10))
    outcome = Outcome(site(tmp_path, rows))
    assert {one["status"] for one in outcome.biases[9:]} == {"CALIBRATED"}


def test_corrected_plots_lie_on_the_aids(tmp_path):
    outcome = Outcome(site(tmp_path, plots(range(200), clutter=0)), "corrected-plots")
    late = outcome.listed("corrected-plots", "plots")[200:]
    points = np.array([ecef(plot["latitude_deg"], plot["longitude_deg"], 0) for plot in late])
    for lat, lon, _ in AIDS.values():
        away = points - ecef(lat, lon, 0)
        own = away[np.linalg.norm(away, axis=1) < 100]
        assert len(own) > 100 and np.linalg.norm(own.mean(axis=0)) < 6


def test_hold_keeps_plots_flowing_for_a_while_and_marks_them(tmp_path):
    rows = plots(range(60), lambda scan: PLACES if scan < 30 else [])
    for hold_s, held in ((0, set()), (30, {True})):
        sent = process(site(tmp_path, rows, hold_s=hold_s), "corrected-plots")
        assert {one["held"] for one in sent if scan_of(one) > 35} == held
        assert abs(scan_of(sent[-1]) - 32 - hold_s // 3) <= 1


def test_the_estimate_survives_a_restart_and_check_leaves_it_alone(tmp_path):
    state = tmp_path / "state.json"
    first = site(tmp_path, plots(range(100)), state_file=state)
    run("check", first)
    assert not state.exists()
    before = Outcome(first).last
    saved, stamp = state.read_bytes(), state.stat().st_mtime_ns
    assert json.loads(saved)["version"] == 1
    run("check", first)
    replay = Outcome(first)
    assert replay.last == before and "later than these plots" in replay.log
    assert (state.read_bytes(), state.stat().st_mtime_ns) == (saved, stamp)

    outcome = Outcome(site(tmp_path, plots(range(500, 505), seed=2), state_file=state))
    assert outcome.biases[0]["status"] == "UNCONFIRMED" and outcome.alarms() == []
    assert_right(outcome.last)
    assert outcome.last["range_bias_sigma_m"] < 1.02 * before["range_bias_sigma_m"]
    assert not list(tmp_path.glob("state.json?*"))


@pytest.mark.parametrize("azimuth", [30.35, 77])
def test_a_slip_while_stopped_never_shows_the_saved_estimate(tmp_path, azimuth):
    state = tmp_path / "state.json"
    Outcome(site(tmp_path, plots(range(50)), state_file=state))
    bias = (100, 5e-4, azimuth)
    outcome = Outcome(site(tmp_path, plots(range(500, 530), bias=bias), state_file=state))
    assert outcome.alarms("RADAR_STEP")[0] == ("jodo", True)
    for one in [outcome.last, *(one for one in outcome.biases if "range_gain" in one)]:
        assert_right(one, bias)


@pytest.mark.parametrize("text, cause", [
    ('{"format": "cairn-radar-state", "version": 2}', "its version is 2"),
    ('{"format": "cairn-radar-state", "version": 1}', "damaged"),
    ("name,lat,lon\n", "not a radar's saved estimate"),
])
def test_a_state_file_that_cannot_be_read_is_not_overwritten(tmp_path, text, cause):
    (state := tmp_path / "state.json").write_text(text)
    assert cause in refusal("process", site(tmp_path, plots(range(12)), state_file=state))
    assert state.read_text() == text


def broadcast(**changes):
    return "".join(
        message21(994400000 + number, name, place, **changes.get(name, {}))
        for number, (name, place) in enumerate(AIDS.items())
    )


def test_one_file_of_ttm_and_ais_gives_both(tmp_path):
    text = broadcast() * 12 + "".join(ttm(*row) for row in plots(range(40)))
    outcome = Outcome(site(tmp_path, {"both.nmea": text}, None, date="2023-11-14"))
    assert_right(outcome.last)
    assert outcome.last["aids_used"] == 4 and outcome.alarms() == []


def test_virtual_floating_and_off_position_aids_need_the_operators_word(tmp_path):
    changes = {"near": {"virtual": 1}, "east": {"kind": 24}, "north": {"off": 1}}
    inputs = {"plots.csv": table(plots(range(40))), "ais.nmea": broadcast(**changes)}

    def states(**keys):
        return list(Outcome(site(tmp_path, inputs, None, **keys)).states.values())

    assert states() == ["VIRTUAL", "FLOATING", "OFF_POSITION", "SOUGHT"]
    assert states(allow_aids="virtual, floating off-position") == ["USED"] * 4
    assert states(use_aid=["near", 994400001], allow_aids="off-position", ignore_aid="far") == [
        "USED", "USED", "USED", "IGNORED"
    ]


def test_ais_can_take_a_listed_aid_out_of_use_and_put_it_back(tmp_path):
    text = "".join(
        message21(994400001, "e", AIDS["east"], off=off, tags=f"s:r1,c:{START + seconds}")
        for seconds, off in ((60, 1), (120, 0))
    )
    outcome = Outcome(site(tmp_path, {"plots.csv": table(plots(range(80))), "ais.nmea": text}))
    assert outcome.alarms() == [("east", True), ("east", False)]
    assert outcome.states == dict.fromkeys(AIDS, "USED")


def test_aids_known_only_from_ais_survive_a_restart(tmp_path):
    inputs = {"plots.csv": table(plots(range(30))), "ais.nmea": broadcast()}
    Outcome(site(tmp_path, inputs, None, state_file="state.json"))
    assert_right(Outcome(site(tmp_path, plots(range(90, 96)), None, state_file="state.json")).last)


def test_with_no_aid_it_says_so(tmp_path):
    outcome = Outcome(site(tmp_path, plots(range(5)), None))
    assert outcome.last["status"] == "NO_AIDS" and "no aid is within range" in outcome.log


def test_two_aids_with_one_echo_between_them_are_not_used(tmp_path):
    twin = (AIDS["far"][0] + 5e-5, *AIDS["far"][1:])
    outcome = Outcome(site(tmp_path, plots(range(20)), aid_table({**AIDS, "twin": twin})))
    assert outcome.states["far"] == outcome.states["twin"] == "CROWDED"
    assert_right(outcome.last)


@pytest.mark.parametrize("form", ["csv", "cat048", "cat010", "ttm"])
def test_the_simulators_site_gives_back_its_truth(tmp_path, form):
    run("sim", "radar", tmp_path, "--format", form, "--start", "2025-01-15T23:58:00Z",
        "--bias=-40,0,200", "--aids", 8, "--land", 30)
    outcome = Outcome(tmp_path / "site.ini")
    assert_right(outcome.last, (-40, 0, 200))
    assert 100 <= len(outcome.biases) <= 101 and "0 damaged" in outcome.log


def test_the_most_aids_are_matched_among_land(tmp_path):
    run("sim", "radar", tmp_path, "--aids", 1000, "--reach", 25000, "--land", 500, "--scans", 30)
    last = process(tmp_path / "site.ini", "radar-bias")[-1]
    assert_right(last)
    assert last["aids_used"] > 950


def test_the_example_site_is_sound():
    assert "OK" in run("check", ROOT / "config" / "radar.ini").stdout


def test_live_from_udp_to_udp_and_then_silence(tmp_path):
    port = free_port(socket.SOCK_DGRAM)
    with socket.socket(type=socket.SOCK_DGRAM) as peer:
        peer.bind(("127.0.0.1", 0))
        peer.settimeout(60)
        keys = section(
            tmp_path, {}, input=[f"udp://127.0.0.1:{port}"], date="2023-11-14", quiet_s=1.5,
            scan_s=0.3, asterix_output=f"udp://127.0.0.1:{peer.getsockname()[1]}",
            state_file="state.json",
        )
        live = Site(tmp_path, {"radar jodo": keys})
        listener = live.listen("radar-bias/jodo", "RadarBias")
        with live.run():
            for scan in range(100):
                rows = [(START + (t - START) / 10, r, a) for t, r, a in plots([scan], seed=scan)]
                peer.sendto(b"\x30\x70\x00\xf0\x19\x07\x00\x00", ("127.0.0.1", port))
                peer.sendto(b"".join(cat048(*row) for row in rows), ("127.0.0.1", port))
                if listener.socket.poll(30) and (bias := listener.next()).aids_used:
                    break
            assert bias.azimuth_bias_deg == pytest.approx(30, abs=0.1)
            assert peer.recv(2000)[0] == 34 and peer.recv(2000)[0] == 48
            listener.until(lambda one: one.status == one.UNAVAILABLE)
            wait_until((tmp_path / "state.json").exists, "the saved estimate")
    assert "skipped a damaged record" in live.log()


def test_a_radar_needs_a_position(tmp_path):
    path = write_site(tmp_path, {"radar jodo": {"atons": "aids.csv"}})
    assert "needs its antenna's position" in refusal("check", path)
    path = site(tmp_path, {}, position=f"{RADAR[1]} {RADAR[0]} 90")
    assert "swapped" in refusal("check", path)


def test_a_misspelt_aid_draws_a_warning_and_like_names_are_numbered(tmp_path):
    run("sim", "radar", tmp_path, "--scans", 2)
    aids = tmp_path / "atons.csv"
    aids.write_text(aids.read_text().replace("aid 2", "aid 1").replace("aid 4", "aid 1"))
    with (tmp_path / "site.ini").open("a") as out:
        out.write("ignore_aid = AID 3\nignore_aid = aid 33\n")
    done = run("process", tmp_path / "site.ini", "--topic=radar-bias")
    assert "is called 'aid 33'" in done.stderr and "AID 3" not in done.stderr
    names = [aid["name"] for aid in messages(done.stdout, "radar-bias")[-1]["aids"]]
    assert names == ["aid 1", "aid 1 (2)", "aid 3", "aid 1 (3)"]


def test_a_real_ship_radar_is_not_matched_to_aids_that_it_does_not_see(tmp_path, data):
    for path in sorted((data / "radar" / "autoferry-marine-plots").glob("*_plots.csv")):
        path_of_site = site(tmp_path, {"plots": path}, scan_s=1.7, range_sigma_m=5,
                            azimuth_sigma_deg=3)
        out = run("process", path_of_site, "--topic=radar-bias", "--topic=plots").stdout
        count = sum(len(one["plots"]) for one in messages(out, "plots"))
        assert count == len(path.read_text().splitlines()) - 1
        assert "CALIBRATED" not in {one["status"] for one in messages(out, "radar-bias")}
