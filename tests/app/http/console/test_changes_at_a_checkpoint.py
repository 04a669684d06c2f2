"""A checkpoint's forms for changes: their times and figures, their previews, and answers that are lost or slow."""

import itertools
import re
from datetime import date

import pytest
from playwright.sync_api import expect

from tests.support.browsers import MARKUP, SlowLink, check_readable, come_back, enter, lose_answers, press, tab_to
from tests.support.change_forms import Panel, is_change, is_preview, is_withdrawal
from tests.support.sites import TUESDAY, WEDNESDAY, Remote, at, flights

pytestmark = pytest.mark.long
_numbers = itertools.count()
TIMES = ("08:00", "11:00", "12:30", "23:30")


@pytest.fixture
def visit(own, page, set_time):
    """A function that makes a site at a time, and opens its day."""
    made = []

    def visit(time="09:20", day=TUESDAY, days=(TUESDAY,), shown=None):
        set_time(at(day, time))
        made.append(site := Remote(own.http, f"gate-{next(_numbers)}").create(flights(*days, times=TIMES)))
        return Panel(page, own, site, shown)

    yield visit
    for site in made:
        site.ok("DELETE")


def test_a_machine_is_down_from_now_until_the_very_time_that_was_typed_by_keyboard(page, visit):
    panel = visit()
    panel.site.day(TUESDAY)
    enter(page, panel.forms.get_by_role("button", name="Machine down"))
    expect(panel.field("Machine")).to_be_focused()
    page.keyboard.type("scanner")
    expect(panel.field("From")).to_have_value("now")
    for label, text in (("Until", "11:00"), ("Reason (optional)", MARKUP), ("Your name", f"Ann {MARKUP}")):
        tab_to(page, panel.field(label))
        page.keyboard.type(text)
    expect(panel.said).to_have_text("Machine scanner is down, starting now and ending at 11:00.")
    preview = panel.previewed()
    assert re.search(r"expected loss (rises|stays).*people go to another team\.", preview, re.S)
    assert re.search(r"The sheets for 09:2\d.11:00 are replaced", preview)
    assert ("XA2" not in preview, panel.stored()) == (True, [])
    enter(page, panel.form.get_by_role("button", name="Apply"))
    expect(panel.notice).to_contain_text(re.compile(r"Applied: .* starting at 09:2\d and ending at 11:00.*XA2 \("))
    expect(panel.notice).to_be_focused()
    (change,) = panel.stored()
    assert (change["from"], change["until"]) == (change["at"], at(TUESDAY, "11:00").isoformat())
    assert "scanner" in {row["team"] for row in panel.site.sheet(at(TUESDAY, "11:00"))["rows"]}
    expect(panel.items).to_contain_text(f"by Ann {MARKUP}. Reason: {MARKUP}")

    enter(page, panel.list.get_by_role("button", name="Withdraw"))
    expect(panel.list.get_by_role("button", name="Keep it")).to_be_focused()
    page.keyboard.press("Enter")
    expect(panel.list.get_by_role("button", name="Withdraw")).to_be_focused()
    assert len(panel.stored()) == 1
    panel.withdraw("scanner")
    expect(panel.withdrawal).to_contain_text("Withdrawn: Machine scanner is down")
    expect(panel.withdrawal).to_be_focused()
    expect(panel.items).to_have_count(0)
    assert [each["by"] for each in panel.site.record("change", "withdrawal")] == [f"Ann {MARKUP}"] * 2
    expect(page.locator("main img")).to_have_count(0)


def test_a_signed_figure_is_refused_as_a_capacity_and_shown_as_a_time_for_a_delay(visit):
    panel = visit()
    panel.open("Machine down", typed={"Machine": "dog", "It has another capacity": True, "People an hour": "+60"})
    panel.refused("with no plus or minus")
    expect(panel.field("People an hour")).to_be_focused()
    panel.type({"People an hour": "120", "Until": "09:00"})
    panel.refused("09:00 (UTC−04:00) has passed")
    panel.type({"Until": "", "From": "07:00"})
    panel.refused("the past never changes")
    panel.type({"From": "now"})
    assert "Machine dog takes 120 people an hour" in panel.applied()
    panel.site.change({"flight": "XA2", "date": str(TUESDAY), "departure": f"{TUESDAY}T11:15"})
    panel.wait_for_the_list("11:15")
    panel.open("Flight late", "xa 02", {"New departure": "60"})
    panel.refused("like 14:30")
    panel.type({"New departure": "+60"})
    expect(panel.said).to_have_text("Flight XA2 now leaves at 12:15. That is 60 minutes later than 11:15.")
    panel.applied()
    assert panel.stored()[-1]["departure"] == at(TUESDAY, "12:15").isoformat()


def test_every_other_event_is_posted_as_it_was_typed_and_held_people_are_foreseen(visit):
    panel = visit()
    panel.site.change({"capacity": {"dog": 0}})
    panel.open("Machine down", typed={"Machine": "scanner"})
    assert re.search(r"people are held, since no team that risk level high may use", panel.previewed())
    panel.type({"It has another capacity": True, "People an hour": "5", "Until": "12:00"})
    assert re.search(
        r"At scanner, people wait up to \d+ (min|hour).*Without the change, nobody waits", panel.previewed()
    )
    panel.open("Flight added", typed={"Flight number": "XA3", "Departure": "15:00", "Passengers": "80"})
    panel.refused("XA3 already leaves on that date")
    panel.type({"Flight number": "XC9"})
    assert "Flight XC9 is added, leaves at 15:00 and has 80 passengers." in panel.applied()
    panel.open("Flight cancelled", "XC9")
    assert "Flight XC9 is cancelled." in panel.applied()
    panel.open("Flight late", typed={"Flight": "XC9"})
    expect(panel.form).to_contain_text("XC9, 15:00, is not offered: it is cancelled")
    panel.open("Allow other teams", typed={"Risk level": "high", "arch": True})
    assert "risk level high may use arch, scanner and dog" in panel.applied()
    panel.open("More or fewer people", typed={"Fewer people": True, "By what percentage": "20", "From": "14:00"})
    assert "20% fewer people come than were forecast, starting at 14:00, with no end set." in panel.applied()
    expect(panel.items.first).to_contain_text("Still to come")
    panel.open("Lines counted", typed={"In line at arch": "30", "In line at scanner": "0"})
    assert "The lines were counted, with 30 at arch and 0 at scanner." in panel.applied()


def test_a_confirmation_has_only_the_waits_and_holds_that_its_change_alters(page, visit):
    panel = visit()
    panel.site.change({"capacity": {"dog": 0, "scanner": 0}, "until": f"{TUESDAY}T11:00"}, wait=60)
    panel.open("Flight late", "XA4", {"New departure": "+10"})
    for said in (panel.previewed(), panel.applied()):
        assert ("Waits and holds stay as they were." in said, "held" in said, "people wait" in said) == (
            True,
            False,
            False,
        )
    panel.open("Flight added", typed={"Flight number": "XC9", "Departure": "11:30", "Passengers": "200"})
    assert re.search(r"people are held.*The change accounts for \d+ of them", panel.applied())
    panel.open("Allow other teams", typed={"Risk level": "high", "arch": True})
    assert re.search(r"nobody waits any more.*people are no longer held", panel.applied(), re.S)

    lose_answers(page, is_change)
    panel.open("Machine down", typed={"Machine": "arch", "Until": "10:30"})
    assert re.search(r"What the change itself costs is not known.*whatever caused them", panel.applied(), re.S)


def test_a_change_that_overrules_part_of_another_says_so_in_the_form_the_list_and_its_withdrawal(visit):
    panel = visit()
    panel.site.change({"capacity": {"scanner": 0}, "until": f"{TUESDAY}T11:00"})
    panel.site.change({"capacity": {"dog": 0}})
    panel.wait_for_the_list("dog is down")
    typed = {"Machine": "scanner", "It has another capacity": True, "People an hour": "30", "From": "11:00"}
    panel.open("Machine down", typed=typed | {"Until": "12:00"})
    expect(panel.said).to_contain_text("starting at 11:00")
    expect(panel.form).not_to_contain_text("overrules")
    panel.type({"From": "10:30"})
    expect(panel.form).to_contain_text("it overrules this change: Machine scanner is down")
    assert "This is how things stood on Tue 3 Jun 2031, 09:2" in panel.applied()
    expect(panel.items.last).to_contain_text("A later change overrules part of it: Machine scanner takes 30 people")
    expect(panel.list.locator(".overlap")).to_have_count(1)
    press(panel.items.first, "Withdraw")
    expect(panel.items.first).to_contain_text("This will still hold: Machine scanner is down")


def test_a_delay_that_someone_else_has_just_entered_is_not_overruled_without_asking(page, visit):
    panel = visit()
    panel.open("Flight late", "XA2", {"New departure": "+30"})
    link = SlowLink(page, lambda request: "/changes?limit" in request.url)
    panel.site.change({"flight": "XA3", "date": str(TUESDAY), "departure": f"{TUESDAY}T13:00"})
    panel.site.change({"flight": "XA2", "date": str(TUESDAY), "departure": f"{TUESDAY}T12:00", "by": "Bob"})
    for _ in range(2):
        panel.refused("Flight XA2 now leaves at 12:00.")
    expect(panel.fault).to_contain_text("by Bob")
    assert len(panel.stored()) == 2
    link.recover()
    enter(page, panel.form.get_by_role("button", name="Overrule it"))
    expect(panel.notice).to_contain_text("Applied: Flight XA2 now leaves at 11:30.")
    expect(panel.items).to_have_count(3)
    expect(panel.items.filter(has_text="Replaced by a later change")).to_contain_text("XA2 now leaves at 12:00")


def test_a_change_that_is_sent_again_asks_about_those_that_came_while_the_link_was_down(page, visit):
    panel = visit()
    panel.open("Machine down", typed={"Machine": "dog"})
    link = SlowLink(page, is_change)
    press(panel.form, "Apply")
    link.next().abort()
    expect(panel.notice).to_contain_text("It is not yet known")
    page.get_by_role("link", name="Record").click()
    expect(panel.notice).to_have_count(0)
    for rate in (30, 40):
        panel.site.change({"capacity": {"dog": rate}, "by": "Bob"})
    link.recover()
    reminder = page.get_by_role("alert").filter(has_text="Not applied: Machine dog is down")
    reminder.get_by_role("link").click()
    for rate in (30, 40):
        expect(panel.notice).to_contain_text(f"Machine dog takes {rate} people")
    expect(reminder).to_have_count(0)
    assert len(panel.stored()) == 2
    press(panel.notice, "Overrule it")
    expect(panel.notice).to_contain_text("Applied: Machine dog is down")
    assert [change["capacity"]["dog"] for change in panel.stored()] == [30, 40, 0]


def test_a_report_that_a_colleague_has_made_and_withdrawn_meanwhile_is_not_made_again_without_asking(page, visit):
    panel = visit()
    expect(panel.list).to_contain_text("No change is in force")
    panel.open("Machine down", typed={"Machine": "dog"})
    panel.site.ok("DELETE", f"/changes/{panel.site.change({'capacity': {'dog': 0}, 'by': 'Bob'})['id']}")
    panel.refused("Withdrawn at 09:2")
    assert panel.stored() == []
    enter(page, panel.form.get_by_role("button", name="Overrule it"))
    expect(panel.notice).to_contain_text("Applied: Machine dog is down")


def test_a_form_that_was_opened_before_the_list_came_does_not_ask_about_earlier_withdrawals(page, visit):
    panel = visit()
    panel.site.ok("DELETE", f"/changes/{panel.site.change({'capacity': {'dog': 0}})['id']}")
    link = SlowLink(page, lambda request: "/changes?limit" in request.url)
    page.reload()
    panel.open("Machine down", typed={"Machine": "dog"})
    link.recover()
    link.next().fallback()
    expect(panel.list).to_contain_text("No change is in force")
    assert "Machine dog is down" in panel.applied()


def test_a_user_s_own_withdrawal_is_overruled_unasked(page, visit):
    panel = visit()
    panel.site.change({"capacity": {"dog": 0}})
    page.reload()
    expect(panel.items).to_have_count(1)
    panel.open("Machine down", typed={"Machine": "dog", "Until": "11:00"})
    panel.withdraw("dog")
    expect(panel.withdrawal).to_contain_text("Withdrawn: Machine dog is down")
    assert "Machine dog is down" in panel.applied()
    assert [change["until"][11:16] for change in panel.stored()] == ["11:00"]


def test_a_correction_follows_the_same_user_s_unanswered_change_and_overrules_it_unasked(page, visit):
    panel = visit()
    panel.open("Machine down", typed={"Machine": "dog", "Until": "11:00"})
    link = SlowLink(page, is_change)
    press(panel.form, "Apply")
    link.next().abort()
    expect(panel.notice).to_contain_text("It is not yet known")
    first_again = link.next()
    link.recover()
    panel.open("Machine down", typed={"Machine": "dog", "Until": "12:00"})
    press(panel.form, "Apply")
    expect(panel.form).to_contain_text("Sending")
    first_again.fallback()
    expect(panel.notice.last).to_contain_text("Applied: Machine dog is down")
    expect(panel.items).to_have_count(2)
    assert [change["until"][11:16] for change in panel.stored()] == ["11:00", "12:00"]


def test_a_list_that_hangs_does_not_hold_up_a_change_and_is_shown_when_it_comes(page, visit):
    panel = visit()
    expect(panel.list).to_contain_text("No change is in force")
    panel.open("Machine down", typed={"Machine": "dog"})
    link = SlowLink(page, lambda request: "/changes?limit" in request.url)
    assert "Machine dog is down" in panel.applied()
    first, _ = link.next(), link.next()
    first.fallback()
    expect(panel.items).to_have_count(1)


def test_a_lost_answer_is_not_called_a_failure_and_the_flight_is_delayed_once_across_a_reload(page, visit):
    panel = visit()
    panel.open("Flight late", "XA2", {"New departure": "+60"})
    lost = lose_answers(page, is_change, times=1000)
    press(panel.form, "Apply")
    expect(panel.notice).to_contain_text("It is not yet known whether this was applied: Flight XA2 now leaves at 12:00")
    panel.open("Flight late", "XA2", {"New departure": "+60"})
    panel.refused("An earlier change to XA2 has had no answer yet")
    page.reload()
    expect(panel.notice).to_contain_text("It is not yet known")
    page.unroute_all(behavior="wait")
    expect(panel.notice).to_contain_text("Applied: Flight XA2 now leaves at 12:00.")
    assert len({request.headers["idempotency-key"] for request in lost}) == 1
    assert [each["departure"] for each in panel.stored()] == [at(TUESDAY, "12:00").isoformat()]

    lose_answers(page, is_withdrawal, times=1000)
    panel.withdraw("XA2")
    expect(panel.withdrawal).to_contain_text("It is not yet known whether this was withdrawn")
    page.evaluate("location.hash = '#/jobs'")
    expect(panel.list).to_have_count(0)
    page.unroute_all(behavior="wait")
    page.go_back()
    expect(panel.withdrawal).to_contain_text("Withdrawn: Flight XA2")
    assert (panel.stored(), len(panel.site.record("withdrawal"))) == ([], 1)


def test_the_browser_asks_before_a_tab_with_an_unanswered_change_is_closed(page, visit):
    asks = "!dispatchEvent(new Event('beforeunload', { cancelable: true }))"
    panel = visit()
    panel.open("Flight late", "XA2", {"New departure": "+60"})
    lose_answers(page, is_change, times=1000)
    assert not page.evaluate(asks)
    press(panel.form, "Apply")
    expect(panel.notice).to_contain_text("It is not yet known")
    assert page.evaluate(asks)
    page.unroute_all(behavior="wait")
    expect(panel.notice).to_contain_text("Applied")
    assert not page.evaluate(asks)


def test_a_change_that_never_arrived_is_not_sent_hours_later_without_asking(page, visit, set_time):
    panel = visit()
    panel.open("Machine down", typed={"Machine": "dog"})
    link = SlowLink(page, is_change)
    press(panel.form, "Apply")
    link.next()
    set_time(at(TUESDAY, "13:00"))
    link.recover()
    page.reload()
    expect(panel.notice).to_contain_text("It was sent a while ago")
    assert panel.stored() == []
    press(panel.notice, "Send it again")
    expect(panel.notice).to_contain_text("Applied: Machine dog is down, starting at 13:0")


def test_a_preview_never_outlives_an_edit_and_never_holds_up_a_fact(page, visit):
    panel = visit()
    panel.open("Machine down", typed={"Machine": "dog"})
    panel.previewed()
    panel.type({"Until": "12:00"})
    expect(panel.preview).to_be_empty()
    link = SlowLink(page, is_preview)
    press(panel.form, "Preview")
    outdated = link.next()
    panel.type({"Machine": "scanner"})
    press(panel.form, "Preview")
    link.next().abort()
    expect(panel.preview).to_contain_text("You can still apply")
    with page.expect_request_finished(is_preview):
        outdated.fallback()
    with page.expect_request_finished(lambda request: "/changes?limit" in request.url):
        come_back(page)
    expect(panel.preview).to_contain_text("You can still apply")
    press(panel.form, "Preview")
    link.next()
    assert "Machine scanner is down" in panel.applied()


def test_an_open_form_keeps_its_dates_and_its_focus_over_midnight(page, visit, set_time):
    panel = visit("23:20", days=(TUESDAY, WEDNESDAY))
    panel.open("Flight late", "XA4", {"New departure": "00:40"})
    expect(panel.said).to_contain_text("now leaves at Wed 4 Jun 2031, 00:40. That is 70 minutes later than 23:30.")
    panel.open("Machine down", typed={"Machine": "dog", "Until": "23:55"})
    set_time(at(WEDNESDAY, "00:05"))
    come_back(page)
    panel.wait_for_the_date("Wed 4 Jun")
    expect(panel.field("Until")).to_be_focused()
    panel.refused("Tue 3 Jun 2031, 23:55 (UTC−04:00) has passed")
    panel.type({"Until": "02:00"})
    panel.applied()
    assert panel.stored()[0]["until"] == at(WEDNESDAY, "02:00").isoformat()
    panel.open("Flight late", typed={"Flight": "XA4"})
    expect(panel.options).to_have_text(["XA4, was due at Tue 3 Jun 2031, 23:30", "XA4, 23:30"])
    panel.options.first.click()
    panel.type({"New departure": "00:50"})
    panel.applied()
    assert [panel.stored()[1][name] for name in ("date", "departure")] == [str(TUESDAY), "2031-06-04T00:50:00-04:00"]


def test_a_time_that_the_clocks_repeat_is_asked_about_and_one_that_they_skip_is_refused(visit):
    panel = visit("22:00", day=date(2031, 11, 1), days=[date(2031, 11, 5)])
    panel.open("Machine down", typed={"Machine": "dog", "Until": "01:30"})
    panel.refused("the clocks show that time twice")
    panel.form.get_by_role("combobox", name="Which do you mean").select_option(index=2)
    assert "The lanes keep to every change" in panel.previewed()
    assert "ending at Sun 2 Nov 2031, 01:30 (UTC−05:00)" in panel.applied()
    assert panel.stored()[0]["until"] == "2031-11-02T01:30:00-05:00"
    panel.open("Machine down", typed={"Machine": "arch", "Until": "01:30"})
    panel.form.get_by_role("combobox", name="Which do you mean").select_option(index=1)
    expect(panel.said).to_contain_text("01:30 (UTC−04:00)")
    panel.open("Machine down", typed={"Machine": "dog", "Until": "02:30", "Until: date": "2032-03-14"})
    panel.refused("the clocks go forward on Sun 14 Mar 2032")


def test_hundreds_of_changes_are_searched_and_a_list_is_withdrawn_in_part_or_whole(page, visit):
    panel = visit()
    later = {"from": "2031-07-01T10:00", "until": "2031-07-01T11:00"}
    for rate in range(12):
        panel.site.change({"capacity": {"dog": 10 + rate}, "note": f"Handler {rate}", **later})
    panel.site.change([{"capacity": {"arch": 1000 + rate}, **later} for rate in range(300)])
    page.reload()
    expect(panel.list).to_contain_text("312 changes are in force or still to come")
    expect(panel.items).to_have_count(10 + 3)
    check_readable(page)
    panel.list.get_by_label("Find a change").fill("1,299")
    panel.withdraw("1,299")
    expect(panel.list).to_contain_text("311 changes are")
    panel.list.get_by_label("Find a change").fill("")
    press(panel.list, "Withdraw all 299")
    panel.list.get_by_label("Your name").fill("Bo")
    panel.site.change({"capacity": {"scanner": 5}, **later})
    come_back(page)
    expect(panel.list).to_contain_text("312 changes are")
    expect(panel.list.get_by_label("Your name")).to_be_focused()
    page.keyboard.type("b\n")
    expect(panel.list).to_contain_text("13 changes are")
    press(panel.list, "Show more (3 left)")
    expect(panel.items.last).to_contain_text("Reason: Handler 0")
    assert panel.site.record("withdrawal")[-1]["by"] == "Bob"
