"""RTCM 3, u-blox and NovAtel inputs: against RTKLIB's convbin, and on made-up faults."""

import random
import struct
import subprocess

import pytest
from harness import Site, free_port, process, refusal, run, running, write_site
from receiver_kit import (
    LIGHT_M_S, NOON_S, WEEK, WEEK_S, Decoded, bits_of, convbin, fields_of, gps_seconds,
    ionosphere_page, msm4, novatel, orbit_layout, pack, rawx, read_rinex, rtcm3, rtcm3_frames,
    sfrbx, simulated_station, subframes, ubx, ubx_messages, with_bits,
)

DATE = "2025-01-15"
START_S = WEEK * WEEK_S + NOON_S
GPS = [(sat, 2) for sat in (1, 2, 3)]


def gps(second, cells=GPS, **options):
    return msm4(1074, (NOON_S + second) * 1000, cells, **options)


def glonass(utc_second, **options):
    return msm4(1084, (7 << 27) + (utc_second + 10800) % 86400 * 1000, [(5, 2)], **options)


def times(decoded):
    return [epoch["gps_s"] - START_S for epoch in decoded.epochs]


@pytest.fixture(scope="module")
def frames(simulated, tmp_path_factory):
    """The simulated station's RTCM 3, as (type, frame)."""
    folder = tmp_path_factory.mktemp("frames")
    run("process", write_site(folder, simulated_station(simulated, rtcm3="out")), "--topic=alarm")
    return rtcm3_frames((folder / "out").read_bytes())


def first(frames, wanted):
    return next(frame[3:-3] for kind, frame in frames if kind == wanted)


# Against RTKLIB


def content(found):
    """The numbers of each ephemeris, by what names it."""
    def numbers(one):
        orbit = one.get("kepler") or one["glonass"]
        names = ["health", "accuracy_m", "toc_gps_ns", "clock_bias_s", "clock_drift",
                 "clock_drift_rate", "group_delay_1_s", "group_delay_2_s"]
        return [one[name] for name in names] + [
            part for value in orbit.values()
            for part in (value if isinstance(value, list) else [value])
        ]
    return {(one["sat"], *one["id"].values()): numbers(one) for one in found}


def assert_sets_match_rtklib(folder, ours, obs, nav):
    site = write_site(folder, {"rover r": {"input": [obs, nav]}})
    theirs, ours = content(process(site, "ephemeris")), content(ours)
    assert theirs and theirs.keys() <= ours.keys()
    for name, numbers in theirs.items():
        assert ours[name] == pytest.approx(numbers, rel=1e-10, abs=0), name


def assert_signals_match_rtklib(ours, obs):
    theirs = {key: one for key, one in read_rinex(obs).items() if "C" in one or "L" in one}
    assert theirs and theirs.keys() <= ours.keys()
    assert len(ours) <= 1.03 * len(theirs) + 10  # it drops some epochs at a recording's ends
    for (time, sat, code), signal in theirs.items():
        mine = ours[time, sat, code]
        for letter, field in zip("CLDS", ["pseudorange_m", "carrier_cycles", "doppler_hz",
                                          "cn0_dbhz"]):
            assert (letter in signal) == (field in mine), (time, sat, code, field)
            assert abs(signal.get(letter, 0) - mine.get(field, 0)) < 0.0011, (time, sat, field)
        assert mine["half_cycle"] == bool(signal.get("lli", 0) & 2)
        before = theirs.get((round(time - 1, 3), sat, code), {})
        if signal.get("lli") == 1 and before.get("lli") in (0, 1):
            assert mine["loss_of_lock"], (time, sat, code)
    slips = sum(one["loss_of_lock"] for one in ours.values())
    assert slips <= sum(one.get("lli", 0) & 1 for one in theirs.values()) + 0.01 * len(ours) + 2


@pytest.mark.parametrize("name, kind, date, epochs", [
    ("raw-receivers/20230919-114418.ubx", "ubx", None, 36),
    ("raw-receivers/ubx_20080526.ubx", "ubx", None, 242),
    ("raw-receivers/oemv_200911218.gps", "nov", None, 46),
    ("raw-rtcm3/testglo.rtcm3", "rtcm3", "2009-12-18", 186),
    ("raw-rtcm3/20221213-010900.rtcm", "rtcm3", "2022-12-13", 60),
    ("raw-rtcm3/sept.rtcm", "rtcm3", "2018-01-02", 56),
    ("raw-rtcm3/switch-legacy-msm-legacy-msm.rtcm", "rtcm3", "2018-05-23", 422),
])
def test_real_recordings_are_read_as_rtklib_reads_them(tmp_path, data, name, kind, date, epochs):
    path = data / "gnss" / name
    ours = Decoded(tmp_path, path, **({"date": date} if date else {}))
    obs, nav = convbin(tmp_path, path, kind, date)
    assert len(ours.epochs) == epochs
    assert_signals_match_rtklib(ours.signals, obs)
    if "switch" not in name:
        assert_sets_match_rtklib(tmp_path, ours.sets, obs, nav)


@pytest.mark.parametrize("name, kind, count", [
    ("20230919-114418.ubx", "ubx", 74),
    ("ubx_20080526.ubx", "ubx", 482),
    ("oemv_200911218.gps", "nov", 90),
])
def test_sbas_frames_reach_the_bus_as_rtklib_logs_them(tmp_path, data, name, kind, count):
    path = data / "gnss/raw-receivers" / name
    convbin(tmp_path, path, kind)
    rows = [line.split() for line in (tmp_path / "convbin.sbs").open()]
    site = Site(tmp_path, {"rover r": {"input": path, "sbas": "no"}})
    listener = site.listen("sbas/", "SbasMessage")
    with site.run("--speed", "1000"):
        ours = [listener.next() for _ in range(count)]
    heard = {}
    for one in ours:
        heard.setdefault((one.prn, one.bits.hex().upper()), []).append(one.header.gps_ns / 1e9)
    # RTKLIB misdates the first two, which come before the first epoch that it keeps.
    for week, second, prn, *_, bits in (row for row in rows[2:] if int(row[2]) <= 158):
        logged_s = int(week) * WEEK_S + int(second)
        assert any(-0.1 < at - logged_s < 2.1 for at in heard[int(prn), bits])


def test_the_stated_position_is_that_of_message_1005(tmp_path, data):
    ours = Decoded(tmp_path, data / "gnss/raw-rtcm3/testglo.rtcm3", date="2009-12-18")
    assert ours.epochs[-1]["stated_ecef_m"] == pytest.approx(
        [-3869297.5138, 3436571.3345, 3717369.3757], abs=1e-5
    )


def test_single_frequency_messages_1002_and_1010(tmp_path, data):
    """They are 1004 and 1012 without each satellite's last 51 bits."""
    cut = b""
    for kind, frame in rtcm3_frames((data / "gnss/raw-rtcm3/testglo.rtcm3").read_bytes())[:40]:
        if kind in (1004, 1012):
            body, head, each = frame[3:-3], *((64, 74) if kind == 1004 else (61, 79))
            sats = [(each, bits_of(body, head + i * (each + 51), each))
                    for i in range(bits_of(body, head - 9, 5))]
            cut += rtcm3(pack((12, kind - 2), (head - 12, bits_of(body, 12, head - 12)), *sats))
    ours = Decoded(tmp_path, cut, date="2009-12-18")
    assert {key[1][0] + key[2] for key in ours.signals} == {"G1C", "R1C", "S1C"}
    obs, _ = convbin(tmp_path, tmp_path / "input.bin", "rtcm3", "2009-12-18")
    assert_signals_match_rtklib(ours.signals, obs)


def test_str2str_bridges_a_septentrio_receiver(tmp_path, data):
    path = data / "gnss/raw-receivers/log_0000.sbf"
    theirs = read_rinex(convbin(tmp_path, path, "sbf")[0])
    port = free_port()
    site = Site(tmp_path, {"rover r": {"input": f"tcp://127.0.0.1:{port}", "date": "2025-04-01"}})
    listener = site.listen("observations/r", "Observations")
    # str2str's own server listens on every interface, so socat stands in for it on loopback.
    bridge = f"str2str -in file\\://{path}#sbf -out #rtcm3 -msg 1077\\,1087\\,1097\\,1127"
    with running("socat", "-U", f"TCP-LISTEN:{port},bind=127.0.0.1", f"EXEC:{bridge}",
                 stderr=subprocess.DEVNULL), site.run():
        epoch = [listener.next() for _ in range(4)][-1]
    assert {sat.sat[0] for sat in epoch.satellites} == set("GREC")
    for sat in epoch.satellites:
        for signal in sat.signals:
            expected = theirs[epoch.header.gps_ns / 1e9, sat.sat, signal.code]
            assert signal.pseudorange_m == pytest.approx(expected["C"], abs=0.002)


# Messages that the recordings lack, built from simulated ephemerides and read by RTKLIB too


def test_a_geostationary_beidou_satellites_pages(tmp_path, frames):
    f = fields_of(first(frames, 1042), "sat:6 week:13 ura:4 idot:14 aode:5 toc:17 a2:11 a1:22 "
                  "a0:24 aodc:5 " + orbit_layout(18, 17) + " tgd1:10 tgd2:10 health:1")
    rng = random.Random(1)
    for name in "idot a2 a1 cuc cus cic cis crc crs tgd1 tgd2".split():
        f[name] = (f[name][0], rng.getrandbits(f[name][0] - 4))
    f["spare"] = (38, 0)
    names = ("health aodc ura week toc tgd1 tgd2 spare a0 a1 a2 aode dn cuc m0 cus e root cic cis "
             "toe i0 crc crs rate node perigee idot")
    data, at, pages = pack(*(f[name] for name in names.split())), 0, b""
    for page, size in enumerate([60, 0, 66, 64, 64, 64, 64, 66, 64, 19]):
        bits = pack((11, 0x712), (4, 0), (3, 1), (20, NOON_S // 30 * 30 + 3 * page), (4, page + 1),
                    (size, bits_of(data, at, size)), (182 - size, 0))
        at += size
        pages += sfrbx(3, 2, [bits_of(bits, 0, 26) << 4]
                       + [bits_of(bits, 26 + 22 * i, 22) << 8 for i in range(9)])
    ours = Decoded(tmp_path, rawx(0) + pages + rawx(1) + rawx(2))
    assert [one["sat"] for one in ours.sets] == ["C02"]
    assert_sets_match_rtklib(tmp_path, ours.sets, *convbin(tmp_path, tmp_path / "input.bin", "ubx"))


def test_the_ionosphere_model_is_believed_when_two_satellites_agree(tmp_path):
    pages = ionosphere_page(3, alpha_0=99) + ionosphere_page(1) + ionosphere_page(2)
    [model] = Decoded(tmp_path, rawx(0) + pages + rawx(1) + rawx(2)).models
    assert model["alpha"] == [12 * 2**-30, 2**-27, -2**-24, -2 * 2**-24]
    assert model["beta"] == [44 * 2**11, 2**14, -3 * 2**16, -2**16]


def test_novatel_uncompressed_ranges_and_decoded_ephemerides(tmp_path, frames):
    stream = gps(0) + b"".join(rtcm3(first(frames, kind)) for kind in (1042, 1046))
    beidou, galileo = sets = Decoded(tmp_path, stream, date=DATE).sets

    def values(one, names):
        return [{**one, **one["kepler"]}[name] for name in names.split()]

    clock = "clock_bias_s clock_drift clock_drift_rate "
    harmonics = " cuc_rad cus_rad crc_m crs_m cic_rad cis_rad "
    toe = beidou["toc_gps_ns"] // 10**9 % WEEK_S - 14
    logs = [(1696, struct.pack(
        "<IIdIddII3dII15d", int(beidou["sat"][1:]), WEEK - 1356, beidou["accuracy_m"], 0,
        *values(beidou, "group_delay_1_s group_delay_2_s"), 0, toe, *values(beidou, clock),
        beidou["id"]["issue"], toe, *values(
            beidou, "sqrt_a eccentricity perigee_rad delta_n_rad_s mean_anomaly_rad node_rad "
            "node_rate_rad_s inclination_rad inclination_rate_rad_s" + harmonics),
    )), (1309, struct.pack(
        "<I8xHBxII20d", int(galileo["sat"][1:]), galileo["id"]["issue"],
        bits_of(first(frames, 1046), 40, 8), *2 * [galileo["toc_gps_ns"] // 10**9 % WEEK_S],
        *values(galileo, "mean_anomaly_rad delta_n_rad_s eccentricity sqrt_a inclination_rad "
                "inclination_rate_rad_s node_rad perigee_rad node_rate_rad_s" + harmonics + clock
                + "group_delay_1_s group_delay_2_s"),
    )), (8, struct.pack("<8d32xi8x", 1e-8, 0, 0, 0, 9e4, 0, 0, 0, 18))]
    signals = [(7, 0, 0), (7, 0, 9), (42, 1, 0), (42, 1, 5), (11, 3, 2), (11, 3, 12), (8, 4, 0),
               (194, 5, 0)]
    stream = b"".join(novatel(log, WEEK, NOON_S, body) for log, body in logs)
    for second in range(3):
        stream += novatel(43, WEEK, NOON_S + second, struct.pack("<I", len(signals)) + b"".join(
            struct.pack("<HHdfdffffI", prn, 8, 2.2e7 + prn, 0, -1.1e8 - kind, 0, 250.5, 44,
                        90 + second, 7 << 10 | system << 16 | kind << 21)
            for prn, system, kind in signals
        ))
    ours = Decoded(tmp_path, stream)
    assert content(ours.sets) == content(sets)
    assert ours.models[0]["beta"] == [9e4, 0, 0, 0]
    theirs = read_rinex(convbin(tmp_path, tmp_path / "input.bin", "nov")[0])
    assert len(theirs) == 24
    assert {key: (one["C"], one["L"], one["D"]) for key, one in theirs.items()} == {
        key: (one["pseudorange_m"], one["carrier_cycles"], one["doppler_hz"])
        for key, one in ours.signals.items()
    }
    assert_sets_match_rtklib(tmp_path, ours.sets, tmp_path / "input.obs", tmp_path / "input.nav")


# Noise


def test_noise_costs_only_the_frames_that_it_hits_and_is_counted(tmp_path):
    false_start = b"\xd3\x03\xff\x00"
    hit = bytearray(gps(2))
    hit[20] ^= 1
    stream = gps(0) + false_start + gps(1) + hit + gps(3) + b"$GPTXT,hi*00\r\n" + gps(4)
    ours = Decoded(tmp_path, stream + gps(5)[:-1], date=DATE)
    assert times(ours) == [0, 1, 3, 4]
    assert f"byte {len(hit)}: skipped a damaged record: 4 bytes are not" in ours.log
    assert f"record: {len(hit)} bytes" in ours.log and "4 records used, 3 damaged" in ours.log


@pytest.mark.parametrize("protocol", ["rtcm3", "ubx", "novatel"])
def test_nonsense_with_a_good_checksum_loses_nothing_else(tmp_path, protocol):
    rng = random.Random(3)

    def body(kind=b""):
        return kind + bytes(rng.choice([0, 0, 1, 10, 255, rng.randrange(256)])
                            for _ in range(rng.choice([0, 3, 20, 48, 70, 250])))

    def nonsense():
        if protocol == "ubx":
            return ubx(rng.choice([0x0210, 0x0211, 0x0213]), body(bytes([rng.randrange(8)])))
        if protocol == "novatel":
            return novatel(rng.choice([8, 41, 43, 140, 287, 723, 1309, 1310, 1696]), WEEK, NOON_S,
                           body(struct.pack("<I", rng.choice([1, 2, 40, 130]))))
        kind = rng.choice([1002, 1004, 1005, 1013, 1019, 1020, 1042, 1044, 1046, 1075, 1127])
        return rtcm3(body(pack((12, kind), (12, 0), (30, NOON_S * 1000))))

    ranges = struct.pack("<IHHdfdffffI", 1, 1, 0, 2.2e7, 0, 1e8, 0, 0, 44, 90, 7 << 10)
    good = {"rtcm3": gps, "ubx": rawx, "novatel": lambda s: novatel(43, WEEK, NOON_S + s, ranges)}
    stream = b"".join([good[protocol](0), *(nonsense() for _ in range(600)), good[protocol](1)])
    ours = Decoded(tmp_path, stream, date=DATE)
    assert times(ours)[-1] == 1 and "too short" in ours.log


# Time


def test_a_recording_takes_its_week_from_the_date_and_never_from_the_clock(tmp_path):
    assert times(Decoded(tmp_path, gps(0), date=DATE)) == [0]
    assert times(Decoded(tmp_path, gps(0), date="2025-01-09")) == [-WEEK_S]
    site = write_site(tmp_path, {"rover r": {"input": "input.bin"}})
    assert "set date = YYYY-MM-DD" in refusal("process", site)


def date_message(mjd, second, leap_s=18):
    return rtcm3(pack((12, 1013), (12, 0), (16, mjd), (17, second), (5, 0), (8, leap_s)))


def test_a_recording_that_states_its_date_outweighs_a_wrong_one(tmp_path, frames):
    by_1013 = gps(0) + gps(1) + date_message(60690, 43201) + gps(2)
    by_ephemerides = b"".join(frame for _, frame in frames[:90])
    for stream in (by_1013, by_ephemerides):
        for date in ("2025-01-22", "2024-12-25"):
            ours = Decoded(tmp_path, stream, date=date)
            assert times(ours)[:3] == [0, 1, 2]
            assert f"of 2025-01-15, not {date}" in ours.log


def test_real_streams_across_the_end_of_a_week(tmp_path, data):
    """One sends toe 0 with the old week's number, and BeiDou times below zero."""
    whole = rtcm3_frames((data / "gnss/pair-stromlo-rtcm3/week-rollover-STR17.rtcm3").read_bytes())
    ours = Decoded(tmp_path, b"".join(frame for _, frame in whole[4600:5200]), date="2018-07-14")
    seconds = [epoch["gps_s"] - 2010 * WEEK_S for epoch in ours.epochs]
    assert seconds == list(range(round(seconds[0]), round(seconds[-1]) + 1))
    assert seconds[0] < 0 and seconds[-1] > 14 and " 0 damaged" in ours.log
    assert all((time, "C01", "2I") in ours.signals for time in range(2010 * WEEK_S,
                                                                     2010 * WEEK_S + 14))
    assert 2010 * WEEK_S * 10**9 in [one["id"]["toe_gps_ns"] for one in ours.sets]


def test_last_weeks_ephemeris_is_not_moved_to_fit(tmp_path, frames):
    fresh = first(frames, 1019)
    stale = with_bits(fresh, 18, 10, (WEEK - 1) % 1024)
    ours = Decoded(tmp_path, gps(0) + rtcm3(stale) + gps(1), date=DATE)
    assert times(ours) == [0, 1] and not ours.sets
    assert "is for 2025-01-08, but the data is dated 2025-01-15" in ours.log


@pytest.mark.parametrize("kind, bits, origin", [(1019, 10, 0), (1046, 12, 1024), (1042, 13, 1356)])
def test_each_constellation_counts_weeks_its_own_way(tmp_path, frames, kind, bits, origin):
    """In 2083 GPS's counter has rolled over five times, Galileo's once and BeiDou's never."""
    later = 3 * 1024
    body = with_bits(first(frames, kind), 18, bits, (WEEK + later - origin) % 2**bits)
    [ours] = Decoded(tmp_path, gps(0) + rtcm3(body), date="2083-12-01").sets
    assert abs(ours["id"]["toe_gps_ns"] / 1e9 - START_S - later * WEEK_S) <= 7200
    if bits > 10:
        wrong = with_bits(body, 18, bits, (WEEK + later - origin - 1024) % 2**bits)
        assert not Decoded(tmp_path, gps(0) + rtcm3(wrong), date="2083-12-01").sets


def test_the_week_does_not_depend_on_the_leap_second_count(tmp_path):
    for leap_s in (0, 13, 18, 25):
        assert times(Decoded(tmp_path, rawx(0, leap_s))) == [0]
        assert times(Decoded(tmp_path, gps(0) + date_message(0, 0, leap_s), date=DATE)) == [0]


@pytest.mark.parametrize("stated", [True, False])
def test_a_leap_second_that_the_table_lacks_keeps_glonass_with_gps(tmp_path, stated):
    stream = date_message(0, 0, 19) if stated else b""
    for second in range(3):
        pair = [gps(second, more=not stated), glonass(43199 + second, more=stated)]
        stream += b"".join(pair[::-1] if stated else pair)
    ours = Decoded(tmp_path, stream, date=DATE)
    assert times(ours) == [0, 1, 2]
    assert [len(epoch["satellites"]) for epoch in ours.epochs] == [4, 4, 4]


def test_a_cold_receivers_leap_count_is_not_believed(tmp_path, data):
    log = ubx_messages((data / "gnss/raw-receivers/20230919-114418.ubx").read_bytes())

    def glonass_toes(leap_s, known):
        stream = b"".join(
            ubx(kind, body[:10] + bytes([leap_s, body[11], known]) + body[13:]
                if kind == 0x0215 else body)
            for kind, body in log if kind == 0x0215 or body[:1] == b"\x06"
        )
        return {one["id"]["toe_gps_ns"] / 1e9 for one in Decoded(tmp_path, stream).sets}

    quarter = gps_seconds(2023, 9, 19, 11, 45, 18)
    assert glonass_toes(15, 1) == glonass_toes(20, 0) == {quarter}
    assert glonass_toes(19, 1) == {quarter + 1}


def test_glonass_lands_on_the_right_day(tmp_path, frames):
    """At 23:07 UTC it is already tomorrow in Moscow, and nearer the next date than its own."""
    late = 23 * 3600 + 420
    body = with_bits(first(frames, 1020), 41, 7, 9)
    day = bits_of(body, 268, 11)
    for stated_day, expected in ((day + 1, 0), (0, 0), (day, -86400)):
        stream = rtcm3(with_bits(body, 268, 11, stated_day)) + glonass(late) + glonass(late + 1)
        ours = Decoded(tmp_path, stream, date=DATE)
        assert times(ours) == [late - 43200, late - 43199]
        toe_s = ours.sets[0]["id"]["toe_gps_ns"] / 1e9
        assert toe_s == gps_seconds(2025, 1, 15, 23, 15, 18) + expected


def test_a_stream_that_starts_with_glonass_takes_the_day_from_gps(tmp_path):
    stream = glonass(43200) + gps(1, more=True) + glonass(43201)
    assert times(Decoded(tmp_path, stream, date="2025-01-13")) == [0, 1]


# Observations


def test_msm4_glonass_needs_a_channel_for_its_carrier_but_not_its_code(tmp_path, frames):
    body = with_bits(with_bits(first(frames, 1020), 12, 6, 5), 18, 5, 7 - 4)
    stream = gps(0, more=True) + glonass(43200) + gps(1, more=True) + glonass(43201)
    stream += rtcm3(body) + gps(2, more=True) + glonass(43202)
    range_m = (75 + 2 * 2**-20) * LIGHT_M_S / 1000
    cycles = pytest.approx(range_m * (1602e6 - 4 * 562500) / LIGHT_M_S, abs=1e-3)
    ours = Decoded(tmp_path, stream, date=DATE).signals
    assert ours[START_S + 1, "R05", "1C"]["pseudorange_m"] == pytest.approx(range_m, abs=1e-3)
    assert "carrier_cycles" not in ours[START_S + 1, "R05", "1C"]
    assert ours[START_S + 2, "R05", "1C"]["carrier_cycles"] == cycles

    ours = Decoded(tmp_path, stream, date=DATE, glonass_channels="0 0 0 0 -4" + 19 * " 0").signals
    assert ours[START_S, "R05", "1C"]["carrier_cycles"] == cycles


def ranges_ms(ours):
    return {key[1:]: one["pseudorange_m"] / LIGHT_M_S * 1000 for key, one in ours.signals.items()}


def test_msm_has_a_cell_only_for_each_set_bit(tmp_path):
    ours = Decoded(tmp_path, gps(0, [(1, 2), (1, 10), (7, 2), (9, 23)]), date=DATE)
    assert ranges_ms(ours) == pytest.approx({
        ("G01", "1C"): 71 + 2 * 2**-20, ("G01", "2W"): 71 + 10 * 2**-20,
        ("G07", "1C"): 77 + 2 * 2**-20, ("G09", "5Q"): 79 + 23 * 2**-20,
    }, abs=1e-8)


def test_an_unknown_signal_costs_only_that_signal(tmp_path):
    ours = Decoded(tmp_path, gps(0, [(1, 1), (1, 2), (2, 6), (2, 10)]), date=DATE)
    assert ranges_ms(ours) == pytest.approx(
        {("G01", "1C"): 71 + 2 * 2**-20, ("G02", "2W"): 72 + 10 * 2**-20}, abs=1e-8
    )


@pytest.mark.parametrize("gap_s, before, after, lost", [
    (1, 10, 10, False),   # 16 s or more, both times
    (1, 10, 9, True),
    (30, 8, 10, True),    # the count has grown, but only to less than 33 s: 4 + 30 is more
    (20, 8, 8, True),     # unchanged at 4 to 8 s: lock began again within the gap
    (20, 10, 11, False),
    (600, 15, 15, True),  # the largest count, 524 s, does not cover the gap
])
def test_lock_time_is_compared_with_the_gap_in_that_signal(tmp_path, gap_s, before, after, lost):
    between = b"".join(gps(second, [(2, 2)]) for second in range(max(1, gap_s - 2), gap_s))
    ours = Decoded(tmp_path, gps(0, lock=before) + between + gps(gap_s, lock=after), date=DATE)
    assert ours.signals[START_S + gap_s, "G01", "1C"]["loss_of_lock"] == lost


def test_an_epoch_that_is_ended_twice_is_given_once_and_whole(tmp_path):
    stream = b"".join(gps(second) + glonass(43200 + second) for second in range(3))
    ours = Decoded(tmp_path, stream, date=DATE)
    assert [len(epoch["satellites"]) for epoch in ours.epochs] == [4, 4, 4]


def test_another_station_on_the_same_stream_is_a_restart(tmp_path, frames):
    stream = rtcm3(first(frames, 1005)) + gps(0, station=1) + gps(1, station=9)
    before, after = Decoded(tmp_path, stream, date=DATE).epochs
    assert before["stated_ecef_m"] and not before["restarted"]
    assert after["restarted"] and not after["stated_ecef_m"]


# Ephemerides


def galileo_pair(frames, health=0, inav_delays=(7, 9), fnav_delay=5):
    inav = with_bits(first(frames, 1046), 476, 20, inav_delays[0] << 10 | inav_delays[1])
    fnav = with_bits(with_bits(inav, 0, 12, 1045), 476, 20, fnav_delay << 10 | health << 7)[:62]
    return rtcm3(inav), rtcm3(with_bits(fnav, 126, 4, bits_of(fnav, 126, 4) ^ 1))


def test_one_galileo_message_does_not_clear_the_others_warning(tmp_path, frames, simulated):
    inav, fnav = galileo_pair(frames, health=0b010)
    sat = f"E{bits_of(inav, 36, 6):02}"
    (tmp_path / "sets").write_bytes(gps(0) + fnav + inav + inav + inav)
    sets = Decoded(tmp_path, tmp_path / "sets", date=DATE).sets
    assert [(one["id"]["navigation_message"], one["health"]) for one in sets[:2]] == [
        ("FNAV", 0b010_000), ("INAV", 0)
    ]
    rest = b"".join(frame for kind, frame in frames[:120] if kind != 1045)
    (tmp_path / "input.bin").write_bytes(fnav + rest)
    site = write_site(tmp_path, simulated_station(simulated, input="input.bin", date=DATE))
    last = process(site, "corrections")[-1]["satellites"]
    assert [one["reason"] for one in last if one["sat"] == sat] == ["UNHEALTHY"]


def test_galileo_group_delays_stay_with_their_own_clock(tmp_path, frames):
    inav, fnav = Decoded(tmp_path, gps(0) + b"".join(galileo_pair(frames)), date=DATE).sets
    assert (inav["group_delay_1_s"], inav["group_delay_2_s"]) == (7 * 2**-32, 9 * 2**-32)
    assert (fnav["group_delay_1_s"], fnav["group_delay_2_s"]) == (5 * 2**-32, 0)
    assert inav["clock_bias_s"] != fnav["clock_bias_s"]


def changed(body, **fields):
    places = {"iode": (48, 8), "iodc": (118, 10), "m0": (160, 32), "health": (480, 6)}
    for name, step in fields.items():
        body = with_bits(body, *places[name],
                         (bits_of(body, *places[name]) + step) % 2**places[name][1])
    return body


def test_subframes_of_two_issues_never_make_one_set(tmp_path, frames):
    old = first(frames, 1019)
    new = changed(old, iode=1, iodc=1, m0=10)
    [one, two] = [Decoded(tmp_path, gps(0) + rtcm3(body), date=DATE).sets[0] for body in (old, new)]
    parts = subframes(old) + [subframes(old)[0], subframes(new)[1], subframes(old)[2]]
    ours = Decoded(tmp_path, rawx(0) + b"".join(parts + subframes(new)))
    assert [found["kepler"] for found in ours.sets] == [one["kepler"], two["kepler"]]


def story(tmp_path, *bodies):
    """(mean anomaly less the first's, healthy) for each set that is given out."""
    stream = b"".join(gps(second) + rtcm3(body) for second, body in enumerate(bodies))
    sets = Decoded(tmp_path, stream, date=DATE).sets
    start = sets[0]["kepler"]["mean_anomaly_rad"]
    return [(one["kepler"]["mean_anomaly_rad"] != start, one["health"] == 0) for one in sets]


def test_a_half_replaced_set_is_never_used(tmp_path, frames):
    good = first(frames, 1019)
    half = changed(good, m0=10**8)
    assert story(tmp_path, good, good, half, good) == 3 * [(False, True)]
    assert story(tmp_path, good, changed(good, iode=1, m0=10)) == [(False, True)]
    assert story(tmp_path, good, good, half, half, half, half)[2:] == [(False, False)]


def test_a_set_that_contradicts_the_last_must_come_twice(tmp_path, frames):
    good = first(frames, 1019)
    near, far = (changed(good, iode=1, iodc=1, m0=step) for step in (10, 10**8))
    assert story(tmp_path, good, near) == [(False, True), (True, True)]
    assert story(tmp_path, good, far, good) == [(False, True), (False, True)]
    assert story(tmp_path, good, far, far) == [(False, True), (True, True)]
    # A first set that was itself the corrupt one is withdrawn and replaced.
    corrupt = changed(good, m0=10**5)
    assert story(tmp_path, corrupt, good, good) == [(False, True), (False, False), (True, True)]


def test_ill_health_counts_at_once_and_recovery_when_confirmed(tmp_path, frames):
    good = first(frames, 1019)
    ill = changed(good, health=1)
    assert [well for _, well in story(tmp_path, good, ill, good, ill, good, good)] == [
        True, False, False, True
    ]
