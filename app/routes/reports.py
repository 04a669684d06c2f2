"""The page for people."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import HTMLResponse
from starlette.concurrency import run_in_threadpool

from app.report.page import POLICY, render_stored
from app.report.view import Part, View
from app.routes.deployments import OneResource, OneWindow
from app.routes.jobs import JobId
from app.store.records import Record, moment
from app.web.access import OwnJobs
from app.web.context import TheService
from app.web.responses import PRIVATE, bad_parameter, problems
from app.web.sheets import Sheets

router = APIRouter(tags=["Deployments"], responses=problems("not_found", "not_ready", "invalid_request", "no_strategy"))


@router.get("/jobs/{id}/report", summary="Read the report", response_class=HTMLResponse)
async def read_report(
    job_id: JobId,
    service: TheService,
    jobs: OwnJobs,
    deployment: Annotated[str | None, Query(description="Show this named draw, and not a sample.")] = None,
    part: Annotated[Part | None, Query(description="Only the summary, or only the sheets.")] = None,
    window: OneWindow = None,
    resource: OneResource = None,
) -> Response:
    """One self-contained, printable page: the answer in plain words, charts, and a deployment.

    A named draw is shown with the job that it was drawn from. With no name, the deployment is a sample.
    """
    if part == "summary" and (window, resource) != (None, None):
        raise bad_parameter("part", "The summary is of the whole plan. Leave this out to get one sheet.")
    draw = None if deployment is None else (await Sheets(service, jobs).read(job_id, deployment))[0]
    record = await run_in_threadpool(jobs.solved, draw.job_id if draw else job_id, "request", "result")
    asked = record if record.id == job_id else await run_in_threadpool(jobs.read, job_id)
    named = {"name": draw.name, "deployment": draw.deployment} if draw else None
    request, result = record.fields["request"], record.fields["result"]
    view = View(
        job_id=record.id,
        finished_at=moment(record.fields["finished"]),
        standing=_standing(record, asked, sheets_only=part == "sheets"),
        doubts=tuple(record.warnings),
        part=part,
        window=window,
        resource=resource,
    )
    page = await service.offload.run(True, render_stored, request, result, named, view)
    return HTMLResponse(page, headers=PRIVATE | {"Content-Security-Policy": f"{POLICY}; frame-ancestors 'none'"})


def _standing(record: Record, asked: Record, *, sheets_only: bool) -> str | None:
    """`record` is the job that is shown. `asked` is the one in the path, which has just checked any named draw."""
    if not record.revised_by:
        return "This is a what-if. It has not taken the place of the plan in force." if record.what_if else None
    if asked.revised_by:
        return f"This plan is superseded: job {record.revised_by} has revised it."
    if sheets_only:
        return None
    return f"This deployment is still in force. The plan that it was drawn from has been revised by job {asked.id}."
