"""A screening plan at the lane. None of this needs a worker."""

from fastapi import APIRouter, Request, Response

from app.games.lane import AssignmentRequest, Assignments, Simulation, SimulationRequest
from app.http.access import TheContext
from app.http.bodies import read_json
from app.http.openapi import json_body
from app.http.responses import answer, problems
from app.http.routes.jobs import JobId
from app.services import lanes

router = APIRouter(
    tags=["Lanes"],
    responses=problems(
        "not_found", "not_ready", "invalid_request", "no_strategy", "too_large", "unsupported_media_type"
    ),
)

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
async def assign_passengers(job_id: JobId, request: Request, context: TheContext) -> Response:
    """Gives each passenger a team with the strategy's probabilities, independently of the other passengers.

    A repeated scan gets the same team. If a passenger has an unknown window or risk level, or no allowed team is open,
    the whole call is a 422.
    """
    return answer(await lanes.assign(context, job_id, await read_json(request, context.settings)))


@router.post(
    "/jobs/{id}/simulations",
    summary="Simulate the waits",
    response_model=Simulation,
    openapi_extra=json_body(SimulationRequest, _DAYS, required=False),
)
async def simulate_waits(job_id: JobId, request: Request, context: TheContext) -> Response:
    """Simulates days on which people arrive at random, and returns how long they wait.

    Each resource is one first-come, first-served line that works at its posted capacity.
    """
    return answer(await lanes.simulate(context, job_id, await read_json(request, context.settings)))
