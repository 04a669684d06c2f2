"""The mixed-strategy LP by column generation: mix the deployments so far, and ask for a better one.

The master has the game's `attacks`, with `coverage = sum of chances[k] * weights @ deployment[k]` and
chances that sum to 1.
"""

from functools import partial

import numpy as np
import scipy.sparse as sp

from app.base.arrays import sum_by
from workers.solvers import tolerances
from workers.solvers.allocation.game import Allocation, Mix, deployment
from workers.solvers.allocation.initial import heaviest, relax, start_search
from workers.solvers.linear import Builder, solve_lp
from workers.solvers.search import Search, pricing_error


def solve(game: Allocation, search: Search[Mix]) -> None:
    first = start_search(game, search)
    relax(game, search)
    generate(game, [first], search)


def generate(game: Allocation, fresh: list[sp.csr_array], search: Search[Mix]) -> None:
    search.stage = "close"
    builder, basis = Builder(), None
    attacks, certain = game.attacks(builder), builder.equations(1, 1)
    averted = game.weights.multiply(game.payoffs.stake[:, None]).tocsr()
    deployments: list[sp.csr_array] = []
    while not search.closed:
        deployments = deployments + fresh
        chances = builder.variables(len(fresh), upper=np.inf)
        builder.put(certain, chances)
        builder.put_matrix(attacks, chances, -averted @ sp.vstack(fresh).T)
        solution = solve_lp(builder.build(), search, start=basis).required()
        basis = solution.basis
        search.keep_if_better(
            solution.objective_value, partial(Mix.of, deployments, solution.values[len(game.prior) :])
        )

        attack = np.maximum(solution.duals[attacks], 0)
        attack *= (game.prior / np.maximum(sum_by(game.type, attack, len(game.prior)), tolerances.TINY))[game.type]
        reply, base = (
            heaviest(
                game, attack @ averted, search, search.tolerance(solution.objective_value) * tolerances.PRICING_SHARE
            ),
            attack @ game.payoffs.uncovered,
        )
        search.prove(float(base + reply.required().bound), error=pricing_error(attack @ averted))
        if base + reply.objective_value <= solution.objective_value + tolerances.IMPROVEMENT:
            return
        fresh = [deployment(reply.values)]
