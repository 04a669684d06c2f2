"""Tours of several legs, against a plain search."""

import json
import random
from itertools import product

import pytest

from app.base.problems import Problem
from app.base.settings import Limits
from app.games.tours import ToursGame
from app.intake.requests import read_request
from app.timetables.options import SchedulesOptions, ToursOptions
from app.timetables.schedules import schedules_request
from app.timetables.tours import tours_request
from tests.support.command import run

TRIANGLE = "flight,from,to,departure,arrival\nX1,AAA,BBB,7:05,8:00\nX2,BBB,CCC,9:00,9:50\nX3,CCC,AAA,22:00,0:35"


def day(seed, count):
    """Flights by name: from, to, departure and arrival. Some land before they leave, by the local clocks."""
    rng, flights = random.Random(seed), {}
    for number in range(count):
        leaves = 5 * rng.randint(72, 250)
        flights[f"Ø{number}"] = (*rng.sample(["AAA", "BBB", "CCC", "DDD"], 2), leaves, leaves + 5 * rng.randint(-6, 24))
    return flights


def table_of(flights):
    rows = [f"{name},{a},{b},{d // 60}:{d % 60:02},{e // 60}:{e % 60:02}" for name, (a, b, d, e) in flights.items()]
    return "\n".join(["flight,from,to,departure,arrival", *rows]).encode()


def converted(flights, limits=None, **options):
    return schedules_request(
        table_of(flights), SchedulesOptions(**{"marshals": "AAA=1,BBB=1"} | options), limits or Limits()
    )


def searched(flights, max_legs, max_duty_minutes=None, min_ground_minutes=45):
    def onward(path):
        (home, _, begins, _), (_, at, _, lands) = flights[path[0]], flights[path[-1]]
        if at == home and lands - begins <= (max_duty_minutes or 10**6):
            yield path
        for name, (origin, _, leaves, _) in flights.items() if at != home and len(path) < max_legs else ():
            if origin == at and min_ground_minutes <= leaves - lands <= 360 and name not in path:
                yield from onward([*path, name])

    return sorted(tour for name, (origin, *_) in flights.items() if origin in ("AAA", "BBB") for tour in onward([name]))


def flown(made):
    return sorted(tour["targets"] for tour in made.request["game"]["schedules"])


@pytest.mark.parametrize(("legs", "duty", "ground"), [*product([2, 3, 4], [None, 300], [45]), (4, 200, 0)])
def test_the_tours_are_all_that_connect_and_are_home_in_time(legs, duty, ground):
    for seed in range(3):
        flights, options = day(seed, 60), {"max_legs": legs, "max_duty_minutes": duty, "min_ground_minutes": ground}
        made, expected = converted(flights, **options), searched(flights, **options)
        assert flown(made) == expected
        assert made.warnings[-1].startswith(f"{60 - len({leg for tour in expected for leg in tour})} of 60 flights")
        assert ("`max_duty_minutes`" in made.warnings[-1]) == bool(duty)
        for base in made.request["game"]["resources"]:
            assert {flights[name.split(" + ")[0]][0] for name in base["schedules"]} <= {base["id"]}


def test_tours_that_do_not_fit_in_a_request_are_refused_and_never_thinned():
    flights = day(0, 60)
    body = json.dumps(converted(flights, max_legs=4).request).encode()
    size = read_request(body, Limits()).game.sizes()["expanded"]
    assert flown(converted(flights, Limits(max_game_size=size, max_body_bytes=len(body) + 2000), max_legs=4))
    for limit in {"max_game_size": size - 1}, {"max_body_bytes": len(body)}, {"max_game_size": 5}:
        with pytest.raises(Problem, match="timetable tours") as refusal:
            converted(flights, Limits(**limit), max_legs=4)
        assert refusal.value.code == "too_large"


def test_flights_and_tours_are_labelled_and_marshals_go_where_a_tour_begins():
    game = schedules_request(
        TRIANGLE.encode(), SchedulesOptions(marshals="3", max_legs=3, max_ground_minutes=800), Limits()
    ).request["game"]
    labels = ["X1 AAA 07:05 to BBB 08:00", "X2 BBB 09:00 to CCC 09:50", "X3 CCC 22:00 to AAA 00:35+1"]
    assert [target["label"] for target in game["targets"]] == labels
    tour = {"id": "X1 + X2 + X3", "targets": ["X1", "X2", "X3"], "label": "AAA-BBB-CCC-AAA", "start": "07:05"}
    assert (game["schedules"], game["resources"]) == ([tour], [{"id": "AAA", "count": 3, "schedules": [tour["id"]]}])


def test_a_flight_that_returns_to_where_it_left_is_not_taken_twice():
    flights = {"out": ("AAA", "BBB", 400, 450), "loop": ("BBB", "BBB", 600, 540), "back": ("BBB", "AAA", 700, 750)}
    assert flown(converted(flights, max_legs=4)) == [["out", "back"], ["out", "loop", "back"]]


def tours_of(request):
    game = ToursGame.model_validate(request["game"])
    rows = (row for graph in game.graphs() for row in graph.listed(10**6).tolist())
    return sorted([game.flights[leg].id for leg in row if leg >= 0] for row in rows)


def test_a_tours_game_of_invented_airports_has_the_same_tours():
    flights = {name: (a, b, d, max(e, d + 5)) for name, (a, b, d, e) in day(0, 60).items()}
    made = tours_request(table_of(flights), ToursOptions(marshals="AAA=1,BBB=1", max_duty_minutes=400), Limits())
    assert tours_of(made.request) == searched(flights, 4, 400)


def test_a_tour_goes_on_with_later_flights_which_are_only_connections_if_a_later_tour_covers_them():
    table = b"""date,flight,from,to,departure,arrival,loss
2027-03-12,X1,Kansas City (MCI),DAL,20:00,21:30,1
2027-03-13,X2,DAL,Kansas City (MCI),7:00,8:30,2
2027-03-13,X3,Kansas City (MCI),DAL,9:00,10:30,3
2027-03-13,X4,DAL,ABQ,12:00,12:45,4
2027-03-14,X5,ABQ,Kansas City (MCI),18:00,21:00,5
2027-03-14,X6,DAL,HOU,8:00,9:00,6
"""
    options = ToursOptions(marshals="Kansas City=2", date="2027-03-12", max_ground_minutes=1800)
    request = tours_request(table, options, Limits()).request
    game, notices = request["game"], {each["code"]: each.get("ids") for each in request["about"]["notices"]}
    assert {each["id"]: each["loss"] for each in game["flights"]} == {"X1": 1, "X2": 2, "X4": 0, "X5": 0}
    assert (notices["next_day_legs"], notices["connections_only"]) == (["X2", "X4", "X5"], ["X4", "X5"])
    assert game["bases"] == [{"id": "KANSAS CITY", "count": 2, "airport": "MCI"}]
    assert (game["begin_before"], tours_of(request)) == ("2027-03-12T20:01-06:00", [["X1", "X2"], ["X1", "X4", "X5"]])


def test_the_route_and_the_command_take_the_options_of_a_tours_game(service):
    options = {"marshals": "Home=1", "max_legs": 6, "max_ground_minutes": 4320, "airport_zone": "Home=Europe/Paris"}
    table = TRIANGLE.replace("BBB", "LHR").replace("CCC", "MAN").replace("AAA", "Home")
    request = service.http.post("/v1/timetables/tours", params=options, content=table).json()
    assert (tours_of(request), request["game"]["rules"]["max_legs"]) == ([["X1", "X2", "X3"]], 6)
    assert request["game"]["flights"][0]["departure"].endswith("07:05+01:00")
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    assert json.loads(run("timetable", "tours", "-", *flags, given=table).stdout) == request


def test_the_next_days_tours_are_followed_into_the_day_after():
    table = b"flight,from,to,departure,arrival,days\nX1,MCI,DAL,20:00,21:30,Fri\nX2,DAL,MCI,20:00,21:30,Sat\n"
    options = ToursOptions(marshals="MCI=1,DAL=1", date="2027-03-12", max_legs=2, max_ground_minutes=1440)
    for sunday, loss in (b"", 3), (b"X3,MCI,DAL,7:00,8:30,Sun", 0):
        flights = tours_request(table + sunday, options, Limits()).request["game"]["flights"]
        assert [(each["id"], each["loss"]) for each in flights] == [("X1", 3), ("X2", loss)]
