"""What each owner is charged, and what a store takes as it fills."""

import random
from dataclasses import replace

import pytest

from app import examples
from app.base.problems import Problem
from app.base.settings import MIB, Settings
from app.store.connection import digest, job_key
from app.store.jobs import Jobs
from app.store.space import Full, StoreSpace
from tests.support import jobs
from tests.support.stores import contents, expire_all, record, store_of, tuned


def noise(size):
    return random.Random(size).randbytes(size)


def usage(store):
    return int(store.redis.hget("watchbill:usage", digest(jobs.OWNER)) or 0)


def test_an_owner_is_charged_about_what_the_store_spends_and_gets_it_all_back(store):
    erased = (attempt := jobs.running(store, request=noise(20_000))).job_id
    attempt.succeed(jobs.RESULT, noise(30_000))
    for name in range(100):
        jobs.draws(store, erased).add(str(name), None, b'"%b"' % noise(100 + name).hex().encode())
    assert usage(store) == pytest.approx(store.redis.memory_usage(job_key(erased), samples=0), rel=0.25)
    Jobs(store, jobs.OWNER).erase(jobs.job_in("succeeded", store, revises=erased))
    jobs.job_in("failed", store)
    expire_all(store)
    assert not store.redis.exists("watchbill:usage", "watchbill:sizes")


def test_a_quota_stops_requests_and_results_and_a_quarter_later_draws(store):
    limited = tuned(store, max_owner_bytes=100_000)
    solved, attempt = jobs.job_in("succeeded", limited), jobs.running(limited, request=noise(90_000), key="a")
    before, unaware = contents(store), replace(attempt, store=store)
    for refused in (lambda: jobs.queued(limited, noise(10_000)), lambda: unaware.succeed(jobs.RESULT, noise(10_000))):
        with pytest.raises(Problem, match=r"too_large.*quota of 100,000"):
            refused()
    assert {
        key: each for key, each in contents(store).items() if key.startswith(b"watchbill")
    }.items() <= before.items()
    assert jobs.queued(limited, noise(90_000), key="a") == attempt.job_id
    assert jobs.queued(limited, noise(90_000), owner="south")
    draw = b'"%b"' % noise(20_000).hex().encode()
    assert jobs.draws(limited, solved).add("monday", None, draw)
    with pytest.raises(Problem, match="quota of 125,000"):
        jobs.draws(limited, solved).add("tuesday", None, draw)
    assert not jobs.draws(limited, solved).add("monday", None, draw)


def test_reading_cannot_fill_the_store_with_its_record(store):
    job_id = jobs.job_in("succeeded", limited := tuned(store, max_owner_bytes=10_000))
    events = jobs.events(limited, job_id)
    for name in range(200):
        events.note("read", name=str(name))
    assert 14_000 < usage(store) <= 15_000
    events.note("read", name="0")
    assert [each.count for each in events.listed() if each.name == "0"] == [2]
    with pytest.raises(Problem, match="too_large"):
        events.note("drawn")


@pytest.mark.parametrize(("keys", "quota"), [("", None), ("a:1,a:2", None), ("a:1,b:2", 400)])
def test_by_default_only_one_of_several_owners_has_a_quota(keys, quota):
    assert StoreSpace(settings=Settings(api_keys=keys), used=0, most=1000, disk_free=None).quota == quota


@pytest.mark.parametrize(
    ("used", "disk_free", "size", "outcome"),
    [
        (85, None, 4, None),
        (86, None, 6, "memory is full"),
        (70, None, 21, "too_large"),
        (84, None, 7, "too_large"),
        (10, 10, 1, "disk is full"),
    ],
)
def test_a_result_waits_for_a_full_store_and_fails_if_it_is_itself_too_large(used, disk_free, size, outcome):
    room = StoreSpace(settings=Settings(), used=used * MIB, most=100 * MIB, disk_free=disk_free and disk_free * MIB)
    if outcome is None:
        room.require_for_result(size * MIB)
        with pytest.raises(Full):
            room.require_for_job()
    else:
        with pytest.raises(Problem, match=outcome):
            room.require_for_result(size * MIB)


@pytest.mark.parametrize(("most", "disk_free"), [(100 * MIB, None), (None, 82 * MIB)])
def test_the_job_that_takes_the_last_room_is_still_started(most, disk_free):
    StoreSpace(settings=Settings(), used=79 * MIB, most=most, disk_free=disk_free).require_for_job(MIB)
    taken = MIB + 50_000  # With its record and its ticket.
    after = StoreSpace(settings=Settings(), used=79 * MIB + taken, most=most, disk_free=disk_free and disk_free - taken)
    with pytest.raises(Full):
        after.require_for_job()
    after.require_for_start()


def test_a_draw_gives_an_earlier_formats_record_the_format_that_can_read_it(store):
    store.redis.hset(job_key(job_id := jobs.job_in("succeeded", store)), "format", 1)
    jobs.draws(store, job_id).add("monday", None, b"{}")
    assert int(record(store, job_id)["format"]) >= 4


def test_the_newark_day_is_stored_in_a_fifth_of_its_size(service):
    job_id = service.solve(examples.request(examples.REAL_DAY)["game"])["id"]
    assert store_of(service).memory_usage(job_key(job_id), samples=0) < 310_000
