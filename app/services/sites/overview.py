"""What a supervisor sees of a day beside its plan. Nothing here serves a sheet or issues a roster."""

from app.base import Json
from app.base.problems import Problem
from app.games.faults import parameter
from app.services.context import Context
from app.services.offload import in_thread
from app.services.sites import days
from app.services.sites.transactions import Transaction, attempt, until
from app.sites.kinds import open_site
from app.sites.past_changes import changes_on
from app.sites.screening.days import loads
from app.sites.screening.kind import Screening
from app.store.record_search import Search
from app.store.sites import SiteStore, Snapshot, missing


async def day_with_loads(context: Context, name: str, written: str, wait: float | None) -> Json:
    """Return `SiteDayLoads`, all of one instant. Raises what `days.day` does, and `conflict` at a marshal site."""

    def look(transaction: Transaction, left: float) -> Json | Problem | None:
        day, site = days.planned(transaction, written, left), transaction.site
        if day is None or isinstance(day, Problem):
            return day
        if not isinstance(site, Screening):
            return Problem("conflict", "This is a marshal site, which has no windows or loads.")
        return site.shown(day) | {"loads": loads.shown(site, day)}

    return days.answered(await until(context, context.site_id(name), days.Wanted(wait=wait).seconds, look))


async def day_changes(context: Context, name: str, written: str) -> Json:
    """Return `DayChanges`. Reading the whole record takes a while, so it does not hold up the site's writers."""

    def read(store: SiteStore, snapshot: Snapshot, now: int) -> Json:
        if not snapshot.revision:
            raise missing()
        site = open_site(snapshot.read, now)
        day = parameter("date", site.date_named, written)
        return {"date": str(day), "changes": list(changes_on(site, day, store.events(Search()).items))}

    return await in_thread(attempt, context, context.site_id(name), read)
