"""Which modes of ArduPilot and PX4 fly by themselves. Each function gives "" for any other."""

COPTER_MODES = {3: "mission", 6: "return", 9: "land", 21: "return", 27: "return"}
PLANE_MODES = {10: "mission", 11: "return", 20: "land", 21: "return"}
PX4_STATES = {3: "mission", 5: "return", 17: "take-off", 18: "land"}
PX4_AUTO, PX4_AUTO_MODES = 4, {2: "take-off", 4: "mission", 5: "return", 6: "land"}


def ardupilot_mode(number: int, is_plane: bool) -> str:
    """An automatic mode of ArduPilot, by its number."""
    return (PLANE_MODES if is_plane else COPTER_MODES).get(number, "")


def px4_state(nav_state: int) -> str:
    """An automatic mode of PX4, by the number in its own log."""
    return PX4_STATES.get(nav_state, "")


def px4_mode(custom_mode: int) -> str:
    """An automatic mode of PX4, by the number in its heartbeat."""
    sub_mode, main_mode = divmod(custom_mode >> 16, 256)
    return PX4_AUTO_MODES.get(sub_mode, "") if main_mode == PX4_AUTO else ""
