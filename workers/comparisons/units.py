"""The two comparisons of the kinds that place units on options."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp

from app.base import Json
from app.base.arrays import Floats, Mask
from app.games.externalities import ExternalitiesGame
from app.games.schedules import SchedulesGame
from app.games.targets import TargetsGame
from app.plans.evaluation.coverage import FLOOR_SLACK, GuardedGame
from app.plans.evaluation.responses import utilities
from workers.comparisons.at_random import coverage_at_random
from workers.comparisons.attacker import Opponent
from workers.comparisons.fixed import best_fixed
from workers.comparisons.trial import Trial
from workers.kinds.externalities import fleet_of
from workers.kinds.rosters import Tours
from workers.solvers.coverage.game import Fleet


@dataclass(frozen=True)
class Placings:
    """One kind's."""

    free_units: Callable[[Any], tuple[Fleet, Mask]]
    """From its game: the units that may be placed, and the targets that `fixed` schedules cover."""

    def at_random(self, game: GuardedGame, trial: Trial) -> Json | None:
        (fleet, held), attacker = self.free_units(game), Opponent(game)
        *halves, error = coverage_at_random(fleet, trial.stop)
        coverage, seen = (np.maximum(each, held) for each in halves)
        mean, error = (coverage + seen) / 2, error * ~held
        if (mean + error * (attacker.floors < 1) < attacker.floors - FLOOR_SLACK).any():
            return None
        found = attacker.worth(coverage, seen)
        if attacker.general and error.any():
            found["value"] = _kindest_in_doubt(attacker, mean, error)
        found = _capped(found, trial.result)
        trial.exposure = partial(attacker.exposure, mean, found)
        return found

    def fixed(self, game: GuardedGame, trial: Trial) -> Json | None:
        attacker = Opponent(game)
        if (best := best_fixed(*self.free_units(game), attacker, trial.stop)) is None:
            return None
        found, most = (_capped(each, trial.result) for each in best)
        trial.exposure = partial(attacker.exposure, best[0]["coverage"], found)
        leading = "coverable" if trial.result["coverable"] else "value"
        return found if most == found else trial.unproven(most, found[leading])


def _capped(score: Json, result: Json) -> Json:
    """No strategy passes the result's bound, so what an estimate has beyond it is its error."""
    among = result["coverable"] and min(score["coverable"], result["coverable"]["bound"])
    return {"value": min(score["value"], result["bound"]), "coverable": among}


def _kindest_in_doubt(attacker: Opponent, coverage: Floats, error: Floats) -> float:
    """The defender's best utility among the attacks that the sample cannot tell from the attacker's best.

    Attacks that tie exactly in the sample, such as the legs of one tour, count as the worst of them. So do those
    that are surely within his `margin` of it.
    """
    theirs = utilities(attacker.caught, attacker.prize, coverage)
    own, doubt = (
        utilities(attacker.covered, attacker.uncovered, coverage),
        error * np.abs(attacker.prize - attacker.caught),
    )
    possible = theirs + doubt >= (theirs - doubt).max()
    order = np.argsort(doubt - theirs)
    surely_near = np.searchsorted((doubt - theirs)[order], attacker.margin - (theirs + doubt)[possible], side="right")
    worst_near = np.r_[np.inf, np.minimum.accumulate(own[order])][surely_near]
    levels, level = np.unique(theirs[possible], return_inverse=True)
    worst = np.full(len(levels), np.inf)
    np.minimum.at(worst, level, np.minimum(own[possible], worst_near))
    return float(worst.max())


def _on_tours(game: SchedulesGame) -> tuple[Fleet, Mask]:
    tours = Tours([target.id for target in game.targets], game.schedules, game.resources)
    counts = [each.count - len(each.fixed or ()) for each in game.resources]
    fleet = tours.fleet(counts, exclusive=game.overlap == "forbidden")
    fixed = tours.options([each.fixed or [] for each in game.resources])
    held = fleet.covers[fixed].sum(0) > 0
    free = (np.diff(fleet.covers.indptr) > 0) & ~(fleet.exclusive & (fleet.covers @ held > 0))
    free[fixed] = False
    usable = np.minimum(fleet.counts, np.bincount(fleet.type[free], minlength=len(counts)))
    return Fleet(covers=fleet.covers[free], type=fleet.type[free], counts=usable, exclusive=fleet.exclusive), held


def _on_posts(game: ExternalitiesGame) -> tuple[Fleet, Mask]:
    return fleet_of(game), np.zeros(len(game.targets), bool)


def _on_targets(game: TargetsGame) -> tuple[Fleet, Mask]:
    return _alike(sp.eye_array(len(game.targets), format="csr"), game.resource_count)


def _alike(covers: sp.csr_array, count: int) -> tuple[Fleet, Mask]:
    posts, targets = covers.shape
    fleet = Fleet(covers=covers, type=np.zeros(posts, np.int64), counts=np.array([min(count, posts)]), exclusive=False)
    return fleet, np.zeros(targets, bool)


ON_TOURS, ON_POSTS, ON_TARGETS = Placings(_on_tours), Placings(_on_posts), Placings(_on_targets)
