"""Fresh draws from a solved job, and its explicit mix. None of this needs a worker."""

from app.documents import deployments
from app.intake.requests import read_body_as
from app.messages.requests import DrawRequest
from app.services.context import Context
from app.services.offload import LIGHT_BYTES, LIGHT_ROWS, in_thread


async def draw_fresh(context: Context, job_id: str, body: bytes) -> bytes:
    """Draw what a `DrawRequest` asks for, record how many, and return them as a JSON list.

    Raises `superseded` for a job that is not in force, `too_large` past the limits, and `NoSuchWindow`.
    """
    wanted = await context.offload.run(len(body) > LIGHT_BYTES, read_body_as, DrawRequest, body, context.settings)
    record = await in_thread(context.jobs.in_force, job_id, "plan")
    drawn = await sample(context, record.plan, wanted.count, wanted.window, wanted.seed)
    await in_thread(context.jobs.events_of(record).note, "drawn", wanted.count)
    return drawn


async def sample(context: Context, plan: bytes, count: int, window: str | None, seed: int | None = None) -> bytes:
    """Return a JSON list of draws from a stored plan. The caller must record them as an event."""
    effort = await in_thread(deployments.measure, plan, count, window, context.settings)
    return await context.offload.run(effort > LIGHT_ROWS, deployments.draw, plan, count, window, seed)


async def mix_page(context: Context, job_id: str, first: int, path: str) -> bytes:
    """Return a page of the job's mix as JSON, from item `first` on. `path` is where the next page is served."""
    plan = (await in_thread(context.jobs.solved, job_id, "plan")).plan
    return await context.offload.run(len(plan) > LIGHT_BYTES // 10, deployments.mix_page, plan, first, path)
