"""The objective and the rows that every screening program shares: the attacker's best response.

maximise    sum of prior[l] * worst[l]
subject to  worst[level[c]] <= uncovered[c] + stake[c] * sum of share[a, t] * detection[t, m]
                for each representative c, with its aggregate a, and each method m; the duals are the attack
            floor[l] <= worst[l] <= cap[l]

`spend_spare` holds `worst`, and maximises merit - EXCESS_COST * excess[w, r] with load[w, r] - excess[w, r] at most
`spare_limit[w, r]`.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from app.base.arrays import Floats, Ints, ranges, sum_by
from workers.solvers import tolerances
from workers.solvers.linear import Basis, Builder, NumericalTrouble, Program, Solution, StopToken, solve_lp
from workers.solvers.linear.backend import Method
from workers.solvers.screening import tuning
from workers.solvers.screening.model.aggregation import Aggregation
from workers.solvers.screening.model.groups import Aggregator


@dataclass(frozen=True, kw_only=True)
class MixedAttack:
    """A mix for each level. Whatever the defender does, the value is at most `base + (gain * shares).sum()`."""

    chances: Floats
    """(representatives, methods)"""
    rest: Floats
    """(levels,): what `chances` leave of each prior. It goes where the level is held at its cap.

    It is negative where a floor holds the level up."""
    base: float
    gain: Floats
    """(aggregates, teams)"""


class BestResponseRows:
    """Those rows in one program. A *cell* is a variable that adds to `share[a, t]`; a program may have several."""

    def __init__(self, builder: Builder, aggregation: Aggregation, cells: Ints, aggregate: Ints, team: Ints) -> None:
        game, category, cap = aggregation.game, aggregation.representative, aggregation.subgame.cap
        self.aggregation, self._cells, self._aggregate, self._team = aggregation, cells, aggregate, team
        self._level, self._stake, self._cap = game.level[category], game.stake[category], cap
        self._latest: tuple[Solution, MixedAttack] | None = None
        floor = aggregation.subgame.floor
        self._floor = np.minimum(floor.worst if floor else -tolerances.BEYOND_PAYOFFS, cap)
        self.worst = builder.variables(len(cap), lower=self._floor, upper=cap, objective=game.prior)
        self.rows = builder.rows((len(category), game.detection.shape[1]), upper=game.uncovered[category, None])
        builder.put(self.rows, self.worst[self._level, None])
        # Each representative is paired with every cell of its aggregate.
        order = np.argsort(aggregate, kind="stable")
        row, cell = ranges(*np.searchsorted(aggregate[order], [aggregation.represented, aggregation.represented + 1]))
        caught = self._stake[row, None] * game.detection[team[order[cell]]]
        builder.put(self.rows[row], cells[order[cell], None], -caught)

    @classmethod
    def on_shares(cls, builder: Builder, aggregation: Aggregation, shares: Ints) -> "BestResponseRows":
        """For a program whose cells are the (aggregates, teams) shares themselves."""
        return cls(builder, aggregation, shares.ravel(), *np.indices(shares.shape).reshape(2, -1))

    def attack(self, solution: Solution) -> MixedAttack:
        """The duals, rescaled so that they are a true mix for each level once they are spread over the categories."""
        if self._latest is None or self._latest[0] is not solution:
            self._latest = solution, self._read_attack(solution)
        return self._latest[1]

    def _read_attack(self, solution: Solution) -> MixedAttack:
        aggregation, game, duals = self.aggregation, self.aggregation.game, self.duals(solution)
        total = sum_by(self._level, aggregation.mass * duals.sum(1), len(game.prior))
        # A level at its cap is bounded by that for whatever share of its prior the duals leave over.
        at_cap = solution.values[self.worst] >= self._cap - tolerances.IMPROVEMENT
        at_floor = solution.values[self.worst] <= self._floor + tolerances.IMPROVEMENT
        held = (total <= 0) | np.where(total < game.prior, at_cap, at_floor)
        chances = duals * np.where(held, 1, game.prior / np.where(held, 1, total))[self._level, None]
        rest = np.where(held, game.prior - total, 0)
        gain = np.zeros((len(aggregation.window), game.teams))
        np.add.at(gain, aggregation.represented, (chances * self._stake[:, None]) @ game.detection.T)
        base = float(aggregation.offset @ chances.sum(1)) + self.held(rest)
        return MixedAttack(chances=chances, rest=rest, base=base, gain=gain)

    def held(self, rest: Floats) -> float:
        """The most that the defender gets from the `rest` of an attack."""
        return float(rest @ np.where(rest < 0, self._floor, self._cap))

    def deciding(self, solution: Solution) -> set[int]:
        """The windows of the full game that the duals attack, and so hold the worst cases down."""
        aggregation, attacked = self.aggregation, self.duals(solution).sum(1) > tolerances.FEASIBILITY
        return set(aggregation.subgame.windows[aggregation.window[aggregation.represented[attacked]]].tolist())

    def under(self, program: Program, ceiling: Floats) -> Program:
        """The same program, in which no worst case counts for more than `ceiling`."""
        upper = program.upper.copy()
        upper[self.worst] = np.clip(ceiling, self._floor, self._cap)
        return replace(program, upper=upper)

    def refine(self, knots: Aggregator, solution: Solution, tolerance: float) -> bool:
        return knots.refine(self.aggregation, self.duals(solution), solution.values[self.worst], tolerance)

    def spend_spare(self, program: Program, solution: Solution, stop: StopToken) -> Solution:
        """A solution with the same worst cases that makes the most of spare capacity.

        Held exactly, they may be just out of a solver's reach. Then `solution` will do.
        """
        face = program.optimal_face(solution)
        lower, upper = face.lower.copy(), face.upper.copy()
        held = np.where(self.aggregation.game.prior > 0, solution.values[self.worst], -tolerances.BEYOND_PAYOFFS)
        lower[self.worst] = upper[self.worst] = held
        with suppress(NumericalTrouble):
            spending = self._spending(replace(face, lower=lower, upper=upper))
            return solve_lp(spending, stop, start=solution.basis).required()
        return solution

    def leaning(self, program: Program, *, spare_limits: bool = True) -> Program:
        """Return the program with a slight reward for what `spend_spare` seeks. Any new variables come last."""
        spending = self._spending(program, spare_limits=spare_limits)
        objective = tuning.SLIGHT * spending.objective
        objective[: len(program.objective)] += program.objective
        return replace(spending, objective=objective)

    def reach_and_spend(self, program: Program, start: Basis | None, stop: StopToken) -> tuple[Solution, bool]:
        """Solve the `leaning` program, ignoring `spare_share`. Also return whether every worst case is at its limit.

        If so, the reward cost no value, and the solution is an optimum of `program`.
        """
        prior, leaning = self.aggregation.game.prior, self.leaning(program, spare_limits=False)
        method: Method = "dual" if start else "primal"
        found = solve_lp(leaning, stop, method=method, start=start).required()
        worst = found.values[self.worst]
        if (worst < program.upper[self.worst] - tolerances.DUST)[prior > 0].any():
            return found, False
        # Nothing holds the worst cases back, so no row has a price.
        return replace(found, objective_value=float(prior @ worst), duals=0 * found.duals), True

    def _spending(self, program: Program, *, spare_limits: bool = True) -> Program:
        """Return the program with the merit of spare screening as its objective."""
        objective, merit = np.zeros(len(program.objective)), _spare_merit(self.aggregation)
        objective[self._cells] = merit[self._aggregate, self._team] / max(np.abs(merit).max(), tolerances.TINY)
        spending = replace(program, objective=objective)
        return self._within_spare_limits(spending) if spare_limits and self.aggregation.game.limits_spare else spending

    def _within_spare_limits(self, program: Program) -> Program:
        """A load passes its limit only where a worst case needs it, since that costs more than any merit."""
        aggregation, game, builder = self.aggregation, self.aggregation.game, Builder.extending(program)
        limited, unit = np.flatnonzero(game.spare_share < 1), aggregation.unit[:, None]
        window = aggregation.window[self._aggregate]
        people = aggregation.arrivals[self._aggregate] / aggregation.unit[window]
        cost = tuning.EXCESS_COST * (program.objective[self._cells] / people).max(initial=0)
        rows = builder.rows((game.windows, len(limited)), upper=game.spare_limit[:, limited] / unit)
        resource, cell = np.nonzero(game.uses[limited][:, self._team])
        builder.put(rows[window[cell], resource], self._cells[cell], people[cell])
        most = game.total_arrivals[:, None] / unit
        builder.put(rows, builder.variables(rows.shape, upper=most, objective=-(cost or 1)), -1)
        return builder.build()

    def duals(self, solution: Solution) -> Floats:
        """(representatives, methods)"""
        return np.maximum(solution.duals[self.rows], 0)


def _spare_merit(aggregation: Aggregation) -> Floats:
    """(aggregates, teams): loss averted from an attacker who comes at random or, with `leave`, checks saved."""
    game = aggregation.game
    if not game.use_spare:
        return -np.outer(aggregation.arrivals, game.uses.sum(0))
    return np.outer(aggregation.exposure, game.detection.mean(1))
