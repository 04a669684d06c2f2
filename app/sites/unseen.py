"""Keeps a change from overruling another that its maker has not seen."""

import math
from collections.abc import Sequence

from app.base.problems import Problem
from app.sites.running import RunningSite
from app.sites.stored import BaseChange


def made_after(site: RunningSite, seen: str) -> list[BaseChange]:
    """Return the live changes that came after the change or the list with this id, or all if the site has none."""
    last = max((place for place, change in enumerate(site.changes) if seen in (change.id, change.batch)), default=-1)
    known = {change.id for change in site.changes[: last + 1]}
    return [change for change in site.live_changes() if change.id not in known and change.withdrawn is None]


def refuse_to_overrule(site: RunningSite, unseen: Sequence[BaseChange], made: Sequence[BaseChange]) -> None:
    """Raise `conflict` if a change that was just made sets some of what an unseen one does, at the same time."""
    if overruled := [other for other in unseen if any(_overlap(change, other, site.now) for change in made)]:
        detail = (
            "This would overrule the `changes`, which you have not seen. To do so, give the last one's id as `seen`."
        )
        raise Problem("conflict", detail, {"changes": [change.shown(site.clock) for change in overruled]})


def _overlap(one: BaseChange, other: BaseChange, now: int) -> bool:
    """Return whether two live changes set the same thing at the same time.

    A count of the people in a line stays live after its `end`, so an `end` that has passed is ignored.
    """
    ends = (each.end if each.end and each.end > now else math.inf for each in (one, other))
    at_once = max(one.start, other.start) < min(ends)
    return at_once and not one.subjects.isdisjoint(other.subjects)
