"""What a photo's tags mean, for each maker. JPEG files and exiftool's lists share this."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

from wadl_field.review.photos.lens import LENS_TAGS, view_of
from wadl_field.review.photos.values import Tags, clock_s, degrees_of, first_number
from wadl_field.review.readings import PhotoReading
from wadl_field.site.settings import Position

# Each list has the best tag first.
TIMES = ("subsecdatetimeoriginal", "datetimeoriginal", "createdate", "gpsdatetime", "modifydate")
ABOVE_LAUNCH = ("relativealtitude", "abovegroundaltitude")
GIMBAL_YAWS = ("gimbalyawdegree", "camerayawdegree", "cameraorientationnedyaw", "camerayaw")
GIMBAL_PITCHES = tuple(name.replace("yaw", "pitch") for name in GIMBAL_YAWS)
GIMBAL_ROLLS = tuple(name.replace("yaw", "roll") for name in GIMBAL_YAWS)
OTHER_YAWS = ("flightyawdegree", "yaw", "droneyawdegree", "gpsimgdirection")
SERIALS = ("serialnumber", "cameraserialnumber")
POSE_TAGS = (
    *(*ABOVE_LAUNCH, "absolutealtitude", "gpsaltitude"),
    *(*GIMBAL_YAWS, *GIMBAL_PITCHES, *GIMBAL_ROLLS, *OTHER_YAWS, "pitch"),
)
POSITION_TAGS = ("gpslatitude", "gpslatituderef", "gpslongitude", "gpslongituderef")
TAG_NAMES = frozenset(
    (*TIMES, "subsectimeoriginal", *POSITION_TAGS, "gpsstatus", *POSE_TAGS, "gpsaltituderef")
) | {*LENS_TAGS, "make", "model", *SERIALS}
VOID = ("v", "measurement void", "void", "invalid")
HIGHEST_M = 20_000


class TaggedPhoto(NamedTuple):
    """A photo by its own tags alone, before its camera's other photos are known."""

    reading: PhotoReading
    flight_yaw_deg: float | None = None  # given only if its gimbal's yaw is exactly 0
    is_void: bool = False  # its GPS status says that the receiver had no fix


def tagged_photo(name: str, kind: Literal["jpeg", "list"], tags: Tags) -> TaggedPhoto:
    """Read one photo's tags. A tag that makes no sense counts as missing."""
    at = position_in(tags)
    gimbal_yaw_deg, other_yaw_deg = (first_number(tags, *n) for n in (GIMBAL_YAWS, OTHER_YAWS))
    heading_deg = other_yaw_deg if gimbal_yaw_deg is None else gimbal_yaw_deg
    # Near straight down, some gimbals give one attitude as the opposite yaw, upside down.
    is_turned = abs(abs(first_number(tags, *GIMBAL_ROLLS) or 0) - 180) < 45
    if gimbal_yaw_deg is not None and is_turned:
        heading_deg = gimbal_yaw_deg + 180
    camera = tags.get("make"), tags.get("model"), next(filter(None, map(tags.get, SERIALS)), "")
    reading = PhotoReading(
        name,
        kind,
        _time_s(tags),
        at,
        _height_m(first_number(tags, *ABOVE_LAUNCH)),
        _height_m(_absolute_m(tags)) if at else None,
        None if heading_deg is None else _bearing_deg(heading_deg),
        _pitch_deg(tags),
        view_of(tags),
        " ".join(part[:60] for part in camera if part),
    )
    flight_yaw_deg = other_yaw_deg if gimbal_yaw_deg == 0 and not is_turned else None
    is_void = tags.get("gpsstatus", "").lower() in VOID
    if is_void and not _is_dji(tags):
        reading = _without_fix(reading)
    return TaggedPhoto(reading, flight_yaw_deg, is_void)


def settled(photos: Sequence[TaggedPhoto]) -> list[PhotoReading]:
    """The readings of one folder or list, put right for tags that a camera never fills in."""
    rows_by_camera: dict[str, list[int]] = defaultdict(list)
    for row, photo in enumerate(photos):
        rows_by_camera[photo.reading.camera].append(row)
    readings = [photo.reading for photo in photos]
    for rows in rows_by_camera.values():
        # A DJI Mini 3 Pro calls sound positions void. Elsewhere, the word is believed.
        void = [row for row in rows if photos[row].is_void]
        if len(void) <= len(rows) / 2:
            for row in void:
                readings[row] = _without_fix(readings[row])
        # A DJI Mini 2 writes 0 for its gimbal's yaw and pitch. It faces the way the aircraft does.
        aimed = [row for row in rows if readings[row].heading_deg is not None]
        yaws_deg = [photos[row].flight_yaw_deg for row in aimed]
        if None not in yaws_deg and any(yaws_deg):
            has_pitch = any(readings[row].pitch_deg for row in aimed)
            for row, yaw_deg in zip(aimed, yaws_deg, strict=True):
                readings[row] = readings[row]._replace(
                    heading_deg=_bearing_deg(yaw_deg or 0),
                    pitch_deg=readings[row].pitch_deg if has_pitch else None,
                )
    return readings


def _without_fix(reading: PhotoReading) -> PhotoReading:
    return reading._replace(at=None, absolute_m=None)


def _is_dji(tags: Tags) -> bool:
    if "make" not in tags:
        return "gimbalpitchdegree" in tags or "relativealtitude" in tags
    return tags["make"].startswith(("DJI", "Hasselblad"))


def position_in(tags: Tags) -> Position | None:
    """The position that some tags give, if any."""
    lat = degrees_of(tags.get("gpslatitude", ""), tags.get("gpslatituderef", ""))
    lon = degrees_of(tags.get("gpslongitude", ""), tags.get("gpslongituderef", ""))
    return None if lat is None or lon is None else fix_at(lat, lon)


def fix_at(lat: float, lon: float) -> Position | None:
    """A position, unless it is nowhere on Earth or the 0, 0 that stands for no fix."""
    return (lat, lon) if abs(lat) <= 90 and abs(lon) <= 180 and (lat or lon) else None


def _time_s(tags: Tags) -> float | None:
    for name in TIMES:
        if name in tags and (time_s := clock_s(tags[name])) is not None:
            digits = tags.get("subsectimeoriginal", "")[:9]
            if name.endswith("original") and digits.isdecimal() and not time_s % 1:
                return time_s + float(f"0.{digits}")
            return time_s
    return None


def _absolute_m(tags: Tags) -> float | None:
    if (height_m := first_number(tags, "absolutealtitude")) is not None:
        return height_m
    height_m, side = first_number(tags, "gpsaltitude"), tags.get("gpsaltituderef", "")
    is_below = side in ("1", "3") or "below" in (side + tags.get("gpsaltitude", "")).lower()
    return -abs(height_m) if height_m and is_below else height_m


def _height_m(height_m: float | None) -> float | None:
    return height_m if height_m is not None and abs(height_m) < HIGHEST_M else None


def _bearing_deg(angle_deg: float) -> float:
    """An angle from -180 to 180, as DJI writes it."""
    return round((angle_deg + 180) % 360 - 180, 6)


def _pitch_deg(tags: Tags) -> float | None:
    """The pitch, with -90 for straight down. It is a little less if the camera leans back."""
    pitch_deg = first_number(tags, *GIMBAL_PITCHES)
    # DJI's own tag of this name is the aircraft's pitch.
    if pitch_deg is None and not _is_dji(tags):
        pitch_deg = first_number(tags, "pitch")
        # Here 0 is straight down, though some Autel cameras write -90 for that all the same.
        if pitch_deg is not None and pitch_deg > -45:
            pitch_deg -= 90
    return round(pitch_deg, 6) if pitch_deg is not None and -135 <= pitch_deg <= 90 else None
