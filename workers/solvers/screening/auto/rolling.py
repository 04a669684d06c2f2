"""Whole totals for a day with queues, chosen one window at a time so that each window holds given worst cases.

Rounding the marginal LP's queues takes a place from some window, and at a resource with twenty places that lowers the
worst case of the whole day. Here each window gets what it needs for an `aim`, and is steered to leave about the LP's
queues. Its program is its own marginal LP, with the queues that it inherits and whole totals, and

    maximise    sum of prior[l] * worst[l] - sum of cost[r] * (queues[r] + STEERING * sum over k of excess[k, r])
    subject to  worst[l] <= aim[l]
                excess[k, r] >= queues[r] - planned[r] - STEERING_STEPS[k]

`planned` are the LP's queues, and `cost` is the penalty and the LP's price of a place in the next window. The
objective also leans toward what the game asks of spare capacity.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from app.base.arrays import Floats, Ints
from workers.solvers import tolerances
from workers.solvers.linear import Builder, Program, Solution, StopToken, dive
from workers.solvers.screening import tuning
from workers.solvers.screening.game import Queue
from workers.solvers.screening.model.allocations import WindowAllocation
from workers.solvers.screening.model.groups import aggregator
from workers.solvers.screening.model.marginal import Marginal
from workers.solvers.screening.model.relaxation import Relaxation
from workers.solvers.screening.model.subgame import Subgame


@dataclass(frozen=True, kw_only=True)
class RolledDay:
    """A strategy with one set of totals a window."""

    totals: Ints
    """(windows, teams)"""
    worst: Floats
    """(levels,)"""
    windows: list[WindowAllocation]

    def allocations(self, fixed: Subgame) -> list[WindowAllocation]:
        """In the game that its queues leave, so that no use of spare capacity changes them."""
        return [
            replace(each, aggregation=replace(each.aggregation, subgame=fixed.only([each.full_window])))
            for each in self.windows
        ]


def roll(
    relaxation: Relaxation, queue: Queue, aim: Floats, solve: Callable[..., Solution], stop: StopToken
) -> RolledDay | None:
    """`solve` takes the integer programs of the windows with a price. None if a queue cannot clear."""
    full, day = relaxation.subgame, relaxation.marginal
    game, planned, prices = full.game, day.queues(relaxation.solution), day.prices(relaxation.solution)
    costs = queue.penalty + np.vstack([prices[1:], prices[-1:]])
    totals, allocations, waiting = np.zeros((game.windows, game.teams), np.int64), [], queue.waiting
    for window, capacity in enumerate(full.capacities):
        if capacity.total_arrivals:
            alone = full.only([window])
            own = Queue(penalty=0, waiting=waiting, shortest=queue.shortest[[window]], longest=queue.longest[[window]])
            alone = replace(alone, game=replace(alone.game, queue=own))
            marginal = Marginal(aggregator(alone, [day.aggregation]).aggregation())
            program, whole, queues = marginal.with_whole_totals(aim)
            steered = marginal.responses.leaning(_steered(program, queues[0], planned[window], costs[window]))
            method = solve if prices[window].any() else dive
            if not (found := method(steered, stop, within=tuning.ROLLING_WITHIN, seconds=tuning.ROLLING_SECONDS)).found:
                return None
            totals[window] = found.values[whole[0]]
            # What one window cannot hold, no later one need pay for.
            aim = np.where(game.prior > 0, np.minimum(aim, found.values[marginal.responses.worst]), aim)
            allocations += marginal.allocations(found, totals[[window]])
        if not replace(capacity, most=capacity.most + queue.longest[window] - waiting).holds(totals[window]):
            return None
        waiting = np.maximum(waiting + game.uses @ totals[window] - capacity.most, 0)
    return RolledDay(totals=totals, worst=aim, windows=allocations)


def _steered(program: Program, queues: Ints, planned: Floats, costs: Floats) -> Program:
    """With the costs of its queues, and an objective in which the dearest place costs 1."""
    objective, unit = program.objective.copy(), max(costs.max(), tolerances.LEAST_PRICE)
    objective[queues] = -np.maximum(costs, tuning.FREE_PLACE * unit)
    builder = Builder.extending(replace(program, objective=objective / unit))
    rows = builder.rows((len(tuning.STEERING_STEPS), len(queues)), upper=np.add.outer(tuning.STEERING_STEPS, planned))
    builder.put(rows, queues)
    excess = builder.variables(rows.shape, upper=np.inf, objective=tuning.STEERING * objective[queues] / unit)
    builder.put(rows, excess, -1)
    return builder.build()
