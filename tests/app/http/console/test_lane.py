"""The page at a lane."""

import itertools
from collections import Counter
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from testbed.service import eventually
from tests.support import sites
from tests.support.browsers import MARKUP, SlowLink, check_readable, come_back, enter, lose_answers, press, tab_to
from tests.support.sites import TEAMS, TUESDAY, WEDNESDAY, at, boarding_pass

SETTINGS = {"root_path": "/ops", "api_keys": "north:manager-key", "lane_keys": "north:lane-key"}
NUMBERS = itertools.count()
APART = [
    {"id": "high", "attacker_probability": 0.7, "share": 0.1, "marks": ["1"], "teams": ["dog"]},
    {"id": "low", "attacker_probability": 0.3, "share": 0.9, "marks": ["", "0"], "teams": ["arch"]},
]
"""Levels with one team each, so that the team on the screen says which level it was given for."""
pytestmark = pytest.mark.long


class Lane:
    """An officer at a site's lane."""

    def __init__(self, page, own, site, key):
        self.page, self.site = page, site
        self.display, self.flight = page.get_by_role("status"), page.get_by_label("Flight", exact=True)
        self.team = self.display.locator("strong")
        page.goto(f"{own.url}/console#/sites/{site.name}/lane")
        expect(page.get_by_label("Key", exact=True)).to_be_focused()
        page.keyboard.type(f"{key}\n")
        expect(self.flight).to_be_focused()

    def enter(self, flight, level):
        self.flight.fill(flight)
        self.choose(level)

    def choose(self, level):
        self.page.get_by_label(level, exact=True).check()

    def scan(self, text, end="Enter"):
        self.page.keyboard.type(text)
        self.page.keyboard.press(end)

    def shown(self, flight, level):
        """Wait for the team of this flight and level, and return it."""
        expect(self.display).to_contain_text(f"Flight {flight} · risk level {level}")
        return self.team.inner_text()

    def counted(self):
        """The record's people by level and team, over all windows."""
        cells = [cell for event in self.site.record("assigned") for cell in event["counts"]]
        return sum((Counter({(cell["risk_level"], cell["team"]): cell["count"]}) for cell in cells), Counter())


@pytest.fixture
def lane_at(own, page, set_time):
    """Makes a site at 09:10 on Tuesday, and opens its lane. With no flights loaded, nothing has to be solved."""
    made = []

    def make(loaded=(), key="lane-key", **settings):
        set_time(at(TUESDAY, "09:10"))
        made.append(site := sites.Remote(own.http, f"lane{next(NUMBERS)}", {"Authorization": "Bearer manager-key"}))
        site.ok("PUT", "", sites.settings(**settings))
        if loaded:
            site.ok("PUT", "/flights", {"flights": loaded})
        return Lane(page, own, site, key)

    yield make
    for site in made:
        site.ok("DELETE")


def is_entry(request):
    return request.method == "POST"


def test_a_full_key_works_the_lane_by_keyboard_and_is_given_its_address(own, page, lane_at):
    lane = lane_at(sites.flights(TUESDAY), "manager-key")
    lane.site.day("today")
    expect(page.get_by_role("link", name="Lane", exact=True)).to_have_attribute("aria-current", "page")
    expect(page.locator("datalist option")).to_have_count(5)
    page.keyboard.type("xa 03\n")
    expect(lane.display).to_contain_text("Choose the risk level")
    page.keyboard.press("Space")
    first = lane.shown("XA3", "high")
    expect(lane.display).to_contain_text(f"Checks: {' and '.join(TEAMS[first])}")
    expect(lane.display.locator(".warning")).to_have_count(0)
    enter(page, page.get_by_role("button", name="Next passenger"))
    page.keyboard.type("ZZ9")
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowDown")
    second = lane.shown("ZZ9", "low")
    expect(lane.display).to_contain_text("not in the flight table")
    assert lane.counted() == {("high", first): 1, ("low", second): 1}
    enter(page, page.get_by_text("Set up a lane's device"))
    expect(page.get_by_role("link", name=page.url)).to_be_visible()
    check_readable(page)


def test_a_retry_is_the_same_person_and_the_next_passenger_is_another(page, lane_at):
    lane, sent = lane_at(), []
    page.on("request", lambda request: is_entry(request) and sent.extend(request.post_data_json["passengers"]))
    lose_answers(page, is_entry)
    lane.enter("XA3", "high")
    teams = [lane.shown("XA3", "high")]
    for _ in range(3):
        press(page, "Show the team")
        assert lane.shown("XA3", "high") == teams[0]
    assert sent == sent[:1] * len(sent)
    assert len(sent) >= 5
    for move_on in (lambda: press(page, "Next passenger"), lambda: page.keyboard.press("Escape")):
        move_on()
        expect(lane.team).to_have_count(0)
        expect(lane.flight).to_have_value("")
        expect(page.locator("input:checked")).to_have_count(0)
        lane.enter("XA3", "high")
        teams.append(lane.shown("XA3", "high"))
    assert lane.counted() == Counter(("high", team) for team in teams)


def test_on_a_slow_link_only_the_corrected_level_is_shown_and_counted(page, lane_at):
    lane = lane_at(checkpoint={"risk_levels": APART})
    link = SlowLink(page, lambda request: is_entry(request) and "low" in request.post_data)
    lane.enter("XA3", "low")
    late = link.next()
    lane.choose("high")
    assert lane.shown("XA3", "high") == "dog"
    with page.expect_event("requestfinished", lambda request: is_entry(request) and "low" in request.post_data):
        late.fallback()
    assert lane.counted() == {("high", "dog"): 1}
    assert lane.team.inner_text() == "dog"
    expect(lane.display).to_contain_text("This corrects the last entry")

    lane.choose("low")
    held = link.next()
    assert lane.team.count() == 0
    link.recover()
    held.fallback()
    assert lane.shown("XA3", "low") == "arch"
    lane.flight.fill("XA4")
    assert (lane.team.count(), page.locator("input:checked").count()) == (0, 0)
    lane.choose("high")
    assert lane.shown("XA4", "high") == "dog"
    assert lane.counted() == {("high", "dog"): 1}


def test_a_hung_call_is_tried_again_by_itself_and_the_controls_stay_live(page, lane_at):
    lane = lane_at(checkpoint={"risk_levels": APART})
    link = SlowLink(page, is_entry)
    lane.enter("XA3", "low")
    link.next()
    press(page, "Next passenger")
    lane.enter("XA4", "high")
    link.next()
    link.recover()
    expect(lane.display).to_contain_text("Finding the team for flight XA4")
    assert lane.shown("XA4", "high") == "dog"
    assert lane.counted() == {("high", "dog"): 1}


def test_a_scanner_needs_no_touch_wherever_the_focus_is_and_leaves_no_name(page, lane_at):
    lane = lane_at(checkpoint={"risk_levels": APART})
    places = [
        lane.flight,
        page.get_by_label("low", exact=True),
        page.get_by_role("button", name="Forget key"),
        page.get_by_role("heading", level=1),
    ]
    for number, place in enumerate(places, 1):
        level, mark = (("low", None), ("high", "1"))[number % 2]
        place.focus()
        text = boarding_pass(number, sequence=number, mark=mark, name="SECRET/A B")
        with page.expect_request(is_entry) as sent:
            lane.scan(text, ("Enter", "Tab")[number > 2])
        assert sent.value.post_data_json["passengers"] == [{"barcode": text}]
        assert lane.shown(f"XA{number}", level) == {"low": "arch", "high": "dog"}[level]
        expect(lane.team).to_be_in_viewport()
    assert lane.counted() == {("high", "dog"): 2, ("low", "arch"): 2}
    page.keyboard.type(boarding_pass(name="SECRET/A B")[:32])
    stores = "{...localStorage}, {...sessionStorage}, location.href, document.body.innerHTML"
    kept = page.evaluate(f"JSON.stringify([{stores}, [...document.querySelectorAll('input')].map(e => e.value)])")
    assert ("SECRET" in kept, "ABC123" in kept, lane.team.count()) == (False, False, 0)


def test_a_scan_inherits_nothing_and_of_two_in_a_row_the_second_is_shown(page, lane_at):
    lane = lane_at(checkpoint={"risk_levels": APART})
    lane.enter("XA1", "low")
    lane.shown("XA1", "low")
    link = SlowLink(page, lambda request: is_entry(request) and "XA 0002" in request.post_data)
    lane.scan(boarding_pass(2))
    lane.scan(boarding_pass(3, mark="1"))
    assert lane.shown("XA3", "high") == "dog"
    with page.expect_event("requestfinished", lambda request: is_entry(request) and "XA 0002" in request.post_data):
        link.next().fallback()
    assert eventually(lambda: lane.counted() == {("low", "arch"): 2, ("high", "dog"): 1})
    assert (lane.team.inner_text(), lane.flight.input_value(), page.locator("input:checked").count()) == ("dog", "", 0)
    lane.scan(boarding_pass(4)[:50] + boarding_pass(5, mark="1"))
    assert lane.shown("XA5", "high") == "dog"
    for unreadable in (boarding_pass(4)[:40], "https://example.invalid/a-bar-code-that-is-no-boarding-pass"):
        lane.enter("XA1", "low")
        lane.shown("XA1", "low")
        lane.scan(unreadable)
        expect(lane.display).to_contain_text("Pass not read")
        assert (lane.team.count(), lane.flight.input_value()) == (0, "")
    check_readable(page)


def test_no_team_stays_up_while_scans_go_to_another_window(page, lane_at):
    lane = lane_at()
    lane.enter("XA3", "high")
    team = lane.shown("XA3", "high")
    page.evaluate("dispatchEvent(new Event('blur'))")
    expect(lane.display).to_contain_text("may have missed a scan")
    press(page, "Show the team")
    assert (lane.shown("XA3", "high"), lane.counted()) == (team, {("high", team): 1})


def test_a_new_window_or_day_needs_no_reload(page, lane_at, set_time):
    lane = lane_at(checkpoint={"risk_levels": APART})
    expect(page.get_by_text("No flights are loaded")).to_be_visible()
    lane.site.change({"risk_level": "high", "teams": ["scanner"], "from": f"{WEDNESDAY}T00:00"})
    for moment, team in ((at(TUESDAY, "23:50"), "dog"), (at(TUESDAY, "23:50") + timedelta(minutes=20), "scanner")):
        set_time(moment)
        press(page, "Next passenger")
        lane.enter("XA3", "high")
        assert lane.shown("XA3", "high") == team
        expect(lane.display.locator(".warning")).to_have_count(0)
    come_back(page)
    expect(page.get_by_text("on Wed 4 Jun 2031 at the site")).to_be_visible()
    lane.scan(boarding_pass(day=TUESDAY))
    expect(lane.display).to_contain_text("dated Tue 3 Jun 2031, which is not today")


def test_a_held_passenger_is_plainly_held_until_a_team_opens(page, lane_at):
    lane = lane_at(checkpoint={"risk_levels": APART})
    closed = lane.site.change({"capacity": {"dog": 0}})
    lane.scan(boarding_pass(mark="1"))
    expect(lane.display).to_contain_text("Hold this passenger")
    assert lane.team.count() == 0
    check_readable(page)
    lane.site.ok("DELETE", f"/changes/{closed['id']}")
    press(page, "Show the team")
    expect(lane.team).to_have_text("dog")


def test_the_terminal_is_asked_for_and_remembered_and_a_scan_does_not_change_it(page, lane_at):
    terminals = {"Main": ["dog"], MARKUP: ["scanner"]}
    lane = lane_at([each | {"terminal": "Main"} for each in sites.flights(TUESDAY)[2:]], terminals=terminals)
    chooser = page.get_by_label("This lane's terminal")
    lane.scan(boarding_pass(99))
    expect(lane.display).to_contain_text("No team Choose this lane's terminal first", use_inner_text=True)
    chooser.select_option(label=MARKUP)
    assert lane.shown("XA99", "low") == "scanner"
    page.reload()
    tab_to(page, chooser)
    lane.scan(boarding_pass(98))
    assert lane.shown("XA98", "low") == "scanner"
    lane.scan(boarding_pass(3))
    assert lane.shown("XA3", "low") == "dog"
    expect(lane.display).to_contain_text("not in this lane's terminal. It serves: Main")
    check_readable(page)


def test_new_settings_reach_an_open_lane_and_their_names_stay_text(page, lane_at):
    lane = lane_at()
    lane.enter("XA3", "low")
    lane.shown("XA3", "low")
    levels = [APART[0] | {"teams": [MARKUP]}, APART[1] | {"id": MARKUP, "teams": [MARKUP]}]
    renamed = {"risk_levels": levels, "teams": [{"id": MARKUP, "resources": ["dog", "scanner"]}]}
    lane.site.ok("PUT", "", sites.settings(renamed))
    come_back(page)
    expect(lane.display).to_contain_text("The risk levels have changed")
    lane.choose(MARKUP)
    assert lane.shown("XA3", MARKUP) == MARKUP
    expect(lane.display).to_contain_text("Checks: dog and scanner")
    check_readable(page)


def test_on_a_phone_no_word_of_a_team_or_a_level_is_broken(page, lane_at):
    team, names = "scanner+arch+dog", ("trusted", "regular", "unknown", "selectee")
    levels = [{"id": name, "attacker_probability": 0.25, "share": 0.25} for name in names]
    lane = lane_at(checkpoint={"risk_levels": levels, "teams": [{"id": team, "resources": ["dog"]}]})
    lane.enter("XA3", "regular")
    assert lane.shown("XA3", "regular") == team
    broken = """(elements) => elements.flatMap((each) => [...each.childNodes]).flatMap((node) =>
        [...node.textContent.matchAll(/[a-z]+/g)].filter((word) => {
            const range = new Range();
            range.setStart(node, word.index);
            range.setEnd(node, word.index + word[0].length);
            return range.getClientRects().length > 1;
        }).map(String))"""
    assert page.locator(".lane-display strong, .lane-levels span").evaluate_all(broken) == []
