"""How times are read, and what is said of bad input."""

import orjson
import pytest

from app.base.problems import Problem
from app.intake.marshals import marshals_in
from app.intake.sites import read_settings
from tests.support.marshals import TUESDAY, WEDNESDAY, Desk, people, timetable
from tests.support.sites import LIMITS, settings

FLIGHTS = timetable("XA1 DAL HOU 08:00, XA1 HOU DAL 10:00", TUESDAY)
FIRST = {"flight": "XA1", "date": str(TUESDAY), "origin": "DAL"}


def fault(call, *arguments, **named):
    """The pointer and the message of the one fault that a call is refused for."""
    with pytest.raises(Problem) as refusal:
        call(*arguments, **named)
    (error,) = refusal.value.body["errors"]
    return f"{error['pointer']} {error['detail']}"


def flight(origin, departure, destination, arrival):
    return {"flight": "XA9", "origin": origin, "destination": destination, "departure": departure, "arrival": arrival}


def test_times_are_local_to_each_airport_across_the_date_line():
    there = flight("AKL", f"{WEDNESDAY}T10:00", "HNL", f"{TUESDAY}T21:00")
    back = flight("HNL", f"{TUESDAY}T23:00", "AKL", "2031-06-05T06:00")
    desk = Desk([there, back], people(AKL=1), rules={"max_duty_minutes": 1500})
    assert [(row["date"], row["departure"], row["arrival"]) for row in desk.sheet(TUESDAY)["rows"]] == [
        ("2031-06-04", "2031-06-04T10:00:00+12:00", "2031-06-03T21:00:00-10:00"),
        ("2031-06-03", "2031-06-03T23:00:00-10:00", "2031-06-05T06:00:00+12:00"),
    ]


@pytest.mark.parametrize(
    ("sent", "words"),
    [
        (
            flight("Q9Q", f"{TUESDAY}T08:00", "DAL", f"{TUESDAY}T09:00"),
            "/departure The time zone of 'Q9Q' is not known",
        ),
        (
            flight("DAL", f"{TUESDAY}T08:00", "BWI", f"{TUESDAY}T08:30"),
            "/arrival This is 0.5 hours before the departure",
        ),
        (flight("DAL", f"{TUESDAY}T08:00", "HOU", f"{WEDNESDAY}T09:00"), "/arrival This is 25.0 hours after"),
        (
            flight("DEN", "2032-03-14T02:30", "PHX", "2032-03-14T05:00"),
            "The clocks skip 2032-03-14T02:30 in America/Denver",
        ),
    ],
)
def test_a_bad_flight_is_refused_in_a_table_and_in_a_change(sent, words):
    desk = Desk(FLIGHTS, people(DAL=1))
    assert words in fault(desk.load, [sent])
    assert words in fault(desk.change, sent)


def test_the_settings_can_give_an_airport_its_zone():
    desk = Desk([], people(DAL=1), airports={"q9q": "America/Denver"})
    assert desk.load([flight("Q9Q", f"{TUESDAY}T08:00", "DAL", f"{TUESDAY}T09:30")])["flights"] == 1


@pytest.mark.parametrize(
    ("sent", "words"),
    [
        ({"flight": "XA1", "date": str(TUESDAY), "cancelled": True}, "/origin On 2031-06-03, 'XA1' leaves 'DAL'"),
        (FIRST | {"cancelled": True, "as_of": "2031-06-02T11:00"}, "/as_of This should be now or later"),
        (FIRST | {"arrival": f"{TUESDAY}T07:00"}, "/arrival This is 1.0 hours before the departure"),
        (FIRST | {"destination": "DEN", "loss": 1}, "/destination The flight goes to HOU"),
        (FIRST | {"flight": "XA7", "cancelled": True}, "To add one, leave out `date`"),
        (FIRST, "Say what has changed"),
        (FLIGHTS[0], "/flight 'XA1' already leaves DAL on 2031-06-03"),
        ({"marshal": "DAL7", "absent": True}, "/marshal There is no marshal 'DAL7'"),
    ],
)
def test_a_bad_change_says_what_is_wrong(sent, words):
    assert words in fault(Desk(FLIGHTS, people(DAL=1)).change, sent)


@pytest.mark.parametrize(
    ("marshals", "words"),
    [
        (people(DAL=1) * 2, "/marshals/1/id The id 'DAL1' is already used at /marshals/0"),
        (
            [{"id": "M", "base": "DAL", "days_off": ["Caturday"]}],
            "/marshals/0/days_off/0 This should be a date, a range",
        ),
        ([{"id": "M", "base": "DAL", "days_off": ["2031-06-09/2031-06-02"]}], "/days_off/0 This should be a date"),
    ],
)
def test_bad_marshals_are_refused_in_the_settings_and_by_themselves(marshals, words):
    assert words in fault(Desk, [], marshals)
    assert words in fault(marshals_in, orjson.dumps({"marshals": marshals}), LIMITS)


def test_a_marshal_site_cannot_become_a_checkpoint():
    with pytest.raises(Problem, match="its kind cannot change"):
        Desk([], []).draft().put_settings(*read_settings(orjson.dumps(settings()), LIMITS), is_new=False)
