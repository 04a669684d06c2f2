"""The record of a job: its named draws, and all that was done with it."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.games.strategies import Page
from app.http.access import TheContext
from app.http.responses import page_answer, problems
from app.http.routes.jobs import MOST_ON_A_PAGE, Cursor, JobId
from app.messages.answers import Event, NamedDeployment
from app.services import jobs, named_draws

router = APIRouter(tags=["The record"], responses=problems("not_found"))

Limit = Annotated[int, Query(ge=1, le=MOST_ON_A_PAGE, description="The most items on a page.")]


@router.get("/jobs/{id}/deployments", summary="List the named deployments", response_model=Page[NamedDeployment])
async def list_named_deployments(
    request: Request, job_id: JobId, context: TheContext, limit: Limit = 200, cursor: Cursor = None
) -> Response:
    """Returns a page of the named deployments of the job and of the other jobs in its chain, oldest first."""
    return page_answer(request, await named_draws.listing(context, job_id, limit, cursor or 0), limit=limit)


@router.get("/jobs/{id}/events", summary="List what was done with a job", response_model=Page[Event])
async def list_events(
    request: Request, job_id: JobId, context: TheContext, limit: Limit = 200, cursor: Cursor = None
) -> Response:
    """Returns a page of the job's own events, oldest first, each with the fingerprint of the caller's API key."""
    return page_answer(request, await jobs.events(context, job_id, limit, cursor or 0), limit=limit)
