"""Whole team totals for one window. Capacity depends on nothing else."""

from dataclasses import dataclass

import numpy as np

from app.arrays import Floats, Ints
from workers.solvers.linear import Brake, Builder, solve_milp
from workers.solvers.screening.game import Screening

DISTANCE = 0.1
_LAST_RESORT = 2


def _middling(each: Floats) -> float:
    """A unit for (pools, teams) gains a person. In the largest, a huge pool's would be under a solver's tolerance."""
    best = each.max(1)[each.any(1)]
    return float(np.sqrt(max(best.min(), best.max() * 1e-10) * best.max())) if len(best) else 1.0


@dataclass(frozen=True)
class Reply:
    totals: Ints | None
    gain: float
    bound: float
    """No totals gain more."""


@dataclass(frozen=True, kw_only=True)
class Room:
    """What one window's totals must keep to."""

    crowd: int
    uses: Ints
    most: Ints
    """(resources,): the highest load."""
    least: Ints

    @classmethod
    def all_of(cls, game: Screening) -> list["Room"]:
        return [
            cls(crowd=int(crowd), uses=game.uses, most=most, least=least)
            for crowd, most, least in zip(game.crowd, game.capacity, game.least_load, strict=True)
        ]

    def holds(self, totals: Ints) -> bool:
        load = self.uses @ totals
        return bool(
            totals.min() >= 0 and totals.sum() == self.crowd and ((self.least <= load) & (load <= self.most)).all()
        )

    def steps(self, builder: Builder, origin: Ints, *, reach: float, gain: Floats | float = 0.0) -> Ints:
        """Variables for whole totals, counted from `origin` so that a huge crowd costs no precision."""
        lower, upper = np.maximum(-origin, -reach), np.minimum(self.crowd - origin, reach)
        steps = builder.variables(len(origin), lower=lower, upper=upper, gain=gain, whole=True)
        builder.put(builder.equations(1, self.crowd - origin.sum()), steps)
        load = self.uses @ origin
        builder.put_matrix(builder.rows(len(load), lower=self.least - load, upper=self.most - load), steps, self.uses)
        return steps

    def assign(
        self, builder: Builder, each: Floats, arrivals: Floats, origin: Ints, *, reach: float
    ) -> tuple[Ints, Ints, float]:
        """Variables for `steps`, and for (pools, teams) people who come to those totals and gain `each`.

        The third part is what 1 of the objective is worth.
        """
        scale, steps = _middling(each), self.steps(builder, origin, reach=reach)
        people = builder.variables(each.shape, upper=arrivals[:, None], gain=each / scale)
        builder.put(builder.equations(len(arrivals), arrivals)[:, None], people)
        summed = builder.equations(len(origin), origin)
        builder.put(summed, people)
        builder.put(summed, steps, -1)
        return steps, people, scale

    def nearest(self, wanted: Floats, gain: Floats, brake: Brake, *, fewest: Floats | None = None) -> Ints | None:
        """Totals that weigh `gain`, for each person on a team, against `DISTANCE` from `wanted`.

        Falling under a team's `fewest` is a last resort.
        """
        origin = np.maximum(wanted, 0).round().astype(np.int64)
        if np.abs(wanted - origin).max() < 1e-7 and self.holds(origin):
            return origin
        builder = Builder()
        steps = self.steps(builder, origin, reach=np.inf, gain=gain)
        if fewest is not None:
            kept = builder.rows(len(origin), lower=np.ceil(fewest - 1e-7) - origin)
            builder.put(kept, steps)
            builder.put(kept, builder.variables(len(origin), upper=np.inf, gain=-_LAST_RESORT))
        distance = builder.variables(len(origin), upper=np.inf, gain=-DISTANCE)
        for sign in (1, -1):
            rows = builder.rows(len(origin), upper=sign * (wanted - origin))
            builder.put(rows, steps, sign)
            builder.put(rows, distance, -1)
        solution = solve_milp(builder.build(), brake, within=DISTANCE / 10)
        return self._checked(origin, solution.values[steps]) if solution.found else None

    def best_reply(
        self, gain: Floats, arrivals: Floats, origin: Ints, brake: Brake, *, reach: float, within: float, seconds: float
    ) -> Reply:
        """The totals that gain most against an attack. `gain` is (pools, teams), for sending a whole pool."""
        threatened = gain.any(1)
        each = np.vstack([gain[threatened] / arrivals[threatened, None], np.zeros(len(origin))])
        arrivals = np.r_[arrivals[threatened], arrivals[~threatened].sum()]
        builder = Builder()
        steps, _, scale = self.assign(builder, each, arrivals, origin, reach=reach)
        solution = solve_milp(builder.build(), brake, within=within / scale, seconds=seconds)
        if not solution.found:
            return Reply(None, -np.inf, np.inf)
        return Reply(self._checked(origin, solution.values[steps]), solution.objective * scale, solution.bound * scale)

    def _checked(self, origin: Ints, steps: Floats) -> Ints | None:
        totals = origin + steps.astype(np.int64)
        return totals if self.holds(totals) else None
