"""What `doctor` tries. Each check imports its own libraries, so a broken one fails alone.

A check is given a scratch folder. It returns what it found, or raises.
"""

import math
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

import wadl_field
from wadl_field.cli import output
from wadl_field.errors import WadlError

if TYPE_CHECKING:
    from solvers.tiles.shape import TileShape

SITE = """
[aircraft]
flight_min = 5
[survey]
spacing_m = 30
[solver]
effort = "off"
[[area]]
name = "field"
points = [[46.5, 8.0], [46.5, 8.003], [46.502, 8.003], [46.502, 8.0]]
[[home]]
name = "camp"
at = [46.4998, 7.9998]
"""


def expect(holds: object, otherwise: str) -> None:
    """Fail the check with a message, unless a condition holds."""
    if not holds:
        raise WadlError(otherwise)


def projections(folder: Path) -> str:
    """Check the local frame, and PROJ's database of coordinate systems."""
    import pyproj

    from wadl_field.site.frame import Frame

    # A degree of the equator is a 360th of it, and a UTM zone's middle is 500 km east.
    east_m, _ = Frame((0, 0)).to_xy((0, 1))
    expect(math.isclose(east_m, math.tau * 6_378_137 / 360), "A degree has the wrong length.")
    easting_m, _ = pyproj.Transformer.from_crs(4326, 32632).transform(46.5, 9)
    expect(math.isclose(easting_m, 500_000), "A UTM position is wrong.")
    return f"PROJ {pyproj.proj_version_str} and its list of coordinate systems"


def sat(folder: Path) -> str:
    """Check the SAT solver on a tile whose shortest loop is known."""
    from solvers.tiles.popcorn import shortest_loop

    tile = _square_tile(5)
    loop = shortest_loop(tile)
    expect(tile.is_loop(loop) and len(loop) == 26, "The loop of a 5 x 5 tile is wrong.")
    return f"python-sat {version('python-sat')} found the shortest loop of a tile"


def workers(folder: Path) -> str:
    """Check that worker processes start and answer."""
    from solvers.stopping import never
    from solvers.tiles.pool import solve_shapes

    solved = list(solve_shapes([_square_tile(3), _square_tile(4)], 2, lambda *_: None, never))
    expect(all(tile.is_loop(loop) for tile, loop, _ in solved), "A worker's loop is wrong.")
    return f"{len({worker for *_, worker in solved})} processes solved a tile each"


def milp(folder: Path) -> str:
    """Check the MILP solver on a linking whose answer is known."""
    from solvers.link.forest import lightest_forest
    from solvers.stopping import never

    # Three tiles in a row, of which one battery holds two.
    alone = [(-1, tile) for tile in range(3)]
    weights = dict.fromkeys(alone, (60.0, 1.0)) | dict.fromkeys([(0, 1), (1, 2)], (30.0, 1.0))
    forest = lightest_forest(weights, (100, 99), alone, 100, never)
    expect(forest.trees == 2 and forest.proven, "The best linking was not found.")
    return f"PuLP {version('pulp')} and HiGHS {version('highspy')} proved a flight count"


def terrain(folder: Path) -> str:
    """Check that an elevation file is read and followed."""
    import numpy as np
    import rasterio

    path, cells = folder / "slope.tif", 40
    corner = rasterio.Affine(0.0005, 0, 7.99, 0, -0.0005, 46.51)
    layout = {"width": cells, "height": cells, "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", crs="EPSG:4326", transform=corner, **layout) as file:
        file.write(np.tile(np.arange(cells, dtype="float32") + 500, (cells, 1)), 1)
    flight = _plan(folder, f"survey.terrain={path.name}").flights[0]
    # The home is 19.6 cells from the west edge, and a cell's height is that at its centre.
    expect(abs((flight.elevation_m or 0) - 519.1) < 0.1, "The ground's height was misread.")
    return f"GDAL {rasterio.__gdal_version__} read a slope, and the flights follow it"


def search(folder: Path) -> str:
    """Check that the search compiles, and improves a plan."""
    from solvers.refine import warm_up
    from solvers.stopping import never

    ready = warm_up(lambda: output.note("Compiling the search. This is done once."), never)
    expect(ready, "The search did not compile.")
    linked, refined = _plan(folder), _plan(folder, "solver.effort=quick")
    expect(refined.minutes < linked.minutes, "The search did not improve a plan.")
    return f"numba {version('numba')} compiled it, and it shortened a plan"


def cache(folder: Path) -> str:
    """Check that the cache folder can be written."""
    from wadl_field.files import cache_folder, write_atomic

    write_atomic(probe := cache_folder() / f"{folder.name}.tmp", "")
    probe.unlink()
    return f"{cache_folder()} can be written"


def exports(folder: Path) -> str:
    """Check that every format is written, and that the maps read back."""
    from wadl_field.importers import read_features

    wadl_field.save_plan(_plan(folder), path := folder / "field.plan.json")
    result = wadl_field.export_plan(path, folder / "missions")
    expect(not result.refused, " ".join(result.refused.values()))
    for name in ("kml", "geojson"):
        kinds = {feature.kind for feature in read_features(result.files[name][0]).features}
        expect("polygon" in kinds, f"The fence was not read back from the {name} export.")
    return f"{len(result.files)} formats written, and the two maps read back"


def app(folder: Path) -> str:
    """Check that the app opens."""
    import asyncio

    from wadl_field.tui.app import FieldApp

    async def open_and_close() -> None:
        async with FieldApp(folder=folder, state=folder / "state").run_test() as pilot:
            await pilot.pause()

    asyncio.run(open_and_close())
    return f"Textual {version('textual')} opened it, out of sight"


def _square_tile(side: int) -> "TileShape":
    from solvers.tiles.shape import TileShape

    cells = [divmod(cell, side) for cell in range(side**2)]
    edges = [
        (a, b) for b in range(len(cells)) for a in range(b) if math.dist(cells[a], cells[b]) == 1
    ]
    return TileShape.from_lists(cells, sorted(edges))


def _plan(folder: Path, *settings: str) -> "wadl_field.Plan":
    (path := folder / "field.toml").write_text(SITE, encoding="utf-8")
    return wadl_field.plan_site(wadl_field.load_site(path, settings))


CHECKS: dict[str, Callable[[Path], str]] = {
    check.__name__: check
    for check in (projections, sat, workers, milp, terrain, search, cache, exports, app)
}
