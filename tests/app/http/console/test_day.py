"""The page of a checkpoint's day: what it shows, and the ways to other days."""

import csv
import re
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.support import sites
from tests.support.browsers import MARKUP, check_readable, come_back, downloaded, enter, press, printed, tab_to
from tests.support.day_page import card, check_sheet, fixings, visit
from tests.support.sites import TUESDAY, WEDNESDAY, at

SETTINGS = {"max_game_size": 3000}
pytestmark = pytest.mark.long


@pytest.fixture
def site(own, set_time):
    set_time(at(TUESDAY, "06:10"))
    made = sites.Remote(own.http, "town").create(sites.flights(TUESDAY, WEDNESDAY))
    made.day(WEDNESDAY)
    yield made
    made.ok("DELETE")


def outage(start, until, **capacity):
    return {"capacity": capacity, "from": f"{TUESDAY}T{start}", "until": f"{TUESDAY}T{until}"}


def test_today_has_the_sites_time_and_sheet_and_prints_and_downloads_by_keyboard(own, page, site, system_program):
    visit(page, own, site)
    expect(page.locator(".days")).to_contain_text(re.compile(r"Today, Tue 3 Jun 2031It is 06:1\d .*UTC.04:00"))
    check_sheet(page, sheet := site.sheet())
    day = site.day(TUESDAY)
    assert float(page.locator(".loss strong").inner_text()) == pytest.approx(-day["value"], rel=0.005)
    expect(page.get_by_role("link", name="Read the report")).to_have_attribute("href", f"#/jobs/{day['job_id']}")
    expect(page.locator(".tiles")).to_contain_text(f"{sum(row['count'] for row in sheet['rows'])} people")
    check_readable(page)
    enter(page, page.get_by_role("button", name="Go to the sheet"))
    expect(card(page).get_by_role("heading")).to_be_focused()
    enter(page, page.get_by_role("button", name="Print"))
    page.wait_for_function("() => prints === 1")
    (paper,) = printed(page, system_program("pdftotext"))
    assert re.search(r"town . Tue 3 Jun 2031, 06:00.07:00 . UTC.04:00 . Version 1", paper)
    assert {row["flight"] for row in sheet["rows"]} <= set(paper.split())
    assert not re.search("Download|Next day|What is short|In force now", paper)
    rows = csv.DictReader(downloaded(page, "Download CSV").splitlines())
    assert [(row["start"], int(row["count"])) for row in rows] == [(sheet["start"], r["count"]) for r in sheet["rows"]]


def test_waits_and_holds_are_merged_into_spans_and_charted(own, page, site):
    site.change([outage("07:00", "10:00", arch=5, scanner=20), outage("14:00", "16:00", scanner=0, dog=0)])
    shortfalls = site.day(TUESDAY)["shortfalls"]
    visit(page, own, site)
    held = [each["held"] for each in shortfalls if "held" in each]
    lines = [each for each in shortfalls if each.get("resource") == "scanner" and each["start"] < f"{TUESDAY}T14"]
    assert (len(held), len(lines) > 2) == (2, True)
    entries = page.locator(".troubles li")
    expect(entries.filter(has_text="held")).to_have_text(
        [re.compile(rf"14:00.16:00 {sum(held)} people of the risk level high are held")]
    )
    hours, minutes = divmod(-int(-max(each["wait_minutes"] for each in lines) // 1), 60)
    wait = " ".join([f"{hours} h"] * bool(hours) + [f"{minutes} min"] * bool(minutes))
    sentence = f"Up to {max(each['waiting'] for each in lines)} people wait at scanner for up to {wait}."
    expect(entries.filter(has_text=sentence)).to_contain_text(re.compile(f"07:00.{lines[-1]['end'][11:16]}"))
    expect(page.locator(".tiles")).to_contain_text(f"{sum(held)} people held")
    expect(page.locator(".loss")).to_contain_text("leaves out the people who are held")
    expect(page.locator("figure").filter(has_text="dog").locator("rect.closed")).to_have_count(2)
    page.get_by_text("Show the figures").click()
    arch = site.ok("GET", f"/days/{TUESDAY}/loads")["loads"][8]["resources"][0]
    row = page.locator(".loads tr").filter(has_text=re.compile("^08:00"))
    expect(row.locator("[data-label=arch]")).to_contain_text(f"{round(arch['load'])} of 5{arch['waiting']} waiting")
    check_readable(page)


def test_a_later_sheet_is_fixed_only_by_its_button_and_so_is_its_replacement(own, page, site):
    visit(page, own, site)
    check_sheet(page, site.sheet())
    before = fixings(site)
    enter(page, page.get_by_role("link", name="Next day"))
    expect(page.get_by_role("heading", name="Tomorrow, Wed 4 Jun 2031")).to_be_visible()
    for time in ("07:00", "08:00"):
        page.get_by_label("Time of the sheet").select_option(at(WEDNESDAY, time).isoformat())
        expect(card(page)).to_contain_text(re.compile(f"Sheet for {time}.*This sheet is not fixed yet"))
    assert fixings(site) == before
    enter(page, page.get_by_role("button", name="Fix and show this sheet"))
    expect(card(page).get_by_role("heading")).to_be_focused()
    assert [each["start"] for each in fixings(site)[len(before) :]] == [at(WEDNESDAY, "08:00").isoformat()]
    check_sheet(page, site.sheet(at(WEDNESDAY, "08:00")))
    site.change({"capacity": {"dog": 0}, "from": f"{WEDNESDAY}T08:00", "until": f"{WEDNESDAY}T09:00"}, wait=60)
    come_back(page)
    expect(page.get_by_role("button", name="Fix and show this sheet")).to_be_visible()
    assert (card(page).locator("table").count(), len(site.record("sheet"))) == (0, 2)


def test_yesterday_shows_only_what_was_served_and_every_change_that_held(own, page, site, set_time):
    sheet = site.sheet()
    made = site.change([outage("10:00", "11:00", dog=0) | {"by": "Ann"}, outage("15:00", "16:00", dog=30)], wait=60)
    set_time(at(TUESDAY, "10:30"))
    site.ok("DELETE", f"/changes/{made['changes'][0]['id']}", by="Bob")
    set_time(at(WEDNESDAY, "06:10"))
    site.day(WEDNESDAY)
    site.sheet()
    before = fixings(site)
    visit(page, own, site)
    press(page, "Previous day", "link")
    expect(page.get_by_role("heading", name="Yesterday, Tue 3 Jun 2031")).to_be_visible()
    expect(page.locator(".entries li")).to_have_count(2)
    expect(page.locator(".entries li").first).to_contain_text("by Ann. Withdrawn at 10:30 by Bob.")
    expect(page.locator(".tiles")).to_contain_text("People expected")
    chooser = page.get_by_label("Time of the sheet")
    expect(chooser.locator("option")).to_have_text(["Choose a time", re.compile("06:00.07:00, ended, version 1")])
    chooser.select_option(index=1)
    check_sheet(page, sheet)
    expect(card(page)).to_contain_text("Ended")
    expect(page.get_by_role("link", name="Previous day")).not_to_have_attribute("href", re.compile("."))
    check_readable(page)
    assert fixings(site) == before


def test_a_day_with_no_sheet_or_no_flights_says_so_and_the_date_field_has_limits(own, page, site, set_time):
    thursday, saturday = (TUESDAY + timedelta(days) for days in (2, 4))
    site.ok("PUT", "/flights", {"flights": sites.flights(saturday)})
    set_time(at(WEDNESDAY, "06:10"))
    visit(page, own, site, TUESDAY)
    expect(card(page)).to_contain_text("No sheet was served on this day.")
    picker = page.get_by_label("Another date")
    assert [picker.get_attribute(name) for name in ("min", "max")] == [str(TUESDAY), str(saturday)]
    picker.fill(str(thursday))
    picker.press("Enter")
    expect(page.get_by_role("heading", name="No flights are loaded for Thu 5 Jun 2031")).to_be_visible()
    expect(page.get_by_role("link", name="Load flights")).to_have_attribute("href", "#/sites/town/settings")
    expect(card(page)).to_be_hidden()
    check_readable(page)
    press(page, "Sat 7 Jun 2031", "link")
    expect(page.locator(".tiles")).to_contain_text("650 people")
    assert site.record("sheet") == []
    visit(page, own, site, "2031-02-30")
    expect(page.locator(".fault")).to_contain_text("The date in this address")


def test_users_text_stays_text_and_warnings_are_in_plain_words(own, page, set_time):
    set_time(at(TUESDAY, "06:10"))
    checkpoint = {
        "risk_levels": [{"id": MARKUP, "attacker_probability": 1, "share": 1}],
        "resources": [{"id": MARKUP, "capacity": 30, "detection": {"on-body": 0.5, "in-bag": 0.5}}],
        "teams": [{"id": MARKUP, "resources": [MARKUP]}],
    }
    flights = [{"flight": "XA1", "departure": f"{TUESDAY}T08:00"}]
    site = sites.Remote(own.http, "odd").create(flights, checkpoint=checkpoint, notes=[MARKUP])
    change = site.change({"capacity": {MARKUP: 20}}, wait=60)
    visit(page, own, site)
    for part in (".troubles", ".warnings", "figcaption", ".team"):
        expect(page.locator(part).first).to_contain_text(MARKUP)
    warnings = page.locator(".warnings")
    for words in ("has no end", "loss of 1 of 1 flight is invented", "seats on 1 of 1", "Wed 4 Jun", "boarding passes"):
        expect(warnings).to_contain_text(words)
    expect(warnings).not_to_contain_text(change["id"])
    expect(page.locator(".loss")).to_contain_text("invented figures")
    assert page.locator("main img").count() == 0
    check_readable(page)
    site.ok("DELETE")


def test_a_refresh_keeps_the_focus_the_scrolling_and_what_is_open_or_chosen(own, page, site):
    site.sheet(at(TUESDAY, "09:00"))
    visit(page, own, site)
    page.get_by_text("Show the figures").click()
    page.get_by_label("Time of the sheet").select_option(at(TUESDAY, "09:00").isoformat())
    expect(card(page)).to_contain_text("Not yet in force")
    tab_to(page, page.get_by_role("button", name="Download CSV"))
    place = card(page).bounding_box()["y"]
    site.change(outage("15:00", "16:00", dog=0), wait=60)
    come_back(page)
    expect(page.locator(".loads td", has_text="Closed")).to_be_visible()
    expect(page.get_by_role("button", name="Download CSV")).to_be_focused()
    expect(card(page).get_by_role("heading")).to_contain_text("Sheet for 09:00")
    assert card(page).bounding_box()["y"] == pytest.approx(place, abs=2)


def test_a_day_that_cannot_be_planned_says_so_and_another_day_does_not(own, page, site):
    site.ok("PUT", "/flights", {"flights": sites.flights(WEDNESDAY, times=["12:00"] * 200)})
    visit(page, own, site, WEDNESDAY)
    expect(page.locator(".fault")).to_contain_text("The last attempt to plan this day failed")
    expect(page.locator(".answer")).to_be_hidden()
    check_readable(page)
    press(page, "Back to today", "link")
    check_sheet(page, site.sheet())
    expect(page.locator(".fault")).to_have_count(0)


def test_the_hour_that_the_clocks_repeat_has_two_sheets_that_say_their_zones(own, page, set_time):
    sunday = date(2031, 11, 2)
    set_time(at(sunday, "01:30"))
    site = sites.Remote(own.http, "autumn").create(sites.flights(sunday))
    visit(page, own, site)
    expect(card(page)).to_contain_text(re.compile(r"Sheet for 01:00.01:00 \(UTC.04:00 to UTC.05:00\)"))
    assert "01:00 to 01:00 (UTC-04:00 to UTC-05:00)" in site.call("GET", "/sheet", format="html").text
    set_time(at(sunday, "01:30").replace(fold=1))
    come_back(page)
    expect(card(page)).to_contain_text(re.compile("01:00.02:00 . UTC.05:00"))
    expect(page.locator(".tiles")).to_contain_text(re.compile("01:00.02:00 .UTC.05:00."))
    expect(page.locator(".loads tbody tr")).to_have_count(24)
    site.ok("DELETE")


def test_a_past_day_marks_the_changes_that_were_replaced_or_overruled(own, page, site, set_time):
    for time in ("17:30", "18:00"):
        site.change({"flight": "XA5", "date": str(TUESDAY), "departure": f"{TUESDAY}T{time}"})
    site.change(outage("10:00", "12:00", dog=0))
    undone = site.change(outage("10:00", "12:00", dog=30))
    set_time(at(TUESDAY, "10:30"))
    site.ok("DELETE", f"/changes/{undone['id']}")
    set_time(at(WEDNESDAY, "06:10"))
    visit(page, own, site, TUESDAY)
    entries = page.locator(".entries li")
    expect(entries.filter(has_text="Replaced at 06:1")).to_contain_text("now leaves at 17:30")
    expect(entries.filter(has_text="overruled part of it")).to_contain_text("dog is down")
    check_readable(page)


def test_the_plans_sensitivity_comes_on_request_and_goes_with_its_plan(own, page, site):
    visit(page, own, site)
    figures = page.locator(".report")
    for change in (outage("07:00", "08:00", dog=0), outage("09:00", "11:00", scanner=20)):
        expect(page.locator(".loss strong")).to_be_visible()
        press(page, "How far can it be trusted?")
        worst = site.ok("GET", "/days/today/sensitivity")["sensitivity"]["worst"]
        expect(figures).to_contain_text(re.compile(rf"If the inputs are off.*At worst\D*{-worst:.4g}", re.DOTALL))
        expect(figures).to_contain_text(re.compile(r"each flight's loss.*Loss of XA\d", re.DOTALL))
        expect(figures).not_to_contain_text(re.compile(r"target|[Pp]ayoff|XA\d 2031"))
        check_readable(page)
        site.change(change, wait=60)
        come_back(page)
        expect(figures).to_have_count(0)


def test_a_warning_does_not_split_the_name_of_an_airport_that_has_a_space(page, own):
    page.goto(f"{own.url}/console")
    notice = {"code": "unreachable_flights", "count": 2, "ids": [f"DAL XA1 {TUESDAY}", f"New York XA2 {TUESDAY}"]}
    words = """async ([notice, date]) => {
      const module = new URL("day/warnings.js", document.querySelector("script[type=module]").src);
      return (await import(module)).warningList([notice], date)[1].textContent;
    }"""
    assert page.evaluate(words, [notice, str(TUESDAY)]).endswith("XA1 from DAL and New York XA2.")
