"""Windows with fixed chances, or with their own planned capacity, teams or length."""

import random

import pytest

from tests.support import instances, tiny
from tests.support.checkpoints import assert_matches_enumeration, figures
from tests.support.enumerate_screening import categories
from tests.support.outages import best_without, with_two_outages, worth_without
from tests.support.solving import assert_optimal, read, refusal, solve
from workers.kinds.screening import ScreeningAdapter
from workers.solvers.screening.auto import windows as solving
from workers.solvers.screening.auto.disruptions import Disruptions

CREWS = {"checked": "ab", "second": "bc", "third": "ac", "waved": ""}


def random_chances(rng, window, teams):
    fixed = {}
    for target, level, _ in categories(window):
        weights = {team: rng.random() + 0.01 for team in rng.sample(teams, 2)}
        fixed.setdefault(target, {})[level] = {team: weight / sum(weights.values()) for team, weight in weights.items()}
    return fixed


def chances_in(window):
    """A result's window, as `fixed` gives it."""
    fixed = {}
    for row in window["categories"]:
        fixed.setdefault(row["target"], {})[row["risk_level"]] = row["teams"]
    return fixed


def with_own_terms(seed):
    rng, game = random.Random(f"terms {seed}"), tiny.screening(seed, windows=2 + seed % 2)
    game = tiny.with_rules(game, seed) if seed % 2 else game
    game = tiny.with_headroom(game, seed) if seed % 5 == 0 else game
    teams = [team["id"] for team in game["teams"]]
    for window in game["windows"]:
        if rng.random() < 0.4:
            window["fixed"] = random_chances(rng, window, teams)
        if rng.random() < 0.6:
            window["planned_capacity"] = {name: rng.randint(0, 4) for name in rng.sample(["r0", "r1", "r2"], 2)}
        if rng.random() < 0.5:
            common = rng.choice(game["targets"][0].get("teams", teams))
            window["teams"] = {rng.choice("ab"): list(dict.fromkeys([common, *rng.sample(teams, 2)]))}
        if rng.random() < 0.3:
            window["minutes"] = rng.choice([0.1, 20, 240])
    return game | {"policy": rng.choice(["per_target", "per_target", "per_risk_level", "uniform"])}


@pytest.mark.parametrize("seed", range(40))
def test_the_value_is_that_of_the_whole_game(seed):
    assert_matches_enumeration(with_own_terms(seed))


@pytest.mark.parametrize("seed", range(12))
def test_the_open_windows_are_as_strong_as_the_value_allows(seed):
    """The fixed chances are random, or from a solve of the same game. `leave` spends nothing that is not needed."""
    rng, game = random.Random(seed), with_two_outages(seed)
    windows = {window["id"]: window for window in game["windows"]}
    if seed % 2:
        del windows["reduced"]
    game["windows"], name = list(windows.values()), rng.choice(["closed", "w0"])
    if seed % 3:
        windows[name]["fixed"] = random_chances(rng, windows[name], [team["id"] for team in game["teams"]])
    else:
        windows[name]["fixed"] = chances_in(solve(game)["strategy"]["windows"][list(windows).index(name)])
    result, held = solve(game, spare_capacity="leave"), []
    for aside in ([], [name], [name, "closed"]):
        worth = worth_without(game, result, aside)
        assert worth == pytest.approx(best_without(game, aside, held), rel=1e-3 if aside else 1e-4)
        held.append((aside, worth))


def day(*windows):
    """One perfect check with 20 places. Each window is (people of level x, people of level y, its other fields)."""
    game = instances.two_windows()
    game["resources"][0]["capacity"] = 20
    listed = [{"id": str(at), "arrivals": {"ship": {"x": x, "y": y}}} | more for at, (x, y, more) in enumerate(windows)]
    return game | {"windows": listed}


def checking(**chances):
    return {"fixed": {"ship": {level: {"checked": own, "waved": 1 - own} for level, own in chances.items()}}}


def loads(result):
    return list(figures(result, "load").values())


@pytest.fixture
def solves(monkeypatch):
    """Has an entry for each time that windows were solved as far as whole people, with the number of its windows."""
    counts, realise = [], solving._realise

    def counted(together, slack, *rest):
        counts.append(together.subgame.game.windows + len(slack))
        return realise(together, slack, *rest)

    monkeypatch.setattr(solving, "_realise", counted)
    return counts


@pytest.mark.parametrize(("chance", "value"), [(0.1, -4.5), (0.5, -2.5), (0.9, -2.5)])
def test_fixed_windows_that_are_weaker_equal_or_stronger_cost_one_solve_of_the_others(solves, chance, value):
    result = solve(day((100, 0, checking(x=chance)), (40, 0, {}), (10, 0, {})), spare_capacity="leave")
    assert_optimal(result, value)
    assert (loads(result), solves) == (pytest.approx([100 * chance, 20, 5], abs=0.02), [2])
    assert (figures(result, "price")["1", "perfect"] > 0, result["proof"]) == (chance > 0.5, "certificate")


def with_a_mixed_ceiling(seed):
    """The fixed window is weak for one level, for both or for neither. Every third day also has an outage."""
    rng = random.Random(seed)
    chances = {level: rng.choice([0, 0.2, 0.4, 0.6, 1]) for level in "xy"}
    game = day((1, 1, checking(**chances)), *((rng.randint(1, 5), rng.randint(1, 5), {}) for _ in range(3)))
    game["resources"][0] |= {"capacity": 4, "detection": {"any": 1, "hard": 0.8}}
    game["windows"][1]["capacity"] = {"perfect": 4 if seed % 3 else 3}
    game["targets"].append({"id": "ferry", "loss": rng.uniform(2, 9)})
    game["windows"][rng.randint(1, 3)]["arrivals"]["ferry"] = {rng.choice("xy"): 2}
    x, y = game["risk_levels"]
    x["attacker_probability"], y["attacker_probability"] = (prior := rng.uniform(0.2, 0.8)), 1 - prior
    return game | {"attack_methods": ["any", "hard"]}


@pytest.mark.parametrize("seed", [*range(6), 26, 43])
def test_a_fixed_window_that_holds_some_levels_down_weakens_no_other(seed):
    game = with_a_mixed_ceiling(seed)
    result = solve(game, spare_capacity="use" if seed % 2 else "leave")
    assert_optimal(result, best_without(game, [], []))
    assert result["proof"] == "certificate"
    best = best_without(game, ["0"], [([], result["value"])])
    assert worth_without(game, result, ["0"]) == pytest.approx(best, rel=1e-3)


def test_a_peak_that_must_follow_a_fixed_window_takes_no_other_window_with_it():
    """Alone, the peak would check all of y. The fixed window leaves y bare, so the value needs its checks on x."""
    game = day((1, 1, checking(x=1, y=0)), (40, 20, {}), (4, 4, {}))
    result = solve(game, spare_capacity="leave")
    assert_optimal(result, -7.5)
    assert worth_without(game, result, ["0", "1"]) == pytest.approx(-2.5)


@pytest.mark.parametrize(("others", "checked"), [([(0, 30, {})], 4), ([(1, 0, {"capacity": {"dog": 2}})], 6)])
def test_an_outage_that_decides_beside_a_weak_fixed_window_is_raised_too(others, checked):
    """Too few dogs decide the worst case of x. The fixed window leaves y bare, so the value needs no check of y."""
    game = day((1, 1, checking(x=1, y=0)), (10, 6, {"capacity": {"dog": 2}}), *others)
    game["resources"].append({"id": "dog", "capacity": 10, "detection": {"any": 1}})
    game["teams"].append({"id": "sniffed", "resources": ["dog"]})
    game["risk_levels"][0]["teams"], game["risk_levels"][1]["teams"] = ["sniffed", "waved"], ["checked", "waved"]
    load = figures(solve(game, spare_capacity="leave"), "load")
    assert (load["1", "dog"], load["1", "perfect"]) == pytest.approx((2, checked), abs=0.02)


def test_an_outage_whose_first_window_is_fixed_weakens_no_other_window():
    game = day((0, 0, {}), (40, 0, {"capacity": {"perfect": 8}}), (0, 40, {}), (10, 0, {}))
    game["windows"][0] |= {"arrivals": {"ship": {"x": 1, "y": 1}}} | checking(x=0.1999, y=1)
    assert loads(solve(game, spare_capacity="leave"))[1:] == pytest.approx([8, 20, 10], abs=0.02)


def test_a_ceiling_that_only_fractions_of_people_could_reach_does_not_end_the_search():
    """Each team takes two of three single places, so one of the two people is checked, and not one and a half."""
    game = day((1, 0, checking(x=0.7)), (2, 0, {}))
    game["resources"] = [{"id": name, "capacity": 1, "detection": {"any": 1}} for name in "abc"]
    game["teams"] = [{"id": name, "resources": list(crew)} for name, crew in CREWS.items()]
    assert_optimal(solve(game), -2.5)


def test_every_window_of_an_outage_that_lasts_all_day_is_raised_toward_the_fixed_ones():
    short = {"capacity": {"perfect": 8}}
    game = day((40, 0, checking(x=0.5)), (80, 0, short), (10, 0, short))
    assert loads(solve(game, spare_capacity="leave")) == pytest.approx([20, 8, 5], abs=0.02)


def test_a_results_chances_come_back_to_the_last_digit_when_every_window_is_fixed():
    game = instances.checkpoint()
    first = solve(game)
    for window, own in zip(game["windows"], first["strategy"]["windows"], strict=True):
        window["fixed"] = chances_in(own)
    again = solve(game)
    assert [chances_in(each) for each in again["strategy"]["windows"]] == [each["fixed"] for each in game["windows"]]
    assert (again["value"], again["gap"], again["warnings"]) == (first["value"], 0, [])
    assert (loads(again), again["deployments"]) == (pytest.approx(loads(first)), [{"windows": []}] * 5)


def test_rounded_chances_are_rescaled_and_a_day_may_be_empty():
    rounded = {"fixed": {"ship": {"x": {"checked": 0.333, "waved": 0.666}}}}
    assert_optimal(solve(day((30, 0, rounded), (10, 0, {}))), -10 / 3)
    assert solve(day((0, 0, {"fixed": {}}), (0, 0, {"minutes": 1})))["value"] == 0


def test_a_planned_capacity_replaces_the_capacity_or_what_headroom_leaves():
    game = day(
        (40, 0, {"planned_capacity": {"perfect": 30}}), (40, 0, {"planned_capacity": {"perfect": 0}}), (9, 0, {})
    )
    terms = {"surge": 0.1, "confidence": 0.95}
    for headroom, left in (({}, 20), ({"headroom": terms}, 12), ({"headroom": {"required": False}}, 12)):
        result = solve(game | headroom)
        assert list(figures(result, "planned_capacity").values()) == [30, 0, left]
        assert (loads(result), set(figures(result, "capacity").values())) == ([30, 0, 9], {20})
        assert [each["code"] for each in result["notices"]] == ["empty_risk_levels", "unscreened_teams"]


def test_headroom_that_is_not_required_gives_way_to_a_windows_own_teams_and_not_to_fixed_chances():
    game = day((15, 0, {"teams": {"x": ["checked"]}}), (0, 15, checking(y=1))) | {"headroom": {"required": False}}
    game["risk_levels"][1]["teams"] = ["checked"]
    assert list(figures(solve(game), "planned_capacity").values()) == [15, 12]


def test_shortfalls_of_a_planned_capacity_are_counted_in_planned_places():
    game = day((25, 0, {"teams": {"x": ["checked"]}, "planned_capacity": {"perfect": 22}})) | {"headroom": {}}
    problem = refusal(game)
    assert "Add the places in `shortfalls` (3 in all) to `planned_capacity`." in problem.detail


def disruptions(*windows):
    """Each window is (minutes, capacity, people), and eight ordinary hours follow."""
    own = [(people, 0, {"minutes": minutes, "capacity": {"perfect": room}}) for minutes, room, people in windows]
    request = read(day(*own, *[(40, 0, {})] * 8))
    return Disruptions.of(ScreeningAdapter(request.game, request.options, float("inf")).arrays)


def test_a_short_window_is_no_outage_and_a_long_one_no_rush():
    assert disruptions((20, 6, 13), (40, 14, 27), (240, 80, 160)) == Disruptions([], [])
    assert disruptions((20, 6, 40), (240, 20, 160)) == Disruptions([{1}], [{0}])


@pytest.mark.parametrize("capacities", [(0, 0, 0), (7, 10, 3)])
def test_an_outage_that_begins_and_ends_within_windows_is_one_outage(capacities):
    first, whole, last = capacities
    found = disruptions((20, 7, 13), (40, first, 27), (60, whole, 40), (20, last, 13), (40, 13, 27))
    assert found == Disruptions([{1, 2, 3}], [])


@pytest.mark.parametrize(
    "weak",
    [{"minutes": 0.1, "capacity": {"perfect": 0}}, {"planned_capacity": {"perfect": 0}}, {"teams": {"x": ["waved"]}}],
)
def test_a_window_that_is_weak_by_its_own_terms_weakens_no_other(weak):
    game = day((1, 0, weak), *[(40, 0, {})] * 2) | {"window_minutes": 60}
    assert loads(solve(game, spare_capacity="leave")) == pytest.approx([0, 20, 20], abs=0.02)
