"""The parts of each flown flight that count as photographed, for maps."""

from wadl_field.geo.geometry import SiteGeometry
from wadl_field.planning.plan import Plan
from wadl_field.planning.progress import photographed
from wadl_field.planning.taken.photos import PhotoGround, PhotoIndex, runs_of, xy_of
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Position

HOP_TRIGGERS = 1.5  # between photos that lie farther apart, the flight went to other ground


def photographed_runs(plan: Plan) -> dict[int, list[list[Position]]]:
    """By flight, the runs of survey legs that its mark vouches for, or that have real photos."""
    found = {mark.flight.number: photographed(mark) for mark in plan.trusted_marks}
    if not plan.reviewed:
        return found
    ground = PhotoGround(SiteGeometry(plan.site, Frame(plan.frame_origin)), None)
    taken = PhotoIndex(ground.taken(plan.reviewed.photos))
    for flight in plan.flown_by_photos:
        planned = ground.planned(flight)
        is_held, at = ~taken.is_bare(planned), planned["at"]
        is_leg = abs(at[1:] - at[:-1]) <= HOP_TRIGGERS * planned["trigger_m"][1:]
        positions = [(lat, lon) for lat, lon in ground.frame.to_degrees(xy_of(at)).tolist()]
        legs = runs_of(is_held[:-1] & is_held[1:] & is_leg)
        found[flight.number] = [positions[run.start : run.stop + 1] for run in legs]
    return found
