"""Plans that put the marshals of each base on tours that the solver found."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from app.base import Json
from app.base.arrays import Ints
from app.plans.draw.links import Sets
from app.plans.draw.plan import ShuffledPlan


@dataclass(frozen=True, kw_only=True)
class TourPlan(ShuffledPlan):
    """A plan of tours. Each option is one base on one tour."""

    bases: list[str]
    base: Ints
    """(options,), sorted."""
    flights: list[str]
    legs: Sets
    """Each option's flights, in the order in which they are flown."""

    @cached_property
    def tours(self) -> list[Json]:
        """Each option as a deployment shows it."""
        legs = [self.flights[flight] for flight in self.legs.member.tolist()]
        spans = zip(self.base.tolist(), pairwise(self.legs.start.tolist()), strict=True)
        return [{"base": self.bases[base], "flights": legs[first:last]} for base, (first, last) in spans]

    def rows(self, window: int | None) -> int:
        return super().rows(window) * int((self.legs.start[1:] - self.legs.start[:-1]).max(initial=1))

    def deployment(self, options: Ints) -> Json:
        return {"tours": [self.tours[option] for option in options.tolist()]}

    def stints(self) -> list[Json]:
        """Return the whole mix as intervals of [0, 1), which is far shorter than a list of its deployments."""
        timeline = self.timeline
        spans = zip(timeline.option.tolist(), timeline.start.tolist(), timeline.end.tolist(), strict=True)
        return [self.tours[option] | {"start": start, "end": end} for option, start, end in spans]
