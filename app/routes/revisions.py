"""Revising a job when the day changes, and finding the one that is in force."""

from typing import Annotated, Any

import orjson
from fastapi import APIRouter, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from app.revisions.reviser import Named
from app.revisions.submission import Revised, glance, read_revision
from app.routes.jobs import MOST_ON_A_PAGE, OUTCOMES, IdempotencyKey, JobId, Wait, accepted
from app.schemas.answers import CurrentJob, Job
from app.schemas.requests import RevisionRequest
from app.store.draws import NamedDraw
from app.store.jobs import Jobs
from app.store.records import Record, moment
from app.web.access import OwnJobs, TheCaller
from app.web.bodies import read_json
from app.web.context import TheService
from app.web.kept_names import roster_to_keep
from app.web.offload import LIGHT_BYTES
from app.web.openapi import json_body
from app.web.responses import answer, problems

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
    service: TheService,
    jobs: OwnJobs,
    wait: Wait = 0,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Solves the changed game as a new job. Once that has a strategy it supersedes this one, unless it is a what-if."""
    body = await read_json(request, service.settings)
    # The job is read before the key is, so that a repeat gets the job that it made, and not a 409 because of that job.
    old = await run_in_threadpool(jobs.solved, job_id, "request", "result", "kept")
    digest, keep = await service.offload.run(len(body) > LIGHT_BYTES, glance, job_id, body, service.settings)
    if (record := await run_in_threadpool(jobs.admit, digest, idempotency_key)) is None:
        revised, roster = await run_in_threadpool(_revised, jobs, old, keep)
        heavy = len(body) + len(revised.request) > LIGHT_BYTES
        submission = await service.offload.run(heavy, read_revision, revised, body, service.settings)
        if roster:  # The new job's request shows it.
            await run_in_threadpool(jobs.events_of(old).note, "read", 1, roster.name)
        record = await run_in_threadpool(jobs.submit, submission, idempotency_key)
    return await accepted(record, wait, service, jobs)


@router.get(
    "/jobs/{id}/current", summary="Read the job in force", response_model=CurrentJob, responses=problems("not_found")
)
async def read_current_job(
    job_id: JobId,
    service: TheService,
    jobs: OwnJobs,
    who: TheCaller,
    outline: Annotated[bool, Query(description="Give the game's ids in place of the result.")] = False,
) -> Response:
    """The newest job of this one's chain, so a cron line or a lane needs only the first id.

    A revision is not in the chain until it has a strategy. A draw key or a lane key always gets the outline.
    """
    if who.role == "api" and not outline:
        return answer((await run_in_threadpool(jobs.current, job_id, "result")).shown(service.settings.root_path))
    record = await run_in_threadpool(jobs.current, job_id, "request")
    stored, job = record.fields["request"], record.shown()
    ids = await service.offload.run(len(stored) > 10 * LIGHT_BYTES, _outline, stored)
    ids["first_revised_at"] = await run_in_threadpool(_first_revised_at, jobs, record)
    return answer(job | {"progress": job["progress"] | {"value": None, "bound": None}, "outline": ids})


def _revised(jobs: Jobs, old: Record, keep: str | None) -> tuple[Revised, NamedDraw | None]:
    jobs.require_in_force(old)
    named = roster_to_keep(jobs, old, keep)
    revised = Revised(
        id=old.id,
        kind=old.kind,
        what_if=old.what_if,
        **{name: old.fields[name] for name in ("request", "result", "kept")},
        named=Named(named.deployment, jobs.read(named.job_id, "request").fields["request"]) if named else None,
        names=[] if named or keep is None else [each["name"] for each in jobs.draws_of(old).page(0, MOST_ON_A_PAGE)[1]],
    )
    return revised, named


def _first_revised_at(jobs: Jobs, current: Record) -> str | None:
    first_revision = jobs.read(current.first).revised_by if current.first != current.id else None
    return moment(jobs.read(first_revision).fields["created"]) if first_revision else None


def _outline(request: bytes) -> dict[str, Any]:
    game = orjson.loads(request)["game"]
    ids = {field: [each["id"] for each in game.get(field, ())] for field in ("windows", "risk_levels", "targets")}
    return {**ids, "window_minutes": game.get("window_minutes")}
