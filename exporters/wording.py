"""Sentences that several formats' notes and the briefing share."""

from collections.abc import Sequence

from exporters.mission import Day, Mission, Rules
from exporters.text import flights_phrase, round_down, round_up

# The headings of the notes and the briefing, which the commands and the app use too.
BEFORE_LAUNCH = "Before launch"
SET_RETURN_HEIGHT = "Set the return height"
GOOD_TO_KNOW = "Good to know"

ABOVE_LAUNCH = "Heights are above the launch spot. Launch each flight from its own spot only."
UNFLOWN = (
    "No export of wadl-field has been tested in a ground station or in flight. "
    "Check route, heights and camera on the controller before each launch."
)
RETURN_HEIGHT = "Return-to-home height: as given for each flight."
FAILSAFE = {
    "return": "return to home",
    "continue": "continue the mission",
    "hover": "hover",
    "land": "land",
}
FINISH = {"hover": "hover above the launch spot for the pilot to land", "land": "land"}
FLYING = "IN THE AIR: mark it when it has landed"
_SHORT_LIST = 8


def failsafes(rules: Rules, *, signal_loss: bool = True) -> list[str]:
    """A sentence for each failsafe that the site sets.

    A format that carries the action on signal loss itself leaves that one out.
    """
    actions = {
        "signal loss": rules.on_signal_loss if signal_loss else None,
        "GPS loss": rules.on_gps_loss,
        "low battery": rules.on_low_battery,
        "data link loss": rules.on_datalink_loss,
    }
    return [f"On {event}: {FAILSAFE[action]}." for event, action in actions.items() if action]


def for_any_controller(rules: Rules) -> list[str]:
    """The settings to make by hand, for the formats that carry none of them."""
    return [f"At the last waypoint: {FINISH[rules.finish]}.", RETURN_HEIGHT, *failsafes(rules)]


def high_ground(mission: Mission) -> str:
    """A sentence on the hill that a flight's return height must clear. Empty if there is none."""
    rise_m = round_up(mission.high_ground_m)
    return f"Ground on the way home rises {rise_m} m." if rise_m else ""


def photo_timer(mission: Mission, choices_s: Sequence[float] = ()) -> str:
    """How to set the photo timer, for a format with no trigger by distance.

    `choices_s` are the intervals that the camera's timer offers.
    """
    if (longest_s := mission.photo_interval_s) is None:
        return "No timer: every photo is taken at a waypoint."
    longest_s = round_down(longest_s)
    timer_s = max((s for s in choices_s if s <= longest_s), default=min(choices_s or [longest_s]))
    spans = mission.survey_runs()
    if mission.is_curved:  # no waypoint takes a photo, and a short run is over within seconds
        spans = [(spans[0][0], spans[-1][1])]
    runs = ", ".join(f"{first} to {last}" for first, last in spans)
    return f"Photo timer at {timer_s:g} s or less, running over waypoints {runs}."


def keep_apart(day: Day, mission: Mission) -> str:
    """Which flights one flight must not meet in the air. Empty if no other path comes near."""
    never = set(mission.never_with)
    rest = [m.number for m in day.missions if m.aircraft != mission.aircraft]
    rest = [number for number in rest if number not in never]
    if len(never) > max(len(rest), _SHORT_LIST):
        but = f", except {flights_phrase(rest)}" if rest else ""
        parts = [f"Never in the air with another aircraft{but}."]
    else:
        parts = [f"Never in the air with {flights_phrase(mission.never_with)}."] if never else []
    if mission.timed_with:
        others = flights_phrase(mission.timed_with)
        parts.append(f"Only timing keeps it from {others}: if late, wait for that to land.")
    return " ".join(parts)


def stair_warning(rules: Rules) -> list[str]:
    """Warn that stair steps are flown straight, for a format that has no such steps.

    Without terrain, legs are level or vertical, and so alike either way.
    """
    if rules.trajectory == "stair" and rules.follows_terrain:
        return ['mission.trajectory = "stair" is for UgCS; here sloping legs are flown straight.']
    return []


def recall(day: Day) -> list[str]:
    """What was flown before this plan or is in the air, and which files to load again."""
    whole = sorted(flown.number for flown in day.flown if flown.stopped_at is None)
    lines = [f"Flown, do not fly again: {flights_phrase(whole)}."] if whole else []
    lines += [
        f"Flight {flown.number} was stopped {_where(flown.stopped_at)}. Do not fly it again; "
        "what it left is in this plan."
        for flown in day.flown
        if flown.stopped_at is not None
    ]
    if day.dropped:
        lines.append(
            f"No longer needed, delete from the controller: {flights_phrase(day.dropped)}."
        )
    changed = [mission.name for mission in day.missions if mission.changed]
    earlier = [mission.number for mission in day.missions if mission.changed_earlier]
    same = [m.number for m in day.to_launch if not (m.changed or m.changed_earlier)]
    if changed:
        lines.append(
            f"New or changed, so load: {', '.join(changed)}. First delete any route with the "
            "same number from the controllers."
        )
    if earlier:
        lines.append(
            f"Changed earlier: {flights_phrase(earlier)}. Load again, unless you have done so "
            "since that change."
        )
    if same and lines:
        lines.append(f"Unchanged: {flights_phrase(same)}.")
    return [*day.on_foot.start, *lines]


def _where(reached: float) -> str:
    """Where a flight was stopped, such as "after waypoint 7"."""
    if reached < 1:
        return "before its first waypoint"
    return f"{'at' if reached % 1 == 0 else 'after'} waypoint {int(reached)}"
