"""Tiny JPEG files with the tags that each maker writes, and a list and an .MRK file of photos."""

import io
from datetime import UTC, datetime
from functools import cache

from PIL import Image
from PIL.TiffImagePlugin import IFDRational

MODELS = {
    "dji": ("DJI\0\0\0\0", "FC6310\0\0\0\0"),
    "autel": ("Autel Robotics", "XT705"),
    "old autel": ("Autel Robotics", "XT701"),
    "anafi": ("Parrot", "ANAFI"),
    "bebop": ("PARROT", "Bebop 2"),
    "sentera": ("Sentera", "21021-03"),
    "plain": ("SONY", "ILCE-6000"),
}
LIST = (
    "SourceFile,DateTimeOriginal,GPSLatitude,GPSLongitude,GPSAltitude,Make,Model,ImageSize,"
    "FocalLengthIn35mmFormat,GimbalPitchDegree,GimbalYawDegree,RelativeAltitude\n"
    "DCIM/DJI_0001.JPG,2025:04:16 07:25:57,-8.5,-13.25,-3.5,DJI,FC1,60 40,24,-80,-89.6,+40.10\n"
    "DCIM/DJI_0002.JPG,2025:04:16 07:25:59,-8.5001,-13.25,-3.4,DJI,FC1,60 40,24,-80,90,+40.20\n"
    "DCIM/DJI_0003.JPG,2025:04:16 07:26:01,-8.5002,-13.25,-3.3,DJI,FC1,60 40,24,-80,90,+40.35\n"
)
MARKS = "".join(
    f"{number}\t{second}\t[{week}]\t    -2,N\t    11,E\t   189,V\t{lat},Lat\t{lon},Lon\t"
    "94.350,Ellh\t0.012012, 0.010939, 0.022478\t50,Q\n"
    for number, second, week, lat, lon in [
        (1, "285975.250000", 2362, "-8.50000000", "-13.25000000"),
        (2, "-259200.000000", -522, "-8.50010000", "-13.25000000"),
        (3, "285979.250000", 2362, "0.00000000", "0.00000000"),
    ]
)


def write_photo(path, at, **tags):
    """Write a photo, and any folders above it. `photo_bytes` has the arguments."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(photo_bytes(at, **tags))
    return path


def photo_bytes(
    at,
    *,
    time_s=1_800_000_000.0,
    above_launch_m=50.0,
    absolute_m=150.0,
    heading_deg=0.0,
    pitch_deg=-90.0,
    focal_35mm=24,
    maker="dji",
    serial=None,
    size=(48, 32),
    as_elements=False,
    xmp=None,
    exif=None,
    gps=None,
):
    """A JPEG. None leaves a tag out, and `xmp`, `exif` and `gps` add tags or replace them."""
    tags = Image.Exif()
    tags[0x010F], tags[0x0110] = MODELS[maker]
    of_photo = {0xA405: focal_35mm, 0xA431: serial}
    if time_s is not None:
        whole_s, milliseconds = divmod(round(time_s * 1000), 1000)
        of_photo[0x9003] = datetime.fromtimestamp(whole_s, UTC).strftime("%Y:%m:%d %H:%M:%S")
        of_photo[0x9291] = f"{milliseconds:03}" if milliseconds else None
    of_gps = {}
    if at is not None:
        of_gps = {1: "NS"[int(at[0] < 0)], 2: dms(at[0]), 3: "EW"[int(at[1] < 0)], 4: dms(at[1])}
        if absolute_m is not None:
            of_gps |= {5: bytes([int(absolute_m < 0)]), 6: rational(abs(absolute_m))}
    if maker == "plain" and heading_deg is not None:
        of_gps[17] = rational(heading_deg % 360)
    for directory, values in ((0x8769, of_photo | (exif or {})), (0x8825, of_gps | (gps or {}))):
        if given := {tag: value for tag, value in values.items() if value is not None}:
            tags[directory] = given
    properties = makers_xmp(maker, above_launch_m, absolute_m, heading_deg, pitch_deg)
    packet = xmp_packet(properties | (xmp or {}), as_elements)
    pixels = blank(size)
    return pixels[:2] + segment(tags.tobytes()) + segment(packet) + pixels[2:]


def makers_xmp(maker, above_launch_m, absolute_m, heading_deg, pitch_deg):
    yaw_deg = None if heading_deg is None else (heading_deg + 180) % 360 - 180
    if maker in ("dji", "autel"):
        prefix = "drone-dji" if maker == "dji" else "drone"
        return {
            f"{prefix}:AbsoluteAltitude": absolute_m,
            f"{prefix}:RelativeAltitude": above_launch_m,
            f"{prefix}:GimbalRollDegree": 0,
            f"{prefix}:GimbalYawDegree": yaw_deg,
            f"{prefix}:GimbalPitchDegree": pitch_deg,
            f"{prefix}:FlightYawDegree": yaw_deg,
        }
    if maker == "anafi":
        return {
            "drone-parrot:CameraYawDegree": yaw_deg,
            "drone-parrot:CameraPitchDegree": pitch_deg,
            "Camera:AboveGroundAltitude": above_launch_m,
        }
    if maker == "plain":
        return {}
    return {
        "Camera:Yaw": yaw_deg,
        "Camera:Pitch": None if pitch_deg is None else pitch_deg + 90,
        "Camera:AboveGroundAltitude": above_launch_m,
    }


def xmp_packet(properties, as_elements=False):
    texts = {
        name: value if isinstance(value, str) else f"{value:+.2f}"
        for name, value in properties.items()
        if value is not None
    }
    if as_elements:
        body = ">" + "".join(f"<{name}>{text}</{name}>" for name, text in texts.items())
    else:
        body = "".join(f'\n   {name}="{text}"' for name, text in texts.items()) + ">"
    return (
        'http://ns.adobe.com/xap/1.0/\0<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF>'
        f'<rdf:Description rdf:about=""{body}</rdf:Description></rdf:RDF></x:xmpmeta>'
    ).encode()


def segment(data, marker=b"\xff\xe1"):
    return marker + (len(data) + 2).to_bytes(2, "big") + data


def rational(number, parts=1000):
    return IFDRational(round(float(number) * parts), parts)


def dms(degrees):
    minutes, seconds = divmod(abs(float(degrees)) * 3600, 60)
    return rational(minutes // 60, 1), rational(minutes % 60, 1), rational(seconds, 100_000)


@cache
def blank(size):
    file = io.BytesIO()
    Image.new("L", size, 128).save(file, "JPEG")
    return file.getvalue()
