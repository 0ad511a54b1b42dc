"""Aircraft presets. A value without a published source is left out; docs/site-file.md has them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

LITCHI = {"max_waypoints": 99}
DJI_FLY = {"max_waypoints": 99}  # the lower of the two figures reported
DJI_PILOT = {"max_waypoints": 65_535}


@dataclass(frozen=True)
class Preset:
    """An aircraft's values for the [camera] and [aircraft] tables. A site's own override them."""

    camera: Mapping[str, Any]
    aircraft: Mapping[str, Any]
    max_wind_mps: float | None = None  # kept out of the table, where it would change plans' ids


def _camera(
    sensor_mm: tuple[float, float], focal_mm: float, pixels: tuple[int, int], **more: float
) -> dict[str, Any]:
    return {"sensor_mm": sensor_mm, "focal_mm": focal_mm, "pixels": pixels, **more}


PRESETS = {
    "phantom-4-pro": Preset(_camera((13.2, 8.8), 8.8, (5472, 3648), min_interval_s=2), LITCHI, 10),
    "mavic-2-pro": Preset(_camera((13.2, 8.8), 10.26, (5472, 3648), min_interval_s=2), LITCHI),
    "air-2s": Preset(_camera((13.2, 8.8), 8.38, (5472, 3648)), LITCHI),
    "mini-4-pro": Preset(_camera((9.6, 7.2), 6.72, (4032, 3024), min_interval_s=2), DJI_FLY, 10.7),
    "mini-4-pro-48mp": Preset(
        _camera((9.6, 7.2), 6.72, (8064, 6048), min_interval_s=5), DJI_FLY, 10.7
    ),
    "mavic-3e": Preset(
        _camera((17.3, 13), 12.29, (5280, 3956)), DJI_PILOT | {"dji_model": "m3e"}, 12
    ),
    "matrice-100-x5": Preset(_camera((17.3, 13), 15, (4608, 3456), min_interval_s=2), {}),
    "matrice-300": Preset({}, DJI_PILOT | {"dji_model": "m300"}),
    "matrice-350": Preset({}, DJI_PILOT | {"dji_model": "m350"}),
}
