"""The exposure of a screening plan. An attack is a risk level at a target, in its weakest window and method."""

import numpy as np

from app.base import Json
from app.base.arrays import Floats, Ints
from app.games.base import rescaled
from app.games.screening import ScreeningGame
from app.plans.evaluation.responses import utilities
from app.plans.sensitivity.detection import Detection
from app.plans.sensitivity.exposure import Exposure


def of_screening(game: ScreeningGame, result: Json, plan: object = None) -> Exposure:
    """Read the result's strategy, which has the fixed windows too. Its queues cost the same whatever the inputs."""
    windows = result["strategy"]["windows"]
    categories = [each for window in windows for each in window["categories"]]
    targets = {target.id: place for place, target in enumerate(game.targets)}
    levels = {level.id: place for place, level in enumerate(game.risk_levels)}
    keys = [levels[each["risk_level"]] * len(targets) + targets[each["target"]] for each in categories]
    pairs, attack = np.unique(np.array(keys, np.int64), return_inverse=True)
    level, target = np.divmod(pairs, len(targets))
    names = list(levels)
    payoffs = [game.targets[t].payoffs_at(names[k]) for k, t in zip(level.tolist(), target.tolist(), strict=True)]
    covered, uncovered = np.array(payoffs, float).reshape(-1, 2).T
    caught = np.ones(len(pairs))
    np.minimum.at(caught, attack, [min(each["detection"].values()) for each in categories])
    waiting = sum(each["queue"] for window in windows for each in window["resources"])
    return Exposure(
        targets=list(targets),
        types=names,
        prior=np.array(rescaled([each.attacker_probability for each in game.risk_levels])),
        attacker=level,
        target=target,
        own=utilities(covered, uncovered, caught),
        detection=_detection(game, categories, attack, covered, uncovered) if categories else None,
        cost=game.queue.penalty * waiting if game.queue else 0.0,
    )


def _detection(
    game: ScreeningGame, categories: list[Json], attack: Ints, covered: Floats, uncovered: Floats
) -> Detection:
    given = {("resource", each.id): each.detection or {} for each in game.resources}
    given |= {("team", team.id): team.detection for team in game.teams if team.detection is not None}
    places, teams = {source: n for n, source in enumerate(given)}, {team.id: n for n, team in enumerate(game.teams)}
    distinct: dict[tuple[tuple[str, float], ...], int] = {}
    mix = np.array([distinct.setdefault(tuple(each["teams"].items()), len(distinct)) for each in categories])
    mixes = np.zeros((len(distinct), len(teams)))
    for row, chances in zip(mixes, distinct, strict=True):
        for team, chance in chances:
            row[teams[team]] = chance
    order = np.argsort(attack, kind="stable")
    return Detection(
        sources=list(given),
        methods=game.attack_methods,
        rates=np.array([[rates.get(method, 0) for method in game.attack_methods] for rates in given.values()], float),
        members=[
            [places["resource", name] for name in team.resources]
            if team.detection is None
            else [places["team", team.id]]
            for team in game.teams
        ],
        mixes=mixes,
        mix=mix[order],
        attack=attack[order],
        covered=covered,
        stake=covered - uncovered,
    )
