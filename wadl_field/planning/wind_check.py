"""What a wind asks of flights that are already planned, worked out at once from their legs."""

from typing import NamedTuple

from wadl_field.flight.timing import time_flight
from wadl_field.flight.wind import Air, WindBorne, strongest_wind_mps, wind_borne
from wadl_field.planning.flown_path import local_waypoints
from wadl_field.planning.plan import Flight, Plan
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Aircraft, Wind

# Positions and times are rounded in a plan.
ROUNDING_MPS = 0.02
ROUNDING_S = 0.1


class WindLoad(NamedTuple):
    """What one flight needs in some wind."""

    battery_s: float  # its time and the extra drain, with any leg that is too fast slowed
    battery_share: float  # of one battery
    airspeed_mps: float  # the most that a leg asks for, as it is written
    too_fast: bool  # that is more than the aircraft has, so the mission must be written again
    too_long: bool  # it outlasts the battery

    @property
    def fits(self) -> bool:
        """Whether the mission may be flown as it is written."""
        return not (self.too_fast or self.too_long)


def wind_load(plan: Plan, flight: Flight, wind: Wind | None) -> WindLoad:
    """What one of a plan's flights needs in a wind. For the plan's own, give `plan.site.wind`."""
    aircraft = plan.site.aircraft
    air, waypoints = Air(aircraft, wind), local_waypoints(flight, Frame(plan.frame_origin))
    airspeed_mps, seconds = air.top_airspeed_mps(waypoints), flight.seconds
    if too_fast := bool(wind) and airspeed_mps > aircraft.max_airspeed_mps + ROUNDING_MPS:
        waypoints = air.slowed(waypoints)
        seconds = time_flight(waypoints, 0, aircraft).seconds
    battery_s, full_s = seconds + air.drain_s(waypoints), aircraft.flight_min * 60
    too_long = battery_s > full_s + ROUNDING_S
    return WindLoad(battery_s, battery_s / full_s, airspeed_mps, too_fast, too_long)


def bears(plan: Plan, flight: Flight) -> WindBorne:
    """The strongest wind from any direction that a flight bears, as written and if slowed."""
    aircraft, waypoints = plan.site.aircraft, local_waypoints(flight, Frame(plan.frame_origin))
    return wind_borne(waypoints, aircraft.flight_min * 60 - flight.seconds, aircraft)


def too_strong(aircraft: Aircraft, wind: Wind | None) -> str | None:
    """Why an aircraft may not fly in a wind at all, and what to do. None if it may."""
    if wind is None or wind.speed_mps <= strongest_wind_mps(aircraft):
        return None
    blowing, limit_mps = f"The wind of {wind.speed_mps:g} m/s", aircraft.wind_limit_mps
    if limit_mps is None or wind.speed_mps <= limit_mps:
        return (
            f"{blowing} leaves the aircraft too little headway to come home: "
            f"aircraft.max_airspeed_mps is {aircraft.max_airspeed_mps:g}. Wait until it drops to "
            f"{strongest_wind_mps(aircraft):g} m/s, or raise that if the aircraft is faster."
        )
    source = f' for preset "{aircraft.preset}"' if aircraft.max_wind_mps is None else ""
    return (
        f"{blowing} is above aircraft.max_wind_mps, which is {limit_mps:g}{source}. Wait until it "
        "drops, or raise that limit if the aircraft's maker allows more."
    )


def describe_wind(wind: Wind) -> str:
    """A wind in words, such as "8 m/s from 225 degrees (SW)"."""
    if not wind.speed_mps:
        return "0 m/s"
    return f"{wind.speed_mps:g} m/s from {wind.from_deg:g} degrees ({wind.compass_point})"
