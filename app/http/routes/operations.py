"""Health and metrics."""

from fastapi import APIRouter, Depends, Response
from prometheus_client import CONTENT_TYPE_LATEST

from app.http.access import SharedContext, caller
from app.http.openapi import TEXT
from app.http.responses import answer, problems
from app.messages.answers import Health
from app.services import operations

router = APIRouter(tags=["Operations"])


@router.get("/healthz", summary="Is this process alive?", response_model=Health)
async def healthz() -> Response:
    """Answers 200 while this process runs. It needs no key, and does not contact the store."""
    return answer({"status": "ok"})


@router.get("/readyz", summary="Can a job be solved?", response_model=Health, responses=problems("unavailable"))
async def readyz(context: SharedContext) -> Response:
    """Answers 200 if the store is reachable and has room for a job, and a worker is alive. It needs no key."""
    await operations.require_ready(context)
    return answer({"status": "ok"})


@router.get(
    "/metrics",
    summary="Prometheus metrics",
    dependencies=[Depends(caller)],
    response_class=Response,
    responses={200: {"content": {"text/plain": TEXT}}, **problems("unauthorized", "forbidden", "unavailable")},
)
async def metrics(context: SharedContext) -> Response:
    """Returns metrics for the whole service, across all owners and hosts."""
    return Response(await operations.metrics(context), media_type=CONTENT_TYPE_LATEST)
