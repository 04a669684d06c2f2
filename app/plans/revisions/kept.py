"""What a revision keeps of a roster. It is stored with the job, so its fields are part of the stored format."""

from dataclasses import dataclass, field

import orjson

from app.base.notices import Notice, notice
from app.games.base import some_of

Tours = dict[str, list[str]]
"""Schedules by resource."""

_TEXTS = {
    "tours_removed": "{count:,} of its schedules are no longer in the game: {ids}.",
    "units_away": "Whoever was on {ids} is taken to be away from base, and is given no other tour. "
    "The request's counts leave those units out.",
    "floors_lifted_begun": "The `min_coverage` of {ids} is lifted, since every tour that could meet it has begun.",
    "units_assumed_back": "{ids} had begun by {now}. Their units are assumed to be back at base, and may be given "
    "other tours. If one is not back, lower the count of its base.",
    "tours_forced_out": "The changes force out {count:,} of its schedules: {ids}.",
    "floors_lifted_missed": "The `min_coverage` of {ids} is lifted. The kept roster was drawn with that chance of "
    "covering it but does not, and no free unit can. To have a unit moved there, give it again among the changes.",
}


@dataclass(frozen=True, kw_only=True)
class Kept:
    """The tours of a named deployment that the game still has, but for those that were posted as `fixed`.

    The request that is queued fixes only the `started`. A worker adds as many of the `movable` as it can, and
    lifts those of the `missed` floors that the other units cannot meet.
    """

    name: str
    now: str | None
    started: Tours
    movable: Tours
    removed: list[str]
    """The deployment's tours that the game no longer has."""
    missed: dict[str, float]
    """The `min_coverage` values under 1 of targets that the kept draw missed. Nobody is moved to meet them again."""
    away: Tours = field(default_factory=dict)
    """Removed tours whose units had left their base. The request's counts leave those units out."""
    flown: list[str] = field(default_factory=list)
    """Targets whose floors this revision lifts, because their tours have begun."""
    broken_off: list[str] = field(default_factory=list)
    """Only in a job that format 4 queued: removed tours that had begun, and whose units its request still counts."""

    @classmethod
    def read(cls, stored: bytes) -> "Kept":
        fields = orjson.loads(stored)
        fields.pop("inherited", None)  # Formats 3 and 4 have it.
        return cls(**fields)

    def of(self, resource: str) -> set[str]:
        return {*self.started.get(resource, ()), *self.movable.get(resource, ())}

    def notices(self, forced_out: list[str], lifted: list[str]) -> list[Notice]:
        """Return the result's warnings, given the tours that the worker forced out and the floors that it lifted."""
        count = sum(map(len, [*self.started.values(), *self.movable.values()])) - len(forced_out)
        text = (
            f"{count:,} of the schedules of {self.name!r} are kept as `fixed`. The value assumes that the attacker "
            "knows them. This job's request, strategy, certificate and report show them, and are as secret as a roster."
        )
        found = [notice("roster_kept", text, name=self.name, count=count)]
        lists = {
            "tours_removed": self.removed,
            "units_away": [tour for tours in self.away.values() for tour in tours],
            "floors_lifted_begun": self.flown,
            "units_assumed_back": self.broken_off,
            "tours_forced_out": forced_out,
            "floors_lifted_missed": lifted,
        }
        for code, ids in lists.items():
            if ids:
                found.append(notice(code, _TEXTS[code].format(count=len(ids), ids=some_of(ids), now=self.now), ids=ids))
        if self.now and len(self.started.keys() | self.movable.keys()) > 1:
            text = f"The time was taken to be {self.now} at every base, whatever its time zone."
            found.append(notice("same_time_at_all_bases", text))
        return found
