"""Requests that are ready to post."""

from typing import Annotated

from fastapi import APIRouter, Path, Response

from app import examples
from app.http.openapi import A_REQUEST, TEXT
from app.http.responses import PRIVATE, answer, problems
from app.messages.answers import Examples
from app.services import timetables

router = APIRouter(tags=["Examples"])


@router.get("/examples", summary="List the examples", response_model=Examples)
async def list_examples() -> Response:
    """Lists the example requests. Each says which of its numbers are invented."""
    return answer({"items": examples.listed()})


@router.get(
    "/examples/{name}", summary="Read an example", responses={200: {"content": A_REQUEST}, **problems("not_found")}
)
async def read_example(
    name: Annotated[
        str, Path(description="A name from the list.", openapi_examples={"checkpoint": {"value": "checkpoint"}})
    ],
) -> Response:
    """Returns the example as a request that is ready for `POST /v1/jobs`."""
    return answer(await timetables.example(name))


@router.get(
    "/examples/tables/{name}",
    summary="Read an example table",
    response_class=Response,
    responses={200: {"content": {"text/csv": TEXT}}, **problems("not_found")},
)
async def read_example_table(
    name: Annotated[str, Path(description="`routes` or `marshals`.", openapi_examples={"routes": {"value": "routes"}})],
) -> Response:
    """Returns a marshal service's weekly timetable, or its marshals, as CSV. All of it is invented."""
    return Response(await timetables.invented_table(name), headers=PRIVATE, media_type="text/csv; charset=utf-8")
