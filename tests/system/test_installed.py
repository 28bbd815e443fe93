"""What `meson install` gives: the programs, manuals and units, and the integrator's kit."""

import os
import re
import shutil
import socket
import subprocess
import sys

import pytest
import zmq
from harness import BUILD, ROOT, SANITIZED, Site, message_types, messages, run, running, wait_until

DAEMONS = sorted(path.parent.name for path in ROOT.glob("daemons/*/main.c"))


def output(*command, **options):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          timeout=600, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    root = tmp_path_factory.mktemp("root")
    output("meson", "install", "-C", BUILD, "--no-rebuild", "--quiet", "--destdir", root)
    [program] = root.glob("**/bin/cairn")
    return program.parents[1]


@pytest.fixture(scope="module")
def with_library(prefix):
    """The environment in which pkg-config finds the installed library."""
    [file] = prefix.glob("**/cairn.pc")
    return {
        **os.environ, "PKG_CONFIG_PATH": str(file.parent),
        "PKG_CONFIG": f"pkg-config --define-variable=prefix={prefix}",
    }


@pytest.fixture(scope="module")
def python_kit(prefix, tmp_path_factory):
    folder = tmp_path_factory.mktemp("kit") / "python"
    shutil.copytree(prefix / "share/doc/cairn/examples/python", folder)
    protos = prefix / "share/cairn/proto"
    output("protoc", "-I.", f"-I{protos}", "--python_out=.", "tide.proto",
           *protos.glob("cairn/v1/*.proto"), cwd=folder)
    return folder


def test_the_installed_programs_run_a_site_and_record_it(prefix, tmp_path):
    cairn = prefix / "bin/cairn"
    output(cairn, "sim", "gnss", ".", "--duration", 20, cwd=tmp_path)
    (tmp_path / "bus").mkdir()
    bus = Site(tmp_path / "bus", {"record": {}})
    with (tmp_path / "site.ini").open("a") as site:
        site.write(bus.path.read_text())
    output(cairn, "run", "site.ini", "--speed", 50, "--exit-at-end", cwd=tmp_path)
    again = output(cairn, "process", "site.ini", "recordings", cwd=tmp_path)
    assert [fix["status"] for fix in messages(again, "integrity/")] == ["OK"] * 20


def test_the_command_loads_no_heavy_library():
    loaded = output("ldd", BUILD / "cairn")
    assert "libprotobuf-c" in loaded
    assert not [name for name in ("curl", "microhttpd", "systemd") if f"lib{name}" in loaded]


def test_every_program_and_the_site_file_have_a_sound_manual(prefix):
    pages = {path.name: path for path in prefix.glob("share/man/man?/*")}
    for word in re.findall(r"^  ([a-z]+) ", run("--help").stdout, re.MULTILINE):
        has_help = subprocess.run([BUILD / "cairn", word, "--help"], capture_output=True).stdout
        assert (f"cairn-{word}.1" in pages) == bool(has_help)
    assert {"cairn.1", "cairn-sim-gnss.1", *(f"{name}.8" for name in DAEMONS)} <= set(pages)
    done = subprocess.run(["groff", "-man", "-ww", "-z", "-Kutf8", *pages.values()],
                          capture_output=True, text=True)
    assert done.stderr == ""

    def text(name):
        return " ".join(output("groff", "-man", "-Tascii", "-P-cbou", pages[name]).split())
    assert "--base-ecef=X,Y,Z Its antenna, in metres;" in text("cairn-process.1")
    assert "rotate_s A number from 1 to 86400. Default: 3600." in text("cairn-site.5")


@pytest.mark.parametrize("typed, offered", [
    ("rep", ["replay", "report"]),
    ("export --l", ["--list"]),
    ("sim gnss --dur", ["--duration"]),
    ("sim wa", ["walker"]),
    ("process site.ini --format c", ["csv"]),
    ("process si", []),
])
def test_completion(prefix, typed, offered):
    script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _cairn; '
              'echo "${COMPREPLY[@]}"')
    assert output("bash", "-c", script, prefix / "share/bash-completion/completions/cairn",
                  prefix / "bin/cairn", *typed.split()).split() == offered


def test_the_units_verify_and_are_confined(prefix, tmp_path):
    """They are copied with their paths moved to where the programs are."""
    installed = prefix / "lib/systemd/system"
    busd = (installed / "cairn-busd.service").read_text()
    configured = busd.split("ExecStart=")[1].split("/bin/busd")[0]
    for unit in installed.iterdir():
        (tmp_path / unit.name).write_text(
            unit.read_text().replace(f"={configured}/", f"={prefix}/")
        )
    services = [tmp_path / f"cairn-{name}.service" for name in DAEMONS]
    done = subprocess.run(
        ["systemd-analyze", "verify", tmp_path / "cairn.target", *services], capture_output=True,
        text=True, env={**os.environ, "MANPATH": f"{prefix}/share/man:"},
    )
    assert (done.returncode, done.stdout + done.stderr) == (0, "")
    output("systemd-analyze", "security", "--offline=true", "--threshold=25", *services)


def test_the_example_site_starts_only_the_daemons_that_it_needs(prefix):
    example = prefix / "share/doc/cairn/examples/site.ini"
    assert "OK" in output(prefix / "bin/cairn", "check", example)
    needs = {name: subprocess.run([prefix / "libexec/cairn/needs", example, name]).returncode
             for name in ("busd", "sensord", "pld", "recordd", "webd", "radar-biasd")}
    assert needs == {"busd": 0, "sensord": 0, "pld": 0, "recordd": 0, "webd": 1, "radar-biasd": 1}


def test_the_installed_headers_are_those_promised_and_every_function_links(
        prefix, with_library, tmp_path):
    folder = prefix / "include/cairn"
    headers = sorted(str(path.relative_to(folder)) for path in folder.glob("*/*.h"))
    manual = (ROOT / "docs/integrating.md").read_text()
    assert headers == sorted(set(re.findall(r"`(\w+/\w+\.h)`", manual)))

    text = "".join((folder / header).read_text() for header in headers)
    functions = set(re.findall(r"^(?!static|typedef)\w.*?(cairn_\w+)\(", text, re.MULTILINE))
    assert len(functions) > 80
    source = "".join(f"#include <{header}>\n" for header in headers) + (
        f"void *all[] = {{{', '.join(functions)}}};\nint main(void) {{ return 0; }}\n")
    sanitizers = "-fsanitize=address,undefined" if SANITIZED else ""
    output("sh", "-c", f"cc -std=c11 {sanitizers} -x c - $($PKG_CONFIG --cflags --libs cairn)",
           env=with_library, input=source, cwd=tmp_path)


def test_a_c_daemon_built_outside_the_tree_publishes(prefix, with_library, tmp_path):
    folder = shutil.copytree(prefix / "share/doc/cairn/examples/barometer", tmp_path / "own")
    sanitizers = "-fsanitize=address,undefined" if SANITIZED else ""
    output("make", f"CFLAGS=-Wall -Wextra -Werror {sanitizers}", cwd=folder, env=with_library)
    site = Site(tmp_path, {})
    readings = site.listen("pressure/base", "Pressure")
    alarms = site.listen("alarm/base", "Alarm")
    with site.run(), socket.create_server(("127.0.0.1", 0)) as device:
        device.settimeout(60)
        address = f"tcp://127.0.0.1:{device.getsockname()[1]}"
        with running(folder / "barometer", "base", address, site.path), device.accept()[0] as port:
            port.sendall(b"1013.25\r\nERR\r\n98")
            port.sendall(b"7.5\r\n")
            assert [readings.next().pressure_pa for _ in range(2)] == [101325, 98750]
            alarm = alarms.next()
    assert alarm.kind == alarm.SENSOR_DATA and alarm.header.source == "barometer"


def test_the_python_subscriber_lets_an_answer_expire(python_kit, tmp_path):
    site = Site(tmp_path, {})
    fix = message_types()["Integrity"](
        header={"gps_ns": 10**18, "source": "test", "sequence": 1}, status="OK", hpl_m=7.25,
        valid_until_gps_ns=10**18 + 10**8,
    )
    command = sys.executable, python_kit / "subscribe.py", site.subscribe, "ship"
    with site.run(), zmq.Context.instance().socket(zmq.XPUB) as publisher:
        publisher.linger = 0
        publisher.connect(site.publish)
        with (tmp_path / "out").open("w") as out, running(*command, stdout=out):
            def has_expired():
                if not (tmp_path / "out").read_text():
                    fix.header.sequence += 1
                    publisher.send_multipart([b"integrity/ship", fix.SerializeToString()])
                return "EXPIRED" in (tmp_path / "out").read_text()
            wait_until(has_expired, "the answer to expire")
    assert (tmp_path / "out").read_text().startswith("OK within 7.2 m\n")


def test_a_new_kind_is_carried_recorded_listed_and_replayed(python_kit, tmp_path):
    site = Site(tmp_path, {"record": {"folder": "record", "topic": "tide/"}})
    first = site.listen("tide/", "Envelope")
    with site.run():
        publish = sys.executable, python_kit / "publish.py", site.publish, "pier"
        output(*publish, input="1.5\n-0.25\n")
        carried = [first.next().SerializeToString() for _ in range(2)]
    [line] = run("export", tmp_path / "record", "--list").stdout.splitlines()[1:]
    assert line.split()[:3] == ["tide/pier", "unknown", "2"]

    elsewhere = Site(tmp_path, {})
    second = elsewhere.listen("tide/", "Envelope")
    with elsewhere.run():
        run("replay", elsewhere.path, tmp_path / "record")
        replayed = [second.next().SerializeToString() for _ in range(2)]
    decode = ("import sys, tide_pb2\n"
              "print(*(tide_pb2.Tide.FromString(bytes.fromhex(x)).level_m for x in sys.argv[1:]))")
    bodies = map(bytes.hex, carried + replayed)
    levels = output(sys.executable, "-c", decode, *bodies, cwd=python_kit)
    assert levels.split() == ["1.5", "-0.25"] * 2
