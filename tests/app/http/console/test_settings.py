"""A site's tab for its flights and settings. All tables are invented."""

import json

import pytest
from playwright.sync_api import expect

from tests.support import marshals, sites
from tests.support.browsers import MARKUP, SlowLink, check_readable, downloaded, enter, lose_answers, press, upload
from tests.support.command import run
from tests.support.setup import create, drop, entry, erase_sites, go_on, unfold
from tests.support.sites import TUESDAY, WEDNESDAY

pytestmark = pytest.mark.long


@pytest.fixture(autouse=True)
def morning(own, set_time):
    set_time(sites.at(TUESDAY, "06:00"))
    yield
    erase_sites(own)


@pytest.fixture
def town(own):
    return sites.Remote(own.http, "town").create(sites.flights(TUESDAY))


@pytest.fixture
def south(own):
    site = sites.Remote(own.http, "south")
    site.ok("PUT", "", {"kind": "marshals", "timezone": "America/Chicago", "marshals": marshals.people(DAL=1, HOU=1)})
    site.ok("PUT", "/flights", {"flights": marshals.timetable("XA1 DAL HOU 08:00, XA2 HOU DAL 10:00", TUESDAY)})
    return site


def visit(page, own, name):
    page.goto(f"{own.url}/console#/sites/{name}/settings")
    expect(page.get_by_role("heading", name="Flights", exact=True)).to_be_visible()


def save(page):
    press(page, "Save the settings")
    expect(page.get_by_text("The settings are saved")).to_be_visible()


def capacity(page, machine):
    return entry(page, f"Machine {machine}").get_by_label("People an hour")


def capacities(site):
    return [each["capacity"] for each in site.ok("GET")["checkpoint"]["resources"]]


def test_the_next_table_is_asked_about_once_and_a_lost_answer_is_explained(own, page, town):
    visit(page, own, "town")
    expect(page.get_by_text("No flights are loaded for tomorrow.")).to_be_visible()
    drop(page, "flight,zz\nXA1,9:00\nXA2,10:00\n", "wednesday.csv")
    page.get_by_label("The column for the departure").select_option("zz")
    press(page, "Use this")
    expect(page.get_by_label("First date")).to_have_value(str(WEDNESDAY))
    press(page, "Use these dates")
    capacity(page, "dog").fill("61")
    lose_answers(page, lambda request: request.method == "PUT")
    press(page, "Load these flights")
    expect(page.locator(".fault")).to_contain_text("may or may not be loaded")
    check_readable(page)
    press(page, "Load these flights")
    expect(page.get_by_text("Flights are loaded for Tue 3 Jun 2031 to Wed 4 Jun 2031.")).to_be_visible()
    assert capacities(town) == [600, 90, 60]
    save(page)
    assert (town.ok("GET")["reading"], capacities(town)) == ({"column": ["departure=zz"]}, [600, 90, 61])
    upload(page.get_by_label("Choose the next table"), "date,flight,zz\n2031-06-05,XA1,9:00\n")
    press(page, "Load these flights")
    expect(page.get_by_text("Loaded 1 flight, for Thu 5 Jun 2031.")).to_be_visible()


def test_a_table_that_halves_a_day_is_confirmed_and_orphaned_changes_are_listed(own, page, town):
    for flight in ("XA4", "XA5"):
        town.change({"flight": flight, "date": str(TUESDAY), "departure": f"{TUESDAY}T20:00"})
    visit(page, own, "town")
    upload(page.get_by_label("Choose the next table"), f"date,flight,departure\n{TUESDAY},XA1,8:00\n")
    press(page, "Load these flights")
    expect(page.locator(".question")).to_contain_text("would be gone on Tue 3 Jun 2031. Nothing has been changed")
    check_readable(page)
    assert len(town.record("flights")) == 1
    enter(page, page.get_by_role("button", name="Yes, load it anyway"))
    expect(page.locator(".warning li")).to_have_count(2)
    check_readable(page)


def test_another_airports_table_is_refused(own, page, town):
    visit(page, own, "town")
    drop(page, f"date,flight,origin,departure\n{WEDNESDAY},XA1,LAX,8:00\n", "west.csv")
    expect(page.locator(".fault")).to_contain_text("There is no airport 'AAA'")
    expect(page.get_by_text("This site is at AAA. Another airport needs a site of its own.")).to_be_visible()
    press(page, "Load these flights")
    expect(page.get_by_text("cannot be used yet")).to_be_visible()


def test_saving_keeps_what_the_form_does_not_show_and_edits_outlast_a_reload(own, page):
    teams = [
        *sites.settings()["checkpoint"]["teams"],
        {"id": "own", "resources": ["arch"], "detection": {"in-bag": 0.2}},
    ]
    hidden = {"policy": "uniform", "teams": teams, "headroom": None, "queue": {"penalty": 1, "waiting": {"dog": 3}}}
    hidden["shifts"] = [{"from": "4:00", "until": "24:00", "capacity": {"dog": 9}}]
    more = {"options": {"gap": 0.01}, "notes": [MARKUP], "reading": {"keep_cargo": True}, "terminals": {"": ["dog"]}}
    site = sites.Remote(own.http, "odd")
    site.ok("PUT", "", sent := sites.settings(hidden, **more))
    visit(page, own, "odd")
    unfold(page, "When people arrive", "Teams", "Terminals", "Notes on every day's plan")
    page.get_by_label("Spread in minutes").fill("20")
    for title in ("Machine dog", "Team dog"):
        entry(page, title).get_by_label("Name").fill("beagle")
    expect(page.locator(".warning", has_text=MARKUP)).to_be_visible()
    check_readable(page)
    page.reload()
    expect(page.get_by_text("Your edits are not saved yet.")).to_be_visible()
    save(page)
    expected = json.loads(json.dumps(sent).replace('"dog"', '"beagle"')) | {"spread_minutes": 20}
    stored = site.ok("GET")
    assert {name: stored[name] for name in stored.keys() - {"site", "now", "dates", "warnings", "notices"}} == expected


def test_somebody_elses_save_is_kept_or_asked_about_even_if_it_comes_at_the_last_moment(own, page, town):
    visit(page, own, "town")
    capacity(page, "dog").fill("61")
    town.ok("PUT", "", town.ok("GET") | {"lead_minutes": 70})
    save(page)
    assert (town.ok("GET")["lead_minutes"], capacities(town)) == (70, [600, 90, 61])
    capacity(page, "dog").fill("62")
    link = SlowLink(page, lambda request: request.method == "PUT")
    press(page, "Save the settings")
    held, theirs = link.next(), town.ok("GET")
    theirs["checkpoint"]["resources"][0]["capacity"] = 500
    town.ok("PUT", "", theirs)
    link.recover()
    held.fallback()
    expect(page.locator(".question")).to_contain_text("Somebody else has saved")
    check_readable(page)
    assert capacities(town) == [500, 90, 61]
    press(page, "Show theirs, and discard mine")
    expect(capacity(page, "arch")).to_have_value("500")


def test_a_lost_save_is_no_clash_and_a_change_in_the_way_is_named(own, page, town):
    town.change({"capacity": {"dog": 0}})
    visit(page, own, "town")
    capacity(page, "arch").fill("601")
    lose_answers(page, lambda request: request.method == "PUT")
    press(page, "Save the settings")
    expect(page.locator(".fault")).to_contain_text("may or may not be saved")
    capacity(page, "arch").fill("602")
    save(page)
    assert capacities(town) == [602, 90, 60]
    entry(page, "Machine dog").get_by_label("Name").fill("beagle")
    press(page, "Save the settings")
    expect(page.locator(".fault")).to_contain_text("“dog” cannot be renamed or removed until this change has ended")
    check_readable(page)


def test_marshals_and_rules_are_edited_saved_to_a_file_and_loaded_again(own, page, south, tmp_path):
    south.sheet()
    visit(page, own, "south")
    expect(page.get_by_text("Flights are loaded for Tue 3 Jun 2031.")).to_be_visible()
    unfold(page, "Rules of duty and rest")
    page.get_by_label("Least minutes on the ground").fill("400")
    entry(page, "Marshal DAL1").get_by_label("Days off").fill("someday")
    press(page, "Save the settings")
    expect(page.locator(".fault p")).to_have_count(2)
    expect(page.locator(".fault p").first).to_contain_text("Marshal DAL1, “Days off”")
    check_readable(page)
    expect(page.locator(".fault p").last).to_contain_text("Rules of duty and rest: “Least minutes on the ground”")
    page.get_by_label("Least minutes on the ground").fill("30")
    entry(page, "Marshal DAL1").get_by_label("Days off").fill("Tue")
    entry(page, "Marshal HOU1").get_by_label("Base").fill("LAX")
    saved = downloaded(page, "Download marshals and rules")
    drop(page, "id,base\nA,DAL\nB,DAL\nC,HOU\n", "people.csv")
    expect(page.get_by_label("Base")).to_have_count(3)
    expect(page.locator(".fault")).to_have_count(0)
    press(page, "Discard my edits")
    expect(page.get_by_label("Base")).to_have_count(2)
    upload(page.get_by_label("Load marshals from a table"), saved, "marshals.json")
    expect(page.get_by_label("Least minutes on the ground")).to_have_value("30")
    press(page, "Save the settings")
    expect(page.locator(".question")).to_contain_text("No flight leaves LAX on Tue 3 Jun 2031, so HOU1 would have no")
    assert south.ok("GET")["marshals"][1]["base"] == "HOU"
    check_readable(page)
    press(page, "Yes, save anyway")
    expect(page.locator(".warning", has_text="DAL1")).to_be_visible()
    expect(page.locator(".warning", has_text="No flight leaves these bases")).to_contain_text("LAX")
    check_readable(page)
    (file := tmp_path / "marshals.json").write_text(saved)
    assert run("site", "create", "typed", file, "--url", own.url).returncode == 0
    for site in (south.ok("GET"), own.http.get("/v1/sites/typed").json()):
        assert (site["rules"], site["marshals"][0]["days_off"]) == ({"min_ground_minutes": 30}, ["Tue"])


def test_a_site_is_deleted_only_after_its_name_is_typed(own, page, town, south):
    visit(page, own, "town")
    enter(page, page.get_by_text("Delete this site"))
    page.keyboard.press("Tab")
    page.keyboard.type("south\n")
    expect(page.locator(".fault")).to_have_text("Type “town” to delete this site.")
    page.get_by_label("Type the site's name").fill("town")
    page.keyboard.press("Enter")
    expect(page.locator(".record > li")).to_contain_text(["A site of this name was deleted"])
    check_readable(page)
    page.get_by_role("link", name="Back to the sites").click()
    expect(page.locator(".entries a")).to_have_text(["south"])


def test_a_marshal_who_is_away_is_not_renamed_unasked(own, page, south):
    south.change({"marshal": "DAL1", "absent": True})
    visit(page, own, "south")
    entry(page, "Marshal HOU1").get_by_label("Name or number").fill("Bo Ray")
    save(page)
    entry(page, "Marshal DAL1").get_by_label("Name or number").fill("Ann Lee")
    press(page, "Save the settings")
    expect(page.locator(".question")).to_contain_text("DAL1 is sick or away, and is no longer in the list.")
    assert [each["id"] for each in south.ok("GET")["marshals"]] == ["DAL1", "Bo Ray"]


def test_hours_for_minutes_and_last_years_leave_are_asked_about_once(own, page, south):
    visit(page, own, "south")
    unfold(page, "Rules of duty and rest")
    page.get_by_label("Least rest in minutes").fill("11")
    days_off = entry(page, "Marshal DAL1").get_by_label("Days off")
    days_off.fill("2031-07-09 to 2031-07-01")
    press(page, "Save the settings")
    expect(page.locator(".fault")).to_contain_text("from 2031-07-09 to 2031-07-01 end before they begin")
    days_off.fill("Sat, Sun, 2030-07-01 - 2030-07-09, 2031-06-01 to 2031-06-03")
    press(page, "Save the settings")
    expect(page.locator(".question p")).to_have_text(
        [
            "The least rest is only 11 minutes. If you meant hours, put 660.",
            "These days off have passed, so check their year: 2030-07-01 to 2030-07-09 (DAL1).",
        ]
    )
    press(page, "Yes, save anyway")
    expect(page.get_by_text("The settings are saved")).to_be_visible()
    entry(page, "Marshal HOU1").get_by_label("Days off").fill("Mon")
    save(page)
    saved = [each["days_off"] for each in south.ok("GET")["marshals"]]
    assert saved == [["Sat, Sun", "2030-07-01/2030-07-09", "2031-06-01/2031-06-03"], ["Mon"]]


def test_an_examples_notes_go_when_the_last_of_its_flights_and_its_marshals_are_replaced(own, page):
    page.goto(f"{own.url}/console#/setup")
    page.get_by_label("A marshal service").check()
    press(page, "Use an example")
    page.get_by_label("Days to load").fill("3")
    go_on(page, 3)
    go_on(page, 4)
    flights_note, marshals_note = create(page, own, "begun")["notes"]
    site = sites.Remote(own.http, "begun")
    visit(page, own, "begun")

    def load(*days):
        rows = [f"2031-06-0{day},XA{n},DAL,HOU,9:{n},10:{n}" for day in days for n in range(10, 40)]
        drop(page, "\n".join(["date,flight,from,to,departure,arrival", *rows]), "own.csv")
        expect(page.get_by_text("A marshal service needs the flights in both directions.")).to_be_visible()
        press(page, "Load these flights")
        expect(page.get_by_role("button", name="Load these flights")).to_have_count(0)

    load(3)
    expect(page.get_by_text("The example's flights are still loaded for Wed 4 Jun 2031 to Thu 5 Jun")).to_be_visible()
    assert site.ok("GET")["notes"] == [flights_note, marshals_note]
    load(4, 5)
    assert site.ok("GET")["notes"] == [marshals_note]
    upload(page.get_by_label("Load marshals from a table"), "name;base\nAnn;DAL\n")
    expect(page.get_by_text("The form now has the 1 marshal of")).to_be_visible()
    save(page)
    assert "notes" not in site.ok("GET")
