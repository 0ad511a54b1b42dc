"""Finding a site's backdrop and overlays, which its file names and its plan does not."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from wadl_field.errors import InputError
from wadl_field.geo.basemap.sources import Basemap, MapSources
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.site.document import read_site_toml
from wadl_field.site.map_files import MapFiles
from wadl_field.site.model import Site
from wadl_field.site.overrides import apply_overrides, parse_override


def map_sources(site_file: Path | None, settings: Sequence[str] = ()) -> MapSources:
    """The [map] table of a site file, with any --set. A file that cannot be read has none."""
    data = {}
    with suppress(InputError):
        data = read_site_toml(site_file)[1] if site_file else {}
    files = MapFiles.within(apply_overrides(data, [*map(parse_override, settings)]))
    return MapSources(files, site_file.parent if site_file else Path())


def map_warnings(site: Site, site_file: Path, settings: Sequence[str]) -> list[str]:
    """Which of the files in a site's [map] table cannot be shown, and why."""
    if (sources := map_sources(site_file, settings)).files == MapFiles():
        return []
    geometry = SiteGeometry(site)
    return Basemap(sources, None, geometry.frame, geometry.extent()).warnings
