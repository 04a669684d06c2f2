"""What the routes of sites share."""

from collections.abc import Iterable
from typing import Annotated, Literal
from urllib.parse import quote

from fastapi import APIRouter, Path, Query, Response

from app.base import Json
from app.http.openapi import TEXT
from app.http.responses import PRIVATE, problems
from app.report.spreadsheet import as_csv

SiteName = Annotated[
    str,
    Path(alias="site", min_length=1, max_length=200, description="The name that you gave the site, such as `newark`."),
]
LocalDate = Annotated[str, Path(description="A local date, such as `2027-03-12`, or `today` or `tomorrow`.")]
WaitForPlan = Annotated[float | None, Query(ge=0, le=300, description="Seconds to wait for a plan, by default 20.")]
Form = Annotated[Literal["json", "csv"], Query(alias="format", description="`csv` is for spreadsheets.")]
CSV: dict[int | str, Json] = {200: {"content": {"text/csv": TEXT}}}


def new_router() -> APIRouter:
    return APIRouter(prefix="/sites", tags=["Sites"], responses=problems("not_found"))


def download(rows: Iterable[list[object]], name: str, headers: dict[str, str] | None = None) -> Response:
    """Return the rows as a CSV file to be saved under the name."""
    saved_as = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}.csv"}
    return Response(as_csv(rows), headers=PRIVATE | saved_as | (headers or {}), media_type="text/csv; charset=utf-8")
