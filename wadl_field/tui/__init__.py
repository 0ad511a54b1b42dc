"""The terminal app."""

import gc
import signal
import sys
from pathlib import Path

# Drawing makes objects by the thousand, and at the usual 700 the collector stalls the screen.
COLLECT_AFTER = 50_000
# Each NumPy call in a redraw lets the planner's threads in, and by default waits 5 ms for them.
SWITCH_S = 0.0005


def run(site: Path | None = None) -> None:
    """Open the app on a site or fence file, or else on its start screen."""
    gc.set_threshold(COLLECT_AFTER)  # before the imports, which make as many
    from wadl_field.errors import WadlError
    from wadl_field.tui.app import FieldApp

    sys.setswitchinterval(SWITCH_S)
    app = FieldApp(site)

    def die(number: int, _: object) -> None:
        """Tidy up, then end by the signal, as when the terminal's window is closed."""
        for screen in app.main_screens:
            screen.before_kill()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    for name in ("SIGHUP", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), die)
    app.run()
    if app.return_code:
        raise WadlError("The app had to close. Open the site again to get unsaved edits back.")
