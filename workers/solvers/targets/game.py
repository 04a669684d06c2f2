"""A targets game as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.payoffs import GamePayoffs
from workers.solvers.search import Certificate, Search


@dataclass(frozen=True)
class Guards:
    """The targets, and how many guards there are."""

    payoffs: GamePayoffs
    count: int
    floors: Floats | float = 0.0
    """(targets,): the least coverage of each."""

    def within_count(self, needs: Floats) -> Floats:
        """These needs, or the floors where higher, less whatever rounding put over the number of guards."""
        coverage = np.maximum(needs, self.floors)
        above, over = coverage - self.floors, max(coverage.sum() - self.count, 0)
        return np.asarray(coverage - above * min(over / max(above.sum(), tolerances.TINY), 1), np.float64)

    def coverage_at(self, worst: float) -> Floats:
        """The least coverage that denies the attacker `worst`, and the rest where it helps without moving him."""
        own, denial = self.payoffs.defender, self.payoffs.denial
        coverage = self.within_count(denial.needs(worst))
        left = max(self.count - coverage.sum(), 0)
        indifferent = np.flatnonzero((denial.stake == 0) & (denial.uncovered <= worst + denial.tie_at(worst)))
        if len(indifferent) and self.payoffs.general:
            most = np.minimum(coverage + left, 1)
            best = indifferent[own.at(most)[indifferent].argmax()]
            coverage[best] = most[best]
        return coverage

    def without_harm(self) -> "Guards":
        """The zero-sum game, ordered: a target that cover makes worse is a constant, and stays at its floor."""
        own = self.payoffs.defender
        if own.ordered and not self.payoffs.general:
            return self
        return replace(self, payoffs=GamePayoffs(own.frozen(own.stake < 0, self.floors), None))

    @cached_property
    def equilibrium(self) -> Floats:
        """The coverage that denies the attacker most. No other is better for a defender who wins the ties."""
        return self.coverage_at(self.payoffs.denial.worst_within(self.count, self.floors))

    def prove(self, search: Search[Floats]) -> None:
        """In closed form, for every algorithm: an integer program's own bound fails when payoffs differ widely.

        A general-sum game must be ordered, and have no window. `guarantee` bounds the others.
        """
        ordered = self if self.payoffs.general else self.without_harm()
        _, value = ordered.payoffs.reply(ordered.equilibrium, favoured=True)
        if not self.payoffs.general:
            search.keep_certificate(value, lambda: self._certificate(ordered))
        search.prove(value, error=tolerances.FORMULA_ERROR)

    def start_search(self, search: Search[Floats]) -> None:
        """Keeps even coverage."""
        targets = len(self.payoffs.defender.stake)
        even = np.full(targets, self.count / targets)
        search.keep_if_better(self.payoffs.reply(even, favoured=True)[1], lambda: even)

    def _certificate(self, ordered: "Guards") -> Certificate:
        """That of the game `without_harm`. If it attacks a target that cover makes worse, the floor there is a cost."""
        found = ordered.payoffs.defender.certificate_within(self.count, self.floors)
        harm = found.attack * np.maximum(-self.payoffs.defender.stake, 0) * (np.asarray(self.floors) > 0)
        return replace(found, floor_prices=harm) if harm.any() else found
