"""Screening games to arrays, and their strategies to plans."""

from typing import Any

import numpy as np

from app.arrays import Floats, Ints
from app.draw.screenings import ScreeningPlan
from app.draw.tables import Tables
from app.problems import Problem
from app.schemas.base import rescaled
from app.schemas.requests import Options
from app.schemas.screening import ScreeningGame
from workers.audit.screening import audit
from workers.audit.verdict import Verdict
from workers.kinds.case import Case, largest
from workers.solvers.screening.game import Screening
from workers.solvers.screening.opening import Overloaded
from workers.solvers.search import Search, Unsolvable


class ScreeningCase(Case):
    arrays: Screening

    def __init__(self, game: ScreeningGame, options: Options) -> None:
        self._game = game
        levels = {level.id: number for number, level in enumerate(game.risk_levels)}
        targets = {target.id: target for target in game.targets}
        self._targets: list[str] = []
        counts, payoffs = [], []
        for number, window in enumerate(game.windows):
            for name, arrivals in window.arrivals.items():
                own = targets[name].by_risk_level or {}
                for level, count in arrivals.items():
                    if count:
                        self._targets.append(name)
                        counts.append((number, levels[level], count))
                        payoffs.append(own.get(level, targets[name]).payoffs())
        window_of, level_of, people = np.array(counts, np.int64).reshape(-1, 3).T.copy()
        self.unit = largest(payoffs)
        covered, uncovered = np.array(payoffs).reshape(-1, 2).T / self.unit
        prior = np.array(rescaled([level.attacker_probability for level in game.risk_levels]))
        uses = np.array([[each.id in team.resources for team in game.teams] for each in game.resources], np.int64)
        self.arrays = Screening(
            window=window_of,
            level=level_of,
            arrivals=people,
            covered=covered,
            uncovered=uncovered,
            prior=prior * (np.bincount(level_of, minlength=len(prior)) > 0),
            detection=_detection(game, uses),
            uses=uses,
            capacity=_capacity(game),
        )

    def conclude(self, found: Tables, search: Search[Any]) -> tuple[ScreeningPlan, Verdict]:
        game = self._game
        plan = ScreeningPlan(
            windows=[window.id for window in game.windows],
            teams=[team.id for team in game.teams],
            window=self.arrays.window,
            targets=self._targets,
            levels=[game.risk_levels[level].id for level in self.arrays.level.tolist()],
            lottery=found,
        )
        return plan, audit(game, plan)

    def explain(self, refusal: Unsolvable) -> Problem:
        assert isinstance(refusal, Overloaded)
        game = self._game
        shortfalls = [
            {
                "window": game.windows[window].id,
                "resource": game.resources[resource].id,
                "extra_capacity": int(refusal.extra[window, resource]),
            }
            for window, resource in np.argwhere(refusal.extra).tolist()
        ]
        detail = (
            f"Capacity cannot take all arrivals, first in window {shortfalls[0]['window']!r}. "
            f"Add the {int(refusal.extra.sum()):,} places in `shortfalls`."
        )
        return Problem("infeasible", detail, {"shortfalls": shortfalls})


def _detection(game: ScreeningGame, uses: Ints) -> Floats:
    def rates(given: dict[str, float] | None) -> Floats:
        return np.array([(given or {}).get(method, 0.0) for method in game.attack_methods])

    missed = 1 - np.array([rates(resource.detection) for resource in game.resources])
    return np.array(
        [
            1 - missed[uses[:, number] > 0].prod(0) if team.detection is None else rates(team.detection)
            for number, team in enumerate(game.teams)
        ]
    )


def _capacity(game: ScreeningGame) -> Ints:
    usual = {resource.id: resource.capacity for resource in game.resources}
    return np.array([list((usual | (window.capacity or {})).values()) for window in game.windows], np.int64)
