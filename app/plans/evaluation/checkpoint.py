"""A screening game, read with no help from the solvers.

Its categories are in the game's own order, except that those of fixed windows come last.
"""

import math
from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from app.games.checkpoint import Team
from app.games.memo import once_per_game
from app.games.screening import ScreeningGame

_ROUNDING = 1e-14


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
    """(windows, resources): the loads that may be planned."""
    drawn: int
    """The number of categories whose window is not fixed."""
    fixed: Floats
    """(categories - drawn, teams): the chances of the others. No rule or policy applies to them."""

    @staticmethod
    @once_per_game
    def read(game: ScreeningGame) -> "Checkpoint":
        arrivals = {
            (window.id, target, level): count
            for window in sorted(game.windows, key=lambda window: window.fixed is not None)
            for target, level, count in window.categories()
        }
        fixed = _fixed(game)
        drawn = len(arrivals) - len(fixed)
        windows = {window.id: number for number, window in enumerate(game.windows)}
        levels = {level.id: number for number, level in enumerate(game.risk_levels)}
        window = np.array([windows[name] for name, _, _ in arrivals], np.int64)
        level = np.array([levels[name] for _, _, name in arrivals], np.int64)
        stakes = {(t.id, name): own.payoffs() for t in game.targets for name, own in (t.by_risk_level or {}).items()}
        usual = {target.id: target.payoffs() for target in game.targets}
        covered, uncovered = np.array([stakes.get(key[1:]) or usual[key[1]] for key in arrivals]).reshape(-1, 2).T
        prior = np.array([each.attacker_probability for each in game.risk_levels], float)
        allowed = _allowed(game, [key[1] for key in arrivals], level, window)
        open_teams = allowed & ~game.avoided[window]
        allowed = np.where(open_teams.any(1, keepdims=True), open_teams, allowed)
        allowed[drawn:] = True
        group = np.arange(len(window))
        if game.policy != "per_target":
            alike = np.c_[window, level * (game.policy == "per_risk_level"), np.packbits(allowed, axis=1)]
            group[:drawn] = np.unique(alike[:drawn], axis=0, return_inverse=True)[1]
        posted = np.array(
            [[(own.capacity or {}).get(each.id, each.capacity) for each in game.resources] for own in game.windows]
        )
        return Checkpoint(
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
            drawn=drawn,
            fixed=fixed,
        )


def _planned(game: ScreeningGame, posted: Ints) -> Ints:
    left = posted
    if game.headroom:
        least = np.floor(game.headroom.usable(posted)).astype(np.int64)
        left = least if game.headroom.required else np.clip(game.planned_capacity, least, posted)
    given = [[(own.planned_capacity or {}).get(each.id, -1) for each in game.resources] for own in game.windows]
    return np.where(np.array(given) < 0, left, given)


def _fixed(game: ScreeningGame) -> Floats:
    """Return the fixed categories' chances. Those that sum to 1 as nearly as floats can are kept to the last digit."""
    given = [own.fixed[target][level] for own in game.windows if own.fixed for target, level, _ in own.categories()]
    places, chances = {team.id: n for n, team in enumerate(game.teams)}, np.zeros((len(given), len(game.teams)))
    for row, teams in zip(chances, given, strict=True):
        for team, chance in teams.items():
            row[places[team]] = chance
    total = chances.sum(1, keepdims=True)
    return chances / np.where(np.abs(total - 1) > _ROUNDING, total, 1)


def _allowed(game: ScreeningGame, targets: list[str], level: Ints, window: Ints) -> Mask:
    places = {team.id: place for place, team in enumerate(game.teams)}

    def mask(teams: list[str] | None) -> Mask:
        row = np.full(len(places), teams is None)
        row[[places[name] for name in teams or ()]] = True
        return row

    allowed: Mask = np.array([mask(each.teams) for each in game.risk_levels])[level]
    levels = {each.id: place for place, each in enumerate(game.risk_levels)}
    for place, each in enumerate(game.windows):
        members = np.flatnonzero(window == place) if each.teams else window[:0]
        for name, teams in (each.teams or {}).items():
            allowed[members[level[members] == levels[name]]] = mask(teams)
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
