"""Undo and redo of a site's edits."""

from typing import NamedTuple

from wadl_field.tui.editing.draft import Draft


class Step(NamedTuple):
    """A draft in the history, and the words for the edit that made it."""

    draft: Draft
    label: str


class EditHistory:
    """The drafts that can be undone to and redone to."""

    def __init__(self, draft: Draft) -> None:
        self._done = [Step(draft, "")]
        self._undone: list[Step] = []
        self._gesture: object = None

    @property
    def draft(self) -> Draft:
        return self._done[-1].draft

    @property
    def can_undo(self) -> bool:
        return len(self._done) > 1

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def apply(self, draft: Draft, label: str, gesture: object = None) -> None:
        """Record an edit. Those of one gesture, such as a drag or a typed number, undo as one."""
        if draft is self.draft:
            return
        self.abandon(gesture)  # this edit takes the place of the gesture's last
        self._done.append(Step(draft, label))
        self._undone.clear()
        self._gesture = gesture

    def end_gesture(self) -> None:
        """Make the next edit a step of its own, whatever its gesture."""
        self._gesture = None

    def abandon(self, gesture: object) -> None:
        """Take back a gesture that is under way, leaving nothing to redo."""
        if gesture is not None and gesture == self._gesture:
            self._done.pop()
        self.end_gesture()

    def undo(self) -> str:
        """Take back the last edit, and say what it was."""
        self.end_gesture()
        self._undone.append(self._done.pop())
        return self._undone[-1].label

    def redo(self) -> str:
        """Make the last undone edit again, and say what it was."""
        self.end_gesture()
        self._done.append(self._undone.pop())
        return self._done[-1].label
