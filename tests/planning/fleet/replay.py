"""The crews' walks and the day's batteries, replayed with none of the planner's code."""

import itertools
import math

from pyproj import Geod


def walk_m(one, other):
    return Geod(ellps="WGS84").inv(*one.launch[::-1], *other.launch[::-1])[2]


def queues(flights):
    """Each aircraft's flights, in the order flown."""
    in_order = sorted(flights, key=lambda f: (f.aircraft, f.start_s))
    return [list(own) for _, own in itertools.groupby(in_order, lambda f: f.aircraft)]


def homes_visited(flights):
    return [[home for home, _ in itertools.groupby(f.home for f in q)] for q in queues(flights)]


def spare_after_walks_s(flights, fleet):
    """For each change of home, the time on the ground beyond the swap and the walk."""
    return [
        b.start_s - a.start_s - a.seconds - fleet.swap_min * 60 - walk_m(a, b) / fleet.walk_mps
        for queue in queues(flights)
        for a, b in itertools.pairwise(queue)
        if a.home != b.home
    ]


def replay_batteries(uses, fleet):
    """Step through the day second by second, with a shelf, a queue and some chargers.

    Each use is a battery with its launch and landing. Fails if one launches that is not on the
    shelf. Gives the second at which each charge began, by battery and in order.
    """
    shelf, waiting, charging, begun = set(range(1, fleet.batteries + 1)), [], {}, []
    first, last = min(use[1] for use in uses), max(use[2] for use in uses)
    for second in range(math.floor(first), math.ceil(last) + 1):
        waiting += [
            n
            for n, _, landed_s in sorted(uses, key=lambda use: use[2])
            if math.floor(landed_s) == second
        ]
        for battery in [n for n, full in charging.items() if full <= second]:
            shelf.add(battery)
            del charging[battery]
        while waiting and len(charging) < fleet.chargers:
            begun.append((waiting[0], second))
            charging[waiting.pop(0)] = second + fleet.charge_min * 60
        for battery, launched_s, _ in uses:
            if math.ceil(launched_s) == second:
                assert battery in shelf, f"battery {battery} is not charged at {second} s"
                shelf.remove(battery)
    return begun


def battery_uses(flights):
    return [(f.battery, f.start_s, f.start_s + f.seconds) for f in flights]


def shortest_day_s(options, fleet):
    """By trying every order of launches, and every aircraft for each. Nothing keeps them apart."""
    best_s = math.inf
    flights = [flight for row in options for flight in row if flight]
    walks_s = {
        (a.launch, b.launch): walk_m(a, b) / fleet.walk_mps * (a.home != b.home)
        for a, b in itertools.product(flights, repeat=2)
    }

    def battery_s(landings_s):
        if not fleet.batteries or len(landings_s) < fleet.batteries:
            return 0
        full_s = [0] * fleet.chargers
        for landed_s in sorted(landings_s)[: len(landings_s) - fleet.batteries + 1]:
            full_s.append(max(landed_s, full_s[-fleet.chargers]) + fleet.charge_min * 60)
        return full_s[-1]

    def launch_next(left, last, now_s, landings_s):
        nonlocal best_s
        if not left:
            best_s = max(landings_s)
        charged_s = battery_s(landings_s)
        for i in left:
            for flight in filter(None, options[i]):
                start_s = max(now_s, charged_s)
                if flight.aircraft in last:
                    spot, landed_s = last[flight.aircraft]
                    walk_s = walks_s[spot, flight.launch]
                    start_s = max(start_s, landed_s + fleet.swap_min * 60 + walk_s)
                if max([end_s := start_s + flight.seconds, *landings_s]) < best_s:
                    after = last | {flight.aircraft: (flight.launch, end_s)}
                    launch_next(left - {i}, after, start_s, [*landings_s, end_s])

    launch_next(frozenset(range(len(options))), {}, 0, [])
    return best_s
