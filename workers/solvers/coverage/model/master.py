"""The best mix of the columns found so far. A column is one deployment, or a timeline of them.

maximise    worst + sum of bonus[t] * coverage[t]
subject to  worst <= uncovered[t] + stake[t] * coverage[t]      each active target; the duals are the attack
            coverage[t] = sum of chances[k] * column k's coverage of t
            coverage[t] >= floors[t]                            its duals are the floor prices
            sum of chances[k] = 1

Where most columns cover a target fully, its row is written as 1 less what each column lacks. That is the same row, with
the same dual, since the chances sum to 1. It has fewer entries, which makes the LP quicker.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Ints
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.linear import Basis, Builder, StopToken, solve_lp
from workers.solvers.timelines import always, mix


@dataclass(frozen=True)
class Column:
    """A strategy that the master may mix in, with its coverage."""

    timeline: Timeline
    targets: Ints
    coverage: Floats
    """Of `targets`; the others have none."""

    @classmethod
    def of_deployment(cls, fleet: Fleet, options: Ints) -> "Column":
        return cls.of_timeline(always(options), fleet.protection(options))

    @classmethod
    def of_timeline(cls, timeline: Timeline, coverage: Floats) -> "Column":
        targets = np.flatnonzero(coverage != 0)
        return cls(timeline, targets, coverage[targets])

    def worth(self, weights: Floats) -> float:
        return float(weights[self.targets] @ self.coverage)


@dataclass(frozen=True, kw_only=True)
class Mixture:
    """An answer of the master."""

    columns: list[Column]
    probabilities: Floats
    coverage: Floats
    """(targets,)"""
    objective_value: float
    attack: Floats
    """(targets,): the attacker's mix."""
    weights: Floats
    """(targets,): what covering each is worth, by the duals."""
    base: float
    """With the most weight that a deployment covers, this bounds the goal."""

    def timeline(self) -> Timeline:
        return mix([column.timeline for column in self.columns], self.probabilities)


class ColumnPool:
    """What the programs of one game share: columns that were of use, and a worst case that nothing can pass."""

    def __init__(self) -> None:
        self.worst_bound = np.inf
        self._columns: dict[int, Column] = {}

    def add(self, columns: list[Column]) -> int:
        """Returns how many it now holds."""
        self._columns |= {id(column): column for column in columns}
        return len(self._columns)

    def since(self, seen: int) -> list[Column]:
        return list(self._columns.values())[seen:]


class Master:
    """That program, kept warm as columns come and go."""

    def __init__(self, goal: Goal, worst_bound: float) -> None:
        """No mix has a worst case above `worst_bound`, so targets that start above it need no row."""
        self._goal = goal
        self._rows = np.flatnonzero(
            goal.active_targets & (goal.payoffs.uncovered <= worst_bound + tolerances.NEVER_ATTACKED)
        )
        self._columns: dict[bytes, Column] = {}
        self._basis: Basis | None = None
        self.has_news = False
        """Whether a column has been added since the last solve."""

    def add(self, column: Column) -> bool:
        key = column.targets.tobytes() + column.coverage.tobytes()
        fresh = key not in self._columns
        if fresh:
            self._columns[key], self.has_news = column, True
        return fresh

    def solve(self, stop: StopToken) -> Mixture:
        payoffs, columns, builder = self._goal.payoffs, list(self._columns.values()), Builder()
        table = sp.csr_array(
            (
                np.concatenate([column.coverage for column in columns]),
                np.concatenate([column.targets for column in columns]),
                np.cumsum([0, *(len(column.targets) for column in columns)]),
            ),
            shape=(len(columns), len(payoffs.stake)),
        ).T.tocsr()
        worst = builder.variables(1, lower=-tolerances.BEYOND_PAYOFFS, upper=tolerances.BEYOND_PAYOFFS, objective=1)
        chances = builder.variables(len(columns), upper=np.inf, objective=self._goal.bonus @ table)
        builder.put(builder.equations(1, 1), chances)
        stake, covering = payoffs.stake[self._rows], table[self._rows]
        usually_full = 2 * (covering == 1).sum(1) > len(columns)
        covering -= sp.csr_array(usually_full[:, None]) @ sp.csr_array(np.ones((1, len(columns))))
        rows = builder.rows(len(self._rows), upper=payoffs.uncovered[self._rows] + stake * usually_full)
        builder.put(rows, worst)
        builder.put_matrix(rows, chances, covering.multiply(-stake[:, None]))
        floored = np.flatnonzero(self._goal.floors)
        floors = builder.rows(len(floored), lower=self._goal.floors[floored])
        builder.put_matrix(floors, chances, table[floored])
        solution = solve_lp(builder.build(), stop, start=self._basis).required()

        self.has_news = False
        probabilities = np.where(solution.values[chances] > tolerances.ROUNDING, solution.values[chances], 0)
        probabilities /= probabilities.sum()
        attack, floor_prices = np.zeros((2, len(payoffs.stake)))
        attack[self._rows] = np.maximum(solution.duals[rows], 0)
        floor_prices[floored] = np.maximum(-solution.duals[floors], 0)
        attack /= attack.sum()
        weights = self._goal.weights(attack, floor_prices)
        self._keep_promising(solution.basis, chances, weights @ table)
        return Mixture(
            columns=[columns[place] for place in np.flatnonzero(probabilities)],
            probabilities=probabilities[probabilities > 0],
            coverage=table @ probabilities,
            objective_value=solution.objective_value + self._goal.constant,
            attack=attack,
            weights=weights,
            base=self._goal.base(attack, floor_prices),
        )

    def _keep_promising(self, basis: Basis | None, chances: Ints, worth: Floats) -> None:
        """Every solve pays for every column, so those far from entering the basis are let go."""
        self._basis = basis
        most = tuning.COLUMNS_A_ROW * len(self._rows) + tuning.SPARE_COLUMNS
        if basis is not None and len(chances) > tuning.COLUMN_EXCESS * most:
            kept = (basis.variables[chances] == Basis.BASIC) | (worth >= np.sort(worth)[-most])
            self._columns = {
                key: column for (key, column), keep in zip(self._columns.items(), kept, strict=True) if keep
            }
            self._basis = Basis(np.delete(basis.variables, chances[~kept]), basis.rows)
