"""The route that returns a job's printable HTML report."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import HTMLResponse

from app.games.faults import bad_parameter
from app.http.access import TheContext
from app.http.responses import printable, problems
from app.http.routes.deployments import OneResource, OneWindow
from app.http.routes.jobs import JobId
from app.report.view import Part, View
from app.services import reports

router = APIRouter(tags=["Deployments"], responses=problems("not_found", "not_ready", "invalid_request", "no_strategy"))


@router.get(
    "/jobs/{id}/report",
    summary="Read the report",
    response_class=HTMLResponse,
    responses=problems("not_ready", "conflict", "superseded", "too_large"),
)
async def read_report(
    job_id: JobId,
    context: TheContext,
    deployment: Annotated[str | None, Query(description="Show this named draw, and not a sample.")] = None,
    part: Annotated[Part | None, Query(description="Only the summary, or only the sheets.")] = None,
    window: OneWindow = None,
    resource: OneResource = None,
) -> Response:
    """Returns one self-contained, printable page with the result in plain words, charts, and a deployment.

    A named draw is shown with the job that it was drawn from. With no name, the deployment is a sample.
    """
    if part == "summary" and (window, resource) != (None, None):
        raise bad_parameter("part", "The summary is of the whole plan. Leave this out to get one sheet.")
    page = await reports.report(context, job_id, deployment, View(part=part, window=window, resource=resource))
    return printable(page)
