from collections import Counter
from datetime import date, timedelta

import numpy as np
import orjson
import pytest

from app.intake.sites import read_passengers
from app.sites.screening.lanes import tallies
from app.sites.screening.lanes.passes import leg_from
from app.sites.screening.lanes.unplanned import odds_without_a_plan
from tests.support.sites import LIMITS, TUESDAY, WEDNESDAY, Desk, at, boarding_pass, flights

NINE = at(TUESDAY, "09:10")
FIRST = ">6181WW1153BXB 00141234560022901412345678900XB  XB 1234567890123    20KYLX"
SECOND = "2901409876543211XB  XB 1234567890123    2PCN"
TWO_LEGS = (
    f"M2TEST/PASSENGER      EABC123 CCCAAAXB 0834 154J001A0025 1{len(FIRST):02X}{FIRST}"
    f"DEF456 AAABBBXA 0214A155C012C0002A1{len(SECOND):02X}{SECOND}^108ABCDEFGH"
)
"""An invented pass with both optional blocks, an airline's own data, and a signature. Only its second leg is marked."""


@pytest.fixture(scope="module")
def planned():
    desk = Desk([each | {"passengers": 200} for each in flights(TUESDAY, WEDNESDAY)], now=NINE)
    desk.day(TUESDAY)
    return desk.pages


@pytest.fixture
def desk(planned):
    desk = Desk(now=NINE + timedelta(minutes=1))
    desk.pages = dict(planned)
    return desk


def named(count, flight="XA3", level="low", **more):
    return [{"id": f"p{n}", "flight": flight, "risk_level": level, **more} for n in range(count)]


def teams(desk, passengers, **more):
    return [answer["team"] for answer in desk.assign(passengers, **more)]


def test_each_leg_of_a_pass_has_its_own_flight_person_and_mark():
    legs = [leg_from(f"]L2{TWO_LEGS}\r\n", airport) for airport in ("aaa", "CCC", None)]
    assert [(leg.flight, leg.day_of_year, leg.person, leg.mark) for leg in legs] == [
        ("XA214A", 155, "2A", "1"),
        *[("XB834", 154, "25", "0")] * 2,
    ]


@pytest.mark.parametrize(
    ("day", "today", "meant"),
    [
        (1, date(2031, 12, 31), date(2032, 1, 1)),
        (365, date(2032, 1, 1), date(2031, 12, 31)),
        (366, date(2033, 1, 1), date(2032, 12, 31)),
    ],
)
def test_a_passs_date_is_the_nearest_with_its_day_of_the_year(day, today, meant):
    text = boarding_pass()
    assert leg_from(f"{text[:44]}{day:03}{text[47:]}", None).date_near(today) == meant


@pytest.mark.parametrize(
    ("barcode", "level"),
    [
        *(
            (boarding_pass(mark=mark), level)
            for mark, level in [(None, "low"), (" ", "low"), ("0", "low"), ("1", "high"), ("7", "high")]
        ),
        (boarding_pass(mark="1")[:-1], "high"),
        (boarding_pass(mark="1")[:60], "high"),
        (boarding_pass(mark="1").replace(">600", ">6ZZ"), "high"),
        (boarding_pass()[:-2] + "03abc", "low"),
        (boarding_pass()[:-2] + "04>600", "low"),
    ],
)
def test_a_mark_that_is_unknown_or_cut_off_gets_the_attackers_likeliest_level(desk, barcode, level):
    assert desk.assign([{"barcode": barcode}])[0]["risk_level"] == level


def test_a_bad_passenger_fails_alone_and_no_answer_quotes_a_pass(desk):
    good = boarding_pass()
    bad = [
        {"barcode": text}
        for text in ("", good[:50], "X" + good[1:], good.replace("154Y", "400Y"), good.replace("M1", "M2"))
    ]
    bad += [
        7,
        {"id": "a"},
        {"barcode": 5},
        *named(1, level="hihg"),
        *named(1, date="soon"),
        {"barcode": good, "colour": good},
    ]
    *errors, last = desk.assign([*bad, {"barcode": good}])
    assert all(answer["error"] and answer["team"] is None for answer in errors)
    assert (last["team"] is not None, last["flight"], last["date"], last["forecast"]) == (
        True,
        "XA3",
        str(TUESDAY),
        True,
    )
    assert "TEST" not in str([*errors, last])


def test_a_reprint_or_another_way_of_writing_the_flight_is_no_fresh_throw(desk):
    first = teams(desk, [{"barcode": boarding_pass(sequence=n)} for n in range(1, 200)])
    assert len(set(first)) > 1
    assert first == teams(
        desk, [{"barcode": boarding_pass(sequence=n, seat="031F", name="TEST/P MR", mark="0")} for n in range(1, 200)]
    )
    assert teams(desk, named(200)) == teams(desk, named(200, "xa 0003", date=str(TUESDAY)))
    unnumbered = teams(desk, [{"barcode": boarding_pass(sequence=0, name=f"TEST/P{n}")} for n in range(200)])
    assert len(set(unnumbered)) > 1


def test_the_dice_stay_from_hour_to_hour_and_over_midnight_but_not_from_one_days_flight_to_the_next():
    late = flights(TUESDAY, WEDNESDAY, WEDNESDAY + timedelta(1), times=["01:00"])
    desk, given = Desk(late), []
    for desk.now in (at(TUESDAY, "22:30"), at(TUESDAY, "23:59"), at(WEDNESDAY, "00:01"), at(WEDNESDAY, "23:59")):
        given.append(teams(desk, named(100, "XA1")))
    assert given[0] == given[1] == given[2] != given[3]


def test_teams_follow_the_plans_odds_and_its_counts_say_so(desk):
    with desk.open() as site:
        entry = site.day(TUESDAY).entry_for(site.layout(TUESDAY).windows[0])
        odds = site.page(f"odds:{entry.id}")[f"XA3 {TUESDAY}"]["low"]
    shares = {team: count / 4000 for team, count in Counter(teams(desk, named(4000))).items()}
    assert shares == pytest.approx(odds, abs=0.04)


@pytest.mark.parametrize(("scanner", "matches"), [(300, True), (340, True), (400, False), (200, False)])
def test_counts_match_unless_chance_cannot_explain_them(scanner, matches):
    tally = tallies.Tally(errors=2)
    for n in range(1000):
        tally.count(
            (n / 1000, 0), "a:b", "scanner" if n < scanner else "arch", {"scanner": 0.3, "arch": 0.7}, forecast=n > 4
        )
    tally.count((0, 0), "high", None, {}, forecast=False)
    batch = tally.batch("key")
    counters = sum((Counter(batch["groups"][group]) for _, group in batch["people"]), Counter(batch["always"]))
    shown = tallies.shown(counters, {"a:b": {"scanner": 30.0, "dog": 1.0}})
    assert [shown[name] for name in ("matches_odds", "count", "scans", "errors", "unforecast", "keys")] == [
        matches,
        1001,
        1003,
        2,
        5,
        {"key": 1003},
    ]
    assert [tuple(cell.values()) for cell in shown["counts"]] == [
        ("a:b", "arch", 1000 - scanner, 700, 0),
        ("a:b", "dog", 0, 0, 1),
        ("a:b", "scanner", scanner, 300, 30),
        ("high", None, 1, 0, 0),
    ]


def test_until_the_new_plan_comes_the_old_odds_are_spread_over_the_open_teams(desk):
    everyone = [
        *named(300, "XA3"),
        *named(300, "XA2", date=str(TUESDAY)),
        *named(300, "XA3", "high"),
        *named(300, "ZQ9"),
    ]
    before = teams(desk, everyone)
    desk.change({"capacity": {"dog": 0}})
    after = teams(desk, everyone)
    assert (set(before), set(after), set(after[600:900])) == (
        {"arch", "scanner", "dog"},
        {"arch", "scanner"},
        {"scanner"},
    )
    desk.change({"capacity": {"scanner": 0}})
    assert Counter(teams(desk, everyone)) == {"arch": 900, None: 300}
    assert "Hold them" in desk.assign(named(1, level="high"))[0]["held"]
    desk.change({"risk_level": "high", "teams": ["arch"]})
    assert set(teams(desk, everyone)) == {"arch"}


def test_with_no_flights_the_lanes_go_on_within_their_capacities_and_terminals():
    answers = Desk().assign(named(3000))
    assert not any(answer["forecast"] for answer in answers)
    shares = {team: count / 3000 for team, count in Counter(answer["team"] for answer in answers).items()}
    assert shares == pytest.approx({"arch": 540 / 690, "scanner": 90 / 690, "dog": 60 / 690}, abs=0.04)
    halls = Desk([flights(TUESDAY)[2] | {"terminal": "A"}], terminals={"A": ["arch", "dog"], "B": ["scanner"]})
    assert set(teams(halls, named(200, "ZQ9"), terminal="B")) == {"scanner"}
    assert set(teams(halls, named(200, "XA3"), terminal="B")) == {"arch", "dog"}


def test_the_dice_of_an_unknown_flight_do_not_change_at_midnight():
    desk, given = Desk(), []
    for desk.now in (at(TUESDAY, "23:50"), at(WEDNESDAY, "00:05"), at(WEDNESDAY, "23:50")):
        given.append(teams(desk, named(100, "ZQ9")))
    assert given[0] == given[1] != given[2]


def test_with_no_plan_the_riskier_level_gets_the_stronger_teams_and_no_resource_gets_more_people():
    def load_and_odds(attacker):
        levels = [
            {"id": level, "attacker_probability": chance, "share": share}
            for level, chance, share in zip(("few", "many"), attacker, (0.1, 0.9), strict=True)
        ]
        lane = Desk(now=NINE, checkpoint={"risk_levels": levels}).assigner().lane
        detection = dict(zip(("dog", "scanner", "arch"), np.array([[0.8, 0.9], [0.9, 0.6], [0.4, 0.3]]), strict=True))
        odds = odds_without_a_plan(lane.settings, lane.window.conditions, "", detection)
        return {team: 0.1 * odds["few"].get(team, 0) + 0.9 * odds["many"].get(team, 0) for team in detection}, odds

    fastest = {"dog": 60 / 690, "scanner": 90 / 690, "arch": 540 / 690}
    load, odds = load_and_odds((0.7, 0.3))
    assert (load, odds["few"].keys()) == (pytest.approx(fastest), {"dog", "scanner"})
    load, odds = load_and_odds((0.05, 0.95))
    assert (load, odds["few"]) == (pytest.approx(fastest), pytest.approx({"arch": 1}))

    levels = [
        {"id": "high", "attacker_probability": 0.7, "share": 0.1},
        {"id": "low", "attacker_probability": 0.3, "share": 0.9},
    ]
    desk = Desk(now=NINE, checkpoint={"risk_levels": levels})
    assert set(teams(desk, named(200, level="high"))) == {"dog", "scanner"}
    assert teams(desk, named(200)).count("arch") > 150


def test_a_number_means_its_nearest_departure_unless_a_leg_or_a_date_is_given():
    legs = [
        {"flight": "XA9", "departure": f"{day}T{time}"} for day in (TUESDAY, WEDNESDAY) for time in ("02:00", "18:00")
    ]
    desk = Desk(legs, now=at(TUESDAY, "00:30"))

    def meant(time, flight="XA9", **more):
        desk.now = at(TUESDAY, time)
        (answer,) = desk.assign(named(1, flight, **more))
        return answer["flight"], answer["date"]

    assert [meant("01:00"), meant("01:00", "XA9/2"), meant("01:00", date=str(WEDNESDAY))] == [
        ("XA9", str(TUESDAY)),
        ("XA9/2", str(TUESDAY)),
        ("XA9", str(WEDNESDAY)),
    ]
    assert [meant("07:00"), meant("09:00"), meant("23:00")] == [
        ("XA9", str(TUESDAY)),
        ("XA9/2", str(TUESDAY)),
        ("XA9", str(WEDNESDAY)),
    ]
    assert meant("23:00", "XB1") == ("XB1", str(TUESDAY))


def test_each_flight_has_its_own_dice_for_one_id():
    desk = Desk(now=NINE)
    assert teams(desk, named(200, "XB1")) != teams(desk, named(200, "XB2"))


def test_a_tally_tells_people_apart_and_knows_one_who_comes_again_until_they_are_released(desk):
    def counted(passengers):
        assigner, (read, _) = desk.assigner(), read_passengers(orjson.dumps({"passengers": passengers}), LIMITS)
        answers = list(map(assigner.answer, read))
        batch = assigner.tally.batch("k1")
        return answers, {person for person, _ in batch["people"]}, batch["always"]

    _, high, always = counted([*named(50, level="high") * 2, {"barcode": "M"}, {"barcode": "X"}])
    assert (len(high), always) == (50, {"scans": 102, "errors": 2, "kk1": 102})
    assert high.isdisjoint(counted(named(50))[1])
    desk.change({"capacity": {"dog": 0}})
    assert counted(named(50, level="high"))[1] == high
    desk.change({"capacity": {"scanner": 0}})
    answers, held, _ = counted(named(50, level="high"))
    assert ({(each["team"], each["forecast"]) for each in answers}, held.isdisjoint(high)) == ({(None, False)}, True)


def test_passes_with_no_sequence_number_are_told_apart_by_name():
    names = ("AAA/ONE", "aaa/one", "AAA/TWO")
    first, again, other = (leg_from(boarding_pass(sequence=0, name=name), None).person for name in names)
    assert first == again != other
