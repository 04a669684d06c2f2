"""Reads the strategies that list their deployments, and has them audited."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np

from app.base import Json
from app.base.arrays import Floats, Ints
from app.games.allocation import AllocationGame
from app.games.externalities import ExternalitiesGame
from app.games.matrix import MatrixGame
from app.games.schedules import SchedulesGame
from app.games.staffing import StaffingGame
from app.games.targets import TargetsGame
from app.games.tours import ToursGame
from app.plans.draw.choices import ActionPlan, AllocationPlan
from app.plans.draw.links import Sets
from app.plans.draw.posts import PostsPlan
from app.plans.draw.rosters import LotteryPlan, RosterPlan
from app.plans.draw.timeline import Timeline
from app.plans.draw.tours import TourPlan
from workers.audit import allocation, matrix, posts, schedules, staffing, tolerances, tours
from workers.audit.verdict import AuditFailure, Verdict, require

OptionT = TypeVar("OptionT", bound=str | tuple[Any, ...])


def check_schedules(game: SchedulesGame, certificate: Json) -> Verdict:
    return schedules.audit(game, _roster(certificate))


def check_tours(game: ToursGame, certificate: Json) -> Verdict:
    def option(tour: Json) -> tuple[str, tuple[str, ...]]:
        return tour["base"], tuple(tour["flights"])

    if certificate.get("stints"):
        timeline, options = _of_stints(certificate, option)
    else:
        timeline, options = _timeline(certificate, lambda deployment: map(option, deployment["tours"]))
    bases, base = _distinct([name for name, _ in options])
    flights, flown = _distinct([name for _, legs in options for name in legs])
    legs = Sets(start=np.cumsum([0, *(len(legs) for _, legs in options)]), member=flown, members=len(flights))
    return tours.audit(game, TourPlan(timeline=timeline, bases=bases, base=base, flights=flights, legs=legs))


def check_staffing(game: StaffingGame, certificate: Json) -> Verdict:
    strategy = certificate["result"]["strategy"]
    if strategy["mix"] is not None:
        require(not strategy.get("lotteries"), "it has both a mix and lotteries")
        return staffing.audit(game, _roster(certificate))
    units = strategy.get("lotteries") or []
    return staffing.audit(
        game, LotteryPlan(resources=[unit["resource"] for unit in units], chances=[unit["schedules"] for unit in units])
    )


def check_externalities(game: ExternalitiesGame, certificate: Json) -> Verdict:
    timeline, taken = _timeline(certificate, lambda deployment: [str(post) for post in deployment["posts"]])
    return posts.audit_externalities(game, PostsPlan(timeline=timeline, posts=taken))


def check_allocation(game: AllocationGame, certificate: Json) -> Verdict:
    timeline, cells = _timeline(certificate, lambda each: [(asset, item, n) for asset, item, n in each["cells"]])
    assets, objects, amounts = [c[0] for c in cells], [c[1] for c in cells], [c[2] for c in cells]
    return allocation.audit(game, AllocationPlan(timeline=timeline, assets=assets, objects=objects, amounts=amounts))


def check_matrix(game: MatrixGame, certificate: Json) -> Verdict:
    timeline, taken = _timeline(certificate, lambda deployment: [str(deployment["action"])])
    require(set(game.actions).issuperset(taken), "an action is not the game's")
    option = np.array([game.actions.index(action) for action in taken])[timeline.option]
    order = np.argsort(timeline.start)
    played = Timeline(option=option[order], start=timeline.start[order], end=timeline.end[order])
    return matrix.audit(game, ActionPlan(timeline=played, actions=game.actions))


def check_targets(game: TargetsGame, certificate: Json) -> Verdict:
    """Audit a `targets` certificate, which lists only coverage and no deployments."""
    stated = certificate["result"]["strategy"]["coverage"]
    require(stated.keys() == {target.id for target in game.targets}, "the targets are not the game's")
    return posts.evaluate_targets(game, np.array([stated[target.id] for target in game.targets], float))


def _roster(certificate: Json) -> RosterPlan:
    def pairs(deployment: Json) -> list[tuple[str, str]]:
        return [(resource, name) for resource, taken in deployment["assignments"].items() for name in taken]

    if certificate.get("stints"):
        timeline, options = _of_stints(certificate, lambda stint: (stint["resource"], stint["schedule"]))
    else:
        timeline, options = _timeline(certificate, pairs)
    resources, resource = _distinct([name for name, _ in options])
    return RosterPlan(
        timeline=timeline, resources=resources, resource=resource, schedules=[name for _, name in options]
    )


def _distinct(names: list[str]) -> tuple[list[str], Ints]:
    """Return the distinct names in the order in which they first appear, and each name's place among them."""
    places = {name: place for place, name in enumerate(dict.fromkeys(names))}
    return list(places), np.array([places[name] for name in names], np.int64)


def _timeline(certificate: Json, options_of: Callable[[Json], Iterable[OptionT]]) -> tuple[Timeline, list[OptionT]]:
    """Return the mix laid end to end on [0, 1), and the sorted options that it takes."""
    page = certificate["result"]["strategy"]["mix"]
    require(page["next"] is None and page["total"] == len(page["items"]), "the mix is not whole")
    chances = np.array([item["probability"] for item in page["items"]], float)
    require((chances > 0).all(), "a deployment's probability is not above 0")
    require(abs(chances.sum() - 1) <= tolerances.CHANCE, "the mix's probabilities do not sum to 1")
    edges = _edges(chances)
    # An option that neighbours share is one stint. A second copy in one deployment is a stint of its own.
    running: dict[tuple[OptionT, int], float] = {}
    stints: list[tuple[OptionT, float, float]] = []
    deployments = [Counter(options_of(item["deployment"])) for item in page["items"]]
    for edge, taken in zip(edges, [*deployments, Counter()], strict=True):
        copies = {(option, copy) for option, count in taken.items() for copy in range(count)}
        stints += [(key[0], running.pop(key), edge) for key in running.keys() - copies]
        running |= dict.fromkeys(copies - running.keys(), edge)
    return _numbered(stints)


def _of_stints(certificate: Json, option_of: Callable[[Json], OptionT]) -> tuple[Timeline, list[OptionT]]:
    require(not certificate["result"]["strategy"]["mix"]["items"], "it has both stints and a listed mix")
    try:
        return _numbered([(option_of(each), each["start"], each["end"]) for each in certificate["stints"]])
    except KeyError:
        raise AuditFailure("a stint is for another kind of game") from None


def _numbered(stints: list[tuple[OptionT, float, float]]) -> tuple[Timeline, list[OptionT]]:
    options = sorted({option for option, _, _ in stints})
    places = {option: place for place, option in enumerate(options)}
    start, end = np.array([stint[1:] for stint in stints]).reshape(-1, 2).T
    return Timeline(option=np.array([places[stint[0]] for stint in stints], np.int64), start=start, end=end), options


def _edges(chances: Floats) -> list[float]:
    """Return strictly rising cumulative chances from 0 to 1, so that no deployment is too rare to be audited."""
    edges = [0.0]
    for total in chances.cumsum()[:-1].tolist():
        edges.append(max(total, math.nextafter(edges[-1], math.inf)))
    edges.append(1.0)
    for place in reversed(range(len(chances))):
        edges[place] = min(edges[place], math.nextafter(edges[place + 1], 0))
    return edges
