"""A site's settings, marshals, flights and changes."""

from typing import Annotated, Literal

from fastapi import Header, Path, Query, Request, Response

from app import examples
from app.examples import site_bodies as swagger
from app.games.reading import MarshalReading
from app.games.strategies import Page
from app.http.access import TheContext
from app.http.bodies import read_files, read_json
from app.http.openapi import json_body, table_upload
from app.http.responses import answer, page_answer, page_of, problems
from app.http.routes.jobs import MOST_ON_A_PAGE, Cursor, IdempotencyKey
from app.http.routes.sites.common import SiteName, new_router
from app.messages.marshals import ListedLeg, MarshalSiteDetails
from app.messages.sites import ChangePage, ChangesMade, FlightsLoaded, ListedFlight, SiteDetails, SiteStatus
from app.services.sites import changes, flights, settings
from app.services.sites.tables import UploadOptions
from app.sites.marshals.schemas import RosterChangeRequest, RoutedFlights
from app.sites.marshals.settings import MarshalSettings, SiteMarshals
from app.sites.schemas import LONGEST_NAME
from app.sites.screening.schemas.facts import ChangeRequest, SiteFlights
from app.sites.screening.schemas.settings import SiteSettings

router = new_router()

Limit = Annotated[int, Query(ge=1, le=MOST_ON_A_PAGE, description="The most items on a page.")]

_WRITING = problems("too_large", "unsupported_media_type")
_FLIGHTS = table_upload(swagger.FLIGHT_TABLES)
_FLIGHTS["requestBody"]["content"] |= json_body(SiteFlights | RoutedFlights, swagger.FLIGHTS)["requestBody"]["content"]
_MARSHALS = table_upload(examples.table("marshals"), file="The table of marshals: CSV, TSV, xlsx, xls, ods or JSON.")
_MARSHALS["requestBody"]["content"] |= json_body(SiteMarshals, swagger.MARSHALS)["requestBody"]["content"]
_Details = SiteDetails | MarshalSiteDetails


@router.get("", summary="List sites", response_model=Page[SiteStatus])
async def list_sites(request: Request, context: TheContext, limit: Limit = 100, cursor: Cursor = None) -> Response:
    """Returns a page of your sites, oldest first, each with how long its flights last and whether it has a plan."""
    return page_answer(request, await settings.listing(context, limit, cursor or 0), limit=limit)


@router.put(
    "/{site}",
    summary="Create a site, or replace its settings",
    response_model=_Details,
    responses={201: {"model": _Details, "description": "The site is new."}, **_WRITING, **problems("conflict")},
    openapi_extra=json_body(SiteSettings | MarshalSettings, swagger.SETTINGS),
)
async def put_site(
    name: SiteName,
    request: Request,
    context: TheContext,
    unless: Annotated[
        Literal["*"] | None, Header(alias="If-None-Match", description="With `*`, a site that exists is a 409.")
    ] = None,
    replaces: Annotated[
        str | None, Header(alias="If-Match", description="The `ETag` of the settings that were read. Others are a 409.")
    ] = None,
) -> Response:
    """New settings hold from now on. They are a 409 if they lack something that a change or a loaded flight names.

    `kind` says whether the site is a checkpoint or a marshal service, and cannot change. A marshal site's settings that
    have no `marshals` keep those that it has.
    """
    body = await read_json(request, context.settings)
    details, is_new = await settings.put(context, name, body, only_new=bool(unless), replaces=replaces)
    return answer(details, 201 if is_new else 200)


@router.get("/{site}", summary="Read a site's settings", response_model=_Details)
async def read_site(name: SiteName, context: TheContext) -> Response:
    """Returns the settings as they were sent, and the dates that have flights. The `ETag` is for `If-Match`."""
    details = await settings.read(context, name)
    return answer(details, headers={"ETag": settings.tag_of(details)})


@router.delete("/{site}", summary="Erase a site", status_code=204)
async def delete_site(name: SiteName, context: TheContext) -> None:
    """Erases the site with its flights, sheets, record and jobs. Its record keeps one note of who did so, and when."""
    await settings.erase(context, name)


@router.put(
    "/{site}/marshals",
    summary="Load marshals",
    response_model=MarshalSiteDetails,
    responses=_WRITING | problems("conflict"),
    openapi_extra=_MARSHALS,
)
async def load_marshals(
    name: SiteName, request: Request, context: TheContext, options: Annotated[MarshalReading, Query()]
) -> Response:
    """Replaces all of a marshal site's marshals, and repairs the days that have been issued.

    Send a table, or `{"marshals": [...]}`. It is a 409 at a checkpoint, or if it drops a marshal who is on duty.
    """
    files = await read_files(request, context.settings)
    reading = options.as_reading().over(files.get("reading"))
    return answer(await settings.load_marshals(context, name, files["file"], reading))


@router.put(
    "/{site}/flights",
    summary="Load flights",
    response_model=FlightsLoaded,
    responses=_WRITING | problems("needs_confirmation"),
    openapi_extra=_FLIGHTS,
)
async def load_flights(
    name: SiteName, request: Request, context: TheContext, options: Annotated[UploadOptions, Query()]
) -> Response:
    """Replaces the flights of the dates that the upload covers, and keeps the others. A season is one call.

    Send a table, or `{"flights": [...]}`. Changes outlive an upload, so a nightly one never undoes a cancellation.
    A checkpoint takes departures. A marshal site takes legs with both airports and both times.
    """
    files = await read_files(request, context.settings)
    return answer(await settings.load_flights(context, name, files["file"], options, files.get("reading")))


@router.get("/{site}/flights", summary="List a date's flights", response_model=Page[ListedFlight | ListedLeg])
async def list_flights(
    name: SiteName,
    request: Request,
    context: TheContext,
    date: Annotated[
        str, Query(max_length=20, description="The scheduled local date, as `2027-03-12`, `today` or `tomorrow`.")
    ] = "today",
    search: Annotated[
        str,
        Query(
            max_length=220,
            description="A number or a part of one. At a marshal site, also an airport, or a route like `DAL HOU`.",
        ),
    ] = "",
    limit: Limit = 100,
    cursor: Cursor = None,
) -> Response:
    """Returns a page of the flights that are scheduled for a date, as the changes leave them.

    They are in order of scheduled departure, but a `search` puts those whose time has passed last, the latest first.
    A whole number finds only that flight, and `*` finds all. This solves and issues nothing, and shows no roster.
    """
    day, page = await flights.listing(context, name, date, search, limit, cursor or 0)
    return page_answer(request, page, date=day, search=search or None, limit=limit)


@router.post(
    "/{site}/changes",
    summary="Post a change",
    status_code=201,
    response_model=ChangesMade,
    response_description="The changes are in force.",
    responses={
        200: {"model": ChangesMade, "description": "What a what-if would cost."},
        202: {
            "model": ChangesMade,
            "description": "The changes are in force, but their cost was not found within `wait`.",
        },
        **_WRITING,
        **problems("conflict", "overloaded"),
    },
    openapi_extra=json_body(ChangeRequest | RosterChangeRequest, swagger.CHANGES),
)
async def post_changes(
    name: SiteName,
    request: Request,
    context: TheContext,
    wait: Annotated[float, Query(ge=0, le=300, description="Seconds to wait for the cost. A what-if waits 60.")] = 0,
    seen: Annotated[
        int | None,
        Query(
            ge=0,
            description="The `version` of the list of changes that you last read. A call that would overrule a later "
            "change or withdrawal is a 409 `conflict`, which lists those as `changes`. A what-if ignores it.",
        ),
    ] = None,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Stores one change, or a list of them. From the answer on, no sheet or assignment breaks them.

    With an `Idempotency-Key`, a repeated call makes nothing new, until a week after the change has ended.

    A checkpoint takes a `ChangeRequest`, and a marshal site a `RosterChangeRequest`. A marshal site repairs its issued
    days in this call, so their `days` come at once and say which flights are bare and who is moved.
    """
    body = await read_json(request, context.settings)
    made, is_whole = await changes.post(context, name, body, idempotency_key, wait, seen)
    return answer(made, 200 if made["what_if"] else 201 if is_whole else 202)


@router.get("/{site}/changes", summary="List changes", response_model=ChangePage)
async def list_changes(
    name: SiteName, request: Request, context: TheContext, limit: Limit = 100, cursor: Cursor = None
) -> Response:
    """Returns a page of the changes that are in force or still to come, oldest first. The record has the others."""
    listing, version = await changes.listing(context, name, limit, cursor or 0)
    return answer(page_of(request, listing, limit=limit) | {"version": version})


@router.delete("/{site}/changes/{id}", summary="Withdraw a change", status_code=204)
async def withdraw_change(
    name: SiteName,
    change_id: Annotated[str, Path(alias="id", description="The change's id.")],
    context: TheContext,
    by: Annotated[
        str | None,
        Query(max_length=LONGEST_NAME, description="The name of the person who withdraws it, for the record."),
    ] = None,
) -> None:
    """The change stops holding from now on. A window that has not begun gets back the sheet that it had before.

    Marshals get their earlier duties back, as far as those have not left.
    """
    await changes.withdraw(context, name, change_id, by)
