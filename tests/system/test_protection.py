"""pld through faults and outages: exclusion, coasting, profiles, transmitters and separation."""

import shutil

import numpy as np
import pytest
from gnss_cases import assert_bounded, raised, real_case, real_pair, simulated_pair, simulated_truth
from harness import ROOT, process, refusal, run, write_site
from rinex_edit import LIGHT_M_S, Rinex


def runs(fixes, field):
    """The field's values in order, without repeats."""
    return [
        fix[field] for i, fix in enumerate(fixes) if i == 0 or fix[field] != fixes[i - 1][field]
    ]


@pytest.mark.parametrize("method", ["mhss", "raim"])
@pytest.mark.parametrize(
    "sats, fault",
    [
        (("G13",), lambda t, sat, hz: (50, 0)),
        (("G13",), lambda t, sat, hz: (0.3 * t, 0.3 * t)),
        (("G13",), lambda t, sat, hz: (3e5, 3e5)),
        (("G13", "G20"), lambda t, sat, hz: (40, 0) if sat == "G13" else (-25, 0)),
    ],
)
def test_faults_at_a_real_rover_are_excluded(data, tmp_path, method, sats, fault):
    case = real_case(data, "nagoya")
    ship = Rinex(data / case["rover"]).add(sats, 150, fault).write(tmp_path / "ship.obs")
    site = write_site(tmp_path, real_pair(data, case, ship=ship, method=method))
    fixes, alarms = process(site, "integrity/", "alarm/ship")
    assert_bounded(fixes, case["rover_ecef"])
    assert all(fix["status"] == "OK" and fix["excluded"] == list(sats) for fix in fixes[200:])
    assert {fix["method"] for fix in fixes} == {method.upper()}
    assert {alarm["subject"] for alarm in raised(alarms, "EXCLUSION")} == set(sats)


def test_without_exclusion_a_fault_is_an_alert_with_no_levels(tmp_path):
    run("sim", tmp_path, "--duration", 40, "--fault", "rover,highest,10,10,50,0")
    site = write_site(tmp_path, simulated_pair(tmp_path, exclusion="no"), "plain.ini")
    fixes, alarms = process(site, "integrity/", "alarm/ship")
    assert runs(fixes, "status") == ["OK", "ALERT", "OK"]
    assert not any("hpl_m" in fix for fix in fixes if fix["status"] == "ALERT")
    assert [(a["kind"], a["active"]) for a in alarms] == [("INTEGRITY", True), ("INTEGRITY", False)]


@pytest.mark.parametrize("dual", ["yes", "no"])
def test_a_real_drive_coasts_through_an_outage_and_returns(data, tmp_path, dual):
    case = real_case(data, "fujisawa")
    base = Rinex(data / case["base"])
    del base.epochs[120:300]
    sections = real_pair(data, case, base=base.write(tmp_path / "base.obs"), dual_frequency=dual)
    fixes = process(write_site(tmp_path, sections), "integrity/")
    assert runs(fixes, "mode") == ["DGNSS", "RELATIVE", "DGNSS"]
    assert fixes[180]["status"] == "OK" and fixes[130]["hpl_m"] < fixes[290]["hpl_m"]

    track = {
        round(row[1]): row[2:5]
        for row in np.loadtxt(data / case["truth"], delimiter=",", skiprows=1)
    }
    fixes = [fix for fix in fixes if round(fix["gps_s"]) % 604800 in track]
    assert_bounded(fixes, [track[round(fix["gps_s"]) % 604800] for fix in fixes])


def test_coasting_gives_way_to_standalone_once_that_is_tighter(tmp_path):
    run("sim", tmp_path, "--duration", 3000, "--interval", 10, "--outage", "200,9999")
    site = write_site(tmp_path, simulated_pair(tmp_path, coast_s=3600), "long.ini")
    fixes = process(site, "integrity/")
    assert runs(fixes, "mode") == ["DGNSS", "RELATIVE", "STANDALONE"]
    turn = next(i for i, fix in enumerate(fixes) if fix["mode"] == "STANDALONE")
    assert fixes[turn]["hpl_m"] == pytest.approx(fixes[turn - 1]["hpl_m"], rel=0.15)
    assert_bounded(fixes, simulated_truth(tmp_path, fixes))


def test_unflagged_slips_do_not_move_a_single_frequency_coast(tmp_path):
    run("sim", tmp_path, "--duration", 80, "--outage", "30,999")
    ship = Rinex(tmp_path / "ship.obs")
    slipped = process(tmp_path / "site.ini", "integrity/")[0]["used"][:4]
    for i, sat in enumerate(slipped):
        ship.add(sat, 40 + 5 * i, lambda t, sat, hz: (0, 15 * LIGHT_M_S / hz))
    sections = simulated_pair(
        tmp_path, ship=ship.write(tmp_path / "slips.obs"), dual_frequency="no"
    )
    fixes = process(write_site(tmp_path, sections, "slips.ini"), "integrity/")
    assert fixes[-1]["mode"] == "RELATIVE" and not set(slipped) & set(fixes[-1]["used"])
    assert assert_bounded(fixes[30:], simulated_truth(tmp_path, fixes[30:]))[0] < 0.6


def test_coasting_passes_to_satellites_that_came_after_its_start(tmp_path):
    run("sim", tmp_path, "--duration", 80, "--outage", "30,999")
    ship = Rinex(tmp_path / "ship.obs")
    for second, lines in enumerate(ship.epochs):
        gone = "RC" if second < 45 else "GEJ" if second > 60 else ""
        kept = [line for line in lines[1:] if line[0] not in gone]
        lines[:] = [f"{lines[0][:32]}{len(kept):3d}", *kept]
    sections = simulated_pair(tmp_path, ship=ship.write(tmp_path / "turn.obs"))
    fixes = process(write_site(tmp_path, sections, "turn.ini"), "integrity/")
    assert runs(fixes, "mode") == ["DGNSS", "RELATIVE"]
    assert {sat[0] for sat in fixes[-1]["used"]} == {"R", "C"}
    assert_bounded(fixes, simulated_truth(tmp_path, fixes))


def test_a_satellite_that_the_station_condemned_stays_out_when_it_goes_silent(tmp_path):
    run(
        "sim",
        tmp_path,
        "--duration",
        80,
        "--outage",
        "30,999",
        "--fault",
        "both,highest,20,999,0,0.2",
    )
    site = write_site(tmp_path, simulated_pair(tmp_path, coast_s=0), "plain.ini")
    fixes, alarms = process(site, "integrity/", "alarm/base")
    assert runs(fixes, "mode") == ["DGNSS", "STANDALONE"]
    assert (
        raised(alarms, "SATELLITE")[0]["subject"] not in fixes[-1]["used"] + fixes[-1]["excluded"]
    )


@pytest.mark.parametrize(
    "keys, name, limits, status",
    [
        ({"profile": "port"}, "port", (2.5, None), "UNAVAILABLE"),
        ({"profile": "lpv-200"}, "LPV-200", (40, 35), "OK"),
        ({"profile": "CAT-I", "val_m": 3}, "custom", (40, 3), "UNAVAILABLE"),
    ],
)
def test_the_status_is_judged_against_the_profile(tmp_path, simulated, keys, name, limits, status):
    fix = process(write_site(tmp_path, simulated_pair(simulated, **keys)), "integrity/")[-1]
    assert (fix["profile"], fix["hal_m"], fix.get("val_m"), fix["status"]) == (
        name,
        *limits,
        status,
    )
    assert (
        fix["reason"] == ("NONE" if status == "OK" else "BEYOND_LIMIT")
        and fix["vpl_m"] > fix["emt_m"] > 0
    )


@pytest.mark.parametrize(
    "keys, reason",
    [
        ({"constellations": "QZSS"}, "TOO_FEW_SATELLITES"),
        ({"constellations": "Galileo"}, "UNMONITORED_RISK"),
        ({"constellations": "Galileo", "galileo_constellation_prior": 0}, "NONE"),
        ({"constellations": "GPS", "gps_satellite_prior": 0.05}, "UNMONITORED_RISK"),
    ],
)
def test_an_unavailable_fix_says_why(tmp_path, simulated, keys, reason):
    fix = process(write_site(tmp_path, simulated_pair(simulated, **keys)), "integrity/")[-1]
    assert fix["reason"] == reason and ("hpl_m" in fix) == (reason == "NONE")


def test_the_descent_has_the_thesiss_order(tmp_path):
    run(
        "sim",
        tmp_path,
        "--constellations=GPS",
        "--position=37.5,127,40",
        "--outage=200,999",
        "--descent=20",
        "--duration=221",
    )
    fixes = process(shutil.copy(ROOT / "config/descent.ini", tmp_path), "integrity/")
    last = {fix["topic"].split("/")[1]: fix for fix in fixes}
    assert last["dual"]["vpl_m"] < last["single"]["vpl_m"] < last["classic"]["vpl_m"] / 4
    assert len(last["dual"]["used"]) < len(fixes[0]["used"])
    assert_bounded(fixes, simulated_truth(tmp_path, fixes))


def drone_truth(folder, name):
    return np.loadtxt(folder / f"{name}-truth.csv", delimiter=",", skiprows=1)[:, 1:]


def test_mast_levels_grow_with_the_faults_allowed_for(tmp_path):
    run("sim", "masts", tmp_path, "--duration", 20)
    found = process(
        shutil.copy(ROOT / "config/masts.ini", tmp_path), *(f"integrity/faults-{n}" for n in "123")
    )
    for one, two, three in zip(*found):
        assert (
            one["hpl_m"]
            < two["hpl_m"]
            < three["hpl_m"]
            < one["vpl_m"]
            < two["vpl_m"]
            < three["vpl_m"]
        )
        assert [fix["fault_modes"] for fix in (one, two, three)] == [11, 66, 231]
    assert_bounded(found[0], drone_truth(tmp_path, "hover"))


def test_a_faulty_mast_is_excluded_and_drones_that_meet_are_alarmed(tmp_path):
    run("sim", "masts", tmp_path, "--fault", "80,60")
    hover, passing, separation, alarms = process(
        tmp_path / "site.ini", "integrity/hover", "integrity/pass", "separation/pass", "alarm/pass"
    )
    assert all(fix["excluded"] == ["mast-1"] and fix["mode"] == "TERRESTRIAL" for fix in hover[80:])
    assert_bounded(hover, drone_truth(tmp_path, "hover"))
    assert_bounded(passing, drone_truth(tmp_path, "pass"))

    apart_m = np.linalg.norm(drone_truth(tmp_path, "hover") - drone_truth(tmp_path, "pass"), axis=1)
    assert {message["state"] for message, m in zip(separation, apart_m) if m < 20} == {"OVERLAP"}
    assert {message["state"] for message, m in zip(separation, apart_m) if m > 80} == {"CLEAR"}
    assert raised(alarms, "SEPARATION")[0]["subject"] == "hover" and not alarms[-1]["active"]


def anchored(tmp_path, anchors, tag=(3, 4, 1)):
    (tmp_path / "anchors.csv").write_text(
        "anchor,x,y,z\n" + "".join(f"a{i},{x},{y},{z}\n" for i, (x, y, z) in enumerate(anchors))
    )
    ranges = np.linalg.norm(np.subtract(anchors, tag), axis=1)
    (tmp_path / "ranges.csv").write_text(
        "t,anchor,range\n" + "".join(f"0,a{i},{r:.4f}\n" for i, r in enumerate(ranges))
    )
    return write_site(
        tmp_path,
        {
            "rover tag": {
                "input": "ranges.csv",
                "transmitters": "anchors.csv",
                "origin": "0 0 0",
                "transmitter_clock": "no",
                "range_sigma_m": 0.05,
                "range_bias_m": 0.02,
            }
        },
    )


def test_uwb_anchors_need_no_clock_but_must_not_lie_in_a_plane(tmp_path):
    corners = [(x, y) for x in (-10, 12) for y in (-9, 11)]
    [fix] = process(anchored(tmp_path, [(*c, z) for c in corners for z in (0, 8)]), "integrity/")
    assert fix["status"] == "OK" and fix["ecef_m"] == pytest.approx([6378138, 3, 4], abs=1e-3)

    flat = [(x * k, y * k, 6) for x, y in corners for k in (1, 0.7)]
    [fix] = process(anchored(tmp_path, flat), "integrity/")
    assert (fix["status"], fix["reason"]) == ("UNAVAILABLE", "AMBIGUOUS") and "hpl_m" not in fix
    [fix] = process(anchored(tmp_path, flat[:2]), "integrity/")
    assert fix["reason"] == "TOO_FEW_SATELLITES"


def test_a_list_of_transmitters_is_read_in_the_units_of_its_header(tmp_path):
    corners = [(x, y, z) for x in (-10, 12) for y in (-9, 11) for z in (0, 8)]
    site = anchored(tmp_path, corners)
    rows = "".join(
        f"A{i},{x * 100},{y * 100},{z / 0.3048}\n" for i, (x, y, z) in enumerate(corners)
    )
    (tmp_path / "anchors.csv").write_text("anchor,x (cm),y (cm),z (ft)\n" + rows)
    [fix] = process(site, "integrity/")
    assert fix["status"] == "OK" and fix["ecef_m"] == pytest.approx([6378138, 3, 4], abs=1e-3)


def test_a_bad_list_of_transmitters_names_its_line(tmp_path):
    site = anchored(tmp_path, [(0, 0, 0)])
    (tmp_path / "anchors.csv").write_text("anchor,x,y,z\na,1,2,3\nb,1,two,3\n")
    assert "anchors.csv:3: y: 'two' is not a number" in refusal("check", site)


@pytest.mark.parametrize(
    "name", ["Маяк".encode("cp1251"), "灯台".encode("cp932"), "é".encode() + b"\xe9"]
)
def test_a_list_in_an_unknown_code_page_is_refused(tmp_path, name):
    (tmp_path / "masts.csv").write_bytes(b"name,lat,lon,height_m\n%s,37,127,9\n" % name)
    site = write_site(tmp_path, {"rover a": {"transmitters": "masts.csv"}})
    assert "masts.csv:2: a name is not in UTF-8" in run("check", site, status=1).stderr


@pytest.mark.parametrize("name", ["hover-pressure.csv", "hover-ranges.csv"])
def test_a_row_dated_tomorrow_is_skipped_and_holds_nothing_back(tmp_path, name):
    run("sim", "masts", tmp_path, "--duration", 20)
    before = process(tmp_path / "site.ini", "integrity/hover")
    lines = (tmp_path / name).read_text().splitlines(keepends=True)
    place = next(i for i in range(5, 99) if lines[i].split(",")[0] != lines[i - 1].split(",")[0])
    lines.insert(place, "2031-01-01T00:00:00Z," + lines[place].split(",", 1)[1])
    (tmp_path / name).write_text("".join(lines))
    log = run("process", tmp_path / "site.ini").stderr
    assert f"{name}:{place + 1}: skipped a damaged record: its time is" in log
    assert process(tmp_path / "site.ini", "integrity/hover") == before
