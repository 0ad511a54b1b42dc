"""Plans and errors put into words, for the panels and dialogs."""

from collections.abc import Iterable

from wadl_field.planning.plan import Plan, Reloads
from wadl_field.planning.views import PhotoReport
from wadl_field.planning.wind_check import describe_wind
from wadl_field.site.model import Area
from wadl_field.site.settings import Camera
from wadl_field.wording import count

NOTHING_LEFT = "Nothing is left to fly"


def photo_totals(report: PhotoReport) -> str:
    """A plan's photos and their GSD, in one line."""
    return f"{count(report.photos, 'photo')}, GSD {report.gsd_text}"


def spacings(area: Area) -> str:
    """How far apart an area's lanes and photos are, in one short line."""
    return f"Lanes {_metres(area.lane_pitch_m)}, photos {_metres(area.trigger_distance_m)} apart"


def photo_layout(area: Area, camera: Camera | None) -> str:
    """A sentence on an area's spacings and height, and on its GSD if there is a camera."""
    gsd = f", with a GSD of {camera.gsd_cm(area.altitude_m):.3g} cm" if camera else ""
    return f"{spacings(area)}, from a height of {_metres(area.altitude_m)}{gsd}."


def _metres(length_m: float) -> str:
    return f"{round(length_m, 1):g} m"


def files_to_change(reloads: Reloads, verb: str) -> list[str]:
    """Lines on which flights to load, led by a `verb` such as "Load", and which to delete.

    Only those that have been exported before are said to be loaded again.
    """
    alike: dict[tuple[str, tuple[str, ...]], list[int]] = {}
    for number in reloads.load:
        lead = verb + " again" * (number in reloads.exported)
        alike.setdefault((lead, reloads.only_in(number)), []).append(number)
    lines = [
        f"{lead}: {_numbers(flights)}" + (f" (only {', '.join(formats)})" if formats else "")
        for (lead, formats), flights in alike.items()
    ]
    return lines + [f"No longer to fly: {_numbers(reloads.delete)}"] * bool(reloads.delete)


def lower_bounds(plan: Plan) -> str:
    """A sentence on the fewest flights and minutes that any plan of the site could have."""
    least = plan.statistics
    flights = count(least.min_flights, "flight")
    return f"No plan can do better than {flights} and {least.min_minutes:.1f} min."


def planned_wind(plan: Plan) -> str:
    """A sentence on the wind that a plan was made for."""
    wind = plan.site.wind
    return f"The plan was made for {describe_wind(wind) if wind else 'no wind'}."


def _numbers(values: Iterable[int]) -> str:
    return ", ".join(f"#{number}" for number in values)
