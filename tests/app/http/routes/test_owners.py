"""Every route, called by another owner and with every kind of key. No worker runs, so states hold still."""

import hashlib

import orjson
import pytest

from app.base.settings import Limits, Settings
from app.intake.requests import read_submission
from app.store.jobs import Jobs
from app.store.plans import pack
from testbed.service import Service
from tests.support import instances, jobs
from tests.support.solving import read
from tests.support.stores import announcements, contents, traces
from workers.run import Run

NORTH, SOUTH, CRON, LANE = ({"Authorization": f"Bearer {who}-key"} for who in ("north", "south", "cron", "lane"))
GAME = instances.odd_cycle()
PASSENGER = {"id": "1", "window": "early", "target": "ship", "risk_level": "x"}
BODIES = {"assignments": {"passengers": [PASSENGER]}, "revisions": {"from_window": "late"}}
NAMED, CURRENT = "/v1/jobs/{id}/deployments/{name}", ("get", "/v1/jobs/{id}/current")
KEY = ("get", "/v1/key")
OPEN = {("get", "/healthz"), ("get", "/readyz")}
ALLOWED = {
    "cron": {("put", NAMED), ("get", NAMED), CURRENT, KEY, ("get", "/v1/sites/{site}/sheet")},
    "lane": {
        ("post", "/v1/jobs/{id}/assignments"),
        CURRENT,
        KEY,
        ("post", "/v1/sites/{site}/assignments"),
        ("get", "/v1/sites/{site}/lane"),
    },
}


@pytest.fixture(scope="module")
def keyed(store_url, tmp_path_factory):
    keys = {
        "api_keys": "north:north-key,south:south-key",
        "draw_keys": "north:cron-key,south:far-cron-key",
        "lane_keys": "north:lane-key,south:far-lane-key",
    }
    with Service(
        tmp_path_factory.mktemp("owners"), workers=0, redis_url=store_url, max_queued_jobs=2, **keys
    ) as service:
        yield service


@pytest.fixture(scope="module")
def http(keyed):
    return keyed.http


@pytest.fixture(scope="module")
def routes(http):
    """From the API's own description, so that a new route is tested without being listed here."""
    paths = http.get("/openapi.json").json()["paths"]
    return [(method, path) for path, methods in paths.items() if "/jobs/{id}" in path for method in methods]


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
        body = BODIES.get(path.rpartition("/")[2])
        url = path.format(id=roster if path.endswith("mix") else lane, name="monday")
        assert http.request(method, url, json=body, headers=NORTH).is_success, (method, path)
        assert http.request(method, url, json=body, headers=SOUTH).status_code == 404, (method, path)


def test_with_no_worker_jobs_wait_up_to_the_owners_limit(store, http):
    def submit(owner=NORTH):
        return http.post("/v1/jobs", json={"game": instances.checkpoint()}, headers=owner)

    assert http.get("/readyz").status_code == 503
    first, second, third = (submit() for _ in range(3))
    assert (third.status_code, third.json()["code"], third.headers["Retry-After"]) == (429, "overloaded", "5")
    assert submit(SOUTH).status_code == 202
    cancelled = http.post(first.headers["Location"] + "/cancel", headers=NORTH).json()
    assert (cancelled["status"], cancelled["result"], cancelled["error"]["code"]) == ("cancelled", None, "no_strategy")
    assert http.delete(second.headers["Location"], headers=NORTH).status_code == 204
    assert traces(store.redis, second.json()["id"]) == []
    assert submit().status_code == 202


def fingerprint(who):
    return hashlib.sha256(f"{who}-key".encode()).hexdigest()[:12]


@pytest.mark.parametrize("who", ["cron", "lane", "far-cron", "far-lane", "wrong", None])
def test_every_route_with_every_lesser_key(store, keyed, http, who):
    job_id, allowed = solved_job(store, http, instances.two_windows()), ALLOWED.get(str(who).removeprefix("far-"))
    paths, headers = http.get("/openapi.json").json()["paths"], {"Authorization": f"Bearer {who}-key"} if who else {}
    for method, path in {(method, path) for path, methods in paths.items() for method in methods} - OPEN:
        before, logged = contents(store), len(keyed.events())
        url, body = (
            path.format(id=job_id, name="monday", site="none", date="today"),
            BODIES.get(path.rpartition("/")[2]),
        )
        answer = http.request(method, url, json=body, headers=headers)
        if allowed and (method, path) in allowed:
            is_missing = ("far" in who and "{id}" in path) or "{site}" in path
            assert answer.status_code == (404 if is_missing else 200), (method, path)
            continue
        code = "forbidden" if allowed else "unauthorized"
        assert (answer.json()["code"], contents(store)) == (code, before), (method, path)
        (line,) = (each for each in keyed.events()[logged:] if each["message"] == "key refused")
        assert (line["code"], line["key"]) == (code, who and fingerprint(who))
    assert "-key" not in keyed.log.read_text()


def test_a_lesser_key_follows_current_to_ids_alone_and_is_on_the_record(store, http):
    path = f"/v1/jobs/{solved_job(store, http, instances.two_windows())}"
    outline = {
        "windows": ["early", "late"],
        "risk_levels": ["x", "y"],
        "targets": ["ship"],
        "window_minutes": None,
        "first_revised_at": None,
    }
    for who in (CRON, LANE):
        job = http.get(f"{path}/current?outline=false", headers=who).json()
        assert (job["outline"], job["result"], job["progress"]["value"]) == (outline, None, None)
    assert http.get(f"{path}/current", headers=NORTH).json() == http.get(path, headers=NORTH).json()
    http.put(f"{path}/deployments/tuesday", headers=CRON)
    http.post(f"{path}/assignments", json=BODIES["assignments"], headers=LANE)
    events = http.get(f"{path}/events", headers=NORTH).json()["items"][-3:]
    assert [each["key"] for each in events] == [fingerprint(who) for who in ("north", "cron", "lane")]


def test_a_key_has_one_role_and_any_key_closes_the_service():
    with pytest.raises(ValueError, match="also in WATCHBILL_API_KEYS"):
        Settings(api_keys="north:one", lane_keys="north:one")
    assert Settings(draw_keys="north:one").grants == {"one": ("north", "draw", None, None, None)}
