"""Submitting, reading, listing, cancelling and erasing jobs."""

from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Header, Path, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from app import examples, logs
from app.intake.requests import describe, read_submission
from app.schemas.answers import Job, Status, Validation
from app.schemas.requests import JobRequest
from app.schemas.strategies import Page
from app.store.jobs import Jobs
from app.store.records import Record
from app.web.access import OwnJobs
from app.web.bodies import read_json
from app.web.context import Service, TheService
from app.web.offload import LIGHT_BYTES
from app.web.openapi import A_REQUEST, json_body
from app.web.responses import answer, problems
from app.web.waiting import outcome

router = APIRouter(tags=["Jobs"])

JobId = Annotated[str, Path(alias="id", description="The job's id.")]
Wait = Annotated[float, Query(ge=0, le=300, description="Seconds to wait for the job to finish.")]
IdempotencyKey = Annotated[
    str | None,
    Header(alias="Idempotency-Key", min_length=1, max_length=512, description="Makes it safe to send twice."),
]
Cursor = Annotated[int | None, Query(ge=0, lt=2**53, description="From the `next` of the page before.")]

MOST_ON_A_PAGE = 1000
OUTCOMES: dict[int | str, dict[str, Any]] = {
    200: {"model": Job, "description": "The job succeeded, or was cancelled, within `wait`."},
    **problems("invalid_request", "infeasible", "no_strategy", "too_large", "unsupported_media_type"),
    **problems("conflict", "overloaded", "solver_failed"),
}
"""Of a call that makes a job."""

_REQUEST = json_body(JobRequest, examples.for_swagger())
_STOPPING_SECONDS = 5


@router.post(
    "/jobs",
    summary="Submit a game",
    status_code=202,
    response_model=Job,
    response_description="The job is on disk, and has not finished yet.",
    responses=OUTCOMES,
    openapi_extra=_REQUEST,
)
async def submit_job(
    request: Request,
    service: TheService,
    jobs: OwnJobs,
    wait: Wait = 0,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Set `wait` to get the result in the same call. A job that fails meanwhile answers with its problem."""
    body = await read_json(request, service.settings)
    heavy, keyed = len(body) > LIGHT_BYTES, idempotency_key is not None
    submission = await service.offload.run(heavy, read_submission, body, service.settings, keyed=keyed)
    return await accepted(await run_in_threadpool(jobs.submit, submission, idempotency_key), wait, service, jobs)


async def accepted(record: Record, wait: float, service: Service, jobs: Jobs) -> Response:
    logs.event("job accepted", job_id=record.id, kind=record.kind)
    if wait or record.finished:
        record = await outcome(jobs, record, wait, service.wakeups)
    if wait and record.status == "failed" and record.problem:
        raise record.problem
    root, status = service.settings.root_path, 200 if wait and record.finished else 202
    return answer(record.shown(root), status, {"Location": f"{root}/v1/jobs/{record.id}"})


@router.get("/jobs", summary="List jobs", response_model=Page[Job])
def list_jobs(
    request: Request,
    jobs: OwnJobs,
    status: Annotated[Status | None, Query(description="Only jobs with this status.")] = None,
    limit: Annotated[int, Query(ge=1, le=MOST_ON_A_PAGE, description="The most jobs on a page.")] = 50,
    cursor: Cursor = None,
) -> Response:
    """Newest first, without their results."""
    total, records, following = jobs.page(status, limit, cursor)
    query = urlencode({**({"status": status} if status else {}), "limit": limit, "cursor": following})
    items = [record.shown() for record in records]
    return answer({"total": total, "items": items, "next": f"{request.scope['path']}?{query}" if following else None})


@router.get("/jobs/{id}", summary="Read a job", response_model=Job, responses=problems("not_found"))
async def read_job(job_id: JobId, service: TheService, jobs: OwnJobs, wait: Wait = 0) -> Response:
    """In any status. With `wait`, as soon as it has finished."""
    record = await run_in_threadpool(jobs.read, job_id, "result")
    if wait and not record.finished:
        record = await outcome(jobs, record, wait, service.wakeups)
    return answer(record.shown(service.settings.root_path))


@router.get(
    "/jobs/{id}/request",
    summary="Read a job's request",
    responses={200: {"content": A_REQUEST}, **problems("not_found")},
)
def read_request(job_id: JobId, jobs: OwnJobs) -> Response:
    """As it was sent, with the time limit that applied. A revision's has its changes made."""
    return answer(jobs.read(job_id, "request").fields["request"])


@router.post("/jobs/{id}/cancel", summary="Cancel a job", response_model=Job, responses=problems("not_found"))
async def cancel_job(job_id: JobId, service: TheService, jobs: OwnJobs) -> Response:
    """A running solve stops within 5 seconds and keeps its best strategy. A finished job stays as it is."""
    await run_in_threadpool(jobs.cancel, job_id)
    return await read_job(job_id, service, jobs, _STOPPING_SECONDS)


@router.delete("/jobs/{id}", summary="Erase a job", status_code=204, responses=problems("not_found", "superseded"))
def delete_job(job_id: JobId, jobs: OwnJobs) -> None:
    """Stops it, and erases its game, result, events and named deployments, with every job that it superseded."""
    for erased in jobs.erase(job_id):
        logs.event("job erased", job_id=erased)


@router.post(
    "/validate",
    summary="Check a request",
    response_model=Validation,
    responses=problems("too_large", "unsupported_media_type"),
    openapi_extra=_REQUEST,
)
async def validate(request: Request, service: TheService) -> Response:
    """Finds every fault without solving. Whether a valid game is feasible shows only when it is solved."""
    body = await read_json(request, service.settings)
    return answer(await service.offload.run(len(body) > LIGHT_BYTES, describe, body, service.settings))
