"""The list of commands, and the one place where an error becomes a message and an exit status."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from wadl_field import __version__
from wadl_field.cli import output
from wadl_field.cli.commands import (
    calibrate,
    check,
    demo,
    doctor,
    export,
    homes,
    new,
    open_app,
    plan,
    replan,
    review,
)
from wadl_field.errors import InputError, StoppedError, WadlError
from wadl_field.project.lock import recover_from_crash
from wadl_field.shadowing import refuse_if_hidden

OPEN = "open"  # the hidden command behind `wadl-field SITE`


class Commands(TyperGroup):
    """The group of commands, which also takes a site file in place of a command."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        """Take a word that is no command as a site to open, if it looks like a file."""
        word = args[0]
        if word not in self.commands and (Path(word).suffix or Path(word).is_file()):
            args = [OPEN, *args]
        return super().resolve_command(ctx, args)


app = typer.Typer(
    cls=Commands,
    add_completion=False,
    rich_markup_mode=None,  # Rich's help panels take longer to import than all the rest
    pretty_exceptions_enable=False,
    subcommand_metavar="[SITE | COMMAND ...]",
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (demo.demo, new.new, check.check, plan.plan, export.export, replan.replan):
    app.command()(command)
app.command()(review.review)
app.command()(homes.homes)
app.command()(calibrate.calibrate)
app.command()(doctor.doctor)
app.command(OPEN, hidden=True)(open_app.open_app)


@app.callback(invoke_without_command=True)
def start(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
) -> None:
    """Plan drone surveys offline and export their missions.

    With no command, open the terminal app, on the site file SITE if one is given.
    """
    if version:
        output.say(f"wadl-field {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        open_app.open_app(None)
    elif context.invoked_subcommand != OPEN:
        output.warn(recover_from_crash())


def run(arguments: Sequence[str] | None) -> int:
    """Run a command line, report any failure, and return the exit status."""
    output.prepare_streams()
    failure: WadlError
    try:
        refuse_if_hidden("solvers", "exporters", "sample_sites")
        status = app(args=arguments, prog_name="wadl-field", standalone_mode=False)
    except WadlError as error:
        failure = error
    except typer.TyperException as error:
        failure = InputError(explain_usage(error))
    except OSError as error:
        failure = InputError(f"Cannot use {error.filename or 'a file'}: {error.strerror or error}.")
    except MemoryError:
        failure = WadlError("Out of memory. Close other programs, or try again with --jobs 1.")
    else:
        return status or 0
    report(failure, as_json="--json" in (sys.argv if arguments is None else arguments))
    return failure.exit_status


def explain_usage(error: typer.TyperException) -> str:
    """The message for a mistyped command line, with where to find help."""
    message = error.format_message()
    if "extra argument" in message:
        message += "\nJoin a list with commas, and put quotes round anything with a space in it."
    context = getattr(error, "ctx", None)
    command = context.command_path.removesuffix(f" {OPEN}") if context else "wadl-field"
    return f"{message}\nSee: {command} --help"


def report(error: WadlError, *, as_json: bool) -> None:
    output.note(str(error) if isinstance(error, StoppedError) else f"Error: {error}")
    if as_json:
        output.say_json({"error": str(error), "exit_status": error.exit_status})
