"""What was stored in format 1 opens, whole. The fixtures are records as a service wrote them: never remake one."""

import zipfile
from pathlib import Path

import orjson
import pytest

from app import examples
from tests.support import rules
from tests.support.stores import store_of

FIXTURES = sorted(Path(__file__).with_name("format-1").glob("*.zip"))


def fields_of(fixture):
    with zipfile.ZipFile(fixture) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_there_is_a_fixture_for_every_kind():
    assert {fields_of(fixture)["kind"].decode() for fixture in FIXTURES} == {each["kind"] for each in examples.listed()}


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.stem)
def test_a_stored_job_is_read_and_drawn_from(service, fixture):
    fields, job_id = fields_of(fixture), f"{FIXTURES.index(fixture):032x}"
    store_of(service).hset(f"watchbill:job:{job_id}", mapping=fields)
    game, job = orjson.loads(fields["request"])["game"], service.job(job_id)
    assert (job["status"], job["result"]) == ("succeeded", orjson.loads(fields["result"]))
    (stored,) = (orjson.loads(value) for name, value in fields.items() if name.startswith("draw:"))
    assert service.http.put(f"/v1/jobs/{job_id}/deployments/monday").json() == stored["deployment"]
    drawn = service.http.post(f"/v1/jobs/{job_id}/deployments", json={"count": 50, "seed": 1}).json()["deployments"]
    assert all(rules.is_legal(game, deployment, job["result"]["strategy"]) for deployment in drawn)
    assert any(deployment != drawn[0] for deployment in drawn)


def test_a_record_from_a_later_release_is_refused_and_left_alone(service):
    redis, job_id = store_of(service), "f" * 32
    redis.hset(f"watchbill:job:{job_id}", mapping=fields_of(FIXTURES[0]) | {"format": 2})
    assert "later release" in service.job(job_id)["detail"]
    assert redis.exists(f"watchbill:job:{job_id}")
