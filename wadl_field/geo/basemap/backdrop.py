"""A picture of the ground in any projection, read no finer than a window shows."""

import math
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyproj

from wadl_field.errors import InputError
from wadl_field.geo.basemap.window import MapWindow
from wadl_field.geo.elevation.files import PlacedRaster, opened_raster
from wadl_field.importers.limits import missing_hint

GIVE_PICTURE = "Give a GeoTIFF or an MBTiles file of pictures."
THUMBNAIL_PIXELS = 1024  # along its longer side
CELLS_AT_ONCE = 20_000_000  # of a file with no overviews, so that it shows bit by bit
MOST_CELLS = 3e9  # to read for one view. A file of tiles may span the world, and be nearly empty
COLOURS = ("red", "green", "blue")


@dataclass(frozen=True, eq=False)
class Backdrop(PlacedRaster):
    """One picture file. Its pixels come as red, green, blue and opacity, from 0 to 255."""

    bands: tuple[int, ...]  # three, or one of greys or of the palette's entries
    alpha: int | None  # the band of opacity
    palette: np.ndarray | None
    is_tiles: bool  # whose levels of zoom may each cover other ground
    coarsest: int  # cells to the side of a pixel of the coarsest overview, or 1
    thumbnail: np.ndarray  # stands in for overviews. It is clear until `read_thumbnail` fills it
    _range: list[float] = field(default_factory=list)  # the values for black and for white

    @property
    def needs_thumbnail(self) -> bool:
        """Whether the overviews are too fine for a view of the whole picture, or missing."""
        return CELLS_AT_ONCE < math.prod(self.size) / self.coarsest**2 < MOST_CELLS

    def read_thumbnail(self) -> Iterator[None]:
        """Fill the thumbnail from the top down, and yield after each part."""
        if not self.needs_thumbnail:
            return
        (columns, rows), height = self.size, len(self.thumbnail)
        parts = min(math.ceil(columns * rows / CELLS_AT_ONCE), height)
        for lines in np.array_split(np.arange(height), parts):
            top, bottom = (round(line * rows / height) for line in (lines[0], lines[-1] + 1))
            size = self.thumbnail.shape[1], len(lines)
            self.thumbnail[lines] = self._read((0, top), (columns, bottom), size)
            yield

    def picture(self, window: MapWindow, from_thumbnail: bool = False) -> np.ndarray:
        """The picture under a window. The thumbnail stands in if asked to, and fine enough."""
        picture = np.zeros((*window.shape, 4), dtype=np.uint8)
        part = window.on_raster(self)
        if not part or np.prod((part.high - part.low) / self.coarsest) > MOST_CELLS:
            return picture
        shrink = np.divide(self.size, self.thumbnail.shape[1::-1])
        if from_thumbnail and self.needs_thumbnail and part.step >= shrink.min():
            _fill_clear(picture, self.thumbnail, window.spread(part.mesh / shrink))
            return picture
        while _fill_clear(picture, self._read(part.low, part.high, part.size), part.places(window)):
            if not self.is_tiles or part.step >= self.coarsest:
                break
            part = replace(part, step=2 * max(part.step, 1))  # the next level may have more
        return picture

    def _read(self, low: Any, high: Any, size: Any) -> np.ndarray:
        """Read from one column and row up to another, as so many columns and rows.

        GDAL takes the coarsest overview that is fine enough.
        """
        from rasterio.enums import Resampling

        # Averaging reads every cell, and so is only for an overview of about the right size.
        is_near_size = high[0] - low[0] <= 4 * self.coarsest * size[0]
        can_average = is_near_size and self.palette is None
        with _opened(self.name) as source:
            read = partial(
                source.read,
                window=((low[1], high[1]), (low[0], high[0])),
                out_shape=(size[1], size[0]),
                resampling=Resampling.average if can_average else Resampling.nearest,
            )
            cells = read(self.bands, masked=True)
            if cells.dtype != np.uint8 and self.palette is None:
                cells = self._stretched(np.ma.masked_invalid(cells), source)
            opacity = 255 * ~np.ma.getmaskarray(cells).all(axis=0)
            if self.alpha and opacity.all():  # GDAL heeds it only in the plainest files
                opacity *= read(self.alpha) > 0
        if self.palette is not None:
            colours = self.palette.take(cells.data[0], axis=0, mode="clip")
            colours[opacity == 0] = 0
            return colours
        colours = np.broadcast_to(cells.data, (3, *opacity.shape))
        return np.dstack([*colours, opacity]).astype(np.uint8)

    def _stretched(self, cells: np.ma.MaskedArray, source: Any) -> np.ma.MaskedArray:
        """Values that are not bytes, such as a thermal camera's, brought to the range of one."""
        if not self._range:
            sample = source.read(self.bands, out_shape=(len(self.bands), 24, 24), masked=True)
            values = np.ma.masked_invalid(sample).compressed()
            self._range.extend(np.percentile(values, (2, 98)) if len(values) else (0, 255))
        black, white = self._range
        levels = (cells.filled(black).astype(float) - black) / ((white - black) or 1) * 255
        return np.ma.masked_array(levels.clip(0, 255), cells.mask)


def _fill_clear(picture: np.ndarray, cells: np.ndarray, places: np.ndarray) -> bool:
    """Give a picture's clear pixels the cells at their places. True if some of those are clear."""
    wanted = ((places >= 0) & (places < cells.shape[1::-1])).all(axis=-1) & (picture[..., 3] == 0)
    picture[wanted] = cells[tuple(places[wanted].astype(np.intp).T[::-1])]
    return not picture[wanted, 3].all()


def open_backdrop(path: Path) -> Backdrop:
    """Find where a picture lies and how to read it. No pixels are read yet."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. {GIVE_PICTURE}")
    if not path.is_file():
        raise InputError(f"{path}: There is no such file. {missing_hint(path)}")
    with _opened(str(path)) as source:
        crs = pyproj.CRS(source.crs) if source.crs else None
        is_placed = crs and (crs.is_geographic or crs.is_projected)
        if (
            not (crs and is_placed)
            or source.transform.is_identity
            or source.transform.is_degenerate
        ):
            raise InputError(
                f"{path} does not say where on Earth it lies. Export it again as a GeoTIFF, "
                "with its coordinate system."
            )
        kinds = [kind.name for kind in source.colorinterp]
        bands = [band for band, kind in enumerate(kinds, start=1) if kind != "alpha"]
        if not bands:
            raise InputError(f"{path} holds no picture. {GIVE_PICTURE}")
        if set(COLOURS) <= set(kinds):
            bands = [kinds.index(colour) + 1 for colour in COLOURS]
        palette = None
        if kinds[0] == "palette":
            palette = np.array([*source.colormap(1).values()], dtype=np.uint8)
        size = source.width, source.height
        shrink = max(max(size) / THUMBNAIL_PIXELS, 1)
        columns, rows = (math.ceil(cells / shrink) for cells in size)
        return Backdrop(
            str(path),
            crs,
            source.transform,
            size,
            bands=tuple(bands[:3] if len(bands) >= 3 and palette is None else bands[:1]),
            alpha=kinds.index("alpha") + 1 if "alpha" in kinds else None,
            palette=palette,
            is_tiles=source.driver == "MBTiles",
            coarsest=max(source.overviews(1), default=1),
            thumbnail=np.zeros((rows, columns, 4), dtype=np.uint8),
        )


def _opened(name: str) -> AbstractContextManager[Any]:
    return opened_raster(name, name, "a picture", GIVE_PICTURE)
