"""Keeping a site's screen and its files in step, so that no edit is lost on either side."""

from wadl_field.errors import InputError, WriteError
from wadl_field.project.lock import recover_from_crash
from wadl_field.site.model import Site
from wadl_field.tui.dialogs.basic import Notice, Question
from wadl_field.tui.dialogs.opening_problem import tell_problem
from wadl_field.tui.editing.problem_words import problem_text
from wadl_field.tui.screens.site.layout import SiteLayout


class FileSync:
    """Reads, watches and saves the files of an open site, and asks if they clash with edits."""

    def __init__(self, screen: SiteLayout) -> None:
        self.screen, self.app, self.workspace = screen, screen.app, screen.workspace
        self._warned = False

    async def open(self) -> None:
        """Read the saved plan, offer back what a crash left unsaved, and tell of any problem."""
        workspace = self.workspace
        workspace.plans.front.warnings += recover_from_crash() + recover_from_crash(workspace.path)
        self._load_plan()
        if notice := self._warnings_notice():
            await notice.ask()
        await self._offer_recovery()
        await tell_problem(workspace)

    async def _offer_recovery(self) -> None:
        workspace = self.workspace
        if not (found := workspace.recovery.find()):
            return
        draft, saved_text = found
        if draft.data() != workspace.draft.data():
            text = f"The app closed with unsaved edits to {workspace.path.name}."
            if saved_text != workspace.saved_text:
                text += " The file has changed since, and restoring sets that change aside."
            question = Question("Restore unsaved edits?", text, r="Restore", d="Discard")
            question.KEYS = "u undoes a restore"
            if await question.ask() != "d":  # a slip loses nothing
                workspace.apply(draft, "restore the unsaved edits")
                return
        workspace.recovery.forget()

    def _warnings_notice(self) -> Notice | None:
        """A dialog with the project's warnings since the last one, if it has any."""
        front = self.workspace.plans.front
        text, front.warnings = "\n\n".join(front.warnings), []
        return Notice("An export was cut short", text, error=True) if text else None

    def _load_plan(self) -> None:
        problems = self.workspace.plans.read()
        if not (self.workspace.stale or self.workspace.wind_changed):
            self.workspace.plans.note_draft(self.workspace.draft)
        self.screen.redraw()
        if problems:
            self.app.push_screen(Notice("The saved plan", "\n\n".join(problems), error=True))

    def poll(self) -> None:
        """Copy unsaved edits to disk and, unless the operator is busy, look for changed files."""
        self.write_recovery()
        if self.screen.is_active and self.screen.mode != "draw":
            with self.app.reporting_errors():
                self.reload_changed()
            if notice := self._warnings_notice():
                self.app.push_screen(notice)

    def write_recovery(self) -> None:
        """Copy unsaved edits to disk against a crash. A failure is told only once."""
        try:
            self.workspace.write_recovery()
        except WriteError as error:
            if not self._warned:
                self.app.toast(f"Edits cannot be kept against a crash, so save often. {error}")
            self._warned = True

    def reload_changed(self) -> None:
        """Read again whichever of the site, its inputs, plan and marks another program changed."""
        if news := self.workspace.reload_changed():
            self.screen.say(news)
            self.screen.show_edit()
        is_ours = self.screen.state.run or self.screen.state.is_recording
        if (path := self.workspace.project.changed_file) and not is_ours:
            self._load_plan()
            self.screen.say(f"{path.name} has changed, and was read again.")

    def checked_site(self) -> Site:
        """The site after reading any changed files, or an InputError that says what is wrong."""
        self.reload_changed()
        if fault := self.workspace.unreadable:
            raise InputError(f"{fault}\n\nMend it, or save over it with Ctrl+S.")
        if self.workspace.problem:
            raise InputError(problem_text(self.workspace.problem))
        assert self.workspace.site
        return self.workspace.site

    async def save(self) -> bool:
        """Save the site file, asking first if another program changed it. False if not saved."""
        workspace, name = self.workspace, self.workspace.path.name
        if workspace.changed_on_disk:
            text = f"Another program has changed {name} since it was opened here."
            answers = {"m": "Save mine", "t": "Load theirs", "c": "Cancel"}
            answer = await Question("Which is to stay?", text, **answers).ask()
            if answer == "t":
                workspace.reload()
                self.screen.show_edit()
                self.screen.say("Loaded. u brings your edits back.")
            if answer != "m":
                return False
        elif not workspace.unsaved and workspace.path.exists():
            self.screen.say("There is nothing new to save.")
            return True
        workspace.save()
        self.screen.redraw()
        self.screen.say(f"Saved {name}{', which has a problem: w' * bool(workspace.problem)}.")
        return True

    async def may_leave(self) -> bool:
        """Whether the site may close, after asking to save or discard any unsaved edits."""
        if not self.workspace.unsaved:
            return True
        text = f"{self.workspace.path.name} has unsaved edits."
        answer = await Question("Save first?", text, s="Save", d="Discard", c="Cancel").ask()
        if answer == "d":
            self.workspace.discard_edits()
        return answer == "d" or (answer == "s" and await self.save())
