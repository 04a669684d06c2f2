"""Scoring what is done today. It needs no worker, and stores nothing."""

import asyncio

from fastapi import APIRouter, Request, Response
from redis import RedisError
from starlette.concurrency import run_in_threadpool

from app import examples
from app.intake.requests import evaluate
from app.problems import Problem
from app.schemas.practice import Evaluation
from app.schemas.requests import EvaluationRequest
from app.store.jobs import Jobs
from app.web.access import OwnJobs
from app.web.bodies import read_json
from app.web.context import TheService
from app.web.offload import LIGHT_BYTES
from app.web.openapi import json_body
from app.web.responses import answer, problems
from app.worth.reach import NeedsSolver

router = APIRouter(tags=["Jobs"])

_ONE_SEARCH = asyncio.Semaphore()
"""A search can take seconds. One at a time leaves the other helper process to large draws and requests."""

_TODAY = {
    "checkpoint": (
        "Body scans for every high risk",
        {"teams_by_risk_level": {"high": {"scanner": 1}, "low": {"standard": 1}}},
    ),
    "canine-units": ("Dogs that never move", {"coverage": {"international": 1, "terminal-1": 1, "terminal-3": 1}}),
}
_EXAMPLES = {
    name: {
        "summary": f"{summary}. All numbers are invented.",
        "value": {"game": examples.request(name)["game"], "strategy": today},
    }
    for name, (summary, today) in _TODAY.items()
}


@router.post(
    "/evaluate",
    summary="Score a strategy of your own",
    response_model=Evaluation,
    responses=problems("too_large", "unsupported_media_type"),
    openapi_extra=json_body(EvaluationRequest, _EXAMPLES),
)
async def evaluate_strategy(request: Request, service: TheService, jobs: OwnJobs) -> Response:
    """Its value against an attacker who knows it, his best attacks, and every reason why it cannot be carried out."""
    body = await read_json(request, service.settings)
    try:
        large = len(body) > LIGHT_BYTES // 4
        return answer(await service.offload.run(large, evaluate, body, service.settings, may_solve=False))
    except NeedsSolver as need:
        job_id = need.job_id
    async with _ONE_SEARCH:
        plan = await run_in_threadpool(_stored_plan, jobs, job_id) if job_id else None
        return answer(await service.offload.run(True, evaluate, body, service.settings, plan=plan))


def _stored_plan(jobs: Jobs, job_id: str) -> bytes | None:
    """It only saves a search, so the evaluation goes on without it."""
    try:
        return bytes(jobs.solved(job_id, "plan").fields["plan"])
    except (Problem, RedisError):
        return None
