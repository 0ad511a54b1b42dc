"""Walking a card: what is read, what is passed over, and a card that goes away."""

import errno
import os
import random
import shutil
import sys
from pathlib import Path

import pytest
from pydantic import TypeAdapter

from tests.importers.test_fuzz import ROUNDS, damaged
from tests.review.tagged import LIST, MARKS, photo_bytes, write_photo
from wadl_field.errors import InputError
from wadl_field.review.cards import read_cards
from wadl_field.review.readings import PhotoReading

AT = (-8.5, -13.25)
PULLED_OUT = "Nothing was recorded. Put the card back"
GPX = "<gpx><trk><trkseg>{}</trkseg></trk></gpx>".format(
    "".join(
        f'<trkpt lat="{46.5 + k / 20_000}" lon="8"><ele>{min(k, 60 - k, 10) * 3}</ele>'
        f"<time>2025-04-16T07:{k // 60:02}:{k % 60:02}Z</time></trkpt>"
        for k in range(61)
    )
)


def put(path, content=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


@pytest.fixture
def card(tmp_path):
    for name in ("101/c.jpeg", "100/b.JPG", "100/a.JPG"):
        write_photo(tmp_path / "card" / "DCIM" / name, AT)
    return tmp_path / "card"


def names(contents):
    return [photo.name for photo in contents.photos]


def test_a_card_is_read_in_order_and_left_as_it_was(card):
    for clutter in ("DCIM/100/._a.JPG", "MISC/THM/100/a.JPG", "MISC/b.jpg", ".Trashes/501/a.JPG"):
        put(card / clutter, photo_bytes(AT))
    for other in ("$RECYCLE.BIN/a.jpg", "DCIM/100/a.DNG", "DCIM/100/v.MP4", "notes.txt", "dem.tif"):
        put(card / other, "?")
    put(card / "fence.csv", "name,lat,lon\ncamp,46.5,8\n")

    def state():
        return {path: path.stat().st_mtime_ns for path in (card, *card.rglob("*"))}

    before, progress = state(), []
    contents = read_cards([card, card / "DCIM"], lambda *counts: progress.append(counts))
    assert (names(contents), contents.warnings) == (["a.JPG", "b.JPG", "c.jpeg"], [])
    assert progress == [(done, 8) for done in range(9)]
    assert state() == before


def test_lists_and_logs_in_a_folder_are_read_or_warned_of(card):
    put(card / "photos.csv", LIST), put(card / "flight.gpx", GPX)
    put(card / "cut.csv", LIST[:200]), put(card / "cut.gpx", "<gp")
    contents = read_cards([card])
    assert (len(contents.photos), [log.name for log in contents.logs]) == (6, ["flight.gpx"])
    assert [Path(text.split(": ")[0]).name for text in contents.warnings] == ["cut.csv", "cut.gpx"]


@pytest.mark.parametrize(
    ("photo", "marks"),
    [(photo_bytes(AT), 0), (b"", 0), (photo_bytes(None), 3), (photo_bytes((46.5, 8)), 3)],
    ids=["its own", "damaged", "no position", "another place"],
)
def test_an_mrk_file_adds_nothing_to_its_own_photos(tmp_path, photo, marks):
    put(tmp_path / "a.jpg", photo), put(tmp_path / "a.MRK", MARKS)
    assert [p.kind for p in read_cards([tmp_path]).photos].count("mrk") == marks


@pytest.mark.skipif(os.name == "nt", reason="links and pipes need rights there")
def test_links_are_followed_but_not_round_in_a_circle(card, tmp_path):
    write_photo(tmp_path / "more" / "d.jpg", AT), write_photo(tmp_path / "unrelated" / "e.jpg", AT)
    for name, target in {"loop": card, "up": tmp_path, "z": tmp_path / "more", "gone": "x"}.items():
        (card / name).symlink_to(target)
    os.mkfifo(card / "pipe.jpg")
    contents = read_cards([card])
    assert names(contents) == ["a.JPG", "b.JPG", "c.jpeg", "d.jpg"]
    assert len(contents.warnings) == 1 and f"Cannot open {card / 'gone'}" in contents.warnings[0]
    with pytest.raises(InputError, match="not an ordinary file"):
        read_cards([card / "pipe.jpg"])


@pytest.mark.parametrize(
    ("name", "in_a_folder", "if_named"),
    [
        ("a.DNG", "exiftool -csv .* > photos.csv", "exiftool -csv"),
        ("a.heic", "exiftool -csv", "exiftool -csv"),
        ("a.MP4", "Videos are not read", "Videos are not read"),
        (
            "site.toml",
            "Name the card or its folder",
            "not a photo, a list of photos or a flight log",
        ),
    ],
)
def test_files_that_are_not_read(tmp_path, name, in_a_folder, if_named):
    put(tmp_path / name, "?")
    with pytest.raises(InputError, match=f"No photo or flight log was found.*{in_a_folder}"):
        read_cards([tmp_path])
    with pytest.raises(InputError, match=f"{name}.*{if_named}"):
        read_cards([tmp_path / name])


def test_raw_pictures_with_no_jpegs_beside_them_are_warned_of_until_they_are_listed(card):
    for number in range(1, 5):
        put(card / "DCIM" / "102" / f"DJI_000{number}.DNG")
    (warning,) = read_cards([card]).warnings
    assert "DJI_0001.DNG and 3 others" in warning and "exiftool -csv" in warning
    put(card / "photos.csv", LIST.replace(".JPG", ".DNG"))
    assert read_cards([card]).warnings == []


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_name_that_is_not_utf_8_can_be_saved(tmp_path):
    put(tmp_path / os.fsdecode(b"caf\xe9.jpg"))
    contents = read_cards([tmp_path])
    assert names(contents) == ["caf?.jpg"] and "caf?.jpg" in contents.warnings[0]


def test_a_path_that_is_not_there(card):
    with pytest.raises(InputError, match=r'no such file or folder. Did you mean "DCIM"'):
        read_cards([card / "DCIM1"])


@pytest.mark.parametrize("after", [0, 2, 3])
def test_a_card_that_vanishes_in_mid_read(card, after):
    put(card / "DCIM" / "101" / "flight.gpx", GPX)
    with pytest.raises(InputError, match=PULLED_OUT):
        read_cards([card], lambda done, _: done == after and shutil.rmtree(card))


def fail(monkeypatch, owner, function, name, number):
    real = getattr(owner, function)

    def failing(path, *args, **options):
        if Path(path).name == name:
            raise OSError(number, os.strerror(number))
        return real(path, *args, **options)

    monkeypatch.setattr(owner, function, failing)


@pytest.mark.parametrize("where", [(Path, "open", "b.JPG"), (os, "scandir", "101")])
def test_a_card_that_fails_stops_the_review_and_a_locked_path_is_warned_of(
    card, monkeypatch, where
):
    fail(monkeypatch, *where, errno.EACCES)
    contents = read_cards([card])
    assert len(contents.photos) == 2 and f"{where[2]}, so photos may be" in contents.warnings[0]
    with pytest.raises(InputError, match=f"{where[2]}: Cannot read it"):
        read_cards(
            [
                next(
                    path
                    for path in [card / "DCIM/100/b.JPG", card / "DCIM/101"]
                    if path.name == where[2]
                )
            ]
        )
    fail(monkeypatch, *where, errno.EIO)
    with pytest.raises(InputError, match=f"{where[2]}: .*{PULLED_OUT}"):
        read_cards([card])


def test_a_read_that_fails_within_a_photo_is_not_blamed_on_the_photo(card, monkeypatch):
    def failing(self, size):
        raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr("wadl_field.review.photos.jpeg._Header.read", failing)
    with pytest.raises(InputError, match=PULLED_OUT):
        read_cards([card])


@pytest.mark.parametrize(
    ("limit", "cause"),
    [("limits.MAX_PHOTOS", "2 photos"), ("folders.MAX_FILES", "2 files")],
)
def test_the_limits_on_counts(card, monkeypatch, limit, cause):
    monkeypatch.setattr(f"wadl_field.review.photos.{limit}", 2)
    with pytest.raises(InputError, match=f"over the limit of {cause}"):
        read_cards([card])


@pytest.mark.parametrize(("name", "text"), [("a.csv", LIST), ("a.MRK", MARKS)], ids=["list", "mrk"])
def test_the_limit_on_size(tmp_path, monkeypatch, name, text):
    monkeypatch.setattr("wadl_field.review.photos.limits.MAX_LIST_MB", 1)
    with pytest.raises(InputError, match=f"{name}: It is over the limit of 1 MB"):
        read_cards([put(tmp_path / name, text * 4000)])


FUZZED = {
    "a.jpg": photo_bytes(AT, serial="S1", exif={0xA20E: 2500, 0x920A: 16}, gps={9: "A", 17: 9}),
    "b.jpg": photo_bytes(AT, maker="sentera", as_elements=True),
    "a.csv": LIST,
    "b.csv": LIST.replace("2025:04:16", "16/04/2025").replace("-13.25", '"13 deg 15\' 0"" W"'),
    "a.MRK": MARKS,
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FUZZED)
def test_seeded_damage_ends_in_sound_readings_or_a_clear_error(tmp_path, name):
    rng, outcomes, readings = random.Random(name), set(), TypeAdapter(list[PhotoReading])
    for _ in range(ROUNDS):
        try:
            photos = read_cards([put(tmp_path / name, damaged(FUZZED[name], rng))]).photos
        except InputError as error:
            assert name in str(error) and len(str(error).encode()) < 1000
            outcomes.add("refused")
        else:
            assert readings.validate_json(readings.dump_json(photos)) == photos
            outcomes |= {photo.kind for photo in photos}
    assert len(outcomes) == 2 and ("refused" in outcomes) != name.endswith(".jpg")
