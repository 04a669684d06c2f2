"""What was stored in any format opens, whole. The fixtures are records as a service wrote them: never remake one."""

import hashlib
import zipfile
from pathlib import Path

import orjson
import pytest

from app import examples
from app.plans.revisions.kept import Kept
from app.store import FORMAT
from app.store.compression import decompressed
from app.store.tickets import MAIN, Tickets
from testbed.service import Service
from tests.support import rules
from tests.support.stores import store_of
from watchbill import Client
from workers.verify.checks import verify

FIXTURES = sorted(Path(__file__).parent.glob("format-*/*.zip"))
DIGESTS = orjson.loads(Path(__file__).with_name("digests.json").read_bytes())
"""Of what the release that stored each fixture answered to the calls below."""


def name_of(fixture):
    return f"{fixture.parent.name}/{fixture.stem}"


def digest(answer):
    return hashlib.sha256(orjson.dumps(answer)).hexdigest()[:16]


def fields_of(fixture):
    with zipfile.ZipFile(fixture) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_there_is_a_fixture_for_every_kind():
    assert {fields_of(fixture)["kind"].decode() for fixture in FIXTURES} == {each["kind"] for each in examples.listed()}


@pytest.mark.parametrize("fixture", FIXTURES, ids=name_of)
def test_a_stored_job_is_read_and_drawn_from(service, fixture):
    fields, job_id = fields_of(fixture), f"{FIXTURES.index(fixture):032x}"
    # From format 3 on, a named draw says which job it is of.
    job_id = next(
        (orjson.loads(entry)["job_id"] for name, entry in fields.items() if name.startswith("named:")), job_id
    )
    store_of(service).hset(f"watchbill:job:{job_id}", mapping=fields)
    fields = decompressed(fields)
    game, job = orjson.loads(fields["request"])["game"], service.job(job_id)
    assert (job["status"], job["result"]) == ("succeeded", orjson.loads(fields["result"]))
    (stored,) = (orjson.loads(value) for name, value in fields.items() if name.startswith("draw:"))
    assert service.http.put(f"/v1/jobs/{job_id}/deployments/monday").json() == stored["deployment"] | {"job_id": job_id}
    drawn = service.http.post(f"/v1/jobs/{job_id}/deployments", json={"count": 50, "seed": 1}).json()["deployments"]
    assert all(rules.is_legal(game, deployment, job["result"]["strategy"]) for deployment in drawn)
    assert any(deployment != drawn[0] for deployment in drawn)
    assert digest(drawn) == DIGESTS[name_of(fixture)]
    assert service.http.get(f"/v1/jobs/{job_id}/deployments/monday?format=csv").status_code == 200


@pytest.mark.parametrize("name", ["format-1/checkpoint", "format-1/checkpoint-rand", "format-2/checkpoint-with-rules"])
def test_a_stored_screening_job_assigns_as_it_did_and_simulates(service, name):
    fields, job_id = fields_of(Path(__file__).parent / f"{name}.zip"), f"2{len(name):031x}"
    store_of(service).hset(f"watchbill:job:{job_id}", mapping=fields)
    people = [
        {"id": str(n), "window": "06:00", "target": "UA1096" if n % 2 else "new", "risk_level": "low"}
        for n in range(100)
    ]
    answer = service.http.post(f"/v1/jobs/{job_id}/assignments", json={"passengers": people}).json()
    assert [each["forecast"] for each in answer["assignments"]] == [False, True] * 50
    assert "secret" not in fields or digest(answer) == DIGESTS["assignments"]
    assert len(service.http.post(f"/v1/jobs/{job_id}/simulations").json()["resources"]) == 3


@pytest.mark.parametrize("fixture", FIXTURES, ids=name_of)
def test_a_stored_job_has_a_report_and_a_certificate_with_whatever_proof_it_was_stored_with(service, fixture):
    fields, job_id = fields_of(fixture), f"1{FIXTURES.index(fixture):031x}"
    store_of(service).hset(f"watchbill:job:{job_id}", mapping=fields)
    page, job = service.http.get(f"/v1/jobs/{job_id}/report").text, service.job(job_id)
    doubtful = "proof" not in job["result"]
    general_sum = b'"attacker"' in decompressed(fields)["request"] or job["kind"] == "matrix"
    tied = general_sum and "ties" not in job["result"]
    assert ("It is proven" in page, "bounds could be false" in page) == (not (doubtful or tied), doubtful)
    assert [any("breaking ties" in each for each in told) for told in (job["warnings"], [page])] == [tied, tied]
    for shown in (job, service.http.get(f"/v1/jobs/{job_id}/current?outline=true").json()):
        codes = [each["code"] for each in shown["notices"]]
        assert codes == ["outdated_bound"] * doubtful + ["outdated_ties"] * tied
    assert [each["code"] for each in job["notices"]] == ["outdated_bound"] * doubtful + ["outdated_ties"] * tied
    assert ("notices" in job["result"]) == ("solved_in" in fields)
    outcomes = verify(service.http.get(f"/v1/jobs/{job_id}/certificate").content)
    status = {outcome.subject: outcome.status for outcome in outcomes}
    assert (status["Value"], status["Bound"]) == (
        "holds",
        "holds" if service.job(job_id)["result"].get("proof") == "certificate" else "unchecked",
    )


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("format-1/checkpoint", {"from_window": "07:00"}),
        ("format-1/marshals", {"keep": "monday"}),
        ("format-2/checkpoint-with-rules", {"capacity": {"ait": 1000}}),
    ],
)
def test_a_job_from_before_chains_has_a_record_and_is_revised_with_its_draw(service, name, changes):
    fields, job_id = fields_of(Path(__file__).parent / f"{name}.zip"), f"3{len(name):031x}"
    store_of(service).hset(f"watchbill:job:{job_id}", mapping=fields)
    with Client(service.url) as client:
        assert [(each["at"], each["event"]) for each in client.events(job_id)] == [
            (client.job(job_id)["created_at"], "submitted")
        ]
        monday, revision = client.deployment(job_id, "monday"), client.wait(client.revise(job_id, changes)["id"])["id"]
        client.draw_once(revision, "tuesday")
        assert (client.current(job_id)["id"], client.draw_once(revision, "monday")) == (revision, monday)
        listed = [(each["name"], each["job_id"], bool(each["created_at"])) for each in client.deployments(revision)]
        assert listed == [("monday", job_id, False), ("tuesday", revision, True)]


@pytest.mark.parametrize("number", [3, 4, 5])
def test_a_stored_chain_answers_as_it_did_and_its_queued_revision_finishes(service, number):
    """From format 4 on, the chain also has a what-if and a failed revision, which must be erased with it."""
    stored, redis = fields_of(Path(__file__).with_name(f"format-{number}-chain.zip")), store_of(service)
    answers, ids = orjson.loads(stored.pop("answers.json")), {path.split("/")[0] for path in stored}
    for path, value in stored.items():
        redis.hset("watchbill:job:" + path.split("/")[0], path.split("/")[1], value)
    for job_id in ids:
        redis.zadd(f"watchbill:owner:{stored[f'{job_id}/owner'].decode()}:all", {job_id: stored[f"{job_id}/created"]})
    for path, answer in answers.items():
        assert service.http.get(path).json().items() >= answer.items(), path
    for job_id in {path.split("/")[0] for path in stored if path.endswith("/result")}:
        assert service.job(job_id)["keeps"] == ("monday" if f"{job_id}/kept" in stored else None)
    (queued,) = (path.split("/")[0] for path, value in stored.items() if value == b"queued")
    Tickets(redis, MAIN).issue(queued, 60)
    with Client(service.url) as client:
        assert "1 of the schedules of 'monday" in client.wait(queued)["result"]["warnings"][0]
        assert {client.current(job_id)["id"] for job_id in ids if f"{job_id}/what_if" not in stored} == {queued}
        rules.check(client.request(queued)["game"], client.draw_once(queued, "monday"), {})
    assert service.http.delete(f"/v1/jobs/{queued}").status_code == 204
    assert not redis.exists(*(f"watchbill:job:{job_id}" for job_id in ids))


def test_a_data_directory_with_jobs_still_queued_opens_and_finishes_them(tmp_path):
    with zipfile.ZipFile(Path(__file__).with_name("format-1-queued.zip")) as archive:
        archive.extractall(tmp_path / "data")
    with Service(tmp_path) as service:
        jobs = [service.job(job["id"], wait=60) for job in service.http.get("/v1/jobs").json()["items"]]
        assert [job["result"]["status"] for job in jobs] == ["optimal"] * 7
        assert {store_of(service).hget(f"watchbill:job:{job['id']}", "format") for job in jobs} == {b"%d" % FORMAT}
        again = service.http.post(
            "/v1/jobs", json={"game": examples.request("marshals")["game"]}, headers={"Idempotency-Key": "marshals"}
        )
        assert again.json()["id"] in {job["id"] for job in jobs}

        # Format 4 stores the owner's quota with a queued job, and the shared service's owner may be beyond it.
        redis, job_id = store_of(service), "4" * 32
        redis.hset(f"watchbill:job:{job_id}", mapping=fields_of(Path(__file__).with_name("format-4-queued.zip")))
        Tickets(redis, MAIN).issue(job_id, 60)
        assert service.job(job_id, wait=60)["result"]["status"] == "optimal"


def test_what_a_queued_revision_keeps_opens_as_format_4_stored_it():
    stored = (
        b'{"name":"friday","now":"12:30","started":{"base":["early"]},"movable":{"base":["late"]},"removed":["noon"],'
        b'"missed":{},"inherited":false,"broken_off":["noon"]}'
    )
    kept = Kept.read(stored)
    assert (kept.of("base"), kept.broken_off) == ({"early", "late"}, ["noon"])


def test_a_record_from_a_later_release_is_refused_and_left_alone(service):
    redis, job_id = store_of(service), "f" * 32
    redis.hset(f"watchbill:job:{job_id}", mapping=fields_of(FIXTURES[0]) | {"format": FORMAT + 1})
    assert "later release" in service.job(job_id)["detail"]
    assert redis.exists(f"watchbill:job:{job_id}")
