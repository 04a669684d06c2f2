"""Timelines from deployments, and from other timelines."""

from collections.abc import Sequence

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from app.plans.draw.timeline import Timeline


def always(options: Ints) -> Timeline:
    """One deployment, with probability 1."""
    return Timeline(option=options, start=np.zeros(len(options)), end=np.ones(len(options)))


def together(*timelines: Timeline) -> Timeline:
    """All of their stints at once."""
    option, start, end = zip(*((each.option, each.start, each.end) for each in timelines), strict=True)
    return Timeline(option=np.concatenate(option), start=np.concatenate(start), end=np.concatenate(end))


def renumbered(timeline: Timeline) -> tuple[Ints, Timeline]:
    """The options that it uses, and the timeline with those numbered from 0."""
    used, option = np.unique(timeline.option, return_inverse=True)
    return used, Timeline(option=option, start=timeline.start, end=timeline.end)


def only_during(timeline: Timeline, kept: Mask) -> Timeline:
    """With the stretches between its `edges` that are not `kept` cut out, and the rest drawn out to fill [0, 1)."""
    edges = timeline.edges()
    moved = np.r_[0, (np.diff(edges) * kept).cumsum()]
    start, end = ((moved / moved[-1])[np.searchsorted(edges, points)] for points in (timeline.start, timeline.end))
    return joined(timeline.option, start, end)


def mix(timelines: Sequence[Timeline], probabilities: Floats) -> Timeline:
    edges = np.r_[0, probabilities.cumsum()]
    edges /= edges[-1]

    def squeezed(points: Floats, place: int) -> Floats:
        low, high = edges[place : place + 2]
        return np.asarray(np.where(points == 1, high, np.minimum(low + points * (high - low), high)), np.float64)

    return joined(
        np.concatenate([timeline.option for timeline in timelines]),
        np.concatenate([squeezed(timeline.start, place) for place, timeline in enumerate(timelines)]),
        np.concatenate([squeezed(timeline.end, place) for place, timeline in enumerate(timelines)]),
    )


def joined(option: Ints, start: Floats, end: Floats) -> Timeline:
    """Without empty stints, and with each stint that continues another merged into it."""
    order = np.lexsort([start, option])
    order = order[end[order] > start[order]]
    option, start, end = option[order], start[order], end[order]
    first = np.ones(len(order), bool)
    first[1:] = (option[1:] != option[:-1]) | (start[1:] != end[:-1])
    return Timeline(option=option[first], start=start[first], end=end[np.roll(first, -1)])
