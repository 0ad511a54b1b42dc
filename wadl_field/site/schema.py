"""A site file as it is written: the settings, and entries that may still point to files."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from wadl_field.site.settings import Settings, Table
from wadl_field.site.values import (
    NUMBER,
    Bearing,
    Distance,
    Length,
    Name,
    Names,
    Offset,
    Speed,
    TypedPosition,
    TypedPositions,
)

FORMAT = 1
ZoneShape = Literal["outline", "line", "pins"]
GUESSED_HOME = "edge"  # the name of a home that was made up for a new site


class BaseEntry(Table):
    name: Name = ""
    file: str | None = None
    select: Names = ()
    crs: Name | None = None


class ShapeEntry(BaseEntry):
    points: TypedPositions | None = None
    holes: tuple[TypedPositions, ...] = ()


class AreaEntry(ShapeEntry):
    homes: Names = ()
    spacing_m: Length | None = None
    altitude_m: Length | None = None
    angle_deg: Bearing | None = None


class NoFlyEntry(ShapeEntry):
    clearance_m: Distance = 5
    shape: ZoneShape | None = None


class SlowZoneEntry(ShapeEntry):
    speed_mps: Speed


class PointEntry(BaseEntry):
    at: TypedPosition | None = None


class HomeEntry(PointEntry):
    pads: TypedPositions = ()
    elevation_m: Offset | None = None
    guessed_at: TypedPosition | None = None


class SiteSchema(Settings):
    format: Annotated[int, Field(ge=1), NUMBER] = FORMAT
    name: Name = ""
    area: tuple[AreaEntry, ...] = ()
    home: tuple[HomeEntry, ...] = ()
    no_fly: tuple[NoFlyEntry, ...] = ()
    slow_zone: tuple[SlowZoneEntry, ...] = ()
    gate: tuple[PointEntry, ...] = ()
    boundary: ShapeEntry | None = None


def _table_of(annotation: object) -> type[Table] | None:
    kinds = (annotation, *get_args(annotation))
    return next((k for k in kinds if isinstance(k, type) and issubclass(k, Table)), None)


TABLES = {
    name: table
    for name, field in SiteSchema.model_fields.items()
    if (table := _table_of(field.annotation))
}
LISTS = [name for name in TABLES if SiteSchema.model_fields[name].default == ()]


def header(table: str) -> str:
    return f"[[{table}]]" if table in LISTS else f"[{table}]"
