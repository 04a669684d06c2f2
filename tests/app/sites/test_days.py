"""Days that are solved: what stays fixed, who queues or is held, and what the past keeps."""

from datetime import timedelta

import pytest

from app.base.problems import Problem
from app.base.settings import Limits
from app.sites import upkeep
from app.sites.clock import instant_of
from app.sites.orders import cancel
from app.sites.screening import audit
from app.sites.screening.days import impact, orders
from tests.support.sites import TUESDAY, WEDNESDAY, Desk, at, flights, people, settings

NINE, TEN, FOUR = (at(TUESDAY, time) for time in ("09:10", "10:10", "16:10"))


def span(start, until):
    return {"from": f"{TUESDAY}T{start}", "until": f"{TUESDAY}T{until}"}


def job_of(desk, day):
    return desk.jobs[desk.day(day)["job_id"]]


def odds(job, window):
    (strategy,) = (each for each in job["result"]["strategy"]["windows"] if each["id"] == window)
    return {(each["target"], each["risk_level"]): each["teams"] for each in strategy["categories"]}


def short(day, *fields):
    return {each["start"][11:16]: tuple(each.get(name) for name in fields) for each in day["shortfalls"]}


def rush(day, time, passengers):
    """A desk at which everyone comes in the hour before the flight, and only the arch is open."""
    loaded = [{"flight": "XA1", "departure": f"{day}T{time}", "passengers": passengers, "loss": 5}]
    desk = Desk(loaded, lead_minutes=30, spread_minutes=0)
    desk.load([], dates=[str(each) for each in {TUESDAY, WEDNESDAY} - {day}])
    desk.change({"capacity": {"scanner": 0, "dog": 0, "arch": 100}}, {"risk_level": "high", "teams": ["arch"]})
    return desk


def test_a_served_sheet_is_fixed_in_later_solves_and_comes_back_when_its_change_is_withdrawn():
    desk = Desk(flights(TUESDAY))
    first, nine, four = job_of(desk, TUESDAY), desk.sheet(NINE), desk.sheet(FOUR)
    outage = desk.change({"capacity": {"scanner": 0}, **span("09:00", "10:00")})
    assert desk.sheet(NINE, solve=False) is None
    replaced, second = desk.sheet(NINE), job_of(desk, TUESDAY)
    assert (replaced["version"], "scanner" in people(replaced["rows"], "team"), desk.sheet(FOUR)) == (2, False, four)
    assert [window["id"] for window in second["request"]["game"]["windows"] if "fixed" in window] == ["16:00"]
    assert odds(second, "16:00") == odds(first, "16:00")
    desk.withdraw(outage)
    assert desk.sheet(NINE, solve=False) == nine
    assert not desk.is_current(TUESDAY)
    assert odds(job_of(desk, TUESDAY), "09:00") == odds(first, "09:00")


def test_the_dice_belong_to_the_site_and_the_window():
    many = flights(TUESDAY, WEDNESDAY, times=[f"{9 + n // 6:02}:{n % 6}0" for n in range(18)])
    desk, twin, other = Desk(many), Desk(many), Desk(many, secret="another")
    twin.withdraw(twin.change({"capacity": {"dog": 0}}))

    def drawn(site, day):
        sheets = (site.sheet(at(day, f"{hour:02}:10")) for hour in range(6, 12))
        return [people(sheet["rows"], "flight", "risk_level", "team") for sheet in sheets]

    assert drawn(desk, TUESDAY) == drawn(twin, TUESDAY) != drawn(other, TUESDAY)
    assert drawn(desk, TUESDAY) != drawn(desk, WEDNESDAY)


def test_the_running_window_keeps_its_odds_though_nobody_asked_for_its_sheet():
    desk = Desk(flights(TUESDAY))
    first = job_of(desk, TUESDAY)
    desk.now = NINE
    desk.change({"flight": "XA5", "date": str(TUESDAY), "loss": 90})
    second = job_of(desk, TUESDAY)
    assert ("fixed" in second["request"]["game"]["windows"][0], odds(second, "09:00")) == (True, odds(first, "09:00"))
    assert desk.jobs[desk.sheet()["job_id"]] is first


def test_a_sheet_that_is_served_while_its_day_is_solved_stands_and_the_day_is_solved_again():
    desk = Desk(flights(TUESDAY))
    desk.day(TUESDAY)
    desk.change({"capacity": {"dog": 0}, **span("15:00", "16:00")})
    job, served = desk.order(TUESDAY), desk.sheet(NINE, solve=False)
    desk.finish(TUESDAY, job)
    assert (desk.is_current(TUESDAY), desk.sheet(NINE, solve=False)) == (False, served)
    assert odds(job_of(desk, TUESDAY), "09:00") == odds(desk.jobs[served["job_id"]], "09:00")


def test_a_job_is_still_taken_in_if_windows_pass_while_it_runs_but_not_if_the_facts_change():
    desk = Desk(flights(TUESDAY), now=NINE)
    job, desk.now = desk.order(TUESDAY), TEN
    desk.finish(TUESDAY, job)
    assert (desk.is_current(TUESDAY), desk.sheet()["start"][11:16]) == (True, "10:00")
    desk.change({"capacity": {"dog": 1}, **span("15:00", "16:00")})
    desk.order(TUESDAY)
    desk.change({"capacity": {"dog": 2}, **span("15:00", "16:00")})
    with desk.open() as site:
        assert not orders.is_on_order(site, TUESDAY)
        cancel(site, TUESDAY)
    assert desk.due <= instant_of(desk.now)


def test_a_change_splits_the_running_window_and_the_past_keeps_its_sheet():
    desk = Desk(flights(TUESDAY))
    desk.now = NINE
    whole, before = desk.sheet(), desk.day(TUESDAY)
    desk.now = at(TUESDAY, "09:20")
    outage = desk.change({"capacity": {"scanner": 0}, "from": f"{TUESDAY}T08:00", "until": f"{TUESDAY}T09:40"})
    desk.now = at(TUESDAY, "09:30")
    part, after = desk.sheet(), desk.day(TUESDAY)
    desk.withdraw(outage)
    desk.now = at(WEDNESDAY, "12:00")
    assert [(each["start"][11:16], each["end"][11:16], each["version"]) for each in (whole, part)] == [
        ("09:00", "10:00", 1),
        ("09:20", "09:40", 2),
    ]
    assert [window["start"][11:16] for window in after["windows"][8:13]] == [
        "08:00",
        "09:00",
        "09:20",
        "09:40",
        "10:00",
    ]
    assert after["value"] < before["value"]
    assert [desk.sheet(at(TUESDAY, time), solve=False) for time in ("09:00", "09:19", "09:20", "09:29")] == [
        whole,
        whole,
        part,
        part,
    ]
    for time in ("08:30", "09:31", "16:10"):
        with pytest.raises(Problem, match="Looking back draws nothing"):
            desk.sheet(at(TUESDAY, time), solve=False)
    assert len([name for name in desk.pages if name.startswith(("rows:", "odds:"))]) == 2


def test_a_day_shows_the_same_until_its_plan_changes():
    desk = Desk(flights(TUESDAY, WEDNESDAY))
    endless, shown = desk.change({"capacity": {"dog": 50}, "from": f"{TUESDAY}T10:20"}), desk.day(TUESDAY)
    for desk.now in (NINE, FOUR):
        desk.sheet()
        assert desk.day(TUESDAY) == shown
    codes = {each["code"]: each.get("name") for each in desk.day(WEDNESDAY)["notices"]}
    assert codes == {"open_ended_change": endless, "next_day_missing": "2031-06-05"}


def test_people_queue_as_little_as_can_be_and_the_day_says_for_how_long():
    day = rush(TUESDAY, "10:00", 350).day(TUESDAY)
    assert short(day, "resource", "waiting", "wait_minutes") == {
        "09:00": ("arch", 250, 150),
        "10:00": ("arch", 250, 150),
        "11:00": ("arch", 150, 90),
        "12:00": ("arch", 50, 30),
    }


def test_a_queue_at_midnight_is_carried_over_only_from_a_day_that_was_planned():
    desk = rush(TUESDAY, "23:59", 350)
    assert short(desk.day(WEDNESDAY)) == {}
    desk.day(TUESDAY)
    carried = {"00:00": (250,), "01:00": (150,), "02:00": (50,)}
    assert short(desk.day(WEDNESDAY), "waiting") == carried
    desk.now = at(WEDNESDAY, "01:30")
    assert desk.is_current(WEDNESDAY)
    desk.change({"capacity": {"arch": 50}})  # Half an hour is left, which is 25 places.
    assert short(desk.day(WEDNESDAY), "waiting") == {
        "00:00": (250,),
        "01:00": (150,),
        "01:30": (100,),
        "02:00": (75,),
        "03:00": (25,),
    }


def test_a_counted_line_replaces_the_planned_one_outlasts_a_second_change_and_can_be_withdrawn():
    desk = rush(TUESDAY, "20:00", 10)
    desk.day(TUESDAY)
    desk.now = at(TUESDAY, "09:30")
    count = desk.change({"waiting": {"arch": 200}})
    desk.now += timedelta(seconds=25)
    desk.change({"capacity": {"arch": 120}})
    assert short(desk.day(TUESDAY), "waiting") == {"09:30": (199,), "10:00": (139,), "11:00": (19,)}
    desk.now += timedelta(minutes=1)
    desk.withdraw(count)
    assert [each["end"][11:16] for each in desk.day(TUESDAY)["shortfalls"]] == ["09:31"]


def test_nobody_waits_at_a_closed_resource():
    desk = rush(TUESDAY, "10:00", 350)
    desk.change({"capacity": {"arch": 0, "scanner": 125}, **span("10:00", "15:00")})
    assert short(desk.day(TUESDAY), "resource", "waiting") == {
        "09:00": ("arch", 250),
        "10:00": ("scanner", 250),
        "11:00": ("scanner", 125),
    }


def test_held_people_have_no_team_and_join_the_queue_when_one_opens_unless_their_flight_has_left():
    loaded = [
        {"flight": f"XA{n}", "departure": f"{TUESDAY}T{time}", "passengers": 1000, "loss": 1}
        for n, time in enumerate(("10:50", "11:20"))
    ]
    desk = Desk(loaded, lead_minutes=100, spread_minutes=0)
    desk.change(
        {"capacity": {"arch": 5000, "scanner": 0, "dog": 50}}, {"capacity": {"dog": 0}, **span("09:00", "11:00")}
    )
    assert people(desk.sheet(NINE)["rows"], "risk_level", "team") == {("high", None): 200, ("low", "arch"): 1800}
    shortfalls = [
        (each["start"][11:16], each.get("held"), each.get("waiting"))
        for each in desk.day(TUESDAY)["shortfalls"]
        if each.get("resource") != "arch"
    ]
    assert shortfalls == [("09:00", 200, None), ("11:00", None, 100), ("12:00", None, 50)]
    desk.change({"risk_level": "high", "teams": ["arch"], **span("09:00", "11:00")})
    assert (set(people(desk.sheet(NINE)["rows"], "team")), desk.day(TUESDAY)["shortfalls"]) == ({"arch"}, [])


@pytest.mark.parametrize(("headroom", "dog"), [({}, 44), ({"headroom": None}, 60), ({"headroom": {"surge": 1}}, 24)])
def test_a_site_keeps_headroom_unless_told_otherwise(headroom, dog):
    desk = Desk(flights(TUESDAY), checkpoint=headroom)
    assert people(desk.sheet(NINE)["rows"], "team")["dog"] == dog


def test_the_cost_of_a_change_compares_the_same_windows():
    desk = Desk(flights(TUESDAY))
    value = desk.day(TUESDAY)["value"]
    with desk.open() as site:
        before = impact.Outlook.of(site, TUESDAY)
    scanned = people(desk.sheet(at(TUESDAY, "15:10"))["rows"], "team")["scanner"]
    desk.change({"capacity": {"scanner": 0}, **span("15:00", "16:00")})
    after = desk.day(TUESDAY)["value"]
    with desk.open() as site:
        found = impact.impact(site, TUESDAY, before, what_if=False)
    assert (found["value_before"], found["value"], found["cost"]) == pytest.approx((value, after, value - after))
    assert found["cost"] > 0
    assert found["flights"] == [{"flight": "XA5", "date": str(TUESDAY), "moved": pytest.approx(scanned, abs=3)}]
    assert [window["start"][11:16] for window in found["windows"]] == ["15:00"]


def test_a_day_that_fails_is_tried_again_ever_later_and_at_once_after_a_change():
    desk, waits = Desk(flights(TUESDAY)), []
    for _ in range(3):
        with desk.open() as site:
            assert orders.place(site, TUESDAY, Limits.model_construct(max_game_size=10)) is None
        waits.append((desk.due - site.now) / 1000)
    assert (waits, desk.status["failing"]) == ([2, 4, 8], True)
    desk.change({"capacity": {"dog": 1}})
    assert desk.due <= site.now
    desk.day(TUESDAY)
    midnight = instant_of(at(TUESDAY, "00:00"))
    assert (desk.status["failing"], desk.due) == (False, midnight)
    assert [upkeep.unplanned(desk.status, midnight + 1000 * seconds) for seconds in (-1, 7)] == [0, 7]
    assert ["planned" in str(upkeep.alarms([desk.status], midnight + 1000 * late)) for late in (1, 301)] == [
        False,
        True,
    ]


def test_days_past_their_retention_leave_no_page():
    desk = Desk(flights(TUESDAY, WEDNESDAY))
    kept = [desk.sheet(NINE), desk.sheet(NINE + timedelta(1))][1]
    desk.now = NINE + timedelta(30)
    with desk.open() as site:
        upkeep.drop_days_before(site, WEDNESDAY)
    assert sorted(name.partition(":")[0] for name in desk.pages) == ["calendar", "day", "flights", "head", "rows"]
    assert desk.sheet(NINE + timedelta(1), solve=False) == kept


def reordered():
    sent = settings()
    for name in ("attack_methods", "risk_levels", "resources", "teams"):
        sent["checkpoint"][name].reverse()
    return sent


@pytest.mark.parametrize(
    "alter",
    [
        lambda desk: desk.change({"flight": "XA3", "date": str(TUESDAY), "seats": 999, "terminal": "B"}),
        lambda desk: desk.change({"waiting": {"arch": 0}}),
        lambda desk: desk.load(flights(TUESDAY)[2:]),
        lambda desk: desk.put(reordered()),
    ],
)
def test_what_alters_no_window_draws_nothing_again(alter):
    desk = Desk(flights(TUESDAY))
    desk.now = at(TUESDAY, "09:40")
    before = desk.sheet(), desk.sheet(FOUR), desk.day(TUESDAY)
    alter(desk)
    assert (desk.sheet(), desk.sheet(FOUR), desk.day(TUESDAY)) == before


def test_only_the_change_that_wins_is_warned_of():
    desk = Desk(flights(TUESDAY, WEDNESDAY))
    down = desk.change({"capacity": {"dog": 0}})
    repaired = desk.change({"capacity": {"dog": 60}, "from": f"{WEDNESDAY}T10:00"})
    named = [
        [each["name"] for each in desk.day(day)["notices"] if "change" in each["code"]] for day in (TUESDAY, WEDNESDAY)
    ]
    assert named == [[down], [repaired]]


def test_withdrawing_a_count_takes_back_only_what_still_goes_by_it():
    desk = rush(TUESDAY, "20:00", 10)
    desk.now = at(TUESDAY, "22:00")

    def queue_after(time, step):
        desk.day(desk.now.date())
        desk.now = time
        made = step()
        return made, max(
            (s["waiting"] for s in desk.day(time.date())["shortfalls"] if s["end"] > time.isoformat()), default=0
        )

    older, _ = queue_after(at(TUESDAY, "23:00"), lambda: desk.change({"waiting": {"arch": 300}}))
    typo, _ = queue_after(at(TUESDAY, "23:30"), lambda: desk.change({"waiting": {"arch": 8000}}))
    assert queue_after(at(TUESDAY, "23:45"), lambda: desk.withdraw(older))[1] == pytest.approx(8000, abs=26)
    # The typo replaced a line of 250, which would have been 200 by the start of this window.
    assert queue_after(at(WEDNESDAY, "00:30"), lambda: desk.withdraw(typo))[1] == 200
    none, _ = queue_after(at(WEDNESDAY, "01:00"), lambda: desk.change({"waiting": {"arch": 0}}))
    assert queue_after(at(WEDNESDAY, "12:00"), lambda: desk.withdraw(none))[1] == 0


def test_a_line_that_no_open_team_may_take_stays_until_its_resource_opens_or_the_day_ends():
    only = settings()["checkpoint"]["risk_levels"]
    only[0]["teams"], only[1]["teams"] = ["scanner"], ["arch"]
    desk = Desk(
        flights(TUESDAY, WEDNESDAY, times=["03:00"]), now=at(TUESDAY, "21:00"), checkpoint={"risk_levels": only}
    )
    desk.change({"waiting": {"scanner": 45}}, {"capacity": {"scanner": 0}, "until": f"{TUESDAY}T22:00"})
    assert short(desk.day(TUESDAY), "resource", "waiting", "wait_minutes")["21:00"] == ("scanner", 45, 90)
    desk.change({"capacity": {"scanner": 0}})
    desk.day(TUESDAY)
    assert not any(each.get("waiting") for each in desk.day(WEDNESDAY)["shortfalls"])


def test_short_windows_lose_no_capacity():
    desk = Desk(flights(TUESDAY), now=at(TUESDAY, "22:00"), window_minutes=5)
    desk.change({"capacity": {"dog": 10}})
    assert sum(window["capacity"]["dog"] for window in job_of(desk, TUESDAY)["request"]["game"]["windows"][12:]) == 10


def test_holding_people_is_never_reported_as_a_gain():
    desk = Desk(flights(TUESDAY))
    desk.day(TUESDAY)
    with desk.open() as site:
        before = impact.Outlook.of(site, TUESDAY)
    desk.change({"capacity": {"scanner": 0, "dog": 0}})
    desk.day(TUESDAY)
    with desk.open() as site:
        found = impact.impact(site, TUESDAY, before, what_if=True)
    assert (found["cost"], found["held"]) == (None, 65)


def test_a_span_that_had_no_plan_gets_none_afterwards_and_a_past_day_keeps_its_windows():
    desk = Desk(flights(TUESDAY))
    desk.day(TUESDAY)
    outage = desk.change({"capacity": {"dog": 0}, **span("10:00", "11:00")})
    desk.now = at(TUESDAY, "10:40")
    desk.withdraw(outage)
    desk.now = at(TUESDAY, "10:50")
    assert desk.sheet()["start"][11:16] == "10:40"
    shown, desk.now = desk.day(TUESDAY), at(WEDNESDAY, "12:00")
    desk.put(settings(window_minutes=15))
    with desk.open() as site:
        plans = [
            audit.in_force(site, instant_of(at(TUESDAY, time)), desk.events)["plan"]
            for time in ("10:20", "10:45", "10:55")
        ]
    assert (list(map(bool, plans)), desk.day(TUESDAY)["windows"]) == ([False, False, True], shown["windows"])


def test_people_who_are_planned_again_are_no_longer_counted_as_held():
    desk = Desk([{"flight": "XA1", "departure": f"{TUESDAY}T11:30", "passengers": 4000}], now=at(TUESDAY, "10:00"))
    desk.change({"capacity": {"scanner": 0, "dog": 0}})
    (whole,) = (each["held"] for each in desk.day(TUESDAY)["shortfalls"] if "held" in each and "T10" in each["start"])
    desk.now = at(TUESDAY, "10:15")
    desk.change({"risk_level": "high", "teams": ["arch"]})
    assert [each["held"] for each in desk.day(TUESDAY)["shortfalls"] if "held" in each] == [round(whole / 4)]


def test_a_job_that_is_taken_in_late_starts_from_the_queue_that_it_planned_for_then():
    desk = rush(TUESDAY, "10:00", 350)
    desk.now = at(TUESDAY, "08:30")
    job = desk.order(TUESDAY)
    desk.now = at(TUESDAY, "11:10")
    desk.finish(TUESDAY, job)
    assert desk.is_current(TUESDAY)
    assert short(desk.day(TUESDAY), "waiting") == {"11:00": (150,), "12:00": (50,)}


def test_people_are_moved_when_they_go_to_another_team_or_are_held_and_not_when_fewer_come():
    def moved(*changes):
        desk = rush(TUESDAY, "10:00", 90)
        desk.day(TUESDAY)
        with desk.open() as site:
            before = impact.Outlook.of(site, TUESDAY)
        desk.change(*changes)
        job = desk.day(TUESDAY)["job_id"]
        with desk.open() as site:
            made, tried = (impact.impact(site, TUESDAY, before, what_if=each) for each in (False, True))
        assert (made["job_id"], tried.keys() & {"job_id", "flights"}) == (job, set())
        return made["moved"]

    assert moved({"flight": "XA1", "date": str(TUESDAY), "passengers": 50}) == 0
    assert moved({"risk_level": "high", "teams": ["dog"]}) == 9
    assert moved({"capacity": {"arch": 0, "scanner": 100}}, {"arrivals_factor": 2}) == 180


def test_a_delay_of_weeks_still_knows_who_had_come():
    desk = Desk(flights(TUESDAY), now=at(TUESDAY, "10:59"))
    desk.day(TUESDAY)
    desk.change({"flight": "XA3", "date": str(TUESDAY), "departure": "2031-06-17T11:00"})
    desk.now = at("2031-06-17", "00:00")
    assert not any(window.people for window in desk.windows(desk.now.date()).values())
