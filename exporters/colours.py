"""One set of colours for every map, as #rrggbb."""

# Dark enough for white labels, and for sunlight and grey printers.
_FLIGHTS = (
    *("#0b62b0", "#c25400", "#12803c", "#8a2fb0", "#8a6d00", "#007c85"),
    *("#c21870", "#4b4fd1", "#5c7500", "#7a4422", "#35566b"),
)
ZONES = {"area": "#333333", "no_fly": "#d40000", "slow_zone": "#b07d00", "boundary": "#0033aa"}
FLOWN = "#9a9a9a"


def flight_colour(number: int) -> str:
    return _FLIGHTS[(number - 1) % len(_FLIGHTS)]
