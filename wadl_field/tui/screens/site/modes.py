"""The modes of an open site: their titles, their tabs, and the keys that reach them now."""

import re
from collections.abc import Iterator

from textual.binding import Binding

from wadl_field.tui.base import MainScreen
from wadl_field.tui.state.site_state import SiteState
from wadl_field.tui.widgets.tabs import ModeTab

TITLES = {
    "flights": "Flights",
    "progress": "Planning",
    "edit": "Edit",
    "draw": "Draw",
    "settings": "Settings",
    "homes": "Homes",
    "day": "Survey day",
    "views": "Views",
    "review": "Review",
}
TAB_KEYS = {"edit": "e", "settings": "s", "homes": "h", "day": "d", "views": "c", "review": "m"}
TAB_ACTIONS = {"screen.review", "review", *(f"switch('{mode}')" for mode in TAB_KEYS)}
NEED_A_PLAN = ("day", "views")
NAMED_KEY = re.compile(r"(?<=[:.] )[a-z](?=$|\.$| [a-z]+s\b)")  # as in "Loaded. u brings it back"


def tabs(screen: MainScreen, state: SiteState, mode: str) -> Iterator[ModeTab]:
    """The tabs, of which the first is for the panel that Escape goes back to."""
    first, active = "progress" if state.run else "flights", screen.active_bindings
    goes_back = mode not in ("flights", "progress", "draw")
    yield ModeTab(first, TITLES[first], "esc" if goes_back else "   ", mode == first, True)
    for tab, key in TAB_KEYS.items():
        is_current = tab == ("edit" if mode == "draw" else mode)
        works = key in active and active[key].binding.action in TAB_ACTIONS
        is_ready = bool(state.workspace.plan) or tab not in NEED_A_PLAN
        yield ModeTab(tab, TITLES[tab], key if works else " ", is_current, is_ready)


def working_key(screen: MainScreen, key: str) -> str:
    """What to press now for one of the screen's own keys, which a field or a panel may take."""
    bindings = [*Binding.make_bindings(screen.BINDINGS)]
    action = next((binding.action for binding in bindings if binding.key == key), None)
    active, focused = screen.active_bindings, screen.focused
    is_typed = focused is not None and focused.check_consume_key(key, key)
    if action is None or not (is_typed or (key in active and active[key].node is not screen)):
        return key
    for other in bindings:
        if other.action == action and other.key in active and active[other.key].node is screen:
            return screen.app.get_key_display(other)
    return f"esc, then {key}"


def with_working_keys(screen: MainScreen, message: str) -> str:
    """A message in which each key that it names is one that works now."""
    return NAMED_KEY.sub(lambda found: working_key(screen, found[0]), message)
