"""A day's loads, capacities and lines, against arithmetic on the solved jobs and the facts."""

import orjson
import pytest

from app.sites.screening.days import loads
from tests.support import sites
from tests.support.sites import CAPACITY, TEAMS, TUESDAY, WEDNESDAY, Desk, at


def loads_of(desk, day=TUESDAY):
    """The day's windows by their local starts, each with its resources by id."""
    desk.day(day)
    with desk.open() as site:
        shown = loads.shown(site, day)
    assert [each["start"] for each in shown[1:]] == [each["end"] for each in shown[:-1]]
    return {each["start"][11:16]: each | {use["id"]: use for use in each["resources"]} for each in shown}


def running(time="06:10", **own):
    desk = Desk(sites.flights(TUESDAY, WEDNESDAY), **own)
    desk.day(TUESDAY)
    desk.now = at(TUESDAY, time)
    return desk


def test_a_load_is_the_sum_of_the_odds_of_the_teams_that_use_the_resource():
    desk = running("00:10")
    windows = loads_of(desk)
    strategy = desk.jobs[desk.day(TUESDAY)["job_id"]]["result"]["strategy"]["windows"]
    assert len(windows) == 24
    for shown, solved in zip(windows.values(), strategy, strict=True):
        for name, capacity in CAPACITY.items():
            people = sum(
                category["arrivals"] * chance
                for category in solved["categories"]
                for team, chance in category["teams"].items()
                if name in TEAMS[team]
            )
            assert (shown[name]["load"], shown[name]["capacity"]) == (pytest.approx(people, abs=0.06), capacity)
    assert sum(each["people"] for each in windows.values()) == sum(range(110, 151, 10))


def test_capacities_follow_shifts_and_changes_and_lines_are_the_days_shortfalls():
    desk = running(checkpoint={"shifts": [{"from": "15:00", "until": "17:00", "capacity": {"dog": 30}}]})
    desk.change({"capacity": {"arch": 10, "scanner": 20}, "from": f"{TUESDAY}T07:30", "until": f"{TUESDAY}T09:00"})
    windows, day = loads_of(desk), desk.day(TUESDAY)
    assert [windows[time]["arch"]["capacity"] for time in ("07:00", "07:30", "08:00", "09:00")] == [600, 10, 10, 600]
    assert [windows[time]["dog"]["capacity"] for time in ("14:00", "15:00", "16:00", "17:00")] == [60, 30, 30, 60]
    assert [{"start": each["start"], "end": each["end"]} for each in windows.values()] == day["windows"]
    lines = [
        {"start": each["start"], "end": each["end"], "resource": use["id"]}
        | {"waiting": use["waiting"], "wait_minutes": use["wait_minutes"]}
        for each in windows.values()
        for use in each["resources"]
        if use["waiting"]
    ]
    assert (lines, {each["resource"] for each in lines} >= {"arch", "scanner"}) == (day["shortfalls"], True)
    for name, rate in (("arch", 10), ("scanner", 20)):
        left = windows["07:30"][name]["load"] - rate / 2 + windows["08:00"][name]["load"] - rate
        assert windows["08:00"][name]["waiting"] == pytest.approx(left, abs=1)


def test_past_hours_keep_their_figures_through_a_withdrawal_new_settings_and_midnight():
    desk = running()
    outage = desk.change({"capacity": {"scanner": 0}, "from": f"{TUESDAY}T07:00"})
    before = loads_of(desk)
    desk.now = at(TUESDAY, "08:15")
    teams = [{"id": name, "resources": ["arch"]} for name in TEAMS]
    desk.put(sites.settings({"teams": teams}))
    desk.withdraw(outage)
    after = loads_of(desk)
    assert [after[time] for time in ("06:00", "07:00")] == [before[time] for time in ("06:00", "07:00")]
    assert [after[time]["scanner"]["capacity"] for time in ("08:00", "08:15")] == [0, 90]
    assert after["08:00"]["dog"]["load"] == pytest.approx(before["08:00"]["dog"]["load"] / 4, abs=0.1)
    assert (after["08:00"]["dog"]["load"] > 0, after["08:15"]["dog"]["load"]) == (True, 0)
    desk.now = at(WEDNESDAY, "09:00")
    assert loads_of(desk) == after


def test_only_the_sheet_in_force_counts_as_served_and_looking_serves_none():
    desk = running()
    for time in ("06:10", "09:00", "10:00"):
        desk.sheet(at(TUESDAY, time))
    desk.change({"capacity": {"dog": 0}, "from": f"{TUESDAY}T09:00", "until": f"{TUESDAY}T11:00"})
    desk.sheet(at(TUESDAY, "10:00"))
    desk.now = at(TUESDAY, "07:10")
    versions = {time: each["sheet_version"] for time, each in loads_of(desk).items() if each["sheet_version"]}
    assert versions == {"06:00": 1, "10:00": 2}
    assert sum(each["event"] == "sheet" for each in desk.events) == 4


def test_hours_before_the_site_existed_have_no_figures():
    windows = loads_of(Desk(sites.flights(TUESDAY), now=at(TUESDAY, "09:20")))
    assert [(windows[time]["people"] is None, len(windows[time]["resources"])) for time in ("08:00", "09:00")] == [
        (True, 0),
        (False, 3),
    ]


def test_a_day_that_was_stored_without_these_figures_gives_those_that_can_be_known():
    desk = running("08:10")
    before = loads_of(desk)
    page = orjson.loads(desk.pages[f"day:{TUESDAY}"])
    for each in page["past"]:
        del each["uses"]
    for each in page["entries"]:
        del each["loads"]
    desk.pages[f"day:{TUESDAY}"] = orjson.dumps(page)
    after = loads_of(desk)
    assert (after["07:00"]["people"], after["07:00"]["resources"]) == (before["07:00"]["people"], [])
    for name in CAPACITY:
        assert after["08:00"][name]["load"] == pytest.approx(before["08:00"][name]["load"], abs=0.3)
