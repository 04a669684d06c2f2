"""The best coverage of a general-sum game when the attacker breaks ties against the defender.

As in ORIGAMI, the attacker is denied as much as the guards allow, and every target that he then likes best is a
candidate. They are tried in order of their worth to the defender. For each, the same closed form is solved again with
its rivals held a margin further down, which gives the anchor (see `workers.solvers.replies`).

Guards go to each target separately, so the only twins are targets on which no strategy changes what the attacker gets.
Guards that the rivals do not need raise the defender's worst payoff among those.
"""

import numpy as np

from app.base.arrays import Floats, Mask
from workers.solvers import tolerances
from workers.solvers.replies import anchor_share
from workers.solvers.search import Search
from workers.solvers.targets.game import Guards


def induce(game: Guards, search: Search[Floats]) -> None:
    """Keeps the best coverage, and proves the bound."""
    payoffs, floors = game.payoffs, np.broadcast_to(game.floors, len(game.payoffs.defender.stake))
    denial, tight = payoffs.denial, game.equilibrium
    search.keep_if_better(payoffs.reply(tight)[1], lambda: tight)
    constant = (denial.stake == 0) | (floors == 1) | (game.count - floors.sum() <= tolerances.ROUNDING)
    least, worst = denial.at(floors), denial.worst_within(game.count, game.floors)
    # The bound counts only on ties that the audit is sure to see. A strategy must allow for any within the margin.
    first = int(np.where(constant, least, np.inf).argmin())
    ties = payoffs.outcomes(tight).ties(first)
    twins, near = (
        constant & (least <= worst + share * ties) for share in (tolerances.SURE_TIE, tolerances.LEAST_MARGIN)
    )
    # Any other target is strictly best only with less cover than it has here, so it needs some above its floor.
    bounds = np.where(~constant & (tight - floors > tolerances.INSTANT), payoffs.defender.at(tight), -np.inf)
    if twins[first]:
        bounds[first] = payoffs.defender.at(_filled(game, denial.needs(worst), twins))[twins].min()
    proven = -np.inf
    for target in np.argsort(-bounds).tolist():
        search.prove(max(proven, search.value, float(bounds[target])), error=tolerances.FORMULA_ERROR)
        if search.exhausts(bounds[target]):
            return
        search.check()
        if _offer(game, worst, target, near if constant[target] else np.arange(len(twins)) == target, search):
            search.approach(proven := max(proven, float(bounds[target])))
    search.prove(max(proven, search.value), error=tolerances.FORMULA_ERROR)


def _offer(game: Guards, worst: float, target: int, twins: Mask, search: Search[Floats]) -> bool:
    """Hands in the best coverage under which `target` is attacked. Returns whether it can be strictly best at all."""
    payoffs, rivals = game.payoffs, ~twins
    best, anchor = _filled(game, payoffs.denial.needs(worst), twins), _with_margin(game, twins, rivals)
    at_best, at_anchor = payoffs.outcomes(best), payoffs.outcomes(anchor)
    if at_anchor.lead(target, rivals) <= tolerances.NO_LEAD:
        return False
    value = float(at_best.own[twins].min())
    search.keep_if_better(payoffs.reply(anchor)[1], lambda: anchor)
    # A tie with a target that is as good for the defender does no harm, and breaking it may cost something.
    if not search.settles(value):
        other = _with_margin(game, twins, rivals & (at_best.own < value - tolerances.ROUNDING))
        search.keep_if_better(payoffs.reply(other)[1], lambda: other)
    if not search.settles(value):
        excess = at_best.excess(target)[:, rivals], at_anchor.excess(target)[:, rivals]
        share = anchor_share(*excess, value - at_anchor.own[twins].min(), search.tolerance(value))
        blend = best + share * (anchor - best)
        search.keep_if_better(payoffs.reply(blend)[1], lambda: blend)
    return True


def _with_margin(game: Guards, twins: Mask, rivals: Mask) -> Floats:
    """The best coverage under which these rivals are a margin behind, or as far behind as they can be."""
    denial = game.payoffs.denial.less(np.where(rivals, tolerances.MARGIN, 0))
    return _filled(game, denial.needs(denial.worst_within(game.count, game.floors)), twins)


def _filled(game: Guards, needs: Floats, twins: Mask) -> Floats:
    """These needs and the floors, with the guards left over on those of the twins where he does not mind them."""
    coverage, free = game.within_count(needs), twins & (game.payoffs.denial.stake == 0)
    if free.any():
        own = game.payoffs.defender.among(free)
        reached = own.worst_within(game.count - coverage[~free].sum(), coverage[free])
        coverage[free] = np.maximum(own.needs(reached), coverage[free])
    return coverage
