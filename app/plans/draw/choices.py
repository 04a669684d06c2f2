"""The plans of `allocation` and `matrix` games."""

from dataclasses import dataclass

from app.base import Json
from app.base.arrays import Ints
from app.plans.draw.plan import MixPlan


@dataclass(frozen=True, kw_only=True)
class AllocationPlan(MixPlan):
    """The plan of an allocation game. Each option is an amount in a cell."""

    assets: list[str]
    """(options,), as are `objects` and `amounts`."""
    objects: list[str]
    amounts: list[int]

    def deployment(self, options: Ints) -> Json:
        return {"cells": [[self.assets[each], self.objects[each], self.amounts[each]] for each in options.tolist()]}


@dataclass(frozen=True, kw_only=True)
class ActionPlan(MixPlan):
    """The plan of a matrix game. Each option is an action, and exactly one is always taken."""

    actions: list[str]

    def deployment(self, options: Ints) -> Json:
        return {"action": self.actions[options[0]]}
