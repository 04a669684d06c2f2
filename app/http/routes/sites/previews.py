"""What a site would make of a table or of settings. Nothing is stored."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app import examples
from app.examples import site_bodies as swagger
from app.games.reading import MarshalReading
from app.http.access import TheContext
from app.http.bodies import read_files, read_json
from app.http.openapi import json_body, table_upload
from app.http.responses import answer, problems
from app.messages.previews import FlightsPreview, MarshalsPreview
from app.messages.site_basics import Warned
from app.services.sites import previews
from app.sites.marshals.settings import MarshalSettings
from app.sites.screening.schemas.settings import SiteSettings

router = APIRouter(prefix="/previews", tags=["Sites"], responses=problems("too_large", "unsupported_media_type"))


@router.post(
    "/flights",
    summary="See what a site would make of a flight table",
    response_model=FlightsPreview,
    openapi_extra=table_upload(examples.EVERY_WEEK),
)
async def preview_flights(
    request: Request, context: TheContext, options: Annotated[previews.PreviewOptions, Query()]
) -> Response:
    """Reads a table as an upload would, and stores nothing. One that cannot be read still gets 200, with `faults`."""
    files = await read_files(request, context.settings)
    return answer(await previews.flights(context, files["file"], options, files.get("reading")))


@router.post(
    "/marshals",
    summary="See what a site would make of a table of marshals",
    response_model=MarshalsPreview,
    openapi_extra=table_upload(examples.table("marshals"), file="The table: CSV, TSV, xlsx, xls, ods or JSON."),
)
async def preview_marshals(
    request: Request, context: TheContext, options: Annotated[MarshalReading, Query()]
) -> Response:
    """Returns the table's marshals as a site's settings have them, and stores nothing."""
    files = await read_files(request, context.settings)
    return answer(await previews.marshals(context, files["file"], options.as_reading().over(files.get("reading"))))


@router.post(
    "/settings",
    summary="Check a site's settings",
    response_model=Warned,
    openapi_extra=json_body(SiteSettings | MarshalSettings, swagger.SETTINGS),
)
async def preview_settings(request: Request, context: TheContext) -> Response:
    """Refuses settings as a new site would, or returns the warnings that its days would repeat. It stores nothing."""
    return answer(await previews.settings(context, await read_json(request, context.settings)))
