"""The changes that bore on a day, and who is listed on a roster that has passed."""

from datetime import timedelta

from app.services.sites.parts import members
from app.sites.marshals.summary import unavailable
from app.sites.past_changes import changes_on
from app.sites.running import Part
from tests.support import marshals, sites
from tests.support.sites import TUESDAY, WEDNESDAY, at


def test_a_day_has_each_change_that_held_at_any_time_of_it_even_once_the_site_has_forgotten_them():
    friday = TUESDAY + timedelta(3)
    desk = sites.Desk(sites.flights(TUESDAY, WEDNESDAY, friday))

    def outage(note, start, until=None):
        return desk.change({"capacity": {"dog": 0}, "from": start, "note": note} | ({"until": until} if until else {}))

    outage("ends at midnight", f"{TUESDAY - timedelta(1)}T20:00", f"{TUESDAY}T00:00")
    outage("an hour", f"{TUESDAY}T10:00", f"{TUESDAY}T11:00")
    outage("begins at midnight", f"{WEDNESDAY}T00:00", f"{WEDNESDAY}T01:00")
    withdrawn = [outage("never began", f"{TUESDAY}T15:00"), outage("cut short", f"{TUESDAY}T06:00")]
    for note, day in (("its flight", TUESDAY), ("a later flight", friday)):
        desk.change({"flight": "XA5", "date": str(day), "cancelled": True, "note": note})
    desk.now = at(TUESDAY, "08:00")
    for each in withdrawn:
        desk.withdraw(each)
    for days_later in (1, 30):
        desk.now += timedelta(days_later)
        with desk.open() as site:
            found = {each["note"]: "withdrawn_at" in each for each in changes_on(site, TUESDAY, desk.events)}
            assert found == {"an hour": False, "cut short": True, "its flight": False}
            assert [each["note"] for each in changes_on(site, WEDNESDAY, desk.events)] == ["begins at midnight"]


def test_a_marshal_who_joined_later_is_not_listed_as_free_on_a_day_that_has_passed():
    flights = marshals.timetable("XA1 DAL HOU 08:00, XA2 HOU DAL 10:00", TUESDAY, WEDNESDAY)
    desk = marshals.Desk(flights, marshals.people(DAL=1))
    desk.sheet(TUESDAY)
    desk.now = marshals.at(WEDNESDAY, "01:00")
    desk.put(marshals=marshals.people(DAL=2))
    with desk.open() as site:
        assert [len(members(site, day, Part())["members"]) for day in (TUESDAY, WEDNESDAY)] == [0, 2]


def test_a_marshal_who_lands_late_is_resting_on_the_next_morning():
    flights = marshals.timetable("XA1 DAL HOU 20:00, XA2 HOU DAL 22:00", TUESDAY)
    desk = marshals.Desk(flights, marshals.people(DAL=1))
    desk.sheet(TUESDAY)
    with desk.open() as site:
        assert [unavailable(site, day) for day in (TUESDAY, WEDNESDAY)] == [
            [],
            [{"marshal": "DAL1", "reason": "resting", "start": None, "end": f"{WEDNESDAY}T09:00:00-05:00"}],
        ]
