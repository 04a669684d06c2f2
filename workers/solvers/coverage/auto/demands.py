"""Whether some strategy meets a list of linear demands on its coverage.

    maximise    slack
    subject to  rows[r] @ coverage - slack >= least[r]          each demand; a floor has no slack

Its duals weigh the targets, and the most weight that a deployment can cover is then a cut (see `cuts`). `by_marginals`
takes coverage from the options' shares, as the marginal LP does. `by_columns` takes it from a mix of strategies.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Ints
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.cuts import Candidate
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.master import Column
from workers.solvers.linear import Basis, Builder, Solution, StopToken, solve_lp
from workers.solvers.linear.backend import Method


@dataclass(frozen=True, kw_only=True)
class Answer:
    """A solution of the program."""

    amounts: Floats
    """The options' shares, or the columns' chances."""
    slack: float
    weights: Floats
    """(targets,): what covering each is worth, by the duals."""
    wanted: float
    """The weight that a coverage must have to meet the demands."""
    solution: Solution


@dataclass(frozen=True, kw_only=True)
class Demands:
    """The rows of the program. Only the draw has negative coefficients."""

    rows: sp.csr_array
    """(demands, targets)"""
    least: Floats
    floors: Floats
    draw: int

    @classmethod
    def of_needs(cls, candidate: Candidate) -> "Demands":
        """The candidate's coverage or more. No draw can do with less at this bar or a higher one."""
        floors = candidate.needs.rule.floors
        needy = np.flatnonzero(candidate.coverage > floors)
        rows = _picking(needy, np.ones(len(needy)), len(floors))
        return cls(rows=rows, least=candidate.coverage[needy], floors=floors, draw=candidate.draw)

    @classmethod
    def of_guarantee(cls, candidate: Candidate) -> "Demands":
        """The targets that the candidate deters stay deterred, whatever the draw's coverage. The rest have enough."""
        needs, draw, rule = candidate.needs, candidate.draw, candidate.needs.rule
        count, pull = len(rule.floors), max(float(rule.bar.stake[draw]), 0)
        deterred = (candidate.bar <= needs.last) & (needs.enough > rule.floors) & (np.arange(count) != draw)
        needy = np.flatnonzero(~deterred & (needs.enough > rule.floors))
        rivals = np.flatnonzero(deterred & (rule.at_floors < rule.bar.covered[draw]))
        stakes, bare = rule.denial.stake[rivals], rule.denial.uncovered[rivals]
        if len(rivals):
            # Marginals may pass 1, so the limit that full coverage puts on the bar gets a row of its own.
            weakest = rivals[rule.denial.covered[rivals].argmin()]
            rivals, stakes, bare = np.r_[rivals, weakest], np.r_[stakes, 0], np.r_[bare, rule.denial.covered[weakest]]
        real = stakes + pull > 0
        rivals, stakes, bare, unit = rivals[real], stakes[real], bare[real], stakes[real] + pull
        leads = _picking(rivals, stakes / unit, count) - _picking(np.full(len(rivals), draw), pull / unit, count)
        rows = sp.vstack([_picking(needy, np.ones(len(needy)), count), leads], format="csr")
        least = np.r_[needs.enough[needy], (rule.bar.uncovered[draw] - bare) / unit]
        return cls(rows=rows, least=least, floors=rule.floors, draw=draw)

    def by_marginals(self, fleet: Fleet, stop: StopToken) -> Answer:
        """The amounts are shares. The solution's bound is on the slack of every strategy."""
        builder, draw = _with_slack(), self.draw
        useful = np.zeros(fleet.options)
        useful[fleet.options_reaching((self.rows.maximum(0).sum(0) > 0) | (self.floors > 0))] = 1
        shares, drawn = builder.variables(fleet.options, upper=useful), builder.variables(1, upper=1)
        # The draw's coverage is at most its load, and at least what any one option gives it.
        others = sp.diags_array((np.arange(fleet.targets) != draw).astype(float)) @ fleet.covered_by
        coverage = sp.hstack([others, sp.csr_array(([1.0], ([draw], [0])), (fleet.targets, 1))], format="csr")
        rows = self._put(builder, np.r_[shares, drawn], coverage)
        on_draw = fleet.covered_by[[draw]]
        total, each = (
            builder.rows(1, lower=0, upper=0 if fleet.exclusive else np.inf),
            builder.rows(on_draw.nnz, upper=0),
        )
        for limits in (total, each):
            builder.put(limits, shares[on_draw.indices], on_draw.data)
            builder.put(limits, drawn, -1)
        builder.put(builder.rows(len(fleet.counts), upper=fleet.counts)[fleet.type], shares)
        if fleet.exclusive:
            shared = fleet.covered_by[fleet.covered_by @ useful > 1]
            builder.put_matrix(builder.rows(shared.shape[0], upper=1), shares, shared)
        program = builder.build()
        method: Method = "interior" if useful.sum() > tuning.INTERIOR_OPTIONS else program.quickest_method
        return self._answer(solve_lp(program, stop, method=method).required(), shares, rows)

    def by_columns(self, columns: list[Column], stop: StopToken, start: Basis | None) -> Answer:
        """The amounts are chances. `start` may be the basis of an answer with fewer columns."""
        builder = _with_slack()
        chances = builder.variables(len(columns), upper=np.inf)
        builder.put(builder.equations(1, 1), chances)
        rows = self._put(builder, chances, table_of(columns, len(self.floors)))
        return self._answer(solve_lp(builder.build(), stop, start=start).required(), chances, rows)

    def _put(self, builder: Builder, variables: Ints, coverage: sp.csr_array) -> Ints:
        """Adds the demands and then the floors, given the (targets, variables) coverage. Returns their rows."""
        floored = np.flatnonzero(self.floors)
        rows = builder.rows(len(self.least) + len(floored), lower=np.r_[self.least, self.floors[floored]])
        builder.put_matrix(rows, variables, sp.vstack([self.rows @ coverage, coverage[floored]]))
        builder.put(rows[: len(self.least)], 0, -1)
        return rows

    def _answer(self, solution: Solution, amounts: Ints, rows: Ints) -> Answer:
        prices, floor_prices = np.split(np.maximum(-solution.duals[rows], 0), [len(self.least)])
        weights = self.rows.T @ prices
        weights[self.floors > 0] += floor_prices
        return Answer(
            amounts=solution.values[amounts],
            slack=solution.objective_value,
            weights=weights,
            wanted=float(prices @ self.least + floor_prices @ self.floors[self.floors > 0]),
            solution=solution,
        )


def _with_slack() -> Builder:
    """A program whose variable 0 is the slack. Rows are in units of coverage, so its lower limit never binds."""
    builder = Builder()
    builder.variables(1, lower=-4, upper=1, objective=1)
    return builder


def table_of(columns: list[Column], targets: int) -> sp.csr_array:
    """(targets, columns): the coverage of each."""
    entries = np.concatenate([each.coverage for each in columns]), np.concatenate([each.targets for each in columns])
    starts = np.cumsum([0, *(len(each.targets) for each in columns)])
    return sp.csr_array((*entries, starts), shape=(len(columns), targets)).T.tocsr()


def _picking(targets: Ints, coefficients: Floats, count: int) -> sp.csr_array:
    """A row for each of the targets, with its coefficient."""
    return sp.csr_array((coefficients, (np.arange(len(targets)), targets)), shape=(len(targets), count))
