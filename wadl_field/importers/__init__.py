"""Reading the files that operators bring: outlines and points, as WGS 84 latitude and longitude."""

from wadl_field.importers.features import Feature, FileContents, NeedsCrsError
from wadl_field.importers.reading import read_features

__all__ = ["Feature", "FileContents", "NeedsCrsError", "read_features"]
