"""Asking for the wind: its speed, and where it blows from."""

from wadl_field.errors import InputError
from wadl_field.planning.wind_check import describe_wind, too_strong
from wadl_field.site.errors import SiteError, validated
from wadl_field.site.settings import WIND_FIELDS, Wind
from wadl_field.tui.dialogs.form import Form, FormField
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.editing.fields import field_text, typed_number
from wadl_field.tui.editing.problem_words import with_labels
from wadl_field.tui.editing.wind import wind_of, with_wind
from wadl_field.tui.state.workspace import Workspace

LABELS = {field.key: field.label for field in WIND_FIELDS}
HINTS = {
    "speed_mps": "such as 6 or 15 kt; empty for no wind",
    "from_deg": "such as SW, or 225 degrees",
}


async def ask_wind(workspace: Workspace) -> Draft | None:
    """Ask for the wind. Returns the edited draft, or None if cancelled."""
    fields = [
        FormField(key, label, field_text(workspace.draft.setting(f"wind.{key}")), HINTS[key])
        for key, label in LABELS.items()
    ]

    def read(texts: dict[str, str]) -> Draft:
        return with_wind(workspace.draft, _wind_table(texts))

    def describe(draft: Draft) -> str:
        if (wind := wind_of(draft)) is None:
            return "No wind."
        refusal = workspace.site and too_strong(workspace.site.aircraft, wind)
        return f"! {with_labels(refusal)}" if refusal else f"{describe_wind(wind)}."

    text = "The wind at the height of the flights, which is often stronger than on the ground."
    return await Form("Wind", text, fields, read, describe).ask()


def _wind_table(texts: dict[str, str]) -> dict[str, float]:
    """The site file's [wind] table for the form's texts. It is empty if the speed is."""
    if not texts["speed_mps"]:
        return {}
    given = {key: text for key, text in texts.items() if text}
    try:
        wind = validated(Wind, given)
    except SiteError as error:
        raise InputError(f"{LABELS[str(error.place[0])]}: {error.reason}") from error
    if wind.speed_mps and "from_deg" not in given:
        raise InputError("Press Tab, and give where it blows from.")
    return {key: typed_number(field_text(value)) for key, value in wind if key in given}
