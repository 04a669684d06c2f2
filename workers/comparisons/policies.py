"""The best screening that tells fewer people apart: the same game, solved under a `policy`."""

from functools import partial

from app.base import Json
from app.base.problems import Problem
from app.games.screening import ScreeningGame
from app.plans.sensitivity.screening import of_screening
from workers.comparisons.trial import Trial
from workers.solvers.linear import Stopped

_NOTABLE_GAP = 1e-3


def per_risk_level(game: ScreeningGame, trial: Trial) -> Json | None:
    return _under("per_risk_level", game, trial)


def uniform(game: ScreeningGame, trial: Trial) -> Json | None:
    return _under("uniform", game, trial)


def _under(policy: str, game: ScreeningGame, trial: Trial) -> Json | None:
    try:
        result = trial.solve(game.model_copy(update={"policy": policy}))
    except Problem as problem:
        if problem.code == "infeasible":
            return None
        raise
    if result["stopped_by"] == "cancel":
        raise Stopped
    trial.exposure = partial(of_screening, game, result)
    if result["gap"] > _NOTABLE_GAP:
        return trial.unproven({"value": result["bound"]}, result["value"])
    return {"value": result["value"]}
