"""A tilted camera, and triggers that differ from the lanes, in every format."""

import base64
import re
from dataclasses import replace

import numpy as np
import pytest
from rasterio.io import MemoryFile

from exporters import FORMATS
from exporters.limits import RefusedError
from exporters.trigger import leg_trigger_m, run_trigger_m
from tests.exporters import readers
from tests.exporters.days import CURVES, notes_of, with_flight
from tests.planning import drawn
from tests.planning.test_views import CAMERA, strip_plan
from tests.sites import box, shape
from wadl_field.exporting.day import build_day

LANES = [[(0, 0), (0, 100), (30, 100)], [(60, 100), (60, 0), (90, 0)]]
PITCHES_DEG = [-60] * 5 + [-47] * 8  # the second visit's from the end of the first
MISSIONS = sorted(set(readers.READERS) - readers.MAPS)


def tilted_day(stops=None, pitches_deg=PITCHES_DEG, corners_m=None, area=None, **tables):
    """One flight of two visits, with lanes 30 m apart and a photo every 12.5 m."""
    settings = {"photo_spacing_m": 12.5, "min_views": 3, "gimbal_deg": -60} | (area or {})
    tables = {"areas": [shape(box(0, 0, 90, 100), **settings)], "camera": CAMERA} | tables
    plan = drawn.small_plan(stops or drawn.route(*LANES, spacing_m=12.5), **tables)
    points = tuple(
        point.model_copy(update={"gimbal_deg": deg, "corner_m": (corners_m or {}).get(k, 0)})
        for k, (point, deg) in enumerate(zip(plan.flights[0].waypoints, pitches_deg, strict=True))
    )
    flight = plan.flights[0].model_copy(update={"waypoints": points})
    return build_day(plan.model_copy(update={"flights": (flight,)}))


def read_back(day, reader, folder):
    name = reader.split()[0]
    (folder / name).mkdir()
    for file_name, data in FORMATS[name].write(day).files.items():
        (folder / name / file_name).write_bytes(data)
    (stops,) = readers.READERS[reader](folder)
    return stops


def photo_pitches(stops):
    return [round(stop.pitch_deg, 6) for stop in stops if stop.photo or stop.spacing_m]


@pytest.mark.parametrize("reader", readers.READERS)
def test_each_visit_has_its_own_pitch_and_no_trigger_is_wider_than_planned(reader, tmp_path):
    stops = read_back(tilted_day(), reader, tmp_path)
    if reader in MISSIONS:
        assert photo_pitches(stops) == [-60] * 3 + [-47] * 3
    else:
        text = next((tmp_path / reader).iterdir()).read_text(encoding="utf-8")
        assert re.findall(r"gimbal_deg\D*?(-\d+)", text) == list(map(str, PITCHES_DEG))
    triggers_m = [stop.spacing_m for stop in stops if stop.spacing_m]
    assert len(triggers_m) == (0 if reader in readers.NO_TRIGGER else 4)
    assert all(12 <= trigger_m <= 12.5 for trigger_m in triggers_m)
    assert reader in readers.MAPS or 12.5 not in triggers_m[:1]  # 100 m is 8 triggers


@pytest.mark.parametrize("reader", sorted(set(MISSIONS) - {"ugcs-csv", "ugcs mission", "dji-fly"}))
def test_with_curves_too(reader, tmp_path):
    stops = read_back(tilted_day(corners_m={3: 5, 8: 5}, aircraft=CURVES), reader, tmp_path)
    legs = [(round(stop.pitch_deg, 6), stop.spacing_m) for stop in stops if stop.spacing_m]
    assert legs == [(-60, 12.5)] * 2 + [(-47, 12.5)] * 2


def without_transit(meeting, **changes):
    """Two visits at the height of transit: one leg apart, or meeting at one waypoint."""
    stops = drawn.route(*LANES, spacing_m=12.5)
    stops = stops[: 4 if meeting else 5] + stops[7:]
    return tilted_day(stops, PITCHES_DEG[: 4 if meeting else 5] + PITCHES_DEG[7:], **changes)


@pytest.mark.parametrize("meeting", [False, True])
def test_an_autopilot_takes_the_last_photo_of_a_visit_before_it_tilts(meeting, tmp_path):
    read_back(without_transit(meeting), "qgc", tmp_path)
    pitch_deg, photos = None, []
    for command, _, params in readers.qgc_items(next((tmp_path / "qgc").iterdir())):
        pitch_deg = params[0] if command == 205 else pitch_deg
        photos += [pitch_deg] if command == 203 or (command == 206 and params[2]) else []
    assert photos == [-60] * (2 if meeting else 3) + [-47] * 3


def test_a_pitch_that_changes_in_a_curve(tmp_path):
    day = without_transit(meeting=True, corners_m={4: 5}, aircraft=CURVES)
    assert photo_pitches(read_back(day, "dji-pilot", tmp_path)) == [-60, -60, -47, -47]
    assert "pitch changes in a curve" in notes_of(day, "dji-fly")
    assert "changes in a curve" not in notes_of(tilted_day(aircraft=CURVES), "dji-fly")


@pytest.mark.parametrize("name", [name for name in FORMATS if FORMATS[name].is_flown])
def test_the_notes_give_the_overlaps_the_tilt_and_the_crosshatch(name):
    said = notes_of(
        tilted_day(area={"crosshatch": True}, aircraft=CURVES if name != "ugcs-csv" else {}), name
    )
    assert "Lanes 30 m apart, and a photo every 12.5 m. Overlap: 64% in front and 43% at" in said
    assert (
        "tilted to -60 degrees from waypoint 3, then tilted to -47 degrees from waypoint 8" in said
    )
    assert "Crosshatch" in said and "The nose must follow the path" in said
    assert "straight down" not in said and "camera down" not in said
    assert ("these files set no heading" in said) == name.startswith("ugcs")
    assert name not in readers.NO_TRIGGER or re.search(r"timer at 2(\.5)? s or less", said)


def test_a_trigger_is_narrowed_by_as_little_as_will_do_and_as_the_camera_allows():
    assert leg_trigger_m(300, 30, 2) == 30.1
    assert leg_trigger_m(300, 30, 2, narrowest_m=10) == 29.9
    assert leg_trigger_m(305, 30, 2, narrowest_m=10) == 30
    assert leg_trigger_m(300, 30, 2, narrowest_m=29.95) == 29.95
    assert leg_trigger_m(300, 30, 2, narrowest_m=40) == 30
    for length_m in np.arange(0.7, 130, 1.3):
        assert 11 <= leg_trigger_m(length_m, 12.345, 1, narrowest_m=11) <= 12.345
        assert 11.8 <= run_trigger_m([length_m, 24.69], 12.345, 2, narrowest_m=0) <= 12.345


def test_litchi_is_not_narrowed_below_its_two_seconds(tmp_path):
    day = tilted_day(drawn.route(*LANES, spacing_m=10))  # at 5 m/s
    assert read_back(day, "litchi", tmp_path)[2].spacing_m == 10
    assert read_back(day, "ugcs", tmp_path)[2].spacing_m == 9.9
    assert read_back(with_flight(day, camera_interval_s=2), "qgc", tmp_path)[2].spacing_m == 10


@pytest.mark.parametrize(
    ("area", "key"),
    [
        ({"front_overlap": 0.8, "side_overlap": 0.7}, "survey.front_overlap"),
        ({"own": ["photo_spacing_m"]}, 'the photo_spacing_m of area "shape"'),
        ({"photo_spacing_m": None}, "survey.spacing_m"),
    ],
)
def test_photos_too_fast_get_a_speed_and_the_sites_own_key(area, key):
    stops = drawn.route(*LANES, spacing_m=7.49)
    advice = f"Lower aircraft.survey_mps to 3.7, or space the photos out with {key}"
    day = tilted_day(stops, area=area)
    assert advice in notes_of(day, "litchi")
    assert advice not in notes_of(with_flight(day, camera_interval_s=2), "litchi")
    with pytest.raises(RefusedError, match=advice):
        FORMATS["dji-fly"].write(day)  # its timer would be slower than planned


@pytest.mark.filterwarnings("ignore:Dataset has no geotransform")
def test_the_briefing_maps_the_views_in_the_right_place():
    day = build_day(strip_plan(north_m=40))  # no photo holds the northmost 10 m
    page = FORMATS["briefing"].write(day).files["briefing.html"].decode()
    assert "<b>4</b> views, usually" in page and "<b>0</b> at the worst spot" in page
    with MemoryFile(base64.b64decode(re.search('base64,(.*?)"', page)[1])) as png, png.open() as f:
        cells, colours = f.read(1), f.colormap(1)
    middle = cells[:, cells.shape[1] // 2]
    assert [colours[middle[row]][:3] for row in (5, -5)] == [(112, 112, 112), (0, 0, 0)]
    across, _, _, down, left, top = map(float, re.search(r"matrix\((.*?)\)", page)[1].split())
    fence = re.search(r'<path d="M([^"]*)Z" stroke="#000" stroke-width=".6"', page)[1]
    corners = np.array([corner.split() for corner in fence.split("L")], dtype=float)
    assert corners[[0, 2]].ravel() == pytest.approx([left, top, left + across, top + down], abs=3)
    plain = FORMATS["briefing"].write(replace(day, view_map=lambda: None))
    assert b"worst spot" not in plain.files["briefing.html"]
