"""Exporting a plan and reporting what was written, for `export` and `demo`."""

import difflib
from collections.abc import Mapping, Sequence
from pathlib import Path

from exporters import FORMATS
from wadl_field.cli import output, summary
from wadl_field.errors import InputError
from wadl_field.exporting import ExportResult
from wadl_field.planning.plan import Plan


def format_name(text: str, also: Sequence[str] = ()) -> str:
    """A format's name as typed, in any letter case."""
    name, known = text.strip().lower().replace("_", "-"), [*FORMATS, *also]
    if name not in known:
        guess = "".join(f" Did you mean {n}?" for n in difflib.get_close_matches(name, known, n=1))
        raise InputError(f'There is no format "{text}".{guess} Formats: {", ".join(known)}.')
    return name


def format_names(texts: Sequence[str] | None) -> list[str]:
    return [
        format_name(part, also=["all"]) for text in texts or ["all"] for part in text.split(",")
    ]


def report_export(
    plan: Plan,
    result: ExportResult,
    out: Path,
    *,
    as_json: bool,
    extra: Mapping[str, object],
) -> None:
    warnings = list(dict.fromkeys([*summary.plan_warnings(plan), *result.warnings]))
    if as_json:
        files = {name: [str(path) for path in paths] for name, paths in result.files.items()}
        written = {"files": files, "refused": result.refused, "warnings": warnings}
        output.say_json({**summary.plan_json(plan), **extra, **written})
    else:
        summary.show_plan(plan)
        show_files(result, out)
    output.warn(warnings)


def show_files(result: ExportResult, out: Path) -> None:
    output.say(f"\nIn {out}:")
    for name, paths in result.files.items():
        output.say(f"  {name:<10} {output.count(len(paths), 'file'):>9}  {FORMATS[name].title}")
    for name in result.refused:
        output.say(f"  {name:<10} {'refused':>9}  {FORMATS[name].title}")
    if result.files:
        output.say("Read the pilot's notes in a folder before you load its files.")
