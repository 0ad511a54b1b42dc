"""One open site: its edits, what they add up to, and its plans. No widgets here."""

from contextlib import suppress
from pathlib import Path
from typing import Literal

from wadl_field.errors import WadlError
from wadl_field.planning.new_wind import differs_only_in_wind
from wadl_field.planning.plan import Plan
from wadl_field.planning.wind_check import WindLoad, too_strong
from wadl_field.project.edits import same_for_planning
from wadl_field.project.paths import file_stamp
from wadl_field.project.site_files import write_site
from wadl_field.site.document import read_site_text
from wadl_field.site.errors import unknown_key_in
from wadl_field.site.load import resolve_site
from wadl_field.site.model import Site
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.editing.editor import Editor
from wadl_field.tui.editing.features import FeatureCache, SiteFeature
from wadl_field.tui.editing.history import EditHistory
from wadl_field.tui.editing.mistyped import Correction, correction_of
from wadl_field.tui.editing.recovery import RecoveryFile
from wadl_field.tui.editing.spot_faults import with_spot_faults
from wadl_field.tui.editing.wind import wind_of
from wadl_field.tui.state.batteries import Batteries
from wadl_field.tui.state.plan_history import PlanHistory

MISTYPED = "First correct the site file's mistyped key. While editing, n offers to do that."
Difference = Literal["wind", "more"] | None  # between a plan's site and the site as edited


class Workspace:
    """One open site: its draft and history, the site that the draft makes, and its project.

    A draft need not make a site: `site` is then None, and `problem` says why.
    """

    def __init__(self, path: Path, state: Path) -> None:
        self.path = path = path.resolve()
        self._stamp = file_stamp(path)
        self.saved_text = read_site_text(path)
        self._saved = Draft.of(self.saved_text)
        self.history = EditHistory(self._saved)
        self.recovery = RecoveryFile(state, path)
        self.plans = PlanHistory(path)
        self.project = self.plans.project
        self.feature_cache = FeatureCache(path.parent)
        self._kept = self._saved
        self.unreadable: WadlError | None = None  # the site file, as another program left it
        self.site: Site | None = None
        self.problem: WadlError | None = None
        self._compared: tuple[Plan | None, Site | None, Difference] = None, None, None
        self._batteries: Batteries | None = None
        self._resolve()
        self.opening_wind = self.wind

    @property
    def draft(self) -> Draft:
        return self.history.draft

    @property
    def plan(self) -> Plan | None:
        return self.project.plan

    @property
    def name(self) -> str:
        return str(self.draft.tables.get("name") or self.path.stem)

    @property
    def unsaved(self) -> bool:
        """Whether the draft differs from the site file as last read or saved."""
        return self.draft is not self._saved and self.draft.data() != self._saved.data()

    @property
    def stale(self) -> bool:
        """Whether there is a plan, made before some edit of more than the wind."""
        return self._difference() == "more"

    @property
    def wind_changed(self) -> bool:
        """Whether there is a plan, made for the site as it is but in another wind."""
        return self._difference() == "wind"

    def _difference(self) -> Difference:
        plan, site, (old_plan, old_site, difference) = self.plan, self.site, self._compared
        if plan is not old_plan or site is not old_site:  # comparing sites reads every vertex
            if plan is None or (site and not self.project.is_stale_for(site)):
                difference = None
            else:
                difference = "wind" if site and differs_only_in_wind(plan.site, site) else "more"
            self._compared = plan, site, difference
        return difference

    @property
    def wind_refusal(self) -> str | None:
        """Why the aircraft may not fly in the site's wind at all. None if it may."""
        return too_strong(self.site.aircraft, self.wind) if self.site else None

    @property
    def batteries(self) -> Batteries | None:
        """What any wind asks of the plan, if there is one."""
        if not (self._batteries and self._batteries.plan is self.plan):
            self._batteries = Batteries(self.plan) if self.plan else None
        return self._batteries

    @property
    def loads(self) -> dict[int, WindLoad]:
        """What each of the plan's flights needs in the site's wind, by its number."""
        return self.batteries.loads(self.wind) if self.batteries else {}

    @property
    def unfit_flights(self) -> list[int]:
        """The flights not yet launched that cannot be flown as written in the site's wind."""
        return [n for n, load in self.loads.items() if not (load.fits or n in self.project.marks)]

    def plans_like(self, site: Site) -> bool:
        """Whether the site as edited would be planned as another would."""
        return self.site is not None and same_for_planning(site, self.site)

    def apply(self, draft: Draft, label: str, gesture: object = None) -> None:
        """Make an edit, which `label` names. Edits of one `gesture` undo as one."""
        self.history.apply(draft, label, gesture)
        self._resolve()

    def undo(self) -> str:
        """Take back the last edit, and return its label."""
        label = self.history.undo()
        self._resolve()
        return label

    def redo(self) -> str:
        """Make the last undone edit again, and return its label."""
        label = self.history.redo()
        self._resolve()
        return label

    def abandon(self, gesture: object) -> None:
        """Take back the edits of a gesture that is under way, leaving nothing to redo."""
        self.history.abandon(gesture)
        self._resolve()

    def site_of(self, draft: Draft) -> Site:
        """The site that a draft makes, or an error that says why it makes none."""
        return resolve_site(draft.data(), self.path)

    def _resolve(self) -> None:
        """Work out the features and the site from the draft."""
        self.wind = wind_of(self.draft)
        self._input_stamps = self._stamp_inputs()
        try:
            self.site, self.problem = self.site_of(self.draft), None
        except WadlError as error:
            self.site, self.problem = None, error
        self.correction = self._correction()
        drawn, refusal = self.draft, ""
        if self.correction and self.correction.draft.entries != drawn.entries:
            # The shapes show as they were most likely meant, but no edit may rest on that guess.
            drawn, refusal = self.correction.draft, MISTYPED
        self.features: list[SiteFeature] = self.feature_cache.features(drawn)
        self.frame = self.feature_cache.frame
        if self.site:
            self.features = with_spot_faults(self.features, self.site, self.frame)
        self.editor = Editor(drawn, self.features, self.frame, refusal)

    def _correction(self) -> Correction | None:
        """The draft with its mistyped keys put right, if one of those is its problem."""
        if not ((unknown := unknown_key_in(self.problem)) and unknown.meant):
            return None
        from wadl_field.tui.editing.document import to_toml  # tomlkit is slow to load

        return correction_of(to_toml(self.draft) if self.unsaved else self.saved_text)

    def _stamp_inputs(self) -> list[tuple[int, int] | None]:
        """The stamps of the files that the draft names, to tell when one changes."""
        names = [entry.values.get("file") for entry in self.draft.entries]
        names += self.draft.terrain_files
        paths = (self.path.parent / str(name).replace("\\", "/") for name in names if name)
        return list(map(file_stamp, paths))

    @property
    def changed_on_disk(self) -> bool:
        """Whether another program has changed the site file since it was read or saved."""
        if file_stamp(self.path) in (self._stamp, None):
            return False
        with suppress(WadlError):
            return read_site_text(self.path) != self.saved_text
        return True

    def reload_changed(self) -> str | None:
        """Read what other programs changed, unless that would lose edits. Returns a message."""
        if self._stamp_inputs() != self._input_stamps:
            self.feature_cache.forget()
            self._resolve()
            return "A file that the site names has changed, and was read again."
        before, self.unreadable = self.unreadable, None
        if not self.unsaved and self.changed_on_disk:
            try:
                self.reload()
            except WadlError as error:  # perhaps half typed, so the map stays as it is
                self.unreadable = error
                return None if before else f"{self.path.name} has changed, and has a fault: w"
            outcome = "has a problem: w" if self.problem else "was read again."
            return f"{self.path.name} has changed, and {outcome}"
        return f"{self.path.name} can be read again." if before else None

    def reload(self) -> None:
        """Read the site file again, as an edit that can be undone."""
        stamp, text = file_stamp(self.path), read_site_text(self.path)
        self._stamp, self.saved_text, self._saved = stamp, text, Draft.of(text)
        self.feature_cache.forget()
        self.apply(self._saved, "read the site file again")

    def save(self) -> None:
        """Write the draft to the site file."""
        from wadl_field.tui.editing.document import to_toml  # tomlkit is slow to load

        write_site(self.path, to_toml(self.draft), self.plans.front, keep_old=False)
        self._stamp, self.saved_text = file_stamp(self.path), read_site_text(self.path)
        self._saved = self._kept = self.draft
        self.unreadable = None
        self.recovery.forget()

    def write_recovery(self) -> None:
        """Bring the recovery file up to date with the unsaved edits."""
        if self.draft is not self._kept:
            if self.unsaved:
                self.recovery.keep(self.draft, self.saved_text)
            else:
                self.recovery.forget()
            # Only now: a write that fails, or that a closing terminal cuts short, is made again.
            self._kept = self.draft

    def discard_edits(self) -> None:
        """Forget the unsaved edits, and go back to the plan from before them if there is one."""
        self._kept = self.draft
        self.recovery.forget()
        with suppress(WadlError):  # the plan is then only stale
            self.plans.return_to(self._saved)
