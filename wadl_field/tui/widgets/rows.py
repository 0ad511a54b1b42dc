"""The rows of a form."""

from textual.containers import VerticalScroll


class FieldRows(VerticalScroll, can_focus=False, inherit_bindings=False):
    """A scrolling list of fields. It leaves the focus and the arrow keys to them."""
