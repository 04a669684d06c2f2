"""The page of a marshal site's day, and the page of a draw key."""

import csv
import re

import pytest
from playwright.sync_api import expect

from tests.support import marshals, sites
from tests.support.browsers import MARKUP, check_readable, come_back, downloaded, enter, press, printed, tab_to
from tests.support.day_page import card, check_sheet, fixings, visit
from tests.support.marshals import TUESDAY, WEDNESDAY, at

SETTINGS = {"api_keys": "north:manager-key", "draw_keys": "north:any-key,north/south/base=HOU:base-key"}
pytestmark = pytest.mark.long

TIMETABLE = "XA1 DAL DEN 08:00, XA2 DEN DAL 11:00, XA3 HOU PHX 09:00, XA4 PHX HOU 12:00, XA5 BWI LAX 15:00"
PEOPLE = [*marshals.people(DAL=1, HOU=1), {"id": MARKUP, "base": "HOU", "days_off": "Mon-Sun"}]


@pytest.fixture(autouse=True)
def signed_in(own, page):
    own.http.headers["Authorization"] = "Bearer manager-key"
    use_key(page, own, "manager-key")


@pytest.fixture
def site(own, set_time):
    set_time(at(TUESDAY, "06:00"))
    made = sites.Remote(own.http, "south")
    made.ok("PUT", "", {"kind": "marshals", "timezone": marshals.ZONE.key, "marshals": PEOPLE, "rules": marshals.RULES})
    made.ok("PUT", "/flights", {"flights": marshals.timetable(TIMETABLE, TUESDAY, WEDNESDAY)})
    made.day(WEDNESDAY)
    yield made
    made.ok("DELETE")


def use_key(page, own, key):
    page.goto(f"{own.url}/console/icon.svg")
    page.evaluate("key => sessionStorage.setItem('watchbill key /console', key)", key)


def open_with_draw_key(page, own, site, key):
    use_key(page, own, key)
    page.goto(f"{own.url}/console#/sites/{site.name}")


def test_a_roster_is_filtered_printed_by_base_and_downloaded_and_keeps_its_filter(own, page, site, system_program):
    visit(page, own, site)
    duties = card(page).locator("tbody tr")
    expect(duties).to_have_text([re.compile("DAL1XA1 DAL 08:00 . DEN 08:00XA2 DEN 10:00"), re.compile("HOU1XA3.*XA4")])
    expect(card(page).locator(".free")).to_have_text(f"Day off: {MARKUP}")
    check_readable(page)
    pages = printed(page, system_program("pdftotext"))
    assert [re.findall(r"Tue 3 Jun 2031 . UTC.05:00 . Version 1 . Base (\w+)", each) for each in pages] == [
        ["DAL"],
        ["HOU"],
    ]
    tab_to(page, page.get_by_label("Base"))
    page.keyboard.type("H")
    expect(duties).to_have_count(1)
    assert {row["marshal"] for row in csv.DictReader(downloaded(page, "Download CSV").splitlines())} == {"HOU1"}
    page.get_by_role("combobox", name="Marshal").select_option("HOU1")
    expect(card(page).locator(".free")).to_have_count(0)
    site.change({"marshal": "HOU1", "absent": True})
    come_back(page)
    expect(card(page).locator(".free")).to_have_text("Sick or away: HOU1 (from 06:00, site time)")
    expect(card(page)).to_contain_text(re.compile("marshal HOU1.*Version 2"))
    check_readable(page)


def test_marshals_with_no_duty_are_told_apart_and_warnings_name_flights_in_words(own, page, site):
    site.ok("PUT", "/marshals", {"marshals": [*PEOPLE, *({"id": name, "base": "HOU"} for name in ("Ida", "Sam"))]})
    site.change({"marshal": "Sam", "absent": True, "from": f"{TUESDAY}T10:00", "until": f"{TUESDAY}T14:00"})
    visit(page, own, site)
    wanted = ["Sick or away: Sam (from 10:00 until 14:00, site time)", f"Day off: {MARKUP}", "Free, with no duty: Ida"]
    expect(card(page).locator(".free")).to_have_text(wanted)
    expect(page.locator(".warnings")).to_contain_text("leaves out: XA5 from BWI.")
    check_readable(page)


def test_a_time_at_an_airport_with_no_known_zone_is_not_passed_off_as_local(own, page, site):
    legs = [("Z1", "HOU", "FIELD9", 14), ("Z2", "FIELD9", "HOU", 16)]
    for number, origin, to, hour in legs:
        times = {"departure": f"{TUESDAY}T{hour}:00-05:00", "arrival": f"{TUESDAY}T{hour + 1}:00-05:00"}
        site.change({"flight": number, "origin": origin, "destination": to, **times})
    site.change({"flight": "Z1", "date": str(TUESDAY), "min_coverage": 1})
    visit(page, own, site)
    expect(card(page)).to_contain_text("HOU 14:00 \N{EN DASH} FIELD9 15:00 (UTC−05:00, not local time)")
    check_readable(page)
    assert site.call("GET", "/sheet", format="html").text.count("(UTC-05:00, not local time)") == 2


def test_bare_flights_and_stranded_marshals_are_named(own, page, site, set_time):
    set_time(at(TUESDAY, "09:30"))
    site.change([{"flight": name, "date": str(TUESDAY), "cancelled": True} for name in ("XA2", "XA4")])
    site.change({"flight": "XA5", "date": str(TUESDAY), "min_coverage": 1})
    visit(page, own, site)
    expect(page.locator(".tiles")).to_contain_text("1 flight bare, 2 stranded")
    wanted = ["XA5.*from BWI to LAX at 16:00", "DAL1.*stranded at DEN from 09:00", "HOU1.*stranded at PHX"]
    expect(page.locator(".troubles li")).to_have_text([re.compile(each) for each in wanted])
    expect(card(page).locator("tbody tr").first).to_contain_text("Stranded at DEN: this duty does not end at the base.")
    check_readable(page)
    press(page, "Next day", "link")
    press(page, "Issue and show this roster")
    expect(card(page).locator(".warning")).to_contain_text(["DAL1 is stranded at DEN", "HOU1 is stranded at PHX"])
    expect(card(page).locator(".free")).to_have_text(f"Day off: {MARKUP}")


def test_tomorrow_is_issued_only_by_its_button(own, page, site):
    visit(page, own, site, WEDNESDAY)
    expect(card(page)).to_contain_text("This roster has not been issued")
    assert (site.day(WEDNESDAY)["issued"], site.record("sheet")) == (False, [])
    enter(page, page.get_by_role("button", name="Issue and show this roster"))
    expect(card(page).get_by_role("heading", name="Roster for Wed 4 Jun 2031")).to_be_focused()
    expect(page.locator(".tiles")).to_contain_text("Issued, version 1")


def test_yesterday_is_read_only_on_request_and_has_none_of_todays_marshals(own, page, site, set_time):
    set_time(at(WEDNESDAY, "01:00"))
    site.ok("PUT", "/marshals", {"marshals": [*PEOPLE, {"id": "Newcomer", "base": "DAL"}]})
    site.day(WEDNESDAY)
    before = fixings(site)
    visit(page, own, site, TUESDAY)
    expect(page.get_by_text("No change held on this day.")).to_be_visible()
    assert fixings(site) == before
    press(page, "Show the roster that was issued")
    expect(card(page).locator("tbody tr")).to_have_count(2)
    expect(card(page)).not_to_contain_text(re.compile("Newcomer|no duty|Day off"))


def test_a_bases_key_sees_and_downloads_its_part_and_issues_tomorrow_only_on_request(own, page, site, set_time):
    open_with_draw_key(page, own, site, "base-key")
    expect(card(page).locator("tbody tr")).to_have_text([re.compile("HOU1")])
    assert {row["base"] for row in csv.DictReader(downloaded(page, "Download CSV").splitlines())} == {"HOU"}
    press(page, "Show a duty from yesterday")
    expect(page.locator(".fault")).to_contain_text("This key may not read that sheet")
    check_readable(page)
    assert not site.day(WEDNESDAY)["issued"]
    press(page, "Issue and show tomorrow's roster")
    expect(card(page)).to_contain_text("Roster for Wed 4 Jun 2031Not yet in force")
    set_time(at(WEDNESDAY, "00:01"))
    come_back(page)
    expect(card(page)).to_contain_text("Roster for Wed 4 Jun 2031In force now")


def test_a_draw_key_follows_a_checkpoints_sheet_until_the_flights_run_out(own, page, set_time):
    set_time(sites.at(TUESDAY, "06:10"))
    town = sites.Remote(own.http, "town").create(sites.flights(TUESDAY))
    town.day(TUESDAY)
    open_with_draw_key(page, own, town, "any-key")
    check_sheet(page, town.sheet())
    set_time(sites.at(TUESDAY, "07:10"))
    check_sheet(page, town.sheet())
    assert {each["start"][11:16] for each in town.record("sheet")} == {"06:00", "07:00"}
    set_time(sites.at(WEDNESDAY, "07:10"))
    come_back(page)
    expect(card(page)).to_contain_text("No flights are loaded for that day")
    expect(card(page).locator("table")).to_have_count(0)
    town.ok("DELETE")
