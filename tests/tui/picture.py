"""Draw docs/images/app.png and app.gif from the real app: python -m tests.tui.picture"""

import asyncio
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw

from sample_sites import SAMPLES
from tests.tui.camp import Operator
from tests.tui.screenshot import HEIGHT, font, screenshot
from wadl_field import load_site, plan_site, save_plan
from wadl_field.project.paths import plan_path
from wadl_field.project.site_files import copy_sample
from wadl_field.tui.app import FieldApp

FOLDER = Path(__file__).resolve().parents[2] / "docs" / "images"
SIZE = (140, 40)
CORNER = (-77.456074, 169.259172)  # the colony's easternmost
PLANNING_FRAMES, GLANCE_MS, LOOK_MS = 8, 300, 2200


def save_png(app, path):
    screenshot(app).save(path)


class Film:
    """Screenshots with captions, each shown for a time."""

    def __init__(self, op):
        self.op, self.frames, self.times_ms = op, [], []

    async def frame(self, caption):
        self.op.site_screen.say("")  # not how long this machine took
        await self.op.settle()
        shot = screenshot(self.op.app)
        frame = Image.new("RGB", (shot.width, shot.height + 2 * HEIGHT), "#ffc857")
        frame.paste(shot)
        middle = shot.width / 2, shot.height + HEIGHT
        ImageDraw.Draw(frame).text(middle, caption, "black", font(bold=True), anchor="mm")
        return frame

    async def add(self, caption, *keys, ms=LOOK_MS):
        await self.op.press(*keys)
        self.frames.append(await self.frame(caption))
        self.times_ms.append(ms)

    async def add_planning(self, caption):
        """A few frames from all through one run of the planner."""
        await self.op.press("r")
        frames = []
        while self.op.state.run:
            frames.append(await self.frame(caption))
            await asyncio.sleep(0.3)
        chosen = frames[:-1][:: max(len(frames) // PLANNING_FRAMES, 1)]
        self.frames += chosen
        self.times_ms += [GLANCE_MS] * len(chosen)

    def save(self, path):
        """With one palette for all frames, so that only what changes is stored."""
        width, height = self.frames[0].size
        strip = Image.new("RGB", (width, height * len(self.frames)))
        for n, frame in enumerate(self.frames):
            strip.paste(frame, (0, n * height))
        palette = strip.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)
        first, *rest = (f.quantize(palette=palette, dither=Image.Dither.NONE) for f in self.frames)
        first.save(path, save_all=True, append_images=rest, duration=self.times_ms, loop=0)


async def draw(folder):
    """The Crozier sample: planned, a corner of its fence moved, and planned again."""
    copy_sample(SAMPLES["crozier"], site := folder / "crozier.toml")
    save_plan(plan_site(load_site(site)), plan_path(site))
    app = FieldApp(site, folder=folder, state=folder / "state")
    app.preferences.glyphs = "braille"
    async with app.run_test(size=SIZE) as pilot:
        film = Film(op := Operator(pilot))
        await op.settle()
        await film.add("A fence and a home become battery-sized flights over the ground")
        save_png(app, FOLDER / "app.png")
        await op.press("e")
        op.site_screen.map.put_cursor(op.workspace.frame.to_xy(CORNER))
        await film.add("e edits the site, and space picks up a corner", "space", ms=1500)
        for _ in range(4):
            await film.add("The arrows move it", "left", "left", "up", "up", "left", ms=GLANCE_MS)
        await film.add("The arrows move it", "space", ms=900)
        await film.add_planning("r plans again, from the flights that it had (shown faster)")
        await film.add("The new plan. x would export it")
        await film.add("tab shows each flight's card and its heights", "tab", ms=3000)
        film.save(FOLDER / "app.gif")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        asyncio.run(draw(Path(name)))
