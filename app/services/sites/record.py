"""A site's record, and what was in force at any time. Neither draws or solves anything."""

from app.base import Json
from app.games.faults import bad_parameter, parameter
from app.services.context import Context
from app.services.offload import in_thread
from app.services.sites.transactions import attempt, transact
from app.sites import audit
from app.sites.clock import Clock
from app.sites.kinds import open_site
from app.store.records import Listing
from app.store.sites import SiteStore, Snapshot, missing


async def page(
    context: Context, name: str, start: str | None, end: str | None, cursor: int | None, limit: int | None
) -> Listing[Json]:
    """Return the events from `start` until `end`, oldest first. A site that was deleted has only the notes of that."""

    def read(store: SiteStore, snapshot: Snapshot, now: int) -> Listing[Json]:
        site = open_site(snapshot.read, now) if snapshot.revision else None
        if site is None and not store.events(None, None, limit=1).total:
            raise missing()
        clock = site.clock if site else Clock("UTC")
        first, last = (
            text and parameter(name, clock.parse_or_midnight, text) for name, text in (("from", start), ("until", end))
        )
        if first and last and last <= first:
            raise bad_parameter("until", "This should be after `from`.")
        found = store.events(first or None, last or None, cursor, limit)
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
        return instant, audit.in_force(site, instant, store.events(None, None).items)

    # Reading the whole record takes a while, so it does not hold up the site's writers.
    instant, answer = await in_thread(attempt, context, context.site_id(name), read)
    if answer["sheet"]:
        await transact(context, context.site_id(name), lambda transaction: transaction.site.note_audit(instant))
    return answer
