"""Air marshals and other tours (Sinha 2018; Kiekintveld 2009)."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Annotated, Literal

from pydantic import Field

from app.base.notices import Notice, notice
from app.games.base import Count, Id, Ids, Input, Label, Many, Some, shortest_list, some_of
from app.games.faults import Path
from app.games.memo import once_per_game
from app.games.payoffs import GuardedGame, GuardedTarget, check_attackers
from app.games.references import Names, References

CLOCK = r"^([01][0-9]|2[0-3]):[0-5][0-9]$"


class Schedule(Input):
    """A tour that one unit can take."""

    id: Id
    """The schedule's name."""
    targets: Ids
    """The targets that one unit on this schedule protects, in the order in which it reaches them."""
    label: Label | None = None
    """Text for people. Reports and sheets show it."""
    start: Annotated[str, Field(pattern=CLOCK)] | None = None
    """The local time at which the schedule begins, as `HH:MM`."""


class ResourceType(Input):
    """Units that are alike."""

    id: Id
    """The type's name, such as a base."""
    schedules: Ids | None = None
    """The schedules that its units may take. By default, any."""


class Squad(ResourceType):
    """Units that are alike, and how many there are."""

    count: Count
    """How many units there are. Each takes one schedule or none."""
    fixed: Ids | None = None
    """Schedules that its units take in every deployment, one unit each.

    They must be among its own schedules, no more than its `count`, and disjoint where overlap is forbidden.
    """


class SchedulesGame(GuardedGame):
    """Which tours the marshals of each base fly."""

    kind: Literal["schedules"]
    """The kind of game."""
    overlap: Literal["forbidden", "allowed"] = "forbidden"
    """Whether two schedules of one deployment may share a target. A shared target counts as covered once."""
    targets: Some[GuardedTarget]
    """What may be attacked, such as flights."""
    schedules: Many[Schedule]
    """Sets of targets that one unit can protect together, such as round trips."""
    resources: Many[Squad]
    """Types of unit."""

    @staticmethod
    def check(game: References) -> None:
        schedules = check_tours(game)
        check_attackers(game)
        for path, resource in game.entries("resources"):
            game.listed(schedules, path, resource, "fixed")

    def sizes(self) -> dict[str, int]:
        units = sum(min(resource.count, len(resource.schedules or self.schedules)) for resource in self.resources)
        return {**tour_sizes(len(self.targets), self.schedules, self.resources), "rows": units + len(self.resources)}

    def targets_covered(self) -> int:
        units, legs = sum(each.count for each in self.resources), sum(len(each.targets) for each in self.schedules)
        return min(units * legs // max(len(self.schedules), 1), legs, len(self.targets))

    def deployment_bytes(self) -> int:
        # Where tours share targets, some units may find none that is free.
        longest = max([1, *(len(schedule.targets) for schedule in self.schedules)])
        reached = len({target for schedule in self.schedules for target in schedule.targets})
        taken = min(self.sizes()["rows"] - len(self.resources), reached // longest)
        resources = shortest_list((resource.id for resource in self.resources), len(self.resources))
        return resources + shortest_list((schedule.id for schedule in self.schedules), taken)

    def faults(self) -> list[tuple[Path, str]]:
        return list(self._cannot_be_fixed()) if self._fixed() else []

    def _cannot_be_fixed(self) -> Iterator[tuple[Path, str]]:
        tours, holders = {schedule.id: schedule.targets for schedule in self.schedules}, dict[str, str]()
        for number, resource in enumerate(self.resources):
            path, fixed = ("game", "resources", number, "fixed"), resource.fixed or []
            if len(fixed) > resource.count:
                yield path, f"{len(fixed):,} schedules are fixed, and the `count` of units is {resource.count:,}."
            allowed = tours if resource.schedules is None or not fixed else set(resource.schedules)
            for place, name in enumerate(fixed):
                if name not in allowed:
                    yield (*path, place), f"{name[:80]!r} is not among this type's `schedules`."
                for target in tours[name] if self.overlap == "forbidden" else ():
                    if target in holders:
                        other = f"the fixed schedule {holders[target][:80]!r}"
                        yield (*path, place), f"Target {target[:80]!r} is also in {other}, and `overlap` is forbidden."
                    holders[target] = name

    def _fixed(self) -> set[str]:
        return {name for resource in self.resources for name in resource.fixed or ()}

    @once_per_game
    def uncoverable(self) -> list[str]:
        """Return the targets that no unit can reach, given that fixed schedules use up units and block others."""
        fixed, schedules = self._fixed(), self.schedules
        held = {target for each in (schedules if fixed else ()) if each.id in fixed for target in each.targets}
        if held and self.overlap == "forbidden":
            schedules = [schedule for schedule in schedules if held.isdisjoint(schedule.targets)]
        reached = held | reachable(schedules, [each for each in self.resources if each.count > len(each.fixed or ())])
        return [target.id for target in self.targets if target.id not in reached]

    def notices(self) -> list[Notice]:
        if bare := self.uncoverable():
            beside = ", beside those that are `fixed`" if self._fixed() else ""
            text = (
                f"{len(bare):,} of the targets are in no schedule that a unit can take{beside}: {some_of(bare)}. "
                "They are never covered, and still count in the value."
            )
            return [notice("uncoverable_targets", text, ids=bare)]
        return []


def check_tours(game: References) -> Names:
    """Check the ids of targets, schedules and resource types, and return the schedules' ids."""
    targets, schedules = game.define("targets", "target"), game.define("schedules", "schedule")
    game.define("resources", "resource")
    game.each_listed(targets, "schedules", "targets")
    for path, resource in game.entries("resources"):
        game.listed(schedules, path, resource, "schedules")
    return schedules


def tour_sizes(targets: int, schedules: list[Schedule], resources: Sequence[ResourceType]) -> dict[str, int]:
    size = {schedule.id: 1 + len(schedule.targets) for schedule in schedules}
    every = sum(size.values())
    expanded = sum(
        every if each.schedules is None else sum(map(size.__getitem__, each.schedules)) for each in resources
    )
    return {
        "targets": targets,
        "schedules": len(schedules),
        "resources": len(resources),
        "expanded": targets + expanded,
    }


def reachable(schedules: list[Schedule], resources: Sequence[ResourceType]) -> set[str]:
    """Return the ids of the targets in any schedule that one of the resource types may take."""
    any_goes = any(resource.schedules is None for resource in resources)
    allowed = set(chain.from_iterable(resource.schedules or () for resource in resources))
    return set(chain.from_iterable([each.targets for each in schedules if any_goes or each.id in allowed]))
