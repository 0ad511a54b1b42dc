"""The [map] table: files that are drawn under a site. They are no part of a `Site` or a plan."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any

from pydantic import ValidationError

from wadl_field.errors import InputError
from wadl_field.site.presentation import advanced
from wadl_field.site.settings import FrozenModel
from wadl_field.site.values import typed

SEVERAL = " | "  # between the names in a list of backdrops, which the map then refuses


def _one_file(value: Any) -> str | None:
    """Any value as a file's name, since a bad backdrop must not stop planning."""
    names = value if isinstance(value, list | tuple) else [value]
    return SEVERAL.join(str(name) for name in names if name) or None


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
