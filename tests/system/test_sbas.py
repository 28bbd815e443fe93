"""SBAS through `cairn process`, on real messages, against RTKLIB. Run with -s for the figures."""

import gzip
import subprocess

import numpy as np
import pytest
from gps_oracle import (EARTH_RATE, LIGHT, WEEK, calendar, ecef, gps_records, needs_rtklib,
                        orbit_of, rtklib, satellite)
from harness import enu_errors, messages, process, read_text, run, write_site

SBAS_MODE = {"navsys": 1, "sateph": "brdc+sbas", "ionoopt": "sbas", "tropopt": "sbas"}
START = 2353 * WEEK + 579600  # of the hour of messages
TOKYO = ecef(35.68, 139.77, 40)
NULL_MESSAGE = "C6FC" + "0" * 54


def answers(folder, inputs, **keys):
    site = write_site(folder, {"rover r": {"input": inputs, "profile": "APV-I", **keys}})
    return {round(one["gps_s"]): one for one in process(site, "integrity/")}


def augmented(folder, inputs, **keys):
    found = answers(folder, inputs, **keys)
    return {time: one for time, one in found.items() if one["mode"] == "SBAS"}


def differences(ours, theirs):
    """Horizontal and vertical, at the epochs that both have."""
    times = sorted(ours.keys() & theirs.keys())
    enu = enu_errors([ours[t]["ecef_m"] for t in times], [theirs[t] for t in times])
    apart = np.array([np.hypot(enu[:, 0], enu[:, 1]), abs(enu[:, 2])])
    print(f"\n{len(times)} epochs apart by: median {np.median(apart, axis=1).round(2)} m,"
          f" most {apart.max(axis=1).round(2)} m")
    return apart


def write_observations(path, epochs):
    """Each range is both the code and, with no ionosphere, the carrier."""
    lines = [f"{'     3.04           OBSERVATION DATA    G':60}RINEX VERSION / TYPE",
             f"{'G    2 C1C L1C':60}SYS / # / OBS TYPES", f"{'':60}END OF HEADER"]
    for time, ranges in epochs.items():
        lines.append(f"> {calendar(time):%Y %m %d %H %M %S}.0000000  0{len(ranges):3}")
        lines += [f"{sat}{m:14.3f}  {m / LIGHT * 1575.42e6:14.3f}" for sat, m in ranges.items()]
    path.write_text("\n".join(lines) + "\n")
    return path


def ranges_at(time, orbits):
    """From the broadcast orbits, with a flat 8 m for the atmosphere."""
    ranges = {}
    for sat in sorted({orbit["sat"] for orbit in orbits}):
        orbit = min((o for o in orbits if o["sat"] == sat), key=lambda o: abs(o["time"] - time))
        flight = np.linalg.norm(satellite(orbit, time)[0] - TOKYO) / LIGHT
        position, clock = satellite(dict(orbit, time=orbit["time"] - time), -flight)
        sight = position - TOKYO
        if sight @ TOKYO > 0.2 * np.linalg.norm(sight) * np.linalg.norm(TOKYO):
            turn = EARTH_RATE / LIGHT * np.cross(position, TOKYO)[2]
            ranges[sat] = np.linalg.norm(sight) + turn - LIGHT * clock + 8
    return ranges


@pytest.fixture(scope="module")
def recording(data, tmp_path_factory):
    """Four minutes of a u-blox receiver under MSAS, converted by RTKLIB."""
    folder = tmp_path_factory.mktemp("ubx")
    subprocess.run(["convbin", "-r", "ubx", "-d", folder, "-o", "r.obs", "-n", "r.nav", "-s",
                    "r.sbs", data / "gnss/raw-receivers/ubx_20080526.ubx"],
                   check=True, capture_output=True)
    return [folder / name for name in ("r.obs", "r.nav", "r.sbs")]


class Hour:
    """A real hour of messages and ephemerides, and a simulated receiver in Tokyo to use them."""

    def __init__(self, data, folder):
        self.log = data / "gnss/raw-sbas/046r_sbas.txt.gz"
        self.msas = [line for line in read_text(self.log).splitlines() if line.split()[2] == "137"]
        records = gps_records(data / "gnss/raw-sbas/046r_rnx.nav")
        self.orbits = [orbit_of(record) for record in records]
        self.nav = folder / "hour.nav"
        self.nav.write_text(
            f"{'     3.04           N: GNSS NAV DATA    G':60}RINEX VERSION / TYPE\n"
            f"{'':60}END OF HEADER\n" + "".join(records))
        self.fault_time = START + 1200
        self.around_fault = write_observations(folder / "fault.obs", self.epochs(1190, 1290, 1))

    def epochs(self, *span_s):
        return {START + s: ranges_at(START + s, self.orbits) for s in range(*span_s)}

    def edited(self, folder, edit, *more_inputs, choose=augmented):
        """The answers after `edit(second, type, bits)`; seconds count from the fault."""
        lines = []
        for line in self.msas:
            week, second, prn, kind, _, digits = line.split()
            time = int(week) * WEEK + int(second)
            bits = edit(time - self.fault_time, int(kind), int(digits, 16))
            if bits is not None:
                lines.append(f"{week} {second} {prn} {bits >> 218 & 63} : {bits:058X}\n")
        (folder / "edited.sbs").write_text("".join(lines))
        found = choose(folder, [self.around_fault, self.nav, "edited.sbs", *more_inputs])
        return {time - self.fault_time: one for time, one in found.items()}


@pytest.fixture(scope="module")
def hour(data, tmp_path_factory):
    return Hour(data, tmp_path_factory.mktemp("hour"))


def with_field(bits, first, width, value):
    shift = 232 - first - width
    return bits & ~((1 << width) - 1 << shift) | value << shift


@needs_rtklib
def test_a_real_recording_gives_rtklibs_positions(recording, tmp_path):
    theirs, skies = rtklib(tmp_path, recording, "-m", 10, **SBAS_MODE)
    ours = augmented(tmp_path, recording, sbas_prn=129, smoothing_s=0)
    assert len(ours) == 40 and ours.keys() == theirs.keys()
    assert all(set(one["used"]) == skies[time].keys() for time, one in ours.items())
    # The two weight this receiver's metre of noise differently.
    horizontal, vertical = differences(ours, theirs)
    assert horizontal.max() < 1 and vertical.max() < 2.5


@needs_rtklib
def test_the_receivers_own_log_gives_the_same_as_its_conversion(data, recording, tmp_path):
    converted = augmented(tmp_path, recording, smoothing_s=0)
    direct = augmented(tmp_path, [data / "gnss/raw-receivers/ubx_20080526.ubx"], smoothing_s=0)
    assert len(direct) == 40 and direct.keys() == converted.keys()
    assert differences(direct, {t: one["ecef_m"] for t, one in converted.items()}).max() < 0.05


@needs_rtklib
def test_the_signal_that_corrects_the_most_is_chosen(recording, tmp_path):
    chosen, *each = (augmented(tmp_path, recording, sbas_prn=prn) for prn in (0, 129, 137))
    best = {time: max(len(one[time]["used"]) for one in each if time in one) for time in chosen}
    assert {time: len(one["used"]) for time, one in chosen.items()} == best
    assert len(chosen) == 40 and max(best.values()) == 8
    assert not augmented(tmp_path, recording, sbas="no")
    assert not augmented(tmp_path, recording, sbas_prn=120)


@needs_rtklib
def test_an_hour_of_corrections_agrees_with_rtklib(hour, tmp_path):
    (tmp_path / "msas.sbs").write_text("\n".join(hour.msas) + "\n")
    epochs = hour.epochs(600, 3600, 17)
    inputs = [write_observations(tmp_path / "r.obs", epochs), hour.nav, tmp_path / "msas.sbs"]
    theirs, skies = rtklib(tmp_path, inputs, "-m", 10, **SBAS_MODE)

    # Less RTKLIB's residuals, the ranges give its position under any weights, if the models agree.
    write_observations(inputs[0], {
        time: {sat: epochs[time][sat] - seen[2] for sat, seen in sky.items()}
        for time, sky in skies.items()
    })
    ours = augmented(tmp_path, [inputs[0], hour.nav, hour.log], sbas_prn=137, smoothing_s=0)
    assert len(ours) == len(epochs)
    # RTKLIB leaves out the rate of the fast corrections, whose steps are 0.125 m.
    horizontal, vertical = differences(ours, theirs)
    assert np.median(horizontal) < 0.05 and np.median(vertical) < 0.1
    assert horizontal.max() < 0.5 and vertical.max() < 1
    print("median levels", np.median([[one["hpl_m"], one["vpl_m"]] for one in ours.values()], 0))


def test_signals_on_test_are_reported_and_not_used(hour, tmp_path):
    inputs = [hour.around_fault, hour.nav, hour.log]
    done = run("process", write_site(tmp_path, {"rover r": {"input": inputs, "sbas_prn": 130}}))
    assert {one["mode"] for one in messages(done.stdout, "integrity/")} == {"STANDALONE"}
    assert done.stderr.count("SBAS PRN 130 says that it is not for safety of life") == 1
    assert "PRN 137" not in done.stderr and "an RTKLIB SBAS log" in done.stderr
    assert "skipped" not in done.stderr


def test_type_0_stops_the_service_at_once(hour, tmp_path):
    found = hour.edited(tmp_path, lambda s, _, bits: with_field(bits, 8, 6, 0) if s == 0 else bits)
    assert sorted(found) == list(range(-10, 0))


def test_four_lost_messages_stop_the_service_and_three_do_not(hour, tmp_path):
    assert max(hour.edited(tmp_path, lambda s, _, bits: bits if s < 0 else None)) == 3
    assert len(hour.edited(tmp_path, lambda s, _, bits: None if 0 <= s < 3 else bits)) == 100


def test_a_rover_coasts_from_its_last_sbas_fix(hour, tmp_path):
    found = hour.edited(tmp_path, lambda s, _, bits: bits if s < 0 else None, choose=answers)
    last = found[3]
    assert last["mode"] == "SBAS"
    for second in range(4, 14):
        one = found[second]
        assert (one["mode"], one["coasted_s"]) == ("RELATIVE", second - 3)
        assert one["hpl_m"] > last["hpl_m"] and one["vpl_m"] > last["vpl_m"]
        assert np.linalg.norm(np.subtract(one["ecef_m"], last["ecef_m"])) < 0.2


def do_not_use(hour, victim, alarms):
    """An edit that raises that alarm for 30 s, and notes the seconds of its messages."""
    mask = next(int(line.split()[5], 16) for line in hour.msas if line.split()[3] == "1")
    slot = bin(mask >> 218 - int(victim[1:]) & (1 << int(victim[1:])) - 1).count("1") - 1

    def alarm(second, kind, bits):
        if kind != 2 + slot // 13 or not 0 <= second < 30:
            return bits
        alarms.append(second)
        return with_field(bits, 174 + 4 * (slot % 13), 4, 15)

    return alarm


def test_do_not_use_holds_in_the_other_modes(hour, tmp_path):
    victim = min(hour.edited(tmp_path, lambda s, _, bits: bits)[0]["used"])
    alarms = []
    alarm = do_not_use(hour, victim, alarms)
    found = hour.edited(tmp_path, lambda s, kind, bits: None if alarms else alarm(s, kind, bits),
                        choose=lambda folder, inputs: answers(folder, inputs, coast_s=10))
    without = [second for second in found if victim not in found[second]["used"]]
    assert without == list(range(alarms[0], alarms[0] + 61))
    assert {found[second]["mode"] for second in without} == {"SBAS", "RELATIVE", "STANDALONE"}


def test_do_not_use_takes_a_satellite_out_when_it_is_received(hour, tmp_path):
    before = hour.edited(tmp_path, lambda s, _, bits: bits)
    victim = min(before[0]["used"])
    alarms = []
    alarm = do_not_use(hour, victim, alarms)
    after = hour.edited(tmp_path, alarm)
    without = [second for second in after if victim not in after[second]["used"]]
    # It returns with the second good correction, which gives it a rate again.
    assert without == list(range(alarms[0], alarms[-1] + 12))
    assert all(after[second]["vpl_m"] > before[second]["vpl_m"] for second in without)

    # Another signal that has not raised the alarm does not bring the satellite back.
    (tmp_path / "other.sbs").write_text("\n".join(hour.msas).replace(" 137 ", " 129 "))
    both = hour.edited(tmp_path, alarm, "other.sbs")
    without = [second for second in both if victim not in both[second]["used"]]
    assert without == list(range(alarms[0], alarms[-1] + 6))


def test_a_log_reads_as_people_save_it_and_loses_only_damaged_lines(simulated, tmp_path):
    start = round(process(simulated / "site.ini", "integrity/")[0]["gps_s"])
    good = [f"{start // WEEK} {start % WEEK + s} 129 63 : {NULL_MESSAGE}" for s in (9, 3, 6)]
    lines = ["# a comment", good[0], "", good[1].lower() + " ", good[1][:-9],
             good[1].replace(" 63 ", " 2 "), good[1].replace(" 129 ", " 12 "),
             good[1].replace(" 129 ", " 184 "), good[2]]
    (tmp_path / "log.gz").write_bytes(gzip.compress("\r\n".join(lines).encode("utf-8-sig")))
    done = run("process", "--rover", simulated / "ship.obs", "--rover", tmp_path / "log.gz",
               "--topic", "sbas/")
    assert [(one["topic"], one["prn"], one["gps_s"] - start) for one in messages(done.stdout)] == [
        ("sbas/S29", 129, s) for s in (3, 6, 9)]
    for complaint in (":5: skipped a damaged record: the message is not 58 hexadecimal digits",
                      ":6: skipped a damaged record: the bits are not those of a message of type 2",
                      ":7: skipped a damaged record: 12 is not an SBAS satellite's PRN",
                      "3 records used, 3 damaged"):
        assert complaint in done.stderr
