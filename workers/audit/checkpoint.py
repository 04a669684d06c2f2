"""A screening game, read for the audit in the order of a plan's categories."""

import math
from dataclasses import dataclass

import numpy as np

from app.arrays import Floats, Ints
from app.draw.screenings import ScreeningPlan
from app.schemas.screening import ScreeningGame, Team
from workers.audit.verdict import require


@dataclass(frozen=True, kw_only=True)
class Checkpoint:
    window: Ints
    """(categories,), like the next three."""
    arrivals: Ints
    covered: Floats
    uncovered: Floats
    detection: Floats
    """(teams, methods)"""
    needs: Ints
    """(teams, resources)"""
    capacity: Ints
    """(windows, resources)"""

    @classmethod
    def read(cls, game: ScreeningGame, plan: ScreeningPlan) -> "Checkpoint":
        require(plan.windows == [window.id for window in game.windows], "the windows are not the game's")
        require(plan.teams == [team.id for team in game.teams], "the teams are not the game's")
        arrivals = {
            (number, target, level): count
            for number, window in enumerate(game.windows)
            for target, levels in window.arrivals.items()
            for level, count in levels.items()
            if count
        }
        keys = list(zip(plan.window.tolist(), plan.targets, plan.levels, strict=True))
        require(len(keys) == len(arrivals) and set(keys) == set(arrivals), "the categories are not the game's")
        require((np.diff(plan.window) >= 0).all(), "categories are not sorted by window")
        targets = {target.id: target for target in game.targets}
        payoffs = [(targets[name].by_risk_level or {}).get(level, targets[name]).payoffs() for _, name, level in keys]
        covered, uncovered = np.array(payoffs).reshape(-1, 2).T
        return cls(
            window=plan.window,
            arrivals=np.array([arrivals[key] for key in keys], np.int64),
            covered=covered,
            uncovered=uncovered,
            detection=np.array(
                [[_catches(game, team, method) for method in game.attack_methods] for team in game.teams]
            ),
            needs=np.array([[each.id in team.resources for each in game.resources] for team in game.teams], np.int64),
            capacity=np.array(
                [
                    [(window.capacity or {}).get(each.id, each.capacity) for each in game.resources]
                    for window in game.windows
                ]
            ),
        )


def _catches(game: ScreeningGame, team: Team, method: str) -> float:
    if team.detection is not None:
        return team.detection.get(method, 0.0)
    return 1 - math.prod(
        1 - (each.detection or {}).get(method, 0) for each in game.resources if each.id in team.resources
    )
