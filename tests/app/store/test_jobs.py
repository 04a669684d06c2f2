"""Submitting, reading, listing, cancelling, erasing and expiry, as one owner sees them."""

import pytest

from app.base.problems import Problem
from app.store.connection import Store, job_key
from app.store.jobs import Jobs
from app.store.records import CANCELLED
from app.store.tickets import EXPRESS, MAIN, Tickets
from testbed.service import eventually
from tests.support import jobs
from tests.support.jobs import OWNER, PROGRESS, RESULT
from tests.support.stores import announcements, contents, counters, listings, now, record, traces, tuned


@pytest.fixture
def own(store):
    return Jobs(store, OWNER)


def refusal(call, *arguments, **terms):
    with pytest.raises(Problem) as raised:
        call(*arguments, **terms)
    return raised.value.code


def listed(own, status=None, limit=50, before=None):
    total, records, following = vars(own.page(status, limit, before)).values()
    return total, [each.id for each in records], following


def test_a_new_job_is_recorded_listed_and_has_a_ticket_at_the_back(store, own):
    earlier, before = jobs.queued(store), now(store)
    made = own.submit(jobs.submission(b"this game"), None)
    created = int(made.fields["created"])
    assert before <= created <= now(store)
    assert (made.status, made.shown()["kind"]) == ("queued", "matrix")
    assert own.read(made.id, "request").fields["request"] == b"this game"
    assert listings(store, made.id) == dict.fromkeys(["own:all", "own:queued", "queued", "untried"], created)
    assert Tickets(store.redis, MAIN).queue.job_ids == [earlier, made.id]
    assert store.redis.ttl(job_key(made.id)) == -1


def test_without_a_key_the_same_request_is_a_new_job_and_no_key_is_stored(store):
    assert jobs.queued(store) != jobs.queued(store)
    assert list(store.redis.scan_iter(_type="string")) == []


@pytest.mark.parametrize("state", jobs.STATES)
def test_a_key_gives_the_same_job_or_a_conflict_and_writes_nothing(store, state):
    job_id, before = jobs.job_in(state, store, key="monday"), contents(store)
    assert jobs.queued(store, key="monday") == job_id
    assert refusal(jobs.queued, store, b"another game", key="monday") == "conflict"
    assert contents(store) == before
    assert job_id not in (jobs.queued(store, key="tuesday"), jobs.queued(store, key="monday", owner="south"))


def test_a_full_store_takes_no_new_job_but_still_answers_a_repeat(store):
    job_id, before = jobs.queued(store, key="monday"), contents(store)
    store.redis.config_set("maxmemory", 1)
    assert jobs.queued(store, key="monday") == job_id
    with pytest.raises(Problem, match="memory is full"):
        jobs.queued(store, key="tuesday")
    assert contents(store) == before


def test_a_key_whose_job_is_gone_is_free(store):
    store.redis.delete(job_key(gone := jobs.queued(store, key="monday")))
    assert jobs.queued(store, b"another game", key="monday") != gone


def test_the_limit_counts_one_owners_queued_jobs_and_spares_a_repeat(store):
    store = tuned(store, max_queued_jobs=2)
    first, _, before = jobs.queued(store, key="monday"), jobs.queued(store), contents(store)
    assert refusal(jobs.queued, store) == "overloaded"
    assert jobs.queued(store, key="monday") == first
    assert contents(store) == before
    jobs.queued(store, owner="south")
    jobs.claimed(store, first)
    jobs.queued(store)
    assert refusal(jobs.queued, store) == "overloaded"


class Overtaken(Store):
    """A rival submits between this caller's admission and its write."""

    def run(self, operation, *arguments, within=None):
        if operation == "create":
            self.rival = jobs.queued(Store(self.settings), key="monday")
        return super().run(operation, *arguments, within=within)


@pytest.mark.parametrize(
    ("sent", "key", "code"),
    [(b"a game", "monday", None), (b"another game", "monday", "conflict"), (b"a game", None, "overloaded")],
)
def test_the_loser_of_a_race_leaves_no_job_and_no_ticket(store, own, sent, key, code):
    slow = Overtaken(tuned(store, max_queued_jobs=1).settings)
    outcome = refusal(jobs.queued, slow, sent, key=key) if code else jobs.queued(slow, sent, key=key)
    assert outcome == (code or slow.rival)
    assert listed(own)[1] == Tickets(store.redis, MAIN).queue.job_ids == [slow.rival]


@pytest.mark.parametrize("state", jobs.STATES)
def test_another_owner_can_neither_see_nor_touch_a_job(store, state):
    job_id, other, before = jobs.job_in(state, store), Jobs(store, "south"), contents(store)
    for call in (other.read, other.solved, other.cancel, other.erase, other.current):
        assert refusal(call, job_id) == "not_found"
    assert listed(other) == listed(other, state) == (0, [], None)
    assert contents(store) == before


def test_only_a_well_formed_id_reaches_a_key(store, own):
    job_id = jobs.queued(store)
    store.redis.copy(job_key(job_id), job_key(f"{job_id}:copy"))
    assert refusal(own.read, f"{job_id}:copy") == refusal(own.read, "0" * 32) == "not_found"


def test_only_a_job_with_a_strategy_is_solved(store, own):
    codes = {state: refusal(own.solved, jobs.job_in(state, store)) for state in jobs.STATES if state != "succeeded"}
    assert codes == {"queued": "not_ready", "running": "not_ready", "failed": "no_strategy", "cancelled": "no_strategy"}
    stopped = jobs.running(store)
    stopped.succeed(RESULT | {"stopped_by": "cancel"}, b"a plan")
    for job_id in (stopped.job_id, jobs.job_in("succeeded", store)):
        assert own.solved(job_id, "plan").fields["plan"] == b"a plan"


def test_each_job_is_listed_under_its_status_alone(store, own):
    made = {state: jobs.job_in(state, store) for state in jobs.STATES}
    assert {state: listed(own, state) for state in made} == {state: (1, [made[state]], None) for state in made}
    assert listed(own) == (5, [*made.values()][::-1], None)


def test_pages_meet_exactly_though_jobs_arrive_between_them(store, own):
    made = [jobs.queued(store) for _ in range(6)][::-1]
    total, first, cursor = listed(own, limit=3)
    jobs.queued(store)
    assert (total, first) == (6, made[:3])
    assert listed(own, limit=3, before=cursor) == (7, made[3:], None)
    assert listed(own, before=0) == (7, [], None)


def test_a_record_that_vanishes_under_a_listing_is_left_out(store, own):
    kept, gone = jobs.queued(store), jobs.queued(store)
    store.redis.delete(job_key(gone))
    assert listed(own)[1] == [kept]


def test_a_queued_job_is_cancelled_at_once_and_loses_its_tickets(store, own):
    job_id, other = jobs.queued(store), jobs.queued(store)
    Tickets(store.redis, EXPRESS).issue(job_id, 70)
    with announcements(store) as heard:
        own.cancel(job_id)
    assert (own.read(job_id).status, own.read(job_id).problem.detail) == ("cancelled", CANCELLED.detail)
    assert listings(store, job_id).keys() == {"own:all", "own:cancelled", "expiring"}
    assert [Tickets(store.redis, lane).waiting() for lane in (MAIN, EXPRESS)] == [{other}, set()]
    assert (heard, counters(store)) == ([job_id], {"finished:matrix:cancelled:no_strategy": 1})


def test_a_running_job_is_only_asked_to_stop(store, own):
    attempt, other = jobs.running(store), jobs.running(store)
    own.cancel(attempt.job_id)
    assert own.read(attempt.job_id).status == "running"
    assert (attempt.renew(PROGRESS), other.renew(PROGRESS)) == ("cancel", "held")
    assert Tickets(store.redis, MAIN).queue.fetch_job(attempt.job_id)


@pytest.mark.parametrize("state", jobs.FINISHED)
def test_a_cancel_leaves_a_finished_job_as_it_is(store, own, state):
    job_id, before = jobs.job_in(state, store), contents(store)
    own.cancel(job_id)
    assert contents(store) == before


@pytest.mark.parametrize("key", [None, "monday"])
@pytest.mark.parametrize("state", jobs.STATES)
def test_erasing_leaves_no_trace_wakes_waiters_and_spares_other_jobs(store, own, state, key):
    job_id, other = jobs.job_in(state, store, key=key), jobs.job_in(state, store, key="tuesday")
    Tickets(store.redis, EXPRESS).issue(job_id, 70)
    before = record(store, other), listings(store, other)
    with announcements(store) as heard:
        own.erase(job_id)
    assert (traces(store.redis, job_id), heard) == ([], [job_id])
    assert (record(store, other), listings(store, other)) == before


def test_a_job_erased_just_after_its_owner_was_checked_is_not_brought_back(store):
    assert (store.run("erase", "0" * 32), store.run("cancel", "0" * 32, "", 5000, "{}")) == ([b"erased", []], None)
    assert contents(store) == {}


@pytest.mark.parametrize("state", jobs.FINISHED)
def test_a_finished_job_and_its_key_expire_together_at_the_stated_time(store, state):
    job_id = jobs.job_in(state, store, key="monday")
    (key,) = store.redis.scan_iter(_type="string")
    expires = int(record(store, job_id)["expires"])
    assert store.redis.pexpiretime(job_key(job_id)) == store.redis.pexpiretime(key) == expires // 1000


def test_a_listing_takes_expired_jobs_off_every_list_and_no_others(store, own):
    kept = jobs.job_in("cancelled", store)
    gone = jobs.job_in("cancelled", tuned(store, retention_seconds=0.1), key="monday")
    eventually(lambda: not record(store, gone))
    assert listed(own) == (1, [kept], None)
    assert traces(store.redis, gone) == []


def test_erasing_a_job_whose_ticket_a_worker_is_just_removing_succeeds(store):
    store.redis.hdel(f"rq:job:{(job_id := jobs.queued(store))}", "status")
    assert Jobs(store, OWNER).erase(job_id) == [job_id]
    assert not store.redis.exists(f"rq:job:{job_id}")


def test_a_job_that_is_erased_before_it_gets_a_secret_leaves_nothing(store):
    own, job_id = Jobs(store, jobs.OWNER), jobs.job_in("succeeded", store)
    own.erase(job_id)
    before = contents(store)
    with pytest.raises(Problem, match="no such job"):
        own.give_secret(job_id)
    assert contents(store) == before
