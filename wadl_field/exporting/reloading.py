"""Which flights must be loaded on the controllers again. This is decided here and nowhere else.

A flight must be loaded again in a format when the bytes that would be exported for it differ.
That covers its geofence, its failsafes and its name as well as its waypoints.
"""

import hashlib
import json
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from exporters import FORMATS
from exporters.limits import RefusedError
from exporters.mission import Day
from exporters.output import Output
from wadl_field.errors import WadlError, WriteError
from wadl_field.exporting.day import day_of
from wadl_field.exporting.manifest import fingerprint, read_manifest
from wadl_field.files import write_atomic
from wadl_field.planning.plan import Plan, Reload
from wadl_field.planning.planfile import missions_path, survey_stem
from wadl_field.planning.recheck import over_current_terrain

MISSION_FORMATS = tuple(name for name, entry in FORMATS.items() if entry.is_flown)

Fingerprints = dict[str, dict[int, str]]  # by format and flight number, equal for equal files
FormatsByFlight = dict[int, tuple[str, ...]]


@dataclass(frozen=True)
class Outstanding:
    """What the controllers still lack, since it has not been exported."""

    load: FormatsByFlight  # no formats are named where the flight differs in all that are in use
    delete: list[int]


def fingerprints_in(day: Day, output: Output) -> dict[int, str]:
    """Of each flight in one format's output."""
    found = {}
    for mission in day.missions:
        name = output.file_of(mission.name)
        assert name, "a format that is flown has a file for each flight"
        content = output.files[name] + output.shared_parts.get(mission.number, b"")
        found[mission.number] = fingerprint(name, hashlib.sha256(content).hexdigest())
    return found


def fingerprints(plan: Plan, formats: Iterable[str] = MISSION_FORMATS) -> Fingerprints:
    """A format that refuses the plan has none."""
    day = day_of(plan)
    found: Fingerprints = {}
    for name in formats:
        try:
            found[name] = fingerprints_in(day, FORMATS[name].write(day))
        except RefusedError:
            found[name] = {}
    return found


def differences(old: Fingerprints, new: Fingerprints) -> FormatsByFlight:
    """Each flight that is new, changed or gone, with the formats in which it is."""
    found: FormatsByFlight = {}
    for name in MISSION_FORMATS:
        if name in old and name in new:
            for number in old[name] | new[name]:
                if old[name].get(number) != new[name].get(number):
                    found[number] = (*found.get(number, ()), name)
    return dict(sorted(found.items()))


def with_reloads(
    before: Plan, after: Plan, exported: Fingerprints, marked: Collection[int] = ()
) -> Plan:
    """`after`, with the flights to load again or to delete now that it replaces `before`.

    `marked` are flights that have been flown, though `after` does not record that yet.
    """
    old, new = fingerprints(before), fingerprints(after)
    flown = {*marked, *(mark.flight.number for mark in after.flown)}
    changed = differences(old, new)
    owed = differences(exported, new) if exported else told_by(before)
    partial = []
    for number in sorted({*changed, *owed} - flown):
        formats = {*changed.get(number, ()), *owed.get(number, ())}
        if any(number in new[name] for name in set(new) - formats):
            partial.append(Reload(flight=number, formats=tuple(n for n in new if n in formats)))
    update = {
        "changed": tuple(sorted(set(changed) - flown)),
        "changed_earlier": tuple(sorted(set(owed) - set(changed) - flown)),
        "changed_only_in": tuple(partial),
    }
    return after.model_copy(update=update)


def told_by(plan: Plan) -> FormatsByFlight:
    """The flights that a plan itself says to load again or to delete."""
    every = dict.fromkeys(sorted({*plan.changed, *plan.changed_earlier}), MISSION_FORMATS)
    return every | {reload.flight: reload.formats for reload in plan.changed_only_in}


def outstanding(plan: Plan, exported: Fingerprints) -> Outstanding:
    """Against the last exports or, if none is on record, as the plan itself tells."""
    owed, in_use = told_by(plan), list(MISSION_FORMATS)
    if exported:
        with suppress(WadlError):  # exporting explains it
            plan = over_current_terrain(plan)
        now = fingerprints(plan, exported)
        owed, in_use = differences(exported, now), [name for name in now if now[name]]
    left = {flight.number for flight in plan.flights}
    flown = {mark.flight.number for mark in plan.flown}
    load = {n: () if set(in_use) <= set(names) else names for n, names in owed.items() if n in left}
    return Outstanding(load, [number for number in owed if number not in left | flown])


def as_told_in(name: str, day: Day, plan: Plan, unforeseen: FormatsByFlight) -> Day:
    """The day for one format's notes, with only those flights marked that differ in that format.

    `unforeseen` are differences from the last export that the plan does not tell of.
    """
    told = told_by(plan)
    if name not in MISSION_FORMATS or not (told or plan.flown):
        return day
    missions = []
    for mission in day.missions:
        is_told = name in told.get(mission.number, ())
        changed = (mission.changed and is_told) or name in unforeseen.get(mission.number, ())
        earlier = mission.changed_earlier and is_told and not changed
        missions.append(replace(mission, changed=changed, changed_earlier=earlier))
    return replace(day, missions=tuple(missions))


def record_path(plan_file: Path) -> Path:
    """The file beside a plan that records what was last exported from it, in each format."""
    return plan_file.with_name(f"{survey_stem(plan_file)}.exports.json")


def read_record(plan_file: Path) -> Fingerprints:
    """What was last exported. With no record, it is what the plan's usual folder holds.

    If that is nothing too, the plan's own reminders stand.
    """
    if recorded := _recorded(plan_file):
        return recorded
    lists = {name: read_manifest(missions_path(plan_file) / name) for name in MISSION_FORMATS}
    return {name: listed.flight_fingerprints for name, listed in lists.items() if listed.plan_id}


def _recorded(plan_file: Path) -> Fingerprints:
    try:
        files = json.loads(record_path(plan_file).read_bytes())["files"]
        known = [name for name in MISSION_FORMATS if name in files]
        return {name: {int(n): str(text) for n, text in files[name].items()} for name in known}
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return {}


def add_to_record(plan_file: Path, exported: Fingerprints) -> None:
    if (after := read_record(plan_file) | exported) != _recorded(plan_file):
        with suppress(WriteError):  # the reminders then stay, which is the safe side
            write_atomic(
                record_path(plan_file), json.dumps({"format": 1, "files": after}, indent=1)
            )
