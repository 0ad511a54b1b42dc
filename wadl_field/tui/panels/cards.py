"""What lies under the panel: the chosen flight's card, warnings and profile, or else the plan's."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from rich.table import Table as Grid
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.widgets import Static

from wadl_field.planning.plan import Flight, Plan
from wadl_field.tui.base import BaseApp
from wadl_field.tui.editing.problem_words import problem_text, with_labels
from wadl_field.tui.panels.card_words import flight_figures, plan_figures, site_figures
from wadl_field.tui.panels.warning_words import flight_warning_lines, open_warnings
from wadl_field.tui.state.problems import site_problem
from wadl_field.tui.state.site_state import SiteState
from wadl_field.tui.text import one_line
from wadl_field.tui.widgets.profile import Profile
from wadl_field.wording import for_app

LABEL_CELLS = 15


class CardContent(NamedTuple):
    """A card's title, its figures with their labels, lines of text, and a note on its frame."""

    title: str = ""
    figures: Sequence[tuple[str, str]] = ()
    lines: Sequence[Text] = ()
    footnote: str = ""

    def __bool__(self) -> bool:
        return bool(self.figures or self.lines)


class FramedCard(VerticalScroll, can_focus=False):
    """A titled frame round some figures and text, which the mouse wheel scrolls."""

    DEFAULT_CLASSES = "frame"
    app: BaseApp
    _shown: object = None

    def __init__(self) -> None:
        self.text = Static()
        super().__init__(self.text)

    def show(self, content: CardContent) -> None:
        """Show some content, or hide if it is empty. The same again is not laid out again."""
        (title, figures, lines, footnote), palette = content, self.app.palette
        self.display = bool(content)
        if not content or (content, palette) == self._shown:
            return
        self._shown, self.border_title = (content, palette), title
        self.border_subtitle = footnote
        labelled, whole = Grid.grid(), Grid.grid()
        labelled.add_column(width=LABEL_CELLS, style=palette.muted, no_wrap=True)
        labelled.add_column(overflow="fold")
        whole.add_column(overflow="fold")
        for label, value in figures:
            labelled.add_row(label, Text(one_line(value), "bold" * (label == "Return height")))
        if figures:
            whole.add_row(labelled)
        for line in lines:
            whole.add_row(line)
        self.text.update(whole)
        self.scroll_home(animate=False)


class Cards(Vertical):
    """Up to three cards and a profile: as many as the screen has room for."""

    app: BaseApp

    def __init__(self, state: SiteState) -> None:
        super().__init__()
        self.state, self.workspace = state, state.workspace
        self.display = False  # until there is something to show
        self.read_all = ""  # under warnings, which may not fit
        self.left, self.right, self.below, self.profile = (
            FramedCard(),
            FramedCard(),
            FramedCard(),
            Profile(),
        )

    def compose(self) -> ComposeResult:
        yield from (Horizontal(self.left, self.right), self.below, self.profile)

    def show(self, mode: str, flight: Flight | None, warnings_key: str) -> None:
        """Show what goes with a mode and its chosen flight, or hide if nothing does."""
        self.read_all = f"{warnings_key} reads all"
        plan, is_large = self.workspace.plan, self.app.is_large
        has_hills = bool(plan and plan.site.survey.terrain)
        self.profile.show(flight if is_large or (has_hills and mode == "flights") else None)
        contents: list[CardContent] = []
        if is_large and mode not in ("settings", "progress"):
            contents = self._flight_cards(plan, flight) if plan and flight else self._plan_cards()
        elif self.app.is_roomy and plan and flight:
            contents = [self._brief_card(plan, flight)]
        elif self.app.is_roomy and mode == "flights":
            contents = [*filter(None, self._plan_cards()[:2])][:1]
        for card, content in zip_longest((self.left, self.right, self.below), contents):
            card.show(content or CardContent())
        shown = {"-flight": flight, "-charted": self.profile.display, "-three": self.below.display}
        self.update_classes({name: bool(part) for name, part in shown.items()})
        self.query_one(Horizontal).display = self.left.display or self.right.display
        self.display = any(contents) or self.profile.display

    def _flight_cards(self, plan: Plan, flight: Flight) -> list[CardContent]:
        figures = [*flight_figures(self.workspace, plan, flight, in_full=True)]
        warnings = flight_warning_lines(self.state, flight.number, self.app.palette)
        return [
            CardContent(f"Flight {flight.number}", figures),
            self._warnings("Its warnings", warnings),
        ]

    def _brief_card(self, plan: Plan, flight: Flight) -> CardContent:
        figures = [*flight_figures(self.workspace, plan, flight, in_full=False)]
        warnings = flight_warning_lines(self.state, flight.number, self.app.palette)
        return CardContent(
            f"Flight {flight.number}", figures, warnings, self.read_all * bool(warnings)
        )

    def _plan_cards(self) -> list[CardContent]:
        plan, site = None if self.workspace.stale else self.workspace.plan, self.workspace.site
        return [
            CardContent(
                "Plan", [*plan_figures(self.workspace, plan)] if plan and plan.flights else ()
            ),
            CardContent("Site", [*site_figures(site)] if site else ()),
            self._warnings("Warnings and notes", [*self._site_warnings()]),
        ]

    def _warnings(self, title: str, lines: list[Text]) -> CardContent:
        return CardContent(
            title,
            lines=lines or [Text("None.", self.app.palette.muted)],
            footnote=self.read_all * bool(lines),
        )

    def _site_warnings(self) -> Iterator[Text]:
        """The site's problem, what must be done before launch, and then what is good to know."""
        palette, (pressing, others) = self.app.palette, open_warnings(self.state)
        if problem := site_problem(self.state):
            yield Text(f"! {problem_text(problem)}", f"bold {palette.danger}")
        for sign, warnings in ((("! ", f"bold {palette.danger}"), pressing), ("- ", others)):
            yield from (
                Text.assemble(sign, one_line(with_labels(for_app(text)))) for text in warnings
            )
