"""Revising a job when the day changes, and finding the one that is in force."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.http.access import TheCaller, TheContext
from app.http.bodies import read_json
from app.http.openapi import json_body
from app.http.responses import answer, problems
from app.http.routes.jobs import OUTCOMES, IdempotencyKey, JobId, Wait, job_made
from app.messages.answers import CurrentJob, Job
from app.messages.requests import RevisionRequest
from app.services import revisions

router = APIRouter(tags=["Revisions"])

_EXAMPLES = {
    "lane": {"summary": "Fewer body scans in the example `checkpoint`", "value": {"capacity": {"ait": 30}}},
    "what-if": {"summary": "What if 5% more people come?", "value": {"arrivals_factor": 1.05, "what_if": True}},
    "marshal": {
        "summary": "One marshal fewer in the example `marshals`, once `friday` has been drawn",
        "value": {"keep": "friday", "counts": {"MCI": 0}},
    },
}


@router.post(
    "/jobs/{id}/revisions",
    summary="Revise a job",
    status_code=202,
    response_model=Job,
    response_description="The new job is on disk, and has not finished yet.",
    responses=OUTCOMES | problems("not_found", "not_ready", "conflict", "superseded"),
    openapi_extra=json_body(RevisionRequest, _EXAMPLES),
)
async def revise_job(
    job_id: JobId,
    request: Request,
    context: TheContext,
    wait: Wait = 0,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Applies the changes and solves the changed game as a new job. It answers as `POST /v1/jobs` does.

    Once the new job has a strategy it supersedes this one, unless it is a what-if.
    """
    body = await read_json(request, context.settings)
    return job_made(await revisions.revise(context, job_id, body, idempotency_key, wait), wait, context)


@router.get(
    "/jobs/{id}/current", summary="Read the job in force", response_model=CurrentJob, responses=problems("not_found")
)
async def read_current_job(
    job_id: JobId,
    context: TheContext,
    who: TheCaller,
    outline: Annotated[bool, Query(description="Give the game's ids in place of the result.")] = False,
) -> Response:
    """Returns the newest job in this job's chain of revisions, so that a client needs to keep only the first id.

    A revision is not in the chain until it has a strategy. A draw key or a lane key always gets the outline.
    """
    if who.role == "api" and not outline:
        return answer((await revisions.current(context, job_id)).shown(context.settings.root_path))
    return answer(await revisions.current_outline(context, job_id))
