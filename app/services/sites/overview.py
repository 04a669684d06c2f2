"""What a supervisor sees of a day beside its plan. Nothing here serves a sheet or issues a roster."""

from datetime import date

from app.base import Json
from app.base.problems import Problem
from app.games.faults import parameter
from app.services.context import Context
from app.services.offload import in_thread
from app.services.sites import days, planning
from app.services.sites.transactions import Transaction, attempt, transact
from app.sites.kinds import open_site
from app.sites.past_changes import changes_on
from app.sites.screening.days import loads
from app.sites.screening.kind import Screening
from app.store.record_search import Search
from app.store.sites import SiteStore, Snapshot, missing


async def day_with_loads(context: Context, name: str, written: str, wait: float | None) -> Json:
    """Return `SiteDayLoads`, all of one instant. Raises what `days.day` does, and `conflict` at a marshal site."""
    planned = (await days.day(context, name, written, days.Wanted(wait=wait))).content
    assert planned is not None
    day = date.fromisoformat(planned["date"])

    def read(transaction: Transaction) -> Json:
        site = transaction.site
        if not isinstance(site, Screening):
            raise Problem("conflict", "This is a marshal site, which has no windows or loads.")
        if day >= site.today and not site.is_current(day):
            raise planning.not_planned(site, day)
        return site.shown(day) | {"loads": loads.shown(site, day)}

    return await transact(context, context.site_id(name), read)


async def day_changes(context: Context, name: str, written: str) -> Json:
    """Return `DayChanges`. Reading the whole record takes a while, so it does not hold up the site's writers."""

    def read(store: SiteStore, snapshot: Snapshot, now: int) -> Json:
        if not snapshot.revision:
            raise missing()
        site = open_site(snapshot.read, now)
        day = parameter("date", site.date_named, written)
        return {"date": str(day), "changes": list(changes_on(site, day, store.events(Search()).items))}

    return await in_thread(attempt, context, context.site_id(name), read)
