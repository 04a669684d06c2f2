"""The rules of named deployments: when one is drawn, when a revision replaces it, and which names a job refuses."""

from dataclasses import dataclass

import orjson
from starlette.concurrency import run_in_threadpool

from app import deployments
from app.problems import Problem
from app.schemas.requests import DrawRequest
from app.store.draws import NamedDraw
from app.store.jobs import Jobs
from app.store.records import Record, superseded
from app.web.context import Service
from app.web.kept_names import check_name, first_issued
from app.web.offload import LIGHT_BYTES, LIGHT_ROWS


async def draw_fresh(service: Service, record: Record, wanted: DrawRequest) -> bytes:
    """Return a JSON list of draws from a record that was read with its `plan`."""
    plan = record.fields["plan"]
    effort = await run_in_threadpool(deployments.measure, plan, wanted.count, wanted.window, service.settings)
    heavy = effort > LIGHT_ROWS
    return await service.offload.run(heavy, deployments.draw, plan, wanted.count, wanted.window, wanted.seed)


@dataclass(frozen=True)
class Sheets:
    """One caller's named deployments. Each method also returns whether the deployment was drawn by this call."""

    service: Service
    jobs: Jobs

    async def issue(self, job_id: str, name: str, window: str | None) -> tuple[NamedDraw, bool]:
        """Return the deployment that is to be carried out under this name, and draw it if there is none.

        Raises `superseded` where an old job has no deployment that is still in force, `what_if` for a what-if, and
        `conflict` for a name that was drawn for another window or that a kept roster rules out.
        """
        record = await run_in_threadpool(self.jobs.solved, job_id)
        record.require_plan()
        while (newest := await run_in_threadpool(self.jobs.draws_of(record).find, name)) is None:
            if drawn := await self._draw(job_id, name, window, None):
                return drawn, True
        if newest.window != window:
            drawn_for = "all windows" if newest.window is None else f"window {newest.window!r}"
            raise Problem("conflict", f"This name was already drawn for {drawn_for}. Use another name.")
        if stood := await self._on_superseded_job(record, newest):
            current = await run_in_threadpool(self.jobs.current, job_id)
            if stood != newest or not await self._is_legal(stood, current):
                raise superseded(current.id, "It does not allow this name's deployment. Ask that job for the name.")
        return await self._serve(record, newest, stood)

    async def read(self, job_id: str, name: str) -> tuple[NamedDraw, bool]:
        """Return the name's deployment: on a superseded job the one that it had then, and else the one in force."""
        record = await run_in_threadpool(self.jobs.solved, job_id)
        if (newest := await run_in_threadpool(self.jobs.draws_of(record).find, name)) is None:
            raise Problem("not_found", "Nothing has been drawn under this name. PUT draws it.")
        return await self._serve(record, newest, await self._on_superseded_job(record, newest))

    async def _on_superseded_job(self, record: Record, newest: NamedDraw) -> NamedDraw | None:
        return await run_in_threadpool(self.jobs.draws_of(record).as_it_stood, newest) if record.revised_by else None

    async def _serve(self, record: Record, newest: NamedDraw, stood: NamedDraw | None) -> tuple[NamedDraw, bool]:
        """Return `stood` if there is one. Else return `newest`, or its replacement if it has become illegal."""
        while stood is None:
            current = await run_in_threadpool(self.jobs.current, record.id) if record.revised_by else record
            if await self._is_legal(newest, current):
                break
            if drawn := await self._draw(current.id, newest.name, newest.window, newest):
                return drawn, True
            winner = await run_in_threadpool(self.jobs.draws_of(record).find, newest.name)
            newest = winner or newest
            record = await run_in_threadpool(self.jobs.solved, record.id)
        await run_in_threadpool(self.jobs.events_of(record).note, "read", 1, newest.name)
        return stood or newest, False

    async def _is_legal(self, draw: NamedDraw, record: Record) -> bool:
        if draw.job_id == record.id:
            return True
        revision = await run_in_threadpool(self._revision_since, draw, record.id)
        return await self.service.offload.run(revision.size > 10 * LIGHT_BYTES, revision.allows, draw.deployment)

    def _revision_since(self, draw: NamedDraw, job_id: str) -> deployments.Revision:
        now = self.jobs.read(job_id, "request", "result").fields
        earlier = self.jobs.read(draw.job_id, "request").fields
        return deployments.Revision(earlier["request"], now["request"], now["result"])

    async def _draw(self, job_id: str, name: str, window: str | None, illegal: NamedDraw | None) -> NamedDraw | None:
        """Draw and store the name's first deployment, or a replacement for `illegal`. None if another caller won."""
        record = await run_in_threadpool(self.jobs.in_force, job_id, "plan", "kept")
        draws, total, issued = self.jobs.draws_of(record), None, None
        if record.fields["kept"]:
            total, names = await run_in_threadpool(draws.names_by_job)
            await run_in_threadpool(check_name, self.jobs, record, names, name, is_new=illegal is None)
            issued = await run_in_threadpool(first_issued, draws, record, names)
        if issued and window is None:
            deployment = issued.deployment
        else:
            (deployment,) = orjson.loads(
                await draw_fresh(self.service, record, DrawRequest.model_construct(window=window))
            )
        if illegal and len(deployment.get("windows", ())) > 1:
            revision = await run_in_threadpool(self._revision_since, illegal, job_id)
            deployment = await self.service.offload.run(
                True, revision.keep_legal_windows, illegal.deployment, deployment
            )
        number = illegal.number + 1 if illegal else 0
        if await run_in_threadpool(draws.add, name, window, orjson.dumps(deployment), number=number, total=total):
            return NamedDraw(name=name, window=window, deployment=deployment, job_id=job_id, number=number)
        return None
