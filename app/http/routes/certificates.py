"""The route that returns a job's certificate, so that a result can be checked without trusting the service."""

from fastapi import APIRouter, Response

from app.http.access import TheContext
from app.http.responses import answer, problems
from app.http.routes.jobs import JobId
from app.messages.certificates import Certificate
from app.services import jobs

router = APIRouter(
    tags=["Jobs"], responses=problems("not_found", "not_ready", "invalid_request", "no_strategy", "too_large")
)


@router.get("/jobs/{id}/certificate", summary="Read the certificate", response_model=Certificate)
async def read_certificate(job_id: JobId, context: TheContext) -> Response:
    """Returns the game, the strategy and the attack that proves the bound, but no deployment and no seed.

    `watchbill verify` checks it with no solver.
    """
    return answer(await jobs.certificate_of(context, job_id))
