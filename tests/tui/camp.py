"""A small site, and an operator who works the app by keys and mouse and reads its screen."""

import asyncio
import html
import json
import re
import time

import numpy as np
from rich.cells import set_cell_size
from textual import events
from textual._compositor import Compositor
from textual.screen import ModalScreen

from tests.sites import CENTRE, at, box
from wadl_field.site.frame import Frame
from wadl_field.tui.screens.site.screen import SiteScreen

PATIENCE_S = 90
RENDER_UPDATE = Compositor.render_update
SVG_TEXT = re.compile(r'<text [^>]*? x="([\d.]+)"[^>]*-line-(\d+)\)">([^<\n]*)</text>')
SVG_CELL_WIDTH = 12.2
HOSTILE = "=1+1 <b>&[red]/..\\é"
SITE = f"""\
# Counted every spring.
name = "Field"

[aircraft]
flight_min = 7  # in the cold

[survey]
spacing_m = 30
angle_deg = 0

[solver]
tile_min = 20
tile_size = 36
tile_max = 50
effort = "off"

[fleet]
drones = 2

# The fence, as walked.
[[area]]
name = "meadow"
points = {json.dumps(box(0, 0, 300, 300))}

[[home]]
name = "camp"
at = {json.dumps(at(-40, -40))}
"""


def metres(positions):
    return Frame(CENTRE).to_xy(positions)


def spelt(*corners_m):
    return "\n".join("{}, {}".format(*at(*corner)) for corner in corners_m)


def kml(**shapes):
    """Named rings, or named points."""
    marks = []
    for name, positions in shapes.items():
        text = " ".join(f"{lon},{lat}" for lat, lon in np.reshape(positions, (-1, 2)).tolist())
        inner = f"<coordinates>{text}</coordinates>"
        edge = f"<outerBoundaryIs><LinearRing>{inner}</LinearRing></outerBoundaryIs>"
        shape = (
            f"<Polygon>{edge}</Polygon>" if np.ndim(positions) > 1 else f"<Point>{inner}</Point>"
        )
        marks.append(f"<Placemark><name><![CDATA[{name}]]></name>{shape}</Placemark>")
    return f"<kml><Document>{''.join(marks)}</Document></kml>"


def render_screenshots_only(compositor, full=False, **options):
    return RENDER_UPDATE(compositor, full, **options) if full else None


class Operator:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app
        self.expects_a_bug = False

    @property
    def site_screen(self):
        screen = self.app.main_screens[-1]
        assert isinstance(screen, SiteScreen), self.screen
        return screen

    @property
    def state(self):
        return self.site_screen.state

    @property
    def workspace(self):
        return self.site_screen.workspace

    @property
    def site(self):
        assert self.workspace.site, self.workspace.problem
        return self.workspace.site

    @property
    def screen(self):
        """All the text that shows, read from a screenshot."""
        lines = [""] * self.app.size.height
        for x, row, text in SVG_TEXT.findall(self.app.export_screenshot(simplify=True)):
            line = set_cell_size(lines[int(row)], round(float(x) / SVG_CELL_WIDTH))
            lines[int(row)] = line + html.unescape(text).replace("\xa0", " ")
        return "\n".join(set_cell_size(line, self.app.size.width) for line in lines)

    @property
    def dialog(self):
        """The words in the open dialog, or None."""
        if not isinstance(self.app.screen, ModalScreen):
            return None
        return "".join(map(self.words, self.app.screen.query(".box")))  # none until it is composed

    @property
    def panel(self):
        """The words beside the map, from under the first frame's title."""
        return re.sub("^─ .*? ─+ ", "", self.words(self.site_screen.side))

    def words(self, widget):
        region = widget.region
        lines = self.screen.splitlines()[region.y : region.bottom]
        text = " ".join(line[region.x + 1 : region.right - 1] for line in lines)
        return " ".join(text.replace("│", " ").split())

    def corners(self, index=0, ring=0):
        return metres(self.workspace.features[index].rings[ring])

    @property
    def hectares(self):
        return sum(f.polygon.area for f in self.workspace.features if f.kind == "area") / 1e4

    async def until(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not condition():
            assert time.monotonic() < deadline, self.screen
            await asyncio.sleep(0.01)
        await self.settle()

    async def settle(self, threads=True):
        """Until the app has nothing left to do but wait for a key, or for the planner.

        A plain `pilot.pause()` guesses that from the processor's load, which is slow and can be
        wrong. This asks the event loop, by a private name since asyncio has no public one for it.
        """
        loop, deadline = asyncio.get_running_loop(), time.monotonic() + PATIENCE_S
        refreshes = 0
        while self.app.return_code is None:
            assert time.monotonic() < deadline, self.screen
            await asyncio.sleep(0)
            if loop._ready:
                continue
            if self.app.typeahead.busy:
                await asyncio.sleep(0.001)
            elif threads and not self.app.screen.is_modal and self._has_workers():
                refreshes = 0
                await asyncio.sleep(0.005)
            elif refreshes < 1 + threads:  # the second is for what the first layout resized
                refreshes += 1
                self.app.screen._on_timer_update()  # the layout, without waiting for its timer
            else:
                if threads:
                    self._paint()
                return

    def _paint(self):
        """Draw what has changed. `launch` skips the frames in between, which nobody would see."""
        RENDER_UPDATE(self.app.screen._compositor, screen_stack=self.app._background_screens)

    def _has_workers(self):
        return not all(w.is_finished or w.group == "planning" for w in self.app.workers)

    async def press(self, *keys):
        for key in keys:
            self.app.post_message(events.Key(key, key if len(key) == 1 else None))
            await self.settle(threads=False)
        await self.settle()

    async def rush(self, *keys):
        """All at once, as they reach an app that was busy while they were typed."""
        for key in keys:
            self.app.post_message(events.Key(key, key if len(key) == 1 else None))
        await self.settle()

    async def resize(self, columns, rows):
        await self.pilot.resize_terminal(columns, rows)
        await self.until(lambda: self.app.screen.size == (columns, rows))

    async def type(self, text):
        """Into the field that has the focus, in place of what it holds."""
        self.app.focused.select_all()
        await self.press("backspace")
        self.app.post_message(events.Paste(text))
        await self.settle()

    async def set(self, name, text):
        self.site_screen.panel.fields[name].focus()
        await self.settle()
        await self.type(text)

    async def plan(self):
        await self.press("f5")
        await self.finish_planning()
        return self.workspace.plan

    async def finish_planning(self):
        await self.until(lambda: not self.state.run)
        await self.settle()

    async def read_warnings(self, outcome="Exported"):
        """Go on past an export's warnings, if it has any, to the dialog with its outcome."""
        await self.until(lambda: re.search(f"{outcome}|Before you", self.dialog or ""))
        while "Before you" in (self.dialog or ""):
            await self.press("enter")
        await self.until(lambda: outcome in (self.dialog or ""))

    async def export(self):
        """With the formats as they are ticked, past any warnings. Returns the report."""
        await self.press("x", "enter")
        await self.read_warnings()
        said = self.dialog
        await self.press("enter")
        return said

    def cell(self, x_m, y_m):
        return self.site_screen.map.view.to_cell(self.workspace.frame.to_xy(at(x_m, y_m)))

    async def point_at(self, x_m, y_m):
        """As the arrows would, but to the centimetre."""
        self.site_screen.map.put_cursor(self.workspace.frame.to_xy(at(x_m, y_m)))
        await self.settle()

    async def draw(self, *corners_m):
        for corner in corners_m:
            await self.point_at(*corner)
            await self.press("space")
        await self.press("enter")

    async def click(self, x_m, y_m, **how):
        await self.pilot.click(self.site_screen.map, self.cell(x_m, y_m), **how)
        await self.settle()

    async def click_text(self, text):
        row, line = next((n, s) for n, s in enumerate(self.screen.splitlines()) if text in s)
        await self.pilot.click(offset=(line.index(text), row))
        await self.settle()

    async def drag(self, start, *stops):
        await self.pilot.mouse_down(self.site_screen.map, start)
        for cell in stops:
            await self.pilot.hover(self.site_screen.map, cell)
        await self.pilot.mouse_up(self.site_screen.map, stops[-1])
        await self.settle()
