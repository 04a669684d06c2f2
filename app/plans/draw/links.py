"""Merges two deployments into one that takes each linked group of their differences from either, by a coin.

This is a step of swap rounding (Chekuri, Vondrák and Zenklusen 2010). The options in which the two differ are linked

1. when they share a target, so that each target ends up as one of the two has it: never covered twice where neither
   does that, and covered with the mean of their chances also where overlap is allowed;
2. when they are what keeps an idle unit from an *opening*, a schedule that it could otherwise take. If the two sides
   block it at different targets, those are linked. If one side leaves it free, and has no idle unit of that type, the
   other's block is linked to the units by which it has more. So no unit ends up idle beside a free schedule;
3. in pairs within each type, one from each side, so that a type's count stays between the two.

Where strengths are partial, rule 1 leaves out an option that is no stronger at the target than one which both sides
take, and in rule 2 only full strength blocks.
"""

from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints, Mask, ranges


@dataclass(frozen=True, kw_only=True)
class Sets:
    """Sets of numbers below `members`, stored end to end as in a CSR matrix."""

    start: Ints
    """(sets + 1,)"""
    member: Ints
    members: int

    def spots(self, row: Ints, sets: Ints) -> tuple[Ints, Ints]:
        """For each member of `sets`, return its set's index in `sets` and its flat index in a (rows, members) table."""
        entry, place = ranges(self.start[sets], self.start[sets + 1])
        return entry, row[entry] * self.members + self.member[place]


@dataclass(frozen=True, kw_only=True)
class Links:
    """The dependencies between a plan's options that a merge must respect. Targets that link nothing are left out."""

    type: Ints
    """(options,)"""
    targets: Sets
    """The targets of each option."""
    strength: Floats | None = None
    """The strength of each entry of `targets.member`. None means that all are 1."""
    counts: Ints
    """(types,): the units of a type that is sometimes idle, and else 0."""
    openings: Sets
    """The targets of each schedule of those types. Where overlap is allowed, each of their targets alone."""
    opening_type: Ints
    """(openings,)"""
    overlap: bool

    def merge(self, first: Mask, second: Mask, rng: np.random.Generator) -> Mask:
        """Merge each row of `first` with that of `second`.

        Both, and the result, are (deployments, options). A *squad* is one resource type in one row.
        """
        differs = np.flatnonzero(first ^ second)
        row, option = np.divmod(differs, first.shape[1])
        in_first, squad = first.ravel()[differs], row * len(self.counts) + self.type[option]
        links, holder = self._sharing(first, second, row, option)
        needs_full = np.full(len(first) * len(self.counts), -1)
        if self.counts.any():
            blocks, needs_full = self._blocking(first, second, holder)
            links = np.hstack([links, blocks])
        group = _connected(len(row), links)
        pairs, unpaired = _paired_off(squad, in_first, group, rng)
        links = np.hstack([pairs, [unpaired, needs_full[squad[unpaired]]]])
        group = _connected(len(row), np.where(links >= 0, group[links], -1))[group]
        leads = group == np.arange(len(group))
        from_first = rng.integers(2, size=int(leads.sum()), dtype=bool)[leads.cumsum()[group] - 1]
        merged: Mask = first & second
        merged.ravel()[differs] = from_first == in_first
        return merged

    def _sharing(self, first: Mask, second: Mask, row: Ints, option: Ints) -> tuple[Ints, Ints]:
        """Return rule 1's (2, links) between differences, and a difference that covers each row's target, or -1."""
        holder = np.full(len(first) * self.targets.members, -1)
        one, spot = self.targets.spots(row, option)
        if self.strength is not None:
            # The options that both sides take give a protection that only a stronger one can change.
            stronger = self._strengths(option) > self._protection(first & second)[spot]
            one, spot = one[stronger], spot[stronger]
        holder[spot] = one
        if self.overlap and self.strength is None:
            # What both sides cover with the same option stays covered whatever else is taken.
            holder[self._covered(first & second)] = -1
        return np.stack([one, holder[spot]]), holder

    def _blocking(self, first: Mask, second: Mask, holder: Ints) -> tuple[Ints, Ints]:
        """Return rule 2's links, and for each squad a difference that may be dropped only if no unit is then idle."""
        first_idle, second_idle = self._idle(first), self._idle(second)
        row, opening = np.nonzero((first_idle | second_idle)[:, self.opening_type])
        asked, spot = self.openings.spots(row, opening)
        covered = np.stack([self._covered(first)[spot], self._covered(second)[spot]])
        # For each side and opening, a difference by which that side alone blocks it.
        blocker = np.full((2, len(row)), -1)
        side, entry = np.nonzero(covered & ~covered[::-1])
        blocker[side, asked[entry]] = holder[spot[entry]]
        blocker[:, asked[covered.all(0)]] = -1
        squad = row * len(self.counts) + self.opening_type[opening]
        other_is_full = ~np.stack([second_idle.ravel()[squad], first_idle.ravel()[squad]])
        side, lone = np.nonzero((blocker >= 0) & (blocker[::-1] < 0) & other_is_full)
        needs_full = np.full(first_idle.size, -1)
        needs_full[squad[lone]] = blocker[side, lone]
        return np.hstack([blocker, [blocker[side, lone], needs_full[squad[lone]]]]), needs_full

    def _covered(self, deployments: Mask) -> Mask:
        """Return a flat (deployments * targets,) mask of the targets that are covered fully."""
        if self.strength is not None:
            return np.asarray(self._protection(deployments) == 1)
        covered = np.zeros(len(deployments) * self.targets.members, bool)
        covered[self.targets.spots(*np.divmod(np.flatnonzero(deployments), deployments.shape[1]))[1]] = True
        return covered

    def _protection(self, deployments: Mask) -> Floats:
        """Return the greatest strength at each target, as a flat (deployments * targets,) array."""
        protection = np.zeros(len(deployments) * self.targets.members)
        row, option = np.divmod(np.flatnonzero(deployments), deployments.shape[1])
        np.maximum.at(protection, self.targets.spots(row, option)[1], self._strengths(option))
        return protection

    def _strengths(self, options: Ints) -> Floats:
        """Return the strengths of these options, in the order of `targets.spots`."""
        assert self.strength is not None
        return self.strength[ranges(self.targets.start[options], self.targets.start[options + 1])[1]]

    def _idle(self, deployments: Mask) -> Mask:
        """Return a (deployments, types) mask of the types that have an idle unit."""
        row, option = np.divmod(np.flatnonzero(deployments), deployments.shape[1])
        busy = np.bincount(row * len(self.counts) + self.type[option], minlength=len(deployments) * len(self.counts))
        return busy.reshape(-1, len(self.counts)) < self.counts


def _paired_off(squad: Ints, in_first: Mask, group: Ints, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Return rule 3's links, and the differences that are left over. Pairs within one group need no link."""
    _, example, share = np.unique(group * (squad.max(initial=0) + 1) + squad, return_index=True, return_inverse=True)
    surplus = np.bincount(share, 2 * in_first - 1).astype(np.int64)
    units = rng.permutation(np.repeat(np.arange(len(example)), np.abs(surplus)))
    side = 2 * squad[example[units]] + (surplus[units] < 0)
    order = np.argsort(side, kind="stable")
    unit, side = example[units[order]], side[order]
    # The units of a squad's first side are followed by those of its second, and are paired with them in order.
    place = np.flatnonzero(side % 2 == 0)
    partner = place + np.bincount(side)[side[place]]
    pairs = np.stack([place, partner])[:, np.append(side, -1)[np.minimum(partner, len(side))] == side[place] + 1]
    return unit[pairs], np.delete(unit, pairs.ravel())


def _connected(nodes: int, links: Ints) -> Ints:
    """Label each node with the lowest node of its connected component, by hooking and pointer jumping."""
    root, (one, other) = np.arange(nodes), links[:, (links >= 0).all(0)]
    while (apart := one != other).any():
        one, other = one[apart], other[apart]
        np.minimum.at(root, np.maximum(one, other), np.minimum(one, other))
        while ((above := root[root]) != root).any():
            root = above
        one, other = root[one], root[other]
    return root
