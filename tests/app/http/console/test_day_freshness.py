"""A day's page never passes off an old sheet as the one in force."""

import re

import pytest
from playwright.sync_api import expect

from tests.support import sites
from tests.support.browsers import SlowLink, come_back, downloaded, press, printed
from tests.support.change_forms import Panel
from tests.support.day_page import card, check_sheet, visit
from tests.support.sites import TUESDAY, WEDNESDAY, at

pytestmark = pytest.mark.long


@pytest.fixture
def site(own, page, set_time):
    """A site whose page is open, and shows its sheet."""
    set_time(at(TUESDAY, "06:10"))
    made = sites.Remote(own.http, "town").create(sites.flights(TUESDAY, WEDNESDAY))
    made.day(WEDNESDAY)
    page.clock.install()
    visit(page, own, made)
    check_sheet(page, made.sheet())
    yield made
    made.ok("DELETE")


def stop_timers(page):
    """From now on the page reads the service only when the test makes it."""
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 5)
    press(page, "Print")
    page.wait_for_function("() => prints === 1")


def test_it_follows_the_servers_hour_and_midnight_and_a_change_made_elsewhere(page, site, set_time):
    set_time(at(TUESDAY, "07:05"))
    page.clock.run_for(10_000)
    expect(page.locator(".tiles")).to_contain_text(re.compile("07:00.08:00"))
    check_sheet(page, site.sheet())
    site.change({"capacity": {"scanner": 0, "dog": 0}, "until": f"{TUESDAY}T08:00"})
    check_sheet(page, sheet := site.sheet())
    assert (sheet["version"], None in {row["team"] for row in sheet["rows"]}) == (2, True)
    set_time(at(WEDNESDAY, "00:00:05"))
    come_back(page)
    expect(page.get_by_role("heading", name="Today, Wed 4 Jun 2031")).to_be_visible()
    expect(card(page)).to_contain_text(re.compile("Wed 4 Jun 2031, 00:00.01:00.*Nobody is expected"))


def test_its_own_change_and_withdrawal_renew_the_page_at_once(own, page, site):
    panel = Panel(page, own, site)
    stop_timers(page)
    panel.open("Machine down", typed={"Machine": "scanner"})
    panel.applied()
    expect(page.locator(".paper:not(.doubted)")).to_contain_text("Version 2")
    panel.withdraw("scanner")
    expect(panel.withdrawal).to_contain_text("Withdrawn:")
    expect(page.locator(".paper:not(.doubted)", has_text="Version 2")).to_have_count(0)
    check_sheet(page, site.sheet())


def test_printing_and_downloading_ask_the_service_first(page, site):
    stop_timers(page)
    site.change({"capacity": {"dog": 0}}, wait=60)
    expect(card(page)).to_contain_text("Version 1")
    page.evaluate("() => { window.print = () => { window.paper = document.querySelector('.paper').innerText; }; }")
    page.keyboard.press("Control+p")
    assert "Version 2" in page.wait_for_function("() => window.paper").json_value()
    site.change({"capacity": {"dog": 20}}, wait=60)
    assert f",3,{site.sheet()['job_id']}" in downloaded(page, "Download CSV")
    expect(card(page)).to_contain_text("Version 3")


def test_with_no_service_the_sheet_is_struck_out_and_kept_off_paper(page, site, system_program):
    page.context.set_offline(True)
    press(page, "Print")
    expect(card(page).locator(".fault")).to_contain_text("no confirmed sheet")
    expect(card(page)).to_contain_text("The service cannot be reached. Do not use this one")
    expect(page.get_by_text("this page may be out of date")).to_be_visible()
    expect(card(page).locator(".team").first).to_have_css("text-decoration-line", "line-through")
    (paper,) = printed(page, system_program("pdftotext"))
    assert ("Do not use" in paper, "XA1" in paper, page.evaluate("prints")) == (True, False, 0)
    page.context.set_offline(False)
    check_sheet(page, site.sheet())
    expect(page.locator(".fault")).to_have_count(0)


def test_a_sheet_that_is_being_planned_again_is_struck_out_until_the_new_one_comes(own, page, site):
    (worker,) = own.children("worker")
    worker.suspend()
    try:
        site.change({"capacity": {"dog": 0}})
        come_back(page)
        expect(page.locator(".paper.doubted")).to_contain_text("waiting for a new plan. Do not use this one")
        expect(page.get_by_text("This day is being planned")).to_be_visible()
    finally:
        worker.resume()
    check_sheet(page, site.sheet())
    expect(page.get_by_text("This day is being planned")).to_have_count(0)


@pytest.mark.parametrize(("time", "seconds"), [("06:30", 60), ("06:59:20", 42)])
def test_on_a_hung_link_the_sheet_lapses_when_it_is_old_or_its_hour_ends(page, site, set_time, time, seconds):
    set_time(at(TUESDAY, time))
    stop_timers(page)
    SlowLink(page, lambda request: True)
    page.clock.set_system_time(page.evaluate("Date.now()") / 1000 + seconds)
    assert page.evaluate("dispatchEvent(new Event('beforeprint')) && !!document.querySelector('.paper.doubted')")


def test_an_answer_that_was_overtaken_is_dropped(page, site):
    stop_timers(page)
    link = SlowLink(page, lambda request: "/sheet" in request.url)
    come_back(page)
    held = link.next()
    old = held.fetch()
    link.recover()
    site.change({"capacity": {"dog": 0}}, wait=60)
    press(page, "Print")
    expect(card(page)).to_contain_text("Version 2")
    page.evaluate("""() => new MutationObserver(() => {
        window.relapsed ||= /Version 1/.test(document.body.innerText);
    }).observe(document.body, { childList: true, subtree: true })""")
    with page.expect_request_finished(lambda request: request == held.request):
        held.fulfill(response=old)
    press(page, "Print")
    page.wait_for_function("() => prints === 3")
    assert not page.evaluate("window.relapsed")
