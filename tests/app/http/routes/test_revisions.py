"""Revisions and their record, on a service with workers."""

import csv
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import instances, rules
from watchbill import Client, Problem

PEOPLE = [{"id": f"secret-{n}", "window": "07:00", "target": "US1895", "risk_level": "low"} for n in range(200)]


@pytest.fixture
def client(service):
    with Client(service.url) as connected:
        yield connected


def revise(service, job_id, changes, **terms):
    return service.http.post(f"/v1/jobs/{job_id}/revisions?wait=60", json=changes, **terms)


def test_after_a_lane_closes_only_the_new_plan_draws_and_every_name_stands(service, client):
    first = service.solve(instances.checkpoint())["id"]
    six = client.draw_once(first, "six", window="06:00")
    answer = revise(service, first, {"from_window": "07:00", "capacity": {"ait": 0}, "remove_targets": ["UA1096"]})
    second = answer.json()
    assert (answer.status_code, answer.headers["Location"]) == (200, f"/v1/jobs/{second['id']}")
    assert (second["revises"], service.job(first)["revised_by"], client.current(first)) == (first, second["id"], second)
    for call in (
        lambda: client.draw(first),
        lambda: client.draw_once(first, "seven", window="07:00"),
        lambda: client.assign(first, PEOPLE),
        lambda: client.revise(first, {"nonsense": 1}),
    ):
        with pytest.raises(Problem) as raised:
            call()
        assert (raised.value.status, raised.value.code, raised.value.body["job_id"]) == (
            409,
            "superseded",
            second["id"],
        )
    seven = client.draw_once(second["id"], "seven", window="07:00")
    rules.check(client.request(second["id"])["game"], seven, second["result"]["strategy"])
    assert "scanner" not in str(seven)
    for job_id in (first, second["id"]):
        path = f"/v1/jobs/{job_id}"
        for name, window, drawn in (("six", "06:00", six), ("seven", "07:00", seven)):
            again = service.http.put(f"{path}/deployments/{name}", params={"window": window})
            assert (again.status_code, again.json(), client.deployment(job_id, name)) == (200, drawn, drawn)
        assert b"06:00,UA1096" in client.sheet(job_id, "six")
        assert ("superseded" in service.http.get(f"{path}/report?deployment=six").text) == (job_id == first)
        assert "superseded" not in service.http.get(f"{path}/report?deployment=seven").text
    assert client.simulate(first, days=1)["resources"]


def test_a_revision_keeps_the_dice_and_a_what_if_changes_nothing(service, client):
    first = service.solve(instances.checkpoint())["id"]
    teams, changes = client.assign(first, PEOPLE), {"delay": {"UA1096": 0}, "capacity": {"xray": 500}}
    what_if = revise(service, first, changes | {"what_if": True}).json()
    assert (what_if["what_if"], what_if["revises"], client.current(first)["id"]) == (True, first, first)
    assert "what-if" in service.http.get(f"/v1/jobs/{what_if['id']}/report").text
    assert teams == client.assign(first, PEOPLE)
    assert client.assign(revise(service, first, changes).json()["id"], PEOPLE) == teams


def test_a_revision_that_fails_leaves_the_old_plan_in_force(service, client):
    first = service.solve(instances.checkpoint())["id"]
    failed = revise(service, first, {"capacity": {"xray": 0}}).json()
    assert (failed["code"], service.job(failed["job_id"])["revises"]) == ("infeasible", first)
    assert client.current(first)["id"] == client.current(failed["job_id"])["id"] == first
    assert client.draw_once(first, "monday")
    assert revise(service, failed["job_id"], {"capacity": {"xray": 300}}).json()["code"] == "no_strategy"


def test_of_racing_revisions_one_wins_and_the_others_are_told_which(service, client):
    first = service.solve(instances.checkpoint())["id"]
    with ThreadPoolExecutor(4) as callers:
        answers = list(callers.map(lambda n: revise(service, first, {"capacity": {"ait": n}}), range(4)))
    (winner,) = (each.json()["id"] for each in answers if each.status_code == 200)
    lost = [(each.status_code, each.json()["code"], each.json()["job_id"]) for each in answers if not each.is_success]
    assert lost == [(409, "superseded", winner)] * 3
    assert client.current(first)["id"] == winner
    assert [each["count"] for each in client.events(first) if each["event"] == "revised"] == [1]


def test_a_repeat_with_its_key_gets_the_revision_that_it_made(service, client):
    first, other = (service.solve(instances.checkpoint())["id"] for _ in range(2))
    key = {"Idempotency-Key": first}
    made = revise(service, first, {"from_window": "07:00", "capacity": {"ait": 1}}, headers=key).json()
    assert revise(service, first, {"capacity": {"ait": 1}, "from_window": "07:00"}, headers=key).json() == made
    for job_id, changes in (
        (first, {"capacity": {"ait": 2}}),
        (other, {"from_window": "07:00", "capacity": {"ait": 1}}),
    ):
        assert revise(service, job_id, changes, headers=key).json()["code"] == "conflict"


@pytest.mark.parametrize(
    "body",
    [b"", b"[]", b'{"keep": "\\ud800"}', b'{"counts": {"MCI": 1%s}}' % (b"0" * 30), b'{"options": 3}', b"[" * 999],
)
def test_a_body_that_is_no_changes_is_refused(service, roster, body):
    answer = service.http.post(
        f"/v1/jobs/{roster}/revisions", content=body, headers={"Content-Type": "application/json"}
    )
    assert (answer.status_code, answer.json()["code"]) == (422, "invalid_request")


@pytest.fixture(scope="module")
def roster(service):
    return service.solve(instances.example("marshals"))["id"]


def test_a_kept_roster_is_in_every_draw_and_its_sheet_outlives_a_removed_tour(service, client):
    first = service.solve(instances.odd_cycle(9))["id"]
    sick, *others = client.draw_once(first, "friday")["assignments"]["marshal"]
    job = client.wait(client.revise(first, {"keep": "friday", "remove_schedules": [sick]})["id"])
    assert sorted(client.request(job["id"])["game"]["resources"][0]["fixed"]) == sorted(others)
    assert "as secret as a roster" in job["result"]["warnings"][0]
    kept = job["result"]["notices"][0]
    assert (kept["code"], kept["name"]) == ("roster_kept", job["keeps"])
    for drawn in client.draw(job["id"], 20):
        assert set(others) <= set(drawn["assignments"]["marshal"]) - {sick}
    assert ["marshal", sick, first] in list(csv.reader(client.sheet(first, "friday").decode().splitlines()))
    assert client.certificate(job["id"])["request"] == client.request(job["id"])


def test_every_draw_is_in_the_events_the_log_and_the_metrics_and_no_passenger_is(service, client):
    job_id = service.solve(instances.checkpoint(), deployments=2)["id"]
    for name in ("a", "b", "a", "c"):
        client.draw_once(job_id, name, window="06:00" if name == "b" else None)
    client.draw(job_id, 7)
    client.assign(job_id, PEOPLE)
    service.http.get(f"/v1/jobs/{job_id}/report?deployment=b")
    assert service.http.put(f"/v1/jobs/{job_id}/deployments/b").status_code == 409
    expected = {("submitted", None): 1, ("drawn", None): 9, ("assigned", None): 200, ("read", "a"): 1, ("read", "b"): 1}
    expected |= {("named", name): 1 for name in "abc"}
    logged = [line for line in service.events() if line["message"] == "job event" and line["job_id"] == job_id]
    for events in (client.events(job_id), logged):
        totals = dict.fromkeys(expected, 0)
        for each in events:
            totals[each["event"], each["name"]] += each["count"]
        assert totals == expected
    assert 'watchbill_events_total{event="assigned",kind="screening"}' in service.http.get("/metrics").text
    assert "secret-" not in service.log.read_text()
    for listed, whole in (("deployments", client.deployments(job_id)), ("events", client.events(job_id))):
        page = service.http.get(f"/v1/jobs/{job_id}/{listed}?limit=2").json()
        following = service.http.get(page["next"]).json()
        assert (page["total"], page["items"] + following["items"]) == (len(whole), whole[:4])
    assert [(each["name"], each["window"]) for each in client.deployments(job_id)] == [
        ("a", None),
        ("b", "06:00"),
        ("c", None),
    ]


def test_the_client_follows_pages(service, client, roster):
    names = [f"{n:03}" for n in range(201)]
    for name in names:
        client.draw_once(roster, name)
    assert [each["name"] for each in client.deployments(roster)] == names


def test_about_is_shown_with_the_job_and_on_its_report_and_passes_to_revisions(service, client):
    about = {"title": "<b>Ayton</b>", "notes": ["<script>invented</script>"]}
    request = {"game": instances.checkpoint(), "about": about}
    first = client.wait(client.submit(request, idempotency_key="about")["id"])
    second = revise(service, first["id"], {"capacity": {"ait": 1}}).json()
    assert first["about"] == second["about"] == client.request(second["id"])["about"] == about
    page = service.http.get(f"/v1/jobs/{second['id']}/report").text
    assert ["&lt;b&gt;Ayton" in page, "&lt;script&gt;invented" in page, "<script>" in page] == [True, True, False]
    with pytest.raises(Problem, match="conflict"):
        client.submit(request | {"about": {"title": "Beeville"}}, idempotency_key="about")
    with pytest.raises(Problem, match=r"/about/note: .* 'notes'"):
        client.submit(request | {"about": {"note": []}})
