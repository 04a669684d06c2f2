"""A screening plan at the lane: each passenger's team, and simulated waits. None of this needs a worker."""

import orjson

from app.base.settings import Limits
from app.games.faults import refuse
from app.games.lane import AssignmentRequest, SimulationRequest
from app.intake.requests import read_body_as
from app.kinds import KINDS
from app.messages.requests import JobRequest
from app.plans.lane import assignments, waits
from app.plans.lane.lane import Lane
from app.services.context import Context
from app.services.lane_cache import SizedLane
from app.services.offload import LIGHT_BYTES, in_thread
from app.store.records import Record

_ONE_SCAN_BYTES = 300
"""A body this short is answered on the event loop, sooner than a thread would wake."""


async def assign(context: Context, job_id: str, body: bytes) -> bytes:
    """Give each passenger of an `AssignmentRequest` a team, record their number, and return `Assignments` as JSON.

    Raises `superseded` for a job that is not in force, and `what_if` for a what-if.
    """
    jobs = context.jobs
    record = await in_thread(jobs.in_force, job_id, "secret")
    record.require_plan()
    terms = await _lane_of(context, record), record.secret or await in_thread(jobs.give_secret, job_id)
    if len(body) <= _ONE_SCAN_BYTES:
        people, teams = _assigned(*terms, body, context.settings)
    else:
        heavy = len(body) > LIGHT_BYTES // 4
        people, teams = await context.offload.run(heavy, _assigned, *terms, body, context.settings)
    await in_thread(jobs.events_of(record).note, "assigned", people)
    return teams


async def simulate(context: Context, job_id: str, body: bytes) -> bytes:
    """Simulate the days that a `SimulationRequest` asks for, and return the `Simulation` as JSON."""
    wanted = await context.offload.run(len(body) > LIGHT_BYTES, read_body_as, SimulationRequest, body, context.settings)
    lane = await _lane_of(context, await in_thread(context.jobs.solved, job_id))
    return orjson.dumps(
        await context.offload.run(True, waits.simulate, lane.lines, wanted.days, wanted.surge, wanted.seed)
    )


def _assigned(lane: Lane, secret: bytes, body: bytes, limits: Limits) -> tuple[int, bytes]:
    passengers = read_body_as(AssignmentRequest, body, limits).passengers
    return len(passengers), orjson.dumps({"assignments": assignments.assign(lane, secret, passengers)})


async def _lane_of(context: Context, record: Record) -> Lane:
    if KINDS[record.kind].lane is None:
        refuse((), f"Only a screening job has passengers and lines. This one is of kind {record.kind!r}.")

    async def read() -> SizedLane:
        job = await in_thread(context.jobs.solved, record.id, "request", "result")
        size = len(job.request) + len(job.result)
        return await context.offload.run(size > LIGHT_BYTES, _stored_lane, job.request, job.result), size

    return await context.lanes.get(record.id, read)


def _stored_lane(request: bytes, result: bytes) -> Lane:
    game = JobRequest.model_validate_json(request).game
    read = KINDS[game.kind].lane
    assert read is not None
    return read(game, orjson.loads(result))
