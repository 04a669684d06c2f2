"""The routes that turn a flight table into a request."""

import json
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app import examples
from app.base import Json
from app.games.surveys import Survey
from app.http.access import TheContext
from app.http.bodies import read_files
from app.http.openapi import A_REQUEST, TEXT, table_upload
from app.http.responses import PRIVATE, answer, problems
from app.services import timetables
from app.timetables.flights import Conversion
from app.timetables.options import SchedulesOptions, ScreeningOptions, TableOptions, ToursOptions

_WARNINGS = {
    "description": "A JSON list of texts: what was invented, assumed or left out. `about.notices` has them as data.",
    "schema": {"type": "string"},
}
_READING = {
    "description": "How the table was read, as JSON. Save it, and upload it as `reading` with the source's next table.",
    "schema": {"type": "string"},
}

_REFUSALS = problems("too_large", "unsupported_media_type")
_CONVERTED: dict[int | str, Json] = {
    200: {
        "description": "A body for `POST /v1/jobs`.",
        "content": A_REQUEST,
        "headers": {"Watchbill-Warnings": _WARNINGS, "Watchbill-Reading": _READING},
    },
    **_REFUSALS,
}

router = APIRouter(tags=["Timetables"])


@router.post(
    "/timetables/screening",
    summary="Turn departures into a screening game",
    responses=_CONVERTED,
    openapi_extra=table_upload(
        examples.ONE_AIRPORT, checkpoint="A checkpoint as JSON. Without one, an invented one is used."
    ),
)
async def screening_timetable(
    request: Request, context: TheContext, options: Annotated[ScreeningOptions, Query()]
) -> Response:
    """Send the table as the body, or choose `multipart/form-data` to upload a file."""
    files = await read_files(request, context.settings, "checkpoint")
    options = options.over(files.get("reading"))
    return _answer(await timetables.to_screening(context, files["file"], files.get("checkpoint"), options))


@router.post(
    "/timetables/schedules",
    summary="Turn flights into a marshal game that lists its tours",
    responses=_CONVERTED,
    openapi_extra=table_upload(examples.TWO_AIRPORTS),
)
async def schedules_timetable(
    request: Request, context: TheContext, options: Annotated[SchedulesOptions, Query()]
) -> Response:
    """Send the table as the body, or choose `multipart/form-data` to upload a file."""
    files = await read_files(request, context.settings)
    return _answer(await timetables.to_schedules(context, files["file"], options.over(files.get("reading"))))


@router.post(
    "/timetables/tours",
    summary="Turn flights into a marshal game of any size",
    responses=_CONVERTED,
    openapi_extra=table_upload(examples.TWO_AIRPORTS),
)
async def tours_timetable(request: Request, context: TheContext, options: Annotated[ToursOptions, Query()]) -> Response:
    """Send the table as the body, or choose `multipart/form-data` to upload a file."""
    files = await read_files(request, context.settings)
    return _answer(await timetables.to_tours(context, files["file"], options.over(files.get("reading"))))


@router.post(
    "/timetables/survey",
    summary="See what a flight table holds",
    response_model=Survey,
    responses=_REFUSALS,
    openapi_extra=table_upload(examples.TWO_AIRPORTS),
)
async def survey_timetable(
    request: Request, context: TheContext, options: Annotated[TableOptions, Query()]
) -> Response:
    """Returns a table's columns, airports and dates. A table that cannot be read still gets 200, with its `fault`."""
    files = await read_files(request, context.settings)
    return answer(await timetables.survey(context, files["file"], options.over(files.get("reading"))))


@router.get(
    "/timetables/example",
    summary="Read a real flight table",
    response_class=Response,
    responses={200: {"content": {"text/csv": TEXT}}},
)
async def read_example_timetable() -> Response:
    """Returns New York's departures of 27 November 2013 as CSV (nycflights13, CC0)."""
    return Response(await timetables.example_table(), headers=PRIVATE, media_type="text/csv; charset=utf-8")


def _answer(conversion: Conversion) -> Response:
    reading = conversion.reading.model_dump(exclude_defaults=True)
    headers = {"Watchbill-Warnings": json.dumps(conversion.warnings), "Watchbill-Reading": json.dumps(reading)}
    return answer(conversion.request, headers=headers)
