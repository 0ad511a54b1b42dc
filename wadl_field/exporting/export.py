"""Exporting a plan: verify it, write each format in memory, then replace the folders."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property, partial
from pathlib import Path

from exporters import FORMATS, notes
from exporters.limits import RefusedError
from exporters.mission import Day
from exporters.output import Output
from wadl_field.cautions.ranks import Caution, Rank
from wadl_field.errors import InputError
from wadl_field.exporting import loaded, reloading
from wadl_field.exporting.crews import hurry_warnings
from wadl_field.exporting.day import build_day
from wadl_field.exporting.folders import replace_folders
from wadl_field.exporting.ground import printed_ground
from wadl_field.exporting.manifest import Manifest, read_manifest
from wadl_field.geo.basemap.sources import MapSources
from wadl_field.planning.cautions import FLAT_RULE
from wadl_field.planning.plan import Plan
from wadl_field.planning.recheck import rechecked


@dataclass
class ExportResult:
    """What an export wrote, which formats refused the plan, and what it warns of."""

    files: dict[str, list[Path]] = field(default_factory=dict)  # by format, the notes last
    refused: dict[str, str] = field(default_factory=dict)  # by format, the reason and remedy
    warnings: list[str] = field(default_factory=list)  # of this export; the plan has its own


@dataclass(frozen=True)
class PreparedExport:
    """A verified plan's files in memory, so that its warnings can be read before any is written."""

    plan: Plan
    day: Day
    outputs: dict[str, Output]  # by format
    refused: dict[str, str]
    warnings: list[str]

    @cached_property
    def manifests(self) -> dict[str, Manifest]:
        """What each format's folder is to say of itself."""
        return {name: _manifest(self, name) for name in (*self.outputs, *self.refused)}

    @property
    def fingerprints(self) -> reloading.Fingerprints:
        """The fingerprint of each flight's file, in each format that is loaded on a controller."""
        return {
            name: m.fingerprints for name, m in self.manifests.items() if FORMATS[name].is_flown
        }


def export_plan(plan: Plan, out: Path, formats: Sequence[str] = ("all",)) -> ExportResult:
    """Write `out/FORMAT/` for each format, in place of what an earlier export left there.

    A format that cannot hold the plan is not an error: it is listed in `refused`, and its
    earlier files are removed. Raises NoPlanError if the plan breaks its site's limits, and
    WriteError if the folders cannot be replaced; nothing is changed then.
    """
    return write_export(prepare_export(plan, formats), Path(out))


def prepare_export(
    plan: Plan, formats: Sequence[str], ground: MapSources | None = None
) -> PreparedExport:
    """Verify a plan over its terrain as it is now, and make each format's files in memory.

    `ground` names a backdrop and overlays for the briefing's map.
    """
    names = format_names(formats)
    plan, warnings = rechecked(plan)
    warnings += hurry_warnings(plan)
    if plan.flights and not plan.site.aircraft.is_measured and FLAT_RULE not in plan.warnings:
        # A plan that an earlier release saved does not hold this warning.
        plan = plan.model_copy(update={"warnings": (*plan.warnings, FLAT_RULE)})
        warnings.append(FLAT_RULE)
    day = replace(
        build_day(plan), ground=partial(printed_ground, plan.site, ground or MapSources())
    )
    prepared = PreparedExport(plan, day, {}, {}, warnings)
    formats_of: dict[tuple[str, Rank], list[str]] = {}  # by warning, so that each is said once
    for name in names:
        try:
            prepared.outputs[name] = output = FORMATS[name].write(prepared.day)
        except RefusedError as refusal:
            prepared.refused[name] = str(refusal)
        else:
            for rank, some in ((Rank.DOUBT, output.warnings), (Rank.REMARK, output.good_to_know)):
                for warning in some:
                    formats_of.setdefault((warning, rank), []).append(name)
    warnings += [
        Caution(f"{', '.join(some)}: {warning}", rank)
        for (warning, rank), some in formats_of.items()
    ]
    return prepared


def write_export(prepared: PreparedExport, out: Path) -> ExportResult:
    """Replace the folders in `out` with prepared files and their pilot's notes."""
    plan, day, about = prepared.plan, prepared.day, prepared.manifests
    earlier = loaded.earlier_exports(out, plan)
    untold = loaded.untold_differences(plan, earlier, prepared.fingerprints)
    result = ExportResult(refused=dict(prepared.refused))
    contents: dict[str, dict[str, bytes]] = {name: {} for name in about}
    for name, output in prepared.outputs.items():
        told = reloading.day_for_notes(name, day, plan, untold)
        pilot_notes = notes.pilot_notes(told, FORMATS[name], output)
        contents[name] = output.files | {notes.FILE_NAME: pilot_notes}
        result.files[name] = [out / name / file_name for file_name in contents[name]]
    differences = loaded.difference_warnings(plan, untold, earlier, about)
    result.warnings += [Caution(text, Rank.WRONG_PLAN) for text in differences]
    result.warnings += prepared.warnings
    result.warnings += replace_folders(out, contents, about)
    result.warnings += _other_plans(out, day.plan_id)
    return result


def _manifest(prepared: PreparedExport, name: str) -> Manifest:
    day, output = prepared.day, prepared.outputs.get(name)
    paths = {flight.number: loaded.path_digest(flight) for flight in prepared.plan.flights}
    about = Manifest(day.plan_id, site=day.name, flights=paths)
    if not (output and FORMATS[name].is_flown):
        return about
    fingerprints = reloading.fingerprints_in(day, output)
    return replace(about, fingerprints=fingerprints, by_hand=loaded.by_hand_digests(day, output))


def waypoint_number(plan: Plan, flight_number: int, format: str, number: int) -> int:
    """The Litchi number of the last waypoint reached at a format's own item `number`."""
    entry, day = FORMATS[_known(format, list(FORMATS))], build_day(plan)
    mission = next((m for m in day.missions if m.number == flight_number), None)
    if mission is None:
        left = ", ".join(str(m.number) for m in day.missions) or "none"
        raise InputError(f"There is no flight {flight_number} to fly. The plan has: {left}.")
    numbers = entry.numbering(mission, day.rules)
    if not 1 <= number <= len(numbers):
        raise InputError(
            f"Flight {flight_number} has no item {number}: as {entry.title} its items are "
            f"numbered 1 to {len(numbers)}."
        )
    return numbers[number - 1]


def format_names(formats: Sequence[str]) -> list[str]:
    """The names of the formats asked for: checked, without repeats, and with "all" spelled out."""
    asked = [formats] if isinstance(formats, str) else formats or ["all"]
    names = [_known(name, [*FORMATS, "all"]) for name in asked]
    return list(FORMATS if "all" in names else dict.fromkeys(names))


def _known(typed: str, choices: list[str]) -> str:
    """A typed name as one of the choices, or an error that suggests the nearest."""
    if (name := typed.strip().lower()) in choices:
        return name
    guess = "".join(f' Did you mean "{near}"?' for near in get_close_matches(name, choices, 1))
    raise InputError(f'There is no format "{typed}".{guess} Choose from: {", ".join(choices)}.')


def _other_plans(out: Path, plan_id: str) -> list[str]:
    """A warning of the folders in an export that still hold another plan."""
    stale = [name for name in FORMATS if read_manifest(out / name).plan_id not in (None, plan_id)]
    if not stale:
        return []
    text = (
        f"These folders in {out} hold a different plan: {', '.join(stale)}. "
        "Do not fly them with this one; export those formats again."
    )
    return [Caution(text, Rank.WRONG_PLAN)]
