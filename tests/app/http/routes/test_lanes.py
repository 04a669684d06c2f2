"""Assignments and simulations on a real service."""

from concurrent.futures import ThreadPoolExecutor

import orjson
import pytest

from testbed.service import Service
from tests.support import instances
from tests.support.stores import store_of
from watchbill import Client, Problem

PEOPLE = [{"id": f"hush-{n}", "window": "early", "target": "ship", "risk_level": "x"} for n in range(100)]


@pytest.fixture(scope="module")
def client(service):
    with Client(service.url) as opened:
        yield opened


def solved(service):
    return service.solve(instances.two_windows())["id"]


def test_a_scan_repeats_alone_or_in_a_large_call_and_another_job_has_another_secret(service, client):
    job = solved(service)
    many = client.assign(job, PEOPLE * 100)
    assert many == client.assign(job, PEOPLE) * 100
    assert client.assign(job, iter(PEOPLE[7:8])) == [many[7]]
    assert many[7].items() >= {"id": "hush-7", "forecast": True}.items()
    with pytest.raises(TypeError, match="is a list"):
        client.assign(job, PEOPLE[0])
    assert client.assign(solved(service), PEOPLE) != many[:100]


def test_an_api_process_that_starts_later_with_no_worker_gives_the_same_teams(service, client, tmp_path):
    job = solved(service)
    teams = client.assign(job, PEOPLE)
    with Service(tmp_path, workers=0, redis_url=f"unix://{service.store_socket()}") as other, Client(other.url) as far:
        assert far.assign(job, PEOPLE) == teams
        service.http.delete(f"/v1/jobs/{job}").raise_for_status()
        with pytest.raises(Problem, match="no such job"):
            far.assign(job, PEOPLE)


def test_no_answer_holds_the_secret_and_neither_store_nor_log_holds_a_passenger(service, client):
    job, redis = solved(service), store_of(service)
    before = redis.hgetall(f"watchbill:job:{job}")
    client.assign(job, PEOPLE)
    with pytest.raises(Problem):
        client.assign(job, [PEOPLE[0] | {"window": "never"}])
    added = redis.hgetall(f"watchbill:job:{job}").items() - before.items()
    assert [(name[:6], orjson.loads(value)[1:]) for name, value in added if name != b"expires"] == [
        (b"event:", [len(PEOPLE), None])
    ]
    assert len(before[b"secret"]) == 64
    for path in ("", f"/{job}", f"/{job}/report", f"/{job}/certificate"):
        assert before[b"secret"] not in service.http.get(f"/v1/jobs{path}").raise_for_status().content
    written = [service.log, *(path for path in (service.directory / "data").rglob("*") if path.is_file())]
    assert not any(b"hush-" in path.read_bytes() for path in written)
    assert before[b"secret"] not in service.log.read_bytes()


def test_a_job_stored_with_no_secret_gets_one_that_racing_lanes_share(service, client):
    job, redis = solved(service), store_of(service)
    redis.hdel(f"watchbill:job:{job}", "secret")
    with ThreadPoolExecutor(6) as lanes:
        first, *others = lanes.map(lambda _: client.assign(job, PEOPLE), range(6))
    assert others == [first] * 5
    assert redis.ttl(f"watchbill:job:{job}") > 0


@pytest.mark.parametrize("route", ["assignments", "simulations"])
def test_only_a_solved_screening_job_has_a_lane(service, route):
    body, infeasible = {"passengers": PEOPLE} if route == "assignments" else {}, instances.two_windows()
    infeasible["targets"][0]["teams"] = ["checked"]
    jobs = [service.solve(instances.odd_cycle())["id"], service.submit(infeasible, wait=60).json()["job_id"]]
    problems = [service.http.post(f"/v1/jobs/{job}/{route}", json=body).json() for job in jobs]
    assert [problem["code"] for problem in problems] == ["invalid_request", "no_strategy"]
    assert "Only a screening job" in problems[0]["detail"]


def test_a_simulation_takes_its_days_surge_and_seed(service, client):
    job = solved(service)
    assert (
        client.simulate(job, seed=1)
        == client.simulate(job, days=20, surge=0, seed=1)
        != client.simulate(job, days=3, seed=1)
    )
    calm, busy = (client.simulate(job, days=200, surge=surge, seed=1)["resources"][0] for surge in (0, 1))
    assert (calm["id"], [window["id"] for window in calm["windows"]]) == ("perfect", ["early", "late"])
    assert calm["wait_minutes"]["median"] < 15 < 45 < busy["wait_minutes"]["median"]
    path = f"/v1/jobs/{job}/simulations"
    assert service.http.post(path).status_code == 200
    errors = service.http.post(path, json={"days": 0, "surge": -1, "sed": 1}).json()["errors"]
    assert sorted(error["pointer"] for error in errors) == ["/days", "/sed", "/surge"]
