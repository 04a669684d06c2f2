"""What each option does to the numbers of the game."""

import json

import numpy as np
import pytest
from scipy.stats import truncnorm

from app.base.problems import Problem
from app.base.settings import Limits
from app.timetables.options import SchedulesOptions, ScreeningOptions
from app.timetables.schedules import schedules_request
from app.timetables.screening import screening_request
from tests.support.command import run
from tests.support.solving import read, solve

NOON = "flight,departure,passengers\nA,12:00,10000"
SIZES = "flight,departure,seats,passengers\nseated,12:00,200,\ncounted,12:00,200,33\nunsized,12:00,,"
CHECKPOINT = {
    "attack_methods": ["any"],
    "risk_levels": [{"id": "all", "attacker_probability": 1, "share": 1}],
    "resources": [{"id": "arch", "capacity": 100, "detection": {"any": 0.5}}],
    "teams": [{"id": "plain", "resources": ["arch"]}],
}
AS_FITS = {"surge": 0.1, "confidence": 0.95, "required": False}
GROUNDS = [0, 29, 30, 44, 45, 90, 91, 360, 361]
RETURNS = "flight,from,to,departure,arrival\nout,AAA,BBB,7:00,8:00\n" + "".join(
    f"after{ground},BBB,AAA,{8 + ground // 60}:{ground % 60:02},23:00\n" for ground in GROUNDS
)


def screening(table, checkpoint=CHECKPOINT, **options):
    given = checkpoint and json.dumps(checkpoint).encode()
    return screening_request(table.encode(), given, ScreeningOptions(**options), Limits()).request["game"]


def schedules(table, **options):
    return schedules_request(table.encode(), SchedulesOptions(marshals="AAA=1", **options), Limits()).request["game"]


def arrivals(game, flight="A"):
    return {window["id"]: sum(window["arrivals"].get(flight, {}).values()) for window in game["windows"]}


def minutes(clock):
    return 60 * int(clock[:2]) + int(clock[3:])


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"lead_minutes": 200},
        {"lead_minutes": 10, "window_minutes": 15},
        {"spread_minutes": 12},
        {"spread_minutes": 70},
        {"window_minutes": 5},
        {"lead_minutes": 47.5, "spread_minutes": 20, "window_minutes": 50},
    ],
    ids=str,
)
def test_people_come_on_a_normal_curve_that_is_cut_off_at_departure(options):
    lead, spread, length = ({"lead_minutes": 90, "spread_minutes": 30, "window_minutes": 60} | options).values()
    seen = arrivals(screening(NOON, **options))
    starts, curve = np.array([*map(minutes, seen)]), truncnorm(-np.inf, lead / spread, 720 - lead, spread)
    assert starts.tolist() == list(range(starts[0] // length * length, starts[-1] + 1, length))
    assert starts[-1] < 720
    assert np.cumsum([*seen.values()]) == pytest.approx(10_000 * curve.cdf(starts + length), abs=0.501)
    assert 10_000 * curve.cdf(starts[0]) < 1
    assert sum(seen.values()) == 10_000


@pytest.mark.parametrize(("lead", "window"), [(90, "10:30"), (91, "10:25"), (600, "02:00"), (0, "11:55")])
def test_with_no_spread_all_come_at_the_lead_time_and_before_departure(lead, window):
    assert arrivals(screening(NOON, lead_minutes=lead, spread_minutes=0, window_minutes=5)) == {window: 10_000}


def test_a_lead_that_reaches_back_over_midnight_is_on_the_day_before():
    assert arrivals(screening(NOON.replace("12:00", "0:30"), spread_minutes=0)) == {"23:00-1": 10_000}


@pytest.mark.parametrize(
    ("options", "people"),
    [
        ({}, [170, 33, 102]),
        ({"load_factor": 0.499}, [100, 33, 60]),
        ({"default_seats": 400}, [170, 33, 340]),
        ({"default_seats": 0, "load_factor": 1}, [200, 33, 0]),
    ],
    ids=str,
)
def test_passengers_are_seats_times_the_load_factor_unless_the_table_counts_them(options, people):
    game = screening(SIZES, **options)
    assert [sum(arrivals(game, flight).values()) for flight in ("seated", "counted", "unsized")] == people


def test_only_a_flight_with_no_size_is_warned_of_and_an_empty_one_stays_empty():
    table = f"{SIZES}\nempty,12:00,,0"
    made = screening_request(table.encode(), None, ScreeningOptions(default_seats=77), Limits())
    assert any(warning.endswith("were given 77: row 4.") for warning in made.warnings)
    assert sum(arrivals(made.request["game"], "empty").values()) == 0


@pytest.mark.parametrize(("options", "loss"), [({}, 3), ({"default_seats": 400}, 10), ({"default_seats": 0}, 1)])
def test_an_invented_loss_is_one_for_every_40_seats(options, loss):
    assert [target["loss"] for target in screening(SIZES, **options)["targets"]] == [5, 5, loss]
    assert {target["loss"] for target in schedules(RETURNS, **options)["targets"]} == {loss}


@pytest.mark.parametrize(("length", "given", "invented"), [(10, 16, 583), (60, 100, 3500), (150, 250, 8750)])
def test_hourly_capacity_is_scaled_to_the_window(length, given, invented):
    assert screening(NOON, window_minutes=length)["resources"][0]["capacity"] == given
    game = screening(f"{NOON}\nquiet,13:30,500", None, window_minutes=length, spread_minutes=0)
    capacity = {resource["id"]: resource["capacity"] for resource in game["resources"]}
    assert capacity["body-scanner"] == invented
    assert min(capacity["x-ray"], capacity["metal-detector"]) >= 10_000


@pytest.mark.parametrize(
    ("options", "grounds"),
    [
        ({}, [45, 90, 91, 360]),
        ({"min_ground_minutes": 30}, [30, 44, 45, 90, 91, 360]),
        ({"max_ground_minutes": 90}, [45, 90]),
        ({"min_ground_minutes": 0, "max_ground_minutes": 0}, [0]),
    ],
    ids=str,
)
def test_a_round_trip_spends_between_the_least_and_the_most_minutes_on_the_ground(options, grounds):
    trips = [schedule["targets"] for schedule in schedules(RETURNS, **options)["schedules"]]
    assert trips == [["out", f"after{ground}"] for ground in grounds]


def test_a_least_ground_time_over_the_most_is_refused():
    with pytest.raises(Problem, match="is over"):
        schedules(RETURNS, min_ground_minutes=91, max_ground_minutes=90)


@pytest.mark.parametrize("kind", ["screening", "schedules"])
def test_the_route_and_the_command_pass_every_option_on(service, kind):
    if kind == "screening":
        options = {
            "lead_minutes": 0,
            "spread_minutes": 9,
            "load_factor": 0.5,
            "window_minutes": 20,
            "default_seats": 30,
            "surge": 0.2,
            "rules": True,
        }
        table, game = SIZES, screening(SIZES, None, **options)
    else:
        options = {"min_ground_minutes": 0, "max_ground_minutes": 90, "default_seats": 300}
        options |= {"max_legs": 3, "max_duty_minutes": 960}
        table, game, options = RETURNS, schedules(RETURNS, **options), options | {"marshals": "AAA=1"}
    assert service.http.post(f"/v1/timetables/{kind}", params=options, content=table).json()["game"] == game
    flags = [f"--{name.replace('_', '-')}={value}".removesuffix("=True") for name, value in options.items()]
    printed = run("timetable", kind, "-", *flags, given=table)
    assert (printed.returncode, json.loads(printed.stdout)["game"]) == (0, game)


@pytest.mark.parametrize(
    "table", [SIZES, "flight,departure,passengers\nA,12:00,1", "flight,departure,seats\nA,9:00,900"]
)
@pytest.mark.parametrize("options", [{"surge": 0.1}, {"surge": 3, "window_minutes": 5}, {"window_minutes": 5}], ids=str)
def test_a_small_table_stays_feasible_with_rules_and_headroom(table, options):
    game = screening(table, None, rules=True, **options)
    assert game["risk_levels"][-1]["teams"] == ["body+ct", "body+ct+dog", "full"]
    assert game["window_minutes"] == options.get("window_minutes", 60)
    assert game.get("headroom") == ({"surge": options["surge"], "confidence": 0.95} if "surge" in options else AS_FITS)
    assert solve(game, gap=0.5, deployments=1)["warnings"] == [each.text for each in read(game).game.notices()]


@pytest.mark.parametrize("checkpoint", [None, CHECKPOINT], ids=["invented", "own"])
def test_a_table_gets_headroom_unless_it_is_turned_off(checkpoint, service):
    assert screening(SIZES, checkpoint)["headroom"] == AS_FITS
    assert "headroom" not in screening(SIZES, checkpoint, headroom=False)
    files = {"file": SIZES} | ({"checkpoint": json.dumps(checkpoint)} if checkpoint else {})
    assert "headroom" not in service.http.post("/v1/timetables/screening?headroom=false", files=files).json()["game"]
    with pytest.raises(Problem, match="turned off"):
        screening(SIZES, checkpoint, headroom=False, surge=0.1)


def test_a_checkpoint_file_turns_headroom_off_with_null_and_the_command_with_a_flag():
    assert "headroom" not in screening(NOON, CHECKPOINT | {"headroom": None})
    assert "headroom" not in screening(NOON, CHECKPOINT | {"headroom": {}}, headroom=False)
    printed = run("timetable", "screening", "-", "--no-headroom", given=NOON)
    assert (printed.returncode, json.loads(printed.stdout)["game"]) == (0, screening(NOON, None, headroom=False))


def test_a_checkpoint_that_fits_only_without_headroom_gives_it_up_in_its_busy_hour_alone():
    result = solve(screening("flight,departure,passengers\nA,9:00,95\nB,10:00,40", spread_minutes=0))
    assert [window["resources"][0]["planned_capacity"] for window in result["strategy"]["windows"]] == [95, 77]
    (warning,) = result["warnings"]
    assert "'arch' in '07:00': 5 of its 100 places are held back, and not 23" in warning


def test_the_defaults_have_nothing_that_a_published_algorithm_refuses():
    assert solve(screening(SIZES, None), algorithm="rand")["algorithm"] == "rand"


def test_a_checkpoint_file_that_was_begun_from_the_invented_one_says_what_is_left_of_it():
    def warned(checkpoint):
        conversion = screening_request(NOON.encode(), json.dumps(checkpoint).encode(), ScreeningOptions(), Limits())
        return [warning for warning in conversion.warnings if "checkpoint" in warning]

    own = {name: screening(NOON, None)[name] for name in ("attack_methods", "resources", "teams")}
    own["risk_levels"] = [{"id": "regular", "attacker_probability": 1, "share": 1}]
    own["resources"][0]["detection"] = {"explosive": 0.5}
    assert warned(own) == ["The checkpoint still has invented figures: its detection rates (6 of 7)."]
    assert warned(CHECKPOINT) == []


def test_a_checkpoint_file_keeps_its_rules_and_headroom_and_the_option_overrides_only_the_surge():
    levels = [CHECKPOINT["risk_levels"][0] | {"teams": ["plain"]}]
    own = CHECKPOINT | {"risk_levels": levels, "headroom": {"surge": 0.2, "confidence": 0.8}}
    assert screening(NOON, own)["risk_levels"][0]["teams"] == ["plain"]
    assert screening(NOON, own)["headroom"] == own["headroom"]
    assert screening(NOON, own, surge=0)["headroom"] == {"surge": 0, "confidence": 0.8}


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({}, {"rules": True}, "`rules` is for the invented checkpoint"),
        ({"window_minutes": 30}, {}, "/window_minutes: This is an option"),
        ({"risk_levels": [CHECKPOINT["risk_levels"][0] | {"teams": []}]}, {}, "/risk_levels/0/teams: People"),
    ],
)
def test_a_checkpoint_file_that_cannot_mean_what_it_says_is_refused(changes, options, words):
    with pytest.raises(Problem, match=words):
        screening(NOON, CHECKPOINT | changes, **options)


def test_an_empty_checkpoint_file_is_refused_and_one_that_was_not_chosen_is_none(service):
    def upload(name):
        files = {"file": ("flights.csv", NOON.encode()), "checkpoint": (name, b"")}
        return service.http.post("/v1/timetables/screening", files=files)

    assert "The checkpoint is invalid" in upload("empty.json").json()["detail"]
    assert upload(None).status_code == 200
