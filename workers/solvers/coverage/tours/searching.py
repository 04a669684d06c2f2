"""Lets the coverage engine search a list of tours on behalf of the search of the whole game."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from app.base.arrays import sum_by
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage.tours.game import TourList, TourStrategy
from workers.solvers.search import Certificate, Incumbent, Search


class ListSearch(Search[Timeline]):
    """Its strategies are the game's too. Its bounds are so only if the list is `whole`, or else they are ignored."""

    def __init__(self, outer: Search[TourStrategy], tours: TourList, *, whole: bool) -> None:
        self._outer, self._tours, self._whole = outer, tours, whole
        super().__init__(seconds=outer.seconds_left, gap=outer.gap, finest=outer.finest)
        self.interrupter, self.most_listed, self.bound = outer.interrupter, outer.most_listed, outer.bound

    def check(self) -> None:
        self._outer.stage = self.stage
        super().check()

    def keep_if_better(self, value: float, build: Callable[[], Timeline]) -> None:
        super().keep_if_better(value, build)
        self._hand_on()

    def keep_unless_worse(self, value: float, build: Callable[[], Timeline]) -> None:
        super().keep_unless_worse(value, build)
        self._hand_on()

    def prove(self, bound: float, *, error: float = tolerances.INTEGER_ERROR) -> None:
        if self._whole:
            super().prove(bound, error=error)
            self._outer.prove(bound, error=error)

    def keep_certificate(self, bound: float, build: Callable[[], Certificate]) -> None:
        if self._whole:
            self._outer.keep_certificate(bound, lambda: self._by_the_heaviest_alone(build()))

    def _hand_on(self) -> None:
        self._outer.uncoverable = self.uncoverable
        if best := self.best:
            strategy = Incumbent(best.value, lambda: TourStrategy(self._tours, best.build()))
            self._outer.keep_unless_worse(strategy.value, strategy.build)

    def _by_the_heaviest_alone(self, proof: Certificate) -> Certificate:
        """Return prices that prove the same when a base's every unit is counted on its heaviest tour.

        The engine counts a base's heaviest tours once each. So whatever a tour weighs over the last of those goes into
        the price of its first flight.
        """
        fleet, game = self._tours.fleet, self._tours.game
        averted = proof.attack * game.payoffs.defender.stake + (0 if proof.floor_prices is None else proof.floor_prices)
        weights, last = np.maximum(fleet.covers @ (averted - proof.prices), 0), np.zeros(len(game.counts))
        for base, (span, count) in enumerate(zip(fleet.spans, game.counts.tolist(), strict=True)):
            if 0 < count <= span.stop - span.start:
                last[base] = np.sort(weights[span])[-count]
        excess = np.maximum(weights - last[fleet.type], 0)
        return replace(proof, prices=proof.prices + sum_by(self._tours.rows[:, 1], excess, fleet.targets))
