import gzip
import json
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.messages.answers import Job
from testbed import games
from testbed.service import eventually
from tests.support import instances

JSON = {"Content-Type": "application/json"}


def test_a_job_is_accepted_and_then_solved(service):
    accepted = service.submit(instances.two_windows())
    assert accepted.status_code == 202
    job = service.http.get(accepted.headers["Location"], params={"wait": 60}).json()
    parsed = Job.model_validate(job)
    assert parsed.created_at <= parsed.started_at <= parsed.finished_at
    assert (parsed.expires_at - parsed.finished_at).days == 7
    assert (job["status"], job["result"]["value"]) == ("succeeded", pytest.approx(-20 / 3))


def test_an_infeasible_game_answers_a_waiting_caller_with_its_problem(service):
    game = instances.checkpoint()
    game["resources"][0]["capacity"] = 200
    answer = service.submit(game, wait=60)
    assert (answer.status_code, answer.headers["Content-Type"]) == (422, "application/problem+json")
    job = service.job(answer.json()["job_id"])
    assert (job["status"], job["error"]["code"]) == ("failed", "infeasible")
    assert service.http.post(f"/v1/jobs/{job['id']}/deployments").json()["code"] == "no_strategy"


def test_racing_callers_with_one_key_make_one_job_and_another_request_is_a_conflict(service):
    def post(game):
        return service.http.post("/v1/jobs?wait=60", json={"game": game}, headers=key)

    key = {"Idempotency-Key": f"{uuid.uuid4()}:*"}
    with ThreadPoolExecutor(8) as pool:
        assert len({answer.json()["id"] for answer in pool.map(post, [instances.checkpoint()] * 8)}) == 1
    assert post(dict(reversed(instances.checkpoint().items()))).status_code == 200
    assert post(instances.two_windows()).json()["code"] == "conflict"


def test_pages_list_each_job_once_newest_first_and_without_results(service):
    made = [service.solve(instances.odd_cycle())["id"] for _ in range(5)]
    # Other tests have left jobs here too, so the pages are sized to make at least three.
    limit = service.http.get("/v1/jobs?status=succeeded").json()["total"] // 3
    listed, path = [], f"/v1/jobs?status=succeeded&limit={limit}"
    while path:
        page = service.http.get(path).json()
        listed, path = listed + page["items"], page["next"]
    assert [job["id"] for job in listed[:5]] == made[::-1]
    assert len({job["id"] for job in listed}) == len(listed) == page["total"]
    assert not any(job["result"] for job in listed)


def test_progress_shows_and_a_cancel_keeps_the_best_strategy(service):
    job_id = service.submit(instances.endless(), wait=0.01, gap=0, time_limit=600).json()["id"]
    assert service.http.put(f"/v1/jobs/{job_id}/deployments/early").json()["code"] == "not_ready"
    eventually(lambda: service.job(job_id)["progress"]["stage"] == "close")
    progress = service.job(job_id)["progress"]
    service.http.post(f"/v1/jobs/{job_id}/cancel")
    job = service.job(job_id, wait=30)
    assert (job["status"], job["result"]["stopped_by"]) == ("cancelled", "cancel")
    assert progress["value"] - 1e-9 <= job["result"]["value"] <= job["result"]["bound"] <= progress["bound"]
    assert service.http.put(f"/v1/jobs/{job_id}/deployments/late").status_code == 201


def test_a_time_limit_that_leaves_no_strategy_says_so(service):
    assert service.submit(instances.checkpoint(), wait=60, time_limit=1e-9).json()["code"] == "no_strategy"


def test_bodies_and_answers_may_be_gzipped_and_a_bomb_is_refused(service):
    def post(body):
        headers = {**JSON, "Content-Encoding": "gzip", "Accept-Encoding": "gzip"}
        return service.http.post("/v1/jobs?wait=60", content=body, headers=headers)

    packed = gzip.compress(json.dumps({"game": instances.checkpoint()}).encode())
    answer = post(packed)
    assert (answer.json()["status"], answer.headers["Content-Encoding"]) == ("succeeded", "gzip")
    assert "cut short" in post(packed[:-9]).json()["detail"]
    assert post(gzip.compress(b" " * 2**24) * 200).status_code == 413


def test_a_body_of_32_mib_is_admitted_and_one_more_byte_is_not(service):
    body = json.dumps({"game": instances.checkpoint()}).encode().ljust(2**25)
    assert service.http.post("/v1/validate", content=body, headers=JSON).status_code == 200
    assert service.http.post("/v1/validate", content=body + b" ", headers=JSON).json()["code"] == "too_large"


@pytest.mark.parametrize(
    ("method", "path", "code"),
    [
        ("GET", "/v1/jobs/*", "not_found"),
        ("GET", "/v2", "not_found"),
        ("GET", "/v1/jobs?status=done", "invalid_request"),
        ("POST", "/v1/jobs?wait=301", "invalid_request"),
        ("PUT", "/v1/jobs/a/deployments/b?windw=06:00", "invalid_request"),
        ("PATCH", "/v1/jobs", "method_not_allowed"),
    ],
)
def test_every_refusal_is_a_problem(service, method, path, code):
    assert service.http.request(method, path).json()["code"] == code


def test_metrics_count_solves_and_failures(service):
    service.solve(instances.odd_cycle())
    service.submit(instances.checkpoint(), wait=60, time_limit=1e-9)
    text = service.http.get("/metrics").text
    for line in (
        "watchbill_queue_depth 0",
        "watchbill_queue_age_seconds 0",
        'watchbill_solve_seconds_count{kind="schedules"}',
        'watchbill_solve_gap_sum{kind="schedules"}',
        'watchbill_job_failures_total{code="no_strategy",kind="screening"}',
    ):
        assert line in text


def test_logs_name_the_job_and_nothing_in_it(service):
    job = service.solve(instances.checkpoint(), seed=987654321)
    eventually(lambda: any(e.get("job_id") == job["id"] and e["message"] == "job finished" for e in service.events()))
    assert not any(secret in service.log.read_text() for secret in ("UA1096", "987654321"))


@pytest.mark.parametrize("how", ["cancel", "time_limit"])
def test_a_native_solver_that_cannot_be_interrupted_is_stopped_all_the_same(service, how):
    limit = 600 if how == "cancel" else 1
    job_id = service.submit(games.guards(0, 20_000, 200), algorithm="eraser", time_limit=limit).json()["id"]
    if how == "cancel":
        eventually(lambda: service.job(job_id)["progress"]["stage"] == "solve")
        service.http.post(f"/v1/jobs/{job_id}/cancel")
    result = service.job(job_id, wait=30)["result"]
    assert (result["stopped_by"], result["value"] < result["bound"]) == (how, True)
    assert eventually(lambda: service.solver_of(job_id) not in [each.pid for each in service.solving()], 10)


def test_head_answers_as_get_does_with_no_body(service):
    path = service.submit(instances.checkpoint(), wait=60).headers["Location"]
    for each in (path, f"{path}/report", "/v1/jobs", "/metrics", "/healthz", "/readyz", f"/v1/jobs/{'0' * 32}"):
        head, got = service.http.head(each), service.http.get(each)
        assert (head.status_code, head.headers["Content-Type"]) == (got.status_code, got.headers["Content-Type"])
        assert head.content == b""
    assert service.http.head(path).headers["Content-Length"] == str(len(service.http.get(path).content))
    assert service.http.head(f"{path}/deployments/monday").status_code == 404


def test_a_small_request_for_a_huge_result_is_refused_at_once(service):
    targets = [{"id": f"{n:0512}", "loss": 1} for n in range(118)]
    request = {
        "game": {"kind": "targets", "targets": targets, "resource_count": 110},
        "options": {"deployments": 10_000},
    }
    for path in ("/v1/jobs", "/v1/validate"):
        answer = service.http.post(path, json=request)
        assert (answer.status_code, "over the limit of 536,870,912" in answer.text) == (413, True)
