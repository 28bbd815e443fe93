"""Makes the fuzzer's site and its first inputs, from the simulators and the stored test files."""

import gzip
import json
import shutil
import struct

import samples
from google.protobuf import json_format
from harness import DATA, ROOT, message_types, run, write_site

# Short inputs run more often, so only the start of a long file is a seed.
SIMULATED_BYTES, REAL_BYTES, TABLE_LINES = 6000, 16000, 20
SIMULATIONS = {
    "gnss": ["gnss", "--duration=14", "--constellations=GPS,GLONASS,Galileo"],
    "masts": ["masts", "--duration=6"],
    "radar": ["radar", "--scans=12"],
    "radar-asterix": ["radar", "--scans=12", "--format=cat048"],
    "radar-ttm": ["radar", "--scans=12", "--format=ttm"],
    "walker": ["walker", "--laps=1"],
    "vehicle": ["vehicle", "--duration=20", "--heading=sensor"],
    "iono": ["iono", "--duration=3", "--rate=10"],
}
BUS_SITES = ["gnss", "iono", "masts", "radar", "walker", "vehicle"]
BUS_COUNTS = {"ephemeris": 32, "observations": 4, "imu": 60, "uwb": 12, "plots": 12, "monitors": 0}


def head(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file:
        start = file.read(REAL_BYTES if DATA in path.parents else SIMULATED_BYTES)
    if ".csv" in path.suffixes:
        return b"".join(start.splitlines(keepends=True)[:TABLE_LINES])
    return start


def simulate(folder):
    for name, words in SIMULATIONS.items():
        run("sim", words[0], folder / name, *words[1:])
    with (folder / "gnss/site.ini").open("a") as site:
        site.write("[station copy]\ninput = base.obs\nrtcm3 = base.rtcm3\npeer_distance_m = 0\n")
    run("process", folder / "gnss/site.ini", "--topic=alarm/")
    run("keygen", folder / "bus")
    shutil.copytree(ROOT / "tests/stored", folder / "stored")
    shutil.copytree(ROOT / "config", folder / "config")


def without_inputs(folder):
    sections = {}
    for line in (folder / "site.ini").read_text().split("[station copy]")[0].splitlines():
        if line.startswith("["):
            keys = sections[line.strip("[]")] = {}
        elif "=" in line and not line.startswith((";", "input", "state_file")):
            key, value = (part.strip() for part in line.split(";")[0].split("="))
            keys[key] = folder / value if (folder / value).is_file() else value
    return sections


def write_fuzz_sites(folder):
    """Each subject's site for the bus, and one with all their sections for the formats."""
    every = {}
    for number, name in enumerate(BUS_SITES):
        every |= (sections := without_inputs(folder / name))
        write_site(folder, sections, f"fuzz.ini.{number}")
    return write_site(folder, every, "fuzz.ini")


def framed(topic, message):
    body = message.SerializeToString()
    return bytes([len(topic)]) + topic.encode() + struct.pack("<H", len(body)) + body


def bus_seed(site):
    types = {}
    for proto in (ROOT / "proto").rglob("*.proto"):
        for above, line in zip(lines := proto.read_text().splitlines(), lines[1:]):
            if "opic: " in above and line.startswith("message "):
                types[above.split("opic: ")[1].split("/")[0]] = message_types()[line.split()[1]]
    seed, counts = b"", {}
    for line in map(json.loads, run("process", site, "--topic=").stdout.splitlines()):
        topic, kind = line["topic"], line["topic"].split("/")[0]
        counts[kind] = counts.get(kind, 0) + 1
        if counts[kind] <= BUS_COUNTS.get(kind, 2):
            seed += framed(topic, json_format.ParseDict(line["data"], types[kind]()))
    for life in 1, 2:
        header = {"gps_ns": line["data"]["header"]["gps_ns"], "source": "pld"}
        seed += framed("heartbeat/pld", types["heartbeat"](header=header, run=life))
    return seed


def make(folder, real):
    """Writes everything that may be some target's seed, and returns the paths."""
    paths = [*folder.rglob("*"), *(DATA.rglob("*") if real else [])]
    seeds = [head(path) for path in sorted(paths) if path.is_file()]
    seeds += samples.make((folder / "gnss/base.rtcm3").read_bytes())
    seeds += [(folder / "stored/recording-1.mcap").read_bytes()]
    seeds += [bytes([i]) + bus_seed(folder / name / "site.ini") for i, name in enumerate(BUS_SITES)]
    (folder / "seeds").mkdir()
    for number, seed in enumerate(dict.fromkeys(seeds)):
        (folder / f"seeds/{number:04}").write_bytes(seed)
    return sorted((folder / "seeds").iterdir())
