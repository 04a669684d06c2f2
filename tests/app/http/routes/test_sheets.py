"""Named deployments across revisions, on a service with workers."""

import csv
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import instances, rules


def revised(service, job_id, **changes):
    return service.http.post(f"/v1/jobs/{job_id}/revisions?wait=60", json=changes).raise_for_status().json()["id"]


def put(service, job_id, name, **query):
    return service.http.put(f"/v1/jobs/{job_id}/deployments/{name}", params=query)


def get(service, job_id, name, **query):
    return service.http.get(f"/v1/jobs/{job_id}/deployments/{name}", params=query)


def items(service, job_id, listed):
    return service.http.get(f"/v1/jobs/{job_id}/{listed}").json()["items"]


def test_a_sheet_that_a_revision_makes_illegal_is_replaced_once_and_no_other_is(service):
    first = service.solve(instances.checkpoint())["id"]
    six, seven = (put(service, first, hour[:2], window=hour).json() for hour in ("06:00", "07:00"))
    second = revised(service, first, capacity={"ait": 0}, until_window="06:00")

    refused = put(service, first, "06", window="06:00").json()
    assert (refused["code"], refused["job_id"]) == ("superseded", second)
    with ThreadPoolExecutor(6) as callers:
        answers = list(callers.map(lambda _: put(service, second, "06", window="06:00"), range(6)))
    assert sorted(each.status_code for each in answers) == [200] * 5 + [201]
    new = get(service, second, "06").json()
    assert [each.json() for each in answers] == [new] * 6
    assert ("scanner" in str(six), "scanner" in str(new), six["job_id"], new["job_id"]) == (True, False, first, second)
    assert put(service, first, "06", window="06:00").json()["code"] == "superseded"
    assert [put(service, each, "07", window="07:00").json() for each in (first, second)] == [seven, seven]

    third = revised(service, second, remove_targets=["UA1096"])
    rows = list(csv.DictReader(get(service, third, "06", format="csv").content.decode("utf-8-sig").splitlines()))
    assert {(row["target"], row["job_id"]) for row in rows} == {("US1895", third)}
    assert [get(service, each, "06").json() for each in (first, second)] == [six, new]
    listed = [(each["name"], each["job_id"]) for each in items(service, first, "deployments")]
    assert listed == [("06", first), ("07", first), ("06", second), ("06", third)]
    for job_id in (second, third):
        replaced = [each for each in items(service, job_id, "events") if each["event"] == "replaced"]
        assert [(each["name"], each["count"]) for each in replaced] == [("06", 1)]


def test_a_replaced_sheet_does_not_come_back_when_a_second_revision_makes_it_legal_again(service):
    first = service.solve(game := instances.checkpoint())["id"]
    old = put(service, first, "06", window="06:00").json()
    second = revised(service, first, capacity={"ait": 0})
    new = put(service, second, "06", window="06:00").json()
    usual = {each["id"]: each["capacity"] for each in game["resources"]}
    third = revised(service, second, capacity=usual)
    assert put(service, first, "06", window="06:00").json()["code"] == "superseded"
    assert [get(service, each, "06").json() for each in (first, second, third)] == [old, new, new]
    for job_id in (first, second, third):
        assert [each["name"] for each in items(service, job_id, "events") if each["event"] == "read"][:1] == ["06"]


def test_a_name_that_an_old_job_never_had_gets_the_sheet_in_force_for_its_own_window(service):
    first = service.solve(instances.checkpoint())["id"]
    second = revised(service, first, arrivals_factor=0.9)
    assert "scanner" in put(service, second, "06", window="06:00").text
    put(service, second, "day")
    assert [put(service, second, "06").status_code, put(service, second, "day", window="06:00").status_code] == [
        409
    ] * 2
    # The scanner closes in the first of two revisions, so the second alone takes nothing from the sheet.
    fourth = revised(service, revised(service, second, capacity={"ait": 0}), capacity={"wtmd": 10_000})
    sheet = get(service, first, "06").json()
    assert (sheet["job_id"], [each["id"] for each in sheet["windows"]]) == (fourth, ["06:00"])
    assert "scanner" not in str(sheet)


def test_a_whole_days_replacement_keeps_the_windows_that_are_still_legal(service):
    game = instances.checkpoint()
    game["targets"] = [{"id": f"f{n}", "loss": 1 + n / 7} for n in range(30)]
    for window in game["windows"]:
        window["arrivals"] = {each["id"]: {"high": 1, "low": 4} for each in game["targets"]}
    first = service.solve(game)["id"]
    old = put(service, first, "day").json()
    second = revised(service, first, capacity={"ait": 0}, until_window="06:00")
    new = put(service, second, "day").json()
    assert new["windows"][1] == old["windows"][1]
    rules.check(service.http.get(f"/v1/jobs/{second}/request").json()["game"], new, {})


def test_a_report_shows_the_sheet_in_force_and_calls_only_an_old_jobs_superseded(service):
    first = service.solve(instances.checkpoint())["id"]
    for hour in ("06:00", "07:00"):
        put(service, first, hour[:2], window=hour)
    second = revised(service, first, capacity={"ait": 0}, until_window="06:00")

    def page(job_id, name, **query):
        return service.http.get(f"/v1/jobs/{job_id}/report", params={"deployment": name, **query}).text

    assert ["× scanner" in page(each, "06") for each in (first, second)] == [True, False]
    assert ["superseded" in page(each, "07", part="sheets") for each in (first, second)] == [True, False]
    assert "still in force" in page(second, "07")
    assert [f"· 06 · Job {each}" in page(each, "06") for each in (first, second)] == [True, True]


@pytest.fixture
def roster(service):
    """Three marshals and sixty tours, so that two draws are seldom alike."""
    game = {
        "kind": "schedules",
        "targets": [{"id": f"f{n}", "loss": 1} for n in range(60)],
        "schedules": [{"id": f"t{n}", "targets": [f"f{n}"]} for n in range(60)],
        "resources": [{"id": "base", "count": 3}],
    }
    return service.solve(game)["id"]


def tours(answer):
    return set(answer.raise_for_status().json()["assignments"]["base"])


@pytest.mark.parametrize("order", [("friday", "friday-2"), ("friday-2", "friday")])
def test_a_kept_roster_is_issued_under_the_kept_name_and_one_new_name(service, roster, order):
    gone, *others = tours(put(service, roster, "friday"))
    saturday = put(service, roster, "saturday").json()
    job_id = revised(service, roster, keep="friday", remove_schedules=[gone])
    one, other = (tours(put(service, job_id, name)) for name in order)
    assert one == other > set(others)
    assert gone not in one
    for name, words in (("sunday", "issued its roster as 'friday-2'"), ("saturday", "drawn without them")):
        refused = put(service, job_id, name)
        assert (refused.status_code, words in refused.text, f"{roster}/request" in refused.text) == (409, True, True)
    assert (get(service, job_id, "saturday").status_code, get(service, roster, "saturday").json()) == (409, saturday)


def test_of_racing_new_names_one_is_issued(service, roster):
    put(service, roster, "friday")
    job_id = revised(service, roster, keep="friday", counts={"base": 4})
    with ThreadPoolExecutor(8) as callers:
        answers = list(callers.map(lambda n: put(service, job_id, f"name {n}"), range(8)))
    assert sorted(each.status_code for each in answers) == [201] + [409] * 7


@pytest.mark.parametrize("pattern", ["2026-12-{}", "roster_202612{}", "{}.12.2026", "wed2026-12-{}"])
def test_the_new_name_cannot_be_another_days(service, roster, pattern):
    today, tomorrow = pattern.format(24), pattern.format(25)
    old = put(service, roster, today).json()
    job_id = revised(service, roster, keep=today, counts={"base": 4})
    assert "another day" in put(service, job_id, tomorrow).json()["detail"]
    assert (len(tours(put(service, job_id, "amended"))), put(service, job_id, today).json()) == (4, old)
    job_id = revised(service, job_id, keep="amended", counts={"base": 5})
    assert [put(service, job_id, name).status_code for name in (tomorrow, f"{today} b")] == [409, 201]


@pytest.mark.parametrize("same_day", ["20270106-b", "6.1.2027 b"])
def test_the_new_name_may_write_the_same_day_differently(service, roster, same_day):
    put(service, roster, "2027-01-06")
    job_id = revised(service, roster, keep="2027-01-06", counts={"base": 4})
    assert [put(service, job_id, name).status_code for name in ("2027-06-01", same_day)] == [409, 201]


def test_an_old_name_keeps_the_newest_roster_also_when_a_revision_between_issued_none(service, roster):
    gone = min(first := tours(put(service, roster, "friday")))
    job_id = revised(service, roster, keep="friday", remove_schedules=[gone])
    held = tours(put(service, job_id, "friday-2"))
    unused = sorted({f"t{n}" for n in range(60)} - held - first)
    job_id = revised(
        service, revised(service, job_id, remove_schedules=unused[:1]), keep="friday", remove_schedules=unused[1:2]
    )
    assert set(service.http.get(f"/v1/jobs/{job_id}/request").json()["game"]["resources"][0]["fixed"]) == held


@pytest.mark.parametrize("keep", [{}, {"keep": "friday"}, {"keep": "friday-2"}], ids=str)
def test_a_second_revision_keeps_the_roster_that_people_hold_under_all_of_its_names(service, roster, keep):
    gone, also_gone, _ = tours(put(service, roster, "friday"))
    second = revised(service, roster, keep="friday", remove_schedules=[gone])
    held = tours(put(service, second, "friday-2"))
    assert service.http.post(f"/v1/jobs/{second}/revisions", json={}).status_code == 422
    third = revised(service, second, remove_schedules=[also_gone], counts={"base": 2}, **keep)
    assert [tours(put(service, third, name)) for name in ("friday", "friday-2", "friday-3")] == [held - {also_gone}] * 3
    assert put(service, third, "saturday").status_code == 409


def test_the_names_of_another_days_kept_roster_do_not_get_this_ones_tours(service, roster):
    friday, saturday = (tours(put(service, roster, name)) for name in ("friday", "saturday"))
    second = revised(service, roster, keep="friday", counts={"base": 4})
    third = revised(service, second, keep="saturday", remove_schedules=list(friday - saturday))
    assert (put(service, third, "friday").status_code, tours(put(service, third, "saturday"))) == (409, saturday)


def test_a_what_if_and_its_revisions_issue_nothing_and_are_on_the_plans_record(service):
    plan = service.solve(instances.checkpoint())["id"]
    first = revised(service, plan, capacity={"ait": 9}, what_if=True)
    second = revised(service, first, capacity={"ait": 8})
    passengers = [{"id": "1", "window": "06:00", "target": "UA1096", "risk_level": "low"}]
    for job_id in (first, second):
        assigned = service.http.post(f"/v1/jobs/{job_id}/assignments", json={"passengers": passengers})
        for answer in (put(service, job_id, "a"), assigned):
            assert (answer.status_code, answer.json()["code"]) == (409, "what_if")
    assert [each["name"] for each in items(service, plan, "events") if each["event"] == "what_if"] == [first, second]
    logged = [each for each in service.events() if each.get("event") == "what_if" and each["job_id"] == plan]
    assert [each["name"] for each in logged] == [first, second]
