"""Plans for the two general kinds of game."""

from dataclasses import dataclass

from app.base import Json
from app.base.arrays import Ints
from app.plans.draw.plan import MixPlan


@dataclass(frozen=True, kw_only=True)
class AllocationPlan(MixPlan):
    """An option is an amount in a cell."""

    assets: list[str]
    """(options,), like the next two."""
    objects: list[str]
    amounts: list[int]

    def deployment(self, options: Ints) -> Json:
        return {"cells": [[self.assets[each], self.objects[each], self.amounts[each]] for each in options.tolist()]}


@dataclass(frozen=True, kw_only=True)
class ActionPlan(MixPlan):
    """An option is an action, and exactly one is always taken."""

    actions: list[str]

    def deployment(self, options: Ints) -> Json:
        return {"action": self.actions[options[0]]}
