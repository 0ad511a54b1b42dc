"""exiftool's lists, however they were made and saved, and RTK .MRK files."""

from datetime import UTC, datetime

import pytest

from tests.review.tagged import LIST, MARKS
from wadl_field.errors import InputError
from wadl_field.review.cards import read_cards

TAKEN_S = datetime(2025, 4, 16, 7, 25, 57, tzinfo=UTC).timestamp()
PLACE = "SourceFile,GPSLatitude,GPSLongitude"


@pytest.fixture
def read(tmp_path):
    def contents(text, name="photos.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return read_cards([tmp_path / name])

    return contents


def test_a_list(read):
    card = read(LIST)
    assert card.warnings == []
    assert [photo.name for photo in card.photos] == ["DJI_0001.JPG", "DJI_0002.JPG", "DJI_0003.JPG"]
    first = card.photos[0]
    assert first[1:] == (
        "list",
        TAKEN_S,
        (-8.5, -13.25),
        40.1,
        -3.5,
        -89.6,
        -80,
        (1.5, 1),
        "DJI FC1",
    )


def in_columns(order):
    rows = [row.split(",") for row in LIST.splitlines()]
    return "".join(",".join(row[order]) + "\n" for row in rows)


SAVED = {
    "semicolons": LIST.replace(",", ";").replace(".", ",").replace(",JPG", ".JPG"),
    "zeros, as exiftool passes them on": LIST.replace("FC1", "FC1\0\0"),
    "a comment of two lines": LIST.replace(",Make", ",Comment,Make").replace(",DJI", ',"a\nb",DJI'),
    "with a total": LIST + "Total,,,,-10.2\n",
    "tabs": LIST.replace(",", "\t"),
    "windows": "\ufeff" + LIST.replace("/", "\\").replace("\n", "\r\n"),
    "titled": "sep=,\nNorth field,,\n\n" + LIST + ",,,,\n",
    "no last line end": LIST.strip(),
    "reversed": in_columns(slice(None, None, -1)),
    "groups": LIST.replace(",GPSL", ",Composite:GPSL").replace(",Gimbal", ",XMP-drone-dji:Gimbal"),
    "joined": "".join(
        LIST.splitlines(True)[:2] + in_columns(slice(None, None, -1)).splitlines(True)[::2]
    )
    + in_columns(slice(None, None, -1)).splitlines(True)[3],
    "iso dates": LIST.replace("2025:04:16 ", "2025-04-16T"),
    "day first": LIST.replace("2025:04:16", "16/04/2025"),
    "dotted": LIST.replace("2025:04:16", "16.4.25"),
    "month first": LIST.replace("2025:04:16 0", "4/16/2025 ").replace(",-8", " AM,-8"),
    "month's name": LIST.replace("2025:04:16", "16-Apr-2025"),
    "other files": LIST
    + "".join(
        LIST.splitlines(True)[1].replace("DCIM/DJI_0001.JPG", file)
        for file in ("DCIM/DJI_0001.DNG", "DCIM/a.MP4", "MISC/THM/100/a.JPG", "DCIM/._a.JPG")
    ),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_list_saved_in_another_way_says_the_same(read, how):
    assert read(SAVED[how]) == read(LIST)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_list_in_another_encoding(read, encoding):
    assert read(LIST * 400, encoding=encoding).photos == read(LIST).photos * 400


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (PLACE, '''"8 deg 30' 0.00"" S","13 deg 15' 0.00"" W"'''),
        (PLACE, "8.500000 S,13.250000 W"),
        (PLACE, "8°30.0'S,13°15.0'W"),
        (f"{PLACE},GPSLatitudeRef,GPSLongitudeRef", "8.5,13.25,South,West"),
        (f"{PLACE},GPSLatitudeRef,GPSLongitudeRef", "-8.5,-13.25,S,W"),
        ("SourceFile,GPSPosition", "-8.5 -13.25"),
        ("SourceFile,GPSPosition", '''"8 deg 30' 0.00"" S, 13 deg 15' 0.00"" W"'''),
        (
            "SourceFile,EXIF:GPSLatitude,EXIF:GPSLongitude,XMP:GPSLatitude,XMP:GPSLongtitude",
            "8.5,13.25,-8.5,-13.25",
        ),
        ("file,Longitude (deg),Latitude (deg)", "-13.25,-8.5"),
    ],
)
def test_the_ways_to_write_a_position(read, header, cells):
    assert read(f"{header}\na.jpg,{cells}\n").photos[0].at == (-8.5, -13.25)


def test_values_as_exiftool_prints_them_for_people(read):
    text = f"{PLACE},GPSAltitude,FocalLengthIn35mmFormat,GPSStatus,DateTimeOriginal\n"
    text += "a.dng,1,2,12.5 m Below Sea Level,24 mm,Measurement Active,45763.309687500\n"
    text += "b.dng,1,2,-,-,Measurement Void,-\nc.dng,,,,,,\n"
    a, b, c = read(text).photos
    assert (a.absolute_m, a.view_m, a.time_s) == (-12.5, (1.4422, 1.0817), TAKEN_S)
    assert b.at is c.at is b.time_s is None


@pytest.mark.parametrize(
    ("text", "photos", "warning"),
    [
        (LIST[:-40], 2, "Line 4 is cut short"),
        (LIST.replace("-89.6", "(89.6)"), 3, 'Line 2: "(89.6)" is no height or angle'),
        (LIST[:-3], 2, "Line 4 is cut short"),
        (LIST.replace("-8.5001", "#REF!"), 2, 'Line 3 has "#REF!" for a latitude'),
        (LIST.replace("-8.5001", "-8,5001"), 2, "Line 3 has more cells"),
        (LIST.replace("2025:04:16", "03/04/2025"), 3, "read with the day first"),
        (LIST.replace(":57,", ",").replace(":59,", ",").replace(":01,", ","), 3, "their seconds"),
        (LIST.replace("2025:04:16", "Tuesday"), 3, "cannot be read"),
        ("SourceFile,DateTimeOriginal\na.jpg,2025:04:16 07:25:57\n", 1, "no column of positions"),
    ],
)
def test_a_list_with_a_fault_keeps_its_sound_rows(read, text, photos, warning):
    card = read(text)
    assert len(card.photos) == photos
    assert len(card.warnings) == 1 and "photos.csv: " in card.warnings[0]
    assert warning in card.warnings[0]


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        ("", "photos.csv", "It is empty"),
        (LIST[:8], "photos.csv", "not the header of a list"),
        ("name,lat,lon\ncamp,46.5,8\n", "fence.csv", "not the header of a list"),
        (f"{PLACE}\n", "photos.csv", "no photos under it"),
        (f"{PLACE}\na.jpg,46.842.607,8\n", "photos.csv", 'Line 2 has "46.842.607" for a latitude'),
        ("SourceFile,EXIF:GPSLatitude,EXIF:GPSLongitude\na.jpg,8,13\n", "a.csv", "north or south"),
        pytest.param(LIST + "," * 1_000_001, "a.csv", "Line 5 is over the limit", id="long row"),
        ("", "a.MRK", "It is empty"),
        (MARKS[:40], "a.MRK", "Line 1 is not"),
    ],
)
def test_a_file_of_no_use_is_refused_by_name(read, text, name, cause):
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        read(text, name)


def test_an_mrk_file(read):
    card = read(MARKS, "a_Timestamp.MRK")
    first, unset, no_fix = card.photos
    assert first[:6] == (
        "a_Timestamp.MRK, photo 1",
        "mrk",
        TAKEN_S + 0.25,
        (-8.5, -13.25),
        None,
        94.35,
    )
    assert unset.at and unset.time_s is None and no_fix.at is None and not card.warnings
    assert read(MARKS.replace("\n", "\r\n"), "renamed.txt").photos[0][1:] == first[1:]
    cut = read(MARKS[:-50], "a_Timestamp.MRK")
    assert cut.photos == [first, unset] and "Line 3 is cut short" in cut.warnings[0]


def test_the_real_lists(shared):
    folder = shared / "data" / "photos"
    freetown = read_cards([folder / "photos_freetown.csv"])
    assert len(freetown.photos) == 1452 and not freetown.warnings
    assert sum(photo.pitch_deg == -80 for photo in freetown.photos) == 1451
    assert all(photo.absolute_m and not photo.above_launch_m for photo in freetown.photos)
    assert freetown.photos[0].at == pytest.approx((8.465339, -13.200256), abs=1e-6)
    brighton = read_cards([folder / "photos_brighton.csv"]).photos
    assert [round(photo.above_launch_m) for photo in brighton] == [40] * 18
    marks = read_cards([folder / "autel_evo2_survey.mrk"]).photos
    assert (len(marks), round(marks[-1].time_s - marks[0].time_s, 1)) == (176, 495.8)
