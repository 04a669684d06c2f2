"""A site's record, and what was in force at any time. Neither draws or solves anything."""

from collections.abc import Collection

from app.base import Json
from app.games.faults import bad_parameter, parameter
from app.services.context import Context
from app.services.offload import in_thread
from app.services.sites.transactions import attempt, transact
from app.sites import audit
from app.sites.clock import Clock
from app.sites.kinds import open_site
from app.store.record_search import Search
from app.store.records import Listing
from app.store.sites import SiteStore, Snapshot, missing


async def page(
    context: Context,
    name: str,
    span: tuple[str | None, str | None],
    sorts: Collection[str],
    *,
    newest_first: bool,
    cursor: int | None = None,
    limit: int | None = None,
) -> Listing[Json]:
    """Return the events in a span that are of these sorts, or of any. A deleted site has only the notes of that."""
    start, end = span

    def read(store: SiteStore, snapshot: Snapshot, now: int) -> Listing[Json]:
        site = open_site(snapshot.read, now) if snapshot.revision else None
        if site is None and not store.events(Search(limit=1)).total:
            raise missing()
        clock = site.clock if site else Clock("UTC")
        first, last = (
            text and parameter(name, clock.parse_or_midnight, text) for name, text in (("from", start), ("until", end))
        )
        if first and last and last <= first:
            raise bad_parameter("until", "This should be after `from`.")
        search = Search(start=first or None, end=last or None, newest_first=newest_first, cursor=cursor, limit=limit)
        found = store.events_of(sorts, search, context.sites.record_index(store.id)) if sorts else store.events(search)
        if site is None:
            return found
        return Listing(found.total, list(map(site.shown_event, found.items)), found.following)

    return await in_thread(attempt, context, context.site_id(name), read)


async def in_force(context: Context, name: str, at: str | None) -> Json:
    """Return an `Audit` of a time, by default now. If it shows a sheet, that read goes on the record."""

    def read(store: SiteStore, snapshot: Snapshot, now: int) -> tuple[int, Json]:
        if not snapshot.revision:
            raise missing()
        site = open_site(snapshot.read, now)
        instant = site.now if at is None else parameter("at", site.clock.parse, at)
        if instant > site.now:
            raise bad_parameter("at", f"This is still to come. It is now {site.clock.shown(site.now)}.")
        return instant, audit.in_force(site, instant, store.events(Search()).items)

    # Reading the whole record takes a while, so it does not hold up the site's writers.
    instant, answer = await in_thread(attempt, context, context.site_id(name), read)
    if answer["sheet"]:
        await transact(context, context.site_id(name), lambda transaction: transaction.site.note_audit(instant))
    return answer
