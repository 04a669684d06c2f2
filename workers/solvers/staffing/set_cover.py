"""Staffing in which every requirement is 0 or 1: weighted set cover (`cover`).

1. The LP gives the bound, and a dive from it a first good cover (`diving`).
2. Two local searches take ever longer turns: mostly `diving` where the LP's bound is near, and else `weighting`.
3. The integer program has a short turn early on, and the rest of the time at the end. That comes sooner if few sets
   can still be part of a cheaper cover, or if its short turn raised the bound. Where the LP's bound is far and
   the costs have a grain, it goes to CP-SAT, whose search raises the bound much sooner than HiGHS' does.

The bound is rounded up to a multiple of the *grain*, which divides every cost. A set's *surcharge* is its reduced cost.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from app.base.arrays import Ints
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.linear import Stopped, StopToken, solve_milp
from workers.solvers.linear.backend import Engine
from workers.solvers.search import Search
from workers.solvers.staffing import tuning
from workers.solvers.staffing.cover import Cover
from workers.solvers.staffing.diving import cover_by_diving, refinements
from workers.solvers.staffing.game import Staffing
from workers.solvers.staffing.weighting import cheaper_covers


class SetCover:
    """The search, and its best cover as numbers of sets."""

    def __init__(self, game: Staffing, first: Ints, search: Search[Timeline]) -> None:
        self._game, self._search, self._rng, options = game, search, np.random.default_rng(0), game.bargains
        covers = game.fleet.covers[options][:, game.required > 0]
        self._cover = cover = Cover(covers=covers, price=game.price[options], option=options)
        self._best = cover.without_surplus(np.searchsorted(options, first))
        self._keep(self._best)
        search.stage = "relax"
        start = np.zeros(len(options), bool)
        start[cover.best_on_each_target(np.argsort(cover.price / np.maximum(np.diff(covers.indptr), 1)))] = True
        self._relaxed = cover.relax(start, search)
        search.prove(-cover.rounded_up(self._relaxed.bound), error=tolerances.DUALITY_ERROR)

    def solve(self) -> None:
        """Run the steps above until the gap is closed or the search is stopped."""
        search, turns = self._search, list(tuning.COVER_TURNS)
        search.stage = "solve"
        if search.closed:
            return
        if (found := cover_by_diving(self._cover, self._relaxed, np.inf, self._rng, search)) is not None:
            self._keep(self._cover.without_surplus(found))
        if not self._few_sets_remain():
            self._search_locally(turns.pop(0))
        bound = search.bound
        first_seconds = tuning.CP_SAT_FIRST_SECONDS if self._suits_cp_sat() else tuning.COVER_FIRST_SECONDS
        if search.closed or self._by_integer_program(first_seconds):
            return
        bound_improved = search.bound < bound
        for seconds in turns:
            if seconds > tuning.COVER_FIRST_SECONDS and (bound_improved or self._few_sets_remain()):
                break
            self._search_locally(seconds)
            if search.closed:
                return
        self._by_integer_program(np.inf)

    def _few_sets_remain(self) -> bool:
        return len(self._in_question()) <= tuning.FEW_SETS

    def _lp_is_near(self) -> bool:
        return self._search.gap_to(-self._cover.rounded_up(self._relaxed.bound)) < tuning.TELLING_GAP

    def _suits_cp_sat(self) -> bool:
        return bool(self._cover.grain) and not self._lp_is_near()

    def _search_locally(self, seconds: float) -> None:
        """Give these seconds to the local search that is likelier to succeed, and a few more to the other."""
        near = self._lp_is_near()
        main, other = (self._by_diving, self._by_weighting) if near else (self._by_weighting, self._by_diving)
        self._take_turn(main, seconds)
        self._take_turn(other, seconds * tuning.LESSER_TURN)

    def _keep(self, sets: Ints) -> None:
        if self._cover.price[sets].sum() <= self._cover.price[self._best].sum():
            self._best = sets
            self._game.keep_cover(self._cover.option[sets], self._search)

    def _in_question(self) -> Ints:
        """The best cover's sets, and those whose surcharge leaves room for a cheaper one."""
        room = self._cover.price[self._best].sum() - self._cover.grain - self._relaxed.bound
        return np.union1d(np.flatnonzero(self._relaxed.surcharge <= room + tolerances.INTEGER_ERROR), self._best)

    def _by_integer_program(self, seconds: float) -> bool:
        """Run the integer program for at most `seconds`. Return whether it finished or closed the gap."""
        search, sets = self._search, self._in_question()
        within, hint = tolerances.ROUND_SHARE * search.tolerance(search.bound), np.isin(sets, self._best).astype(float)
        program, unit = self._cover.only(sets).program(), 1.0
        engine: Engine = "highs"
        if self._suits_cp_sat():
            engine, unit = "cp_sat", self._cover.grain
            program = replace(program, objective=(program.objective / unit).round())
        found = solve_milp(program, search, seconds=seconds, within=within / unit, hint=hint, engine=engine)
        if found.found:
            self._keep(self._cover.without_surplus(sets[found.values > 0]))
            search.prove(-self._cover.rounded_up(-found.bound * unit))
        return search.closed or (found.found and found.bound - found.objective_value <= within / unit)

    def _take_turn(self, covers: Callable[[StopToken], Iterator[Ints]], seconds: float) -> None:
        search = self._search
        with suppress(Stopped):
            for sets in () if search.closed else covers(search.for_at_most(seconds)):
                self._keep(sets)
                if search.closed:
                    return
        if not search.closed:
            search.check()

    def _by_diving(self, stop: StopToken) -> Iterator[Ints]:
        return refinements(self._cover, self._relaxed, self._best, self._rng, stop)

    def _by_weighting(self, stop: StopToken) -> Iterator[Ints]:
        """Search only the sets with the least surcharge, because each swap looks at every set on a target."""
        cover = self._cover
        sets = np.union1d(
            cover.best_on_each_target(np.argsort(self._relaxed.surcharge), tuning.SETS_A_TARGET), self._best
        )
        part, chosen = cover.only(sets), np.searchsorted(sets, self._best).tolist()
        return (
            cover.without_surplus(sets[each])
            for each in cheaper_covers(part.covers, part.price, chosen, self._rng, stop)
        )
