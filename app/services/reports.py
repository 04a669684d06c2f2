"""The printable page of a solved job."""

from dataclasses import replace

from app.documents.report import render_stored
from app.report.view import View
from app.services import named_draws
from app.services.context import Context
from app.services.offload import in_thread
from app.store.records import Record


async def report(context: Context, job_id: str, name: str | None, view: View) -> bytes:
    """Return the parts of the report that `view` asks for, as HTML.

    With a `name`, it shows that deployment and the job that it was drawn from. Raises `NoSuchPart` for a window or a
    resource that the deployment lacks.
    """
    draw = None if name is None else await named_draws.read(context, job_id, name)
    shown = await in_thread(context.jobs.solved, draw.job_id if draw else job_id, "request", "result")
    asked = shown if shown.id == job_id else await in_thread(context.jobs.read, job_id)
    view = replace(
        view,
        job_id=shown.id,
        finished_at=shown.time_of("finished"),
        standing=_standing(shown, asked, sheets_only=view.part == "sheets"),
        doubts=tuple(each.text for each in shown.notices),
    )
    named = {"name": draw.name, "deployment": draw.deployment} if draw else None
    return await context.offload.run(True, render_stored, shown.request, shown.result, named, view)


def _standing(shown: Record, asked: Record, *, sheets_only: bool) -> str | None:
    """Return a note on whether the plan shown is in force, or None if it needs none.

    `asked` is the job that the caller named. Any named deployment has just been checked against it.
    """
    if not shown.revised_by:
        return "This is a what-if. It has not taken the place of the plan in force." if shown.what_if else None
    if asked.revised_by:
        return f"This plan is superseded: job {shown.revised_by} has revised it."
    if sheets_only:
        return None
    return f"This deployment is still in force. The plan that it was drawn from has been revised by job {asked.id}."
