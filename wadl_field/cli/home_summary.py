"""Suggested homes as the command reports them: a table and lines to paste, or JSON."""

from wadl_field.cli import output
from wadl_field.planning.homes.terms import HomeOption, HomeSuggestions
from wadl_field.project.home_lines import SUGGESTED, home_lines
from wadl_field.wording import count


def homes_json(found: HomeSuggestions) -> dict[str, object]:
    return {
        "options": [_option_json(option) for option in found.options],
        "refused": [{"count": homes, "reason": why} for homes, why in found.refused.items()],
        "present": found.present and _option_json(found.present),
        "effort": found.effort,
        "interrupted": found.interrupted,
        "warnings": found.all_warnings,
    }


def _option_json(option: HomeOption) -> dict[str, object]:
    keys = ("count", "homes", "names", "flights", "flights_from", "minutes", "day_min", "warnings")
    return {key: getattr(option, key) for key in keys}


def show_homes(found: HomeSuggestions, site_name: str) -> None:
    """Print the lines of each option, and then all their figures side by side."""
    for option in found.options:
        lines = home_lines(option).replace(f"{SUGGESTED}\n", "").replace("\n\n", "\n")
        output.say_exactly(f"\n# {count(option.count, 'suggested home')}\n{lines.rstrip()}")
    output.say(f"\n{site_name}")
    output.say_exactly(f"{'Homes':>11}  Flights  Minutes  Day, min  Flights from each")
    rows = [(str(option.count), option) for option in found.options]
    rows += [(f"present {found.present.count}", found.present)] if found.present else []
    for title, option in rows:
        figures = f"{option.flights:7}  {option.minutes:7.1f}  {option.day_min:8.0f}"
        output.say_exactly(f"{title:>11}  {figures}  {', '.join(map(str, option.flights_from))}")
    output.say()
    for line in found.refusal_lines():
        output.say(f"Not with {line}")
    refined = " Refining shortens them, and may save flights." * (found.effort == "off")
    output.say(f'The figures are of verified plans at solver.effort = "{found.effort}".{refined}')
