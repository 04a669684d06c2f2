"""Revising a job, and finding the one that is in force."""

import orjson

from app.base import Json
from app.intake.revisions import Revised, parse_changes, read_revision
from app.messages.answers import Outline
from app.plans.revisions.reviser import Named
from app.services.context import Context
from app.services.jobs import outcome_of
from app.services.kept_names import roster_to_keep
from app.services.offload import LIGHT_BYTES, in_thread
from app.store.draws import NamedDraw
from app.store.jobs import Jobs
from app.store.records import Record

_MOST_NAMES_SUGGESTED_FROM = 1000


async def revise(context: Context, job_id: str, body: bytes, idempotency_key: str | None, wait: float) -> Record:
    """Queue the job's game with the changes in `body`, and wait up to `wait` seconds for the new job.

    Raises `superseded` if the job is not in force, and `invalid_request` for changes that cannot be made.
    """
    jobs, limits = context.jobs, context.settings
    old = await in_thread(jobs.solved, job_id, "request", "result", "kept")
    changes = await context.offload.run(len(body) > LIGHT_BYTES, parse_changes, job_id, body, limits)
    # A repeated call gets the job that it made. So the key is looked up before `old` is required to be in force.
    if (record := await in_thread(jobs.admit, changes.digest, idempotency_key)) is None:
        revised, roster = await in_thread(_revised, jobs, old, changes.keep)
        heavy = len(body) + len(old.request) > LIGHT_BYTES
        submission = await context.offload.run(heavy, read_revision, revised, changes, limits)
        if roster:  # The new job's request reveals the roster, so this counts as a read.
            await in_thread(jobs.events_of(old).note, "read", 1, roster.name)
        record = await in_thread(jobs.submit, submission, idempotency_key)
    return await outcome_of(context, record, wait)


async def current(context: Context, job_id: str) -> Record:
    """Return the job in force in this one's chain, with its result."""
    return await in_thread(context.jobs.current, job_id, "result", "kept")


async def current_outline(context: Context, job_id: str) -> Json:
    """Return the job in force with the ids that a lane or a cron job needs, and with no result, value or bound."""
    record = await in_thread(context.jobs.current, job_id, "request")
    revised_at = await in_thread(_first_revised_at, context.jobs, record)
    heavy = len(record.request) > 10 * LIGHT_BYTES
    outline = await context.offload.run(heavy, _outline, record.request, revised_at)
    job = record.shown()
    job["progress"] |= {"value": None, "bound": None}
    return job | {"outline": outline.model_dump(mode="json")}


def _revised(jobs: Jobs, old: Record, keep: str | None) -> tuple[Revised, NamedDraw | None]:
    jobs.require_in_force(old)
    roster = roster_to_keep(jobs, old, keep)
    known = [] if roster or keep is None else jobs.draws_of(old).page(0, _MOST_NAMES_SUGGESTED_FROM).items
    revised = Revised(
        id=old.id,
        kind=old.kind,
        what_if=old.what_if,
        request=old.request,
        result=old.result,
        kept=old.kept,
        named=Named(roster.deployment, jobs.read(roster.job_id, "request").request) if roster else None,
        names=[each.name for each in known],
    )
    return revised, roster


def _first_revised_at(jobs: Jobs, in_force: Record) -> str | None:
    first_revision = jobs.read(in_force.first).revised_by if in_force.first != in_force.id else None
    return jobs.read(first_revision).time_of("created") if first_revision else None


def _outline(request: bytes, first_revised_at: str | None) -> Outline:
    game = orjson.loads(request)["game"]
    ids = {field: [each["id"] for each in game.get(field, ())] for field in ("windows", "risk_levels", "targets")}
    return Outline.model_validate(
        {**ids, "window_minutes": game.get("window_minutes"), "first_revised_at": first_revised_at}
    )
