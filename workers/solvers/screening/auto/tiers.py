"""Keeps an outage or a rush from weakening the other windows.

The value depends only on each level's weakest window, so a strategy that is optimal may let every window sink to the
level of an outage. The objective is therefore made lexicographic. While a disruption decides the worst cases, its
windows are set aside, and the next *tier* solves the others as a game of their own:

    maximise    sum of prior[l] * worst[l], over the windows that are left
    subject to  worst[l] >= floor[l], the worst case of the tier before

That ends when ordinary windows decide. Their worst cases, with no floor, are the day's *standard*. Last, each window
that is below the standard is raised toward it alone. Queues stay as they are throughout, and so does the value.

The value comes first. If it is highest when a peak gives its checks to the same levels as the outage does, the peak
does so, and is weaker for other levels than it would be alone. The last step keeps the rest of the day from following
it.

Fixed windows that hold a level down are set aside in the first tier, like an outage that cannot be raised.
"""

from dataclasses import replace

import numpy as np

from app.base.arrays import Floats
from app.plans.draw.tables import Tables
from workers.solvers import tolerances
from workers.solvers.linear import NumericalTrouble
from workers.solvers.screening import tuning
from workers.solvers.screening.auto.disruptions import Disruptions
from workers.solvers.screening.auto.fixed_queues import queues_of, with_fixed
from workers.solvers.screening.auto.parts import Day, best_draft, by_window, part_of, solve_part, worst_cases
from workers.solvers.screening.model.relaxation import Relaxation
from workers.solvers.screening.model.subgame import Floor, Subgame
from workers.solvers.screening.model.upgrades import Draft
from workers.solvers.search import Search


def raise_other_windows(full: Subgame, disruptions: Disruptions, search: Search[Tables], *, under_fixed: bool) -> None:
    """Replaces the search's best strategy with one of the same value.

    `under_fixed` says that it was found under the ceilings of fixed windows, which may have held it down.
    """
    if draft := best_draft(search):
        search.stage = "spare"
        _Tiers(full, disruptions, by_window(draft), search).solve(draft.deciding, under_fixed=under_fixed)


class _Tiers:
    """A strategy that is improved some windows at a time. Each improvement is handed to the search."""

    def __init__(self, full: Subgame, disruptions: Disruptions, day: Day, search: Search[Tables]) -> None:
        self._full, self._disruptions, self._day, self._search = full, disruptions, day, search
        self._totals = np.zeros((full.game.windows, full.game.teams), np.int64)
        """Legal ones. All of a window's totals leave the same queues."""
        self._totals[list(day)] = [own[0].totals for own in day.values()]
        self._worst = worst_cases(full.game, day)
        """By window, the (levels,) worst cases of its strategy."""
        if queue := full.game.queue:
            queues = queues_of(full.game, queue, self._totals)
            self._full, self._disruptions = with_fixed(full, queue, queues), disruptions.with_their_queues(queues)

    def solve(self, attacked: set[int] | None, *, under_fixed: bool) -> None:
        """`attacked` are the windows that the duals of the value's program attack, if those are known."""
        game, left = self._full.game, set(self._day)
        floor, before = self._lowest(left), None
        if held := under_fixed and self._held_by_fixed(left):
            floor = np.minimum(floor, game.ceiling)
        aside: dict[int, Floats] = {}  # The floor of each window that was set aside, and may yet be raised.
        for tier in range(tuning.MOST_TIERS):
            deciding = left if attacked is None else attacked | self._capping(left)
            leaving = self._disruptions.among(deciding) & left
            if not leaving and game.least_load.any():
                # Whole queues leave many windows all but tied, so the duals may miss an outage.
                leaving = left & set().union(*self._disruptions.outages)
            if held and leaving in (set(), left):
                attacked, before, held = self._raise(left, floor, np.inf, unless_near=True), floor, False
                floor = np.maximum(self._lowest(left), floor)
                continue
            if not leaving:
                break
            if tier == tuning.MOST_TIERS - 1:
                leaving = left & self._disruptions.windows
            # A window that decides alone is at its best already.
            aside |= dict.fromkeys(leaving - deciding if len(deciding) == 1 and not held else leaving, floor)
            if not (left := left - leaving):
                break
            attacked, before, held = self._raise(left, floor, np.inf), floor, False
            floor = np.where(np.isfinite(lowest := self._lowest(left)), np.maximum(lowest, floor), floor)
        if not left:
            standard = np.where(np.isfinite(game.ceiling), np.maximum(floor, game.ceiling), floor)
            self._raise_each(aside, standard if game.saves_checks else np.full(len(floor), np.inf))
        elif before is not None:
            self._raise_each(aside | dict.fromkeys(left, floor), self._standard(left, floor, before))

    def _held_by_fixed(self, windows: set[int]) -> bool:
        """Whether some level has reached a ceiling, within the gap, that it could pass if capacity were free."""
        part, ceiling = self._only(windows), self._full.game.ceiling
        lowest = self._lowest(windows)
        reached = lowest + tuning.TIER_GAP * np.abs(lowest) >= ceiling
        return bool((reached & (ceiling < part.cap - tolerances.NEGLIGIBLE) & (part.game.prior > 0)).any())

    def _raise_each(self, floors: dict[int, Floats], standard: Floats) -> None:
        for window, floor in floors.items():
            worst = self._worst[window]
            if (worst + tuning.TIER_GAP * np.abs(worst) < standard)[self._full.game.prior > 0].any():
                self._raise({window}, floor, np.maximum(standard, floor))

    def _capping(self, windows: set[int]) -> set[int]:
        """Those with a category that is a level's worst case although it gets the best checks. It needs no dual."""
        subgame = self._only(windows)
        capped = (subgame.game.prior > 0) & (self._lowest(windows) >= subgame.cap - tolerances.NEGLIGIBLE)
        return set(subgame.windows[subgame.game.window[subgame.best_case.weakest[capped]]].tolist())

    def _standard(self, windows: set[int], reached: Floats, floor: Floats) -> Floats:
        """The worst cases that these windows would have alone. They have `reached` these above that `floor`."""
        subgame = self._only(windows)
        above = reached > floor + tuning.TIER_GAP * np.abs(floor)
        if (above | (reached >= subgame.cap - tolerances.NEGLIGIBLE) | (subgame.game.prior == 0)).all():
            return reached
        draft = solve_part(subgame, self._totals, self._search, lambda lp: _gains_little(lp, reached))
        return np.min(list(worst_cases(self._full.game, by_window(draft)).values()), axis=0) if draft else reached

    def _raise(
        self, windows: set[int], floor: Floats, ceiling: Floats | float, *, unless_near: bool = False
    ) -> set[int] | None:
        """Gives them the best worst cases from `floor` up to `ceiling`. Returns those that are then attacked.

        With `unless_near`, they are left as they are if an LP shows that they are within the gap of that already.
        """
        subgame, search = self._only(windows), self._search
        cap, lowest, counts = np.minimum(subgame.cap, ceiling), self._lowest(windows), subgame.game.prior > 0
        if (lowest >= cap - tolerances.NEGLIGIBLE)[counts].all():
            return set()
        floor = np.where(counts, floor, -tolerances.BEYOND_PAYOFFS)
        allocations = [allocation for window in windows for allocation in self._day[window]]
        knots = [each.aggregation.subgame.categories[each.aggregation.representative] for each in allocations]
        totals = {window: [allocation.totals for allocation in self._day[window]] for window in windows}
        held = Floor(worst=np.minimum(floor, lowest), knots=np.concatenate(knots), totals=totals)
        attacked = None

        def is_near(lp: Relaxation) -> bool:
            nonlocal attacked
            if unless_near and _gains_little(lp, lowest):
                attacked = lp.marginal.responses.deciding(lp.solution)
            return attacked is not None

        if not (draft := solve_part(replace(subgame, cap=cap, floor=held), self._totals, search, is_near)):
            return attacked
        worst = worst_cases(self._full.game, day := by_window(draft))
        lowest, slip = np.min(list(worst.values()), axis=0), search.negligible(search.value) / 2
        if (lowest < floor - slip).any():
            raise NumericalTrouble("the windows outside an outage could not be improved without loss")
        self._day, self._worst = self._day | day, self._worst | worst
        strategy = [allocation for own in self._day.values() for allocation in own]
        search.keep_regardless(search.value, Draft(lambda: strategy))
        return draft.deciding

    def _only(self, windows: set[int]) -> Subgame:
        return part_of(self._full, windows, self._search)

    def _lowest(self, windows: set[int]) -> Floats:
        return np.asarray(np.min([self._worst[window] for window in windows], axis=0), np.float64)


def _gains_little(lp: Relaxation, reached: Floats) -> bool:
    """Whether the LP of some windows shows that no strategy is much better than these worst cases."""
    prior = lp.subgame.game.prior
    worth = float(prior[prior > 0] @ reached[prior > 0])
    return lp.bound <= worth + tuning.TIER_GAP * abs(worth)
