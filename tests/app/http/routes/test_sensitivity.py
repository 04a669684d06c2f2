"""The sensitivity of jobs and of sites' days, on a real service."""

import re

import orjson
import pytest

from app import examples
from app.messages.site_sensitivity import DaySensitivity
from tests.support import instances
from tests.support.command import run
from tests.support.site_examples import WEEKLY, day_in, tidy_client
from watchbill import Problem


@pytest.fixture
def client(service):
    with tidy_client(service) as client:
        yield client


def test_a_revision_keeps_the_uncertainty(service):
    job = service.solve(instances.checkpoint(), uncertainty={"detection": 0.2})
    revised = service.http.post(f"/v1/jobs/{job['id']}/revisions?wait=60", json={"arrivals_factor": 0.5}).json()
    before, after = job["result"]["sensitivity"], revised["result"]["sensitivity"]
    assert (after["uncertainty"], after["mean"] > before["mean"]) == (before["uncertainty"], True)


def test_a_checkpoints_day_has_the_figures_of_its_job(service, client):
    site = client.site("sensitive")
    site.put(examples.site("small"))
    site.load_table(WEEKLY.encode(), days=5)
    found, day = site.sensitivity(day_in(2), loss_factor=3, detection=0.05), site.day(day_in(2))
    DaySensitivity.model_validate(found)
    assert (found["job_id"], found["value"]) == (day["job_id"], pytest.approx(day["value"]))
    game = service.http.get(f"/v1/jobs/{day['job_id']}/request").json()["game"]
    again = service.solve(game, uncertainty={"loss_factor": 3, "detection": 0.05})["result"]["sensitivity"]
    assert found["sensitivity"]["mean"] == pytest.approx(again["mean"], rel=0.01)

    path = f"/v1/sites/sensitive/days/{day_in(2)}/sensitivity"
    assert "If the inputs are off, expect a loss of" in service.http.get(path, params={"format": "html"}).text
    for wrong in ({"loss_factor": 0.5}, {"detection": "nan"}, {"prior_factor": "inf"}):
        assert service.http.get(path, params=wrong).status_code == 422
    with pytest.raises(Problem) as refused:
        site.sensitivity(day_in(30))
    assert refused.value.code == "no_flights"
    assert " on average, " in run("site", "sensitivity", "sensitive", day_in(2), "--url", service.url).stdout


def test_a_marshal_sites_day_is_not_issued_by_it(service, client):
    site = client.site("sensitive")
    site.put(examples.site("marshals"))
    site.load_table(examples.table("routes").encode(), days=5)
    found, day = site.sensitivity(day_in(2)), site.day(day_in(2))
    assert (day["issued"], found["value"]) == (False, pytest.approx(day["value"]))
    assert found["sensitivity"]["worst"] == pytest.approx(2 * day["value"])
    printed = run("site", "sensitivity", "sensitive", day_in(2), "--url", service.url, "--json").stdout
    assert orjson.loads(printed) == found
    page = service.http.get(f"/v1/sites/sensitive/days/{day_in(2)}/sensitivity", params={"format": "html"}).text
    assert re.search(r"Loss of \w+ from [A-Z]{3}<", page)


def test_the_page_does_not_split_the_name_of_an_airport_that_has_a_space(service, client):
    site, zones = client.site("sensitive"), {"Love Field": "America/Chicago"}
    settings = orjson.dumps(examples.site("marshals")).replace(b'"DAL"', b'"Love Field"')
    site.put(orjson.loads(settings) | {"airports": zones})
    site.load_table(examples.table("routes").replace("DAL", "Love Field").encode(), days=5)
    page = service.http.get(f"/v1/sites/sensitive/days/{day_in(2)}/sensitivity", params={"format": "html"}).text
    assert re.search(r"(?i)Loss of Love Field XA\d+<", page)
    assert "from love" not in page.lower()
