"""The ground monitors and their executive, with faults added to real and simulated stations."""

import json

import numpy as np
import pytest
from gnss_cases import assert_bounded, raised, real_case, real_pair, simulated_pair
from harness import ROOT, process, refusal, run, spaced, write_site
from rinex_edit import LIGHT_M_S, Rinex, ionosphere

ONSET = 200


@pytest.fixture
def nagoya(data):
    return real_case(data, "nagoya")


def station_only(sections, **keys):
    return {"station base": sections["station base"] | keys}


def with_fault(data, case, tmp_path, sats, fault, name="base"):
    return Rinex(data / case[name]).add(sats, ONSET, fault).write(tmp_path / f"{name}.obs")


def reasons(epoch):
    return {sat["sat"]: sat["reason"] for sat in epoch["satellites"]}


@pytest.mark.parametrize(
    "fault, words, within_s",
    [
        (lambda t, sat, hz: (10, 0), "innovation", 6),
        (lambda t, sat, hz: (0.5, 0.5), "carrier", 6),
        (lambda t, sat, hz: (0.025 * t * t,) * 2, "carrier", 6),
        (lambda t, sat, hz: (0.15 * t, 0), "divergence", 60),
        (lambda t, sat, hz: ionosphere(0.1 * t, hz), "", 60),
    ],
)
def test_a_fault_in_real_data_is_caught_and_withheld(
    data, nagoya, tmp_path, fault, words, within_s
):
    sections = real_pair(data, nagoya, base=with_fault(data, nagoya, tmp_path, "G13", fault))
    corrections, alarms, fixes = process(
        write_site(tmp_path, sections), "corr", "alarm/base", "integ"
    )
    [alarm] = raised(alarms, "SATELLITE")
    delay = round(alarm["gps_s"] - corrections[ONSET]["gps_s"])
    assert alarm["subject"] == "G13" and words in alarm["text"] and 0 <= delay <= within_s
    assert all(reasons(epoch)["G13"] == "MONITOR" for epoch in corrections[ONSET + delay:])
    assert "G13" not in fixes[-1]["used"] and fixes[-1]["status"] == "OK"
    assert_bounded(fixes, nagoya["rover_ecef"])


def test_a_satellite_is_readmitted_after_its_clean_period(tmp_path, simulated):
    sat = process(simulated / "site.ini", "integrity/")[0]["used"][0]
    base = Rinex(simulated / "base.obs").add(sat, 15, lambda t, sat, hz: (0.5, 0.5))
    sections = station_only(
        simulated_pair(simulated, base=base.write(tmp_path / "b.obs")), readmit_s=20
    )
    corrections, (up, down), monitors = process(
        write_site(tmp_path, sections), "corr", "alarm/", "mon"
    )
    flagged = [
        e["gps_s"] for e in monitors for s in e["satellites"] for r in s["readings"] if r["flagged"]
    ]
    assert (up["gps_s"], down["gps_s"]) == (flagged[0], flagged[-1] + 20)
    assert [reasons(e)[sat] != "NONE" for e in corrections] == [
        up["gps_s"] <= e["gps_s"] < down["gps_s"] for e in corrections
    ]

    sections["station base"]["ignore_monitors"] = "step, ramp, acceleration"
    assert process(write_site(tmp_path, sections), "alarm/") == []


@pytest.mark.parametrize("carrier_too", [False, True])
def test_a_clock_jump_is_the_receivers_and_costs_nothing(data, nagoya, tmp_path, carrier_too):
    jump_m = LIGHT_M_S / 1000
    base = with_fault(data, nagoya, tmp_path, "", lambda t, sat, hz: (jump_m, jump_m * carrier_too))
    sections = station_only(real_pair(data, nagoya, base=base))
    corrections, alarms = process(write_site(tmp_path, sections), "corrections/", "alarm/")
    assert [(alarm["kind"], alarm["subject"]) for alarm in raised(alarms)] == [
        ("RECEIVER", "clock")
    ]
    before, after = (corrections[i]["satellites"] for i in (ONSET - 1, ONSET + 1))
    assert reasons(corrections[ONSET - 1]) == reasons(corrections[ONSET + 1])
    assert all(b["sigma_m"] < 1.1 * a["sigma_m"] for a, b in zip(before, after) if a["usable"])


def test_a_fault_on_every_channel_is_the_receivers(data, nagoya, tmp_path):
    def scatter(t, sat, hz):
        return (np.random.default_rng(list(sat.encode())).uniform(-5, 5),) * 2

    sections = real_pair(data, nagoya, base=with_fault(data, nagoya, tmp_path, "", scatter))
    corrections, alarms, fixes = process(
        write_site(tmp_path, sections), "corr", "alarm/base", "integ"
    )
    assert [(alarm["kind"], alarm["subject"]) for alarm in raised(alarms)] == [("RECEIVER", "base")]
    assert not any(sat["usable"] for sat in corrections[ONSET]["satellites"])
    assert fixes[-1]["mode"] == "RELATIVE"
    assert_bounded(fixes, nagoya["rover_ecef"])


def test_a_real_glonass_ephemeris_change_raises_no_alarm(data, tmp_path):
    station = {
        "input": sorted((data / "gnss/station-tlse-1hz").glob("*.gz")),
        "ecef": "4627852.3986 119640.3423 4372994.4588",
    }
    corrections, alarms = process(write_site(tmp_path, {"station base": station}), "corr", "alarm/")
    sets = {
        (sat["sat"], sat["ephemeris"]["toe_gps_ns"])
        for epoch in corrections[15:]
        for sat in epoch["satellites"]
        if sat["usable"] and sat["sat"][0] == "R"
    }
    assert len(sets) >= len({sat for sat, _ in sets}) + 5
    assert alarms == []


def test_an_ephemeris_that_jumps_is_withheld(tmp_path):
    run(
        "sim", tmp_path, "--duration", 40, "--start", "2025-01-15T11:59:20Z", "--constellations=GPS"
    )
    sat = process(tmp_path / "site.ini", "integrity/")[0]["used"][0]
    lines = (tmp_path / "broadcast.nav").read_text().splitlines()
    at = [i for i, line in enumerate(lines) if line.startswith(sat)][1] + 1
    lines[at] = f"{lines[at][:61]}{float(lines[at][61:]) + 400 / 26560e3:19.12E}"
    (tmp_path / "broadcast.nav").write_text("\n".join(lines) + "\n")
    [alarm] = process(tmp_path / "site.ini", "alarm/base")
    assert alarm["subject"] == sat and "ephemeris is 40" in alarm["text"]


@pytest.mark.parametrize(
    "edit, words",
    [
        (lambda line: f"{line[:51]}{20:14.3f}{line[65:]}", "signal strength"),
        (lambda line: f"{line[:33]}1{line[34:]}", "losses of lock"),
        (lambda line: f"{line[:3]}{float(line[3:17]) + 200:14.3f}{line[17:]}", "the correction is"),
    ],
)
def test_weak_unsteady_and_far_off_signals_are_withheld(tmp_path, simulated, edit, words):
    sat = max(
        process(simulated / "site.ini", "corr")[0]["satellites"], key=lambda s: s["elevation_deg"]
    )["sat"]
    lines = (simulated / "base.obs").read_text().splitlines()
    (tmp_path / "b.obs").write_text(
        "".join((edit(x) if x.startswith(sat) else x) + "\n" for x in lines)
    )
    site = write_site(tmp_path, station_only(simulated_pair(simulated, base=tmp_path / "b.obs")))
    [alarm] = process(site, "alarm/")
    assert alarm["subject"] == sat and words in alarm["text"]


def test_a_poor_geometry_is_alarmed(tmp_path, simulated):
    sections = station_only(simulated_pair(simulated), constellations="GPS", sector="0 360 0 50")
    assert [alarm["kind"] for alarm in process(write_site(tmp_path, sections), "alarm/")] == [
        "GEOMETRY"
    ]


def test_monitors_say_which_cannot_run_at_30_s(data, tmp_path):
    site = write_site(tmp_path, station_only(real_pair(data, real_case(data, "biscay"))))
    last = process(site, "monitors/")[-1]
    assert last["too_slow"] == ["ACCELERATION", "RAMP", "STEP", "LOCK"]
    ran = {reading["monitor"] for sat in last["satellites"] for reading in sat["readings"]}
    assert {"DIVERGENCE", "INNOVATION"} <= ran and not ran & set(last["too_slow"])
    assert "cannot run: acceleration ramp step lock" in run("process", site, "-t", "alarm").stderr


def two_receivers(data, case, second=None, offset_m=(0, 0, 0)):
    return station_only(real_pair(data, case)) | {
        "station second": {
            "input": second or data / case["rover"],
            "ecef": spaced(np.add(case["rover_ecef"], offset_m)),
        }
    }


def test_two_real_receivers_agree_and_allow_gbas_levels(data, nagoya, tmp_path):
    sections = two_receivers(data, nagoya)
    sections["rover ship"] = {"input": data / nagoya["rover"], "station": "base", "method": "gbas"}
    corrections, monitors, alarms, fixes = process(
        write_site(tmp_path, sections), "corrections/base", "monitors/base", "alarm/", "integrity/"
    )
    shared = [sat for sat in corrections[-1]["satellites"] if sat["receivers"] == 2]
    assert len(shared) > 35 and all(
        sum(sat["b_values_m"]) == pytest.approx(0, abs=1e-9) for sat in shared
    )
    assert [reading["monitor"] for reading in monitors[-1]["station"]] == [
        "GEOMETRY",
        "HORIZONTAL",
        "VERTICAL",
    ]
    assert alarms == [] and {fix["method"] for fix in fixes} == {"GBAS"}
    assert_bounded(fixes, nagoya["rover_ecef"])


def test_b_values_find_a_bias_that_one_receiver_has_had_all_along(data, nagoya, tmp_path):
    second = (
        Rinex(data / nagoya["rover"])
        .add("G13", 0, lambda t, sat, hz: (6, 0))
        .write(tmp_path / "s.obs")
    )
    sections = two_receivers(data, nagoya, second)
    [alarm] = process(write_site(tmp_path, sections), "alarm/base")
    assert alarm["subject"] == "G13" and "B-value" in alarm["text"]

    sections["station third"] = sections["station base"]
    corrections, alarms = process(write_site(tmp_path, sections), "corrections/second", "alarm/")
    [g13] = [sat for sat in corrections[-1]["satellites"] if sat["sat"] == "G13"]
    assert alarms == [] and g13["usable"] and g13["receivers"] == 2 and g13["b_values_m"][0] == 0


def test_the_position_domain_finds_a_survey_error_too_small_for_one_receiver(tmp_path):
    """On one band a station's own fixes are too poor to show 9 m; a second receiver is not."""
    run("sim", tmp_path, "--duration", 150, "--distance", 0, "--ship-speed", 0)
    for name in ("base.obs", "ship.obs"):
        rinex = Rinex(tmp_path / name)
        rinex.epochs = [[line[:67] for line in lines] for lines in rinex.epochs]
        rinex.write(tmp_path / name)
    truth = np.loadtxt(tmp_path / "truth.csv", delimiter=",", skiprows=1, usecols=(2, 3, 4))[0]
    sections = station_only(simulated_pair(tmp_path))
    sections["station second"] = {"input": "ship.obs", "ecef": spaced(truth * (1 + 9 / 6.36e6))}
    corrections, alarms = process(
        write_site(tmp_path, sections, "two.ini"), "corrections/base", "alarm/base"
    )
    assert "POSITION_DOMAIN" in [alarm["kind"] for alarm in raised(alarms)]
    assert not any(sat["usable"] for sat in corrections[-1]["satellites"])


def test_a_calibration_from_one_real_day_serves_another(data, tmp_path):
    def station(day):
        case = real_case(data, day)
        keys = {
            "input": [data / path for path in case["files"]],
            "ecef": spaced(case["rover_ecef"]),
        }
        return write_site(tmp_path, {"station base": keys | {"calibration": "nya1.json"}})

    run("calibrate", station("2024-124"))
    sigmas = json.loads((tmp_path / "nya1.json").read_text())["constellations"]["GPS"]
    assert sigmas["innovation"][12] > sigmas["innovation"][50] and "step" not in sigmas
    monitors = process(station("2024-127"), "monitors/")
    readings = [
        (sat, r) for epoch in monitors for sat in epoch["satellites"] for r in sat["readings"]
    ]
    assert monitors[-1]["calibrated"] and np.mean([r["flagged"] for _, r in readings]) < 1e-3
    sat, reading = next(
        pair
        for pair in readings[::-1]
        if pair[0]["sat"][0] == "G" and pair[1]["monitor"] == "INNOVATION"
    )
    assert reading["threshold"] == pytest.approx(
        6 * sigmas["innovation"][int(sat["elevation_deg"])]
    )


def test_a_version_1_calibration_loads(tmp_path, simulated):
    stored = ROOT / "tests/stored/calibration-1.json"
    site = write_site(tmp_path, station_only(simulated_pair(simulated), calibration=stored))
    last = process(site, "monitors/")[-1]
    steps = {
        r["threshold"]
        for s in last["satellites"]
        for r in s["readings"]
        if s["sat"][0] == "G" and r["monitor"] == "STEP"
    }
    assert last["calibrated"] and steps == {0.06}


@pytest.mark.parametrize(
    "edit, cause",
    [
        (lambda text: text[:200], "not JSON"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "version 2"),
        (lambda text: text.replace("0.01", "-1", 1), "GPS: step: the value for 0 degrees"),
        (lambda text: "{}", "not a station's calibration"),
    ],
)
def test_a_bad_calibration_is_refused(tmp_path, simulated, edit, cause):
    (tmp_path / "c.json").write_text(edit((ROOT / "tests/stored/calibration-1.json").read_text()))
    line = refusal(
        "check", write_site(tmp_path, station_only(simulated_pair(simulated), calibration="c.json"))
    )
    assert "c.json" in line and cause in line


def test_calibrating_on_a_fault_draws_a_warning(tmp_path):
    for fault, warned in ([], False), (["--fault", "station,highest,300,100,0,0.1"], True):
        run("sim", tmp_path, "--duration", 700, "--constellations", "GPS", *fault)
        done = run("calibrate", tmp_path / "site.ini", "-o", tmp_path / "c.json")
        assert ("beyond the default thresholds" in done.stderr) == warned


def test_too_little_data_is_no_calibration(tmp_path, simulated):
    assert (
        "too little data"
        in run("calibrate", simulated / "site.ini", "-o", tmp_path / "c.json", status=1).stderr
    )
    assert not (tmp_path / "c.json").exists()
