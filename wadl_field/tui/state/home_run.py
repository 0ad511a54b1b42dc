"""One search for homes on a thread of its own, and what it has found."""

import threading

from wadl_field.planning.homes.terms import HomeSuggestions, HomeTerms
from wadl_field.project.home_lines import without_homes
from wadl_field.project.homes import searched_site, suggest_homes
from wadl_field.tui.state.workspace import Workspace


class HomeRun:
    """A search for homes for the site as it was edited when the search began.

    Its thread only ever replaces these values, so the screen may read them freely.
    """

    def __init__(self, workspace: Workspace, terms: HomeTerms) -> None:
        """Raises InputError if the site has any fault other than having no home."""
        self._searched = searched_site(workspace.draft.data(), workspace.path)
        self._subject, self.terms = _all_but_homes(workspace), terms
        self.step = "Starting"
        self.found: HomeSuggestions | None = None
        self.error: Exception | None = None
        self.stop = threading.Event()
        self._thread = threading.Thread(target=self._search, name="homes")
        self._thread.start()

    @property
    def finished(self) -> bool:
        return not self._thread.is_alive()

    def is_for(self, workspace: Workspace) -> bool:
        """Whether the site is still as it was searched, whatever has become of its homes."""
        return self._subject == _all_but_homes(workspace)

    def has_same_homes(self, workspace: Workspace) -> bool:
        """Whether the site still has the homes that the options were compared with."""
        return workspace.site is not None and workspace.site.homes == self._searched.site.homes

    def cancel(self, wait_s: float = 0) -> None:
        """Ask the search to stop, and wait at most `wait_s` for it and its workers to go."""
        self.stop.set()
        self._thread.join(wait_s)

    def _search(self) -> None:
        try:
            self.found = suggest_homes(self._searched, self.terms, None, self._record, self.stop)
        except Exception as error:  # shown by the app, which outlives any failure here
            self.error = error

    def _record(self, step: str) -> None:
        self.step = step


def _all_but_homes(workspace: Workspace) -> object:
    shapes = [feature.rings for feature in workspace.features if feature.kind != "home"]
    return without_homes(workspace.draft.data()), shapes
