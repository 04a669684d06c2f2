"""Tabu search (Glover 1989) for heavy deployments with no overlap, which is weighted set packing. It gives no proof.

A move takes one option and drops its *rivals*, which are the options that share a target with it. If its type then has
no idle unit, the type's lightest option is dropped too. So

    loss[o] = weight of o's taken rivals of other types
              + max(weight of its taken rivals of its own type, least weight on a unit of that type) - weight[o]

where an idle unit weighs 0. The move with the least loss is made even if it leaves the deployment lighter, and an
option that was dropped is *tabu* for a few moves. So are its *twins*, which are the options with the same targets, and
the twins of a taken option: otherwise units would hand the same schedules back and forth for ever, at no loss.

Many deployments, called *chains*, move together.
"""

import numpy as np
from numpy.typing import NDArray

from app.base.arrays import Floats, Ints, ranges
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import Fleet
from workers.solvers.linear import StopToken


def can_search_by_tabu(fleet: Fleet) -> bool:
    """Whether overlap is forbidden, the fleet is crowded, and a table of every option's rivals is small enough.

    A fleet is crowded if few options would fit beside a full deployment whose targets were chosen at random.
    """
    if not fleet.exclusive or not fleet.coverable.any():
        return False
    units, pairs = fleet.counts.sum(), np.square(np.diff(fleet.covered_by.indptr), dtype=float).sum()
    bare = max(1 - units * fleet.sizes.mean() / fleet.coverable.sum(), 0)
    return bool((bare**fleet.sizes).sum() < tuning.FITTING_A_UNIT * units and pairs <= tuning.MOST_RIVALS)


class TabuSearch:
    """Improves many deployments at once, as `LocalSearch` does."""

    def __init__(self, fleet: Fleet, rng: np.random.Generator) -> None:
        self._fleet, self._rng = fleet, rng
        self.width = int(np.clip(tuning.TABU_WORK // (fleet.options + 1), *tuning.BATCH_SIZES))

    def improve(self, weights: Floats, starts: list[Ints], steps: int, stop: StopToken) -> list[Ints]:
        """One deployment for each start, covering at least as much weight. A step is one move for each unit."""
        fleet, worth = self._fleet, self._fleet.covers @ weights
        useful = np.flatnonzero((worth > 0) & (fleet.counts[fleet.type] > 0))
        if not len(useful):
            return [useful for _ in starts]
        chains = _Chains(fleet.only(useful), worth[useful], [np.flatnonzero(np.isin(useful, each)) for each in starts])
        best, most = chains.taken.copy(), chains.worth()
        moves, last_gain = steps * min(best.shape[1], tuning.MOST_MOVES), 0
        for move in range(moves):
            stop.check()
            chains.move(self._rng)
            if (better := (now := chains.worth()) > most + tolerances.ROUNDING).any():
                best[better], most[better], last_gain = chains.taken[better], now[better], move
            elif move - last_gain > max(tuning.PATIENCE * moves, tuning.LEAST_PATIENCE):
                break
        return [useful[np.sort(row[row < len(useful)])] for row in best]


class _Chains:
    """Legal deployments of options that all weigh more than 0."""

    def __init__(self, fleet: Fleet, weights: Floats, starts: list[Ints]) -> None:
        _, first_option, self._type, self._options_a_type = np.unique(
            fleet.type, return_index=True, return_inverse=True, return_counts=True
        )
        units = np.minimum(fleet.counts[fleet.type[first_option]], self._options_a_type)
        self._first_unit, self._unit_type = units.cumsum() - units, np.repeat(np.arange(len(units)), units)
        self._options = self._idle = fleet.options
        self._chain = np.arange(len(starts))
        self._weights = np.append(weights / weights.max(), 0)
        self._rough = self._weights.astype(np.float32)
        """Moves are chosen in single precision, which is quicker."""
        # An option with fewer targets than the largest repeats its last one.
        places = np.minimum(np.arange(fleet.sizes.max()), fleet.sizes[:, None] - 1)
        self._targets = fleet.covers.indices[fleet.covers.indptr[:-1, None] + places].astype(np.int64)

        rivals = fleet.covers @ fleet.covered_by
        self._rivals_end = rivals.indptr[1:].astype(np.int64)
        self._rivals_count = np.diff(self._rivals_end, prepend=0)
        option = np.arange(fleet.options).repeat(self._rivals_count)
        foreign = fleet.type[option] != fleet.type[rivals.indices]
        self._rivals = rivals.indices + foreign * len(starts) * fleet.options
        """Each option's rivals, itself among them, as places in the first chain's `_in_the_way`."""
        alike = rivals.data == np.maximum(fleet.sizes[option], fleet.sizes[rivals.indices])
        self._twins, self._first_twin = rivals.indices[alike], option[alike].searchsorted(np.arange(fleet.options + 1))
        self._offered = np.tile(self._rough[:-1], (len(starts), 1))
        """(chains, options): each option's weight, or minus infinity while it or a twin is taken or tabu."""
        self._in_the_way = np.zeros((2, len(starts), fleet.options), np.float32)
        """The weight of each option's taken rivals: those of its own type, and those of others."""
        self.taken = np.full((len(starts), units.sum()), self._idle)
        """(chains, units): each unit's option. The number after the last option stands for none."""
        self._unit_on = np.full((len(starts), fleet.targets), -1)
        """(chains, targets): the unit that covers each, or -1."""
        self._tabu = np.zeros((3, 0), np.int64)
        """Each column is a chain, an option that it dropped, and the moves for which that stays tabu."""
        for chain, options in enumerate(starts):
            type_ = self._type[options]
            unit = self._first_unit[type_] + np.arange(len(options)) - type_.searchsorted(type_)
            self._take(np.full(len(options), chain), unit, options)

    def worth(self) -> Floats:
        return np.asarray(self._weights[self.taken].sum(1))

    def move(self, rng: np.random.Generator) -> None:
        """Make the best move in each chain."""
        held, every = self._rough[self.taken], self._chain
        options = self._losses(held).argmin(1)
        # A last column takes the marks of the targets that no unit covers.
        leaving = np.zeros((len(every), held.shape[1] + 1), bool)
        leaving[every[:, None], self._unit_on[every[:, None], self._targets[options]]] = True
        leaving = leaving[:, :-1]
        units = np.where(self._unit_type == self._type[options, None], held * ~leaving, np.inf).argmin(1)
        leaving[every, units] = True
        chain, unit = np.nonzero(leaving & (self.taken != self._idle))
        dropped = self.taken[chain, unit]
        self._tabu[2] -= 1
        freed_in, freed, _ = self._tabu[:, self._tabu[2] == 0]
        self._offer(freed_in, freed, self._rough[freed])
        newly_tabu = [chain, dropped, rng.integers(*tuning.TENURES, len(chain))]
        self._tabu = np.concatenate([self._tabu[:, self._tabu[2] > 0], newly_tabu], 1)
        self._drop(chain, unit, dropped)
        self._take(every, units, options)

    def _losses(self, held: NDArray[np.float32]) -> NDArray[np.float32]:
        """(chains, options): what each move would lose."""
        losses = np.minimum.reduceat(held, self._first_unit, 1).repeat(self._options_a_type, 1)
        np.maximum(losses, self._in_the_way[0], out=losses)
        if len(self._first_unit) > 1:
            losses += self._in_the_way[1]
        losses -= self._offered
        return losses

    def _take(self, chains: Ints, units: Ints, options: Ints) -> None:
        self.taken[chains, units] = options
        self._unit_on[chains[:, None], self._targets[options]] = units[:, None]
        self._tell_rivals(chains, options, self._rough[options])
        self._offer(chains, options, np.full(len(options), -np.inf, np.float32))

    def _drop(self, chains: Ints, units: Ints, options: Ints) -> None:
        self.taken[chains, units] = self._idle
        self._unit_on[chains[:, None], self._targets[options]] = -1
        self._tell_rivals(chains, options, -self._rough[options])

    def _offer(self, chains: Ints, options: Ints, weights: NDArray[np.float32]) -> None:
        """Offer each option and its twins at this weight."""
        owner, entries = ranges(self._first_twin[options], self._first_twin[options + 1])
        self._offered[chains[owner], self._twins[entries]] = weights[owner]

    def _tell_rivals(self, chains: Ints, options: Ints, change: NDArray[np.float32]) -> None:
        """Add each change to the weight in the way of its option's rivals."""
        count = self._rivals_count[options]
        entries = np.arange(count.sum()) + (self._rivals_end[options] - count.cumsum()).repeat(count)
        places = self._rivals[entries] + (chains * self._options).repeat(count)
        np.add.at(self._in_the_way.ravel(), places, change.repeat(count))
