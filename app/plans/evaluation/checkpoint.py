"""A screening game, read with no help from the solvers. Its categories are in the game's own order."""

import math
from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from app.games.checkpoint import Team
from app.games.screening import ScreeningGame


@dataclass(frozen=True, kw_only=True)
class Checkpoint:
    """A screening game as arrays, in its own units."""

    places: dict[tuple[str, str, str], int]
    """Each category's number, by the ids of its window, target and risk level."""
    window: Ints
    """(categories,), as are the fields from `level` to `uncovered`."""
    level: Ints
    group: Ints
    """A number that is equal for categories that the policy screens alike."""
    arrivals: Ints
    covered: Floats
    uncovered: Floats
    allowed: Mask
    """(categories, teams)"""
    prior: Floats
    """(levels,)"""
    detection: Floats
    """(teams, methods)"""
    uses: Ints
    """(teams, resources)"""
    posted: Ints
    """(windows, resources): the capacities as the game gives them."""
    capacity: Ints
    """(windows, resources): the capacities that are left after headroom."""

    @classmethod
    def read(cls, game: ScreeningGame) -> "Checkpoint":
        arrivals = {
            (window.id, target, level): count
            for window in game.windows
            for target, levels in window.arrivals.items()
            for level, count in levels.items()
            if count
        }
        windows = {window.id: number for number, window in enumerate(game.windows)}
        levels = {level.id: number for number, level in enumerate(game.risk_levels)}
        window = np.array([windows[name] for name, _, _ in arrivals], np.int64)
        level = np.array([levels[name] for _, _, name in arrivals], np.int64)
        stakes = {(t.id, name): own.payoffs() for t in game.targets for name, own in (t.by_risk_level or {}).items()}
        usual = {target.id: target.payoffs() for target in game.targets}
        covered, uncovered = np.array([stakes.get(key[1:]) or usual[key[1]] for key in arrivals]).reshape(-1, 2).T
        prior = np.array([each.attacker_probability for each in game.risk_levels], float)
        allowed = _allowed(game, [key[1] for key in arrivals], level)
        open_teams = allowed & ~game.avoided[window]
        allowed = np.where(open_teams.any(1, keepdims=True), open_teams, allowed)
        group = np.arange(len(window))
        if game.policy != "per_target":
            alike = np.c_[window, level * (game.policy == "per_risk_level"), np.packbits(allowed, axis=1)]
            group = np.unique(alike, axis=0, return_inverse=True)[1]
        posted = np.array(
            [[(own.capacity or {}).get(each.id, each.capacity) for each in game.resources] for own in game.windows]
        )
        return cls(
            places={key: number for number, key in enumerate(arrivals)},
            window=window,
            level=level,
            group=group,
            arrivals=np.array(list(arrivals.values()), np.int64),
            covered=covered,
            uncovered=uncovered,
            allowed=allowed,
            prior=prior / prior.sum(),
            detection=np.array(
                [[_catches(game, team, method) for method in game.attack_methods] for team in game.teams], float
            ),
            uses=np.array([[each.id in team.resources for each in game.resources] for team in game.teams], np.int64),
            posted=posted,
            capacity=_planned(game, posted),
        )


def _planned(game: ScreeningGame, posted: Ints) -> Ints:
    if game.headroom is None:
        return posted
    least = np.floor(game.headroom.usable(posted)).astype(np.int64)
    return least if game.headroom.required else np.clip(game.planned_capacity, least, posted)


def _allowed(game: ScreeningGame, targets: list[str], level: Ints) -> Mask:
    places = {team.id: place for place, team in enumerate(game.teams)}

    def mask(teams: list[str] | None) -> Mask:
        row = np.full(len(places), teams is None)
        row[[places[name] for name in teams or ()]] = True
        return row

    allowed: Mask = np.array([mask(each.teams) for each in game.risk_levels])[level]
    arriving = set(targets)
    own = {each.id: mask(each.teams) for each in game.targets if each.teams is not None and each.id in arriving}
    for category, target in enumerate(targets if own else ()):
        allowed[category] &= own.get(target, True)
    return allowed


def _catches(game: ScreeningGame, team: Team, method: str) -> float:
    if team.detection is not None:
        return team.detection.get(method, 0.0)
    return 1 - math.prod(
        1 - (each.detection or {}).get(method, 0) for each in game.resources if each.id in team.resources
    )
