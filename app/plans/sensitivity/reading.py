"""The exposure of each kind of game. Each `of_` function takes the game, its result and its plan."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from app.base import Json
from app.base.arrays import Floats, Mask
from app.games.allocation import AllocationGame
from app.games.base import BaseGame, rescaled
from app.games.matrix import MatrixGame
from app.games.payoffs import GuardedTarget
from app.games.target_table import TargetTable
from app.games.tours import ToursGame
from app.plans.draw.choices import ActionPlan
from app.plans.evaluation.coverage import GuardedGame
from app.plans.evaluation.responses import BestResponse, payoffs_of, utilities
from app.plans.sensitivity.exposure import Exposure, Motives


class _Reply(BestResponse):
    """One attacker type's choice, by the audit's rule for ties."""

    def parts(self) -> tuple[Floats, Floats]:
        """Return his utility from each attack, and how far below his best it may be and still tie."""
        return self._theirs + self._offset, self._ties(self.exact)


def one_attacker(targets: Sequence[str], own: Floats, coverable: Mask | None = None) -> Exposure:
    """Return the exposure of a zero-sum game from the defender's utility at each target."""
    places = np.arange(len(own))
    return Exposure(
        targets=targets,
        types=[None],
        prior=np.ones(1),
        attacker=0 * places,
        target=places,
        own=own,
        coverable=coverable,
    )


def of_coverage(
    table: TargetTable, coverage: Floats, coverable: Mask | None, *, error: float = 0.0, favoured: bool = False
) -> Exposure:
    """Return the exposure of guarded targets. `coverable` is given only if the result sets some targets aside."""
    covered, uncovered = table.defender
    exposure = one_attacker(table.ids, own := utilities(covered, uncovered, coverage), coverable)
    if (payoffs := table.attacker) is None:
        return exposure
    reply = _Reply(payoffs, np.array([coverage, 1 - coverage]), own, favoured=favoured, error=error)
    theirs, tie = reply.parts()
    motives = Motives(theirs=theirs, tie=tie, span=np.array([np.ptp(payoffs)]), error=error, favoured=favoured)
    return replace(exposure, motives=motives, replies=own[[reply.attack]])


def of_guarded(game: GuardedGame, result: Json, plan: object = None) -> Exposure:
    return _of_targets(game, game.targets, result, game.attacker_error)


def of_tours(game: ToursGame, result: Json, plan: object = None) -> Exposure:
    return _of_targets(game, game.flights, result, 0.0)


def of_allocation(game: AllocationGame, result: Json, plan: object = None) -> Exposure:
    ids = [target.id for target in game.targets]
    chances: dict[str | None, float] = {each.id: each.probability for each in game.attacker_types or ()} or {None: 1}
    places = {name: place for place, name in enumerate(chances)}
    attacker = np.array([places[target.attacker_type] for target in game.targets])
    covered, uncovered = payoffs_of(game.targets)
    order, coverable = np.argsort(attacker, kind="stable"), _coverable(game, ids, result)
    return Exposure(
        targets=ids,
        types=list(chances),
        prior=np.array(rescaled(list(chances.values()))),
        attacker=attacker[order],
        target=order,
        own=utilities(covered, uncovered, _coverage(ids, result))[order],
        coverable=None if coverable is None else coverable[order],
    )


def of_matrix(game: MatrixGame, result: Json, plan: ActionPlan) -> Exposure:
    """Each action of each attacker type is a target of its own, whatever its name."""
    timeline, types, favoured = plan.timeline, game.attacker_types, _is_favoured(result)
    mix = timeline.shares(len(game.actions))
    owns, parts, spans = [], [], []
    for each in types:
        table, payoffs = np.array(each.defender_payoffs, float), np.array(each.attacker_payoffs, float)
        owns.append(own := mix @ table)
        spans.append(np.ptp(payoffs))
        if np.array_equal(table, -payoffs):
            parts.append((-own, np.zeros(len(own)), float(own.min())))
        else:
            reply = _Reply(payoffs, mix[:, None], own, favoured=favoured)
            parts.append((*reply.parts(), float(own[reply.attack])))
    attacker = np.repeat(np.arange(len(types)), list(map(len, owns)))
    exposure = Exposure(
        targets=[action for each in types for action in each.actions],
        types=[each.id for each in types],
        prior=np.array(rescaled([each.probability for each in types])),
        attacker=attacker,
        target=np.arange(len(attacker)),
        own=np.concatenate(owns),
        names_types=True,
    )
    if result.get("ties") is None:
        return exposure
    theirs, ties, replies = zip(*parts, strict=True)
    motives = Motives(theirs=np.concatenate(theirs), tie=np.concatenate(ties), span=np.array(spans), favoured=favoured)
    return replace(exposure, motives=motives, replies=np.array(replies))


def _of_targets(game: BaseGame, targets: Sequence[GuardedTarget], result: Json, error: float) -> Exposure:
    table = TargetTable.of(targets)
    coverage, coverable = _coverage(table.ids, result), _coverable(game, table.ids, result)
    return of_coverage(table, coverage, coverable, error=error, favoured=_is_favoured(result))


def _is_favoured(result: Json) -> bool:
    return result.get("ties") == "for_defender"


def _coverage(ids: list[str], result: Json) -> Floats:
    return np.fromiter(map(result["strategy"]["coverage"].__getitem__, ids), float, len(ids))


def _coverable(game: BaseGame, ids: list[str], result: Json) -> Mask | None:
    if not result.get("coverable"):
        return None
    bare = set(game.uncoverable())
    return np.array([name not in bare for name in ids])
