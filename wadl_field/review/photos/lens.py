"""How much ground a photo takes in, from its own focal length."""

from functools import lru_cache
from math import hypot

from wadl_field.review.photos.values import Tags, first_number

FILM_DIAGONAL_MM = hypot(36, 24)
# As on 35 mm film. A shorter lens is a fisheye, whose picture is no rectangle on the ground.
SOUND_FOCAL_MM = (12, 1200)
SOUND_SENSOR_DIAGONAL_MM = (5, 90)
USUAL_ASPECT = 4 / 3
WIDEST_SENSOR_ASPECT = 1.55  # a wider picture is cut from its sensor, above and below
UNIT_MM = {"2": 25.4, "inches": 25.4, "3": 10.0, "cm": 10.0, "4": 1.0, "mm": 1.0}
LENS_TAGS = (
    *("imagewidth", "imageheight", "exifimagewidth", "exifimageheight", "relatedimagewidth"),
    *("focallength", "focallengthin35mmformat", "digitalzoomratio"),
    *("focalplanexresolution", "focalplaneresolutionunit"),
    *("calibratedfocallength", "calibratedopticalcenterx"),
)


def view_of(tags: Tags) -> tuple[float, float] | None:
    """The picture's width and height, one metre in front of the lens. None if not known."""
    return _view(tuple((name, tags[name]) for name in LENS_TAGS if name in tags))


@lru_cache(maxsize=64)  # a card has few lenses
def _view(lens: tuple[tuple[str, str], ...]) -> tuple[float, float] | None:
    tags = dict(lens)
    if (first_number(tags, "digitalzoomratio") or 1) > 1.05:
        return None  # makers differ on whether their focal lengths include it
    aspect = _aspect(tags)
    for width_m in (_by_calibration(tags), _by_film(tags, aspect), _by_sensor(tags, aspect)):
        if width_m > 0:
            focal_mm = FILM_DIAGONAL_MM / hypot(width_m, width_m / aspect)
            if SOUND_FOCAL_MM[0] <= focal_mm <= SOUND_FOCAL_MM[1]:
                return round(width_m, 4), round(width_m / aspect, 4)
    return None


def _positive(tags: Tags, name: str) -> float:
    """A tag's number, or 0 if it has none above 0."""
    number = first_number(tags, name) or 0.0
    return number if number > 1e-3 else 0.0


def _aspect(tags: Tags) -> float:
    """The picture's width over its height, which resizing keeps."""
    for prefix in ("", "exif"):
        width, height = (_positive(tags, f"{prefix}image{side}") for side in ("width", "height"))
        if height and 1 / 4 <= width / height <= 4:
            return width / height
    return USUAL_ASPECT


def _by_calibration(tags: Tags) -> float:
    """The width by DJI's focal length in pixels, whose optical centre gives the size as taken."""
    focal_px = _positive(tags, "calibratedfocallength")
    return 2 * _positive(tags, "calibratedopticalcenterx") / focal_px if focal_px else 0.0


def _by_film(tags: Tags, aspect: float) -> float:
    """The width by the 35 mm equivalent, which compares the diagonals of whole sensors."""
    if not (focal_mm := _positive(tags, "focallengthin35mmformat")):
        return 0.0
    long_over_short = max(aspect, 1 / aspect)
    sensor_aspect = long_over_short if long_over_short <= WIDEST_SENSOR_ASPECT else USUAL_ASPECT
    long_m = FILM_DIAGONAL_MM / focal_mm * sensor_aspect / hypot(sensor_aspect, 1)
    return long_m * min(aspect, 1)


def _by_sensor(tags: Tags, aspect: float) -> float:
    """The width by the focal length and the sensor's pixels a millimetre."""
    focal_mm = _positive(tags, "focallength")
    resolution = _positive(tags, "focalplanexresolution")
    unit_mm = UNIT_MM.get(tags.get("focalplaneresolutionunit", "2"))
    if not (focal_mm and resolution and unit_mm):
        return 0.0
    # The resolution is that of the picture as taken, and resizing rewrites only some widths.
    width_px = max(_positive(tags, f"{prefix}imagewidth") for prefix in ("", "exif", "related"))
    width_mm = width_px / resolution * unit_mm
    least_mm, most_mm = SOUND_SENSOR_DIAGONAL_MM
    return width_mm / focal_mm if least_mm <= hypot(width_mm, width_mm / aspect) <= most_mm else 0.0
