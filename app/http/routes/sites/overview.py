"""A day's loads, and the changes that bore on it."""

from fastapi import Response

from app.http.access import TheContext
from app.http.responses import answer, problems
from app.http.routes.sites.common import LocalDate, SiteName, WaitForPlan, new_router
from app.messages.site_days import DayChanges, SiteDayLoads
from app.services.sites import overview

router = new_router()


@router.get(
    "/{site}/days/{date}/loads",
    summary="Read a day's loads and waits",
    response_model=SiteDayLoads,
    responses=problems("no_flights", "conflict"),
)
async def read_day_loads(
    name: SiteName,
    date: LocalDate,
    context: TheContext,
    wait: WaitForPlan = None,
) -> Response:
    """Returns a checkpoint's day with each resource's load, capacity and line in every window, past ones included.

    It also says which sheets have been served. It serves none itself.
    """
    return answer(await overview.day_with_loads(context, name, date, wait))


@router.get("/{site}/days/{date}/changes", summary="List the changes that bore on a day", response_model=DayChanges)
async def read_day_changes(name: SiteName, date: LocalDate, context: TheContext) -> Response:
    """Returns the changes that held at any time of the day, and those to the flights of that day and the next.

    Those that have ended or were withdrawn are included, for as long as the record has them.
    """
    return answer(await overview.day_changes(context, name, date))
