"""Changes and uploads that are well formed, and are probably not what their author meant."""

import orjson
import pytest

from app.base.problems import Problem
from app.intake.sites import read_changes
from app.sites.screening.facts import doubts
from tests.support.sites import LIMITS, TUESDAY, WEDNESDAY, Desk, at, flights

EVENING = {"shifts": [{"days": "Mon-Sun", "from": "18:00", "until": "22:00", "capacity": {"scanner": 40, "dog": 90}}]}


def warnings_for(desk, change):
    with desk.open() as site:
        made = site.make_changes(read_changes(orjson.dumps(change), "screening", LIMITS)[1], None)
        return list(doubts.about_changes(site, made))


def move(number, day, departure):
    return {"flight": number, "date": str(day), "departure": departure}


@pytest.fixture
def desk():
    return Desk(flights(TUESDAY, WEDNESDAY, times=("10:00", "15:00", "22:20")), now=at(TUESDAY, "09:40"))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (move("XA3", TUESDAY, f"{TUESDAY}T00:30"), "21 hours after this. If it is delayed past midnight"),
        (move("XA3", WEDNESDAY, f"{WEDNESDAY}T00:30"), "21 hours after this"),
        (move("XA2", TUESDAY, f"{TUESDAY}T04:00"), "11 hours after this"),
        (move("XA2", TUESDAY, "2031-07-03T16:00"), "30 days from this"),
    ],
)
def test_a_new_time_that_can_only_be_a_slip_is_refused(desk, change, words):
    with pytest.raises(Problem) as refusal:
        desk.change(change)
    assert words in str(refusal.value.detail)


def test_a_slip_is_judged_by_the_scheduled_time_also_for_an_added_flight(desk):
    desk.change(move("XA1", TUESDAY, f"{TUESDAY}T22:00"))
    assert warnings_for(desk, move("XA1", TUESDAY, f"{TUESDAY}T09:30")) == []
    assert warnings_for(desk, move("XA2", TUESDAY, f"{TUESDAY}T11:00")) == []
    assert warnings_for(desk, move("XA2", WEDNESDAY, f"{TUESDAY}T20:00")) == []
    desk.change({"flight": "ZQ1", "departure": f"{TUESDAY}T23:00", "passengers": 50})
    with pytest.raises(Problem, match="22 hours after this"):
        desk.change(move("ZQ1", TUESDAY, f"{TUESDAY}T01:00"))


@pytest.mark.parametrize(
    ("change", "codes"),
    [
        ({"flight": "ZQ1", "departure": f"{TUESDAY}T03:30", "passengers": 50}, ["already_left"]),
        ({"flight": "ZQ1", "departure": "2031-06-05T03:30", "passengers": 50}, ["date_not_loaded"]),
        (move("XA3", WEDNESDAY, "2031-06-05T03:00"), ["date_not_loaded"]),
        ({"flight": "ZQ1", "departure": f"{WEDNESDAY}T03:30", "passengers": 50}, []),
    ],
)
def test_a_flight_that_no_sheet_will_have_gets_a_warning(desk, change, codes):
    assert [each.code for each in warnings_for(desk, change)] == codes


def test_a_change_to_a_cancelled_flight_says_that_it_stays_cancelled(desk):
    assert warnings_for(desk, {"flight": "XA2", "date": str(TUESDAY), "cancelled": True}) == []
    (warning,) = warnings_for(desk, move("XA2", TUESDAY, f"{TUESDAY}T16:00"))
    assert (warning.code, warning.name) == ("still_cancelled", f"XA2 {TUESDAY}")


def test_a_repair_that_is_posted_as_a_capacity_says_how_to_get_the_shifts_back():
    desk = Desk(flights(TUESDAY), checkpoint=EVENING)
    outage, other = desk.change({"capacity": {"scanner": 0}}), desk.change({"capacity": {"arch": 500}})
    for harmless in ({"capacity": {"dog": 90}}, {"capacity": {"scanner": 90}, "until": f"{TUESDAY}T12:00"}):
        assert warnings_for(desk, harmless) == []
    (warning,) = warnings_for(desk, {"capacity": {"scanner": 90}})
    assert (warning.code, warning.ids) == ("overrules_shifts", ["scanner"])
    assert warning.text.endswith(f"withdraw {warning.name} and {outage}.")
    told = {each.get("name"): each["text"] for each in desk.day(TUESDAY)["notices"]}
    assert (f"Withdraw {outage} as well" in told[warning.name], "as well" in told[other]) == (True, False)


def test_an_upload_that_loses_a_tenth_of_a_day_says_so():
    every = flights(TUESDAY, WEDNESDAY, times=[f"{hour}:00" for hour in range(10, 22)])
    desk = Desk(every)
    assert desk.load(every[1:])["notices"] == []
    (warning,) = desk.load(every[:12] + every[17:])["notices"]
    assert warning.items() >= {"code": "fewer_flights", "name": str(WEDNESDAY), "count": 7, "total": 12}.items()


@pytest.mark.parametrize("confirmed", [False, True])
def test_a_nightly_table_that_runs_past_midnight_does_not_replace_the_next_day(confirmed):
    desk = Desk(flights(TUESDAY, WEDNESDAY))
    night = {"flight": "XN1", "departure": f"{WEDNESDAY}T00:15", "passengers": 90}
    answer = desk.load([*flights(TUESDAY), night], confirmed=confirmed)
    with desk.open() as site:
        loaded = [name.split()[0] for name in site.flights().around(TUESDAY) if name.endswith(str(WEDNESDAY))]
    assert loaded == ["XN1", "XA1", "XA2", "XA3", "XA4", "XA5"]
    assert ([each["code"] for each in answer["notices"]], answer["dates"][0]["last"]) == (
        ["night_flights"],
        str(TUESDAY),
    )
    for halving in ([night], [*flights(TUESDAY), night | {"departure": f"{WEDNESDAY}T05:00"}]):
        with pytest.raises(Problem, match="would go from 6 flights"):
            desk.load(halving)


def test_a_flight_that_is_added_or_moved_needs_one_of_the_sites_terminals():
    desk = Desk([each | {"terminal": "A"} for each in flights(TUESDAY)], terminals={"A": ["scanner"], "B": ["dog"]})
    charter, known = (
        {"flight": "ZQ1", "departure": f"{TUESDAY}T20:00", "seats": 50},
        {"flight": "XA1", "date": str(TUESDAY)},
    )
    for wrong in (charter, charter | {"terminal": "C"}, known | {"terminal": "C"}):
        with pytest.raises(Problem, match="one of the site's terminals"):
            desk.change(wrong)
    desk.change(charter | {"terminal": "B"}, known | {"cancelled": True})
    with desk.open() as site:
        assert (site.flights().get(f"ZQ1 {TUESDAY}").terminal, site.flights().loaded(TUESDAY)[0].cancelled) == (
            "B",
            True,
        )
