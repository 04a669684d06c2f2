"""Posting, trying out, listing and withdrawing a site's changes."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from redis import RedisError

from app.base import Json
from app.base.notices import with_notices
from app.base.problems import Problem
from app.games.faults import Path
from app.intake.requests import digest_of
from app.intake.sites import read_changes
from app.services.context import Context
from app.services.offload import in_thread
from app.services.sites import planning
from app.services.sites.transactions import Transaction, transact, until
from app.sites.changes import Call, made_by, repeated
from app.sites.running import Outlook, RunningSite
from app.sites.schemas import SentChange
from app.sites.stored import BaseChange
from app.sites.unseen import refuse_to_overrule, unseen_since, version
from app.store.records import Listing
from app.store.sites import Stale

_WHAT_IF_SECONDS = 60


@dataclass
class _Made:
    """What a call's transaction did. `before` is a draft that has read all that `days` need."""

    answer: Json
    changes: Sequence[BaseChange]
    days: list[date] = field(default_factory=list)
    before: RunningSite | None = None


async def post(
    context: Context, name: str, body: bytes, idempotency_key: str | None, wait: float, seen: int | None
) -> tuple[Json, bool]:
    """Make the changes, or only try them. Return `ChangesMade`, and whether it has all that was asked for.

    Raises `conflict` if they would overrule a change or a withdrawal that came after the version `seen`.
    """
    kind = await transact(context, site_id := context.site_id(name), lambda each: each.site.settings.kind)
    sent, listed = await in_thread(read_changes, body, kind, context.settings)
    call = (digest_of(idempotency_key), digest_of(sent)) if idempotency_key else None
    if any(change.what_if for change in listed.values()):
        return await _what_if(context, site_id, listed, time.monotonic() + (wait or _WHAT_IF_SECONDS)), True
    deadline = time.monotonic() + wait
    made = await transact(context, site_id, lambda each: _make(each, listed, call, seen, report=wait > 0))
    if not wait:
        return made.answer, True
    try:
        days = [await _report(context, site_id, made, day, deadline) for day in made.days]
    except (Problem, RedisError, Stale):  # The changes are in force, so the caller must hear of them whatever fails.
        return made.answer, False
    return made.answer | {"days": list(filter(None, days))}, True


async def _report(context: Context, site_id: str, made: _Made, day: date, deadline: float) -> Json:
    """Return the day's `DayImpact` once it is planned, or nothing if it ends first. Raises `unavailable`."""
    # The day's own job is ordered first, so that its sheets never wait for the one that only compares.
    await transact(context, site_id, lambda each: day < each.site.today or planning.bring_up_to_date(each, day))
    outlook = await _outlook(context, site_id, made.before, day, deadline)

    def look(transaction: Transaction, _: float) -> Json | None:
        if day < transaction.site.today:
            return next((each for each in made.answer["days"] or () if each["date"] == str(day)), {})
        is_planned = planning.bring_up_to_date(transaction, day)
        return transaction.site.impact(day, made.changes, outlook, what_if=False) if is_planned else None

    if (found := await until(context, site_id, deadline - time.monotonic(), look)) is None:
        raise Problem("unavailable", f"{day} is still being solved.")
    return found


async def listing(context: Context, name: str, limit: int, start: int) -> tuple[Listing[Json], int]:
    """Return a page of the changes that are in force or still to come, oldest first, and the site's version."""

    def work(transaction: Transaction) -> tuple[Listing[Json], int]:
        site = transaction.site
        page = Listing.cut_from(list(site.live_changes()), start, limit)
        shown = [each.shown(site.clock) | {"begun": each.start <= site.now, "batch": each.batch} for each in page.items]
        return Listing(page.total, shown, page.following), version(site)

    return await transact(context, context.site_id(name), work)


async def withdraw(context: Context, name: str, change_id: str, by: str | None) -> None:
    """Withdraw a change, from now on."""
    await transact(context, context.site_id(name), lambda transaction: transaction.site.withdraw(change_id, by))


def _make(
    transaction: Transaction, listed: dict[Path, SentChange], call: Call | None, seen: int | None, *, report: bool
) -> _Made:
    site, transaction.need = transaction.site, "fact"
    if earlier := repeated(site, call):
        return _Made(_answer(site, earlier), earlier, site.days_touched(earlier, None))
    unseen = [] if seen is None else unseen_since(site, seen)
    made = site.make_changes(listed, call)
    refuse_to_overrule(site, unseen, made)
    if not report:
        return _Made(_answer(site, made), made)
    before = transaction.scratch()
    return _Made(_answer(site, made), made, site.days_touched(made, before), before)


def _answer(site: RunningSite, made: Sequence[BaseChange]) -> Json:
    answer = {"id": made[0].batch, "what_if": False, "changes": [change.shown(site.clock) for change in made]}
    return with_notices(answer | {"days": site.known_impacts(made)}, site.doubts_about(made))


async def _outlook(
    context: Context, site_id: str, before: RunningSite | None, day: date, deadline: float
) -> Outlook | None:
    """Return the day as it was before the changes. It is solved for the purpose if some of it had no odds."""
    if before is None:
        return None
    if (outlook := await in_thread(before.outlook, day)).value is None:
        await planning.solve_apart(context, site_id, before, day, deadline)
        return await in_thread(before.outlook, day)
    return outlook


async def _what_if(context: Context, site_id: str, listed: dict[Path, SentChange], deadline: float) -> Json:
    def work(transaction: Transaction) -> tuple[RunningSite, RunningSite, Sequence[BaseChange], list[date]]:
        before, after, transaction.need = transaction.scratch(), transaction.scratch(), "optional"
        made = after.make_changes(listed, None)
        # The bases that a trial would touch tell who is on which flight, and a what-if reveals no roster.
        tried = [{name: value for name, value in each.shown(after.clock).items() if name != "bases"} for each in made]
        transaction.site.record("what_if", **made_by(made[0].by), changes=tried)
        return before, after, made, after.days_touched(made, before)

    before, after, made, days = await transact(context, site_id, work)
    reports = []
    for day in days:
        outlook = await _outlook(context, site_id, before, day, deadline)
        if not await planning.solve_apart(context, site_id, after, day, deadline):
            raise planning.not_planned(after, day)
        reports.append(await in_thread(after.impact, day, made, outlook, what_if=True))
    return with_notices({"id": None, "what_if": True, "changes": [], "days": reports}, [])
