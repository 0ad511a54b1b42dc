"""The command `wadl-field homes`."""

import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wadl_field.cli import options, output
from wadl_field.errors import InputError, NoPlanError, StoppedError

if TYPE_CHECKING:
    from wadl_field.planning.homes.terms import HomeSuggestions


def homes(
    site_file: options.SiteArgument,
    count: Annotated[
        int | None,
        typer.Option(
            min=1,
            metavar="N",
            help="Suggest 1 to N homes. By default 3, one for each aircraft, or what it takes.",
        ),
    ] = None,
    within: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Ground, tracks or spots where a crew may stand."),
    ] = None,
    crs: Annotated[
        str | None,
        typer.Option("--crs", metavar="CRS", help="The projection of that file, if it names none."),
    ] = None,
    inside: Annotated[
        bool, typer.Option("--inside", help="Allow spots inside the areas, not only just outside.")
    ] = False,
    take: Annotated[
        int | None,
        typer.Option(
            min=1,
            metavar="N",
            help="Write the option with N homes into the site file. Its old homes become comments.",
        ),
    ] = None,
    settings: options.Overrides = None,
    jobs: options.Jobs = None,
    as_json: options.AsJson = False,
) -> None:
    """Suggest where to launch from."""
    from wadl_field.cli import home_summary
    from wadl_field.cli.progress import ProgressLog
    from wadl_field.cli.terminal import Terminal
    from wadl_field.planning.homes.terms import HomeTerms
    from wadl_field.project.homes import read_searched_site, suggest_homes, take_homes
    from wadl_field.project.launch_ground import read_launch_ground
    from wadl_field.site.document import read_site_text

    if take and count and take > count:
        raise InputError(f"--take {take} is more than --count {count}. Leave --count out.")
    if crs and not within:
        raise InputError("--crs is the projection of a --within file. Give that too.")
    searched = read_searched_site(site_file, settings := settings or [])
    text, is_alone = read_site_text(site_file), bool(take and not count)
    terms = HomeTerms(
        count=count or take,
        least=take if take and is_alone else 1,
        within=read_launch_ground(within, crs) if within else None,
        inside=inside,
        effort=searched.site.solver.effort if "effort" in _keys(settings) else "off",
        compare=not is_alone,
    )
    with _stopped_by_ctrl_c() as stop:
        found = suggest_homes(searched, terms, jobs, ProgressLog().line, stop)
    if not as_json:
        home_summary.show_homes(found, searched.site.name)
    taken = found.option_for(take) if take and not found.interrupted else None
    if taken:
        take_homes(site_file, text, taken, Terminal())
        if set(_keys(settings)) - {"effort"}:
            found.warnings.append(f"--set is not saved in {site_file}. Plan with it again.")
    elif take and not found.interrupted:
        raise NoPlanError(f"Nothing was taken, since that many will not do. {found.refused[take]}")
    if as_json:
        output.say_json(home_summary.homes_json(found) | {"taken": take if taken else None})
    elif taken:
        output.suggest("Taken, and any old homes are now comments. To plan", "plan", site_file)
    else:
        words: list[str | Path] = ["--within", within] if within else ["--inside"] * inside
        words += ["--crs", crs] if crs else []
        _say_how_to_take(found, [site_file, *words, *(f"--set={each}" for each in settings)])
    output.warn(found.all_warnings)
    if found.interrupted:
        output.note("Interrupted. These options were finished, and no file was changed.")
        raise typer.Exit(StoppedError.exit_status)


def _keys(settings: Sequence[str]) -> list[str]:
    from wadl_field.site.overrides import parse_override

    return [parse_override(setting).key for setting in settings]


def _say_how_to_take(found: "HomeSuggestions", words: list[str | Path]) -> None:
    output.say("No file was changed. Paste one option's lines in place of the site's homes.")
    best = min(found.options, key=lambda option: round(option.day_min))
    if found.present and round(found.present.day_min) <= round(best.day_min):
        output.say("None of these gives a shorter day than the site's present homes.")
    output.suggest(
        "Or, to take the option with the shortest day", "homes", *words, "--take", str(best.count)
    )


@contextmanager
def _stopped_by_ctrl_c() -> Iterator[threading.Event]:
    """An event that Ctrl+C sets, so that workers are ended. Pressed again, it quits at once."""
    stop = threading.Event()

    def interrupt(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    usual_handler = signal.signal(signal.SIGINT, interrupt)
    try:
        yield stop
    except (KeyboardInterrupt, StoppedError):
        raise StoppedError("Interrupted. No file was changed.") from None
    finally:
        signal.signal(signal.SIGINT, usual_handler)
