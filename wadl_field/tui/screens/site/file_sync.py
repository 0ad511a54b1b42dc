"""Keeping a site screen and its files in step, so that no edit is lost on either side."""

from typing import TYPE_CHECKING

from wadl_field.errors import WriteError
from wadl_field.project.lock import recover_from_crash
from wadl_field.tui.dialogs.basic import Notice, Question

if TYPE_CHECKING:
    from wadl_field.tui.screens.site.screen import SiteScreen


class FileSync:
    def __init__(self, page: "SiteScreen") -> None:
        self.page, self.workspace = page, page.workspace
        self._warned = False

    async def open(self) -> None:
        """Read the saved plan, and offer back the edits that a crash left behind."""
        self.workspace.plans.front.warnings += recover_from_crash() + recover_from_crash(
            self.workspace.path
        )
        self._load_plan()
        if notice := self._warnings_notice():
            await self.page.app.push_screen_wait(notice)
        if not (found := self.workspace.recovery.find()):
            return
        draft, saved_text = found
        if draft.data() != self.workspace.draft.data():
            text = f"The app closed with unsaved edits to {self.workspace.path.name}."
            if saved_text != self.workspace.saved_text:
                text += " The file has changed since, and restoring sets that change aside."
            question = Question("Restore unsaved edits?", text, r="Restore", d="Discard")
            question.KEYS = "u undoes a restore"
            if await self.page.app.push_screen_wait(question) != "d":  # a slip loses nothing
                self.page.apply(draft, "restore the unsaved edits")
                return
        self.workspace.recovery.forget()

    def _warnings_notice(self) -> Notice | None:
        """A dialog with the project's warnings since the last one, if it has any."""
        front = self.workspace.plans.front
        warnings, front.warnings = front.warnings, []
        return (
            Notice("An export was cut short", "\n\n".join(warnings), error=True)
            if warnings
            else None
        )

    def _load_plan(self) -> None:
        problems = self.workspace.plans.read()
        if not self.workspace.stale:
            self.workspace.plans.note_draft(self.workspace.draft)
        self.page.redraw()
        if problems:
            self.page.app.push_screen(Notice("The saved plan", "\n\n".join(problems), error=True))

    def watch(self) -> None:
        self.write_recovery()
        if self.page.is_active and self.page.mode != "draw":
            with self.page.app.reporting():
                self.follow_files()
            if notice := self._warnings_notice():
                self.page.app.push_screen(notice)

    def write_recovery(self) -> None:
        try:
            self.workspace.write_recovery()
        except WriteError as error:
            if not self._warned:
                self.page.app.toast(f"Edits cannot be kept against a crash, so save often. {error}")
            self._warned = True

    def follow_files(self) -> None:
        if news := self.workspace.follow_files():
            self.page.say(news)
            self.page.changed()
        if (path := self.workspace.project.changed_file) and not self.page.planning.running:
            self._load_plan()
            self.page.say(f"{path.name} has changed, and was read again.")

    async def save(self) -> bool:
        workspace = self.workspace
        if workspace.changed_on_disk:
            text = f"Another program has changed {workspace.path.name} since it was opened here."
            question = Question(
                "Which is to stay?", text, m="Save mine", t="Load theirs", c="Cancel"
            )
            answer = await self.page.app.push_screen_wait(question)
            if answer == "t":
                workspace.reload()
                self.page.changed()
                self.page.say("Loaded. u brings your edits back.")
            if answer != "m":
                return False
        elif not workspace.unsaved and workspace.path.exists():
            self.page.say("There is nothing new to save.")
            return True
        workspace.save()
        self.page.redraw()
        self.page.say(
            f"Saved {workspace.path.name}{', which has a problem: w' * bool(workspace.problem)}."
        )
        return True

    async def may_leave(self) -> bool:
        if not self.workspace.unsaved:
            return True
        text = f"{self.workspace.path.name} has unsaved edits."
        question = Question("Save first?", text, s="Save", d="Discard", c="Cancel")
        answer = await self.page.app.push_screen_wait(question)
        if answer == "d":
            self.workspace.discard_edits()
        return answer == "d" or (answer == "s" and await self.save())
