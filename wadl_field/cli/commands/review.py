"""The command `wadl-field review`."""

from pathlib import Path
from typing import Annotated

import typer

from wadl_field.cli import options, output
from wadl_field.errors import StoppedError
from wadl_field.wording import command_line


def review(
    source: Annotated[
        Path,
        typer.Argument(
            metavar="SITE_OR_PLAN", help="The plan that was flown, or a site, which needs no plan."
        ),
    ],
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="PATH",
            help="Cards or folders of photos, .MRK files, exiftool's CSV lists, and flight logs. "
            "They are only read. With none, show the review so far.",
        ),
    ] = None,
    since: Annotated[
        str | None,
        typer.Option(
            metavar="TIME",
            help="Count only photos from this time on, by the camera's clock: 2026-12-24, "
            '"2026-12-24 14:30" or 14:30. "any" takes the limit off.',
        ),
    ] = None,
    until: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Likewise, count only photos up to this time."),
    ] = None,
    undo: Annotated[bool, typer.Option("--undo", help="Take back the last review.")] = False,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Where to write the page and the gaps. By default, STEM-review."
        ),
    ] = None,
    settings: options.Overrides = None,
    as_json: options.AsJson = False,
) -> None:
    """Check the photos for missing ground before you leave."""
    from wadl_field.cli import review_summary
    from wadl_field.cli.terminal import Terminal
    from wadl_field.project.reviews import review_and_save

    front = Terminal()
    try:
        with front.showing_reading():
            saved = review_and_save(
                source,
                paths or (),
                front,
                settings or (),
                since=since,
                until=until,
                undo=undo,
                out=out,
            )
    except KeyboardInterrupt:
        raise StoppedError(
            "Interrupted. The card is as it was, and no earlier review is lost.\n"
            f"To see what is on record: {command_line('review', source)}"
        ) from None
    if as_json:
        output.say_json(review_summary.review_json(saved))
    else:
        review_summary.show_review(saved, source, settings or ())
    output.warn(saved.warnings)
