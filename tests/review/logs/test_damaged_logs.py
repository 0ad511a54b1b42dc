"""Seeded damage to every kind of log ends in flights that can be fitted, or in a clear error."""

import os
import random

import pytest

from tests.importers.saved import save
from tests.importers.test_fuzz import damaged
from tests.review.logs import written
from tests.review.simulated import Simulator, lanes
from wadl_field.errors import InputError
from wadl_field.review.calibration.calibrating import calibrate
from wadl_field.review.logs import read_log
from wadl_field.review.readings import LoggedFlight
from wadl_field.site.settings import Aircraft

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "20"))
FLOWN = Simulator(dwell_s=0).fly(lanes(2, 40, 20, height_m=12))
FILES = {
    name: written.WITH_TRACKS[name](FLOWN.states(2))
    for name in ("ios.csv", "track.gpx", "00000045.BIN", "old.bin", "two.tlog", "new.ulg")
} | {"app.txt": written.ugcs(FLOWN)}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
def test_a_damaged_log(tmp_path, capfd, name):
    rng, flights = random.Random(name), 0
    for number in range(ROUNDS):
        try:
            contents = read_log(save(tmp_path, name, damaged(FILES[name], rng)))
        except InputError as error:
            assert name in str(error) and len(str(error)) < 1000
            continue
        for flight in contents.logs:
            assert LoggedFlight.model_validate_json(flight.model_dump_json()) == flight
            flights += 1
        if contents.logs and (number == 0 or "FUZZ_ROUNDS" in os.environ):
            Aircraft(**calibrate(contents, Aircraft()).settings)
    assert flights and capfd.readouterr() == ("", "")
