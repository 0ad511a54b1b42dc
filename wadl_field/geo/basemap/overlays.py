"""Files of shapes and points that a map shows for reference, such as nests and paths."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wadl_field.errors import InputError
from wadl_field.importers import NeedsCrsError, read_features
from wadl_field.site.frame import Frame


@dataclass(frozen=True, eq=False)
class Overlay:
    """One file's points and lines, in metres. A polygon is the lines round it."""

    name: str
    points: np.ndarray
    lines: list[np.ndarray]
    names: list[str]  # those that the file gives to its shapes and points
    name_xy: np.ndarray  # a spot for each

    @property
    def xy(self) -> np.ndarray:
        """All of its points and corners."""
        return np.concatenate([self.points, *self.lines])


def read_overlay(path: Path, frame: Frame) -> Overlay:
    """Read any input file. The rows of a table are points, whatever their names."""
    try:
        features = read_features(path).features
    except NeedsCrsError as error:
        raise InputError(
            f"{path}: Its positions are not in degrees, and it does not say what they are in. "
            "Save it again in WGS 84, or in a format that names its coordinate system."
        ) from error
    rings = [(feature, ring) for feature in features for ring in (feature.points, *feature.holes)]
    if not (positions := [position for _, ring in rings for position in ring]):
        raise InputError(f"{path}: It holds no shapes or points.")
    ends = np.cumsum([len(ring) for _, ring in rings])[:-1]
    points, lines, names, spots = [np.empty((0, 2))], [], [], []
    for (feature, ring), xy in zip(rings, np.split(frame.to_xy(positions), ends), strict=True):
        if feature.kind == "point" or feature.is_row:
            points.append(xy)
        else:
            lines.append(np.vstack([xy, xy[:1]]) if feature.kind == "polygon" else xy)
        if feature.is_named and feature.name and ring is feature.points:
            names.append(feature.name)
            spots.append(xy[len(xy) // 2])
    return Overlay(path.stem, np.concatenate(points), lines, names, np.reshape(spots, (-1, 2)))
