"""The same photos from a ground station's lanes and from wadl-field, side by side.

    python -m tests.benchmarks.ground_station [SITE ...] [--set aircraft.corners=curve] [--shapes 8]

Both are timed by the planner's rule of flight time, on flat ground in still air.
"""

import argparse
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import numpy as np
import shapely

from sample_sites import SAMPLES
from tests.benchmarks.lanes import StationPlanner
from tests.benchmarks.shapes import shape_site
from tests.sites import LEVEL
from wadl_field import load_site, plan_site
from wadl_field.flight.photos import count_views, photos_of
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.planning.flown_path import local_waypoints
from wadl_field.site.load import with_overrides

SPOTS = 40_000  # at which views are counted, over all of a site's ground
PEER = "ground station"
OURS = {"closed": "survey.closed_loops=true", "open": "survey.closed_loops=false"}


class Figures(NamedTuple):
    flights: int
    minutes: float
    corners: int
    photos: int
    viewed: float | None  # the share of the ground in min_views photos; None with no camera


def figures(geometry, flights, timings):
    """The totals of some flights. A timing is anything with `seconds` and `stops`."""
    curved = geometry.site.aircraft.flies_curves
    photos = [photo for flight in flights for photo in photos_of(flight, curved)]
    return Figures(
        len(flights),
        sum(timing.seconds for timing in timings) / 60,
        sum(timing.stops for timing in timings),
        len(photos),
        viewed(geometry, photos) if geometry.site.camera else None,
    )


def viewed(geometry, photos):
    """The share of the ground that is in its area's min_views photos, or else in one."""
    step_m, enough = (geometry.hectares * 1e4 / SPOTS) ** 0.5, []
    for piece in geometry.pieces:
        west, south, east, north = piece.shape.bounds
        x, y = np.mgrid[west + step_m / 2 : east : step_m, south + step_m / 2 : north : step_m]
        spots = (x + 1j * y)[shapely.contains_xy(piece.shape, x, y)]
        views = count_views(photos, geometry.site.camera, spots, np.zeros(len(spots)))
        enough.append(views >= (piece.area.min_views or 1))
    return float(np.concatenate(enough).mean())


def peer_figures(site):
    geometry = SiteGeometry(site)
    planner = StationPlanner(geometry)
    flights = planner.best_flights()
    return figures(geometry, flights, [planner.timing(flight) for flight in flights])


def our_figures(site):
    geometry, plan = SiteGeometry(site), plan_site(site)
    flights = [local_waypoints(flight, geometry.frame) for flight in plan.flights]
    return figures(geometry, flights, plan.flights)


def flat_and_calm(site):
    """The site without terrain and wind, of which the peer knows nothing."""
    survey = site.survey.model_copy(update={"terrain": None})
    return site.model_copy(update={"survey": survey, "terrain_digest": None, "wind": None})


def show(method, result, peer):
    share = "-" if result.viewed is None else f"{result.viewed:.2%}"
    print(
        f"  {method:16}{result.flights:7}{result.minutes:9.1f}{result.corners:9}{result.photos:8}"
        f"{share:>14}{result.minutes / peer.minutes:21.1%}",
        flush=True,
    )


def sites_of(args):
    """Each site that the command line asks for, with its name."""
    for name in args.sites or ([] if args.shapes else SAMPLES):
        yield (
            Path(name).stem,
            load_site(SAMPLES.get(name, name), LEVEL * (name == "crozier") + args.set),
        )
    for seed in range(args.seed, args.seed + args.shapes):
        site = with_overrides(shape_site(seed), args.set)
        yield site.name, site


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sites", nargs="*", help="site files or samples' names; default: samples")
    parser.add_argument("--set", action="append", default=[], metavar="TABLE.KEY=VALUE")
    parser.add_argument("--shapes", type=int, default=0, help="add so many made-up sites at 80/70")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first of those")
    parser.add_argument(
        "--loops",
        nargs="*",
        choices=OURS,
        default=list(OURS),
        help="our plans; none: only the peer",
    )
    args = parser.parse_args()
    print(f"{'':18}Flights  Minutes  Corners  Photos  In min_views  Of the peer's minutes")
    shares = {loops: [] for loops in args.loops}
    for name, site in sites_of(args):
        print(name)
        show(PEER, peer := peer_figures(site), peer)
        for loops in shares:
            ours = our_figures(flat_and_calm(with_overrides(site, [OURS[loops]])))
            show(f"ours, {loops}", ours, peer)
            shares[loops].append(ours.minutes / peer.minutes)
    for loops, some in shares.items():
        print(f"Ours, {loops}: {mean(some):.1%} of the peer's minutes in the mean.")


if __name__ == "__main__":
    main()
