"""The search for homes: a shortlist for each number of them, and a real plan for each choice."""

import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from wadl_field.errors import FaultyPlanError, NoPlanError, StoppedError
from wadl_field.flight.model import FlightModel
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.planning import events, refusals
from wadl_field.planning.homes.candidates import TRY_INSIDE, find_candidates
from wadl_field.planning.homes.estimate import TransitEstimate
from wadl_field.planning.homes.reasons import why_not
from wadl_field.planning.homes.shortlist import Shortlist
from wadl_field.planning.homes.terms import (
    MOST_HOMES,
    UNSEEN,
    USUAL_HOMES,
    HomeOption,
    HomeSuggestions,
    HomeTerms,
    with_homes,
)
from wadl_field.planning.layout import Layout, lay_out
from wadl_field.planning.pipeline import plan_site
from wadl_field.planning.plan import Plan
from wadl_field.site.errors import quoted_list
from wadl_field.site.model import Site
from wadl_field.site.settings import Position
from wadl_field.wording import count, listed

TRIAL_POINTS = 4000  # the photo points planned for each number of homes, in one plan at least
TERRAIN_WEIGHT = 3  # a photo point over terrain takes so many times as long to plan
MOST_TRIALS = 3
MOST_FAILURES = 3
NO_GROUND_DATA = (
    "No terrain file: it is unknown whether these spots are steep or under water, and what can be "
    "seen from them. Set survey.terrain, or give ground that you know (--within)."
)


class HomeSearch:
    """One search for homes on one site. Its results are the same for any number of cores."""

    layout: Layout
    estimate: TransitEstimate
    trials: int  # the plans that the site's size allows for each number of homes; it may be none

    def __init__(
        self,
        site: Site,
        terms: HomeTerms,
        jobs: int | None = None,
        on_progress: Callable[[str], None] = lambda text: None,
        stop: threading.Event | None = None,
    ) -> None:
        """Once `stop` is set, the search ends with the options that it has finished."""
        self.site, self.terms, self.jobs, self.report = site, terms, jobs, on_progress
        self.stop = stop or threading.Event()
        self.found = HomeSuggestions(terms.effort)

    def run(self) -> HomeSuggestions:
        """Search. Raises NoPlanError if no count works, or StoppedError if none was finished."""
        try:
            self._search()
        except StoppedError:
            if not self.found.options:
                raise StoppedError("Stopped before there were homes to suggest.") from None
            self.found.interrupted = True
        self.found.warnings += self._warnings()
        return self.found

    def _search(self) -> None:
        site, terms, found = self.site, self.terms, self.found
        refusals.check_wind(site)
        refusals.check_bands(site)
        self.report(f"Looking for spots {terms.where}")
        self.layout = lay_out(with_homes(site, {"any": site.homes[0].at}))
        self.estimate = self._estimate(terms)
        self._check_terrain()
        points = self.layout.points.photo_points * (TERRAIN_WEIGHT if site.survey.terrain else 1)
        self.trials = min(TRIAL_POINTS // points, MOST_TRIALS)
        most = terms.count or min(max(USUAL_HOMES, site.fleet.drones), MOST_HOMES)
        for homes in range(terms.least, most + 1):
            self._try(homes)
        if not found.options:
            fewest = _fewest(self.estimate, most + 1)
            if fewest and not terms.count:
                found.refused |= {
                    n: why_not(Shortlist(self.estimate, n)) for n in range(most + 1, fewest)
                }
                self._try(most := fewest)
            if not found.options:
                raise self._refusal(most, fewest)
        if terms.compare and self.trials > 1:  # on a larger site it would be a long wait
            self.report("Planning from the site's own homes, to compare")
            with suppress(NoPlanError):
                found.present = _option(self._plan(site, terms.effort))

    def _estimate(self, terms: HomeTerms) -> TransitEstimate:
        return TransitEstimate(
            self.layout, find_candidates(self.layout.geometry, terms), self._check
        )

    def _check_terrain(self) -> None:
        """Refuse areas over unknown ground, which no choice of homes would mend."""
        candidates = self.estimate.candidates
        geometry = SiteGeometry(self._site_from(np.array([0])), candidates.geometry.frame)
        refusals.check_terrain(FlightModel(geometry, self.layout.points, candidates.terrain))

    def _try(self, homes: int) -> None:
        """Add the option for some number of homes, or else the reason that there is none."""
        title, wanted = count(homes, "home"), max(self.trials, 1)
        self.report(f"{title}: choosing")
        shortlist = Shortlist(self.estimate, homes)
        planned: list[tuple[Plan, np.ndarray]] = []
        failures: list[NoPlanError] = []
        for spots in islice(shortlist.choices(), wanted + MOST_FAILURES):
            self.report(f"{title}: planning choice {len(planned) + len(failures) + 1}")
            # The trials only rank the choices, so the quickest plans will do.
            effort = "off" if wanted > 1 else self.terms.effort
            try:
                planned.append((self._plan(self._site_from(spots), effort), spots))
            except FaultyPlanError:
                raise
            except NoPlanError as error:
                failures.append(error)
            if len(planned) == wanted:
                break
        if not planned:
            self.found.refused[homes] = str(failures[0]) if failures else why_not(shortlist)
            return
        plan, spots = min(planned, key=lambda trial: _cost_min(trial[0]))
        if plan.site.solver.effort != self.terms.effort:
            self.report(f"{title}: planning the best at effort {self.terms.effort}")
            plan = self._plan(plan.site, self.terms.effort)
        option = _option(plan)
        cautions = tuple(self._cautions(option, spots))
        self.found.options.append(replace(option, warnings=cautions))

    def _site_from(self, spots: np.ndarray) -> Site:
        """The site with some candidates as its homes, from west to east."""
        candidates = self.estimate.candidates
        homes: dict[str, Position] = {}
        for number, spot in enumerate(self._in_order(spots), start=1):
            name = str(candidates.names[spot]) or f"spot {number}"
            while name.casefold() in map(str.casefold, homes):
                name += f" ({number})"
            homes[name] = tuple(candidates.positions[spot].tolist())
        return with_homes(self.site, homes)

    def _in_order(self, spots: np.ndarray) -> np.ndarray:
        return spots[np.argsort(self.estimate.candidates.xy[spots, 0], kind="stable")]

    def _plan(self, site: Site, effort: str) -> Plan:
        def listen(event: events.Event) -> None:
            if isinstance(event, events.RunWarning) and event.text not in self.found.warnings:
                self.found.warnings.append(event.text)
            elif isinstance(event, events.StageBegun):
                self._check()  # a plan that was cut short would not have the true figures

        site = site.model_copy(update={"solver": site.solver.model_copy(update={"effort": effort})})
        return plan_site(site, jobs=self.jobs, on_event=listen, stop=self.stop)

    def _check(self) -> None:
        if self.stop.is_set():
            raise StoppedError

    def _refusal(self, most: int, fewest: int | None) -> NoPlanError:
        """The error for when no number of homes works, with any other search that would."""
        terms, remedies = self.terms, []
        if fewest and fewest > most:
            remedies.append(f"Ask for {fewest} homes (--count {fewest}).")
        if not (terms.within or terms.inside):
            self.report("Looking whether spots inside the areas would do")
            inside = _fewest(self._estimate(replace(terms, inside=True)), terms.least)
            if inside and inside < (fewest or np.inf):
                remedies.append(
                    f"{count(inside, 'home').capitalize()} should do if you {TRY_INSIDE}"
                    f"{f' and ask for that many (--count {inside})' * (inside > most)}."
                )
        reasons = listed(self.found.refusal_lines())
        return NoPlanError(
            "\n".join([f"No homes {terms.where} can serve this site:{reasons}", *remedies])
        )

    def _cautions(self, option: HomeOption, spots: np.ndarray) -> Iterator[str]:
        """What to know of one option's spots."""
        candidates, spots = self.estimate.candidates, self._in_order(spots)
        marked = {
            "No flight starts from {}, so you can leave that out.": (
                np.equal(option.flights_from, 0)
            ),
            "The elevation file is dead level at {}, as it is on water. Check on a map.": (
                candidates.is_level[spots]
            ),
            "The crew stands on ground that is surveyed at {}, and aircraft will pass overhead.": (
                candidates.away_m[spots] == 0
            ),
        }
        if candidates.terrain and self.site.survey.sea_level_m is None:
            low = "The elevation file is below zero at {}. If that is sea, set survey.sea_level_m."
            marked[low] = candidates.terrain.heights_m(candidates.xy[spots]) < 0
        for text, applies in marked.items():
            if applies.any():
                yield text.format(quoted_list(np.array(option.names)[applies].tolist()))

    def _warnings(self) -> Iterator[str]:
        site = self.site
        yield UNSEEN
        if not site.survey.terrain:
            yield NO_GROUND_DATA
        yield from self.terms.within.notes if self.terms.within else ()
        ties = [f'the homes of area "{area.name}"' for area in site.areas if area.homes]
        ties += ["fleet.stations"] * bool(site.fleet.stations)
        ties += [f'the pads of home "{home.name}"' for home in site.homes if home.pads]
        if ties:
            yield (
                f"The options leave out what belongs to the present homes: {', '.join(ties)}. "
                "Set those again for the homes that you take."
            )
        if site.gates:
            yield (
                "The gates stay, and draw the homes towards them, since every flight passes one. "
                "If they were placed for the present homes, remove them and search again."
            )


def _fewest(estimate: TransitEstimate, least: int) -> int | None:
    """The fewest homes, from some number up, that the estimate finds to serve all the ground."""

    def works(homes: int) -> bool:
        return next(Shortlist(estimate, homes).choices(), None) is not None

    most = min(MOST_HOMES, len(estimate.candidates.xy))
    return next(filter(works, range(least, most + 1)), None) if works(most) else None


def _option(plan: Plan) -> HomeOption:
    homes, used = plan.site.homes, [flight.home for flight in plan.flights]
    return HomeOption(
        homes=tuple(home.at for home in homes),
        names=tuple(home.name for home in homes),
        flights_from=tuple(used.count(home.name) for home in homes),
        minutes=plan.minutes,
        day_min=plan.day_min,
    )


def _cost_min(plan: Plan) -> float:
    """What choices are ranked by: the minutes in the air, and a battery swap for each flight."""
    return round(plan.minutes + plan.site.fleet.swap_min * len(plan.flights), 3)
