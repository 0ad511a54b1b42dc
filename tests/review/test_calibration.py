"""Calibration recovers the settings of made-up flights, and says what they do not show."""

import numpy as np
import pytest
from pytest import approx

import wadl_field
from tests.importers.saved import save
from tests.review.logs import written
from tests.review.simulated import START_S, Simulator, lanes
from wadl_field.review.calibration.calibrating import calibrate, new_site_aircraft
from wadl_field.review.cards import read_cards
from wadl_field.review.readings import CardContents, PhotoReading
from wadl_field.site.settings import Aircraft


@pytest.fixture
def fit(tmp_path):
    def run(name, content, aircraft=None, **options):
        contents = read_cards([save(tmp_path, name, content)])
        return calibrate(contents, aircraft or new_site_aircraft(), **options)

    return run


def photos(states, camera="a", later_s=0):
    return [
        PhotoReading(f"{k}.JPG", "jpeg", START_S + later_s + s.time_s, s.at, 40, camera=camera)
        for k, s in enumerate(states)
        if s.mode == "mission" and s.height_m == 40
    ]


@pytest.mark.parametrize("seed", range(4))
def test_known_values_are_recovered_from_a_track(fit, seed):
    rng = np.random.default_rng(seed)
    true = Simulator(*rng.uniform((1, 1, 2, 1.5, 3), (3, 8, 5, 4, 7)).tolist())
    states = true.fly(lanes(6, 150, speed_mps=8), {3: 40, 8: 15}).states(0.5, 0.1, seed)
    name = ("ios.csv", "00000045.BIN", "new.ulg", "track.gpx")[seed]
    found = fit(name, written.WITH_TRACKS[name](states))
    assert found.settings["accel_mps2"] == approx(true.accel_mps2, rel=0.1)
    assert found.settings["dwell_s"] == approx(true.dwell_s, abs=0.5)
    assert found.settings["climb_mps"] == approx(true.climb_mps, rel=0.03)
    assert found.settings["descent_mps"] == approx(true.descent_mps, rel=0.03)
    assert found.battery_per_min == (None if seed == 3 else approx(true.percent_per_min, rel=0.03))
    assert found.flights[0].after_s == approx(found.flights[0].timed_s, rel=0.005)


def test_waypoint_times_at_two_speeds_and_on_slopes_show_everything(fit):
    fast = [(east + 200, north, up, 12) for east, north, up, _ in lanes(5, 150, 120)]
    steep = [(700 + 30 * k, 0, 40 + 50 * (k % 2), 8) for k in range(7)]
    flown = Simulator().fly(lanes(5, 40, speed_mps=3) + fast + steep, {4: 4})
    found = fit("a.txt", written.ugcs(flown, actions=[5]))
    true = {"accel_mps2": 1.5, "dwell_s": 3, "climb_mps": 2.5, "descent_mps": 2}
    assert found.settings == approx(true, rel=0.1)


def test_one_speed_does_not_tell_acceleration_from_dwell(fit):
    content = written.ugcs(Simulator().fly(lanes()))
    found = fit("a.txt", content)
    assert found.settings == approx({"dwell_s": 3 + 5 / 1.5 - 5 / 2.3}, abs=0.3)
    assert list(found.not_fitted) == ["accel_mps2", "climb_mps", "descent_mps", "flight_min"]
    flat = fit("a.txt", content, Aircraft())
    assert flat.settings["accel_mps2"] == 2.3 and flat.basis["accel_mps2"].startswith("Assumed")
    assert flat.flights[0].before_s < 0.85 * flat.flights[0].timed_s


@pytest.mark.parametrize(("step_s", "noise_m"), [(2, 0.3), (3, 1)])
def test_photo_times_give_the_dwell(step_s, noise_m):
    flown = Simulator(2.3, 5).fly(lanes(8, 120), {6: 50})
    taken = photos(flown.states(step_s, noise_m))
    found = calibrate(CardContents(taken), new_site_aircraft())
    assert found.flights[0].after_s == approx(found.flights[0].timed_s, rel=0.005)
    stop_s = found.settings["dwell_s"] + 5 / found.settings.get("accel_mps2", 2.3)
    assert stop_s == approx(5 + 5 / 2.3, abs=0.6)


def test_photos_are_split_by_camera_and_by_time_and_count_once():
    states = Simulator().fly(lanes(2)).states(2)
    taken = photos(states) * 2 + photos(states, "b", 5) + photos(states, "a", 900)
    found = calibrate(CardContents(taken[::-1]), new_site_aircraft())
    assert [flight.length_m for flight in found.flights] == approx([210] * 3, abs=3)


@pytest.mark.parametrize("name", ["ios.csv", "track.gpx"])
def test_flying_by_hand_gives_no_dwell(fit, name):
    rng, flown = np.random.default_rng(0), Simulator()
    for _ in range(9):
        flown.go(np.r_[rng.uniform(0, 200, 2), 30], rng.uniform(3, 9), "hand")
        flown.wait(rng.exponential(8), "hand")
    found = fit(name, written.WITH_TRACKS[name](flown.states(1)))
    assert "dwell_s" in found.not_fitted
    assert name == "track.gpx" or (found.settings, found.flights[0].timed_s) == ({}, None)


def test_a_nimble_aircraft_gets_no_dwell_below_zero(fit):
    found = fit("a.txt", written.ugcs(Simulator(3.5, 0).fly(lanes())))
    assert found.settings == approx({"accel_mps2": 3.5, "dwell_s": 0}, abs=0.3)
    assert not fit("a.txt", written.ugcs(Simulator(30, 0).fly(lanes()))).settings


def test_two_kinds_of_aircraft_get_a_warning(tmp_path):
    for dwell_s in (1, 6):
        save(tmp_path, f"{dwell_s}.txt", written.ugcs(Simulator(dwell_s=dwell_s).fly(lanes(8))))
    assert "different aircraft" in wadl_field.calibrate(tmp_path).warnings[0]


@pytest.mark.parametrize(
    ("per_min", "reserve", "flight_min", "said"),
    [
        (5, None, None, "leaves 32%"),
        (5, 22, 15, "leaves 22%"),
        (5, 47, 10, "leaves 47%"),
        (3, 20, None, "used 20% or more"),
        (7, None, None, "only 6%"),
        (11, None, 7, "leaves 20%"),
    ],
)
def test_the_battery(fit, per_min, reserve, flight_min, said):
    content = written.ugcs(Simulator(percent_per_min=per_min).fly(lanes(8)))
    found = fit("a.txt", content, reserve_percent=reserve)
    assert found.battery_per_min == per_min
    assert found.settings.get("flight_min") == (flight_min and approx(flight_min, abs=0.11))
    assert said in " ".join([(found.basis | found.not_fitted)["flight_min"], *found.warnings])


def test_half_of_a_real_survey_predicts_the_rest(shared):
    taken = read_cards([shared / "data" / "photos" / "autel_evo2_survey.mrk"]).photos
    first, second = CardContents(taken[: len(taken) // 2]), CardContents(taken[len(taken) // 2 :])
    fitted = Aircraft(**calibrate(first, Aircraft()).settings)
    (unfitted,), (flight,) = (calibrate(second, each).flights for each in (Aircraft(), fitted))
    assert flight.timed_s > 0.9 * flight.seconds
    assert flight.before_s == approx(flight.timed_s, rel=0.05)
    assert unfitted.before_s < 0.75 * unfitted.timed_s


def test_real_logs_give_the_published_values(shared):
    folder = shared / "data" / "logs"
    matrice = wadl_field.calibrate(folder.glob("ugcs_*.txt"))
    assert matrice.settings["dwell_s"] == approx(0.6, abs=0.2)
    assert matrice.settings["descent_mps"] == approx(3, abs=0.2)
    assert matrice.battery_per_min == approx(4.94, abs=0.1)
    mavic = wadl_field.calibrate(folder / "litchi_mavic_pro.csv")
    assert mavic.settings == approx({"climb_mps": 3, "descent_mps": 3}, abs=0.2)
