"""Sentences that several formats' notes and the briefing share."""

from exporters.mission import Day, Rules
from exporters.text import flights

ABOVE_LAUNCH = "Heights are above the launch spot. Launch each flight from its own spot only."
UNFLOWN = (
    "These formats have not been tried in a ground station or flown by the makers of wadl-field. "
    "Check route, heights and camera on the controller before each launch."
)
FAILSAFE = {
    "return": "return to home",
    "continue": "continue the mission",
    "hover": "hover",
    "land": "land",
}
FINISH = {"hover": "hover above the launch spot for the pilot to land", "land": "land"}


def failsafes(rules: Rules, *, signal_loss: bool = True) -> list[str]:
    """Those that the site sets. A format that carries signal loss itself leaves that out."""
    actions = {
        "signal loss": rules.on_signal_loss if signal_loss else None,
        "GPS loss": rules.on_gps_loss,
        "low battery": rules.on_low_battery,
        "data link loss": rules.on_datalink_loss,
    }
    return [f"On {event}: {FAILSAFE[action]}." for event, action in actions.items() if action]


def no_stairs(rules: Rules) -> list[str]:
    """For a format that can only fly straight. Level and vertical legs are alike either way."""
    if rules.trajectory == "stair" and rules.follows_terrain:
        return ['mission.trajectory = "stair" is for UgCS; here sloping legs are flown straight.']
    return []


def recall(day: Day) -> list[str]:
    """What was flown before this plan, and which files the controllers need again."""
    whole = sorted(flown.number for flown in day.flown if flown.stopped_at is None)
    lines = [f"Flown, do not fly again: {flights(whole)}."] if whole else []
    lines += [
        f"Flight {flown.number} was stopped {_where(flown.stopped_at)}. Do not fly it again; "
        "what it left is in this plan."
        for flown in day.flown
        if flown.stopped_at is not None
    ]
    if day.dropped:
        lines.append(f"No longer needed, delete from the controller: {flights(day.dropped)}.")
    changed = [mission.name for mission in day.missions if mission.changed]
    same = [mission.number for mission in day.missions if not mission.changed]
    if changed:
        lines.append(f"New or changed, load again: {', '.join(changed)}.")
    if same and lines:
        lines.append(f"Unchanged by the last replan: {flights(same)}.")
    return lines


def _where(reached: float) -> str:
    if reached < 1:
        return "before its first waypoint"
    return f"{'at' if reached % 1 == 0 else 'after'} waypoint {int(reached)}"
