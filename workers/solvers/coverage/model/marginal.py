"""The marginal LP, by resource type. Counts and conflicts hold only on average, so it gives the bound.

    maximise    worst
    subject to  worst <= uncovered[t] + stake[t] * load[t]      each needy target; the duals are the attack
                load[t] = sum of strength[o, t] * shares[o] over the options on t
                load[t] <= 1 where overlap is forbidden         `conflict`; the duals are the prices
                load[t] >= floors[t]                            `floors`; the duals are the floor prices
                sum of shares[o] over a type <= counts[type],   shares[o] <= 1,   worst <= hoped

A held target adds `bonus * coverage` to the objective, with `strength * shares[o] <= coverage <= load[held]` for its
options. Where strengths are partial, `saturation` adds further rows.

Most of it cannot matter. A target that is safe uncovered and has no floor needs no row, an option that covers only
such targets needs no variable, and few targets come near being covered twice. The LP starts without the
conflict rows and takes in the ones that its answer breaks. With far more options than targets it
starts with every row and few options, and prices the others in.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.saturation import Saturation
from workers.solvers.linear import Builder, StopToken, solve_by_sifting, solve_lp
from workers.solvers.linear.backend import Method
from workers.solvers.search import Certificate


@dataclass(frozen=True, kw_only=True)
class Marginals:
    """An answer of that LP."""

    shares: Floats
    """(options,): how often each is taken."""
    worst: float
    objective_value: float
    bound: float
    certificate: Callable[[], Certificate]
    """Proves `bound`, for a goal with no held target."""
    loose: bool = False
    """Whether overlap is forbidden and most targets have coverage or units to spare, with which to mend shortfalls."""
    tiered: bool = False
    """Whether the shares raise the approximate tiers too."""


def relax(fleet: Fleet, goal: Goal, stop: StopToken, *, most: Floats | None = None) -> Marginals:
    """Solve the marginal LP. `most` sets stricter limits on the loads, so the bound may not hold for the game."""
    if most is None:
        most = np.full(fleet.targets, 1.0 if fleet.exclusive else np.inf)
    hoped, needy, proof_of_hoped = prospect(fleet, goal)
    floored = goal.floors > 0
    options = fleet.options_reaching(needy | floored)
    covered_by, stake = fleet.covers[options].T.tocsr(), goal.payoffs.stake[needy]

    builder = Builder()
    shares, worst = (
        builder.variables(len(options), upper=1),
        builder.variables(1, lower=-tolerances.BEYOND_PAYOFFS, upper=hoped, objective=1),
    )
    rows = builder.rows(len(stake), upper=goal.payoffs.uncovered[needy])
    builder.put(rows, worst)
    builder.put_matrix(rows, shares, covered_by[needy].multiply(-stake[:, None]))
    builder.put(builder.rows(len(fleet.counts), upper=fleet.counts)[fleet.type[options]], shares)
    floors = builder.rows(int(floored.sum()), lower=goal.floors[floored])
    builder.put_matrix(floors, shares, covered_by[floored])
    if goal.held is not None:
        own = covered_by[[goal.held]]
        _hold(builder, goal, goal.held, worst, shares[own.indices], own.data, fleet.exclusive)
    saturation = Saturation(builder, goal, covered_by, shares, worst) if fleet.partial else None

    load, limited, basis = goal.needs(hoped), np.isinf(most), None
    conflict = np.full(fleet.targets, -1)
    cold: Method = "interior" if len(options) > tuning.INTERIOR_OPTIONS else "primal"
    sifting = cold == "interior" and len(options) > tuning.SIFTING_RATIO * fleet.targets
    if sifting:
        # It leaves no basis, so each new answer would break other rows than the last.
        load = np.full(fleet.targets, np.inf)
    while True:
        crowded = ~limited & (load > tuning.CROWDED * most)
        conflict[crowded] = builder.rows(int(crowded.sum()), upper=most[crowded])
        builder.put_matrix(conflict[crowded], shares, covered_by[crowded])
        limited |= crowded
        program = builder.build()
        if sifting:
            needed = np.ones(len(program.lower), bool)
            needed[shares] = fleet.covers[options] @ floored > 0
            solution = solve_by_sifting(program, stop, needed=needed)
        else:
            solution = solve_lp(program, stop, start=basis, method="dual" if basis else cold).required()
        load, basis = covered_by @ solution.values[shares], solution.basis
        tightened = saturation and saturation.tighten(solution.values)
        if not tightened and (load <= most + tolerances.FEASIBILITY)[~limited].all():
            break

    def certificate() -> Certificate:
        """What the duals leave of the attack is held by `hoped`, and goes where its proof puts it."""
        attack, prices, floor_prices = np.zeros((3, fleet.targets))
        floor_prices[floored] = np.maximum(-solution.duals[floors], 0)
        attack[needy], prices[conflict >= 0] = solution.duals[rows], solution.duals[conflict[conflict >= 0]]
        attack, prices = np.maximum(attack, 0), np.maximum(prices, 0)
        if saturation:
            attack, prices, floor_prices = saturation.proof(solution.duals) + np.array([attack, prices, floor_prices])
        if (rest := 1 - attack.sum()) < tolerances.ROUNDING:
            return Certificate(attack / attack.sum(), prices / attack.sum(), floor_prices / attack.sum())
        limit = proof_of_hoped()
        return Certificate(attack + rest * limit.attack, prices + rest * limit.prices, floor_prices)

    found = np.zeros(fleet.options)
    found[options] = solution.values[shares]
    if sifting and goal.held is None:
        found = trimmed(fleet, found, goal.needs(float(solution.values[worst[0]])))
    return Marginals(
        shares=found,
        worst=float(solution.values[worst[0]]),
        objective_value=solution.objective_value + goal.constant,
        bound=solution.bound + goal.constant,
        certificate=certificate,
    )


def trimmed(fleet: Fleet, shares: Floats, needs: Floats) -> Floats:
    """Return the shares, each scaled down as far as the `needs` of its targets allow."""
    wanted, kept = needs / np.maximum(fleet.covered_by @ shares, tolerances.TINY), np.zeros(fleet.options)
    entries = fleet.covers.tocoo()
    np.maximum.at(kept, entries.row, np.minimum(wanted, 1)[entries.col])
    return shares * kept


def prospect(fleet: Fleet, goal: Goal) -> tuple[float, Mask, Callable[[], Certificate]]:
    """Return a quick upper bound on the worst case, the targets that need cover to reach it, and its proof."""
    hoped, needy, struck, budget = np.inf, goal.active_targets, goal.active_targets, 0.0
    for _ in range(tuning.PROSPECT_ROUNDS):
        largest = np.zeros(len(fleet.counts))
        np.maximum.at(largest, fleet.type, fleet.covers @ needy)
        if (worst := goal.payoffs.among(needy).worst_within(reach := float(largest @ fleet.counts))) < hoped:
            hoped, struck, budget = worst, needy, reach
        needy = goal.active_targets & (goal.payoffs.uncovered <= hoped)
        if not needy.any():
            break

    def certificate() -> Certificate:
        among, (attack, prices) = goal.payoffs.among(struck).certificate_within(budget), np.zeros((2, fleet.targets))
        attack[struck], prices[struck] = among.attack, among.prices
        return Certificate(attack, prices)

    needy = (goal.active_targets & (goal.payoffs.uncovered < hoped)) | (np.arange(fleet.targets) == goal.held)
    return hoped, needy, certificate


def _hold(
    builder: Builder, goal: Goal, target: int, worst: Ints, shares: Ints, strengths: Floats, exclusive: bool
) -> None:
    """More cover counts against a held target, so its coverage is a variable that is bounded from both sides."""
    coverage = builder.variables(1, lower=goal.floors[target], upper=1, objective=goal.bonus[target])
    own = builder.rows(1, upper=goal.payoffs.uncovered[target])
    builder.put(own, worst)
    builder.put(own, coverage, -goal.payoffs.stake[target])
    total, each = builder.rows(1, lower=0, upper=0 if exclusive else np.inf), builder.rows(len(shares), upper=0)
    for rows in (total, each):
        builder.put(rows, shares, strengths)
        builder.put(rows, coverage, -1)
