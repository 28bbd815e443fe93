"""cairn report, and the plots of other commands."""

import html
import json
import re

import numpy as np
import pytest
from harness import Site, enu_errors, process, refusal, run, write_site


def tables(path):
    """Each row as a dictionary, by its table's first title and its own first cell."""
    found = {}
    for table in re.findall(r"<table>(.*?)</table>", path.read_text().split("<script>")[0], re.S):
        titles, *rows = (
            [html.unescape(cell.strip()) for cell in re.split("<t[hd]>", row)[1:]]
            for row in table.split("<tr>")[1:]
        )
        found[titles[0]] = {row[0]: dict(zip(titles, row)) for row in rows}
    return found


def plots(path):
    texts = re.findall(r"aria-label='([^']*)' data-plot='([^']*)'", path.read_text())
    return {
        title: {series.get("label"): series["points"] for series in json.loads(plot)["series"]}
        for title, plot in texts
    }


def number(cell):
    return float(cell.split()[0])


def ship(folder, simulated, **keys):
    inputs = [simulated / "ship.obs", simulated / "broadcast.nav"]
    return write_site(folder, {"rover ship": {"input": inputs, **keys}})


def report(folder, *words):
    run("report", *words, "-o", folder / "report.html")
    return tables(folder / "report.html")


def truth_of(simulated):
    return np.loadtxt(simulated / "truth.csv", delimiter=",", skiprows=1, usecols=(1, 2, 3, 4))


def test_the_figures_agree_with_numpy(tmp_path, simulated):
    levels = [one["hpl_m"] for one in process(ship(tmp_path, simulated), "integrity/")]
    site = ship(tmp_path, simulated, truth=simulated / "truth.csv", hal_m=np.median(levels))
    fixes = process(site, "integrity/")
    ok = np.array([one["status"] == "OK" for one in fixes])
    errors = enu_errors([one["ecef_m"] for one in fixes], truth_of(simulated)[:, 1:])
    found = report(tmp_path, site, "--window", 5)

    summary = found["Rover"]["ship"]
    assert 0 < ok.mean() < 1
    assert number(summary["Availability"]) == pytest.approx(100 * ok.mean(), abs=0.002)
    begun = [ok[i:][:5].all() for i in range(len(ok) - 4) if ok[i]]
    assert number(summary["Continuity"]) == pytest.approx(100 * np.mean(begun), abs=0.002)
    assert number(summary["Losses"]) == np.sum(ok[:-1] & ~ok[1:])
    for axis, sizes in ("Horizontal", np.hypot(*errors.T[:2])), ("Vertical", abs(errors[:, 2])):
        expected = (
            np.sqrt(np.mean(sizes**2)),
            np.quantile(sizes, 0.95, method="inverted_cdf"),
            max(sizes),
        )
        stated = [number(found["Error"][axis][title]) for title in ("RMS", "95%", "Largest")]
        assert stated == pytest.approx(expected, abs=0.006)
    regions = found["Stanford region"]["Horizontal"]
    assert (number(regions["Nominal"]), number(regions["Unavailable"])) == (ok.sum(), (~ok).sum())


def test_errors_beyond_their_levels_are_shown(tmp_path, simulated):
    truth = truth_of(simulated)
    truth[10:13, 1] += 500
    rows = [f"{t - 18 + 315964800:.0f},{x},{y},{z}" for t, x, y, z in truth[:50]]
    (tmp_path / "truth.csv").write_text("\n".join(["t,x,y,z", *rows]))
    found = report(tmp_path, ship(tmp_path, simulated, truth="truth.csv", hal_m=100))
    assert found["Rover"]["ship"]["Errors beyond their level"] == "3 of 50"
    regions = found["Stanford region"]["Horizontal"]
    assert (regions["Hazardous"], regions["No level or no truth"]) == ("3", "10")
    assert plots(tmp_path / "report.html")["Horizontal Stanford diagram"]["Error beyond its level"]


def test_missing_epochs_are_not_available(tmp_path):
    run(
        "sim",
        "gnss",
        tmp_path,
        "--duration",
        100,
        "--outage",
        "40,25",
        "--constellations",
        "GPS,Galileo",
    )
    site = write_site(
        tmp_path, {"rover mast": {"input": ["base.obs", "broadcast.nav"], "hal_m": 500}}
    )
    found = report(tmp_path, site)
    summary = found["Rover"]["mast"]
    assert [
        summary[title] for title in ("Availability", "Losses", "Longest outage", "Continuity")
    ] == ["75.000 %", "1", "25.0 s", "–"]
    assert summary["Errors beyond their level"] == "not known"
    assert any("observations have stopped" in row["What"] for row in found["Raised"].values())
    assert None in [
        y for _, y in plots(tmp_path / "report.html")["Horizontally"]["Protection level"]
    ]


@pytest.mark.parametrize(
    "text, cause",
    [
        ("t,a,b\n2025-01-15T12:00:00Z,1,2\n", "truth.csv:2: the header needs ecef_x_m"),
        ("t,x,y,z\n2025-01-15T12:00:00Z,1,2,3\n", "not near the Earth's surface"),
        ("t,lat,lon,height\n2025-01-15T12:00:00Z,127,37,3\n", "swapped"),
        (
            "t,lat,lon,height\n" + "2025-01-15T12:00:00Z,37,127,3\n" * 2,
            "truth.csv:3: the time is not later",
        ),
        ("t,lat,lon,height\n5,37,127,3\n", "no date"),
    ],
)
def test_a_bad_truth_is_named(tmp_path, simulated, text, cause):
    (tmp_path / "truth.csv").write_text(text)
    site = ship(tmp_path, simulated, truth="truth.csv")
    assert cause in refusal("report", site, "-o", tmp_path / "report.html")
    assert not (tmp_path / "report.html").exists()


def test_only_html_is_overwritten(tmp_path, simulated):
    site = ship(tmp_path, simulated)
    before = site.read_text()
    assert "is not HTML" in refusal("report", site, "-o", site)
    assert site.read_text() == before
    assert "cannot write" in refusal("report", site, "-o", tmp_path / "no/report.html")


def test_a_thinned_plot_keeps_its_extremes(tmp_path, simulated):
    words = (
        "predict",
        simulated / "broadcast.nav",
        "--place",
        "king-sejong",
        "--constellations",
        "GPS",
        "--start",
        "2025-01-15T12:00:00Z",
        "--duration",
        5000,
        "--interval",
        1,
    )
    rows = [json.loads(line)["data"] for line in run(*words).stdout.splitlines()]
    assert run(*words, "-o", tmp_path / "plots.html").stdout == ""
    points = plots(tmp_path / "plots.html")["Horizontal protection level"]["HPL"]
    drawn = [y for _, y in points if y is not None]
    levels = [row["hpl_m"] for row in rows if "hpl_m" in row]
    assert len(points) < 2100 and points == sorted(points, key=lambda point: point[0])
    assert (min(drawn), max(drawn)) == pytest.approx((min(levels), max(levels)), abs=0.002)


def test_calibrate_plots_what_it_saves(tmp_path):
    run("sim", "gnss", tmp_path, "--duration", 2400, "--constellations", "GPS")
    done = run(
        "calibrate", tmp_path / "site.ini", "-o", tmp_path / "c.json", "--html", tmp_path / "c.html"
    )
    drawn = plots(tmp_path / "c.html")
    assert len(drawn) == 7
    marks = sum(len(plot.get("GPS", [])) for plot in drawn.values())
    assert f"wrote {marks} sigmas" in done.stderr


def test_threat_plots_what_it_prints(tmp_path):
    done = run("threat", "--draws", 900, "--monitors", "none", "--html", tmp_path / "t.html")
    printed, drawn = json.loads(done.stdout), plots(tmp_path / "t.html")["Risk"]
    assert printed["risk"] > 0
    for label, field in ("Estimate", "risk"), ("Upper bound", "risk_high"):
        assert drawn[label][-1] == pytest.approx([900, printed[field]], rel=1e-5)


def test_a_recording_gives_the_figures_of_its_site(tmp_path, simulated):
    inputs = [simulated / "ship.obs", simulated / "broadcast.nav"]
    rover = {"input": inputs, "truth": simulated / "truth.csv"}
    site = Site(tmp_path, {"rover ship": rover, "record": {"folder": "records"}})
    listener = site.listen("integrity/", "Integrity")
    with site.run("--speed", 60):
        listener.until(lambda fix: fix.reason == fix.NO_OBSERVATIONS)
    processed = report(tmp_path, site.path)
    assert report(tmp_path, site.path, tmp_path / "records")["Error"] == processed["Error"]
    assert "Error" not in report(tmp_path, tmp_path / "records")

    [path] = (tmp_path / "records").iterdir()
    once, twice = (report(tmp_path, *[path] * n)["Rover"]["ship"] for n in (1, 2))
    assert number(once["Availability"]) > 80 and twice["Availability"] == once["Availability"]
    assert "passed over" not in (tmp_path / "report.html").read_text()
    (tmp_path / "cut.mcap").write_bytes(path.read_bytes()[:1000])
    report(tmp_path, path, tmp_path / "cut.mcap")
    assert "passed over" in (tmp_path / "report.html").read_text()
