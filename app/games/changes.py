"""What a revision may change, by the kind of game."""

from typing import Annotated, Any

from pydantic import Field

from app.games.base import Count, Id, Ids, Input, Probability
from app.games.schedules import CLOCK


class Changes(Input):
    """What a revision of any job may hold."""

    what_if: bool = False
    """Only solve the changed game. The plan in force stays so, and the new job issues no sheets or assignments."""
    options: dict[str, Any] | None = None
    """Each takes the place of the job's own. The others carry over, but for `seed`."""


class ScreeningChanges(Changes):
    """What has changed at a checkpoint."""

    from_window: Id | None = None
    """The first window that is still to come. Earlier ones are dropped."""
    capacity: dict[str, Count] | None = None
    """People a window, by resource, from the first window that is left. 0 closes it."""
    until_window: Id | None = None
    """The last window in which `capacity` holds. By default, the last of all."""
    arrivals_factor: Annotated[float, Field(ge=0, le=1e9)] | None = None
    """Arrivals are multiplied by this. Counts are rounded so that each risk level's total is right."""
    waiting: dict[str, Count] | None = None
    """People in line now, by resource, in a game with a `queue`. One that is left out has the plan's own queue."""
    delay: dict[str, Count] | None = None
    """By target: its remaining arrivals come this many windows later, by the clock where windows' ids are times."""
    remove_targets: Ids | None = None
    """Cancelled flights."""


class SchedulesChanges(Changes):
    """What has changed for a roster."""

    counts: dict[str, Count] | None = None
    """How many units each of these types now has. Name any tours that are given up in `remove_schedules`."""
    min_coverage: dict[str, Probability] | None = None
    """How often each of these targets must now be covered."""
    remove_schedules: Ids | None = None
    """Schedules that nobody may take, such as a sick marshal's."""
    remove_targets: Ids | None = None
    """Cancelled flights. The schedules that hold them go too."""
    keep: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    """A named deployment. Its schedules become `fixed`, but for those removed and the fewest that are forced out."""
    now: Annotated[str, Field(pattern=CLOCK)] | None = None
    """Local `HH:MM`, with `keep`. A schedule with an earlier `start` has begun: nobody joins or leaves it."""
