"""A marshal site's forms for changes, its search for a flight, and whom each change is said to move."""

import hashlib
import itertools
import re

import pytest
from playwright.sync_api import expect

from tests.support.browsers import MARKUP, SlowLink, check_readable, come_back, enter, lose_answers, press
from tests.support.change_forms import Panel, is_change, is_withdrawal
from tests.support.marshals import RULES, TUESDAY, ZONE, at, local, timetable
from tests.support.sites import Remote

SETTINGS = {"api_keys": "north:manager-key"}
pytestmark = pytest.mark.long
_numbers = itertools.count()
FLIGHTS = (
    "XA1 DAL DEN 10:00, XA2 DEN DAL 12:00, XB1 HOU PHX 10:30, XB2 PHX HOU 13:00, XA10 DAL LAX 06:00, XC1 BWI DEN 15:00"
)
"""Each base has one tour, so the roster is known. XA10 leaves early, and no tour holds XC1."""
MARSHALS = [{"id": "Ann", "base": "DAL"}, {"id": MARKUP, "base": "HOU"}]


@pytest.fixture
def panel(own, page, set_time):
    set_time(at(TUESDAY, "07:00"))
    site = Remote(own.http, f"air-{next(_numbers)}", {"Authorization": "Bearer manager-key"})
    site.ok("PUT", "", {"kind": "marshals", "timezone": ZONE.key, "marshals": MARSHALS, "rules": RULES})
    site.ok("PUT", "/flights", {"flights": timetable(FLIGHTS, TUESDAY)})
    assert len(site.sheet()["rows"]) == 4
    panel = Panel(page, own, site)
    page.get_by_label("Key", exact=True).fill("manager-key")
    page.keyboard.press("Enter")
    yield panel
    site.ok("DELETE")


def test_a_sick_marshal_is_counted_in_the_preview_and_named_with_his_base_afterwards(page, panel):
    panel.site.change({"flight": "XA1", "date": str(TUESDAY), "min_coverage": 1})
    panel.open("Marshal sick or away", typed={"Marshal": "Anne", "Your name": "Dee"})
    panel.refused("The site has no marshal called “Anne”")
    panel.type({"Marshal": "ann"})
    preview = panel.previewed()
    assert all(words in preview for words in ("1 marshal is moved", "1 required flight is left bare", "1 flight loses"))
    assert not any(name in preview for name in ("Ann", "XA", "DAL"))
    lose_answers(page, is_change)
    press(panel.form, "Apply")
    expect(panel.notice).to_contain_text("Ann (DAL) had XA1 (DAL to DEN) and XA2 (DEN to DAL), and now has no duty.")
    expect(panel.notice).to_contain_text("1 required flight is left bare: XA1 from DAL at 10:00.")
    sick = panel.stored()[-1]["id"]
    key = hashlib.sha256(b"manager-key").hexdigest()[:12]
    expect(panel.items.first).to_contain_text(f"by Dee (key {key}). It changed the sheets of DAL.")
    panel.open("Marshal sick or away", typed={"Marshal": MARKUP, "Until": "20:00"})
    expect(panel.field("Your name")).to_have_value("Dee")
    assert f"{MARKUP} (HOU) had XB1" in panel.applied()
    expect(panel.items).to_contain_text(["sheets of HOU.", "sheets of DAL.", "It changed no base's issued sheet."])
    lose_answers(page, is_withdrawal)
    panel.withdraw("Marshal Ann")
    expect(panel.withdrawal).to_contain_text("On Tue 3 Jun 2031, this changes the sheets of Ann (DAL).")
    expect(panel.withdrawal).to_contain_text("Tell DAL, whose sheets have changed.")
    assert [each.get("withdrawn") for each in panel.site.record("roster")][-3:] == [None, None, [sick]]
    panel.open("Marshal sick or away", typed={"Marshal": MARKUP, "Can work after all": True})
    assert f"Marshal {MARKUP} can work after all" in panel.applied()
    expect(page.locator("main img")).to_have_count(0)


def test_the_search_offers_only_flights_that_can_be_covered_and_says_why_not_of_the_others(page, panel):
    enter(page, panel.forms.get_by_role("button", name="Flight must be covered"))
    expect(panel.options).to_contain_text(["XA1 DAL to DEN, 10:00 DAL time", "XB1", "XA2 DEN to DAL, 11:00", "XB2"])
    expect(panel.options).to_have_count(4)
    for typed, why in (
        ("XA10", "is not offered: it has left"),
        ("bwi", "no tour from any base"),
        ("Q", "No flight on"),
    ):
        panel.type({"Flight": typed})
        expect(panel.form).to_contain_text(why)
        expect(panel.options).to_have_count(0)
        check_readable(page)
    panel.refused("Choose the flight from the list")
    link = SlowLink(page, lambda request: "search=DEN+DAL" in request.url and str(TUESDAY) in request.url)
    panel.type({"Flight": "DEN DAL"})
    outdated = link.next()
    panel.type({"Flight": "hou"})
    expect(panel.options).to_have_count(2)
    with page.expect_request_finished(lambda request: request == outdated.request):
        outdated.fallback()
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(panel.said).to_have_text("Flight XB2 from PHX must have a marshal.")
    panel.applied()
    assert [(each["flight"], each["min_coverage"]) for each in panel.stored()] == [("XB2", 1)]


def test_a_flight_that_no_new_tour_can_reach_comes_last_and_says_so(page, panel, set_time):
    set_time(at(TUESDAY, "09:30"))
    page.reload()
    panel.open("Flight must be covered")
    expect(panel.options).to_contain_text(["XB1", "XB2", "XA1", "XA2"])
    expect(panel.options.filter(has_text="Only a marshal who is on duty")).to_have_text([re.compile("^XA")] * 2)


def test_a_flights_times_are_local_to_its_airports(panel):
    panel.open("Flight late", "DEN to DAL", {"New departure": "11:40"})
    expect(panel.said).to_contain_text("now leaves at 11:40 DEN time. That is 40 minutes later than 11:00.")
    assert "Flight XA2 from DEN now leaves at 11:40 DEN time." in panel.applied()
    typed = {"Flight number": "XD1", "From airport": "bwi", "To airport": "SEA", "Departure, local time": "23:00"}
    panel.open(
        "Flight added", typed=typed | {"Arrival, local time": "01:30", "Arrival, local time: date": "2031-06-06"}
    )
    panel.refused("Arrival: this should be within 24 hours")
    panel.type({"Arrival, local time: date": "2031-06-04"})
    assert "leaves at 23:00 BWI time and lands at Wed 4 Jun 2031, 01:30 SEA time." in panel.applied()
    late, added = panel.stored()
    assert late["departure"] == local(at(TUESDAY, "11:40", "DEN"), "DAL")
    assert (added["departure"], added["arrival"]) == ("2031-06-03T22:00:00-05:00", "2031-06-04T03:30:00-05:00")


def test_an_added_flight_must_be_ahead_and_says_how_long_it_takes(panel):
    typed = {"Flight number": "XD1", "From airport": "HOU", "To airport": "DEN", "Departure, local time": "15:00"}
    panel.open("Flight added", typed=typed | {"Arrival, local time": "13:00"})
    expect(panel.said).to_contain_text("It takes 23 hours.")
    panel.type({"Departure, local time": "06:00"})
    panel.refused("that time has passed")


def test_a_flight_is_added_in_a_repeated_hour_at_an_airport_that_the_day_does_not_have(page, panel):
    typed = {"Flight number": "XD1", "From airport": "LHR", "To airport": "DAL", "Departure, local time": "01:30"}
    typed |= {"Departure, local time: date": "2031-10-26", "Arrival, local time": "06:00"}
    panel.open("Flight added", typed=typed | {"Arrival, local time: date": "2031-10-26"})
    panel.refused("check the code LHR and choose its time zone")
    panel.form.get_by_role("combobox", name="From airport: time zone").select_option("Europe/London")
    panel.refused("the clocks show that time twice")
    panel.form.get_by_role("combobox", name="Which do you mean").select_option(index=2)
    panel.applied()
    assert panel.stored()[0]["departure"] == "2031-10-25T20:30:00-05:00"


def test_the_zone_that_is_chosen_for_an_unknown_airport_gives_its_times_on_the_roster(page, panel):
    typed = {"Flight number": "Z1", "From airport": "DAL", "To airport": "FIELD9", "Departure, local time": "15:00"}
    panel.open("Flight added", typed=typed | {"Arrival, local time": "14:00"})
    panel.form.get_by_role("combobox", name="To airport: time zone").select_option("America/Los_Angeles")
    expect(panel.said).to_contain_text("It takes 60 minutes")
    assert "lands at 14:00 FIELD9 time" in panel.applied()
    back = {"departure": f"{TUESDAY}T15:00", "arrival": f"{TUESDAY}T18:00", "min_coverage": 1}
    panel.site.change({"flight": "Z2", "origin": "FIELD9", "destination": "DAL", **back})
    come_back(page)
    expect(page.locator(".paper")).to_contain_text(re.compile("Z1 DAL 15:00 . FIELD9 14:00Z2 FIELD9 15:00 . DAL 18:00"))


def test_a_thousand_flights_are_searched_and_never_listed(panel):
    many = ", ".join(f"XM{number} DAL DEN 10:00" for number in range(1, 1001))
    panel.site.ok("PUT", "/flights", {"flights": timetable(f"{FLIGHTS}, {many}", TUESDAY)})
    panel.open("Flight must be covered")
    expect(panel.form).to_contain_text("There are too many flights to list")
    expect(panel.options).to_have_count(0)
    panel.type({"Flight": "XM987"})
    expect(panel.options).to_have_count(1)


def test_a_flight_that_never_left_strands_a_marshal_until_he_is_said_to_be_back(page, panel, set_time):
    set_time(at(TUESDAY, "13:30"))
    page.reload()
    panel.open("Flight cancelled", "XA2")
    panel.refused("confirm that it never left")
    panel.type({"It never left": True})
    assert "1 marshal is stranded." in panel.previewed()
    confirmation = panel.applied()
    assert "is cancelled and never left." in confirmation
    assert "1 marshal is stranded: Ann at DEN." in confirmation
    panel.open("Stranded marshal back")
    expect(panel.form).to_contain_text("Stranded today")
    panel.type({"Marshal": MARKUP})
    expect(panel.said).to_contain_text("is not stranded today")
    assert "is not stranded, so this changes nothing" in panel.applied()
    panel.open("Stranded marshal back", typed={"Marshal": "Ann", "Back at base": "18:00"})
    expect(panel.form).to_contain_text("Stranded today: Ann at DEN.")
    assert "Marshal Ann is back at base at 18:00." in panel.applied()
    assert panel.site.day(TUESDAY)["stranded"] == []
