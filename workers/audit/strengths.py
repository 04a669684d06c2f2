"""Audits posts that protect with strengths below 1. A target has the strongest of the posts that are taken.

`reach` has, for each post of a plan, its strength at each target that it protects.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from app.base.arrays import Floats, Mask
from app.plans.draw.links import Links
from app.plans.draw.timeline import Timeline
from workers.audit.verdict import require

Reach = Sequence[dict[int, float]]


def timeline_coverage(timeline: Timeline, reach: Reach, targets: int) -> Floats:
    """Return each target's expected protection. It is exactly 1 only if the protection is always full."""
    stints, coverage = defaultdict(list), np.zeros(targets)
    for post, start, end in zip(timeline.option.tolist(), timeline.start.tolist(), timeline.end.tolist(), strict=True):
        stints[post].append((start, end))
    for target, posts in _weakest_first(reach).items():
        spans = np.array([span for _, post in posts for span in stints[post]]).reshape(-1, 2)
        strengths = [strength for strength, post in posts for _ in stints[post]]
        edges = np.unique(np.append(spans, [0, 1]))
        protection = np.zeros(len(edges) - 1)
        # A stronger post is written over the weaker ones.
        for strength, (first, last) in zip(strengths, np.searchsorted(edges, spans).tolist(), strict=True):
            protection[first:last] = strength
        coverage[target] = _mean(protection, np.diff(edges))
    return coverage


def pool_coverage(takes: Mask, chances: Floats, reach: Reach, targets: int) -> Floats:
    """Return the same for a pool. `takes` is (posts, deployments)."""
    coverage = np.zeros(targets)
    for target, posts in _weakest_first(reach).items():
        protection = np.zeros(len(chances))
        for strength, post in posts:
            protection[takes[post]] = strength
        coverage[target] = _mean(protection[chances > 0], chances[chances > 0])
    return coverage


def check_strengths(links: Links | None, reach: Reach) -> None:
    """Check that a shuffle has the game's strengths wherever two posts share a target."""
    if links is None:
        return
    members = links.targets.member.tolist()
    strengths = [1.0] * len(members) if links.strength is None else links.strength.tolist()
    entries = list(zip(members, strengths, strict=False))
    linked = (dict(entries[first:last]) for first, last in pairwise(links.targets.start.tolist()))
    require(_shared(linked) == _shared(reach), "a shuffle does not have the game's strengths")


def _mean(protection: Floats, chances: Floats) -> float:
    return 1.0 if (protection == 1).all() else min(float((protection * chances).sum()), float(np.nextafter(1, 0)))


def _shared(reach: Iterable[dict[int, float]]) -> set[tuple[tuple[float, int], ...]]:
    return {tuple(posts) for posts in _weakest_first(reach).values() if len(posts) > 1}


def _weakest_first(reach: Iterable[dict[int, float]]) -> dict[int, list[tuple[float, int]]]:
    """Return the strength and number of each post that protects each target."""
    posts = defaultdict(list)
    for post, own in enumerate(reach):
        for target, strength in own.items():
            posts[target].append((strength, post))
    return {target: sorted(each) for target, each in posts.items()}
