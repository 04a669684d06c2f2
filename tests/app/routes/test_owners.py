"""Every route that names a job, called on another owner's job in every state. No worker runs, so states hold still."""

import orjson
import pytest

from app.intake.requests import read_submission
from app.settings import Limits
from app.store.jobs import Jobs
from app.store.plans import pack
from benchmarks.service import Service
from tests.support import instances, jobs
from tests.support.solving import read
from tests.support.stores import announcements, contents
from workers.run import Run

NORTH, SOUTH = ({"Authorization": f"Bearer {owner}-key"} for owner in ("north", "south"))
GAME = instances.odd_cycle()
PASSENGER = {"id": "1", "window": "early", "target": "ship", "risk_level": "x"}


@pytest.fixture(scope="module")
def http(store_url, tmp_path_factory):
    keys = "north:north-key,south:south-key"
    with Service(tmp_path_factory.mktemp("owners"), workers=0, redis_url=store_url, api_keys=keys) as service:
        yield service.http


@pytest.fixture(scope="module")
def routes(http):
    """From the API's own description, so that a new route is tested without being listed here."""
    paths = http.get("/openapi.json").json()["paths"]
    return [(method, path) for path, methods in paths.items() if "{id}" in path for method in methods]


def solved_job(store, http, game=GAME):
    submission = read_submission(orjson.dumps({"game": game}), Limits())
    job_id, solved = Jobs(store, jobs.OWNER).submit(submission, None).id, Run(read(game)).finish()
    jobs.claimed(store, job_id).succeed(solved.result, pack(solved.plan))
    http.put(f"/v1/jobs/{job_id}/deployments/monday", headers=NORTH).raise_for_status()
    return job_id


@pytest.mark.parametrize("state", jobs.STATES)
def test_another_owners_job_is_as_unknown_as_none_and_is_unharmed(store, http, routes, state):
    job_id = solved_job(store, http) if state == "succeeded" else jobs.job_in(state, store)
    before = contents(store)
    with announcements(store) as heard:
        for method, path in routes:
            for name in ("monday", "tuesday"):
                theirs, none = (
                    http.request(method, path.format(id=each, name=name), headers=SOUTH) for each in (job_id, "0" * 32)
                )
                assert (theirs.status_code, theirs.json()) == (404, none.json()), (method, path)
                assert contents(store) == before, (method, path)
    assert heard == []
    assert http.get(f"/v1/jobs/{job_id}", headers=NORTH).json()["status"] == state
    for query in ({}, {"status": state}):
        assert [http.get("/v1/jobs", params=query, headers=who).json()["total"] for who in (NORTH, SOUTH)] == [1, 0]


def test_the_same_calls_succeed_for_the_owner(store, http, routes):
    roster, lane = solved_job(store, http), solved_job(store, http, instances.two_windows())
    assert len(routes) >= 10
    for method, path in sorted(routes, key=lambda route: route[0] == "delete"):
        body = {"passengers": [PASSENGER]} if path.endswith("assignments") else None
        url = path.format(id=roster if path.endswith("mix") else lane, name="monday")
        assert http.request(method, url, json=body, headers=NORTH).is_success, (method, path)
        assert http.request(method, url, json=body, headers=SOUTH).status_code == 404, (method, path)
