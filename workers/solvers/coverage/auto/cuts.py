"""What has been proven about the coverages that the units can give, and which guarantees that leaves open.

A *cut* says that `weights @ coverage <= limit` under every strategy. Its weights are at least 0, but for at most one
draw's. It therefore rules out a value, a draw and a bar as soon as their least coverage breaks it (see `deterrence`).
A cut with no negative weight rules out every higher bar too, whichever target is the draw.
"""

from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats
from workers.solvers.deterrence import Needs

_BATCH = 32
"""Bars whose needs are computed at once."""


@dataclass(frozen=True)
class Candidate:
    """A least coverage that would guarantee a value, and that breaks no cut."""

    needs: Needs
    draw: int
    bar: float
    coverage: Floats


class Cuts:
    """The cuts so far. Each is a row of its weights, its limit and by how much that may be too low."""

    def __init__(self, targets: int) -> None:
        self._common = np.zeros((0, targets + 2))
        self._by_draw: dict[int, Floats] = {}
        self.inexact = False
        """Whether some limit may be too low."""

    def add(self, weights: Floats, limit: float, error: float = 0.0) -> None:
        row, draw = np.r_[weights, limit, error], int(weights.argmin())
        self.inexact |= error > 0
        if weights[draw] >= 0:
            self._common = np.vstack([self._common, row])
        else:
            self._by_draw[draw] = np.vstack([self._by_draw.get(draw, self._common[:0]), row])

    def loosened(self) -> "Cuts":
        """The cuts with each one's error added to its limit."""
        cuts = Cuts(self._common.shape[1] - 2)
        cuts._common, cuts._by_draw = _loosened(self._common), {t: _loosened(own) for t, own in self._by_draw.items()}
        return cuts

    def is_newcomer(self, draw: int) -> bool:
        """Whether this draw has no cuts of its own, though another has."""
        return bool(self._by_draw) and draw not in self._by_draw

    def candidate(self, needs: Needs) -> Candidate | None:
        """Returns the open candidate whose draw could set the lowest bar, or None if the value is out of reach."""
        bars = np.where(np.isfinite(needs.enough), needs.rule.bar.at(np.minimum(needs.enough, 1)), np.inf)
        for _ in range(len(bars)):
            draw = int(bars.argmin())
            bar = float(bars[draw])
            if bar == np.inf or bar > needs.highest_bar or (_excess(self._common, least := needs.at(bar)) > 0).any():
                break
            if draw not in self._by_draw:
                return Candidate(needs, draw, bar, least)
            if found := self._lowest_open(needs, draw, bar):
                return found
            bars[draw] = np.inf
        return None

    def _lowest_open(self, needs: Needs, draw: int, lowest: float) -> Candidate | None:
        """Raises the draw's coverage from enough to 1. All needs are linear between the bars at which one bends."""
        rule, cuts = needs.rule, np.vstack([self._common, self._by_draw[draw]])
        enough, highest = float(needs.enough[draw]), max(float(rule.bar.covered[draw]), lowest)
        bends = np.unique(np.r_[rule.at_floors, needs.last, np.nextafter(needs.last, np.inf)])
        bars = np.r_[lowest, bends[(bends > lowest) & (bends < highest)], highest]
        shares = np.r_[enough, np.interp(bars[1:-1], [lowest, highest], [enough, 1]), 1]
        count = int(bars.searchsorted(needs.highest_bar, "right"))
        for first in range(0, count, _BATCH):
            places = np.minimum(np.arange(first, min(first + _BATCH, count) + 1), count - 1)
            least = needs.at(bars[places, None])
            least[:, draw] = shares[places]
            excess = _excess(cuts, least)
            if found := _first_open(excess):
                place, part = found
                bar, share = (np.interp(part, [0, 1], each[places[place : place + 2]]) for each in (bars, shares))
                coverage = needs.at(float(bar))
                coverage[draw] = share
                return Candidate(needs, draw, float(bar), coverage)
            if (excess[-1, : len(self._common)] > 0).any():
                break
        return None


def _loosened(cuts: Floats) -> Floats:
    return np.column_stack([cuts[:, :-2], cuts[:, -2] + cuts[:, -1], np.zeros(len(cuts))])


def _excess(cuts: Floats, coverage: Floats) -> Floats:
    return coverage @ cuts[:, :-2].T - cuts[:, -2]


def _first_open(excess: Floats) -> tuple[int, float] | None:
    """Given each cut's excess at points on a path, returns the first stretch on which none is above 0, and where."""
    before, after = excess[:-1], excess[1:]
    crossing = np.divide(before, before - after, out=np.zeros(before.shape), where=(before > 0) != (after > 0))
    start, end = np.where(before > 0, crossing, 0).max(1), np.where(after > 0, crossing, 1).min(1)
    open_ = np.flatnonzero((start <= end) & ~((before > 0) & (after > 0)).any(1))
    return (int(open_[0]), float(start[open_[0]] + end[open_[0]]) / 2) if len(open_) else None
