"""Submitting, reading, listing, cancelling and erasing jobs."""

from typing import Annotated

from fastapi import APIRouter, Header, Path, Query, Request, Response

from app import examples
from app.base import Json
from app.games.strategies import Page
from app.http.access import TheContext
from app.http.bodies import read_json
from app.http.openapi import A_REQUEST, json_body
from app.http.responses import answer, page_answer, problems
from app.messages.answers import Job, Status
from app.messages.requests import JobRequest, Validation
from app.services import jobs
from app.services.context import Context
from app.store.records import Listing, Record

router = APIRouter(tags=["Jobs"])

JobId = Annotated[str, Path(alias="id", description="The job's id.")]
Wait = Annotated[float, Query(ge=0, le=300, description="Seconds to wait for the job to finish.")]
IdempotencyKey = Annotated[
    str | None,
    Header(alias="Idempotency-Key", min_length=1, max_length=512, description="Makes it safe to send twice."),
]
Cursor = Annotated[int | None, Query(ge=0, lt=2**53, description="From the `next` of the page before.")]

MOST_ON_A_PAGE = 1000
OUTCOMES: dict[int | str, Json] = {
    200: {"model": Job, "description": "The job succeeded, or was cancelled, within `wait`."},
    **problems("invalid_request", "infeasible", "no_strategy", "too_large", "unsupported_media_type"),
    **problems("conflict", "overloaded", "solver_failed"),
}
"""The responses of a route that creates a job."""

_REQUEST = json_body(JobRequest, examples.for_swagger())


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
    context: TheContext,
    wait: Wait = 0,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Validates the request and queues it as a job, whose path is in the `Location` header.

    Set `wait` to get the result in the same call. If the job fails in that time, the answer is its problem.

    With an `Idempotency-Key`, the same request gives the same job, and a different request is a 409. A key lasts as
    long as its job.
    """
    body = await read_json(request, context.settings)
    return job_made(await jobs.submit(context, body, idempotency_key, wait), wait, context)


def job_made(record: Record, wait: float, context: Context) -> Response:
    """Return the response for a new job: 200 if the caller waited and it finished, and otherwise 202."""
    root, status = context.settings.root_path, 200 if wait and record.finished else 202
    return answer(record.shown(root), status, {"Location": f"{root}/v1/jobs/{record.id}"})


@router.get("/jobs", summary="List jobs", response_model=Page[Job])
async def list_jobs(
    request: Request,
    context: TheContext,
    status: Annotated[Status | None, Query(description="Only jobs with this status.")] = None,
    limit: Annotated[int, Query(ge=1, le=MOST_ON_A_PAGE, description="The most jobs on a page.")] = 50,
    cursor: Cursor = None,
) -> Response:
    """Returns a page of your jobs, newest first, without their results."""
    page = await jobs.listing(context, status, limit, cursor)
    shown = Listing(page.total, [record.shown() for record in page.items], page.following)
    return page_answer(request, shown, status=status, limit=limit)


@router.get("/jobs/{id}", summary="Read a job", response_model=Job, responses=problems("not_found"))
async def read_job(job_id: JobId, context: TheContext, wait: Wait = 0) -> Response:
    """Returns the job, whatever its status. With `wait`, it answers when the job finishes or the time is up."""
    return answer((await jobs.read(context, job_id, wait)).shown(context.settings.root_path))


@router.get(
    "/jobs/{id}/request",
    summary="Read a job's request",
    responses={200: {"content": A_REQUEST}, **problems("not_found")},
)
async def read_request(job_id: JobId, context: TheContext) -> Response:
    """Returns the request as it was sent, with the time limit that applied. For a revision, it has the changed game."""
    return answer(await jobs.request_of(context, job_id))


@router.post("/jobs/{id}/cancel", summary="Cancel a job", response_model=Job, responses=problems("not_found"))
async def cancel_job(job_id: JobId, context: TheContext) -> Response:
    """A running solve stops within 5 seconds and keeps its best strategy. A finished job stays as it is."""
    return answer((await jobs.cancel(context, job_id)).shown(context.settings.root_path))


@router.delete("/jobs/{id}", summary="Erase a job", status_code=204, responses=problems("not_found", "superseded"))
async def delete_job(job_id: JobId, context: TheContext) -> None:
    """Stops the job and erases its game, result, events and named deployments.

    The jobs that it superseded are erased too, with their what-ifs and failed revisions. A superseded job cannot be
    erased alone, and answers 409.
    """
    await jobs.erase(context, job_id)


@router.post(
    "/validate",
    summary="Check a request",
    response_model=Validation,
    responses=problems("too_large", "unsupported_media_type"),
    openapi_extra=_REQUEST,
)
async def validate(request: Request, context: TheContext) -> Response:
    """Returns a valid request's sizes, its warnings and the algorithm that would run, or a 422 with its faults.

    Nothing is solved, so a valid game may still turn out to be infeasible.
    """
    validation = await jobs.validate(context, await read_json(request, context.settings))
    return answer(validation.model_dump(exclude_none=True))
