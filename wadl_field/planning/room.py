"""Planning again with battery and waypoints held back, where full flights could not be mended."""

from collections.abc import Callable
from contextlib import suppress

from wadl_field.planning.plan import Plan
from wadl_field.planning.trim import CrampedError

RESERVES = (0.0, 0.04, 0.15)  # the shares of each flight's limits that the solvers may not use
LAST_RESERVE = 0.4


def with_room_to_mend(attempt: Callable[[float], Plan]) -> Plan:
    """The plan of the first attempt that leaves its flights the room to cover all of the ground."""
    for reserve in RESERVES:
        with suppress(CrampedError):
            return attempt(reserve)
    return attempt(LAST_RESERVE)
