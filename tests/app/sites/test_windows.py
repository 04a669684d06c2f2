"""The windows that follow from a site's facts. Nothing is solved here."""

from collections import Counter
from datetime import date, timedelta

import pytest

from app.base.problems import Problem
from app.sites.numbers import flight_number
from tests.support.sites import TUESDAY, WEDNESDAY, Desk, at, flights, settings


def rates(desk, day, resource):
    """The resource's rate from each time at which it changes."""
    found = {}
    for time, window in desk.windows(day).items():
        if [*found.values()][-1:] != [window.conditions.rates[resource]]:
            found[time] = window.conditions.rates[resource]
    return found


def coming(desk, flight, *days):
    """The flight's people in each window that is left."""
    windows = [pair for day in days or [TUESDAY] for pair in desk.windows(day).items()]
    return sum((Counter({time: sum(w.people.get(flight, {}).values())}) for time, w in windows), Counter())


def span(start, until):
    return {"from": f"{TUESDAY}T{start}", "until": f"{TUESDAY}T{until}"}


def test_a_change_wins_over_a_shift_and_a_later_one_only_for_its_own_span():
    shifts = [
        {"days": "Sat-Tue", "from": "22:00", "until": "4:30", "capacity": {"dog": 0}},
        {"days": "tue, thursday", "from": "04:00", "until": "12:00", "capacity": {"dog": 80, "arch": 900}},
    ]
    desk = Desk(flights(TUESDAY), checkpoint={"shifts": shifts})
    assert rates(desk, TUESDAY, "dog") == {"00:00": 0, "04:00": 80, "12:00": 60, "22:00": 0}
    assert rates(desk, WEDNESDAY, "dog") == {"00:00": 0, "04:30": 60}
    outage = desk.change({"capacity": {"dog": 5}, **span("09:00", "14:00")})
    desk.change({"capacity": {"dog": 70}, **span("10:20", "11:00")})
    assert rates(desk, TUESDAY, "dog") == {
        "00:00": 0,
        "04:00": 80,
        "09:00": 5,
        "10:20": 70,
        "11:00": 5,
        "14:00": 60,
        "22:00": 0,
    }
    desk.withdraw(outage)
    assert rates(desk, TUESDAY, "dog") == {"00:00": 0, "04:00": 80, "10:20": 70, "11:00": 80, "12:00": 60, "22:00": 0}
    assert rates(desk, TUESDAY, "arch") == {"00:00": 600, "04:00": 900, "12:00": 600}
    assert rates(desk, WEDNESDAY, "dog") == {"00:00": 0, "04:30": 60}


def touched(desk, change):
    before = desk.windows(TUESDAY)
    change()
    return [
        time
        for time, window in desk.windows(TUESDAY).items()
        if time not in before or before[time].basis != window.basis
    ]


@pytest.mark.parametrize(
    ("change", "windows"),
    [
        ({"capacity": {"dog": 60}, **span("09:20", "10:40")}, []),
        ({"capacity": {"dog": 61}, **span("09:20", "10:00")}, ["09:00", "09:20"]),
        ({"risk_level": "high", "teams": ["dog", "scanner"]}, []),
        ({"risk_level": "high", "teams": ["dog"], **span("15:00", "16:00")}, ["15:00"]),
        ({"arrivals_factor": 1.5, **span("15:00", "20:00")}, ["15:00", "16:00"]),
        ({"flight": "xa 005", "date": str(TUESDAY), "loss": 9}, ["14:00", "15:00", "16:00"]),
        ({"flight": "XA5", "date": str(WEDNESDAY), "cancelled": True}, []),
    ],
)
def test_a_change_touches_only_the_windows_that_it_really_alters(change, windows):
    desk = Desk(flights(TUESDAY, WEDNESDAY))
    assert touched(desk, lambda: desk.change(change)) == windows


def test_new_numbers_touch_every_window_and_other_settings_none():
    desk, sharper = Desk(flights(TUESDAY)), settings()
    sharper["checkpoint"]["resources"][1]["detection"]["in-bag"] = 0.61
    assert touched(desk, lambda: desk.put(settings(notes=["Invented."], airport="BBB"))) == []
    assert len(touched(desk, lambda: desk.put(sharper))) == 24


def test_a_factor_scales_each_level_in_its_span():
    desk = Desk(flights(TUESDAY))
    usual = desk.windows(TUESDAY)
    desk.change({"arrivals_factor": 3, **span("07:00", "10:00")}, {"arrivals_factor": 0.5, **span("08:00", "09:00")})
    for time, factor in {"06:00": 1, "07:00": 3, "08:00": 0.5, "09:00": 3, "10:00": 1}.items():
        before, after = (
            sum(map(Counter, each[time].people.values()), Counter()) for each in (usual, desk.windows(TUESDAY))
        )
        assert after == pytest.approx({level: factor * count for level, count in before.items()}, abs=0.5)


def test_people_follow_the_curve_and_those_of_a_flight_after_midnight_come_the_evening_before():
    late = [{"flight": "XA1", "departure": f"{WEDNESDAY}T00:30", "seats": 1000}]
    assert coming(Desk(late, load_factor=1), f"XA1 {WEDNESDAY}", TUESDAY, WEDNESDAY) == {
        "21:00": 23,
        "22:00": 478,
        "23:00": 478,
        "00:00": 21,
    }
    assert coming(Desk(late, lead_minutes=200, spread_minutes=0), f"XA1 {WEDNESDAY}") == {"21:00": 850}


@pytest.mark.parametrize(("departure", "left"), [("15:00", 64), ("09:45", 64), ("09:00", 0), ("23:59", 64)])
def test_people_who_have_come_are_not_screened_again(departure, left):
    desk, flight = Desk(flights(TUESDAY)), {"flight": "XA3", "date": str(TUESDAY)}
    desk.now = at(TUESDAY, "09:30")  # Of its 130 people, 66 have come.
    desk.change(flight | {"departure": f"{TUESDAY}T{departure}"})
    assert coming(desk, f"XA3 {TUESDAY}").total() == left
    desk.change(flight | {"passengers": 160})
    assert coming(desk, f"XA3 {TUESDAY}").total() == (left and left + 30)


def test_a_flight_that_has_left_and_is_then_delayed_brings_nobody_and_a_late_charter_brings_everybody():
    desk = Desk(flights(TUESDAY))
    desk.now = at(TUESDAY, "09:50")
    desk.change({"flight": "XA1", "date": str(TUESDAY), "departure": f"{WEDNESDAY}T01:00"})
    desk.change({"flight": "ZQ1", "departure": f"{TUESDAY}T10:20", "passengers": 90})
    assert (coming(desk, f"XA1 {TUESDAY}").total(), coming(desk, f"ZQ1 {TUESDAY}").total()) == (0, 90)


def test_a_cancellation_that_is_withdrawn_leaves_later_windows_as_they_were():
    desk = Desk(flights(TUESDAY))
    desk.now = at(TUESDAY, "09:10")
    before = coming(desk, f"XA3 {TUESDAY}")
    cancellation = desk.change({"flight": "XA3", "date": str(TUESDAY), "cancelled": True})
    assert not coming(desk, f"XA3 {TUESDAY}")
    desk.now = at(TUESDAY, "09:40")
    desk.withdraw(cancellation)
    assert coming(desk, f"XA3 {TUESDAY}")["10:00"] == before["10:00"] > 0


def test_a_flight_can_be_delayed_by_many_days():
    far = date(2031, 6, 20)
    desk = Desk(flights(TUESDAY, far))
    desk.change({"flight": "XA2", "date": str(TUESDAY), "departure": f"{far}T20:00"})
    desk.now = at(far, "00:10")
    assert [coming(desk, f"XA2 {day}", far).total() for day in (TUESDAY, far)] == [120, 120]


def test_people_with_no_open_team_in_their_terminal_are_held():
    halls = [flight | {"terminal": "AB"[n % 2]} for n, flight in enumerate(flights(TUESDAY))]
    desk = Desk(halls, terminals={"A": ["arch", "dog"], "B": ["scanner"]})
    desk.change({"capacity": {"dog": 0}})
    window = desk.windows(TUESDAY)["07:00"]
    assert {name[:3]: set(levels) for name, levels in window.held.items()} == {"XA1": {"high"}}
    assert {name[:3]: set(levels) for name, levels in window.people.items()} == {"XA1": {"low"}, "XA2": {"low", "high"}}


@pytest.mark.parametrize(
    ("written", "number"),
    [
        ("XA 0214", "XA214"),
        ("xa-214", "XA214"),
        ("U2 0012a", "U212A"),
        ("9W12", "9W12"),
        ("BAW 007", "BAW7"),
        ("XA0", "XA0"),
        (" Air  Taxi 3", "Air Taxi 3"),
        ("0214", "0214"),
    ],
)
def test_a_flight_has_one_number_however_it_is_written(written, number):
    assert flight_number(written) == number


@pytest.mark.parametrize(
    ("change", "pointer", "cause"),
    [
        ({"capacity": {"dgo": 0}}, "/capacity/dgo", "nearest is 'dog'"),
        ({"waiting": {"dgo": 1}}, "/waiting/dgo", "nearest is 'dog'"),
        ({"capacity": {"dog": 0}, "form": "now"}, "/form", "nearest is 'from'"),
        ({"capacity": {"dog": 0}, **span("10:00", "10:00")}, "/until", "after `from`"),
        ({"capacity": {"dog": 0}, "until": "2031-06-02T11:00"}, "/until", "has passed"),
        ({"capacity": {"dog": 0}, "from": "2031-11-02T01:30"}, "/from", "twice"),
        ({"risk_level": "hihg", "teams": ["dog"]}, "/risk_level", "'high'"),
        ({"risk_level": "high", "teams": ["dog", "cat"]}, "/teams/1", "no team"),
        ({"flight": "XA55", "date": str(TUESDAY), "cancelled": True}, "/flight", "nearest is 'XA5'"),
        ({"flight": "XA5", "date": str(WEDNESDAY), "cancelled": True}, "/date", str(TUESDAY)),
        ({"flight": "XA5", "date": "3 June", "cancelled": True}, "/date", "date like"),
        ({"flight": "XA5", "date": str(TUESDAY)}, "", "what has changed"),
        ({"flight": "XA5", "date": str(TUESDAY), "departure": "2013-06-03T10:00"}, "/departure", "too far"),
        ({"flight": "XA5", "departure": f"{WEDNESDAY}T00:30"}, "/date", "scheduled `date`"),
        ({"flight": "XA5", "departure": f"{TUESDAY}T18:00", "seats": 9}, "/flight", "already departs"),
        ({"capacity": {"dog": 0}, "arrivals_factor": 2}, "", "exactly one"),
    ],
)
def test_a_bad_change_names_its_place_and_keeps_the_rest_of_its_list_out(change, pointer, cause):
    desk = Desk(flights(TUESDAY))
    before = dict(desk.pages)
    with pytest.raises(Problem) as refused:
        desk.change({"capacity": {"arch": 1}}, change)
    assert [each["pointer"] for each in refused.value.errors] == [f"/1{pointer}"]
    assert cause in refused.value.detail
    assert desk.pages == before


def test_a_list_is_withdrawn_whole_or_one_by_one():
    desk = Desk(flights(TUESDAY))
    charter = {"flight": "ZQ1", "departure": f"{TUESDAY}T20:00", "passengers": 50}
    batch = desk.change(charter, {"flight": "ZQ1", "date": str(TUESDAY), "passengers": 70}, {"capacity": {"dog": 1}})
    assert coming(desk, f"ZQ1 {TUESDAY}").total() == 70
    desk.withdraw(f"{batch}-2")
    assert (coming(desk, f"ZQ1 {TUESDAY}").total(), rates(desk, TUESDAY, "dog")) == (50, {"00:00": 1})
    for _ in range(2):
        desk.withdraw(batch)
    assert (coming(desk, f"ZQ1 {TUESDAY}").total(), rates(desk, TUESDAY, "dog")) == (0, {"00:00": 60})
    assert [event["event"] for event in desk.events].count("withdrawal") == 3


def test_ended_changes_are_forgotten_and_an_endless_one_is_not():
    desk = Desk(flights(TUESDAY))
    endless = desk.change({"capacity": {"dog": 0}})
    desk.change({"capacity": {"arch": 1}, **span("09:00", "10:00")}, {"flight": "XA1", "date": str(TUESDAY), "loss": 2})
    for days, kept in ((6, 3), (9, 1)):
        desk.now = at(TUESDAY + timedelta(days), "12:00")
        with desk.open() as site:
            assert (len(site.changes), site.changes[0].id) == (kept, endless)


def test_settings_cannot_drop_what_a_change_or_a_flight_relies_on():
    desk, renamed = Desk(flights(TUESDAY)), settings()
    renamed["checkpoint"]["resources"][1]["id"] = renamed["checkpoint"]["teams"][1]["resources"][0] = "new"
    outage = desk.change({"capacity": {"scanner": 0}})
    for sent, cause in (
        (renamed, outage),
        (settings(timezone="UTC"), "zone"),
        (settings(terminals={"A": ["dog"]}), "terminal ''"),
    ):
        with pytest.raises(Problem, match=f"conflict.*{cause}"):
            desk.put(sent)
    desk.withdraw(outage)
    desk.put(renamed)
    assert rates(desk, TUESDAY, "new") == {"00:00": 90}


@pytest.mark.parametrize(("lead", "level"), [(180, "high"), (30, "high"), (90, "selectee")])
def test_new_settings_neither_lose_people_nor_count_them_twice(lead, level):
    desk, sent = Desk(flights(TUESDAY)), settings(lead_minutes=lead)
    sent["checkpoint"]["risk_levels"][0]["id"] = level
    desk.now = at(TUESDAY, "09:30")
    desk.change({"flight": "XA4", "date": str(TUESDAY), "departure": f"{TUESDAY}T22:00"})
    desk.now += timedelta(seconds=1)
    desk.put(sent)
    assert [coming(desk, f"{number} {TUESDAY}").total() for number in ("XA3", "XA4")] == [64, 140]


def test_a_change_with_no_end_that_is_overruled_for_good_is_forgotten_in_time():
    desk = Desk(flights(TUESDAY))
    both, _, repaired = (desk.change({"capacity": each}) for each in ({"dog": 0, "arch": 5}, {"dog": 1}, {"dog": 60}))
    desk.now += timedelta(15)
    with desk.open() as site:
        assert [change.id for change in site.changes] == [both, repaired]
