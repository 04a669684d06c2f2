"""What a site's day is worth when its inputs are off. It is worked out on request, and nothing is stored."""

from app.base import Json
from app.base.problems import Problem
from app.documents import day_sensitivity
from app.games.trust import Uncertainty
from app.plans.sensitivity.exposure import Exposure
from app.services.context import Context
from app.services.offload import in_thread
from app.services.sites import days
from app.services.sites.transactions import Transaction, until


async def of_day(
    context: Context, name: str, written: str, sizes: Uncertainty, wanted: days.Wanted, *, as_page: bool
) -> bytes:
    """Return a `DaySensitivity` as JSON, or as a page. Raises as `days.day` does, or `not_found` if its job is gone."""

    def look(transaction: Transaction, left: float) -> tuple[Json, Exposure | None] | Problem | None:
        day = days.planned(transaction, written, left)
        if day is None or isinstance(day, Problem):
            return day
        return transaction.site.shown(day), transaction.site.exposure(day)

    shown, exposure = days.answered(await until(context, context.site_id(name), wanted.seconds, look))
    if exposure is not None:
        return await context.offload.run(True, day_sensitivity.of_roster, name, shown, exposure, sizes, as_page)
    try:
        job = await in_thread(context.jobs.solved, shown["job_id"], "request", "result")
    except Problem as problem:
        if problem.code != "not_found":
            raise
        detail = f"The job that solved {shown['date']} is no longer kept, and the sensitivity is worked out from it."
        raise Problem("not_found", detail) from None
    return await context.offload.run(True, day_sensitivity.of_job, name, shown, job.request, job.result, sizes, as_page)
