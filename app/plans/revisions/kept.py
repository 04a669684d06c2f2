"""What a revision keeps of a roster. It is stored with the job, so its fields are part of the stored format."""

from dataclasses import dataclass, field

import orjson

from app.games.base import some_of

Tours = dict[str, list[str]]
"""Schedules by resource."""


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

    def warnings(self, forced_out: list[str], lifted: list[str]) -> list[str]:
        count = sum(map(len, [*self.started.values(), *self.movable.values()])) - len(forced_out)
        found = [
            f"{count:,} of the schedules of {self.name!r} are kept as `fixed`. The value assumes that the attacker "
            "knows them. This job's request, strategy, certificate and report show them, and are as secret as a roster."
        ]
        if self.removed:
            found.append(f"{len(self.removed):,} of its schedules are no longer in the game: {some_of(self.removed)}.")
        if away := [tour for tours in self.away.values() for tour in tours]:
            found.append(
                f"Whoever was on {some_of(away)} is taken to be away from base, and is given no other tour. "
                "The request's counts leave those units out."
            )
        if self.flown:
            found.append(
                f"The `min_coverage` of {some_of(self.flown)} is lifted, since every tour that could meet it has begun."
            )
        if self.broken_off:
            found.append(
                f"{some_of(self.broken_off)} had begun by {self.now}. Whoever was on one is taken to be back and free, "
                "and may be given another. Lower the count of any base whose unit is not."
            )
        if forced_out:
            found.append(f"The changes force out {len(forced_out):,} of its schedules: {some_of(forced_out)}.")
        if lifted:
            found.append(
                f"The `min_coverage` of {some_of(lifted)} is lifted. The draw that is kept had that chance and fell "
                "elsewhere, and no free unit can go there. Give it again among the changes to have somebody moved."
            )
        if self.now and len(self.started.keys() | self.movable.keys()) > 1:
            found.append(f"It was taken to be {self.now} at every base, whatever its time zone.")
        return found
