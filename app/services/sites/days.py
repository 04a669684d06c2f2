"""A site's days and sheets, and waiting for a new one."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import Literal, TypeVar

from app.base import Json
from app.base.problems import Problem
from app.games.faults import parameter
from app.intake.requests import digest_of
from app.services.context import Context
from app.services.sites import parts, planning
from app.services.sites.transactions import Transaction, until
from app.sites.clock import ONE_DAY
from app.sites.dates import require_flights
from app.sites.running import Found, Part

T = TypeVar("T")
SheetForm = Literal["json", "csv", "html"]

_USUAL_WAIT = 20
"""Seconds for which a call with no `wait` waits for a plan that is being solved."""
_GRACE = 5
"""Seconds for which a sheet that no change touches waits for a new plan, which knows of the change's queues."""


@dataclass(frozen=True)
class News:
    """An answer and its tag. `content` is None if the caller has that tag already."""

    tag: str
    content: Json | None


@dataclass(frozen=True, kw_only=True)
class Wanted:
    """How a caller waits. With `known` tags and `wait`, the call returns only when there is another."""

    wait: float | None
    known: Collection[str] = ()

    @property
    def seconds(self) -> float:
        return _USUAL_WAIT if self.wait is None else self.wait

    def unchanged(self, tag: str, left: float) -> News | None:
        return News(tag, None) if self.wait is None or not left else None


@dataclass(frozen=True, kw_only=True)
class SheetRequest:
    """Which sheet is asked for, and by what sort of key."""

    at: str | None = None
    version: int | None = None
    part: Part = Part()  # noqa: RUF009  It is a tuple.
    form: SheetForm = "json"
    """Each form has its own tags. For a page, the sheet also has the part's `members`, who may have no duty."""
    by_draw_key: bool = False
    is_limited: bool = False
    """Whether the key may read only this part."""


async def day(context: Context, name: str, written: str, wanted: Wanted) -> News:
    """Return a `SiteDay`. Raises `no_flights`, `not_found` for a past day that had no plan, or `unavailable`."""

    def look(transaction: Transaction, left: float) -> News | Problem | None:
        asked = planned(transaction, written, left)
        if asked is None or isinstance(asked, Problem):
            return asked
        tag = digest_of(content := transaction.site.shown(asked))[:32]
        return wanted.unchanged(tag, left) if tag in wanted.known else News(tag, content)

    return answered(await until(context, context.site_id(name), wanted.seconds, look))


def planned(transaction: Transaction, written: str, left: float) -> date | Problem | None:
    """Return the date once it has a plan. Until then return None, or the problem if no seconds are `left`."""
    site = transaction.site
    asked = parameter("date", site.date_named, written)
    require_flights(site, asked)
    if asked < site.today and not site.had_a_plan(asked):
        raise Problem("not_found", f"{asked} has passed, and had no plan. Looking back solves nothing.")
    if asked >= site.today:
        site.outdate_unless(asked, lambda job_id: transaction.store.job(job_id) is not None)
        if not planning.bring_up_to_date(transaction, asked):
            return None if left else planning.not_planned(site, asked)
    return asked


async def sheet(context: Context, name: str, asked: SheetRequest, wanted: Wanted) -> News:
    """Return the sheet in force at a time, by default now.

    Raises `no_flights`, `forbidden`, `not_found` for a past time whose sheet was never served, or `unavailable`.
    """

    def look(transaction: Transaction, left: float) -> News | Problem | None:
        site = transaction.site
        own = parts.OwnPart(site, asked.part) if asked.is_limited else None
        instant = site.now if asked.at is None else parameter("at", site.instant_of_sheet, asked.at)
        day = site.clock.date_of(instant)
        if day not in (site.today, site.today + ONE_DAY):
            transaction.need = "fact"
        if own:
            own.check_day(day)
        elif asked.by_draw_key and not site.is_open_to_draw_keys(day, limited=False):
            raise Problem("forbidden", "A draw key may read only today's and tomorrow's sheets.", {"role": "draw"})
        site.check_part(asked.part, day)
        require_flights(site, day)
        is_patient = left > 0 and wanted.seconds - left < _GRACE
        version = own.version_of_day(day, asked.version) if own and asked.version else asked.version
        found = site.looked_up(instant, version, asked.part)
        if (found := found or _in_force(transaction, instant, asked.part, is_patient=is_patient)) is None:
            # The cause of a failure may name other bases.
            unplanned = Problem("unavailable", f"{day} has no roster yet. Try again shortly.") if own else None
            return None if left else unplanned or planning.not_planned(site, day)
        more = parts.members(site, day, asked.part) if asked.form == "html" else {}
        tag = found.tag if asked.form == "json" else digest_of([found.tag, asked.form, more])[:32]
        if tag in wanted.known:
            return wanted.unchanged(tag, left)
        return News(tag, (own.renumbered(day, found.content()) if own else found.content()) | more)

    return answered(await until(context, context.site_id(name), wanted.seconds, look))


def _in_force(transaction: Transaction, instant: int, part: Part, *, is_patient: bool) -> Found | None:
    site, day = transaction.site, transaction.site.clock.date_of(instant)
    is_ready = site.is_pinned(instant) or planning.bring_up_to_date(transaction, day)
    if not is_ready and is_patient and site.day(day).failure is None:
        return None
    return site.serve(instant, part)


def answered(found: T | Problem | None) -> T:
    """A problem is returned by the transaction, and not raised in it, so that the job which it ordered is committed."""
    if isinstance(found, Problem):
        raise found
    assert found is not None
    return found
