"""The lines above and below the map."""

from rich.text import Text
from textual.widget import Widget


class Bar(Widget):
    """Text at both ends of a line. The left gives way."""

    left = right = Text()

    def show(self, left: Text, right: Text) -> None:
        if (left, right) != (self.left, self.right):
            self.left, self.right = left, right
            self.refresh()

    def render(self) -> Text:
        left = self.left.copy()
        left.truncate(
            max(self.size.width - self.right.cell_len - 1, 0), overflow="ellipsis", pad=True
        )
        return Text.assemble(left, " ", self.right, no_wrap=True)
