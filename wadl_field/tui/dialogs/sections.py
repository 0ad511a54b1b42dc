"""A dialog of headed lists, as warnings and an export's report are shown."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.geometry import clamp
from textual.widgets import Static

from wadl_field.tui.dialogs.basic import Notice
from wadl_field.tui.editing.problem_words import with_labels
from wadl_field.tui.text import plain
from wadl_field.wording import for_app

LEAD = r"^(Flights? [^:]*:|[\w-]+/ )"  # an item's flights, or its folder
WIDTHS = 76, 104  # the least, as of every dialog, and the most that is easy to read


class HeadedList(NamedTuple):
    """A heading and its items. Red is for "pressing" alone: what must be done before launch."""

    heading: str
    items: Sequence[str]
    tone: Literal["pressing", "plain", "good"] = "plain"


class SectionsNotice(Notice):
    """A notice of headed lists, after any opening text. A section with no items is left out."""

    DEFAULT_CSS = """
    SectionsNotice .section-heading {
        margin-top: 1;
        color: $accent;
        text-style: bold;
        border-bottom: solid $secondary;
    }
    SectionsNotice .section-heading:first-child, SectionsNotice .item.-first { margin-top: 0; }
    SectionsNotice .item { height: auto; margin-top: 1; padding-right: 1; }
    SectionsNotice .item Static { width: 1fr; }
    SectionsNotice .item .bullet { width: 2; text-style: bold; }
    SectionsNotice .section-heading.-pressing, SectionsNotice .-pressing .bullet { color: $error; }
    SectionsNotice .section-heading.-good { color: $success; }
    """

    def __init__(
        self,
        heading: str,
        sections: Iterable[HeadedList],
        text: str | Text = "",
        error: bool = False,
    ) -> None:
        super().__init__(heading, text, error=error)
        self.sections = [section for section in sections if section.items]

    def on_resize(self) -> None:
        for box in self.query(".box"):
            box.styles.width = clamp(self.size.width - 20, *WIDTHS)

    def prose(self) -> ComposeResult:
        if self.text:
            yield Static(self.text)
        for heading, items, tone in self.sections:
            how_many = f" ({len(items)})" * (tone == "pressing" and len(items) > 1)
            yield Static(Text(heading + how_many), classes=f"section-heading -{tone}")
            for place, item in enumerate(items):
                text = Text(plain(with_labels(for_app(item))))
                text.highlight_regex(LEAD, "bold")
                yield Horizontal(
                    Static("!" if tone == "pressing" else "-", classes="bullet"),
                    Static(text),
                    classes=f"item -{tone}" + " -first" * (place == 0),
                )
