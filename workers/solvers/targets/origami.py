"""ORIGAMI (Kiekintveld 2009, section 5): make the attacker indifferent among as many targets as possible.

Targets join the attack set from the most attractive down. It stops growing when the guards run out or
when one of its targets is fully covered. Both are found at once, by a sort and cumulative sums.

The paper's break test is printed reversed, and is corrected here. We also allow equal covered and uncovered payoffs.
"""

from app.base.arrays import Floats
from workers.solvers.search import Search
from workers.solvers.targets.game import Guards


def solve(game: Guards, search: Search[Floats]) -> None:
    game.prove(search)
    search.keep_if_better(search.bound, lambda: game.equilibrium)
