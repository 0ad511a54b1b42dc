"""Errors for the operator. Each message is plain text that says what, where and the remedy."""


class WadlError(Exception):
    """Something went wrong that the operator can act on."""

    title = "Something went wrong"
    exit_status = 1
    sketch = ""  # a map in letters that ends the message, which the app shows on a page of its own


class InputError(WadlError):
    """A file, setting or argument cannot be used."""

    title = "Cannot use this input"
    exit_status = 2


class WriteError(WadlError):
    """A file could not be written. What was there before is still whole."""

    title = "Cannot write"
    exit_status = 2


class NoPlanError(WadlError):
    """No plan can meet the site's limits, or a plan breaks them."""

    title = "No plan meets the limits"
    exit_status = 3


class FaultyPlanError(NoPlanError):
    """The verifier rejects a plan. For one that was just made, that is a bug in the planner."""

    title = "This plan must not be flown"


class StoppedError(WadlError):
    """Planning was stopped before the first flyable plan existed."""

    title = "Stopped"
    exit_status = 130
