"""What a revision may change, by the kind of game."""

from typing import Annotated

from pydantic import Field

from app.base import Json
from app.games.base import Count, Id, Ids, Input, Probability
from app.games.schedules import CLOCK


class Changes(Input):
    """The fields that a revision of any kind of job may have."""

    what_if: bool = False
    """If true, only solve the changed game. It supersedes no job, and issues no named deployments or assignments."""
    options: Json | None = None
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

    Where the windows' ids are times, the delay is measured by the clock.
    It is refused if no window starts at the new time. A window lasts the game's `window_minutes`, or else the shortest
    step between two windows, or 60 minutes if that step is longer and occurs only once. Windows whose ids are not times
    are taken to follow each other without gaps.
    """
    remove_targets: Ids | None = None
    """The ids of targets to remove, such as cancelled flights."""


class SchedulesChanges(Changes):
    """What has changed for a roster."""

    counts: dict[str, Count] | None = None
    """The new number of units, by resource type. Name any tours that are given up in `remove_schedules`.

    A count that leaves room for only some of the kept tours, or for fewer than have begun, is refused. Include any unit
    whose tour was removed after it had begun, although the revised request's `count` leaves it out. A count that is
    lowered along with such a removal is taken to be for that unit, unless the same changes also remove a tour that has
    not begun.
    """
    min_coverage: dict[str, Probability] | None = None
    """The new `min_coverage`, by target id."""
    remove_schedules: Ids | None = None
    """The ids of schedules that nobody may take any more, such as a sick marshal's."""
    remove_targets: Ids | None = None
    """The ids of targets to remove, such as cancelled flights. Schedules that contain them are removed too."""
    keep: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    """The name of a deployment whose schedules become `fixed`, in place of any that were kept before.

    Removed schedules are left out, and so are the fewest that the other changes force out. Freed units are drawn again.
    Schedules that were posted as `fixed` are never forced out. The search for the fewest takes up to 4 s on top of
    `time_limit`, and a warning says if that was not enough. The job's request lists all kept schedules only once the
    job has a strategy. A later revision may give any of the roster's names, or none.
    """
    now: Annotated[str, Field(pattern=CLOCK)] | None = None
    """The local time as `HH:MM`. It needs `keep`. Nobody joins or leaves a schedule whose `start` is earlier.

    It is one clock for all bases. It never goes back within a chain, so after midnight give 23:59.
    """
