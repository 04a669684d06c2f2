"""A job's sensitivity and robustness, beside plain sampling and enumeration. All numbers are invented."""

import random

import numpy as np
import pytest

from app.games.trust import Uncertainty
from app.kinds import KINDS
from app.plans.sensitivity import study, thinning
from app.plans.sensitivity.reading import of_guarded
from testbed import games
from tests.support import enumerate_coverage, instances, tiny, true_inputs
from tests.support.solving import faults, read, solve
from workers import trust
from workers.brief_search import BriefSearch
from workers.comparisons.attacker import Opponent
from workers.comparisons.fixed import best_fixed
from workers.comparisons.trial import Trial
from workers.comparisons.units import ON_POSTS, ON_TARGETS, ON_TOURS
from workers.run import SOLVERS, Run
from workers.solvers.linear import Stopped, StopToken

CERTAIN = {"loss_factor": 1, "detection": 0, "prior_factor": 1}
FIGURES = ("mean", "p05", "worst")


def queued():
    game = instances.two_windows() | {"queue": {"penalty": 0.01}}
    game["resources"][0]["capacity"] = 3
    game["queue"]["waiting"] = {game["resources"][0]["id"]: 9}
    return game


def with_a_fixed_window():
    game = instances.two_windows()
    window = game["windows"][0]
    chances = {team["id"]: 1 / len(game["teams"]) for team in game["teams"]}
    window["fixed"] = {target: dict.fromkeys(levels, chances) for target, levels in window["arrivals"].items()}
    return game


def with_a_bare_target():
    game = instances.odd_cycle()
    game["targets"].append({"id": "bare", "loss": 90})
    return game


GAMES = {
    "screening": instances.checkpoint,
    "queued": queued,
    "fixed": with_a_fixed_window,
    "schedules": lambda: games.marshals(1, 7, 8, 2, [2, 1], True),
    "bare": with_a_bare_target,
    "tours": lambda: instances.example("marshal-tours"),
    "targets": lambda: instances.example("canine-units") | {"attacker_error": 0},
    "externalities": lambda: instances.example("cameras"),
    "allocation": lambda: games.assignment(0, 3, 4),
    "matrix": lambda: games.matrix(0, 3, 3, 2),
}


@pytest.mark.parametrize("name", GAMES)
def test_with_nothing_uncertain_every_figure_is_the_value_under_every_algorithm(name):
    game = GAMES[name]()
    for algorithm, each in KINDS[game["kind"]].algorithms.items():
        if each.objection(read(game).game):
            continue
        result = solve(game, algorithm=algorithm, uncertainty=CERTAIN, compare=algorithm == "auto")
        found = result["sensitivity"]
        assert [found[figure] for figure in FIGURES] == pytest.approx([result["value"]] * 3, rel=1e-12)
        assert (found["shortfall"], found["inputs"]) == (0, [])
        for way in (way for way in result.get("comparisons", ()) if way["value"] is not None):
            assert [way[figure] for figure in FIGURES] == pytest.approx([way["value"]] * 3, rel=1e-12)
            assert way["plan_better_share"] in (0, 1)
            if result["coverable"]:
                assert way["among_coverable"] == pytest.approx(dict.fromkeys(FIGURES, way["coverable"]))


@pytest.mark.parametrize("name", GAMES)
def test_the_mean_and_the_percentile_are_those_of_plain_sampling(name):
    result = solve(game := GAMES[name](), uncertainty={})
    found, values = result["sensitivity"], np.array(true_inputs.sampled(game, result, random.Random(0), 1500))
    assert found["mean"] == pytest.approx(values.mean(), abs=4 * values.std() / 1500**0.5)
    assert 0.03 < (values < found["p05"]).mean() < 0.07
    assert found["worst"] <= values.min()
    assert found["standard_error"] <= 0.0025 * abs(found["mean"])


def test_a_comparison_meets_the_same_samples_and_changes_nothing_of_the_plans_figures():
    game = instances.checkpoint()
    result = solve(game, uncertainty={}, compare=True, seed=1)
    assert result["sensitivity"] == solve(game, uncertainty={}, seed=2)["sensitivity"]
    ours = np.array(true_inputs.sampled(game, result, random.Random(0), 600))
    for way in result["comparisons"]:
        theirs = np.array(true_inputs.sampled(game, solve(game | {"policy": way["name"]}), random.Random(0), 600))
        assert way["plan_better_share"] == pytest.approx((ours > theirs).mean(), abs=0.06)
        assert way["mean"] == pytest.approx(theirs.mean(), rel=0.05)
    itself = solve(game | {"policy": "uniform"}, uncertainty={}, compare=True)
    assert (itself["comparisons"][1]["mean"], itself["comparisons"][1]["plan_better_share"]) == (
        pytest.approx(itself["sensitivity"]["mean"]),
        0,
    )


def test_an_inputs_share_is_how_much_of_the_shortfall_goes_once_it_is_known():
    game, sizes = instances.checkpoint(), {"loss": 1.3, "detection": 0.2, "prior": 5}
    result = solve(game, uncertainty={"loss_factor": 1.3, "detection": 0.2, "prior_factor": 5})

    def shortfall(*known):
        values = true_inputs.sampled(game, result, random.Random(0), 700, known=known, **sizes)
        return np.maximum(result["value"] - np.array(values), 0).mean()

    ranked, whole = result["sensitivity"]["inputs"], shortfall()
    assert result["sensitivity"]["shortfall"] == pytest.approx(whole, rel=0.15)
    assert [each["share"] for each in ranked] == sorted((each["share"] for each in ranked), reverse=True)
    first = {each["input"]: each for each in reversed(ranked)}
    names = {
        "losses": [target["id"] for target in game["targets"]],
        "loss": [first["loss"]["target"]],
        "detection": [(first["detection"]["resource"], first["detection"]["method"])],
        "attacker_probability": [first["attacker_probability"]["attacker_type"]],
    }
    for sort, known in names.items():
        assert first[sort]["share"] == pytest.approx(1 - shortfall(*known) / whole, abs=0.04), sort


def test_a_target_that_nothing_covers_is_left_out_of_the_ranking_and_the_shares():
    result = solve(with_a_bare_target(), uncertainty={}, compare=True)
    found, fixed = result["sensitivity"], result["comparisons"][1]
    assert (found["worst"], found["among_coverable"]["worst"]) == pytest.approx((-180, -2))
    assert (fixed["mean"], fixed["among_coverable"]["worst"]) == pytest.approx((found["mean"], -6))
    assert fixed["plan_better_share"] > 0.9
    assert "bare" not in [each.get("target") for each in found["inputs"]]


@pytest.mark.parametrize("error", [0, 2])
def test_thinning_keeps_every_attack_that_the_samples_would_see(monkeypatch, error):
    monkeypatch.setattr(thinning, "_FEW_TARGETS", 0)
    game, rng = games.guards(0, 500, 50) | {"attacker_error": error}, np.random.default_rng(0)
    coverages = [{target["id"]: rng.random() / 2 for target in game["targets"]} for _ in range(2)]
    whole = [of_guarded(read(game).game, {"strategy": {"coverage": each}}) for each in coverages]
    thin, factors = thinning.thinned(whole, 2), 2 ** rng.uniform(-1, 1, (2000, 500))
    kept = [whole[0].targets.index(name) for name in thin[0].targets]
    assert len(kept) < 350
    for one, other in zip(whole, thin, strict=True):
        assert (one.values(one.own, factors, one.prior) == other.values(other.own, factors[:, kept], one.prior)).all()
    assert study.study(whole[0], whole[1:], Uncertainty(**CERTAIN))[0].mean == whole[0].value


def test_staffing_is_warned_and_sizes_out_of_range_are_refused():
    result = solve(games.staffing(0, 5, 6, 2), uncertainty={})
    assert ("sensitivity" in result, result["notices"][-1]["code"]) == (False, "no_sensitivity")
    wrong = faults(instances.checkpoint(), uncertainty={"loss_factor": 0.5, "detection": 2})
    assert set(wrong) == {"/options/uncertainty/loss_factor", "/options/uncertainty/detection"}


def test_a_cancel_during_the_samples_keeps_the_strategy(monkeypatch):
    run = Run(read(GAMES["targets"](), uncertainty={}))
    monkeypatch.setattr(trust, "study", lambda *given: run.cancel() or study.study(*given))
    result = run.finish().result
    assert (result["stopped_by"], "sensitivity" in result) == ("cancel", False)
    assert result["warnings"][-1] == "The sensitivity is left out: the job was cancelled."


def test_a_failure_of_the_maximin_search_keeps_the_strategy(monkeypatch):
    monkeypatch.setattr(Run, "worth", lambda _: 1 / 0)
    found = solve(GAMES["targets"]())["robustness"]
    assert (found["maximin"], len(found["errors"])) == (None, 3)


@pytest.mark.parametrize("seed", range(12))
def test_the_maximin_plan_is_the_optimum_without_the_attackers_payoffs(seed):
    game = (tiny.schedules, tiny.guards, tiny.externalities)[seed % 3](seed, True)
    plain = game | {"targets": [dict(each) for each in game["targets"]]}
    for target in plain["targets"]:
        del target["attacker"]
    found = solve(game)["robustness"]["maximin"]
    assert (found["value"], found["proven"]) == (
        pytest.approx(enumerate_coverage.optimum(plain), rel=2e-4, abs=1e-6),
        True,
    )
    assert "robustness" not in solve(plain)


def stop_at_the_first_strategy(monkeypatch):
    """Make a job's own search run out of time as soon as it has a strategy. The maximin search is left alone."""

    def cut_short(solver):
        def solve_briefly(game, search):
            def keep_and_stop(value, build):
                search.keep_regardless(value, build)
                raise Stopped

            if not isinstance(search, BriefSearch):
                search.keep_if_better = keep_and_stop
            solver(game, search)

        return solve_briefly

    for name, solver in list(SOLVERS.items()):
        monkeypatch.setitem(SOLVERS, name, cut_short(solver))


@pytest.mark.parametrize("seed", range(16))
def test_a_search_that_stops_early_gives_nothing_worse_than_the_maximin_plan(monkeypatch, seed):
    stop_at_the_first_strategy(monkeypatch)
    monkeypatch.setattr(trust, "_LEAST_MAXIMIN_SECONDS", 30)
    if seed % 4 == 3:
        game = games.matrix(seed, 3, 3, 2)
    else:
        game = (tiny.schedules, tiny.guards, tiny.externalities)[seed % 4](seed, True) | {"attacker_error": seed // 4}
    result = solve(game, uncertainty=CERTAIN)
    assert result["value"] >= result["robustness"]["maximin"]["value"] - 1e-6
    assert result["sensitivity"]["mean"] == pytest.approx(result["value"])


@pytest.mark.parametrize(("taken", "left", "seconds"), [(1, 59, 0.5), (100, 500, 10), (100, 3, 5), (3600, -1, 2)])
def test_the_maximin_search_ends_soon_after_the_time_limit(monkeypatch, taken, left, seconds):
    monkeypatch.setattr(trust.Assessor, "_attempt", lambda _, work, seconds: seconds)
    assert trust.Assessor(read(GAMES["targets"]()), Run).maximin(taken, left) == seconds


def test_a_cancel_during_the_maximin_search_keeps_the_strategy_and_its_status(monkeypatch):
    run, worth = Run(read(GAMES["targets"]())), Run.worth
    monkeypatch.setattr(Run, "worth", lambda inner: run.cancel() or worth(inner))
    result = run.finish().result
    assert (result["status"], result["stopped_by"], len(result["robustness"]["errors"])) == ("optimal", "cancel", 3)


def test_a_matrix_has_its_maximin_plan_and_errors_by_each_types_own_range():
    game = games.matrix(1, 3, 3, 2)
    game["attacker_types"][0]["attacker_payoffs"] = (
        np.array(game["attacker_types"][0]["attacker_payoffs"]) * 50
    ).tolist()
    result, types = solve(game), game["attacker_types"]
    for case in result["robustness"]["errors"]:
        alone = [
            each["probability"]
            * true_inputs.value(
                {"attacker_types": [each]},
                result,
                true_inputs.attacks(game, result),
                error=case["share"] * np.ptp(each["attacker_payoffs"]),
            )
            for each in types
        ]
        assert (case["value"], case["attacker_error"]) == (pytest.approx(sum(alone)), None)
    opposed = [each | {"attacker_payoffs": np.negative(each["defender_payoffs"]).tolist()} for each in types]
    assert result["robustness"]["maximin"]["value"] == pytest.approx(solve(game | {"attacker_types": opposed})["value"])


def guaranteed(game, coverage):
    result = {"strategy": {"coverage": dict(zip((each["id"] for each in game["targets"]), coverage, strict=True))}}
    return true_inputs.value(game, result, true_inputs.attacks(game, result), error=game.get("attacker_error", 0))


def test_the_fixed_plan_is_the_best_deployment_against_an_attacker_who_errs():
    for seed in range(150):
        make, placings = ((tiny.schedules, ON_TOURS), (tiny.guards, ON_TARGETS), (tiny.externalities, ON_POSTS))[
            seed % 3
        ]
        game = make(seed, True) | {"attacker_error": (0.25, 0.5, 1.3, 3)[seed % 4]}
        best, valid = max(guaranteed(game, each) for each in enumerate_coverage.coverages(game)), read(game).game
        found, most = best_fixed(*placings.free_units(valid), Opponent(valid), StopToken())
        assert (found["value"], most["value"], guaranteed(game, found["coverage"])) == (best, best, best), seed


@pytest.mark.parametrize("general_sum", [False, True])
def test_the_fixed_plan_assumes_no_order_between_covered_and_uncovered(general_sum):
    for seed in range(100):
        game, rng = tiny.guards(seed, general_sum) | {"attacker_error": seed % 2 * general_sum}, random.Random(seed)
        valid = read(game).game
        valid.targets = list(valid.targets)
        for sent, target in zip(game["targets"], valid.targets, strict=True):
            for side in (side for side in ("defender", "attacker") if side in sent and rng.random() < 0.4):
                pair, own = sent[side], getattr(target, side)
                own.covered, own.uncovered = pair["covered"], pair["uncovered"] = pair["uncovered"], pair["covered"]
        best = max(guaranteed(game, each) for each in enumerate_coverage.coverages(game))
        found = best_fixed(*ON_TARGETS.free_units(valid), Opponent(valid), StopToken())
        assert [each["value"] for each in found] == [best, best], seed


@pytest.mark.parametrize(("error", "loss"), [(0.1, 1), (5, 50)])
def test_units_at_random_face_the_same_error_whether_or_not_they_are_sampled(error, loss):
    """Each is covered a third of the time, so `b` is 6.7 behind `a` for him."""
    payoffs = {"a": (1, 100), "b": (50, 90), "c": (99, 10)}
    targets = [{"id": t, "loss": x, "attacker": {"covered": 0, "uncovered": y}} for t, (x, y) in payoffs.items()]
    for overlap in ("allowed", "forbidden"):
        game = {
            "kind": "schedules",
            "overlap": overlap,
            "attacker_error": error,
            "targets": targets,
            "schedules": [{"id": name, "targets": [name]} for name in payoffs],
            "resources": [{"id": "x", "count": 1}],
        }
        trial = Trial({"bound": 0, "coverable": None}, StopToken(1e9), Run)
        found = ON_TOURS.at_random(read(game).game, trial)["value"]
        assert found == trial.exposure().value == pytest.approx(-2 / 3 * loss, rel=0.02)
