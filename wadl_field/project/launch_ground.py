"""Reading the ground that crews may stand on, from a file in any input format."""

from contextlib import suppress
from pathlib import Path

from wadl_field.errors import InputError
from wadl_field.importers import Feature, NeedsCrsError, read_features
from wadl_field.importers.projection import GIVE_CRS
from wadl_field.importers.text import errors_reworded
from wadl_field.planning.homes.terms import LaunchGround
from wadl_field.site.errors import quoted_list
from wadl_field.site.model import Outline
from wadl_field.site.outlines import has_far_ends, valid_outlines
from wadl_field.site.sources import feature_outlines


def read_launch_ground(path: Path, crs: str | None = None) -> LaunchGround:
    """A file's polygons as ground, its lines as tracks, and its points as spots."""
    try:
        contents = read_features(path, crs)
    except NeedsCrsError as error:
        advice = "Give its coordinate system, such as EPSG:32723 (--crs)."
        raise NeedsCrsError(str(error).replace(GIVE_CRS, advice)) from error
    features = [feature for feature in contents.features if feature.use != "no_fly"]
    if not features:
        raise InputError(f"{path}: It holds only no-fly zones. Name a file of ground to stand on.")
    polygons, lines, points = (
        [feature for feature in features if feature.kind == kind]
        for kind in ("polygon", "line", "point")
    )
    notes: list[str] = []
    with errors_reworded(f"{path}: "):
        outlines = [o for shape in polygons for o in feature_outlines(shape, len(polygons), notes)]
    if joined := _outline_of_rows(points):
        notes.append(
            f"Its {len(points)} rows were joined as an outline, and homes may lie anywhere in it. "
            "If each row is a spot, give each its own name in a column headed name."
        )
        outlines, points = [*outlines, *joined], []
    if loops := [line.name for line in lines if len(line.points) > 3 and not line.is_open_line]:
        notes.append(
            f"{quoted_list(loops)} is a line, so homes lie on it and not within it. For the ground "
            "within, save it as a polygon."
        )
    spots = [(point.name if point.is_named else "", point.points[0]) for point in points]
    spots += [("", line.points[0]) for line in lines if len(set(line.points)) == 1]
    return LaunchGround(
        path.name,
        tuple(outlines),
        tuple(line.points for line in lines if len(set(line.points)) > 1),
        tuple(spots),
        (*contents.warnings, *(f"{path.name}: {note}" for note in notes)),
    )


def _outline_of_rows(points: list[Feature]) -> tuple[Outline, ...]:
    """The outline that a table's rows go round. None if they are named, or go round nothing."""
    ring = tuple(point.points[0] for point in points)
    are_named = len({point.name for point in points if point.is_named}) > 1
    if not all(point.is_row for point in points) or are_named or len(set(ring)) < 3:
        return ()
    with suppress(InputError):
        outlines, mended = valid_outlines(ring, ())
        if not (mended or (len(ring) > 4 and has_far_ends(ring))):
            return outlines
    return ()
