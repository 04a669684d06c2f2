"""Audits what a shuffle keeps together. With the right links, its draws are as legal as the mix and cover as much."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from app.arrays import Ints
from app.draw.links import Links
from workers.audit.verdict import require


def check_links(links: Links | None, reach: list[list[int]], type_: Ints) -> None:
    """`reach` and `type_` are each option's, as the game has them."""
    if links is None:
        return
    require(
        np.array_equal(links.type, np.unique(type_, return_inverse=True)[1]), "a shuffle would mix up the types of unit"
    )
    members = links.targets.member.tolist()
    linked = (members[first:last] for first, last in pairwise(links.targets.start.tolist()))
    require(_meetings(linked) == _meetings(reach), "a shuffle would not keep together the options on a target")


def _meetings(targets: Iterable[list[int]]) -> set[tuple[int, ...]]:
    """The sets of two or more options that have a target in common."""
    options = defaultdict(list)
    for option, own in enumerate(targets):
        for target in own:
            options[target].append(option)
    return {tuple(each) for each in options.values() if len(each) > 1}
