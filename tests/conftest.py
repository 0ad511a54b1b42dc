import gc
import os
import shutil
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
LONG = bool(os.environ.get("LONG_TESTS"))  # more seeds and cases of the same kinds
# Slow cases that run only then. Each of these tests has another case that always runs.
LONG_CASES = {
    "a_flight_that_stops_early_is_followed": ["False-0.2"],
    "a_random_site_under_the_measured_rule": ["stops-15", "wind-17"],
    "a_random_site_ends_in_a_verified_plan": ["3", "5"],
    "after_a_small_edit_flights_far_from_it": ["edited1-False"],
    "random_recalls_leave_no_gap": ["1"],
    "the_samples_plan": ["marin-ranch"],
    "hills_are_followed_within_the_tolerance": ["quick"],
    "no_survey_leg_or_photo_is_in_a_notch": ["45-quick", "90-quick"],
    "lanes_go_across_the_wind": ["0"],
    "a_crossover_is_sound": ["False"],
    "with_nothing_dropped_no_gap_is_found": ["curves-0"],
    "a_hill_has_the_same_true_heights": ["Dutch", "German", "Irish"],
    "without_separation_a_real_plan": ["4"],
    "the_same_recall_leaves_the_same_files": ["as it was"],
    "panels_and_dialogs_get_the_keys": ["keys2"],
}


def pytest_collection_modifyitems(items):
    def is_long(item):
        name, _, case = item.name.removeprefix("test_").removesuffix("]").partition("[")
        return any(name.startswith(test) and case in cases for test, cases in LONG_CASES.items())

    items[:] = [item for item in items if LONG or not is_long(item)]


def pytest_collection_finish():
    """Spare every later garbage collection the search through all that has been imported."""
    gc.freeze()


@pytest.fixture(scope="session")
def shared():
    """Other people's real fences and the outside referee, where they lie beside the checkout."""
    if not (SHARED / "referee.py").exists():
        pytest.skip("../shared is absent")
    return SHARED


@pytest.fixture(scope="session", autouse=True)
def tile_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        folder = tmp_path_factory.mktemp("cache")
        patch.setenv("WADL_FIELD_CACHE", str(folder))
        yield folder


@pytest.fixture(autouse=True)
def no_export_under_way(tile_cache):
    """An export that one test breaks off must not be reported to the next."""
    yield
    shutil.rmtree(tile_cache / "exports-under-way", ignore_errors=True)
