"""The pilot's notes: a text file in every export folder."""

import textwrap
from collections.abc import Sequence

from exporters import camera, conditions, wording
from exporters.mission import Day, Mission
from exporters.output import Output
from exporters.registry import Format
from exporters.text import clock, counted, position, printable, round_up

FILE_NAME = "pilot-notes.txt"


def pilot_notes(day: Day, entry: Format, output: Output) -> bytes:
    """The text of pilot-notes.txt for one format: warnings, settings to make, and each flight."""
    flying = len(day.missions) - len(day.to_launch)
    aloft = f", with the {flying} already launched" if flying else ""
    lines = [
        f"PILOT'S NOTES: {day.name}",
        f"{entry.title}. Plan {day.plan_id}.",
        f"{counted(len(day.to_launch), 'flight')} to fly, {day.minutes:.1f} minutes in the air"
        f"{aloft}.",
        *_section(wording.BEFORE_LAUNCH.upper(), [*day.warnings, *output.warnings], "!"),
        *_section(wording.SET_RETURN_HEIGHT.upper(), day.return_heights),
        *_section("AFTER THE RECALL", wording.recall(day)),
        *_section("WIND AND CORNERS", conditions.of_day(day) if _tells_wind(day) else []),
        *_section("PHOTOS", camera.of_day(day)),
        *_section("LOADING", [entry.how_to_load, output.heights, wording.UNFLOWN]),
        *_section("SET BY HAND, FOR EVERY FLIGHT", output.by_hand),
        *_section("CREWS AND BATTERIES", day.on_foot.notes),
        *_section("KEEPING AIRCRAFT APART", day.separation),
        *_section(wording.GOOD_TO_KNOW.upper(), [*day.good_to_know, *output.good_to_know]),
    ]
    for mission in day.missions:
        lines += _flight(day, mission, output)
    return "".join(f"{printable(line)}\r\n" for line in lines).encode("utf-8")


def _tells_wind(day: Day) -> bool:
    """Whether the notes speak of wind. Not for a calm site that is timed by a flat turn."""
    return bool(day.wind or day.rules.accel_mps2)


def _section(title: str, items: Sequence[str], bullet: str = "-") -> list[str]:
    """A heading and its wrapped bullet points, or nothing if there are none."""
    lines = [line for item in items for line in _wrap(item, f"  {bullet} ")]
    return ["", title, *lines] if lines else []


def _flight(day: Day, mission: Mission, output: Output) -> list[str]:
    """The lines of one flight's checklist entry."""
    in_wind = [("Battery", conditions.battery(mission, day.rules)), *conditions.in_wind(mission)]
    facts = [
        ("File", output.file_of(mission.name)),
        ("Launch spot", f"{mission.launch_name} ({position(mission.launch)})"),
        ("Return height", _return_height(mission)),
        (
            "Launched at" if mission.is_flying else "Launch at",
            f"{clock(mission.start_s)} after {day.on_foot.clock_zero}",
        ),
        ("Battery no.", mission.battery_no),
        (
            "Flight",
            f"{mission.seconds / 60:.1f} min, {len(mission.waypoints)} waypoints, "
            f"about {counted(mission.photos, 'photo')}",
        ),
        ("Camera", camera.of_flight(day, mission)),
        *(in_wind if _tells_wind(day) else []),
        ("Longest way home", mission.recall_s and f"{round_up(mission.recall_s)} s"),
        ("Keep apart", wording.keep_apart(day, mission)),
        ("Set by hand", output.per_flight.get(mission.number)),
        *(("Move", move) for move in mission.moves),
    ]
    changed = "  (NEW OR CHANGED: load it)" if mission.changed else ""
    if mission.changed_earlier:
        changed = "  (CHANGED EARLIER: load it, if not done since)"
    if mission.is_flying:
        changed = f"  ({wording.FLYING})"
    lines = ["", f"[ ] FLIGHT {mission.number}, aircraft {mission.aircraft}{changed}"]
    for label, text in facts:
        lines += _wrap(text, f"    {label + ':':<18}") if text else []
    for place, warning in enumerate(mission.warnings):
        label = "" if place else f"{wording.BEFORE_LAUNCH}:"
        lines += _wrap(warning, f"    {label:<16}! ")
    return lines


def _return_height(mission: Mission) -> str:
    height = f"{round_up(mission.return_height_m)} m above the launch spot"
    return f"{height}. {'' if mission.is_flying else 'SET IT. '}{wording.high_ground(mission)}"


def _wrap(text: str, lead: str) -> list[str]:
    return textwrap.wrap(
        text,
        width=88,
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )
