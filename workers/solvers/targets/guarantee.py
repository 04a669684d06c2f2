"""The best guarantee in a general-sum game that has a window or is not ordered. `deterrence` has the terms.

    maximise    value
    subject to  sum of coverage[t] <= count,   coverage[t] >= t's need at the value and the bar     each t but the draw
                the draw has enough, and sets the bar

The value is found by bisection. Where cover deters, a draw is best left with just enough, and the best draw is the one
that then sets the lowest bar, so a step takes one pass over the targets. `lures` handles the other draws.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.deterrence import Needs, Rule, narrow, strict_bound
from workers.solvers.search import Search
from workers.solvers.targets.game import Guards
from workers.solvers.targets.lures import find_draw


def guarantee(game: Guards, search: Search[Floats]) -> None:
    """Keeps the best coverage, and proves the bound."""
    payoffs, floors, afford = game.payoffs, _floors(game), partial(_afford, game.count)

    def keep(coverage: Floats) -> None:
        search.keep_if_better(payoffs.reply(coverage)[1], lambda: coverage)

    keep(game.without_harm().equilibrium)
    search.stage = "solve"
    _prove(game, exact := Rule.exact(payoffs, floors), search)
    for margin in (tolerances.MARGIN, 0):
        rule = Rule.cautious(payoffs, floors, margin)
        value, _ = narrow(afford, rule, search.value, search.bound, search)
        if (coverage := afford(Needs(rule, value))) is not None:
            keep(game.within_count(coverage))
        if search.closed:
            return
    bound = strict_bound(afford, exact, tolerances.SURE_TIE * tolerances.LEAST_STRICT, search.bound, search)
    search.prove(bound, error=tolerances.FORMULA_ERROR)
    search.approach(bound)


def prove_favoured(game: Guards, search: Search[Floats]) -> None:
    """Proves the bound for an attacker who breaks ties in the defender's favour, even those that rounding blurs."""
    _prove(game, replace(Rule.exact(game.payoffs, _floors(game)).raised(-tolerances.ALIKE), favoured=True), search)


def _floors(game: Guards) -> Floats:
    return np.zeros(len(game.payoffs.defender.stake)) + game.floors


def _prove(game: Guards, rule: Rule, search: Search[Floats]) -> None:
    best = float(np.max([rule.own.covered, rule.own.uncovered]))
    _, bound = narrow(partial(_afford, game.count), rule, search.value, best, search)
    search.prove(bound, error=tolerances.FORMULA_ERROR)


def _afford(guards: int, needs: Needs) -> Floats | None:
    """Returns a coverage that meets the needs with some draw, if the guards can give one."""
    rule = needs.rule
    budget = max(guards, rule.floors.sum()) * (1 + tolerances.FORMULA_ERROR)
    draws = np.isfinite(needs.enough)
    # A plain draw is not deterred at its own bar, so its need there is enough.
    plain = draws & (rule.denial.stake >= 0) & (not rule.favoured)
    if plain.any():
        bars = np.where(plain, rule.bar.at(np.minimum(needs.enough, 1)), np.inf)
        draw = int(bars.argmin())
        if (coverage := needs.at(bars[draw])).sum() <= budget:
            return coverage
    if (found := find_draw(needs, np.flatnonzero(draws & ~plain), budget)) is None:
        return None
    draw, share, bar = found
    coverage = needs.at(bar)
    coverage[draw] = share
    return coverage
