"""Column generation on the marginal LP, over tours that are not listed.

On a timetable the value is nearly always limited by a few flights, such as the first ones from a small base. The LP
with a row for every flight is slow, and most of those rows have slack. So:

1. The approximate tiers of a first list show which flights are worst off, and tours through them join the list.
2. The exact LP is solved for the worst few flights alone, and tours are priced in until it is worth as much as on all
   tours. That is a bound on the game, since the attacker may choose among those flights.
3. The approximate method completes that answer, by bringing every other flight up to the same worst case. If it cannot,
   twice as many flights are taken into step 2.
"""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from app.base.arrays import Floats, Ints, Mask, sum_by
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.floors import floors_goal
from workers.solvers.coverage.auto.smooth_tiers import rough_tiers, smooth_tiers
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.marginal import Marginals, relax
from workers.solvers.coverage.tours import pricing
from workers.solvers.coverage.tours.game import TourGame, TourList
from workers.solvers.linear import Stopped, StopToken
from workers.solvers.search import Certificate, FloorsUnmet, Search


class Generation:
    """A list of tours that grows, and the best bound that has been proven on all tours."""

    def __init__(self, game: TourGame, search: Search[Any]) -> None:
        self._game, self._search, self._rng = game, search, np.random.default_rng(0)
        # Any answer needs these, so the time limit does not cut them short.
        self._reaching = pricing.one_through_each(game, self._rng)
        self.tours = TourList.of(game, [self._reaching])
        self._proof, self._proven = Certificate(*np.zeros((3, len(game.floors)))), np.inf

    def enrich(self, goal: Goal) -> None:
        """Add tours that serve the flights which are worst off, and drop those that the tiers have no use for."""
        self._bound_by_count(goal)
        with suppress(Stopped):
            self._enrich(goal, self._search.for_at_most(tuning.ENRICHING_TIME * self._search.seconds_left))

    def _enrich(self, goal: Goal, stop: StopToken) -> None:
        game, search, rising = self._game, self._search, goal.active_targets
        search.stage, needs = "relax", goal.needs(search.bound)
        wanted = np.ceil(tuning.FIRST_TOURS_A_NEED * needs).astype(np.int64) + rising
        self._add(self._gaining(needs + (needs > 0) / 2, np.zeros(len(game.counts)), wanted, game.legs * 0.75, stop))
        for _ in range(tuning.ENRICHING_ROUNDS):
            fleet = self.tours.fleet
            shares = rough_tiers(fleet, goal, search)
            load = fleet.covered_by @ shares
            rank = self._ranks(goal, load) / max(int(np.count_nonzero(needs)), 1)
            weight = rising * np.clip(1.5 - rank, 0.1, 1) * (1 - np.minimum(load, 1) ** tuning.CROWDING_POWER)
            wanted = np.where(rank < tuning.HARDEST_SHARE, tuning.TOURS_A_HARD_FLIGHT, rank < 1) * rising
            found = self._gaining(weight, self._flown(weight, shares) - 1, wanted, 1.0, stop)
            self.tours = TourList.of(game, [self.tours.rows[shares > 0], found, self._reaching])

    def marginals(self, goal: Goal) -> Marginals | None:
        """Return marginals on `tours` that reach the bound, or the best that were found in a share of the time.

        Returns None if none of those meets the floors. Raises `FloorsUnmet` if the floors fail even on average.
        """
        search = self._search
        if goal.floors.any():
            self._meet_floors(goal.floors)
        best, held = None, np.zeros(len(goal.floors), bool)
        latest = self._loose(goal, rough_tiers(self.tours.fleet, goal, search))
        stop = search.for_at_most(tuning.LISTING_TIME * search.seconds_left)
        with suppress(Stopped):
            while True:
                load = self.tours.fleet.covered_by @ latest.shares
                if goal.floors_met(load) and (best is None or latest.worst > best[1].worst):
                    best = self.tours, latest
                if held.any() and best and (self._is_near(best[1].worst, search.bound) or not latest.loose):
                    break
                held = self._widened(goal, held, load)
                latest = self._priced_out(replace(goal, active_targets=held), stop)
                needy = goal.active_targets & (goal.payoffs.uncovered < latest.worst)
                if (needy & ~held).any() and needy.sum() <= tuning.EXACT_FLIGHTS:
                    held |= needy
                    latest = self._priced_out(replace(goal, active_targets=held), stop)
                if (needy & ~held).any():
                    latest = self._loose(goal, self._completed(goal, latest))
        search.check()
        if best is None:
            return None
        self.tours, proof = best[0], self._proof
        return replace(best[1], bound=search.bound, certificate=lambda: proof, loose=True)

    def add_all_through(self, flights: Mask) -> bool:
        """Add more tours through these flights, and return whether the list had all of them already."""
        before, weight = len(self.tours.rows), flights.astype(float)
        if (every := self._game.listed(tuning.MOST_TOURS_THROUGH, flights)) is not None:
            self._add(every.rows)
            return len(self.tours.rows) == before
        none = np.zeros(len(self._game.counts))
        self._add(self._gaining(weight, none, flights * tuning.TOURS_A_FLOOR, self._game.legs, self._search))
        return False

    def _bound_by_count(self, goal: Goal) -> None:
        """Prove a first bound, as if every marshal could fly any flights."""
        among = goal.payoffs.among(goal.active_targets).certificate_within(self._game.counts.sum() * self._game.legs)
        attack, prices = np.zeros((2, len(goal.floors)))
        attack[goal.active_targets], prices[goal.active_targets] = among.attack, among.prices
        self._certify(goal, Certificate(attack, prices, 0 * prices), self._search)

    def _meet_floors(self, floors: Floats) -> None:
        """Add tours with which the floors can be met on average."""
        none = np.zeros(len(self._game.counts))
        self._add(self._gaining(floors, none, (floors > 0) * tuning.TOURS_A_FLOOR, self._game.legs, self._search))
        goal = floors_goal(floors)
        while (found := relax(self.tours.fleet, goal, self._search)).worst < -tolerances.MET:
            proof = found.certificate()
            bound, heaviest = self._bound(goal, proof, self._search)
            if bound < -tolerances.MET or not self._add_gaining(goal, found, bound, heaviest, self._search):
                raise FloorsUnmet((proof.attack > tolerances.ROUNDING) & (floors > 0))

    def _priced_out(self, goal: Goal, stop: StopToken) -> Marginals:
        """Return the LP's answer, once no tour that is not listed would raise it."""
        while True:
            found = relax(self.tours.fleet, goal, stop)
            bound, heaviest = self._certify(goal, found.certificate(), stop)
            is_near = self._is_near(found.worst, self._search.bound)
            if is_near or not self._add_gaining(goal, found, bound, heaviest, stop):
                return found

    def _is_near(self, worst: float, bound: float) -> bool:
        return bound - worst <= tolerances.PRICING_SHARE * self._search.tolerance(bound)

    def _certify(self, goal: Goal, proof: Certificate, stop: StopToken) -> tuple[float, list[Ints]]:
        bound, heaviest = self._bound(goal, proof, stop)
        if bound < self._proven:
            self._proof, self._proven = proof, bound
        self._search.certify(bound, lambda: proof)
        return bound, heaviest

    def _bound(self, goal: Goal, proof: Certificate, stop: StopToken) -> tuple[float, list[Ints]]:
        """Return what the duals prove over all tours, and the tours that weigh most against them."""
        assert proof.floor_prices is not None
        weights, heaviest = pricing.heaviest(self._game, _weight(goal, proof), stop)
        bound = goal.base(proof.attack, proof.floor_prices) + proof.prices.sum() + weights @ self._game.counts
        return float(bound), heaviest

    def _add_gaining(self, goal: Goal, found: Marginals, bound: float, heaviest: list[Ints], stop: StopToken) -> bool:
        """Add tours that would raise the LP's answer. Return False, and add none, if the heaviest are all listed."""
        tours, weight = self.tours, _weight(goal, found.certificate())
        flown = np.zeros(len(self._game.counts))
        np.maximum.at(flown, tours.fleet.type, tours.fleet.covers @ weight)
        if len(TourList.of(self._game, [tours.rows, *heaviest]).rows) == len(tours.rows):
            return False
        blur = min((bound - found.worst) / self._game.counts.sum(), float(weight[weight > 0].mean()) / 2)
        # Of tours that gain alike, those that cover other needy flights will help the next answer too.
        needs, attacked = goal.needs(found.worst), weight > 0
        each = np.clip(tuning.TOURS_A_ROUND // attacked.sum(), 1, tuning.TOURS_A_HARD_FLIGHT)
        wanted = np.where(attacked, each, needs > 0)
        self._add(*heaviest, self._gaining(weight + blur * (needs > 0) / 2, flown, wanted, blur, stop))
        return True

    def _completed(self, goal: Goal, exact: Marginals) -> Floats:
        """Return shares that bring as many flights as they can up to the worst case of `exact`."""
        needs = goal.needs(exact.worst)
        one_part = np.zeros(len(needs), np.int64)
        return smooth_tiers(
            self.tours.fleet, replace(goal, floors=needs), one_part, exact.shares, self._search, tuning.ROUGH_STEPS
        )

    def _widened(self, goal: Goal, held: Mask, load: Floats) -> Mask:
        """Return the `held` flights and as many again, which are the worst off of the others."""
        others = replace(goal, active_targets=goal.active_targets & ~held)
        return np.asarray(
            held | others.active_targets & (self._ranks(others, load) < max(held.sum(), tuning.FIRST_HELD))
        )

    def _ranks(self, goal: Goal, load: Floats) -> Ints:
        return np.where(goal.active_targets, goal.payoffs.at(load), np.inf).argsort(kind="stable").argsort()

    def _loose(self, goal: Goal, shares: Floats) -> Marginals:
        worst, proof = goal.worst(np.minimum(self.tours.fleet.covered_by @ shares, 1)), self._proof
        return Marginals(
            shares=shares, worst=worst, objective_value=worst, bound=np.inf, certificate=lambda: proof, loose=True
        )

    def _flown(self, weight: Floats, shares: Floats) -> Floats:
        """Return the average weight of the tours that each base's marshals fly."""
        fleet, counts = self.tours.fleet, self._game.counts
        return sum_by(fleet.type, shares * (fleet.covers @ weight), len(counts)) / np.maximum(counts, 1)

    def _gaining(self, weight: Floats, flown: Floats, wanted: Ints, blur: float, stop: StopToken) -> Ints:
        return pricing.gaining(self._game, weight, flown, wanted, blur, self._rng, stop)

    def _add(self, *rows: Ints) -> None:
        self.tours = TourList.of(self._game, [self.tours.rows, *rows])


def _weight(goal: Goal, proof: Certificate) -> Floats:
    assert proof.floor_prices is not None
    return goal.weights(proof.attack, proof.floor_prices) - proof.prices
