"""Named draws and events, in a real store."""

from dataclasses import astuple

import pytest
from redis import ResponseError

from app.base.problems import Problem
from app.store.connection import job_key
from app.store.draws import NamedDraw
from app.store.jobs import Jobs
from tests.support import jobs
from tests.support.stores import counters, now, record, traces, tuned

UP, DOWN = b'{"action": "up"}', b'{"action": "down"}'


def told(store, job_id):
    return [astuple(each)[1:] for each in jobs.events(store, job_id).listed()]


def test_the_first_draw_under_a_name_stands(store):
    job_id, other = jobs.job_in("succeeded", store), jobs.job_in("succeeded", store)
    draws = jobs.draws(store, job_id)
    assert [draws.add("monday", "06:00", UP), draws.add("monday", None, DOWN)] == [True, False]
    assert draws.find("monday") == NamedDraw(name="monday", window="06:00", deployment={"action": "up"}, job_id=job_id)
    assert draws.find("tuesday") is jobs.draws(store, other).find("monday") is None


@pytest.mark.parametrize("names", ["a", "abc"])
def test_named_draws_are_limited_and_a_repeat_is_not_counted(store, names):
    draws = jobs.draws(tuned(store, max_named_deployments=len(names)), jobs.job_in("succeeded", store))
    for name in names:
        assert [draws.add(name, None, UP) for _ in range(2)] == [True, False]
    with pytest.raises(Problem, match="too_large"):
        draws.add("d", None, UP)
    assert draws.find("d") is None


def test_a_replacement_is_stored_once_also_past_the_limit_and_each_job_keeps_the_one_that_it_had(store):
    store, ids = tuned(store, max_named_deployments=1), [jobs.job_in("succeeded", store)]
    for number in (None, 0, None, 1, 2):
        if number is not None:
            added = [jobs.draws(store, ids[-1]).add("a", None, b'{"n": %d}' % number, number=number) for _ in range(2)]
            assert added == [True, False]
        ids.append(jobs.job_in("succeeded", store, revises=ids[-1]))
    newest = jobs.draws(store, ids[0]).find("a")
    assert (newest.deployment, newest.job_id, newest.number) == ({"n": 2}, ids[4], 2)
    stood = [jobs.draws(store, each).as_it_stood(newest) for each in ids]
    assert [each and each.deployment["n"] for each in stood] == [None, 0, 0, 1, 2, 2]


def test_a_draw_is_not_stored_if_another_name_was_drawn_since_the_caller_looked(store):
    draws = jobs.draws(store, job_id := jobs.job_in("succeeded", store))
    assert [draws.add(name, None, UP, total=0) for name in "ab"] == [True, False]
    assert draws.names_by_job() == (1, {job_id: ["a"]})


def test_nothing_is_stored_for_a_job_that_was_erased_meanwhile(store):
    job_id = jobs.job_in("succeeded", store)
    draws, events = jobs.draws(store, job_id), jobs.events(store, job_id)
    Jobs(store, jobs.OWNER).erase(job_id)
    for call in (lambda: draws.add("monday", None, UP), lambda: events.note("read", name="monday")):
        with pytest.raises(Problem, match="not_found"):
            call()
    assert traces(store.redis, job_id) == []


def test_names_are_listed_in_the_order_of_their_draws_and_stay_text(store):
    names = ["z", 'a "b" \\ %d', "]*:", "é\n"]
    draws = jobs.draws(store, job_id := jobs.job_in("succeeded", store))
    for name in names:
        draws.add(name, name, UP)
    assert [(each.name, each.window) for each in draws.page(0, 10).items] == list(zip(names, names, strict=True))
    assert (draws.page(1, 2).total, [each.name for each in draws.page(1, 2).items]) == (4, names[1:3])
    assert [name for event, _, name, _ in told(store, job_id) if event == "named"] == names


def test_a_new_name_keeps_the_job_and_its_key_for_the_retention_time_after_it(store):
    job_id = jobs.job_in("succeeded", tuned(store, retention_seconds=60), key="once")
    before = now(store)
    jobs.draws(store, job_id).add("monday", None, UP)
    expires = int(record(store, job_id)["expires"])
    assert before <= expires - 5000 * 10**6 <= now(store)
    assert {store.redis.pexpiretime(key) for key in (job_key(job_id), record(store, job_id)["key"])} == {
        expires // 1000
    }
    assert store.redis.zrange("watchbill:expiring", 0, -1, withscores=True)[0][1] == expires
    jobs.draws(store, job_id).add("monday", None, UP)
    jobs.draws(tuned(store, retention_seconds=60), job_id).add("tuesday", None, UP)
    assert int(record(store, job_id)["expires"]) == expires, (
        "a repeat does not put it off, and nothing brings it nearer"
    )


def test_events_are_counted_together_by_hour_key_and_name(store):
    job_id = Jobs(store, jobs.OWNER, "desk").submit(jobs.submission(), None).id
    attempt = jobs.claimed(store, job_id)
    Jobs(store, jobs.OWNER, "boss").cancel(job_id)
    attempt.succeed(jobs.RESULT, b"a plan", draws=2)
    store.redis.hset(job_key(job_id), "event:1:assigned:east:0", "[3600000000,9,null]")
    for _ in range(3):
        for key, count in (("east", 10_000), ("west", 1)):
            jobs.events(store, job_id, key).note("assigned", count)
        for name in ("monday", "tuesday"):
            jobs.events(store, job_id).note("read", name=name)
    Jobs(store, jobs.OWNER).cancel(job_id)
    totals = {}
    for *what, count in told(store, job_id)[1:]:  # An hour may have ended meanwhile.
        totals[tuple(what)] = totals.get(tuple(what), 0) + count
    assert told(store, job_id)[0] == ("assigned", "east", None, 9)
    assert len(told(store, job_id)) <= 12
    assert list(totals.items()) == [
        (("submitted", "desk", None), 1),
        (("cancelled", "boss", None), 1),
        (("drawn", "desk", None), 2),
        (("assigned", "east", None), 30_000),
        (("assigned", "west", None), 3),
        (("read", None, "monday"), 3),
        (("read", None, "tuesday"), 3),
    ]
    assert counters(store, of_events=True)["events:matrix:assigned"] == 30_003


def test_a_full_store_still_records_what_it_answers(store):
    events = jobs.events(store, job_id := jobs.job_in("succeeded", store))
    store.redis.config_set("maxmemory", 1)
    events.note("assigned", 4)
    assert told(store, job_id)[-1] == ("assigned", None, None, 4)


def test_a_store_that_refuses_writes_withholds_fresh_draws_alone(store, caplog):
    events = jobs.events(store, jobs.job_in("succeeded", store))
    store.redis.config_set("min-replicas-to-write", 1)
    try:
        with caplog.at_level("INFO", "watchbill"):
            caplog.clear()
            events.note("assigned")
            events.note("read", name="monday")
            with pytest.raises(ResponseError, match="NOREPLICAS"):
                events.note("drawn")
    finally:
        store.redis.config_set("min-replicas-to-write", 0)
    assert [line.fields["event"] for line in caplog.records] == ["assigned", "read"]
