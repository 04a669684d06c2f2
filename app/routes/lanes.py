"""A screening plan at the lane. None of this needs a worker."""

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool

from app.intake.requests import read_body_as
from app.lane.assignments import assign
from app.lane.waits import simulate
from app.routes.jobs import JobId
from app.schemas.lane import AssignmentRequest, Assignments, Simulation, SimulationRequest
from app.web.access import OwnJobs
from app.web.bodies import read_json
from app.web.context import TheService
from app.web.offload import LIGHT_BYTES
from app.web.openapi import json_body
from app.web.responses import answer, problems

router = APIRouter(
    tags=["Lanes"],
    responses=problems(
        "not_found", "not_ready", "invalid_request", "no_strategy", "too_large", "unsupported_media_type"
    ),
)

_ONE_SCAN_BYTES = 300
"""So short a body is answered sooner than a thread would wake."""
_PASSENGER = {"id": "pass-0017", "window": "06:00", "target": "UA1096", "risk_level": "high"}
_PASSENGERS = {"one": {"summary": "One passenger of the example `checkpoint`", "value": {"passengers": [_PASSENGER]}}}
_DAYS = {"busier": {"summary": "10% more people than forecast", "value": {"days": 20, "surge": 0.1}}}


@router.post(
    "/jobs/{id}/assignments",
    summary="Give passengers their teams",
    response_model=Assignments,
    responses=problems("not_ready", "superseded", "what_if"),
    openapi_extra=json_body(AssignmentRequest, _PASSENGERS),
)
async def assign_passengers(job_id: JobId, request: Request, service: TheService, jobs: OwnJobs) -> Response:
    """Each gets a team with the strategy's probabilities, whoever else comes. A repeated scan gets the same answer."""
    body = await read_json(request, service.settings)
    record = await run_in_threadpool(jobs.in_force, job_id, "secret")
    record.require_plan()
    lane = await service.lanes.of(record, jobs)
    secret = record.fields["secret"] or await run_in_threadpool(jobs.give_secret, job_id)
    if len(body) <= _ONE_SCAN_BYTES:
        people, teams = assign(lane, secret, body, service.settings)
    else:
        people, teams = await service.offload.run(
            len(body) > LIGHT_BYTES // 4, assign, lane, secret, body, service.settings
        )
    await run_in_threadpool(jobs.events_of(record).note, "assigned", people)
    return answer(teams)


@router.post(
    "/jobs/{id}/simulations",
    summary="Simulate the waits",
    response_model=Simulation,
    openapi_extra=json_body(SimulationRequest, _DAYS, required=False),
)
async def simulate_waits(job_id: JobId, request: Request, service: TheService, jobs: OwnJobs) -> Response:
    """People come at random, and each resource is one first-come line that serves at its posted capacity."""
    body = await read_json(request, service.settings)
    wanted = await service.offload.run(len(body) > LIGHT_BYTES, read_body_as, SimulationRequest, body, service.settings)
    lane = await service.lanes.of(await run_in_threadpool(jobs.solved, job_id), jobs)
    return answer(await service.offload.run(True, simulate, lane.lines, wanted.days, wanted.surge, wanted.seed))
