"""The state that a site's screen hands down to its panels and widgets."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from wadl_field.review.findings import Review, ReviewedFlight
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.map.tiles import finest_lane_pitch_m
from wadl_field.tui.map.viewport import Viewport
from wadl_field.tui.state.card_run import CardRun
from wadl_field.tui.state.ground import GroundReader
from wadl_field.tui.state.plan_views import PlanViews
from wadl_field.tui.state.preview import Preview
from wadl_field.tui.state.run import Run
from wadl_field.tui.state.site_review import SiteReview
from wadl_field.tui.state.workspace import Workspace
from wadl_field.wording import for_app

PREVIEW_DELAY_S = 0.03  # lets a held key repeat before the tiles are laid out again
LARGE_DELAY_S = 0.8  # a 3 typed on the way to 30 asks for a hundred times the points
LARGE_POINTS = 25_000
KEPT_COUNTS = 2  # for the plan, and the one that can be gone back to


@dataclass
class SiteState:
    """All that the panels show. They edit the workspace; for the rest they post a message."""

    workspace: Workspace
    view: Viewport = field(default_factory=Viewport)
    scene: Scene = field(default_factory=Scene)  # as last drawn
    run: Run | None = None  # while planning
    preview: Preview | None = None  # may lag behind the edits
    selected_flight: int | None = None  # its number
    ruler: np.ndarray | None = None  # its fixed end, while it is out
    card_run: CardRun | None = None  # while a card is being read
    last_card: Path | None = None  # the next is likely to lie beside it
    card_warnings: tuple[str, ...] = ()  # from reading the last card
    is_recording: bool = False  # whether the record of cards is being changed, on a thread
    writing_pages: asyncio.Lock = field(default_factory=asyncio.Lock)
    _counts: list[PlanViews] = field(default_factory=list)
    _reviewed: SiteReview | None = None
    _reviewing: asyncio.Lock = field(default_factory=asyncio.Lock)

    @cached_property
    def ground(self) -> GroundReader:
        return GroundReader(self.workspace, self.view)

    @property
    def map_warnings(self) -> list[str]:
        """Which of the map's own files are left out, and why."""
        return self.ground.warnings

    @property
    def views(self) -> PlanViews | None:
        """The views of the present plan, once they have been counted."""
        plan, frame = self.workspace.plan, self.workspace.frame
        return next((c for c in self._counts if c.plan is plan and c.frame is frame), None)

    @property
    def lacks_views(self) -> bool:
        """Whether there is a plan whose views can be counted, and have not been."""
        plan = self.workspace.plan
        return bool(plan and plan.site.camera) and self.views is None

    async def count_views(self, on_count: Callable[[], None]) -> None:
        """Count the plan's views on a thread, and again if another plan has come meanwhile."""
        while self.lacks_views and (plan := self.workspace.plan):
            counted = await asyncio.to_thread(PlanViews.of, plan, self.workspace.frame)
            self._counts = [counted, *self._counts][:KEPT_COUNTS]
            on_count()

    @property
    def reviewed(self) -> SiteReview | None:
        """The review of the cards, plan and site as they now are, once it has been worked out."""
        workspace, last = self.workspace, self._reviewed
        is_current = last and last.is_for(workspace.project, workspace.site, workspace.frame)
        return last if is_current else None

    @property
    def review(self) -> Review | None:
        """What that review found."""
        return self.reviewed.review if self.reviewed else None

    @property
    def reviewed_flights(self) -> dict[int, ReviewedFlight]:
        """What that review says of each flight, by its number."""
        return {flight.number: flight for flight in self.review.flights} if self.review else {}

    @property
    def review_warnings(self) -> list[str]:
        """The warnings of the last card and of the review, with the app's keys for any flags."""
        warnings = (*self.card_warnings, *(self.review.warnings if self.review else ()))
        return [for_app(text) for text in warnings]

    @property
    def lacks_review(self) -> bool:
        """Whether there are cards that can be reviewed, and have not been."""
        workspace = self.workspace
        return bool(workspace.plans.has_cards and workspace.site) and self.reviewed is None

    async def update_review(self, on_review: Callable[[], None]) -> None:
        """Review the cards on a thread, and again if anything has changed meanwhile."""
        async with self._reviewing:
            while self.lacks_review and (site := self.workspace.site):
                project, frame = self.workspace.project, self.workspace.frame
                self._reviewed = await asyncio.to_thread(SiteReview.of, project, site, frame)
                on_review()

    async def update_preview(self, on_preview: Callable[[], None]) -> None:
        """Make the preview on a thread, as often as it takes to catch up with the edits."""
        workspace = self.workspace
        while site := workspace.site:
            if self.preview and workspace.plans_like(self.preview.site):
                return
            area_m2 = sum(f.polygon.area for f in workspace.features if f.kind == "area" and f.xy)
            is_large = area_m2 / finest_lane_pitch_m(site) ** 2 > LARGE_POINTS
            await asyncio.sleep(LARGE_DELAY_S if is_large else PREVIEW_DELAY_S)
            if site is workspace.site:
                plan, frame = workspace.plan, workspace.frame
                self.preview = await asyncio.to_thread(Preview.of, site, plan, frame)
                on_preview()
