"""What an export says of the missions that its folder held, which the controllers may hold too."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from exporters import FORMATS
from exporters.mission import Day
from exporters.output import Output
from exporters.text import flights_phrase, printable
from wadl_field.exporting import manifest, reloading
from wadl_field.exporting.manifest import Manifest
from wadl_field.exporting.reloading import MISSION_FORMATS, Fingerprints, FormatsByFlight
from wadl_field.planning.plan import Flight, Plan


def path_digest(flight: Flight) -> str:
    """A digest that is equal for two flights that photograph the same ground in the same way."""
    return _digest(flight.mission)


def by_hand_digests(day: Day, output: Output) -> dict[int, str]:
    """For each flight, a digest of all that the pilot sets for it which is not in its file."""
    return {
        m.number: _digest((output.by_hand, output.per_flight.get(m.number), m.return_height_m))
        for m in day.missions
    }


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode("utf-8")).hexdigest()[:12]


def earlier_exports(out: Path, plan: Plan) -> dict[str, Manifest]:
    """The manifest of this site's last export to a folder in each format, the latest last."""
    found = []
    for name in FORMATS:
        with suppress(OSError, ValueError):
            written_ns = (out / name / manifest.FILE_NAME).stat().st_mtime_ns
            if (listed := manifest.read_manifest(out / name)).site == printable(plan.site.name):
                found.append((written_ns, name, listed))
    return {name: listed for _, name, listed in sorted(found, key=lambda row: row[0])}


def last_exported_paths(earlier: dict[str, Manifest]) -> dict[int, str]:
    """The `path_digest` of each flight in the latest of some exports, by number."""
    return list(earlier.values())[-1].flights if earlier else {}


def untold_differences(
    plan: Plan, earlier: dict[str, Manifest], now: Fingerprints
) -> FormatsByFlight:
    """The differences from a folder's last export that the plan does not tell of."""
    old = {name: earlier[name].flight_fingerprints for name in MISSION_FORMATS if name in earlier}
    if old and not old.keys() & now.keys():  # the crew may be changing to another format
        now = reloading.fingerprints(plan, old)
    told, flown = reloading.reloads_by_format(plan), {mark.flight.number for mark in plan.flown}
    # A format that refuses the plan says so itself.
    found = reloading.differences(old, {name: new for name, new in now.items() if new})
    return {
        number: untold
        for number, names in found.items()
        if number not in (*flown, *plan.day_start.flying)
        and (untold := tuple(n for n in names if n not in told.get(number, ())))
    }


def difference_warnings(
    plan: Plan, differing: FormatsByFlight, earlier: dict[str, Manifest], now: dict[str, Manifest]
) -> Iterator[str]:
    """Warnings of how an export differs from the folder's last, beyond what the plan tells."""
    left = {flight.number for flight in plan.flights}
    held = {number for listed in earlier.values() for number in listed.flight_fingerprints}
    if changed := [number for number in differing if number in left & held]:
        formats = [name for name in FORMATS if any(name in differing[n] for n in changed)]
        same = [name for name in earlier if name in now and now[name].fingerprints]
        only = f" Only {', '.join(formats)} files differ." if set(same) - set(formats) else ""
        which = flights_phrase(changed)
        yield f"Changed since the last export to this folder, so load again: {which}.{only}"
    if new := [number for number in differing if number in left - held]:
        yield f"New since the last export to this folder, so load: {flights_phrase(new)}."
    if gone := [number for number in differing if number not in left]:
        yield f"No longer in the plan, so delete from the controllers: {flights_phrase(gone)}."
    if names := [
        name for name in now if name in earlier and _by_hand_differs(earlier[name], now[name])
    ]:
        yield (
            f"What to set by hand has changed for {', '.join(names)}, also on flights whose files "
            "are the same. Read the pilot's notes again."
        )
    paths, flown = last_exported_paths(earlier), [mark.flight for mark in plan.flown]
    if other := sorted(
        f.number for f in flown if paths.get(f.number) not in (None, path_digest(f))
    ):
        yield (
            f"Marked as flown, but not as last exported to this folder: {flights_phrase(other)}. "
            "If the aircraft flew the files from here, ground is missed: go back to the plan that "
            "they came from, and mark that."
        )


def _by_hand_differs(old: Manifest, new: Manifest) -> bool:
    """Whether a flight whose file is unchanged needs other settings by hand than before."""
    kept = [n for n in new.fingerprints if old.fingerprints.get(n) == new.fingerprints[n]]
    return any(old.by_hand.get(number) != new.by_hand[number] for number in kept)
