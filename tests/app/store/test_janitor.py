"""Lapsed leases, lost tickets and the express lane, one sweep at a time."""

import pytest

from app.store.attempts import Attempt
from app.store.connection import Store, job_key
from app.store.janitor import Janitor
from app.store.tickets import EXPRESS, MAIN, Tickets
from testbed.service import eventually
from tests.support import jobs
from tests.support.stores import contents, now, record, traces, tuned


def sweep(janitor, times):
    return [janitor.sweep() for _ in range(times)]


def lane(store, name):
    return [ticket.args[0] for ticket in Tickets(store.redis, name).queue.jobs]


def held_for(store, seconds, *, trial=False):
    attempt = jobs.running(store, trial=trial)
    store.redis.hset(job_key(attempt.job_id), "started", now(store) - seconds * 10**6)
    return attempt


@pytest.fixture
def patient(store):
    """It waits 1,000 seconds, a quarter of a short job, before it opens the express lane."""
    return Janitor(tuned(store, short_job_seconds=4000))


def test_a_sound_store_is_left_alone(store):
    for state in jobs.STATES:
        jobs.job_in(state, store)
    before = contents(store)
    assert sweep(Janitor(store), 6) == [False] * 6
    assert contents(store) == before


def test_a_lapsed_lease_is_requeued_at_the_front_on_the_fourth_sweep(store):
    waiting, lapsed = jobs.queued(store), jobs.running(tuned(store, lease_seconds=-1)).job_id
    Tickets(store.redis, EXPRESS).issue(lapsed, 70)
    janitor, before = Janitor(store), contents(store)
    sweep(janitor, 3)
    assert contents(store) == before
    janitor.sweep()
    assert record(store, lapsed)["status"] == b"queued"
    assert (lane(store, MAIN), lane(store, EXPRESS)) == ([lapsed, waiting], [])


def test_a_lapsed_lease_is_a_strike_and_the_last_one_leaves_no_ticket(store, caplog):
    caplog.set_level("INFO")
    job_id = jobs.struck_twice(store, jobs.queued(store))
    jobs.claimed(tuned(store, lease_seconds=-1), job_id)
    sweep(Janitor(store), 4)
    assert record(store, job_id)["status"] == b"failed"
    assert caplog.messages.count("lease ran out") == 1
    assert [key for key in traces(store.redis, job_id) if key.startswith(b"rq:")] == []


def test_a_renewal_between_sweeps_starts_the_count_again(store):
    lapsing, janitor = jobs.running(tuned(store, lease_seconds=-1)), Janitor(store)
    sweep(janitor, 3)
    Attempt(store, lapsing.job_id, lapsing.token).renew(jobs.PROGRESS)
    janitor.sweep()
    lapsing.renew(jobs.PROGRESS)
    sweep(janitor, 3)
    assert record(store, lapsing.job_id)["status"] == b"running"


def test_a_lost_ticket_is_issued_again_at_the_front_once_however_many_janitors_sweep(store):
    waiting, lost = jobs.queued(store), jobs.queued(store)
    tickets, janitors = Tickets(store.redis, MAIN), [Janitor(store), Janitor(store)]
    timeout = tickets.queue.fetch_job(lost).timeout
    tickets.withdraw(lost)
    for janitor in janitors:
        sweep(janitor, 3)
    assert lane(store, MAIN) == [waiting]
    for janitor in janitors:
        janitor.sweep()
        assert lane(store, MAIN) == [lost, waiting]
    assert tickets.queue.fetch_job(lost).timeout == timeout > 70


def test_every_ticket_comes_back_when_all_are_lost(store):
    made = {jobs.queued(store) for _ in range(4)}
    Tickets(store.redis, MAIN).queue.empty()
    sweep(Janitor(store), 4)
    assert sorted(lane(store, MAIN)) == sorted(made)


def test_a_job_that_is_claimed_in_the_middle_of_a_sweep_gets_no_second_ticket(store):
    class Overtaken(Store):
        sweeps = 0

        def run(self, operation, *arguments):
            self.sweeps += operation == "overdue"
            if (operation, self.sweeps) == ("overdue", 4):
                jobs.claimed(store, job_id)
            return super().run(operation, *arguments)

    job_id, queue = jobs.queued(store), Tickets(store.redis, MAIN).queue
    queue.remove(job_id)
    sweep(Janitor(Overtaken(store.settings)), 4)
    assert (record(store, job_id)["status"], lane(store, MAIN)) == (b"running", [])


def test_a_sweep_takes_expired_jobs_off_the_lists(store):
    gone = jobs.job_in("cancelled", tuned(store, retention_seconds=0.1))
    eventually(lambda: not record(store, gone))
    Janitor(store).sweep()
    assert traces(store.redis, gone) == []


@pytest.mark.parametrize(
    ("ages", "opens"),
    [([], False), ([1100], False), ([1100, 1100], True), ([1100, 1100, 810], False), ([1100] * 3, True)],
)
def test_the_express_lane_opens_when_two_or_more_workers_are_all_held_for_long(store, patient, ages, opens):
    for seconds in ages:
        held_for(store, seconds)
    job_id = jobs.queued(store)
    assert sweep(patient, 2) == [opens] * 2
    assert (lane(store, EXPRESS), lane(store, MAIN)) == ([job_id] * opens, [job_id])


def test_one_job_has_a_trial_at_a_time(store, patient):
    for _ in range(2):
        held_for(store, 1100)
    first = jobs.queued(store)
    patient.sweep()
    jobs.queued(store, b"tiny")
    patient.sweep()
    assert lane(store, EXPRESS) == [first]
    Tickets(store.redis, EXPRESS).withdraw(first)
    held_for(store, 1100, trial=True)
    assert not patient.sweep()


def test_the_smallest_and_the_newest_take_turns_and_no_job_has_two_trials(store, patient):
    for _ in range(2):
        held_for(store, 1100)
    sizes = {jobs.queued(store, b"x" * size): size for size in (7, 2, 9, 3, 8, 6)}
    tried = []
    for _ in sizes:
        assert patient.sweep()
        (job_id,) = lane(store, EXPRESS)
        Tickets(store.redis, EXPRESS).withdraw(job_id)
        trial = Attempt(store, job_id, "express")
        trial.claim(trial=True)
        trial.release(strike=False)
        tried.append(sizes[job_id])
    assert (tried, patient.sweep()) == ([2, 6, 3, 8, 7, 9], False)


def test_of_jobs_equally_small_the_newest_has_the_trial(store, patient):
    for _ in range(2):
        held_for(store, 1100)
    made = [jobs.queued(store, b"x" * size) for size in (2, 2, 2, 9)]
    patient.sweep()
    assert lane(store, EXPRESS) == [made[2]]
