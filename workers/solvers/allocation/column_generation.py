"""The mixed-strategy LP by column generation: mix the deployments so far, and ask for a better one."""

from functools import partial

import numpy as np
import scipy.sparse as sp

from app.arrays import sum_by
from workers.solvers.allocation.game import Allocation, Mix, deployment
from workers.solvers.allocation.opening import heaviest, open_search, relax
from workers.solvers.linear import Builder, solve_lp
from workers.solvers.search import Search


def solve(game: Allocation, search: Search[Mix]) -> None:
    first = open_search(game, search)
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
        search.offer(solution.objective, partial(Mix.of, deployments, solution.values[len(game.prior) :]))

        threat = np.maximum(solution.duals[attacks], 0)
        threat *= (game.prior / np.maximum(sum_by(game.type, threat, len(game.prior)), 1e-300))[game.type]
        reply, base = (
            heaviest(game, threat @ averted, search, search.tolerance(solution.objective) / 4),
            threat @ game.payoffs.uncovered,
        )
        search.prove(float(base + reply.required().bound))
        if base + reply.objective <= solution.objective + 1e-11:
            return
        fresh = [deployment(reply.values)]
