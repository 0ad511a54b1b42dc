"""The terminal app."""

from pathlib import Path

__all__ = ["run"]


def run(site: Path | None = None) -> None:
    """Open the app on a site or fence file, or else on its start screen."""
    from wadl_field.errors import WadlError
    from wadl_field.tui.app import FieldApp

    app = FieldApp(site)
    app.run()
    if app.return_code:
        raise WadlError("The app had to close. Open the site again to get unsaved edits back.")
