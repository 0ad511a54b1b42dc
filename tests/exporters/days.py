"""Plans drawn by hand, and their files as the exporters write them."""

from dataclasses import replace

from exporters import FORMATS, notes
from tests.planning import drawn
from tests.sites import at, box, shape
from wadl_field.exporting.day import build_day

HOSTILE = "=1+1 <b>&[red]/..\\é"
ISLET = (200, 60)


def busy_plan(ground=None, name=None, **tables):
    """Two aircraft from two homes, with a lone photo, a slow leg and every kind of zone."""
    site = drawn.small_site(
        **{
            "name": name or "Two Hills",
            "areas": [
                shape(box(0, 0, 120, 120), name=name or "field"),
                shape(box(195, 55, 205, 65), name="islet"),
            ],
            "homes": [
                {"name": name or "camp", "at": at(-40, -40)},
                {"name": "top", "at": at(260, 150), "pads": [at(260, 170)]},
            ],
            "no_fly": [shape(box(-100, 100, -60, 160), name=name or "nests")],
            "slow_zones": [shape(box(30, 100, 90, 110), name=name or "slow", speed_mps=2.5)],
            "boundary": shape(box(-150, -150, 280, 250), name=name or "permit"),
            "fleet": {"drones": 2},
        }
        | tables
    )
    first = drawn.edited(drawn.route(drawn.LOOP, [ISLET]), 3, speed_mps=2.5)
    second = drawn.route([ISLET], home=(260, 170), band_m=80)
    later = {"number": 2, "aircraft": 2, "home": "top", "pad": 1, "start_s": 400}
    return drawn.plan(
        site,
        drawn.flight(site, first, ground),
        drawn.flight(site, second, ground, **later),
        grids=[drawn.grid(), drawn.grid(inside=ISLET, origin_m=ISLET)],
    )


def busy_day(**tables):
    return build_day(busy_plan(**tables))


CURVES = {"accel_mps2": 2.3, "corners": "curve"}


def curved_plan(corners_m=None, run=drawn.LOOP, ground=None, **tables):
    """One flight round a run. Its corners are 10 m wide, but for those given by waypoint index."""
    plan = drawn.small_plan(drawn.route(run), ground, **{"aircraft": CURVES} | tables)
    (flight,) = plan.flights
    corners_m = dict.fromkeys(range(3, len(run) + 1), 10) | (corners_m or {})
    points = tuple(
        point.model_copy(update={"corner_m": corners_m.get(index, 0)})
        for index, point in enumerate(flight.waypoints)
    )
    return plan.model_copy(update={"flights": (flight.model_copy(update={"waypoints": points}),)})


def curved_day(*args, **tables):
    return build_day(curved_plan(*args, **tables))


def with_waypoint(day, index, **changes):
    """The day with one waypoint of its first flight changed."""
    points = list(day.missions[0].waypoints)
    points[index] = replace(points[index], **changes)
    return with_flight(day, waypoints=tuple(points))


def with_flight(day, **changes):
    return replace(day, missions=(replace(day.missions[0], **changes), *day.missions[1:]))


def first_file(day, name, folder):
    file_name, data = next(iter(FORMATS[name].write(day).files.items()))
    (folder / file_name).write_bytes(data)
    return folder / file_name


def notes_of(day, name):
    """Unwrapped."""
    text = notes.pilot_notes(day, FORMATS[name], FORMATS[name].write(day)).decode("utf-8")
    return " ".join(text.split())
