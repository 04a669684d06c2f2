"""ERASER (Kiekintveld 2009, equations 5 to 11): one integer program over coverage and the attacked target.

The program is that of `workers.solvers.eraser`, with `sum of coverage[t] <= count`.

Our big Ms come from the payoffs, and an LP then removes the slack that they leave. As in the paper,
cover need not help the defender or hurt the attacker.
"""

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.eraser import commit
from workers.solvers.linear import Builder
from workers.solvers.search import Search
from workers.solvers.targets.game import Guards
from workers.solvers.targets.guarantee import prove_favoured


def solve(game: Guards, search: Search[Floats]) -> None:
    game.start_search(search)
    if game.payoffs.general and not game.payoffs.ordered:
        prove_favoured(game, search)
    else:
        game.prove(search)
    search.stage = "solve"
    builder = Builder()
    coverage = builder.variables(len(game.payoffs.defender.stake), upper=1)
    builder.put(builder.rows(1, upper=game.count), coverage)
    for solution in commit(builder, coverage, game.payoffs, search, tolerances.NEGLIGIBLE / 2):
        found = solution.values[coverage].clip(0, 1)
        search.keep_regardless(game.payoffs.reply(found, favoured=True)[1], found.copy)
