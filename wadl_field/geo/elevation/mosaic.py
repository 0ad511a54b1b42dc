"""Joining elevation files into one raster, for the part of them that a site needs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wadl_field.errors import InputError
from wadl_field.geo.elevation.files import ElevationFile
from wadl_field.geo.elevation.flaws import mask_undeclared_nodata
from wadl_field.geo.elevation.raster import NoDataReason, Raster, apply_affine, bilinear
from wadl_field.importers.datums import EARTH, transformer_to_wgs84

BORDER_CELLS = 2  # of unknown ground round a raster, so that every other cell has neighbours
MAX_CELLS = 200_000_000
PLAUSIBLE_M = (-500.0, 9000.0)  # anything else is a no-data value that the file does not declare
ALIGNED_CELLS = 0.02  # files whose cells are out of line by less are tiles of one grid
AGREE_M = 10.0  # files that differ by more count from different zeros, or one holds no heights
SHORTEST_JOIN_CELLS = 10  # along fewer, a step may be a real cliff
RESAMPLING_STEPS = 64
ROWS_AT_ONCE = 256


@dataclass(frozen=True, eq=False)
class _AlignedTiles:
    """One layer of the mosaic: files whose cells line up. Columns and rows are the first's."""

    mesh: np.ndarray  # the site's mesh of positions, as columns and rows
    cell_m: float
    offsets: dict[ElevationFile, np.ndarray]  # the column and row of each one's first cell

    @property
    def first(self) -> ElevationFile:
        return next(iter(self.offsets))


def build_mosaic(
    files: Sequence[ElevationFile], lon_lat: np.ndarray
) -> tuple[Raster, np.ndarray, tuple[ElevationFile, ...]]:
    """Join the ground under a (rows, columns, 2) mesh of positions, on the finest file's cells.

    Returns the raster, the mesh as its columns and rows, and the files that have a part in it.

    Where files overlap, the finer one counts, and among equals the higher ground.
    """
    layers = _layers(files, lon_lat)
    raster, corner = _read(layers[0], whole_site=len(layers) > 1)
    for layer in layers[1:]:
        _resample_into(raster, layer, layers[0].first)
        mask_undeclared_nodata(raster, layers[0].cell_m, [0])  # their edge may lie between tiles
    used = tuple(file for layer in layers for file in layer.offsets)
    return raster, layers[0].mesh - corner, used


def _layers(files: Sequence[ElevationFile], lon_lat: np.ndarray) -> list[_AlignedTiles]:
    """Group the files that reach the site into layers of aligned tiles, the finest first."""
    layers: list[_AlignedTiles] = []
    edge_m = EARTH.line_length(*lon_lat[:, 0].T)
    for file in files:
        mesh = file.pixels(lon_lat)
        if not np.isfinite(mesh).all():
            continue
        low, high = _window(mesh)
        if (high <= 0).any() or (low >= file.size).any():
            continue
        for layer in layers:
            offset = (layer.mesh - mesh)[0, 0].round().astype(int)
            if abs(layer.mesh - mesh - offset).max() < ALIGNED_CELLS:
                layer.offsets[file] = offset
                break
        else:
            cell_m = edge_m / np.linalg.norm(np.diff(mesh[:, 0], axis=0), axis=1).sum()
            layers.append(_AlignedTiles(mesh, cell_m, {file: np.zeros(2, dtype=int)}))
    if not layers:
        raise _no_overlap_error(files[0], len(files))
    return sorted(layers, key=lambda layer: layer.cell_m)


def _no_overlap_error(file: ElevationFile, count: int) -> InputError:
    """The error for files that all miss the site, which says where the first one lies."""
    others = ", and nor do the other elevation files" if count > 1 else ""
    return InputError(
        f"{file.name} does not reach this site{others}. {file.whereabouts()} "
        "Check that coordinate system, or give a file that covers the site."
    )


def _window(mesh: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first column and row that bear on a mesh, and those just past the last."""
    low, high = np.floor(mesh.min(axis=(0, 1))), np.ceil(mesh.max(axis=(0, 1)))
    return low.astype(int) - 1, high.astype(int) + 2


def _read(layer: _AlignedTiles, whole_site: bool = False) -> tuple[Raster, np.ndarray]:
    """Read a layer into a raster with a border of unknown cells. Also its first column and row.

    With `whole_site`, the raster reaches past the layer's files, for other layers to fill.
    """
    from rasterio import Affine

    low, high = _window(layer.mesh)
    parts = {
        file: (np.maximum(low, offset), np.minimum(high, offset + file.size))
        for file, offset in layer.offsets.items()
    }
    if not whole_site:
        low = np.min([start for start, _ in parts.values()], axis=0)
        high = np.max([end for _, end in parts.values()], axis=0)
    if np.prod(high - low, dtype=float) > MAX_CELLS:
        raise InputError(
            f"{layer.first.name} has more than {MAX_CELLS:,} cells under this site. "
            "Give a coarser copy."
        )
    corner, shape = low - BORDER_CELLS, (high - low)[::-1] + 2 * BORDER_CELLS
    transform = layer.first.transform
    x, y = apply_affine(transform, *corner)
    raster = Raster(
        np.full(shape, np.nan, dtype=np.float32),
        np.full(shape, NoDataReason.OUTSIDE, dtype=np.uint8),
        layer.first.crs,
        Affine(transform.a, transform.b, x, transform.d, transform.e, y),
    )
    for file, (start, end) in parts.items():
        cells_m = file.read_m(start - layer.offsets[file], end - layer.offsets[file])
        _paste(raster, cells_m, start - corner, file)
    mask_undeclared_nodata(raster, layer.cell_m, {file.zero_m for file in parts})
    return raster, corner


def _paste(raster: Raster, new_m: np.ndarray, corner: np.ndarray, file: ElevationFile) -> None:
    """Copy a tile's heights into the raster. Where tiles overlap, the higher ground counts."""
    place = np.s_[corner[1] : corner[1] + len(new_m), corner[0] : corner[0] + new_m.shape[1]]
    old_m, too_high = raster.cells_m[place], new_m > PLAUSIBLE_M[1]
    new_m[too_high | (new_m < PLAUSIBLE_M[0])] = np.nan
    _check_agreement(old_m, new_m, file)
    _check_joins(raster.cells_m, new_m, corner, file)
    # A tile may be padded with zeros where its neighbour has the ground.
    new_m[(new_m == 0) & ~np.isnan(old_m)] = np.nan
    old_m[(old_m == 0) & ~np.isnan(new_m)] = np.nan
    np.fmax(old_m, new_m, out=old_m)
    raster.gaps[place] = NoDataReason.NO_DATA
    raster.gaps[place][too_high] = NoDataReason.TOO_HIGH
    raster.gaps[place][~np.isnan(old_m)] = NoDataReason.NONE


def _check_joins(
    cells_m: np.ndarray, new_m: np.ndarray, corner: np.ndarray, file: ElevationFile
) -> None:
    """Refuse a tile unless the ground already there carries on into each of its edges."""
    for old_m, tile_m, (left, top) in (
        (cells_m, new_m, corner),
        (cells_m.T, new_m.T, corner[::-1]),
    ):
        strip_m = old_m[:, left : left + tile_m.shape[1]]
        for edge_m, row, outward in ((tile_m[0], top, -1), (tile_m[-1], top + len(tile_m) - 1, 1)):
            near_m, far_m = strip_m[row + outward], strip_m[row + 2 * outward]
            known = (abs(near_m * far_m * edge_m) > 0) & np.isnan(strip_m[row])
            if known.sum() >= SHORTEST_JOIN_CELLS:
                _check_agreement((2 * near_m - far_m)[known], edge_m[known], file)


def _check_agreement(old_m: np.ndarray, new_m: np.ndarray, file: ElevationFile) -> None:
    """Refuse a file whose heights differ from another's where both have ground."""
    both = (abs(old_m) > 0) & (abs(new_m) > 0)
    if both.any() and (apart_m := abs(np.median(old_m[both] - new_m[both]))) > AGREE_M:
        raise InputError(
            f"{file.name} differs by {apart_m:.0f} m from another elevation file where they "
            "meet, so they count heights from different zeros, or one holds something else. "
            "Name only files of one source in survey.terrain, unpacked if need be."
        )


def _resample_into(raster: Raster, layer: _AlignedTiles, finest: ElevationFile) -> None:
    """Give a raster's unknown cells the heights of a layer whose cells do not line up with it."""
    other, corner = _read(layer)
    height, width = raster.cells_m.shape
    columns, rows = np.meshgrid(*np.linspace(0, (width, height), RESAMPLING_STEPS + 1).T)
    x, y = apply_affine(raster.transform, columns, rows)
    lon_lat = np.stack(transformer_to_wgs84(finest.crs).transform(x, y), axis=-1)
    mesh = layer.first.pixels(lon_lat) - corner
    new_m = np.full_like(raster.cells_m, np.nan)
    gaps = np.full_like(raster.gaps, NoDataReason.OUTSIDE)
    for top in range(BORDER_CELLS, height - BORDER_CELLS, ROWS_AT_ONCE):
        bottom = min(top + ROWS_AT_ONCE, height - BORDER_CELLS)
        row, column = np.mgrid[top:bottom, BORDER_CELLS : width - BORDER_CELLS].reshape(2, -1)
        shares = (np.column_stack([column, row]) + 0.5) / (width, height)
        at = bilinear(mesh, shares * RESAMPLING_STEPS)
        at = np.clip(at, 0, np.array(other.cells_m.shape[::-1]) - 1)
        nearest, between_m = tuple(at.round().astype(int).T[::-1]), bilinear(other.cells_m, at)
        # The outer half of a file's last cell has no neighbour to be interpolated with.
        new_m[row, column] = np.where(np.isnan(between_m), other.cells_m[nearest], between_m)
        gaps[row, column] = other.gaps[nearest]
    _check_agreement(raster.cells_m, new_m, layer.first)
    taken = (raster.gaps == NoDataReason.OUTSIDE) | (np.isnan(raster.cells_m) & ~np.isnan(new_m))
    taken |= (raster.cells_m == 0) & (new_m > 0)  # padding, where the other tile has the ground
    raster.cells_m[taken], raster.gaps[taken] = new_m[taken], gaps[taken]
