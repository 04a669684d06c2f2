"""The page for people."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import HTMLResponse
from starlette.concurrency import run_in_threadpool

from app.report.page import POLICY, render_stored
from app.routes.deployments import stored_draw
from app.routes.jobs import JobId
from app.web.access import OwnJobs
from app.web.context import TheService
from app.web.responses import PRIVATE, problems

router = APIRouter(tags=["Deployments"], responses=problems("not_found", "not_ready", "invalid_request", "no_strategy"))


@router.get("/jobs/{id}/report", summary="Read the report", response_class=HTMLResponse)
async def read_report(
    job_id: JobId,
    service: TheService,
    jobs: OwnJobs,
    deployment: Annotated[str | None, Query(description="Show this named draw, and not the result's first.")] = None,
) -> Response:
    """One self-contained, printable page: the answer in plain words, charts, and a deployment."""
    fields = (await run_in_threadpool(jobs.solved, job_id, "request", "result")).fields
    named = None if deployment is None else await run_in_threadpool(stored_draw, jobs, job_id, deployment)
    page = await service.offload.run(True, render_stored, fields["request"], fields["result"], named)
    return HTMLResponse(page, headers=PRIVATE | {"Content-Security-Policy": f"{POLICY}; frame-ancestors 'none'"})
