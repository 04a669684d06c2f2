"""Every example, from its request to its certificate, report and sheet. Each is solved once for all these tests."""

import pytest

from app import examples
from tests.support.described import misfits
from workers.verify.checks import verify


@pytest.fixture(scope="module", params=examples.listed(), ids=lambda entry: entry["name"])
def entry(request):
    return request.param


@pytest.fixture(scope="module")
def example(service, entry):
    return service.http.get(f"/v1/examples/{entry['name']}").json()


@pytest.fixture(scope="module")
def job(service, example):
    seeded = example | {"options": example.get("options", {}) | {"seed": 987654321}}
    return service.http.post("/v1/jobs?wait=120", json=seeded).json()


def test_it_is_listed_and_runs_as_it_stands(service, entry, example, job):
    assert entry in service.http.get("/v1/examples").json()["items"]
    assert service.http.post("/v1/validate", json=example).json()["kind"] == entry["kind"]
    assert (job["result"]["status"], misfits(job, "Job")) == ("optimal", [])


def test_its_certificate_holds_the_game_and_the_result_with_no_deployment_and_no_seed(service, example, job):
    answer = service.http.get(f"/v1/jobs/{job['id']}/certificate")
    certificate = answer.json()
    assert misfits(certificate, "Certificate") == []
    assert certificate["result"] == job["result"] | {"deployments": []}
    assert certificate["request"]["game"] == example["game"]
    assert "seed" not in answer.text
    assert "fails" not in {outcome.status for outcome in verify(answer.content)}


def test_it_has_a_report_and_a_sheet(service, job):
    path = f"/v1/jobs/{job['id']}"
    service.http.put(f"{path}/deployments/today")
    page = service.http.get(f"{path}/report?deployment=today").text
    assert all(words in page for words in ("Weakest point", "It is proven", "“today”", "<td>"))
    assert len(service.http.get(f"{path}/deployments/today?format=csv").text.splitlines()) > 1
