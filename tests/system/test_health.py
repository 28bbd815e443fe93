"""Heartbeats, late subscribers, `cairn status`, faults, reloads and systemd."""

import json
import os
import re
import signal
import socket
import subprocess
import time

import pytest
from bus_kit import (
    SECOND, FalseClock, Publisher, Subscriber, children, counted, counters, daemon, heartbeat,
    is_fresh, pair,
)
from harness import BUILD, Site, free_port, run, running, wait_until


def sub(site, *words):
    command = [BUILD / "cairn", "sub", "--site", site.path, *words]
    return running("timeout", 120, *command, stdout=subprocess.PIPE, text=True)


def read_until(child, words):
    lines = []
    while not lines or words not in lines[-1]:
        lines.append(child.stdout.readline())
        assert lines[-1], lines
    return lines


def is_new_ok(fix):
    return fix.status == fix.OK and is_fresh(fix)


def test_a_late_subscriber_gets_results_and_active_alarms_but_no_measurement(tmp_path):
    site = Site(tmp_path, {})
    with daemon("busd", site.path):
        probe = Publisher(site.publish)
        probe.fix("current", 3600)
        probe.fix("stale", 0.001)
        probe.send("observations/ship", "Observations")
        probe.send("tide/pier", "Pressure", pressure_pa=7)
        for subject, active in ("G01", True), ("G02", True), ("G03", True), ("G02", False):
            probe.send("alarm/base", "Alarm", kind="SATELLITE", subject=subject, active=active)
        for hour in 0, 2, 2, 4:
            probe.send("ephemeris/G01", "Ephemeris", id={"toe_gps_ns": hour * 3600 * SECOND})
        counted(site.subscribe, "busd", "messages_in", 12)

        current, stale = (site.listen(f"integrity/{name}", "Integrity").next()
                          for name in ("current", "stale"))
        assert current.status == current.OK and 0 < current.header.cached_age_s < 60
        assert stale.status == stale.UNAVAILABLE and not stale.HasField("hpl_m")
        assert site.listen("tide/", "Pressure").next().pressure_pa == 7

        late = Subscriber(site.subscribe, "", "Envelope")
        kept = []
        while not kept or kept[-1][0] != "tide/pier":
            topic, body = late.socket.recv_multipart()
            if not topic.startswith(b"heartbeat"):
                kept.append((topic.decode(), late.type.FromString(body).header.sequence))
    assert kept == [
        ("alarm/base", 1), ("alarm/base", 3), ("ephemeris/G01", 1), ("ephemeris/G01", 3),
        ("ephemeris/G01", 4), ("integrity/current", 1), ("integrity/stale", 1), ("tide/pier", 1),
    ]


def test_one_latecomer_does_not_bring_the_others_duplicates(tmp_path):
    site = Site(tmp_path, {})
    with daemon("busd", site.path):
        probe = Publisher(site.publish)
        plain = site.listen("integrity/", "Integrity")
        probe.fix("ship", 3600)
        plain.next()
        with sub(site, "integrity/") as ours:
            assert json.loads(ours.stdout.readline())["data"]["header"]["cached_age_s"] > 0
            run("status", site.path)
            heartbeat(site.subscribe, "busd")
            probe.fix("ship", 3600)
            assert plain.until(is_fresh)[-1].header.sequence == 2
            assert not is_fresh(site.listen("integrity/", "Integrity").next())
            copy = plain.next()
            assert copy.header.sequence == 2 and not is_fresh(copy)
            probe.fix("ship", 3600)
            lines = [json.loads(ours.stdout.readline()) for _ in range(2)]
    assert [line["data"]["header"]["sequence"] for line in lines] == [2, 3]


def test_status_has_the_exit_codes_of_a_monitoring_plugin(tmp_path):
    site = Site(tmp_path, {"rover ship": {}})
    assert "CAIRN UNKNOWN - " in run("status", tmp_path / "gone.ini", status=3).stdout
    run("status", "--nonsense", status=3)
    assert "busd does not answer" in run("status", site.path, status=2).stdout
    with daemon("busd", site.path):
        assert "CRITICAL - pld: not running" in run("status", site.path, status=2).stdout
        with daemon("pld", site.path):
            heartbeat(site.subscribe, "pld")
            assert "ship: UNAVAILABLE" in run("status", site.path, status=1).stdout
            probe = Publisher(site.publish)

            def verdict(status):
                heartbeat(site.subscribe, "busd")
                return run("status", site.path, status=status).stdout

            probe.send("klobuchar/G", "Klobuchar")
            probe.fix("ship", 3600)
            heartbeat(site.subscribe, "pld", lambda beat: beat.inputs)
            assert "oldest input" not in verdict(0)
            assert "| daemons_up=2 rovers_ok=1 rovers=1 alarms=0\n" in verdict(0)
            probe.send("alarm/ship", "Alarm", kind="EXCLUSION", active=True, text="a|b\x1b")
            assert ": a?b? |" in verdict(1)
            probe.fix("ship", 3600, status="ALERT")
            assert "CRITICAL - ship: ALERT" in verdict(2)


def test_each_killed_daemon_is_alarmed_and_recovered_from(tmp_path):
    run("sim", "gnss", tmp_path / "sim", "--duration", 400)
    sections = pair(tmp_path / "sim")
    sections.update({
        "walker crew": {}, "radar jodo": {"position": "35 129 90"}, "record": {"folder": "record"},
        "web": {"listen": f"127.0.0.1:{free_port()}"},
    })
    site = Site(tmp_path, sections)
    fixes, alarms = site.listen("integrity/ship", "Integrity"), site.listen("alarm/", "Alarm")
    times, raised = [], {}
    with site.run("--speed", "3", status=1):
        fixes.until(is_new_ok)
        # pld comes after busd, so its ephemerides must have survived busd's death.
        for name in sorted(children(site), key=lambda name: name != "busd"):
            before = heartbeat(site.subscribe, name)
            os.kill(children(site)[name], signal.SIGKILL)
            killed = time.monotonic()
            alarms.until(lambda a: a.kind == a.DAEMON and a.subject == name and a.active)
            raised[name] = time.monotonic() - killed
            heartbeat(site.subscribe, name, lambda beat: beat.run != before.run)
            while fixes.socket.poll(0):
                times.append(fixes.next())
            times += fixes.until(lambda fix: is_new_ok(fix) and fix.mode == fix.DGNSS)
            assert f"{name} died: Killed" in site.log()
        wait_until(lambda: "DAEMON" not in subprocess.getoutput(
            f"{BUILD}/cairn status {site.path}"), "the alarms to clear")
    print(raised)
    assert len(raised) >= 8 and max(raised.values()) < 3, raised
    epochs = [fix.header.gps_ns for fix in times if is_new_ok(fix)]
    assert epochs == sorted(set(epochs)) and "taking the files up again" in site.log()


def test_a_daemon_that_stays_dead_has_its_ok_taken_back(tmp_path, simulated):
    site = Site(tmp_path, pair(simulated))
    fixes, alarms = site.listen("integrity/ship", "Integrity"), site.listen("alarm/pld", "Alarm")
    with daemon("busd", site.path), daemon("pld", site.path) as pld:
        heartbeat(site.subscribe, "pld")
        with daemon("gnss-refd", site.path), daemon("sensord", site.path):
            fixes.until(is_new_ok)
            beat = heartbeat(site.subscribe, "pld", lambda beat: counters(beat)["messages_out"] > 3)
            assert {i.name: i.age_s for i in beat.inputs}["observations/ship"] < 10
            pld.kill()
            killed = time.monotonic()
            alarm = alarms.next()
            assert time.monotonic() - killed < 3 and alarm.active and alarm.kind == alarm.DAEMON
            last = fixes.until(lambda fix: fix.header.source == "busd")[-1]
            assert last.status == last.UNAVAILABLE and not last.ecef_m
            assert re.search("pld +silent for", run("status", site.path, status=2).stdout)


def test_sub_says_when_an_ok_expires_even_with_busd_dead(tmp_path):
    site = Site(tmp_path, {})
    with daemon("busd", site.path) as busd, sub(site, "--format", "text") as terminal:
        probe = Publisher(site.publish)
        probe.send("alarm/ship", "Alarm", active=True, text="listening")
        read_until(terminal, "listening")
        probe.fix("ship", 1)
        read_until(terminal, " OK ")
        busd.kill()
        killed = time.monotonic()
        expiry, alarm = read_until(terminal, "ALARM")
        assert time.monotonic() - killed < 3
    assert "integrity/ship    UNAVAILABLE" in expiry and "nothing is heard from busd" in alarm


def test_a_restart_clears_the_last_runs_alarms_and_a_new_busd_relearns_the_rest(tmp_path):
    quiet = {"input": f"udp://127.0.0.1:{free_port(socket.SOCK_DGRAM)}", "quiet_s": 0.1}
    site = Site(tmp_path, {"rover ship": quiet})
    alarms = site.listen("alarm/ship", "Alarm")
    with daemon("sensord", site.path) as sensord:
        with daemon("busd", site.path):
            assert alarms.next().active
        with daemon("busd", site.path):
            again = alarms.next()
            assert again.active and again.header.cached_age_s > 0
            sensord.kill()
            site.path.write_text(site.path.read_text().replace("0.1\n", "1000\n"))
            with daemon("sensord", site.path):
                ended = alarms.until(lambda alarm: not alarm.active)[-1]
    assert (ended.kind, ended.subject) == (again.kind, again.subject)


def test_a_sensord_that_starts_its_files_again_says_so(tmp_path, simulated):
    site = Site(tmp_path, pair(simulated))
    with daemon("busd", site.path):
        with daemon("sensord", site.path):
            heartbeat(site.subscribe, "sensord",
                      lambda beat: beat.files_reached_gps_ns > beat.files_start_gps_ns + SECOND)
        with daemon("sensord", site.path) as second:
            assert second.says("the site's time goes back")


def test_a_stalled_subscriber_loses_its_own_messages_and_counts_them(tmp_path):
    site = Site(tmp_path, {})
    batches, batch = 30, 2500
    with daemon("busd", site.path), open(tmp_path / "errors", "w+") as errors:
        probe = Publisher(site.publish)
        healthy = site.listen("tide/", "Envelope")
        command = [BUILD / "cairn", "sub", "--site", site.path, "tide/"]
        with open(tmp_path / "out", "w") as out, \
                running(*command, stdout=out, stderr=errors) as stalled:
            probe.send("tide/pier", "Envelope")
            healthy.next()
            wait_until((tmp_path / "out").read_text, "the subscriber")
            stalled.send_signal(signal.SIGSTOP)
            try:
                for _ in range(batches):
                    for _ in range(batch):
                        probe.send("tide/pier", "Envelope")
                    heard = [healthy.next() for _ in range(batch)]
                    assert heard[-1].header.sequence >= probe.sequences["tide/pier"] - 1
            finally:
                stalled.send_signal(signal.SIGCONT)

            def caught_up():
                probe.send("tide/pier", "Envelope")
                return "were lost" in (tmp_path / "errors").read_text()
            wait_until(caught_up, "the loss to be noticed")
    lines = (tmp_path / "out").read_text().splitlines()
    lost = json.loads(lines[-1])["data"]["header"]["sequence"] - len(lines)
    assert lost > 10000 and f"lost on the bus: {lost};" in (tmp_path / "errors").read_text()


def test_malformed_and_oversized_messages_are_counted_and_stop_nothing(tmp_path):
    site = Site(tmp_path, {})
    with daemon("busd", site.path):
        listener, probe = site.listen("tide/", "Envelope"), Publisher(site.publish)
        for topic in b"tide", b"tide/a\0b", b"tide/" + b"x" * 251, b"~last/a/tide/pier":
            probe.socket.send_multipart([topic, b"\n\0"])
        probe.socket.send_multipart([b"alarm/a", b"\xff"])
        probe.socket.send_multipart([b"heartbeat/a", b"\xff"])
        probe.socket.send_multipart([b"tide/pier", bytes(2**20 + 1)])
        huge = Publisher(site.publish)
        huge.socket.send_multipart([b"tide/pier", bytes(2**22 + 1)])
        probe.send("tide/pier", "Envelope")
        assert listener.next().header.sequence == 1
        wanted = {"malformed": 4, "oversized": 1, "not_kept": 1, "publishers_disconnected": 1}
        heartbeat(site.subscribe, "busd", lambda beat: wanted.items() <= counters(beat).items())
        run("status", site.path)


def test_a_step_of_the_system_clock_is_counted_and_disturbs_nothing(
        tmp_path, simulated, monkeypatch):
    site = Site(tmp_path, pair(simulated))
    fixes = site.listen("integrity/ship", "Integrity")
    clock = FalseClock(tmp_path)
    for name, value in clock.environment.items():
        monkeypatch.setenv(name, value)
    with site.run():
        heard = fixes.until(is_new_ok)
        for count, seconds in enumerate((86400, -86400), 1):
            clock.step_to(seconds)
            for name in "busd", "pld":
                assert counted(site.subscribe, name, "clock_steps", count) == count
        while fixes.socket.poll(0):
            heard.append(fixes.next())
        heard.append(fixes.next())
    steps = {b.header.gps_ns - a.header.gps_ns for a, b in zip(heard, heard[1:])}
    assert steps == {SECOND} and all(map(is_new_ok, heard))
    assert "silent" not in site.log() and "stepped by -172800 s" in site.log()


def test_sighup_reloads_and_a_bad_file_changes_nothing(tmp_path, simulated):
    site = Site(tmp_path, pair(simulated))
    good = site.path.read_text()
    fixes = site.listen("integrity/ship", "Integrity")
    with site.run("--speed", "2"):
        heard = fixes.until(is_new_ok)
        pids, run_before = children(site), heartbeat(site.subscribe, "pld").run
        site.path.write_text(good + "colour = red\n")
        site.runner.send_signal(signal.SIGHUP)
        wait_until(lambda: "cairn: warning: not reloaded" in site.log(), "the refusal")
        site.path.write_text(good + "transmitters = gone.csv\n")
        os.kill(pids["pld"], signal.SIGHUP)
        wait_until(lambda: "pld: warning: not reloaded" in site.log(), "the refusal")
        assert heartbeat(site.subscribe, "pld").run == run_before

        site.path.write_text(good + "profile = LPV-200\n[walker crew]\n")
        site.runner.send_signal(signal.SIGHUP)
        heard += fixes.until(lambda fix: fix.profile == "LPV-200" and fix.mode == fix.DGNSS)
        wait_until(lambda: "fusiond" in children(site), "fusiond to start")
        heartbeat(site.subscribe, "fusiond")
        assert pids.items() <= children(site).items()
        site.path.write_text(good)
        site.runner.send_signal(signal.SIGHUP)
        wait_until(lambda: "fusiond" not in children(site), "fusiond to stop")
        stopped_s = heartbeat(site.subscribe, "busd").uptime_s
        heartbeat(site.subscribe, "busd", lambda beat: beat.uptime_s > stopped_s + 2.5)
        assert "DAEMON" not in subprocess.getoutput(f"{BUILD}/cairn status {site.path}")
    epochs = [fix.header.gps_ns for fix in heard if fix.ecef_m]
    assert epochs == sorted(set(epochs)) and "died" not in site.log()


def test_busd_goes_back_to_its_address_if_the_new_one_is_taken(tmp_path):
    site = Site(tmp_path, {})
    with daemon("busd", site.path) as busd, socket.create_server(("127.0.0.1", 0)) as taken:
        heartbeat(site.subscribe, "busd")
        address = f"tcp://127.0.0.1:{taken.getsockname()[1]}"
        site.path.write_text(site.path.read_text().replace(site.subscribe, address))
        busd.send_signal(signal.SIGHUP)
        assert counted(site.subscribe, "busd", "reloads_refused", 1) == 1
        taken.close()
        busd.send_signal(signal.SIGHUP)
        assert counted(address, "busd", "reloads_refused", 1) == 1


@pytest.mark.parametrize("program", ["busd", "pld"])
def test_systemd_hears_of_readiness_reloads_and_life(tmp_path, program):
    site = Site(tmp_path, {"rover ship": {}})
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager, \
            open(tmp_path / "journal", "w") as journal:
        manager.bind(f"{site.sockets.name}/notify")
        manager.settimeout(60)
        stream = os.fstat(journal.fileno())
        env = {**os.environ, "NOTIFY_SOCKET": manager.getsockname(), "WATCHDOG_USEC": "300000",
               "JOURNAL_STREAM": f"{stream.st_dev}:{stream.st_ino}"}

        def expect(*states):
            for state in states:
                assert any(manager.recv(256).startswith(state) for _ in range(600)), state

        with daemon("pld" if program == "busd" else "busd", site.path), \
                running(BUILD / program, site.path, env=env, stderr=journal) as child:
            expect(b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1")
            child.send_signal(signal.SIGHUP)
            expect(b"RELOADING=1", b"READY=1", b"WATCHDOG=1")
            site.path.write_text("nonsense")
            child.send_signal(signal.SIGHUP)
            expect(b"RELOADING=1", b"READY=1")
            child.terminate()
            expect(b"STOPPING=1")
            assert child.wait(60) == 0
    assert f"<4>{program}: not reloaded" in (tmp_path / "journal").read_text()


def test_daemons_with_no_input_sleep(tmp_path):
    """A daemon that polled would wake hundreds of times a second; one that spun, never."""
    def wakings(pid):
        status = dict(line.split(":") for line in open(f"/proc/{pid}/status"))
        return int(status["voluntary_ctxt_switches"])

    with Site(tmp_path, {"rover ship": {}, "walker crew": {}}).run() as site:
        beats = site.listen("heartbeat/busd", "Heartbeat")
        beats.until(is_fresh)
        before = {pid: wakings(pid) for pid in children(site).values()}
        beats.next(), beats.next()
        assert all(0 < wakings(pid) - count < 100 for pid, count in before.items())
