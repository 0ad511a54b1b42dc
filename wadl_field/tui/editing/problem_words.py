"""Messages in the app's words: the forms' labels, where the commands name the site file's keys.

The start screen's dialogs import this, so the site model is loaded only for the first message.
"""

from wadl_field.errors import WadlError
from wadl_field.tui.text import plain
from wadl_field.wording import for_app


def problem_text(error: Exception) -> str:
    """An error in the open site as text that is safe to show, without the site file's name."""
    from wadl_field.site.errors import SiteError
    from wadl_field.tui.editing.labels import place_label

    if isinstance(error, SiteError):
        return plain(": ".join(filter(None, [place_label(error.place), with_labels(error.reason)])))
    if isinstance(error, WadlError):
        return plain(with_labels(for_app(error)))
    return plain(f"{type(error).__name__}: {error}")


def with_labels(message: str) -> str:
    """An error or a warning, with each setting that it names called by its label in quotes."""
    from wadl_field.tui.editing.labels import replace_keys

    return replace_keys(message)
