"""A site's days, sheets and lanes."""

import re
from typing import Annotated

from fastapi import Header, Path, Query, Request, Response

from app.base import Json
from app.http.access import TheCaller, TheContext
from app.http.bodies import read_json
from app.http.openapi import json_body
from app.http.responses import PRIVATE, answer, problems
from app.http.routes.sites.common import CSV, Form, SiteName, download, new_router
from app.messages.sites import Sheet, SiteAssignments, SiteDay
from app.services.sites import days, lanes
from app.services.sites.days import News, SheetRequest, Wanted
from app.sites.running import Part
from app.sites.screening.days.sheets import as_rows
from app.sites.screening.schemas.passengers import SiteAssignmentRequest

router = new_router()

Wait = Annotated[
    float | None,
    Query(
        ge=0,
        le=300,
        description="Seconds to wait for a plan, by default 20. If given with `If-None-Match`, it waits for news.",
    ),
]
Known = Annotated[str | None, Header(alias="If-None-Match", description="The `ETag` of the answer that you have.")]

_AWAITED: dict[int | str, Json] = {304: {"description": "There is nothing new."}, **problems("no_flights")}
_PASSENGERS = {
    "named": {"summary": "By id", "value": {"passengers": [{"id": "p-17", "flight": "XA101", "risk_level": "low"}]}},
    "scanned": {
        "summary": "By an invented boarding pass",
        "value": {"passengers": [{"barcode": "M1TEST/PASSENGER      EAAAAAA AAABBBXA 0101 071Y012A0017 100"}]},
    },
}


@router.get("/{site}/days/{date}", summary="Read a day's plan", response_model=SiteDay, responses=_AWAITED)
async def read_day(
    name: SiteName,
    date: Annotated[str, Path(description="A local date, such as `2027-03-12`, or `today` or `tomorrow`.")],
    context: TheContext,
    wait: Wait = None,
    known: Known = None,
) -> Response:
    """Returns the day's job, windows, shortfalls and warnings. A day after tomorrow is solved when it is asked for."""
    return _answer(await days.day(context, name, date, _wanted(wait, known)))


@router.get("/{site}/sheet", summary="Read the sheet in force", response_model=Sheet, responses=_AWAITED | CSV)
async def read_sheet(
    name: SiteName,
    context: TheContext,
    who: TheCaller,
    at: Annotated[str | None, Query(description="A time, which is local if it has no offset. By default, now.")] = None,
    version: Annotated[
        int | None, Query(ge=1, description="A version that was served, even if it was replaced.")
    ] = None,
    marshal: Annotated[str | None, Query(description="At a marshal site, this marshal's part alone.")] = None,
    base: Annotated[str | None, Query(description="At a marshal site, this base's part alone.")] = None,
    wait: Wait = None,
    form: Form = "json",
    known: Known = None,
) -> Response:
    """Returns the sheet of the window that holds `at`. Once it is served, only a change to that window replaces it.

    For a past time it returns the sheet that was served and in force then, or 404. It never returns a sheet that a
    change has made wrong: if the new one is not ready within `wait`, the answer is 503.
    """
    asked = SheetRequest(
        at=at, version=version, part=Part(marshal, base and base.upper()), by_draw_key=who.role == "draw"
    )
    news = await days.sheet(context, name, asked, _wanted(wait, known))
    if form == "json" or news.content is None:
        return _answer(news)
    return download(as_rows(news.content), f"{name} {news.content['start'][:16].replace(':', '')}", _tagged(news))


@router.post(
    "/{site}/assignments",
    summary="Give passengers their teams",
    response_model=SiteAssignments,
    responses=problems("too_large", "unsupported_media_type"),
    openapi_extra=json_body(SiteAssignmentRequest, _PASSENGERS),
)
async def assign_at_site(name: SiteName, request: Request, context: TheContext) -> Response:
    """Gives a team to each passenger who is here now, at any hour, and also while a plan is being solved.

    A reprinted pass or a second scan is no fresh throw of the dice. A bad passenger gets an `error`, and the others
    still get their teams.
    """
    return answer(await lanes.assign(context, name, await read_json(request, context.settings)))


def _wanted(wait: float | None, known: str | None) -> Wanted:
    """Tags are compared without their quotes or any `W/`, which proxies add and scripts drop."""
    return Wanted(wait=wait, known=re.findall(r"[\w-]+", known or ""))


def _tagged(news: News) -> dict[str, str]:
    return {"ETag": f'"{news.tag}"'}


def _answer(news: News) -> Response:
    if news.content is None:
        return Response(status_code=304, headers=PRIVATE | _tagged(news))
    return answer(news.content, headers=_tagged(news))
