"""Reading RINEX: real files of every version, and files that are damaged or cut short."""

import gzip
import subprocess

import pytest
from harness import messages, read_text, refusal, run

TWINS = [
    ("delf0010.21o", "delf0010.21d"),
    ("zegv0010.21o", "zegv0010.21d"),
    ("ACOR00ESP_R_20213550000_01D_30S_MO.rnx", "ACOR00ESP_R_20213550000_01D_30S_MO.crx"),
]


def read(path, *more, topic="observations/", status=0):
    done = run("process", "--rover", path, *more, "--topic", topic, status=status)
    found = messages(done.stdout)
    for message in found:
        del message["header"]
    return found, done.stderr


def saved(tmp_path, text, name="edited.rnx"):
    (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode("latin-1"))
    return tmp_path / name


def header_lines(*pairs):
    return "".join(f"{text:60}{label}\n" for text, label in pairs)


def value(number, flag=" "):
    return f"{number:14.3f}{flag} "


@pytest.mark.parametrize("plain, compact", TWINS)
def test_a_hatanaka_file_equals_its_plain_twin(data, plain, compact):
    ours, log = read(data / "gnss/formats" / compact)
    assert len(ours) >= 19 and ", 0 damaged" in log
    assert ours == read(data / "gnss/formats" / plain)[0]


def test_every_navigation_file_reads(data, simulated):
    files = [p for p in (data / "gnss/formats").iterdir() if "RINEX VERSION" in read_text(p)[:80]]
    files = [p for p in files if "NAV" in read_text(p)[:60].upper()]
    sets, log = read(simulated / "ship.obs", *files, topic="ephemeris/")
    assert len(files) == 6 and log.count(", 0 damaged") == 7
    assert {one["sat"][0] for one in sets} == set("GRECJ")


def test_version_4_fixes_land_on_the_headers_position(data):
    files = sorted((data / "gnss/formats").glob("KMS3*"))
    stated = read(*files)[0][0]["stated_ecef_m"]
    fixes = [fix for fix in read(*files, topic="integrity/")[0] if "hpl_m" in fix]
    assert len(fixes) >= 10
    assert all(abs(a - b) < 10 for fix in fixes for a, b in zip(fix["ecef_m"], stated))


def test_version_2_values_and_flags_equal_rtklibs(data, tmp_path):
    source = data / "gnss/pair-geonet-3km/07590920.05o"
    converted = tmp_path / "v3.obs"
    subprocess.run(
        ["convbin", "-r", "rinex", "-v", "3.04", "-o", converted, source],
        check=True,
        capture_output=True,
        cwd=tmp_path,
    )

    def values(path):
        return {
            (round(epoch["gps_s"]), sat["sat"], signal["code"][0]): (
                signal.get("pseudorange_m"),
                signal.get("carrier_cycles"),
            )
            for epoch in read(path)[0]
            for sat in epoch["satellites"]
            for signal in sat["signals"]
        }

    assert len(values(source)) > 1500 and values(source) == values(converted)


def test_flags_events_channels_and_scale_factors(tmp_path):
    text = header_lines(
        ("     3.02           OBSERVATION DATA    M", "RINEX VERSION / TYPE"),
        ("R    2 C1C L1C", "SYS / # / OBS TYPES"),
        ("C    2 C1I L1I", "SYS / # / OBS TYPES"),
        ("C   10   1 L1I", "SYS / SCALE FACTOR"),
        ("  1 R07 -4", "GLONASS SLOT / FRQ #"),
        ("  2024     5     5     0     0    0.0000000     GLO", "TIME OF FIRST OBS"),
        ("", "END OF HEADER"),
    )
    text += "> 2024 05 05 00 00  0.0000000  0  2\n"
    text += f"R07{value(2e7)}{value(-12.5, '2')}\nC11{value(0)}{value(1234.5, '1')}\n"
    text += ">                              4  2\n"
    text += header_lines(("> not an epoch", "COMMENT"), ("R    2 L1C C1C", "SYS / # / OBS TYPES"))
    text += f"> 2024 05 05 00 00  0.5000000  6  1\nR07{value(3)}\n"
    text += f"> 2024 05 05 00 00  1.0000000  1  1\nR07{value(7, '3')}{value(2.1e7)}\n"
    (first, second), log = read(saved(tmp_path, text))

    assert first["gps_s"] == 2313 * 604800 + 18 and ", 0 damaged" in log
    glonass, beidou = first["satellites"]
    assert glonass == {
        "sat": "R07",
        "glonass_channel": -4,
        "signals": [
            {
                "code": "1C",
                "pseudorange_m": 2e7,
                "carrier_cycles": -12.5,
                "loss_of_lock": False,
                "half_cycle": True,
            }
        ],
    }
    assert beidou["signals"] == [
        {"code": "2I", "carrier_cycles": 123.45, "loss_of_lock": True, "half_cycle": False}
    ]
    [signal] = second["satellites"][0]["signals"]
    assert (signal["pseudorange_m"], signal["carrier_cycles"]) == (2.1e7, 7)
    assert signal["loss_of_lock"] and signal["half_cycle"]
    assert second["restarted"] and not first["restarted"]


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: "\n".join(line.rstrip() for line in text.splitlines()).encode(),
        lambda text: text.replace("E+", "D+").replace("E-", "d-").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-8-sig") + b"\n\n",
        lambda text: gzip.compress(text[:999].encode()) + gzip.compress(text[999:].encode()),
    ],
)
def test_other_ways_of_saving_give_the_same_fixes(tmp_path, simulated, change):
    files = [simulated / "ship.obs", simulated / "broadcast.nav"]
    changed = [saved(tmp_path, change(path.read_text()), path.name) for path in files]
    assert read(*changed, topic="integrity/")[0] == read(*files, topic="integrity/")[0]


def test_files_joined_end_to_end_read_as_one(tmp_path, simulated):
    header, *epochs = (simulated / "ship.obs").read_text().split(">")
    joined = ">".join([header, *epochs[:30]]) + ">".join([header, *epochs[30:]])
    assert read(saved(tmp_path, joined))[0] == read(simulated / "ship.obs")[0]


def test_joined_files_that_overlap_give_each_epoch_once(tmp_path, simulated):
    header, *epochs = (simulated / "ship.obs").read_text().split(">")
    joined = ">".join([header, *epochs[:33]]) + ">".join([header, *epochs[30:]])
    ours, log = read(saved(tmp_path, joined))
    assert ours == read(simulated / "ship.obs")[0] and ", 3 damaged" in log


def test_each_of_joined_navigation_files_gives_its_own_ionosphere_model(tmp_path, simulated):
    first = (simulated / "broadcast.nav").read_text()
    [alpha] = [line for line in first.splitlines() if line.startswith("GPSA")]
    second = first.replace(alpha, "GPSA   1.0000E-08" + alpha[17:])
    models, _ = read(simulated / "ship.obs", saved(tmp_path, first + second), topic="klobuchar/")
    assert [one["alpha"][0] for one in models] == pytest.approx([float(alpha[5:17]), 1e-8], 1e-9, 0)


def cells(epochs):
    return {(e["gps_s"], sat["sat"]): sat["signals"] for e in epochs for sat in e["satellites"]}


def epoch_line(lines, number):
    return [i for i, line in enumerate(lines) if line.startswith(">")][number]


@pytest.mark.parametrize(
    "offset, change, lost_epochs",
    [
        (2, lambda line: line[:8] + "x" + line[9:], 0),
        (2, lambda line: line[:8] + line[9:], 0),
        (2, lambda line: "\0" * 5000, 0),
        (2, lambda line: None, 0),
        (2, lambda line: "%%% garbage\n" + line, 0),
        (0, lambda line: line.replace(" 01 15 ", " 13 15 "), 1),
        (0, lambda line: line.replace("2025", "2035"), 1),
        (0, lambda line: line.replace("2025", "2015"), 1),
        (0, lambda line: None, 1),
    ],
)
def test_damage_costs_only_its_own_record(tmp_path, simulated, offset, change, lost_epochs):
    lines = (simulated / "ship.obs").read_text().splitlines()
    at = epoch_line(lines, 20) + offset
    lines[at] = change(lines[at])
    ours, log = read(saved(tmp_path, "\n".join(filter(None, lines)) + "\n"))
    clean = read(simulated / "ship.obs")[0]

    assert len(ours) == len(clean) - lost_epochs and ", 1 damaged" in log
    assert any(f"edited.rnx:{line}: skipped" in log for line in (at + 1, at + 1 - offset))
    assert cells(ours).items() <= cells(clean).items()
    assert len(cells(clean)) - len(cells(ours)) <= len(clean[20]["satellites"]) ** lost_epochs


@pytest.mark.parametrize("name", [name for twins in TWINS[::2] for name in twins])
@pytest.mark.parametrize("copies", [0, 2])
def test_a_lost_or_repeated_line_never_gives_a_wrong_value(data, tmp_path, name, copies):
    lines = read_text(data / "gnss/formats" / name).splitlines(keepends=True)
    clean = cells(read(data / "gnss/formats" / name)[0])
    for at in range(len(lines) // 2, len(lines) // 2 + 45, 4):
        ours, log = read(
            saved(tmp_path, "".join(lines[:at] + [lines[at]] * copies + lines[at + 1:]))
        )
        assert cells(ours).items() <= clean.items(), at
        assert len(cells(ours)) == len(clean) or "skipped a damaged record" in log
        assert len(cells(ours)) > 0.4 * len(clean)


def test_a_damaged_ephemeris_is_skipped(tmp_path, simulated):
    lines = (simulated / "broadcast.nav").read_text().splitlines()
    at = next(i for i, line in enumerate(lines) if line.startswith("G03"))
    lines[at + 2] = lines[at + 2].replace("E+03", "E+13")
    lines[at + 9] = lines[at + 9].replace(".", "?")
    sets, log = read(simulated / "ship.obs", saved(tmp_path, "\n".join(lines) + "\n"), topic="eph")
    assert f"edited.rnx:{at + 1}: skipped" in log and f"edited.rnx:{at + 10}: skipped" in log
    assert {"G02", "G03", "G04", "G05"} & {one["sat"] for one in sets} == {"G02", "G05"}


@pytest.mark.parametrize("packed", [False, True])
def test_a_truncated_file_is_used_as_far_as_it_goes_and_fails(tmp_path, simulated, packed):
    whole = (simulated / "ship.obs").read_bytes()
    whole = gzip.compress(whole) if packed else whole
    ours, log = read(saved(tmp_path, whole[:len(whole) // 2]), status=1)
    [line] = [line for line in log.splitlines() if "is truncated" in line]
    assert 25 < len(ours) < 32 and ours == read(simulated / "ship.obs")[0][:len(ours)]
    assert line.split("edited.rnx:")[1].split(":")[0].isdigit()


def test_a_truncated_navigation_or_hatanaka_file_fails(data, tmp_path, simulated):
    navigation = saved(tmp_path, (simulated / "broadcast.nav").read_text()[:20000])
    assert "is truncated" in read(simulated / "ship.obs", navigation, status=1)[1]
    compact = read_text(data / "gnss/formats/delf0010.21d")
    ours, log = read(saved(tmp_path, compact[:50000]), status=1)
    assert "is truncated" in log and ours == read(data / "gnss/formats/delf0010.21o")[0][:len(ours)]


@pytest.mark.parametrize(
    "content, cause",
    [
        (None, "cannot open: No such file"),
        (b"", "the file is empty"),
        (gzip.compress(b"", mtime=0), "the file is empty"),
        (b"hello\n", ":1: wrong kind of file"),
        (bytes(range(256)) * 40, ":1: wrong kind of file"),
        (b"<!DOCTYPE html><title>404</title>", "a web page"),
        (b"\x1f\x9d\x90abc", "Unix compress"),
        (
            header_lines(("     3.04           METEOROLOGICAL DATA", "RINEX VERSION / TYPE")),
            "weather",
        ),
        (
            header_lines(("     5.00           OBSERVATION DATA", "RINEX VERSION / TYPE")),
            "version '5.00",
        ),
        (
            header_lines(("     3.04           OBSERVATION DATA", "RINEX VERSION / TYPE")),
            ":1: the file is truncated",
        ),
    ],
)
def test_an_unusable_file_gets_one_line(tmp_path, content, cause):
    path = tmp_path / "edited.rnx" if content is None else saved(tmp_path, content)
    line = refusal("process", "--rover", path)
    assert "edited.rnx" in line and cause in line


@pytest.mark.parametrize("kind", "ON")
def test_an_endless_header_is_refused_at_the_limit(tmp_path, kind):
    text = header_lines((f"     3.04           {kind}", "RINEX VERSION / TYPE")) + "\n" * 20000
    line = refusal("process", "--rover", saved(tmp_path, text))
    assert ":10001: the header has no line END OF HEADER" in line


def test_navigation_given_as_observations_is_the_wrong_kind(simulated):
    assert "wrong kind of file" in refusal("process", "--rover", simulated / "broadcast.nav")
