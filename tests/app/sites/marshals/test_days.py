"""A day's value, its draw, what-ifs, and the passing of time."""

from collections import Counter

import orjson
import pytest

from app.base.problems import Problem
from app.sites import upkeep
from tests.support.chance import assert_follows
from tests.support.marshal_weeks import Week
from tests.support.marshals import DAY, MONDAY, TUESDAY, WEDNESDAY, Desk, at, people, timetable, tours

LOSSES = {"XA1": 12, "XA2": 12, "XA3": 8, "XA4": 8, "XA5": 6, "XA6": 6}
THREE_TOURS = (
    "XA1 DAL HOU 08:00, XA2 HOU DAL 10:00, XA3 DAL DEN 09:00, XA4 DEN DAL 11:00, XA5 DAL PHX 09:00, XA6 PHX DAL 11:00"
)


def three_tours(marshals, *days, **more):
    flights = [each | {"loss": LOSSES[each["flight"]]} for each in timetable(THREE_TOURS, *days or [TUESDAY])]
    return Desk(flights, marshals, **more)


@pytest.mark.parametrize("seed", [1, 3])
def test_before_any_change_a_day_is_worth_what_its_job_is(seed):
    week = Week(seed, days=3)
    for day in week.days:
        shown = week.desk.day(day)
        result = week.desk.results[shown["job_id"]]
        assert shown["coverable"] == pytest.approx((result["coverable"] or result)["value"], abs=1e-6)


def test_a_flight_that_rest_puts_out_of_reach_counts_in_the_value_and_one_in_no_tour_does_not():
    """Tuesday's only tour lands at 23:00, so its marshal cannot fly Wednesday's XA3 and XA4."""
    late = timetable("XA1 DAL HOU 20:00, XA2 HOU DAL 22:00", TUESDAY, WEDNESDAY)
    early = [each | {"loss": 7} for each in timetable("XA3 DAL HOU 06:00, XA4 HOU DAL 07:50", WEDNESDAY)]
    apart = [each | {"loss": 9} for each in timetable("XA5 PHX LAX 12:00", WEDNESDAY)]
    desk = Desk(late + early + apart, people(DAL=1))
    assert desk.day(WEDNESDAY)["value"] == pytest.approx(-35 / 12, abs=1e-2)
    desk.sheet(TUESDAY)
    day = desk.day(WEDNESDAY)
    assert (day["value"], day["coverable"]) == (-7, 0)
    assert {each["code"]: each.get("count") for each in day["notices"]}.items() >= {
        ("nobody_free", 2),
        ("unreachable_flights", 1),
    }
    desk.sheet(WEDNESDAY)
    said = desk.change({"marshal": "DAL1", "absent": True, "from": f"{WEDNESDAY}T12:00"})["days"][WEDNESDAY]
    assert (said["value"], said["value_before"], said["cost"]) == (-7, -7, 5)


def test_after_a_change_the_value_counts_only_the_odds_that_are_left():
    """Two marshals cover the three tours with the chances 7/9, 2/3 and 5/9, and so leave a loss of 8/3 on each."""
    desk = three_tours(people(DAL=2))
    sheet = desk.sheet(TUESDAY)
    assert desk.day(TUESDAY)["value"] == pytest.approx(-8 / 3, abs=1e-3)
    for change, value in [
        ({"marshal": sheet["rows"][0]["marshal"], "absent": True}, -12 * (1 - 7 / 18)),
        ({"flight": "XA4", "date": str(TUESDAY), "cancelled": True}, -8),
        ({"flight": "XA3", "date": str(TUESDAY), "departure": f"{TUESDAY}T09:15"}, -8 / 3),
        ({"flight": "XA3", "date": str(TUESDAY), "departure": f"{TUESDAY}T09:16"}, -8),
        ({"flight": "XA4", "date": str(TUESDAY), "departure": f"{TUESDAY}T16:00-05:00"}, -8 / 3),
        ({"flight": "XA4", "date": str(TUESDAY), "departure": f"{TUESDAY}T16:01-05:00"}, -8),
        ({"flight": "XA4", "date": str(TUESDAY), "arrival": f"{TUESDAY}T21:01"}, -8),
        ({"flight": "XA5", "date": str(TUESDAY), "loss": 90}, -90 * (1 - 5 / 9)),
    ]:
        said = (answer := desk.change(change))["days"][TUESDAY]
        assert said["value"] == desk.day(TUESDAY)["value"] == pytest.approx(value, abs=1e-2)
        assert said["cost"] == pytest.approx(-8 / 3 - value, abs=1e-2)
        desk.withdraw(answer)
        assert desk.day(TUESDAY)["value"] == pytest.approx(-8 / 3, abs=1e-3)


def test_a_change_today_leaves_yesterday_as_it_was():
    desk = three_tours(people(DAL=2), TUESDAY, WEDNESDAY)
    desk.sheet(TUESDAY), desk.sheet(WEDNESDAY)
    desk.now = at(WEDNESDAY, "06:00")
    before = desk.sheet(TUESDAY), desk.day(TUESDAY)
    desk.change({"marshal": "DAL1", "absent": True})
    assert (desk.sheet(TUESDAY), desk.day(TUESDAY)) == before


def test_yesterday_keeps_its_value_when_a_tour_breaks_after_midnight():
    evening = [each | {"loss": 8} for each in timetable("XA1 DAL HOU 22:30, XA3 DAL DEN 22:30", TUESDAY)]
    desk = Desk(evening + timetable("XA2 HOU DAL 00:30, XA4 DEN DAL 00:30", WEDNESDAY), people(DAL=1))
    home = desk.sheet(TUESDAY)["rows"][-1]
    desk.now = at(WEDNESDAY, "00:10")
    desk.change({"flight": home["flight"], "date": home["date"], "cancelled": True})
    assert (desk.day(TUESDAY)["version"], desk.day(TUESDAY)["value"]) == (2, pytest.approx(-4, abs=1e-3))


@pytest.mark.parametrize("issued", [False, True])
def test_a_what_if_gives_the_real_counts_and_names_nobody(issued):
    desk = three_tours(people(DAL=2))
    desk.sheet(TUESDAY) if issued else desk.day(TUESDAY)
    change, pages = {"marshal": "DAL1", "absent": True}, dict(desk.pages)
    tried = desk.what_if(change)[TUESDAY]
    assert desk.pages == pages
    assert tried["cost"] > 0
    assert b"DAL" not in (text := orjson.dumps(tried))
    assert b"XA" not in text
    assert not issued or tried.items() <= desk.change(change)["days"][TUESDAY].items()


def test_who_gets_which_tour_is_as_random_as_the_rules_allow():
    """The first marshal cannot fly early, so four of the six ways to deal two tours to three are allowed."""
    flights = timetable("XA1 DAL HOU 08:00, XA2 HOU DAL 10:00, XA3 DAL DEN 15:00, XA4 DEN DAL 17:00", TUESDAY)
    desk, dealt = Desk(flights, people(DAL=3)), []
    desk.change({"marshal": "DAL1", "absent": True, "until": f"{TUESDAY}T12:00"})
    pages = desk.pages
    for secret in range(120):
        desk.pages = pages
        with desk.open() as site:
            site.head.secret = str(secret)
        dealt.append(
            tuple(name for _, name in sorted((tour, name) for name, tour in tours(desk.sheet(TUESDAY)).items()))
        )
    ways = [("DAL2", "DAL1"), ("DAL2", "DAL3"), ("DAL3", "DAL1"), ("DAL3", "DAL2")]
    assert_follows(dealt, dict.fromkeys(ways, 1 / 4))


def test_after_a_stop_of_days_nobody_gets_a_flight_that_has_left():
    desk = three_tours(people(DAL=3), *(TUESDAY + n * DAY for n in range(6)))
    desk.tend()
    desk.now = at(today := TUESDAY + 4 * DAY, "07:30")
    desk.tend()
    assert sorted(tours(desk.sheet(today)).values()) == ["XA3 XA4", "XA5 XA6"]
    with pytest.raises(Problem, match="Looking back draws nothing"):
        desk.sheet(WEDNESDAY)


def test_what_a_site_stores_does_not_grow_with_its_age():
    desk, sizes = three_tours(people(DAL=3), MONDAY), []
    for day in (TUESDAY + n * DAY for n in range(24)):
        desk.load(timetable(THREE_TOURS, day))
        away = next(name for name, tour in tours(desk.sheet(day)).items() if tour == "XA1 XA2")
        desk.now = at(day, "09:30")
        desk.change({"flight": "XA2", "date": str(day), "cancelled": True}, {"marshal": away, "absent": True})
        desk.now = at(day, "15:00")
        desk.change({"marshal": away, "at_base": f"{day}T15:00"}, {"marshal": away, "absent": False})
        with desk.open() as site:
            upkeep.drop_days_before(site, day - 10 * DAY)
        sizes.append(Counter())
        for name, page in desk.pages.items():
            sizes[-1][name.partition(":")[0]] += len(page)
    assert all(size <= 1.1 * sizes[12][kind] for kind, size in sizes[-1].items()), (sizes[12], sizes[-1])


def test_after_a_stop_nobody_is_taken_to_have_flown_what_he_was_never_told():
    flights = timetable("XA1 DAL HOU 08:00, XA2 HOU DAL 13:00, XA3 DAL DEN 14:00, XA4 DEN DAL 16:00", TUESDAY)
    desk = Desk(flights, people(DAL=2))
    desk.tend()
    desk.now = at(TUESDAY, "11:00")
    assert list(tours(desk.sheet(TUESDAY)).values()) == ["XA3 XA4"]


def test_a_day_whose_flights_came_before_its_marshals_is_planned_for_them():
    desk = three_tours([], now=at(TUESDAY, "06:00"))
    desk.tend()
    assert (desk.day(TUESDAY)["value"], desk.day(TUESDAY)["issued"]) == (-12, False)
    desk.put(marshals=people(DAL=2))
    assert desk.day(TUESDAY)["value"] == pytest.approx(-8 / 3, abs=1e-2)


def test_an_issued_day_counts_the_flights_that_a_new_base_brings_into_reach():
    flights = timetable("XA1 DAL HOU 08:00, XA2 HOU DAL 10:00, XA3 PHX LAX 09:00, XA4 LAX PHX 11:00", TUESDAY)
    desk = Desk(flights, people(DAL=1))
    desk.sheet(TUESDAY)
    assert (desk.day(TUESDAY)["value"], desk.day(TUESDAY)["notices"][-1]["count"]) == (0, 2)
    desk.put(marshals=people(DAL=1, PHX=1))
    day = desk.day(TUESDAY)
    assert (day["value"], [each["code"] for each in day["notices"]]) == (-5, ["next_day_missing"])


def test_a_marshal_who_has_left_the_site_can_be_looked_up_on_the_days_that_he_flew():
    desk = three_tours(people(DAL=3), TUESDAY, TUESDAY + 20 * DAY)
    own = [row for row in desk.sheet(TUESDAY)["rows"] if row["marshal"] == "DAL3"]
    desk.now += 20 * DAY
    desk.put(marshals=people(DAL=2))
    assert desk.sheet(TUESDAY, marshal="DAL3")["rows"] == own != []


def test_a_what_if_can_solve_today_apart_although_a_far_day_is_issued():
    desk = three_tours(people(DAL=2), *(TUESDAY + step * DAY for step in range(9)))
    desk.sheet(TUESDAY + 8 * DAY)
    desk.now = at(today := TUESDAY + 2 * DAY, "05:00")
    assert desk.what_if({"marshal": "DAL1", "absent": True})[today]["cost"] == pytest.approx(8 / 3, abs=1e-2)
