"""Switch off each rule of flight in turn, in a copy of the code, and see that a test notices.

    python -m tests.mutations [WORD ...]    only the rules whose names hold one of the words

Every fault that the verifier can report is silenced in turn, and each of the rules listed below is
broken. It is too slow for `.ci/run`: run it after adding or moving a rule.
"""

import ast
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VERIFIER_TESTS = [
    "tests/planning/verify",
    "tests/planning/test_planfile.py",
    "tests/review/test_trials.py",
]
PLANNER_TESTS = ["tests/site/test_zones.py", "tests/planning"]
# The name of a rule, its file under wadl_field, its code, and what stands in for that.
PLANNER_RULES = [
    ("range", "flight/transit.py", "aircraft.max_range_m or np.inf", "np.inf"),
    ("no-fly in transit", "flight/transit.py", "sky.difference(geometry.no_fly)", "sky"),
    ("no-fly in the survey", "geo/geometry.py", "taken = [], self.no_fly", "taken = [], union([])"),
    ("clearance", "geo/geometry.py", "zone.clearance_m * CHORDS", "0"),
    ("clearance of lines", "geo/geometry.py", "zone.line_radius_m * CHORDS", "1"),
    ("margin", "geo/geometry.py", "frame.shape(area, area.margin_m)", "frame.shape(area)"),
    ("boundary in transit", "flight/transit.py", "if geometry.boundary is None", "if True"),
    ("boundary in the survey", "geo/geometry.py", "wanted.intersection(self.boundary)", "wanted"),
    ("gates", "flight/transit.py", "for gate in site.gates", "for gate in ()"),
    (
        "speed inside gates",
        "flight/transit.py",
        "min(aircraft.survey_mps,",
        "max(aircraft.survey_mps,",
    ),
    ("filling gaps", "geo/grid.py", "[], geometry.site.survey.fill_gaps", "[], False"),
    ("battery", "planning/instance.py", "=site.aircraft.flight_min * 60", "=1e5"),
    ("waypoint limit", "planning/instance.py", "=site.aircraft.max_waypoints", "=10_000"),
    ("closed loops", "planning/instance.py", "=site.survey.closed_loops", "=False"),
    ("slow zones", "flight/survey_legs.py", "in geometry.slow_zones", "in ()"),
    ("inside the areas", "flight/model.py", "bool(piece.in_sight(xy[a], xy[b]))", "True"),
    (
        "bands",
        "flight/model.py",
        "site.transit_altitude_m(aircraft)",
        "site.transit_altitude_m(1)",
    ),
    (
        "pads",
        "flight/model.py",
        "self.site.homes[home].spot(pad)",
        "self.site.homes[home].at",
    ),
    ("an area's homes", "site/model.py", "not self.homes or name in self.homes", "True"),
    ("last height", "flight/model.py", "site.mission.descend_to_m", "1e3"),
    ("longest leg", "flight/waypoints.py", "LONGEST_M = 1998.0", "LONGEST_M = 1e9"),
    (
        "shortest leg",
        "flight/waypoints.py",
        "SHORTEST_M = 0.6 + 0.04",
        "SHORTEST_M = 0.01",
    ),
    ("cost of a turn", "flight/timing.py", "return aircraft.turn_s", "return 0"),
    ("following terrain", "flight/heights.py", "self.terrain is None or a == b", "True"),
    (
        "ceiling",
        "flight/heights.py",
        "MARGIN_M, self.survey.max_altitude_m - MARGIN_M",
        "MARGIN_M, 1e4",
    ),
    ("unknown ground", "planning/refusals.py", "pixels[np.isnan(ground_m)][:1]", "()"),
    ("return height", "flight/return_home.py", "band_m + self.highest_m", "band_m"),
    ("separation", "planning/fleet/offsets.py", "if self.fleet.separation_m:", "if False:"),
    (
        "late launches",
        "planning/fleet/offsets.py",
        "fleet.late_s if fleet.separation_m else 0.0",
        "0.0",
    ),
    ("battery swap", "planning/fleet/timetable.py", "fleet.swap_min * 60", "0"),
    ("walk", "planning/fleet/timetable.py", "/ self.fleet.walk_mps", "* 0"),
    ("charged battery", "planning/fleet/timetable.py", "max(ready_s, batteries.take())", "ready_s"),
    ("flight in the air", "planning/fleet/timetable.py", "other in self.flying:", "other in ():"),
    ("curves within the zones", "flight/curves.py", "region.covers(triangle)", "True"),
    ("curves at gates", "flight/curves.py", "miss_m = GATE_MISS_M", "pass"),
    ("curves over terrain", "flight/curves.py", "if kept.all()", "if True"),
    ("curves in short visits", "flight/curves.py", "LANE_CUT = 0.25", "LANE_CUT = 1e9"),
    ("line of sight", "flight/model.py", "site.aircraft.line_of_sight and", "False and"),
    (
        "line of sight on legs",
        "flight/sight.py",
        "needed_m.max() + LIFT_M <= corridor.low_m",
        "True",
    ),
    ("line of sight in curves", "flight/curves.py", "kept &= needed_m", "_ = needed_m"),
    ("slowing in wind", "flight/model.py", "self.air.slowed(waypoints)", "waypoints"),
]
# Likewise under planning/verify, for rules that decide what is checked and report nothing.
VERIFIER_RULES = [
    ("triangles of curves", "track.py", "np.flatnonzero(self.curve_m)", "np.arange(0)"),
    ("speed of a curve", "track.py", "_joined].min(axis=0)", "_joined].max(axis=0)"),
    ("heights within curves", "heights.py", "track.curve_m > POINTED_M", "track.curve_m < 0"),
    ("line of sight: the eye", "sight.py", "EYE_HEIGHT_M = 1.5", "EYE_HEIGHT_M = 2.5"),
    ("curves at gates", "legs.py", "track.miss_m[i] <= GATE_MISS_M", "True"),
    ("lone photos with curves", "photo_legs.py", "visit.first < visit.last", "True"),
    ("drain in wind", "timing.py", "seconds + drain_s >", "seconds >"),
    ("recall in wind", "wind.py", "forward_mps - head_mps", "forward_mps"),
    ("positions by acceleration", "positions.py", "if aircraft.is_measured:", "if False:"),
    ("nodes of a pinned grid", "coverage.py", "limits.site.is_pinned(area)", "False"),
    ("nodes of a free grid", "coverage.py", "limits.site.is_pinned(area)", "True"),
    ("reach of a lane", "site_limits.py", "LANE_REACH_PITCHES = 0.72", "LANE_REACH_PITCHES = 0.75"),
    ("reach of a flown leg", "site_limits.py", "REACH_PITCHES = 1.3", "REACH_PITCHES = 1.4"),
    ("corridors off the grid", "coverage.py", "if piece.area.lines:", "if False:"),
    ("crosshatch: one pass at a waypoint", "lattice.py", "&= begins_run[leg] |", "&= True |"),
    ("crosshatch: angle", "crosshatch.py", "CROSSING_DEG = 60.0", "CROSSING_DEG = 55.0"),
    ("crosshatch: two visits", "visits.py", "2 if area.crosshatch", "3 if area.crosshatch"),
    ("pitch on a shared edge", "site_limits.py", "first.gimbal_deg != area.gimbal_deg", "False"),
    ("photos round arcs", "shots.py", "track.curve_m - track.arc_m / 2", "0 * track.curve_m"),
    ("views: the share", "views.py", "VIEWED_SHARE = 0.998", "VIEWED_SHARE = 0.99"),
    ("views: over terrain", "views.py", "camera, limits.terrain)", "camera, None)"),
    ("views: tilted", "views.py", "bearing, tilt).views", "bearing, 0 * tilt).views"),
    ("views: far ground", "footprints.py", "FARTHEST_HEIGHTS = 3.0", "FARTHEST_HEIGHTS = 4.0"),
    ("views: up to the stop", "views.py", "shots.progress <= reached", "shots.progress >= 0"),
    ("views: beside flown legs", "views.py", "if plan.flown:", "if False:"),
    ("views: narrow pieces", "views.py", "INNER_SHARE = 0.2", "INNER_SHARE = 0.0"),
]


def listed_mutants(folder, owner, rules, tests):
    for name, file, code, stand_in in rules:
        text = (path := folder / file).read_text(encoding="utf-8")
        assert text.count(code) == 1, f"The rule {name!r} has moved from {file}."
        yield f"{owner}: {name}", path, text.replace(code, stand_in), tests


def planner_mutants(copy):
    return listed_mutants(copy / "wadl_field", "planner", PLANNER_RULES, PLANNER_TESTS)


def verifier_mutants(copy):
    folder = copy / "wadl_field" / "planning" / "verify"
    yield from listed_mutants(folder, "verifier", VERIFIER_RULES, VERIFIER_TESTS)
    for path in sorted(folder.glob("*.py")):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        for function in ast.walk(tree):
            if isinstance(function, ast.FunctionDef) and function.name.endswith(
                ("_faults", "_fast")
            ):
                for node in ast.walk(function):
                    if isinstance(node, ast.Expr) and isinstance(
                        node.value, ast.Yield | ast.YieldFrom
                    ):
                        report, node.value = node.value, ast.YieldFrom(ast.Tuple([], ast.Load()))
                        name = f"verifier: {path.name}, line {node.lineno}"
                        yield name, path, ast.unparse(tree), VERIFIER_TESTS
                        node.value = report


def first_failure(copy, tests):
    command = [sys.executable, "-m", "pytest", "-x", "-q", "--tb=no", "-rfE", *tests]
    # Bytecode goes by the second and the size, which two mutants of one file may share.
    environment = os.environ | {"PYTHONPATH": str(copy), "PYTHONDONTWRITEBYTECODE": "1"}
    run = subprocess.run(command, cwd=copy, env=environment, capture_output=True, text=True)
    failures = [
        line.split()[1] for line in run.stdout.splitlines() if line.startswith(("FAILED", "ERROR"))
    ]
    assert failures or run.returncode == 0, run.stdout + run.stderr
    return failures[0] if failures else None


def main(words):
    unnoticed = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(ROOT, Path(folder) / "copy", ignore=shutil.ignore_patterns(".*"))
        assert not first_failure(copy, PLANNER_TESTS), "The tests fail with every rule in place."
        for name, path, text, tests in [*verifier_mutants(copy), *planner_mutants(copy)]:
            if words and not any(word in name for word in words):
                continue
            whole = path.read_bytes()
            path.write_text(text, encoding="utf-8")
            failure = first_failure(copy, tests)
            path.write_bytes(whole)
            unnoticed += failure is None
            print(f"{name:<40} {failure or 'UNNOTICED'}", flush=True)
    return 1 if unnoticed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
