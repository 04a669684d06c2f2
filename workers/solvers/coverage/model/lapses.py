"""A floor of 1 means every deployment, and not all but those that rounding or a lossy decomposition leaves."""

from app.base.arrays import Floats
from app.plans.draw.timeline import Timeline
from workers.solvers.coverage.game import Fleet
from workers.solvers.timelines import only_during


def without_lapses(fleet: Fleet, floors: Floats, timeline: Timeline) -> Timeline:
    """Without the deployments that miss a target whose floor is 1, unless all do."""
    if not (floors == 1).any():
        return timeline
    kept = fleet.covers_all(timeline, floors == 1)
    return only_during(timeline, kept) if kept.any() and not kept.all() else timeline
