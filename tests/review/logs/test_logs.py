"""Each kind of log gives the flight that was written in it, or a clear message."""

import re
import struct

import pytest
from pytest import approx

from tests.importers.saved import save
from tests.review.logs import written
from tests.review.logs.written import WITH_TRACKS
from tests.review.simulated import HOME, START_S, Simulator, lanes
from wadl_field.errors import InputError
from wadl_field.review import logs
from wadl_field.review.logs import is_log, limits, read_log
from wadl_field.review.readings import LoggedFlight

FLOWN = Simulator().fly(lanes(2))  # 210 m
STATES = FLOWN.states(1)
TWICE = Simulator().wait(60, "ground").fly(lanes(1)).wait(90, "ground").fly(lanes(1, 50)).states(1)


@pytest.fixture
def read(tmp_path, capfd):
    def run(name, content):
        path = save(tmp_path, name, content)
        assert is_log(path)
        contents = read_log(path)
        assert [file.name for file in tmp_path.iterdir() if file.stem == path.stem] == [name]
        assert capfd.readouterr() == ("", "")
        return contents

    return run


@pytest.mark.parametrize("name", WITH_TRACKS)
def test_a_flight(read, name):
    contents = read(name, WITH_TRACKS[name](STATES))
    (flight,) = contents.logs
    assert (flight.name, flight.is_cut_short, contents.warnings) == (name, False, [])
    assert flight.start_s == approx(START_S, abs=0.01)
    assert flight.seconds == approx(FLOWN.now_s, abs=1)
    assert flight.length_m == approx(210, abs=1)
    assert flight.track[0].at == approx(HOME)
    assert max(point.height_m for point in flight.track) == approx(40, abs=0.1)
    assert LoggedFlight.model_validate_json(flight.model_dump_json()) == flight
    if name != "track.gpx":
        assert flight.battery_used == approx(4 * FLOWN.now_s / 60, abs=1)
        mission, landing = flight.automatic
        assert (*mission, landing[0]) == approx((2, *[FLOWN.reached[-1][0]] * 2), abs=1.1)


@pytest.mark.parametrize("name", WITH_TRACKS)
def test_two_flights_in_one_file(read, name):
    first, second = read(name, WITH_TRACKS[name](TWICE)).logs
    assert (first.name, second.name) == (f"{name}, flight 1", f"{name}, flight 2")
    assert (first.length_m, second.length_m) == approx((90, 140), abs=1)
    assert first.start_s == approx(START_S + 62, abs=2)
    assert not (first.is_cut_short or second.is_cut_short)


@pytest.mark.parametrize("name", WITH_TRACKS)
def test_a_cut_file_keeps_what_is_whole(read, name):
    content = WITH_TRACKS[name](STATES)
    contents = read(name, content[: len(WITH_TRACKS[name](STATES[:60])) - 5])
    (flight,) = contents.logs
    assert flight.is_cut_short and flight.seconds == approx(58.5, abs=0.6)
    assert ["cut off" in contents.warnings[0], "in the air" in contents.warnings[1]] == [True, True]


@pytest.mark.parametrize("name", WITH_TRACKS)
def test_a_hole_in_the_middle_loses_only_that(read, name):
    content = WITH_TRACKS[name](STATES)
    ends = (content.find(b"\n", len(content) // 2 + k) for k in (0, 200))
    start, end = ends if name == "track.gpx" else (len(content) // 2, len(content) // 2 + 200)
    (flight,) = read(name, content[:start] + bytes(end - start) + content[end:]).logs
    assert (flight.seconds, flight.length_m) == approx((FLOWN.now_s, 210), abs=4)


@pytest.mark.parametrize("name", WITH_TRACKS)
def test_no_flight(read, name):
    contents = read(name, WITH_TRACKS[name](TWICE[:50]))
    assert not contents.logs and "holds no flight" in contents.warnings[0]


def test_a_stray_position_and_no_fix_are_left_out(read):
    states = [*STATES]
    states[30], states[0] = STATES[30]._replace(at=(-46, -70)), STATES[0]._replace(at=(0, 0))
    assert read("a.csv", written.litchi(states)).logs[0].length_m == approx(210, abs=1)


def test_one_wrong_time_or_state_does_not_end_a_flight(read):
    states = [*FLOWN.states(0.5)]
    states[60], states[90] = states[60]._replace(time_s=0), states[90]._replace(mode="ground")
    (flight,) = read("a.csv", written.litchi(states)).logs
    assert flight.length_m == approx(210, abs=1)


def test_two_aircraft_on_one_link(read):
    other = Simulator(home=(10, 20)).fly(lanes(1)).states(1)
    packets = [*written.tlog_packets(STATES), *written.tlog_packets(other, system=2)]
    flights = read("a.tlog", b"".join(sorted(packets, key=lambda packet: packet[:8]))).logs
    assert [flight.length_m for flight in flights] == approx([210, 90], abs=1)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: "My flight\n\n" + text.upper().replace(",", ", "),
        lambda text: "\n".join('"' + line.replace(",", '","') + '"' for line in text.splitlines()),
        lambda text: re.sub(r",(\d+)(\d{3}),", r',"\1,\2",', text),
        lambda text: text.replace("WP,\n", 'WP,Wind, "strong\n'),
    ],
)
def test_a_litchi_log_saved_again(read, change):
    contents = read("a.csv", change(written.litchi(STATES).decode()))
    assert (contents.logs[0].length_m, contents.warnings) == (approx(210, abs=1), [])


def test_joined_litchi_logs(read):
    assert len(read("a.csv", written.litchi(STATES) * 2).logs) == 2


@pytest.mark.parametrize("clock_s", [12 * 3600, 24 * 3600 - 30])
def test_a_ugcs_log(read, clock_s):
    (flight,) = read("a.txt", written.ugcs(FLOWN, clock_s, actions=[2], unlogged=[3])).logs
    assert flight.is_waypoints and not flight.is_cut_short
    assert (flight.start_s, flight.length_m, flight.battery_used) == (START_S + 2, 210, 5)
    assert flight.seconds == approx(FLOWN.now_s - 4, abs=0.01)
    times_s = [time_s - 2 for time_s, *_ in FLOWN.reached]
    assert [p.after_s for p in flight.mission] == approx([*times_s[:2], None, times_s[3]], abs=0.01)
    assert [p.after_s for p in flight.track] == approx(times_s, abs=4)
    assert [(p.speed_mps, p.has_action) for p in flight.mission[:2]] == [(5, False), (5, True)]


def test_a_ugcs_log_that_ends_in_the_air(read):
    content = written.ugcs(FLOWN)
    contents = read("a.txt", content[: content.index(b"Reached: #3") + 11])  # of #3, or of #30
    (flight,) = contents.logs
    assert (flight.is_cut_short, len(flight.track), flight.length_m) == (True, 2, 90)


@pytest.mark.parametrize(
    "instead", [b"onFlightMode change: AUTO_LANDING -> GPS_ATTI", b"MegaTask: DISARMED"]
)
def test_other_signs_of_a_ugcs_landing(read, instead):
    content = written.ugcs(FLOWN).replace(b"TAKEOFF_POSITION_UPDATED as landed", instead)
    (flight,) = read("a.txt", content).logs
    assert not flight.is_cut_short and flight.seconds == approx(FLOWN.now_s, abs=20)


def test_a_mission_over_the_limit(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_WAYPOINTS", 3)
    with pytest.raises(InputError, match="limit of 3 waypoints"):
        read("a.txt", written.ugcs(FLOWN))


def test_two_flights_in_a_ugcs_log(read):
    content = written.ugcs(FLOWN) + written.ugcs(Simulator().fly(lanes(1)), 13 * 3600)
    assert [flight.length_m for flight in read("a.txt", content).logs] == [210, 90]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("DJIFlightRecord_2026-01-02_[10-00-00].txt", b"\x01\x02", "Use the photos"),
        ("renamed.txt", struct.pack("<QHB", 90_000, 436, 14) + bytes(99), "Use the photos"),
        ("FLY012.DAT", b"\x01", "Use the photos"),
        ("a.ulg", b"ULogEnc" + bytes(99), "encrypted"),
        *((name, b"", "is empty") for name in ("a.ulg", "a.tlog", "a.gpx", "00000001.BIN")),
        *((name, b"junk" * 99, "damaged") for name in ("a.ulg", "a.tlog", "00000001.BIN")),
        ("a.bin", written.dataflash(STATES)[:100], "no position"),
        ("a.ulg", written.ulog(STATES)[:100], "no position"),
        ("a.csv", written.litchi([]), "no position"),
        ("a.csv", written.litchi(STATES).replace(b"feet", b"yards"), "neither feet nor metres"),
        ("a.txt", written.ugcs(FLOWN).splitlines()[0], "No mission"),
        ("a.gpx", '<gpx><rte><rtept lat="1" lon="2"/></rte></gpx>', "no track with times"),
        ("a.gpx", '<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "entities"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_log_that_cannot_be_used(read, name, content, message):
    with pytest.raises(InputError, match=message) as caught:
        read(name, content)
    assert name in str(caught.value)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        (
            "mission.csv",
            "latitude,longitude,altitude(m),heading(deg),photo_timeinterval\n1,2,3,4,5",
        ),
        ("list.csv", "SourceFile,GPSLatitude,GPSLongitude,DateTimeOriginal\n"),
        ("firmware.bin", b"\x7fELF" + bytes(99)),
        ("notes.txt", "12:00 Launched"),
        ("index.dat", bytes(99)),
    ],
    ids=lambda value: str(value)[:12],
)
def test_other_files_are_no_logs(tmp_path, name, content):
    path = save(tmp_path, name, content)
    assert not is_log(path)
    with pytest.raises(InputError, match="not a flight log"):
        read_log(path)


def test_a_missing_log(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_log(tmp_path / "a.tlog")


@pytest.mark.parametrize(
    ("module", "limit", "value", "name"),
    [
        (logs, "MAX_TEXT_MB", 0, "ios.csv"),
        (logs, "MAX_BINARY_MB", 0, "new.ulg"),
        (limits, "MAX_POSITIONS", 99, "old.bin"),
        (limits, "MAX_FLIGHTS", 1, "old.bin"),
        (limits, "MAX_FLIGHT_HOURS", 0.01, "track.gpx"),
    ],
)
def test_limits(read, monkeypatch, module, limit, value, name):
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(InputError, match="limit"):
        read(name, WITH_TRACKS[name](TWICE))


@pytest.mark.parametrize(
    ("name", "seconds", "length_m", "battery_used"),
    [
        ("ugcs_stop_a.txt", 1056, 4985, 88),
        ("ugcs_curved.txt", 656, 3740, 49),
        ("litchi_mavic_pro.csv", 473, 1626, 25),
        ("arducopter_1.bin", 158, 332, 17.7),
        ("arducopter_1.tlog", 50, 119, 6),
        ("px4_sitl.ulg", 31, 0, 9.9),
    ],
)
def test_real_logs(shared, name, seconds, length_m, battery_used):
    (flight,) = read_log(shared / "data" / "logs" / name).logs
    assert flight.seconds == approx(seconds, abs=1)
    assert flight.length_m == approx(length_m, rel=0.005, abs=1)
    assert (flight.battery_used, flight.is_cut_short) == (battery_used, name.endswith(".tlog"))
