"""The page and the sheet of a named draw show that draw, for every kind of game."""

import csv

import pytest

from app import examples
from tests.support import instances
from tests.support.pages import Page, report

NAMES = [each["name"] for each in examples.listed() if "newark" not in each["name"]]


def records(kind, deployment):
    """What a sheet should hold, by its columns' headings."""
    if kind == "screening":
        return [
            {"window": window["id"], "target": row["target"], "risk_level": row["risk_level"], "team": team}
            | {"people": str(people)}
            for window in deployment["windows"]
            for row in window["assignments"]
            for team, people in row["teams"].items()
        ]
    if kind in ("schedules", "staffing"):
        return [{"resource": r, "schedule": s} for r, taken in deployment["assignments"].items() for s in taken]
    if kind == "allocation":
        return [{"asset": asset, "object": item, "amount": str(n)} for asset, item, n in deployment["cells"]]
    return [deployment] if kind == "matrix" else [{"post": post} for post in deployment["posts"]]


def assert_sheet(service, path, kind, deployment):
    lines = service.http.get(path, params={"format": "csv"}).content.decode("utf-8-sig").splitlines()
    rows, job_id = csv.DictReader(lines), path.split("/")[3]
    if kind == "tours":  # Its other columns come from the game, and have tests of their own.
        legs = [(tour["base"], flight, job_id) for tour in deployment["tours"] for flight in tour["flights"]]
        assert sorted((row["base"], row["flight"], row["job_id"]) for row in rows) == sorted(legs)
        return
    wanted = [each | {"job_id": job_id} for each in records(kind, deployment)]
    assert (list(rows), rows.fieldnames) == (wanted, list(wanted[0]))


@pytest.mark.parametrize("name", NAMES)
def test_a_named_draws_page_and_sheet_show_it_and_not_the_results_first(service, name):
    game = instances.example(name)
    job = service.solve(game, seed=1)
    path, result = f"/v1/jobs/{job['id']}", job["result"]
    draws = ((f"day {n}", service.http.put(f"{path}/deployments/day {n}").json()) for n in range(200))
    day, deployment = next(each for each in draws if not each[1].items() >= result["deployments"][0].items())
    plain, named = (Page(service.http.get(f"{path}/report", params=q).text) for q in ({}, {"deployment": day}))
    assert (plain.answers, plain.tables) == ((local := report(game, result)).answers, local.tables)
    assert named.tables == report(game, result | {"deployments": [deployment]}).tables != plain.tables
    assert f"Deployment “{day}”" in named.root.texts("h2")
    assert [bool(page.root.texts("p", "sample")) for page in (plain, named)] == [True, False]
    for page, words in ((plain, "Sample, not issued"), (named, day)):  # At the top of every printed page.
        assert {f"· {words} · Job {job['id']}" in each for each in page.root.texts("tr", "running")} == {True}
    assert_sheet(service, f"{path}/deployments/{day}", game["kind"], deployment)


def test_a_draw_of_one_window_shows_that_window_alone_and_an_unknown_name_shows_nothing(service):
    path = f"/v1/jobs/{service.solve(instances.checkpoint())['id']}"
    deployment = service.http.put(f"{path}/deployments/late?window=07:00").json()
    assert list(Page(service.http.get(f"{path}/report?deployment=late").text).tables) == ["07:00"]
    assert_sheet(service, f"{path}/deployments/late", "screening", deployment)
    assert service.http.get(f"{path}/report?deployment=early").json()["code"] == "not_found"


def test_it_opens_with_its_title_date_job_invented_inputs_and_gain(service):
    request = examples.request("checkpoint") | {"options": {"compare": True}}
    request["about"]["notes"].append("Some `<rows>` were left out.")
    job = service.http.post("/v1/jobs?wait=60", json=request).json()
    page = Page(service.http.get(f"/v1/jobs/{job['id']}/report").text)
    (body,) = page.root.all("body")
    opening = [
        "A small checkpoint",
        job["finished_at"][:10],
        job["id"],
        "numbers are invented",
        "53% less loss",
        "Expected loss",
        "Some <rows> were",
    ]
    assert (places := [body.text.index(words) for words in opening]) == sorted(places)


def test_one_hour_one_base_or_the_summary_can_be_had_alone(service):
    day, roster = (f"/v1/jobs/{service.solve(instances.example(name))['id']}" for name in ("checkpoint", "marshals"))
    for path, query, summary, tables in (
        (day, "window=07:00", False, ["07:00"]),
        (day, "part=sheets", False, ["06:00", "07:00"]),
        (day, "part=summary", True, []),
        (roster, "resource=DAL", False, ["DAL"]),
    ):
        page = Page(service.http.get(f"{path}/report?{query}").text)
        assert (bool(page.root.all("section", "answer")), list(page.tables)) == (summary, tables)
    service.http.put(f"{day}/deployments/late?window=07:00")
    undrawn = f"/v1/jobs/{service.solve(instances.checkpoint(), deployments=0)['id']}"
    for path, query, words in (
        (undrawn, "window=7:00", "The nearest is '07:00'"),
        (day, "window=7:00", "The nearest is '07:00'"),
        (day, "deployment=late&window=06:00", "no window '06:00'"),
        (day, "resource=ait", "Only a roster"),
        (day, "part=summary&window=07:00", "whole plan"),
        (roster, "window=07:00", "Only a screening"),
    ):
        answer = service.http.get(f"{path}/report?{query}")
        assert (answer.status_code, words in answer.text) == (422, True)


def test_a_superseded_plan_and_a_what_if_say_so(service):
    def standing(job):
        return Page(service.http.get(f"/v1/jobs/{job['id']}/report").text).root.texts("p", "standing")

    plan = service.solve(instances.checkpoint())
    tried, revised = (
        service.http.post(
            f"/v1/jobs/{plan['id']}/revisions?wait=60", json={"capacity": {"ait": 9}, "what_if": each}
        ).json()
        for each in (True, False)
    )
    assert standing(plan) == [f"This plan is superseded: job {revised['id']} has revised it."]
    assert (standing(tried)[0].startswith("This is a what-if"), standing(revised)) == (True, [])
