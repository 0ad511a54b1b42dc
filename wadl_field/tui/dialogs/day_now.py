"""Asking how the day stands: which flights are in the air, and how long the crews have waited."""

from wadl_field.errors import InputError
from wadl_field.importers.positions import parse_number
from wadl_field.planning.recall_terms import RecallTerms
from wadl_field.project.typed_terms import read_terms
from wadl_field.tui.dialogs.form import Form, FormField
from wadl_field.tui.editing.fields import field_text
from wadl_field.tui.state.plan_history import PlanHistory
from wadl_field.wording import flight_list


def day_now_form(plans: PlanHistory) -> Form[RecallTerms]:
    """A form for the terms of the next replan. An empty field leaves it to the timetable."""
    terms = plans.terms
    usual = field_text(plans.in_the_air(terms._replace(flying=None))) or "none"
    flying = "" if terms.flying is None else field_text(terms.flying) or "none"
    fields = [
        FormField(
            "flying", "Flights in the air", flying, f"1,3 or none; by the timetable: {usual}"
        ),
        FormField("waited", "Minutes waited", field_text(terms.waited_min or None), "0"),
    ]

    def read(texts: dict[str, str]) -> RecallTerms:
        try:
            waited_min = parse_number(texts["waited"] or "0")
        except InputError as error:
            raise InputError("Write the minutes waited as a number, such as 20.") from error
        typed = read_terms(False, [texts["flying"]] if texts["flying"] else None, waited_min)
        plans.in_the_air(typed)  # refuses a flight that cannot be
        return typed

    def describe(typed: RecallTerms) -> str:
        numbers = plans.in_the_air(typed)
        return f"In the air: {flight_list(numbers) if numbers else 'no flight'}."

    text = (
        "A replan leaves the flights in the air alone, and keeps clear of them. The minutes waited "
        "are those since the last marked landing, in which batteries have charged."
    )
    return Form("The day as it stands", text, fields, read, describe)
