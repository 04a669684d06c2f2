"""Queues, expiry, erasure and memory, on services that are set up for each."""

import subprocess
import time

import pytest

from app.store.connection import job_key
from testbed import games
from testbed.service import COMMAND, MEASURING, Service, environment, eventually
from tests.support import instances
from tests.support.stores import on_disk, store_of, traces

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def frugal(tmp_path_factory):
    limits = {"retention_seconds": 2, "max_job_memory_mb": 200}
    with Service(tmp_path_factory.mktemp("frugal"), within=["env", "-u", MEASURING], **limits) as running:
        yield running


def test_expiry_and_erasing_a_running_job_leave_no_key_and_nothing_on_disk(frugal):
    answer = frugal.http.post(
        "/v1/jobs?wait=60", json={"game": instances.odd_cycle()}, headers={"Idempotency-Key": "k"}
    )
    assert frugal.http.put(answer.headers["Location"] + "/deployments/a").status_code == 201
    redis = store_of(frugal)
    secrets = [redis.hget(job_key(answer.json()["id"]), "secret")]
    running = frugal.submit(instances.endless(), gap=0, time_limit=600).json()["id"]
    eventually(lambda: frugal.job(running)["status"] == "running")
    secrets.append(redis.hget(job_key(running), "secret"))
    assert secrets[1] in on_disk(frugal.directory)
    frugal.http.delete(f"/v1/jobs/{running}")
    eventually(lambda: not (frugal.solving() or traces(redis, running) or traces(redis, answer.json()["id"])), 15)
    eventually(lambda: set(redis.keys("watchbill:*")) == {b"watchbill:metrics", b"watchbill:workers"})
    assert not any(secret in on_disk(frugal.directory) for secret in secrets)
    assert frugal.http.get(answer.headers["Location"]).status_code == 404


def test_a_job_over_the_memory_limit_fails_clearly(frugal):
    problem = frugal.submit(games.marshals(0, 20_000, 80_000, 3, [2000]), wait=100).json()
    assert (problem["code"], "200 MB" in problem["detail"]) == ("too_large", True)
    assert frugal.solve(instances.odd_cycle())["status"] == "succeeded"


@pytest.mark.parametrize(
    ("arguments", "settings", "words"),
    [
        (["serve", "--host", "0.0.0.0", "--port", "0"], {}, "WATCHBILL_API_KEYS"),
        (["serve", "--port", "0"], {}, "Another `watchbill serve` or `watchbill store` holds"),
        (["serve", "--port", "0"], {"api_keys": "hunter2"}, "not of the form owner:key"),
        (["worker"], {}, "needs WATCHBILL_REDIS_URL"),
        (["worker"], {"redis_url": "redis://user:hunter2/x"}, "should be like redis://"),
        (["worker"], {"redis_url": "redis://127.0.0.1?pasword=hunter2"}, "is unknown"),
    ],
)
def test_a_start_that_would_be_unsafe_is_refused(service, arguments, settings, words):
    variables = environment(data_dir=service.directory / "data", **settings)
    run = subprocess.run(COMMAND + arguments, env=variables, capture_output=True, text=True, timeout=30)
    assert (run.returncode, words in run.stderr, "hunter2" in run.stderr) == (2, True, False)


def test_erasing_a_job_just_as_a_worker_takes_it_leaves_no_key(service):
    erased, redis = [], store_of(service)
    for delay in range(0, 30, 2):
        erased.append(service.submit(instances.odd_cycle()).json()["id"])
        time.sleep(delay / 1000)
        service.http.delete(f"/v1/jobs/{erased[-1]}")
    assert eventually(lambda: not any(traces(redis, job_id) for job_id in erased), 15)
