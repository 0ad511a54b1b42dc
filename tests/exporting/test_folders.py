"""An export folder holds one whole plan, and whatever the operator put there."""

import errno
import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import pytest

from wadl_field.errors import WriteError
from wadl_field.exporting import folders, journal
from wadl_field.exporting.manifest import Manifest

OLD = {"a": {"001-drone1-x.csv": b"1", "002-drone1-x.csv": b"2"}, "b": {"map": b"old"}}
NEW = {"a": {"001-drone1-x.csv": b"one"}, "b": {"map": b"new"}, "c": {"more": b"3"}}
THEIRS = {"a/mine.csv": b"mine", "a/logs/monday.txt": b"log", "b/.hidden": b"h"}


def replace_folders(out, contents, about):
    return folders.replace_folders(out, contents, dict.fromkeys(contents, about))


def tree(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and path.name != ".wadl-field-export"
    }


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def flat(contents):
    return {f"{name}/{file}": d for name, files in contents.items() for file, d in files.items()}


def fail(code):
    def call(*_, **__):
        raise OSError(code, os.strerror(code))

    return call


def used_folder(out):
    replace_folders(out, OLD, Manifest("old"))
    for name, data in THEIRS.items():
        (out / name).parent.mkdir(exist_ok=True)
        (out / name).write_bytes(data)
    return out


@pytest.fixture
def out(tmp_path):
    return used_folder(tmp_path / "out")


def test_earlier_flights_go_and_the_operators_files_stay(out):
    assert replace_folders(out, NEW, Manifest("new")) == []
    assert tree(out) == flat(NEW) | THEIRS
    assert names(out) == ["a", "b", "c"]


def test_an_emptied_folder_goes_unless_it_holds_the_operators_files(out):
    (out / "b/.hidden").unlink()
    replace_folders(out, {"a": {}, "b": {}, "c": {}}, Manifest("new"))
    assert names(out) == ["a"] and names(out / "a") == ["logs", "mine.csv"]


@pytest.mark.parametrize("name", ["001-drone1-x.csv", "002-drone1-x.csv"])
def test_an_edited_flight_is_kept_but_no_longer_loads(out, name):
    (out / "a" / name).write_bytes(b"edited")
    (warning,) = replace_folders(out, NEW, Manifest("new"))
    assert f"{name}.edited" in warning
    (out / "a/001-drone1-x.csv").write_bytes(b"again")
    replace_folders(out, NEW, Manifest("new"))
    kept = [data for path, data in sorted(tree(out).items()) if ".edited" in path]
    assert sorted(kept) == [b"again", b"edited"]
    assert sorted(p.name for p in out.glob("a/*.csv")) == ["001-drone1-x.csv", "mine.csv"]


@pytest.mark.parametrize("name", ["more", "MORE"])
def test_a_strangers_file_is_never_overwritten(out, name):
    (out / "c").mkdir()
    (out / "c" / name).write_bytes(b"theirs")
    before = tree(out)
    with pytest.raises(WriteError, match="in the way"):
        replace_folders(out, NEW, Manifest("new"))
    assert tree(out) == before


def test_a_flight_copied_in_is_left_with_a_warning(out):
    (out / "a/009-drone2-y.csv").write_bytes(b"9")
    (warning,) = replace_folders(out, NEW, Manifest("new"))
    assert "009-drone2-y.csv" in warning and "do not fly" in warning
    assert tree(out)["a/009-drone2-y.csv"] == b"9"


@pytest.mark.parametrize("listing", [b"", b"[]", b'{"plan": 1, "sha256": 2}', b"\xff"])
def test_with_a_damaged_list_nothing_is_deleted(out, listing):
    (out / "a/.wadl-field-export").write_bytes(listing)
    with pytest.raises(WriteError, match="no record"):
        replace_folders(out, NEW, Manifest("new"))
    replace_folders(out, OLD, Manifest("old"))
    assert tree(out) == flat(OLD) | THEIRS


@pytest.mark.parametrize("blocked", ["out", "out/b"])
def test_a_file_where_a_folder_belongs(tmp_path, blocked):
    (tmp_path / blocked).parent.mkdir(exist_ok=True)
    (tmp_path / blocked).write_bytes(b"theirs")
    with pytest.raises(WriteError, match="A file is in the way"):
        replace_folders(tmp_path / "out", NEW, Manifest("new"))
    assert tree(tmp_path) == {blocked: b"theirs"}


@pytest.mark.skipif(sys.platform == "win32", reason="links need privileges")
def test_a_linked_folder_is_followed(out, tmp_path):
    (out / "a").rename(tmp_path / "card")
    (out / "a").symlink_to(tmp_path / "card")
    replace_folders(out, NEW, Manifest("new"))
    assert (out / "a").is_symlink()
    assert sorted(tree(tmp_path / "card")) == ["001-drone1-x.csv", "logs/monday.txt", "mine.csv"]


def test_a_full_disk_leaves_no_trace_of_a_first_export(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", fail(errno.ENOSPC))
    with pytest.raises(WriteError, match="Free some space"):
        replace_folders(tmp_path / "day/out", NEW, Manifest("new"))
    assert names(tmp_path) == []


@pytest.mark.parametrize("error", [OSError(errno.EACCES, "In use"), KeyboardInterrupt()])
@pytest.mark.parametrize("call", ["fsync", "rename", "mkdir", "unlink"])
def test_a_failure_at_any_step_leaves_one_whole_plan(tmp_path, monkeypatch, call, error):
    real = getattr(os, call)
    for step in count():
        out, calls = used_folder(tmp_path / str(step)), count()

        def flaky(*args, step=step, calls=calls, **options):
            if next(calls) == step:
                raise error
            return real(*args, **options)

        with monkeypatch.context() as patch:
            patch.setattr(os, call, flaky)
            try:
                replace_folders(out, NEW, Manifest("new"))
                allowed = [NEW]
            except WriteError:
                allowed = [OLD]
            except KeyboardInterrupt:
                allowed = [OLD, NEW]
        ours = {p: data for p, data in tree(out).items() if p not in THEIRS and "/." not in f"/{p}"}
        assert ours in map(flat, allowed), step
        replace_folders(out, NEW, Manifest("new"))
        assert tree(out) == flat(NEW) | THEIRS, step
        if next(calls) <= step:
            break
    assert step > 0


def test_the_next_command_or_export_puts_a_killed_one_right(tmp_path, monkeypatch):
    """The disk is copied before every step, as a power cut there would leave it."""
    out, cuts = used_folder(tmp_path / "out"), []

    def copying(real):
        def call(*args, **options):
            cuts.append(shutil.copytree(out, tmp_path / f"cut{len(cuts)}"))
            return real(*args, **options)

        return call

    with monkeypatch.context() as patch:
        for name in ("fsync", "rename", "unlink", "rmdir"):
            patch.setattr(os, name, copying(getattr(os, name)))
        replace_folders(out, NEW, Manifest("new"))
    assert len(cuts) > 15
    for cut in cuts:
        seen = {p: data for p, data in tree(cut).items() if p not in THEIRS and "/." not in f"/{p}"}
        assert seen.items() <= flat(OLD).items() or seen.items() <= flat(NEW).items()
        assert "a/002-drone1-x.csv" not in seen or "a/001-drone1-x.csv" in seen
        mended = shutil.copytree(cut, cut.with_name(f"{cut.name}-mended"))
        journal._listing(mended).write_bytes(bytes(mended))
        notes = journal.roll_back_broken_exports()
        assert tree(mended) in (flat(OLD) | THEIRS, flat(NEW) | THEIRS), cut.name
        assert notes or tree(mended).items() <= tree(cut).items(), "it was changed in silence"
        assert not notes or (tree(mended) == flat(OLD) | THEIRS and str(mended) in notes[0])
        replace_folders(cut, NEW, Manifest("new"))
        assert tree(cut) == flat(NEW) | THEIRS, cut.name


def test_exports_at_once_do_not_mix(tmp_path):
    plans = [{name: {f"{n}.csv": b"x"} for name in "abc"} for n in range(8)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda contents: replace_folders(tmp_path, contents, Manifest("id")), plans))
    assert tree(tmp_path) in map(flat, plans)


def test_waiting_for_another_export_ends(tmp_path, monkeypatch):
    monkeypatch.setattr(journal, "WAIT_S", 0)
    with journal.folder_lock(tmp_path, 0), ThreadPoolExecutor(1) as other:
        error = other.submit(replace_folders, tmp_path, NEW, Manifest("new")).exception()
    assert isinstance(error, WriteError) and "Another export" in str(error)


def test_a_terminal_in_the_folder_sees_the_new_files(out, monkeypatch):
    monkeypatch.chdir(out / "a")
    replace_folders(out, NEW, Manifest("new"))
    assert Path("001-drone1-x.csv").read_bytes() == b"one"


def test_a_disk_that_vanishes_midway_is_not_called_unchanged(out, monkeypatch):
    real, calls = os.rename, count()
    monkeypatch.setattr(os, "rename", lambda *a: (real if next(calls) < 2 else fail(errno.EIO))(*a))
    with pytest.raises(WriteError, match="incomplete"):
        replace_folders(out, NEW, Manifest("new"))
    monkeypatch.undo()
    assert "cut short" in journal.roll_back_broken_exports()[0]
    assert tree(out) == flat(OLD) | THEIRS


def test_a_journal_renames_nothing_outside_its_folder(out, tmp_path):
    (tmp_path / "theirs").write_bytes(b"theirs")
    (out / journal.FILE_NAME).write_bytes(b'[["..", "moved", "theirs"]]')
    replace_folders(out, NEW, Manifest("new"))
    assert names(tmp_path) == ["out", "theirs"]
