"""Days that go wrong, and who is moved."""

import random

import pytest

from app.base.problems import Problem
from tests.support.marshal_checks import Facts, Row, duties_of, keys
from tests.support.marshals import (
    DAY,
    HOUR,
    MINUTE,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    ZONE,
    Desk,
    at,
    leg,
    people,
    timetable,
    tours,
)

THERE_AND_BACK = "XA1 DAL HOU 08:00, XA2 HOU DAL 10:00"
TWO_TOURS = f"{THERE_AND_BACK}, XA3 DAL DEN 09:00, XA4 DEN DAL 11:00"


def about(number, day=TUESDAY, **details):
    return {"flight": number, "date": str(day), **details}


def leaves(number, time, day=TUESDAY):
    return about(number, day, departure=at(day, time).isoformat())


def who(desk, day, tour):
    (marshal,) = (name for name, own in tours(desk.sheet(day)).items() if own == tour)
    return marshal


def under_way(more="", time="09:30"):
    """One marshal, who has landed in Houston on Tuesday. Wednesday and Thursday are published."""
    days = TUESDAY, WEDNESDAY, THURSDAY
    desk = Desk(timetable(THERE_AND_BACK, *days), people(DAL=1))
    assert [tours(desk.sheet(day)) for day in days] == [{"DAL1": "XA1 XA2"}] * 3
    if more:
        desk.change(*timetable(more, TUESDAY))
    desk.now = at(TUESDAY, time)
    return desk


@pytest.mark.parametrize("order", [(TUESDAY, WEDNESDAY), (WEDNESDAY, TUESDAY)])
def test_nobody_flies_late_one_day_and_early_the_next(order):
    late, early = timetable("XA1 DAL HOU 20:00, XA2 HOU DAL 22:00", TUESDAY), timetable(THERE_AND_BACK, WEDNESDAY)
    for secret in "abcdef":
        desk = Desk(late + early, people(DAL=2), secret=secret)
        assert sorted(who(desk, day, "XA1 XA2") for day in order) == ["DAL1", "DAL2"]


def test_a_delay_that_eats_into_his_rest_costs_him_tomorrows_tour():
    desk = Desk(
        timetable("XA1 DAL HOU 18:00, XA2 HOU DAL 21:00", TUESDAY) + timetable(THERE_AND_BACK, WEDNESDAY), people(DAL=1)
    )
    assert who(desk, TUESDAY, "XA1 XA2") == who(desk, WEDNESDAY, "XA1 XA2")
    answer = desk.change(leaves("XA2", "21:01"))
    assert tours(desk.sheet(WEDNESDAY)) == {}
    assert answer["days"][WEDNESDAY]["counts"] == {"moved": 1, "bare": 2, "required_bare": 0, "stranded": 0}


def test_whether_a_flight_has_left_is_the_same_in_every_zone():
    """At 09:30 in Dallas, 10:00 has passed in Baltimore, and 09:00 is still to come in Los Angeles."""
    starts = {"BWI": at(TUESDAY, "10:00", "BWI"), "LAX": at(TUESDAY, "09:00", "LAX")}
    desk = Desk(timetable(THERE_AND_BACK, TUESDAY), people(BWI=1, LAX=1))
    desk.sheet(TUESDAY)
    desk.now = at(TUESDAY, "09:30")
    for base, start in starts.items():
        desk.change(leg(f"{base}2", f"DEN {base}", start + 3 * HOUR), leg("XB1", f"{base} DEN", start, min_coverage=1))
    assert tours(desk.sheet(TUESDAY)) == {"LAX1": "XB1 LAX2"}


@pytest.mark.parametrize("spare", [0, 1])
def test_a_sick_marshals_tour_goes_to_a_free_colleague_or_is_bare_though_required(spare):
    desk = Desk(timetable(TWO_TOURS, TUESDAY), people(DAL=2 + spare))
    desk.change(about("XA1", min_coverage=1))
    before, sick = tours(desk.sheet(TUESDAY)), who(desk, TUESDAY, "XA1 XA2")
    said = desk.change({"marshal": sick, "absent": True})["days"][TUESDAY]
    free = {each["id"] for each in people(DAL=2 + spare)} - before.keys()
    assert tours(desk.sheet(TUESDAY)) == {m: t for m, t in before.items() if m != sick} | dict.fromkeys(free, "XA1 XA2")
    assert [(each["flight"], each["required"]) for each in said["bare"]] == [("XA1", True), ("XA2", False)] * (
        not spare
    )
    assert [each["flight"] for each in desk.day(TUESDAY)["shortfalls"]] == ["XA1"] * (not spare)


def test_required_flights_that_cannot_all_be_covered_still_leave_a_roster():
    desk = Desk(timetable(TWO_TOURS, TUESDAY), people(DAL=1))
    desk.change(about("XA1", min_coverage=1), about("XA3", min_coverage=1))
    (tour,), (bare,) = tours(desk.sheet(TUESDAY)).values(), desk.day(TUESDAY)["shortfalls"]
    assert {tour[:3], bare["flight"]} == {"XA1", "XA3"}


def test_a_required_flight_is_not_called_bare_once_the_day_before_guards_it():
    night = timetable("XA1 DAL HOU 22:30", TUESDAY) + timetable("XA2 HOU DAL 00:30", WEDNESDAY)
    desk = Desk(night, people(DAL=1), now=at(TUESDAY, "12:00") - 72 * HOUR)
    desk.change(about("XA2", WEDNESDAY, min_coverage=1))
    assert not desk.sheet(WEDNESDAY)["rows"]
    assert desk.day(WEDNESDAY)["shortfalls"]
    assert desk.sheet(TUESDAY)["rows"]
    assert not desk.day(WEDNESDAY)["shortfalls"]


def test_a_stranded_marshal_is_on_no_roster_until_he_is_back():
    desk = under_way()
    desk.change(about("XA2", cancelled=True))
    assert [(each["marshal"], each["airport"]) for each in desk.day(THURSDAY)["stranded"]] == [("DAL1", "HOU")]
    assert not desk.sheet(WEDNESDAY)["rows"]
    assert not desk.sheet(THURSDAY)["rows"]
    desk.change({"marshal": "DAL1", "at_base": f"{WEDNESDAY}T12:00"})
    assert not desk.sheet(WEDNESDAY)["rows"]
    assert tours(desk.sheet(THURSDAY)) == {"DAL1": "XA1 XA2"}


def test_being_at_his_base_before_he_last_left_does_not_bring_him_back():
    desk = Desk(timetable("XA1 DAL HOU 08:00, XA2 HOU DEN 10:00, XA3 DEN DAL 12:00", TUESDAY, WEDNESDAY), people(DAL=1))
    desk.sheet(TUESDAY)
    desk.now = at(TUESDAY, "09:00")
    assert desk.change({"marshal": "DAL1", "at_base": f"{TUESDAY}T09:00"})["notices"] == ["not_stranded"]
    desk.now = at(TUESDAY, "11:30")
    desk.change(about("XA3", cancelled=True))
    assert not desk.sheet(WEDNESDAY)["rows"]


def test_a_marshal_who_is_back_is_not_given_a_flight_from_where_he_was():
    desk = under_way()
    desk.change(leaves("XA2", "14:00"))
    cancelled = desk.change(about("XA2", cancelled=True))
    desk.change({"marshal": "DAL1", "at_base": f"{TUESDAY}T12:00"})
    desk.now = at(TUESDAY, "12:30")
    desk.withdraw(cancelled)
    assert tours(desk.sheet(TUESDAY)) == {"DAL1": "XA1"}


def test_once_he_has_flown_again_no_withdrawal_strands_him():
    desk = under_way()
    desk.change(about("XA2", cancelled=True))
    back = desk.change({"marshal": "DAL1", "at_base": f"{TUESDAY}T15:00"})
    desk.now = at(WEDNESDAY, "08:30")
    desk.withdraw(back)
    assert tours(desk.sheet(THURSDAY)) == {"DAL1": "XA1 XA2"}
    assert not desk.day(THURSDAY)["stranded"]


def test_a_change_as_of_next_week_does_not_keep_a_stranded_marshal_from_a_new_flight():
    desk = under_way()
    desk.change(about("XA2", cancelled=True))
    desk.change(about("XA1", WEDNESDAY, loss=9, as_of=f"{WEDNESDAY}T06:00"))
    desk.change(*timetable("XB1 HOU DAL 13:00", TUESDAY))
    assert tours(desk.sheet(TUESDAY)) == {"DAL1": "XA1 XB1"}


def test_a_withdrawal_brings_back_a_duty_that_was_repaired_as_of_a_later_time():
    desk = under_way("XB1 HOU DAL 13:00, XB2 HOU DAL 15:00", time="06:00")
    later = {"as_of": f"{TUESDAY}T09:30"}
    desk.change(about("XA1", cancelled=True, **later), about("XA2", cancelled=True, **later))
    rows = desk.sheet(TUESDAY)["rows"]
    desk.withdraw(desk.change(about(rows[-1]["flight"], cancelled=True, **later)))
    assert desk.sheet(TUESDAY)["rows"] == rows


def test_after_a_short_absence_on_the_way_he_is_brought_home():
    desk = under_way("XB1 HOU DAL 18:00")
    desk.change({"marshal": "DAL1", "absent": True, "until": f"{TUESDAY}T12:00"})
    assert tours(desk.sheet(TUESDAY)) == {"DAL1": "XA1 XB1"}


def test_an_absence_that_is_made_longer_is_heeded():
    desk = under_way("XB1 HOU DAL 18:00, XB2 HOU DAL 20:00")
    for until in ("12:00", "19:30"):
        desk.change({"marshal": "DAL1", "absent": True, "from": f"{TUESDAY}T10:00", "until": f"{TUESDAY}T{until}"})
    assert tours(desk.sheet(TUESDAY)) == {"DAL1": "XA1 XB2"}


def test_a_way_home_after_midnight_is_taken_from_the_next_days_roster():
    night = timetable("XA1 DAL HOU 21:00, XA2 HOU DAL 23:00", TUESDAY)
    desk = Desk(night + timetable("XA3 HOU DAL 01:00, XA4 DAL HOU 03:00", WEDNESDAY), people(DAL=1, HOU=1))
    assert [who(desk, WEDNESDAY, "XA3 XA4"), who(desk, TUESDAY, "XA1 XA2")] == ["HOU1", "DAL1"]
    desk.now = at(TUESDAY, "22:30")
    desk.change(about("XA2", cancelled=True))
    assert [tours(desk.sheet(day)) for day in (TUESDAY, WEDNESDAY)] == [{"DAL1": "XA1 XA3"}, {}]


def test_late_news_of_a_delay_cannot_undo_a_leg_once_he_has_begun_another_duty():
    desk = under_way()
    desk.now, sheet = at(WEDNESDAY, "08:30"), desk.sheet(TUESDAY)
    desk.change(about("XA2", departure=f"{WEDNESDAY}T15:00"))
    assert desk.sheet(TUESDAY) == sheet


def test_a_way_home_that_breaks_the_limits_comes_back_when_a_change_is_withdrawn():
    desk = under_way("XB1 HOU DAL 18:00, XB2 HOU DAL 21:00")
    desk.change(about("XA2", cancelled=True))
    cancelled = desk.change(about("XB1", cancelled=True))
    assert tours(desk.sheet(TUESDAY)) == {"DAL1": "XA1 XB2"}
    assert "overtime" in [each["code"] for each in desk.day(TUESDAY)["notices"]]
    desk.withdraw(cancelled)
    assert tours(desk.sheet(TUESDAY)) == {"DAL1": "XA1 XB1"}


def test_withdrawing_a_delay_in_flight_leaves_the_leg_as_it_was_flown():
    desk = under_way()
    delay = desk.change(leaves("XA2", "14:00"))
    desk.now, sheet = at(TUESDAY, "14:30"), desk.sheet(TUESDAY)
    desk.withdraw(delay)
    assert desk.sheet(TUESDAY) == sheet


def test_a_withdrawal_moves_nobody_whom_its_change_did_not():
    desk = under_way("XB1 HOU DAL 13:00")
    desk.change(about("XA2", cancelled=True))
    desk.change(about("XA2", cancelled=False))
    desk.withdraw(desk.change(about("XA1", THURSDAY, loss=9)))
    assert tours(desk.sheet(TUESDAY)) == {"DAL1": "XA1 XB1"}


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_withdrawals_in_either_order_bring_the_drawn_sheet_back(order):
    desk = Desk(timetable(THERE_AND_BACK, TUESDAY), people(DAL=3))
    rows = desk.sheet(TUESDAY)["rows"]
    made = [desk.change({"marshal": who(desk, TUESDAY, "XA1 XA2"), "absent": True}) for _ in order]
    for place in order:
        desk.withdraw(made[place])
    assert desk.sheet(TUESDAY)["rows"] == rows


def test_losing_tomorrows_tour_earns_him_none_today_that_would_keep_it_from_him():
    late = timetable("XA1 DAL HOU 20:00, XA2 HOU DAL 22:00", TUESDAY)
    desk = Desk(late + timetable(THERE_AND_BACK, WEDNESDAY), people(DAL=1))
    sheets = [desk.sheet(day)["rows"] for day in (WEDNESDAY, TUESDAY)]
    desk.withdraw(desk.change(about("XA1", WEDNESDAY, cancelled=True)))
    assert [desk.sheet(day)["rows"] for day in (WEDNESDAY, TUESDAY)] == sheets


def test_a_free_marshal_gets_no_tour_from_being_absent():
    desk = Desk(timetable(THERE_AND_BACK, TUESDAY), people(DAL=2))
    sheet, free = desk.sheet(TUESDAY), {"DAL1": "DAL2", "DAL2": "DAL1"}[who(desk, TUESDAY, "XA1 XA2")]
    desk.change(*timetable("XB1 DAL DEN 15:00, XB2 DEN DAL 17:00", TUESDAY))
    desk.withdraw(desk.change({"marshal": free, "absent": True, "until": f"{TUESDAY}T06:00"}))
    assert desk.sheet(TUESDAY) == sheet


def test_ending_an_absence_keeps_his_later_days_off():
    days = TUESDAY, WEDNESDAY, THURSDAY
    desk = Desk(timetable(THERE_AND_BACK, *days), [{"id": "M", "base": "DAL", "days_off": "Tue, Thu"}])
    desk.change({"marshal": "M", "absent": True})
    desk.change({"marshal": "M", "absent": False, "from": f"{TUESDAY}T00:00"})
    assert [bool(desk.sheet(day)["rows"]) for day in days] == [True, True, False]


def test_a_marshal_cannot_be_removed_while_he_is_on_duty():
    desk = under_way()
    with pytest.raises(Problem, match="'DAL1' is on duty until 2031-06-03T11:00"):
        desk.put(marshals=people(HOU=1))


@pytest.mark.parametrize("seed", range(6))
def test_a_required_flight_moves_the_fewest_that_any_tour_through_it_would(seed):
    rng, airports = random.Random(seed), ["DAL", "HOU", "DEN"]
    table = [
        leg(f"XA{n}", " ".join(rng.sample(airports, 2)), at(TUESDAY, "06:00") + rng.randrange(60) * 15 * MINUTE, loss=n)
        for n in range(1, 25)
    ]
    desk = Desk(table, people(DAL=rng.randint(2, 4), HOU=2))
    facts, duties = Facts(desk.settings, table, [], ZONE), duties_of(desk.sheet(TUESDAY))
    holders = {row.key: marshal for marshal, rows in duties.items() for row in rows}
    every = {base: list(map(keys, facts.tours(base, list(facts.flying.values())))) for base in ("DAL", "HOU")}
    for key in sorted(facts.flying.keys() - holders.keys()):
        counts = [
            len({name, *(holders.get(each, name) for each in tour)})
            for name, marshal in facts.people.items()
            for tour in every[marshal["base"]]
            if key in tour
        ]
        answer = desk.change(about(key[0], key[1], min_coverage=1))
        said = answer["days"][TUESDAY]
        assert len(said["moved"]) == min(counts, default=0)
        assert (key in [Row.of(each).key for each in said["bare"]]) == (not counts)
        desk.withdraw(answer)
        assert duties_of(desk.sheet(TUESDAY)) == duties


LATE_NEWS = "XA1 DAL HOU 08:00, XA2 HOU DEN 10:00, XA3 DEN DAL 12:00"


def one_long_tour():
    desk = Desk(timetable(LATE_NEWS, TUESDAY), people(DAL=1))
    assert tours(desk.sheet(TUESDAY)) == {"DAL1": "XA1 XA2 XA3"}
    return desk


@pytest.mark.parametrize(
    ("news", "flown", "airports"),
    [
        ({"departure": f"{TUESDAY}T11:00"}, {}, []),
        ({"arrival": f"{TUESDAY}T10:20"}, {"DAL1": "XA1"}, ["HOU"]),
        ({"arrival": f"{TUESDAY}T09:50"}, {"DAL1": "XA1 XA2 XA3"}, []),
        ({"cancelled": True, "never_left": True}, {}, []),
        ({"cancelled": True}, {"DAL1": "XA1 XA2 XA3"}, []),
    ],
)
def test_news_of_a_first_leg_that_comes_after_the_second_was_due_to_leave(news, flown, airports):
    desk = one_long_tour()
    desk.now = at(TUESDAY, "10:30")
    answer = desk.change({"flight": "XA1", "date": str(TUESDAY), **news})
    assert tours(sheet := desk.sheet(TUESDAY)) == flown
    assert [each["airport"] for each in sheet["stranded"]] == airports
    assert ("already_left" in answer["notices"]) == (news == {"cancelled": True})


def test_a_cancellation_that_is_posted_again_as_of_an_earlier_time_takes_the_marshal_off():
    desk, cancelled = one_long_tour(), {"flight": "XA1", "date": str(TUESDAY), "cancelled": True}
    desk.change(cancelled | {"as_of": f"{WEDNESDAY}T05:00"})
    assert tours(desk.sheet(TUESDAY))
    desk.change(cancelled)
    assert not tours(desk.sheet(TUESDAY))
    with pytest.raises(Problem, match="two days after the flight"):
        desk.change(cancelled | {"as_of": f"{TUESDAY + 30 * DAY}T05:00"})


def test_overtime_and_a_table_that_moves_a_marshal_are_told_to_whoever_caused_them():
    desk = one_long_tour()
    late = {"flight": "XA3", "date": str(TUESDAY), "departure": f"{TUESDAY}T21:00", "as_of": f"{TUESDAY}T11:00"}
    assert desk.change(late)["notices"] == ["overtime"]
    loaded = one_long_tour().load(timetable(LATE_NEWS.replace("12:00", "12:30"), TUESDAY))
    assert [(each["code"], each["ids"]) for each in loaded["notices"]] == [("marshals_moved", ["DAL1"])]
