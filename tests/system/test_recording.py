"""recordd, and the commands that read its files."""

import base64
import contextlib
import csv
import fcntl
import json
import os
import shutil
import signal
import struct
import subprocess
import time

import bus_kit
import pytest
import zmq
from google.protobuf import descriptor_pb2, message_factory
from harness import (
    BUILD, ROOT, Site, message_types, messages, process, refusal, run, running, wait_until,
)

GPS_EPOCH_UNIX_S, LEAP_S = 315964800, 18


def pair(simulated):
    sections = bus_kit.pair(simulated)
    sections["rover ship"]["correction_wait_s"] = 5
    return sections


def exported(*words):
    return messages(run("export", *words).stdout)


def files_in(folder):
    return sorted(folder.glob("cairn-*.mcap"))


def record_pair(folder, simulated, **keys):
    """Returns the site, whose record is in `record` beside it, and the fixes heard on the bus."""
    site = Site(folder, {**pair(simulated), "record": {"folder": "record", **keys}})
    listener = site.listen("integrity/ship", "Integrity")
    with site.run("--speed", "100"):
        heard = [listener.next() for _ in range(60)]
    return site, heard


@pytest.fixture(scope="module")
def recorded(tmp_path_factory, simulated):
    folder = tmp_path_factory.mktemp("recorded")
    site, heard = record_pair(folder, simulated)
    [path] = files_in(folder / "record")
    return site, path, heard


@pytest.fixture(scope="module")
def peer():
    """Reads a file with @mcap/core, which is installed in the build folder."""
    home = BUILD / "npm"
    if not shutil.which("node") or not shutil.which("npm"):
        pytest.skip("node and npm are not installed")
    install = ["npm", "install", "--prefix", home, "--no-save", "--no-package-lock",
               "--ignore-scripts", "--no-audit", "--fetch-retries=0", "--fetch-timeout=30000",
               "@mcap/core@2", "fzstd@0.1"]
    with (BUILD / "npm.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # tests run in parallel
        if not (home / "installed").exists():
            if subprocess.run(install, capture_output=True).returncode != 0:
                pytest.skip("@mcap/core cannot be installed")
            (home / "installed").touch()

    def read(mode, path):
        return json.loads(subprocess.check_output(
            ["node", ROOT / "tests/system/read_mcap.cjs", mode, path],
            env={**os.environ, "NODE_PATH": str(home / "node_modules")},
        ))
    return read


def decoded(found, topic):
    """A topic's messages, by nothing but the schema in the file."""
    [channel] = [one for one in found["channels"].values() if one["topic"] == topic]
    schema = found["schemas"][str(channel["schemaId"])]
    assert schema["encoding"] == channel["messageEncoding"] == "protobuf"
    files = descriptor_pb2.FileDescriptorSet.FromString(base64.b64decode(schema["data"])).file
    pool = message_factory.MessageFactory()
    for file in files:
        pool.pool.Add(file)
    made = pool.GetPrototype(pool.pool.FindMessageTypeByName(schema["name"]))
    return [
        (made.FromString(base64.b64decode(one["data"])), one)
        for one in found["messages"] if one["channelId"] == channel["id"]
    ]


class Recorder:
    """busd and recordd alone, with a publisher of barometer readings."""

    def __init__(self, folder, **keys):
        self.site = Site(folder, {"record": {"folder": "record", **keys}})
        self.folder = folder / "record"
        self.sent = 0

    @contextlib.contextmanager
    def run(self, *wrapper):
        site = self.site
        with (
            site.log_path.open("w") as log,
            running(BUILD / "busd", site.path),
            zmq.Context.instance().socket(zmq.XPUB) as self.socket,
            running(*wrapper, BUILD / "recordd", site.path, stderr=log) as self.daemon,
        ):
            self.socket.linger, self.socket.rcvtimeo = 0, 60000
            self.socket.connect(site.publish)
            while not self.socket.recv().startswith(b"\1~ready/recordd"):
                pass
            yield self

    def send(self, ballast=0):
        """The ballast is an unknown field of random bytes, which does not compress."""
        self.sent += 1
        header = {"gps_ns": 1_400_000_000_000_000_000 + self.sent, "source": "test",
                  "sequence": self.sent}
        body = message_types()["Pressure"](header=header, pressure_pa=self.sent)
        extra = b"\x7a" + bytes([ballast & 127 | 128, ballast >> 7]) + os.urandom(ballast)
        self.socket.send_multipart([b"pressure/mast", body.SerializeToString() + extra])

    def on_disk(self):
        done = subprocess.run([BUILD / "cairn", "export", self.folder], capture_output=True)
        return [int(one["pressure_pa"]) for one in messages(done.stdout.decode(), "pressure/")]

    def settle(self):
        wait_until(lambda: self.on_disk()[-1:] == [self.sent], "the last message to be written")


@pytest.mark.parametrize("mode", ["indexed", "stream"])
def test_an_independent_reader_finds_what_was_on_the_bus(recorded, peer, mode):
    _, path, heard = recorded
    found = peer(mode, path)
    assert found["metadata"] == {"cairn": {"format_version": "1"}}
    if mode == "indexed":
        assert found["compressions"] == ["zstd"] and found["counted"] == len(found["messages"])
    else:
        assert found["finished"]
    assert len(found["messages"]) == len(exported(path))
    fixes = decoded(found, "integrity/ship")[:60]
    assert [fix.SerializeToString() for fix, _ in fixes] == [f.SerializeToString() for f in heard]
    for fix, record in fixes:
        assert int(record["publishTime"]) - fix.header.gps_ns == (GPS_EPOCH_UNIX_S - LEAP_S) * 10**9
        assert abs(int(record["logTime"]) / 1e9 - time.time()) < 3600
        assert record["sequence"] == fix.header.sequence


def test_processing_a_recording_reproduces_its_results(recorded):
    site, path, _ = recorded
    again = run("process", site.path, path.parent, "-t", "").stdout
    for topic in "integrity/ship", "corrections/base", "monitors/base":
        assert len(messages(again, topic)) == 60
        assert messages(again, topic) == exported(path, "-t", topic)[:60]
    assert messages(again, "integrity/") == process(site.path, "integrity/")


def test_a_rotated_file_stands_alone_and_the_files_join_without_repeats(tmp_path, simulated):
    site, _ = record_pair(tmp_path, simulated, rotate_mb=0.1)
    files = files_in(tmp_path / "record")
    assert len(files) >= 3
    fixes = messages(run("process", site.path, *files[1:]).stdout, "integrity/")
    assert 0 < len(fixes) < 60 and fixes[-1]["status"] == "OK"
    assert len(exported(*files, "-t", "ephemeris/")) == len(process(site.path, "ephemeris/"))
    whole = messages(run("process", site.path, tmp_path / "record").stdout, "integrity/")
    assert whole == process(site.path, "integrity/")


def test_replay_of_sensor_data_makes_running_daemons_give_the_same_answers(
    tmp_path, simulated, recorded
):
    _, path, heard = recorded
    sections = pair(simulated)
    for keys in sections.values():
        del keys["input"]
    site = Site(tmp_path, sections)
    listener = site.listen("integrity/ship", "Integrity")
    with site.run():
        run("replay", site.path, path, "--raw")
        again = listener.until(lambda fix: fix.header.gps_ns == heard[-1].header.gps_ns)
    assert [(f.ecef_m, f.hpl_m) for f in again[-60:]] == [(f.ecef_m, f.hpl_m) for f in heard]


def test_replayed_results_keep_their_times_and_say_that_they_are_replayed(tmp_path, recorded):
    _, path, heard = recorded
    site = Site(tmp_path, {})
    listener = site.listen("integrity/ship", "Integrity")
    with site.run():
        run("replay", site.path, path, "--speed", "2")
        for original in heard:
            fix = listener.next()
            assert fix.header.source == "replay"
            fix.header.source = original.header.source
            assert fix == original


def test_export_as_csv_between_two_times(recorded):
    site, path, heard = recorded
    lines = [json.loads(line) for line in run("export", path, "-t", "integ").stdout.splitlines()]
    out = run("export", path, "-f", "csv", "--from", lines[10]["time"], "--to", lines[20]["time"])
    rows = list(csv.DictReader(out.stdout.splitlines()))
    assert [float(row["hpl_m"]) for row in rows] == [fix.hpl_m for fix in heard[10:20]]


def test_a_file_cut_anywhere_gives_what_came_before(tmp_path, recorded):
    _, path, _ = recorded
    whole, everything = path.read_bytes(), run("export", path, "-f", "text").stdout
    sizes = []
    for cut in range(8, len(whole), len(whole) // 8):
        for tail in b"", bytes(4096):
            (tmp_path / "cut.mcap").write_bytes(whole[:cut] + tail)
            done = run("export", tmp_path / "cut.mcap", "-f", "text")
            assert everything.startswith(done.stdout)
            assert done.stdout == everything or "cut short" in done.stderr
            sizes.append(len(done.stdout))
    assert sizes == sorted(sizes)


def test_a_killed_recorder_leaves_what_it_had_a_second_before(tmp_path, peer):
    with Recorder(tmp_path).run() as recorder:
        for _ in range(3):
            recorder.send()
        recorder.settle()
        recorder.daemon.kill()
    [path] = files_in(recorder.folder)
    found = peer("stream", path)
    assert not found["finished"]
    assert [one.pressure_pa for one, _ in decoded(found, "pressure/mast")] == [1, 2, 3]
    with recorder.run():
        recorder.send()
        recorder.settle()
    assert recorder.on_disk() == [1, 2, 3, 4] and len(files_in(recorder.folder)) == 2


def test_a_reload_finishes_the_file_and_takes_up_a_new_folder(tmp_path):
    with Recorder(tmp_path).run() as recorder:
        recorder.send()
        recorder.settle()
        site = recorder.site.path
        site.write_text(site.read_text().replace("folder = record", "folder = moved"))
        recorder.daemon.send_signal(signal.SIGHUP)
        while not recorder.socket.recv().startswith(b"\1~ready/recordd"):
            pass
        [first] = files_in(recorder.folder)
        recorder.folder = tmp_path / "moved"
        recorder.send()
        recorder.settle()
    done = run("export", first, "-t", "pressure/")
    assert done.stderr == "" and [one["pressure_pa"] for one in messages(done.stdout)] == [1]


def test_a_damaged_chunk_costs_only_its_own_messages(tmp_path):
    with Recorder(tmp_path).run() as recorder:
        for _ in range(3):
            recorder.send(ballast=200)
            recorder.settle()
    [path] = files_in(recorder.folder)
    whole = path.read_bytes()
    mark = whole.index(b"\4\0\0\0zstd")
    for place in mark - 36, mark - 33, mark - 3, mark + 100:  # length, length, CRC, records
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 64]) + whole[place + 1:])
        done = run("export", path, "-t", "pressure/")
        got = [one["pressure_pa"] for one in messages(done.stdout)]
        assert got in ([2, 3], [1, 2, 3]) and "damaged" in done.stderr


def test_nothing_but_heartbeats_makes_no_file(tmp_path):
    with Recorder(tmp_path, rotate_s=1).run() as recorder:
        beat = message_types()["Heartbeat"](header={"gps_ns": 1, "source": "x", "sequence": 1})
        recorder.send()
        recorder.settle()
        [path] = files_in(recorder.folder)
        wait_until(lambda: path.read_bytes().endswith(b"MCAP0\r\n"), "the file to be finished")
        listener = recorder.site.listen("heartbeat/x", "Heartbeat")
        while not listener.socket.poll(50):
            recorder.socket.send_multipart([b"heartbeat/x", beat.SerializeToString()])
    assert files_in(recorder.folder) == [path]


def test_retention_removes_the_oldest_of_our_files_and_nothing_else(tmp_path):
    recorder = Recorder(tmp_path, keep_mb=0.2, keep_days=2, topic="pressure/")
    recorder.folder.mkdir()
    ancient = recorder.folder / "cairn-00000007-20200101T000000Z.mcap"
    strangers = [recorder.folder / "cairn-grounding.txt", recorder.folder / "cairn-kept.bin"]
    for path in ancient, *strangers:
        path.write_bytes(b"old")
        os.utime(path, (time.time() - 3 * 86400,) * 2)
    with recorder.run():
        wait_until(lambda: not ancient.exists(), "the old file to go")
        for _ in range(200):
            recorder.send(ballast=5000)
        recorder.settle()
    assert all(path.exists() for path in strangers)
    assert 100_000 < sum(path.stat().st_size for path in files_in(recorder.folder)) < 260_000
    kept = recorder.on_disk()
    assert kept == list(range(kept[0], 201))


def test_steps_of_the_clock_cost_no_file_and_leave_the_pace_in_the_record(tmp_path, peer):
    recorder = Recorder(tmp_path, keep_days=2, rotate_mb=0.01, topic="pressure/")
    clock = bus_kit.FalseClock(tmp_path)
    with recorder.run("env", *map("=".join, clock.environment.items())):
        for days, ballast in (0, 11000), (400, 0), (-400, 0):  # the first fills its file
            clock.step_to(days * 86400)
            recorder.send(ballast)
            recorder.settle()
    assert recorder.on_disk() == [1, 2, 3]
    arrivals = [[int(one["logTime"]) / 1e9 for one in peer("indexed", path)["messages"]]
                for path in files_in(recorder.folder)]
    assert [round((only - time.time()) / 86400) for [only] in arrivals] == [0, 400, -400]


def test_a_file_written_while_the_clock_was_behind_is_not_old(tmp_path):
    recorder = Recorder(tmp_path, keep_days=2)
    recorder.folder.mkdir()
    paths = [recorder.folder / f"cairn-0000000{n}-20200101T000000Z.mcap" for n in (1, 2, 3)]
    for path, days in zip(paths, (3, 1, 4000)):
        path.write_bytes(b"old")
        os.utime(path, (time.time() - days * 86400,) * 2)
    with recorder.run():
        wait_until(lambda: not paths[0].exists(), "the old file to go")
    assert files_in(recorder.folder) == paths[1:]


def test_a_full_disk_is_alarmed_counted_and_recovered_from(tmp_path):
    if subprocess.run(["unshare", "-rm", "true"], capture_output=True).returncode != 0:
        pytest.skip("a small disk needs a mount namespace")
    recorder = Recorder(tmp_path, topic="pressure/")
    recorder.folder.mkdir()
    mount = 'mount -t tmpfs -o size=256k none "$0" && exec "$@"'
    alarms = recorder.site.listen("alarm/record", "Alarm")
    with recorder.run("unshare", "-rm", "sh", "-c", mount, recorder.folder):
        recorder.folder = type(tmp_path)(f"/proc/{recorder.daemon.pid}/root{recorder.folder}")
        recorder.send()
        recorder.settle()
        with pytest.raises(OSError):
            (recorder.folder / "filler").write_bytes(bytes(1 << 20))
        for _ in range(5):
            recorder.send(ballast=5000)
        alarm = alarms.next()
        assert alarm.kind == alarm.RECORDING and alarm.active and "No space" in alarm.text
        (recorder.folder / "filler").unlink()
        while not alarms.socket.poll(200):
            assert recorder.sent < 300
            recorder.send()
        assert not alarms.until(lambda one: not one.header.cached_age_s)[-1].active
        recorder.send()
        recorder.settle()
        kept = recorder.on_disk()
        beats = recorder.site.listen("heartbeat/recordd", "Heartbeat")
        beat = beats.until(lambda one: not one.header.cached_age_s)[-1]
    lost = recorder.sent - len(kept)
    assert kept[0] == 1 and lost >= 5
    assert {counter.name: counter.value for counter in beat.counters}["unrecorded"] == lost
    assert f"recorded {len(kept)} messages" in recorder.site.log()
    assert f"could not record {lost};" in recorder.site.log()


def test_what_is_not_a_recording_is_refused_by_name(tmp_path, recorded):
    site, path, _ = recorded
    (tmp_path / "empty.mcap").touch()
    (tmp_path / "folder").mkdir()
    assert "the file is empty" in refusal("export", tmp_path / "empty.mcap")
    assert "site.ini: not a recording" in refusal("export", site.path)
    assert "holds no .mcap file" in refusal("export", tmp_path / "folder")
    assert "No such file" in refusal("replay", site.path, tmp_path / "missing.mcap")
    assert "site file before the recording" in run("process", path, status=2).stderr
    assert "overwrite a recording" in refusal("export", path, "-o", path)
    assert "overwrite a recording" in refusal("process", site.path, path, "-o", path)
    assert "one kind of topic" in refusal("export", path, "-f", "csv", "-t", "")

    version = b"format_version" + struct.pack("<I", 1)
    (tmp_path / "later.mcap").write_bytes(path.read_bytes().replace(version + b"1", version + b"2"))
    assert "version 2" in refusal("export", tmp_path / "later.mcap")
