"""What a search for homes is asked, and what it answers."""

from dataclasses import dataclass, field
from typing import NamedTuple

from wadl_field import wording
from wadl_field.site.model import Line, Outline, Site
from wadl_field.site.settings import Position

MOST_HOMES = 12
USUAL_HOMES = 3
EFFORTS = ("off", "quick", "normal", "thorough")
UNSEEN = (
    "Nobody has looked at these spots. Before you launch from one, check that you can and may "
    "get there, and that it is firm, dry and clear of trees, wires, people and animals."
)


class LaunchGround(NamedTuple):
    """Where crews may stand: the outlines, lines and spots of one file."""

    name: str
    outlines: tuple[Outline, ...] = ()
    lines: tuple[Line, ...] = ()
    spots: tuple[tuple[str, Position], ...] = ()  # each with its name, or ""
    notes: tuple[str, ...] = ()  # what was assumed in reading it


@dataclass(frozen=True)
class HomeTerms:
    """How many homes to look for, where, and how hard to plan each choice."""

    count: int | None = None  # None: a usual number, or as many more as it takes
    least: int = 1
    within: LaunchGround | None = None  # None: just outside the areas
    inside: bool = False  # without `within`: inside the areas too
    effort: str = "off"
    compare: bool = True  # whether the site's own homes are worth planning beside the others

    @property
    def where(self) -> str:
        """The ground that is searched, as words to follow "homes"."""
        if self.within:
            return f"within {self.within.name}"
        return "in or just outside the areas" if self.inside else "just outside the areas"


@dataclass(frozen=True)
class HomeOption:
    """One choice of homes, with the figures of a verified plan from just those."""

    homes: tuple[Position, ...]
    names: tuple[str, ...]
    flights_from: tuple[int, ...]  # each home
    minutes: float
    day_min: float
    warnings: tuple[str, ...] = ()  # of these spots alone

    @property
    def count(self) -> int:
        return len(self.homes)

    @property
    def flights(self) -> int:
        return sum(self.flights_from)


@dataclass
class HomeSuggestions:
    """The best homes found for each count that can be flown, and the reason for each other."""

    effort: str
    options: list[HomeOption] = field(default_factory=list)
    refused: dict[int, str] = field(default_factory=dict)
    present: HomeOption | None = None  # the site's own homes, if they were planned
    warnings: list[str] = field(default_factory=list)
    interrupted: bool = False

    @property
    def all_warnings(self) -> list[str]:
        """The warnings of the search, and then those of each option, which name it."""
        return self.warnings + [
            f"With {wording.count(option.count, 'home')}: {warning}"
            for option in self.options
            for warning in option.warnings
        ]

    def option_for(self, count: int) -> HomeOption | None:
        """The option that has so many homes, if that many can be flown."""
        return next((option for option in self.options if option.count == count), None)

    def refusal_lines(self) -> list[str]:
        """A line for each reason, which begins with the counts that it is the reason for."""
        counts: dict[str, list[int]] = {}
        for count, reason in self.refused.items():
            counts.setdefault(reason, []).append(count)
        return [
            f"{', '.join(map(str, some))} home{'s' * (some != [1])}: {reason}"
            for reason, some in counts.items()
        ]


def with_homes(site: Site, homes: dict[str, Position]) -> Site:
    """The site with only these homes, by name, and with no area or aircraft tied to any."""
    areas = [area.model_copy(update={"homes": ()}) for area in site.areas]
    fleet = site.fleet.model_copy(update={"stations": ()})
    entries = [{"name": name, "at": at} for name, at in homes.items()]
    return Site(**dict(site) | {"areas": areas, "fleet": fleet, "homes": entries})
