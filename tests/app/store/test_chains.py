"""Chains of revisions in a real store, with no worker, so that each step is taken by hand."""

import pytest

from app.base.problems import Problem
from app.store import FORMAT
from app.store.connection import job_key
from app.store.jobs import Jobs
from app.store.records import moment
from testbed.service import eventually
from tests.support import jobs
from tests.support.stores import contents, expire_all, listings, now, record, traces, tuned

UP = b'{"action": "up"}'
LASTING = {b"watchbill:metrics", b"watchbill:leftovers"}


@pytest.fixture
def own(store):
    return Jobs(store, jobs.OWNER)


def chain(store, length=3):
    ids = [jobs.job_in("succeeded", store, key="first")]
    while len(ids) < length:
        ids.append(jobs.job_in("succeeded", store, revises=ids[-1], key=str(len(ids))))
    return ids


def superseded_by(call, *arguments, **terms):
    with pytest.raises(Problem, match="superseded") as raised:
        call(*arguments, **terms)
    return raised.value.body["job_id"]


def expiries(store, ids):
    return {Jobs(store, jobs.OWNER).read(each).shown()["expires_at"] for each in ids}


def keys_that_expire(store, ids):
    keys = [key for each in ids for key in (job_key(each), record(store, each)["key"])]
    return [key for key in keys if store.redis.pexpiretime(key) != -1]


def writes_of(store, call):
    """The bytes that a call adds to the append-only file."""
    before = store.redis.info("persistence")
    call()
    after = store.redis.info("persistence")
    return sum(after[name] - before[name] for name in ("aof_current_size", "aof_buffer_length"))


USES = {
    "named": lambda store, job_id: jobs.draws(store, job_id).add("monday", None, UP),
    "assigned": lambda store, job_id: jobs.events(store, job_id).note("assigned"),
    "read": lambda store, job_id: jobs.events(store, job_id).note("read", name="sunday"),
    "drawn": lambda store, job_id: jobs.events(store, job_id).note("drawn"),
}


def test_every_id_leads_to_the_newest_which_alone_draws(store, own):
    ids = chain(store)
    assert [own.current(each).id for each in ids] == [ids[2]] * 3
    links = [(job["revises"], job["revised_by"]) for job in (own.read(each).shown() for each in ids)]
    assert links == [(None, ids[1]), (ids[0], ids[2]), (ids[1], None)]
    before = contents(store)
    for old in ids[:2]:
        assert superseded_by(own.in_force, old) == ids[2]
        assert superseded_by(jobs.draws(store, old).add, "monday", None, UP) == ids[2]
        assert superseded_by(jobs.events(store, old).note, "drawn") == ids[2]
        assert superseded_by(jobs.events(store, old).note, "assigned") == ids[2]
        assert superseded_by(jobs.queued, store, revises=old) == ids[2]
        assert superseded_by(jobs.queued, store, revises=old, what_if=True) == ids[2]
        assert superseded_by(own.erase, old) == ids[2]
    assert {
        key: value for key, value in contents(store).items() if not key.startswith(b"rq:")
    }.items() <= before.items()


def test_a_name_belongs_to_the_whole_chain_and_not_to_a_what_if(store):
    first = jobs.job_in("succeeded", store)
    jobs.draws(store, first).add("monday", None, UP)
    what_if = jobs.job_in("succeeded", store, revises=first, what_if=True)
    second = jobs.job_in("succeeded", store, revises=first)
    assert [jobs.draws(store, second).add(name, None, b"{}") for name in ("monday", "tuesday")] == [False, True]
    for each in (first, second):
        assert not jobs.draws(store, each).add("tuesday", None, UP)
        listed = jobs.draws(store, each).page(0, 10).items
        assert [(draw.name, draw.job_id) for draw in listed] == [("monday", first), ("tuesday", second)]
    assert jobs.draws(store, what_if).page(0, 10).total == 0
    assert record(store, first)["secret"] == record(store, second)["secret"] != record(store, what_if)["secret"]


def test_the_named_deployments_of_all_jobs_of_a_chain_count_against_one_limit(store):
    store = tuned(store, max_named_deployments=3)
    jobs.draws(store, first := jobs.job_in("succeeded", store)).add("monday", None, UP)
    draws = jobs.draws(store, second := jobs.job_in("succeeded", store, revises=first))
    assert draws.add("monday", None, UP, number=1, total=1)
    assert draws.add("tuesday", None, UP, total=2)
    assert draws.names_by_job() == (3, {first: ["monday"], second: ["monday", "tuesday"]})
    with pytest.raises(Problem, match="too_large"):
        draws.add("wednesday", None, UP)


def test_each_event_is_on_the_record_of_the_job_that_it_concerns_with_the_key_that_caused_it(store):
    def solved(key, **terms):
        job_id = Jobs(store, jobs.OWNER, key).submit(jobs.submission(**terms), None).id
        jobs.claimed(store, job_id).succeed(jobs.RESULT, b"a plan")
        return job_id

    first = solved("ann")
    second = solved("bob", revises=first)
    jobs.draws(store, second, "cy").add("monday", None, UP)
    solved("di", revises=second, what_if=True)
    third = solved("ed", revises=second)
    jobs.draws(store, third, "flo").add("monday", None, UP, number=1)
    jobs.events(store, first, "gus").note("read", name="monday")
    records = [jobs.events(store, each).listed() for each in (first, second, third)]
    assert [[(each.event, each.key, each.count) for each in events] for events in records] == [
        [("submitted", "ann", 1), ("revised", "bob", 1), ("read", "gus", 1)],
        [("submitted", "bob", 1), ("named", "cy", 1), ("what_if", "di", 1), ("revised", "ed", 1)],
        [("submitted", "ed", 1), ("replaced", "flo", 1)],
    ]


def test_a_job_of_format_1_gets_a_secret_to_pass_on_and_is_closed_to_earlier_releases(store):
    first = jobs.job_in("succeeded", store)
    store.redis.hdel(job_key(first), "secret")
    store.redis.hset(job_key(first), "format", 1)
    second = jobs.job_in("succeeded", store, revises=first)
    assert record(store, first)["secret"] == record(store, second)["secret"]
    assert int(record(store, first)["format"]) == FORMAT


@pytest.mark.parametrize("state", ["queued", "running", "failed", "cancelled"])
def test_a_revision_with_no_strategy_leaves_the_old_plan_in_force(store, own, state):
    first = jobs.job_in("succeeded", store)
    revision = jobs.job_in(state, store, revises=first)
    assert own.current(first).id == own.current(revision).id == first
    assert jobs.draws(store, first).add("monday", None, UP)
    assert own.erase(revision) == [revision]
    assert traces(store.redis, revision) == []
    assert store.redis.pexpiretime(job_key(first)) > 0
    second = jobs.job_in("succeeded", store, revises=first)
    assert own.current(first).id == second


def test_of_two_racing_revisions_the_first_to_finish_wins_and_the_other_writes_nothing(store, own):
    first = jobs.job_in("succeeded", store)
    slow, quick = (jobs.running(store, revises=first) for _ in range(2))
    assert quick.succeed(jobs.RESULT, b"a plan")
    before = contents(store)
    assert superseded_by(slow.succeed, jobs.RESULT, b"a plan") == quick.job_id
    assert contents(store) == before
    assert own.current(first).id == own.current(slow.job_id).id == quick.job_id
    third = jobs.job_in("succeeded", store, revises=quick.job_id)
    assert superseded_by(slow.succeed, jobs.RESULT, b"a plan") == third


def test_a_what_if_is_on_its_plans_record_also_when_it_is_asked_of_another_what_if(store):
    plan = jobs.job_in("succeeded", store)
    first = jobs.job_in("succeeded", store, revises=plan, what_if=True)
    second = Jobs(store, jobs.OWNER, "desk").submit(jobs.submission(revises=first, what_if=True), None).id
    noted = [(each.name, each.key) for each in jobs.events(store, plan).listed() if each.event == "what_if"]
    assert noted == [(first, None), (second, "desk")]


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("length", [1, 3])
def test_any_use_keeps_the_whole_chain_alive(store, use, length):
    ids = chain(tuned(store, retention_seconds=60), length)
    began = now(store)
    USES[use](store, ids[-1])
    expires = listings(store, ids[0])["expiring"]
    assert began <= expires - 5000 * 10**6 <= now(store)
    assert expiries(store, ids) == {moment(int(expires))}
    assert not any("expiring" in listings(store, each) for each in ids[1:])
    assert {store.redis.pexpiretime(key) for key in keys_that_expire(store, ids)} <= {expires // 1000}


@pytest.mark.parametrize("use", USES)
def test_use_writes_no_more_in_a_long_chain_than_in_a_short_one(store, use):
    written = []
    for length in (2, 40):
        store.redis.flushall()
        newest = chain(store, length)[-1]
        written.append(writes_of(store, lambda job_id=newest: USES[use](store, job_id)))
    assert 0 < written[1] < 1.1 * written[0]


def test_a_chain_that_format_4_stored_is_kept_alive_and_expires_whole(store, own):
    ids = chain(store)
    for each in ids:  # Each of its jobs had an expiry of its own.
        expires = now(store) + 60 * 10**6
        store.redis.hset(job_key(each), "expires", expires)
        store.redis.zadd("watchbill:expiring", {f"{record(store, each)['owner'].decode()}:succeeded:{each}": expires})
        for key in (job_key(each), record(store, each)["key"]):
            store.redis.pexpireat(key, expires // 1000)
    (before,) = expiries(store, ids[:1])
    USES["assigned"](store, ids[2])
    (after,) = expiries(store, ids)
    assert (after > before, keys_that_expire(store, ids), store.redis.zcard("watchbill:expiring")) == (True, [], 1)
    expire_all(store)
    assert set(store.redis.keys("watchbill:*")) == LASTING


@pytest.mark.parametrize("what_if", [True, False])
def test_a_what_if_or_a_failed_revision_expires_no_later_than_its_plan_and_is_not_kept_alive_by_it(store, what_if):
    plan = jobs.job_in("succeeded", tuned(store, retention_seconds=60))
    other = jobs.job_in("failed", tuned(store, retention_seconds=600), revises=plan, what_if=what_if)
    (shared,) = expiries(store, [plan, other])
    USES["assigned"](store, plan)
    assert expiries(store, [other]) == {shared} != expiries(store, [plan])


@pytest.mark.parametrize("outcome", ["succeed", "fail"])
def test_a_chain_does_not_expire_while_a_revision_is_pending(store, own, outcome):
    ids = chain(tuned(store, retention_seconds=60), 2)
    attempt, other = (jobs.running(store, revises=ids[1], key=key) for key in "ab")
    other.fail(jobs.INFEASIBLE)
    USES["assigned"](store, ids[1])
    expire_all(store)
    assert (own.current(ids[0]).id, keys_that_expire(store, ids)) == (ids[1], [])
    assert attempt.succeed(jobs.RESULT, b"a plan") if outcome == "succeed" else attempt.fail(jobs.INFEASIBLE)
    assert len(expiries(store, [*ids, attempt.job_id])) == 1
    expire_all(store)
    assert set(store.redis.keys("watchbill:*")) == LASTING


def test_an_expired_chain_leaves_no_trace(store, own):
    first = jobs.job_in("succeeded", store)
    attempt = jobs.running(tuned(store, retention_seconds=0.05), revises=first)
    store.redis.hset(job_key(first), "expires", 1)
    attempt.succeed(jobs.RESULT, b"a plan")
    eventually(lambda: own.page(None, 10, None).total == 0 and not record(store, attempt.job_id))
    assert set(store.redis.keys("watchbill:*")) == LASTING


@pytest.mark.parametrize("stored_by_format_4", [False, True])
def test_erasing_the_job_in_force_erases_all_that_was_made_from_its_chain(store, own, stored_by_format_4):
    ids, other = [jobs.job_in("succeeded", store, key="first")], jobs.job_in("succeeded", store)
    for _ in range(2):
        newest = ids[-1]
        ids.append(what_if := jobs.job_in("succeeded", store, revises=newest, what_if=True))
        ids.append(jobs.job_in("succeeded", store, revises=what_if, what_if=True))
        ids.append(jobs.job_in("failed", store, revises=newest))
        ids.append(jobs.job_in("succeeded", store, revises=newest))
    newest, others_what_if = ids[-1], jobs.job_in("succeeded", store, revises=other, what_if=True)
    ids += [jobs.queued(store, revises=newest), (attempt := jobs.running(store, revises=newest)).job_id]
    for each in ids if stored_by_format_4 else ():
        store.redis.hdel(job_key(each), "varies", "unrevised")
    store.redis.config_set("maxmemory", 1)
    assert sorted(own.erase(newest)) == sorted(ids)
    store.redis.config_set("maxmemory", 0)
    assert not attempt.succeed(jobs.RESULT, b"a plan")
    assert [traces(store.redis, each) for each in ids] == [[]] * len(ids)
    assert [each.id for each in own.page(None, 10, None).items] == [others_what_if, other]
    with pytest.raises(Problem, match="not_found"):
        jobs.queued(store, revises=newest)


def test_a_what_if_goes_with_its_plan_also_when_the_one_that_it_was_asked_of_has_expired(store, own):
    plan = jobs.job_in("succeeded", store)
    first = jobs.job_in("succeeded", store, revises=plan, what_if=True)
    second = jobs.job_in("succeeded", store, revises=first, what_if=True)
    store.redis.delete(job_key(first))
    assert own.erase(plan) == [plan, second]
