"""The table of a side panel. Its keys and its selection belong to the panel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rich.text import Text
from textual import events
from textual.message import Message
from textual.widgets import DataTable

from wadl_field.tui.text import one_line

LEAST_FILL_CELLS = 4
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

    def show(self, columns: Mapping[str, str], rows: Rows, width: int, at: int | None) -> None:
        """Show some rows, with the one at index `at` selected.

        `columns` maps each heading to "left", "right" or "fill". One column may fill: it takes
        the room that the others leave, and its text is cut to fit.
        """
        if (columns, rows, width) != self._shown:
            self._shown = columns, rows, width
            self._rebuild(list(columns.values()), [list(columns), *rows], width)
        self.show_header, self.show_cursor = bool(rows), at is not None
        self.move_cursor(row=at, scroll=self.show_cursor)

    def _rebuild(self, aligns: Sequence[str], rows: Rows, width: int) -> None:
        """Fill the table again. The first row holds the headings."""
        texts = [[c if isinstance(c, Text) else Text(one_line(c)) for c in row] for row in rows]
        widths = [max(text.cell_len for text in column) for column in zip(*texts, strict=True)]
        spare = width - sum(widths) - len(widths)  # less a gap between columns, and the scrollbar
        self.clear(columns=True)
        for n, align in enumerate(aligns):
            cells = max(widths[n] + spare, LEAST_FILL_CELLS) if align == "fill" else widths[n]
            for row in texts:
                text = one_line(row[n], cells) if align == "fill" else row[n]
                row[n] = Text.assemble(" " * bool(n), text)
                row[n].justify = "right" if align == "right" else "left"
            self.add_column(texts[0][n], width=cells + bool(n))
        self.add_rows(texts[1:])

    def on_resize(self) -> None:
        """Keep the selected row in view, as its details may just have taken some of the room."""
        self.move_cursor(scroll=self.show_cursor)

    def on_click(self, event: events.Click) -> None:
        event.prevent_default()
        if (index := event.style.meta.get("row", -1)) >= 0:
            self.post_message(self.RowClicked(index))
