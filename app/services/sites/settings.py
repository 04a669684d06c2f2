"""Creating, reading, listing and erasing sites, and loading their flights."""

from functools import partial

from app.base import Json, logs
from app.base.notices import Notice, with_notices
from app.base.problems import Problem
from app.base.settings import Limits
from app.games.reading import Reading
from app.intake.requests import digest_of
from app.intake.sites import read_settings
from app.messages.site_basics import BaseDetails
from app.services.context import Context
from app.services.offload import in_thread
from app.services.sites.tables import UploadOptions, read_marshal_upload, read_upload
from app.services.sites.transactions import Transaction, transact
from app.sites import uploads
from app.sites.clock import DAY, Clock
from app.sites.dates import date_ranges
from app.sites.kinds import KINDS
from app.sites.marshals.settings import MarshalSettings
from app.sites.running import RunningSite
from app.sites.schemas import BaseSettings
from app.sites.screening.facts.teams import check_teams
from app.sites.screening.schemas.settings import SiteSettings
from app.store import sites
from app.store.records import Listing
from app.timetables import checkpoints


def checked(body: bytes, limits: Limits) -> tuple[Json, BaseSettings, list[Notice]]:
    """Return settings as they were sent and as a model, and their warnings. Raises `invalid_request`."""
    sent, settings, notices = read_settings(body, limits)
    if isinstance(settings, SiteSettings):
        notices += [*check_teams(settings.checkpoint), *checkpoints.still_invented(sent["checkpoint"])]
    return sent, settings, notices


def tag_of(details: Json) -> str:
    """Return the `ETag` of the settings in a site's details. Flights and the time do not alter it."""
    settings = {name: value for name, value in details.items() if name not in BaseDetails.model_fields}
    return f'"{digest_of(settings)[:32]}"'


async def put(
    context: Context, name: str, body: bytes, *, only_new: bool, replaces: str | None = None
) -> tuple[Json, bool]:
    """Create the site or, unless `only_new`, replace its settings. Return its `SiteDetails`, and whether it is new.

    `replaces` is the tag of the only settings that may be replaced. Raises `conflict` if the site has others.
    """
    sent, settings, notices = await in_thread(checked, body, context.settings)

    def work(transaction: Transaction) -> tuple[Json, bool]:
        site, is_new = transaction.site, not transaction.snapshot.revision
        if only_new and not is_new:
            raise Problem("conflict", f"There is a site named {name!r} already.", {"site": name})
        # A proxy that compresses an answer marks its tag as weak.
        if replaces and (is_new or replaces.removeprefix("W/") not in ("*", tag_of(site.head.settings))):
            raise Problem("conflict", "The settings have changed since they were read, so nothing was saved.")
        transaction.need = "optional" if is_new else "fact"
        # Marshals may have been loaded from a table, so settings that leave them out keep them.
        kept = {name: value for name, value in site.head.settings.items() if name == "marshals" and name not in sent}
        whole = type(settings).model_validate(sent | kept) if kept and settings.kind == "marshals" else settings
        site.put_settings(sent | kept, whole, notices, is_new=is_new)
        return _details(site), is_new

    create = partial(KINDS[settings.kind].create, name, sent, key=context.key)
    return await transact(context, context.site_id(name), work, create)


async def load_marshals(context: Context, name: str, body: bytes, reading: Reading) -> Json:
    """Replace a marshal site's marshals with those of a table or of `SiteMarshals`. Return its `MarshalSiteDetails`."""
    marshals, found = await context.offload.run(True, read_marshal_upload, body, reading, context.settings)

    def work(transaction: Transaction) -> Json:
        site, transaction.need = transaction.site, "fact"
        if site.settings.kind != "marshals":
            raise Problem("conflict", f"This is a {site.settings.kind} site, which has no marshals.")
        sent, notices = site.head.settings | {"marshals": marshals}, list(map(Notice.model_validate, site.head.notices))
        site.put_settings(sent, MarshalSettings.model_validate(sent), notices, is_new=False)
        return with_notices(_details(site), found)

    return await transact(context, context.site_id(name), work)


async def read(context: Context, name: str) -> Json:
    """Return the site's `SiteDetails`."""
    return await transact(context, context.site_id(name), lambda transaction: _details(transaction.site))


async def listing(context: Context, limit: int, start: int) -> Listing[Json]:
    """Return a page of the caller's sites as `SiteStatus`, oldest first."""

    now, statuses = await in_thread(sites.statuses, context.store, context.owner)

    def shown(status: Json) -> Json:
        clock = Clock(status["timezone"])
        unplanned = clock.shown(status["unplanned_since"]) if status["unplanned_since"] <= now else None
        days = max((clock.date_of(until := status["flights_until"]) - clock.date_of(now)).days, 0)
        return status | {"flights_until": clock.shown(until), "days_loaded": days, "unplanned_since": unplanned}

    page = Listing.cut_from(statuses, start, limit)
    return Listing(page.total, list(map(shown, page.items)), page.following)


async def erase(context: Context, name: str) -> None:
    """Erase the site with its sheets, record and jobs. A note of who did so, and when, stays on its record."""

    def work(transaction: Transaction) -> None:
        site = transaction.site
        site.record("deleted")
        transaction.store.erase(site.now, site.events.pop(), context.settings.site_retention_days * DAY)

    await transact(context, context.site_id(name), work)
    logs.event("site event", site=name, event="deleted", key=context.key or None)


async def load_flights(context: Context, name: str, body: bytes, options: UploadOptions, saved: bytes | None) -> Json:
    """Load a table or `SiteFlights`, and return `FlightsLoaded`. `saved` is a reading to use in place of the site's."""
    site_id = context.site_id(name)
    while True:
        settings, today = await transact(context, site_id, lambda each: (each.site.settings, each.site.today))
        upload = await context.offload.run(True, read_upload, body, options, saved, settings, today, context.settings)

        zones = _zones(settings)

        def work(transaction: Transaction, upload: uploads.Upload = upload, zones: Json = zones) -> Json | None:
            site = transaction.site
            transaction.need = (
                "optional" if max(upload.pages, default=site.today) > site.today + uploads.NEAR else "fact"
            )
            # The table's local times were read in the zones that the site had then.
            return uploads.load(site, upload, confirmed=options.confirm) if _zones(site.settings) == zones else None

        if answer := await transact(context, site_id, work):
            return answer


def _zones(settings: BaseSettings) -> Json:
    return settings.model_dump(include={"kind", "timezone", "airports"})


def _details(site: RunningSite) -> Json:
    details = {
        "site": site.head.name,
        **site.head.settings,
        "now": site.clock.shown(site.now),
        "dates": date_ranges(d for d in site.calendar if d >= site.today),
    }
    notices = [*map(Notice.model_validate, site.head.notices), *site.doubts_about_settings(), *site.side_effects()]
    return with_notices(details, notices)
