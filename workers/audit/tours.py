"""Audits plans of tours."""

from itertools import pairwise

import numpy as np

from app.base.arrays import Ints
from app.games.tours import ToursGame
from app.plans.draw.tours import TourPlan
from workers.audit.coverage import coverable_targets, respond
from workers.audit.flights import Flights
from workers.audit.schedules import check_types, roster_coverage
from workers.audit.verdict import Verdict, require


def audit(game: ToursGame, plan: TourPlan) -> Verdict:
    """Check the plan against the game's rules, and return its verdict. Raises `AuditFailure`."""
    bases = {base.id: number for number, base in enumerate(game.bases)}
    check_types(plan.bases, plan.base, bases.keys())
    flown, edges = _flown(game, plan), plan.legs.start
    _check_tours(Flights.of(game), np.array([bases[name] for name in plan.bases], np.int64)[plan.base], flown, edges)
    listed = flown.tolist()
    reach = [listed[first:last] for first, last in pairwise(edges.tolist())]
    counts = [game.bases[bases[name]].count for name in plan.bases]
    coverage = roster_coverage(plan, plan.base, reach, counts, len(game.flights), exclusive=True)
    return respond(game.flights, coverage, coverable_targets(game, game.flights))


def _flown(game: ToursGame, plan: TourPlan) -> Ints:
    """Check the form of the plan's legs, and return each one's place in the game's flights."""
    places, legs = {flight.id: place for place, flight in enumerate(game.flights)}, plan.legs
    require(places.keys() >= set(plan.flights), "a flight is not the game's")
    require(((legs.member >= 0) & (legs.member < len(plan.flights))).all(), "a leg has no flight")
    divided = len(legs.start) == len(plan.base) + 1 and legs.start[0] == 0 and legs.start[-1] == len(legs.member)
    require(divided, "the legs are not divided among the tours")
    require((np.diff(legs.start) > 0).all(), "a tour has no flight")
    flown: Ints = np.array([places[name] for name in plan.flights], np.int64)[legs.member]
    return flown


def _check_tours(flights: Flights, base: Ints, flown: Ints, edges: Ints) -> None:
    """Check each tour. Tour `n` is of `base[n]`, and its flights are `flown[edges[n] : edges[n + 1]]`."""
    legs, home = np.diff(edges), flights.home[base]
    first, last = flown[edges[:-1]], flown[edges[1:] - 1]
    require((legs <= flights.legs).all(), "a tour has more legs than `max_legs`")
    require((flights.origin[first] == home).all(), "a tour does not begin at its base")
    require((flights.destination[last] == home).all(), "a tour does not end at its base")

    before, after = np.delete(flown, edges[1:] - 1), np.delete(flown, edges[:-1])
    stop, ground = flights.destination[before], flights.departure[after] - flights.arrival[before]
    require((stop == flights.origin[after]).all(), "a leg does not leave from where the one before it landed")
    require((stop != np.repeat(home, legs - 1)).all(), "a tour goes on after landing at its base")
    require((ground >= flights.least_ground).all(), "a connection is shorter than `min_ground_minutes`")
    require((ground <= flights.most_ground).all(), "a connection is longer than `max_ground_minutes`")

    begins, ends = flights.departure[first], flights.arrival[last]
    require((ends - begins <= flights.duty).all(), "a tour is longer than `max_duty_minutes`")
    require((begins >= flights.free_from[base]).all(), "a tour begins before its base's `from`")
    require((ends <= flights.free_until[base]).all(), "a tour ends after its base's `until`")
    require((begins < flights.begin_before).all(), "a tour does not begin before `begin_before`")
