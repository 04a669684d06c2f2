"""Jobs put into each state through the store's own operations, with no worker."""

from app.base.problems import Problem
from app.intake.requests import Submission
from app.store.attempts import Attempt
from app.store.jobs import Jobs
from app.store.tickets import MAIN, Tickets

OWNER = "north"
RESULT = {
    "kind": "matrix",
    "status": "optimal",
    "stopped_by": "finished",
    "value": -2.0,
    "bound": -1.5,
    "gap": 0.25,
    "seconds": 2.5,
    "deployments": [],
}
PROGRESS = {"stage": "solve", "value": -3.0, "bound": -1.0}
INFEASIBLE = Problem("infeasible", "Too many people.")
FINISHED = ("succeeded", "failed", "cancelled")
STATES = ("queued", "running", *FINISHED)


def submission(request=b"a game", **more):
    return Submission(kind="matrix", request=request, digest=request.hex(), time_limit=70, **more)


def queued(store, request=b"a game", *, owner=OWNER, key=None, **more):
    return Jobs(store, owner).submit(submission(request, **more), key).id


def claimed(store, job_id, token="first", *, trial=False):
    """As a worker does it: the ticket leaves the queue, and then the job is claimed."""
    Tickets(store.redis, MAIN).queue.remove(job_id)
    attempt = Attempt(store, job_id, token)
    assert attempt.claim(trial=trial)
    return attempt


def running(store, *, trial=False, **terms):
    return claimed(store, queued(store, **terms), trial=trial)


def job_in(state, store, *, owner=OWNER, **terms):
    job_id = queued(store, owner=owner, **terms)
    if state == "cancelled":
        Jobs(store, owner).cancel(job_id)
    elif state != "queued":
        attempt = claimed(store, job_id)
        if state != "running":
            assert attempt.succeed(RESULT, b"a plan") if state == "succeeded" else attempt.fail(INFEASIBLE)
    return job_id


def draws(store, job_id, key=""):
    own = Jobs(store, OWNER, key)
    return own.draws_of(own.read(job_id))


def events(store, job_id, key=""):
    own = Jobs(store, OWNER, key)
    return own.events_of(own.read(job_id))


def struck_twice(store, job_id):
    """One more lost attempt fails it."""
    for token in ("one", "two"):
        attempt = Attempt(store, job_id, token)
        attempt.claim(trial=False)
        assert attempt.release(strike=True) == "queued"
    return job_id
