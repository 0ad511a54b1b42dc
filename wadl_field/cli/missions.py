"""An export as the commands report it."""

from collections.abc import Collection
from pathlib import Path

from exporters import FORMATS
from wadl_field.cli import output, summary
from wadl_field.exporting.export import ExportResult
from wadl_field.planning.plan import Plan
from wadl_field.wording import count


def report_export(
    plan: Plan,
    result: ExportResult,
    out: Path,
    *,
    wanted: Collection[str],
    saved_at: Path,
    as_json: bool,
) -> None:
    """Show what an export wrote, refused and warns of.

    A refusal is an error for the formats in `wanted`, and a warning for the rest.
    """
    skipped = [
        f"{name} was skipped. {why}" for name, why in result.refused.items() if name not in wanted
    ]
    warnings = list(dict.fromkeys([*plan.all_warnings, *result.warnings, *skipped]))
    if as_json:
        files = {name: [str(path) for path in paths] for name, paths in result.files.items()}
        written = {"files": files, "refused": result.refused, "warnings": warnings}
        output.say_json(summary.plan_json(plan) | {"plan": str(saved_at)} | written)
    else:
        summary.show_plan(plan)
        show_files(result, out)
    output.warn(warnings)
    for name, why in result.refused.items():
        if name in wanted:
            output.note(f"Error: {name} was not written. {why}")


def show_files(result: ExportResult, out: Path) -> None:
    output.say(f"\nIn {out}:")
    for name, paths in result.files.items():
        output.say(f"  {name:<10} {count(len(paths), 'file'):>9}  {FORMATS[name].title}")
    for name in result.refused:
        output.say(f"  {name:<10} {'refused':>9}  {FORMATS[name].title}")
    if result.files:
        output.say("Read the pilot's notes in a folder before you load its files.")
