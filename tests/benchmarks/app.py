"""How fast the app answers, from a key going into a 200 x 50 terminal to the text coming out.

python tests/benchmarks/app.py [SITE ...]

Targets: the first screen in 1.5 s; a pan or zoom in 50 ms on Crozier and in 150 ms at 18,400
points; after a small fence edit on Crozier at 30 m, a first plan in 1 s and the refined one in
5 s. Each site is worked on as a copy. POSIX only.
"""

import itertools
import statistics
import sys
import tempfile
import time
from pathlib import Path

import tomlkit

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from sample_sites import SAMPLES
from tests.tui.terminal import Terminal

SIZE = (200, 50)
RUNS = 5
PLANNING_S = 900


def copy_of(path, folder):
    document = tomlkit.parse(path.read_text(encoding="utf-8"))
    for value in document.values():
        for table in value if isinstance(value, list) else [value]:
            for key in {"file", "terrain"}.intersection(table if isinstance(table, dict) else ()):
                table[key] = str(path.resolve().parent / table[key])
    document.pop("map", None)  # tests/benchmarks/ground.py times that
    (folder / path.name).write_text(tomlkit.dumps(document), encoding="utf-8")
    return folder / path.name


def report(title, times_s):
    median_ms, slowest_ms = 1000 * statistics.median(times_s), 1000 * max(times_s)
    print(f"  {title:34} median {median_ms:6.0f} ms, slowest {slowest_ms:6.0f} ms", flush=True)


def first_screen(folder, pattern, *words):
    with Terminal(folder, *words, size=SIZE) as app:
        return app.expect(pattern)


def redraws(app, keys):
    app.quiet(1)
    for key in keys:
        app.send(key)
        yield app.quiet(0.2)


def pan_and_zoom(app, what):
    report(f"Pan, {what}", list(redraws(app, ["shift+right", "shift+left"] * 10)))
    report(f"Zoom, {what}", list(redraws(app, "+++++-----" * 2)))


def keys_while_planning(app):
    app.send("r")
    app.expect("PLANNING")
    for key in itertools.cycle(("left", "right")):
        app.send(key)
        yield app.expect(r"\d\.\d{6}, ")  # the cursor's new position
        time.sleep(0.2)
        if "Planned" in app.text:
            return


def replans(app):
    """Each after cutting a box of 6 x 4 cells out of another place on the fence's edge."""
    box = ["left"] * 3 + ["up"] * 2 + [" "] + ["right"] * 6 + [" "] + ["down"] * 4 + [" "]
    box += ["left"] * 6 + [" ", "enter"]
    for _ in range(RUNS):
        app.send("e")
        app.expect("Cut out")
        app.send(*["down"] * 4, ".", "c", *box)
        app.expect("STALE")
        app.quiet(1)
        app.send("r")
        yield app.expect("Best|Planned", PLANNING_S), app.expect("Planned", PLANNING_S)


def measure(path, folder):
    site = copy_of(path, folder)
    report("First screen, no plan", [first_screen(folder, "N↑", site) for _ in range(RUNS)])
    with Terminal(folder, site, size=SIZE) as app:
        app.expect(r"\d tiles?")
        pan_and_zoom(app, "tiles")
        report("A key, while planning", list(keys_while_planning(app)))
        app.quiet(6)  # until its message has gone
        pan_and_zoom(app, "flights")
        report("First screen, with plan", [first_screen(folder, "N↑", site) for _ in range(RUNS)])
        first_s, refined_s = zip(*replans(app), strict=True)
        report("After an edit, first plan", first_s)
        report("After an edit, refined and saved", refined_s)


def main():
    with tempfile.TemporaryDirectory() as folder:
        print("No site")
        report("First screen", [first_screen(Path(folder), "Samples") for _ in range(RUNS)])
    for path in map(Path, sys.argv[1:] or [SAMPLES["crozier"]]):
        with tempfile.TemporaryDirectory() as folder:
            print(path.name)
            measure(path, Path(folder))


if __name__ == "__main__":
    main()
