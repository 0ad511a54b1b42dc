"""The table of a side panel. Its keys and its selection belong to the panel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rich.text import Text
from textual import events
from textual.geometry import clamp
from textual.message import Message
from textual.widgets import DataTable

from wadl_field.tui.text import clip_names, one_line

LEAST_FILL_CELLS = 4
LOOSE_FILL_CELLS = 20  # more would part short names too far from their figures
Rows = Sequence[Sequence[object]]


class Table(DataTable[Text], can_focus=False):
    """A DataTable that fits a given width, never reads markup, and may have no row selected."""

    _shown: object = None

    @dataclass
    class RowClicked(Message):
        """A row was clicked. DataTable's own RowSelected would take two clicks."""

        index: int

    def __init__(self) -> None:
        super().__init__(cursor_type="row", cursor_foreground_priority="renderable", cell_padding=0)

    def show(
        self,
        columns: Mapping[str, str],
        rows: Rows,
        width: int,
        at: int | None,
        spare: Sequence[str] = (),
    ) -> None:
        """Show some rows, with the one at index `at` selected.

        `columns` maps each heading to "left", "right" or "fill". One column may fill: it takes
        the room that the others leave, and its text is cut to fit. The `spare` columns are left
        out, in that order, until it has all its text or a quarter of the width.
        """
        if (columns, rows, width) != self._shown:
            self._shown = columns, rows, width
            self._rebuild(columns, rows, width, spare)
        self.show_header, self.show_cursor = bool(rows), at is not None
        self.move_cursor(row=at, scroll=self.show_cursor)

    def _rebuild(
        self, aligns: Mapping[str, str], rows: Rows, width: int, spare: Sequence[str]
    ) -> None:
        """Fill the table again."""
        columns = {
            title: [cell if isinstance(cell, Text) else Text(one_line(cell)) for cell in column]
            for title, column in zip(aligns, zip(aligns, *rows, strict=True), strict=True)
        }
        widths = {title: max(text.cell_len for text in texts) for title, texts in columns.items()}
        fill = next((title for title in aligns if aligns[title] == "fill"), "")
        wanted = widths.pop(fill, 0)
        for title in spare:
            if _room(width, widths) < min(wanted, width // 4) and title in columns:
                del columns[title], widths[title]
        gap = 2 if _room(width, widths, gap=2) >= wanted else 1
        widths[fill] = clamp(
            _room(width, widths, gap), LEAST_FILL_CELLS, max(wanted, LOOSE_FILL_CELLS)
        )
        self.clear(columns=True)
        for n, (title, texts) in enumerate(columns.items()):
            lead = " " * gap * bool(n)
            cells: Sequence[Text | str] = (
                clip_names(texts, widths[fill]) if title == fill else texts
            )
            for row, fitted in enumerate(cells):
                texts[row] = Text.assemble(lead, fitted)
                texts[row].justify = "right" if aligns[title] == "right" else "left"
            self.add_column(texts[0], width=widths[title] + len(lead))
        self.add_rows(list(zip(*columns.values(), strict=True))[1:])

    def on_resize(self) -> None:
        """Keep the selected row in view, as its details may just have taken some of the room."""
        self.move_cursor(scroll=self.show_cursor)

    def on_click(self, event: events.Click) -> None:
        event.prevent_default()
        if (index := event.style.meta.get("row", -1)) >= 0:
            self.post_message(self.RowClicked(index))


def _room(width: int, widths: Mapping[str, int], gap: int = 1) -> int:
    """The cells left for one more column by these, a gap for each, and the scrollbar."""
    return width - sum(widths.values()) - gap * len(widths) - 1
