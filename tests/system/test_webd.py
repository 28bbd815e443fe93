"""webd's routes, limits and settings."""

import json
import shutil
import socket
import subprocess
import threading

import pytest
from harness import BUILD, PATIENCE_S, ROOT, free_port, run, wait_until, write_site
from web_support import WebSite, gps_ns

ODD_NAME = '<img src=x onerror="alert(1)"> \\ & 등대'


def fix(site, name="ship", at_s=0, valid_s=600, **fields):
    fields = {"status": "OK", "mode": "DGNSS", "hpl_m": 4.5, "hal_m": 25, **fields}
    site.say(
        f"integrity/{name}", "Integrity", at_s, valid_until_gps_ns=gps_ns(at_s + valid_s), **fields
    )


@pytest.fixture
def site(tmp_path):
    sections = {"rover ship": {}, "rover tug": {}, "web": {"host_name": "watch.example"}}
    with WebSite(tmp_path, sections).staged() as staged:
        yield staged


@pytest.fixture(scope="module")
def promtool():
    """Debian's package would start a server, so it is unpacked and not installed."""
    folder = BUILD / "promtool"
    tool = shutil.which("promtool") or folder / "usr/bin/promtool"
    if not shutil.which(tool):
        folder.mkdir(exist_ok=True)
        subprocess.run(["apt-get", "download", "-qq", "prometheus"], cwd=folder, check=True)
        [package] = folder.glob("prometheus_*.deb")
        subprocess.run(["dpkg", "-x", package, folder], check=True)
        package.unlink()

    def check(*words, text=None):
        done = subprocess.run([tool, *words], input=text, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    return check


def test_a_topic_is_served_with_its_age_and_expires_when_it_says(site):
    fix(site, excluded=["G05"])
    fix(site, "tug", valid_s=0.3)
    site.settle()
    ship = site.json("api/topics/integrity/ship")
    assert ship["time"] == "2025-01-15T12:00:00Z" and not ship["stale"]
    assert ship["data"]["excluded"] == ["G05"] and ship["data"]["hpl_m"] == 4.5
    assert ship["age_s"] + ship["valid_for_s"] == pytest.approx(600, abs=0.01)

    wait_until(lambda: site.json("api/topics/integrity/tug")["stale"], "the tug to go stale")
    assert [one["topic"] for one in site.json("api/topics?prefix=integrity/t")] == ["integrity/tug"]
    metrics = site.metrics()
    assert metrics['cairn_integrity_ok{rover="ship"}'] == 1
    assert metrics['cairn_integrity_ok{rover="tug"}'] == 0
    assert 'cairn_hpl_meters{rover="tug"}' not in metrics


def test_a_result_that_comes_late_has_used_up_its_validity(site):
    def life_s(at_s, cached_age_s=0):
        fix(site, at_s=at_s, cached_age_s=cached_age_s)
        site.settle()
        ship = site.json("api/topics/integrity/ship")
        return ship["age_s"] + ship["valid_for_s"]

    assert life_s(0, cached_age_s=100) == pytest.approx(600, abs=0.01)
    assert life_s(1) == pytest.approx(600 - 99, abs=10), "a second's work has taken 100"
    assert life_s(200) == pytest.approx(600, abs=0.01), "it has caught up"
    assert life_s(0) == pytest.approx(600, abs=0.01), "a recording has begun again"


def test_what_was_never_heard_or_is_an_old_copy_is_not_ok(site):
    fix(site, valid_s=2, cached_age_s=30)
    site.settle()
    ship = site.json("api/topics/integrity/ship")
    assert ship["stale"] and ship["age_s"] >= 30
    metrics = site.metrics()
    assert (
        metrics['cairn_integrity_ok{rover="tug"}'] == metrics['cairn_daemon_up{daemon="pld"}'] == 0
    )


def test_a_result_dies_with_its_daemon_and_alarms_end_with_its_restart(site):
    site.say("heartbeat/pld.north", "Heartbeat", source="pld.north", run=1, uptime_s=50)
    fix(site, source="pld.north")
    site.say(
        "alarm/ship", "Alarm", source="pld.north", cached_age_s=20, kind="EXCLUSION", active=True
    )
    site.say("alarm/base", "Alarm", source="ionod", cached_age_s=20, kind="GRADIENT", active=True)
    wait_until(lambda: len(site.json("api/alarms")["active"]) == 2, "the alarms")
    wait_until(
        lambda: site.json("api/topics/integrity/ship")["stale"], "the heartbeats to be missed"
    )
    assert [name for name in site.metrics() if "daemon_up" in name and "pld" in name] == [
        'cairn_daemon_up{daemon="pld.north"}'
    ]

    site.say("heartbeat/pld.north", "Heartbeat", source="pld.north", run=2)
    site.settle()
    alarms = site.json("api/alarms")
    assert [one["kind"] for one in alarms["active"] if one["source"] != "busd"] == ["GRADIENT"]
    assert [
        (one["kind"], "cleared" in one) for one in alarms["ended"] if one["source"] != "busd"
    ] == [("EXCLUSION", False)]
    assert site.json("api/topics/integrity/ship")["stale"], "a new run does not vouch for the old"


def test_a_history_keeps_the_last_600_rows(site):
    for second in range(650):
        fix(site, at_s=second, hpl_m=second)
    wait_until(lambda: site.metrics().get('cairn_hpl_meters{rover="ship"}') == 649, "the last")
    history = site.json("api/history/integrity/ship")
    column = history["columns"].index("hpl_m")
    assert [row[column] for row in history["rows"]] == list(range(50, 650))
    assert history["rows"][0][0] == 1736942400 + 50
    assert len(site.json("api/history/integrity/ship?last_s=2")["rows"]) == 3


def test_promtool_accepts_the_metrics(site, promtool):
    fix(site, vpl_m=7)
    site.say("alarm/jodo", "Alarm", kind="AID", subject=ODD_NAME + "\n", active=True)
    site.say(
        "radar-bias/jodo",
        "RadarBias",
        status="CALIBRATED",
        range_bias_m=100,
        valid_until_gps_ns=gps_ns(600),
    )
    site.say("heartbeat/pld", "Heartbeat", counters=[{"name": "messages_lost", "value": 3}])
    wait_until(
        lambda: site.get("metrics").count('daemon="pld",event') and "AID" in site.get("metrics"),
        "both",
    )
    site.settle()
    promtool("check", "metrics", text=site.get("metrics"))
    assert site.metrics()['cairn_radar_range_bias_meters{radar="jodo"}'] == 100
    assert site.json("api/alarms")["active"][0]["subject"].startswith(ODD_NAME)

    rules = (ROOT / "config/prometheus-alerts.yml").read_text()
    names = {word.split("{")[0].split("(")[-1] for word in rules.split() if "cairn_" in word}
    assert len(names) > 5 and names <= {name.split("{")[0] for name in site.metrics()}


def test_the_example_rules_fire(tmp_path, promtool):
    labels = {"rover": "ship", "severity": "warning"}
    expected = {
        "exp_labels": labels,
        "exp_annotations": {"summary": "The position of ship is not assured"},
    }
    case = {
        "interval": "30s",
        "input_series": [{"series": 'cairn_integrity_ok{rover="ship"}', "values": "1 1 0 0 0 0"}],
        "alert_rule_test": [
            {"eval_time": "1m", "alertname": "CairnPositionNotAssured", "exp_alerts": []},
            {
                "eval_time": "2m30s",
                "alertname": "CairnPositionNotAssured",
                "exp_alerts": [expected],
            },
        ],
    }
    rules = ROOT / "config/prometheus-alerts.yml"
    (tmp_path / "test.yml").write_text(json.dumps({"rule_files": [str(rules)], "tests": [case]}))
    promtool("check", "rules", rules)
    promtool("test", "rules", tmp_path / "test.yml")


def status_of(site, request):
    """The status with which webd answers, without the client ending its request."""
    with socket.create_connection(("127.0.0.1", site.port), timeout=5) as client:
        try:
            client.sendall(request)
            return int(client.recv(100)[9:12] or 0)
        except ConnectionError:
            return 0


def test_bad_requests_are_refused_at_once(site):
    """Each is answered or hung up on (0) well before the 10 s after which the idle are dropped."""
    host = b" HTTP/1.1\r\nHost: localhost\r\n"
    for request, allowed in [
        (b"GET /" + b"a" * 100000, (414, 0)),
        (b"GET /" + host + b"X: " + b"a" * 100000, (431, 0)),
        (b"GET /" + host + b"Content-Length: 99999999999\r\n\r\n", (413,)),
        (b"GET /" + host + b"Transfer-Encoding: chunked\r\n\r\n", (413,)),
        (b"POST /api/alarms" + host + b"Content-Length: 10\r\n\r\n", (405,)),
        (b"GET /" + host + b"no colon\r\n\r\n", (400, 0)),
        (b"nonsense\r\n\r\n", (400, 0)),
        (b"GET /lib/../../site.ini" + host + b"\r\n", (404,)),
        (b"GET /api/topics/integrity/nobody" + host + b"\r\n", (404,)),
        (b"GET /api/topics?" + b"prefix=a&" * 33 + host + b"\r\n", (400,)),
        (b"GET /api/history/integrity/ship?last_s=soon" + host + b"\r\n", (400,)),
        (b"GET / HTTP/1.1\r\nHost: other.example\r\n\r\n", (421,)),
        (b"GET / HTTP/1.1\r\nHost: Watch.Example:443\r\n\r\n", (200,)),
        (b"HEAD / HTTP/1.1\r\nHost: [::1]:80\r\n\r\n", (200,)),
    ]:
        assert status_of(site, request) in allowed, request[:60]
    assert "<title>" in site.get("")


def test_fifty_pages_and_a_stalled_one_hold_up_no_integrity_message(tmp_path, simulated):
    site = WebSite(
        tmp_path, {"rover ship": {"input": [simulated / "ship.obs", simulated / "broadcast.nav"]}}
    )
    listener = site.listen("integrity/", "Integrity")
    done, answers = threading.Event(), [0] * 49

    def page(number):
        for _ in range(3 * PATIENCE_S):
            site.json("api/topics?prefix=integrity/")
            site.json("api/alarms")
            answers[number] += 1
            if done.wait(0.4):
                return

    with site.run("--speed", 15), socket.socket() as stalled:
        stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        stalled.connect(("127.0.0.1", site.port))
        stalled.sendall(b"GET /lib/three.js HTTP/1.1\r\nHost: localhost\r\n\r\n" * 40)
        pages = [threading.Thread(target=page, args=[i]) for i in range(len(answers))]
        for one in pages:
            one.start()
        heard = listener.until(lambda message: message.header.sequence >= 60)
        wait_until(lambda: len(site.json("api/history/integrity/ship")["rows"]) >= 60, "webd")
        done.set()
        for one in pages:
            one.join()
    assert [message.header.sequence for message in heard] == list(range(1, 61))
    assert min(answers) >= 2


def refusal_of(tmp_path, web, **sections):
    bus = {"subscribe": "ipc://s", "publish": "ipc://p"}
    return run(
        write_site(tmp_path, {"bus": bus, "web": web, **sections}), program="webd", status=1
    ).stderr


@pytest.mark.parametrize(
    "listen", ["nowhere", "127.0.0.1", "127.0.0.1:70000", "example.org:80", "0"]
)
def test_a_bad_address_is_named(tmp_path, listen):
    assert f"site.ini:5: [web]: '{listen}' is not an address" in refusal_of(
        tmp_path, {"listen": listen}
    )


def test_an_open_or_taken_port_is_refused(tmp_path):
    assert "allow_unencrypted" in refusal_of(tmp_path, {"listen": f"0.0.0.0:{free_port()}"})
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "already in use" in refusal_of(tmp_path, {"listen": taken.getsockname()[1]})


@pytest.mark.parametrize(
    "text, cause",
    [
        ('{"type": "Polygon",\n"coordinates": [[', "city.json:2: it is not JSON"),
        ('{"type": "Point", "coordinates": [1, 2]}', "no Polygon"),
        ('{"features": [{"geometry": {"type": "Polgon"}}]}', "feature 1: its geometry's type"),
        (
            '{"features": [{"type": "Polygon", "coordinates": [[[7, 97], [7, 98], [8, 97]]]}]}',
            "feature 1: corner 1 is not [longitude, latitude]",
        ),
    ],
)
def test_bad_buildings_are_named(tmp_path, text, cause):
    (tmp_path / "city.json").write_text(text)
    assert cause in refusal_of(tmp_path, {"listen": free_port(), "buildings": "city.json"})


def test_the_site_s_places_are_served_in_metres(tmp_path):
    ring = [[0, 0], [90, 0], [0, 90], [0, 0]]
    geometry = {"type": "MultiPolygon", "coordinates": [[ring]]}
    feature = {
        "type": "Feature",
        "properties": {"building:levels": "4", "name": "탑"},
        "geometry": geometry,
    }
    (tmp_path / "city.json").write_text(json.dumps(feature, ensure_ascii=False), encoding="cp949")
    (tmp_path / "anchors.csv").write_text(
        "Anchor;X (cm);Y (cm);Z (cm)\n문;150,5;0;200\n", encoding="utf-16"
    )
    (tmp_path / "masts.csv").write_text("name,x,y,z\nm,1,2,3\n")
    sections = {
        "walker crew": {"anchors": "anchors.csv"},
        "rover drone": {"transmitters": "masts.csv", "origin": "0 0 0"},
        "record": {},
        "web": {"buildings": "city.json"},
    }
    with WebSite(tmp_path, sections).staged() as site:
        layout = site.json("api/site")
    assert layout["daemons"] == ["pld", "fusiond", "recordd"]
    crew, drone = layout["sections"]
    assert crew["anchors"] == [{"name": "문", "at_m": [1.505, 0, 2]}]
    assert drone["transmitters"] == [{"name": "m", "at_m": [6378140, 1, 2]}]
    [building] = layout["buildings"]
    assert building["height_m"] == 12
    assert building["rings"][0][1:3] == [[0, 6378137, 0], [0, 0, 6356752.31]]


def test_only_webd_loads_the_http_library():
    def loads(program):
        return "libmicrohttpd" in subprocess.check_output(["ldd", BUILD / program], text=True)

    assert loads("webd") and not loads("cairn") and not loads("pld")
