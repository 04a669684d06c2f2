"""A general-sum game without the attacker's own payoffs. Its best plan assumes nothing about him."""

from dataclasses import replace
from typing import Any

import numpy as np

from app.games.matrix import MatrixGame
from app.games.target_table import TargetTable
from app.plans.evaluation.coverage import GuardedGame


def guarded(game: GuardedGame) -> GuardedGame:
    def plain() -> list[Any]:
        return [target.model_copy(update={"attacker": None}) for target in game.targets]

    given = game.targets
    targets = replace(given, attacker=None, make_targets=plain) if isinstance(given, TargetTable) else plain()
    return game.model_copy(update={"targets": targets, "attacker_error": 0})


def matrix(game: MatrixGame) -> MatrixGame:
    opposed = [
        each.model_copy(update={"attacker_payoffs": np.negative(each.defender_payoffs).tolist()})
        for each in game.attacker_types
    ]
    return game.model_copy(update={"attacker_types": opposed})
