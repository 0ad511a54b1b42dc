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
TAG_NAMES = frozenset(
    (
        *(*TIMES, *ABOVE_LAUNCH, *GIMBAL_YAWS, *GIMBAL_PITCHES, *GIMBAL_ROLLS, *OTHER_YAWS),
        *(*SERIALS, *LENS_TAGS, "make", "model", "pitch", "subsectimeoriginal", "gpsstatus"),
        *("gpslatitude", "gpslatituderef", "gpslongitude", "gpslongtitude", "gpslongituderef"),
        *("absolutealtitude", "gpsaltitude", "gpsaltituderef"),
    )
)
NO_FIX = ("v", "measurement void", "void", "invalid")
HIGHEST_M = 20_000


class TaggedPhoto(NamedTuple):
    """A photo by its own tags alone, before its camera's other photos are known."""

    reading: PhotoReading
    flight_yaw_deg: float | None = None  # given only if its gimbal's yaw is exactly 0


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
    return TaggedPhoto(reading, other_yaw_deg if gimbal_yaw_deg == 0 and not is_turned else None)


def settled(photos: Sequence[TaggedPhoto]) -> list[PhotoReading]:
    """The readings of one folder or list, put right for cameras that write 0 for their gimbal.

    A DJI Mini 2 does so for yaw and pitch alike. Its gimbal faces the way that the aircraft does.
    """
    by_camera: dict[str, list[TaggedPhoto]] = defaultdict(list)
    for photo in photos:
        if photo.reading.heading_deg is not None:
            by_camera[photo.reading.camera].append(photo)
    no_yaw, no_pitch = set(), set()
    for camera, taken in by_camera.items():
        yaws_deg = [photo.flight_yaw_deg for photo in taken]
        if None not in yaws_deg and any(yaws_deg):
            no_yaw.add(camera)
            if not any(photo.reading.pitch_deg for photo in taken):
                no_pitch.add(camera)
    return [
        reading._replace(
            heading_deg=_bearing_deg(yaw_deg),
            pitch_deg=None if reading.camera in no_pitch else reading.pitch_deg,
        )
        if yaw_deg is not None and reading.camera in no_yaw
        else reading
        for reading, yaw_deg in photos
    ]


def position_in(tags: Tags) -> Position | None:
    """The position that some tags give, unless the receiver had no fix."""
    if tags.get("gpsstatus", "").lower() in NO_FIX:
        return None
    lat = degrees_of(tags.get("gpslatitude", ""), tags.get("gpslatituderef", ""))
    longitude = tags.get("gpslongitude") or tags.get("gpslongtitude", "")  # as DJI spelt it
    lon = degrees_of(longitude, tags.get("gpslongituderef", ""))
    return None if lat is None or lon is None else fix_at(lat, lon)


def fix_at(lat: float, lon: float) -> Position | None:
    """A position, unless it is nowhere on Earth or the 0, 0 that stands for no fix."""
    return (lat, lon) if abs(lat) <= 90 and abs(lon) <= 180 and (lat or lon) else None


def _time_s(tags: Tags) -> float | None:
    for name in TIMES:
        if name in tags and (time_s := clock_s(tags[name])) is not None:
            digits = tags.get("subsectimeoriginal", "")[:9]
            if name == "datetimeoriginal" and digits.isdecimal() and not time_s % 1:
                return time_s + float(f"0.{digits}")
            return time_s
    return None


def _absolute_m(tags: Tags) -> float | None:
    if (height_m := first_number(tags, "absolutealtitude")) is not None:
        return height_m
    height_m, side = first_number(tags, "gpsaltitude"), tags.get("gpsaltituderef", "")
    is_below = side == "1" or "below" in (side + tags.get("gpsaltitude", "")).lower()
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
    if pitch_deg is None and not tags.get("make", "").startswith(("DJI", "Hasselblad")):
        pitch_deg = first_number(tags, "pitch")
        # Here 0 is straight down, though some Autel cameras write -90 for that all the same.
        if pitch_deg is not None and pitch_deg > -45:
            pitch_deg -= 90
    return pitch_deg if pitch_deg is not None and -135 <= pitch_deg <= 90 else None
