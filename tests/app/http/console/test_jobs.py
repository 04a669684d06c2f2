"""The lists of sites and of one-off jobs, a job's page, and the console's files and key."""

import csv
import json

import pytest
from playwright.sync_api import expect

from tests.support import instances, sites
from tests.support.browsers import (
    MARKUP,
    SlowLink,
    check_readable,
    come_back,
    downloaded,
    enter,
    lose_answers,
    press,
    printed,
    tab_to,
    upload,
)

SETTINGS = {"root_path": "/ops", "api_keys": "north:manager-key"}
pytestmark = pytest.mark.long


@pytest.fixture(autouse=True)
def signed_in(own):
    own.http.headers["Authorization"] = "Bearer manager-key"


def visit(page, own, address):
    page.goto(f"{own.url}/console#/{address}")
    expect(page.get_by_label("Key", exact=True)).to_be_focused()
    page.keyboard.type("manager-key\n")


def choose_request(page, request):
    upload(page.get_by_label("Choose a request file"), json.dumps(request), "request.json")


def test_an_example_is_solved_drawn_and_printed_with_a_key_under_a_prefix_by_keyboard(own, page, system_program):
    addresses = []
    page.on("request", lambda request: addresses.append(request.url))
    page.goto(f"{own.url}/")
    for key, said in (("wrong", ""), ("manager-key", "That key was refused.")):
        expect(page.locator("dialog [role=alert]")).to_have_text(said)
        expect(page.get_by_label("Key", exact=True)).to_be_focused()
        page.keyboard.type(key + "\n")
    expect(page.get_by_role("heading", name="Sites", exact=True)).to_be_focused()
    enter(page, page.get_by_role("link", name="One-off plans"))
    enter(page, page.get_by_role("link", name="New one-off plan"))
    tab_to(page, page.get_by_label("An example"))
    page.keyboard.type("ch")
    expect(page.locator(".read")).to_have_text("checkpoint · Screening plan")
    enter(page, page.get_by_role("button", name="Solve"))
    expect(page.locator(".answer")).to_be_visible()
    job = page.url[-32:]
    enter(page, page.get_by_role("link", name="Draws"))
    tab_to(page, page.get_by_label("Name of a new draw"))
    page.keyboard.type("early shift\n")
    expect(page.locator(".sheet")).to_be_visible()
    check_readable(page)
    windows = own.http.get(f"/v1/jobs/{job}/deployments/early shift").json()["windows"]
    assignments = [row for window in windows for row in window["assignments"]]
    paper = "".join(printed(page, system_program("pdftotext")))
    assert {row["target"] for row in assignments} <= set(paper.split())
    assert "Download" not in paper
    rows = csv.DictReader(downloaded(page, "Download CSV").splitlines())
    assert sum(int(row["people"]) for row in rows) == sum(sum(row["teams"].values()) for row in assignments)
    assert not any("manager-key" in address for address in [*addresses, page.url])
    assert page.evaluate("[localStorage.length, document.cookie, sessionStorage.length]") == [0, "", 1]
    press(page, "Forget key")
    expect(page.get_by_role("dialog")).to_be_visible()


def test_the_list_of_plans_follows_the_service_and_leaves_out_a_sites(own, page, set_time):
    first = own.solve(instances.checkpoint())["id"]
    set_time(sites.at(sites.TUESDAY, "06:00"))
    town = sites.Remote(own.http, "town").create(sites.flights(sites.TUESDAY))
    sites_job = town.day("today")["job_id"]
    visit(page, own, "jobs")
    entries = page.locator(".entries li")
    expect(entries.first).to_contain_text(first[:8])
    request = {"game": instances.endless(), "options": {"gap": 0}, "about": {"title": MARKUP}}
    second = own.http.post("/v1/jobs", json=request).json()["id"]
    expect(entries.first).to_contain_text(MARKUP)
    expect(entries.first).to_contain_text("Being solved")
    own.http.post(f"/v1/jobs/{second}/cancel")
    come_back(page)
    expect(entries.first).not_to_contain_text("Being solved")
    page.goto(f"{own.url}/console#/jobs/{sites_job}/draws")
    expect(page.locator(".answer")).to_be_visible()
    expect(page.get_by_role("link", name="Draws")).to_have_count(0)
    expect(page.get_by_role("link", name="town")).to_have_attribute("href", "#/sites/town")
    town.ok("DELETE")


def test_the_list_of_sites_says_which_need_flights(own, page, set_time):
    set_time(sites.at(sites.TUESDAY, "06:00"))
    loaded = {"both": (sites.TUESDAY, sites.WEDNESDAY), "last": (sites.TUESDAY,), "later": (sites.WEDNESDAY,)}
    made = [sites.Remote(own.http, name).create(sites.flights(*days)) for name, days in loaded.items()]
    visit(page, own, "")
    expect(page.locator(".entries .badge")).to_have_text(["Running", "No flights tomorrow", "No flights today"])
    check_readable(page)
    for site in made:
        site.ok("DELETE")
    come_back(page)
    expect(page.get_by_text("No site yet")).to_be_visible()


def test_progress_is_live_a_lost_answer_makes_no_second_job_and_a_cancel_keeps_the_best_plan(own, page):
    before = own.http.get("/v1/jobs").json()["total"]
    visit(page, own, "new")
    choose_request(page, {"game": instances.endless(), "options": {"gap": 0, "time_limit": 90}})
    expect(page.get_by_label("Longest search")).to_have_value("90")
    lose_answers(page, lambda request: request.method == "POST")
    press(page, "Solve")
    expect(page.locator(".fault")).to_contain_text("did not answer")
    press(page, "Solve")
    expect(page.get_by_text("Best so far: expected loss")).to_be_visible()
    press(page, "Cancel")
    expect(page.locator(".badge")).to_have_text("Stopped early")
    assert own.http.get("/v1/jobs").json()["total"] == before + 1


def test_a_bad_request_names_its_place_and_an_infeasible_one_what_is_missing(own, page):
    visit(page, own, "new")
    game = instances.checkpoint()
    choose_request(page, {"game": game | {"teams": 3}})
    expect(page.locator(".fault")).to_contain_text("In the file, at /game/teams")
    choose_request(page, {"game": game | {"resources": [each | {"capacity": 1} for each in game["resources"]]}})
    press(page, "Solve")
    expect(page.get_by_role("columnheader", name="Places missing")).to_be_visible()
    press(page, "Solve it again", "link")
    expect(page.locator(".read")).to_contain_text("Screening plan")


def test_an_open_plan_says_when_a_revision_replaces_it(own, page):
    job = own.solve(instances.checkpoint())["id"]
    visit(page, own, f"jobs/{job}")
    expect(page.locator(".answer")).to_be_visible()
    revised = own.http.post(f"/v1/jobs/{job}/revisions?wait=60", json={"arrivals_factor": 0.9}).json()["id"]
    come_back(page)
    expect(page.get_by_role("link", name="Go to the plan in force")).to_have_attribute("href", f"#/jobs/{revised}")


def test_a_page_that_comes_late_leaves_the_keyboard_in_the_bar(own, page):
    visit(page, own, "new")
    expect(page.get_by_role("heading", name="New one-off plan")).to_be_focused()
    link = SlowLink(page, lambda request: "/v1/sites" in request.url)
    page.goto(f"{own.url}/console#/")
    tab_to(page, page.get_by_role("link", name="One-off plans"))
    link.next().fallback()
    expect(page.get_by_role("heading", name="Sites", exact=True)).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="One-off plans")).to_be_focused()


def test_its_files_need_no_key_and_come_under_a_strict_policy(own):
    for path in ("/console", "/console/main.js", "/console/shared/api.js", "/console/page.css"):
        answer = own.http.get(path, headers={"Authorization": ""})
        policy = answer.headers["Content-Security-Policy"]
        assert (answer.status_code, policy.startswith("default-src 'none'"), "unsafe" in policy) == (200, True, False)
    assert [own.http.get(f"/console/{name}").status_code for name in ("page.html", "..%2Fapi.py")] == [404, 404]
    assert own.http.get("/console/", follow_redirects=True).url.path == "/ops/console"
