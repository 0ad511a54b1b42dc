"""Made-up sites of the shapes that fields have, at 80/70, each the same for the same seed."""

import math
import random
from pathlib import Path

import numpy as np
import shapely
from shapely import affinity

from tests.sites import at, ring
from wadl_field.site.load import resolve_site

TABLES = {
    "aircraft": {
        "flight_min": 20,
        "survey_mps": 6,
        "accel_mps2": 2.3,
        "climb_mps": 3,
        "descent_mps": 3,
    },
    "camera": {"sensor_mm": [17.3, 13], "focal_mm": 12.29, "pixels": [5280, 3956]},
    "survey": {"altitude_m": 60, "side_overlap": 0.7, "front_overlap": 0.8},
}


def rectangle(rng):
    return shapely.box(0, 0, rng.uniform(1, 2), 1)


def strip(rng):
    return shapely.box(0, 0, rng.uniform(8, 20), 1)


def l_shape(rng):
    return rectangle(rng) - shapely.box(rng.uniform(0.3, 0.6), rng.uniform(0.3, 0.6), 2, 2)


def u_shape(rng):
    bay = shapely.box(rng.uniform(0.3, 0.5), rng.uniform(0.3, 0.5), rng.uniform(0.9, 1.1), 2)
    return shapely.box(0, 0, 1.4, 1) - bay


def blob(rng):
    angles = np.linspace(0, math.tau, 40, endpoint=False)
    waves = [rng.uniform(0, 0.5 / k) * np.cos(k * angles + rng.uniform(0, 7)) for k in range(2, 6)]
    edge = (1 + sum(waves)) * np.exp(1j * angles)
    return shapely.Polygon(np.column_stack([edge.real, edge.imag]))


KINDS = {"rectangle": rectangle, "strip": strip, "L": l_shape, "U": u_shape, "blob": blob}


def shape_site(seed):
    """A site of 8 to 40 ha at any bearing, with its home 30 m outside. Seeds take kinds in turn."""
    rng, kind = random.Random(seed), list(KINDS)[seed % len(KINDS)]
    hectares, bearing_deg, fence = rng.uniform(8, 40), rng.uniform(0, 360), KINDS[kind](rng)
    scale = math.sqrt(hectares * 1e4 / fence.area)
    fence = affinity.rotate(affinity.scale(fence, scale, scale), -bearing_deg)
    home = fence.buffer(30).exterior.interpolate(rng.random(), normalized=True)
    data = TABLES | {
        "format": 1,
        "name": f"seed {seed}: {kind}, {hectares:.0f} ha, turned {bearing_deg:.0f} degrees",
        "area": [{"points": [list(corner) for corner in ring(fence.exterior.coords[:-1])]}],
        "home": [{"at": list(at(home.x, home.y))}],
    }
    return resolve_site(data, Path("shape.toml"))
