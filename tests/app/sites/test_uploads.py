from datetime import timedelta

import orjson
import pytest

from app.base.problems import Problem
from app.intake.sites import read_settings
from app.services.sites.tables import UploadOptions, read_upload
from app.sites import uploads
from app.sites.clock import instant_of
from tests.support.sites import LIMITS, TUESDAY, WEDNESDAY, Desk, at, flights, settings

THURSDAY = WEDNESDAY + timedelta(1)


def load_table(desk, text, **options):
    with desk.open() as site:
        upload = read_upload(
            text.replace("|", "\n").encode(), UploadOptions(**options), None, site.settings, site.today, LIMITS
        )
        return uploads.load(site, upload, confirmed=False)


def departures(desk, day):
    with desk.open() as site:
        own = {name: flight for name, flight in site.flights().around(day).items() if name.endswith(str(day))}
        return {name.split()[0]: site.clock.time_of_day(f.departure) for name, f in own.items() if not f.cancelled}


def test_an_upload_replaces_its_own_dates_and_changes_outlive_it():
    desk = Desk(flights(TUESDAY, WEDNESDAY))
    desk.change({"flight": "XA1", "date": str(TUESDAY), "cancelled": True})
    gone = desk.change({"flight": "XA5", "date": str(TUESDAY), "departure": f"{TUESDAY}T19:00"})
    answer = desk.load(flights(TUESDAY, THURSDAY, times=("08:10", "09:40", "11:10", "12:40")))
    assert departures(desk, TUESDAY) == {"XA2": "09:40", "XA3": "11:10", "XA4": "12:40"}
    assert len(departures(desk, WEDNESDAY)) == 5
    assert [change["id"] for change in answer["orphaned_changes"]] == [gone]
    assert (answer["flights"], [run["first"] for run in answer["dates"]]) == (8, [str(TUESDAY), str(THURSDAY)])
    assert desk.load(flights(TUESDAY))["orphaned_changes"] == []
    assert departures(desk, TUESDAY)["XA5"] == "19:00"


@pytest.mark.parametrize(
    ("loaded", "more"),
    [
        (flights(TUESDAY) + flights(WEDNESDAY)[:2], {}),
        (flights(TUESDAY), {"dates": [str(WEDNESDAY)]}),
        ([flight | {"passengers": 65} for flight in flights(WEDNESDAY)], {}),
    ],
)
def test_an_upload_that_halves_or_empties_a_day_must_be_confirmed(loaded, more):
    desk = Desk(flights(TUESDAY, WEDNESDAY))
    before = dict(desk.pages)
    with pytest.raises(Problem, match=f"needs_confirmation: {WEDNESDAY} would go from 5 flights and 650 people"):
        desk.load(loaded, **more)
    assert desk.pages == before
    desk.load(loaded, confirmed=True, **more)
    assert len(departures(desk, WEDNESDAY)) == sum(str(WEDNESDAY) in flight["departure"] for flight in loaded)


def test_a_board_that_lacks_only_the_flights_which_have_left_needs_no_confirmation():
    desk = Desk(flights(TUESDAY))
    desk.now = at(TUESDAY, "12:00")
    assert desk.load(flights(TUESDAY)[3:])["flights"] == 2


@pytest.mark.parametrize(
    ("loaded", "cause"),
    [
        ([], "no flights"),
        (flights(TUESDAY - timedelta(9)), "has passed"),
        (flights(TUESDAY + timedelta(800)), "two years"),
        (flights(TUESDAY)[:1] * 2, "/flights/1: 'XA1' is listed twice"),
        ([{"flight": "XA1", "departure": "2032-03-14T02:30"}], "/flights/0/departure: The clocks skip"),
        ([{"flight": "XA1", "departure": f"{TUESDAY}T09:00", "terminal": "C"}], "flights have 'C'"),
    ],
)
def test_a_bad_upload_names_its_cause(loaded, cause):
    with pytest.raises(Problem, match=cause):
        Desk(terminals={"": ["dog"], "A": ["scanner"]}).load(loaded)


def test_a_second_departure_of_one_number_is_kept_and_named():
    desk = Desk()
    answer = desk.load(
        [{"flight": name, "departure": f"{TUESDAY}T{time}"} for name, time in (("XA 01", "19:00"), ("XA1", "07:00"))]
    )
    assert (departures(desk, TUESDAY), answer["notices"][0]["ids"]) == (
        {"XA1": "07:00", "XA1/2": "19:00"},
        [f"XA1/2 {TUESDAY}"],
    )


def test_a_table_is_read_with_the_sites_zone_airport_and_reading():
    desk = Desk(reading={"column": ["departure=out"], "where": ["kind=P"]})
    rows = [
        f"XA{n},{origin},ZZZ,{TUESDAY}T1{n}:00Z,{kind},{hall}"
        for n, (origin, kind, hall) in enumerate(["APA", "APB", "AFA", "BPA"], 1)
    ]
    table = (
        "|".join(["flight,origin,destination,out,kind,terminal", *rows])
        .replace(",A,Z", ",AAA,Z")
        .replace(",B,Z", ",BBB,Z")
    )
    load_table(desk, table)
    assert departures(desk, TUESDAY) == {"XA1": "07:00", "XA2": "08:00"}
    load_table(desk, table.replace(str(TUESDAY), str(WEDNESDAY)), terminal="B")
    assert departures(desk, WEDNESDAY) == {"XA2": "08:00"}


def test_a_weekly_pattern_is_loaded_for_the_days_that_are_asked_for():
    desk = Desk()
    answer = load_table(desk, "flight,departure,days|XA1,7:00,Mon-Sun|XA2,9:00,Tue", days=30)
    assert (answer["dates"][0]["last"], desk.status["flights_until"]) == (
        "2031-07-01",
        instant_of(at("2031-07-02", "00:00")),
    )
    assert (len(departures(desk, TUESDAY)), len(departures(desk, WEDNESDAY))) == (2, 1)


def test_a_days_tail_after_midnight_neither_covers_the_next_day_nor_is_lost_to_it():
    desk, table = Desk(), "flight,departure|XA1,7:00|XA2,22:00|XA3,0:35+1"
    assert load_table(desk, table, date=TUESDAY)["dates"] == [{"first": str(TUESDAY), "last": str(TUESDAY)}]
    load_table(desk, table, date=WEDNESDAY)
    assert departures(desk, WEDNESDAY) == {"XA3": "00:35", "XA1": "07:00", "XA2": "22:00"}
    load_table(desk, table.replace("|XA3,0:35+1", ""), date=TUESDAY)
    assert departures(desk, WEDNESDAY) == {"XA1": "07:00", "XA2": "22:00"}


def test_a_last_day_with_a_handful_of_flights_does_not_count_as_loaded_for_the_alarm():
    desk = Desk(now=at(TUESDAY, "05:00"))
    answer = desk.load(flights(TUESDAY, times=[f"{hour:02}:00" for hour in range(6, 20)]) + flights(WEDNESDAY)[:2])
    assert ([each["code"] for each in answer["notices"]], desk.status["flights_until"]) == (
        ["few_flights"],
        instant_of(at(WEDNESDAY, "00:00")),
    )


def levels(**high):
    own = settings()["checkpoint"]["risk_levels"]
    return {"risk_levels": [own[0] | high, own[1]]}


@pytest.mark.parametrize(
    ("sent", "pointer"),
    [
        (settings(timezone="New York"), "/timezone"),
        (settings(levels(share=0.5)), "/checkpoint/risk_levels"),
        (settings(levels(marks=["0"])), "/checkpoint/risk_levels/1/marks/1"),
        (settings(levels(teams=["cat"])), "/checkpoint/risk_levels/0/teams/0"),
        (settings(levels(teams=[])), "/checkpoint/risk_levels/0/teams"),
        (
            settings({"shifts": [{"from": "4:00", "until": "12:00", "capacity": {"cat": 1}}]}),
            "/checkpoint/shifts/0/capacity/cat",
        ),
        (
            settings({"shifts": [{"days": "T", "from": "4:00", "until": "12:00", "capacity": {}}]}),
            "/checkpoint/shifts/0/days",
        ),
        (settings({"shifts": [{"from": "4", "until": "12:00", "capacity": {}}]}), "/checkpoint/shifts/0/from"),
        (settings(terminals={"A": ["cat", "dog"]}), "/terminals/A/0"),
        (settings(terminals={"A": ["arch"]}), "/terminals/A"),
        (settings(reading={"colum": []}), "/reading/colum"),
        (settings(options={"time_limit": 1e6}), "/options/time_limit"),
    ],
)
def test_bad_settings_name_their_place(sent, pointer):
    with pytest.raises(Problem) as refused:
        read_settings(orjson.dumps(sent), LIMITS)
    assert [each["pointer"] for each in refused.value.errors] == [pointer]


def to_come(desk, number):
    windows = desk.windows(TUESDAY).values()
    return sum(sum(window.people.get(f"{number} {TUESDAY}", {}).values()) for window in windows)


def test_correcting_a_wrong_table_loses_nobody():
    wrong = flights(TUESDAY, times=("05:00", "11:00", "11:00"))
    desk = Desk([wrong[0], wrong[1] | {"passengers": 1200}, wrong[2]], now=at(TUESDAY, "09:10"))
    desk.day(TUESDAY)
    desk.now = at(TUESDAY, "09:30")
    desk.load(flights(TUESDAY, times=("17:00", "11:00", "19:00")), confirmed=True)
    assert [to_come(desk, number) for number in ("XA1", "XA2", "XA3")] == [110, 60, 130]


def test_each_leg_keeps_its_name_and_its_changes_when_another_leg_comes_or_goes():
    def legs(*times):
        return [{"flight": "XA9", "departure": f"{TUESDAY}T{time}", "passengers": 150} for time in times]

    desk = Desk(legs("12:00", "18:00") + flights(TUESDAY))
    cancellation = desk.change({"flight": "XA9", "date": str(TUESDAY), "cancelled": True})
    orphans = desk.load(legs("18:10") + flights(TUESDAY))["orphaned_changes"]
    assert ([change["id"] for change in orphans], departures(desk, TUESDAY)["XA9/2"]) == ([cancellation], "18:10")
    desk.withdraw(cancellation)
    desk.load(legs("06:00", "18:10", "22:00") + flights(TUESDAY))
    assert [departures(desk, TUESDAY)[name] for name in ("XA9", "XA9/2", "XA9/3")] == ["06:00", "18:10", "22:00"]


def test_a_flight_that_was_delayed_counts_as_still_to_come_when_an_upload_would_drop_it():
    desk = Desk(flights(TUESDAY, times=("08:00", "09:00")))
    desk.change({"flight": "XA2", "date": str(TUESDAY), "departure": f"{TUESDAY}T20:00"})
    desk.now = at(TUESDAY, "08:30")
    with pytest.raises(Problem, match="from 1 flights and 120 people to 0"):
        desk.load([], dates=[str(TUESDAY)])


def test_emptying_a_date_takes_the_tail_of_the_day_before_too():
    desk = Desk()
    load_table(desk, "flight,departure|XA1,7:00|XA2,22:00|XA3,0:35+1", date=TUESDAY)
    desk.load([], dates=[str(WEDNESDAY)])
    assert departures(desk, WEDNESDAY) == {}


def test_a_tables_terminals_take_the_names_that_the_site_has_for_them():
    desk = Desk(terminals={"1": ["arch", "dog"], "Terminal B": ["scanner"]})
    load_table(desk, "flight,departure,terminal|XA1,08:00,T1|XA2,09:00,b|XA3,10:00,1", date=str(TUESDAY))
    with desk.open() as site:
        assert [each.terminal for each in site.flights().loaded(TUESDAY)] == ["1", "Terminal B", "1"]
    with pytest.raises(Problem, match=f"these flights have 'T2': 'XA2 {WEDNESDAY}'"):
        load_table(desk, "flight,departure,terminal|XA1,08:00,T1|XA2,09:00,T2", date=str(WEDNESDAY))
