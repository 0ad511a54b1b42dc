"""What each maker's tags mean, and which JPEG files are damaged."""

import io
import random

import pytest
from PIL import Image

from tests.review.tagged import MODELS, dms, photo_bytes, rational, segment, write_photo
from wadl_field.review.cards import read_cards
from wadl_field.review.photos.exif import exif_tags

AT = (-33.861234, -70.654321)
NOON_S = 1_800_014_400


@pytest.fixture
def read(tmp_path):
    def one(at=AT, **tags):
        return read_cards([write_photo(tmp_path / "a.jpg", at, **tags)]).photos[0]

    return one


def read_all(folder, *photos):
    for number, tags in enumerate(photos):
        write_photo(folder / f"{number}.jpg", AT, **tags)
    return read_cards([folder]).photos


@pytest.mark.parametrize("as_elements", [False, True])
@pytest.mark.parametrize("maker", MODELS)
def test_each_makers_tags(read, maker, as_elements):
    photo = read(
        maker=maker,
        as_elements=as_elements,
        time_s=NOON_S + 0.05,
        heading_deg=228,
        pitch_deg=-80,
        absolute_m=-12.5,
        serial="S1",
    )
    assert (photo.name, photo.kind, photo.time_s) == ("a.jpg", "jpeg", NOON_S + 0.05)
    assert photo.at == pytest.approx(AT, abs=1e-8)
    assert (photo.heading_deg, photo.absolute_m) == (-132, -12.5)
    assert (photo.pitch_deg, photo.above_launch_m) == (
        (None,) * 2 if maker == "plain" else (-80, 50)
    )
    assert photo.camera == " ".join((*MODELS[maker], "S1")).replace("\0", "")


@pytest.mark.parametrize("order", "<>")
def test_exif_is_decoded_as_pillow_encodes_it(order):
    tags = Image.Exif()
    tags.endian = order
    tags[0x010F], tags[0x0110], tags[0xC62F] = "DJI", "FC6310\0\0\0", b"PI02\0"
    tags[0x8769] = {0x920A: rational(8.8), 0xA002: 70_000, 0xA405: 24, 0xA005: {0x1001: 4000}}
    tags[0x8825] = {1: "S", 2: dms(46.5), 5: b"\1", 6: rational(1, 0)}
    assert exif_tags(tags.tobytes()) == {
        "make": "DJI",
        "model": "FC6310",
        "cameraserialnumber": "PI02",
        "focallength": "8.8",
        "exifimagewidth": "70000",
        "focallengthin35mmformat": "24",
        "relatedimagewidth": "4000",
        "gpslatituderef": "S",
        "gpslatitude": "46.5",
        "gpsaltituderef": "1",
    }


SKYDIO = {"drone-skydio:VehicleOrientationNED": "", "drone-skydio:Pitch": 5}
SKYDIO |= {"drone-skydio:CameraOrientationNED": "<s:Pitch>-88</s:Pitch><s:Yaw>12</s:Yaw>"}
TRAPS = [
    (
        {"heading_deg": -150, "xmp": {"drone-dji:GimbalRollDegree": 180}},
        {"heading_deg": 30, "pitch_deg": -90},
    ),
    ({"maker": "sentera", "xmp": {"Camera:Pitch": -2}}, {"pitch_deg": -92}),
    ({"maker": "old autel", "xmp": {"Camera:Pitch": -90}}, {"pitch_deg": -90}),
    ({"maker": "anafi", "xmp": {"Camera:Pitch": 40}}, {"pitch_deg": -90}),
    ({"maker": "anafi", "above_launch_m": "2496/100"}, {"above_launch_m": 24.96}),
    ({"maker": "plain", "as_elements": True, "xmp": SKYDIO}, {"pitch_deg": -88, "heading_deg": 12}),
    ({"at": (0, 0), "absolute_m": 0}, {"at": None, "absolute_m": None}),
    ({"at": None}, {"at": None, "above_launch_m": 50}),
    ({"maker": "plain", "gps": {9: "V"}}, {"at": None}),
    ({"maker": "plain", "gps": {5: None}}, {"absolute_m": 150}),
    ({"gps": {2: (rational(1, 0),) * 3}}, {"at": None}),
    ({"gps": {2: (rational(95),) * 3}}, {"at": None}),
    (
        {"at": (46.5, 8), "gps": {2: (rational(46), rational(30), rational(0, 0))}},
        {"at": (46.5, 8)},
    ),
    (
        {"at": None, "xmp": {"drone-dji:GpsLatitude": 55.25, "drone-dji:GpsLongtitude": -1.5}},
        {"at": (55.25, -1.5)},
    ),
    (
        {"at": (0, 0), "xmp": {"exif:GPSLatitude": "41,13.5S", "exif:GPSLongitude": "81,42,0W"}},
        {"at": (-41.225, -81.7)},
    ),
    ({"exif": {0x9003: "0000:00:00 00:00:00"}}, {"time_s": None}),
    ({"time_s": None, "xmp": {"xmp:CreateDate": "2027-01-15T12:00:00+08:00"}}, {"time_s": NOON_S}),
    (
        {"above_launch_m": "nan", "xmp": {"drone-dji:GimbalPitchDegree": "1e99"}},
        {"pitch_deg": None},
    ),
]


@pytest.mark.parametrize(("tags", "wanted"), TRAPS)
def test_a_trap_in_the_tags(read, tags, wanted):
    photo = read(**tags)
    assert {name: getattr(photo, name) for name in wanted} == wanted


def test_a_gimbal_that_is_never_filled_in(tmp_path):
    def aimed(folder, pitch_deg, *yaws_deg):
        photos = [
            {
                "heading_deg": gimbal,
                "pitch_deg": pitch_deg,
                "xmp": {"drone-dji:FlightYawDegree": yaw},
            }
            for gimbal, yaw in yaws_deg
        ]
        return [(p.heading_deg, p.pitch_deg) for p in read_all(tmp_path / folder, *photos)]

    assert aimed("yaw", -90, (0, 0), (0, 170)) == [(0, -90), (170, -90)]
    assert aimed("both", 0, (0, 0), (0, 170)) == [(0, None), (170, None)]
    assert aimed("horizon", 0, (0, 20), (90, 170)) == [(0, 0), (90, 0)]


def test_a_void_status_is_believed_unless_a_dji_camera_mostly_writes_it(tmp_path):
    void = {"gps": {9: "V"}, "xmp": {"drone-dji:GpsStatus": "Invalid"}}
    assert [bool(p.at) for p in read_all(tmp_path / "a", {}, void, {})] == [True, False, True]
    assert all(photo.at for photo in read_all(tmp_path / "b", void, void))


CALIBRATED = {"d:CalibratedFocalLength": 3648, "d:CalibratedOpticalCenterX": 2736}
SENSOR = {0x920A: rational(16), 0xA20E: rational(2500), 0xA210: 3}  # 24 mm for 6000 pixels


@pytest.mark.parametrize(
    ("tags", "view_m"),
    [
        ({}, (1.5, 1)),
        ({"size": (32, 48)}, (1, 1.5)),
        ({"size": (64, 48)}, (1.442, 1.082)),
        ({"size": (64, 36)}, (1.442, 0.811)),  # cut from 4:3
        ({"focal_35mm": 35, "xmp": CALIBRATED}, (1.5, 1)),
        ({"focal_35mm": 0, "exif": SENSOR | {0xA002: 6000}}, (1.5, 1)),
        ({"focal_35mm": None, "exif": SENSOR | {0xA002: 48}}, None),  # resized, and tags too
        ({"focal_35mm": None, "exif": {0x920A: rational(16)}}, None),
        ({"focal_35mm": 6}, None),
        ({"exif": {0xA404: rational(2)}}, None),
    ],
)
def test_the_view_from_a_photos_own_lens(read, tags, view_m):
    assert read(**tags).view_m == (view_m and pytest.approx(view_m, abs=1e-3))


def noisy_photo():
    file, noise = io.BytesIO(), random.Random(0).randbytes(400 * 300)
    Image.frombytes("L", (400, 300), noise).save(file, "JPEG", quality=95)
    tagged = photo_bytes(AT)
    return tagged[: tagged.index(b"\xff\xe0\0\x10JFIF")] + file.getvalue()[2:]


WHOLE = noisy_photo()
SIZE_AT = WHOLE.index(b"\xff\xc0") + 5
SOUND = {
    "whole": WHOLE,
    "padded": WHOLE + bytes(100_000),
    "erased": WHOLE + b"\xff" * 3000,
    "with a preview": WHOLE + photo_bytes(None),
    "with data": WHOLE + random.Random(1).randbytes(100_000),
    "with text": WHOLE + b"temperature 21.5\n" * 5000,
    "huge": WHOLE[:SIZE_AT] + b"\xff\xf0" * 2 + WHOLE[SIZE_AT + 4 :],
    "with broken exif": WHOLE[:2] + segment(b"Exif\0\0junk") + WHOLE[2:],
}
DAMAGED = {
    "empty": b"",
    "zeros": bytes(5000),
    "text": b"not a photo",
    "half a header": WHOLE[:300],
    "header, then zeros": WHOLE[:30] + bytes(200_000),
    "first pixels": WHOLE[:5000],
    "most pixels": WHOLE[:-100],
    "pixels, then zeros": WHOLE[:70_000] + bytes(500_000),
}


@pytest.mark.filterwarnings("error")
def test_a_photo_is_damaged_only_if_it_is_not_all_there(tmp_path):
    for name, data in (SOUND | DAMAGED).items():
        (tmp_path / f"{name}.JPG").write_bytes(data)
    card = read_cards([tmp_path])
    kinds = {photo.name.removesuffix(".JPG"): photo.kind for photo in card.photos}
    assert kinds == dict.fromkeys(SOUND, "jpeg") | dict.fromkeys(DAMAGED, "damaged")
    assert len(card.warnings) == 1 and "empty.JPG and 7 others" in card.warnings[0]


def test_a_header_over_the_limit_is_damage(tmp_path, monkeypatch):
    path = tmp_path / "a.jpg"
    path.write_bytes(WHOLE[:2] + segment(bytes(60_000), b"\xff\xe3") * 20 + WHOLE[2:])
    assert read_cards([path]).photos[0].at
    monkeypatch.setattr("wadl_field.review.photos.jpeg.MAX_HEADER_MB", 1)
    assert read_cards([path]).photos[0].kind == "damaged"


REAL = {
    "dji_fc300s": ((46.842774, -91.993826), {"heading_deg": -132, "view_m": (1.73, 0.97)}),
    "dji_p4rtk_a": ((55.261333, -1.877662), {"heading_deg": 51.7, "above_launch_m": 54.89}),
    "parrot_anafi": (None, {"pitch_deg": -12.04}),
    "parrot_bebop2": ((47.206107, -1.564786), {"above_launch_m": 24.96, "view_m": None}),
    "canon_s110_tiny": ((41.226370, -81.705501), {"absolute_m": 438.19, "pitch_deg": -87.64}),
}


@pytest.mark.parametrize("name", REAL)
def test_a_real_photo(shared, name):
    (photo,) = read_cards([shared / "data" / "photos" / f"{name}.jpg"]).photos
    at, values = REAL[name]
    assert photo.kind == "jpeg" and photo.at == (at and pytest.approx(at, abs=1e-6))
    for tag, value in values.items():
        assert getattr(photo, tag) == (value and pytest.approx(value, abs=0.005))
