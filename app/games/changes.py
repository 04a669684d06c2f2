"""What a revision may change, by the kind of game."""

from typing import Annotated, Any

from pydantic import Field

from app.games.base import Count, Id, Ids, Input, Probability
from app.games.schedules import CLOCK


class Changes(Input):
    """The fields that a revision of any kind of job may have."""

    what_if: bool = False
    """If true, only solve the changed game. It supersedes no job, and issues no named deployments or assignments."""
    options: dict[str, Any] | None = None
    """Options that replace the revised job's. Its other options carry over, except `seed`."""


class ScreeningChanges(Changes):
    """What has changed at a checkpoint."""

    from_window: Id | None = None
    """The first window to keep; earlier ones are dropped.

    Name the one that is running, so that its lanes have a plan.
    """
    capacity: dict[str, Count] | None = None
    """New capacities in people per window, by resource id, from the first remaining window. 0 closes a resource."""
    until_window: Id | None = None
    """The last window to which `capacity` applies. By default, it applies to all remaining windows."""
    arrivals_factor: Annotated[float, Field(ge=0, le=1e9)] | None = None
    """A factor for all arrivals. Counts are rounded so that each risk level's total is right to within one person."""
    waiting: dict[str, Count] | None = None
    """People in line now, by resource id, in a game with a `queue`. An omitted resource keeps its planned queue."""
    delay: dict[str, Count] | None = None
    """Delays by target id, in window lengths. The target's remaining arrivals come that much later.

    Where the windows' ids are times, the delay is measured by the clock, and a window must start at the new time.
    """
    remove_targets: Ids | None = None
    """The ids of targets to remove, such as cancelled flights."""


class SchedulesChanges(Changes):
    """What has changed for a roster."""

    counts: dict[str, Count] | None = None
    """The new number of units, by resource type. Name any tours that are given up in `remove_schedules`."""
    min_coverage: dict[str, Probability] | None = None
    """The new `min_coverage`, by target id."""
    remove_schedules: Ids | None = None
    """The ids of schedules that nobody may take any more, such as a sick marshal's."""
    remove_targets: Ids | None = None
    """The ids of targets to remove, such as cancelled flights. Schedules that contain them are removed too."""
    keep: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    """The name of a deployment whose schedules become `fixed`, in place of any that were kept before.

    Removed schedules are left out, and so are the fewest that the other changes force out. Freed units are drawn again.
    """
    now: Annotated[str, Field(pattern=CLOCK)] | None = None
    """The local time as `HH:MM`. It needs `keep`. Nobody joins or leaves a schedule whose `start` is earlier."""
