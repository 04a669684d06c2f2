"""The bound that an attack and prices prove. docs/explanation/proof.md derives each formula.

Any attack and any prices give a true bound, so nothing here trusts where they came from.
"""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from pkgutil import resolve_name
from typing import Any

import numpy as np

from app.base.arrays import Floats, Ints, sum_by
from app.games.checkpoint import Queue
from app.games.externalities import ExternalitiesGame
from app.games.matrix import MatrixGame
from app.games.payoffs import GuardedTarget
from app.games.schedules import SchedulesGame
from app.games.screening import ScreeningGame
from app.games.target_table import TargetTable
from app.games.targets import TargetsGame
from app.games.tours import ToursGame
from app.kinds import KINDS
from app.messages.requests import Game
from app.plans.evaluation.checkpoint import Checkpoint
from workers.audit import tolerances
from workers.audit.flights import Flights
from workers.audit.heaviest import TourSearch
from workers.audit.posts import posts_reach
from workers.audit.verdict import AuditFailure, require

Entries = Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class Bound:
    """A bound as it was computed in floating point."""

    value: float
    rounding: float
    """The most by which rounding may have lowered `value`."""

    @classmethod
    def of(cls, *terms: Floats | float, cancelled: float = 0.0) -> "Bound":
        """Sum the `terms`. `cancelled` is the size of what was added and subtracted again within them."""
        every = np.hstack(terms)
        return cls(math.fsum(every.tolist()), tolerances.ROUNDING * (float(np.abs(every).sum()) + cancelled))


@dataclass(frozen=True)
class Witness:
    """What a certificate offers as proof."""

    attack: Entries
    prices: Entries
    floor_prices: Entries


@dataclass(frozen=True)
class _Units:
    """One type of unit. Schedules are given by number."""

    count: int
    allowed: slice | list[int] = field(default_factory=lambda: slice(None))
    fixed: list[int] = field(default_factory=list)

    def heaviest(self, weight: Floats) -> Floats:
        """Return the weights of the schedules that these units would best take, including the fixed ones."""
        free = weight[np.setdiff1d(np.arange(len(weight))[self.allowed], self.fixed) if self.fixed else self.allowed]
        return np.concatenate([weight[self.fixed], np.sort(np.maximum(free, 0))[::-1][: self.count - len(self.fixed)]])


def certified_bound(game: Game, attack: Entries, prices: Entries, floor_prices: Entries = ()) -> Bound:
    """Return the bound that the attack and prices prove. Raises `AuditFailure` if they are not valid."""
    formula = KINDS[game.kind].bound
    if formula is None:
        raise AuditFailure("this kind of game has no bound from an attack")
    bound: Bound = resolve_name(formula)(game, Witness(attack, prices, floor_prices))
    return bound


def screening_bound(game: ScreeningGame, witness: Witness) -> Bound:
    checkpoint, attack, prices = Checkpoint.read(game), witness.attack, witness.prices
    methods, resources = _places(game.attack_methods), _places(resource.id for resource in game.resources)
    chances, price = np.zeros((len(checkpoint.window), len(methods))), np.zeros(checkpoint.capacity.shape)
    cells = _find(attack, checkpoint.places, "window", "target", "risk_level"), _find(attack, methods, "method")
    np.add.at(chances, cells, _amounts(attack, "probability"))
    chances *= _rescaling(chances.sum(1), checkpoint.level, checkpoint.prior)[:, None]
    cells = _find(prices, _places(window.id for window in game.windows), "window"), _find(prices, resources, "resource")
    np.add.at(price, cells, _amounts(prices, "price"))
    waiting = np.zeros(len(resources))
    if game.queue:
        _hold_to_the_penalty(price, game.queue)
        waiting[:] = [(game.queue.waiting or {}).get(name, 0) for name in resources]

    caught, missed = chances @ checkpoint.detection.T, chances @ (1 - checkpoint.detection.T)
    earned = checkpoint.covered[:, None] * caught + checkpoint.uncovered[:, None] * missed
    cost = checkpoint.arrivals[:, None] * (price @ checkpoint.uses.T)[checkpoint.window]
    # A fixed category has no choice of team, and no capacity limits it.
    fixed = slice(checkpoint.drawn, None)
    for by_team in (caught, missed, earned):
        by_team[fixed] = (by_team[fixed] * checkpoint.fixed).sum(1, keepdims=True)
    cost[fixed] = 0
    profit = np.zeros((checkpoint.group.max(initial=-1) + 1, len(checkpoint.uses)))
    np.add.at(profit, checkpoint.group, np.where(checkpoint.allowed, earned - cost, -np.inf))
    best = np.arange(len(checkpoint.group)), profit.argmax(1)[checkpoint.group]
    cancelled = np.abs(checkpoint.covered) @ caught[best] + np.abs(checkpoint.uncovered) @ missed[best]
    rent = (price * checkpoint.capacity).ravel()
    return Bound.of(earned[best], -cost[best], rent, -price[0] * waiting, cancelled=float(cancelled))


def _hold_to_the_penalty(price: Floats, queue: Queue) -> None:
    """Require that no price exceeds the next window's plus the penalty for waiting, and clip rounding in place."""
    later = np.full(price.shape[1], np.inf if queue.must_clear else 0.0)
    for own in price[::-1]:
        most = later + queue.penalty
        require(
            (own <= most * (1 + tolerances.PRICE_STEP)).all(),
            "a price passes the next window's by more than the penalty",
        )
        later = np.minimum(own, most, out=own)


def schedules_bound(game: SchedulesGame, witness: Witness) -> Bound:
    places, names = _places(target.id for target in game.targets), _places(each.id for each in game.schedules)
    sets = [[places[name] for name in schedule.targets] for schedule in game.schedules]
    units = [
        _Units(
            each.count,
            slice(None) if each.schedules is None else [names[name] for name in each.schedules],
            [names[name] for name in each.fixed or ()],
        )
        for each in game.resources
    ]
    _require_on_coverable(witness, set(game.uncoverable()), len(places))
    return _coverage_bound(game.targets, sets, units, witness, exclusive=game.overlap == "forbidden")


def tours_bound(game: ToursGame, witness: Witness) -> Bound:
    bare, flights = set(game.uncoverable()), Flights.of(game)
    _require_on_coverable(witness, bare, len(game.flights))
    priced, search = _PricedTargets.of(game.flights, witness), TourSearch(flights)
    heaviest, flown = [], np.zeros(len(game.flights), bool)
    for number, base in enumerate(game.bases):
        if base.count:
            legs = search.legs(number)
            heaviest.append(base.count * search.heaviest(number, legs, priced.weight))
            flown |= np.any(legs, axis=0)
    # The game's list comes from the code that the solver uses, so it is confirmed here.
    in_no_tour = {game.flights[place].id for place in np.flatnonzero(~flown).tolist()}
    require(bare == in_no_tour, "the flights that are set aside are not those that no tour holds")
    return priced.bound(heaviest)


def _require_on_coverable(witness: Witness, bare: set[str], targets: int) -> None:
    on_coverable = len(bare) == targets or bare.isdisjoint(each.get("target") for each in witness.attack)
    require(on_coverable, "the attack is on a target that nothing covers")


def externalities_bound(game: ExternalitiesGame, witness: Witness) -> Bound:
    """A post earns at each target what its strength averts there, less the target's price, or else nothing."""
    priced, reach = _PricedTargets.of(game.targets, witness), posts_reach(game).values()
    post = np.repeat(np.arange(len(reach)), [len(own) for own in reach])
    target = np.array([target for own in reach for target in own], np.int64)
    strength = np.array([strength for own in reach for strength in own.values()])
    earned = np.maximum(strength * priced.averted[target] - priced.price[target], 0)
    # A target whose `min_coverage` is 1 has a post of full strength in every deployment, so no weaker one counts.
    earned[(strength < 1) & (TargetTable.of(game.targets).floors[target] == 1)] = 0
    return priced.bound([_Units(game.resource_count).heaviest(sum_by(post, earned, len(reach)))])


def targets_bound(game: TargetsGame, witness: Witness) -> Bound:
    return _coverage_bound(game.targets, None, [_Units(game.resource_count)], witness, exclusive=False)


def _coverage_bound(
    targets: Sequence[GuardedTarget],
    sets: list[list[int]] | None,
    units: Sequence[_Units],
    witness: Witness,
    *,
    exclusive: bool,
) -> Bound:
    """Bound a coverage game. `sets` has each schedule's targets; if it is None, each target is a schedule."""
    priced = _PricedTargets.of(targets, witness)
    weight = priced.weight if exclusive else np.maximum(priced.weight, 0)
    if sets is not None:
        members = np.array([target for each in sets for target in each], np.int64)
        weight = sum_by(np.repeat(np.arange(len(sets)), [len(each) for each in sets]), weight[members], len(sets))
    return priced.bound(each.heaviest(weight) for each in units)


@dataclass(frozen=True)
class _PricedTargets:
    """What a witness makes of a coverage game's targets."""

    averted: Floats
    """What covering each target fully earns, before its price."""
    price: Floats
    constants: tuple[Floats, ...]
    """The terms of the bound that do not depend on what is covered."""
    cancelled: float

    @classmethod
    def of(cls, targets: Sequence[GuardedTarget], witness: Witness) -> "_PricedTargets":
        table = TargetTable.of(targets)
        require(table.attacker is None, "an attack bounds only a zero-sum game")
        places, (covered, uncovered) = _places(table.ids), table.defender
        chance, price, floor_price = (
            sum_by(_find(entries, places, "target"), _amounts(entries, amount), len(targets))
            for entries, amount in (
                (witness.attack, "probability"),
                (witness.prices, "price"),
                (witness.floor_prices, "price"),
            )
        )
        chance *= _rescaling(chance, np.zeros(len(targets), np.int64), np.ones(1))
        averted = chance * (covered - uncovered) + floor_price
        owed = (-floor_price * table.floors)[floor_price != 0]
        return cls(averted, price, (chance * uncovered, price, owed), float(averted.sum()))

    @property
    def weight(self) -> Floats:
        """What covering each target earns, after its price."""
        return self.averted - self.price

    def bound(self, heaviest: Iterable[Floats | float]) -> Bound:
        """Return the bound, given the weights of all that the units would best take."""
        return Bound.of(*self.constants, *heaviest, cancelled=self.cancelled)


def matrix_bound(game: MatrixGame, witness: Witness) -> Bound:
    types, attack = game.attacker_types, witness.attack
    table = np.hstack([each.defender_payoffs for each in types])
    opposite = np.array_equal(table, -np.hstack([each.attacker_payoffs for each in types]))
    require(opposite, "an attack bounds only a zero-sum game")
    require(not witness.prices, "a matrix game has no prices")
    places = _places((each.id, action) for each in types for action in each.actions)
    chance = sum_by(_find(attack, places, "attacker_type", "action"), _amounts(attack, "probability"), len(places))
    prior = np.array([each.probability for each in types])
    chance *= _rescaling(chance, np.repeat(np.arange(len(types)), [len(t.actions) for t in types]), prior / prior.sum())
    # An action whose terms are huge and cancel may be the best one, even if rounding makes another look better.
    earned, rounding = table @ chance, tolerances.ROUNDING * (np.abs(table) @ chance)
    return Bound(float(earned.max()), float((earned + rounding).max() - earned.max()))


def _places(names: Iterable[Hashable]) -> dict[Any, int]:
    return {name: place for place, name in enumerate(names)}


def _find(entries: Entries, places: Mapping[Any, int], *fields: str) -> Ints:
    try:
        return np.array([places[key] for key in map(itemgetter(*fields), entries)], np.int64)
    except KeyError:
        raise AuditFailure("an attack or a price names something that the game does not have") from None


def _amounts(entries: Entries, name: str) -> Floats:
    amounts = np.array([entry[name] for entry in entries], float)
    require((np.isfinite(amounts) & (amounts >= 0)).all(), f"a {name} is negative")
    require((amounts <= tolerances.LARGEST_PRICE).all(), f"a {name} is too large")
    return amounts


def _rescaling(chance: Floats, attacker: Ints, prior: Floats) -> Floats:
    """Return the factors that make each attacker type's chances sum to exactly his `prior`."""
    total, prior = sum_by(attacker, chance, len(prior))[attacker], prior[attacker]
    require(
        (np.abs(total - prior) <= tolerances.ATTACK_SUM * prior).all(),
        "the attack does not sum to the attacker's probability",
    )
    return np.divide(prior, total, out=np.zeros(len(total)), where=total > 0)
