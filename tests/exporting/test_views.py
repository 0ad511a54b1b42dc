"""Views counted from exported Litchi missions alone, with none of the product's geometry.

Each mission is flown chord by chord with the camera firing. A photo is the shape that its four
corner rays cut from level ground, which holds a spot once that is scaled by its depth.
"""

import json
from itertools import pairwise

import numpy as np
import shapely

import wadl_field
from tests.exporters.readers import litchi
from tests.hills import hill, metres_from, position, write_ground

CENTRE = (46.5, 8.0)
FIELD = shapely.Polygon([(0, 0), (230, 20), (250, 150), (120, 190), (10, 160)])
SENSOR_MM, FOCAL_MM = (13.2, 8.8), 8.8
LEAST_VIEWS = 5  # at an overlap of 80% in front and 70% to the side
NOMINAL_VIEWS = 1 / (0.2 * 0.3)
SIDEWAYS_M = 0.05  # a step that moves no farther leaves the nose as it was
SPOTS = np.mgrid[0.7:250:1.5, 0.7:190:1.5].reshape(2, -1).T
SPOTS = SPOTS[shapely.contains_xy(FIELD, *SPOTS.T)]
INNER = shapely.contains_xy(FIELD.buffer(-45), *SPOTS.T)  # by half a photo's long side


def level(x, y):
    return 0 * x


def exported(folder, corners="stop", ground=level, **survey):
    """Plan the field and read back its missions."""
    if ground is not level:
        survey["terrain"] = write_ground(folder / "dem.tif", ground, CENTRE, "EPSG:32632").name
    survey = {"altitude_m": 60, "side_overlap": 0.7, "front_overlap": 0.8} | survey
    (site := folder / "site.toml").write_text(
        f'[aircraft]\naccel_mps2 = 2.3\nflight_min = 20\ncorners = "{corners}"\n'
        f"[camera]\nsensor_mm = {list(SENSOR_MM)}\nfocal_mm = {FOCAL_MM}\npixels = [5472, 3648]\n"
        '[solver]\neffort = "off"\n'
        f"[[area]]\npoints = {[position(CENTRE, *xy) for xy in FIELD.exterior.coords[:-1]]}\n"
        f"[[home]]\nat = {position(CENTRE, -20, 80)}\n[survey]\n"
        + "".join(f"{key} = {json.dumps(value)}\n" for key, value in survey.items()),
        encoding="utf-8",
    )
    plan = wadl_field.plan_site(wadl_field.load_site(site), jobs=1)
    assert not wadl_field.export_plan(plan, folder, ["litchi"]).refused
    return [litchi(path) for path in sorted(folder.glob("litchi/*.csv"))]


def rounded(before, here, after, curve_m):
    """The path at a waypoint: round a circle that touches both legs, or the waypoint itself."""
    back, on = before - here, after - here
    back_m, on_m = np.hypot(*back[:2]), np.hypot(*on[:2])
    if curve_m <= 0.2 or min(back_m, on_m) < 0.5:
        return np.array([here])
    path = np.linspace(here + back * curve_m / back_m, here + on * curve_m / on_m, 41)
    inward = (back / back_m + on / on_m)[:2]
    cosine = np.hypot(*inward) / 2  # of half the angle between the legs
    if 1e-3 < cosine < 1 - 1e-9:
        centre = here[:2] + inward / (2 * cosine) * curve_m / cosine
        spokes = path[:, :2] - centre
        path[:, :2] = centre + spokes * np.hypot(*spokes[0]) / np.hypot(*spokes.T)[:, None]
    return path


def photos(stops, ground):
    """Each photo of a mission: the camera's place, the way that its nose points, and its pitch."""
    x, y = metres_from(CENTRE, *np.array([(stop.lat, stop.lon) for stop in stops]).T)
    places = np.c_[x, y, [stop.height_m + ground(x[0], y[0]) for stop in stops]]
    padded = places[[0, *range(len(places)), -1]]
    corners = [rounded(*padded[k : k + 3], stop.corner_m) for k, stop in enumerate(stops)]
    nose, due_m = np.array([0, 1]), 0
    for stop, (here, there) in zip(stops, pairwise(corners), strict=False):
        if stop.photo:
            yield here[0], nose, stop.pitch_deg
            due_m = stop.spacing_m
        path = np.vstack([here[len(here) // 2 :], there[: len(there) // 2 + 1]])
        for a, b in pairwise(path):
            if (length_m := np.hypot(*(b - a)[:2])) > SIDEWAYS_M:
                nose = (b - a)[:2] / length_m
            if not stop.spacing_m:
                due_m = 0
                continue
            while due_m < length_m:
                yield a + (b - a) * due_m / length_m, nose, stop.pitch_deg
                due_m += stop.spacing_m
            due_m -= length_m


def footprint(nose, pitch_deg):
    """The ground in a photo from one metre up. None of it is too far ahead to count."""
    down, forward = np.array([0, 0, -1]), np.append(nose, 0)
    pitch, right = np.radians(pitch_deg), np.cross(down, forward)
    axis = forward * np.cos(pitch) - down * np.sin(pitch)
    across, up = right * SENSOR_MM[0] / 2, np.cross(right, axis) * SENSOR_MM[1] / 2
    corners = [(-1, -1), (-1, 1), (1, 1), (1, -1)]
    rays = np.array([axis * FOCAL_MM + i * across + j * up for i, j in corners])
    on_ground = rays[:, :2] / -rays[:, 2:]
    assert (on_ground @ nose).max() <= 3
    return shapely.Polygon(on_ground)


def seen(missions, ground=level):
    """Which spots (columns) each photo (rows) holds, and each photo's heading in degrees."""
    ground_m, held, headings_deg = ground(*SPOTS.T), [], []
    for place, nose, pitch_deg in (photo for stops in missions for photo in photos(stops, ground)):
        scaled = (SPOTS - place[:2]) / (place[2] - ground_m)[:, None]
        held.append(shapely.contains_xy(footprint(nose, pitch_deg), *scaled.T))
        headings_deg.append(np.degrees(np.arctan2(*nose)))
    return np.array(held), np.array(headings_deg)


def assert_views(held, passes=1):
    views = held.sum(axis=0)
    assert (views >= LEAST_VIEWS).mean() >= 0.998
    assert views[INNER].mean() >= 0.96 * passes * NOMINAL_VIEWS


def on_two_headings(held, headings_deg, least):
    """Whether each spot is in so many photos on each of two headings at right angles."""
    crossed = np.zeros(len(SPOTS), dtype=bool)
    for heading_deg in range(0, 90, 10):
        off_deg = abs((headings_deg - heading_deg + 90) % 180 - 90)
        along, across = held[off_deg <= 15].sum(axis=0), held[off_deg >= 75].sum(axis=0)
        crossed |= np.minimum(along, across) >= least
    return crossed


def test_a_plain_survey_holds_its_views(tmp_path):
    assert_views(seen(exported(tmp_path))[0])


def test_a_survey_with_curves_holds_its_views(tmp_path):
    missions = exported(tmp_path, corners="curve")
    assert max(stop.corner_m for stops in missions for stop in stops) > 5
    assert_views(seen(missions)[0])


def test_a_crosshatch_sees_the_ground_twice_as_often_and_on_two_headings(tmp_path):
    held, headings_deg = seen(exported(tmp_path, crosshatch=True))
    assert_views(held, passes=2)
    assert held.sum(axis=0)[INNER].mean() < 2.6 * NOMINAL_VIEWS
    assert on_two_headings(held, headings_deg, 2).mean() >= 0.95
    assert on_two_headings(held, headings_deg, LEAST_VIEWS)[INNER].mean() >= 0.97


def test_a_tilted_camera_holds_its_views(tmp_path):
    missions = exported(tmp_path, gimbal_deg=-60)
    assert {stop.pitch_deg for stops in missions for stop in stops if stop.photo} == {-60}
    assert_views(seen(missions)[0])


def test_a_survey_over_a_hill_holds_its_views(tmp_path):
    views = seen(exported(tmp_path, ground=hill), hill)[0].sum(axis=0)
    assert (views >= LEAST_VIEWS).mean() >= 0.998
