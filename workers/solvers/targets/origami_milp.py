"""ORIGAMI-MILP (Kiekintveld 2009, equations 12 to 18): minimise the attacker's utility, and cover only
the targets of his attack set.

    maximise    worst
    subject to  sum of coverage[t] <= count
                worst <= denial at coverage[t]                              `held`
                worst >= denial at coverage[t] - M * (1 - in_set[t])        `tied`
                coverage[t] <= in_set[t], each 0 or 1                       `only`

Our big Ms come from the payoffs, and coverage is recomputed from the attacker's utility that the program finds.
"""

from app.base.arrays import Floats
from workers.solvers.linear import Builder, milp_then_polish
from workers.solvers.payoffs import Payoffs
from workers.solvers.search import Search
from workers.solvers.targets.game import Guards


def solve(game: Guards, search: Search[Floats]) -> None:
    game.prove(search)
    game.start_search(search)
    search.stage = "solve"
    # Payoffs that are close together, far from 0, would otherwise differ by less than the solver's tolerance.
    given, builder = game.payoffs.denial, Builder()
    count, lowest = len(given.stake), given.uncovered.min()
    spread = (given.covered.max() - lowest) or 1
    denial = Payoffs((given.covered - lowest) / spread, (given.uncovered - lowest) / spread)
    coverage, in_set = builder.variables(count, upper=1), builder.variables(count, upper=1, integer=True)
    worst = builder.variables(1, upper=denial.covered.min(), objective=1)
    builder.put(builder.rows(1, upper=game.count), coverage)
    held, tied = builder.rows(count, upper=denial.uncovered), builder.rows(count, lower=0)
    for rows in (held, tied):
        builder.put(rows, worst)
        builder.put(rows, coverage, -denial.stake)
    builder.put(tied, in_set, -denial.uncovered)
    only = builder.rows(count, upper=0)
    builder.put(only, coverage)
    builder.put(only, in_set, -1)
    for solution in milp_then_polish(builder.build(), search, within=0):
        found = game.coverage_at(lowest + spread * solution.objective_value)
        search.keep_regardless(game.payoffs.reply(found, favoured=True)[1], found.copy)
