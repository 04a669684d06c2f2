"""Has a site's days solved: orders their jobs, and takes in those that have finished."""

import asyncio
import logging
import time
from datetime import date

import orjson
from redis import RedisError

from app.base import logs
from app.base.problems import Problem
from app.services.context import Context
from app.services.offload import in_thread
from app.services.sites.transactions import Transaction, transact
from app.sites import orders, upkeep
from app.sites.clock import ONE_DAY
from app.sites.running import RunningSite, Solved
from app.sites.site import NewJob
from app.store import sites
from app.store.plans import unpack
from app.store.sites import SiteStore

_POLL = 1.0
_ATTEMPTS = 4
"""A day whose required flights cannot all be covered is solved again without some of them."""


async def tend_sites(context: Context) -> None:
    """Keep today and tomorrow solved at every site, until cancelled. Any number of processes may do this at once."""
    with context.wakeups.on(sites.DUE) as woken:
        while True:
            woken.clear()
            try:
                while site_id := await in_thread(sites.claim, context.store):
                    await transact(context, site_id, _tend)
            except (RedisError, Problem):
                pass  # The supervisor logs the store's health, and the site falls due again.
            except Exception as failure:  # noqa: BLE001  One site's fault must not stop the others.
                logs.event("site not tended", level=logging.ERROR, failure=failure)
            await context.wakeups.pause(woken, _POLL)


def _tend(transaction: Transaction) -> None:
    site, transaction.always = transaction.site, True
    for day in sorted(site.head.orders):
        _collect(transaction, day)
    for day in upkeep.days_ahead(site):
        _order(transaction, day)


def bring_up_to_date(transaction: Transaction, day: date) -> bool:
    """Take the day one step towards a current plan, and return whether it has one.

    The day before comes first if it is solved ahead or was ever asked for, since this one may depend on it.
    """
    site, before = transaction.site, day - ONE_DAY
    wanted = before in upkeep.days_ahead(site) or before in site.head.open_days
    for each in [before, day] if wanted else [day]:
        _collect(transaction, each)
        _order(transaction, each, after_the_day_before=each == day)
    return site.is_current(day) and not site.waits_for_the_day_before(day)


def not_planned(site: RunningSite, day: date) -> Problem:
    """Return the problem for a day that has no current plan."""
    if failure := site.day(day).failure:
        return Problem("unavailable", f"{day} could not be planned, and will be tried again. {failure.detail}")
    return Problem("unavailable", f"The plan for {day} is being solved. Try again shortly, or give a longer `wait`.")


def _collect(transaction: Transaction, day: date) -> None:
    """Take in the day's job if it has finished, or drop it if the facts have moved on."""
    site = transaction.site
    if day in site.head.orders and (site.is_current(day) or not site.is_on_order(day)):
        orders.cancel(site, day)
    if day in site.head.orders:
        _take_in(transaction.store, site, day)


def _take_in(store: SiteStore, site: RunningSite, day: date) -> None:
    job_id = site.head.orders[day].job_id
    job = store.job(job_id)
    if job and job.finished and not job.problem:
        job = store.job(job_id, "result", "plan", "lines")
    if job is None:
        orders.cancel(site, day)
    elif job.problem:
        site.fail(day, job.problem)
    elif job.finished:
        about = orjson.loads(job.fields["about"])
        site.adopt(day, Solved(orjson.loads(job.result), about, unpack(job.plan), job.fields["lines"]))
        site.advance()


def _order(transaction: Transaction, day: date, *, after_the_day_before: bool = True) -> None:
    site = transaction.site
    if day in site.head.orders or site.is_current(day) or orders.retry_time(site, day) > site.now:
        return
    if not (after_the_day_before and site.waits_for_the_day_before(day)):
        site.order(day, transaction.context.settings)
        if day not in upkeep.days_ahead(site):
            transaction.need = "optional"


async def solve_apart(context: Context, site_id: str, scratch: RunningSite, day: date, deadline: float) -> bool:
    """Give a day of a draft that is never committed a current plan, by a job that is erased afterwards.

    Return False if the deadline passes first, or if the job fails.
    """
    scratch.day(day).failure = None
    for _ in range(_ATTEMPTS):
        if await in_thread(scratch.is_current, day):
            return True
        if scratch.day(day).failure or time.monotonic() > deadline or context.wakeups.closing:
            break
        if job := await in_thread(scratch.order, day, context.settings, what_if=True):
            await _solve(context, site_id, scratch, day, job, deadline)
    return await in_thread(scratch.is_current, day)


async def _solve(context: Context, site_id: str, scratch: RunningSite, day: date, job: NewJob, deadline: float) -> None:
    def submit(transaction: Transaction) -> None:
        transaction.need = "optional"
        transaction.site.new_jobs.append(job)

    store, wakeups = SiteStore(context.store, site_id), context.wakeups
    with wakeups.on(job.id) as woken:
        await transact(context, site_id, submit)
        try:
            while day in scratch.head.orders and time.monotonic() < deadline and not wakeups.closing:
                await wakeups.pause(woken, deadline - time.monotonic())
                woken.clear()
                await in_thread(_take_in, store, scratch, day)
        finally:
            await asyncio.shield(in_thread(store.drop_job, job.id))
