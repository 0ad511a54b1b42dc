"""The [map] table: files that are drawn under a site. They are no part of a `Site` or a plan."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any

from pydantic import ValidationError

from wadl_field.errors import InputError
from wadl_field.site.presentation import advanced
from wadl_field.site.settings import FrozenModel
from wadl_field.site.values import typed


def _one_file(value: Any) -> str | None:
    if not isinstance(value, str | None):
        raise InputError('Give one file in quotes, such as "last-year.tif".')
    return value or None


def _several_files(value: Any) -> tuple[str, ...]:
    names = value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(name, str) for name in names):
        raise InputError('Give a file in quotes, or a list of them: ["nests.kml", "paths.gpx"].')
    return tuple(filter(None, names))


class MapFiles(FrozenModel):
    """The [map] table, with its paths as they are written."""

    backdrop: Annotated[str | None, typed(_one_file)] = advanced(
        None,
        "Backdrop",
        "A GeoTIFF or MBTiles picture to draw under the site, such as last season's mosaic.",
    )
    overlays: Annotated[tuple[str, ...], typed(_several_files)] = advanced(
        (), "Overlays", "Files of shapes or points to draw for reference, such as nests and paths."
    )

    @classmethod
    def within(cls, data: Mapping[str, Any]) -> "MapFiles":
        """The table in a site file's data. A faulty one is for the site's loader to explain."""
        with suppress(ValidationError):
            return cls.model_validate(data.get("map", {}))
        return cls()
