"""What the changes of every kind of site share: their limits, the checks of their times, and their withdrawal."""

import secrets
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import Any, Generic, TypeVar

from app.base import Json
from app.base.problems import Problem
from app.games.faults import Faults, Path, unknown
from app.sites.clock import DAY, HOUR, ONE_DAY, Clock
from app.sites.dates import HORIZON, date_ranges, in_words
from app.sites.schemas import SentChange, TimedChange
from app.sites.site import Site
from app.sites.stored import BaseChange

ChangeT = TypeVar("ChangeT", bound=BaseChange)
Call = tuple[str, str]
"""Digests of a call's Idempotency-Key and of its body."""

ENDED_CHANGES_KEPT = 7 * DAY
"""For so long an ended change is still known by its id and its Idempotency-Key."""
_MOST_CHANGES, _MOST_SPANS = 20_000, 1000
_FURTHEST_MOVE = 20 * DAY
"""A flight that is moved further than this has a wrong month or year."""
_EARLIEST_MOVE, _EARLIEST_LEAVING = 16 * HOUR, 3 * HOUR
"""How far a flight may be brought forward on its own date, and how early it may be said to have left.

Anything earlier is taken for a delay past midnight whose date was not advanced.
"""


def repeated(site: Site, call: Call | None) -> list[BaseChange]:
    """Return the changes that this call made before, if any. Raises `conflict` if its key came with another body."""
    earlier = [change for change in site.changes if call and change.call and change.call[0] == call[0]]
    if earlier and earlier[0].call != call:
        raise Problem("conflict", "This Idempotency-Key was already used with other changes.")
    return earlier


def to_withdraw(changes: Sequence[ChangeT], change_id: str) -> list[ChangeT]:
    """Return the standing changes that an id names, which may be a list's. Raises `not_found`."""
    if not (named := [change for change in changes if change_id in (change.id, change.batch)]):
        raise Problem("not_found", "The site has no such change. One that ended over a week ago is only on the record.")
    return [change for change in named if change.withdrawn is None]


def record_change(site: Site, event: str, change: BaseChange, by: str | None) -> None:
    """Put a `change` or a `withdrawal` on the record, with the person's name if one was given."""
    site.record(event, **made_by(by), change=change.shown(site.clock))


def made_by(name: str | None) -> Json:
    """Return the field of an event that names a person, if a name was given."""
    return {"by": name} if name else {}


class BaseChecker(ABC, Generic[ChangeT]):
    """Collects the faults of one call's changes. A later one may be about a flight that an earlier one adds."""

    def __init__(self, site: Site, model: type[ChangeT]) -> None:
        self.faults, self._site, self._model = Faults(), site, model

    def checked(self, sent: Mapping[Path, SentChange], call: Call | None, live: Sequence[BaseChange]) -> list[ChangeT]:
        """Return the changes as they would be stored. Raises `invalid_request` with every fault, or `too_large`."""
        site, spans = self._site, sum(not change.flight for change in live)
        if spans + sum(isinstance(change, TimedChange) for change in sent.values()) > _MOST_SPANS:
            detail = f"At most {_MOST_SPANS:,} changes for a span of time may stand."
            raise Problem("too_large", f"{detail} Put what is regular in the settings, as `shifts` or `days_off`.")
        if len(site.changes) + len(sent) > _MOST_CHANGES:
            detail = f"A site holds at most {_MOST_CHANGES:,} changes, with the last week's. Load a new table instead."
            raise Problem("too_large", detail)
        batch, changes = secrets.token_hex(6), list[ChangeT]()
        for path, each in sent.items():
            made: Json = {"id": f"{batch}-{len(changes) + 1}" if path else batch, "at": site.now, "start": site.now}
            made |= {"key": site.key, "note": each.note, "by": each.by or None, "call": call}
            changes.append(self._model(**made | self.fields(each, path)))
        self.faults.raise_any()
        return changes

    @abstractmethod
    def fields(self, change: Any, path: Path) -> Json:
        """Return the fields of the stored change that depend on its kind."""

    def _known(self, noun: str, known: Collection[str], named: Iterable[tuple[Path, str]]) -> None:
        for path, name in named:
            if name not in known:
                self.faults.add(path, unknown(noun, name, known))

    def _instant(self, text: str | None, path: Path) -> int | None:
        return None if text is None else self.faults.parsed(self._site.clock.parse, text, path)

    def _span(self, change: TimedChange, path: Path) -> Json:
        now, clock = self._site.now, self._site.clock
        start, end = self._instant(change.start, (*path, "from")), self._instant(change.until, (*path, "until"))
        if end is not None and start is not None and end <= start:
            self.faults.add((*path, "until"), "This should be after `from`.")
        elif end is not None and end <= now:
            self.faults.add(
                (*path, "until"), f"This has passed, and the past never changes. It is now {clock.shown(now)}."
            )
        return {"start": max(start or now, now), "end": end}

    def _check_near(self, departure: int, path: Path) -> None:
        if not self._site.now - 2 * DAY < departure < self._site.now + HORIZON.days * DAY:
            self.faults.add(path, f"This is too far from today, which is {self._site.today} at the site.")

    def _no_such_flight(self, number: str, day: date, numbers: Collection[str], path: Path) -> None:
        site = self._site
        if day in site.calendar:
            detail = unknown(f"flight on {day} called", number, numbers)
            self.faults.add((*path, "flight"), f"{detail} To add one, leave out `date`.")
        else:
            loaded = in_words(date_ranges(each for each in site.calendar if each >= site.today - ONE_DAY))
            self.faults.add((*path, "date"), f"No flights are loaded for this date. The site has: {loaded or 'none'}.")

    def _check_move(self, scheduled: int, departure: int, path: Path, clock: Clock) -> None:
        """Refuse a new time that can only be a slip, since the flight would vanish from its day's plan."""
        early = scheduled - departure
        planned = f"The flight is scheduled for {clock.local(scheduled):%Y-%m-%d %H:%M}"
        otherwise = "If the timetable itself has changed, load it again."
        if abs(early) > _FURTHEST_MOVE:
            self.faults.add(path, f"{planned}, {abs(early) // DAY:,} days from this. Check the date. {otherwise}")
        elif (early > _EARLIEST_LEAVING and departure <= self._site.now) or (
            early > _EARLIEST_MOVE and clock.date_of(departure) == clock.date_of(scheduled)
        ):
            advice = "If it is delayed past midnight, its new time needs the next day's date."
            self.faults.add(path, f"{planned}, {early // HOUR} hours after this. {advice} {otherwise}")
