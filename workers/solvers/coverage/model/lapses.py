"""Removing the deployments in which rounding has left a target that must always be covered without cover."""

from app.base.arrays import Floats
from app.plans.draw.timeline import Timeline
from workers.solvers.coverage.game import Fleet
from workers.solvers.timelines import only_during


def without_lapses(fleet: Fleet, floors: Floats, timeline: Timeline) -> Timeline:
    """Return the timeline without the deployments that miss a target whose floor is 1, unless all do."""
    if not (floors == 1).any():
        return timeline
    kept = fleet.covers_all(timeline, floors == 1)
    return only_during(timeline, kept) if kept.any() and not kept.all() else timeline
