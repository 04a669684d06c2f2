"""Scores a coverage that a caller brings, and checks that the game's units can give it."""

import math
import re
from collections.abc import Callable
from functools import partial

import numpy as np

from app.base import Json
from app.base.arrays import Floats, Mask
from app.base.notices import notice, with_notices
from app.games.allocation import AllocationGame
from app.games.base import some_of
from app.games.externalities import ExternalitiesGame
from app.games.faults import Faults, unknown
from app.games.practice import CoveragePractice, Rule
from app.games.schedules import SchedulesGame
from app.games.targets import TargetsGame
from app.plans.evaluation.coverage import FLOOR_SLACK, Attacker, GuardedGame, allocation_score
from app.plans.evaluation.reach import EXACT, Find, Solvers, Unreachable, Unsettled, nearest, rounding_of
from app.plans.evaluation.violations import violation

_REST_OF_A_MIX = re.compile(r"/v1/jobs/([0-9a-f]{32})/mix")
_ROUNDED = notice(
    "coverage_rounded",
    "The units can give this coverage only within the rounding of its numbers, "
    "so a nearby one that they can give was scored.",
)


class _Coverage:
    """A caller's coverage, and what has been found wrong with it."""

    def __init__(self, game: GuardedGame | AllocationGame, practice: CoveragePractice) -> None:
        given, faults = {target.id: practice.coverage.get(target.id, 0.0) for target in game.targets}, Faults()
        for name in practice.coverage:
            if name not in given:
                faults.add(("strategy", "coverage", name), unknown("target", name, given))
        faults.raise_any()
        self._game, self._mix, self._ids = game, practice.mix, list(given)
        self._wanted = np.array(list(given.values()), float)
        rounding = rounding_of(self._wanted)
        self._least, self._most = np.maximum(self._wanted - rounding, 0), np.minimum(self._wanted + rounding, 1)
        self._violations: list[Json] = []
        self._out_of_reach = False

    def check_floors(self, floors: Floats) -> None:
        """Record a violation for targets below `min_coverage`. A number that was only rounded below it is raised."""
        if (broken := self._most < floors - FLOOR_SLACK).any():
            self._add("min_coverage", "It covers {} less often than their `min_coverage`.", broken)
        kept = np.where(floors < 1, floors - FLOOR_SLACK, 1) * ~broken
        self._wanted, self._least, self._most = np.maximum([self._wanted, self._least, self._most], kept)

    def check_coverable(self, coverable: Mask) -> None:
        if (bare := (self._least > EXACT) & ~coverable).any():
            self._add("reach", "It covers {}, which no unit can reach.", bare)
            self._out_of_reach = True

    def check_total(self, most: int) -> None:
        """Record a violation if the coverage sums to more than `most`, which no deployment can exceed."""
        if (self._least - EXACT).clip(0).sum() > most:
            load = round(float(self._wanted.sum()), 9)
            detail = f"The coverage sums to {load:g}, and the units can cover at most {most:,} targets at once."
            self._violations.append(violation("capacity", detail, resource="units", load=load, capacity=most))
            self._out_of_reach = True

    def finder(self, solvers: Solvers, name: str) -> Find:
        """Return the search of that name in `workers.reach.coverage`. It is loaded only when it is called."""
        rest = _REST_OF_A_MIX.search(str((self._mix or {}).get("next")))
        job_id, mix = rest[1] if rest else None, solvers.plan or self._mix
        return lambda *limits: solvers.load(f"coverage:{name}", job_id)(self._game, mix, *limits)

    def evaluation(self, score: Callable[[Floats], Json], find: Find, seconds: float, *, exactly: bool) -> Json:
        reached = self._wanted
        try:
            if not self._out_of_reach:
                reached = nearest(find, self._wanted, self._least, self._most, seconds, exactly=exactly)
        except Unreachable as proof:
            self._add("reach", "No mix of legal deployments gives this coverage of {}.", proof.targets)
        except Unsettled:
            detail = (
                f"Whether the units can give this coverage was not settled in {seconds:g} s. "
                "Send the whole `mix` of deployments with it, and that is checked instead."
            )
            self._violations.append(violation("unsettled", detail))
        found, rounded = score(self._wanted), reached is not self._wanted
        if rounded:
            found = min(score(reached), found, key=lambda each: (each["value"], each.get("coverable") or 0))
        return with_notices({"coverable": None} | found | {"violations": self._violations}, [_ROUNDED] * rounded)

    def _add(self, rule: Rule, detail: str, targets: Mask) -> None:
        names = [self._ids[place] for place in np.flatnonzero(targets).tolist()]
        self._violations.append(violation(rule, detail.format(some_of(names) if names else "any"), targets=names))


def score_targets(game: TargetsGame, practice: CoveragePractice, solvers: Solvers) -> Json:
    def find(least: Floats, most: Floats, _: float) -> Floats:
        """Find a coverage between the limits. Any coverage that sums to at most the number of units is reachable."""
        if (spare := game.resource_count - least.sum()) < 0:
            raise Unreachable(least > 0)
        room = (given - least).clip(0)
        return np.asarray(np.minimum(least + room * min(spare / max(room.sum(), EXACT), 1), most))

    coverage = _Coverage(game, practice)
    given = np.array([practice.coverage.get(target.id, 0.0) for target in game.targets])
    return _guarded(game, coverage, game.resource_count, find, solvers)


def score_externalities(game: ExternalitiesGame, practice: CoveragePractice, solvers: Solvers) -> Json:
    coverage, given = _Coverage(game, practice), {post: float(len(names)) for post, names in game.posts().items()}
    for (post, _), strength in game.partial_strengths().items():
        given[post] -= 1 - strength
    most = math.ceil(sum(sorted(given.values(), reverse=True)[: game.resource_count]))
    return _guarded(game, coverage, most, coverage.finder(solvers, "by_posts"), solvers)


def score_schedules(game: SchedulesGame, practice: CoveragePractice, solvers: Solvers) -> Json:
    coverage, length = _Coverage(game, practice), {schedule.id: len(schedule.targets) for schedule in game.schedules}
    own = ((each.count, length if each.schedules is None else each.schedules) for each in game.resources)
    most = sum(sum(sorted(map(length.__getitem__, tours), reverse=True)[:count]) for count, tours in own)
    return _guarded(game, coverage, most, coverage.finder(solvers, "by_tours"), solvers)


def score_allocation(game: AllocationGame, practice: CoveragePractice, solvers: Solvers) -> Json:
    coverage, score = _Coverage(game, practice), partial(allocation_score, game)
    return coverage.evaluation(score, coverage.finder(solvers, "by_cells"), solvers.seconds, exactly=False)


def _guarded(game: GuardedGame, coverage: _Coverage, most: int, find: Find, solvers: Solvers) -> Json:
    """Check and score a coverage. A general-sum one must be met exactly, since more cover can lower its value."""
    attacker = Attacker(game)
    coverage.check_floors(attacker.floors)
    coverage.check_total(most)
    coverage.check_coverable(attacker.coverable)
    return coverage.evaluation(attacker.score, find, solvers.seconds, exactly=attacker.general)
