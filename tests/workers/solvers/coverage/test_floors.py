"""`min_coverage` and `fixed`, in every kind that has them."""

import numpy as np
import pytest
import scipy.sparse as sp

from app.plans.draw.timeline import Timeline
from testbed import games
from tests.support import instances, tiny
from tests.support.enumerate_coverage import coverages, optimum
from tests.support.rules import idles, protected
from tests.support.solving import assert_honest, assert_optimal, certificate, faults, refusal, solve
from workers.solvers.coverage.auto.maximin import MaximinSolver
from workers.solvers.coverage.auto.multiplicative_weights import multiplicative_weights
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.lapses import without_lapses
from workers.solvers.linear import StopToken
from workers.solvers.payoffs import Payoffs

FAMILIES = {
    "schedules with floors": lambda seed, general: tiny.with_floors(tiny.schedules(seed, general), seed),
    "fixed": lambda seed, general: tiny.with_fixed(tiny.schedules(seed, general), seed),
    "both": lambda seed, general: tiny.with_floors(tiny.with_fixed(tiny.schedules(seed, general), seed), seed),
    "externalities": lambda seed, general: tiny.with_floors(tiny.externalities(seed, general), seed),
    "targets": lambda seed, general: tiny.with_floors(tiny.guards(seed, general), seed),
}


def assert_matches_enumeration(game, **options):
    if (best := optimum(game)) is None:
        named = refusal(game).body["targets"]
        only_those = [
            each | {"min_coverage": each["min_coverage"] if each["id"] in named else 0} for each in with_zeros(game)
        ]
        assert optimum(game | {"targets": only_those}) is None
        return
    assert_optimal(result := solve(game, **options), best)
    assert not any("ended early" in warning for warning in result["warnings"])
    for target in with_zeros(game):
        assert result["strategy"]["coverage"][target["id"]] >= target["min_coverage"] - 1e-8
        assert target["min_coverage"] < 1 or all(protected(game, each)[target["id"]] for each in result["deployments"])
    reached = [each["id"] for each, ever in zip(game["targets"], coverages(game).any(0), strict=True) if ever]
    if "attacker" not in game["targets"][0] and game["kind"] == "schedules":
        assert not any(idles(game, deployment) for deployment in result["deployments"])
        assert (result["coverable"] is not None) == (0 < len(reached) < len(game["targets"]))
        if result["coverable"]:
            assert_optimal(result | result["coverable"], optimum(game, among=reached))


def with_zeros(game):
    return [{"min_coverage": 0} | target for target in game["targets"]]


@pytest.mark.parametrize("general", [False, True], ids=["zero-sum", "general-sum"])
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(8))
def test_tiny_games_match_enumeration(seed, family, general):
    assert_matches_enumeration(FAMILIES[family](seed, general))


@pytest.mark.parametrize("seed", range(4))
def test_the_published_methods_take_fixed_schedules(seed):
    game = FAMILIES["fixed"](seed, False)
    assert_matches_enumeration(game, algorithm="column_generation")
    for algorithm in ("rand", "eraser_c"):
        assert_honest(solve(game, algorithm=algorithm), optimum(game))


def three(kind):
    """One unit for losses of 6, 6 and 1. A floor of a half on the last leaves a quarter for each of the others."""
    targets = [{"id": "a", "loss": 6}, {"id": "b", "loss": 6}, {"id": "c", "loss": 1, "min_coverage": 0.5}]
    tours = {"schedules": [{"id": n, "targets": [n]} for n in "abc"], "resources": [{"id": "unit", "count": 1}]}
    return {"kind": kind, "targets": targets} | (tours if kind == "schedules" else {"resource_count": 1})


@pytest.mark.parametrize("kind", ["schedules", "externalities", "targets"])
def test_a_floor_is_priced_in_the_certificate_and_refused_by_a_published_method(kind):
    proof = certificate(three(kind))
    assert (proof["bound"], proof["result"]["proof"]) == (pytest.approx(-4.5), "certificate")
    assert proof["floor_prices"] == [{"target": "c", "price": pytest.approx(3)}]
    published = {"schedules": "column_generation", "externalities": "claspe", "targets": "origami"}[kind]
    assert "`min_coverage`" in faults(three(kind), algorithm=published)["/options/algorithm"]


def test_a_fixed_schedule_counts_in_the_bound_whatever_it_weighs():
    game = three("schedules")
    game["schedules"].append({"id": "abc", "targets": ["a", "b", "c"]})
    game["resources"][0] |= {"count": 2, "fixed": ["c"]}
    proof = certificate(game)
    assert (proof["bound"], proof["result"]["proof"]) == (pytest.approx(-3), "certificate")


def test_floors_that_only_marginals_could_meet_are_infeasible():
    """No roster of a triangle covers all three, though half of each tour would."""
    game = instances.odd_cycle()
    game["targets"].append({"id": "apart", "loss": 1, "min_coverage": 0.5})
    game["schedules"].append({"id": "apart", "targets": ["apart"]})
    for target in game["targets"][:3]:
        target["min_coverage"] = 2 / 3
    assert_optimal(solve(game), -1)
    game["targets"][0]["min_coverage"] = 0.67
    assert (refusal(game).code, refusal(game).body["targets"]) == ("infeasible", ["t0", "t1", "t2"])


@pytest.mark.parametrize("general", [False, True], ids=["zero-sum", "general-sum"])
def test_a_floor_of_one_holds_in_every_roster_of_a_large_mix(general):
    game = games.marshals(0, 200, 600, 2, [12, 12], general)
    for number, target in enumerate(game["targets"][:12]):
        target["min_coverage"] = (1, 0.6)[number % 2]
    result = solve(game, deployments=50)
    assert result["status"] == "optimal"
    for roster in [*result["deployments"], *(item["deployment"] for item in result["strategy"]["mix"]["items"])]:
        covered = protected(game, roster)
        assert all(covered[target["id"]] for target in game["targets"][:12:2])


def test_floors_that_use_every_guard_are_met_and_a_hair_more_is_refused():
    targets = [{"id": f"t{n}", "loss": 1 + n**6, "min_coverage": 0.1 if n else 1} for n in range(11)]
    game = {"kind": "targets", "resource_count": 2, "targets": targets}
    assert list(solve(game)["strategy"]["coverage"].values()) == pytest.approx([1] + [0.1] * 10, abs=1e-9)
    targets[1]["min_coverage"] += 1e-9
    assert len(refusal(game).body["targets"]) == 11


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"fixed": ["s9"]}, "fixed/0", "There is no schedule"),
        ({"fixed": ["s0", "s0"]}, "fixed/1", "listed twice"),
        ({"fixed": ["s0"], "count": 0}, "fixed", "`count` of units is 0"),
        ({"fixed": ["s0"], "schedules": ["s1"]}, "fixed/0", "not among"),
        ({"fixed": ["s0", "s1"]}, "fixed/1", "'t1' is also in the fixed schedule 's0'"),
    ],
)
def test_schedules_that_cannot_be_fixed_are_refused_at_their_place(changes, pointer, words):
    game = instances.odd_cycle()
    game["resources"][0] |= changes
    assert words in faults(game)[f"/game/resources/0/{pointer}"]


@pytest.mark.parametrize("kind", ["schedules", "externalities", "targets"])
@pytest.mark.parametrize("over", [0, 1e-10, 1e-9, 5e-9, 2e-8, 1e-7])
def test_floors_that_ask_a_hair_too_much_are_met_or_infeasible_and_never_a_failure(kind, over):
    game = three(kind)
    for target in game["targets"]:
        target["min_coverage"] = 1 / 3 + over
    if over > 2e-9 or (over and kind == "targets"):
        assert refusal(game).body["targets"] == ["a", "b", "c"]
    else:
        assert solve(game)["value"] == pytest.approx(-4)


def test_floors_of_one_that_the_decomposition_misses_go_to_an_integer_program(monkeypatch):
    """Halves of the triangle's tours cover all three flights on average. No roster does."""
    game = instances.odd_cycle()
    for target in game["targets"]:
        target["min_coverage"] = 1
    monkeypatch.setattr(MaximinSolver, "_by_column_generation", lambda *_: iter(()))
    assert refusal(game).body["targets"] == ["t0", "t1", "t2"]


def singles(targets, units):
    return Fleet(
        covers=sp.eye_array(targets, format="csr"),
        type=np.zeros(targets, int),
        counts=np.array([units]),
        exclusive=True,
    )


def test_the_moments_in_which_a_floor_of_one_lapses_are_cut_out():
    timeline = Timeline(option=np.array([0, 1, 2, 0]), start=np.array([0, 0, 0.5, 0.6]), end=np.array([0.4, 0.5, 1, 1]))
    mended = without_lapses(fleet := singles(3, 2), np.array([1, 0.5, 0]), timeline)
    assert fleet.coverage(mended).tolist() == [1, pytest.approx(0.5), pytest.approx(0.5)]


def test_multiplicative_weights_keep_up_with_floors_on_targets_that_nobody_would_attack():
    payoffs, floors = Payoffs(np.zeros(4), -np.array([1, 1, 0, 0.0])), np.array([0, 0, 1, 0.3])
    goal = Goal(payoffs=payoffs, active_targets=payoffs.stake > 0, floors=floors)
    (deployments,) = multiplicative_weights(singles(4, 2), goal, 1, StopToken(deadline=np.inf))
    assert np.bincount(np.concatenate(deployments)) / len(deployments) == pytest.approx([0.35, 0.35, 1, 0.3], abs=0.011)
