"""The kinds of file that each picker lists. It loads no reader, for the start screen's sake."""

from typing import NamedTuple


class FileKinds(NamedTuple):
    """The files that a picker is for: what they are called, and how their names end."""

    noun: str
    endings: tuple[str, ...]  # among files that differ only in this, the earlier is listed first

    def rank(self, name: str) -> int:
        """The place of a file's ending among these. One of another kind comes after them all."""
        matches = (n for n, ending in enumerate(self.endings) if name.lower().endswith(ending))
        return next(matches, len(self.endings))

    def includes(self, name: str) -> bool:
        return self.rank(name) < len(self.endings)


OWN_ENDINGS = (".plan.json", ".marks.json", ".review.json", ".exports.json")  # of no kind here
SITE_FILES = FileKinds("site files", (".toml",))
SHAPE_FILES = FileKinds(
    "files of shapes",
    (
        *(".kml", ".kmz", ".shp", ".geojson", ".gpkg", ".gpx", ".plan", ".poly"),
        *(".zip", ".csv", ".tsv", ".json", ".txt"),
    ),
)
SITE_OR_SHAPE_FILES = FileKinds("sites and shapes", SITE_FILES.endings + SHAPE_FILES.endings)
ELEVATION_FILES = FileKinds(
    "elevation files",
    (
        *(".tif", ".tiff", ".asc", ".hgt", ".img", ".dem", ".bil", ".flt", ".dt1", ".dt2", ".xyz"),
        ".zip",
    ),
)
PICTURE_FILES = FileKinds("GeoTIFF and MBTiles", (".tif", ".tiff", ".mbtiles"))
CARD_FILES = FileKinds(
    "photos and logs",
    (".jpg", ".jpeg", ".csv", ".tsv", ".txt", ".bin", ".mrk", ".tlog", ".ulg", ".gpx"),
)
