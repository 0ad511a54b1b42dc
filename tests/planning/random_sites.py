"""Seeded sites with a little of everything, anywhere on Earth."""

import hashlib

import numpy as np
import shapely

from tests.hills import write_ground
from tests.sites import at, make_site, ring, shape
from wadl_field.site.derive import resolve_area
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Camera

RULES = ("flat", "stops", "curves", "wind")  # the last three are measured; "wind" has curves too


def random_site(seed, rule="flat", folder=None):
    """A site for one of the RULES. Given a folder for its elevation file, it may have terrain."""
    chance = np.random.default_rng(seed)
    centre = (
        float(chance.uniform(-88, 88)),
        float(chance.choice([180, chance.uniform(-180, 180)])),
    )

    def sometimes(share=0.3):
        return bool(chance.random() < share)

    def star(x_m, y_m, least_m, most_m):
        corners = int(chance.integers(6, 14))
        angles = (np.arange(corners) + chance.uniform(0, 0.8, corners)) * 2 * np.pi / corners
        z = chance.uniform(least_m, most_m, corners) * np.exp(1j * angles) + complex(x_m, y_m)
        return ring(np.c_[z.real, z.imag], centre)

    def somewhere(reach_m):
        return chance.uniform(-reach_m, reach_m, 2)

    def spot(name):
        return {"name": name, "at": at(*somewhere(330), centre)}

    def several(most):
        return range(chance.integers(most + 1))

    homes = [spot(f"home {k}") for k in range(chance.integers(1, 4))]
    if sometimes():
        homes[0]["pads"] = [spot("pad")["at"]]
    areas = [shape(star(0, 0, 70, 260), [star(0, 0, 10, 45)] * sometimes(0.6), name="main")]
    for k in several(3):
        size_m = chance.choice([6, 40, 120])
        own = {"spacing_m": 20, "altitude_m": 50, "homes": ["home 0"]} if sometimes() else {}
        areas.append(shape(star(*somewhere(350), size_m / 3, size_m), name=f"area {k}", **own))
    tables = {
        "spacing_m": float(chance.uniform(22, 55)),
        "no_fly": [
            shape(
                star(*somewhere(250), 3, 70), name=f"zone {k}", clearance_m=chance.choice([0, 1, 8])
            )
            for k in several(3)
        ],
        "slow_zones": [shape(star(*somewhere(200), 30, 120), speed_mps=2.5) for _ in several(1)],
        "gates": [spot(f"gate {k}") for k in several(2)] * sometimes(),
        "boundary": shape(star(0, 0, 330, 700)) if sometimes() else None,
        "aircraft": {
            "flight_min": chance.uniform(5, 14),
            "turn_s": chance.choice([0, 3, 6]),
            "max_waypoints": int(chance.choice([24, 99])),
            "max_range_m": chance.uniform(300, 650) if sometimes() else None,
        },
        "survey": {
            "closed_loops": sometimes(0.6),
            "fill_gaps": sometimes(0.8),
            "transit_altitude_m": chance.choice([35, 70]),
        },
        "solver": {
            "effort": "quick" if sometimes(0.6) else "off",
            "link": "milp" if sometimes(0.15) else "bfs",
            "tile_min": 4,
            "tile_size": 12,
            "tile_max": 16,
        },
        "fleet": {"drones": int(chance.integers(1, 4))},
    }
    aircraft, survey = tables["aircraft"], tables["survey"]
    if rule != "flat":
        del aircraft["turn_s"]
        aircraft |= {"accel_mps2": chance.choice([1, 2.3, 4]), "climb_mps": 3, "descent_mps": 3}
        aircraft["flight_min"] += 2
        corner_m, from_deg = chance.choice([4, 15, 40]), chance.uniform(0, 360)
        if rule != "stops":
            aircraft |= {"corners": "curve", "corner_m": corner_m}
        if rule == "wind":
            tables["wind"] = {"speed_mps": 8, "from_deg": from_deg}
        for k, size_m in enumerate(chance.choice([0.8, 1.5, 3], chance.integers(3))):
            areas.append(shape(star(*somewhere(350), size_m / 2, size_m), name=f"speck {k}"))
    if folder and sometimes(0.4):
        survey["terrain"] = str(path := _write_hills(folder / f"{seed}.tif", centre, chance))
        tables["terrain_digest"] = hashlib.sha256(path.read_bytes()).hexdigest()
        aircraft["max_waypoints"] = 99
    return make_site(areas, homes, **tables)


def _write_hills(path, centre, chance):
    """Rolling ground, with knolls and hollows small enough to lie inside a curve."""
    lengths_m = np.array([700, 300, 120, 45])
    waves = 2 * np.pi / lengths_m * np.exp(2j * np.pi * chance.random(4))
    heights_m = lengths_m * chance.uniform(0.01, 0.05, 4)

    def ground(x, y):
        return 400 + np.sin(((x + 1j * y)[..., None] * waves).real) @ heights_m

    crs = f"+proj=aeqd +lat_0={centre[0]} +lon_0={centre[1]} +datum=WGS84"
    return write_ground(path, ground, centre, crs, bounds_m=(-800, -800, 800, 800), cell_m=8)


def random_photo_site(seed, rule="stops", folder=None):
    """A random site that asks for overlaps, and may have a corridor, a crosshatch or a tilt."""
    site, chance = random_site(seed, rule, folder), np.random.default_rng([seed, 1])
    frame, height_mm = Frame.of(site), chance.choice([8.8, 9.9])
    camera = Camera(
        sensor_mm=(13.2, height_mm), focal_mm=8.8, pixels=(1320, round(100 * height_mm))
    )
    photos = {
        "spacing_m": None,
        "altitude_m": 60,
        "side_overlap": chance.choice([0.4, 0.6, 0.7]),
        "front_overlap": chance.choice([0.6, 0.8, 0.8]),
    }
    site = site.model_copy(
        update={"camera": camera, "survey": site.survey.model_copy(update=photos)}
    )
    owns = [{"name": area.name, "outlines": area.outlines} for area in site.areas]
    if chance.random() < 0.4:
        line = shapely.LineString(np.cumsum(chance.uniform(-60, 160, (4, 2)), axis=0))
        width_m = float(chance.uniform(10, 110))
        outline, lines = (
            frame.outline(line.buffer(width_m / 2)),
            [frame.to_degrees(line.coords).tolist()],
        )
        owns.append({"name": "track", "outlines": [outline], "lines": lines, "width_m": width_m})
    for own in owns:
        own["crosshatch"] = chance.random() < 0.25
        own["gimbal_deg"] = -90 if "speck" in own["name"] else chance.choice([-90, -90, -90, -70])
    return site.model_copy(
        update={"areas": tuple(resolve_area(site, own, k) for k, own in enumerate(owns))}
    )
