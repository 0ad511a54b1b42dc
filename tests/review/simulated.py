"""Made-up flights with known settings, flown in small steps and not by the planner's rule."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wadl_field.site.frame import Frame

HOME = (-46.5, -70.0)
START_S = 1_800_000_000
STEP_S = 0.02


class State(NamedTuple):
    time_s: float
    at: tuple[float, float]
    height_m: float
    mode: str  # "ground", "hand", "mission" or "land"
    battery: float


@dataclass
class Simulator:
    """An aircraft that stops at each waypoint. Places are metres east, north and up."""

    accel_mps2: float = 1.5
    dwell_s: float = 3.0
    climb_mps: float = 2.5
    descent_mps: float = 2.0
    percent_per_min: float = 4.0
    home: tuple[float, float] = HOME
    rows: list = field(default_factory=lambda: [(0.0, 0.0, 0.0, 0.0, "ground")])
    reached: list = field(default_factory=list)  # the time, place and speed of each waypoint

    @property
    def now_s(self):
        return self.rows[-1][0]

    @property
    def place(self):
        return np.array(self.rows[-1][1:4])

    def wait(self, seconds, mode):
        self.rows.append((self.now_s + seconds, *self.place, mode))
        return self

    def go(self, to, speed_mps, mode="mission"):
        start, run = self.place, to - self.place
        length_m, along_m, now_mps, now_s = math.hypot(*run), 0.0, 0.0, self.now_s
        if run[2]:
            rate_mps = self.climb_mps if run[2] > 0 else self.descent_mps
            speed_mps = min(speed_mps, rate_mps * length_m / abs(run[2]))
        steps = []
        while length_m - along_m > 1e-4:
            braking_mps = math.sqrt(2 * self.accel_mps2 * (length_m - along_m))
            now_mps = min(now_mps + self.accel_mps2 * STEP_S, speed_mps, braking_mps)
            along_m = min(along_m + now_mps * STEP_S, length_m)
            steps.append((now_s := now_s + STEP_S, along_m / length_m))
        kept = steps[::-5][::-1]
        self.rows += [(time_s, *(start + run * share), mode) for time_s, share in kept]
        return self

    def fly(self, waypoints, pauses=()):
        """Take off, fly (east, north, up, speed) waypoints and land. `pauses` are by waypoint."""
        points = np.array(waypoints, dtype=float)
        self.wait(2, "ground").go(np.r_[self.place[:2], points[0, 2]], 9).go(points[0, :3], 5)
        for k, (a, b) in enumerate(pairwise(points)):
            self.reached.append((self.now_s, *a))
            before, after = complex(*(a - points[max(k - 1, 0)])[:2]), complex(*(b - a)[:2])
            turn = abs(np.angle(after / before)) if before and after else 0
            yaw_s = 0.85 * turn / (math.pi / 2)
            self.wait(self.dwell_s + yaw_s + dict(pauses).get(k, 0), "mission").go(b[:3], a[3])
        self.reached.append((self.now_s, *points[-1]))
        return self.go(self.place * (1, 1, 0), 9, "land").wait(2, "ground")

    def states(self, step_s=0.2, noise_m=0.0, seed=0, times_s=None):
        clock_s, *axes, modes = zip(*self.rows, strict=True)
        times_s = np.arange(0, self.now_s, step_s) if times_s is None else np.array(times_s)
        east, north, up = (np.interp(times_s, clock_s, axis) for axis in axes)
        noise = np.random.default_rng(seed).normal(0, noise_m, (len(times_s), 2))
        positions = Frame(self.home).to_degrees(np.column_stack([east, north]) + noise).tolist()
        return [
            State(time_s, tuple(at), height_m, modes[k], 98 - self.percent_per_min * time_s / 60)
            for time_s, at, height_m, k in zip(
                times_s.tolist(),
                positions,
                up.tolist(),
                np.searchsorted(clock_s, times_s),
                strict=True,
            )
        ]


def lanes(count=6, length_m=90, pitch_m=30, speed_mps=5, height_m=40):
    """Waypoints from above the launch spot, up and down some lanes."""
    return [
        (lane * pitch_m, length_m * (end ^ lane % 2), height_m, speed_mps)
        for lane in range(count)
        for end in (0, 1)
    ]
