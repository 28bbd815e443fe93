"""The command line and the site file."""

import csv
import json
import re
import subprocess

import pytest
from gnss_cases import simulated_pair
from harness import BUILD, ROOT, messages, process, refusal, run, write_site

PROGRAMS = sorted(["cairn", *(path.name for path in (ROOT / "daemons").iterdir())])


@pytest.mark.parametrize("program", PROGRAMS)
def test_each_program_has_help_and_a_version(program):
    assert f"Usage: {program}" in run("--help", program=program).stdout
    assert re.fullmatch(rf"{program} \d+\.\d+\.\d+\n", run("--version", program=program).stdout)
    assert run("--nonsense", program=program, status=2).stderr


def test_each_command_has_help():
    commands = re.findall(r"^  ([a-z]+) ", run("--help").stdout, re.MULTILINE)
    assert {"process", "run", "sub", "mhss", "sim", "check"} <= set(commands)
    for command in commands:
        assert f"Usage: cairn {command}" in run(command, "--help").stdout
    assert "did you mean 'process'" in run("proces", status=2).stderr


@pytest.mark.parametrize(
    "text, line, cause",
    [
        ("[rover a]\nimput = x\n", 2, "unknown key 'imput' in [rover a]; did you mean 'input'?"),
        ("[rover a]\nmask = 5\n", 2, "did you mean 'mask_deg'?"),
        ("[rovr a]\n", 1, "unknown kind of section 'rovr'"),
        ("[rover]\n", 1, "needs a name"),
        ("[rover a/b]\n", 1, "may hold only"),
        ("[rover a\n", 1, "no closing"),
        pytest.param(
            "".join(f"[rover r{i}]\n" for i in range(10001)), 10001, "at most 10000", id="many"
        ),
        ("[rover a]\n\n[station a]\n", 3, "already the name of the section on line 1"),
        ("input = x\n", 1, "not a site file"),
        ("[rover a]\njust words\n", 2, "expected 'key = value'"),
        ("[rover a]\nmask_deg = 5\nmask_deg = 6\n", 3, "already set on line 2"),
        ("[rover a]\nmask_deg = 7,5\n", 2, "write decimals with a point"),
        ("[rover a]\nmask_deg = nan\n", 2, "not a number"),
        ("[rover a]\nmask_deg = 95\n", 2, "outside the range 0 to 60"),
        ("[rover a]\nprofile =\n", 2, "the value is missing"),
        ("[rover a]\nconstellations = GPS, Galilei\n", 2, "'Galilei' is not one of"),
        ("[rover a]\nsector = 10 20 30\n", 2, "not four numbers"),
        ("[rover a]\ndate = 01/02/2024\n", 2, "YYYY-MM-DD"),
        ("[rover a]\n; note\nstation = b\n", 3, "there is no section [station b]"),
        ("[station b]\necef = 35.1 129.0 90\n", 2, "use the key 'position'"),
        ("[station b]\necef = -3817681 3562839 365015\n", 2, "not near the Earth's surface"),
        ("[station b]\nposition = 129.0 35.1 90\n", 2, "swapped"),
        ("[station b]\nposition = 35 129 0\necef = 6378137 0 0\n", 2, "not both"),
        ("[rover a]\nsbas_prn = 29\n", 2, "S29 is 129"),
        ("[vehicle a]\nheading_window = 2.5\n", 2, "not a whole number"),
        ("[walker a]\nanchors = tcp://127.0.0.1:1\n", 2, "a file, not an address"),
        ("[station b]\nrtcm3 = ntrip://:secret@127.0.0.1:1/A\n", 2, "needs a user name"),
        ('[rover a]\ninput = "pier #3; east.obs" ; note\n', 2, "/pier #3; east.obs: cannot open"),
        ("[rover a]\ninput = o'neil#3.obs\t# it's gone\n", 2, "/o'neil#3.obs: cannot open"),
        ("[rover a]\nprofile = ; none\n", 2, "the value is missing"),
        ("[rover a]\ntruth = gone.csv\n", 2, "gone.csv: cannot open"),
        ("[web]\nbuildings = gone.geojson\n", 2, "gone.geojson: cannot open"),
        ("[bus]\nsubscribe = 5556\n", 2, "neither tcp://"),
        ("[bus]\nsubscribe = tcp://0.0.0.0:5556\n", 2, "allow_unencrypted"),
        ("[rover a]\ninput = gone.obs\n", 2, "gone.obs: cannot open"),
        ("[rover a]\ninput = " + "x" * 9000 + "\n", 2, "longer than 8192 bytes"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_setting_names_its_line(tmp_path, text, line, cause):
    (tmp_path / "site.ini").write_text(text)
    said = refusal("check", tmp_path / "site.ini")
    assert f"site.ini:{line}: " in said and cause in said


@pytest.mark.parametrize(
    "encoding, newline", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-8", "\r")]
)
def test_a_site_file_from_windows_gives_the_same_answers(tmp_path, simulated, encoding, newline):
    folder = tmp_path / ("a long name " * 20).strip()
    folder.symlink_to(simulated)
    text = (simulated / "site.ini").read_text().replace("[rover", "[ Rover ")
    text = re.sub(r"input = (.*)", rf'  INPUT="{folder.name}/\1"  # a note', text)
    (tmp_path / "site.ini").write_bytes(text.replace("\n", newline).encode(encoding))
    assert process(tmp_path / "site.ini", "integ") == process(simulated / "site.ini", "integ")


def test_check_describes_a_good_site(simulated):
    out = run("check", simulated / "site.ini").stdout
    assert "site.ini: OK" in out and "gnss-refd" in out and "radar-biasd" not in out


def test_the_short_form_equals_a_site_file(simulated):
    ecef = simulated_pair(simulated)["station base"]["ecef"].replace(" ", ",")
    files = [
        "--base",
        simulated / "base.obs",
        "--rover",
        simulated / "ship.obs",
        simulated / "broadcast.nav",
    ]
    short = messages(run("process", *files, "--base-ecef", ecef).stdout)
    long = process(simulated / "site.ini", "integrity/")
    assert [(fix["ecef_m"], fix["hpl_m"]) for fix in short] == [
        (fix["ecef_m"], fix["hpl_m"]) for fix in long
    ]

    unsurveyed = run("process", *files)
    assert "no surveyed position is given" in unsurveyed.stderr
    assert messages(unsurveyed.stdout)[-1]["hpl_m"] > long[-1]["hpl_m"] + 1


def test_json_lines_have_zero_values_and_leave_out_absent_ones(simulated):
    done = run("process", "--rover", simulated / "ship.obs")
    line = json.loads(done.stdout.splitlines()[0])
    assert line["time"] == "2025-01-15T12:00:00Z" and line["gps_s"] == 1420977618
    assert line["data"]["status"] == "UNAVAILABLE" and line["data"]["reason"] == "NO_EPHEMERIS"
    assert line["data"]["ecef_m"] == line["data"]["excluded"] == [] and "hpl_m" not in line["data"]


def test_csv_holds_what_json_does(tmp_path, simulated):
    site = simulated / "site.ini"
    run("process", site, "--format", "csv", "--output", tmp_path / "out.csv")
    rows = list(csv.DictReader((tmp_path / "out.csv").open()))
    assert [
        (float(row["ecef_y_m"]), float(row["hpl_m"]), row["val_m"], row["used"].split())
        for row in rows
    ] == [(fix["ecef_m"][1], fix["hpl_m"], "", fix["used"]) for fix in process(site, "integrity/")]

    rows = csv.DictReader(run("process", site, "-f", "csv", "-t", "correcti").stdout.splitlines())
    assert [row["satellites.sat"] for row in rows] == [
        sat["sat"] for epoch in process(site, "corrections/") for sat in epoch["satellites"]
    ]
    assert "one kind" in refusal("process", site, "-f", "csv", "-t", "corrections", "-t", "alarm")


def test_mistakes_about_output_are_refused(tmp_path, simulated):
    site = simulated / "site.ini"
    assert "no kind of topic" in refusal("process", site, "--topic", "integrety/")
    assert "cannot write" in run("process", site, "-o", "/dev/full", status=1).stderr
    (tmp_path / "ship.obs").write_bytes((simulated / "ship.obs").read_bytes())
    assert "overwrite" in refusal(
        "process", "--rover", tmp_path / "ship.obs", "-o", tmp_path / "ship.obs"
    )
    (tmp_path / "truth.csv").write_text("kept")
    own = write_site(tmp_path, {"station a": {"input": "ship.obs"},
                                "rover b": {"input": "ship.obs", "truth": "truth.csv"}})
    for command in "process", "calibrate":
        assert "overwrite the site file" in refusal(command, own, "-o", own)
        assert "given as 'truth'" in refusal(command, own, "-o", tmp_path / "truth.csv")
    assert "no input" in refusal("process", write_site(tmp_path, {"rover a": {}}))


def test_the_simulator_repeats_itself_only_for_the_same_seed(tmp_path, simulated):
    for seed in (1, 2):
        run("sim", tmp_path / str(seed), "--duration", 60, "--seed", seed)
    files = [
        (folder / "ship.obs").read_bytes() for folder in (simulated, tmp_path / "1", tmp_path / "2")
    ]
    assert files[0] == files[1] != files[2]


def test_mhss_gives_the_published_levels(data):
    """The reference algorithm's example, whose exact roots are 19.217, 14.416 and 7.819 m."""
    answer = json.loads(run("mhss", data.parent / "acceptance/araim-example.json").stdout)
    assert [round(answer[key], 3) for key in ("vpl_m", "hpl_m", "emt_m")] == [19.217, 14.416, 7.819]


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"c_int_m2": [1, 1]}, "c_int_m2: has 2 values"),
        ({"c_acc_m2": -1}, "c_acc_m2: -1 is outside"),
        ({"p_sat": "small"}, "p_sat: expected a number"),
        ({"Residuals_m": [200] + [0] * 9}, "unknown key 'Residuals_m'"),
        ({"psat": 1}, "unknown key 'psat'"),
        ({"geometry": [[0, 0, -1, 1]] * 8}, "singular"),
        ({"p_const": 1e-3}, "exhaust the budget"),
        ({"residuals_m": [200] + [0] * 9}, "show a fault"),
    ],
)
def test_mhss_says_why_it_has_no_levels(tmp_path, change, cause):
    problem = json.loads((ROOT / "config/mhss-problem.json").read_text())
    assert json.loads(run("mhss", ROOT / "config/mhss-problem.json").stdout)["hpl_m"] > 0
    (tmp_path / "problem.json").write_text(json.dumps(problem | change))
    done = run("mhss", tmp_path / "problem.json", status=1)
    assert "problem.json" in done.stderr and cause in done.stderr and "hpl_m" not in done.stdout


def test_every_key_is_in_the_manual():
    manual = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
    keys = re.findall(r"(?m)^\.B (\w+)$", run(program="site_keys").stdout)
    assert len(keys) > 50
    like_gps = [re.sub("^(glonass|galileo|beidou|qzss)_(?=ura|sat|con)", "gps_", k) for k in keys]
    assert [key for key in like_gps if f"`{key}`" not in manual] == []


def test_a_site_may_have_more_inputs_than_the_usual_allowance_of_files(tmp_path, simulated):
    rovers = {f"rover r{i}": {"input": simulated / "ship.obs"} for i in range(30)}
    command = ["prlimit", "--nofile=16:256", BUILD / "cairn", "check", write_site(tmp_path, rovers)]
    assert "r29: 1 input" in subprocess.check_output(command, text=True)
