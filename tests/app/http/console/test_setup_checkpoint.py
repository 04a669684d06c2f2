"""The form for a checkpoint, as it is used for a new site."""

import json

import pytest
from playwright.sync_api import expect

from tests.support import sites
from tests.support.browsers import MARKUP, check_readable, downloaded, press, upload
from tests.support.command import run
from tests.support.setup import TWO_DAYS, begin, codes, create, entry, erase_sites, go_on, unfold

pytestmark = pytest.mark.long

FOLDED = ("Teams", "Risk levels", "Attack methods", "What the machines catch")


@pytest.fixture(autouse=True)
def form(own, page, set_time):
    set_time(sites.at(sites.TUESDAY, "06:00"))
    begin(page, own)
    go_on(page, 3)
    yield
    erase_sites(own)


def rename(page, noun, old, new):
    entry(page, f"{noun} {old}").get_by_label("Name", exact=True).fill(new)


def add(page, button, name):
    press(page, button)
    page.keyboard.type(name)


def test_a_team_with_no_checks_is_refused_however_it_came_to_have_none(page):
    unfold(page, "Teams")
    add(page, "Add a team", MARKUP)
    for machine in ("metal-detector", "x-ray"):
        press(entry(page, f"Machine {machine}"), "Remove")
    expect(page.get_by_text("These teams now go without x-ray")).to_be_visible()
    press(page, "Continue")
    said = "has no checks, so its people would not be screened. Under “Teams”, tick its checks or remove it."
    expect(page.locator(".fault p")).to_have_text([f"The team “basic” {said}", f"The team “{MARKUP}” {said}"])
    check_readable(page)


def test_the_first_click_after_a_rename_counts(page):
    unfold(page, "Teams")
    box = entry(page, "Team basic").get_by_role("checkbox").last
    entry(page, "Machine dog").get_by_label("Name").click()
    page.keyboard.type("s")
    box.click(delay=100)
    expect(box).to_be_checked()


def test_methods_and_levels_are_edited_and_every_rename_is_carried(own, page):
    unfold(page, *FOLDED)
    press(page, "Add a shift")
    entry(page, "Shift 1").get_by_label("Days").fill("Sat, Sun")
    entry(page, "Shift 1").get_by_label("dog").fill("0")
    entry(page, "Shift 1").get_by_label("swab").fill("5")
    for old, new in (("dog", "spare"), ("swab", "dog"), ("spare", "swab")):
        rename(page, "Machine", old, new)
    rename(page, "Team", "full", MARKUP)
    press(entry(page, "Team body+ct"), "Remove")
    rename(page, "Attack method", "explosive", "bomb")
    press(entry(page, "Attack method weapon-in-bag"), "Remove")
    add(page, "Add an attack method", "constructor")
    entry(page, "What swab catches").get_by_label("constructor").fill("12.5")
    rename(page, "Risk level", "selectee", "watched")
    press(entry(page, "Risk level trusted"), "Remove")
    add(page, "Add a risk level", "crew")
    crew = entry(page, "Risk level crew")
    crew.get_by_label("Share of passengers").fill("30")
    crew.get_by_label("Chance that an attacker").fill("5")
    crew.get_by_label("Boarding pass marks").fill("1, C")
    crew.get_by_label("Allow only certain teams").check()
    crew.get_by_label("basic", exact=True).uncheck()
    press(page, "Continue")
    expect(page.locator(".fault p")).to_have_text(
        [
            "The risk levels' shares of passengers add up to 95%, and must add up to 100%.",
            "The boarding pass mark “1” is listed twice.",
        ]
    )
    check_readable(page)
    crew.get_by_label("Share of passengers").fill("35")
    crew.get_by_label("Boarding pass marks").fill("C")
    go_on(page, 4)
    made = create(page, own, "edited")["checkpoint"]
    machines, teams, levels = (
        {each["id"]: each for each in made[name]} for name in ("resources", "teams", "risk_levels")
    )
    assert made["attack_methods"] == ["weapon-on-body", "bomb", "constructor"]
    assert machines["swab"]["detection"] == {"weapon-on-body": 0.05, "bomb": 0.65, "constructor": 0.125}
    assert made["shifts"] == [
        {"days": "Sat, Sun", "from": "06:00", "until": "14:00", "capacity": {"swab": 0, "dog": 5}}
    ]
    assert teams["basic+dog"]["resources"] == ["metal-detector", "x-ray", "swab"]
    assert (list(levels), levels["watched"]["teams"]) == (
        ["regular", "unknown", "watched", "crew"],
        ["body+ct+dog", MARKUP],
    )
    assert levels["crew"] == {
        "id": "crew",
        "share": 0.35,
        "attacker_probability": 0.05,
        "marks": ["C"],
        "teams": [*teams][1:],
    }


def test_a_bad_field_is_named_and_shown_even_if_it_is_folded_away(page):
    unfold(page, "What the machines catch")
    rate = entry(page, "What dog catches").get_by_label("explosive")
    rate.fill("140")
    page.get_by_text("What the machines catch").click()
    press(page, "Continue")
    expect(page.locator(".fault")).to_have_text("What dog catches: “explosive, %” needs a number from 0 to 100.")
    expect(rate).to_be_focused()
    rate.fill("40")
    press(page, "Add a shift")
    entry(page, "Shift 1").get_by_label("Days").fill("weekdays")
    entry(page, "Shift 1").get_by_label("dog").fill("0")
    press(page, "Continue")
    expect(page.locator(".fault")).to_contain_text("Shift 1, “Days”: This should be days of the week")
    check_readable(page)


def test_invented_figures_are_tracked_by_value_and_the_day_agrees_with_the_form(own, page):
    unfold(page, "Attack methods", "What the machines catch")
    rename(page, "Machine", "dog", "beagle")
    rename(page, "Attack method", "explosive", "bomb")
    entry(page, "Machine x-ray").get_by_label("People an hour").fill("999")
    entry(page, "What swab catches").get_by_label("bomb").fill("71")
    said = [
        "The checkpoint still has invented figures: its detection rates (6 of 7) and its risk levels (4 of 4).",
        "The checkpoint still has invented capacities (6 of 7).",
    ]
    expect(page.locator(".warning")).to_have_text(said)
    for place, capacity in enumerate(page.get_by_label("People an hour").all()):
        capacity.fill(str(900 + place))
    expect(page.locator(".warning")).to_have_text(said[:1])
    go_on(page, 4)
    assert create(page, own, "mine")["warnings"] == said[:1]
    day = sites.Remote(own.http, "mine").day("today")
    assert (said[0] in day["warnings"], "invented_capacities" in codes(day)) == (True, False)
    assert said[0] in own.http.get(f"/v1/jobs/{day['job_id']}/report").text
    page.goto(f"{own.url}/console#/sites/mine/settings")
    expect(page.locator(".warning")).to_have_text(said[:1])
    unfold(page, "Invented figures")
    press(page, "I have checked them all, and they are ours")
    expect(page.locator(".warning")).to_have_count(0)


def test_a_saved_checkpoint_loads_again_with_its_rules_here_and_on_the_command_line(own, page, tmp_path):
    rename(page, "Machine", "dog", "beagle")
    saved = downloaded(page, "Download the checkpoint")
    assert json.loads(saved)["risk_levels"][3]["teams"] == ["body+ct", "body+ct+dog", "full"]
    press(entry(page, "Machine beagle"), "Remove")
    upload(page.get_by_label("Load a checkpoint"), saved, "checkpoint.json")
    expect(entry(page, "Machine beagle")).to_be_visible()
    assert downloaded(page, "Download the checkpoint") == saved
    (file := tmp_path / "checkpoint.json").write_text(saved)
    made = run("site", "create", "typed", "--timezone", "UTC", "--checkpoint", file, "--url", own.url)
    converted = run("timetable", "screening", "-", "--date", sites.TUESDAY, "--checkpoint", file, given=TWO_DAYS)
    for each in (made, converted):
        assert (each.returncode, "invented capacities (7 of 7)" in each.stderr) == (0, True), each.stderr


def test_on_a_phone_every_field_is_in_view_with_the_name_of_its_row(page):
    press(page, "Add a shift")
    unfold(page, *FOLDED, "Terminals", "When people arrive", "Spare capacity")
    check_readable(page)
    for title in ("Machine pat-down", "Team full", "Risk level selectee", "What pat-down catches"):
        row = entry(page, title)
        last = row.locator("input:visible").last
        last.evaluate("each => each.scrollIntoView({block: 'center', inline: 'end'})")
        expect(last).to_be_in_viewport(ratio=0.99)
        expect(row.locator("legend:not(.unseen), .name input").first).to_be_in_viewport(ratio=0.99)


def test_a_method_that_nothing_catches_and_a_machine_in_no_team_are_warned_of(page):
    unfold(page, *FOLDED)
    add(page, "Add an attack method", "drone")
    add(page, "Add a machine", "radar")
    entry(page, "What radar catches").get_by_label("drone").fill("90")
    go_on(page, 4)
    expect(page.locator(".warning", has_text="No team")).to_contain_text(["catches “drone”", "uses “radar”"])
    page.go_back()
    expect(page.get_by_text("Step 3 of 4")).to_be_visible()
    unfold(page, "Teams")
    entry(page, "Team full").get_by_label("radar").check()
    go_on(page, 4)
    expect(page.locator(".warning", has_text="No team")).to_have_count(0)


def test_a_download_keeps_the_terminals_and_the_arrivals(own, page, tmp_path):
    unfold(page, "Terminals", "When people arrive")
    press(page, "Add the table's terminals")
    page.get_by_label("Spread in minutes").fill("20")
    saved = downloaded(page, "Download the checkpoint")
    press(entry(page, "Terminal (no name)"), "Remove")
    page.get_by_label("Spread in minutes").fill("40")
    upload(page.get_by_label("Load a checkpoint"), saved, "site.json")
    expect(entry(page, "Terminal (no name)")).to_be_visible()
    expect(page.get_by_label("Spread in minutes")).to_have_value("20")
    (file := tmp_path / "site.json").write_text(saved)
    assert run("site", "create", "typed", file, "--url", own.url).returncode == 0
