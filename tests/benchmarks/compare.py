"""BFS, MILP, refined, the lawnmower, PyVRP and OR-Tools, side by side on the same points.

    pip install -e ".[benchmark]"
    python -m tests.benchmarks.compare [SITE ...] [--set aircraft.turn_s=0] [--seeds 5] [--sweep]

Each runs in a process of its own with an empty tile cache, and all are timed by the planner's rule
of flight time. Cost is minutes plus swap_min for each flight. Not on Windows.
"""

import argparse
import csv
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from sample_sites import SAMPLES
from tests.sites import LEVEL

SHARED = Path(__file__).resolve().parents[3] / "shared"
OURS = {
    "bfs": ["solver.effort=off", "solver.link=bfs"],
    "milp": ["solver.effort=off", "solver.link=milp"],
    "refined": [],
}
PEERS = ("pyvrp", "ortools")
METHODS = (*OURS, "lawnmower", *PEERS)
PEER_POINTS = 5000  # the peers need a table of all pairs of points
PAPER_STEPS_M = [step_m for step_m in range(20, 61) if step_m not in (28, 29, 50)]


def solve(method, path, settings, seconds):
    from wadl_field.planning import events
    from wadl_field.planning.instance import build_instance
    from wadl_field.planning.layout import lay_out
    from wadl_field.planning.pipeline import plan_site
    from wadl_field.site.load import load_site

    site = load_site(Path(path), [*settings, *OURS.get(method, [])])
    if method in OURS:
        found = []

        def listen(event):
            if isinstance(event, events.BetterPlan):
                found.append((time.time(), event))

        plan = plan_site(site, on_event=listen)
        # Not the plan's own minutes: those gain from sharing out the bands, which rivals lack.
        best = found[-1][1]
        paths, minutes, stops = best.paths, best.minutes, best.stops
        extra = {"over": 0, "first_at": found[0][0], "points": plan.statistics.points}
    else:
        from tests.benchmarks import rivals

        instance = build_instance(lay_out(site))
        problem = instance.problem
        if method in PEERS and len(problem.xy) > PEER_POINTS:
            return None
        routes = [rivals.as_route(problem, f) for f in getattr(rivals, method)(problem, seconds)]
        loads = [problem.costs.price(route) for route in routes]
        paths = [problem.xy[route.points] for route in routes]
        minutes = sum(load.seconds for load in loads) / 60
        stops = sum(load.stops for load in loads)
        extra = {"over": sum(not problem.fits(load) for load in loads)}
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return paths and extra | {
        "flights": len(paths),
        "minutes": minutes,
        "cost": minutes + site.fleet.swap_min * len(paths),
        "stops": stops,
        "megabytes": peak * (1 if sys.platform == "darwin" else 1024) / 1e6,
        "paths": [path.tolist() for path in paths],
    }


def run(method, path, settings, seconds=10.0):
    """The result and the whole process's wall time; None if the method gives no plan."""
    job = json.dumps([method, str(path), settings, seconds])
    with tempfile.TemporaryDirectory() as cache:
        began = time.time()
        command = [sys.executable, "-m", __spec__.name, "--job", job]
        output = subprocess.check_output(command, env=os.environ | {"WADL_FIELD_CACHE": cache})
        ended = time.time()
    if result := json.loads(output):
        return result | {"seconds": ended - began, "first_s": result.get("first_at", ended) - began}
    return None


def compile_kernel():
    """In another process, since a child's peak memory starts at its parent's."""
    subprocess.run([sys.executable, "-c", "import solvers.refine as r; r.warm_up()"], check=True)


def compare(path, settings, methods, seeds):
    print(f"\n{Path(path).stem} {' '.join(settings)}")
    print("            Flights  Minutes     Cost  Stops  Over limit  First s  Seconds    MB")
    results, seconds = {}, 10.0
    for method in methods:
        if method == "refined":
            runs = [run(method, path, [*settings, f"solver.seed={seed}"]) for seed in range(seeds)]
            result = sorted(runs, key=lambda result: result["cost"])[seeds // 2]
            seconds = result["seconds"]
        else:
            result = run(method, path, settings, seconds)
        if result is None:
            print(f"{method:10}  no plan")
            continue
        results[method] = result
        row = "{flights:9}{minutes:9.2f}{cost:9.2f}{stops:7}{over:12}{first_s:9.1f}{seconds:9.1f}"
        print(f"{method:10}" + (row + "{megabytes:6.0f}").format(**result), flush=True)
    return results


def draw(results, file):
    from matplotlib import colormaps
    from matplotlib.figure import Figure

    figure = Figure(figsize=(3.4 * len(results), 5), layout="constrained")
    for axes, (method, result) in zip(
        figure.subplots(1, len(results), squeeze=False)[0], results.items(), strict=True
    ):
        for k, path in enumerate(result["paths"]):
            survey = path[1:-2] if method in OURS else path
            axes.plot(*zip(*survey, strict=True), color=colormaps["tab10"](k % 10), linewidth=1.1)
        axes.set(
            aspect=1, title="{}\n{flights} flights, {minutes:.1f} min".format(method, **result)
        )
        axes.axis("off")
    figure.savefig(file, dpi=90, bbox_inches="tight", metadata={"Software": None})


def paper_rows():
    table = SHARED / "data" / "table1.csv"
    if not table.exists():
        return [{"step_m": step_m} for step_m in PAPER_STEPS_M]
    return list(csv.DictReader(table.read_text(encoding="utf-8").splitlines()))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sites", nargs="*", help="default: the paper's site, or else a sample")
    parser.add_argument("--set", action="append", default=[], metavar="TABLE.KEY=VALUE")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--seeds", type=int, default=1, help="refined is the median of so many")
    parser.add_argument("--sweep", action="store_true", help="every step of the paper's table")
    parser.add_argument("--picture", metavar="PNG", help="draw the last comparison")
    parser.add_argument("--job", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.job:
        print(json.dumps(solve(*json.loads(args.job))))
        return
    compile_kernel()
    crozier = SHARED / "sites" / "crozier-30.toml"
    for path in args.sites or [crozier if crozier.exists() else SAMPLES["crozier"]]:
        for row in paper_rows() if args.sweep else [{}]:
            step = [f"survey.spacing_m={row['step_m']}", "aircraft.turn_s=0"] if row else []
            results = compare(
                path,
                LEVEL * (path == SAMPLES["crozier"]) + step + args.set,
                args.methods,
                args.seeds,
            )
            for name in ("bfs", "milp", "ortools") if path == crozier and len(row) > 1 else ():
                minutes = float(row[f"{name}_minutes"])
                print(f"{'paper ' + name:14}{row[f'{name}_flights']:>5}{minutes:9.2f}")
    if args.picture:
        draw(results, args.picture)


if __name__ == "__main__":
    main()
