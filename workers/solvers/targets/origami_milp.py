"""ORIGAMI-MILP (Kiekintveld 2009, equations 12 to 18): minimise the attacker's utility, and cover only
the targets of his attack set."""

import numpy as np

from app.arrays import Floats
from workers.solvers.linear import Builder, milp_then_polish
from workers.solvers.search import Search
from workers.solvers.targets.game import Guards


def solve(game: Guards, search: Search[Floats]) -> None:
    game.open_search(search)
    search.stage = "solve"
    denial, builder = game.stakes.denial, Builder()
    count, lowest = len(denial.stake), denial.uncovered.min()
    coverage, in_set = builder.variables(count, upper=1), builder.variables(count, upper=1, whole=True)
    level = builder.variables(1, lower=lowest, upper=denial.covered.min(), gain=1)
    builder.put(builder.rows(1, upper=game.count), coverage)
    held, tied = builder.rows(count, upper=denial.uncovered), builder.rows(count, lower=np.full(count, lowest))
    for rows in (held, tied):
        builder.put(rows, level)
        builder.put(rows, coverage, -denial.stake)
    builder.put(tied, in_set, lowest - denial.uncovered)
    only = builder.rows(count, upper=0)
    builder.put(only, coverage)
    builder.put(only, in_set, -1)
    for solution in milp_then_polish(builder.build(), search, within=0):
        found = game.coverage_at(solution.objective)
        value = game.stakes.reply(found)[1]
        search.adopt(value, found.copy)
    hoped = game.stakes.hopes(solution.bound).max()
    search.prove(value if solution.bound - solution.objective < 1e-8 else float(hoped))
