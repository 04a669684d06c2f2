"""The general model: adversarial randomized allocation (Sinha 2018), zero-sum."""

from collections import defaultdict
from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import Field, Strict, model_validator

from app.base import Json
from app.base.notices import Notice, notice
from app.games.base import Amount, BaseGame, Count, Id, Input, Many, Probability, Some, rescaling_notices, some_of
from app.games.faults import Path
from app.games.payoffs import Target
from app.games.references import Names, References, items_of

Cell = Annotated[tuple[Id, Id], Strict(False)]
Weight = Annotated[tuple[Id, Id, Amount], Strict(False)]

COVERAGE_SLACK = 1e-9


class Constraint(Input):
    """Limits on the sum of some cells."""

    id: Id
    """The constraint's name."""
    cells: Annotated[list[Cell], Field(fail_fast=True)]
    """The `[asset, object]` pairs whose amounts the constraint adds up."""
    min: Count = 0
    """The smallest sum that is allowed."""
    max: Count | None = None
    """The largest sum that is allowed. Every cell must be in at least one constraint that has a `max`."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.max is not None and self.min > self.max:
            raise ValueError("`min` is over `max`.")
        return self


class AttackerType(Input):
    """One sort of attacker."""

    id: Id
    """The type's name."""
    probability: Probability
    """The chance that the attacker is of this type. The types' probabilities must sum to 1, within 0.001."""


class WeightedTarget(Target):
    """A target, and the cells that protect it."""

    attacker_type: Id | None = None
    """The attacker type that can attack this target. Give it if, and only if, the game has `attacker_types`."""
    weights: Annotated[list[Weight], Field(fail_fast=True)]
    """`[asset, object, weight]` triples. The target's coverage is this weighted sum, and must never exceed 1."""


class AllocationGame(BaseGame):
    """A game that places whole amounts of assets on objects, under limits on the sums of those amounts."""

    kind: Literal["allocation"]
    """The kind of game."""
    assets: Some[Id]
    """The ids of the allocation's rows. A cell is an `[asset, object]` pair, and holds a whole amount."""
    objects: Some[Id]
    """The ids of the allocation's columns."""
    constraints: Many[Constraint]
    """Limits that every deployment keeps."""
    attacker_types: Some[AttackerType] | None = None
    """The types of attacker. By default there is one type, who can attack every target."""
    targets: Some[WeightedTarget]
    """What may be attacked."""

    @staticmethod
    def check(game: References) -> None:
        names = game.define("assets", "asset"), game.define("objects", "object")
        types = game.define("attacker_types", "attacker type")
        game.define("constraints", "constraint")
        game.define("targets", "target")
        game.sum_to_one("attacker_types", "probability")
        bounded: set[tuple[str, str]] = set()
        for path, constraint in game.entries("constraints"):
            cells = _cells(game, names, path, constraint, "cells")
            bounded |= cells if constraint.get("max") is not None else set()
        typed = game.game.get("attacker_types") is not None
        for path, target in game.entries("targets"):
            _cells(game, names, path, target, "weights")
            if typed:
                game.one(types, (*path, "attacker_type"), target.get("attacker_type"))
            elif target.get("attacker_type") is not None:
                game.fault((*path, "attacker_type"), "The game has no `attacker_types`.")
        assets, objects = (each.places or {} for each in names)
        if free := next((cell for cell in product(assets, objects) if cell not in bounded), None):
            detail = f"Nothing bounds the cell {list(free)!r}: every cell must be in a constraint with a `max`."
            game.fault(("constraints",), detail)

    def faults(self) -> list[tuple[Path, str]]:
        """Find targets whose coverage exceeds 1 when their heaviest cells are filled. The worker finds the others."""
        if any(constraint.min for constraint in self.constraints):
            return []
        limits: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
        for number, constraint in enumerate(self.constraints):
            for cell in constraint.cells if constraint.max is not None else ():
                limits[cell].append(number)
        found: list[tuple[Path, str]] = []
        for place, target in enumerate(self.targets):
            used, coverage = defaultdict[int, int](int), 0.0
            for asset, item, weight in sorted(target.weights, key=lambda each: -each[2]):
                amount = min((self.constraints[number].max or 0) - used[number] for number in limits[asset, item])
                coverage += weight * amount
                for number in limits[asset, item]:
                    used[number] += amount
            if coverage > 1 + COVERAGE_SLACK:
                found.append(excess_coverage(place, coverage))
        return found

    def sizes(self) -> dict[str, int]:
        cells = len(self.assets) * len(self.objects)
        entries = sum(len(each.cells) for each in self.constraints) + sum(len(each.weights) for each in self.targets)
        counts = {"cells": cells, "constraints": len(self.constraints), "targets": len(self.targets)}
        return {
            **counts,
            "rows": min(cells, sum(each.max or 0 for each in self.constraints)),
            "expanded": cells + entries,
        }

    def uncoverable(self) -> list[str]:
        shut = {cell for constraint in self.constraints if constraint.max == 0 for cell in constraint.cells}
        return [t.id for t in self.targets if not any(w and (asset, item) not in shut for asset, item, w in t.weights)]

    def notices(self) -> list[Notice]:
        types, present = self.attacker_types or [], {target.attacker_type for target in self.targets}
        found = rescaling_notices([each.probability for each in types] or [1])
        if idle := [each.id for each in types if each.id not in present]:
            text = f"Attacker type {some_of(idle)} has no target, and therefore adds 0 to the value."
            found.append(notice("unused_attacker_types", text, ids=idle))
        if bare := self.uncoverable():
            text = f"No cell covers target {some_of(bare)}, which still counts in the value."
            found.append(notice("uncoverable_targets", text, ids=bare))
        return found


def excess_coverage(target: int, coverage: float) -> tuple[Path, str]:
    """Return the place and the message of the fault that a target's coverage can be over 1."""
    detail = f"A legal deployment gives this target coverage {coverage:.6g}, which is over 1. "
    return ("game", "targets", target, "weights"), detail + "Lower its weights, or add a constraint on its cells."


def _cells(game: References, names: tuple[Names, Names], path: Path, holder: Json, field: str) -> set[Any]:
    seen = set()
    for index, entry in enumerate(items_of(holder, field)):
        if type(entry) is list and len(entry) >= 2:
            for side in (0, 1):
                game.one(names[side], (*path, field, index, side), entry[side])
            if type(entry[0]) is str and type(entry[1]) is str:
                if (cell := (entry[0], entry[1])) in seen:
                    game.fault((*path, field, index), "This cell is listed twice.")
                seen.add(cell)
    return seen
