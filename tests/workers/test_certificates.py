"""Every zero-sum game gives an attack and prices, and they prove what docs/explanation/proof.md says."""

from collections import Counter, defaultdict

import pytest

from app.kinds import KINDS
from testbed import games, plain
from tests.support import instances, spans
from tests.support.enumerate_coverage import optimum
from tests.support.enumerate_screening import catches
from tests.support.solving import certificate, solve


def payoffs(stakes):
    own = stakes.get("defender") or {"covered": 0, "uncovered": -stakes["loss"]}
    return own["uncovered"], own["covered"] - own["uncovered"]


def by_pencil_for_screening(game, attack, prices):
    price = Counter({(each["window"], each["resource"]): each["price"] for each in prices})
    targets, bound, profit = {t["id"]: t for t in game["targets"]}, 0, defaultdict(Counter)
    for window in game["windows"]:
        for resource in game["resources"]:
            capacity = window.get("capacity", {}).get(resource["id"], resource["capacity"])
            waiting = game.get("queue", {}).get("waiting", {}).get(resource["id"], 0) * (window is game["windows"][0])
            bound += price[window["id"], resource["id"]] * (capacity - waiting)
        for target, levels in window["arrivals"].items():
            for level, arrivals in levels.items():
                own = [
                    a for a in attack if (a["window"], a["target"], a["risk_level"]) == (window["id"], target, level)
                ]
                uncovered, stake = payoffs(targets[target].get("by_risk_level", {}).get(level, targets[target]))
                bound += uncovered * sum(a["probability"] for a in own)
                group = {"per_target": (target, level), "per_risk_level": level, "uniform": 0}[game["policy"]]
                for team in game["teams"]:
                    caught = sum(a["probability"] * catches(game, team, a["method"]) for a in own)
                    cost = sum(price[window["id"], resource] for resource in team["resources"])
                    profit[window["id"], group][team["id"]] += stake * caught - arrivals * cost
    return bound + sum(max(teams.values()) for teams in profit.values())


def by_pencil_for_coverage(game, attack, prices):
    chance, price = (
        Counter({e["target"]: e[field] for e in each}) for field, each in (("probability", attack), ("price", prices))
    )
    weight = {t["id"]: chance[t["id"]] * payoffs(t)[1] - price[t["id"]] for t in game["targets"]}
    if game.get("overlap") != "forbidden":
        weight = {name: max(each, 0) for name, each in weight.items()}
    posts = game["targets"] + game.get("sites", [])
    sets = {p["id"]: weight.keys() & {p["id"], *p.get("protects", [])} for p in posts}
    sets = {s["id"]: s["targets"] for s in game["schedules"]} if "schedules" in game else sets
    bound = sum(chance[t["id"]] * payoffs(t)[0] for t in game["targets"]) + price.total()
    for resource in game.get("resources") or [{"count": game["resource_count"]}]:
        weights = (max(sum(weight[name] for name in sets[each]), 0) for each in resource.get("schedules", sets))
        bound += sum(sorted(weights, reverse=True)[: resource["count"]])
    return bound


@pytest.mark.parametrize("seed", range(12))
def test_a_screening_certificate_proves_the_marginal_lps_bound(seed):
    game = games.screening_hour(seed, 3 + seed, resources=4, teams=6)
    game["policy"] = ["per_target", "per_risk_level", "uniform"][seed % 3]
    if seed % 2:
        game["windows"].append({**game["windows"][0], "id": "later", "capacity": {"r0": 9000, "r3": 0}})
        game["queue"] = {"penalty": 1e-4 * seed, "waiting": {"r2": 30}, "must_clear": seed % 4 == 1}
    written = certificate(game, gap=1e-2 if seed % 2 else 1e-4)
    assert written["bound"] == pytest.approx(by_pencil_for_screening(game, written["attack"], written["prices"]))
    assert written["result"]["proof"] == "certificate"
    assert written["result"]["bound"] == pytest.approx(written["bound"], abs=1e-9)
    if seed % 6 == 0:
        assert written["bound"] == pytest.approx(plain.marginal_lp(game, "primal"), rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", ["targets", "schedules", "externalities"])
def test_every_algorithm_for_coverage_gives_a_certificate_as_good_as_autos(kind, seed):
    game, bounds = spans.KINDS[kind](seed), []
    for algorithm in KINDS[kind].algorithms:
        written = certificate(game, algorithm=algorithm)
        bounds.append(by_pencil_for_coverage(game, written["attack"], written["prices"]))
        assert written["bound"] == pytest.approx(bounds[-1], abs=1e-12)
    assert bounds == pytest.approx([bounds[0]] * len(bounds), abs=1e-9)


@pytest.mark.parametrize("overlap", ["forbidden", "allowed"])
@pytest.mark.parametrize("counts", [[2], [12] * 3, [30] * 3])
def test_a_roster_certificate_is_as_tight_as_the_plain_lp(overlap, counts):
    game = {**games.marshals(0, 200, 400, 2, counts), "overlap": overlap}
    written = certificate(game, draws="mix")
    assert (written["result"]["status"], written["result"]["proof"]) == ("optimal", "certificate")
    assert by_pencil_for_coverage(game, written["attack"], written["prices"]) == pytest.approx(written["bound"])


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("algorithm", ["auto", "dobss"])
def test_no_action_earns_more_than_the_optimum_against_a_matrix_certificate(algorithm, seed):
    game = spans.strained("matrix", "offset", seed, 0)
    written, types = certificate(game, algorithm=algorithm), {each["id"]: each for each in game["attacker_types"]}
    earned = [
        sum(
            a["probability"]
            * (own := types[a["attacker_type"]])["defender_payoffs"][row][own["actions"].index(a["action"])]
            for a in written["attack"]
        )
        for row in range(len(game["actions"]))
    ]
    assert [max(earned), written["bound"]] == pytest.approx([optimum(game)] * 2, abs=1e-9)
    assert written["result"]["proof"] == "certificate"


def test_a_bound_that_only_the_search_proves_is_marked_so():
    written = certificate(instances.odd_cycle())
    assert (written["result"]["proof"], written["result"]["bound"]) == ("search", pytest.approx(-1, rel=1e-4))
    assert written["bound"] == pytest.approx(0)


@pytest.mark.parametrize("name", ["canine-units", "patrol-budget", "inspectors", "road-checks"])
def test_games_with_no_formula_have_no_attack(name):
    written = certificate(instances.example(name))
    assert [written["result"]["proof"], written["bound"], written["attack"], written["prices"]] == [
        "search",
        *[None] * 3,
    ]


def test_a_general_sum_game_has_no_coverable_figures():
    game = games.marshals(0, 6, 4, 2, [1], general_sum=True)
    game["targets"].append({**game["targets"][0], "id": "stray"})
    assert solve(game)["coverable"] is None


def test_an_allocation_defends_the_others_as_if_a_target_with_no_cell_were_not_there():
    game = games.assignment(0, 2, 3)
    best = optimum(game)
    game["targets"].append({"id": "stray", "loss": 99, "weights": []})
    result = solve(game)
    assert (result["value"], result["coverable"]["value"]) == (-99, pytest.approx(best, rel=1e-4))


def test_an_open_gap_among_the_coverable_targets_is_warned_of():
    game = instances.odd_cycle()
    game["targets"].append({"id": "stray", "loss": 9})
    result = solve(game, algorithm="rand")
    assert (result["status"], result["coverable"]["gap"]) == ("optimal", pytest.approx(1))
    assert "see `coverable`" in result["warnings"][-1]
