"""The refusal for ground that no pilot can see: how much, where, and what would mend it."""

import math
from collections.abc import Iterator
from string import ascii_uppercase

import numpy as np
import shapely

from solvers.graph import connected_components, indices_by_label
from wadl_field.errors import NoPlanError
from wadl_field.flight.model import FlightModel
from wadl_field.geo.terrain_following import LIFT_M
from wadl_field.planning.refusals import TERRAIN_ROOM_M
from wadl_field.site.errors import quoted_list
from wadl_field.wording import Advice, count, listed

PATCHES_LISTED = 4
MAP_COLUMNS = 56
MAP_ROWS = 15  # with its key it fits 24 lines. A row is about twice as tall as a column is wide
SAMPLES = 80  # across a piece


def check_sight(model: FlightModel, legal_s: np.ndarray, sighted_s: np.ndarray) -> None:
    """Refuse photo points that no home can fly to in sight.

    It takes the transit times from each home: by any legal way, and by a way that is in sight.
    """
    points = model.points
    is_lost = points.required & np.isinf(sighted_s).all(axis=0)
    if not is_lost.any():
        return
    lost = np.flatnonzero(is_lost)
    areas = [model.geometry.passes[piece].area for piece in points.piece[lost]]
    needed_m = _needed_m(model, points.xy[lost], np.isfinite(legal_s[:, lost]))
    is_hidden = needed_m > [area.altitude_m for area in areas]
    names = list(dict.fromkeys(area.name for area in areas))
    why = "hills hide that ground from every home that may serve it"
    if not is_hidden.all():
        why = "every way there passes behind a hill, even at survey.max_altitude_m"
    if is_hidden.any() and not is_hidden.all():
        why = f"hills hide {is_hidden.sum():,} from every home, and every way to the rest"
    remedies = _higher(model, lost, legal_s) if is_hidden.all() else []
    remedies += [
        "Cut that ground out of the area.",
        "Set aircraft.line_of_sight = false, if the rules let you fly out of sight.",
    ]
    text = (
        f"{len(lost):,} of the photo points in area{'s' * (len(names) > 1)} {quoted_list(names)} "
        f"cannot be flown in the pilot's sight: {why}.{listed(_patches(model, is_lost))}\n"
        "Do one of these:\n  Add a home that sees that ground."
    )
    others, sketch = listed(remedies), _text_map(model, is_lost)
    refusal = NoPlanError(
        Advice(
            f"{text} wadl-field homes SITE suggests spots.{others}\n{sketch}",
            in_app=f"{text} The key h suggests spots.{others}",
        )
    )
    refusal.sketch = sketch
    raise refusal


def _needed_m(model: FlightModel, xy: np.ndarray, may_serve: np.ndarray) -> np.ndarray:
    """The altitude at which each point is seen from the best of the homes that may serve it."""
    by_home = [
        np.max([model.viewshed(home, n).needed_m(xy) for n in model.limiting_aircraft(home)], 0)
        for home in range(len(may_serve))
    ]
    return np.where(may_serve, by_home, np.inf).min(axis=0) + LIFT_M


def _patches(model: FlightModel, is_lost: np.ndarray) -> Iterator[str]:
    """A line for each of the largest patches of lost points, and one for all the others."""
    points, geometry = model.points, model.geometry
    once = is_lost & (points.piece < len(geometry.pieces))  # a crosshatch has its ground twice
    lost = np.flatnonzero(once if once.any() else is_lost)
    label = connected_components(len(is_lost), points.edges[is_lost[points.edges].all(axis=1)])
    pieces_ha = np.array([piece.shape.area / 1e4 for piece in geometry.passes])
    each_ha = (pieces_ha / np.bincount(points.piece, minlength=len(pieces_ha)).clip(1))[
        points.piece
    ]
    patches = [lost[some] for some in indices_by_label(label[lost])]
    patches.sort(key=lambda patch: -each_ha[patch].sum())
    for patch in patches[:PATCHES_LISTED]:
        xy = points.xy[patch]
        middle = xy[np.hypot(*(xy - xy.mean(axis=0)).T).round(3).argmin()]
        yield (
            f"about {_hectares(each_ha[patch].sum())} round {geometry.frame.describe(middle)}, "
            f'in "{geometry.passes[points.piece[patch[0]]].area.name}"'
        )
    if others := patches[PATCHES_LISTED:]:
        others_ha = _hectares(each_ha[np.concatenate(others)].sum())
        yield f"about {others_ha} in {count(len(others), 'more place')}"


def _hectares(hectares: float) -> str:
    return f"{max(hectares, 0.01):,.{1 if hectares >= 1 else 2}f} ha"


def _higher(model: FlightModel, lost: np.ndarray, legal_s: np.ndarray) -> list[str]:
    """The remedy of flying higher, if an altitude that shows all of the ground fits the ceiling."""
    site, points = model.site, model.points
    altitudes_m: dict[str, int] = {}
    for number in np.unique(points.piece[lost]).tolist():
        piece, own = model.geometry.passes[number], lost[points.piece[lost] == number]
        needed_m = _needed_m(model, points.xy[own], np.isfinite(legal_s[:, own]))
        if piece.area.side_overlap is not None:  # its points move with the altitude
            may_serve = np.isfinite(legal_s[:, own]).any(axis=1)[:, None]
            needed_m = np.append(needed_m, _needed_m(model, _all_over(piece.shape), may_serve))
        name = piece.area.name
        altitudes_m[name] = max(altitudes_m.get(name, 0), math.ceil(np.nanmax(needed_m)))
    bands_m = site.transit_altitude_m(site.fleet.drones) - site.transit_altitude_m(1)
    if max(altitudes_m.values()) + bands_m + TERRAIN_ROOM_M > site.survey.max_altitude_m:
        return []
    each = [f'{altitude_m} m for "{name}"' for name, altitude_m in altitudes_m.items()]
    return [f"Fly higher, which makes the photos coarser: an altitude_m of {' and '.join(each)}."]


def _all_over(shape: shapely.Polygon) -> np.ndarray:
    """Spots all over a shape and along its edge."""
    low, high = np.reshape(shape.bounds, (2, 2))
    xy = np.stack(np.meshgrid(*np.linspace(low, high, SAMPLES).T), axis=-1).reshape(-1, 2)
    edge = shapely.get_coordinates(shape.segmentize(max(high - low) / SAMPLES))
    return np.concatenate([xy[shapely.contains_xy(shape, *xy.T)], edge])


def _text_map(model: FlightModel, is_lost: np.ndarray) -> str:
    """The areas, the lost ground and the homes in letters, with a key."""
    site, geometry, xy = model.site, model.geometry, model.points.xy
    homes = geometry.frame.to_xy([home.at for home in site.homes])
    ground = shapely.union_all([piece.shape for piece in geometry.pieces])
    extent = np.concatenate([homes, np.reshape(ground.bounds, (2, 2))])
    low, high = extent.min(axis=0), extent.max(axis=0)
    column_m = max((high - low) / (MAP_COLUMNS - 1, 2 * (MAP_ROWS - 1)))
    corner, step_m = np.array([low[0], high[1]]), np.array([column_m, -2 * column_m])

    def cells(spots: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        columns, rows = np.rint((spots - corner) / step_m).astype(int).T
        return rows, columns

    letters = np.full(np.max(cells(extent), axis=1) + 1, " ")
    middles = corner + step_m * np.argwhere(letters)[:, ::-1]
    middles = middles[shapely.contains_xy(ground, *middles.T)]
    _, nearest = shapely.STRtree(shapely.points(xy)).query_nearest(
        shapely.points(middles), all_matches=False
    )
    letters[cells(np.concatenate([middles, xy]))] = "."
    letters[cells(np.concatenate([middles[is_lost[nearest]], xy[is_lost]]))] = "#"
    signs = [ascii_uppercase[k] if k < 26 else "+" for k in range(len(homes))]
    letters[cells(homes)] = signs
    key = ", ".join(
        f'{sign} is home "{home.name}"' for sign, home in zip(signs, site.homes, strict=True)
    )
    rows = "\n".join("".join(row).rstrip() for row in letters).strip("\n").split("\n")
    return (
        f"North is up, and the map is {high[0] - low[0]:,.0f} m wide. # is that ground, {key}:"
        f"{listed(rows)}"
    )
