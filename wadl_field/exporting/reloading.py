"""Which flights must be loaded on the controllers again. This is decided here and nowhere else.

A flight must be loaded again in a format when the bytes that would be exported for it differ.
That covers its geofence, its failsafes and its name as well as its waypoints.
"""

import hashlib
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace

from exporters import FORMATS
from exporters.limits import RefusedError
from exporters.mission import Day
from exporters.output import Output
from wadl_field.errors import WadlError
from wadl_field.exporting.day import build_day
from wadl_field.exporting.manifest import fingerprint
from wadl_field.planning.plan import PartialReload, Plan, Reloads
from wadl_field.planning.recheck import over_current_terrain

MISSION_FORMATS = tuple(name for name, entry in FORMATS.items() if entry.is_flown)

Fingerprints = dict[str, dict[int, str]]  # by format and flight number, equal for equal files
FormatsByFlight = dict[int, tuple[str, ...]]


def fingerprints_in(day: Day, output: Output) -> dict[int, str]:
    """The fingerprint of each flight's file in one format's output, by number."""
    found = {}
    for mission in day.missions:
        name = output.file_of(mission.name)
        assert name, "a format that is flown has a file for each flight"
        content = output.files[name] + output.shared_parts.get(mission.number, b"")
        found[mission.number] = fingerprint(name, hashlib.sha256(content).hexdigest())
    return found


def fingerprints(plan: Plan, formats: Iterable[str] = MISSION_FORMATS) -> Fingerprints:
    """The fingerprints of a plan's flights in some formats. A format that refuses it has none."""
    day = build_day(plan)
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
    new = fingerprints(after)
    owed = differences(exported, new) if exported else reloads_by_format(before)
    return _with_differences(after, new, differences(fingerprints(before), new), owed, marked)


def rewritten(before: Plan, after: Plan) -> FormatsByFlight:
    """The flights of both plans whose files differ, in the formats that can hold both plans."""
    old, new = fingerprints(before), fingerprints(after)

    def shared(own: Fingerprints, other: Fingerprints) -> Fingerprints:
        return {name: {n: own[name][n] for n in own[name].keys() & other[name]} for name in own}

    return differences(shared(old, new), shared(new, old))


def outstanding(plan: Plan, exported: Fingerprints) -> Reloads:
    """What differs from the last exports or, if none is on record, what the plan itself tells."""
    if not exported:
        return plan.reloads
    with suppress(WadlError):  # exporting explains it
        plan = over_current_terrain(plan)
    now = fingerprints(plan, exported)
    owed = _with_differences(plan, now, {}, differences(exported, now)).reloads
    again = tuple(n for n in owed.load if any(n in flights for flights in exported.values()))
    return owed.model_copy(update={"exported": again})


def _with_differences(
    plan: Plan,
    now: Fingerprints,
    changed: FormatsByFlight,
    owed: FormatsByFlight,
    marked: Collection[int] = (),
) -> Plan:
    """The plan, recording the flights that have just changed and those still owed from before."""
    flown = {*marked, *plan.day_start.flying, *(mark.flight.number for mark in plan.flown)}
    partial = []
    for number in sorted({*changed, *owed} - flown):
        formats = {*changed.get(number, ()), *owed.get(number, ())}
        if any(number in now[name] for name in set(now) - formats):
            names = tuple(name for name in MISSION_FORMATS if name in formats)
            partial.append(PartialReload(flight=number, formats=names))
    update = {
        "changed": tuple(sorted(set(changed) - flown)),
        "changed_earlier": tuple(sorted(set(owed) - set(changed) - flown)),
        "changed_only_in": tuple(partial),
    }
    return plan.model_copy(update=update)


def reloads_by_format(plan: Plan) -> FormatsByFlight:
    """The flights that a plan itself says to load again or to delete, and in which formats."""
    reloads = plan.reloads
    return {n: reloads.only_in(n) or MISSION_FORMATS for n in sorted(reloads.load + reloads.delete)}


def day_for_notes(name: str, day: Day, plan: Plan, untold: FormatsByFlight) -> Day:
    """The day for one format's notes, with only those flights marked that differ in that format.

    `untold` are differences from the last export that the plan does not tell of.
    """
    told = reloads_by_format(plan)
    if name not in MISSION_FORMATS or not (told or plan.is_begun):
        return day
    missions = []
    for mission in day.missions:
        is_told = name in told.get(mission.number, ())
        changed = (mission.changed and is_told) or name in untold.get(mission.number, ())
        earlier = mission.changed_earlier and is_told and not changed
        missions.append(replace(mission, changed=changed, changed_earlier=earlier))
    return replace(day, missions=tuple(missions))
