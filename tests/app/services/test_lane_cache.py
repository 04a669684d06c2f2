import asyncio

from app.base.settings import MIB
from app.services.lane_cache import LaneCache


def reads_made(*rounds):
    """Asks a cache of 2 MB for each round's jobs at once. A job's name is as long as its size in megabytes."""
    cache, made = LaneCache(2 * MIB), []

    async def ask(job_id):
        async def read():
            made.append(job_id)
            await asyncio.sleep(0)
            return f"lane {job_id}", MIB * len(job_id) - MIB // 2 * (len(job_id) == 1)

        assert await cache.get(job_id, read) == f"lane {job_id}"

    async def ask_all():
        for jobs in rounds:
            await asyncio.gather(*map(ask, jobs.split()))

    asyncio.run(ask_all())
    return made


def test_a_lane_is_read_once_however_many_ask_and_the_one_longest_unused_makes_room():
    assert reads_made("a a b b", "a", "c", "a", "b") == ["a", "b", "c", "b"]


def test_a_lane_that_is_larger_than_the_cache_is_kept_alone():
    assert reads_made("a", "huge", "huge", "a") == ["a", "huge", "a"]
