"""A site file as it is written: the settings, and entries that may still point to files."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from wadl_field.site.map_files import MapFiles
from wadl_field.site.settings import FrozenModel, Settings
from wadl_field.site.values import (
    NUMBER,
    Bearing,
    Breadth,
    Distance,
    GimbalPitch,
    Length,
    Name,
    Names,
    Offset,
    Overlap,
    PhotoSpacing,
    Speed,
    TypedPosition,
    TypedPositions,
    Views,
)

FORMAT = 1
ZoneShape = Literal["outline", "line", "pins"]
GUESSED_HOME = "edge"  # the name of a home that was made up for a new site


class BaseEntry(FrozenModel):
    """The keys that every area, zone, home and gate has: a name, and a file to read it from."""

    name: Name = ""
    file: str | None = None
    select: Names = ()
    crs: Name | None = None


class ShapeEntry(BaseEntry):
    """A shape as it is written, from a file or typed points. [boundary] has just these keys."""

    points: TypedPositions | None = None
    holes: tuple[TypedPositions, ...] = ()


class GroundEntry(ShapeEntry):
    """An area or a slow zone as it is written, which may be a corridor or circles."""

    width_m: Breadth | None = None
    radius_m: Breadth | None = None


class AreaEntry(GroundEntry):
    """An [[area]] as it is written, with any survey settings of its own."""

    homes: Names = ()
    spacing_m: Length | None = None
    altitude_m: Length | None = None
    angle_deg: Bearing | None = None
    side_overlap: Overlap | None = None
    front_overlap: Overlap | None = None
    photo_spacing_m: PhotoSpacing | None = None
    min_views: Views | None = None
    crosshatch: bool | None = None
    gimbal_deg: GimbalPitch | None = None


class NoFlyEntry(ShapeEntry):
    """A [[no_fly]] zone as it is written."""

    clearance_m: Distance = 5
    shape: ZoneShape | None = None


class SlowZoneEntry(GroundEntry):
    """A [[slow_zone]] as it is written."""

    speed_mps: Speed


class PointEntry(BaseEntry):
    """A point as it is written, from a file or a typed position. [[gate]] has just these keys."""

    at: TypedPosition | None = None


class HomeEntry(PointEntry):
    """A [[home]] as it is written."""

    pads: TypedPositions = ()
    elevation_m: Offset | None = None
    guessed_at: TypedPosition | None = None


class SiteSchema(Settings):
    """A whole site file as it is written, before the files that it names are read."""

    format: Annotated[int, Field(ge=1), NUMBER] = FORMAT
    name: Name = ""
    area: tuple[AreaEntry, ...] = ()
    home: tuple[HomeEntry, ...] = ()
    no_fly: tuple[NoFlyEntry, ...] = ()
    slow_zone: tuple[SlowZoneEntry, ...] = ()
    gate: tuple[PointEntry, ...] = ()
    boundary: ShapeEntry | None = None
    map: MapFiles = MapFiles()


def _table_of(annotation: object) -> type[FrozenModel] | None:
    """The table class within a field's type, such as Camera in `Camera | None`, if any."""
    kinds = (annotation, *get_args(annotation))
    return next((k for k in kinds if isinstance(k, type) and issubclass(k, FrozenModel)), None)


TABLES = {
    name: table
    for name, field in SiteSchema.model_fields.items()
    if (table := _table_of(field.annotation))
}


def header(table: str) -> str:
    """A table's heading as TOML writes it: in double brackets if it may repeat."""
    return f"[[{table}]]" if SiteSchema.model_fields[table].default == () else f"[{table}]"
