"""How a plan differs from the last export, which is what the controllers may hold."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from exporters import FORMATS
from exporters.text import flights, plain
from wadl_field.exporting import manifest
from wadl_field.planning.plan import Flight, Plan


def mission_digest(flight: Flight) -> str:
    return hashlib.sha256(repr(flight.mission).encode("utf-8")).hexdigest()[:12]


def last_exported(out: Path, plan: Plan) -> dict[int, str]:
    """The missions of this site that were last written to a folder, by flight number."""
    found = []
    for name in FORMATS:
        with suppress(OSError, ValueError):
            written_ns = (out / name / manifest.FILE_NAME).stat().st_mtime_ns
            if (listed := manifest.read_manifest(out / name)).site == plain(plan.site.name):
                found.append((written_ns, listed.flights))
    return max(found, key=lambda pair: pair[0])[1] if found else {}


def surprises(plan: Plan, exported: dict[int, str]) -> Iterator[str]:
    """The differences that the plan's own record of recalls does not tell of."""
    if not exported:
        return
    told = {*plan.changed, *plan.changed_earlier}
    new = {f.number: mission_digest(f) for f in plan.flights}
    flown = {mark.flight.number: mission_digest(mark.flight) for mark in plan.flown}
    if changed := [n for n in new if n not in told and exported.get(n) != new[n]]:
        yield f"Changed since the last export to this folder, so load again: {flights(changed)}."
    if gone := sorted(exported.keys() - new.keys() - flown.keys() - told):
        yield f"No longer in the plan, so delete from the controllers: {flights(gone)}."
    if other := sorted(n for n in flown if exported.get(n, flown[n]) != flown[n]):
        yield (
            f"Marked as flown, but not as last exported to this folder: {flights(other)}. If the "
            "aircraft flew the files from here, ground is missed: go back to the plan that they "
            "came from, and mark that."
        )
