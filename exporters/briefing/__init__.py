"""The crew briefing: one HTML page that needs nothing else, and its map as SVG."""

from exporters import camera, conditions, wording
from exporters.briefing.chart import Chart
from exporters.briefing.figures import height_profile, timeline
from exporters.briefing.templating import templates_of
from exporters.briefing.underlay import underlay
from exporters.briefing.views import SHADES, view_picture
from exporters.colours import flight_colours
from exporters.mission import Day
from exporters.output import Output

_CARD_MAP_PX = (230, 130)


def write(day: Day) -> Output:
    """Write the briefing page and its map."""
    templates = templates_of(__name__)
    templates.globals["colour"] = flight_colours(day.missions).__getitem__
    by_hand = wording.for_any_controller(day.rules)
    chart = Chart.of_day(day)
    read = day.ground and day.ground(chart.ground_wanted())
    ground = read and underlay(read, chart)
    map_svg = templates.get_template("map.svg").render(day=day, chart=chart, ground=ground)
    views = day.view_map()
    page = templates.get_template("briefing.html").render(
        day=day,
        map_svg=map_svg,
        timeline=timeline(day),
        cards=[(m, chart.around(m, *_CARD_MAP_PX), height_profile(m)) for m in day.missions],
        chart=chart,
        ground=ground,
        views=views,
        view_picture=views and view_picture(views, chart, SHADES),
        SHADES=SHADES,
        camera=camera,
        conditions=conditions,
        wording=wording,
        keep_apart=wording.keep_apart,
        recall=wording.recall(day),
        by_hand=by_hand,
        flying=wording.FLYING,
        unflown=wording.UNFLOWN,
    )
    return Output(
        files={"briefing.html": page.encode("utf-8"), "map.svg": map_svg.encode("utf-8")},
        heights=wording.ABOVE_LAUNCH,
        by_hand=by_hand,
        good_to_know=[*read.warnings] if read else [],
    )
