"""With each attacker type's worst case held, defends his other targets as well as it can, worst first.

`leximin` does so for the marginals, which are then decomposed. Outside a bihierarchy that may fail. Then one bottleneck
after another is found by column generation, with a master for each:

    maximise    sum of prior[g] * worst[g]                  for each attacker type in each independent part
    subject to  worst[group[t]] <= payoff[t]                each target still rising; the duals are the attack
                held[t] <= payoff[t]                        each of the others
                payoff = uncovered + stake * sum of chances[k] * weights @ deployment[k],   sum of chances[k] = 1
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Mask
from workers.solvers import tolerances
from workers.solvers.allocation.decomposition import decompose
from workers.solvers.allocation.game import Allocation, Mix, deployment
from workers.solvers.allocation.initial import heaviest
from workers.solvers.leximin import MOST_TIERS, TIME_SHARE, Targets, independent_parts, least_of, leximin, limiting
from workers.solvers.linear import Builder, NumericalTrouble, Stopped, StopToken, solve_lp
from workers.solvers.search import Search


def raise_tiers(game: Allocation, search: Search[Mix]) -> None:
    """Replace the search's best mix with one of the same value that defends the other targets better, if found."""
    assert search.best is not None
    search.stage, stop = "spare", search.for_at_most(TIME_SHARE * search.seconds_left)
    best, builder = search.best.build(), Builder()
    targets = _targets(game, game.payoffs.at(game.coverage(best)))
    game.cells(builder)
    if (raised := leximin(builder.build(), targets, stop)) and not _reaches(game, best, raised.payoffs):
        mix = decompose(game, raised.values, search)
        if not (mix and _reaches(game, mix, raised.payoffs) and _kept(game, mix, search)):
            with suppress(Stopped, NumericalTrouble):
                _tier_by_tier(game, targets, best.deployments() + (mix.deployments() if mix else []), search, stop)
    search.check()


def _targets(game: Allocation, payoffs: Floats) -> Targets:
    """Each must keep the worst of the `payoffs` of its attacker type."""
    part, _ = independent_parts(sp.vstack([game.weights, game.sums], format="csr").multiply(game.highest > 0).tocsr())
    return Targets(
        base=game.payoffs.uncovered,
        gains=game.weights.multiply(game.payoffs.stake[:, None]).tocsr(),
        stake=game.payoffs.stake * (game.weights @ game.highest > 0),
        least=least_of(game.type, payoffs),
        group=np.unique(part[: len(payoffs)] * len(game.prior) + game.type, return_inverse=True)[1],
        weight=game.prior[game.type],
    )


def _reaches(game: Allocation, mix: Mix, payoffs: Floats) -> bool:
    return bool((game.coverage(mix) >= game.payoffs.needs(payoffs) - tolerances.NEARLY_MET).all())


def _kept(game: Allocation, mix: Mix, search: Search[Mix]) -> bool:
    before = search.best
    search.keep_unless_worse(game.worth(mix), lambda: mix)
    return search.best is not before


def _tier_by_tier(
    game: Allocation, targets: Targets, pool: list[sp.csr_array], search: Search[Mix], stop: StopToken
) -> None:
    """The deployments of the `pool` must be enough for `targets.least`."""
    rising = targets.stake > 0
    for _ in range(MOST_TIERS):
        mix, attack = _raise_the_worst(game, targets, rising, pool, search, stop)
        payoffs = game.payoffs.at(game.coverage(mix))
        worst = least_of(targets.group, np.where(rising, payoffs, np.inf))
        targets = replace(targets, least=np.where(rising, worst, np.minimum(targets.least, payoffs)))
        rising, pool = rising & ~limiting(attack * targets.stake * rising), mix.deployments()
        if not rising.any():
            return


def _raise_the_worst(
    game: Allocation, targets: Targets, rising: Mask, fresh: list[sp.csr_array], search: Search[Mix], stop: StopToken
) -> tuple[Mix, Floats]:
    """Solves one master to within the gap, and keeps its mixes. Returns the last, with the attack that bounds it."""
    builder, basis, deployments = Builder(), None, list[sp.csr_array]()
    _, first, group = np.unique(targets.group[rising], return_index=True, return_inverse=True)
    worst = builder.variables(
        len(first),
        lower=targets.least[rising][first],
        upper=tolerances.BEYOND_PAYOFFS,
        objective=targets.weight[rising][first],
    )
    rows = builder.rows(len(rising), upper=targets.base - np.where(rising, 0, targets.least))
    builder.put(rows[rising], worst[group])
    certain = builder.equations(1, 1)
    while True:
        deployments += fresh
        chances = builder.variables(len(fresh), upper=np.inf)
        builder.put(certain, chances)
        builder.put_matrix(rows, chances, -targets.gains @ sp.vstack(fresh).T)
        solution = solve_lp(builder.build(), stop, start=basis).required()
        mix, basis = Mix.of(deployments, solution.values[len(worst) :]), solution.basis
        _kept(game, mix, search)
        attack = np.maximum(solution.duals[rows], 0)
        tolerance = tolerances.PRICING_SHARE * search.tolerance(solution.objective_value)
        reply = heaviest(game, attack @ targets.gains, stop, tolerance).required()
        if reply.objective_value <= solution.duals[certain[0]] + max(tolerance, tolerances.FEASIBILITY):
            return mix, attack
        fresh = [deployment(reply.values)]
