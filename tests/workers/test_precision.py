"""Payoffs that span many orders of magnitude, or share a large offset."""

import pytest

from app.kinds import KINDS
from testbed import games
from tests.support import enumerate_coverage, enumerate_screening, enumerate_tours, instances, spans
from tests.support.programs import exactly
from tests.support.solving import assert_optimal, read, solve


def exact_optimum(game, algorithm="auto"):
    if game["kind"] == "screening":
        return float(enumerate_screening.optimum(game, exactly))
    if game["kind"] == "tours":
        game = enumerate_tours.as_schedules(game)
    return float(enumerate_coverage.optimum(game, maximise=exactly, algorithm=algorithm))


def warned(result, words):
    return any(words in warning for warning in result["warnings"])


@pytest.mark.parametrize("strain", spans.STRAINS)
@pytest.mark.parametrize("kind", spans.KINDS)
def test_no_bound_is_false_and_an_open_gap_is_explained(kind, strain):
    for seed, size in enumerate([1e7, 1e9, 1e12, 1e15]):
        game = spans.strained(kind, strain, seed, size)
        best, gap = exact_optimum(game), 0 if strain == "offset" else 1e-4
        valid, offered = read(game).game, KINDS[game["kind"]].algorithms.items()
        # RAND's value is an estimate.
        algorithms = [name for name, each in offered if name != "rand" and not each.objection(valid)]
        for algorithm in ["auto", *algorithms[1:][seed % 2 :: 2]]:
            best = exact_optimum(game, algorithm) if algorithm != "auto" and "general-sum" in kind else best
            slack = 1e-7 + 4e-15 * size if strain == "offset" else 1e-6 * max(abs(best), 0.1)
            result = solve(game, algorithm=algorithm, gap=gap)
            assert result["bound"] >= best - slack
            assert result["value"] <= best + 10 * slack or warned(result, "may count as tied")
            if result["status"] == "optimal":
                assert result["value"] >= best - 1.01 * gap * abs(best) - slack
            elif warned(result, "stays open because of the margin"):
                assert result["bound"] <= best + 1.01 * gap * abs(best) + slack
            elif algorithm == "auto":
                assert warned(result, "Precision ran out") or warned(result, "same whole queues")
                assert size > 1e7 or "queue" in game


@pytest.mark.parametrize("algorithm", ["auto", "dobss"])
def test_a_zero_sum_matrix_has_no_ties(algorithm):
    assert_optimal(solve(instances.case("matrix-one-huge-entry"), algorithm=algorithm), -4)


@pytest.mark.parametrize("algorithm", ["auto", "origami", "origami_milp"])
def test_one_huge_penalty_does_not_make_every_attack_tie(algorithm):
    result = solve(instances.case("targets-one-huge-penalty"), algorithm=algorithm)
    within = 1e-4 if algorithm == "auto" else 1e-6
    assert (result["status"], result["value"]) == ("optimal", pytest.approx(-21.052645, rel=within))


def unguarded(first, second, third):
    """The attacker gets these, and the defender would rather that he took the second."""
    targets = [(first, 10), (second, 1), (third, 5)]
    return {
        "kind": "targets",
        "resource_count": 0,
        "targets": [
            {"id": f"t{n}", "loss": loss, "attacker": {"covered": gain, "uncovered": gain}}
            for n, (gain, loss) in enumerate(targets)
        ],
    }


@pytest.mark.parametrize(
    ("payoffs", "tied"),
    [
        ((100, 100 - 0.9e-4, -1e4), True),
        ((100, 100 - 1.1e-4, -1e4), False),
        ((0, -0.9e-8, -1e4), True),
        ((0, -1.1e-8, -1e4), False),
        ((1e6, 1e6 - 0.9e-5, 1e6 - 10), True),
        ((1e6, 1e6 - 1.1e-5, 1e6 - 10), False),
    ],
    ids=["size", "past size", "least", "past least", "most", "past most"],
)
def test_a_published_algorithms_attacks_tie_within_a_millionth_of_their_size_and_limits_from_the_range(payoffs, tied):
    assert solve(unguarded(*payoffs), algorithm="origami")["value"] == (-1 if tied else -10)


def test_an_attacker_whose_range_blurs_his_choice_gets_a_warning_and_no_false_proof():
    game = instances.case("targets-one-huge-penalty")
    game["targets"][0]["attacker"]["covered"] = -1e15
    result = solve(game)
    assert (result["status"], result["bound"]) == ("feasible", 0)
    assert warned(result, "may count as tied")


def test_a_gap_is_not_called_0_for_being_small_beside_one_huge_payoff():
    game = instances.odd_cycle()
    game["targets"].append({"id": "safe", "defender": {"covered": 1e12, "uncovered": 1e12}})
    game["schedules"][0]["targets"].append("safe")
    result = solve(game, algorithm="eraser_c")
    assert (result["status"], result["gap"]) == ("feasible", pytest.approx(1, abs=1e-3))
    assert warned(result, "Precision ran out")


@pytest.mark.parametrize("offset", [-1e9, 1e12])
def test_an_offset_does_not_make_the_opening_strategy_good_enough(offset):
    game = games.screening_hour(1, 8)
    plain = solve(game)["value"]
    for target in game["targets"]:
        for stakes in target["by_risk_level"].values():
            stakes["defender"] = {name: payoff + offset for name, payoff in stakes["defender"].items()}
    assert solve(game)["value"] - offset == pytest.approx(plain, abs=3e-3)


def test_a_huge_loss_that_forces_cover_leaves_the_rest_well_defended():
    game = {"kind": "targets", "resource_count": 2, "targets": [{"id": f"t{n}", "loss": 3} for n in range(3)]}
    game["targets"].append({"id": "vip", "loss": 1e12})
    assert_optimal(solve(game), -2)


@pytest.mark.parametrize("algorithm", ["auto", "column_generation"])
def test_a_bound_from_pricing_errs_by_its_weights_and_not_by_the_largest_payoff(algorithm):
    game = instances.case("schedules-with-one-large-loss")
    result = solve(game, algorithm=algorithm)
    assert result["proof"] == "search"
    assert_optimal(result, exact_optimum(game))


@pytest.mark.parametrize("dear", [1e9, 1e15])
def test_a_type_that_is_priced_out_does_not_blur_the_others_costs(dear):
    game = games.staffing(3, 7, 8, 3)
    least = enumerate_coverage.least_cost(game)
    game["resources"].append({"id": "gold", "cost": dear})
    result = solve(game)
    assert (result["status"], result["value"], result["bound"]) == ("optimal", least, pytest.approx(least, rel=1e-4))


def test_a_huge_penalty_for_a_queue_that_is_not_needed_changes_nothing():
    game = instances.checkpoint()
    result = solve({**game, "queue": {"penalty": 1e15}})
    assert (result["status"], result["value"]) == ("optimal", pytest.approx(solve(game)["value"], rel=2e-4))
