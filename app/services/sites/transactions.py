"""Runs work on a site, and commits what it wrote unless another process wrote first. It is then run again."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

from app.base import logs
from app.base.problems import Problem
from app.services.context import Context
from app.services.offload import in_thread
from app.sites import upkeep
from app.sites.clock import DAY
from app.sites.kinds import open_site
from app.sites.running import RunningSite
from app.store.sites import Need, SiteStore, Snapshot, Stale, Upkeep, missing

T = TypeVar("T")

_PATIENCE = 30
"""Seconds for which work is tried again while other processes keep writing first."""
_RECHECK = 1.0
"""Seconds between looks at a site that nobody writes to, since the next window may have begun."""


@dataclass
class Transaction:
    """One attempt at some work. `site` has been moved on to the present."""

    context: Context
    store: SiteStore
    snapshot: Snapshot
    site: RunningSite
    need: Need = "essential"
    always: bool = False
    """Whether to commit even if only time has passed. Any later transaction would work that out in the same way."""

    def scratch(self) -> RunningSite:
        """Return another draft of the site as it was read. It is never committed, and keeps the pages that it reads."""
        return open_site(cache(self.snapshot.read), self.site.now, self.site.key)


def attempt(context: Context, site_id: str, work: Callable[[SiteStore, Snapshot, int], T]) -> T:
    """Run `work` with the site's newest snapshot and the time, again and again while it raises `Stale`."""
    store, deadline = SiteStore(context.store, site_id), time.monotonic() + _PATIENCE
    while time.monotonic() < deadline:
        now, revision = store.peek()
        try:
            return work(store, context.sites.snapshot(context.store, site_id, revision), now)
        except Stale:
            continue
    raise Problem("unavailable", "The site is being changed too often for this call to finish. Try again shortly.")


async def transact(
    context: Context, site_id: str, work: Callable[[Transaction], T], create: Callable[[int], RunningSite] | None = None
) -> T:
    """Run `work` in a thread and commit. Raises `not_found` if the site does not exist and there is no `create`."""

    def run(store: SiteStore, snapshot: Snapshot, now: int) -> T:
        if not (snapshot.revision or create):
            raise missing()
        site = create(now) if create and not snapshot.revision else open_site(snapshot.read, now, context.key)
        outcome = work(transaction := Transaction(context, store, snapshot, site))
        if transaction.always or site.events or site.new_jobs:
            _commit(transaction)
        return outcome

    async with context.sites.turn(site_id):
        return await in_thread(attempt, context, site_id, run)


async def until(
    context: Context, site_id: str, seconds: float, look: Callable[[Transaction, float], T | None]
) -> T | None:
    """Repeat a transaction whenever there may be news, until it returns something or the time is up.

    `look` is told how many seconds are left, which is 0 the last time.
    """
    deadline, wakeups = time.monotonic() + seconds, context.wakeups
    with wakeups.on(site_id) as woken:
        while True:
            woken.clear()
            left = 0 if wakeups.closing else max(deadline - time.monotonic(), 0)
            found = await transact(context, site_id, lambda transaction: look(transaction, left))  # noqa: B023
            if found is not None or not left:
                return found
            await wakeups.pause(woken, min(deadline - time.monotonic(), _RECHECK))


def _commit(transaction: Transaction) -> None:
    site, retention = transaction.site, transaction.context.settings.site_retention_days
    kept_from = site.now - retention * DAY
    upkeep.drop_days_before(site, site.clock.date_of(kept_from))
    terms = Upkeep(
        due=(due := upkeep.next_due(site)),
        status=upkeep.status(site, due),
        awaited_jobs=[order.job_id for order in site.head.orders.values()],
        kept_from=site.clock.at(site.clock.date_of(kept_from)) - 1,
    )
    site.head.at = site.now
    transaction.store.commit(transaction.snapshot.revision, site, terms, transaction.need)
    for event in site.events:
        about = {"change": event["change"]["id"]} if "change" in event else {}
        about |= {name: event[name] for name in ("event", "key", "date", "job_id", "start", "version") if name in event}
        logs.event("site event", site=site.head.name, **about)
