"""A site's record, and the answers that an auditor needs."""

from functools import partial
from typing import Annotated, Literal

from fastapi import Query, Request, Response

from app.games.strategies import Page
from app.http.access import TheContext
from app.http.responses import answer, page_answer
from app.http.routes.jobs import Cursor
from app.http.routes.sites.common import CSV, Form, SiteName, download, new_router
from app.http.routes.sites.facts import Limit
from app.messages.site_record import Audit, EventSort, SiteEvent
from app.services.offload import in_thread
from app.services.sites import record
from app.sites.audit import audit_as_rows, events_as_rows

router = new_router()


@router.get("/{site}/record", summary="Read a site's record", response_model=Page[SiteEvent], responses=CSV)
async def read_site_record(
    name: SiteName,
    request: Request,
    context: TheContext,
    start: Annotated[str | None, Query(alias="from", description="The first time. A date is its midnight.")] = None,
    until: Annotated[str | None, Query(description="The time after the last. A date is its midnight.")] = None,
    event: Annotated[
        list[EventSort] | None, Query(description="Only events of this sort. Repeat it for several sorts.")
    ] = None,
    order: Annotated[Literal["oldest", "newest"], Query(description="Which events come first.")] = "oldest",
    form: Form = "json",
    limit: Limit = 200,
    cursor: Cursor = None,
) -> Response:
    """Returns a page of what was done at the site and by which key. CSV has all the pages in one file."""
    read = partial(record.page, context, name, (start, until), event or (), newest_first=order == "newest")
    if form == "csv":
        whole = await read()
        return await in_thread(download, events_as_rows(whole.items), f"{name} record")
    query = {"from": start, "until": until, "event": event, "order": order, "limit": limit}
    return page_answer(request, await read(cursor=cursor, limit=limit), **query)


@router.get("/{site}/audit", summary="See what was in force at a time", response_model=Audit, responses=CSV)
async def read_audit(
    name: SiteName,
    context: TheContext,
    at: Annotated[str | None, Query(description="A time, which is local if it has no offset. By default, now.")] = None,
    form: Form = "json",
) -> Response:
    """Returns the settings, changes, plan and sheet that were in force, who made each, and what the lanes did.

    A marshal site's audit has the roster as it stood then, and no plan or lanes.
    """
    audit = await record.in_force(context, name, at)
    if form == "json":
        return answer(audit)
    return download(audit_as_rows(audit), f"{name} audit {audit['at'][:16].replace(':', '')}")
