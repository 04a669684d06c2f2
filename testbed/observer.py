"""What an observer who knows the strategy gains by watching part of a deployment.

He holds other draws, finds the one that looks most like what he has seen, and bets that the rest is as in that one.
A *blind* bet copies a draw at random.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial

import numpy as np

from app.base.arrays import Floats, Mask
from watchbill.json_object import Json

Facts = set[Hashable]
Tour = tuple[str, ...]

_RIDGE = 0.1


@dataclass(frozen=True)
class Bets:
    """The share of bets that win."""

    informed: float
    blind: float

    def __str__(self) -> str:
        return f"{self.informed:.1%} against {self.blind:.1%} blind"


def bets(deployments: list[Json], seen: Callable[[Json], Facts], hidden: Callable[[Json], Facts]) -> Bets:
    watched, rest = list(map(seen, deployments)), list(map(hidden, deployments))
    places = {fact: place for place, fact in enumerate(set().union(*watched))}
    table = np.zeros((len(watched), len(places)), np.float32)
    for row, facts in zip(table, watched, strict=True):
        row[[places[fact] for fact in facts]] = 1
    nearness = table @ table.T - table.sum(1) / 2
    np.fill_diagonal(nearness, -np.inf)

    def wins(guesses: list[int]) -> float:
        return sum(len(own & rest[g]) for own, g in zip(rest, guesses, strict=True)) / sum(
            len(rest[g]) for g in guesses
        )

    return Bets(wins(nearness.argmax(1).tolist()), wins([*range(1, len(rest)), 0]))


def on_the_afternoon(game: Json, rosters: list[Json]) -> Bets:
    """He sees every flight that leaves before 10:00, and bets on the tours that start from 12:00."""
    leaves, flown = _departures(game), _tours_of(game)
    return bets(
        rosters,
        lambda roster: {flight for tour in flown(roster) for flight in tour if leaves[flight] < "10:00"},
        lambda roster: {tour for tour in flown(roster) if leaves[tour[0]] >= "12:00"},
    )


def on_afternoon_flights(game: Json, rosters: list[Json]) -> Bets:
    """He sees every flight before 12:00, fits a linear model to most of the draws, and bets on the later flights."""
    leaves, flown = _departures(game), _tours_of(game)
    places, covered = {flight: place for place, flight in enumerate(leaves)}, np.zeros((len(rosters), len(leaves)))
    for row, roster in zip(covered, rosters, strict=True):
        row[[places[flight] for tour in flown(roster) for flight in tour]] = 1
    early = np.array([time < "12:00" for time in leaves.values()])
    known = len(rosters) * 9 // 10
    return _modelled(covered[:known], covered[known:], early, _linear)


def _modelled(known: Floats, watched: Floats, seen: Mask, model: Callable[[Floats, Floats, Floats], Floats]) -> Bets:
    """He fits a model to the `known` draws, and bets on the likeliest of the columns that are not `seen`.

    Blind, he bets on those that are most often taken. Either way he places as many bets as are taken on average.
    """
    hidden = known[:, ~seen]

    def wins(odds: Floats) -> float:
        picks = np.argsort(-odds, axis=1)[:, : round(hidden.sum(1).mean())]
        return float(np.take_along_axis(watched[:, ~seen], picks, 1).mean())

    return Bets(wins(model(known[:, seen], hidden, watched[:, seen])), wins(hidden.mean(0, keepdims=True)))


def _linear(seen: Floats, hidden: Floats, watched: Floats) -> Floats:
    """Ridge regression of the hidden columns on the seen ones."""
    centred = seen - seen.mean(0)
    spread = centred.T @ centred + _RIDGE * len(seen) * np.eye(seen.shape[1])
    return np.asarray(hidden.mean(0) + (watched - seen.mean(0)) @ np.linalg.solve(spread, centred.T @ hidden))


def _vote(seen: Floats, hidden: Floats, watched: Floats, sharpness: float) -> Floats:
    """Every known draw votes, with a weight that falls off with its distance from what he has seen."""
    nearness = watched @ seen.T - seen.sum(1) / 2
    return np.asarray(np.exp(sharpness * (nearness - nearness.max(1, keepdims=True))) @ hidden)


def on_the_return(game: Json, mix: list[Json]) -> tuple[int, float]:
    """The tours that are ever flown, and how often his best guess of a tour from its first flight is right."""
    flown = _tours_of(game)
    shares: defaultdict[Tour, float] = defaultdict(float)
    for item in mix:
        for tour in flown(item["deployment"]):
            shares[tour] += item["probability"]
    likeliest: defaultdict[str, float] = defaultdict(float)
    for tour, share in shares.items():
        likeliest[tour[0]] = max(likeliest[tour[0]], share)
    return len(shares), sum(likeliest.values()) / sum(shares.values())


def on_other_posts(game: Json, deployments: list[Json]) -> Bets:
    """He sees half of the targets."""
    half = {target["id"] for target in game["targets"][::2]}
    return bets(deployments, lambda each: half & set(each["posts"]), lambda each: set(each["posts"]) - half)


def on_other_posts_by_models(game: Json, own: list[Json], deployments: list[Json]) -> Bets:
    """He sees half of the targets, and takes the best of several models that he has fitted to draws of his `own`."""
    posts = [target["id"] for target in game["targets"]]
    known, watched = (np.array([np.isin(posts, d["posts"]) for d in each], float) for each in (own, deployments))
    models = [_linear, *(partial(_vote, sharpness=sharpness) for sharpness in (1, 3, 10))]
    seen = np.arange(len(posts)) % 2 == 0
    return max((_modelled(known, watched, seen, model) for model in models), key=lambda bets: bets.informed)


def on_later_windows(deployments: list[Json], window: int) -> Bets:
    """He sees one window, and bets on the exact split of each category in the next."""

    def splits(deployment: Json, place: int) -> Facts:
        return {str(row) for row in deployment["windows"][place]["assignments"] if len(row["teams"]) > 1}

    return bets(deployments, lambda each: splits(each, window), lambda each: splits(each, window + 1))


def _departures(game: Json) -> dict[str, str]:
    """Return each flight's local time of departure, as HH:MM, in a `tours` or a `schedules` game."""
    if game["kind"] == "tours":
        return {flight["id"]: flight["departure"][11:16] for flight in game["flights"]}
    return {target["id"]: target["label"].split()[2] for target in game["targets"]}


def _tours_of(game: Json) -> Callable[[Json], list[Tour]]:
    """Return a function that reads the tours of one of the game's deployments."""
    if game["kind"] == "tours":
        return lambda roster: [tuple(tour["flights"]) for tour in roster["tours"]]
    tours = {tour["id"]: tuple(tour["targets"]) for tour in game["schedules"]}
    return lambda roster: [tours[name] for taken in roster["assignments"].values() for name in taken]
