"""Keeps a change from overruling another, or a withdrawal, that its maker has not seen."""

import math
from collections.abc import Sequence

from app.base import Json
from app.base.problems import Problem
from app.games.faults import bad_parameter
from app.sites.running import RunningSite
from app.sites.stored import BaseChange


def version(site: RunningSite) -> int:
    """Return the time of the site's last write. Every later change and withdrawal has a later time."""
    return site.head.at


def unseen_since(site: RunningSite, seen: int) -> list[BaseChange]:
    """Return the changes that were withdrawn after this version, and the live ones that were made after it.

    Raises `invalid_request` for a version that the site has not reached.
    """
    if seen > version(site):
        raise bad_parameter(
            "seen", "This should be the `version` of a list of this site's changes, but it is too high."
        )
    live = {change.id for change in site.live_changes()}

    def is_unseen(change: BaseChange) -> bool:
        if change.withdrawn:
            return change.withdrawn > seen and (change.end or math.inf) > site.now
        return change.at > seen and change.id in live

    return list(filter(is_unseen, site.changes))


def refuse_to_overrule(site: RunningSite, unseen: Sequence[BaseChange], made: Sequence[BaseChange]) -> None:
    """Raise `conflict` if a change that was just made sets some of what an unseen one does, at the same time."""
    if overruled := [other for other in unseen if any(_overlap(change, other, site.now) for change in made)]:
        detail = (
            "This would overrule the `changes`, which were made or withdrawn since you looked. "
            "To do so, give this `version` as `seen`."
        )
        raise Problem(
            "conflict", detail, {"changes": [_shown(site, each) for each in overruled], "version": version(site)}
        )


def _shown(site: RunningSite, change: BaseChange) -> Json:
    withdrawal = {"withdrawn_at": site.clock.shown(change.withdrawn)} if change.withdrawn else {}
    return change.shown(site.clock) | {"batch": change.batch} | withdrawal


def _overlap(one: BaseChange, other: BaseChange, now: int) -> bool:
    """Return whether two changes set the same thing at the same time. Withdrawals are disregarded.

    A count of the people in a line stays live after its `end`, so an `end` that has passed is ignored.
    """
    ends = (each.end if each.end and each.end > now else math.inf for each in (one, other))
    at_once = max(one.start, other.start) < min(ends)
    return at_once and not one.subjects.isdisjoint(other.subjects)
