"""What an API process keeps of the jobs that lanes ask about."""

import asyncio

import orjson
import pytest

from app.intake.requests import read_submission
from app.problems import Problem
from app.settings import Limits
from app.store.jobs import Jobs
from app.store.plans import pack
from app.web import lanes
from app.web.offload import Offload
from tests.support import instances, jobs
from tests.support.solving import read
from tests.support.stores import contents
from workers.run import Run


def solved_jobs(store, count):
    game, own = instances.two_windows(), Jobs(store, jobs.OWNER)
    solved = Run(read(game)).finish()
    ids = [own.submit(read_submission(orjson.dumps({"game": game}), Limits()), None).id for _ in range(count)]
    for job_id in ids:
        jobs.claimed(store, job_id).succeed(solved.result, pack(solved.plan))
    return own, [own.solved(job_id) for job_id in ids]


def test_a_lane_is_read_once_however_many_ask_and_the_one_longest_unused_makes_room(store, monkeypatch):
    own, (a, b, c) = solved_jobs(store, 3)
    monkeypatch.setattr(lanes, "_MOST_LANES", 2)

    async def ask(kept):
        first, twin = await asyncio.gather(kept.of(a, own), kept.of(a, own))
        second = await kept.of(b, own)
        assert first is twin is await kept.of(a, own)
        await kept.of(c, own)
        assert first is await kept.of(a, own)
        assert second is not await kept.of(b, own)
        monkeypatch.setattr(lanes, "_MOST_BYTES", 1)
        await kept.of(c, own)
        assert list(kept._kept) == [c.id]

    offload = Offload(Limits())
    try:
        asyncio.run(ask(lanes.Lanes(offload)))
    finally:
        offload.close()


def test_a_job_that_is_erased_before_it_gets_a_secret_leaves_nothing(store):
    own, (record,) = solved_jobs(store, 1)
    own.erase(record.id)
    before = contents(store)
    with pytest.raises(Problem, match="no such job"):
        own.give_secret(record.id)
    assert contents(store) == before
