"""What an auditor is told of an instant, and the sheets that can be looked back at."""

import pytest

from app.base.problems import Problem
from app.sites import audit
from app.sites.clock import instant_of
from app.sites.screening.days import sheets
from tests.support.sites import TUESDAY, WEDNESDAY, Desk, at, flights, people, settings

THURSDAY = "2031-06-05"


@pytest.fixture(scope="module")
def story():
    """A Tuesday morning with two supervisors. Gives the desk and the changes' ids by name."""
    desk, ids = Desk(flights(TUESDAY, WEDNESDAY, THURSDAY)), {}

    def step(time, key, **changes):
        desk.now, desk.key = at(TUESDAY, time), key
        ids.update({name: desk.change(change) for name, change in changes.items()})
        desk.sheet()

    step("09:00", "early")
    step(
        "09:30",
        "early",
        outage={"capacity": {"dog": 0}, "from": f"{TUESDAY}T10:00", "until": f"{TUESDAY}T11:00"},
        endless={"arrivals_factor": 1.5},
        count={"waiting": {"arch": 5}},
        tomorrow={"flight": "XA1", "date": str(WEDNESDAY), "cancelled": True},
        later={"flight": "XA1", "date": THURSDAY, "cancelled": True},
        forward={"flight": "XA2", "date": THURSDAY, "departure": f"{WEDNESDAY}T23:00"},
    )
    step("10:00", "early")
    desk.now, desk.key = at(TUESDAY, "10:30"), "late"
    desk.withdraw(ids["endless"])
    desk.put(settings(load_factor=0.5))
    desk.load(flights(THURSDAY, times=["09:00", "09:30", "12:00", "13:00", "14:00"]))
    step("10:31", "late")
    desk.now = at(WEDNESDAY, "12:00")
    return desk, ids


def asked(desk, time, day=TUESDAY):
    with desk.open() as site:
        return audit.in_force(site, instant_of(at(day, time)), desk.events)


@pytest.mark.parametrize(
    ("day", "time", "names"),
    [
        (TUESDAY, "09:29", ""),
        (TUESDAY, "09:45", "endless count tomorrow forward"),
        (TUESDAY, "10:00", "outage endless count tomorrow forward"),
        (TUESDAY, "10:45", "outage count tomorrow forward"),
        (TUESDAY, "11:00", "count tomorrow forward"),
        (WEDNESDAY, "11:00", "tomorrow later forward"),
    ],
)
def test_an_audit_has_the_changes_that_held_then(story, day, time, names):
    desk, ids = story
    assert [change["id"] for change in asked(desk, time, day)["changes"]] == [ids[name] for name in names.split()]


def test_an_audit_says_who_made_each_thing_and_who_withdrew_it_afterwards(story):
    desk, _ = story
    before, after = asked(desk, "10:20"), asked(desk, "10:40")
    outage, endless = before["changes"][:2]
    assert ("withdrawn_by" in outage, endless["key"], endless["withdrawn_by"]) == (False, "early", "late")
    assert endless["withdrawn_at"].startswith(f"{TUESDAY}T10:30")
    assert [(each["settings"]["key"], each["settings"]["settings"]) for each in (before, after)] == [
        (None, settings()),
        ("late", settings(load_factor=0.5)),
    ]
    assert [each["sheet"]["keys"] for each in (before, after)] == [["early"], ["late"]]
    assert (after["flights"]["key"], after["flights"]["flights"]) == (None, 15), "a later upload was of another date"


def test_an_audits_plan_is_the_part_that_ran_and_its_sheet_is_the_whole(story):
    desk, _ = story
    found = asked(desk, "10:20")
    plan, sheet = found["plan"], found["sheet"]
    assert (plan["start"][11:16], plan["end"][11:16], sheet["end"][11:16]) == ("10:00", "10:30", "11:00")
    assert plan["job_id"] == sheet["job_id"]
    planned = {(each["risk_level"], each["team"]): 2 * each["planned"] for each in plan["counts"] if each["planned"]}
    assert planned == pytest.approx(people(sheet["rows"], "risk_level", "team"), abs=2)
    assert asked(desk, "11:20")["sheet"] is None


def test_every_served_version_can_be_read_again_and_no_other(story):
    desk, _ = story
    with desk.open() as site:

        def served(time, version=None):
            sheet = sheets.served_at(site, instant_of(at(TUESDAY, time)), version)
            return site.clock.time_of_day(sheet.start), sheet.version

        assert [served("10:00"), served("10:45"), served("10:45", 1)] == [("10:00", 1), ("10:30", 2), ("10:00", 1)]
        for time, version in (("11:00", None), ("11:00", 1), ("10:15", 2)):
            with pytest.raises(Problem, match="served"):
                served(time, version)
