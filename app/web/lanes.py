"""The lanes that this API process has lately served. Reading one from its job takes far longer than a passenger may."""

import asyncio
from collections import OrderedDict

import orjson
from starlette.concurrency import run_in_threadpool

from app.kinds import KINDS
from app.lane.lane import Lane
from app.schemas.faults import refuse
from app.schemas.requests import JobRequest
from app.settings import MIB
from app.store.jobs import Jobs
from app.store.records import Record
from app.web.offload import LIGHT_BYTES, Offload

_MOST_BYTES = 256 * MIB
"""Of the requests and results that the kept lanes were read from. A lane is smaller than those."""
_MOST_LANES = 256


class Lanes:
    """A solved job never changes, so nothing here goes stale. Whether the caller may see it is asked of the store."""

    def __init__(self, offload: Offload) -> None:
        self._offload = offload
        self._kept: OrderedDict[str, tuple[Lane, int]] = OrderedDict()
        self._reading: dict[str, asyncio.Task[Lane]] = {}

    async def of(self, record: Record, jobs: Jobs) -> Lane:
        """`record` is a solved job that the caller has just read from `jobs`."""
        if KINDS[record.kind].lane is None:
            refuse((), f"Only a screening job has passengers and lines. This one is of kind {record.kind!r}.")
        if record.id in self._kept:
            self._kept.move_to_end(record.id)
            return self._kept[record.id][0]
        if record.id not in self._reading:
            self._reading[record.id] = asyncio.create_task(self._read(record.id, jobs))
        return await asyncio.shield(self._reading[record.id])

    async def _read(self, job_id: str, jobs: Jobs) -> Lane:
        try:
            fields = (await run_in_threadpool(jobs.solved, job_id, "request", "result")).fields
            size = len(fields["request"]) + len(fields["result"])
            lane = await self._offload.run(size > LIGHT_BYTES, _stored_lane, fields["request"], fields["result"])
        finally:
            del self._reading[job_id]
        while self._kept and (
            len(self._kept) >= _MOST_LANES or size + sum(each for _, each in self._kept.values()) > _MOST_BYTES
        ):
            self._kept.popitem(last=False)
        self._kept[job_id] = lane, size
        return lane


def _stored_lane(request: bytes, result: bytes) -> Lane:
    game = JobRequest.model_validate_json(request).game
    read = KINDS[game.kind].lane
    assert read is not None
    return read(game, orjson.loads(result))
