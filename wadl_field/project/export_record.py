"""The record beside a plan of what was last exported from it, in each format."""

import json
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from wadl_field.errors import WriteError
from wadl_field.exporting.manifest import read_manifest
from wadl_field.exporting.reloading import MISSION_FORMATS, Fingerprints
from wadl_field.files import write_atomic
from wadl_field.project.paths import export_record_path, missions_path


def last_exported(plan_file: Path) -> Fingerprints:
    """What was last exported from a plan. With no record, it is what its usual folder holds.

    If that is nothing too, callers go by `Plan.reloads`.
    """
    if recorded := _read(plan_file):
        return recorded
    lists = {name: read_manifest(missions_path(plan_file) / name) for name in MISSION_FORMATS}
    return {name: listed.flight_fingerprints for name, listed in lists.items() if listed.plan_id}


def record_export(plan_file: Path, exported: Fingerprints, flying: Collection[int] = ()) -> None:
    """Add some formats to the record, in place of what it held for them.

    Nobody loads the files of the flights `flying`, so those stay as recorded: one may turn out not
    to have left.
    """
    before = last_exported(plan_file)
    after = before | {
        name: files | {n: old for n, old in before.get(name, {}).items() if n in flying}
        for name, files in exported.items()
    }
    if after != _read(plan_file):
        text = json.dumps({"format": 1, "files": after}, indent=1)
        with suppress(WriteError):  # the reminders then stay, which is the safe side
            write_atomic(export_record_path(plan_file), text)


def _read(plan_file: Path) -> Fingerprints:
    try:
        files = json.loads(export_record_path(plan_file).read_bytes())["files"]
        known = [name for name in MISSION_FORMATS if name in files]
        return {name: {int(n): str(text) for n, text in files[name].items()} for name in known}
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return {}
