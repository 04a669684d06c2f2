"""A site's days, sheets and lanes."""

import re
from typing import Annotated, Literal

from fastapi import Header, Query, Request, Response

from app.base import Json
from app.documents import site_sheets
from app.games.trust import MOST_FACTOR, Uncertainty
from app.http.access import TheCaller, TheContext
from app.http.bodies import read_json
from app.http.openapi import TEXT, json_body
from app.http.responses import PRIVATE, answer, printable, problems
from app.http.routes.sites.common import LocalDate, SiteName, WaitForPlan, download, new_router
from app.messages.marshals import RosterSheet
from app.messages.site_days import RosterDay, SiteDay
from app.messages.site_lanes import SiteAssignments
from app.messages.site_sensitivity import DaySensitivity
from app.messages.sites import Sheet
from app.services.offload import in_thread
from app.services.sites import days, lanes, parts, sensitivity
from app.services.sites.days import News, SheetForm, SheetRequest, Wanted
from app.sites.running import Part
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
_FORMS: dict[int | str, Json] = {200: {"content": {"text/csv": TEXT, "text/html": TEXT}}}
_USUAL = Uncertainty()
_PASSENGERS = {
    "named": {"summary": "By id", "value": {"passengers": [{"id": "p-17", "flight": "XA101", "risk_level": "low"}]}},
    "scanned": {
        "summary": "By an invented boarding pass",
        "value": {"passengers": [{"barcode": "M1TEST/PASSENGER      EAAAAAA AAABBBXA 0101 071Y012A0017 100"}]},
    },
}


@router.get("/{site}/days/{date}", summary="Read a day's plan", response_model=SiteDay | RosterDay, responses=_AWAITED)
async def read_day(
    name: SiteName,
    date: LocalDate,
    context: TheContext,
    wait: Wait = None,
    known: Known = None,
) -> Response:
    """Returns the day's job, windows, shortfalls and warnings. A day after tomorrow is solved when it is asked for.

    At a marshal site it also says who is stranded. Reading a day does not issue it.
    """
    return _answer(await days.day(context, name, date, _wanted(wait, known)))


@router.get(
    "/{site}/days/{date}/sensitivity",
    summary="Read how far a day's plan can be trusted",
    response_model=DaySensitivity,
    responses={200: {"content": {"text/html": TEXT}}, **problems("no_flights", "too_large")},
)
async def read_day_sensitivity(
    name: SiteName,
    date: LocalDate,
    context: TheContext,
    loss_factor: Annotated[
        float, Query(ge=1, le=MOST_FACTOR, description="The factor by which each flight's loss may be off.")
    ] = _USUAL.loss_factor,
    detection: Annotated[
        float, Query(ge=0, le=1, description="At a checkpoint, how far each detection rate may be off.")
    ] = _USUAL.detection,
    prior_factor: Annotated[
        float,
        Query(ge=1, le=MOST_FACTOR, description="At a checkpoint, the factor for each attacker probability."),
    ] = _USUAL.prior_factor,
    wait: WaitForPlan = None,
    form: Annotated[
        Literal["json", "html"], Query(alias="format", description="`html` is a page with a chart and a sentence.")
    ] = "json",
) -> Response:
    """Returns what the day's plan is worth when its inputs are off, as `options.uncertainty` does for a job.

    It waits for the plan as reading the day does, and issues nothing. A checkpoint's figures come from the day's job,
    so a past day whose job has expired is 404. A marshal site's follow the day's repairs, and need no job.
    """
    sizes = Uncertainty(loss_factor=loss_factor, detection=detection, prior_factor=prior_factor)
    found = await sensitivity.of_day(context, name, date, sizes, Wanted(wait=wait), as_page=form == "html")
    return printable(found) if form == "html" else answer(found)


@router.get(
    "/{site}/sheet", summary="Read the sheet in force", response_model=Sheet | RosterSheet, responses=_AWAITED | _FORMS
)
async def read_sheet(
    name: SiteName,
    context: TheContext,
    who: TheCaller,
    at: Annotated[
        str | None,
        Query(
            description="A time, which is local if it has no offset. By default, now. "
            "A marshal site also takes a date, `today` or `tomorrow`."
        ),
    ] = None,
    version: Annotated[
        int | None, Query(ge=1, description="A version that was served, even if it was replaced.")
    ] = None,
    marshal: Annotated[str | None, Query(description="At a marshal site, this marshal's part alone.")] = None,
    base: Annotated[str | None, Query(description="At a marshal site, this base's part alone.")] = None,
    wait: Wait = None,
    form: Annotated[
        SheetForm, Query(alias="format", description="`csv` is for spreadsheets, and `html` is a page to print.")
    ] = "json",
    known: Known = None,
) -> Response:
    """Returns a checkpoint's sheet of the window that holds `at`, or a marshal site's roster of that day.

    Once a sheet is served, only a change that touches it replaces it. Reading any part of a roster issues its day. For
    a past time this returns the sheet that was served and in force then, or 404. It never returns a sheet that a change
    has made wrong: if the new one is not ready within `wait`, the answer is 503.

    A key that is limited to a base or a marshal gets that part. A base's key may name one of its own marshals, and
    anything else is 403.
    """
    part = Part(marshal, base and base.upper())
    part = parts.within(who.limit, part) if who.limit else part
    asked = SheetRequest(
        at=at, version=version, part=part, form=form, by_draw_key=who.role == "draw", is_limited=bool(who.limit)
    )
    news = await days.sheet(context, name, asked, _wanted(wait, known))
    if form == "json" or (sheet := news.content) is None:
        return _answer(news)
    if form == "html":
        return printable(await in_thread(site_sheets.page, name, sheet, part), _tagged(news))
    return download(site_sheets.table(sheet, part), site_sheets.file_name(name, sheet, part), _tagged(news))


@router.post(
    "/{site}/assignments",
    summary="Give passengers their teams",
    response_model=SiteAssignments,
    responses=problems("too_large", "unsupported_media_type", "conflict"),
    openapi_extra=json_body(SiteAssignmentRequest, _PASSENGERS),
)
async def assign_at_site(name: SiteName, request: Request, context: TheContext) -> Response:
    """Gives a team to each passenger who is at a checkpoint now, at any hour, and also while a plan is being solved.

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
