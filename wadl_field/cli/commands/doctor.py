"""The command `wadl-field doctor`."""

import platform
import sys
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path

import typer

from wadl_field import __version__
from wadl_field.cli import options, output

GLYPHS = {"braille": "⣀⠤⠒⠉⠉⠒⠤⣀⣿", "blocks": "▄▄▀▀▀▀▄▄█", "ascii": "__--''--#"}


@dataclass(frozen=True)
class Finding:
    """The result of one check of the installation."""

    name: str
    ok: bool
    detail: str
    seconds: float


def doctor(as_json: options.AsJson = False) -> None:
    """Try every part of this installation. Run it before you leave."""
    import tempfile

    from wadl_field.cli.checkup import CHECKS

    system = f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"
    show = output.note if as_json else output.say
    show(f"wadl-field {__version__}, {system}")
    findings = []
    with tempfile.TemporaryDirectory(prefix="wadl-field-", ignore_cleanup_errors=True) as folder:
        for name, check in CHECKS.items():
            found = examine(name, check, Path(folder))
            show(f"{'ok' if found.ok else 'FAILED':<7}{found.name:<13}{found.detail}")
            findings.append(found)

    failed = [found.name for found in findings if not found.ok]
    if as_json:
        checks = [asdict(found) for found in findings]
        output.say_json({"version": __version__, "ok": not failed, "checks": checks})
    else:
        show_glyphs()
    if failed:
        output.note(f"Error: not ready ({', '.join(failed)}). Mend that or install again.")
        raise typer.Exit(1)
    show("Ready for camp.")


def examine(name: str, check: Callable[[Path], str], folder: Path) -> Finding:
    """Run one check, and turn any failure into a finding."""
    started = time.monotonic()
    try:
        ok, detail = True, check(folder)
    except Exception as error:  # a broken installation can raise anything
        ok, detail = False, f"{type(error).__name__}: {error}"
    return Finding(name, ok, detail, time.monotonic() - started)


def show_glyphs() -> None:
    output.say("\nEach row should show a hill and a block. In the app, choose one that does.")
    for name, glyphs in GLYPHS.items():
        try:
            glyphs.encode(sys.stdout.encoding or "ascii")
        except UnicodeEncodeError:
            glyphs = f"(not in this output's encoding, {sys.stdout.encoding})"
        output.say(f"  {name:<12}{glyphs}")
    output.say()
