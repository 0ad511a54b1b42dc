"""The files of two tiny flights, byte for byte, so that no change to a format goes unseen.

After a deliberate change, run `python -m tests.exporters.test_golden` and read the diff.
"""

import io
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from exporters import FORMATS, notes
from exporters.mission import Fence, MissionWaypoint, TrackSpot
from tests.exporters.days import busy_day, curved_day, with_flight

GOLDEN = Path(__file__).with_name("golden")
NAMES = [name for name in FORMATS if name not in ("kml", "geojson", "briefing")]
FOLDERS = NAMES + [f"curved/{name}" for name in NAMES if name != "ugcs-csv"]
HOME, FAR = (-33.9, 151.2), (-33.901, 151.2005)


def stopping():
    return busy_day(), (
        MissionWaypoint(HOME, 70.0, 0.0, 12.0, False, None),
        MissionWaypoint(HOME, 35.0, 0.0, 5.0, True, 30.0),
        MissionWaypoint(FAR, 47.5, 12.5, 12.0, True, None),
    )


def curved_in_wind():
    """A wide corner, a narrow one, and a way home that the wind slows."""
    points = (
        MissionWaypoint(HOME, 70.0, 0.0, 12.0, False, None),
        MissionWaypoint(HOME, 35.0, 0.0, 5.0, True, 30.0),
        MissionWaypoint((-33.901, 151.2), 35.0, 0.0, 5.0, True, 30.0, 15.0),
        MissionWaypoint(FAR, 47.5, 12.5, 7.3, True, None, 0.2),
        MissionWaypoint(HOME, 47.5, 0.0, 12.0, False, None),
    )
    day = with_flight(
        curved_day(wind={"speed_mps": 8, "from_deg": 340}),
        curved_track=tuple(
            TrackSpot(p.at, p.height_m, p.ground_m, k) for k, p in enumerate(points)
        ),
        drain_s=18.0,
        bears_mps=3.0,
        bears_slowed_mps=9.5,
    )
    return day, points


def files_of(folder):
    kind, _, name = folder.rpartition("/")
    day, points = curved_in_wind() if kind else stopping()
    day = with_flight(
        day,
        name="flight",
        launch=HOME,
        seconds=90.0,
        recall_s=30.0,
        photos=5,
        fences=(Fence(((-33.89, 151.21), (-33.91, 151.21), (-33.9, 151.19)), True),),
        waypoints=points,
    )
    day = replace(day, plan_id="0123abcd", missions=day.missions[:1], separation=())
    output = FORMATS[name].write(day)
    files = output.files | {notes.FILE_NAME: notes.pilot_notes(day, FORMATS[name], output)}
    if kmz := files.pop("flight.kmz", None):  # compression differs between systems
        with zipfile.ZipFile(io.BytesIO(kmz)) as archive:
            files |= {Path(entry).name: archive.read(entry) for entry in archive.namelist()}
    return files


@pytest.mark.parametrize("name", FOLDERS)
def test_the_files_are_as_they_were(name):
    assert files_of(name) == {path.name: path.read_bytes() for path in (GOLDEN / name).iterdir()}


if __name__ == "__main__":
    for name in FOLDERS:
        (GOLDEN / name).mkdir(parents=True, exist_ok=True)
        for file_name, data in files_of(name).items():
            (GOLDEN / name / file_name).write_bytes(data)
