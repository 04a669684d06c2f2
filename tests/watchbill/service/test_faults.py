"""Real processes are killed, and every accepted job still ends with an answer."""

import os
import signal
import threading
from functools import partial
from pathlib import Path
from unittest.mock import ANY

import psutil
import pytest

from testbed.service import Service, eventually
from tests.support import instances
from tests.support.stores import store_of, traces
from watchbill import Client
from watchbill.service import appendonly

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def fragile(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("fragile"), lease_seconds=2) as running:
        yield running


def begin(service, seconds=2):
    """A job that is being solved, and will be until its time limit."""
    job_id = eventually(lambda: service.submit(instances.endless(), gap=0, time_limit=seconds).json().get("id"))
    eventually(lambda: service.job(job_id).get("progress", {}).get("value"))
    return job_id


def finished(service, job_id):
    return eventually(lambda: (job := service.job(job_id, wait=5)).get("finished_at") and job)


def gone(processes):
    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(ended, processes))


@pytest.mark.parametrize("victim", ["solve", "worker", "api", "store"])
def test_jobs_outlast_a_killed_process(fragile, victim):
    running, waiting = begin(fragile), fragile.submit(instances.checkpoint()).json()["id"]
    victims = fragile.solving() if victim == "solve" else fragile.children(victim)
    orphans = [child for process in victims for child in process.children()] if victim == "api" else []
    # The supervisor is held back until those have had their last word, which must not spoil the log.
    fragile.family()[0].suspend()
    try:
        for process in victims:
            process.kill()
        eventually(lambda: gone(orphans))
    finally:
        fragile.family()[0].resume()
    assert fragile.events()
    assert [finished(fragile, job_id)["status"] for job_id in (running, waiting)] == ["succeeded"] * 2


def test_jobs_run_after_the_stores_socket_is_removed(fragile):
    Path(fragile.store_socket()).unlink()
    job_id = eventually(lambda: fragile.submit(instances.checkpoint()).json().get("id"))
    assert finished(fragile, job_id)["status"] == "succeeded"


def test_the_client_rides_out_a_killed_api_with_one_job(fragile):
    before = fragile.http.get("/v1/jobs").json()["total"]
    with Client(fragile.url) as client:
        threading.Timer(1, fragile.children("api")[0].kill).start()
        job = client.wait(client.submit({"game": instances.endless(), "options": {"gap": 0, "time_limit": 2}})["id"])
    assert (job["status"], eventually(lambda: fragile.http.get("/v1/jobs").json()["total"])) == (
        "succeeded",
        before + 1,
    )


def test_a_revision_killed_between_its_solve_and_superseding_is_made_whole_later(fragile):
    first, redis = fragile.solve(instances.endless(), time_limit=0.3)["id"], store_of(fragile)
    changes = {"remove_targets": [instances.endless()["targets"][0]["id"]], "options": {"gap": 0, "time_limit": 1}}
    second = fragile.http.post(f"/v1/jobs/{first}/revisions", json=changes).json()["id"]
    eventually(lambda: fragile.job(second)["status"] == "running")
    redis.client_pause(60_000, all=False)
    try:
        # Only a result is so large a write.
        eventually(lambda: any(int(each["argv-mem"]) > 5000 for each in redis.client_list()))
        (solving,) = fragile.solving()
        solving.kill()
        eventually(lambda: not any(int(each["argv-mem"]) > 5000 for each in redis.client_list()))
        assert (fragile.job(second)["result"], fragile.job(first)["revised_by"]) == (None, None)
    finally:
        redis.client_unpause()
    assert finished(fragile, second)["status"] == "succeeded"
    assert fragile.job(first)["revised_by"] == fragile.http.get(f"/v1/jobs/{first}/current").json()["id"] == second


def test_a_job_that_kills_its_worker_three_times_fails_and_blocks_no_other(fragile):
    job_id, attempts = begin(fragile, 600), set()
    behind = fragile.submit(instances.checkpoint()).json()["id"]
    for _ in range(3):
        job = eventually(
            lambda: (j := fragile.job(job_id))["status"] == "running" and j["started_at"] not in attempts and j
        )
        attempts.add(job["started_at"])
        fragile.solving()[0].kill()
    assert finished(fragile, job_id)["error"]["code"] == "solver_failed"
    assert finished(fragile, behind)["status"] == "succeeded"
    fragile.http.delete(f"/v1/jobs/{job_id}")
    assert eventually(lambda: not traces(store_of(fragile), job_id), 10)


def test_a_restart_resumes_work_and_changes_nothing_that_was_finished(tmp_path):
    done, drawn, teams, pending = None, None, None, []
    people = [{"id": str(n), "window": "06:00", "target": "UA1096", "risk_level": "low"} for n in range(200)]
    for how in ("kill all", "kill serve", "terminate", None):
        with Service(tmp_path, lease_seconds=2) as service:
            job_id = (done or service.solve(instances.checkpoint()))["id"]
            named = f"/v1/jobs/{job_id}/deployments/monday"
            drawn, done = drawn or service.http.put(named).json(), done or service.job(job_id)
            kept_alive = {"expires_at": ANY}
            assert (service.job(done["id"]), service.http.put(named).json()) == (done | kept_alive, drawn)
            assigned = service.http.post(f"/v1/jobs/{done['id']}/assignments", json={"passengers": people}).json()
            assert assigned["assignments"] == (teams := teams or assigned["assignments"])
            assert [finished(service, job_id)["status"] for job_id in pending] == ["succeeded"] * len(pending)
            if how:
                pending = [begin(service), service.submit(instances.odd_cycle()).json()["id"]]
                family = service.family()
                for process in family if how == "kill all" else family[:1]:
                    os.kill(process.pid, signal.SIGTERM if how == "terminate" else signal.SIGKILL)
                assert service.process.wait(30) == (0 if how == "terminate" else -signal.SIGKILL)
                eventually(partial(gone, family), 10)
        if how == "kill all":  # As a power cut can leave it.
            with appendonly.newest(tmp_path / "data" / "store").open("ab") as file:
                file.write(bytes(4096))
    assert sum(event["message"].startswith("dropped the torn end") for event in service.events()) >= 1


def test_a_store_that_is_away_or_full_gives_503_and_then_recovers(fragile):
    kept, (server,), redis = fragile.solve(instances.checkpoint()), fragile.children("store"), store_of(fragile)
    server.suspend()
    away = fragile.http.get("/v1/jobs")
    assert fragile.http.get("/healthz").status_code == 200
    server.resume()
    redis.config_set("maxmemory", 1)
    full = fragile.submit(instances.checkpoint())
    assert fragile.job(kept["id"]) == kept
    assert fragile.http.delete(f"/v1/jobs/{kept['id']}").status_code == 204
    redis.config_set("maxmemory", 0)
    for answer in (away, full):
        assert (answer.status_code, answer.json()["code"], answer.headers["Retry-After"]) == (503, "unavailable", "2")
    assert fragile.solve(instances.checkpoint())["status"] == "succeeded"


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """A service with two workers. The last test leaves them busy."""
    with Service(tmp_path_factory.mktemp("pair"), workers=2, lease_seconds=3, short_job_seconds=2) as running:
        yield running


def test_a_stalled_solve_that_wakes_after_its_retry_writes_nothing(pair):
    job_id = begin(pair)
    stalled = psutil.Process(pair.solver_of(job_id))
    stalled.suspend()
    first = finished(pair, job_id)
    stalled.resume()
    eventually(lambda: gone([stalled]))
    assert pair.job(job_id) == first
    assert [event["message"] for event in pair.events()].count("job finished") == 1


def test_a_short_job_passes_a_pile_of_long_ones_and_disturbs_none(pair):
    pile = [pair.submit(instances.endless(), gap=0, time_limit=600).json()["id"] for _ in range(30)]
    started = [eventually(lambda job_id=job_id: pair.job(job_id)["started_at"]) for job_id in pile[:2]]
    short = pair.submit(instances.checkpoint()).json()["id"]
    pile += [pair.submit(instances.endless(), gap=0, time_limit=600).json()["id"] for _ in range(30)]
    assert pair.job(short, wait=40)["status"] == "succeeded"
    assert [pair.job(job_id)["started_at"] for job_id in pile[:2]] == started
    assert {pair.job(job_id)["status"] for job_id in pile} == {"queued", "running"}
