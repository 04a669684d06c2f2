"""Listing a site's flights."""

from datetime import date

from app.base import Json
from app.games.faults import parameter
from app.services.context import Context
from app.services.sites.transactions import Transaction, transact
from app.store.records import Listing


async def listing(
    context: Context, name: str, when: str, search: str, limit: int, start: int
) -> tuple[date, Listing[Json]]:
    """Return the date that `when` names, and a page of its flights that match `search`. Raises `invalid_request`."""

    def work(transaction: Transaction) -> tuple[date, Listing[Json]]:
        site = transaction.site
        day = parameter("date", site.date_named, when)
        page = Listing.cut_from(site.find_flights(day, search), start, limit)
        return day, Listing(page.total, site.flights_shown(page.items), page.following)

    return await transact(context, context.site_id(name), work)
