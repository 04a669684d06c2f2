"""The true instants of flights, in `tours` requests and for sites."""

from datetime import date

import pytest

from app.base.problems import Problem
from app.base.settings import Limits
from app.games.reading import Reading
from app.games.tours import ToursGame
from app.timetables.options import ToursOptions
from app.timetables.timetable import read_flights
from app.timetables.tours import tours_request

DAY = date(2027, 3, 12)
REAL = ["MCI,DAL,7:00,8:30", "DAL,ABQ,9:30,10:15", "ABQ,DAL,11:00,13:40", "DAL,MCI,15:00,16:30", "MCI,DAL,18:00,19:30"]
INVENTED = ["AAA,BBB,7:00,8:00", "BBB,AAA,9:00,10:00"]


def table(rows):
    return "\n".join(["flight,from,to,departure,arrival", *(f"X{n},{row}" for n, row in enumerate(rows))]).encode()


def converted(rows, **options):
    """Return the first day's times without their year, and the codes of the notices."""
    request = tours_request(table(rows), ToursOptions(**{"marshals": "0", "date": DAY} | options), Limits()).request
    times = [f"{each.departure[5:]} {each.arrival[5:]}" for each in ToursGame.model_validate(request["game"]).flights]
    return times, {each["code"] for each in request["about"]["notices"]}


def at_a_site(rows, zones=None, day=DAY, **reading):
    read = read_flights(table(rows), Reading(**reading), Limits(), [], zones=zones or {}, span=(DAY, DAY), date=day)
    return [" ".join(at.isoformat(timespec="minutes")[5:] for at in (f.departure, f.arrival)) for f in read.flights]


@pytest.mark.parametrize(
    ("row", "day", "expected"),
    [
        ("PHX,KLAS,10:00,9:59", DAY, "03-12T10:00-07:00 03-12T09:59-08:00"),
        ("LAX,SYD,22:30,8:30", DAY, "03-12T22:30-08:00 03-14T08:30+11:00"),
        ("SYD,LAX,11:00,6:00", DAY, "03-12T11:00+11:00 03-12T06:00-08:00"),
        ("HND,HNL,0:30,12:40", DAY, "03-12T00:30+09:00 03-11T12:40-10:00"),
        ("LAX,JFK,22:00,7:20", date(2027, 3, 13), "03-13T22:00-08:00 03-14T07:20-04:00"),
        ("DAL,HOU,1:40-05:00,1:35", date(2027, 11, 7), "11-07T01:40-05:00 11-07T01:35-06:00"),
    ],
)
def test_a_time_is_local_to_its_airport_and_a_flight_lands_within_a_day(row, day, expected):
    assert converted([row], date=day)[0] == at_a_site([row], day=day) == [expected]


def test_an_arrival_that_the_clocks_repeat_is_asked_about():
    rows, day = ["DAL,HOU,0:30,1:35"], date(2027, 11, 7)
    with pytest.raises(Problem, match="America/Chicago skip or repeat"):
        converted(rows, date=day)
    assert converted(rows, date=day, clock_change="later")[0] == ["11-07T00:30-05:00 11-07T01:35-06:00"]


def test_offsets_and_utc_are_believed_whatever_the_codes():
    assert converted(["AAA,BBB,7:00+01:00,7:30+00:00"])[0] == ["03-12T07:00+01:00 03-12T07:30+00:00"]
    assert converted(["AAA,BBB,7:00Z,8:00Z"], timezone="Asia/Tokyo")[0] == ["03-12T16:00+09:00 03-12T17:00+09:00"]
    with pytest.raises(Problem, match="marked as UTC"):
        converted(["MCI,DAL,7:00Z,8:30Z"])
    with pytest.raises(Problem, match=r"Row 2, column 'arrival'.*no later than it leaves"):
        converted(["AAA,BBB,7:00+01:00,7:00+01:00"])


def test_at_a_site_a_time_in_utc_is_on_the_date_and_the_clock_of_its_airport():
    rows = ["LAX,SFO,2027-03-13T02:00Z,2027-03-13T03:20Z", "LHR,CDG,2027-03-13T02:00Z,2027-03-13T03:20Z"]
    assert at_a_site(rows) == ["03-12T18:00-08:00 03-12T19:20-08:00"]
    assert at_a_site(["LAX,SFO,2:00Z,3:20Z"], timezone="UTC") == ["03-12T02:00-08:00 03-12T03:20-08:00"]


@pytest.mark.parametrize("rows", [INVENTED, ["Lima,Cusco,7:00,8:00", "Cusco,Lima,9:00,10:00"]])
def test_invented_codes_and_cities_share_one_clock_with_a_notice(rows):
    times, codes = converted(rows, timezone="America/Lima")
    assert (times[0], "one_clock_assumed" in codes) == ("03-12T07:00-05:00 03-12T08:00-05:00", True)


def test_cities_in_several_zones_need_their_zones():
    rows = ["Phoenix,Las Vegas,10:00,9:59"]
    with pytest.raises(Problem, match=r"LAS VEGAS no later than it leaves PHOENIX.*`airport_zone="):
        converted(rows)
    zones = ["Phoenix=america/phoenix", "Las Vegas=America/Los_Angeles"]
    assert converted(rows, airport_zone=zones)[0] == ["03-12T10:00-07:00 03-12T09:59-08:00"]
    saved = Reading(airport_zone=zones).model_dump_json().encode()
    assert Reading(airport_zone=["phoenix=UTC"]).over(saved).airport_zone[1:] == ["PHOENIX=UTC"]


def test_an_unknown_airport_among_real_ones_needs_its_zone():
    rows = [*REAL, "DAL,ZZZ,20:00,20:10"]
    with pytest.raises(Problem, match="`airport_zone=ZZZ=AREA/CITY`"):
        converted(rows)
    with pytest.raises(Problem, match=r"known for ZZZ\. Add each to the site's `airports`"):
        at_a_site(rows)
    times, codes = converted(rows, timezone="America/Denver")
    assert "zone_assumed" in codes
    assert (
        times == converted(rows, airport_zone=["ZZZ=America/Denver"])[0] == at_a_site(rows, {"zzz": "America/Denver"})
    )
    assert times[-1] == "03-12T20:00-06:00 03-12T20:10-07:00"


@pytest.mark.parametrize("row", ["DAL,MCI,20:00,19:50", "DAL,MCI,20:00,20:05"])
def test_a_flight_of_an_absurd_length_is_a_bad_row(row):
    with pytest.raises(Problem, match="Row 7, column 'arrival': The flight would take"):
        converted([*REAL, row])
    assert converted([row, *REAL], skip_bad_rows=True)[0] == converted(REAL)[0]


def test_a_site_with_invented_codes_must_give_their_zones():
    with pytest.raises(Problem, match=r"Pacific/Tahiti.*`airports`"):
        at_a_site(INVENTED)
    assert at_a_site(INVENTED, {"AAA": "UTC", "BBB": "UTC"})[0] == "03-12T07:00+00:00 03-12T08:00+00:00"


def test_a_city_is_not_taken_for_the_airfield_whose_code_it_spells():
    with pytest.raises(Problem, match="No time zone is known for LIMA"):
        at_a_site(["Lima,Cusco,7:00,8:00"], {"Cusco": "America/Lima"})
