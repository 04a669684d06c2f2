"""The rules of named deployments: when one is drawn, and when a revision replaces it."""

from dataclasses import replace

import orjson

from app.base.problems import Problem
from app.documents import deployments
from app.report.view import narrowed
from app.services.context import Context
from app.services.draws import sample
from app.services.kept_names import check_name, first_issued
from app.services.offload import LIGHT_BYTES, in_thread
from app.store.draws import NamedDraw, NameEntry
from app.store.jobs import Jobs
from app.store.records import Listing, Record, superseded


async def issue(context: Context, job_id: str, name: str, window: str | None) -> tuple[NamedDraw, bool]:
    """Return the deployment to carry out under this name, and whether this call drew it.

    Raises `superseded` where an old job has no deployment that is still in force, `what_if` for a what-if, `conflict`
    for a name that was drawn for another window or that a kept roster rules out, and `NoSuchWindow`.
    """
    record = await in_thread(context.jobs.solved, job_id)
    record.require_plan()
    while (newest := await in_thread(context.jobs.draws_of(record).find, name)) is None:
        if drawn := await _draw(context, job_id, name, window, None):
            return drawn, True
    if newest.window != window:
        drawn_for = "all windows" if newest.window is None else f"window {newest.window!r}"
        raise Problem("conflict", f"This name was already drawn for {drawn_for}. Use another name.")
    if not (old := await _on_superseded_job(context, record, newest)):
        return await _in_force(context, record, newest)
    current = await in_thread(context.jobs.current, job_id)
    if old != newest or not await _is_legal(context, old, current):
        raise superseded(current.id, "It does not allow this name's deployment. Ask that job for the name.")
    return await _logged_as_read(context, record, old), False


async def read(context: Context, job_id: str, name: str) -> NamedDraw:
    """Return the name's deployment: on a superseded job the one that it had then, and else the one in force.

    Raises `not_found` for a name that has not been drawn.
    """
    record = await in_thread(context.jobs.solved, job_id)
    if (newest := await in_thread(context.jobs.draws_of(record).find, name)) is None:
        advice = "A what-if draws no names." if record.what_if else "PUT draws it."
        raise Problem("not_found", f"Nothing has been drawn under this name. {advice}")
    if old := await _on_superseded_job(context, record, newest):
        return await _logged_as_read(context, record, old)
    return (await _in_force(context, record, newest))[0]


async def read_part(context: Context, job_id: str, name: str, resource: str | None) -> NamedDraw:
    """Return what `read` does, with only one resource type's tours if `resource` is given."""
    whole = await read(context, job_id, name)
    return replace(whole, deployment=narrowed(whole.deployment, None, resource))


async def as_csv(context: Context, draw: NamedDraw) -> bytes:
    """Return the deployment as a sheet, with the labels of the job that it was drawn from."""
    request = (await in_thread(context.jobs.read, draw.job_id, "request")).request
    heavy = len(request) > LIGHT_BYTES
    return await context.offload.run(heavy, deployments.sheet, request, draw.deployment, draw.job_id)


async def listing(context: Context, job_id: str, limit: int, start: int) -> Listing[NameEntry]:
    """Return a page of the named deployments of the job's chain, oldest first."""
    record = await in_thread(context.jobs.read, job_id)
    return await in_thread(context.jobs.draws_of(record).page, start, limit)


async def _on_superseded_job(context: Context, record: Record, newest: NamedDraw) -> NamedDraw | None:
    """If the job is superseded, return the deployment that the name had while it was in force. Otherwise None."""
    return await in_thread(context.jobs.draws_of(record).as_it_stood, newest) if record.revised_by else None


async def _in_force(context: Context, record: Record, newest: NamedDraw) -> tuple[NamedDraw, bool]:
    """Return `newest`, or its replacement if it has become illegal, and whether this call drew the replacement."""
    current = await in_thread(context.jobs.current, record.id) if record.revised_by else record
    while not await _is_legal(context, newest, current):
        if drawn := await _draw(context, current.id, newest.name, newest.window, newest):
            return drawn, True
        winner = await in_thread(context.jobs.draws_of(record).find, newest.name)
        newest, current = winner or newest, await in_thread(context.jobs.current, record.id)
    return await _logged_as_read(context, record, newest), False


async def _logged_as_read(context: Context, record: Record, draw: NamedDraw) -> NamedDraw:
    await in_thread(context.jobs.events_of(record).note, "read", 1, draw.name)
    return draw


async def _is_legal(context: Context, draw: NamedDraw, current: Record) -> bool:
    if draw.job_id == current.id:
        return True
    revision = await in_thread(_revision_since, context.jobs, draw, current.id)
    return await context.offload.run(revision.size > 10 * LIGHT_BYTES, revision.allows, draw.deployment)


def _revision_since(jobs: Jobs, draw: NamedDraw, job_id: str) -> deployments.Revision:
    revised = jobs.read(job_id, "request", "result")
    return deployments.Revision(jobs.read(draw.job_id, "request").request, revised.request, revised.result)


async def _draw(
    context: Context, job_id: str, name: str, window: str | None, illegal: NamedDraw | None
) -> NamedDraw | None:
    """Draw and store a name's first deployment, or a replacement for `illegal`. Return None on losing a race."""
    record = await in_thread(context.jobs.in_force, job_id, "plan", "kept")
    draws, total, issued = context.jobs.draws_of(record), None, None
    if record.kept:
        total, names = await in_thread(draws.names_by_job)
        await in_thread(check_name, context.jobs, record, names, name, is_new=illegal is None)
        issued = await in_thread(first_issued, draws, record, names)
    if issued and window is None:
        deployment = issued.deployment
    else:
        (deployment,) = orjson.loads(await sample(context, record.plan, 1, window))
    if illegal and len(deployment.get("windows", ())) > 1:
        revision = await in_thread(_revision_since, context.jobs, illegal, job_id)
        deployment = await context.offload.run(True, revision.keep_legal_windows, illegal.deployment, deployment)
    number = illegal.number + 1 if illegal else 0
    if await in_thread(draws.add, name, window, orjson.dumps(deployment), number=number, total=total):
        return NamedDraw(name=name, window=window, deployment=deployment, job_id=job_id, number=number)
    return None
