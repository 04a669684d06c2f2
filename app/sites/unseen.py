"""Keeps a change from overruling another that its maker has not seen."""

import math
from collections.abc import Sequence

from app.base.problems import Problem
from app.sites.running import RunningSite
from app.sites.stored import BaseChange


def made_after(site: RunningSite, seen: str) -> list[BaseChange]:
    """Return the live changes that came after the one with this id. If the site has no such change, that is all."""
    ids = [change.id for change in site.changes]
    known = set(ids[: ids.index(seen) + 1] if seen in ids else ())
    return [change for change in site.live_changes() if change.id not in known and change.withdrawn is None]


def refuse_to_overrule(site: RunningSite, unseen: Sequence[BaseChange], made: Sequence[BaseChange]) -> None:
    """Raise `conflict` if a change that was just made sets some of what an unseen one does, at the same time."""
    if overruled := [other for other in unseen if any(_overlap(change, other) for change in made)]:
        detail = (
            "This would overrule the `changes`, which came after `seen`. To do so, give the last one's id as `seen`."
        )
        raise Problem("conflict", detail, {"changes": [change.shown(site.clock) for change in overruled]})


def _overlap(one: BaseChange, other: BaseChange) -> bool:
    at_once = max(one.start, other.start) < min(one.end or math.inf, other.end or math.inf)
    return at_once and not one.subjects.isdisjoint(other.subjects)
