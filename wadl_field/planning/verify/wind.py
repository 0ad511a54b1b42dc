"""What the site's wind asks of a flight: airspeed on each leg, battery, and a slower way home."""

from collections.abc import Iterator

import numpy as np

from wadl_field.planning.plan import Plan
from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.track import FlightArrays, first_of
from wadl_field.site.settings import Settings, Wind

SLACK_MPS = 0.05
DRAIN_PER_MPS = 0.08  # for each m/s of airspeed above aircraft.economy_mps
CRAWL_MPS = 0.1  # stands for no headway at all


def wind_limit_faults(plan: Plan) -> Iterator[str]:
    """A fault if there are flights to fly, in more wind than the aircraft may fly in."""
    wind, limit_mps = plan.site.wind, plan.site.aircraft.wind_limit_mps
    if plan.flights and wind and limit_mps is not None and wind.speed_mps > limit_mps:
        yield f"The wind is {wind.speed_mps:g} m/s, and aircraft.max_wind_mps is {limit_mps:g}."


def airspeed_faults(track: FlightArrays, limits: SiteLimits) -> Iterator[str]:
    """A fault if a level leg asks for more airspeed than the aircraft has."""
    if limits.site.wind is None:
        return
    airspeed_mps = _airspeeds_mps(track, limits.site.wind)
    most_mps = limits.site.aircraft.max_airspeed_mps
    for i in first_of(airspeed_mps > most_mps + SLACK_MPS):
        yield (
            f"needs an airspeed of {airspeed_mps[i]:.1f} m/s on {track.on(i)}, "
            f"and aircraft.max_airspeed_mps is {most_mps:g}"
        )


def extra_drain_s(track: FlightArrays, site: Settings) -> float:
    """The seconds of battery that a flight uses beyond its time; 0 without a [wind]."""
    if site.wind is None:
        return 0.0
    excess_mps = (_airspeeds_mps(track, site.wind) - site.aircraft.economy_mps).clip(0)
    return DRAIN_PER_MPS * float(excess_mps @ (track.length_m / track.speed_mps))


def homeward_mps(track: FlightArrays, site: Settings) -> np.ndarray:
    """The highest ground speed from each waypoint straight to the launch spot.

    In a steady wind no way round is quicker than the straight one.
    """
    aircraft = site.aircraft
    fastest_mps = np.full(len(track.xy), float(max(aircraft.transit_mps, aircraft.survey_mps)))
    if site.wind is None:
        return fastest_mps
    head_mps, side_mps = _head_and_side_mps(track.launch_xy - track.xy, site.wind)
    forward_mps = np.sqrt((aircraft.max_airspeed_mps**2 - side_mps**2).clip(0))
    return np.minimum(fastest_mps, (forward_mps - head_mps).clip(CRAWL_MPS))


def _airspeeds_mps(track: FlightArrays, wind: Wind) -> np.ndarray:
    """The airspeed that each level leg asks for; 0 for a vertical one."""
    head_mps, side_mps = _head_and_side_mps(track.step, wind)
    return np.hypot(track.speed_mps + head_mps, side_mps) * track.horizontal


def _head_and_side_mps(steps: np.ndarray, wind: Wind) -> tuple[np.ndarray, np.ndarray]:
    """The headwind and the crosswind on each of some steps east and north."""
    off_nose = np.radians(wind.from_deg) - np.arctan2(*steps.T)
    return wind.speed_mps * np.cos(off_nose), wind.speed_mps * np.sin(off_nose)
