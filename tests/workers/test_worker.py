"""How a real worker's attempts end. The job of `job_id` would fail on one more strike."""

import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import orjson
import psutil
import pytest

from app.base.settings import MIB, Limits
from app.intake.requests import read_submission
from app.plans.revisions.kept import Kept
from app.store import health, presence
from app.store.connection import job_key
from app.store.jobs import Jobs
from app.store.tickets import EXPRESS, MAIN, Tickets
from testbed import games
from testbed.service import MEASURING, environment, eventually
from tests.support import instances, jobs
from tests.support.stores import record, traces
from watchbill.service.child import Child
from workers.solvers.linear import backend
from workers.worker import warm_up

pytestmark = pytest.mark.slow


def submitted(store, game, **options):
    submission = read_submission(orjson.dumps({"game": game, "options": options}), Limits())
    return Jobs(store, jobs.OWNER).submit(submission, None).id


@pytest.fixture
def job_id(store):
    return jobs.struck_twice(store, submitted(store, instances.endless(), gap=0, time_limit=600))


@contextmanager
def working(role, store):
    """A real worker process, which gets SIGTERM at the end of the block."""
    child = Child.of_python(role, store.settings)
    child.keep_running()
    try:
        yield
    finally:
        child.ask_to_stop()
        child.stop_by(time.monotonic() + 30)


def test_a_worker_that_is_shut_down_hands_its_job_back_with_no_strike(store, job_id):
    with working("worker", store):
        eventually(lambda: "progress" in record(store, job_id))
        assert presence.workers(store) == 1
    assert (record(store, job_id)["status"], presence.workers(store)) == (b"queued", 0)


def test_a_stop_that_comes_during_the_fork_is_not_lost(store, job_id):
    stop_in_the_fork = "os.register_at_fork(after_in_parent=lambda: signal.raise_signal(signal.SIGTERM))"
    program = f"import os, signal; from workers.worker import work; {stop_in_the_fork}; work(express=False)"
    variables = environment(redis_url=store.settings.redis_url)
    ended = subprocess.run([sys.executable, "-c", program], env=variables, capture_output=True, timeout=60, check=True)
    assert (record(store, job_id)["status"], b"Exception" in ended.stderr) == (b"queued", False)


def logged(capfd):
    return [orjson.loads(line) for line in capfd.readouterr().err.splitlines()]


def finished(store, game, **options):
    job_id = submitted(store, game, **options)
    eventually(lambda: "finished" in record(store, job_id))
    return job_id


@pytest.mark.parametrize(("role", "lane"), [("worker", MAIN), ("express", EXPRESS)])
def test_a_ticket_that_is_withdrawn_while_its_job_runs_is_no_error(store, capfd, monkeypatch, role, lane):
    monkeypatch.setenv("WATCHBILL_SHORT_JOB_SECONDS", "60")
    job_id, tickets = submitted(store, instances.endless(), gap=0, time_limit=1), Tickets(store.redis, lane)
    Tickets(store.redis, MAIN).withdraw(job_id)
    tickets.issue(job_id, 1)
    with working(role, store):
        eventually(lambda: record(store, job_id)["status"] != b"queued")
        tickets.withdraw(job_id)  # A second janitor does this when it too has seen that the ticket was lost.
        eventually(lambda: record(store, job_id)["status"] == b"succeeded")
        following = submitted(store, instances.odd_cycle())
        Tickets(store.redis, MAIN).withdraw(following)
        tickets.issue(following, 60)
        eventually(lambda: record(store, following)["status"] == b"succeeded")
        eventually(
            lambda: not [key for each in (job_id, following) for key in traces(store.redis, each) if b"rq:" in key]
        )
    assert {event["level"] for event in logged(capfd)} == {"info"}


def test_a_process_is_kept_only_after_a_job_that_simply_finished(store, capfd, monkeypatch):
    monkeypatch.delenv(MEASURING, raising=False)
    small, infeasible = instances.odd_cycle(), instances.checkpoint()
    for resource in infeasible["resources"]:
        resource["capacity"] = 0
    infeasible["teams"] = [team for team in infeasible["teams"] if team["resources"]]
    with working("worker", store):
        made = [finished(store, game) for game in (small, games.guards(0, 5, 2), small, infeasible, small)]
        made += [finished(store, instances.endless(), gap=0, time_limit=0.3), finished(store, small)]
        made += [finished(store, games.guards(0, 100_000, 100)), finished(store, small)]
    processes = [event["process"] for event in logged(capfd) if event["message"] == "job started"]
    assert [processes.index(each) for each in processes] == [0, 0, 0, 0, 4, 4, 6, 6, 8]
    values = [orjson.loads(Jobs(store, jobs.OWNER).solved(each, "result").result)["value"] for each in made[::2]]
    assert len(set(values)) == 1


def test_a_process_that_dies_between_jobs_costs_the_next_job_nothing(store, monkeypatch):
    monkeypatch.delenv(MEASURING, raising=False)
    before = set(psutil.Process().children())
    with working("worker", store):
        finished(store, instances.odd_cycle())
        (worker,) = set(psutil.Process().children()) - before
        (idle,) = worker.children()
        idle.kill()
        eventually(lambda: not idle.is_running() or idle.status() == psutil.STATUS_ZOMBIE)
        seen = record(store, finished(store, instances.odd_cycle()))
        (kept,) = worker.children()
    assert (seen["status"], "strikes" in seen, kept.is_running()) == (b"succeeded", False, False)


def test_a_job_that_outlasts_its_ticket_s_timeout_is_ended_and_not_tried_again(store):
    job_id, tickets = submitted(store, instances.endless(), gap=0, time_limit=600), Tickets(store.redis, MAIN)
    store.redis.hset(tickets.queue.fetch_job(job_id).key, "timeout", 1)
    with working("worker", store):
        problem = eventually(lambda: Jobs(store, jobs.OWNER).read(job_id).problem)
        assert record(store, finished(store, instances.odd_cycle()))["status"] == b"succeeded"
    assert (problem.code, "long after its time limit" in problem.detail) == ("solver_failed", True)


def test_a_revision_that_is_cancelled_while_its_roster_is_settled_supersedes_nothing(store):
    first = jobs.job_in("succeeded", store)
    kept = Kept(name="friday", now=None, started={}, movable={"marshal": ["s0"]}, removed=[], missed={})
    revision = jobs.queued(store, orjson.dumps({"game": instances.odd_cycle()}), revises=first, kept=orjson.dumps(kept))
    store.redis.hset(job_key(revision), "cancel", 1)
    with working("worker", store):
        eventually(lambda: "finished" in record(store, revision))
    assert (record(store, revision)["status"], "revised_by" in record(store, first)) == (b"cancelled", False)


def test_a_trial_that_proves_too_long_is_handed_back_with_no_strike(store, job_id, monkeypatch):
    monkeypatch.setenv("WATCHBILL_SHORT_JOB_SECONDS", "0.1")
    express, started = Tickets(store.redis, EXPRESS), record(store, job_id)["started"]
    express.issue(job_id, 600)
    with working("express", store):
        eventually(lambda: (seen := record(store, job_id))["started"] != started and seen["status"] != b"running")
    assert record(store, job_id)["status"] == b"queued"


def test_a_solve_that_runs_out_of_address_space_is_too_large_wherever_that_happens(store, monkeypatch):
    # Warming up would leave the worker a second heap, whose 64 MB are counted already and nearly all free.
    monkeypatch.setenv("MALLOC_ARENA_MAX", "1")
    monkeypatch.delenv(MEASURING, raising=False)
    request = read_submission(orjson.dumps({"game": games.marshals(0, 5000, 20_000, 3, [500])}), Limits())
    own, before = Jobs(store, jobs.OWNER), set(psutil.Process().children())
    with working("worker", store):
        eventually(lambda: presence.workers(store))
        (worker,) = set(psutil.Process().children()) - before
        for spare_mb in (3, 9, 15, 21):
            worker.rlimit(psutil.RLIMIT_AS, (worker.memory_info().vms + (spare_mb << 20), psutil.RLIM_INFINITY))
            job_id = own.submit(request, None).id
            assert eventually(lambda job_id=job_id: own.read(job_id).problem, 20).code == "too_large"
            assert "strikes" not in record(store, job_id)


def test_in_a_full_store_a_worker_stays_counted_and_a_job_waits_with_no_strike(store):
    job_id = jobs.struck_twice(store, submitted(store, instances.endless(), gap=0, time_limit=1))
    with working("worker", store):
        eventually(lambda: record(store, job_id)["status"] == b"running")
        store.redis.config_set("maxmemory", 1)
        eventually(lambda: record(store, job_id)["status"] != b"running")
        store.redis.delete("watchbill:workers")
        eventually(lambda: presence.workers(store))
        assert record(store, job_id)["status"] == b"queued"


def test_a_job_that_was_accepted_is_solved_in_a_store_that_now_takes_no_other(store):
    job_id = submitted(store, instances.odd_cycle())
    store.redis.setrange("padding", 30 * MIB, "x")  # So that the worker's connections hardly move the share in use.
    store.redis.config_set("maxmemory", int(store.redis.info("memory")["used_memory"] / 0.82))
    with working("worker", store):
        eventually(lambda: record(store, job_id)["status"] == b"succeeded", 30)
    assert "memory is full" in health.trouble(store)


def test_warming_up_starts_no_thread_that_a_fork_would_lose(monkeypatch):
    run, solvers = backend._run, set()
    monkeypatch.setattr(backend, "_run", lambda model, solver, *rest: solvers.add(solver) or run(model, solver, *rest))
    before = set(threading.enumerate())
    warm_up()
    assert (solvers, set(threading.enumerate()) - before) == ({backend.parameters.SOLVER_TYPE_GLOP}, set())
