import stat

import pytest

from testbed.service import Service
from tests.support import instances

NORTH, SOUTH = ({"Authorization": f"Bearer {key}"} for key in ("north-secret", "south:secret"))
REQUEST = {"game": instances.odd_cycle()}


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("keyed"), api_keys="north:north-secret, south:south:secret") as running:
        yield running


@pytest.mark.parametrize("path", ["/v1/jobs", "/v1/examples", "/metrics"])
def test_a_key_is_needed(keyed, path):
    for headers in ({}, {"Authorization": "Bearer north"}, {"Authorization": b"Bearer \xe9"}):
        refused = keyed.http.get(path, headers=headers)
        assert (refused.status_code, refused.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert keyed.http.get(path, headers=SOUTH).status_code == 200
    assert "secret" not in keyed.log.read_text()


def test_another_owners_job_does_not_exist(keyed):
    path = keyed.http.post("/v1/jobs?wait=60", json=REQUEST, headers=NORTH).headers["Location"]
    keyed.http.put(f"{path}/deployments/monday", headers=NORTH)
    for route in ("GET ", "DELETE ", "POST /cancel", "GET /mix", "POST /deployments", "PUT /deployments/monday"):
        method, rest = route.split(" ")
        assert keyed.http.request(method, path + rest, headers=SOUTH).status_code == 404
    assert path[-32:] not in keyed.http.get("/v1/jobs", headers=SOUTH).text
    assert keyed.http.get(f"{path}/deployments/monday", headers=NORTH).status_code == 200


def test_idempotency_keys_belong_to_their_owner(keyed):
    answers = [
        keyed.http.post("/v1/jobs", json=REQUEST, headers={**who, "Idempotency-Key": "1"}) for who in (NORTH, SOUTH)
    ]
    assert answers[0].json()["id"] != answers[1].json()["id"]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "rebound.example"}, 403),
        ({"Origin": "https://elsewhere.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Origin": "http://rebound.example", "Sec-Fetch-Site": "same-origin"}, 403),
        ({"Origin": "http://localhost:81"}, 403),
        ({"Content-Type": "text/plain"}, 415),
        ({"Host": "localhost:8000", "Origin": "http://localhost:8000", "Sec-Fetch-Site": "same-origin"}, 200),
    ],
)
def test_with_no_keys_another_sites_page_cannot_use_the_service(service, headers, status):
    assert service.http.post("/v1/validate", json=REQUEST, headers=headers).status_code == status


@pytest.mark.parametrize("site", ["cross-site", "same-site"])
def test_with_no_keys_another_sites_page_may_link_to_the_service_but_not_embed_it_or_submit_to_it(service, site):
    def status(method, path, destination):
        headers = {"Sec-Fetch-Site": site, "Sec-Fetch-Mode": "navigate", "Sec-Fetch-Dest": destination}
        return service.http.request(method, path, headers=headers).status_code

    assert [status("GET", "/v1/examples", each) for each in ("document", "iframe", "script")] == [200, 403, 403]
    job = f"/v1/jobs/{'0' * 32}"
    assert [status("POST", f"{job}/cancel", "document"), status("DELETE", job, "document")] == [403, 403]


def test_the_data_directory_is_private(keyed):
    data = keyed.directory / "data"
    assert not any(stat.S_IMODE(path.stat().st_mode) & 0o077 for path in [data, *data.rglob("*")])
