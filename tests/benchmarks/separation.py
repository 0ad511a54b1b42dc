"""What keeping aircraft apart adds to the day.

python tests/benchmarks/separation.py [SITE] [TABLE.KEY=VALUE ...]
"""

import sys
import time
from pathlib import Path

from sample_sites import SAMPLES
from tests.sites import LEVEL
from wadl_field.planning.events import StageBegun
from wadl_field.planning.pipeline import plan_site
from wadl_field.planning.verify import verify_plan
from wadl_field.site.load import load_site


def measure(path, settings):
    """The plan, and the seconds taken to schedule and to verify it."""
    began = {}

    def on_event(event):
        if isinstance(event, StageBegun):
            began[event.name] = time.perf_counter()

    plan = plan_site(load_site(path, settings), on_event=on_event)
    start = time.perf_counter()
    verify_plan(plan)
    return plan, began["verify"] - began["schedule"], time.perf_counter() - start


def main():
    settings = [word for word in sys.argv[1:] if "=" in word]
    path = next((Path(word) for word in sys.argv[1:] if "=" not in word), SAMPLES["crozier"])
    settings = LEVEL * (path == SAMPLES["crozier"]) + settings
    print("Aircraft  Flights  Day, off  Day, on   Cost  Schedule  Verify")
    for drones in (2, 3, 4):
        fleet = [*settings, f"fleet.drones={drones}"]
        free, _, _ = measure(path, [*fleet, "fleet.separation_m=0"])
        kept, schedule_s, verify_s = measure(path, fleet)
        print(
            f"{drones:8}  {len(kept.flights):7}  {free.day_min:4.1f} min  {kept.day_min:4.1f} min"
            f"  {kept.day_min / free.day_min - 1:4.0%}  {schedule_s:6.2f} s  {verify_s:4.2f} s"
        )


if __name__ == "__main__":
    main()
