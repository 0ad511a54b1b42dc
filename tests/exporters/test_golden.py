"""The files of one tiny flight, byte for byte, so that no change to a format goes unseen.

After a deliberate change, run `python -m tests.exporters.test_golden` and read the diff.
"""

import io
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from exporters import FORMATS, notes
from exporters.mission import Fence, MissionWaypoint
from tests.exporters.days import busy_day, with_flight

GOLDEN = Path(__file__).with_name("golden")
NAMES = [name for name in FORMATS if name not in ("kml", "geojson", "briefing")]


def files_of(name):
    home, far = (-33.9, 151.2), (-33.901, 151.2005)
    day = with_flight(
        busy_day(),
        name="flight",
        launch=home,
        seconds=90.0,
        recall_s=30.0,
        photos=5,
        fences=(Fence(((-33.89, 151.21), (-33.91, 151.21), (-33.9, 151.19)), True),),
        waypoints=(
            MissionWaypoint(home, 70.0, 0.0, 12.0, False, None),
            MissionWaypoint(home, 35.0, 0.0, 5.0, True, 30.0),
            MissionWaypoint(far, 47.5, 12.5, 12.0, True, None),
        ),
    )
    day = replace(day, plan_id="0123abcd", missions=day.missions[:1], separation=())
    output = FORMATS[name].write(day)
    files = output.files | {notes.FILE_NAME: notes.pilot_notes(day, FORMATS[name], output)}
    if kmz := files.pop("flight.kmz", None):  # compression differs between systems
        with zipfile.ZipFile(io.BytesIO(kmz)) as archive:
            files |= {Path(entry).name: archive.read(entry) for entry in archive.namelist()}
    return files


@pytest.mark.parametrize("name", NAMES)
def test_the_files_are_as_they_were(name):
    assert files_of(name) == {path.name: path.read_bytes() for path in (GOLDEN / name).iterdir()}


if __name__ == "__main__":
    for name in NAMES:
        (GOLDEN / name).mkdir(parents=True, exist_ok=True)
        for file_name, data in files_of(name).items():
            (GOLDEN / name / file_name).write_bytes(data)
