"""The operator's page, in headless Chromium."""

import os
import re
import signal
import subprocess

import numpy as np
import pytest
from harness import BUILD, ROOT, free_port, run, running, wait_until
from web_support import Browser, WebSite, child_running, fetch, gps_ns

ODD_NAME = '<img src=x onerror="window.broken=1">'


@pytest.fixture(scope="module")
def browser():
    with Browser() as made:
        yield made


def test_the_demo_tells_its_story_and_every_view_draws_it(browser):
    """`cairn run` is held, so that the site outlasts its files however slow the browser is."""
    environment = {**os.environ, "CAIRN_BUILD": str(BUILD)}
    with running(
        ROOT / "scripts/demo", 25, stdout=subprocess.PIPE, text=True, env=environment
    ) as demo:
        address = re.search(r"http://\S+", demo.stdout.readline())[0]
        assert any("integrity/ship" in line for line in demo.stdout)
        os.kill(runner := child_running(demo.pid, "cairn run "), signal.SIGSTOP)
        try:
            ship = address + "api/topics?prefix=integrity/ship"
            wait_until(lambda: "T12:04:" in fetch(ship), "the ship's files to end")
            look_at_every_view(browser, address)
        finally:
            os.kill(runner, signal.SIGCONT)


def look_at_every_view(browser, address):
    for kind in "SATELLITE", "SCINTILLATION", "EXCLUSION", "NO_CORRECTIONS", "SEPARATION":
        wait_until(lambda: kind in fetch(address + "api/alarms"), f"the {kind} alarm")

    browser.open(address)
    browser.shows(".tile", "jodo")
    for view, labels in {
        "alarms": [],
        "rovers/ship": ["Bound", "Alert limit", "True error"],
        "stations/base": ["Usable", "Threshold"],
        "ionosphere/sejong": ["Calm", "Ordinary"],
        "radars": ["Estimate", "± 2σ"],
        "tracks": ["Anchor", "Tracked", "Dead reckoning"],
        "3d": [],
    }.items():
        browser.run("location.hash = arguments[0]", view)
        wait_until(
            lambda: set(labels)
            <= {label for plot in browser.plots() for label in plot if plot[label]},
            f"the plots of {view}",
        )
        browser.click("#theme")
    browser.shows(".scene .label", "mast-1")
    assert browser.errors() == []


def test_a_fault_appears_and_nothing_stays_green_when_pld_is_killed(browser, tmp_path):
    run(
        "sim",
        "gnss",
        tmp_path,
        "--duration",
        200,
        "--constellations",
        "GPS,Galileo",
        "--fault",
        "rover,highest,15,185,60,0",
    )
    faulty = re.search(r"(G\d\d) has a fault", (tmp_path / "site.ini").read_text())[1]
    site = WebSite(tmp_path, {"rover ship": {"input": ["ship.obs", "broadcast.nav"], "hal_m": 99}})
    with site.run("--speed", 4, status=1):  # as after any daemon has died
        browser.open(site.address)
        browser.shows(".tile", f"without {faulty}")
        browser.shows(".card", f"{faulty} contradicts the other measurements")
        wait_until(browser.green, "a green tile")

        # Stopping `cairn run` keeps it from starting pld again.
        site.runner.send_signal(signal.SIGSTOP)
        try:
            os.kill(child_running(site.runner.pid, "(^|/)pld "), signal.SIGKILL)
            browser.shows("#reason", "Not running: pld")
            assert browser.texts("#headline") == ["Do not rely on the position of ship"]
            assert "Stale" in browser.texts(".tile")[0] and browser.green() == []
        finally:
            site.runner.send_signal(signal.SIGCONT)
        browser.shows("#headline", "can be trusted")
        assert browser.errors() == []


@pytest.fixture
def site(tmp_path):
    sections = {"rover ship": {}, "radar jodo": {}, "walker crew": {}, "web": {"title": ODD_NAME}}
    with WebSite(tmp_path, sections).staged() as staged:
        yield staged


def say_fix(site, status="OK", **fields):
    site.say("integrity/ship", "Integrity", status=status, valid_until_gps_ns=gps_ns(600), **fields)


def test_the_headline_says_why(browser, site):
    browser.open(site.address)
    browser.shows("#reason", "ship: nothing heard yet")
    say_fix(site, "UNAVAILABLE", reason="BEYOND_LIMIT", hpl_m=31.01, hal_m=25)
    browser.shows("#reason", "ship: may be 31.1 m out; the limit is 25.0 m")
    assert browser.texts("#headline") == ["Do not rely on the position of ship"]
    say_fix(site, "ALERT", reason="FAULT_DETECTED")
    browser.shows("#headline", "Do not use the position of ship")


def test_an_error_in_the_page_does_not_freeze_its_verdict(browser, site):
    say_fix(site, hpl_m=3, hal_m=25)
    browser.open(site.address)
    browser.shows(".tile", "Trusted")
    browser.run("Math.ceil = () => { throw new Error('broken') }")
    browser.shows("#headline", "The page has failed")
    assert browser.green() == [] and "broken" in browser.errors()[-1]
    browser.open("about:blank")
    browser.errors()


@pytest.mark.parametrize("blow", [signal.SIGSTOP, signal.SIGKILL])
def test_nothing_is_trusted_once_webd_stops_answering(browser, site, blow):
    say_fix(site, hpl_m=3, hal_m=25)
    browser.open(site.address + "#rovers")
    browser.shows(".card", "Trusted")
    site.programs["webd"].send_signal(blow)
    try:
        browser.shows("#headline", "No connection")
        assert not any("Trusted" in text for text in browser.texts(".badge"))
        assert browser.texts(".card:not(.old)") == browser.green() == []
    finally:
        site.programs["webd"].send_signal(signal.SIGCONT)


def test_names_stay_text_and_a_tablet_need_not_scroll_sideways(browser, site):
    site.say(
        "alarm/jodo",
        "Alarm",
        kind="AID",
        subject=ODD_NAME,
        text=f"dropped '{ODD_NAME}'",
        active=True,
    )
    site.say("radar-bias/jodo", "RadarBias", aids=[{"name": ODD_NAME, "range_m": 900}])
    size = browser.driver.get_window_size()
    browser.driver.set_window_size(768, 1024)
    for view in "overview", "radars":
        browser.open(f"{site.address}#{view}")
        browser.shows("td", ODD_NAME)
        browser.shows("#clock", ODD_NAME)
        assert browser.run("return [document.images.length, window.broken]") == [0, None]
        assert browser.run("return document.documentElement.scrollWidth <= innerWidth")
    browser.driver.set_window_size(**size)
    assert browser.errors() == []


def test_the_ellipse_holds_95_percent(browser, site):
    covariance = np.array([[4, 1.5, 0], [1.5, 1, 0], [0, 0, 9]])
    site.say(
        "track/crew",
        "Track",
        status="AIDED",
        frame="ANCHORS",
        local_m=[10, 20, 1],
        covariance_m2=covariance.flatten(),
        valid_until_gps_ns=gps_ns(600),
    )
    browser.open(site.address + "#tracks")
    offsets = np.array(wait_until(browser.plots, "the plan")[0]["95% ellipse"]) - [10, 20]
    distances = np.einsum("ij,jk,ik->i", offsets, np.linalg.inv(covariance[:2, :2]), offsets)
    assert distances == pytest.approx(5.991, abs=0.001)  # chi-squared with two degrees of freedom


def test_reports_draw_with_no_network(browser, simulated, tmp_path):
    site = tmp_path / "site.ini"
    site.write_text(
        f"[rover ship]\ninput = {simulated}/ship.obs\ninput = {simulated}/broadcast.nav\n"
        f"truth = {simulated}/truth.csv\n"
    )
    predict = (
        "predict",
        simulated / "broadcast.nav",
        "--start",
        "2025-01-15T12:00:00Z",
        "--duration",
        1800,
    )
    for command, plots in [
        (("report", site, "--title", ODD_NAME, "-o"), 4),
        ((*predict, "--place", "king-sejong", "-o"), 4),
        ((*predict, "--grid", "-70,170,-60,-170,10", "-o"), 1),
        (("threat", "--draws", 600, "--html"), 1),
    ]:
        run(*command, page := tmp_path / "page.html")
        browser.open(page.as_uri())
        assert [any(plot.values()) for plot in browser.plots()] == [True] * plots
        assert browser.run("return performance.getEntriesByType('resource').length") == 0
        assert browser.run("return document.images.length") == 0 and browser.errors() == []


def test_a_vehicle_is_drawn_in_a_report_and_on_the_page(browser, tmp_path):
    run("sim", "vehicle", tmp_path, "--duration", 60, "--heading", "sensor")
    with (tmp_path / "site.ini").open("a") as site:
        site.write("truth = truth.csv\n")
    run("report", tmp_path / "site.ini", "-o", page := tmp_path / "page.html")
    browser.open(page.as_uri())
    assert browser.plots() and all(any(plot.values()) for plot in browser.plots())

    port = free_port()
    with (tmp_path / "site.ini").open("a") as site:
        site.write(f"[web]\nlisten = 127.0.0.1:{port}\n")
        site.write("[bus]\nsubscribe = ipc://subscribe\npublish = ipc://publish\n")
    command = BUILD / "cairn", "run", tmp_path / "site.ini", "--speed", 10
    with running(*command, stderr=subprocess.PIPE, text=True) as runner:
        assert any("is running" in line for line in runner.stderr)
        browser.open(f"http://127.0.0.1:{port}/#tracks")
        wait_until(lambda: any(plot.get("Tracked") for plot in browser.plots()), "the track")
        assert browser.errors() == []
