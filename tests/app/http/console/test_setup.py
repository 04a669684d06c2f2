"""Setting a site up: its table, its dates, and making it over a link that fails. All tables are invented."""

import json

import pytest
from playwright.sync_api import expect

from tests.support import sites
from tests.support.browsers import (
    MARKUP,
    SlowLink,
    check_readable,
    downloaded,
    enter,
    lose_answers,
    press,
    tab_to,
    upload,
)
from tests.support.setup import TWO_DAYS, begin, codes, create, drop, entry, erase_sites, go_on, unfold
from tests.support.sites import TUESDAY, WEDNESDAY

pytestmark = pytest.mark.long

BOTH_DAYS = [{"first": str(TUESDAY), "last": str(WEDNESDAY)}]
ROUTES = "flight,from,to,departure,arrival,days\nXA1,DAL,QQ1,08:00,09:00,Mon-Sun\nXA2,QQ1,DAL,10:00,11:00,Mon-Sun\n"


@pytest.fixture(autouse=True)
def morning(own, set_time):
    set_time(sites.at(TUESDAY, "06:00"))
    yield
    erase_sites(own)


def to_the_last_step(page, own):
    begin(page, own)
    go_on(page, 3)
    go_on(page, 4)


def test_the_example_checkpoint_is_set_up_by_keyboard_for_the_services_today(own, page):
    page.goto(f"{own.url}/console#/setup")
    expect(page.get_by_text("Step 1 of 4")).to_be_visible()
    check_readable(page)
    enter(page, page.get_by_role("button", name="Use an example"))
    expect(page.locator(".read")).to_have_text("2,936 flights from EWR, for Tue 3 Jun 2031 to Tue 10 Jun 2031.")
    for step in (3, 4):
        check_readable(page)
        enter(page, page.get_by_role("button", name="Continue"))
        expect(page.get_by_text(f"Step {step} of 4")).to_be_visible()
    expect(page.get_by_label("Name of the site")).to_be_focused()
    expect(page.get_by_text("invented capacities (7 of 7)")).to_be_visible()
    check_readable(page)
    page.keyboard.press("Enter")
    page.wait_for_url("**/console#/sites/ewr")
    site = own.http.get("/v1/sites/ewr").json()
    assert (site["timezone"], site["airport"]) == ("America/New_York", "EWR")
    assert site["dates"] == [{"first": "2031-06-03", "last": "2031-06-10"}]
    assert codes(site) == ["site_note", "invented_rates", "invented_capacities"]
    assert page.evaluate("sessionStorage.length") == 0


def test_the_example_marshal_service_is_set_up_by_keyboard_and_an_unknown_base_is_named(own, page):
    page.goto(f"{own.url}/console#/setup")
    tab_to(page, page.get_by_label("A checkpoint"))
    page.keyboard.press("ArrowDown")
    enter(page, page.get_by_role("button", name="Use an example"))
    expect(page.locator(".read")).to_contain_text("Tue 3 Jun 2031 to Mon 30 Jun 2031")
    enter(page, page.get_by_role("button", name="Continue"))
    enter(page, page.get_by_role("button", name="Add a marshal"))
    for text in (MARKUP, "lax", "Sat; 2031-06-10 to 2031-06-12"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    enter(page, page.get_by_role("button", name="Continue"))
    expect(page.locator(".fault")).to_have_text(
        f"No flight in the table leaves LAX, which is the base of {MARKUP}. Flights leave DAL, DEN and HOU."
    )
    check_readable(page)
    entry(page, f"Marshal {MARKUP}").get_by_label("Base").fill("den")
    go_on(page, 4)
    site = create(page, own, "south")
    assert site["marshals"][8:] == [{"id": MARKUP, "base": "DEN", "days_off": ["Sat", "2031-06-10/2031-06-12"]}]
    assert (site["timezone"], len(site["notes"])) == ("America/Chicago", 2)
    assert sites.Remote(own.http, "south").sheet()["rows"]


def test_questions_are_answered_by_buttons_and_the_reading_is_stored_saved_and_loaded(own, page):
    rows = [f"0{day}/06/2031,XA{n},EWR,{8 + n}:00,{n % 2 + 1}" for day in (3, 4) for n in range(4)]
    table = "\n".join(["date,flight,origin,zz,terminal", *rows, "03/06/2031,XA9,EWR,soon,1"])
    begin(page, own, table)
    press(page, "Continue")
    expect(page.locator(".fault")).to_contain_text("cannot be used yet")
    check_readable(page)
    page.get_by_label("The column for the departure").select_option("zz")
    press(page, "Use this")
    expect(page.locator(".question")).to_contain_text("day first or month first")
    check_readable(page)
    page.locator(".question button").first.click()
    press(page, "Leave out the rows that cannot be read")
    expect(page.locator(".read")).to_contain_text("8 flights")
    page.get_by_label("2", exact=True).check()
    expect(page.locator(".read")).to_contain_text("4 flights")
    unfold(page, "Columns", "Rows, dates and times")
    check_readable(page)
    saved = downloaded(page, "Save this reading")
    reading = {"column": ["departure=zz"], "terminal": "2", "date_order": "dmy", "skip_bad_rows": True}
    assert json.loads(saved) == reading
    begin(page, own, table, name="other.csv")
    expect(page.locator(".question")).to_be_visible()
    drop(page, saved, "reading.json")
    expect(page.locator(".read")).to_contain_text("4 flights")
    go_on(page, 3)
    go_on(page, 4)
    site = create(page, own, "asked")
    assert (site["reading"], site["dates"]) == (reading, BOTH_DAYS)
    assert own.http.put("/v1/sites/asked/flights", content=table).json()["flights"] == 4


def test_a_table_that_has_passed_is_not_used_unasked_and_offers_only_its_airports_dates(own, page):
    rows = ["2020-01-06,XA1,EWR,9:00", "2020-01-07,XA2,EWR,9:00", "2020-01-07,XA3,EWR,10:00", "2020-01-08,XA4,LAX,9:00"]
    begin(page, own, "\n".join(["date,flight,origin,departure", *rows]))
    expect(page.get_by_text("Which is yours?")).to_be_visible()
    page.get_by_label("Airport").select_option("EWR")
    expect(page.get_by_label("The day to use").locator("option")).to_have_text(["Mon 6 Jan 2020", "Tue 7 Jan 2020"])
    press(page, "Continue")
    expect(page.locator(".fault")).to_contain_text("cannot be used yet")
    page.get_by_label("The day to use").select_option("2020-01-07")
    press(page, "Use these dates")
    expect(page.locator(".read")).to_contain_text("14 flights")
    page.get_by_label("Last date").fill("2031-06-01")
    expect(page.locator(".read")).to_have_count(0)
    press(page, "Use these dates")
    expect(page.locator(".fault")).to_contain_text("“Last date”: This is before the first date.")
    check_readable(page)
    page.get_by_label("Last date").fill(str(WEDNESDAY))
    press(page, "Use these dates")
    go_on(page, 3)
    go_on(page, 4)
    assert create(page, own, "old")["dates"] == BOTH_DAYS


def test_a_table_with_no_date_or_airport_asks_for_dates_and_a_zone(own, page):
    begin(page, own, "flight,departure\nXA1,9:00\nXA2,10:00\n")
    page.get_by_label("Last date").fill(str(WEDNESDAY))
    press(page, "Use these dates")
    expect(page.locator(".read")).to_contain_text("4 flights")
    press(page, "Continue")
    expect(page.locator(".fault")).to_contain_text("cannot be used yet")
    page.get_by_label("Time zone").select_option("Europe/Paris")
    go_on(page, 3)
    go_on(page, 4)
    site = create(page, own, "bare")
    assert (site["timezone"], site["dates"]) == ("Europe/Paris", BOTH_DAYS)


def test_a_weekly_table_with_an_unknown_airport_and_a_table_of_marshals_with_a_question(own, page):
    begin(page, own, ROUTES, "A marshal service")
    page.get_by_label("The time zone of QQ1").select_option("America/Chicago")
    check_readable(page)
    press(page, "Use this")
    page.get_by_label("Days to load").fill("2")
    go_on(page, 3)
    press(page, "Continue")
    expect(page.locator(".fault")).to_contain_text("no marshals yet")
    drop(page, "id,base,extra\nA,DAL,Sat\nB,QQ1,Sun\n", "people.csv")
    expect(page.locator(".question")).to_contain_text("Does it hold days off?")
    check_readable(page)
    press(page, "It does")
    expect(entry(page, "Marshal B").get_by_label("Days off")).to_have_value("Sun")
    go_on(page, 4)
    site = create(page, own, "pair")
    assert (site["airports"], site["dates"], len(site["marshals"])) == ({"QQ1": "America/Chicago"}, BOTH_DAYS, 2)


def test_on_a_slow_link_only_the_last_choice_counts(own, page):
    begin(page, own, TWO_DAYS + f"{TUESDAY},XA7,LAX,12:00,100\n")
    expect(page.get_by_text("Which is yours?")).to_be_visible()
    link = SlowLink(page, lambda request: "airport=EWR" in request.url)
    page.get_by_label("Airport").select_option("EWR")
    held = link.next()
    page.get_by_label("Airport").select_option("LAX")
    expect(page.locator(".read")).to_contain_text("1 flight from LAX")
    with page.expect_request_finished(lambda request: "airport=EWR" in request.url):
        held.fallback()
    unfold(page, "Columns")
    expect(page.locator(".read")).to_contain_text("1 flight from LAX")
    go_on(page, 3)
    go_on(page, 4)
    expect(page.get_by_label("Time zone")).to_have_value("America/Los_Angeles")


def test_a_site_of_the_same_name_is_never_replaced_even_if_it_is_made_meanwhile(own, page):
    to_the_last_step(page, own)
    link = SlowLink(page, lambda request: request.method == "PUT")
    press(page, "Create the site")
    held = link.next()
    theirs = sites.Remote(own.http, "ewr").ok("PUT", "", sites.settings())
    link.recover()
    held.fallback()
    expect(page.locator(".fault")).to_have_text("There is a site named “ewr” already. Choose another name.")
    assert create(page, own, "second")["dates"] == BOTH_DAYS
    assert own.http.get("/v1/sites/ewr").json()["checkpoint"] == theirs["checkpoint"]


@pytest.mark.parametrize("lost", ["/ewr", "/flights"])
def test_after_a_lost_answer_and_a_reload_it_carries_on_with_the_site_that_it_made(own, page, lost):
    to_the_last_step(page, own)
    lose_answers(page, lambda request: request.method == "PUT" and request.url.partition("?")[0].endswith(lost))
    press(page, "Create the site")
    expect(page.locator(".fault")).to_contain_text("did not answer")
    page.reload()
    expect(page.get_by_text("The site ewr has been made")).to_be_visible()
    check_readable(page)
    deletions = sites.Remote(own.http, "ewr").record("deleted")
    assert create(page, own, "ewr")["dates"] == BOTH_DAYS
    assert sites.Remote(own.http, "ewr").record("deleted") == deletions


def test_a_failed_upload_leaves_no_site_behind_when_the_name_is_changed(own, page):
    to_the_last_step(page, own)
    page.route("**/v1/sites/ewr/flights*", lambda route: route.abort())
    press(page, "Create the site")
    expect(page.get_by_text("has no flights yet")).to_be_visible()
    create(page, own, "renamed")
    assert [each["site"] for each in own.http.get("/v1/sites").json()["items"]] == ["renamed"]


def test_what_was_typed_outlasts_back_a_reload_another_table_and_dropped_files(own, page):
    begin(page, own)
    go_on(page, 3)
    capacity = entry(page, "Machine dog").get_by_label("People an hour")
    capacity.fill("77")
    page.go_back()
    go_on(page, 3)
    expect(capacity).to_have_value("77")
    page.reload()
    expect(capacity).to_have_value("77")
    drop(page, '{"resources": [', "broken.json")
    expect(page.locator(".fault")).to_contain_text("nothing was changed")
    drop(page, sites.settings()["checkpoint"] | {"attack_methods": ["other"]}, "wrong.json")
    expect(page.locator(".fault")).to_contain_text("wrong.json was not loaded: Machine arch")
    check_readable(page)
    drop(page, sites.settings()["checkpoint"], "checkpoint.json")
    expect(capacity).to_have_value("60")
    press(page, "Undo")
    drop(page, TWO_DAYS + f"{TUESDAY},XA7,EWR,12:00,900\n", "more.csv")
    expect(page.locator(".read")).to_contain_text("9 flights")
    go_on(page, 3)
    expect(capacity).to_have_value("77")
    press(page, "Back", "link")
    expect(page.locator(".read")).to_contain_text("9 flights")
    drop(page, sites.settings()["checkpoint"], "checkpoint.json")
    expect(capacity).to_have_value("60")
    go_on(page, 4)
    expect(page.get_by_text("starts with 9 flights")).to_be_visible()
    assert create(page, own, "kept")["checkpoint"] == sites.settings()["checkpoint"]


def test_a_checkpoint_that_is_chosen_before_the_table_waits_for_it(own, page):
    page.goto(f"{own.url}/console#/setup")
    upload(page.get_by_label("Choose a table"), json.dumps(sites.settings()["checkpoint"]), "checkpoint.json")
    expect(page.locator(".read")).to_contain_text("kept for step 3")
    begin(page, own)
    go_on(page, 3)
    expect(entry(page, "Machine arch")).to_be_visible()


def test_a_file_that_is_no_table_is_asked_nothing_and_an_airport_is_asked_for_by_its_code(own, page):
    begin(page, own, "%PDF-1.4\n", name="board.pdf")
    expect(page.locator(".fault")).to_contain_text("This is a PDF file.")
    expect(page.get_by_label("Time zone")).to_have_count(0)
    begin(page, own, f"date,flight,departure\n{TUESDAY},XA1,9:00\n")
    page.get_by_placeholder("Its code").fill("Newark")
    page.keyboard.press("Tab")
    expect(page.get_by_text("“NEWARK” is not an airport's code")).to_be_visible()


def test_a_list_of_marshals_is_asked_about_in_a_managers_words(own, page):
    begin(page, own, ROUTES.replace("QQ1", "HOU"), "A marshal service")
    go_on(page, 3)
    press(page, "Continue")
    expect(page.locator(".fault")).to_contain_text("no marshals yet")
    file = {"name": "liste.csv", "mimeType": "text/csv", "buffer": "Prénom;Base\nJosé;DAL\n".encode("cp1252")}
    page.get_by_label("Load marshals from a table").set_input_files(file)
    expect(page.locator(".question")).to_contain_text("No column was found for the marshal's name or number.")
    page.locator(".question button").first.click()
    expect(page.get_by_text("save it as “CSV UTF-8”")).to_be_visible()
    expect(page.locator(".fault")).to_have_count(0)
